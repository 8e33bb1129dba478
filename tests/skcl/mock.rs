//! A camera written from the manual's table. It shares nothing with the simulator.

use crate::common::{Run, Sandbox};
use serialport::{SerialPort, TTYPort};
use std::collections::HashMap;
use std::io::{ErrorKind, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const QUERIES: [(&str, &str); 17] = [
    ("K", "SK4096CTDI\r"),
    ("R", "Rev1.20\r"),
    ("S", "SNr00140\r"),
    ("I", "SK4096CTDI\r"),
    ("I1", "VCC:00501\r"),
    ("I2", "VDD:01523\r"),
    ("I3", "moo:00003"),
    ("I4", "CLo:00020\r"),
    ("I5", "CHi:00040\r"),
    ("I6", "Ga1:00043\r"),
    ("I7", "Ga2:00044\r"),
    ("I8", "Of1:00011\r"),
    ("I9", "Of2:00009\r"),
    ("I10", "Ga3:00043\r"),
    ("I11", "Ga4:00044\r"),
    ("I12", "Of3:00011\r"),
    ("I13", "Of4:00009\r"),
];

/// The letters that write what `I6` to `I13` read.
const LETTERS: &str = "GBOPHJQU";
const CHOICES: [&str; 8] = ["F8", "F10", "F12", "C20", "C40", "T0", "M1", "M2"];

/// How the camera departs from the plainest reading of the manual.
#[derive(Clone, Copy, Default)]
pub struct Habits {
    /// Follows each acknowledgement.
    pub ending: &'static str,
    pub echo: bool,
    pub gap_ms: u64,
    /// Is on the line before the first command.
    pub stale: &'static str,
    /// All that is sent for these commands. `~` is a pause of 150 ms, and a last `*` repeats the
    /// rest for ever.
    pub replies: &'static [(&'static str, &'static str)],
}

pub struct Mock {
    pub sandbox: Sandbox,
    pub port: String,
    heard: Arc<Mutex<Vec<String>>>,
}

struct Camera {
    habits: Habits,
    values: HashMap<String, String>,
    heard: Arc<Mutex<Vec<String>>>,
}

impl Mock {
    pub fn on_tcp(habits: Habits) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (mock, mut camera) =
            Self::new(format!("tcp:{}", listener.local_addr().unwrap()), habits);
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                stream.set_nodelay(true).unwrap();
                let _ = camera
                    .send(&mut stream, habits.stale)
                    .and_then(|()| camera.serve(stream));
            }
        });
        mock
    }

    pub fn on_pty(habits: Habits) -> Self {
        let (mut master, slave) = TTYPort::pair().unwrap();
        let (mock, mut camera) = Self::new(slave.name().unwrap(), habits);
        master.set_timeout(Duration::from_secs(60)).unwrap();
        master.write_all(habits.stale.as_bytes()).unwrap();
        std::thread::spawn(move || (camera.serve(master), slave));
        mock
    }

    fn new(port: String, habits: Habits) -> (Self, Camera) {
        let heard = Arc::<Mutex<_>>::default();
        let values = QUERIES
            .map(|(query, reply)| (query.to_owned(), reply.to_owned()))
            .into();
        let mock = Self {
            sandbox: Sandbox::new(),
            port,
            heard: heard.clone(),
        };
        (
            mock,
            Camera {
                habits,
                values,
                heard,
            },
        )
    }

    pub fn run(&self, script: &str) -> Run {
        self.sandbox
            .run(&format!("export SKCL_PORT={}\n{script}", self.port))
    }

    /// The commands since the last call, with spaces between.
    pub fn heard(&self) -> String {
        std::mem::take(&mut *self.heard.lock().unwrap()).join(" ")
    }

    /// The same without the queries.
    pub fn writes(&self) -> String {
        let heard = self.heard();
        let writes = heard
            .split(' ')
            .filter(|command| QUERIES.iter().all(|query| query.0 != *command));
        writes.collect::<Vec<_>>().join(" ")
    }
}

impl Camera {
    fn serve(&mut self, mut line: impl Read + Write) -> std::io::Result<()> {
        let (mut command, mut byte) = (String::new(), [0]);
        loop {
            match line.read_exact(&mut byte) {
                Err(error) if error.kind() == ErrorKind::TimedOut => continue,
                other => other?,
            }
            if byte != *b"\r" {
                command.push(byte[0].into());
                continue;
            }
            self.heard.lock().unwrap().push(command.clone());
            let reply = self.reply(&std::mem::take(&mut command));
            self.send(&mut line, &reply)?;
        }
    }

    fn reply(&mut self, command: &str) -> String {
        if let Some((_, reply)) = self.habits.replies.iter().find(|odd| odd.0 == command) {
            return (*reply).to_owned();
        }
        let echo = if self.habits.echo {
            format!("{command}\r")
        } else {
            String::new()
        };
        if let Some(value) = self.values.get(command) {
            return echo + value;
        }
        let accepted = CHOICES.contains(&command) || self.write(command).is_some();
        format!("{echo}{}{}", u8::from(!accepted), self.habits.ending)
    }

    fn write(&mut self, command: &str) -> Option<()> {
        let (letter, digits) = command.split_at_checked(1)?;
        let value = self
            .values
            .get_mut(&format!("I{}", 6 + LETTERS.find(letter)?))?;
        let (length, max) = if value.starts_with("Ga") {
            (4, 1023)
        } else {
            (3, 255)
        };
        let number: u32 = digits
            .parse()
            .ok()
            .filter(|&number| digits.len() == length && number <= max)?;
        *value = format!("{}{number:05}\r", &value[..4]);
        Some(())
    }

    fn send(&self, line: &mut impl Write, text: &str) -> std::io::Result<()> {
        let times = if text.ends_with('*') { usize::MAX } else { 1 };
        for byte in std::iter::repeat_n(text.trim_end_matches('*'), times).flat_map(str::bytes) {
            if byte != b'~' {
                line.write_all(&[byte])?;
            }
            let pause = if byte == b'~' {
                150
            } else {
                self.habits.gap_ms
            };
            std::thread::sleep(Duration::from_millis(pause));
        }
        Ok(())
    }
}

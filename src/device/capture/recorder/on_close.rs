//! The user's command, run on each finished file.

use super::super::session::{Event, Notice, Shared};
use crate::lock::lock;
use crate::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

/// The user is warned when the command falls this many files behind.
const FAR_BEHIND: usize = 100;

/// A command line to which a file's name is added as one more argument.
#[derive(Clone, Debug)]
pub(crate) struct OnClose {
    text: String,
    words: Vec<String>,
}

impl FromStr for OnClose {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        // A backslash on Windows is part of a path.
        let escaped = if cfg!(unix) {
            text.to_owned()
        } else {
            text.replace('\\', "\\\\")
        };
        let words = shlex::split(&escaped).filter(|words| !words.is_empty());
        // After these, the shell would run the file or write over it.
        match words.filter(|_| !text.ends_with([';', '&', '|', '>', '<'])) {
            Some(words) => Ok(Self {
                text: text.to_owned(),
                words,
            }),
            None => Err(Error::input(
                "give a whole command that takes a file as its last argument, like 'gzip -1'",
            )),
        }
    }
}

impl OnClose {
    /// Starts the thread that runs the command, on one file at a time and in their order.
    pub(in super::super) fn start(self, shared: Arc<Shared>) -> Commands {
        let (files, inbox) = mpsc::channel::<PathBuf>();
        let waiting = Arc::new(AtomicUsize::new(0));
        let left = waiting.clone();
        let thread = std::thread::spawn(move || {
            let mut has_warned = false;
            for path in inbox {
                if left.fetch_sub(1, Ordering::Relaxed) > FAR_BEHIND && !has_warned {
                    has_warned = true;
                    let text = format!("--on-close is more than {FAR_BEHIND} files behind");
                    shared.tell(Event::Notice(Notice::Warning(text)));
                }
                let problem = match self.command(&path).status() {
                    Ok(status) if status.success() => continue,
                    Ok(status) => status.to_string(),
                    Err(error) => Error::from(error).to_string(),
                };
                lock(&shared.status).failed_commands += 1;
                let text = format!("`{}` failed on {} ({problem})", self.text, path.display());
                shared.tell(Event::Notice(Notice::Failure(text)));
            }
        });
        Commands {
            files,
            waiting,
            thread,
        }
    }

    fn command(&self, path: &Path) -> Command {
        let mut command = Command::new(if cfg!(unix) { "sh" } else { &self.words[0] });
        if cfg!(unix) {
            // The name reaches the shell as a parameter, so nothing in it is ever interpreted.
            command.args(["-c", &format!("{} \"$@\"", self.text), "sh"]);
        } else {
            command.args(&self.words[1..]);
        }
        // Ctrl-C is for the capture: the command finishes its file.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let looks_like_option = path.as_os_str().as_encoded_bytes().starts_with(b"-");
        command.arg(Path::new(if looks_like_option { "." } else { "" }).join(path));
        command.stdin(Stdio::null());
        command
    }
}

/// The commands that have yet to run.
pub(in super::super) struct Commands {
    files: mpsc::Sender<PathBuf>,
    waiting: Arc<AtomicUsize>,
    thread: JoinHandle<()>,
}

impl Commands {
    pub(super) fn add(&mut self, path: PathBuf) {
        self.waiting.fetch_add(1, Ordering::Relaxed);
        // The thread lives until `wait`.
        let _ = self.files.send(path);
    }

    pub(in super::super) fn wait(self) {
        drop(self.files);
        let _ = self.thread.join();
    }
}

//! The simulated camera's answers to serial commands, and the state that they change.

use crate::camera::Camera;
use crate::camera::commands::{CommandSet, Key};
use crate::lock::lock;
use crate::sim::{Controls, Setup};
use crate::units::{Hertz, Time};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

/// One camera, shared by all its connections.
#[derive(Clone)]
pub(crate) struct Firmware(Arc<Mutex<State>>);

struct State {
    camera: Camera,
    /// A model without commands has only the simulator's own, in the usual framing.
    framing: CommandSet,
    keys: Vec<Key>,
    /// The settings that do not show in the picture.
    others: HashMap<String, u32>,
    triggered_period: Time,
    clock: Hertz,
    runs_free: bool,
    seen: Seen,
}

/// What decides the picture.
#[derive(Clone, PartialEq)]
pub(super) struct Seen {
    pub(super) controls: Controls,
    pub(super) is_covered: bool,
}

impl Firmware {
    pub(crate) fn new(setup: &Setup) -> Self {
        let commands = CommandSet::of(&setup.camera);
        Self(Arc::new(Mutex::new(State {
            camera: setup.camera.clone(),
            keys: commands
                .iter()
                .flat_map(CommandSet::keys)
                .cloned()
                .collect(),
            framing: commands.unwrap_or_else(CommandSet::common),
            others: HashMap::new(),
            triggered_period: setup.period,
            clock: setup.camera.clock(),
            runs_free: false,
            seen: Seen {
                controls: setup.controls.clone(),
                is_covered: false,
            },
        })))
    }

    /// The reply to one command. As in the CTDI manual, an acknowledgement has no ending.
    pub(super) fn answer(&self, command: &str) -> String {
        let mut state = self.state();
        if let Some(value) = state.query(command) {
            return value + state.framing.end();
        }
        match state.obey(command) {
            Some(()) => state.framing.accepted().to_owned(),
            None => state.framing.refused().to_owned(),
        }
    }

    pub(super) fn seen(&self) -> Seen {
        self.state().seen.clone()
    }

    /// The time for a line, at the chosen clock and in the chosen mode.
    pub(super) fn period(&self) -> Time {
        let state = self.state();
        let shortest = state.camera.min_period().seconds() * state.camera.clock().hertz()
            / state.clock.hertz();
        let asked = if state.runs_free {
            0.0
        } else {
            state.triggered_period.seconds()
        };
        Time::from_seconds(shortest.max(asked))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0)
    }
}

impl State {
    fn query(&mut self, command: &str) -> Option<String> {
        let key = self
            .keys
            .iter()
            .find(|key| key.ask.as_deref() == Some(command))?
            .clone();
        let digits = key.reply_digits.unwrap_or(0);
        let value = match &key.example {
            _ if key.write.is_some() => format!("{:0digits$}", self.number(&key)),
            Some(example) => example.clone(),
            None if key.reply_digits.is_some() || key.scale.is_some() => format!("{:0digits$}", 0),
            None => self.camera.answers_as().to_owned(),
        };
        Some(key.label.unwrap_or_default() + &value)
    }

    /// `None` for a command that is refused.
    fn obey(&mut self, command: &str) -> Option<()> {
        match command {
            "sim:cover" => self.seen.is_covered = true,
            "sim:uncover" => self.seen.is_covered = false,
            "sim:pattern" => self.seen.controls.pattern = true,
            _ => return self.choose(command).or_else(|| self.write(command)),
        }
        Some(())
    }

    fn choose(&mut self, command: &str) -> Option<()> {
        let (name, value) = self.keys.iter().find_map(|key| {
            let (value, _) = key.choices.iter().find(|choice| choice.1 == command)?;
            Some((key.name.as_str(), value.as_str()))
        })?;
        match name {
            "bits" => {
                self.seen.controls.bits = value
                    .parse()
                    .ok()
                    .filter(|bits| self.camera.bit_depths().contains(bits))?
            }
            "clock" => {
                self.clock = value
                    .parse()
                    .ok()
                    .filter(|clock: &Hertz| clock.hertz() >= 1e3)?
            }
            "mode" => self.runs_free = value == "free",
            "pattern" => self.seen.controls.pattern = value != "off",
            _ => {}
        }
        Some(())
    }

    fn write(&mut self, command: &str) -> Option<()> {
        let (key, number) = self.keys.iter().find_map(|key| {
            let digits = command.strip_prefix(key.write.as_deref()?)?;
            let is_padded = key.digits.is_none_or(|length| digits.len() == length);
            let is_number = is_padded && digits.bytes().all(|byte| byte.is_ascii_digit());
            let number = digits
                .parse()
                .ok()
                .filter(|number| is_number && key.range().contains(number))?;
            Some((key.clone(), number))
        })?;
        match self.control(&key) {
            Some(control) => *control = number.try_into().ok()?,
            None => drop(self.others.insert(key.name, number)),
        }
        Some(())
    }

    fn number(&mut self, key: &Key) -> u32 {
        let control = self.control(key).map(|control| u32::from(*control));
        let number = control.or_else(|| self.others.get(&key.name).copied());
        number.unwrap_or(*key.range().start())
    }

    /// The amplifier setting that a key such as `gain2` stands for.
    fn control(&mut self, key: &Key) -> Option<&mut u16> {
        let zone: usize = key.name[key.group().len()..].parse().ok()?;
        let zones = match key.group() {
            "gain" => &mut self.seen.controls.gains,
            "offset" => &mut self.seen.controls.offsets,
            _ => return None,
        };
        zones.get_mut(zone.checked_sub(1)?)
    }
}

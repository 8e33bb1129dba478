//! Cameras for people.

use crate::camera::figures::{self, SECTIONS};
use crate::camera::spec::{Mode, Shutter, Trigger};
use crate::camera::{Camera, Layout, commands::CommandSet};
use crate::cli::results::table;
use toml::Value;

/// Longer text continues on the next line.
const VALUE_WIDTH: usize = 70;

pub(super) fn list(cameras: &[Camera]) -> String {
    let header = [
        "model",
        "sensor",
        "pixels",
        "pixel size",
        "pixel clock",
        "top rate",
        "interface",
    ];
    let row = |camera: &Camera| {
        let (kind, pixels) = match (camera.layout(), camera.tdi_stages(), camera.pixels()) {
            (Layout::Trilinear, _, pixels) => ("trilinear", format!("3 × {pixels}")),
            (Layout::Colinear, _, pixels) => ("colinear", format!("3 × {pixels}")),
            (Layout::Mono, Some(stages), pixels) => ("TDI", format!("{pixels} × {stages}")),
            (Layout::Mono, None, pixels) => ("mono", pixels.to_string()),
        };
        let interface = camera
            .spec()
            .interface
            .as_deref()
            .and_then(|text| text.split([',', ':']).next());
        [
            camera.name().to_owned(),
            kind.to_owned(),
            pixels,
            camera.pixel_size().to_string(),
            camera.pixel_clock().to_string(),
            camera.min_period().rate().to_string(),
            interface.unwrap_or_default().to_owned(),
        ]
    };
    let rows: Vec<_> = std::iter::once(header.map(String::from))
        .chain(cameras.iter().map(row))
        .collect();
    table(&rows)
}

struct Sheet<'a> {
    camera: &'a Camera,
    rows: Vec<Vec<String>>,
}

impl Sheet<'_> {
    fn heading(&mut self, title: &str) {
        if !self.rows.is_empty() {
            self.rows.push(Vec::new());
        }
        self.rows.push(vec![title.to_owned()]);
    }

    /// A label with its values below each other.
    fn add(&mut self, label: &str, values: impl IntoIterator<Item = String>) {
        let mut label = format!("  {label}");
        for value in values {
            for line in wrapped(&value) {
                self.rows.push(vec![std::mem::take(&mut label), line]);
            }
        }
    }

    /// A figure, with the marks on it.
    fn add_figure(&mut self, label: &str, key: &str, values: Vec<String>) {
        self.add(label, values.into_iter().chain(marks(self.camera, key)));
    }

    /// What follows from the figures so far, and the tables that belong with them.
    fn add_consequences(&mut self, key: &str) {
        let (camera, spec) = (self.camera, self.camera.spec());
        match key {
            "pixel_size" => self.add("active length", [camera.sensor_length().to_string()]),
            "passive_clocks" => {
                let (clocks, period) = (camera.clocks_per_line(), camera.min_period());
                self.add(
                    "shortest period",
                    [format!(
                        "{period}: {clocks} clocks of {}",
                        camera.pixel_clock()
                    )],
                );
                self.add("highest line rate", [period.rate().to_string()]);
            }
            "watchdog" => {
                self.add_figure(
                    "modes",
                    "modes",
                    spec.modes.iter().map(describe_mode).collect(),
                );
                let monitor = spec.monitor.map(|monitor| {
                    format!(
                        "a row averages {} of {} pixels, and a frame lasts {} periods",
                        monitor.pixels_averaged, monitor.pixels_per_row, monitor.sweeps_per_frame
                    )
                });
                self.add_figure("monitor", "monitor", monitor.into_iter().collect());
            }
            "temperature" => {
                let names = spec
                    .connectors
                    .iter()
                    .map(|connector| connector.name.clone());
                self.add_figure("connectors (--pins)", "connectors", names.collect());
                let commands = CommandSet::of(camera).map(|commands| commands.summary());
                self.add_figure(
                    "serial commands",
                    "commands",
                    commands.into_iter().collect(),
                );
            }
            _ => {}
        }
    }
}

pub(super) fn data_sheet(camera: &Camera) -> String {
    let values = camera.to_table();
    let mut sheet = Sheet {
        camera,
        rows: Vec::new(),
    };
    for (title, figures) in SECTIONS {
        sheet.heading(title);
        for figures::Figure { key, label, .. } in figures {
            sheet.add_figure(
                label,
                key,
                values.get(*key).map(describe).unwrap_or_default(),
            );
            sheet.add_consequences(key);
        }
    }
    table(&sheet.rows)
}

fn marks(camera: &Camera, key: &str) -> Vec<String> {
    let spec = camera.spec();
    let all = [
        ("derived", &spec.derived),
        ("assumed", &spec.assumed),
        ("erratum", &spec.errata),
    ];
    let mark = |(word, marks): (&str, &std::collections::BTreeMap<_, _>)| {
        Some(format!("[{word}] {}", marks.get(key)?))
    };
    all.into_iter().filter_map(mark).collect()
}

/// Short items share a line, and sentences get one each.
fn describe(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => vec![text.clone()],
        Value::Boolean(yes) => vec![if *yes { "yes" } else { "no" }.to_owned()],
        Value::Float(number) => vec![number.to_string()],
        Value::Array(items) => {
            let items: Vec<String> = items.iter().flat_map(describe).collect();
            if items.iter().all(|item| item.len() < 12) {
                vec![items.join(", ")]
            } else {
                items
            }
        }
        other => vec![other.to_string()],
    }
}

fn describe_mode(mode: &Mode) -> String {
    let trigger = match mode.trigger {
        Trigger::Grabber => "the grabber starts lines",
        Trigger::Encoder => "an encoder starts lines",
        Trigger::Free => "the switch sets the period",
    };
    let integration = match mode.shutter {
        Shutter::None => "the period",
        Shutter::Pulse => "its pulse",
        Shutter::Switch => "the switch's time",
    };
    format!("{}: {trigger}; integration is {integration}", mode.name)
}

/// Breaks at spaces, and indents the lines after the first. Control characters become spaces, so
/// that a camera file cannot drive the terminal.
fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.replace(char::is_control, " ").split_whitespace() {
        match lines.last_mut() {
            None => lines.push(word.to_owned()),
            Some(line) if line.chars().count() + word.chars().count() < VALUE_WIDTH => {
                *line += &format!(" {word}")
            }
            Some(_) => lines.push(format!("  {word}")),
        }
    }
    lines
}

/// Each connector in two columns, as its two rows of pins lie.
pub(super) fn pinouts(camera: &Camera) -> String {
    let mut parts = Vec::new();
    for connector in &camera.spec().connectors {
        let pin = |index: usize| {
            Some([
                format!("{:>4}", index + 1),
                connector.pins.get(index)?.replace(char::is_control, " "),
            ])
        };
        let count = connector.pins.len();
        let height = if count > 8 { count.div_ceil(2) } else { count };
        let row = |index| {
            [index, index + height]
                .into_iter()
                .filter_map(pin)
                .flatten()
                .collect()
        };
        let rows: Vec<Vec<String>> = (0..height).map(row).collect();
        parts.push(format!(
            "{}\n{}",
            connector.name.replace(char::is_control, " "),
            table(&rows)
        ));
    }
    parts.extend(
        marks(camera, "connectors")
            .iter()
            .map(|mark| wrapped(mark).join("\n") + "\n"),
    );
    parts.join("\n")
}

//! `--info`: what a scan is, and how much of it there is.

use crate::Result;
use crate::cli::results::{Record, table};
use crate::format::Container;
use crate::stream::{ScanInfo, Source, Tally, for_each_block};
use crate::units::{Hertz, Time};

pub(super) const KEYS: [&str; 12] = [
    "format",
    "width",
    "lines",
    "channels",
    "bits",
    "camera",
    "period_s",
    "rate_hz",
    "duration_s",
    "first_line",
    "lost_lines",
    "gaps",
];

pub(super) struct Summary {
    container: Option<Container>,
    info: ScanInfo,
    first_line: Option<u64>,
    tally: Tally,
}

impl Summary {
    /// Reads the whole scan, as no header can be trusted for its length or its gaps.
    pub(super) fn read(source: &mut dyn Source, container: Option<Container>) -> Result<Self> {
        let (mut tally, mut first_line) = (Tally::default(), None);
        for_each_block(source, |block| {
            first_line.get_or_insert(block.first_line());
            tally.count(block);
            Ok(())
        })?;
        Ok(Self {
            container,
            info: source.info().clone(),
            first_line,
            tally,
        })
    }

    fn period(&self) -> Option<f64> {
        let period = self.info.period.filter(|period| !period.is_zero())?;
        Some(period.as_nanos() as f64 / 1e9)
    }

    fn lost_lines(&self) -> Option<u64> {
        (self.tally.resyncs == 0).then_some(self.tally.lost_lines)
    }

    fn duration(&self) -> Option<f64> {
        let lines = self.tally.lines.saturating_add(self.lost_lines()?);
        Some(lines as f64 * self.info.period?.as_nanos() as f64 / 1e9)
    }

    pub(super) fn record(&self) -> Record {
        let (format, mut record) = (self.info.format, Record::default());
        record
            .set("format", self.container.map(Container::name))
            .set("width", format.width())
            .set("lines", self.tally.lines)
            .set("channels", format.channels())
            .set("bits", format.bits())
            .set("camera", self.info.camera.clone())
            .set("period_s", self.period())
            .set("rate_hz", self.period().map(f64::recip))
            .set("duration_s", self.duration())
            .set("first_line", self.first_line)
            .set("lost_lines", self.lost_lines())
            .set("gaps", self.tally.gaps);
        record
    }

    pub(super) fn for_people(&self) -> String {
        let Tally {
            lines,
            lost_lines,
            gaps,
            resyncs,
        } = self.tally;
        let period = self.period().map(|period| {
            let (time, rate) = (
                Time::from_seconds(period),
                Hertz::from_hertz(period.recip()),
            );
            format!("{time} ({rate})")
        });
        let in_gaps = format!("in {gaps} gap{}", if gaps == 1 { "" } else { "s" });
        let lost = match (gaps, resyncs) {
            (0, _) => "none recorded".to_owned(),
            (_, 0) => format!("{lost_lines} {in_gaps}"),
            _ => format!("at least {lost_lines} {in_gaps}, {resyncs} of unknown length"),
        };
        let rows = [
            (
                "Format",
                self.container.map(|container| container.name().to_owned()),
            ),
            ("Line", Some(self.info.format.to_string())),
            ("Lines", Some(lines.to_string())),
            (
                "First line",
                self.first_line
                    .filter(|&line| line > 0)
                    .map(|line| line.to_string()),
            ),
            ("Lost lines", Some(lost)),
            (
                "Camera",
                self.info.camera.as_deref().map(crate::text::excerpt),
            ),
            ("Period", period),
            (
                "Duration",
                self.duration()
                    .map(|seconds| Time::from_seconds(seconds).to_string()),
            ),
        ];
        let known = rows
            .into_iter()
            .filter_map(|(name, value)| Some([name.to_owned(), value?]));
        table(&Vec::from_iter(known))
    }
}

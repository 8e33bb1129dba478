//! A whole scan in memory.

use linescan::stream::{Block, Format, Gap, ScanInfo};
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    pub info: ScanInfo,
    /// Samples of any depth, widened.
    pub lines: Vec<Vec<u16>>,
    /// Each gap with the index in `lines` that it comes before.
    pub gaps: Vec<(usize, Gap)>,
}

impl Image {
    /// Fills an image from a function of the line and the index of the sample in it.
    pub fn from_fn(
        format: Format,
        lines: usize,
        mut sample: impl FnMut(usize, usize) -> u16,
    ) -> Self {
        let line = |y| {
            (0..format.samples_per_line())
                .map(|x| sample(y, x))
                .collect()
        };
        Self {
            info: ScanInfo::new(format),
            lines: (0..lines).map(line).collect(),
            gaps: Vec::new(),
        }
    }

    pub fn open(path: &Path) -> Self {
        let mut source = linescan::format::open(path).unwrap();
        let mut image = Self {
            info: source.info().clone(),
            lines: Vec::new(),
            gaps: Vec::new(),
        };
        let mut block = Block::new(image.info.format);
        while source.read(&mut block).unwrap() {
            if !block.gap().is_none() {
                image.gaps.push((image.lines.len(), block.gap()));
            }
            image.lines.extend((0..block.lines()).map(|y| {
                match block.format().bits() {
                    8 => block
                        .line::<u8>(y)
                        .iter()
                        .map(|&sample| sample.into())
                        .collect(),
                    _ => block.line::<u16>(y).to_vec(),
                }
            }));
        }
        image
    }

    /// Writes the format that the path's extension names.
    pub fn save(&self, path: &Path) {
        let mut sink = linescan::format::create(path, &self.info).unwrap();
        let mut block = Block::new(self.info.format);
        for (y, line) in self.lines.iter().enumerate() {
            let gap = self
                .gaps
                .iter()
                .find(|(before, _)| *before == y)
                .map_or(Gap::NONE, |found| found.1);
            block.set_position(block.end_line() + gap.lost_lines(), gap);
            block.set_lines(0);
            match self.info.format.bits() {
                8 => block.extend(&line.iter().map(|&sample| sample as u8).collect::<Vec<_>>()),
                _ => block.extend(line),
            }
            sink.write(&block).unwrap();
        }
        sink.finish().unwrap();
    }
}

//! Several inputs as one continuous scan.

use super::files::{is_special, is_stdin};
use super::sequence::Sequence;
use super::{Container, Opened, input_name, open_described};
use crate::stream::{Block, ScanInfo, Source};
use crate::{Error, Result};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};

/// Opens the inputs as one scan, or stdin if there are none. Camera and period are the first's.
pub(crate) fn open_all(paths: &[PathBuf]) -> Result<Box<dyn Source>> {
    Ok(Opened::all(paths)?.source)
}

impl Opened {
    /// Like [`open_all`]. The container is that of the first input.
    pub(crate) fn all(paths: &[PathBuf]) -> Result<Self> {
        let Some((first, rest)) = paths.split_first() else {
            return open_described(Path::new("-"));
        };
        if paths.iter().filter(|path| is_stdin(path)).count() > 1 {
            return Err(Error::input("stdin (`-`) can be read only once"));
        }
        let current = open_described(first)?;
        if rest.is_empty() {
            return Ok(current);
        }
        let (container, numbered): (Container, bool) = (current.container, current.numbered);
        let mut chain = Chain {
            info: current.source.info().clone(),
            first_name: input_name(first),
            expected_lines: current.source.expected_lines(),
            current: Some(current),
            waiting: rest.iter().cloned().collect(),
            sequence: Sequence::default(),
        };
        // Files are tried now, so that a wrong one fails before any output is touched.
        for path in rest {
            let lines = match is_stdin(path) || is_special(path) {
                true => None,
                false => chain.open_matching(path)?.source.expected_lines(),
            };
            let both = chain.expected_lines.zip(lines);
            chain.expected_lines = both.map(|(sum, lines)| sum.saturating_add(lines));
        }
        Ok(Self {
            source: Box::new(chain),
            container,
            numbered,
        })
    }
}

struct Chain {
    info: ScanInfo,
    first_name: String,
    expected_lines: Option<u64>,
    current: Option<Opened>,
    waiting: VecDeque<PathBuf>,
    sequence: Sequence,
}

impl Chain {
    fn open_matching(&self, path: &Path) -> Result<Opened> {
        let opened = open_described(path)?;
        let format = opened.source.info().format;
        if format != self.info.format {
            return Err(Error::input(format!(
                "{} has {format}, but {} has {}; inputs are one scan, so make them alike with \
                 lsconv or give them one at a time",
                input_name(path),
                self.first_name,
                self.info.format
            )));
        }
        Ok(opened)
    }
}

impl Source for Chain {
    fn info(&self) -> &ScanInfo {
        &self.info
    }

    fn read(&mut self, block: &mut Block) -> Result<bool> {
        while let Some(current) = &mut self.current {
            if current.source.read(block)? {
                let line = current.numbered.then(|| block.first_line());
                self.sequence.begin(line, block.gap());
                if block.lines() > 0 {
                    return Ok(self.sequence.stamp(block));
                }
                continue;
            }
            self.current = None;
            if let Some(path) = self.waiting.pop_front() {
                self.current = Some(self.open_matching(&path)?);
            }
        }
        block.reshape(self.info.format, 0);
        Ok(self.sequence.stamp(block))
    }

    fn expected_lines(&self) -> Option<u64> {
        self.expected_lines
    }
}

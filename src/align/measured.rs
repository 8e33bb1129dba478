//! Measures the delays at the start of a scan, and removes them from all of it.

use super::{Estimate, Estimator, Shift};
use crate::Result;
use crate::resample::Edges;
use crate::stream::{Backlog, Block, Emit, ScanInfo, Stage};

/// A delay this near a whole number is taken as whole: samples are then copied, not interpolated.
const WHOLE: f64 = 0.01;

/// Emits nothing until it knows the delays, so a scan that does not tell leaves no output.
pub(crate) struct MeasuredShift<F> {
    info: ScanInfo,
    edges: Edges,
    estimator: Estimator,
    backlog: Backlog,
    shift: Option<Shift>,
    /// Is told the result, and may refuse it.
    on_estimate: F,
}

impl<F: FnMut(&mut Estimator) -> Result<Estimate>> MeasuredShift<F> {
    pub(crate) fn new(info: &ScanInfo, max_shift: usize, edges: Edges, on_estimate: F) -> Self {
        let (estimator, backlog) = (
            Estimator::new(info.format, max_shift),
            Backlog::new(info.format),
        );
        Self {
            info: info.clone(),
            edges,
            estimator,
            backlog,
            shift: None,
            on_estimate,
        }
    }

    fn start(&mut self, emit: &mut Emit) -> Result<()> {
        let measured = (self.on_estimate)(&mut self.estimator)?.delays;
        let delays = measured.map(|delay| {
            if (delay - delay.round()).abs() < WHOLE {
                delay.round()
            } else {
                delay
            }
        });
        let shift = self
            .shift
            .insert(Shift::new(&self.info, delays, self.edges));
        self.backlog.replay(&mut |block| shift.process(block, emit))
    }
}

impl<F: FnMut(&mut Estimator) -> Result<Estimate> + Send> Stage for MeasuredShift<F> {
    fn info(&self) -> &ScanInfo {
        &self.info
    }

    fn process(&mut self, block: &mut Block, emit: &mut Emit) -> Result<()> {
        if let Some(shift) = &mut self.shift {
            return shift.process(block, emit);
        }
        self.backlog.push(block)?;
        if self.estimator.push_until_settled(block) {
            self.start(emit)?;
        }
        Ok(())
    }

    fn finish(&mut self, emit: &mut Emit) -> Result<()> {
        if self.shift.is_none() {
            self.start(emit)?;
        }
        self.shift
            .as_mut()
            .map_or(Ok(()), |shift| shift.finish(emit))
    }
}

//! Measures the delays at the start of a scan, and removes them from all of it.

use super::drift::DriftWatch;
use super::{Delays, Estimate, Estimator, Shift};
use crate::Result;
use crate::resample::Edges;
use crate::stream::{Backlog, Block, Emit, ScanInfo, Stage};

/// A delay this near a whole number is taken as whole: samples are then copied, not interpolated.
const WHOLE: f64 = 0.01;

/// Emits nothing until it knows the delays, so a scan that does not tell leaves no output.
pub(crate) struct MeasuredShift<F> {
    info: ScanInfo,
    edges: Edges,
    max_shift: usize,
    estimator: Estimator,
    backlog: Backlog,
    shift: Option<Shift>,
    /// Is told the result, and may refuse it.
    on_estimate: F,
    /// Until it has found a drift, which is told once: near which line, and to which delays.
    watch: Option<DriftWatch>,
    on_drift: fn(u64, Delays),
}

impl<F: FnMut(&mut Estimator) -> Result<Estimate>> MeasuredShift<F> {
    pub(crate) fn new(
        info: &ScanInfo,
        max_shift: usize,
        edges: Edges,
        on_estimate: F,
        on_drift: fn(u64, Delays),
    ) -> Self {
        let (estimator, backlog) = (
            Estimator::new(info.format, max_shift),
            Backlog::new(info.format),
        );
        Self {
            info: info.clone(),
            edges,
            max_shift,
            estimator,
            backlog,
            shift: None,
            on_estimate,
            watch: None,
            on_drift,
        }
    }

    fn start(&mut self, emit: &mut Emit) -> Result<()> {
        let measured = (self.on_estimate)(&mut self.estimator)?;
        let watch = DriftWatch::new(self.info.format, self.max_shift, measured.delays);
        self.watch = measured.changing.is_none().then_some(watch);
        let delays = measured.delays.map(|delay| {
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
            if let Some(delays) = self.watch.as_mut().and_then(|watch| watch.push(block)) {
                (self.on_drift)(block.first_line(), delays);
                self.watch = None;
            }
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

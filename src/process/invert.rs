//! Black and white swapped.

use crate::Result;
use crate::stream::{Block, Emit, Sample, ScanInfo, Stage, by_depth};

/// Takes each sample from full scale.
pub(crate) struct Invert(ScanInfo);

impl Invert {
    /// Marks a scan whose black and white are the other way round from the camera's.
    const KEY: &str = "inverted";

    pub(crate) fn new(input: &ScanInfo) -> Self {
        let mut info = input.clone();
        Self::mark(&mut info, !Self::was_applied(input));
        Self(info)
    }

    pub(super) fn mark(info: &mut ScanInfo, is_inverted: bool) {
        info.set_key(Self::KEY, is_inverted.then(|| "1".into()));
    }

    /// Whether a scan has been inverted an odd number of times.
    pub(crate) fn was_applied(info: &ScanInfo) -> bool {
        info.key(Self::KEY) == Some("1")
    }
}

impl Stage for Invert {
    fn info(&self) -> &ScanInfo {
        &self.0
    }

    fn process(&mut self, block: &mut Block, emit: &mut Emit) -> Result<()> {
        let full_scale = block.format().full_scale();
        by_depth!(block.format(), T => invert::<T>(block.samples_mut(), full_scale));
        emit(block)
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn invert<T: Sample>(samples: &mut [T], full_scale: u16) {
    for sample in samples {
        *sample = T::from_u16(sample.to_u16() ^ full_scale);
    }
}

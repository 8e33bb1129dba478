//! From lines back to a camera's bytes, for the simulator.

use super::Wire;
use crate::Result;
use crate::camera::Camera;
use crate::stream::{Block, ScanInfo, Sink};
use std::io::Write;

/// Writes lines as a camera sends them: in tap order, between its dummy pixels, low byte first.
/// A gap leaves no trace, as on a real cable.
pub(crate) struct WireSink {
    output: Box<dyn Write + Send>,
    wire: Wire,
    /// The level of a dummy pixel, which sees no light.
    dark: u16,
    bytes: Vec<u8>,
}

impl WireSink {
    pub(crate) fn new(
        output: impl Write + Send + 'static,
        camera: &Camera,
        info: &ScanInfo,
    ) -> Result<Self> {
        let mut wire = Wire::of_camera(camera, info.format.bits())?;
        wire.width = info.format.width();
        wire.format()?;
        Ok(Self {
            output: Box::new(output),
            wire,
            dark: u16::from(camera.is_inverted()) * info.format.full_scale(),
            bytes: Vec::new(),
        })
    }
}

impl Sink for WireSink {
    fn write(&mut self, block: &Block) -> Result<()> {
        let format = block.format();
        let sample = format.bytes_per_sample();
        let pixel = sample * format.channels();
        let line = self.wire.wire_width() * pixel;
        // Only pixels are ever overwritten, so the dummies need filling once.
        while self.bytes.len() < line * block.lines() {
            self.bytes.extend(&self.dark.to_le_bytes()[..sample]);
        }
        let bytes = &mut self.bytes[..line * block.lines()];
        let lines = block.bytes().chunks_exact(format.bytes_per_line());
        for (from, to) in lines.zip(bytes.chunks_exact_mut(line)) {
            let to = &mut to[self.wire.dummies.0 * pixel..][..from.len()];
            self.wire.taps.interleave(pixel, from, to);
            if cfg!(target_endian = "big") && sample == 2 {
                super::unpack::swap_bytes(to);
            }
        }
        self.output.write_all(bytes)?;
        Ok(self.output.flush()?)
    }

    fn finish(&mut self) -> Result<()> {
        Ok(self.output.flush()?)
    }
}

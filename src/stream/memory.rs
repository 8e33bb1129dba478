//! The memory of blocks, which each thread uses again while it is still in the cache.

use bytemuck::{Pod, Zeroable};
use std::cell::RefCell;

/// Less is not worth keeping, and must not take up a large spare.
const LEAST_BYTES: usize = 64 << 10;
const MOST_SPARE_BYTES: usize = 6 << 20;

/// Aligns samples for both their types, and for vector loads.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

thread_local! {
    /// The most recently used comes last.
    static SPARE: RefCell<Vec<Vec<CacheLine>>> = const { RefCell::new(Vec::new()) };
}

/// It never shrinks, so that reuse costs nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory(Vec<CacheLine>);

impl Memory {
    /// Keeps the bytes that it has. New ones have any value.
    pub(super) fn grow_to(&mut self, bytes: usize) {
        if self.0.is_empty() && bytes >= LEAST_BYTES {
            let spare = SPARE.try_with(|spare| spare.borrow_mut().pop());
            self.0 = spare.ok().flatten().unwrap_or_default();
        }
        let needed = bytes.div_ceil(size_of::<CacheLine>());
        if needed > self.0.len() {
            self.0.resize(needed, CacheLine::zeroed());
        }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if self.bytes().len() >= LEAST_BYTES {
            // A thread that is ending has no more use for it.
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                let held: usize = spare.iter().map(|lines| size_of_val(&lines[..])).sum();
                if held < MOST_SPARE_BYTES {
                    spare.push(std::mem::take(&mut self.0));
                }
            });
        }
    }
}

//! The memory of blocks, which each thread uses again while it is still in the cache.

use bytemuck::{Pod, Zeroable};
use std::cell::RefCell;
use std::sync::Mutex;

/// Less is not worth keeping, and must not take up a large spare.
const LEAST_BYTES: usize = 64 << 10;
const MOST_OWN_BYTES: usize = 4 << 20;
const MOST_SHARED_BYTES: usize = 16 << 20;

/// Aligns samples for both their types, and for vector loads.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// The most recently used comes last.
type Spares = Vec<Vec<CacheLine>>;

thread_local! {
    static OWN: RefCell<Spares> = const { RefCell::new(Vec::new()) };
}

/// What one thread has too much of, the other lacks. Freeing it would fragment the heap.
static SHARED: Mutex<Spares> = Mutex::new(Vec::new());

/// It never shrinks, so that reuse costs nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory(Vec<CacheLine>);

impl Memory {
    /// Keeps the bytes that it has. New ones have any value.
    pub(super) fn grow_to(&mut self, bytes: usize) {
        if self.bytes().len() < LEAST_BYTES && bytes >= LEAST_BYTES {
            let own = OWN.try_with(|own| own.borrow_mut().pop()).ok().flatten();
            if let Some(mut spare) = own.or_else(|| SHARED.lock().ok()?.pop()) {
                spare[..self.0.len()].copy_from_slice(&self.0);
                self.0 = spare;
            }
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

    fn leave_in(&mut self, spares: &mut Spares, most_bytes: usize) {
        if spares
            .iter()
            .map(|lines| size_of_val(&lines[..]))
            .sum::<usize>()
            < most_bytes
        {
            spares.push(std::mem::take(&mut self.0));
        }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if self.bytes().len() >= LEAST_BYTES {
            // A thread that is ending has no spares of its own.
            let _ = OWN.try_with(|own| self.leave_in(&mut own.borrow_mut(), MOST_OWN_BYTES));
        }
        if self.bytes().len() >= LEAST_BYTES
            && let Ok(mut shared) = SHARED.lock()
        {
            self.leave_in(&mut shared, MOST_SHARED_BYTES);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_takes_the_last_spare_and_keeps_its_bytes() {
        let (mut spent, mut small) = (Memory::default(), Memory::default());
        spent.grow_to(4 * LEAST_BYTES);
        let place = spent.bytes().as_ptr();
        drop(spent);
        small.grow_to(3);
        small.bytes_mut()[..3].copy_from_slice(b"abc");
        assert_ne!(small.bytes().as_ptr(), place);
        small.grow_to(LEAST_BYTES);
        assert_eq!(
            (small.bytes().as_ptr(), &small.bytes()[..3]),
            (place, &b"abc"[..])
        );
    }
}

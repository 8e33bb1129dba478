//! Colour registration.

/// The largest delay, in lines. Twice as many lines are held in memory.
pub(crate) const MAX_DELAY: usize = 1024;

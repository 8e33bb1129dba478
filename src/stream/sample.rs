//! The two types that hold samples.

/// `u8` for 8-bit lines, `u16` for deeper ones.
pub trait Sample: sealed::Storage {}

impl Sample for u8 {}
impl Sample for u16 {}

mod sealed {
    pub trait Storage:
        bytemuck::Pod
        + Default
        + Ord
        + Send
        + Sync
        + std::fmt::Debug
        + Into<u16>
        + Into<u32>
        + Into<i32>
        + Into<f32>
        + Into<f64>
    {
        /// Narrows a value that is known to fit.
        fn from_u16(value: u16) -> Self;

        #[inline(always)]
        fn to_u16(self) -> u16 {
            self.into()
        }

        #[inline(always)]
        fn to_f32(self) -> f32 {
            self.into()
        }

        /// Rounds a level into `0..=full_scale`, in a way that compiles to vector code.
        #[inline(always)]
        fn from_level(level: f32, full_scale: f32) -> Self {
            // Adding 2^23 leaves the rounded integer in the low bits of the mantissa.
            let above_zero = if level > 0.0 { level } else { 0.0 };
            let clamped = if above_zero < full_scale {
                above_zero
            } else {
                full_scale
            };
            Self::from_u16((clamped + 8_388_608.0).to_bits() as u16)
        }
    }

    impl Storage for u8 {
        #[inline(always)]
        fn from_u16(value: u16) -> Self {
            value as u8
        }
    }

    impl Storage for u16 {
        #[inline(always)]
        fn from_u16(value: u16) -> Self {
            value
        }
    }
}

/// Evaluates an expression with a type name bound to the sample type of a format, so that the
/// choice is made once a block: `by_depth!(block.format(), T => invert::<T>(block))`.
macro_rules! by_depth {
    ($format:expr, $sample:ident => $body:expr) => {
        if $format.bits() > 8 {
            type $sample = u16;
            $body
        } else {
            type $sample = u8;
            $body
        }
    };
}
pub(crate) use by_depth;

//! Lattice coordinates in fixed point.
//!
//! An f32 coordinate has no fraction left at 2^24 cells. Here a coordinate is an integer with 64
//! fractional bits, so cell and fraction are exact at any offset and a texel's position cannot depend
//! on where its tile began.

/// Back ends count texels from this far left of and above the texture, so that the neighbours of
/// its first row and column have unsigned coordinates. It is a whole number of the GPU's runs.
pub const MARGIN: u32 = 16;

/// One coordinate as a linear function of the texel.
#[derive(Clone, Copy, Debug, Default)]
pub struct Axis {
    origin: u128,
    /// From one column, row and slice to the next.
    pub steps: [u128; 3],
    /// Cells after which the coordinate wraps, or 0 if it only overflows at 2^32.
    pub period: u32,
}

/// A coordinate's cell, and the top 32 bits of its fraction.
pub fn split(position: u128) -> (u32, u32) {
    ((position >> 64) as u32, (position >> 32) as u32)
}

const ONE: f64 = (1u128 << 64) as f64;

fn fixed(value: f64, modulus: u64) -> u128 {
    let cell = match value.abs() < 9e18 {
        true => (value.floor() as i64).rem_euclid(modulus as i64) as u64,
        false => value.rem_euclid(modulus as f64) as u64,
    };
    u128::from(cell) << 64 | u128::from(((value - value.floor()) * ONE) as u64)
}

/// A product as two numbers whose sum is exact.
pub fn exact_product(a: f64, b: f64) -> [f64; 2] {
    [a * b, a.mul_add(b, -(a * b))]
}

impl Axis {
    /// The sum of `origin` is the coordinate of the texture's first texel. It is taken in fixed point,
    /// because a sum of f64s has only four decimals left a trillion cells out.
    pub fn new(origin: &[f64], steps: [f64; 3], period: u32) -> Self {
        let modulus = if period == 0 { 1 << 32 } else { u64::from(period) };
        let steps = steps.map(|step| fixed(step, modulus));
        let margin = u128::from(MARGIN) * (steps[0] + steps[1]);
        let whole = u128::from(modulus) << 64;
        let origin: u128 = origin.iter().map(|&term| fixed(term, modulus)).sum();
        Self { origin: (origin + whole - margin % whole) % whole, steps, period }
    }

    /// The coordinate at a texel counted from the margin. It is not yet wrapped.
    #[inline]
    pub fn at(&self, x: u32, y: u32, slice: u32) -> u128 {
        let [across, down, through] = self.steps;
        self.origin + u128::from(x) * across + u128::from(y) * down + u128::from(slice) * through
    }

    /// A cell of this axis, wrapped.
    #[inline]
    pub fn wrap(&self, cell: u32) -> u32 {
        cell.checked_rem(self.period).unwrap_or(cell)
    }
}

//! Lattice coordinates in fixed point.
//!
//! An f32 coordinate has no fraction left at 2^24 cells. Here a coordinate is an integer with 32 bits of
//! cell and 96 of fraction, so both are exact at any offset, and a texel's position cannot depend on where
//! its tile began.

use crate::recipe::pixels::Fit;

const FRACTION_BITS: u32 = 96;

/// One coordinate as a linear function of the texel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Axis {
    /// At the texture's first texel.
    pub origin: u128,
    /// From one column, row and slice to the next.
    pub steps: [u128; 3],
    /// Cells after which the coordinate wraps, or 0 if it only overflows at 2^32.
    pub period: u32,
    /// Texels after which it wraps, if it does.
    period_in_texels: u32,
    /// If it wraps: the recipe's texels in one step, less whole periods, and the distance of one of them.
    stride: u32,
    texel_step: u128,
}

/// A coordinate's cell, and the top 32 bits of its fraction.
#[inline(always)]
pub fn split(position: u128) -> (u32, u32) {
    ((position >> FRACTION_BITS) as u32, (position >> (FRACTION_BITS - 32)) as u32)
}

/// A product as two numbers whose sum is exact.
#[inline(always)]
pub fn exact_product(a: f64, b: f64) -> [f64; 2] {
    [a * b, a.mul_add(b, -(a * b))]
}

/// `value`, modulo 2^32 cells.
#[inline]
fn fixed(value: f64) -> u128 {
    const MANTISSA_BITS: u32 = 52;
    const EXPONENT_BIAS: i32 = 1023;
    let bits = value.abs().to_bits();
    let mantissa = u128::from(bits & ((1 << MANTISSA_BITS) - 1) | 1 << MANTISSA_BITS);
    let left = (bits >> MANTISSA_BITS) as i32 - EXPONENT_BIAS - MANTISSA_BITS as i32 + FRACTION_BITS as i32;
    let magnitude =
        if left < 0 { mantissa.unbounded_shr(-left as u32) } else { mantissa.unbounded_shl(left as u32) };
    if value < 0.0 { magnitude.wrapping_neg() } else { magnitude }
}

/// The sum of `terms`, modulo 2^32 cells. In f64 it would have only four decimals left a trillion cells out.
#[inline]
pub fn fixed_sum(terms: impl IntoIterator<Item = f64>) -> u128 {
    terms.into_iter().map(fixed).fold(0, u128::wrapping_add)
}

impl Axis {
    pub fn unwrapped(origin: u128, steps: [u128; 3]) -> Self {
        Self { origin, steps, ..Self::default() }
    }

    /// An axis that runs through `period` cells in so many `texels`, which lie `along` x, y or z.
    pub fn wrapped(origin: impl IntoIterator<Item = f64>, along: usize, period: u32, texels: u32) -> Self {
        let mut axis = Self { period, period_in_texels: texels, stride: 1, ..Self::default() };
        axis.origin = axis.moved(origin);
        // Rounded up, so that a texel that is exactly on a lattice point does not fall just short of it.
        axis.texel_step = (u128::from(period) << FRACTION_BITS).div_ceil(texels.into());
        axis.steps[along] = axis.texel_step;
        axis
    }

    /// The same with steps of `2^lod` texels.
    pub fn coarsened(self, lod: u32) -> Self {
        if self.period == 0 || lod == 0 {
            return Self { steps: self.steps.map(|step| step << lod), ..self };
        }
        let stride = (1 << lod) % self.period_in_texels;
        Self { stride, steps: self.steps.map(|step| step * u128::from(stride)), ..self }
    }

    /// The origin plus the sum of `terms`, wrapped.
    #[inline(always)]
    pub fn moved(&self, terms: impl IntoIterator<Item = f64>) -> u128 {
        if self.period == 0 {
            return self.origin.wrapping_add(fixed_sum(terms));
        }
        // Each term is less than a period from 0, so adding a period first keeps the sum positive.
        let (period, whole) = (f64::from(self.period), u128::from(self.period) << FRACTION_BITS);
        terms
            .into_iter()
            .fold(self.origin, |sum, term| self.wrap((sum + whole).wrapping_add(fixed(term % period))))
    }

    /// What `count` steps `along` x, y or z add to the coordinate: at most a period, if it has one.
    #[inline]
    pub fn distance(&self, along: usize, count: i64) -> u128 {
        let texels = i64::from(self.period_in_texels);
        if texels == 0 || (self.stride == 1 && (0..texels).contains(&count)) {
            return (count as u128).wrapping_mul(self.steps[along]);
        }
        let in_period = count.rem_euclid(texels) * i64::from(self.stride) % texels;
        if self.steps[along] == 0 { 0 } else { in_period as u128 * self.texel_step }
    }

    /// The coordinate at a column, row and slice.
    #[inline]
    pub fn at(&self, texel: [i64; 3]) -> u128 {
        let distances = (0..3).map(|along| self.distance(along, texel[along]));
        self.wrap(distances.fold(self.origin, u128::wrapping_add))
    }

    /// The same at the first column and row.
    #[inline]
    pub fn in_slice(&self, slice: i64) -> u128 {
        self.wrap(self.origin.wrapping_add(self.distance(2, slice)))
    }

    #[inline]
    pub fn wrap(&self, position: u128) -> u128 {
        let (cell, _) = split(position);
        if cell < self.period || self.period == 0 {
            return position;
        }
        position - (u128::from(cell - cell % self.period) << FRACTION_BITS)
    }

    /// Whether a cell is wider than so many `texels`, `along` x, y or z.
    #[inline]
    pub fn is_wider_than(&self, texels: u32, along: usize) -> bool {
        self.steps[along] < (1 << FRACTION_BITS) / u128::from(texels)
    }
}

/// An angle in turns that grows evenly across the texture: a stripe's phase, or the way round a torus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phase {
    /// Only the fraction matters.
    pub axis: Axis,
    /// Along x and y.
    pub turns_per_cell: [f64; 2],
    /// The one axis that it changes along, whatever the recipe's numbers are, if there is only one.
    pub only_along: Option<usize>,
}

impl Phase {
    /// `start` is the first texel's position, in cells.
    pub fn new(turns_per_cell: [f64; 2], start: [f64; 3], cells_per_texel: [f64; 3]) -> Self {
        let origin = fixed_sum([0, 1].into_iter().flat_map(|i| exact_product(turns_per_cell[i], start[i])));
        let [across, down] = [0, 1].map(|i| fixed(turns_per_cell[i] * cells_per_texel[i]));
        Self { axis: Axis::unwrapped(origin, [across, down, 0]), turns_per_cell, only_along: None }
    }

    /// One turn for each pixel of an image, with `start` more. A texel is `cells_per_texel` long.
    pub fn of_pixels(along: usize, fit: Fit, cells_per_texel: f64, start: f64) -> Self {
        // A quotient of integers, so that a texel which is exactly on a pixel does not fall just short of it.
        let (mut steps, mut turns_per_cell) = ([0; 3], [0.0; 2]);
        steps[along] = (u128::from(fit.pixels) << FRACTION_BITS).div_ceil(fit.texels.into());
        turns_per_cell[along] = fit.pixels_per_texel() / cells_per_texel;
        // Kernels round a step down to 32 bits. This is more than they lose by that, and less than a fraction's last bit, so
        // the last texel lands on the last pixel.
        const NUDGE: f64 = 1.0 / (1 << 25) as f64;
        let (first, half_texel) =
            if fit.has_shared_border { (NUDGE, 0) } else { (-0.5, steps[along].div_ceil(2)) };
        let origin =
            fixed_sum([start, first].into_iter().filter(|&term| term != 0.0)).wrapping_add(half_texel);
        Self { axis: Axis::unwrapped(origin, steps), turns_per_cell, only_along: Some(along) }
    }

    /// At a point, in cells from the first texel.
    pub fn at_point(&self, point: [f64; 3]) -> u128 {
        self.axis.moved([0, 1].into_iter().flat_map(|i| exact_product(self.turns_per_cell[i], point[i])))
    }
}

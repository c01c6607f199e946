//! What the lanes of a bundle stand for.

use crate::cpu::simd::lanes::*;

/// Rows that the grid kernel sums at once.
pub const ROW_GROUP: usize = 4;

/// A rectangle of texels in one slice, at most [`SIDE`] each way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tile {
    /// The column, row and slice of its first texel.
    pub first: [i64; 3],
    pub columns: usize,
    pub rows: usize,
}

impl Tile {
    /// Lanes from one row of a bundle to the next. Those past the last column are computed and dropped.
    #[cfg_attr(optimized, inline(always))]
    pub fn pitch(&self) -> usize {
        self.columns.next_multiple_of(WIDEST).min(SIDE)
    }

    /// Its bundles, from the top.
    #[cfg_attr(optimized, inline(always))]
    pub fn bundles(&self) -> impl Iterator<Item = Lanes<'static>> + use<> {
        let (pitch, tile_rows) = (self.pitch(), self.rows);
        let rows = BUNDLE / pitch / ROW_GROUP * ROW_GROUP;
        let bundle = move |first_row: usize| Lanes {
            pitch,
            first_row,
            rows: rows.min(tile_rows - first_row),
            points: None,
        };
        (0..tile_rows).step_by(rows).map(bundle)
    }
}

/// Infinite if one of them is not a number.
#[cfg_attr(optimized, inline(always))]
pub fn largest_magnitude(values: &[f64]) -> f64 {
    // The bits of magnitudes are in the same order as they are, and the compiler can vectorise their maximum.
    let mut bits = 0;
    for value in values {
        bits = value.abs().to_bits().max(bits);
    }
    f64::from_bits(bits.min(f64::INFINITY.to_bits()))
}

/// Points in cells from the first texel.
#[derive(Clone, Default)]
pub struct Points {
    /// x, y and z.
    pub axes: [Row<f64>; 3],
    /// No coordinate is farther from 0.
    pub reach: f64,
}

impl Points {
    /// Takes up to [`SIDE`] points, and fills their last vector up with zeros.
    #[cfg_attr(optimized, inline(always))]
    pub fn load<T: Copy + Into<f64>>(&mut self, points: &[[T; 3]]) {
        let ([xs, ys, zs], points) = (&mut self.axes, &points[..points.len().min(SIDE)]);
        for (lane, &[x, y, z]) in points.iter().enumerate() {
            (xs[lane], ys[lane], zs[lane]) = (x.into(), y.into(), z.into());
        }
        self.reach = 0.0;
        for coordinates in &mut self.axes {
            self.reach = self.reach.max(largest_magnitude(&coordinates[..points.len()]));
            coordinates[points.len()..][..WIDEST].fill(0.0);
        }
    }

    /// Takes the first `count` of `others`, moved in x and y.
    pub fn load_moved(&mut self, others: &Self, by: [f64; 2], count: usize) {
        for ((coordinates, others), by) in self.axes.iter_mut().zip(&others.axes).zip(by) {
            coordinates[..count].iter_mut().zip(&**others).for_each(|(moved, other)| *moved = other + by);
        }
        self.reach = others.reach + by[0].abs() + by[1].abs();
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(&self, lane: usize) -> [f64; 3] {
        [self.axes[0][lane], self.axes[1][lane], self.axes[2][lane]]
    }
}

/// Some rows of a tile, or one row of points.
#[derive(Clone, Copy)]
pub struct Lanes<'a> {
    pub pitch: usize,
    /// In the tile.
    pub first_row: usize,
    pub rows: usize,
    pub points: Option<&'a Points>,
}

impl Lanes<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn count(&self) -> usize {
        self.pitch * self.rows
    }
}

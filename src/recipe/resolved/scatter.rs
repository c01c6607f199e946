//! The lattice that a scatter's points lie on, one to a cell.
//!
//! A [table](crate::recipe::jitter) takes each point off the lattice. That table repeats, so a smooth sway, made of a hash, then moves
//! all the points, and no copy is like another. The table keeps its points farther apart than the spacing, by as much as the sway can
//! squeeze them.

use super::Resolved;
use crate::recipe::{Noise, Scatter};

/// Room for the rounding of a far point's position.
const MARGIN: f64 = 1.001;
/// A cell's side at the most, in spacings.
const WIDEST_CELL: f64 = 1.38;
/// The table's least distance, in cells. Any nearer to 1, and its points could not leave the lattice.
const LEAST_DISTANCE: f64 = 0.85;
const LONGEST_TABLE: u32 = 64;

/// Each array is for x and y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    /// In the recipe's cells, as all distances here are.
    pub cell_size: [f64; 2],
    /// Cells after which the recipe tiles, or 0.
    pub period: [u32; 2],
    /// Cells after which the table repeats.
    pub table_side: [u32; 2],
    /// Cells from one knot of the sway to the next. It is linear between them.
    pub knot_spacing: [u32; 2],
    /// The table's least distance.
    pub distance: f64,
    /// The sway changes a distance by at most this share.
    pub strain: f64,
    /// The farthest that it moves a point along an axis.
    pub sway: f64,
    pub salt: u32,
}

impl Scatter {
    /// The narrowest tile that has room for a point.
    pub(crate) fn least_tile(&self) -> f64 {
        MARGIN * self.spacing
    }

    /// From a point to the farthest corner of its stamp.
    pub(crate) fn reach(&self) -> f64 {
        self.radii().greatest() * (1.0 + (self.stretch.least() * self.stretch.least()).recip()).sqrt()
    }

    /// No place is within the reach of more points.
    pub(crate) fn most_within_reach(&self) -> u32 {
        (2.0 * self.reach() / self.spacing + 1.0).powi(2).ceil() as u32
    }
}

impl Resolved<'_> {
    pub fn lattice(&self, name: &str, scatter: &Scatter) -> Lattice {
        let spacing = scatter.least_tile();
        let (mut cell_size, mut period) = ([WIDEST_CELL * spacing; 2], [0; 2]);
        let (mut table_side, mut knot_spacing) = ([LONGEST_TABLE; 2], [2 * LONGEST_TABLE; 2]);
        for axis in (0..2).filter(|&axis| self.tiles[axis]) {
            let width = self.cells[axis];
            let wanted = (width / cell_size[axis]).ceil().min((width / spacing).floor()).max(1.0) as u32;
            let copies_per_knot = if wanted > 4 * LONGEST_TABLE { 2 } else { 1 };
            let copies = wanted.div_ceil(LONGEST_TABLE).next_multiple_of(copies_per_knot);
            table_side[axis] = wanted.div_ceil(copies);
            (period[axis], knot_spacing[axis]) =
                (copies * table_side[axis], copies_per_knot * table_side[axis]);
            cell_size[axis] = width / f64::from(period[axis]);
        }
        let distance = spacing.max(LEAST_DISTANCE * cell_size[0].min(cell_size[1]));
        let repeating = (0..2).filter(|&axis| period[axis] != table_side[axis]);
        let between_knots =
            repeating.map(|axis| f64::from(knot_spacing[axis]) * cell_size[axis]).reduce(f64::min);
        let strain = between_knots.map_or(0.0, |_| 1.0 - spacing / distance);
        Lattice {
            cell_size,
            period,
            table_side,
            knot_spacing,
            distance,
            strain,
            // Two knots differ by up to twice this, in each of two parts and along each of two axes.
            sway: strain * between_knots.unwrap_or(0.0) / 4.0,
            salt: self.salt(&Noise::default().seed(scatter.own_seed(name))),
        }
    }
}

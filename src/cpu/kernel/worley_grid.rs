//! Flat Worley noise for texels on a grid.
//!
//! It goes down columns of texels. There the nine points around, and the distances to them in x, change only with
//! the row of cells.

use crate::cpu::{
    hash::table::{mix, signed},
    place::{
        coordinate::{Coordinate, Period},
        places::Sampling,
    },
    simd::lanes::*,
};
use crate::{
    program::{Kind, Shift},
    recipe::{Generator, Metric, Worley},
};

pub fn fits(kind: Kind) -> bool {
    let is_straight = kind.metric == Metric::Euclidean && kind.worley != Worley::Border;
    kind.generator == Generator::Worley2 && kind.shift == Shift::None && !kind.is_rotated && is_straight
}

#[derive(Clone, Copy)]
struct Site<S: Simd> {
    hash: U<S>,
    squared_gap_in_x: F<S>,
    y: F<S>,
}

/// The points of the cells around `x`, in the row of cells at `y` and those on each side.
#[cfg_attr(optimized, inline(always))]
fn scatter<S: Simd>(sampling: &Sampling, x: Coordinate<S>, y: Coordinate<S>) -> [Site<S>; 9] {
    let (jitter, columns) = (sampling.sum.jitter, [x.corner(-1), x.cell, x.corner(1)]);
    let (slab, lowest) = (mix::<S>(splat_bits(x.cell.token(), sampling.sum.salt)), -0.5 - jitter / 2.0);
    let mut sites = [Site { hash: slab, squared_gap_in_x: x.fraction, y: x.fraction }; 9];
    for (j, line) in sites.chunks_exact_mut(3).enumerate() {
        let hash = mix::<S>(slab + y.corner(j as i32 - 1));
        for (i, site) in line.iter_mut().enumerate() {
            // Ten bits for each axis, converted where they lie.
            let hash = mix::<S>(hash + columns[i]);
            let gap = float::<S>(hash & 1023).mul_add(jitter / 1023.0, lowest + i as f32) - x.fraction;
            let y = float::<S>(hash & (1023 << 10)).mul_add(jitter / 1023.0 / 1024.0, lowest + j as f32);
            *site = Site { hash, squared_gap_in_x: gap * gap, y };
        }
    }
    sites
}

#[cfg_attr(optimized, inline(always))]
fn noise<S: Simd>(measure: Worley, sites: &[Site<S>; 9], y: F<S>, scale: f32) -> F<S> {
    let far = splat(y.token(), 100.0);
    let (mut nearest, mut second, mut owner) = (far, far, sites[0].hash);
    for site in sites {
        let gap = site.y - y;
        let squared = gap.mul_add(gap, site.squared_gap_in_x);
        owner = squared.simd_lt(nearest).select(site.hash, owner);
        second = second.min(nearest.max(squared));
        nearest = nearest.min(squared);
    }
    let (nearest, second) =
        (nearest.sqrt().mul_add(scale, -1.0).min(1.0), second.sqrt().mul_add(scale, -1.0).min(1.0));
    match measure {
        Worley::Nearest => nearest,
        Worley::Second => second,
        Worley::Difference | Worley::Border => second - nearest - 1.0,
        Worley::Cell => signed::<S>(mix::<S>(owner)),
    }
}

#[cfg_attr(optimized, inline(always))]
fn add_measure<S: Simd>(simd: S, measure: Worley, sampling: &Sampling, weight: f32, out: &mut Block) {
    let &Sampling { sum, octave, lanes, walks, .. } = sampling;
    let (columns, rows, scale) = (&walks[0].columns, &walks[1].rows, 2.0 / sum.reach);
    let (cells, fractions) =
        (&rows.cells[lanes.first_row..][..lanes.rows], &rows.fractions[lanes.first_row..][..lanes.rows]);
    let [x_period, y_period] =
        [Period::new(simd, octave.axes[0].period), Period::new(simd, octave.axes[1].period)];
    let mut first = 0;
    for run in cells.chunk_by(|a, b| a == b) {
        let y = Coordinate { cell: splat_bits(simd, run[0]), period: y_period, ..Coordinate::zero(simd) };
        for column in row_vectors::<S>(lanes.pitch) {
            let (cell, fraction) =
                (load_bits(simd, &columns.cells, column), load(simd, &columns.fractions, column));
            let sites = scatter(sampling, Coordinate { cell, fraction, period: x_period }, y);
            for (row, &y) in (first..).zip(&fractions[first..][..run.len()]) {
                let at = in_block(row * lanes.pitch + column);
                store(
                    noise(measure, &sites, splat(simd, y), scale).mul_add(weight, load(simd, out, at)),
                    out,
                    at,
                );
            }
        }
        first += run.len();
    }
}

/// Adds `weight` times the noise of a block of texels to `out`.
pub fn add_to<S: Simd>(simd: S, sampling: &Sampling, weight: f32, out: &mut Block) {
    // A function of its own for each measure, which computes only what that needs.
    macro_rules! run {
        ($measure:expr) => {
            simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || add_measure(simd, $measure, sampling, weight, out),
            )
        };
    }
    match sampling.sum.kind.worley {
        Worley::Nearest => run!(Worley::Nearest),
        Worley::Second => run!(Worley::Second),
        Worley::Difference | Worley::Border => run!(Worley::Difference),
        Worley::Cell => run!(Worley::Cell),
    }
}

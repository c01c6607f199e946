//! Flat Worley noise for texels on a grid.
//!
//! It goes down columns of texels. There the nine sites around, and the distances to them in x, change only with
//! the row of cells.

use crate::cpu::{
    basis::worley::{Distance, Search, Sites},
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
    let is_straight =
        kind.metric == Metric::Euclidean && !matches!(kind.worley, Worley::Border | Worley::Dx | Worley::Dy);
    kind.generator == Generator::Worley2 && kind.shift == Shift::None && !kind.is_rotated && is_straight
}

#[cfg_attr(optimized, inline(always))]
fn add_measure<S: Simd>(simd: S, measure: Worley, sampling: &Sampling, weight: f32, out: &mut Bundle) {
    let &Sampling { sum, octave, lanes, walks, .. } = sampling;
    let kind = Kind { generator: Generator::Worley2, metric: Metric::Euclidean, worley: measure, ..sum.kind };
    let (columns, rows, zero) = (&walks[0].columns, &walks[1].rows, Coordinate::zero(simd));
    let (cells, fractions) =
        (&rows.cells[lanes.first_row..][..lanes.rows], &rows.fractions[lanes.first_row..][..lanes.rows]);
    let [x_period, y_period] =
        [Period::new(simd, octave.axes[0].period), Period::new(simd, octave.axes[1].period)];
    let (mut first, mut sites) = (0, Sites::new(simd));
    for run in cells.chunk_by(|a, b| a == b) {
        let y = Coordinate { cell: splat_bits(simd, run[0]), period: y_period, ..zero };
        for column in row_vectors::<S>(lanes.pitch) {
            let (cell, fraction) =
                (load_bits(simd, &columns.cells, column), load(simd, &columns.fractions, column));
            sites.scatter(kind, sum, [Coordinate { cell, fraction, period: x_period }, y, zero]);
            for site in &mut sites.all[..9] {
                site.squared_gap = (site.position[0] - fraction) * (site.position[0] - fraction);
            }
            for (row, &y) in (first..).zip(&fractions[first..][..run.len()]) {
                let (at, mut search) = (in_bundle(row * lanes.pitch + column), Search::new(sites.all[0]));
                for site in &sites.all[..9] {
                    let gap = site.position[1] - y;
                    search.consider(site, Distance { value: gap.mul_add(gap, site.squared_gap), rate: gap });
                }
                let (noise, _) = search.noise(kind, sum.reach);
                store(noise.mul_add(weight, load(simd, out, at)), out, at);
            }
        }
        first += run.len();
    }
}

/// Adds `weight` times the noise of a bundle of texels to `out`.
pub fn add_to<S: Simd>(simd: S, sampling: &Sampling, weight: f32, out: &mut Bundle) {
    // A function of its own for each measure, which computes only what that needs.
    macro_rules! run {
        ($measure:expr) => {
            vectorized!(simd, || add_measure(simd, $measure, sampling, weight, out))
        };
    }
    match sampling.sum.kind.worley {
        Worley::Nearest => run!(Worley::Nearest),
        Worley::Second => run!(Worley::Second),
        Worley::Difference | Worley::Border | Worley::Dx | Worley::Dy => run!(Worley::Difference),
        Worley::Cell => run!(Worley::Cell),
    }
}

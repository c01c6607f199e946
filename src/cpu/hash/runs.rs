//! Hashes the cells of a bundle.
//!
//! Texels in a row, warped or not, and the vertices of a mesh, mostly lie in the cell of the one before. So only the first
//! of each run is looked up. That works at any period, and changes no arithmetic.

use super::table::{Table, takes_codes};
use crate::{
    cpu::{place::places::Places, simd::lanes::*},
    program::{Kind, Shift},
    recipe::Generator,
};

/// Lanes whose runs are found at once: a bit of a `u64` each.
const GROUP: usize = 64;
/// A run's hashes are stored for the next [`WIDEST`] lanes, whatever its length. So a new one starts at least that often.
const FORCED_STARTS: u64 = 0x0001_0001_0001_0001;
/// With more runs in a group, it is faster to look up every lane.
const MOST_RUNS: u32 = 44;

/// Fills `out` with the [hashes](super::table::Hashes) of the first `count` places.
pub fn hash_cells<S: Simd>(
    simd: S,
    kind: Kind,
    table: Table,
    places: &Places,
    count: usize,
    out: &mut [Bundle<u32>; 4],
) {
    // Codes are the same for every basis in 3D, and for every one in 2D. Each case gets a copy without the others' tests.
    macro_rules! run {
        ($($choice:ident: $value:expr),*) => {
            vectorized!(simd, || hash(simd, Kind { $($choice: $value,)* ..kind }, table, places, count, out))
        };
    }
    match (takes_codes(kind), kind.generator.is_2d(), kind.wraps) {
        (true, true, false) => run!(generator: Generator::Simplex2, shift: Shift::None, wraps: false),
        (true, false, false) => run!(generator: Generator::Simplex, shift: Shift::None, wraps: false),
        (true, false, true) => run!(generator: Generator::Simplex, shift: Shift::None, wraps: true),
        _ => run!(),
    }
}

#[cfg_attr(optimized, inline(always))]
fn hash<S: Simd>(
    simd: S,
    kind: Kind,
    table: Table,
    places: &Places,
    count: usize,
    out: &mut [Bundle<u32>; 4],
) {
    if let Some(bytes) = table.in_registers(simd).filter(|_| takes_codes(kind)) {
        for at in vectors::<S>(count) {
            let [mut x, mut y, mut z, _] = places.point(simd, at);
            if !kind.wraps {
                (x.period, y.period, z.period) = (None, None, None);
            }
            store(bytes.codes(x, y, if kind.generator.is_2d() { None } else { Some(z) }), &mut out[0], at);
        }
        return;
    }
    let [x_period, y_period, z_period, _] = places.periods;
    let periods = if kind.wraps { [x_period, y_period, z_period] } else { [0; 3] };
    let out = &mut out[..if takes_codes(kind) { 1 } else { 4 }];
    if let Some(codes) = table.codes(kind, count) {
        if kind.generator.is_2d() && !kind.wraps {
            return codes.of_flat_cells(simd, places, count, &mut out[0]);
        }
        let is_at_seam = |[x, y, z]: [u32; 3]| {
            (x.wrapping_add(1) == x_period)
                | (y.wrapping_add(1) == y_period)
                | (z.wrapping_add(1) == z_period)
        };
        return fill_runs(
            simd,
            places,
            count,
            out,
            #[cfg_attr(optimized, inline(always))]
            |cell| match kind.wraps && is_at_seam(cell) {
                true => table.of_cell(kind, cell, periods),
                false => [codes.of_cell(kind, cell); 4],
            },
        );
    }
    fill_runs(
        simd,
        places,
        count,
        out,
        #[cfg_attr(optimized, inline(always))]
        |cell| table.of_cell(kind, cell, periods),
    );
}

/// Fills as many bundles as `out` has with the hashes that `of_cell` gives.
#[cfg_attr(optimized, inline(always))]
fn fill_runs<S: Simd>(
    simd: S,
    places: &Places,
    count: usize,
    out: &mut [Bundle<u32>],
    of_cell: impl Fn([u32; 3]) -> [u32; 4],
) {
    let [xs, ys, zs, _] = &places.cells;
    macro_rules! fill {
        ($lane:expr, $length:expr) => {{
            let lane = $lane;
            let hashes = of_cell([xs[lane], ys[lane], zs[lane & places.depth_mask]]);
            for (bundle, hash) in out.iter_mut().zip(hashes) {
                bundle[lane..lane + $length].fill(hash);
            }
        }};
    }
    for first in (0..count.min(BUNDLE).div_ceil(GROUP)).map(|group| group * GROUP) {
        let mut starts = run_starts(simd, places, first);
        if starts == 0 {
            fill!(first, GROUP);
        } else if starts.count_ones() > MOST_RUNS {
            for lane in first..first + GROUP {
                fill!(lane, 1);
            }
        } else {
            starts |= FORCED_STARTS;
            while starts != 0 {
                fill!(in_bundle(first + starts.trailing_zeros() as usize), WIDEST);
                starts &= starts - 1;
            }
        }
    }
}

/// A bit for each lane of the group from `first` that is in another cell than the one before.
#[cfg_attr(optimized, inline(always))]
fn run_starts<S: Simd>(simd: S, places: &Places, first: usize) -> u64 {
    let [xs, ys, zs, _] = &places.cells;
    let stays = match places.is_level() {
        true => stays(simd, [&xs[first..][..=GROUP], &ys[first..][..=GROUP]]),
        false => stays(simd, [&xs[first..][..=GROUP], &ys[first..][..=GROUP], &zs[first..][..=GROUP]]),
    };
    !stays << 1
}

/// A bit for each lane that equals the next along all the `axes`.
#[cfg_attr(optimized, inline(always))]
fn stays<S: Simd, const N: usize>(simd: S, axes: [&[u32]; N]) -> u64 {
    let mut bits = 0;
    for at in vectors::<S>(GROUP) {
        let mut changes = splat_bits(simd, 0);
        for cells in axes {
            changes |= load_bits(simd, cells, at) ^ load_bits(simd, cells, at + 1);
        }
        bits |= changes.simd_eq(0).to_bitmask() << at;
    }
    bits
}

//! Looks an image up, a vector of places at a time.
//!
//! The four pixels of a row mostly lie side by side. So each lane blends its four rows as vectors of four, and only then do
//! the lanes come together to blend across. Where no warp has parted the lanes, they share their rows, and blend them once.
//! Both ways do the same arithmetic in the same order, so they give the same bits.

use fearless_simd::f32x4;

use super::function::cubic;
use crate::{
    cpu::simd::{lanes::*, operand::Operand, shuffle::pick},
    program::{Edge, Lookup},
    recipe::pixels::Codes,
};

/// The four columns or rows around each lane's place. Rows beyond a globe's pole go on counting, up to twice the height.
struct Taps<S: Simd> {
    pixels: [[u32; WIDEST]; 4],
    weights: [F<S>; 4],
}

#[cfg_attr(optimized, inline(always))]
fn weights<S: Simd>(lookup: &Lookup, axis: usize, fraction: F<S>) -> [F<S>; 4] {
    let [a, b, c, d] = lookup.weights[axis];
    [cubic::<S>(a, fraction), cubic::<S>(b, fraction), cubic::<S>(c, fraction), cubic::<S>(d, fraction)]
}

/// Where a slope goes on past an end, the taps keep hold of the two last pixels. What lies beyond moves weight from the
/// inner one to the outer.
#[cfg_attr(optimized, inline(always))]
fn taps<S: Simd>(lookup: &Lookup, axis: usize, pixel: F<S>, fraction: F<S>) -> Taps<S> {
    let (period, reach, zero) = (lookup.period(axis), lookup.reach(axis), splat(pixel.token(), 0.0));
    let (last, inner) = (period.max(lookup.pixels.size[axis] as f32) - 1.0, reach.min(1.0));
    let mut taps = Taps { pixels: [[0; WIDEST]; 4], weights: weights::<S>(lookup, axis, fraction) };
    let (mut before, mut after) = (zero, zero);
    for tap in 0..4 {
        let mut wanted = pixel + (tap as f32 - 1.0);
        if period != 0.0 {
            wanted = ((wanted + 0.5) * period.recip()).floor().mul_add(-period, wanted);
        }
        let index =
            wanted.max(if tap == 3 { inner } else { 0.0 }).min(if tap == 0 { last - inner } else { last });
        // The last bound is for a point that is not a number.
        store(whole::<S>(index).min(last as u32), &mut taps.pixels[tap], 0);
        if reach != 0.0 {
            let beyond = wanted.max(-reach).min(last + reach) - index;
            before = beyond.min(0.0).mul_add(taps.weights[tap], before);
            after = beyond.max(0.0).mul_add(taps.weights[tap], after);
        }
    }
    if reach != 0.0 {
        let (is_before_first, is_at_last) = (pixel.simd_lt(0.0), pixel.simd_ge(last));
        taps.weights[0] -= before + is_at_last.select(after, zero);
        taps.weights[1] -= is_at_last.select(zero, after);
        taps.weights[2] += is_before_first.select(zero, before);
        taps.weights[3] += after + is_before_first.select(before, zero);
    }
    taps
}

/// Each lane's four columns, blended down.
#[cfg_attr(optimized, inline(always))]
fn columns_by_lane<S: Simd, T: Copy + Into<f32>>(
    lookup: &Lookup,
    codes: &[T],
    columns: &Taps<S>,
    rows: &Taps<S>,
) -> [F<S>; 4] {
    let (simd, lanes, [width, height]) = (rows.weights[0].token(), F::<S>::LEN, lookup.pixels.size);
    let (mut row_weights, mut blended) = ([[0.0; WIDEST]; 4], [0.0; 4 * WIDEST]);
    for (stored, weights) in row_weights.iter_mut().zip(rows.weights) {
        store(weights, stored, 0);
    }
    for lane in 0..lanes {
        let [first, second, third, fourth] = &columns.pixels;
        let (first, mut sum) = (first[lane], f32x4::splat(simd, 0.0));
        let is_side_by_side = (second[lane], third[lane], fourth[lane]) == (first + 1, first + 2, first + 3);
        for (rows, weights) in rows.pixels.iter().zip(&row_weights) {
            let start = rows[lane] as usize * width as usize + first as usize;
            let [a, b, c, d] = match codes.get(start..start + 4) {
                Some(&[a, b, c, d]) if is_side_by_side => [a, b, c, d],
                _ => apart(
                    codes,
                    [width, height],
                    columns.pixels.each_ref().map(|columns| columns[lane]),
                    rows[lane],
                ),
            };
            sum = f32x4::from_slice(simd, &[a.into(), b.into(), c.into(), d.into()])
                .mul_add(weights[lane], sum);
        }
        store(sum, &mut blended, 4 * lane);
    }
    let (even, odd) = load(simd, &blended, 0).deinterleave(load(simd, &blended, lanes));
    let (more_even, more_odd) = load(simd, &blended, 2 * lanes).deinterleave(load(simd, &blended, 3 * lanes));
    let ((first, third), (second, fourth)) = (even.deinterleave(more_even), odd.deinterleave(more_odd));
    [first, second, third, fourth]
}

/// The same, if the lanes have one row and lie within a vector's width of the first, away from the image's edges.
#[cfg_attr(optimized, inline(always))]
fn columns_together<S: Simd, T: Copy + Into<f32>>(
    lookup: &Lookup,
    codes: &[T],
    [column, row, y]: [F<S>; 3],
) -> Option<[F<S>; 4]> {
    let (simd, lanes, [width, height]) = (y.token(), F::<S>::LEN, lookup.pixels.size);
    let (left, top, further) = (column[0] - 1.0, row[0] - 1.0, column - column[0]);
    // Where a shared border wraps, the first pixels stand in for the last.
    let end = |axis: usize| match lookup.edges[axis] {
        Edge::Repeat { period } => period as f32,
        Edge::Level { .. } | Edge::Slope { .. } | Edge::Pole => [width, height][axis] as f32,
    };
    let is_inside = left >= 0.0 && top >= 0.0 && left + (lanes + 3) as f32 <= end(0) && top + 4.0 <= end(1);
    let is_near =
        row.simd_eq(row[0]) & y.simd_eq(y[0]) & further.simd_ge(0.0) & further.simd_lt(lanes as f32);
    if !(is_inside && is_near.all_true()) {
        return None;
    }
    let mut sums = [splat(simd, 0.0); 4];
    for (down, terms) in lookup.weights[1].into_iter().enumerate() {
        let start = (top as u32 as usize + down) * width as usize + left as u32 as usize;
        let (pixels, weight) = (&codes[start..start + lanes + 3], cubic::<S>(terms, y));
        for (across, sum) in sums.iter_mut().enumerate() {
            let mut floats = [0.0; WIDEST];
            for lane in 0..lanes {
                floats[lane] = pixels[across + lane].into();
            }
            *sum = load(simd, &floats, 0).mul_add(weight, *sum);
        }
    }
    for sum in &mut sums {
        *sum = pick::<S>(*sum, whole::<S>(further));
    }
    Some(sums)
}

#[cfg_attr(optimized, inline(always))]
fn blend<S: Simd, T: Copy + Into<f32>>(lookup: &Lookup, codes: &[T], [column, row, x, y]: [F<S>; 4]) -> F<S> {
    let (columns, weights) = match columns_together::<S, T>(lookup, codes, [column, row, y]) {
        Some(columns) => (columns, weights::<S>(lookup, 0, x)),
        None => {
            let across = taps::<S>(lookup, 0, column, x);
            (columns_by_lane::<S, T>(lookup, codes, &across, &taps::<S>(lookup, 1, row, y)), across.weights)
        }
    };
    let mut sum = splat(x.token(), 0.0);
    for (column, weight) in columns.into_iter().zip(weights) {
        sum = column.mul_add(weight, sum);
    }
    (sum - lookup.zero()) / lookup.pixels.unit
}

/// At an edge, a seam or a pole.
#[cold]
fn apart<T: Copy>(codes: &[T], [width, height]: [u32; 2], columns: [u32; 4], row: u32) -> [T; 4] {
    let (row, turn) = if row < height { (row, 0) } else { (2 * height - 1 - row, width / 2) };
    columns.map(|column| codes[(row * width + (column + turn) % width) as usize])
}

/// Fills `out` from the column, the row and their fractions.
pub fn look_up<S: Simd>(simd: S, lookup: &Lookup, [a, b, c, d]: [Operand; 4], count: usize, out: &mut [f32]) {
    macro_rules! run {
        ($codes:expr) => {
            vectorized!(simd, || for at in vectors::<S>(count) {
                let place = [a.load(simd, at), b.load(simd, at), c.load(simd, at), d.load(simd, at)];
                store(blend::<S, _>(lookup, $codes, place), out, at);
            })
        };
    }
    match &lookup.pixels.codes {
        Codes::U8(codes) => run!(codes),
        Codes::U16(codes) => run!(codes),
        Codes::F32(codes) => run!(codes),
    }
}

/// The same for one vector.
pub fn look_up_vector<S: Simd>(simd: S, lookup: &Lookup, place: [F<S>; 4]) -> F<S> {
    vectorized!(simd, || match &lookup.pixels.codes {
        Codes::U8(codes) => blend::<S, _>(lookup, codes, place),
        Codes::U16(codes) => blend::<S, _>(lookup, codes, place),
        Codes::F32(codes) => blend::<S, _>(lookup, codes, place),
    })
}

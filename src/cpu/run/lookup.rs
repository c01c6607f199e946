//! Looks an image up, a vector of places at a time.
//!
//! The four pixels of a row mostly lie side by side. So each lane blends its four rows as vectors of four, and only then do
//! the lanes come together to blend across. Where no warp has parted the lanes, they share their rows, and blend them once.
//! Both ways do the same arithmetic in the same order, so they give the same bits.

use fearless_simd::f32x4;

use super::function::cubic;
use crate::{
    cpu::simd::{lanes::*, operand::Operand, shuffle::pick},
    program::Lookup,
    recipe::pixels::Codes,
};

/// For each lane, the four columns or rows around `pixel`, each times `stride`.
#[cfg_attr(optimized, inline(always))]
fn taps<S: Simd>(lookup: &Lookup, axis: usize, pixel: F<S>, stride: u32) -> [[u32; WIDEST]; 4] {
    let (count, period, mut taps) = (lookup.pixels.size[axis], lookup.period(axis), [[0; WIDEST]; 4]);
    for (tap, ahead) in taps.iter_mut().zip([-1.0, 0.0, 1.0, 2.0]) {
        let mut index = pixel + ahead;
        if period != 0.0 {
            index = ((index + 0.5) * period.recip()).floor().mul_add(-period, index);
        }
        // The last bound is for a point that is not a number.
        store(whole::<S>(index.max(0.0).min((count - 1) as f32)).min(count - 1) * stride, tap, 0);
    }
    taps
}

/// Each lane's four columns, blended down.
#[cfg_attr(optimized, inline(always))]
fn columns_by_lane<S: Simd, T: Copy + Into<f32>>(
    lookup: &Lookup,
    codes: &[T],
    [column, row, y]: [F<S>; 3],
) -> [F<S>; 4] {
    let (simd, lanes) = (y.token(), F::<S>::LEN);
    let (columns, rows) = (taps::<S>(lookup, 0, column, 1), taps::<S>(lookup, 1, row, lookup.pixels.size[0]));
    let (mut row_weights, mut blended) = ([[0.0; WIDEST]; 4], [0.0; 4 * WIDEST]);
    for (weights, terms) in row_weights.iter_mut().zip(lookup.weights[1]) {
        store(cubic::<S>(terms, y), weights, 0);
    }
    for lane in 0..lanes {
        let (first, mut sum) = (columns[0][lane] as usize, f32x4::splat(simd, 0.0));
        let is_side_by_side = columns[3][lane] as usize == first + 3;
        for (starts, weights) in rows.iter().zip(&row_weights) {
            let start = starts[lane] as usize;
            let [a, b, c, d] = match codes.get(start + first..start + first + 4) {
                Some(&[a, b, c, d]) if is_side_by_side => [a, b, c, d],
                _ => apart(&codes[start..], &columns, lane),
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
    let is_inside =
        left >= 0.0 && top >= 0.0 && left + (lanes + 3) as f32 <= width as f32 && top + 4.0 <= height as f32;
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
    let columns = match columns_together::<S, T>(lookup, codes, [column, row, y]) {
        Some(columns) => columns,
        None => columns_by_lane::<S, T>(lookup, codes, [column, row, y]),
    };
    let mut sum = splat(x.token(), 0.0);
    for (column, terms) in columns.into_iter().zip(lookup.weights[0]) {
        sum = column.mul_add(cubic::<S>(terms, x), sum);
    }
    (sum - lookup.zero()) / lookup.pixels.unit
}

/// At an edge or a seam.
#[cold]
fn apart<T: Copy>(row: &[T], columns: &[[u32; WIDEST]; 4], lane: usize) -> [T; 4] {
    columns.each_ref().map(|columns| row[columns[lane] as usize])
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

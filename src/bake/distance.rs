//! `distance`: how far each sample is from where the field crosses a level.
//!
//! The field crosses between two samples of a row, or of a column, at a place that a straight line gives. The distance to the
//! nearest such place is exact, by the method of Felzenszwalb and Huttenlocher (2012).

use rayon::prelude::*;

use super::grid::{Grid, transposed};

/// In cells, and negative unless the sample is above `level`. If the field never crosses that, it is the picture's diagonal.
pub fn distance(grid: &Grid, samples: &[f32], level: f32) -> Vec<f32> {
    let turned = grid.transposed();
    let to_rows = transposed(&to_crossings_in_rows(grid, samples, level), grid.height);
    let to_columns = to_crossings_in_rows(&turned, &transposed(samples, grid.width), level);
    let [across, down] = [0, 1].map(|axis| grid.side(axis) as f64 * grid.spacing[axis]);
    let diagonal = libm::hypot(across, down) as f32;
    grid.map(|column, row| {
        let index = row * grid.width + column;
        let distance = to_rows[index].min(to_columns[index]).min(diagonal);
        if samples[index] > level { distance } else { -distance }
    })
}

/// The distance to the nearest crossing in any row. The result is transposed.
fn to_crossings_in_rows(grid: &Grid, samples: &[f32], level: f32) -> Vec<f32> {
    let mut within_rows = vec![0.0; samples.len()];
    let rows = within_rows.par_chunks_mut(grid.width).zip(samples.par_chunks(grid.width));
    rows.for_each(|(distances, row)| within_row(grid, row, level, distances));
    let mut columns = transposed(&within_rows, grid.width);
    columns.par_chunks_mut(grid.height).for_each(|column| across_rows(grid, column));
    columns
}

fn within_row(grid: &Grid, row: &[f32], level: f32, distances: &mut [f32]) {
    let crossing = |column: usize| {
        let (here, next) = (row[column], row[grid.along(0, column, 1)]);
        let share = || (f64::from(level) - f64::from(here)) / (f64::from(next) - f64::from(here));
        ((here > level) != (next > level)).then(|| column as f64 + share())
    };
    let mut crossings: Vec<_> = (0..grid.width).filter_map(crossing).collect();
    let (before, after) = match (crossings.first(), crossings.last()) {
        (Some(first), Some(last)) if grid.wraps[0] => (last - grid.width as f64, first + grid.width as f64),
        _ => (f64::NEG_INFINITY, f64::INFINITY),
    };
    crossings.push(after);
    let (mut left, mut right) = (before, 0);
    for (column, distance) in distances.iter_mut().enumerate() {
        while crossings[right] < column as f64 {
            (left, right) = (crossings[right], right + 1);
        }
        *distance = ((column as f64 - left).min(crossings[right] - column as f64) * grid.spacing[0]) as f32;
    }
}

/// The squared distance to one row's nearest crossing, as a function of the place down a column.
#[derive(Clone, Copy)]
struct Parabola {
    place: f64,
    least: f64,
    /// From where on it is the lowest so far.
    start: f64,
}

/// Replaces each row's own distance by the least over all rows.
fn across_rows(grid: &Grid, column: &mut [f32]) {
    let (count, spacing) = (grid.height as isize, grid.spacing[1]);
    let beyond = if grid.wraps[1] { count / 2 } else { 0 };
    let mut lowest = Vec::<Parabola>::new();
    for row in -beyond..count + beyond {
        let (place, own) = (row as f64 * spacing, f64::from(column[grid.along(1, 0, row)]));
        if own.is_infinite() {
            continue;
        }
        let mut new = Parabola { place, least: own * own, start: f64::NEG_INFINITY };
        while let Some(last) = lowest.last() {
            let start = ((new.least - last.least) / (place - last.place) + place + last.place) / 2.0;
            if start > last.start {
                new.start = start;
                break;
            }
            lowest.pop();
        }
        lowest.push(new);
    }
    let mut parabolas = &lowest[..];
    for (row, distance) in column.iter_mut().enumerate() {
        let here = row as f64 * spacing;
        while parabolas.get(1).is_some_and(|next| next.start < here) {
            parabolas = &parabolas[1..];
        }
        if let Some(Parabola { place, least, .. }) = parabolas.first() {
            *distance = (least + (here - place) * (here - place)).sqrt() as f32;
        }
    }
}

//! What `blur` means: every sample weighed by the bell curve, along one axis and then the other.

use std::ops::Range;

use super::resolved::Resolved;

/// The weight of each sample along an axis in the blur of one of them. The picture wraps, or else is mirrored.
fn weights(recipe: &Resolved, axis: usize, sigma: f64) -> impl Fn(usize) -> Vec<(usize, f64)> {
    let count = recipe.texels[axis] as i64;
    let period = if recipe.tiles[axis] { count } else { 2 * count };
    // Wider than a period it is flat.
    let sigma = (sigma / recipe.steps[axis]).clamp(1e-9, 2.0 * period as f64);
    let (reach, mut bell) = ((7.0 * sigma) as i64, vec![0.0; period as usize]);
    (-reach..=reach).for_each(|away| {
        bell[away.rem_euclid(period) as usize] += (-0.5 * (away as f64 / sigma).powi(2)).exp()
    });
    let sum: f64 = bell.iter().sum();
    let bell: Vec<_> = (0..).zip(bell).filter(|&(_, weight)| weight > 0.0).collect();
    move |sample| {
        let index = |away: i64| match (sample as i64 + away) % period {
            place if place < count => place,
            mirrored => period - 1 - mirrored,
        };
        bell.iter().map(|&(away, weight)| (index(away) as usize, weight / sum)).collect()
    }
}

/// Some `rows` of the recipe's `samples`, blurred by `sigma` cells.
pub fn blurred(recipe: &Resolved, samples: &[f32], sigma: f64, rows: Range<usize>) -> Vec<f64> {
    let (width, [across, down]) =
        (recipe.size.width as usize, [0, 1].map(|axis| weights(recipe, axis, sigma)));
    let mut blurred_down = vec![0.0; rows.len() * width];
    for (row, sums) in rows.zip(blurred_down.chunks_mut(width)) {
        for (other, weight) in down(row) {
            sums.iter_mut()
                .zip(&samples[other * width..])
                .for_each(|(sum, &sample)| *sum += weight * f64::from(sample));
        }
    }
    let mut result = vec![0.0; blurred_down.len()];
    for (column, weights) in (0..width).map(|column| (column, across(column))) {
        for (row, out) in blurred_down.chunks(width).zip(result.chunks_mut(width)) {
            out[column] = weights.iter().map(|&(other, weight)| weight * row[other]).sum();
        }
    }
    result
}

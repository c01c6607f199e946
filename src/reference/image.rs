//! An image as a field.

use super::{globe, sample_point::SamplePoint};
use crate::recipe::{Filter, Recipe, image::LEAN, pixels::Pixels};

/// The weight of a pixel that lies `behind` the place, in pixels.
fn weight(filter: Filter, behind: f64) -> f64 {
    match (filter, behind.abs()) {
        (Filter::Nearest, _) => f64::from((-0.5..0.5).contains(&(behind + LEAN))),
        (Filter::Linear, distance) => (1.0 - distance).max(0.0),
        // Keys's kernel, with a = −1/2.
        (Filter::Cubic, distance @ ..1.0) => (1.5 * distance - 2.5) * distance * distance + 1.0,
        (Filter::Cubic, distance) => ((-0.5 * distance + 2.5) * distance - 4.0) * distance + 2.0,
    }
}

/// Along one axis, as a whole pixel and a further distance; and the size of the number that an f32 rounds on the way.
fn coordinate(recipe: &Recipe, at: SamplePoint, axis: usize, count: u32) -> (i128, f64, f64) {
    let pixels = f64::from(count);
    if recipe.is_globe() {
        let share = [globe::longitude(recipe, at) / 360.0, -globe::latitude(recipe, at) / 180.0][axis];
        return (0, (share + 0.5) * pixels - 0.5, pixels / 4.0);
    }
    // The texel's middle, less half a pixel, in integers.
    let texels = recipe.texels()[axis] as i128;
    let (top, bottom) = ((2 * i128::from(at.texel[axis]) + 1) * i128::from(count) - texels, 2 * texels);
    let [point, shift] = [at.point[axis], at.shift[axis]].map(|cells| cells * pixels / recipe.cells()[axis]);
    (
        top.div_euclid(bottom),
        top.rem_euclid(bottom) as f64 / bottom as f64 + point + shift,
        0.25 + point.abs() + shift.abs(),
    )
}

/// `identity` tells this image's simulated errors from those of others.
pub fn image(recipe: &Recipe, pixels: &Pixels, filter: Filter, at: SamplePoint, identity: usize) -> f64 {
    let [columns, rows] = [0, 1].map(|axis| {
        let (whole, further, size) = coordinate(recipe, at, axis, pixels.size[axis]);
        let (further, count) = (further + at.error(identity + axis, size), i128::from(pixels.size[axis]));
        [-1, 0, 1, 2].map(|ahead: i32| {
            let index = (whole + i128::from(ahead)).saturating_add(further.floor() as i128);
            let index =
                if recipe.image_wraps()[axis] { index.rem_euclid(count) } else { index.clamp(0, count - 1) };
            (index as usize, weight(filter, further - further.floor() - f64::from(ahead)))
        })
    });
    let along = |row: usize| {
        columns.iter().map(|&(column, weight)| weight * pixels.value([column, row])).sum::<f64>()
    };
    let value: f64 = rows.iter().map(|&(row, weight)| weight * along(row)).sum();
    value + at.error(identity + 2, value.abs() + f64::from(pixels.zero / pixels.unit))
}

//! Fills the holes in an image with a smooth surface that meets their rims.
//!
//! A recipe stores the checksum of the result, so this arithmetic and its order may not change.

use super::fault::{Fault, zeros};

/// How often each hole's pixel is moved to the mean of its four neighbours, at each size.
const SWEEPS: usize = 24;

/// Replaces each NaN. The holes of a copy at half the size are filled first, and give these their start.
pub fn fill(values: &mut [f32], [width, height]: [usize; 2]) -> Result<(), Fault> {
    let holes: Vec<_> = (0..values.len() as u32).filter(|&index| values[index as usize].is_nan()).collect();
    if holes.is_empty() {
        return Ok(());
    }
    if holes.len() == values.len() {
        return Err("it holds no data at all; choose another file".into());
    }
    let half_size @ [half_width, half_height] = [width, height].map(|side| side.div_ceil(2));
    let mut halved = zeros::<f32>((half_width * half_height) as u64)?;
    for (index, mean) in halved.iter_mut().enumerate() {
        let (left, top) = (2 * (index % half_width), 2 * (index / half_width));
        let covered =
            (top..height.min(top + 2)).flat_map(|row| &values[row * width..][left..width.min(left + 2)]);
        let known = covered.filter(|value| !value.is_nan());
        *mean = known.clone().sum::<f32>() / known.count() as f32;
    }
    fill(&mut halved, half_size)?;

    let places = holes.iter().map(|&index| (index as usize % width, index as usize / width));
    places.clone().for_each(|(x, y)| values[y * width + x] = halved[y / 2 * half_width + x / 2]);
    for _ in 0..SWEEPS {
        for (x, y) in places.clone() {
            let at = |x: usize, y: usize| values[y.min(height - 1) * width + x.min(width - 1)];
            values[y * width + x] = ((at(x.saturating_sub(1), y) + at(x + 1, y))
                + (at(x, y.saturating_sub(1)) + at(x, y + 1)))
                / 4.0;
        }
    }
    Ok(())
}

//! A scatter's points, drawn over a picture.

use wgpu_perlin::Sampler;

use crate::{Result, preview::Preview};

const FILL: [u8; 4] = [255, 40, 120, 255];
const OUTLINE: [u8; 4] = [20, 0, 10, 255];
/// Texels across the picture for each of a dot's radius.
const WIDTH_PER_RADIUS: u32 = 256;

pub fn mark(Preview { recipe, chunk }: &Preview, scatter: &str, rgba: &mut [u8]) -> Result<()> {
    let (world, mut points) = (Sampler::new(recipe)?, Vec::new());
    world.fill_scatter(scatter, *chunk, &mut points)?;
    let ([width, height], radius) = (
        [chunk.size.width, chunk.size.height].map(i64::from),
        i64::from(chunk.size.width / WIDTH_PER_RADIUS),
    );
    for point in points {
        let [x, y] = [0, 1].map(|axis| (point.position[axis] / world.cells_per_texel()[axis]).round() as i64);
        for row in (y - radius).max(0)..(y + radius + 1).min(height) {
            for column in (x - radius).max(0)..(x + radius + 1).min(width) {
                let square = (column - x).pow(2) + (row - y).pow(2);
                if square <= radius * (radius + 1) {
                    let color = if square <= radius * (radius - 1) { FILL } else { OUTLINE };
                    rgba[4 * (row * width + column) as usize..][..4].copy_from_slice(&color);
                }
            }
        }
    }
    Ok(())
}

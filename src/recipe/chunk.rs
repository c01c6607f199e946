//! Pieces of an endless world.

use super::{Projection, Recipe, Region, Resolved, Size, limits, words::setters};
use crate::error::SampleError;

/// A square or box of a recipe's endless world, for a [`Sampler`](crate::Sampler) or a
/// [`Renderer`](crate::Renderer).
///
/// The world is the recipe's texture, carried on in every direction: texel 0 is its first, and its `size` and
/// `scale` only say how many cells there are to a texel. Sample `i` of a chunk is texel
/// `(position * size + i) * 2^lod`.
///
/// ```
/// use wgpu_perlin::Chunk;
///
/// let far_hills = Chunk::flat([-3, 1_000_000_000], 64).lod(2).shared_border(true);
/// assert_eq!(far_hills.sample_count(), 65 * 65);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Chunk {
    /// Its place along x, y and z, counted in chunks of this size and level of detail.
    pub position: [i64; 3],
    /// Samples along each side, without the border.
    pub size: Size,
    /// The level of detail, up to 30. Each one doubles the distance between samples. Default 0.
    pub lod: u32,
    /// Adds the first column and row of the next chunks, and in a volume their first slice, as a mesh needs.
    pub shared_border: bool,
}

/// A box of texels, which at a level of detail above 0 are that level's samples.
#[derive(Clone, Copy, Debug)]
pub struct TexelBox {
    /// The column, row and slice of its first texel.
    pub first: [i64; 3],
    pub size: [usize; 3],
}

impl TexelBox {
    /// `region` in so many slices from `first_slice`.
    pub fn new(region: Region, first_slice: u32, slices: u32) -> Self {
        let size = [region.width, region.height, slices].map(|side| side as usize);
        Self { first: [region.x, region.y, first_slice].map(i64::from), size }
    }

    /// A surface takes each slice for ground of its own, whose normals point up. Those of a volume's caves do not.
    pub fn check_surface(self, recipe: &Recipe) -> Result<(), SampleError> {
        if recipe.size.depth > 1 && self.size[2] > 1 { Err(SampleError::SurfaceOfVolume) } else { Ok(()) }
    }
}

impl Chunk {
    /// A square of `side` samples, in the recipe's first slice.
    pub fn flat([x, y]: [i64; 2], side: u32) -> Self {
        Self { position: [x, y, 0], size: side.into(), lod: 0, shared_border: false }
    }

    /// A cube of `side` samples.
    pub fn volume(position: [i64; 3], side: u32) -> Self {
        Self { position, size: [side; 3].into(), lod: 0, shared_border: false }
    }

    setters! { size: impl Into<Size>, lod: u32, shared_border: bool }

    /// Samples along each side, with the border.
    pub fn samples(self) -> Size {
        let (Size { width, height, depth }, border) = (self.size, u32::from(self.shared_border));
        let depth = if depth > 1 { depth.saturating_add(border) } else { depth };
        Size { width: width.saturating_add(border), height: height.saturating_add(border), depth }
    }

    /// Samples in all, with the border.
    pub fn sample_count(self) -> usize {
        let Size { width, height, depth } = self.samples();
        (width as usize).saturating_mul(height as usize).saturating_mul(depth as usize)
    }

    /// Its samples, if it is within the limits of the recipe's world.
    pub(crate) fn checked(self, recipe: &Recipe) -> Result<TexelBox, SampleError> {
        let cells_per_texel = Resolved::new(recipe).steps;
        let (Size { width, height, depth }, samples) = (self.size, self.samples());
        let sides = [width, height, depth];
        if sides.contains(&0) || width.max(height) > limits::SIDE || depth > limits::SLICES {
            return Err(SampleError::ChunkSize(sides));
        }
        if self.lod > limits::LOD {
            return Err(SampleError::Lod(self.lod));
        }
        for axis in 0..3 {
            let farthest = (self.position[axis] as f64).abs().max((self.position[axis] as f64 + 1.0).abs());
            let texels = farthest * f64::from(sides[axis]) * f64::from(1u32 << self.lod);
            let is_first_slice = axis == 2 && (self.position[axis], depth) == (0, 1);
            if !is_first_slice
                && (texels > limits::WORLD_TEXELS || texels * cells_per_texel[axis] > limits::WORLD_CELLS)
            {
                return Err(SampleError::ChunkPosition(self.position));
            }
        }
        let is_off_face = |axis: usize| {
            let faces = f64::from(sides[axis]) * f64::from(1u32 << self.lod) / f64::from(recipe.size.width);
            let start = self.position[axis] as f64 * faces;
            start < -limits::FACES_AROUND || start + faces > 1.0 + limits::FACES_AROUND
        };
        if recipe.projection == Projection::Cube && (0..2).any(is_off_face) {
            return Err(SampleError::OffFace(self.position));
        }
        let first: [i64; 3] = std::array::from_fn(|axis| self.position[axis] * i64::from(sides[axis]));
        let size = [samples.width, samples.height, samples.depth].map(|side| side as usize);
        let point = |texel: [i64; 3]| {
            [0, 1, 2].map(|axis| texel[axis] as f64 * f64::from(1u32 << self.lod) * cells_per_texel[axis])
        };
        let last = [0, 1, 2].map(|axis| first[axis] + size[axis] as i64 - 1);
        check_within_bakes(recipe, [first, last].map(point))?;
        Ok(TexelBox { first, size })
    }
}

/// The `points` are in cells from the first texel. A bake that does not wrap reaches to the texels that would follow the last.
pub fn check_within_bakes(
    recipe: &Recipe,
    points: impl IntoIterator<Item = [f64; 3]>,
) -> Result<(), SampleError> {
    if !recipe.may_have_stages() {
        return Ok(());
    }
    let Resolved { cells, tiles, .. } = Resolved::new(recipe);
    let is_inside = |point: [f64; 3]| {
        // An f32 may round a point on the far edge up.
        let is_within =
            |axis: usize| tiles[axis] || (0.0..=cells[axis] * (1.0 + 1e-7)).contains(&point[axis]);
        is_within(0) && is_within(1) && point[2] == 0.0
    };
    if points.into_iter().all(is_inside) || !recipe.has_bakes() {
        Ok(())
    } else {
        Err(SampleError::OutsideBake)
    }
}

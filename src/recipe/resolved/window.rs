//! Where a recipe's texels lie.

use std::{array::from_fn, f64::consts::TAU, ops::Deref};

use crate::recipe::{Field, Projection, Recipe, Seamless, Size};

/// A recipe, with what follows from it along x, y and z.
pub struct Resolved<'a> {
    recipe: &'a Recipe,
    /// Across the texture, and through all its slices or frames. A cube's z counts its faces.
    pub cells: [f64; 3],
    pub texels: [f64; 3],
    /// Cells from one texel to the next.
    pub steps: [f64; 3],
    /// Whether the picture repeats.
    pub tiles: [bool; 3],
    /// Whether the lattice wraps. A torus tiles without.
    pub wraps: [bool; 3],
    /// The position of the first texel. Along an axis that tiles, whole tiles are taken off, exactly.
    pub pan: [f64; 3],
}

impl Deref for Resolved<'_> {
    type Target = Recipe;

    fn deref(&self) -> &Recipe {
        self.recipe
    }
}

impl<'a> Resolved<'a> {
    pub fn new(recipe: &'a Recipe) -> Self {
        let Recipe { size, scale, seamless, .. } = *recipe;
        let like_x = |texels: u32| scale.x * f64::from(texels) / f64::from(size.width);
        let through = match recipe.frames_in_z() {
            0 | 1 => scale.z.unwrap_or(like_x(size.depth)),
            frames => f64::from(frames) * recipe.speed / recipe.fps,
        };
        let cells = match recipe.projection {
            Projection::Flat => [scale.x, scale.y.unwrap_or(like_x(size.height)), through],
            Projection::Sphere => [scale.x, scale.x / 2.0, through],
            Projection::Cube => [scale.x / 4.0, scale.x / 4.0, 6.0],
        };
        let tiles = [
            !matches!(seamless, Seamless::None | Seamless::Y),
            !matches!(seamless, Seamless::None | Seamless::X),
            recipe.loops() || (seamless == Seamless::All && size.depth > 1),
        ];
        let texels = [size.width, size.height, recipe.slices()].map(f64::from);
        let start = [recipe.offset[0], recipe.offset[1], recipe.z];
        Self {
            recipe,
            cells,
            texels,
            steps: from_fn(|axis| cells[axis] / texels[axis]),
            tiles,
            wraps: from_fn(|axis| tiles[axis] && (axis == 2 || !seamless.is_torus())),
            pan: from_fn(|axis| if tiles[axis] { start[axis] % cells[axis] } else { start[axis] }),
        }
    }

    /// In cells.
    pub fn globe_radius(&self) -> f64 {
        self.scale.x / TAU
    }

    /// The units of a mesh in one cell.
    pub fn mesh_units(&self) -> f64 {
        let width = match self.is_globe() {
            true => 2.0 * self.globe_radius(),
            false => (self.texels[0] - 1.0).max(1.0) * self.steps[0],
        };
        self.extent.map_or(1.0, |[wanted, _]| wanted / width)
    }

    /// How tall a height of 1 stands in a mesh, in its units.
    pub fn mesh_tallness(&self) -> f64 {
        self.extent.map_or(self.strength, |[_, tallness]| tallness)
    }

    /// The same recipe with the relief that its mesh has, and its heights from 0 to 1.
    pub fn for_mesh(&self) -> Recipe {
        Recipe {
            strength: self.mesh_tallness() / self.mesh_units(),
            range: None,
            dither: false,
            channels: None,
            ..self.recipe.clone()
        }
    }

    /// The axes that `slope()` and `band_limit` look along. Time is none of them.
    pub fn slope_axes(&self) -> usize {
        if self.size.depth > 1 { 3 } else { 2 }
    }

    /// The axes that a warp moves along.
    pub fn warp_axes(&self) -> usize {
        if self.is_globe() { 3 } else { 2 }
    }

    /// The top left texel's place relative to the middle of `field`'s rings.
    pub fn off_center(&self, field: &Field) -> [f64; 2] {
        let [x, y] = field.center.unwrap_or([self.cells[0] / 2.0, self.cells[1] / 2.0]);
        [self.pan[0] - x, self.pan[1] - y]
    }

    /// The texels that an image lies across and down. On a cube those are four faces around, and two from pole to pole.
    pub fn image_texels(&self) -> [u32; 2] {
        let Size { width, height, .. } = self.size;
        if self.projection == Projection::Cube { [4 * width, 2 * width] } else { [width, height] }
    }

    /// Whether an image wraps along x and along y.
    pub fn image_wraps(&self) -> [bool; 2] {
        [self.tiles[0] || self.is_globe(), self.tiles[1]]
    }
}

//! The numbers that follow from a recipe. The lowering derives them in `recipe/resolved/`, and nothing here comes from there.

use std::{
    array::from_fn,
    f64::consts::{SQRT_2, TAU},
    ops::Deref,
};

use crate::recipe::{Basis, Field, Noise, Projection, Recipe, Seamless, limits};

/// A recipe, with what follows from it along x, y and z.
#[derive(Clone, Debug)]
pub struct Resolved {
    /// Boxed, since a reference is moved about on stacks as small as wasm's.
    recipe: Box<Recipe>,
    pub cells: [f64; 3],
    pub texels: [f64; 3],
    /// Cells from one texel to the next.
    pub steps: [f64; 3],
    /// Whether the picture repeats.
    pub tiles: [bool; 3],
    /// The first texel, less whole tiles.
    pub pan: [f64; 3],
}

impl Deref for Resolved {
    type Target = Recipe;

    fn deref(&self) -> &Recipe {
        &self.recipe
    }
}

impl Resolved {
    pub fn new(recipe: &Recipe) -> Self {
        let (size, scale) = (recipe.size, recipe.scale);
        let texels = [size.width, size.height, recipe.slices()].map(f64::from);
        let mut cells = [
            scale.x,
            scale.y.unwrap_or(scale.x * texels[1] / texels[0]),
            scale.z.unwrap_or(scale.x * f64::from(size.depth) / texels[0]),
        ];
        if recipe.frames > 1 && recipe.time.is_none() {
            cells[2] = f64::from(recipe.frames) * recipe.speed / recipe.fps;
        }
        match recipe.projection {
            Projection::Flat => {}
            Projection::Sphere => cells[1] = scale.x / 2.0,
            Projection::Cube => cells = [scale.x / 4.0, scale.x / 4.0, 6.0],
        }
        let [in_x, in_y, in_z] = match recipe.seamless {
            Seamless::None => [false; 3],
            Seamless::X => [true, false, false],
            Seamless::Y => [false, true, false],
            Seamless::Xy | Seamless::Torus | Seamless::Torus4 => [true, true, false],
            Seamless::All => [true, true, size.depth > 1],
        };
        let (tiles, mut pan) =
            ([in_x, in_y, in_z || recipe.loops()], [recipe.offset[0], recipe.offset[1], recipe.z]);
        (0..3).filter(|&axis| tiles[axis]).for_each(|axis| pan[axis] %= cells[axis]);
        Self {
            recipe: Box::new(recipe.clone()),
            cells,
            texels,
            steps: from_fn(|axis| cells[axis] / texels[axis]),
            tiles,
            pan,
        }
    }

    pub fn globe_radius(&self) -> f64 {
        self.scale.x / TAU
    }

    /// A slope has a part along z only in a volume.
    pub fn slope_axes(&self) -> usize {
        2 + usize::from(self.size.depth > 1)
    }

    /// From the middle of a field's rings to the first texel.
    pub fn off_center(&self, field: &Field) -> [f64; 2] {
        from_fn(|axis| self.pan[axis] - field.center.map_or(self.cells[axis] / 2.0, |center| center[axis]))
    }

    /// Whether the lattice wraps with the picture. On a torus it need not.
    pub fn wraps(&self, axis: usize) -> bool {
        self.tiles[axis] && (axis == 2 || !self.seamless.is_torus())
    }

    /// Where a noise is sampled for the first texel. White noise takes a point inside a whole texel.
    pub fn start(&self, noise: &Noise) -> [f64; 3] {
        if noise.basis != Basis::White {
            return self.pan;
        }
        let start = [self.offset[0], self.offset[1], self.z];
        from_fn(|axis| ((start[axis] / self.steps[axis]).round() + (SQRT_2 - 1.0)) * self.steps[axis])
    }

    /// Cells of a noise in one of the recipe's.
    pub fn magnification(&self, noise: &Noise) -> [f64; 3] {
        if noise.basis == Basis::White {
            return self.steps.map(|step| 1.0 / (step * f64::from(noise.block)));
        }
        let mut scales =
            [Some(noise.scale.x), noise.scale.y, noise.scale.z].map(|scale| scale.unwrap_or(noise.scale.x));
        if self.keeps_axes(noise) && noise.rotate.is_some_and(|degrees| degrees.rem_euclid(180.0) == 90.0) {
            scales.swap(0, 1);
        }
        if is_2d(noise) {
            scales[2] = 0.0;
        }
        scales
    }

    /// A noise that must close a tile or a drifting loop is not turned.
    fn keeps_axes(&self, noise: &Noise) -> bool {
        self.tiles[0] || self.tiles[1] || (self.loops() && (self.drift.is_some() || noise.drift.is_some()))
    }

    /// What x, y and z each add to each of a noise's axes. Quarter turns are exact.
    pub fn rotation(&self, noise: &Noise) -> [[f64; 3]; 3] {
        let degrees = noise.rotate.filter(|_| !self.keeps_axes(noise)).unwrap_or(0.0);
        let quarters = (degrees / 90.0).round();
        let (sin, cos) = libm::sincos((degrees - 90.0 * quarters).to_radians());
        let [cos, sin] =
            [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][quarters.rem_euclid(4.0) as usize];
        [[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]]
    }

    /// In cells per second, along x or y.
    pub fn drift_along(&self, noise: &Noise, axis: usize) -> f64 {
        [self.drift, noise.drift].into_iter().flatten().map(|drift| drift[axis]).sum()
    }

    /// Cells that a noise drifts in one loop: whole tiles, or else whole texels, and at least one.
    fn loop_travel(&self, noise: &Noise, axis: usize) -> f64 {
        let asked = self.drift_along(noise, axis) * f64::from(self.frames) / self.fps;
        let unit = if self.tiles[axis] { self.cells[axis] } else { self.steps[axis] };
        let count = (asked / unit).abs().round().clamp(1.0, limits::SIDE.into());
        if asked == 0.0 { 0.0 } else { asked.signum() * count * unit }
    }

    /// Cells that a noise drifts while z grows by one.
    pub fn drift_per_z(&self, noise: &Noise) -> [f64; 2] {
        from_fn(|axis| match self.loops() {
            _ if self.time.is_some() => 0.0,
            true => self.loop_travel(noise, axis) / self.cells[2],
            false => self.drift_along(noise, axis) / self.speed,
        })
    }

    /// The recipe's cells after which a noise's lattice repeats along an axis, if it does.
    pub fn lattice_wrap(&self, noise: &Noise, axis: usize) -> Option<f64> {
        if self.wraps(axis) {
            return (axis < 2 || !is_2d(noise)).then_some(self.cells[axis]);
        }
        let travels = axis < 2 && self.loops() && !self.tiles[axis] && self.drift_along(noise, axis) != 0.0;
        travels.then(|| self.loop_travel(noise, axis).abs())
    }
}

pub fn is_2d(noise: &Noise) -> bool {
    matches!(noise.basis, Basis::Perlin2 | Basis::Simplex2 | Basis::Worley2)
}

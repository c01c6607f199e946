//! The recipe, and what the user has done to it.

use wgpu_perlin::{Map, Projection, Recipe, Seamless, Wave};

#[derive(Clone)]
pub struct Scene {
    pub recipe: Recipe,
    /// In cells.
    pan: [f64; 2],
    zoom: f64,
    /// Seconds of animation.
    pub time: f64,
    pub seed_steps: i64,
    map_steps: usize,
    pub tiled: bool,
}

impl Scene {
    pub fn new(recipe: Recipe) -> Self {
        Self { recipe, pan: [0.0; 2], zoom: 1.0, time: 0.0, seed_steps: 0, map_steps: 0, tiled: false }
    }

    /// Copies of the texture along each side of the picture.
    pub fn repeats(&self) -> u32 {
        if self.tiled { 2 } else { 1 }
    }

    /// A new scale would round a seamless recipe's cells anew and change its picture, so such a
    /// recipe is magnified instead: a part of it is drawn from a larger texture.
    pub fn magnification(&self) -> f64 {
        if self.is_seamless() && !self.tiled { self.zoom } else { 1.0 }
    }

    fn is_seamless(&self) -> bool {
        self.recipe.seamless != Seamless::None
    }

    /// What the recipe's scale is divided by.
    fn rescaling(&self) -> f64 {
        if self.is_seamless() { 1.0 } else { self.zoom }
    }

    /// Moves the view by shares of the picture's width and height.
    pub fn pan(&mut self, by: [f64; 2]) {
        let shown = f64::from(self.repeats()) / self.magnification() / self.rescaling();
        for ((pan, by), cells) in self.pan.iter_mut().zip(by).zip(self.recipe.cells()) {
            *pan += by * shown * cells;
        }
    }

    /// Zooms so that `anchor`, in shares of the picture, stays where it is.
    pub fn zoom(&mut self, factor: f64, anchor: [f64; 2]) {
        self.pan(anchor);
        self.zoom = (self.zoom * factor).clamp(if self.is_seamless() { 1.0 } else { 1e-3 }, 1e3);
        self.pan(anchor.map(|share| -share));
    }

    pub fn next_map(&mut self) {
        self.map_steps += 1;
    }

    /// What the window shows, before any magnification, as a still of the recipe's own size.
    pub fn still(&self) -> Recipe {
        let mut still = self.recipe.clone();
        if still.projection == Projection::Cube {
            (still.projection, still.size.width) = (Projection::Sphere, still.size.width.saturating_mul(2));
        }
        let [across, down, _] = still.cells();
        if self.rescaling() != 1.0 {
            still.scale = [across / self.zoom, down / self.zoom].into();
            // Rings would otherwise move to the middle of every new view.
            let fields = still
                .layers
                .iter_mut()
                .flat_map(|layer| [Some(&mut layer.field), layer.mask.as_mut()])
                .flatten()
                .chain(still.named_fields.values_mut());
            for field in fields.filter(|field| matches!(field.wave, Some(Wave::Rings(_)))) {
                field.center.get_or_insert([across / 2.0, down / 2.0]);
            }
        }
        still.offset = [0, 1].map(|axis| still.offset[axis] + self.pan[axis]);
        *still.time.as_mut().unwrap_or(&mut still.z) += self.time * still.speed;
        // A still with no `time` has none to drift in.
        let drift = still
            .drift
            .filter(|_| still.projection == Projection::Flat && still.time.is_none())
            .unwrap_or_default();
        still.offset = [0, 1].map(|axis| still.offset[axis] - drift[axis] * self.time);
        if self.seed_steps != 0 {
            still.seed = Some(still.seed.unwrap_or(0).wrapping_add_signed(self.seed_steps));
        }
        let first = Map::ALL.iter().position(|&map| map == still.map).unwrap_or(0);
        still.map = Map::ALL[(first + self.map_steps) % Map::ALL.len()];
        (still.frames, still.size.depth, still.range) = (1, 1, None);
        still
    }

    /// The flags that give this view.
    pub fn describe(&self) -> String {
        let still = self.still();
        let ([x, y], [across, down, _]) = (still.offset, still.cells());
        let seed = still.seed.map(|seed| format!(" --seed {seed}")).unwrap_or_default();
        let time = still.time.map(|time| format!(" --time {time:.3}")).unwrap_or_default();
        format!(
            "--scale {across:.3}x{down:.3} --offset {x:.3},{y:.3} --z {:.3} --map {}{seed}{time}",
            still.z, still.map
        )
    }
}

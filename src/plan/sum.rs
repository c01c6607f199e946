//! A noise lowered to flat octaves.

use std::{array::from_fn, f64::consts::TAU};

use super::axis::{Axis, exact_product};
use crate::recipe::{Basis, Fade, Fractal, Gradients, Noise, Recipe, Seamless, Worley, table};

/// What the texture is laid on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Surface {
    Plane,
    Torus,
    Torus4,
}

/// The choices of a sum that select code. Everything else about it is numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind {
    pub basis: Basis,
    pub fade: Fade,
    pub fractal: Fractal,
    pub gradients: Gradients,
    pub worley: Worley,
    pub surface: Surface,
    /// Whether any axis has a period.
    pub wraps: bool,
    pub warped: bool,
}

impl Kind {
    /// Whether texels lie on a grid of square cells, and so can share lookups.
    pub fn is_grid(self) -> bool {
        self.basis.is_lattice() && self.surface == Surface::Plane && !self.warped
    }
}

#[derive(Clone, Debug)]
pub struct Octave {
    /// A texel's place on the lattice, in x, y and z.
    pub axes: [Axis; 3],
    /// Lattice cells in one cell of the recipe: what a push is multiplied by.
    pub frequency: [f32; 3],
    /// What a point of the torus is multiplied by.
    pub spread: f32,
    /// A sum's weights add up to 1.
    pub weight: f32,
}

/// From a texel to its two angles on a torus.
#[derive(Clone, Copy, Debug, Default)]
pub struct Torus {
    /// In turns.
    pub angles: [Axis; 2],
    pub turns_per_cell: [f32; 2],
    pub radii: [f32; 2],
}

/// Two earlier sums that push a later one about.
#[derive(Clone, Copy, Debug)]
pub struct Push {
    /// The index of the sum for x. That for y follows it.
    pub sums: usize,
    pub amount: f32,
}

#[derive(Clone, Debug)]
pub struct Sum {
    pub kind: Kind,
    /// Where its table starts among the entries.
    pub table: usize,
    pub salt: u32,
    pub push: Option<Push>,
    pub torus: Torus,
    pub octaves: Vec<Octave>,
    /// How many octaves, from the first, have cells at least a texel wide and take the shared kernel.
    pub shared: usize,
}

impl Sum {
    pub fn new(recipe: &Recipe, noise: &Noise, table: usize, push: Option<Push>) -> Self {
        let kind = Kind {
            basis: noise.basis,
            fade: noise.fade,
            fractal: noise.fractal,
            gradients: noise.gradients,
            worley: noise.worley,
            surface: match recipe.seamless {
                Seamless::Torus => Surface::Torus,
                Seamless::Torus4 => Surface::Torus4,
                _ => Surface::Plane,
            },
            wraps: recipe.wraps().contains(&true),
            warped: push.is_some(),
        };
        let weights: f64 = noise.series().map(|(_, _, weight)| weight).sum();
        let lower = |(number, spread, weight)| octave(recipe, noise, number, spread, weight / weights);
        let octaves: Vec<_> = noise.series().map(lower).collect();
        let coarse = octaves.iter().take_while(|octave| octave.axes[0].steps[0] < 1 << 64).count();
        let torus = if kind.surface == Surface::Plane { Torus::default() } else { torus(recipe, noise) };
        let shared = if kind.is_grid() { coarse } else { 0 };
        Self { kind, table, salt: table::salt(recipe.seed_of(noise)), push, torus, octaves, shared }
    }
}

fn octave(recipe: &Recipe, noise: &Noise, number: u32, spread: f64, weight: f64) -> Octave {
    let (cells, texels, wraps) = (recipe.cells(), recipe.texels(), recipe.wraps());
    let (start, magnification) = (recipe.start(noise), recipe.magnification(noise));
    let wanted = magnification.map(|magnification| spread * magnification);
    let periods: [u32; 3] =
        from_fn(|i| if wraps[i] { ((wanted[i] * cells[i]).round() as u32).max(1) } else { 0 });
    let frequency: [f64; 3] = from_fn(|i| match periods[i] {
        _ if i < 2 && recipe.seamless.is_torus() => 0.0,
        0 => wanted[i],
        period => f64::from(period) / cells[i],
    });

    let origin: [Vec<f64>; 3] = from_fn(|i| {
        let factors =
            [(frequency[i], start[i]), (spread, noise.offset[i]), (number.into(), noise.octave_shift[i])];
        match noise.basis {
            basis if basis.is_2d() && i == 2 => Vec::new(),
            // White noise jumps, so its pictures depend on this very rounding.
            Basis::White => vec![factors.iter().map(|(a, b)| a * b).sum()],
            _ => factors.iter().flat_map(|&(a, b)| exact_product(a, b)).collect(),
        }
    });
    let steps: [f64; 3] = from_fn(|i| frequency[i] * cells[i] / texels[i]);
    let skew = noise.basis.skew();
    let axis = |i: usize| {
        let steps = from_fn(|along| if along == i { steps[along] } else { 0.0 } + skew * steps[along]);
        let mut terms = origin[i].clone();
        for &term in origin.iter().flatten().filter(|_| skew != 0.0) {
            terms.extend(exact_product(term, skew).into_iter().chain([term * noise.basis.skew_remainder()]));
        }
        Axis::new(&terms, steps, periods[i])
    };
    Octave {
        axes: from_fn(axis),
        frequency: frequency.map(|f| f as f32),
        spread: spread as f32,
        weight: weight as f32,
    }
}

fn torus(recipe: &Recipe, noise: &Noise) -> Torus {
    let (cells, texels, magnification) = (recipe.cells(), recipe.texels(), recipe.magnification(noise));
    let angle = |i: usize| {
        let steps = from_fn(|along| if along == i { 1.0 / texels[i] } else { 0.0 });
        Axis::new(&[recipe.pan()[i] / cells[i]], steps, 0)
    };
    Torus {
        angles: from_fn(angle),
        turns_per_cell: from_fn(|i| cells[i].recip() as f32),
        radii: from_fn(|i| (magnification[i] * cells[i] / TAU) as f32),
    }
}

//! A field: a sum of octaves, warped, waved and shaped.

use std::f64::consts::{PI, TAU};

use super::{shape::shape, site::Site, sum::Sum};
use crate::{
    error::RecipeError,
    recipe::{Field, Recipe, Wave},
};

#[derive(Clone, Debug)]
pub struct Sampler {
    field: Field,
    sum: Sum,
    warp: Option<(f64, [Sum; 2])>,
    identity: usize,
}

impl Sampler {
    /// `number` must differ from field to field.
    pub fn new(recipe: &Recipe, field: &Field, number: usize) -> Result<Self, RecipeError> {
        let sum = |noise, part: usize| Sum::new(recipe, noise, 4 * number + part);
        let warp = match &field.warp {
            Some(warp) => {
                let [x, y] = warp.noises();
                Some((warp.amount, [sum(x, 1)?, sum(y, 2)?]))
            }
            None => None,
        };
        Ok(Self {
            field: field.clone(),
            sum: sum(field.noise.clone(), 0)?,
            warp,
            identity: (4 * number + 3) << 8,
        })
    }

    pub fn at(&self, recipe: &Recipe, mut site: Site) -> f64 {
        if let Some((amount, sums)) = &self.warp {
            let [x, y] = sums.each_ref().map(|sum| amount * sum.at(recipe, site));
            site.push[0] += x;
            site.push[1] += y;
        }
        let mut n = self.sum.at(recipe, site);
        if let Some(wave) = self.field.wave {
            n = (TAU * (self.phase(recipe, wave, site) + self.field.distortion * n)).sin();
        }
        let g = if self.field.abs { n.abs() } else { (1.0 + n) / 2.0 };
        shape(&self.field.shape, g + site.error(self.identity + 1, 0.1))
    }

    /// In wavelengths.
    fn phase(&self, recipe: &Recipe, wave: Wave, site: Site) -> f64 {
        let (cells, steps, tiles) = (recipe.cells(), recipe.steps(), recipe.tiles());
        let local = [0, 1].map(|axis| site.texel[axis] * steps[axis] + site.push[axis]);
        match wave {
            Wave::Stripes(counts) => {
                let along = |axis: usize| {
                    let count = if tiles[axis] {
                        (counts[axis] * cells[axis]).round() / cells[axis]
                    } else {
                        counts[axis]
                    };
                    let pan = recipe.pan()[axis];
                    (count * pan).fract() + count.mul_add(pan, -(count * pan)) + count * local[axis]
                };
                along(0) + along(1) + site.error(self.identity, 1.0)
            }
            Wave::Rings(count) => {
                let off_center = recipe.off_center(&self.field);
                // An axis that tiles is a circle, and the distance along it is the chord.
                let [x, y] = [0, 1].map(|axis| match tiles[axis] {
                    true => {
                        cells[axis] / PI
                            * (PI * (off_center[axis].rem_euclid(cells[axis]) + local[axis]) / cells[axis])
                                .sin()
                    }
                    false => off_center[axis] + local[axis],
                });
                (count * x.hypot(y)).fract() + site.error(self.identity, 1.0 + count * (cells[0] + cells[1]))
            }
        }
    }
}

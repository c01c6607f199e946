//! What each map makes of the colour, the height and the material.

use super::{compose::Reference, field::derivative, globe, lattice::dot, sample_point::SamplePoint};
use crate::recipe::{Map, NormalY};

/// The direction of the light on a shaded map, with y down and z scaled so that flat ground gets 1.
const LIGHT: [f64; 3] = [-0.7, -0.7, 1.0];
/// The light that a slope facing away still gets.
const AMBIENT: f64 = 0.35;

impl Reference {
    /// Cells from one sample to the next.
    fn steps(&self, at: SamplePoint) -> [f64; 3] {
        self.recipe().steps().map(|step| step * f64::from(1u32 << at.lod))
    }

    /// In cells, so many columns and rows away.
    fn elevation(&self, mut at: SamplePoint, [x, y]: [i32; 2]) -> f64 {
        at.texel[0] += i64::from(x) << at.lod;
        at.texel[1] += i64::from(y) << at.lod;
        self.recipe().strength * self.height_at(at)
    }

    /// How fast the surface rises along the row and down the column, from the four texels around.
    fn gradient(&self, at: SamplePoint) -> [f64; 2] {
        let (recipe, at) = (self.recipe(), SamplePoint { has_sloped_edges: true, ..at });
        let rise = |[x, y]: [i32; 2]| self.elevation(at, [x, y]) - self.elevation(at, [-x, -y]);
        let steps @ [across, down, _] = self.steps(at);
        let [east, south] =
            globe::over_surface(recipe, at, [rise([1, 0]) / (2.0 * across), rise([0, 1]) / (2.0 * down)]);
        let Some(step) = recipe.polar_step(steps) else { return [east, south] };
        let [x, _, z] = globe::position(recipe, at);
        if across * x.hypot(z) / recipe.globe_radius() > step {
            return [east, south];
        }
        let beside = |step: f64| {
            self.elevation(at.shifted([z, 0.0, -x].map(|along| along * step / x.hypot(z).max(1e-15))), [0, 0])
        };
        [(beside(step) - beside(-step)) / (2.0 * step), south]
    }

    /// With y down.
    fn normal(&self, at: SamplePoint) -> [f64; 3] {
        let [x, y] = self.gradient(at);
        [-x, -y, 1.0].map(|component| component / (x * x + y * y + 1.0).sqrt())
    }

    /// The normal's x, y and z, and then the height from 0 to 1.
    pub(crate) fn surface(&self, at: SamplePoint) -> [f64; 4] {
        let [x, y, z] = self.normal(at);
        [x, y, z, self.height_at(at)]
    }

    /// Along each line through the texel, the two sides' slopes up from it add up to 0 on any plane, and to
    /// more in a hollow.
    fn occlusion(&self, at: SamplePoint) -> f64 {
        let (steps, here) = (self.steps(at), self.elevation(at, [0, 0]));
        let hollow = |sides: f64, [x, y]: [f64; 2]| ((sides - 2.0 * here) / x.hypot(y)).max(0.0);
        let hollows = match self.recipe().far_occlusion_lines(steps) {
            Some(lines) => lines.map(|[x, y]| {
                hollow(
                    [1.0, -1.0]
                        .map(|way| self.elevation(at.shifted([way * x, way * y, 0.0]), [0, 0]))
                        .iter()
                        .sum(),
                    [x, y],
                )
            }),
            None => self.recipe().occlusion_lines(steps).map(|[x, y]| {
                hollow(
                    self.elevation(at, [x, y]) + self.elevation(at, [-x, -y]),
                    [f64::from(x) * steps[0], f64::from(y) * steps[1]],
                )
            }),
        };
        1.0 / (1.0 + hollows.iter().sum::<f64>() / hollows.len() as f64)
    }

    fn flow(&self, at: SamplePoint) -> [f64; 3] {
        let recipe = self.recipe();
        if recipe.has_relief() {
            let [x, y] = self.gradient(at);
            return [y, -x, 0.0];
        }
        // The first copy is the potential's z, as in a flat map.
        let [z, x, y] = recipe.flow_offsets().map(|[x, y]| at.shifted([x, y, 0.0]));
        let slope = |copy, axis| recipe.strength * derivative(recipe, copy, axis, |at| self.height_at(at));
        [slope(z, 1) - slope(y, 2), slope(x, 2) - slope(z, 0), slope(y, 0) - slope(x, 1)]
    }

    /// Red, green, blue and alpha.
    pub(super) fn map(&self, map: Map, at: SamplePoint) -> [f64; 4] {
        let recipe = self.recipe();
        let gray = |value| [value, value, value, 1.0];
        let signed = |[x, y, z]: [f64; 3]| [x, y, z, 1.0].map(|component| (1.0 + component) / 2.0);
        match map {
            Map::Color => self.color(at),
            Map::Height => {
                let height = self.height_at(at);
                [height, height, height, if recipe.paints_alpha() { self.shaped(at)[3] } else { 1.0 }]
            }
            Map::Normal => {
                let [x, y, z] = self.normal(at);
                signed([x, if recipe.normal_y == NormalY::Up { -y } else { y }, z])
            }
            Map::ObjectNormal => signed(globe::in_object_space(recipe, at, self.normal(at))),
            Map::Shaded => {
                let normal = globe::by_compass(recipe, at, self.normal(at));
                let light = AMBIENT + (1.0 - AMBIENT) * dot(normal, LIGHT).max(0.0);
                let [r, g, b, a] = self.color(SamplePoint { has_sloped_edges: true, ..at });
                [r * light, g * light, b * light, a]
            }
            Map::Roughness => gray(self.roughness(at)),
            Map::Metallic => gray(self.metallic(at)),
            Map::Occlusion => gray(self.occlusion(at)),
            Map::Orm => [self.occlusion(at), self.roughness(at), self.metallic(at), 1.0],
            Map::Emission => {
                let ([r, g, b, _], glow) = (self.color(at), self.emission(at));
                [r * glow, g * glow, b * glow, 1.0]
            }
            Map::Packed => self.packed(at),
            Map::Flow => signed(self.flow(at)),
        }
    }
}

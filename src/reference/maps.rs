//! What each map makes of the colour, the height and the material.

use super::{compose::Reference, field::derivative, globe, lattice::dot, sample_point::SamplePoint};
use crate::recipe::{Formula, Map, NormalY, Projection, formula::Term};

/// The direction of the light on a shaded map, with y down and z scaled so that flat ground gets 1.
const LIGHT: [f64; 3] = [-0.7, -0.7, 1.0];
/// The light that a slope facing away still gets.
const AMBIENT: f64 = 0.35;
/// Occlusion looks both ways along each of these, in shares of its reach.
const OCCLUSION_LINES: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [0.7, 0.7],
    [0.0, 1.0],
    [-0.7, 0.7],
    [0.37, 0.15],
    [0.15, 0.37],
    [-0.15, 0.37],
    [-0.37, 0.15],
];

impl Reference {
    /// How far east and west a slope is measured near a sphere's poles, if its first row is too crowded to give one.
    fn polar_step(&self, [across, down, _]: [f64; 3]) -> Option<f64> {
        let (recipe, strength) = (self.recipe(), self.recipe().strength.abs());
        let is_crowded = across * down / 2.0 / recipe.globe_radius() < 2.2e-5 * strength;
        if recipe.projection != Projection::Sphere || !is_crowded {
            return None;
        }
        let mut terms = recipe.fields().flat_map(|field| &field.formula).flat_map(Formula::expressions);
        terms.all(|it| !matches!(it.term, Term::Share(0))).then_some(across.min(3e-4 * strength))
    }

    /// Cells from one sample to the next.
    fn steps(&self, at: SamplePoint) -> [f64; 3] {
        self.recipe().steps.map(|step| step * f64::from(1u32 << at.lod))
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
        let Some(step) = self.polar_step(steps) else { return [east, south] };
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
        if self.recipe().material.baked_occlusion {
            let depths = self.blurred_heights.iter().zip(0..).map(|((sigma, blurred), index)| {
                let around =
                    self.recipe().strength * blurred.at(self.recipe(), at, usize::MAX - 64 + 4 * index);
                ((around - here) / sigma).max(0.0)
            });
            return 1.0 / (1.0 + depths.sum::<f64>());
        }
        let hollow = |sides: f64, [x, y]: [f64; 2]| ((sides - 2.0 * here) / x.hypot(y)).max(0.0);
        let asked = self.recipe().material.occlusion_reach;
        let reach = asked.unwrap_or(self.recipe().cells[0] / 128.0);
        let hollows = OCCLUSION_LINES.map(|line| {
            if asked.is_some() && reach > 16.5 * steps[0].min(steps[1]) {
                let [x, y] = line.map(|share| share * reach);
                let side = |way: f64| self.elevation(at.shifted([way * x, way * y, 0.0]), [0, 0]);
                return hollow(side(1.0) + side(-1.0), [x, y]);
            }
            let [x, y] =
                [0, 1].map(|axis| (line[axis] * (reach / steps[axis]).clamp(1.4, 16.0)).round() as i32);
            let sides = self.elevation(at, [x, y]) + self.elevation(at, [-x, -y]);
            hollow(sides, [f64::from(x) * steps[0], f64::from(y) * steps[1]])
        });
        1.0 / (1.0 + hollows.iter().sum::<f64>() / hollows.len() as f64)
    }

    fn flow(&self, at: SamplePoint) -> [f64; 3] {
        let recipe = self.recipe();
        if recipe.has_relief() {
            let [x, y] = self.gradient(at);
            return [y, -x, 0.0];
        }
        // The first copy is the potential's z, as in a flat map.
        let [z, x, y] = [[0.0, 0.0], [0.382, 0.271], [-0.309, 0.437]]
            .map(|[x, y]| at.shifted([x * recipe.cells[0], y * recipe.cells[1], 0.0]));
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
                [
                    height,
                    height,
                    height,
                    if recipe.paints_alpha() { at.averaged(recipe, |at| self.shaped(at))[3] } else { 1.0 },
                ]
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

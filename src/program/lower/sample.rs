//! Octave sums, and the shifts that take them to where they are sampled.

use std::f64::consts::TAU;

use super::{
    lowering::Lowering,
    wave::{self, Place},
};
use crate::{
    program::{
        OctaveSum, Op, Phase, Sample, Shift, Value,
        builder::{Node, append},
        sum::SumRequest,
    },
    recipe::{Basis, Fractal, Generator, Noise, Projection, Recipe, Resolved, Seamless},
};

/// How far `dither` moves a value at the most: just short of half an 8-bit code, so that black and white stay.
const DITHER: f64 = 0.499 / 255.0;

fn sum_at(request: SumRequest, place: Place) -> OctaveSum {
    let sum = OctaveSum::new(request);
    if place.is_anchored { sum.anchored() } else { sum }
}

impl<'a> Lowering<'a> {
    /// `name` is for exported shaders.
    pub fn sample(&mut self, noise: &Noise, place: Place, name: &str) -> Node<'a> {
        let (kept, faded_weight) = match self.recipe.changes_with_time(noise) {
            false => self.sum(self.recipe, noise, place, None),
            true if noise.fractal == Fractal::Fbm => self.tracks(self.recipe, noise, place),
            true => self.folded_tracks(noise, place),
        };
        let (kept, faded_mean) = (kept.named(name), faded_weight * self.recipe.mean_term(noise));
        if self.recipe.band_limit { kept + self.builder.number(faded_mean) } else { kept }
    }

    /// With the weight that `band_limit` has taken from it.
    pub fn sum(
        &mut self,
        recipe: &Resolved,
        noise: &Noise,
        place: Place,
        track: Option<u32>,
    ) -> (Node<'a>, f64) {
        let ((axes, shift), cutoff) = (self.shift(noise, place).unzip(), place.cutoff.map(f64::from_bits));
        let sum = sum_at(SumRequest { cutoff, track, ..self.request(recipe, noise, axes) }, place);
        let faded_weight = sum.faded_weight;
        (self.add_sum(sum, shift), faded_weight)
    }

    /// The gullies on ground with this `slope`, on the lattices of `noise`.
    pub fn gullies(&mut self, noise: &Noise, place: Place, slope: [Node<'a>; 2]) -> Node<'a> {
        let [x, y, ..] =
            self.shift(noise, place).map_or([self.builder.constant(0.0).value; 4], |(_, shift)| shift);
        let request =
            SumRequest { generator: Generator::Gullies, ..self.request(self.recipe, noise, Some(Shift::Xy)) };
        let sum = sum_at(request, place);
        self.add_sum(sum, Some([x, y, slope[0].value, slope[1].value]))
    }

    /// White noise on a plain recipe with these texels.
    pub fn dither(&mut self) -> Node<'a> {
        let (recipe, noise) = (self.recipe, Noise::new(Basis::White).offset([4e4, 5e4, 6e4]));
        let plain = Recipe::new([recipe.size.width, recipe.size.height, recipe.slices()]).scale(recipe.cells);
        let plain = Recipe { seed: recipe.seed, period: recipe.period, z: 0.0, ..plain };
        let sum = OctaveSum::new(self.request(&Resolved::new(&plain), &noise, None));
        self.add_sum(sum, None).named("dither") * DITHER
    }

    fn request<'b>(
        &mut self,
        recipe: &'b Resolved<'b>,
        noise: &'b Noise,
        shift: Option<Shift>,
    ) -> SumRequest<'b> {
        let seed = recipe.seed_of(noise);
        let table = self
            .seeds
            .iter()
            .position(|&known| known == seed)
            .unwrap_or_else(|| append(&mut self.seeds, seed));
        SumRequest {
            recipe,
            noise,
            generator: recipe.generator(noise),
            shift: shift.unwrap_or(Shift::None),
            table_start: table * recipe.period as usize,
            lod: self.lod,
            cutoff: None,
            track: None,
            moves_in_z: !recipe.is_globe()
                || (recipe.projection == Projection::Sphere && self.of_direction().is_none()),
        }
    }

    fn add_sum(&self, sum: OctaveSum, shift: Option<[Value; 4]>) -> Node<'a> {
        let sum = append(&mut self.builder.data.borrow_mut().sums, sum);
        self.builder.add(Op::Sample(Sample { sum, shift, derivative: None }))
    }

    fn shift(&self, noise: &Noise, mut place: Place) -> Option<(Shift, [Value; 4])> {
        let (recipe, builder) = (self.recipe, self.builder);
        if let Some(drift) = recipe.drift_per_z(noise).filter(|_| self.of_direction().is_none()) {
            place = place.shifted(&drift.map(|per_z| builder.add(Op::Position(2)) * builder.number(-per_z)));
        }
        let zero = builder.constant(0.0);
        let turned = |[x, y, z]: [Node<'a>; 3]| match recipe.rotation(noise) {
            None => [x, y, z],
            Some(rotation) => {
                let (cos, sin) = (builder.number(rotation.cos), builder.number(rotation.sin));
                [x * cos - y * sin, x * sin + y * cos, z]
            }
        };
        let (axes, shift) = match (self.globe, recipe.seamless) {
            (Some(globe), _) => {
                let (position, magnification) = (turned(globe.at(place)), recipe.magnification(noise));
                let [x, y, z] = [0, 1, 2].map(|axis| position[axis] * builder.number(magnification[axis]));
                (Shift::Xyz, [x, y, z, zero])
            }
            (None, Seamless::Torus) => (Shift::Xyz, self.on_torus(noise, place)),
            (None, Seamless::Torus4) => (Shift::Xyzw, self.on_torus(noise, place)),
            (None, _) => {
                let [x, y, _] = turned(place.shift?.map(|along| builder.node(along)));
                match place.along(builder, 2).filter(|_| !recipe.generator(noise).is_2d()) {
                    Some(z) => (Shift::Xyz, [x, y, z, zero]),
                    None => (Shift::Xy, [x, y, zero, zero]),
                }
            }
        };
        Some((axes, shift.map(|along| along.value)))
    }

    /// The place on the recipe's torus, in the noise's cells.
    fn on_torus(&self, noise: &Noise, place: Place) -> [Node<'a>; 4] {
        let (recipe, builder, cells) = (self.recipe, self.builder, self.recipe.cells);
        let [ring, tube] = [0, 1].map(|axis| {
            let turns_per_cell = [0, 1].map(|i| if i == axis { cells[axis].recip() } else { 0.0 });
            wave::turns(builder, Phase::new(turns_per_cell, recipe.pan, recipe.steps), place)
        });
        let [ring_radius, tube_radius] =
            [0, 1].map(|axis| recipe.magnification(noise)[axis] * cells[axis] / TAU);
        let tube_radius = builder.number(tube_radius);
        let (across, up) = (tube.cos_turns() * tube_radius, tube.sin_turns() * tube_radius);
        let (radius, z, w) = match recipe.seamless {
            Seamless::Torus4 => (builder.number(ring_radius), across, up),
            _ => (across + builder.number(4.0 * ring_radius), up, builder.constant(0.0)),
        };
        [ring.cos_turns() * radius, ring.sin_turns() * radius, z, w]
    }
}

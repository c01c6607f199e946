//! Fields, and the places where they are sampled.

use std::{collections::HashMap, f64::consts::TAU};

use super::{
    formula,
    shape::shape,
    wave::{self, Place},
};
use crate::{
    program::{
        OctaveSum, Op, Phase, Sample, Shift, Value,
        builder::{Builder, Node, append},
        derivative::derivative,
    },
    recipe::{
        Field, Noise, Recipe, Seamless,
        formula::{Expression, Term},
    },
};

pub struct Lowering<'a> {
    pub recipe: &'a Recipe,
    pub builder: &'a Builder,
    lod: u32,
    /// One for each permutation table.
    pub seeds: Vec<Option<u64>>,
    values: HashMap<(&'a str, Place), Node<'a>>,
    slopes: HashMap<(&'a str, Place), Node<'a>>,
}

impl<'a> Lowering<'a> {
    pub fn new(recipe: &'a Recipe, builder: &'a Builder, lod: u32) -> Self {
        Self { recipe, builder, lod, seeds: Vec::new(), values: HashMap::new(), slopes: HashMap::new() }
    }

    /// The field's finished value. `name` is for exported shaders.
    pub fn field(&mut self, field: &'a Field, mut place: Place, name: &str) -> Node<'a> {
        if let Some(warp) = &field.warp {
            let (amount, noises) = (self.builder.number(warp.amount), warp.noises());
            let shift = [(0, "x"), (1, "y")].map(|(axis, letter)| {
                let by = self.sample(&noises[axis], place, &format!("{name}_warp_{letter}")) * amount;
                place.map_or(by, |outer| by + self.builder.node(outer[axis])).value
            });
            place = Some(shift);
        }
        let value = match &field.formula {
            Some(formula) => self.expression(formula.root(), place),
            None => {
                let mut n = self.sample(&field.noise, place, &format!("{name}_noise"));
                if let Some(wave) = field.wave {
                    let phase = wave::phase(self.recipe, self.builder, field, wave, place);
                    n = (n * self.builder.number(field.distortion) + phase).sin_turns();
                }
                if field.abs { n.abs() } else { n * 0.5 + 0.5 }
            }
        };
        shape(&field.shape, value)
    }

    fn sample(&mut self, noise: &Noise, place: Place, name: &str) -> Node<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        let (axes, shift) = match (recipe.seamless, place) {
            (Seamless::Torus, _) => (Shift::Xyz, Some(self.on_torus(noise, place))),
            (Seamless::Torus4, _) => (Shift::Xyzw, Some(self.on_torus(noise, place))),
            (_, Some([x, y])) => {
                (Shift::Xy, Some([x, y, builder.constant(0.0).value, builder.constant(0.0).value]))
            }
            (_, None) => (Shift::None, None),
        };
        let seed = recipe.seed_of(noise);
        let table = self
            .seeds
            .iter()
            .position(|&known| known == seed)
            .unwrap_or_else(|| append(&mut self.seeds, seed));
        let sum = OctaveSum::new(recipe, noise, table * recipe.period as usize, axes, self.lod);
        let faded_mean = sum.faded_weight * recipe.mean_term(noise);
        let sum = append(&mut builder.data.borrow_mut().sums, sum);
        let kept = builder.add(Op::Sample(Sample { sum, shift, derivative: None })).named(name);
        if recipe.band_limit { kept + builder.number(faded_mean) } else { kept }
    }

    /// The place on the recipe's torus, in the noise's cells.
    fn on_torus(&self, noise: &Noise, place: Place) -> [Value; 4] {
        let (recipe, builder, cells) = (self.recipe, self.builder, self.recipe.cells());
        let [ring, tube] = [0, 1].map(|axis| {
            let turns_per_cell = [0, 1].map(|i| if i == axis { cells[axis].recip() } else { 0.0 });
            wave::turns(builder, Phase::new(turns_per_cell, recipe.pan(), recipe.steps()), place)
        });
        let [ring_radius, tube_radius] =
            [0, 1].map(|axis| recipe.magnification(noise)[axis] * cells[axis] / TAU);
        let tube_radius = builder.number(tube_radius);
        let (across, up) = (tube.cos_turns() * tube_radius, tube.sin_turns() * tube_radius);
        let (radius, z, w) = match recipe.seamless {
            Seamless::Torus4 => (builder.number(ring_radius), across, up),
            _ => (across + builder.number(4.0 * ring_radius), up, builder.constant(0.0)),
        };
        [ring.cos_turns() * radius, ring.sin_turns() * radius, z, w].map(|node| node.value)
    }

    fn expression(&mut self, expression: &'a Expression, place: Place) -> Node<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        match &expression.term {
            &Term::Number(number) => builder.number(number),
            &Term::Share(axis) => (wave::distance(builder, axis, place)
                * builder.number(recipe.cells()[axis].recip()))
            .limited(),
            &Term::Position(axis) => {
                wave::distance(builder, axis, place)
                    + builder.number([recipe.offset[0], recipe.offset[1], recipe.z][axis])
            }
            Term::Field(name) => self.named(name, place),
            Term::Slope(name) => self.slope(name, place),
            Term::Call(operator, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.expression(argument, place)).collect();
                formula::apply(*operator, &arguments)
            }
        }
    }

    fn named(&mut self, name: &'a str, place: Place) -> Node<'a> {
        if let Some(&known) = self.values.get(&(name, place)) {
            return known;
        }
        let label = format!("field_{name}");
        let value = match self.recipe.named_fields.get(name) {
            Some(field) => self.field(field, place, &label).named(&label),
            None => self.builder.constant(0.0),
        };
        self.values.insert((name, place), value);
        value
    }

    /// A warp around the formula moves the slope's picture, and adds nothing to the slope.
    fn slope(&mut self, name: &'a str, place: Place) -> Node<'a> {
        if let Some(&known) = self.slopes.get(&(name, place)) {
            return known;
        }
        let (value, fixed) = (self.named(name, place), place.as_ref().map_or(&[][..], |shift| shift));
        let [x, y] = [0, 1].map(|axis| derivative(value, axis, fixed).limited());
        let further = (2..self.recipe.slope_axes()).map(|axis| derivative(value, axis, fixed).limited());
        let slope = further.fold(x.hypot(y), Node::hypot).limited().named(&format!("slope_of_{name}"));
        self.slopes.insert((name, place), slope);
        slope
    }
}

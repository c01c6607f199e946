//! Fields: warps, waves, formulas and erosion.

use super::{
    color::{Color, mean},
    formula, globe,
    lowering::Lowering,
    shape::{shape, stretching},
    stack,
    stamp::{self, Stamps},
    wave::{self, Place},
};
use crate::{
    program::{
        Data, Op, StampPart,
        builder::{Node, append},
    },
    recipe::{
        Erosion, Field, Noise, Projection,
        formula::{BakedFunction, Expression, HEIGHT, TIME, Term, Way},
        resolved::{
            gullies::{Gullies, ONSET, PEAK, PEAK_CONTRAST},
            noise::warp_noises,
        },
        stage::Stage,
        task::Task,
    },
};

impl<'a> Lowering<'a> {
    /// The field's finished value. `name` is for exported shaders.
    pub fn field(&mut self, field: &'a Field, place: Place, name: &str) -> Node<'a> {
        let value = self.warped(field, place, name);
        let mut value =
            field.erosion.map_or(value, |erosion| self.eroded(value, erosion, field, place, name));
        let (recipe, mut curves) = (self.recipe, field.shape);
        if let Some(stage) = recipe.stage_of_rivers(field) {
            value = (value + self.baked(&stage, place)).limited();
        }
        let measured = |is_on: bool, task| is_on.then(|| recipe.stage_of_field(field, task));
        if let Some(stops) =
            measured(field.equalize, Task::Shares).and_then(|stage| recipe.finished.equalizer(&stage))
        {
            value = stack::ramp(stops, value)[0];
        }
        if let Some(range) =
            measured(field.normalize, Task::Range).and_then(|stage| recipe.finished.range(&stage))
        {
            curves.levels = Some(stretching(range, curves.levels));
        }
        shape(&curves, field.curve.as_ref(), value)
    }

    /// The lowering has begun by checking that the stage has run.
    pub fn baked(&mut self, stage: &Stage, place: Place) -> Node<'a> {
        self.recipe
            .finished
            .image(stage)
            .map_or(self.builder.constant(0.0), |image| self.image(&image, place))
    }

    /// The base and its layers.
    pub fn stack(&mut self, place: Place) -> Color<'a> {
        let color = self.stacks.get(&place).copied().unwrap_or_else(|| stack::layers(self, place));
        *self.stacks.entry(place).or_insert(color)
    }

    /// The relief.
    pub fn height(&mut self, place: Place) -> Node<'a> {
        let height = match (self.heights.get(&place), &self.recipe.material.height) {
            (Some(&known), _) => known,
            (None, Some(field)) => self.field(field, place, "height"),
            (None, None) => mean(self.stack(place)),
        };
        *self.heights.entry(place).or_insert(height)
    }

    /// The field before its erosion and its curves.
    fn warped(&mut self, field: &'a Field, mut place: Place, name: &str) -> Node<'a> {
        if let Some(warp) = &field.warp {
            let amount = self.builder.number(warp.amount);
            let axes = warp_noises(warp).into_iter().zip(["x", "y", "z"]).take(self.recipe.warp_axes());
            let by: Vec<_> = axes
                .map(|(noise, letter)| self.sample(&noise, place, &format!("{name}_warp_{letter}")) * amount)
                .collect();
            place = place.shifted(&by);
        }
        let Some(stamps) = field.stamp.as_ref().and_then(|scatter| self.stamps(scatter, place)) else {
            return self.source(field, place, name);
        };
        let (recipe, builder, inside) =
            (self.recipe, self.builder, Place { stamps: Some(stamps.head.value), ..place });
        let own = [0, 1].map(|axis| stamp::own_axis(builder, axis, inside));
        let place = match (&field.formula, &field.image) {
            (Some(_), _) => inside,
            (_, Some(_)) => place.anchored([0, 1].map(|axis| {
                let (cells, step) = (recipe.cells[axis], recipe.steps[axis]);
                own[axis] * builder.number(cells / 2.0) + builder.number((cells - step) / 2.0)
            })),
            _ => stamp::at_point(stamps.head, place).shifted(&own),
        };
        stamps.combine(field.combine, self.source(field, place, name))
    }

    fn stamps(&mut self, scatter: &'a str, place: Place) -> Option<Stamps<'a>> {
        if let Some(&[head, is_shown]) = self.stamps.get(&(scatter, place)) {
            return Some(Stamps { head, is_shown });
        }
        let head = self.stamp_loop(scatter, place)?;
        // Which points there are does not depend on how finely the ground is sampled.
        let point = || stamp::at_point(head, Place { cutoff: None, ..place });
        let is_shown = match &self.recipe.scatters.get(scatter)?.chance {
            Some(chance) => stamp::wins(head, self.field(chance, point(), &format!("chance_of_{scatter}"))),
            None => head,
        };
        self.stamps.insert((scatter, place), [head, is_shown]);
        Some(Stamps { head, is_shown })
    }

    /// Its formula, its image or its noise.
    fn source(&mut self, field: &'a Field, place: Place, name: &str) -> Node<'a> {
        if let Some(formula) = &field.formula {
            return self.expression(formula.root(), place);
        }
        if let Some(image) = &field.image {
            return self.image(image, place);
        }
        let mut n = self.sample(&field.noise, place, &format!("{name}_noise"));
        if let Some(wave) = field.wave {
            let phase = wave::phase(self.recipe, self.builder, field, wave, place);
            n = (n * self.builder.number(field.distortion) + phase).sin_turns();
        }
        if field.abs { n.abs() } else { n * 0.5 + 0.5 }
    }

    fn eroded(
        &mut self,
        value: Node<'a>,
        erosion: Erosion,
        field: &'a Field,
        place: Place,
        name: &str,
    ) -> Node<'a> {
        let (builder, gullies) = (self.builder, Gullies::new(erosion, field));
        let coarse = Place { cutoff: Some(gullies.frequency.to_bits()), ..place };
        let (coarse, per_wall) =
            (self.warped(field, coarse, &format!("{name}_coarse")), builder.number(gullies.slope.recip()));
        let slope = [0, 1].map(|axis| (place.derivative(coarse, axis) * per_wall).limited());
        let carved = self.gullies(&gullies.noise, place, slope).named(&format!("{name}_gullies"));

        // Where it is too flat for gullies, high ground is a peak and low ground a hollow.
        let gentleness = (1.0 - slope[0].hypot(slope[1]) * ONSET).max(0.0);
        let flatness = gentleness * gentleness;
        let peak = flatness * flatness * ((value - 0.5) * PEAK_CONTRAST).clamp(-1.0, 1.0);
        value + carved * builder.number(gullies.depth) + peak * builder.number(PEAK * gullies.first_depth)
    }

    /// Cells from the first texel.
    fn distance(&self, axis: usize, place: Place) -> Node<'a> {
        if let Some(direction) = self.of_direction() {
            return direction.on_texture[axis];
        }
        wave::distance(self.builder, axis, self.on_texture(place))
    }

    /// A formula's `x`, `y` or `z`.
    fn position(&self, axis: usize, place: Place) -> Node<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        let distance = match self.globe {
            None => self.distance(axis, place),
            Some(globe) if axis == 2 && recipe.projection == Projection::Sphere => {
                globe.at(place)[2] + self.distance(2, place)
            }
            Some(globe) => globe.at(place)[axis],
        };
        distance + builder.number([recipe.offset[0], recipe.offset[1], recipe.z][axis])
    }

    /// In degrees. A flat texture runs once around, as a sphere's does.
    fn longitude(&self, place: Place) -> Node<'a> {
        match self.globe.map(|globe| globe.at(place)) {
            Some(position) => globe::longitude(position) * 1f64.to_degrees(),
            None => (self.distance(0, place) * self.builder.number(360.0 / self.recipe.cells[0]) - 180.0)
                .limited(),
        }
    }

    /// One number, wherever formulas name it.
    fn parameter(&self, name: &str, value: f64) -> Node<'a> {
        let Data { parameters, numbers, .. } = &mut *self.builder.data.borrow_mut();
        self.builder.add(Op::Number(*parameters.entry(name.into()).or_insert_with(|| append(numbers, value))))
    }

    pub fn expression(&mut self, expression: &'a Expression, place: Place) -> Node<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        let share = |axis: usize| self.distance(axis, place) * builder.number(recipe.cells[axis].recip());
        match &expression.term {
            &Term::Number(number) => builder.number(number),
            &Term::Share(axis) => share(axis).limited(),
            &Term::Position(axis) => self.position(axis, place),
            Term::Seed => builder.number((recipe.salt(&Noise::default()) >> 8).into()),
            Term::StampSeed => place
                .stamps
                .map_or(builder.constant(0.0), |head| builder.node(head).of_stamp(StampPart::Seed)),
            Term::Latitude => match self.globe {
                None => (90.0 - share(1) * 180.0).limited(),
                Some(globe) => globe::latitude(globe.at(place)),
            },
            Term::Field(name) => self.named(name, place),
            Term::Slope(name) => self.slope(name, &expression.term, place),
            Term::Baked(baked) => {
                let stage = recipe.stage_of_term(&expression.term);
                let value = stage.map_or(builder.constant(0.0), |stage| self.baked(&stage, place));
                match baked.function {
                    BakedFunction::Flooded => self.expression(&baked.arguments[0], place).max(value),
                    BakedFunction::Blur | BakedFunction::Distance | BakedFunction::Catchment => value,
                }
            }
            Term::Elsewhere { name, way: Way::To, coordinates } if place.stamps.is_some() => {
                let to: Vec<_> =
                    coordinates.iter().map(|coordinate| self.expression(coordinate, place)).collect();
                let place = place.anchored([0, 1].map(|axis| to[axis] - builder.number(recipe.offset[axis])));
                let zero = builder.constant(0.0);
                self.named(
                    name,
                    to.get(2).map_or(place, |&z| place.shifted(&[zero, zero, z - self.position(2, place)])),
                )
            }
            Term::Elsewhere { name, way, coordinates } => {
                let distance = |(axis, coordinate)| match (way, self.expression(coordinate, place)) {
                    (Way::By, distance) => distance,
                    (Way::To, position) => position - self.position(axis, place),
                };
                let by: Vec<_> = coordinates.iter().enumerate().map(distance).collect();
                self.named(name, place.shifted(&by))
            }
            Term::Call(operator, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.expression(argument, place)).collect();
                formula::apply(*operator, &arguments)
            }
        }
    }

    fn named(&mut self, name: &'a str, mut place: Place) -> Node<'a> {
        if let Some(axis) = self.recipe.stamp_axis(name) {
            return stamp::own_axis(self.builder, axis, place);
        }
        // What does not read the stamp is the same as outside it.
        place.stamps = place.stamps.filter(|_| self.recipe.reads_stamp(name));
        if let Some(&known) = self.values.get(&(name, place)) {
            return known;
        }
        let label = format!("field_{name}");
        let value = match (self.recipe.named_fields.get(name), self.recipe.parameters.get(name)) {
            (Some(field), _) => self.field(field, place, &label).named(&label),
            (None, Some(parameter)) => self.parameter(name, parameter.value),
            (None, None) if name == HEIGHT => self.height(place),
            (None, None) if name == TIME => self.builder.number(self.recipe.time.unwrap_or(0.0)),
            (None, None) => self.longitude(place),
        };
        self.values.insert((name, place), value);
        value
    }

    fn slope(&mut self, name: &'a str, term: &Term, place: Place) -> Node<'a> {
        if let Some(&known) = self.slopes.get(&(name, place)) {
            return known;
        }
        let value = match self.recipe.stage_of_term(term) {
            Some(stage) => self.baked(&stage, place),
            None => self.named(name, place),
        };
        let along = |axis| place.derivative(value, axis);
        let on_texture = [0, 1].map(along);
        let [x, y] = self.globe.map_or(on_texture, |globe| globe.stretch.apply(on_texture));
        let slope = match self.of_direction() {
            Some(direction) => x.hypot(y).hypot(along(2)).limited() * direction.per_cell,
            None => (2..self.recipe.slope_axes()).map(along).fold(x.hypot(y), Node::hypot),
        };
        let slope = slope.limited().named(&format!("slope_of_{name}"));
        self.slopes.insert((name, place), slope);
        slope
    }
}

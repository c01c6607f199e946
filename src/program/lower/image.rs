//! From a place to an image's pixels.

use std::f64::consts::{PI, TAU};

use super::{
    formula::arctangent,
    globe::{Globe, longitude},
    lowering::Lowering,
    wave::{self, Place},
};
use crate::{
    program::{
        Edge, Lookup, Op, Phase, Value,
        average::averaged,
        builder::{Node, append},
        code::needed,
    },
    recipe::{Filter, Image, Projection, image::LEAN, pixels::Fit},
};

/// A column or a row: a whole number, and a further distance in pixels.
struct Coordinate<'a> {
    whole: Node<'a>,
    further: Node<'a>,
}

impl<'a> Lowering<'a> {
    pub fn image(&mut self, image: &Image, place: Place) -> Node<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        // The lowering has begun by checking that they are there.
        let Some(pixels) = image.pixels.clone() else { return builder.constant(0.0) };
        let (texels, wraps) = (recipe.image_texels(), recipe.image_wraps());
        let fits = [0, 1].map(|axis| {
            let (pixels, texels, wraps) = (pixels.size[axis], texels[axis], wraps[axis]);
            match image.is_bake {
                true => Fit { pixels, texels, has_shared_border: true, wraps },
                false => Fit::new(pixels, texels, image.shared_border, wraps),
            }
        });
        let (pixels, fits) =
            if image.filter == Filter::Area { averaged(&pixels, fits, texels) } else { (pixels, fits) };

        let start = if image.filter == Filter::Nearest { 0.5 + LEAN } else { 0.0 };
        let is_as_drawn = recipe.projection == Projection::Sphere && place.shift.is_none();
        let turned =
            recipe.longitude.filter(|_| is_as_drawn).map_or(0.0, |degrees| degrees.rem_euclid(360.0));
        let starts = [start + turned * f64::from(fits[0].pixels) / 360.0, start];
        // All bakes have one size, so they share their places.
        let key = (place, image.filter == Filter::Nearest);
        let [pixel, fraction] =
            self.places_in_bakes.get(&key).copied().filter(|_| image.is_bake).unwrap_or_else(|| {
                let [x, y] = [0, 1].map(|axis| {
                    match self.globe.filter(|globe| !is_as_drawn || globe.of_direction.is_some()) {
                        Some(globe) => self.on_globe(globe, axis, pixels.size[axis], start, place),
                        None => self.on_plane(axis, fits[axis], starts[axis], self.on_texture(place)),
                    }
                });
                let pixel = [&x, &y].map(|along| (along.whole + along.further.floor()).value);
                [pixel, [x, y].map(|along| along.further.fract().value)]
            });
        if image.is_bake {
            self.places_in_bakes.insert(key, [pixel, fraction]);
        }

        // Beyond a shared border lies the next tile, which a slope is the best guess of.
        let edges = fits.map(|fit| {
            let reach = (fit.pixels_per_texel() * f64::from(1u32 << self.lod)).ceil() as f32 + 1.0;
            match fit {
                Fit { wraps: true, pixels, .. } => Edge::Repeat { period: pixels },
                _ if recipe.is_globe() => Edge::Pole,
                _ if image.shared_border => Edge::Slope { reach },
                _ if image.is_bake => Edge::Level { reach: 0.0 },
                _ => Edge::Level { reach },
            }
        });
        let lookup = append(&mut builder.data.borrow_mut().lookups, Lookup::new(pixels, image.filter, edges));
        builder.add(Op::Lookup { lookup, pixel, fraction }).limited()
    }

    /// The same value, where each image's slope goes on past its edge. A normal looks one texel beyond the texture, and a
    /// level edge would flatten it. All that reads no image is shared.
    pub fn with_sloped_edges(&mut self, node: Node<'a>) -> Node<'a> {
        let builder = self.builder;
        if builder.data.borrow().lookups.is_empty() {
            return node;
        }
        let mut sloped = |lookup: usize| {
            let lookups = &mut builder.data.borrow_mut().lookups;
            *self
                .sloped_lookups
                .entry(lookup)
                .or_insert_with(|| lookups[lookup].sloped().map_or(lookup, |sloped| append(lookups, sloped)))
        };
        let (ops, mut replaced) = (builder.ops(), Vec::<Value>::new());
        for (index, is_needed) in needed(&ops, &[node.value], |_| false).into_iter().enumerate() {
            let mut replacement = || match ops[index].with_arguments(|argument| replaced[argument.0]) {
                Op::Lookup { lookup, pixel, fraction } => {
                    Op::Lookup { lookup: sloped(lookup), pixel, fraction }
                }
                other => other,
            };
            replaced.push(if is_needed { builder.add(replacement()).value } else { Value(index) });
        }
        builder.node(replaced[node.value.0])
    }

    /// An f32 cannot hold a column and its fraction together. So the fraction is a phase, which is exact, and a rough
    /// position says which whole number goes with it.
    fn on_plane(&self, axis: usize, fit: Fit, start: f64, place: Place) -> Coordinate<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        let (step, turns) = (recipe.steps[axis], |phase| wave::turns(builder, phase, place.unshifted()));
        let (fraction, per_cell) =
            (turns(Phase::of_pixels(axis, fit, step, start)), builder.number(fit.pixels_per_texel() / step));
        let from_first_texel = if fit.wraps {
            let once_around =
                [0, 1].map(|along| if along == axis { recipe.cells[axis].recip() } else { 0.0 });
            turns(Phase::new(once_around, [0.0; 3], recipe.steps)) * builder.number(fit.pixels.into())
        } else {
            wave::distance(builder, axis, place.unshifted()) * per_cell
        };
        let whole = (from_first_texel + builder.number(fit.first_texel() + 0.5 + start) - fraction).floor();
        Coordinate {
            whole,
            further: place
                .along(builder, axis)
                .map_or(fraction, |shift| (shift * per_cell + fraction).limited()),
        }
    }

    /// Counted from the image's middle, where an angle has the most digits.
    fn on_globe(
        &self,
        globe: Globe<'a>,
        axis: usize,
        count: u32,
        start: f64,
        place: Place,
    ) -> Coordinate<'a> {
        let (builder, [x, y, z], pixels) = (self.builder, globe.at(place), f64::from(count));
        let share = if axis == 0 {
            longitude([x, y, z]) * TAU.recip()
        } else {
            arctangent(y, x.hypot(z)) * -PI.recip()
        };
        let middle = pixels / 2.0 - 0.5 + start;
        Coordinate {
            whole: builder.number(middle.floor()),
            further: share * builder.number(pixels) + builder.number(middle - middle.floor()),
        }
    }
}

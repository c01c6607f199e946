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
        Lookup, Op, Phase,
        builder::{Node, append},
    },
    recipe::{Filter, Image, Projection, image::LEAN},
};

/// A column or a row: a whole number, and a further distance in pixels.
struct Coordinate<'a> {
    whole: Node<'a>,
    further: Node<'a>,
}

impl<'a> Lowering<'a> {
    pub fn image(&self, image: &Image, place: Place) -> Node<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        // The lowering has begun by checking that they are there.
        let Some(pixels) = image.pixels.clone() else { return builder.constant(0.0) };
        let start = if image.filter == Filter::Nearest { 0.5 + LEAN } else { 0.0 };
        let is_as_drawn =
            recipe.projection == Projection::Sphere && place.shift.is_none() && recipe.longitude.is_none();
        let [x, y] = [0, 1].map(|axis| {
            match self.globe.filter(|globe| !is_as_drawn || globe.of_direction.is_some()) {
                Some(globe) => self.on_globe(globe, axis, pixels.size[axis], start, place),
                None => self.on_plane(axis, pixels.size[axis], start, place),
            }
        });
        let pixel = [&x, &y].map(|along| (along.whole + along.further.floor()).value);
        let fraction = [x, y].map(|along| along.further.fract().value);
        let lookup = append(
            &mut builder.data.borrow_mut().lookups,
            Lookup::new(pixels, image.filter, recipe.image_wraps()),
        );
        builder.add(Op::Lookup { lookup, pixel, fraction }).limited()
    }

    /// An f32 cannot hold a column and its fraction together. So the fraction is a phase, which is exact, and a rough
    /// position says which whole number goes with it.
    fn on_plane(&self, axis: usize, count: u32, start: f64, place: Place) -> Coordinate<'a> {
        let (recipe, builder) = (self.recipe, self.builder);
        let (pixels, texels, cells) = (f64::from(count), recipe.texels()[axis], recipe.cells()[axis]);
        let turns = |phase| wave::turns(builder, phase, Place::default());
        let (fraction, per_cell) = (
            turns(Phase::of_pixels(axis, count, texels as u32, cells, start)),
            builder.number(pixels / cells),
        );
        let from_first_texel = if recipe.image_wraps()[axis] {
            let once_around = [0, 1].map(|along| if along == axis { cells.recip() } else { 0.0 });
            turns(Phase::new(once_around, [0.0; 3], recipe.steps())) * builder.number(pixels)
        } else {
            builder.add(Op::Position(axis)) * per_cell
        };
        let whole = (from_first_texel + builder.number(0.5 * pixels / texels + start) - fraction).floor();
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

//! From a texture's places to those on a globe.

use std::f64::consts::{FRAC_PI_4, PI};

use super::{
    formula::arctangent,
    wave::{self, Place},
};
use crate::{
    program::{
        Op, Phase,
        builder::{Builder, Node},
        derivative::derivative,
    },
    recipe::{Projection, Recipe, limits::POLAR_CAP},
};

/// The globe under one texel, which stands for its middle.
#[derive(Clone, Copy)]
pub struct Globe<'a> {
    /// In cells from the centre, with north along y.
    pub position: [Node<'a>; 3],
    pub stretch: Stretch<'a>,
}

/// From how fast a value changes along a row and down a column, to how fast it does over the surface.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub across: Node<'a>,
    pub down: Node<'a>,
    /// For columns that are not at right angles to rows.
    pub shear: Node<'a>,
}

impl<'a> Stretch<'a> {
    /// Along the row, and at a right angle to that.
    pub fn apply(self, [across, down]: [Node<'a>; 2]) -> [Node<'a>; 2] {
        [across * self.across, down * self.down + across * self.shear].map(Node::limited)
    }
}

impl<'a> Globe<'a> {
    pub fn new(recipe: &Recipe, builder: &'a Builder) -> Option<Self> {
        let Self { position, stretch } = match recipe.projection {
            Projection::Flat => return None,
            Projection::Sphere => Self::unit_sphere(recipe, builder),
            Projection::Cube => Self::unit_cube(recipe, builder),
        };
        let radius = builder.number(recipe.globe_radius());
        Some(Self { position: position.map(|along| along * radius), stretch })
    }

    fn unit_sphere(recipe: &Recipe, builder: &'a Builder) -> Self {
        let (cells, steps) = (recipe.cells(), recipe.steps());
        let start = [(steps[0] - cells[0]) / 2.0, steps[1] / 2.0, 0.0];
        let [longitude, from_pole] = [[1.0 / cells[0], 0.0], [0.0, 0.5 / cells[1]]].map(|turns_per_cell| {
            wave::turns(builder, Phase::new(turns_per_cell, start, steps), Place::default())
        });
        let from_axis = from_pole.sin_turns();
        Self {
            position: [
                from_axis * longitude.sin_turns(),
                from_pole.cos_turns(),
                from_axis * longitude.cos_turns(),
            ],
            stretch: Stretch {
                across: 1.0 / from_axis.abs(),
                down: builder.constant(1.0),
                shear: builder.constant(0.0),
            },
        }
    }

    fn unit_cube(recipe: &Recipe, builder: &'a Builder) -> Self {
        // From −1 to 1 across and down the face.
        let [s, t] = [0, 1].map(|axis| {
            let (cells, step) = (recipe.cells()[axis], recipe.steps()[axis]);
            builder.add(Op::Position(axis)) * builder.number(2.0 / cells) + builder.number(step / cells - 1.0)
        });
        let face = builder.add(Op::Position(2)).clamp(0.0, 5.0);
        let sign = (face * 0.5 + 0.25).fract().if_less(0.5, 1.0, -1.0);
        let by_axis = |x: Node<'a>, y: Node<'a>, z: Node<'a>| face.if_less(1.5, x, face.if_less(3.5, y, z));
        let (up, mirrored) = (t * -1.0, sign * s);
        let on_cube =
            [by_axis(sign, s, mirrored), by_axis(up, sign, up), by_axis(mirrored * -1.0, sign * t, sign)];

        let row_distance = t.hypot(1.0);
        let distance = row_distance.hypot(s);
        let down = distance * row_distance * FRAC_PI_4;
        let stretch = Stretch {
            across: distance * distance / row_distance * FRAC_PI_4,
            down,
            shear: down * s * t / (row_distance * row_distance),
        };
        Self { position: on_cube.map(|along| along / distance), stretch }
    }

    /// The way south, along the row and at a right angle to that. It is a unit vector, except near a pole.
    pub fn south(self) -> [Node<'a>; 2] {
        let downhill = self.stretch.apply([0, 1].map(|axis| derivative(self.position[1], axis, &[]) * -1.0));
        let length = downhill[0].hypot(downhill[1]).max(POLAR_CAP);
        downhill.map(|along| along / length)
    }

    pub fn at(self, place: Place) -> [Node<'a>; 3] {
        std::array::from_fn(|axis| {
            let along = self.position[axis];
            place.shift.map_or(along, |shift| along + along.builder.node(shift[axis]))
        })
    }
}

/// In degrees.
pub fn latitude<'a>([x, y, z]: [Node<'a>; 3]) -> Node<'a> {
    arctangent(y, x.hypot(z)) * (180.0 / PI)
}

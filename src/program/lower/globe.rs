//! From a texture's places to those on a globe.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use super::{
    formula::{arctangent, atan2},
    wave::{self, Place},
};
use crate::{
    program::{
        Op, Phase,
        builder::{Builder, Node},
        derivative::derivative,
    },
    recipe::{Projection, Resolved, Rotation, limits::AT_POLE, limits::POLAR_CAP},
};

/// The globe under one texel, which stands for its middle.
#[derive(Clone, Copy)]
pub struct Globe<'a> {
    /// In cells from the centre, with north along y.
    pub position: [Node<'a>; 3],
    /// The unit vector to that, before `longitude` has turned it.
    pub direction: [Node<'a>; 3],
    pub stretch: Stretch<'a>,
    pub of_direction: Option<OfDirection<'a>>,
}

/// What more is known where the program's position is a direction from the centre, and no place on the texture.
#[derive(Clone, Copy)]
pub struct OfDirection<'a> {
    /// The place on the texture that lies in that direction, in cells from the first texel.
    pub on_texture: [Node<'a>; 3],
    /// From a derivative by the position to one per cell of the surface.
    pub per_cell: Node<'a>,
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
    /// `on_texture` moves the texel across the picture.
    pub fn new(
        recipe: &Resolved,
        builder: &'a Builder,
        by_direction: bool,
        on_texture: Place,
    ) -> Option<Self> {
        let unit = match recipe.projection {
            Projection::Flat => return None,
            _ if by_direction => Self::unit_of_direction(recipe, builder),
            Projection::Sphere => Self::unit_sphere(recipe, builder, on_texture),
            Projection::Cube => Self::unit_cube(recipe, builder, on_texture),
        };
        let ([mut x, y, mut z], radius) = (unit.direction, builder.number(recipe.globe_radius()));
        if let Some(Rotation { cos, sin }) = recipe.longitude.map(Rotation::new) {
            let (cos, sin) = (builder.number(cos), builder.number(sin));
            (x, z) = (x * cos + z * sin, z * cos - x * sin);
        }
        Some(Self { position: [x, y, z].map(|along| along * radius), ..unit })
    }

    fn unit(direction: [Node<'a>; 3], stretch: Stretch<'a>) -> Self {
        Self { position: direction, direction, stretch, of_direction: None }
    }

    fn unit_of_direction(recipe: &Resolved, builder: &'a Builder) -> Self {
        let given @ [x, y, z] = [0, 1, 2].map(|axis| builder.add(Op::Position(axis)));
        let (length, zero, one) = (x.hypot(y).hypot(z), builder.constant(0.0), builder.constant(1.0));
        // From −1 to 1 across and down the picture or the face.
        let ([s, t], face) = if recipe.projection == Projection::Sphere {
            ([atan2(x, z) * (2.0 / TAU), arctangent(y, x.hypot(z)) * (-2.0 / PI)], zero)
        } else {
            let by_axis = |of_x, of_y, of_z| {
                x.abs().if_less(y.abs().max(z.abs()), y.abs().if_less(z.abs(), of_z, of_y), of_x)
            };
            let face = by_axis(x.if_less(0.0, 1.0, 0.0), y.if_less(0.0, 3.0, 2.0), z.if_less(0.0, 5.0, 4.0));
            let down = y * -1.0;
            (
                [by_axis(z * -1.0 / x, x / y.abs(), x / z), by_axis(down / x.abs(), z / y, down / z.abs())],
                face,
            )
        };
        let [across, down] = [(s, 0), (t, 1)].map(|(share, axis)| {
            let (cells, step) = (recipe.cells[axis], recipe.steps[axis]);
            share.clamp(-2.0, 2.0) * builder.number(cells / 2.0) + builder.number((cells - step) / 2.0)
        });
        let per_cell = length * builder.number(recipe.globe_radius().recip());
        let unit = Self::unit(
            given.map(|along| (along / length).clamp(-2.0, 2.0)),
            Stretch { across: one, down: one, shear: zero },
        );
        Self { of_direction: Some(OfDirection { on_texture: [across, down, face], per_cell }), ..unit }
    }

    fn unit_sphere(recipe: &Resolved, builder: &'a Builder, on_texture: Place) -> Self {
        let (cells, steps) = (recipe.cells, recipe.steps);
        let start = [(steps[0] - cells[0]) / 2.0, steps[1] / 2.0, 0.0];
        let [longitude, from_pole] = [[1.0 / cells[0], 0.0], [0.0, 0.5 / cells[1]]]
            .map(|turns_per_cell| wave::turns(builder, Phase::new(turns_per_cell, start, steps), on_texture));
        let from_axis = from_pole.sin_turns();
        Self::unit(
            [from_axis * longitude.sin_turns(), from_pole.cos_turns(), from_axis * longitude.cos_turns()],
            Stretch {
                across: 1.0 / from_axis.abs(),
                down: builder.constant(1.0),
                shear: builder.constant(0.0),
            },
        )
    }

    fn unit_cube(recipe: &Resolved, builder: &'a Builder, on_texture: Place) -> Self {
        // From −1 to 1 across and down the face.
        let [s, t] = [0, 1].map(|axis| {
            let (cells, step) = (recipe.cells[axis], recipe.steps[axis]);
            wave::distance(builder, axis, on_texture) * builder.number(2.0 / cells)
                + builder.number(step / cells - 1.0)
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
        Self::unit(on_cube.map(|along| along / distance), stretch)
    }

    /// The way south, along the row and at a right angle to that. It is a unit vector, except near a pole.
    pub fn south(self) -> [Node<'a>; 2] {
        let downhill = self.stretch.apply([0, 1].map(|axis| derivative(self.position[1], axis) * -1.0));
        let length = downhill[0].hypot(downhill[1]).max(POLAR_CAP);
        downhill.map(|along| along / length)
    }

    /// The unit vectors along the row, down at a right angle to that, and up.
    pub fn frame(self) -> [[Node<'a>; 3]; 3] {
        let up @ [x, y, z] = self.direction;
        let [a, b, c] = up.map(|along| derivative(along, 0));
        let speed = a.hypot(b).hypot(c);
        let along @ [a, b, c] = [a, b, c].map(|part| (part / speed).clamp(-1.0, 1.0));
        [along, [b * z - c * y, c * x - a * z, a * y - b * x], up]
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

/// In radians.
pub fn longitude([x, y, z]: [Node; 3]) -> Node {
    x.hypot(z).if_less(y.abs() * AT_POLE, 0.0, atan2(x, z))
}

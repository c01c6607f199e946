//! Distances and angles at a place: what stripes, rings and tori are made of.

use std::{array::from_fn, f64::consts::PI};

use crate::{
    program::{
        Op, Phase, Value,
        builder::{Builder, Node, append},
        derivative::derivative_holding,
        split,
    },
    recipe::{Field, Resolved, Wave},
};

/// Where a field is sampled, and how finely.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// How far warps have moved the position, in cells, if at all. In z only a globe's warps and a formula move it.
    pub shift: Option<[Value; 3]>,
    /// The bits of a frequency, from which octaves are left out.
    pub cutoff: Option<u64>,
    /// Whether the shift's x and y count from the first texel, and not from the texel that is computed. So a stamp's own axes lose no
    /// digits far from the first texel.
    pub is_anchored: bool,
    /// The head of the loop over stamps, in a stamp.
    pub stamps: Option<Value>,
}

impl Place {
    /// Moved further along the first two or three axes.
    pub fn shifted(self, by: &[Node]) -> Self {
        let builder = by[0].builder;
        let along = |axis: usize| match (by.get(axis), self.shift) {
            (Some(&by), Some(shift)) => (by + builder.node(shift[axis])).value,
            (Some(by), None) => by.value,
            (None, Some(shift)) => shift[axis],
            (None, None) => builder.constant(0.0).value,
        };
        Self { shift: Some(from_fn(along)), ..self }
    }

    /// So many cells from the first texel in x and y, wherever the texel is.
    pub fn anchored(self, [x, y]: [Node; 2]) -> Self {
        let z = self.shift.map_or(x.builder.constant(0.0).value, |shift| shift[2]);
        Self { shift: Some([x.value, y.value, z]), is_anchored: true, stamps: None, ..self }
    }

    /// Where its shift starts.
    pub fn unshifted(self) -> Self {
        Self { is_anchored: self.is_anchored, ..Self::default() }
    }

    /// How far it has moved along an axis, unless that is plainly nothing.
    pub fn along(self, builder: &Builder, axis: usize) -> Option<Node<'_>> {
        Some(builder.node(self.shift?[axis])).filter(|shift| builder.op(shift.value) != Op::constant(0.0))
    }

    /// How fast a `value` of this place changes along `axis`. A warp moves the slope's picture, and adds nothing to the slope. An
    /// anchored place has no position but its shift.
    pub fn derivative(self, value: Node, axis: usize) -> Node {
        let position = self.shift.filter(|_| self.is_anchored && axis < 2).map(|shift| shift[axis]);
        derivative_holding(value, axis, self.shift.as_ref().map_or(&[], |shift| shift), position).limited()
    }
}

/// Cells from the first texel, on a flat texture.
pub fn distance(builder: &Builder, axis: usize, place: Place) -> Node<'_> {
    let position =
        if place.is_anchored && axis < 2 { builder.constant(0.0) } else { builder.add(Op::Position(axis)) };
    place.along(builder, axis).map_or(position, |shift| position + shift)
}

pub fn turns(builder: &Builder, phase: Phase, place: Place) -> Node<'_> {
    let start = match place.is_anchored {
        true => builder.number(f64::from(split(phase.axis.origin).1) / 2f64.powi(32)),
        false => {
            let index = append(&mut builder.data.borrow_mut().phases, phase);
            builder.add(Op::Phase(index))
        }
    };
    let shifts = place.shift.into_iter().flatten().zip(phase.turns_per_cell);
    shifts.fold(start, |turns, (shift, rate)| turns + builder.node(shift) * builder.number(rate))
}

/// The wave's own phase, in wavelengths.
pub fn phase<'a>(
    recipe: &Resolved,
    builder: &'a Builder,
    field: &Field,
    wave: Wave,
    place: Place,
) -> Node<'a> {
    let (cells, tiles) = (recipe.cells, recipe.tiles);
    match wave {
        Wave::Stripes(counts) => {
            let counts =
                from_fn(|i| if tiles[i] { (counts[i] * cells[i]).round() / cells[i] } else { counts[i] });
            turns(builder, Phase::new(counts, recipe.pan, recipe.steps), place)
        }
        Wave::Rings(count) => rings(recipe, builder, recipe.off_center(field), count, place),
    }
}

/// Rings are measured from the first texel, so that a centre far away costs no precision.
fn rings<'a>(
    recipe: &Resolved,
    builder: &'a Builder,
    off_center: [f64; 2],
    count: f64,
    place: Place,
) -> Node<'a> {
    let (cells, tiles) = (recipe.cells, recipe.tiles);
    // From the centre to the first texel, and from there on.
    let start: [f64; 2] = from_fn(|axis| if tiles[axis] { 0.0 } else { off_center[axis] });
    let [x, y] = from_fn(|axis| {
        if !tiles[axis] {
            return distance(builder, axis, place);
        }
        // An axis that tiles is a circle, and the distance along it is the chord.
        let half_turns_per_cell = from_fn(|i| if i == axis { 0.5 / cells[axis] } else { 0.0 });
        let phase = Phase::new(half_turns_per_cell, [off_center[0], off_center[1], 0.0], recipe.steps);
        turns(builder, phase, place).sin_turns() * builder.number(cells[axis] / PI)
    });
    let [start_x, start_y] = start.map(|start| builder.number(start));
    let start_radius = libm::hypot(start[0], start[1]);
    let (radius, first_radius) = ((x + start_x).hypot(y + start_y), builder.number(start_radius));
    // Far from the centre, r - r0 cancels, and (r² - r0²) / (r + r0) does not.
    let far_growth = (x * (x + start_x * 2.0) + y * (y + start_y * 2.0)) / (radius + first_radius);
    let growth =
        first_radius.if_less(builder.number(2.0 * (cells[0] + cells[1])), radius - first_radius, far_growth);
    growth * builder.number(count) + builder.number((count * start_radius).fract())
}

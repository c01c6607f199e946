//! Distances and angles at a place: what stripes, rings and tori are made of.

use std::{array::from_fn, f64::consts::PI};

use crate::{
    program::{
        Op, Phase, Value,
        builder::{Builder, Node, append},
    },
    recipe::{Field, Recipe, Wave},
};

/// Where a field is sampled: how far warps have moved the position in x and y, in cells, if at all.
pub type Place = Option<[Value; 2]>;

/// Cells from the first texel.
pub fn distance(builder: &Builder, axis: usize, place: Place) -> Node<'_> {
    let position = builder.add(Op::Position(axis));
    place.and_then(|shift| shift.get(axis).copied()).map_or(position, |shift| position + builder.node(shift))
}

pub fn turns(builder: &Builder, phase: Phase, place: Place) -> Node<'_> {
    let index = append(&mut builder.data.borrow_mut().phases, phase);
    let shifts = place.into_iter().flatten().zip(phase.turns_per_cell);
    shifts.fold(builder.add(Op::Phase(index)), |turns, (shift, rate)| {
        turns + builder.node(shift) * builder.number(rate)
    })
}

/// The wave's own phase, in wavelengths.
pub fn phase<'a>(recipe: &Recipe, builder: &'a Builder, field: &Field, wave: Wave, place: Place) -> Node<'a> {
    let (cells, tiles) = (recipe.cells(), recipe.tiles());
    match wave {
        Wave::Stripes(counts) => {
            let counts =
                from_fn(|i| if tiles[i] { (counts[i] * cells[i]).round() / cells[i] } else { counts[i] });
            turns(builder, Phase::new(counts, recipe.pan(), recipe.steps()), place)
        }
        Wave::Rings(count) => rings(recipe, builder, recipe.off_center(field), count, place),
    }
}

/// Rings are measured from the first texel, so that a centre far away costs no precision.
fn rings<'a>(
    recipe: &Recipe,
    builder: &'a Builder,
    off_center: [f64; 2],
    count: f64,
    place: Place,
) -> Node<'a> {
    let (cells, tiles) = (recipe.cells(), recipe.tiles());
    // From the centre to the first texel, and from there on.
    let start: [f64; 2] = from_fn(|axis| if tiles[axis] { 0.0 } else { off_center[axis] });
    let [x, y] = from_fn(|axis| {
        if !tiles[axis] {
            return distance(builder, axis, place);
        }
        // An axis that tiles is a circle, and the distance along it is the chord.
        let half_turns_per_cell = from_fn(|i| if i == axis { 0.5 / cells[axis] } else { 0.0 });
        let phase = Phase::new(half_turns_per_cell, [off_center[0], off_center[1], 0.0], recipe.steps());
        turns(builder, phase, place).sin_turns() * builder.number(cells[axis] / PI)
    });
    let [start_x, start_y] = start.map(|start| builder.number(start));
    let start_radius = start[0].hypot(start[1]);
    let (radius, first_radius) = ((x + start_x).hypot(y + start_y), builder.number(start_radius));
    // Far from the centre, r - r0 cancels, and (r² - r0²) / (r + r0) does not.
    let far_growth = (x * (x + start_x * 2.0) + y * (y + start_y * 2.0)) / (radius + first_radius);
    let growth =
        first_radius.if_less(builder.number(2.0 * (cells[0] + cells[1])), radius - first_radius, far_growth);
    growth * builder.number(count) + builder.number((count * start_radius).fract())
}

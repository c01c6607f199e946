//! Stamps: a loop over the points near a place, and what its body can read.

use super::{lowering::Lowering, wave::Place};
use crate::{
    program::{
        LOWEST_RANK, Loop, OctaveSum, Op, Points, Shift, StampPart,
        builder::{Builder, Node, append},
    },
    recipe::{
        Combine,
        formula::{DRAW, ORDER},
        limits::SEE_THROUGH,
    },
};

/// A loop over a scatter's stamps.
#[derive(Clone, Copy)]
pub struct Stamps<'a> {
    pub head: Node<'a>,
    /// 1 in a round whose stamp covers the place and has won its chance, and else 0.
    pub is_shown: Node<'a>,
}

impl<'a> Stamps<'a> {
    pub fn combine(self, combine: Combine, value: Node<'a>) -> Node<'a> {
        let Self { head, is_shown } = self;
        let rank = match combine {
            Combine::Add => return is_shown.if_less(0.5, 0.0, value).combined(head, None).limited(),
            Combine::Max => value,
            Combine::Top => {
                let order = head.of_stamp(StampPart::Seed).hashed(head.builder.constant(ORDER));
                value.abs().if_less(SEE_THROUGH, LOWEST_RANK, order)
            }
        };
        value.combined(head, Some(is_shown.if_less(0.5, LOWEST_RANK, rank)))
    }
}

/// The point of the stamp that a loop has come to, from the `place` that the loop is at.
pub fn at_point(head: Node, place: Place) -> Place {
    let [x, y, cos, sin, length, width] = {
        use StampPart::*;
        [X, Y, Cos, Sin, Length, Width].map(|part| head.of_stamp(part))
    };
    let (along, across) = (x * length, y * width);
    Place { stamps: None, ..place }
        .shifted(&[(cos * along + sin * across) * -1.0, sin * along - cos * across])
}

/// `stamp_x` or `stamp_y`, which a warp or `moved()` inside the stamp moves too.
pub fn own_axis(builder: &Builder, axis: usize, place: Place) -> Node<'_> {
    let Some(head) = place.stamps.map(|head| builder.node(head)) else { return builder.constant(0.0) };
    let Op::Loop(Loop::Stamps { shift: start, .. }) = builder.op(head.value) else {
        return builder.constant(0.0);
    };
    let own = [StampPart::X, StampPart::Y][axis];
    (0..2).fold(head.of_stamp(own), |value, along| match (place.shift, start) {
        (Some(shift), _) if start.is_none_or(|start| start[along] != shift[along]) => {
            let now = builder.node(shift[along]);
            let further = start.map_or(now, |start| now - builder.node(start[along]));
            (value + further * head.stamp_rate(own, along)).limited()
        }
        _ => value,
    })
}

impl<'a> Lowering<'a> {
    /// The head of a new loop over the stamps of the scatter with this name.
    pub fn stamp_loop(&self, name: &str, place: Place) -> Option<Node<'a>> {
        let (recipe, builder) = (self.recipe, self.builder);
        let points = Points::new(recipe, name, recipe.scatters.get(name)?);
        let shift = place.shift.map(|[x, y, _]| [x, y]);
        let lattice = OctaveSum::of_lattice(
            recipe,
            &points.lattice,
            shift.map_or(Shift::None, |_| Shift::Xy),
            self.lod,
        );
        let lattice = append(&mut builder.data.borrow_mut().sums, lattice);
        let scatter = append(&mut builder.data.borrow_mut().scatters, points);
        Some(builder.add(Op::Loop(Loop::Stamps { scatter, lattice, shift })))
    }
}

/// 1 if the stamp that a loop has come to covers the place and wins this `chance`, and else 0.
pub fn wins<'a>(head: Node<'a>, chance: Node<'a>) -> Node<'a> {
    head.of_stamp(StampPart::Seed).random(head.builder.constant(DRAW)).if_less(chance, head, 0.0)
}

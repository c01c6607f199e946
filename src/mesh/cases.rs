//! How a surface can pass through a cell of eight samples.
//!
//! Bit `axis` of a corner's number says whether it lies at the far end of that axis. A case has a bit for each corner that is inside.
//! Two inside corners that face each other across a side count as apart. Both cells of that side see it so, and their surfaces meet.

use std::sync::LazyLock;

/// An edge of a cell, from its near `corner` along an `axis`.
#[derive(Clone, Copy, PartialEq)]
pub struct Edge {
    pub corner: usize,
    pub axis: usize,
}

#[derive(Default)]
pub struct Case {
    /// The edges that each separate sheet of the surface crosses.
    pub sheets: Vec<Vec<Edge>>,
    /// By axis and near corner.
    pub sheet_of: [[u8; 8]; 3],
    /// By axis, for the near and the far side: whether one sheet crosses that side twice.
    pub crosses_twice: [[bool; 2]; 3],
}

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| (0..=u8::MAX).map(Case::new).collect());

impl Edge {
    fn ends(self) -> [usize; 2] {
        [self.corner, self.corner | 1 << self.axis]
    }

    fn is_on_side(self, axis: usize, side: usize) -> bool {
        self.axis != axis && self.corner >> axis & 1 == side
    }
}

impl Case {
    fn new(bits: u8) -> Self {
        let is_inside = |corner: usize| bits >> corner & 1 == 1;
        let edges = (0..24).map(|index| Edge { corner: index % 8, axis: index / 8 });
        let crossed: Vec<_> =
            edges.filter(|edge| is_inside(edge.ends()[0]) != is_inside(edge.ends()[1])).collect();
        let inner_end = |edge: Edge| edge.ends()[usize::from(!is_inside(edge.corner))];
        let on_side = |axis, side| crossed.iter().filter(move |edge| edge.is_on_side(axis, side));
        let sides = || (0..6).map(|index| (index / 2, index % 2));
        let are_joined = |a: Edge, b: Edge| {
            sides().any(|(axis, side)| {
                let is_shared = a.is_on_side(axis, side) && b.is_on_side(axis, side);
                is_shared && (on_side(axis, side).count() == 2 || inner_end(a) == inner_end(b))
            })
        };

        let (mut case, mut waiting) = (Self::default(), crossed.clone());
        while let Some(first) = waiting.pop() {
            let mut sheet = vec![first];
            while let Some(next) =
                waiting.iter().position(|&edge| sheet.iter().any(|&known| are_joined(known, edge)))
            {
                sheet.push(waiting.remove(next));
            }
            sheet.iter().for_each(|edge| case.sheet_of[edge.axis][edge.corner] = case.sheets.len() as u8);
            for (axis, side) in sides() {
                case.crosses_twice[axis][side] |=
                    sheet.iter().filter(|edge| edge.is_on_side(axis, side)).count() == 4;
            }
            case.sheets.push(sheet);
        }
        case
    }
}

//! `antialias`: a loop over places within the texel, and the mean of what they give.

use super::{
    color::{ALPHA, Color},
    wave::Place,
};
use crate::program::{
    Loop, Op,
    builder::{Builder, Node},
};

/// What a sample with no alpha weighs, so that clear texels keep their colour.
const CLEAR_WEIGHT: f64 = 1.0 / 1024.0;
/// No colour is taken to be brighter.
const BRIGHTEST: f64 = 1024.0;

#[derive(Clone, Copy)]
pub struct Samples<'a> {
    head: Node<'a>,
    count: u32,
    /// That of each round.
    pub place: Place,
}

fn to_linear(color: Node) -> Node {
    let color = color.clamp(-BRIGHTEST, BRIGHTEST);
    color.if_less(0.04045, color * (1.0 / 12.92), ((color + 0.055) * (1.0 / 1.055)).power(2.4))
}

fn to_srgb(light: Node) -> Node {
    light.if_less(0.003_130_8, light * 12.92, light.power(1.0 / 2.4) * 1.055 - 0.055)
}

impl<'a> Samples<'a> {
    /// So many along each `side` of a texel, evenly spread.
    pub fn new(builder: &'a Builder, side: u32, cells_per_texel: [f64; 3]) -> Self {
        let (head, per_side) = (builder.add(Op::Loop(Loop::Counted(side * side))), f64::from(side));
        let row = ((head + 0.5) * per_side.recip()).floor();
        let by = [(head - row * per_side, 0), (row, 1)].map(|(index, axis)| {
            (index - (per_side - 1.0) / 2.0) * builder.number(cells_per_texel[axis] / per_side)
        });
        Self { head, count: side * side, place: Place::default().shifted(&by) }
    }

    pub fn mean(self, value: Node<'a>) -> Node<'a> {
        match value.builder.op(value.value) {
            Op::Constant(_) => value,
            _ => value.combined(self.head, None) * f64::from(self.count).recip(),
        }
    }

    /// In linear light, where each sample weighs as much as it is opaque.
    pub fn mean_color(self, color: Color<'a>) -> Color<'a> {
        let weight = color[ALPHA].saturate() + CLEAR_WEIGHT;
        let channel = |channel: usize| {
            let light = (self.mean(to_linear(color[channel]) * weight) / self.mean(weight)).limited();
            to_srgb(light)
        };
        [channel(0), channel(1), channel(2), self.mean(color[ALPHA])]
    }
}

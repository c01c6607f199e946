//! A field: a sum, waved and shaped.

use std::f32::consts::TAU;

use super::{
    lanes::*,
    math::sin_turns,
    point::{Columns, Span},
    shape::shape,
    sum::{Sums, pushed},
};
use crate::plan::{Field, MARGIN, Rings, Wave};

pub struct Sampler<'a> {
    field: &'a Field,
    stripes: Option<Box<Columns>>,
    pub values: Row,
}

/// The phase at a distance from the first texel.
#[inline(always)]
fn ring_phase<S: Simd>(simd: S, rings: &Rings, distance: [F<S>; 2]) -> F<S> {
    // radius - rings.radius = (radius² - rings.radius²) / (radius + rings.radius), which does not cancel.
    let (mut squared, mut growth) = (splat(simd, 0.0), splat(simd, 0.0));
    for (axis, mut distance) in distance.into_iter().enumerate() {
        let (start, turns) = (rings.start[axis], rings.turns_per_cell[axis]);
        if turns > 0.0 {
            distance =
                sin_turns::<S>(distance.mul_add(turns, rings.start_turns[axis])) * (TAU * turns).recip();
        }
        squared = (distance + start).mul_add(distance + start, squared);
        growth = distance.mul_add(distance + 2.0 * start, growth);
    }
    (growth / (squared.sqrt() + rings.radius).max(1e-20)).mul_add(rings.count, rings.phase)
}

impl<'a> Sampler<'a> {
    pub fn new(field: &'a Field) -> Self {
        Self { field, stripes: None, values: Row::default() }
    }

    /// Moves to another strip.
    pub fn start(&mut self, span: Span) {
        if let Some(Wave::Stripes(stripes)) = &self.field.wave {
            self.stripes.get_or_insert_default().start(&stripes.phase, span);
        }
    }

    /// In wavelengths.
    #[inline(always)]
    fn phase<S: Simd>(&self, simd: S, sums: &Sums, span: Span, y: u32, at: usize) -> F<S> {
        let push_x = pushed(simd, &sums.totals, sums.points.as_deref(), self.field.push, 0, at);
        let push_y = pushed(simd, &sums.totals, sums.points.as_deref(), self.field.push, 1, at);
        match (&self.field.wave, &self.stripes) {
            (Some(Wave::Stripes(stripes)), Some(columns)) => {
                let phase = columns.row(&stripes.phase, y).at(simd, at).fraction;
                push_x.mul_add(stripes.counts[0], push_y.mul_add(stripes.counts[1], phase))
            }
            (Some(Wave::Rings(rings)), _) => {
                let lanes = U::<S>::from_fn(simd, |lane| lane as u32);
                let x = float::<S>((lanes + at as u32) * span.stride + span.x - MARGIN);
                let y = y.wrapping_sub(MARGIN) as i32 as f32;
                ring_phase(simd, rings, [x.mul_add(rings.steps[0], push_x), push_y + y * rings.steps[1]])
            }
            _ => splat(simd, 0.0),
        }
    }

    /// Fills `values` from the sums of texel row `y`.
    #[inline(always)]
    pub fn row<S: Simd>(&mut self, simd: S, sums: &Sums, span: Span, y: u32) {
        let (field, sum) = (self.field, sums.totals[self.field.sum].sum());
        for at in vectors::<S>(span.count) {
            let mut n = load(simd, sum, at);
            if field.wave.is_some() {
                n = sin_turns::<S>(n.mul_add(field.distortion, self.phase(simd, sums, span, y, at)));
            }
            store(if field.abs { n.abs() } else { n.mul_add(0.5, 0.5) }, &mut self.values, at);
        }
        shape(simd, &field.curves, &mut self.values, span.count);
    }
}

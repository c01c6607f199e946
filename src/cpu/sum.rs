//! All the sums of a plan, along one row of a strip.

use std::ops::Range;

use super::{
    fractal::Total,
    grid::Grid,
    hash::Table,
    lanes::*,
    point::Span,
    scattered::{Pushes, Scattered},
};
use crate::plan::{Plan, Push};

pub struct Sums<'a> {
    plan: &'a Plan,
    kernels: Vec<(Grid<'a>, Scattered<'a>)>,
    pub totals: Vec<Total>,
    /// The lanes' own positions, when they are points and not texels.
    pub points: Option<Box<Pushes>>,
    warped: Box<Pushes>,
}

/// A lane's distance from its texel along one axis: its point's, and its warp's.
#[inline(always)]
pub fn pushed<S: Simd>(
    simd: S,
    totals: &[Total],
    points: Option<&Pushes>,
    push: Option<Push>,
    axis: usize,
    at: usize,
) -> F<S> {
    let own = match points {
        Some(points) => load(simd, &points[axis], at),
        None => splat(simd, 0.0),
    };
    match push {
        Some(push) if axis < 2 => load(simd, totals[push.sums + axis].sum(), at).mul_add(push.amount, own),
        _ => own,
    }
}

impl<'a> Sums<'a> {
    /// For the texel `rows` of a texture, or for points if there are none.
    pub fn new<S: Simd>(simd: S, plan: &'a Plan, rows: Option<Range<u32>>) -> Self {
        let kernels = plan.sums.iter().map(|sum| {
            let table = Table::new(&plan.tables.entries[sum.table..][..plan.tables.period as usize]);
            let (shared, rows) = rows.clone().map_or((0, 0..0), |rows| (sum.shared, rows));
            (
                simd.vectorize(
                    #[inline(always)]
                    || Grid::new(simd, sum, shared, table, rows),
                ),
                Scattered::new(sum, shared, table),
            )
        });
        let (totals, points) = (vec![Total::default(); plan.sums.len()], rows.is_none().then(Box::default));
        Self { plan, kernels: kernels.collect(), totals, points, warped: Box::default() }
    }

    /// Moves to another strip.
    pub fn start<S: Simd>(&mut self, simd: S, span: Span) {
        for (grid, scattered) in &mut self.kernels {
            simd.vectorize(
                #[inline(always)]
                || grid.start(simd, span),
            );
            scattered.start(span);
        }
    }

    /// See [`Grid::pour`].
    pub fn pour<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        y: u32,
        line: [f32; 2],
        out: &mut [u8],
        pitch: usize,
    ) {
        simd.vectorize(
            #[inline(always)]
            || self.kernels[0].0.pour(simd, span, y, line, out, pitch),
        );
    }

    /// Fills `totals` with texel row `y`.
    pub fn row<S: Simd>(&mut self, simd: S, span: Span, y: u32) {
        for (i, ((grid, scattered), sum)) in self.kernels.iter_mut().zip(&self.plan.sums).enumerate() {
            simd.vectorize(
                #[inline(always)]
                || grid.row(simd, span, y, &mut self.totals[i]),
            );
            if scattered.is_empty() {
                continue;
            }
            simd.vectorize(
                #[inline(always)]
                || {
                    let mut pushes = self.points.as_deref();
                    if sum.push.is_some() {
                        for (axis, row) in self.warped.iter_mut().enumerate() {
                            for at in vectors::<S>(span.count) {
                                store(pushed(simd, &self.totals, pushes, sum.push, axis, at), row, at);
                            }
                        }
                        pushes = Some(&self.warped);
                    }
                    scattered.row(simd, span, y, pushes, &mut self.totals[i]);
                },
            );
        }
    }
}

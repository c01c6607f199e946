//! Walks a region strip by strip, or a list of points, on the calling thread.

use fearless_simd::{Level, dispatch};

use super::{
    compose::{Composer, Stack, finish},
    lanes::*,
    pack::{pack, prefetch},
    point::Span,
    sum::Sums,
};
use crate::{
    plan::{MARGIN, Plan},
    recipe::{Blend, Channels, Fractal, Map, Region},
    sample::Depth,
};

/// Fills `out` with one slice of `region`, tightly packed.
pub fn render(level: Level, plan: &Plan, region: Region, slice: u32, depth: Depth, out: &mut [u8]) {
    dispatch!(level, simd => strips(simd, plan, region, slice, depth, out));
}

/// Fills `out` with the plan's channels at each point.
pub fn points(level: Level, plan: &Plan, points: &[[f32; 3]], out: &mut [f32]) {
    dispatch!(level, simd => batches(simd, plan, points, out));
}

/// What a float gains and is multiplied by on its way out.
fn range(plan: &Plan, depth: Depth) -> [f32; 2] {
    if depth == Depth::F32 { plan.range } else { [0.0, 1.0] }
}

/// The picture as a straight line of the one sum, if that is all there is to it. Plain noise then
/// goes from the kernel to the output in a single pass.
fn as_line(plan: &Plan, depth: Depth) -> Option<[f32; 2]> {
    let ([layer], [_]) = (&plan.layers[..], &plan.sums[..]) else { return None };
    let field = &layer.field;
    let straight =
        field.wave.is_none() && !field.abs && field.curves.is_identity() && plan.curves.is_identity();
    let gray = plan.channels == Channels::Gray
        && !plan.colored
        && plan.ramp.is_none()
        && matches!(plan.map, Map::Color | Map::Height);
    let (half, [low, span]) = (0.5 * layer.color[0] * layer.cover[0], range(plan, depth));
    (straight && gray && layer.blend == Blend::Add)
        .then_some([low + (plan.base[0] + half) * span, half * span])
}

#[inline(never)]
fn strips<S: Simd>(simd: S, plan: &Plan, region: Region, slice: u32, depth: Depth, out: &mut [u8]) {
    let channels = plan.channels.count();
    let texel = channels * depth.bytes();
    // Relief needs a border of one texel, so a row is finished once the row below it is known.
    let border = u32::from(plan.map.has_relief());
    let rows = region.y + MARGIN - border..region.y + MARGIN + region.height + border;
    let mut composer = Composer::new(plan, Sums::new(simd, plan, Some(rows.clone())));
    let mut stacks = vec![Stack::default(); 1 + 2 * border as usize];
    let mut finished = Box::<[Row; 4]>::default();
    let (line, sum) = (as_line(plan, depth), &plan.sums[0]);
    let can_pour = depth == Depth::F32 && sum.kind.fractal == Fractal::Fbm && sum.shared == sum.octaves.len();

    for strip in region.pieces(STRIP as u32 - 2 * border, region.height) {
        let count = strip.width as usize;
        let span =
            Span { x: strip.x + MARGIN - border, stride: 1, count: count + 2 * border as usize, slice };
        let (left, pitch) = ((strip.x - region.x) as usize * texel, region.width as usize * texel);
        composer.start(simd, span);
        // Whole blocks of plain floats need no row of their own on the way.
        let mut poured = 0;
        if let Some(line) = line.filter(|_| can_pour && count == STRIP) {
            while poured + BLOCK <= rows.len() {
                composer.sums.pour(
                    simd,
                    span,
                    rows.start + poured as u32,
                    line,
                    &mut out[poured * pitch + left..],
                    pitch,
                );
                poured += BLOCK;
            }
        }
        let mut targets = out.chunks_exact_mut(pitch).skip(poured).map(|row| {
            let target = &mut row[left..][..count * texel];
            prefetch(target, BLOCK * pitch);
            target
        });
        if let Some(line) = line {
            for (y, target) in rows.clone().skip(poured).zip(targets) {
                composer.sums.row(simd, span, y);
                pack(simd, std::slice::from_ref(composer.sums.totals[0].sum()), line, depth, target);
            }
            continue;
        }
        for (i, y) in rows.clone().enumerate() {
            let ring = stacks.len();
            composer.row(simd, span, y, &mut stacks[i % ring]);
            let Some(target) = (i + 1 >= ring).then(|| targets.next()).flatten() else { continue };
            let [above, middle, below] = [1, 2, 3].map(|ahead| &stacks[(i + ahead) % ring]);
            let neighbours = [
                middle.height(plan),
                &middle.height(plan)[2..],
                &above.height(plan)[1..],
                &below.height(plan)[1..],
            ];
            finish(simd, plan, middle, border as usize, neighbours, count, &mut finished);
            pack(simd, &finished[..channels], range(plan, depth), depth, target);
        }
    }
}

#[inline(never)]
fn batches<S: Simd>(simd: S, plan: &Plan, points: &[[f32; 3]], out: &mut [f32]) {
    let channels = plan.channels.count();
    let mut composer = Composer::new(plan, Sums::new(simd, plan, None));
    // The point itself, then its neighbours.
    let texels = [[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1]]
        .map(|texel| texel.map(|by| MARGIN.wrapping_add_signed(by)));
    let mut stacks = vec![Stack::default(); if plan.map.has_relief() { 5 } else { 1 }];
    let (mut finished, mut started) = (Box::<[Row; 4]>::default(), None);

    for (points, out) in points.chunks(STRIP).zip(out.chunks_mut(STRIP * channels)) {
        for (axis, row) in composer.sums.points.iter_mut().flat_map(|rows| rows.iter_mut().enumerate()) {
            row.iter_mut().zip(points).for_each(|(lane, point)| *lane = point[axis]);
        }
        for (stack, [x, y]) in stacks.iter_mut().zip(texels) {
            let span = Span { x, stride: 0, count: points.len(), slice: 0 };
            if started.replace(x) != Some(x) {
                composer.start(simd, span);
            }
            composer.row(simd, span, y, stack);
        }
        let neighbours = [1, 2, 3, 4].map(|i| stacks[i % stacks.len()].height(plan));
        finish(simd, plan, &stacks[0], 0, neighbours, points.len(), &mut finished);
        pack(simd, &finished[..channels], plan.range, Depth::F32, bytemuck::cast_slice_mut(out));
    }
}

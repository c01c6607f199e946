//! From sums to a row of the picture: layers, curves, ramp and map.

use super::{
    field::Sampler,
    lanes::*,
    point::Span,
    shape::{ramp, shape},
    sum::Sums,
};
use crate::{
    plan::{Layer, Plan},
    recipe::{Blend, Channels, Map},
};

const LIGHT: [f32; 3] = [-0.7, -0.7, 1.0];
const AMBIENT: f32 = 0.35;

/// One row of the shaped stack.
#[derive(Clone, Default)]
pub struct Stack {
    /// Only the channels that the plan uses are filled.
    color: [Row; 4],
    mean: Row,
}

impl Stack {
    pub fn height(&self, plan: &Plan) -> &[f32] {
        if plan.colored { &self.mean } else { &self.color[0] }
    }
}

pub struct Composer<'a> {
    plan: &'a Plan,
    pub sums: Sums<'a>,
    /// Each layer's field, then its mask if it has one.
    samplers: Vec<Sampler<'a>>,
}

/// Paints one channel of the stack, which is `base` if no layer has been painted yet.
#[inline(always)]
fn paint<S: Simd>(
    simd: S,
    layer: &Layer,
    channel: usize,
    fields: &[Sampler],
    base: Option<f32>,
    stack: &mut Row,
    count: usize,
) {
    for at in vectors::<S>(count) {
        let under = match base {
            Some(base) => splat(simd, base),
            None => load(simd, stack, at),
        };
        let paint = load(simd, &fields[0].values, at) * layer.color[channel];
        let change = match layer.blend {
            Blend::Add => paint,
            Blend::Multiply => under * paint - under,
            Blend::Mix => paint - under,
            Blend::Min => (paint - under).min(0.0),
            Blend::Max => (paint - under).max(0.0),
        };
        let mut cover = splat(simd, layer.cover[channel]);
        if let Some(mask) = fields.get(1) {
            cover *= saturate::<S>(load(simd, &mask.values, at));
        }
        store(change.mul_add(cover, under), stack, at);
    }
}

impl<'a> Composer<'a> {
    pub fn new(plan: &'a Plan, sums: Sums<'a>) -> Self {
        Self { plan, sums, samplers: plan.fields().map(Sampler::new).collect() }
    }

    /// Moves to another strip.
    pub fn start<S: Simd>(&mut self, simd: S, span: Span) {
        self.sums.start(simd, span);
        self.samplers.iter_mut().for_each(|sampler| sampler.start(span));
    }

    /// Fills `stack` with texel row `y`.
    pub fn row<S: Simd>(&mut self, simd: S, span: Span, y: u32, stack: &mut Stack) {
        self.sums.row(simd, span, y);
        let (plan, count) = (self.plan, span.count);
        simd.vectorize(
            #[inline(always)]
            || {
                for sampler in &mut self.samplers {
                    sampler.row(simd, &self.sums, span, y);
                }
                let used = [true, plan.colored, plan.colored, plan.paints_alpha];
                for (channel, row) in stack.color.iter_mut().enumerate().filter(|&(channel, _)| used[channel])
                {
                    let (mut base, mut rest) = (Some(plan.base[channel]), &self.samplers[..]);
                    for layer in &plan.layers {
                        let fields;
                        (fields, rest) = rest.split_at(1 + usize::from(layer.mask.is_some()));
                        paint(simd, layer, channel, fields, base.take(), row, count);
                    }
                    if channel < 3 {
                        shape(simd, &plan.curves, row, count);
                    }
                }
                if plan.colored {
                    let [r, g, b, _] = &stack.color;
                    for at in vectors::<S>(count) {
                        store(
                            (load(simd, r, at) + load(simd, g, at) + load(simd, b, at)) / 3.0,
                            &mut stack.mean,
                            at,
                        );
                    }
                }
            },
        );
    }
}

/// The heights to the left of, right of, above and below each texel.
pub type Neighbours<'a> = [&'a [f32]; 4];

#[inline(always)]
fn normal<S: Simd>(simd: S, plan: &Plan, [left, right, above, below]: Neighbours, at: usize) -> [F<S>; 3] {
    let x = (load(simd, right, at) - load(simd, left, at)) * plan.relief[0];
    let y = (load(simd, below, at) - load(simd, above, at)) * plan.relief[1];
    let z = x.mul_add(x, y.mul_add(y, 1.0)).sqrt().recip();
    [x * z, y * z, z]
}

/// Makes the plan's map of `count` texels, which start `skip` columns into `stack`.
pub fn finish<S: Simd>(
    simd: S,
    plan: &Plan,
    stack: &Stack,
    skip: usize,
    neighbours: Neighbours,
    count: usize,
    out: &mut [Row; 4],
) {
    let (heights, [reds, greens, blues, alphas]) = (stack.height(plan), &stack.color);
    let is_gray = plan.map == Map::Height || (plan.map == Map::Color && !plan.colored && plan.ramp.is_none());
    simd.vectorize(
        #[inline(always)]
        || {
            for at in vectors::<S>(count) {
                let height = load(simd, heights, skip + at);
                let alpha = if plan.paints_alpha { load(simd, alphas, skip + at) } else { splat(simd, 1.0) };
                let mut color = [height, height, height, alpha];
                if let Some(stops) = &plan.ramp {
                    color = ramp(simd, stops, height);
                    color[3] *= alpha;
                } else if plan.colored && plan.map != Map::Height {
                    color = [
                        load(simd, reds, skip + at),
                        load(simd, greens, skip + at),
                        load(simd, blues, skip + at),
                        alpha,
                    ];
                }
                if plan.map.has_relief() {
                    let [x, y, z] = normal(simd, plan, neighbours, at);
                    let light = x
                        .mul_add(LIGHT[0], y.mul_add(LIGHT[1], z * LIGHT[2]))
                        .max(0.0)
                        .mul_add(1.0 - AMBIENT, AMBIENT);
                    color = match plan.map {
                        Map::Normal => [
                            x.mul_add(0.5, 0.5),
                            y.mul_add(0.5 * plan.green, 0.5),
                            z.mul_add(0.5, 0.5),
                            splat(simd, 1.0),
                        ],
                        _ => [color[0] * light, color[1] * light, color[2] * light, color[3]],
                    };
                }
                if plan.channels == Channels::Gray {
                    store(
                        if is_gray { height } else { (color[0] + color[1] + color[2]) / 3.0 },
                        &mut out[0],
                        at,
                    );
                } else {
                    for (row, channel) in out.iter_mut().zip(color) {
                        store(channel, row, at);
                    }
                }
            }
        },
    );
}

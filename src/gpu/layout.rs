//! The structs of `shaders/plan.wgsl` and `shaders/job.wgsl`, and how a plan fills them.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};

use crate::{
    plan::{self, Wave, split},
    recipe::limits,
};

/// Defines the structs, and for the tests a list of their sizes and offsets.
macro_rules! structs {
    ($($name:ident { $($field:ident: $type:ty),+ $(,)? })+) => {
        $(#[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(C)]
        pub struct $name { $(pub $field: $type),+ })+

        #[cfg(test)]
        pub const STRUCTS: &[(&str, usize, &[(&str, usize)])] =
            &[$((stringify!($name), size_of::<$name>(), &[$((stringify!($field), offset_of!($name, $field))),+])),+];
    };
}

structs! {
    Axis { origin: [u32; 2], across: [u32; 2], down: [u32; 2], rest: [f32; 2] }
    Octave { x: Axis, y: Axis, z: Axis, frequency: [f32; 3], spread: f32, period: [u32; 3], weight: f32 }
    Push { first: u32, amount: f32, present: u32, padding: u32 }
    Sum {
        push: Push, angle_u: Axis, angle_v: Axis, turns_per_cell: [f32; 2], radii: [f32; 2],
        table_start: u32, table_last: u32, salt: u32, skew: f32, octave_count: u32, coarse_count: u32,
        basis: u32, fade: u32, fractal: u32, gradients: u32, worley: u32, padding: u32,
    }
    Noise { sum: Sum, octaves: [Octave; limits::OCTAVES as usize] }
    Curves { low: f32, slope: f32, bounds: [f32; 2], bias: f32, gain: f32, terraces: f32, riser_slope: f32 }
    Rings {
        steps: [f32; 2], start: [f32; 2], turns_per_cell: [f32; 2], start_turns: [f32; 2],
        radius: f32, phase: f32, count: f32, padding: u32,
    }
    Field {
        curves: Curves, push: Push, rings: Rings, stripe_phase: Axis, stripe_counts: [f32; 2],
        distortion: f32, wave: u32, sum: u32, absolute: u32, padding: [u32; 2],
    }
    Layer { color: [f32; 4], cover: [f32; 4], field: Field, mask: Field, blend: u32, masked: u32, padding: [u32; 2] }
    Segment { change: [f32; 4], end: f32, slope: f32, padding: [u32; 2] }
    Plan {
        size: [u32; 2], cells: [f32; 2], base: [f32; 4], curves: Curves, relief: [f32; 2], range: [f32; 2],
        green: f32, segment_count: u32, padding: [u32; 2], ramp_start: [f32; 4],
        segments: [Segment; limits::STOPS - 1], layers: [Layer; limits::LAYERS],
    }
    Tile {
        first: [u32; 2], invocations: [u32; 2], plane_first: [u32; 2], plane_pitch: u32, plane_size: u32,
        output_first: [u32; 2], output_start: u32, output_pitch: u32, output_width: u32,
        index: u32, level: u32, counts: u32,
    }
    Job { tile: Tile, noise: Noise }
}

impl Axis {
    fn new(axis: &plan::Axis, slice: u32) -> Self {
        let (cell, fraction) = split(axis.at(0, 0, slice));
        let [across, down, _] = axis.steps;
        let rest = [across, down].map(|step| step as u32 as f32 / 4_294_967_296.0);
        Self {
            origin: [axis.wrap(cell), fraction],
            across: split(across).into(),
            down: split(down).into(),
            rest,
        }
    }
}

impl From<Option<plan::Push>> for Push {
    fn from(push: Option<plan::Push>) -> Self {
        push.map_or(Self::zeroed(), |push| Self {
            first: push.sums as u32,
            amount: push.amount,
            present: 1,
            padding: 0,
        })
    }
}

impl From<&plan::Curves> for Curves {
    fn from(curves: &plan::Curves) -> Self {
        let [low, slope] = curves.levels.unwrap_or([0.0, 1.0]);
        let [terraces, riser_slope] = curves.terraces.unwrap_or_default();
        let bounds = if curves.levels.is_some() { [0.0, 1.0] } else { [f32::MIN, f32::MAX] };
        Self {
            low,
            slope,
            bounds,
            bias: curves.bias.unwrap_or(0.0),
            gain: curves.gain.unwrap_or(0.0),
            terraces,
            riser_slope,
        }
    }
}

impl From<&plan::Field> for Field {
    fn from(field: &plan::Field) -> Self {
        let plain = Self {
            curves: (&field.curves).into(),
            push: field.push.into(),
            distortion: field.distortion,
            sum: field.sum as u32,
            absolute: field.abs.into(),
            ..Self::zeroed()
        };
        match field.wave {
            None => plain,
            Some(Wave::Stripes(stripes)) => Self {
                wave: 1,
                stripe_phase: Axis::new(&stripes.phase, 0),
                stripe_counts: stripes.counts,
                ..plain
            },
            Some(Wave::Rings(plan::Rings {
                steps,
                start,
                turns_per_cell,
                start_turns,
                radius,
                phase,
                count,
            })) => Self {
                wave: 2,
                rings: Rings { steps, start, turns_per_cell, start_turns, radius, phase, count, padding: 0 },
                ..plain
            },
        }
    }
}

/// Appends a `Plan` as far as its last layer. `range` is false for integer output, which has none.
pub fn write_plan(bytes: &mut Vec<u8>, plan: &plan::Plan, range: bool) {
    let mut out = Plan {
        size: plan.size,
        cells: plan.cells,
        base: plan.base,
        curves: (&plan.curves).into(),
        relief: plan.relief,
        range: if range { plan.range } else { [0.0, 1.0] },
        green: plan.green,
        ..Plan::zeroed()
    };
    if let Some(ramp) = &plan.ramp {
        (out.ramp_start, out.segment_count) = (ramp.first, ramp.segments.len() as u32);
        for (out, segment) in out.segments.iter_mut().zip(&ramp.segments) {
            (out.change, out.end, out.slope) = (segment.change, segment.end, segment.slope);
        }
    }
    for (out, layer) in out.layers.iter_mut().zip(&plan.layers) {
        (out.color, out.cover, out.field, out.blend) =
            (layer.color, layer.cover, (&layer.field).into(), layer.blend as u32);
        if let Some(mask) = &layer.mask {
            (out.mask, out.masked) = (mask.into(), 1);
        }
    }
    bytes.extend(&bytes_of(&out)[..offset_of!(Plan, layers) + plan.layers.len() * size_of::<Layer>()]);
}

/// Appends a `Noise` as far as its last octave.
pub fn write_noise(bytes: &mut Vec<u8>, plan: &plan::Plan, sum: &plan::Sum, slice: u32) {
    bytes.extend(bytes_of(&Sum {
        push: sum.push.into(),
        angle_u: Axis::new(&sum.torus.angles[0], 0),
        angle_v: Axis::new(&sum.torus.angles[1], 0),
        turns_per_cell: sum.torus.turns_per_cell,
        radii: sum.torus.radii,
        table_start: sum.table as u32,
        table_last: plan.tables.period - 1,
        salt: sum.salt,
        skew: sum.kind.basis.skew() as f32,
        octave_count: sum.octaves.len() as u32,
        coarse_count: sum.shared as u32,
        basis: sum.kind.basis as u32,
        fade: sum.kind.fade as u32,
        fractal: sum.kind.fractal as u32,
        gradients: sum.kind.gradients as u32,
        worley: sum.kind.worley as u32,
        padding: 0,
    }));
    for &plan::Octave { axes, frequency, spread, weight } in &sum.octaves {
        let [x, y, z] = axes.map(|axis| Axis::new(&axis, slice));
        bytes.extend(bytes_of(&Octave {
            x,
            y,
            z,
            frequency,
            spread,
            period: axes.map(|axis| axis.period),
            weight,
        }));
    }
}

/// The `Data` of `shaders/anywhere.wgsl`.
pub fn whole_recipe(plan: &plan::Plan) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_plan(&mut bytes, plan, true);
    bytes.resize(size_of::<Plan>(), 0);
    for sum in &plan.sums {
        let end = bytes.len() + size_of::<Noise>();
        write_noise(&mut bytes, plan, sum, 0);
        bytes.resize(end, 0);
    }
    bytes.extend(cast_slice::<u32, u8>(&plan.tables.entries));
    bytes
}

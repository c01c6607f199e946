//! Evaluates a plan at each point of a buffer.

use wgpu::{Buffer, CommandEncoder};

use super::{
    layout,
    resources::{Resources, bind, window},
    variant::{Function, Variant},
};
use crate::{error::Result, plan::Plan};

/// Bytes from one point to the next, as in WGSL's `array<vec3<f32>>`.
pub const POINT_BYTES: u64 = 16;
const WORKGROUP: u64 = 64;

/// Points in one dispatch: few enough for any binding and for a driver's patience, and a multiple of
/// the workgroup, which keeps binding offsets aligned.
pub fn batch(plan: &Plan) -> u64 {
    ((1 << 24) / plan.cost()).min(1 << 20).next_multiple_of(WORKGROUP)
}

pub fn record(
    resources: &mut Resources,
    encoder: &mut CommandEncoder,
    plan: &Plan,
    points: &Buffer,
    count: u64,
    values: &Buffer,
) -> Result<()> {
    let pipeline = resources.pipeline(Variant::Points(Function::of(plan)))?;
    let data = layout::whole_recipe(plan);
    resources.reserve(data.len(), 0, 0)?;
    resources.upload(encoder, 0, &data)?;

    let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
        label: Some("perlin points"),
        timestamp_writes: None,
    });
    pass.set_pipeline(&pipeline);
    for first in (0..count).step_by(batch(plan) as usize) {
        let length = batch(plan).min(count - first);
        let part = |buffer, bytes: u64| window(buffer, first * bytes, Some(length * bytes));
        let bindings = [
            resources.numbers.as_entire_binding(),
            part(points, POINT_BYTES),
            part(values, 4 * plan.channels.count() as u64),
        ];
        pass.set_bind_group(0, &bind(&resources.device, &pipeline.get_bind_group_layout(0), bindings), &[]);
        pass.dispatch_workgroups(length.div_ceil(WORKGROUP) as u32, 1, 1);
    }
    Ok(())
}

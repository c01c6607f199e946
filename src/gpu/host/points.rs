//! Evaluates a program at each point of a buffer.

use super::wgpu::{self, Buffer, CommandEncoder, ComputePipeline};

use super::resources::{Resources, bind, window};
use crate::{error::Result, program::Program};

/// Bytes from one point to the next, as in WGSL's `array<vec3<f32>>`.
pub const POINT_BYTES: u64 = 16;
const WORKGROUP: u64 = 64;

/// Points in one dispatch: few enough for any binding and for a driver's patience, and a multiple of
/// the workgroup, which keeps binding offsets aligned.
pub fn batch(program: &Program) -> u64 {
    ((1 << 24) / program.cost()).min(1 << 20).next_multiple_of(WORKGROUP)
}

/// A program as a function of position, compiled.
pub struct PointPass<'a> {
    pub program: &'a Program,
    pub pipeline: ComputePipeline,
    pub data: Vec<u8>,
    pub images: Option<wgpu::TextureView>,
}

pub fn record(
    resources: &mut Resources,
    encoder: &mut CommandEncoder,
    PointPass { program, pipeline, data, images }: PointPass,
    points: &Buffer,
    count: u64,
    values: &Buffer,
) -> Result<()> {
    resources.reserve(data.len(), 0, 0)?;
    resources.upload(encoder, 0, &data)?;

    let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
        label: Some("perlin points"),
        timestamp_writes: None,
    });
    pass.set_pipeline(&pipeline);
    if let Some(images) = &images {
        let binding = [wgpu::BindingResource::TextureView(images)];
        pass.set_bind_group(1, &bind(&resources.device, &pipeline.get_bind_group_layout(1), binding), &[]);
    }
    for first in (0..count).step_by(batch(program) as usize) {
        let length = batch(program).min(count - first);
        let part = |buffer, bytes: u64| window(buffer, first * bytes, Some(length * bytes));
        let bindings = [
            resources.numbers.as_entire_binding(),
            part(points, POINT_BYTES),
            part(values, 4 * program.channels().count() as u64),
        ];
        pass.set_bind_group(0, &bind(&resources.device, &pipeline.get_bind_group_layout(0), bindings), &[]);
        pass.dispatch_workgroups(length.div_ceil(WORKGROUP) as u32, 1, 1);
    }
    Ok(())
}

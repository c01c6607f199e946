//! The GPU's own clock, around some work.
//!
//! The renderer's passes carry no timestamps, and not every adapter takes one between passes. So they are taken in a
//! pass before the work and in one after it. Metal reads 0 for an empty pass, and overlaps passes that share no
//! resource, so each of the two copies one float from the buffer that the work writes.

use wgpu_perlin::wgpu::{self, BufferUsages as Usage};

use super::device::{bind, buffer, pipeline};

const MARKER: &str = "
    @group(0) @binding(0) var<storage, read_write> texels: array<f32>;
    @group(0) @binding(1) var<storage, read_write> mark: f32;
    @compute @workgroup_size(1) fn main() { mark = texels[0]; }";

pub struct Clock {
    queries: wgpu::QuerySet,
    /// The two timestamps, once [`stop`](Self::stop) has run.
    pub stamps: wgpu::Buffer,
    marker: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
}

impl Clock {
    /// `None` if the device has no clock. `texels` is what the work writes.
    pub fn new(device: &wgpu::Device, texels: &wgpu::Buffer) -> Option<Self> {
        device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let marker = pipeline(device, MARKER);
            let queries = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            Self {
                queries: device.create_query_set(&queries),
                stamps: buffer(device, 16, Usage::QUERY_RESOLVE | Usage::COPY_SRC),
                group: bind(device, &marker, &[texels, &buffer(device, 4, Usage::STORAGE)]),
                marker,
            }
        })
    }

    pub fn start(&self, encoder: &mut wgpu::CommandEncoder) {
        self.stamp(encoder, 0);
    }

    pub fn stop(&self, encoder: &mut wgpu::CommandEncoder) {
        self.stamp(encoder, 1);
        encoder.resolve_query_set(&self.queries, 0..2, &self.stamps, 0);
    }

    fn stamp(&self, encoder: &mut wgpu::CommandEncoder, index: u32) {
        let stamp = wgpu::ComputePassTimestampWrites {
            query_set: &self.queries,
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(index),
        };
        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes: Some(stamp) });
        pass.set_pipeline(&self.marker);
        pass.set_bind_group(0, &self.group, &[]);
        pass.dispatch_workgroups(1, 1, 1);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_timestamp_is_taken_in_a_pass_that_works() {
        use super::*;

        let adapter = &wgpu_perlin::adapters()[0];
        let required_features = wgpu::Features::TIMESTAMP_QUERY;
        let device =
            adapter.request_device(&wgpu::DeviceDescriptor { required_features, ..Default::default() });
        let Ok((device, queue)) = pollster::block_on(device) else {
            return assert!(!adapter.features().contains(required_features));
        };
        let [texels, mark] =
            [(); 2].map(|()| buffer(&device, 4, Usage::STORAGE | Usage::COPY_DST | Usage::COPY_SRC));
        let clock = Clock::new(&device, &texels).unwrap();
        let clock = Clock { group: bind(&device, &clock.marker, &[&texels, &mark]), ..clock };
        queue.write_buffer(&texels, 0, &7f32.to_ne_bytes());
        let mut encoder = device.create_command_encoder(&Default::default());
        clock.start(&mut encoder);
        queue.submit([encoder.finish()]);
        assert_eq!(super::super::device::read::<f32>(&device, &queue, &mark, 1).unwrap(), [7.0]);
    }
}

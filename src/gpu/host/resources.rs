//! What a renderer records with: scratch buffers, and the belt that uploads numbers.
//!
//! Nothing is kept until the device has accepted it, so one failure does not spoil later renders.

use super::wgpu::{
    self, BindGroup, BindGroupLayout, Buffer, BufferSize, BufferUsages, CommandEncoder, Device,
    util::StagingBelt,
};

use super::faults::guarded;
use crate::{
    error::{Error, Result},
    gpu::tiles::ALIGNMENT,
};

/// What a job's binding spans, though only its start is used. WebGPU's default limits allow the larger one.
pub const SMALL_JOB_BYTES: u64 = 16 << 10;
pub const LARGE_JOB_BYTES: u64 = 64 << 10;
/// The least that the belt allocates at once.
const BELT_BYTES: u64 = 1 << 15;

pub struct Resources {
    pub device: Device,
    /// For group 0, which is ours, and group 1, the output.
    layouts: [BindGroupLayout; 2],
    belt: StagingBelt,
    /// Tables and jobs. Each batch overwrites it by a copy in the host's encoder, in order with
    /// its dispatches. A queue write would land before all of them, and renders could not share an encoder.
    pub numbers: Buffer,
    planes: Buffer,
    /// Packed texels on their way to a texture or to the host.
    pub output: Buffer,
    /// Group 0 and group 1 over the buffers above.
    pub groups: [BindGroup; 2],
}

pub fn job_bytes(device: &Device) -> u64 {
    if device.limits().max_uniform_buffer_binding_size >= LARGE_JOB_BYTES {
        LARGE_JOB_BYTES
    } else {
        SMALL_JOB_BYTES
    }
}

pub fn buffer(device: &Device, label: &str, size: u64, usage: BufferUsages) -> Result<Buffer> {
    let descriptor = wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false };
    guarded(device, || Ok(device.create_buffer(&descriptor)))
}

/// `size` bytes from `offset`, or all that follow.
pub fn window(buffer: &Buffer, offset: u64, size: Option<u64>) -> wgpu::BindingResource<'_> {
    wgpu::BindingResource::Buffer(wgpu::BufferBinding {
        buffer,
        offset,
        size: size.and_then(BufferSize::new),
    })
}

/// Binds `resources` at 0, 1 and so on.
pub fn bind<const N: usize>(
    device: &Device,
    layout: &BindGroupLayout,
    resources: [wgpu::BindingResource; N],
) -> BindGroup {
    let entries: Vec<_> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("perlin"), layout, entries: &entries })
}

fn groups(
    device: &Device,
    layouts: &[BindGroupLayout; 2],
    [numbers, planes, output]: [&Buffer; 3],
) -> [BindGroup; 2] {
    let job = window(numbers, 0, Some(job_bytes(device)));
    [
        bind(
            device,
            &layouts[0],
            [job, numbers.as_entire_binding(), numbers.as_entire_binding(), planes.as_entire_binding()],
        ),
        bind(device, &layouts[1], [output.as_entire_binding()]),
    ]
}

const NUMBERS: BufferUsages =
    BufferUsages::UNIFORM.union(BufferUsages::STORAGE).union(BufferUsages::COPY_DST);
const OUTPUT: BufferUsages = BufferUsages::STORAGE.union(BufferUsages::COPY_SRC);

impl Resources {
    pub fn new(device: &Device, layouts: [BindGroupLayout; 2]) -> Result<Self> {
        let numbers = buffer(device, "perlin numbers", 2 * LARGE_JOB_BYTES, NUMBERS)?;
        let planes = buffer(device, "perlin planes", ALIGNMENT, BufferUsages::STORAGE)?;
        let output = buffer(device, "perlin output", ALIGNMENT, OUTPUT)?;
        let groups = groups(device, &layouts, [&numbers, &planes, &output]);
        let belt = StagingBelt::new(device.clone(), BELT_BYTES);
        Ok(Self { device: device.clone(), layouts, belt, numbers, planes, output, groups })
    }

    /// Grows the buffers to at least these sizes. Commands already recorded keep the old ones alive.
    pub fn reserve(&mut self, numbers: usize, planes: u64, output: u64) -> Result<()> {
        let numbers = numbers as u64 + LARGE_JOB_BYTES;
        if numbers <= self.numbers.size() && planes <= self.planes.size() && output <= self.output.size() {
            return Ok(());
        }
        let grown = |old: &Buffer, label, size: u64| match old.size() < size {
            true => buffer(&self.device, label, size.next_power_of_two(), old.usage()),
            false => Ok(old.clone()),
        };
        let numbers = grown(&self.numbers, "perlin numbers", numbers)?;
        let planes = grown(&self.planes, "perlin planes", planes)?;
        let output = grown(&self.output, "perlin output", output)?;
        self.groups =
            guarded(&self.device, || Ok(groups(&self.device, &self.layouts, [&numbers, &planes, &output])))?;
        (self.numbers, self.planes, self.output) = (numbers, planes, output);
        Ok(())
    }

    /// Records a write of `bytes` to the numbers.
    pub fn upload(&mut self, encoder: &mut CommandEncoder, offset: usize, bytes: &[u8]) -> Result<()> {
        let (Some(size), Some(alignment)) = (BufferSize::new(bytes.len() as u64), BufferSize::new(16)) else {
            return Ok(());
        };
        let uploaded = guarded(&self.device, || {
            let staged = self.belt.allocate(size, alignment);
            staged.get_mapped_range_mut().map_err(Error::device_lost)?.copy_from_slice(bytes);
            encoder.copy_buffer_to_buffer(
                staged.buffer(),
                staged.offset(),
                &self.numbers,
                offset as u64,
                size.get(),
            );
            Ok(())
        });
        if uploaded.is_err() {
            // The belt would offer the failed buffer again. Its sound ones are closed, as `encoder` may
            // already copy from them; closing the failed one is an error that is known by now.
            let mut spoiled =
                std::mem::replace(&mut self.belt, StagingBelt::new(self.device.clone(), BELT_BYTES));
            let _ = guarded(&self.device, || {
                spoiled.finish();
                Ok(())
            });
        }
        uploaded
    }

    /// Ends the uploads to `encoder`. Their memory comes back once it has run.
    pub fn finish(&mut self, encoder: &CommandEncoder) {
        self.belt.finish_and_recall_on_submit(encoder);
    }

    /// Group 1 over another output than ours.
    pub fn bind_output(&self, output: wgpu::BindingResource) -> BindGroup {
        bind(&self.device, &self.layouts[1], [output])
    }
}

//! Records the dispatches that render batches of tiles.

use std::collections::HashMap;

use bytemuck::{bytes_of, cast_slice};

use super::{
    resources::{Resources, window},
    wgpu::{self, BindGroup, Buffer, CommandEncoder, ComputePipeline, Texture},
};
use crate::{
    error::Result,
    gpu::{
        bind::Numbers,
        layout::{self, Quad},
        tiles::{ALIGNMENT, Batch, BufferRows, Load, Tile},
    },
    program::Program,
    shader::variant::{MARGIN, Packing, QUAD},
};

/// Invocations in a workgroup, and the most workgroups in a row of a dispatch.
const WORKGROUP: u32 = 64;
pub const WORKGROUPS_PER_ROW: u32 = 16_384;

/// One dispatch for each batch.
pub struct Step {
    pub pipeline: ComputePipeline,
    pub numbers: Numbers,
    /// Which picture it makes. Without one it fills planes, and covers their borders too.
    pub picture: Option<usize>,
    pub rows_per_invocation: u32,
}

/// Where texels go.
#[derive(Clone, Copy)]
pub enum Output<'a> {
    /// The renderer's own output buffer, as [`Batch::scratch`] says. From there they may be copied to a mip level of the
    /// host's texture.
    Scratch { copy_to: Option<(&'a Texture, u32)> },
    /// The host's storage texture, as group 1.
    Storage(&'a BindGroup),
    /// Floats in the host's buffer.
    Buffer(&'a Buffer, BufferRows),
}

/// Renders batches of one program, or of one mip level, into one encoder.
pub struct Recorder<'a> {
    pub program: Option<&'a Program>,
    pub steps: Vec<Step>,
    /// That of each picture.
    pub packings: Vec<Packing>,
    pub plane_count: usize,
    /// A bit for each plane that only the first slice of a column of tiles fills.
    pub column_planes: u32,
    /// The quads that every batch reads.
    pub stored: Vec<Quad>,
    pub output: Output<'a>,
    /// Group 2: the program's images, or the texture whose mip level is read.
    pub source: Option<BindGroup>,
    /// The buffer that already holds `stored`.
    pub primed: Option<Buffer>,
}

impl<'a> Recorder<'a> {
    /// For one step that reads the texture in `source`.
    pub fn of_texture(step: Step, packing: Packing, source: BindGroup, output: Output<'a>) -> Self {
        let (steps, packings, source) = (vec![step], vec![packing], Some(source));
        Self {
            program: None,
            steps,
            packings,
            plane_count: 0,
            column_planes: 0,
            stored: Vec::new(),
            output,
            source,
            primed: None,
        }
    }

    pub fn load(&self) -> Load {
        match self.output {
            Output::Scratch { .. } => Load::new(self.program, self.plane_count, &self.packings, None),
            Output::Storage(_) => Load::new(self.program, self.plane_count, &[], None),
            Output::Buffer(_, rows) => Load::new(self.program, self.plane_count, &[], Some(rows)),
        }
    }

    pub fn record_all(
        &mut self,
        resources: &mut Resources,
        encoder: &mut CommandEncoder,
        tiles: impl Iterator<Item = Tile>,
    ) -> Result<()> {
        self.load().batches(tiles).try_for_each(|batch| self.record(resources, encoder, &batch))
    }

    /// The quads that follow `stored`: the batch's tiles, and then their frames.
    fn tiles_and_frames(&self, batch: &Batch) -> Vec<Quad> {
        let (mut quads, mut frames) = (vec![[0; 4]; 3 * batch.tiles.len()], HashMap::new());
        let (column_of, mut first_of_column) =
            (|tile: &Tile| (tile.anchor[0], tile.anchor[1], tile.region), 0);
        for (index, tile @ &Tile { anchor, region, origin }) in batch.tiles.iter().enumerate() {
            let frame = *frames.entry(anchor).or_insert_with(|| match self.program {
                Some(program) => self.stored.len() as u32 + layout::add_frame(&mut quads, program, anchor),
                None => anchor[2] as u32,
            });
            let [column, row, layer] = match self.output {
                Output::Scratch { .. } => [tile.skip(), 0, index as u32],
                Output::Storage(_) | Output::Buffer(..) => origin,
            };
            if column_of(tile) != column_of(&batch.tiles[first_of_column]) {
                first_of_column = index;
            }
            quads[3 * index] = [region.x + MARGIN, region.y + MARGIN, region.width, region.height];
            quads[3 * index + 1] = [column, row, layer, frame];
            quads[3 * index + 2] = [(index - first_of_column) as u32, 0, 0, 0];
        }
        quads
    }

    /// Records one compute pass. A pass costs command buffers, and Metal loses the device above 4,096 of those.
    pub fn record(
        &mut self,
        resources: &mut Resources,
        encoder: &mut CommandEncoder,
        batch: &Batch,
    ) -> Result<()> {
        let (mut pictures, mut scratch_bytes) = batch.scratch(&self.packings);
        let mut output = None;
        if let Output::Buffer(buffer, rows) = self.output {
            let start = batch.span.start / ALIGNMENT * ALIGNMENT;
            // Shaders add up an index modulo 2^32, so the layers may start before the binding.
            (pictures, scratch_bytes) =
                (vec![BufferRows { offset: rows.offset.wrapping_sub(start), ..rows }], 0);
            output = Some(resources.bind_output(window(buffer, start, Some(batch.span.end - start))));
        } else if let Output::Storage(_) = self.output {
            scratch_bytes = 0;
        }

        let border = self.program.map_or(0, Program::border) as u32;
        let (left, tile_count) = (border.next_multiple_of(QUAD), batch.tiles.len() as u32);
        let (plane_pitch, plane_rows) =
            ((left + batch.width + border).div_ceil(QUAD), batch.height + 2 * border);
        let of_planes = layout::Batch {
            slot: [plane_pitch, plane_rows],
            border: [left, border],
            tile_count,
            tiles: self.stored.len() as u32,
            plane_pitch,
            plane_slot: plane_pitch * plane_rows,
            plane_length: plane_pitch * plane_rows * tile_count,
            column_planes: self.column_planes,
            ..layout::Batch::default()
        };
        let of_picture = |rows: BufferRows| layout::Batch {
            slot: [batch.width.div_ceil(QUAD), batch.height],
            border: [0; 2],
            plane_start: border * plane_pitch + left / QUAD,
            output_start: (rows.offset / 4) as u32,
            output_pitch: (rows.pitch / 4) as u32,
            output_layer: (rows.layer / 4) as u32,
            ..of_planes
        };

        let (start, mut bytes) =
            (size_of_val(&self.stored[..]), cast_slice(&self.tiles_and_frames(batch)).to_vec());
        let mut dispatches = Vec::new();
        for step in &self.steps {
            let mut job = step.picture.map_or(of_planes, |picture| of_picture(pictures[picture]));
            let plane = step.numbers.settings.first_target;
            job.fills_column_plane =
                u32::from(step.picture.is_none()) & self.column_planes.unbounded_shr(plane);
            job.slot[1] = job.slot[1].div_ceil(step.rows_per_invocation);
            let workgroups = (job.slot[0] * job.slot[1] * tile_count).div_ceil(WORKGROUP);
            let down = workgroups.div_ceil(WORKGROUPS_PER_ROW);
            job.invocations_per_row = workgroups.div_ceil(down) * WORKGROUP;
            let offset = (start + bytes.len()).next_multiple_of(ALIGNMENT as usize);
            bytes.resize(offset - start, 0);
            bytes.extend(bytes_of(&job));
            step.numbers.write(&mut bytes);
            dispatches.push((offset as u32, [workgroups.div_ceil(down), down]));
        }

        let plane_bytes = 16 * u64::from(of_planes.plane_length) * self.plane_count as u64;
        resources.reserve(start + bytes.len(), plane_bytes, scratch_bytes)?;
        let is_primed = self.primed.replace(resources.numbers.clone()).as_ref() == Some(&resources.numbers);
        let stored = if is_primed { &[] } else { cast_slice(&self.stored) };
        resources.upload(encoder, start - stored.len(), &[stored, &bytes].concat())?;

        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some("perlin"),
            timestamp_writes: None,
        });
        self.source.iter().for_each(|source| pass.set_bind_group(2, source, &[]));
        for (step, (offset, [across, down])) in self.steps.iter().zip(dispatches) {
            let output = match self.output {
                Output::Storage(texture) if step.picture.is_some() => texture,
                _ => output.as_ref().unwrap_or(&resources.groups[1]),
            };
            pass.set_pipeline(&step.pipeline);
            pass.set_bind_group(0, &resources.groups[0], &[offset]);
            pass.set_bind_group(1, output, &[]);
            pass.dispatch_workgroups(across, down, 1);
        }
        drop(pass);
        if let Output::Scratch { copy_to: Some((texture, mip_level)) } = self.output {
            copy_out(encoder, &resources.output, pictures[0], batch, texture, mip_level);
        }
        Ok(())
    }
}

/// Copies a batch from scratch memory. Tiles that go to one layer after another share a copy.
fn copy_out(
    encoder: &mut CommandEncoder,
    buffer: &Buffer,
    rows: BufferRows,
    batch: &Batch,
    texture: &Texture,
    mip_level: u32,
) {
    let shape =
        |tile: &Tile| (tile.skip(), tile.region.width, tile.region.height, tile.origin[0], tile.origin[1]);
    // In a compressed texture, a tile's rows are rows of blocks.
    let (mut layer, (_, row_height)) = (0, texture.format().block_dimensions());
    for run in batch.tiles.chunk_by(|a, b| shape(a) == shape(b) && a.origin[2] + 1 == b.origin[2]) {
        let (Tile { region, origin: [x, y, z], .. }, count) = (run[0], run.len() as u32);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: layer * rows.layer + u64::from(run[0].skip()) * rows.texel,
            bytes_per_row: Some(rows.pitch as u32),
            rows_per_image: Some(batch.height),
        };
        encoder.copy_buffer_to_texture(
            wgpu::TexelCopyBufferInfo { buffer, layout },
            wgpu::TexelCopyTextureInfo {
                mip_level,
                origin: wgpu::Origin3d { x, y: y * row_height, z },
                ..texture.as_image_copy()
            },
            wgpu::Extent3d {
                width: region.width,
                height: region.height * row_height,
                depth_or_array_layers: count,
            },
        );
        layer += u64::from(count);
    }
}

//! Tiles: their sizes, where their texels lie in a buffer, and the commands that every pass needs.

use std::ops::Range;

use super::wgpu::{self, BindGroup, CommandEncoder, ComputePipeline};
use bytemuck::Zeroable;

use super::{
    resources::{ALIGNMENT, Resources},
    target::TextureTarget,
};
use crate::shader::variant::Packing;
use crate::{
    gpu::{
        layout::{self, MARGIN, QUAD, Tile},
        passes::Plan,
    },
    recipe::Region,
};

/// Invocations across and down a workgroup. It is wide, so that neighbouring invocations store side by side.
const WORKGROUP: [u32; 2] = [16, 4];
/// The most that a tile may take of each scratch buffer.
const SCRATCH_BYTES: u64 = 30 << 20;
/// The most that the jobs of one pass may take.
const ALL_JOBS_BYTES: u64 = 4 << 20;
/// Octave evaluations in one tile: a few hundredths of a second on a weak GPU.
const WORK: u64 = 1 << 26;

/// Where a tile's rows lie in a buffer, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    pub offset: u64,
    pub pitch: u64,
    pub slice_pitch: u64,
}

impl Rows {
    /// Where a tile lands in the output buffer: in whole quads, with rows fit for a texture copy.
    pub fn packed(tile: Region, packing: Packing) -> Self {
        let (skip, texel) = (tile.x % QUAD, u64::from(packing.bytes()));
        let width = (skip + tile.width).next_multiple_of(QUAD);
        let pitch = (u64::from(width) * texel).next_multiple_of(ALIGNMENT);
        Self { offset: u64::from(skip) * texel, pitch, slice_pitch: pitch * u64::from(tile.height) }
    }

    /// The bytes of one [`packed`](Self::packed) slice of a tile, in each of several pictures together.
    pub fn packed_bytes(tile: Region, packings: &[Packing]) -> u64 {
        packings.iter().map(|&packing| Self::packed(tile, packing).slice_pitch).sum()
    }

    /// Cuts `count` slices into runs that each fit the scratch memory, and so share a pass. A pass costs
    /// command buffers, and Metal loses the device above 4,096 of those.
    pub fn batches(self, count: u32, noises_per_slice: usize) -> impl Iterator<Item = Range<u32>> {
        let job_bytes = (noises_per_slice * size_of::<layout::Noise>()).max(1) as u64;
        let most = (SCRATCH_BYTES / self.slice_pitch).min(ALL_JOBS_BYTES / job_bytes).clamp(1, 8192) as u32;
        (0..count).step_by(most as usize).map(move |first| first..count.min(first + most))
    }
}

/// What a tile takes for each of its texels.
#[derive(Clone, Copy, Default)]
pub struct Load {
    pub planes: u64,
    /// The texels that planes have beyond each side.
    pub border: u64,
    pub pictures: u64,
    pub output_bytes: u64,
    pub cost: u64,
}

impl Load {
    pub fn of(plan: &Plan, packing: Packing) -> Self {
        Self {
            planes: plan.plane_count() as u64,
            border: plan.program.border() as u64,
            pictures: plan.program.pictures.len() as u64,
            output_bytes: plan.packings(packing).map(|packing| u64::from(packing.bytes())).sum(),
            cost: plan.program.cost(),
        }
    }

    /// Cuts `region` into tiles whose planes and packed texels fit the scratch buffers.
    pub fn tiles(self, region: Region, most_rows: u64) -> impl Iterator<Item = Region> + Clone {
        let (plane_texels, slack) =
            (SCRATCH_BYTES / (4 * self.planes.max(1)), 2 * self.border + 4 * u64::from(QUAD));
        let width = u64::from(region.width).min(8192).min(plane_texels / (4 * self.border + 1) - slack);
        let output_row = (width + slack) * self.output_bytes + ALIGNMENT * self.pictures;
        let rows = (plane_texels / (width + slack) - 2 * self.border).min(SCRATCH_BYTES / output_row);
        let rows = rows.min(WORK / self.cost.max(1) / (width + slack)).min(most_rows);
        region.pieces(width as u32, rows.clamp(1, 8192) as u32)
    }
}

/// A pipeline and its job, ready to dispatch.
pub struct Dispatch {
    pub pipeline: ComputePipeline,
    /// Where the job starts among the numbers, in bytes.
    pub job: usize,
    pub invocations: [u32; 3],
    /// Group 1, where it is not that of the whole pass.
    pub output: Option<BindGroup>,
}

/// The job for a pass with a quad an invocation, which packs `tile` into the output buffer.
pub fn quads(tile: Region, packing: Packing) -> Tile {
    let first = [tile.x / QUAD * QUAD + MARGIN, tile.y + MARGIN];
    let across = (tile.x % QUAD + tile.width).div_ceil(QUAD);
    Tile {
        first_texel: first,
        size_in_quads: [across, tile.height],
        output_first_texel: first,
        output_pitch_in_words: (Rows::packed(tile, packing).pitch / 4) as u32,
        output_width_in_texels: across * QUAD,
        ..Tile::zeroed()
    }
}

/// Records one compute pass. `groups` are those after group 0.
pub fn dispatch(
    resources: &Resources,
    encoder: &mut CommandEncoder,
    groups: &[&BindGroup],
    dispatches: &[Dispatch],
) {
    let mut pass = encoder
        .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("perlin"), timestamp_writes: None });
    for (index, &group) in (1..).zip(groups).skip(1) {
        pass.set_bind_group(index, group, &[]);
    }
    for Dispatch { pipeline, job, invocations: [x, y, z], output } in dispatches {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &resources.groups[0], &[*job as u32]);
        pass.set_bind_group(1, output.as_ref().unwrap_or(groups[0]), &[]);
        pass.dispatch_workgroups(x.div_ceil(WORKGROUP[0]), y.div_ceil(WORKGROUP[1]), *z);
    }
}

/// Copies the `slices` of a packed tile from the output buffer to the target's origin.
pub fn copy_out(
    resources: &Resources,
    encoder: &mut CommandEncoder,
    tile: Region,
    slices: u32,
    packing: Packing,
    target: TextureTarget,
) {
    let (rows, TextureTarget { texture, mip_level, origin: [x, y, z], .. }) =
        (Rows::packed(tile, packing), target);
    let layout = wgpu::TexelCopyBufferLayout {
        offset: rows.offset,
        bytes_per_row: Some(rows.pitch as u32),
        rows_per_image: Some(tile.height),
    };
    encoder.copy_buffer_to_texture(
        wgpu::TexelCopyBufferInfo { buffer: &resources.output, layout },
        wgpu::TexelCopyTextureInfo {
            texture,
            mip_level,
            origin: wgpu::Origin3d { x, y, z },
            aspect: wgpu::TextureAspect::All,
        },
        wgpu::Extent3d { width: tile.width, height: tile.height, depth_or_array_layers: slices },
    );
}

//! Records the dispatches that render one tile.
//!
//! Each sum fills a plane of floats, and a last pass composes and packs them. Small pipelines that
//! recipes share compile faster, and need fewer registers, than one shader for a whole recipe. A recipe
//! with one sum and no relief skips the planes.

use std::ops::Range;

use bytemuck::{Zeroable, bytes_of, cast_slice};
use wgpu::{BindGroup, Buffer, CommandEncoder, ComputePipeline};

use super::{
    layout::{self, Tile},
    resources::{ALIGNMENT, Resources, window},
    target::TextureTarget,
    variant::{Packing, Variant},
};
use crate::{
    error::Result,
    plan::{MARGIN, Plan},
    recipe::Region,
};

/// Texels of one invocation: on a grid, and otherwise.
const RUN: u32 = 16;
const QUAD: u32 = 4;
/// Invocations along each side of a workgroup.
const WORKGROUP: u32 = 8;
/// The most that a tile may take of each scratch buffer.
const SCRATCH_BYTES: u64 = 30 << 20;
/// The most that the jobs of one pass may take.
const JOB_BYTES: u64 = 4 << 20;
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

    /// Cuts `count` slices into runs that each fit the scratch memory, and so share a pass. A pass costs
    /// command buffers, and Metal loses the device above 4,096 of those.
    pub fn batches(self, count: u32, jobs_per_slice: usize) -> impl Iterator<Item = Range<u32>> {
        let job_bytes = (jobs_per_slice * size_of::<layout::Job>()).max(1) as u64;
        let most = (SCRATCH_BYTES / self.slice_pitch).min(JOB_BYTES / job_bytes).clamp(1, 8192) as u32;
        (0..count).step_by(most as usize).map(move |first| first..count.min(first + most))
    }
}

/// Cuts `region` into tiles whose `planes` and packed texels fit the scratch buffers.
pub fn tiles(
    region: Region,
    planes: usize,
    cost: u64,
    packing: Packing,
    most_rows: u64,
) -> impl Iterator<Item = Region> + Clone {
    let width = region.width.min(8192);
    let plane_row = u64::from(width + 3 * RUN) * 4 * planes as u64;
    let output_row = u64::from((width + 2 * QUAD) * packing.bytes()) + ALIGNMENT;
    let rows = (SCRATCH_BYTES / plane_row.max(output_row)).min(WORK / cost / u64::from(width + RUN));
    region.pieces(width, rows.min(most_rows).clamp(1, 8192) as u32)
}

/// A pipeline and its job, ready to dispatch.
pub struct Dispatch {
    pub pipeline: ComputePipeline,
    pub job: usize,
    pub invocations: [u32; 3],
}

/// The job for a pass with a quad an invocation, which packs `tile` into the output buffer.
pub fn quads(tile: Region, packing: Packing) -> Tile {
    let first = [tile.x / QUAD * QUAD + MARGIN, tile.y + MARGIN];
    let across = (tile.x % QUAD + tile.width).div_ceil(QUAD);
    let output_pitch = (Rows::packed(tile, packing).pitch / 4) as u32;
    Tile {
        first,
        invocations: [across, tile.height],
        output_first: first,
        output_pitch,
        output_width: across * QUAD,
        ..Tile::zeroed()
    }
}

/// Records one compute pass. `groups` are those after group 0.
pub fn dispatch(
    resources: &Resources,
    encoder: &mut CommandEncoder,
    plan: usize,
    groups: &[&BindGroup],
    dispatches: &[Dispatch],
) {
    let mut pass = encoder
        .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("perlin"), timestamp_writes: None });
    for (index, &group) in (1..).zip(groups) {
        pass.set_bind_group(index, group, &[]);
    }
    for Dispatch { pipeline, job, invocations: [x, y, z] } in dispatches {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &resources.groups[0], &[plan as u32, *job as u32]);
        pass.dispatch_workgroups(x.div_ceil(WORKGROUP), y.div_ceil(WORKGROUP), *z);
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

/// Renders tiles of one plan, into one encoder.
pub struct Recorder<'a> {
    pub resources: &'a mut Resources,
    plan: &'a Plan,
    packing: Packing,
    /// The tables and the plan, then the current tile's jobs.
    bytes: Vec<u8>,
    jobs_start: usize,
    /// The buffer that already holds the tables and the plan.
    primed: Option<Buffer>,
}

fn pad(bytes: &mut Vec<u8>) -> usize {
    bytes.resize(bytes.len().next_multiple_of(ALIGNMENT as usize), 0);
    bytes.len()
}

impl<'a> Recorder<'a> {
    pub fn new(resources: &'a mut Resources, plan: &'a Plan, packing: Packing) -> Self {
        let mut bytes = Vec::with_capacity(size_of_val(&*plan.tables.entries) + (1 << 13));
        bytes.extend(cast_slice::<u32, u8>(&plan.tables.entries));
        layout::write_plan(&mut bytes, plan, packing.is_float());
        Self { resources, plan, packing, jobs_start: pad(&mut bytes), bytes, primed: None }
    }

    /// Renders into `target` if there is one, which must hold floats. If not, the texels land in the
    /// output buffer as [`Rows::packed`] says.
    pub fn record(
        &mut self,
        encoder: &mut CommandEncoder,
        tile: Region,
        slices: Range<u32>,
        target: Option<(&Buffer, Rows)>,
    ) -> Result<()> {
        let mut last = quads(tile, self.packing);
        let slice_pitch = target.map_or(Rows::packed(tile, self.packing), |(_, rows)| rows).slice_pitch;
        let mut output_bytes = slice_pitch * slices.len() as u64;
        let target = target.map(|(buffer, rows)| {
            let slack = rows.offset % ALIGNMENT;
            (last.output_first[0], last.output_width, output_bytes) = (tile.x + MARGIN, tile.width, 0);
            (last.output_start, last.output_pitch) = ((slack / 4) as u32, (rows.pitch / 4) as u32);
            let size = slack
                + slice_pitch * (slices.len() as u64 - 1)
                + rows.pitch * u64::from(tile.height - 1)
                + u64::from(tile.width * self.packing.bytes());
            self.resources.bind_output(window(buffer, rows.offset - slack, Some(size)))
        });

        // Planes hold whole runs, and the border that relief reads around the last pass's quads.
        let border = u32::from(self.plan.map.has_relief());
        let left = (last.first[0] - border) / RUN * RUN;
        let width = (last.first[0] + last.invocations[0] * QUAD + border - left).next_multiple_of(RUN);
        let height = tile.height + 2 * border;
        last.plane_first = [left, last.first[1] - border];
        (last.plane_pitch, last.plane_size) = (width / QUAD, width / QUAD * height);

        let (plan, variants) = (self.plan, Variant::all_of(self.plan, self.packing));
        let pipelines = variants.into_iter().map(|variant| self.resources.pipeline(variant));
        let pipelines = pipelines.collect::<Result<Vec<_>>>()?;
        let compose = pipelines.get(plan.sums.len());
        self.bytes.truncate(self.jobs_start);
        let mut dispatches = Vec::new();
        for slice in slices {
            for ((index, sum), pipeline) in (0..).zip(&plan.sums).zip(&pipelines) {
                let across = width / if sum.kind.is_grid() { RUN } else { QUAD };
                let job = Tile { first: last.plane_first, invocations: [across, height], index, ..last };
                // The grid kernel takes its rows from the dispatch's x.
                let invocations = if sum.kind.is_grid() { [height, across] } else { [across, height] };
                dispatches.push(self.job(pipeline, &job, invocations));
                layout::write_noise(&mut self.bytes, plan, sum, slice);
            }
            dispatches.extend(compose.map(|pipeline| self.job(pipeline, &last, last.invocations)));
            last.output_start = last.output_start.wrapping_add((slice_pitch / 4) as u32);
        }
        let plane_bytes = compose.map_or(0, |_| u64::from(last.plane_size) * 16 * plan.sums.len() as u64);

        self.resources.reserve(self.bytes.len(), plane_bytes, output_bytes)?;
        let numbers = Some(self.resources.numbers.clone());
        let from =
            if std::mem::replace(&mut self.primed, numbers.clone()) == numbers { self.jobs_start } else { 0 };
        self.resources.upload(encoder, from, &self.bytes[from..])?;
        let output = target.as_ref().unwrap_or(&self.resources.groups[1]);
        dispatch(self.resources, encoder, size_of_val(&*plan.tables.entries), &[output], &dispatches);
        Ok(())
    }

    fn job(&mut self, pipeline: &ComputePipeline, tile: &Tile, [x, y]: [u32; 2]) -> Dispatch {
        let job = pad(&mut self.bytes);
        let counts = ((job + std::mem::offset_of!(layout::Job, noise.sum.octave_count)) / 4) as u32;
        self.bytes.extend(bytes_of(&Tile { counts, ..*tile }));
        Dispatch { pipeline: pipeline.clone(), job, invocations: [x, y, 1] }
    }
}

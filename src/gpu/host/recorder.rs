//! Records the dispatches that render a program, tile by tile.

use std::ops::Range;

use super::wgpu::{BindGroup, Buffer, CommandEncoder, ComputePipeline};
use bytemuck::{bytes_of, cast_slice};

use super::{
    resources::{ALIGNMENT, Resources, window},
    tile::{Dispatch, Rows, dispatch, quads},
};
use crate::shader::variant::{Destination, Packing, SumShape, Variant};
use crate::{
    error::Result,
    gpu::{
        layout::{self, Anchor, BLOCK_ROWS, MARGIN, QUAD, Tile},
        passes::{Pass, Passes, Plan, Turn},
    },
    program::{Line, Program},
    recipe::Region,
};

/// Renders tiles of one program, into one encoder.
pub struct Recorder<'a> {
    program: &'a Program,
    /// One for each picture.
    packings: Vec<Packing>,
    anchor: Anchor,
    /// Those that must run with the present numbers.
    passes: Vec<(Pass, ComputePipeline)>,
    plane_count: usize,
    /// The tables, then the current tile's jobs.
    bytes: Vec<u8>,
    jobs_start: usize,
    /// The buffer that already holds the tables.
    primed: Option<Buffer>,
}

/// Where a tile's texels go.
#[derive(Clone, Copy)]
pub enum Output<'a> {
    /// The renderer's own output buffer, as [`Rows::packed`] says, and one picture after another.
    Scratch,
    /// Floats in the host's buffer.
    Buffer(&'a Buffer, Rows),
    /// The host's storage texture as group 1, and the column, row and layer of the first texel.
    Texture(&'a BindGroup, [u32; 3]),
}

fn pad(bytes: &mut Vec<u8>) -> usize {
    bytes.resize(bytes.len().next_multiple_of(ALIGNMENT as usize), 0);
    bytes.len()
}

impl<'a> Recorder<'a> {
    /// Tiles and slices are counted from `anchor`.
    pub fn new(
        pipeline: impl Fn(Variant) -> Result<ComputePipeline>,
        plan: &Plan<'a>,
        packing: Packing,
        anchor: Anchor,
    ) -> Result<Self> {
        let Passes { passes: all, tables } = plan.passes(packing, anchor);
        let (program, plane_count) = (plan.program, plan.plane_count());
        let (mut passes, mut bytes) = (Vec::new(), tables.bytes);
        for pass in all {
            let pipeline = pipeline(Variant::Pass(pass.shape.clone()))?;
            passes.extend((!pass.has_twin).then_some((pass, pipeline)));
        }
        let jobs_start = pad(&mut bytes);
        Ok(Self {
            program,
            packings: plan.packings(packing).collect(),
            anchor,
            passes,
            plane_count,
            bytes,
            jobs_start,
            primed: None,
        })
    }

    /// The size of each slice's jobs, in sums. A pass with none counts as one.
    pub fn noise_count(&self) -> usize {
        self.passes.iter().map(|(pass, _)| pass.turns.len().max(1)).sum()
    }

    pub fn record(
        &mut self,
        resources: &mut Resources,
        encoder: &mut CommandEncoder,
        tile: Region,
        slices: Range<u32>,
        output: Output,
    ) -> Result<()> {
        let packing = self.packings[0];
        let mut job = self.with_planes(quads(tile, packing));
        let mut slice_pitch = Rows::packed_bytes(tile, &self.packings);
        let (mut output_bytes, mut target, mut texture) = (0, None, None);
        // The host's own memory takes just the tile, and not whole quads.
        let clipped = Tile {
            output_first_texel: [tile.x + MARGIN, job.output_first_texel[1]],
            output_width_in_texels: tile.width,
            ..job
        };
        match output {
            Output::Scratch => output_bytes = slice_pitch * slices.len() as u64,
            Output::Texture(group, texture_origin) => {
                job = Tile { texture_origin, ..clipped };
                texture = Some(group);
            }
            Output::Buffer(buffer, rows) => {
                let slack = rows.offset % ALIGNMENT;
                job = Tile {
                    output_start_in_words: (slack / 4) as u32,
                    output_pitch_in_words: (rows.pitch / 4) as u32,
                    ..clipped
                };
                slice_pitch = rows.slice_pitch;
                let last_row =
                    slice_pitch * (slices.len() as u64 - 1) + rows.pitch * u64::from(tile.height - 1);
                let size = slack + last_row + u64::from(tile.width * packing.bytes());
                target = Some(resources.bind_output(window(buffer, rows.offset - slack, Some(size))));
            }
        }

        self.bytes.truncate(self.jobs_start);
        let mut dispatches = Vec::new();
        for slice in slices {
            for pass in 0..self.passes.len() {
                let job = self.for_picture(self.passes[pass].0.picture, job, tile);
                dispatches.push(self.add_job(pass, job, slice, texture));
            }
            job.texture_origin[2] += 1;
            job.output_start_in_words = job.output_start_in_words.wrapping_add((slice_pitch / 4) as u32);
        }

        let plane_bytes = u64::from(job.plane_size_in_quads) * 16 * self.plane_count as u64;
        resources.reserve(self.bytes.len(), plane_bytes, output_bytes)?;
        let numbers = Some(resources.numbers.clone());
        let from =
            if std::mem::replace(&mut self.primed, numbers.clone()) == numbers { self.jobs_start } else { 0 };
        resources.upload(encoder, from, &self.bytes[from..])?;
        let output = target.as_ref().unwrap_or(&resources.groups[1]);
        dispatch(resources, encoder, &[output], &dispatches);
        Ok(())
    }

    /// The job of one of the pictures, given that of the first.
    fn for_picture(&self, picture: usize, mut job: Tile, tile: Region) -> Tile {
        for pair in self.packings[..=picture].windows(2) {
            job.output_start_in_words += (Rows::packed(tile, pair[0]).slice_pitch / 4) as u32;
            job.output_pitch_in_words = (Rows::packed(tile, pair[1]).pitch / 4) as u32;
        }
        job
    }

    /// Planes hold the picture's quads, and the border that relief reads around them.
    fn with_planes(&self, job: Tile) -> Tile {
        let (border, [x, y], [quads, rows]) =
            (self.program.border() as u32, job.first_texel, job.size_in_quads);
        let pitch = quads + 2 * border.div_ceil(QUAD);
        Tile {
            plane_first_texel: [x - border.next_multiple_of(QUAD), y - border],
            plane_pitch_in_quads: pitch,
            plane_size_in_quads: pitch * (rows + 2 * border),
            ..job
        }
    }

    /// Appends the job of one pass, given that of the pass which makes the picture.
    fn add_job(&mut self, pass: usize, mut tile: Tile, slice: u32, texture: Option<&BindGroup>) -> Dispatch {
        let (program, (Pass { shape, words, turns, first_plane, picture, .. }, pipeline)) =
            (self.program, &self.passes[pass]);
        if shape.destination == Destination::Planes {
            tile.first_texel = tile.plane_first_texel;
            tile.size_in_quads =
                [tile.plane_pitch_in_quads, tile.plane_size_in_quads / tile.plane_pitch_in_quads];
        }
        tile.first_target = *first_plane;
        tile.counts_in_tables = (self.bytes.len() / 4) as u32;
        let warp_count = turns.iter().filter(|turn| SumShape::of(program, turn.sample).is_grid()).count();
        self.bytes.extend(bytes_of(&[warp_count as u32, turns.len() as u32]));
        for &Turn { sample, .. } in turns {
            let counts = [program.data.sums[sample.sum].octaves.len(), program.grid_octave_count(sample)];
            self.bytes.extend(bytes_of(&counts.map(|count| count as u32)));
        }

        let start = pad(&mut self.bytes);
        let anchor = [self.anchor[0], self.anchor[1], self.anchor[2] + i64::from(slice)];
        let gray =
            if self.packings[0].is_float() { program.pictures[*picture].float_range } else { Line::IDENTITY };
        self.bytes.extend(bytes_of(&tile));
        self.bytes.extend(bytes_of(&layout::Window::new(program, anchor, gray)));
        self.bytes.extend(cast_slice::<u32, u8>(words));
        for &Turn { sample, twin_mask } in turns {
            let sum = layout::Sum { twin_mask, ..layout::Sum::new(program, sample) };
            layout::write_noise(&mut self.bytes, sum, &program.data.sums[sample.sum].octaves, anchor);
        }

        let ([across, rows], rows_above) = (tile.size_in_quads, tile.first_texel[1] % BLOCK_ROWS);
        let down = if shape.takes_blocks() { (rows_above + rows).div_ceil(BLOCK_ROWS) } else { rows };
        let output = texture.filter(|_| shape.destination != Destination::Planes).cloned();
        Dispatch { pipeline: pipeline.clone(), job: start, invocations: [across, down, 1], output }
    }
}

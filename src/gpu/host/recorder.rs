//! Records the dispatches that render a program, tile by tile.

use std::{mem::offset_of, ops::Range};

use super::wgpu::{BindGroup, Buffer, CommandEncoder, ComputePipeline};
use bytemuck::{bytes_of, cast_slice};

use super::{
    resources::{ALIGNMENT, Resources, window},
    tile::{Dispatch, QUAD, RUN, Rows, dispatch, quads},
};
use crate::{
    error::Result,
    gpu::{
        layout::{self, Anchor, MARGIN, Tile},
        passes::{Pass, Passes},
        variant::{Destination, Packing, Variant},
    },
    program::{Line, Program},
    recipe::Region,
};

/// Renders tiles of one program, into one encoder.
pub struct Recorder<'a> {
    program: &'a Program,
    packing: Packing,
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
    /// The renderer's own output buffer, as [`Rows::packed`] says.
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
        program: &'a Program,
        packing: Packing,
        anchor: Anchor,
    ) -> Result<Self> {
        let Passes { passes: all, plane_count, tables } = Passes::new(program, packing, anchor);
        let (mut passes, mut bytes) = (Vec::new(), tables.bytes);
        for pass in all {
            let pipeline = pipeline(Variant::Pass(pass.shape.clone()))?;
            passes.extend((!pass.has_twin).then_some((pass, pipeline)));
        }
        let jobs_start = pad(&mut bytes);
        Ok(Self { program, packing, anchor, passes, plane_count, bytes, jobs_start, primed: None })
    }

    /// Dispatches for each slice of a tile.
    pub fn pass_count(&self) -> usize {
        self.passes.len()
    }

    pub fn record(
        &mut self,
        resources: &mut Resources,
        encoder: &mut CommandEncoder,
        tile: Region,
        slices: Range<u32>,
        output: Output,
    ) -> Result<()> {
        let mut job = self.with_planes(quads(tile, self.packing));
        let mut slice_pitch = Rows::packed(tile, self.packing).slice_pitch;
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
                let size = slack + last_row + u64::from(tile.width * self.packing.bytes());
                target = Some(resources.bind_output(window(buffer, rows.offset - slack, Some(size))));
            }
        }

        self.bytes.truncate(self.jobs_start);
        let mut dispatches = Vec::new();
        for slice in slices {
            dispatches.extend((0..self.passes.len()).map(|pass| self.add_job(pass, job, slice, texture)));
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

    /// Planes hold whole runs, and the border that relief reads around the picture's quads.
    fn with_planes(&self, job: Tile) -> Tile {
        let (border, [x, y], [quads, rows]) =
            (u32::from(self.program.relief.is_some()), job.first_texel, job.invocations);
        let left = (x - border) / RUN * RUN;
        let pitch = (x + quads * QUAD + border - left).next_multiple_of(RUN) / QUAD;
        Tile {
            plane_first_texel: [left, y - border],
            plane_pitch_in_quads: pitch,
            plane_size_in_quads: pitch * (rows + 2 * border),
            ..job
        }
    }

    /// Appends the job of one pass, given that of the pass which makes the picture.
    fn add_job(&mut self, pass: usize, mut tile: Tile, slice: u32, texture: Option<&BindGroup>) -> Dispatch {
        let (Pass { shape, words, sample, first_plane, .. }, pipeline) = &self.passes[pass];
        let is_grid = shape.sum.as_ref().is_some_and(|sum| sum.shape.is_grid());
        if shape.destination == Destination::Planes || shape.sum.is_some() {
            let across = tile.plane_pitch_in_quads * QUAD / if is_grid { RUN } else { QUAD };
            tile.first_texel = tile.plane_first_texel;
            tile.invocations = [across, tile.plane_size_in_quads / tile.plane_pitch_in_quads];
        }
        let start = pad(&mut self.bytes);
        let noise_start = start + size_of::<Tile>() + size_of::<layout::Window>() + size_of_val(&words[..]);
        tile.octave_counts_in_tables = ((noise_start + offset_of!(layout::Sum, octave_count)) / 4) as u32;
        tile.first_target = *first_plane;

        let anchor = [self.anchor[0], self.anchor[1], self.anchor[2] + i64::from(slice)];
        let gray = if self.packing.is_float() { self.program.float_range } else { Line::IDENTITY };
        self.bytes.extend(bytes_of(&tile));
        self.bytes.extend(bytes_of(&layout::Window::new(self.program, anchor, gray)));
        self.bytes.extend(cast_slice::<u32, u8>(words));
        if let Some(sample) = *sample {
            layout::write_noise(&mut self.bytes, self.program, sample, 0, anchor);
        }
        // The grid kernel takes its rows from the dispatch's x.
        let [across, down] = tile.invocations;
        let invocations = if is_grid { [down, across, 1] } else { [across, down, 1] };
        let output = texture.filter(|_| shape.destination != Destination::Planes).cloned();
        Dispatch { pipeline: pipeline.clone(), job: start, invocations, output }
    }
}

//! A recipe made ready for one back end.

use std::sync::Arc;

use rayon::prelude::*;

use super::backend::{Engine, Processor};
use crate::{
    cpu,
    depth::Depth,
    error::{Error, Result},
    gpu::Headless,
    program::{MapSet, Product, Program, View},
    recipe::{Recipe, Region, TexelBox},
    reference::Reference,
};

pub struct Painter<'a> {
    /// Those of all its pictures together.
    pub channels: usize,
    pub(super) brush: Brush<'a>,
    columns: cpu::Columns,
}

pub(super) enum Brush<'a> {
    Gpu(&'a Headless, Arc<Program>),
    Cpu(fearless_simd::Level, Arc<cpu::Executable>),
    /// With the recipe's range for floats, and without it for integers.
    Reference(Box<[Reference; 2]>),
}

/// The most rows in a CPU task. More would share no more work.
pub const TASK_ROWS: u32 = 256;

impl Engine {
    /// Has `auto` find out now whether its GPU can compile a recipe's shaders, so that its [`backend`](Self::backend) is final.
    #[cfg(feature = "files")]
    pub(crate) fn settle(&self, recipe: &Recipe, depth: Depth) -> Result<()> {
        if self.fallback.is_some() && self.adapter().is_some() {
            Painter::new(self, &self.baked(&recipe.clone().normalize(false))?)?.stand_in(self, Some(depth));
        }
        Ok(())
    }
}

impl<'a> Painter<'a> {
    /// The same on the CPU, if `auto` chose a GPU that cannot compile the shaders for a render at `depth`,
    /// or with no depth those for points. The engine then stays on the CPU, so that chunks join.
    pub(super) fn stand_in(&self, engine: &Engine, depth: Option<Depth>) -> Option<Self> {
        let (Brush::Gpu(gpu, program), Some(fallback)) = (&self.brush, &engine.fallback) else { return None };
        if fallback.get().is_none()
            && let Err(Error::Device(cause)) = gpu.compile(program, depth)
        {
            fallback.get_or_init(|| cause);
        }
        let brush = fallback
            .get()
            .map(|_| Brush::Cpu(cpu::level(), Arc::new(cpu::Executable::new(Program::clone(program)))))?;
        Some(Self { channels: self.channels, brush, columns: Default::default() })
    }

    /// The recipe must be valid and [baked](Engine::baked).
    pub(super) fn new(engine: &'a Engine, recipe: &Recipe) -> Result<Self> {
        Self::with_view(engine, recipe, View::default(), recipe.output_channels().count())
    }

    /// One whose rows each hold that row of one of the `maps` after another. The reference takes one map at a time.
    pub(crate) fn of_maps(engine: &'a Engine, recipe: &Recipe, maps: MapSet) -> Result<Self> {
        let recipes: Vec<_> = maps.iter().map(|map| recipe.for_map(map)).collect();
        if let [only] = &recipes[..] {
            return Self::new(engine, only);
        }
        let channels = recipes.iter().map(|recipe| recipe.output_channels().count()).sum();
        Self::with_view(engine, recipe, View { lod: 0, product: Product::Maps(maps) }, channels)
    }

    fn with_view(engine: &'a Engine, recipe: &Recipe, view: View, channels: usize) -> Result<Self> {
        let lowered = || engine.stages.lowered(recipe, view);
        let on_cpu = |level| lowered().map(|lowered| Brush::Cpu(level, lowered.executable()));
        let brush = match &engine.processor {
            Processor::Auto(_) | Processor::Gpu(_) => match engine.gpu_for(recipe)? {
                Some(gpu) => Brush::Gpu(gpu, lowered()?.program.clone()),
                None => on_cpu(cpu::level())?,
            },
            Processor::Cpu(level) => on_cpu(*level)?,
            Processor::Reference => Brush::Reference(Box::new([
                Reference::new(recipe)?,
                Reference::new(&Recipe { range: None, ..recipe.clone() })?,
            ])),
        };
        Ok(Self { channels, brush, columns: Default::default() })
    }

    pub(super) fn is_on_gpu(&self) -> bool {
        matches!(self.brush, Brush::Gpu(..))
    }

    /// Fills `out` with one slice of `region`, on this thread.
    pub(super) fn paint(&self, region: Region, slice: u32, depth: Depth, out: &mut [u8]) -> Result<()> {
        match &self.brush {
            Brush::Gpu(gpu, program) => gpu.collect(gpu.submit(program, region, slice, depth)?, out)?,
            Brush::Cpu(level, executable) => {
                cpu::render_slice(
                    *level,
                    executable,
                    TexelBox::new(region, slice, 1),
                    &self.columns,
                    depth,
                    out,
                );
            }
            Brush::Reference(references) => {
                let reference = &references[usize::from(depth != Depth::F32)];
                for (texel, out) in
                    region.pieces(1, 1).zip(out.chunks_exact_mut(self.channels * depth.bytes()))
                {
                    let values = reference.texel(texel.x, texel.y, slice);
                    out.chunks_exact_mut(depth.bytes())
                        .zip(values)
                        .for_each(|(sample, value)| depth.encode(value, sample));
                }
            }
        }
        Ok(())
    }

    /// The same for the first so many `slices`, which on the CPU share their hashes.
    pub(super) fn paint_slices(
        &self,
        region: Region,
        slices: u32,
        depth: Depth,
        out: &mut [u8],
    ) -> Result<()> {
        if let Brush::Cpu(level, executable) = &self.brush {
            cpu::render(*level, executable, TexelBox::new(region, 0, slices), depth, out);
            return Ok(());
        }
        let mut parts = (0..).zip(out.chunks_exact_mut(out.len() / slices as usize));
        parts.try_for_each(|(slice, out)| self.paint(region, slice, depth, out))
    }

    /// One slice in tasks of `rows` rows, on the current thread pool.
    pub(super) fn paint_in_tasks(
        &self,
        region: Region,
        slice: u32,
        depth: Depth,
        rows: u32,
        out: &mut [u8],
    ) -> Result<()> {
        // Each task computes the border above and below its rows too.
        let border =
            if let Brush::Cpu(_, executable) = &self.brush { executable.program.border() } else { 0 };
        let rows = rows.max(8 * border as u32);
        let row_bytes = region.width as usize * self.channels * depth.bytes();
        out.par_chunks_mut(rows as usize * row_bytes).enumerate().with_max_len(1).try_for_each(|(i, out)| {
            self.paint(
                Region { y: region.y + i as u32 * rows, height: (out.len() / row_bytes) as u32, ..region },
                slice,
                depth,
                out,
            )
        })
    }

    pub(super) fn points(&self, points: &[[f32; 3]], out: &mut [f32]) -> Result<()> {
        match &self.brush {
            Brush::Gpu(gpu, program) => gpu.points(program, points, out)?,
            Brush::Cpu(level, executable) => cpu::points(*level, executable, points, out),
            Brush::Reference(references) => {
                for (point, out) in points.iter().zip(out.chunks_exact_mut(self.channels)) {
                    out.iter_mut()
                        .zip(references[0].point(point.map(f64::from)))
                        .for_each(|(out, value)| *out = value as f32);
                }
            }
        }
        Ok(())
    }
}

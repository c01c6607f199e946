//! The bands of a picture, in order. The GPU starts on each a little before it is wanted.

use std::collections::VecDeque;

use super::{
    layout::{Layout, Rows, Window},
    painter::{Brush, Painter},
};
use crate::{depth::Depth, error::Result, gpu::Pending};

/// Bands that the GPU works on while an earlier one is read back.
const GPU_AHEAD: usize = 2;

#[derive(Clone, Copy)]
pub struct Bands<'a> {
    pub painter: &'a Painter<'a>,
    pub layout: &'a Layout,
    pub depth: Depth,
    /// Rows in a task on the CPU.
    pub task_rows: u32,
}

pub struct Band<'a> {
    of: Bands<'a>,
    pub rows: Rows,
    /// Each with the GPU's work on it, if any.
    windows: Vec<(Window, Option<Pending>)>,
}

impl<'a> Bands<'a> {
    pub fn texel_bytes(self) -> usize {
        self.painter.channels * self.depth.bytes()
    }

    pub fn iter(self) -> impl Iterator<Item = Result<Band<'a>>> {
        let mut waiting = self.layout.bands(self.layout.band_rows(self.texel_bytes()));
        let mut started = VecDeque::new();
        std::iter::from_fn(move || {
            started.extend(waiting.by_ref().take(GPU_AHEAD + 1 - started.len()).map(|rows| self.start(rows)));
            started.pop_front()
        })
    }

    fn start(self, rows: Rows) -> Result<Band<'a>> {
        let start = |window: Window| match &self.painter.brush {
            Brush::Gpu(gpu, program) => {
                Ok((window, Some(gpu.submit(program, window.region, window.slice, self.depth)?)))
            }
            Brush::Cpu(..) | Brush::Reference(_) => Ok((window, None)),
        };
        Ok(Band {
            of: self,
            rows,
            windows: self.layout.windows(rows).into_iter().map(start).collect::<Result<_>>()?,
        })
    }
}

impl Band<'_> {
    fn row_bytes(&self) -> usize {
        self.of.layout.size()[0] as usize * self.of.texel_bytes()
    }

    pub fn byte_count(&self) -> usize {
        self.row_bytes() * self.rows.count as usize
    }

    pub fn texel_count(&self) -> u64 {
        u64::from(self.of.layout.size()[0]) * u64::from(self.rows.count)
    }

    /// Waits for the GPU, or renders on the current thread pool.
    pub fn fill(self, out: &mut [u8]) -> Result<()> {
        let (Bands { painter, depth, task_rows, .. }, pitch, texel) =
            (self.of, self.row_bytes(), self.of.texel_bytes());
        for (window, pending) in self.windows {
            let fill = |out: &mut [u8]| match (pending, &painter.brush) {
                (Some(pending), Brush::Gpu(gpu, _)) => gpu.collect(pending, out),
                _ => painter.paint_in_tasks(window.region, window.slice, depth, task_rows, out),
            };
            let (length, height) = (window.region.width as usize * texel, window.region.height as usize);
            let target = &mut out[window.row as usize * pitch..][..height * pitch];
            if length == pitch {
                fill(target)?;
                continue;
            }
            let mut part = vec![0; length * height];
            fill(&mut part)?;
            for (target, row) in target.chunks_exact_mut(pitch).zip(part.chunks_exact(length)) {
                target[window.column as usize * texel..][..length].copy_from_slice(row);
            }
        }
        Ok(())
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        let mut bytes = vec![0; self.byte_count()];
        self.fill(&mut bytes).map(|()| bytes)
    }
}

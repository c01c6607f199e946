//! The bands of a picture, in order. The GPU starts on each a little before it is wanted.

use std::collections::VecDeque;

use super::{
    layout::{Layout, Rows, Window},
    painter::{Brush, Painter},
};
use crate::{
    codec::Codec,
    depth::Depth,
    error::Result,
    gpu::{Pending, PendingBlocks},
};

/// Bands that the GPU works on while an earlier one is read back.
const GPU_AHEAD: usize = 2;

#[derive(Clone, Copy)]
pub struct Bands<'a> {
    pub painter: &'a Painter<'a>,
    pub layout: &'a Layout,
    pub depth: Depth,
    /// Rows in a task on the CPU.
    pub task_rows: u32,
    /// Set only where the GPU can compress each band whole.
    pub blocks: Option<Blocks>,
}

/// A wish for compressed blocks.
#[derive(Clone, Copy)]
pub struct Blocks {
    pub codec: Codec,
    /// Whether the texels are wanted beside them.
    pub with_texels: bool,
}

/// A band's texels, its blocks, or both. What it lacks is empty.
pub struct Rendered {
    pub texels: Vec<u8>,
    #[cfg_attr(not(feature = "files"), expect(dead_code, reason = "only files take blocks"))]
    pub blocks: Vec<u8>,
}

pub struct Band<'a> {
    of: Bands<'a>,
    pub rows: Rows,
    /// Each with the GPU's work on it, if any.
    windows: Vec<(Window, Option<Pending>)>,
    blocks: Option<PendingBlocks>,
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
        let mut windows = self.layout.windows(rows);
        let blocks = match (self.blocks, &self.painter.brush, &windows[..]) {
            (Some(wish), Brush::Gpu(gpu, program), [whole]) => {
                Some(gpu.submit_blocks(program, whole.region, whole.slice, wish.codec, wish.with_texels)?)
            }
            _ => None,
        };
        if blocks.is_some() {
            windows.clear();
        }
        Ok(Band { of: self, rows, windows: windows.into_iter().map(start).collect::<Result<_>>()?, blocks })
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

    pub fn finish(mut self) -> Result<Rendered> {
        let (Some(pending), Some(wish), Brush::Gpu(gpu, _)) =
            (self.blocks.take(), self.of.blocks, &self.of.painter.brush)
        else {
            let mut texels = vec![0; self.byte_count()];
            return self.fill(&mut texels).map(|()| Rendered { texels, blocks: Vec::new() });
        };
        let mut blocks =
            vec![0; wish.codec.byte_count([self.of.layout.region.width, self.rows.count]) as usize];
        gpu.collect(pending.blocks, &mut blocks)?;
        let Some(pending) = pending.texels else { return Ok(Rendered { texels: Vec::new(), blocks }) };
        let mut rgba = vec![0; 4 * self.texel_count() as usize];
        gpu.collect(pending, &mut rgba)?;
        Ok(Rendered {
            texels: rgba
                .chunks_exact(4)
                .flat_map(|texel| &texel[..self.of.painter.channels])
                .copied()
                .collect(),
            blocks,
        })
    }
}

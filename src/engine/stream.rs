//! The pipeline: rendering, packing and writing overlap, with a few bands in flight.
//!
//! On the CPU one task renders a band and packs it while it is still in the cache. On the GPU the
//! calling thread keeps the device two bands ahead, and tasks only pack. Either way the calling thread
//! writes, in order. Memory is a few bands, whatever the picture's height.

use std::{collections::VecDeque, sync::mpsc};

use super::{
    backend::{Engine, Progress},
    bands::{Bands, Blocks, Rendered},
    layout::{Layout, Rows},
    painter::{Painter, TASK_ROWS},
};
use crate::{
    depth::Depth,
    error::{Error, Result},
};

/// Bands in flight take at most about this, however many threads there are.
const IN_FLIGHT_BYTES: usize = 96 << 20;

/// One picture's worth of rendering.
pub struct Stream<'a> {
    pub engine: &'a Engine,
    pub painter: &'a Painter<'a>,
    pub layout: &'a Layout,
    pub progress: &'a mut Progress,
}

impl Engine {
    /// Rows in a CPU task, such that every thread gets several tasks out of `rows`.
    pub(super) fn task_rows(&self, rows: u64) -> u32 {
        (rows / (4 * self.thread_count() as u64)).clamp(16, TASK_ROWS.into()) as u32
    }
}

impl Stream<'_> {
    pub fn band_rows(&self, depth: Depth) -> u32 {
        self.layout.band_rows(self.painter.channels * depth.bytes())
    }

    /// `painter` is this stream's, or its stand-in.
    fn bands<'a>(&self, painter: &'a Painter, layout: &'a Layout, depth: Depth) -> Bands<'a> {
        let [_, height, slices] = layout.size();
        Bands {
            painter,
            layout,
            depth,
            blocks: None,
            task_rows: self.engine.task_rows(u64::from(height) * u64::from(slices)),
        }
    }

    /// Writes each band straight to its place in `out`.
    pub fn fill(&mut self, depth: Depth, mut out: &mut [u8]) -> Result<()> {
        let stand_in = self.painter.stand_in(self.engine, Some(depth));
        let painter = stand_in.as_ref().unwrap_or(self.painter);
        for band in self.bands(painter, self.layout, depth).iter() {
            let band = band?;
            let target;
            (target, out) = out.split_at_mut(band.byte_count());
            let texels = band.texel_count();
            if painter.is_on_gpu() {
                band.fill(target)?
            } else {
                self.engine.on_threads(|| band.fill(target))??
            }
            self.engine.advance(self.progress, texels)?;
        }
        Ok(())
    }

    /// Hands each band to `pack` on some thread, and the results to `write`, in order. Only a GPU makes `blocks`, and not
    /// for an atlas, whose frames need not lie on whole ones.
    pub fn run<T: Send>(
        &mut self,
        depth: Depth,
        blocks: Option<Blocks>,
        pack: impl Fn(Rows, Rendered) -> Result<T> + Sync,
        mut write: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let (engine, pack) = (self.engine, &pack);
        let stand_in = self.painter.stand_in(engine, Some(depth));
        let painter = stand_in.as_ref().unwrap_or(self.painter);
        let blocks = blocks.filter(|_| painter.is_on_gpu() && self.layout.atlas.is_none());
        let bands = Bands { blocks, ..self.bands(painter, self.layout, depth) };
        let band_bytes =
            self.layout.size()[0] as usize * bands.texel_bytes() * self.band_rows(depth) as usize;
        // When the GPU compresses, the threads have little to do, and more bands would only wait for the writer.
        let threads = if blocks.is_some() { 0 } else { engine.thread_count() };
        let most = (IN_FLIGHT_BYTES / band_bytes).clamp(2, threads + 2);

        engine.with_tasks(|spawn| {
            let (mut bands, mut in_flight) = (bands.iter(), VecDeque::new());
            loop {
                while in_flight.len() < most
                    && let Some(band) = bands.next().transpose()?
                {
                    let (sender, receiver) = mpsc::sync_channel(1);
                    let rows = band.rows;
                    in_flight.push_back((band.texel_count(), receiver));
                    // After an error nobody is waiting for the result.
                    let send =
                        move |bytes: Result<_>| drop(sender.send(bytes.and_then(|bytes| pack(rows, bytes))));
                    if painter.is_on_gpu() {
                        let bytes = band.finish()?;
                        spawn(Box::new(move || send(Ok(bytes))));
                    } else {
                        spawn(Box::new(move || send(band.finish())));
                    }
                }
                let Some((texels, receiver)) = in_flight.pop_front() else { return Ok(()) };
                write(receiver.recv().map_err(|_| Error::Cancelled)??)?;
                engine.advance(self.progress, texels)?;
            }
        })?
    }
}

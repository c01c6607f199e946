//! The pipeline: rendering, packing and writing overlap, with a few bands in flight.
//!
//! On the CPU one task renders a band and packs it while it is still in the cache. On the GPU the
//! calling thread keeps the device two bands ahead, and tasks only pack. Either way the calling thread
//! writes, in order. Memory is a few bands, whatever the picture's height.

use std::{collections::VecDeque, sync::mpsc};

use super::{
    backend::{Engine, Progress},
    layout::{Layout, Rows, Window},
    painter::{Brush, Painter, TASK_ROWS},
};
use crate::{
    error::{Error, Result},
    gpu::Pending,
    sample::Depth,
};

/// Bands that the GPU works on while an earlier one is read back.
const GPU_AHEAD: usize = 2;
/// Bands in flight take at most about this, however many threads there are.
const IN_FLIGHT_BYTES: usize = 96 << 20;

/// One picture's worth of rendering.
pub struct Stream<'a> {
    pub engine: &'a Engine,
    pub painter: &'a Painter<'a>,
    pub layout: &'a Layout,
    pub progress: &'a mut Progress,
}

/// A band's bytes, from a function that fills each of its windows.
fn assemble<W>(
    layout: &Layout,
    rows: Rows,
    texel: usize,
    windows: Vec<(Window, W)>,
    mut fill: impl FnMut(Window, W, &mut [u8]) -> Result<()>,
) -> Result<Vec<u8>> {
    let pitch = layout.size()[0] as usize * texel;
    let mut band = vec![0; pitch * rows.count as usize];
    for (window, work) in windows {
        let (length, height) = (window.region.width as usize * texel, window.region.height as usize);
        let target = &mut band[window.row as usize * pitch..][..height * pitch];
        if length == pitch {
            fill(window, work, target)?;
            continue;
        }
        let mut part = vec![0; length * height];
        fill(window, work, &mut part)?;
        for (target, row) in target.chunks_exact_mut(pitch).zip(part.chunks_exact(length)) {
            target[window.column as usize * texel..][..length].copy_from_slice(row);
        }
    }
    Ok(band)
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

    /// Hands each band to `pack` on some thread, and the results to `write`, in order.
    pub fn run<T: Send>(
        &mut self,
        depth: Depth,
        pack: impl Fn(Rows, Vec<u8>) -> Result<T> + Sync,
        mut write: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let (engine, layout, pack) = (self.engine, self.layout, &pack);
        let stand_in = self.painter.stand_in(engine, Some(depth));
        let painter = stand_in.as_ref().unwrap_or(self.painter);
        let ([width, height, slices], texel) = (layout.size(), painter.channels * depth.bytes());
        let band_rows = self.band_rows(depth);
        let task_rows = engine.task_rows(u64::from(height) * u64::from(slices));
        let most = (IN_FLIGHT_BYTES / (width as usize * texel * band_rows as usize))
            .clamp(2, engine.thread_count() + 2);

        // The web has no threads to hand the bands to.
        if cfg!(target_family = "wasm") {
            return layout.bands(band_rows).try_for_each(|rows| {
                let windows = layout.windows(rows).into_iter().map(|window| (window, ())).collect();
                let paint = |window: Window, (), out: &mut [u8]| {
                    painter.paint(window.region, window.slice, depth, out)
                };
                write(pack(rows, assemble(layout, rows, texel, windows, paint)?)?)?;
                engine.advance(self.progress, u64::from(rows.count) * u64::from(width))
            });
        }

        engine.pool()?.in_place_scope(|scope| {
            let mut bands = layout.bands(band_rows);
            let mut on_gpu = VecDeque::<(Rows, Vec<(Window, Pending)>)>::new();
            // The next band, with its bytes if the GPU has made them.
            let mut next = || -> Result<Option<(Rows, Option<Vec<u8>>)>> {
                let Brush::Gpu(gpu, program) = &painter.brush else {
                    return Ok(bands.next().map(|rows| (rows, None)));
                };
                for rows in bands.by_ref().take(GPU_AHEAD + 1 - on_gpu.len()) {
                    let submit = |window: Window| {
                        Ok((window, gpu.submit(program, window.region, window.slice, depth)?))
                    };
                    on_gpu.push_back((
                        rows,
                        layout.windows(rows).into_iter().map(submit).collect::<Result<_>>()?,
                    ));
                }
                let Some((rows, pending)) = on_gpu.pop_front() else { return Ok(None) };
                Ok(Some((
                    rows,
                    Some(assemble(layout, rows, texel, pending, |_, pending, out| {
                        gpu.collect(pending, out)
                    })?),
                )))
            };
            let paint = move |rows| {
                let windows = layout.windows(rows).into_iter().map(|window| (window, ())).collect();
                assemble(layout, rows, texel, windows, |window, (), out| {
                    painter.paint_in_tasks(window.region, window.slice, depth, task_rows, out)
                })
            };

            let mut in_flight = VecDeque::new();
            loop {
                while in_flight.len() < most
                    && let Some((rows, bytes)) = next()?
                {
                    let (sender, receiver) = mpsc::sync_channel(1);
                    // After an error nobody is waiting for the result.
                    scope.spawn(move |_| {
                        drop(
                            sender.send(
                                bytes.map_or_else(|| paint(rows), Ok).and_then(|bytes| pack(rows, bytes)),
                            ),
                        )
                    });
                    in_flight.push_back((rows, receiver));
                }
                let Some((rows, receiver)) = in_flight.pop_front() else { return Ok(()) };
                write(receiver.recv().map_err(|_| Error::Cancelled)??)?;
                engine.advance(self.progress, u64::from(width) * u64::from(rows.count))?;
            }
        })
    }
}

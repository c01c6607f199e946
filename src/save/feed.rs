//! One render that feeds several files, each of which an encoder writes on a thread of its own.

use std::{
    io,
    ops::Range,
    sync::mpsc::{self, Receiver},
};

use crate::{
    depth::Depth,
    engine::{Rendered, Rows, Stream},
    error::{Error, Result},
    output::picture::{Band, BandSource},
};

/// The bands of one of the files.
pub struct Feed {
    bands: Receiver<Band>,
    band_rows: u32,
    band_count: usize,
}

impl BandSource for Feed {
    fn band_rows(&self, _: Depth) -> u32 {
        self.band_rows
    }

    fn stream<T: Send>(
        &mut self,
        _: Depth,
        pack: impl Fn(Band) -> io::Result<T> + Sync,
        mut write: impl FnMut(T) -> io::Result<()>,
    ) -> io::Result<()> {
        // If the bands end early, the render or another file has failed.
        let next = || self.bands.recv().map_err(|_| io::Error::other(Error::Cancelled));
        (0..self.band_count).try_for_each(|_| write(pack(next()?)?))
    }

    fn check_cancelled(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Cuts a band into one for each of the `parts`, which are ranges of samples in every row.
fn splitter(parts: Vec<Range<usize>>, depth: Depth) -> impl Fn(Rows, Rendered) -> Result<Vec<Band>> + Sync {
    move |Rows { slice, y, count }, Rendered { texels, .. }| {
        let band = |part: &Range<usize>| {
            let rows = texels.chunks_exact(texels.len() / count as usize);
            let rows: Vec<_> =
                rows.map(|row| &row[part.start * depth.bytes()..part.end * depth.bytes()]).collect();
            Band { slice, y, rows: count, bytes: rows.concat(), blocks: Vec::new() }
        };
        Ok(parts.iter().map(band).collect())
    }
}

/// Runs `stream` to its end, and keeps all the bands of each of the `parts`. That takes memory, and no thread.
pub fn stored(stream: &mut Stream, depth: Depth, parts: Vec<Range<usize>>) -> Result<Vec<Feed>> {
    let band_rows = stream.band_rows(depth);
    let band_count = stream.layout.bands(band_rows).count();
    let (senders, receivers): (Vec<_>, Vec<_>) = parts.iter().map(|_| mpsc::channel()).unzip();
    let keep = |bands: Vec<Band>| {
        senders
            .iter()
            .zip(bands)
            .try_for_each(|(sender, band)| sender.send(band).map_err(|_| Error::Cancelled))
    };
    stream.run(depth, None, splitter(parts, depth), keep)?;
    Ok(receivers.into_iter().map(|bands| Feed { bands, band_rows, band_count }).collect())
}

/// Runs `stream`, and gives each of the `writers` the samples in its range of every row. Their encoders must
/// all ask for `depth`.
pub fn feed<W: FnOnce(&mut Feed) -> Result<()> + Send>(
    stream: &mut Stream,
    depth: Depth,
    writers: Vec<(Range<usize>, W)>,
) -> Result<()> {
    let band_rows = stream.band_rows(depth);
    let band_count = stream.layout.bands(band_rows).count();
    let split = splitter(writers.iter().map(|(part, _)| part.clone()).collect(), depth);
    std::thread::scope(|scope| {
        let (mut senders, mut threads) = (Vec::new(), Vec::new());
        for (_, write) in writers {
            let (sender, bands) = mpsc::sync_channel(1);
            let thread = std::thread::Builder::new()
                .spawn_scoped(scope, move || write(&mut Feed { bands, band_rows, band_count }));
            threads.push(thread.map_err(|error| {
                Error::Input(format!("cannot start a thread ({error}); write one map at a time"))
            })?);
            senders.push(sender);
        }
        let send = move |bands: Vec<Band>| {
            senders
                .iter()
                .zip(bands)
                .try_for_each(|(sender, band)| sender.send(band).map_err(|_| Error::Cancelled))
        };
        let rendered = stream.run(depth, None, split, send);
        let written = threads.into_iter().map(|thread| thread.join().unwrap_or(Err(Error::Cancelled)));
        // One failure cancels all the rest, and is the one to report.
        let errors = written.chain([rendered]).filter_map(Result::err);
        errors.min_by_key(|error| matches!(error, Error::Cancelled)).map_or(Ok(()), Err)
    })
}

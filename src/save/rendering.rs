//! From a stream of bands to an encoder.

use std::io;

use super::set::Set;
use crate::{
    codec::Codec,
    depth::Depth,
    engine::{Blocks, Rendered, Rows, Stream},
    error::Error,
    output::{
        atomic,
        picture::{Band, BandSource},
    },
};

/// A render that feeds one file.
pub struct Rendering<'a> {
    stream: Stream<'a>,
    blocks: Option<Blocks>,
}

impl<'a> Rendering<'a> {
    pub fn new(stream: Stream<'a>, set: &Set) -> Self {
        let blocks = Blocks { codec: set.codec(), with_texels: set.output.mips };
        Self { stream, blocks: (blocks.codec != Codec::None).then_some(blocks) }
    }
}

/// Encoders speak `io::Error`, so ours travel inside one until [`atomic::blame`] unwraps them.
impl BandSource for Rendering<'_> {
    fn band_rows(&self, depth: Depth) -> u32 {
        self.stream.band_rows(depth)
    }

    fn stream<T: Send>(
        &mut self,
        depth: Depth,
        pack: impl Fn(Band) -> io::Result<T> + Sync,
        mut write: impl FnMut(T) -> io::Result<()>,
    ) -> io::Result<()> {
        let pack = |Rows { slice, y, count }, Rendered { texels, blocks }| {
            pack(Band { slice, y, rows: count, bytes: texels, blocks }).map_err(atomic::blame(""))
        };
        self.stream.run(depth, self.blocks, pack, |packed| write(packed).map_err(atomic::blame(""))).map_err(
            |error| match error {
                Error::Write { source, .. } => source,
                ours => io::Error::other(ours),
            },
        )
    }

    fn check_cancelled(&mut self) -> io::Result<()> {
        self.stream.engine.advance(self.stream.progress, 0).map_err(io::Error::other)
    }
}

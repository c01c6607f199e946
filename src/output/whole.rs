//! JPEG, WebP and TGA, through `image`, whose encoders need the whole picture in memory.

use std::{
    io::{self, BufWriter, Write},
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};

use image::{
    ExtendedColorType, ImageEncoder, ImageError,
    codecs::{jpeg::JpegEncoder, tga::TgaEncoder, webp::WebPEncoder},
};

use super::picture::{BandSource, Picture};
use crate::{depth::Depth, recipe::Channels};

/// How long a request to stop may go unheard while an encoder works.
const PATIENCE: Duration = Duration::from_millis(50);

/// Carries an encoder's bytes to the calling thread. Once that has stopped listening, writes fail.
struct Pipe(mpsc::SyncSender<Vec<u8>>);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(1 << 20)];
        self.0.send(piece.to_vec()).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Encoding takes seconds and cannot be interrupted, so it runs on a thread that can be left behind.
fn encode<E: ImageEncoder + 'static>(
    picture: &Picture,
    source: &mut impl BandSource,
    out: &mut dyn Write,
    encoder: fn(BufWriter<Pipe>) -> E,
) -> io::Result<()> {
    let mut texels = Vec::with_capacity(picture.bytes() as usize);
    source.stream(Depth::U8, Ok, |band| texels.write_all(&band.bytes))?;
    let color = match picture.channels {
        Channels::Gray => ExtendedColorType::L8,
        Channels::Rgb => ExtendedColorType::Rgb8,
        Channels::Rgba => ExtendedColorType::Rgba8,
    };
    let ((sender, pieces), &Picture { width, height, .. }) = (mpsc::sync_channel(2), picture);
    let thread = std::thread::Builder::new().spawn(move || -> Result<(), ImageError> {
        encoder(BufWriter::with_capacity(1 << 16, Pipe(sender))).write_image(&texels, width, height, color)
    })?;
    loop {
        match pieces.recv_timeout(PATIENCE) {
            Ok(bytes) => out.write_all(&bytes)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        source.check_cancelled()?;
    }
    thread.join().map_err(|_| io::Error::other("the encoder failed"))?.map_err(io::Error::other)
}

pub fn jpeg(picture: &Picture, source: &mut impl BandSource, out: &mut dyn Write) -> io::Result<()> {
    encode(picture, source, out, |pipe| JpegEncoder::new_with_quality(pipe, 95))
}

pub fn webp(picture: &Picture, source: &mut impl BandSource, out: &mut dyn Write) -> io::Result<()> {
    encode(picture, source, out, WebPEncoder::new_lossless)
}

/// Without run lengths, which noise does not have and some engines cannot read.
pub fn tga(picture: &Picture, source: &mut impl BandSource, out: &mut dyn Write) -> io::Result<()> {
    encode(picture, source, out, |pipe| TgaEncoder::new(pipe).disable_rle())
}

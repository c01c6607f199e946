//! DDS with Direct3D 10's header: flat, a volume, a cube or an array. Each layer is followed by its own mip levels.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use ddsfile::{
    AlphaMode, Caps, Caps2, D3D10ResourceDimension, DxgiFormat, FourCC, Header, Header10, MiscFlag,
    PixelFormat, PixelFormatFlags,
};

use super::{
    blocks, levels,
    picture::{BandSource, Input, Light, Picture, Stored, unreadable},
    raw,
};
use crate::{
    codec::{Codec, LONGEST_SIDE},
    depth::Depth,
    recipe::{Content, limits},
};

const MAGIC: &[u8] = b"DDS ";
const HEADER_BYTES: u64 = 148;

/// Each with its codec, channels and depth. Where two have the same, the second is sRGB.
const FORMATS: [(DxgiFormat, Codec, usize, Depth); 11] = [
    (DxgiFormat::BC4_UNorm, Codec::Bc4, 1, Depth::U8),
    (DxgiFormat::BC5_UNorm, Codec::Bc5, 2, Depth::U8),
    (DxgiFormat::BC7_UNorm, Codec::Bc7, 4, Depth::U8),
    (DxgiFormat::BC7_UNorm_sRGB, Codec::Bc7, 4, Depth::U8),
    (DxgiFormat::R8_UNorm, Codec::None, 1, Depth::U8),
    (DxgiFormat::R16_UNorm, Codec::None, 1, Depth::U16),
    (DxgiFormat::R32_Float, Codec::None, 1, Depth::F32),
    (DxgiFormat::R8G8B8A8_UNorm, Codec::None, 4, Depth::U8),
    (DxgiFormat::R8G8B8A8_UNorm_sRGB, Codec::None, 4, Depth::U8),
    (DxgiFormat::R16G16B16A16_UNorm, Codec::None, 4, Depth::U16),
    (DxgiFormat::R32G32B32A32_Float, Codec::None, 4, Depth::F32),
];

fn write_header(picture: &Picture, level_count: usize, out: &mut impl Write) -> Result<(), ddsfile::Error> {
    let channels =
        if picture.codec == Codec::None { levels::channels(picture) } else { picture.codec.channel_count() };
    let mut fitting =
        FORMATS.iter().filter(|it| (it.1, it.2, it.3) == (picture.codec, channels, picture.depth));
    let &(format, ..) = if picture.is_color() { fitting.next_back() } else { fitting.next() }
        .ok_or(ddsfile::Error::UnsupportedFormat)?;
    let (layers, faces) =
        (levels::layer_count(picture), picture.is_cube.then(|| Caps2::all() - Caps2::VOLUME));
    let depth = (picture.slices > layers).then_some(picture.slices);
    let mut header = Header::new_dxgi(
        picture.height,
        picture.width,
        depth,
        format,
        Some(level_count as u32),
        Some(layers),
        faces.or(depth.map(|_| Caps2::VOLUME)),
    )?;
    // Some readers take any other flag for a header of the older kind.
    header.spf = PixelFormat {
        flags: PixelFormatFlags::FOURCC,
        fourcc: Some(FourCC(FourCC::DX10)),
        ..PixelFormat::default()
    };
    header.caps.insert(Caps::TEXTURE);
    let alpha = match picture.content {
        _ if picture.channels.count() < 4 => AlphaMode::Opaque,
        Content::Color => AlphaMode::Straight,
        Content::ColorAndData | Content::Data | Content::Normals | Content::Surface => AlphaMode::Custom,
    };
    out.write_all(MAGIC)?;
    header.write(out)?;
    let count = if picture.is_cube { 1 } else { layers };
    let dimension = depth.map_or(D3D10ResourceDimension::Texture2D, |_| D3D10ResourceDimension::Texture3D);
    Header10::new(format, picture.is_cube, dimension, count, alpha).write(out)
}

pub fn write(picture: &Picture, source: &mut impl BandSource, mut out: impl Write + Seek) -> io::Result<()> {
    let bytes: Vec<_> =
        levels::sizes(picture).into_iter().map(|size| levels::byte_count(picture, size)).collect();
    let mut header = Vec::new();
    write_header(picture, bytes.len(), &mut header).map_err(io::Error::other)?;
    out.write_all(&header)?;
    levels::write(picture, source, out, |level, layer| {
        HEADER_BYTES + layer * bytes.iter().sum::<u64>() + bytes[..level].iter().sum::<u64>()
    })
}

/// The first level of each layer, out of a file that has the others between them.
struct FirstLevels<F> {
    file: F,
    level_bytes: u64,
    layer_bytes: u64,
    position: u64,
}

impl<F: Read + Seek> Read for FirstLevels<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (layer, within) = (self.position / self.level_bytes, self.position % self.level_bytes);
        self.file.seek(SeekFrom::Start(HEADER_BYTES + layer * self.layer_bytes + within))?;
        let count = self.file.by_ref().take(self.level_bytes - within).read(out)?;
        self.position += count as u64;
        Ok(count)
    }
}

pub fn read(mut file: Input) -> io::Result<Stored> {
    let mut bytes = [0; HEADER_BYTES as usize];
    file.read_exact(&mut bytes)?;
    let (mut rest, other_kind) =
        (&bytes[MAGIC.len()..], || unreadable("its texels are in a format that is not written here"));
    let header = Header::read(&mut rest).map_err(unreadable)?;
    let more = Header10::read(rest)
        .ok()
        .filter(|_| header.spf.fourcc == Some(FourCC(FourCC::DX10)))
        .ok_or_else(other_kind)?;
    let &(_, codec, channels, depth) =
        FORMATS.iter().find(|(format, ..)| *format == more.dxgi_format).ok_or_else(other_kind)?;
    let (sides, faces) =
        ([header.width, header.height], if more.misc_flag.contains(MiscFlag::TEXTURECUBE) { 6 } else { 1 });
    if !sides.iter().all(|side| (1..=LONGEST_SIDE).contains(side)) {
        return Err(unreadable(format!("a side is not from 1 to {LONGEST_SIDE}")));
    }
    let is_volume = more.resource_dimension == D3D10ResourceDimension::Texture3D;
    let slices = header.depth.filter(|_| is_volume).unwrap_or(1).clamp(1, limits::SLICES);
    let slice_bytes = |level: u32| match (codec, sides.map(|side| (side >> level).max(1))) {
        (Codec::None, [width, height]) => {
            u64::from(width) * u64::from(height) * (channels * depth.bytes()) as u64
        }
        (_, sides) => codec.byte_count(sides),
    };
    let bytes_of = |level: u32| slice_bytes(level) * u64::from((slices >> level).max(1));
    let (layers, layer_bytes) = (
        more.array_size.max(1).saturating_mul(faces),
        (0..header.mip_map_count.unwrap_or(1).clamp(1, 16)).map(bytes_of).sum::<u64>(),
    );
    let is_whole = layer_bytes.saturating_mul(layers.into()) <= file.seek(SeekFrom::End(0))? - HEADER_BYTES;
    let file = BufReader::new(FirstLevels { file, level_bytes: bytes_of(0), layer_bytes, position: 0 });
    let rows = if codec == Codec::None {
        raw::rows(file, sides[0] as usize * channels, depth, false)
    } else {
        blocks::rows(file, codec, sides)
    };
    let light = if levels::holds_linear_color(depth) { Light::Linear } else { Light::Srgb };
    Ok(Stored {
        recipe: None,
        size: [sides[0], sides[1], layers.saturating_mul(slices)],
        channels,
        depth,
        is_half: false,
        codec,
        light,
        is_whole,
        rows,
    })
}

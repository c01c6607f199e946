//! Parts of the encoders whose edges a picture rarely reaches.

use proptest::{prelude::*, test_runner::RngSeed};

use super::{
    blocks::compress_at,
    deflate,
    picture::{Compression, Picture},
    tiff,
};
use crate::{
    codec::Codec,
    depth::Depth,
    recipe::{Channels, Content},
};

/// Joins pieces as the PNG encoder does, and reads them back with zlib.
fn round_trip(pieces: &[Vec<u8>], small: bool) -> Vec<u8> {
    let mut stream = Vec::new();
    for piece in pieces {
        if small { deflate::small(piece, &mut stream).unwrap() } else { deflate::fast(piece, &mut stream) }
    }
    stream.extend(deflate::LAST_BLOCK);
    let (mut inflate, mut out) = (zlib_rs::Inflate::new(false, 15), vec![0; pieces.concat().len() + 1]);
    assert_eq!(
        inflate.decompress(&stream, &mut out, zlib_rs::InflateFlush::Finish),
        Ok(zlib_rs::Status::StreamEnd)
    );
    out[..inflate.total_out() as usize].into()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn deflate_pieces_join(runs in prop::collection::vec(prop::collection::vec((prop_oneof![Just(0), any::<u8>()], prop_oneof![1..3usize, 1..700usize]), 0..60), 1..4), small: bool) {
        let pieces: Vec<Vec<u8>> = runs.iter().map(|runs| runs.iter().flat_map(|&(byte, count)| vec![byte; count]).collect()).collect();
        prop_assert_eq!(round_trip(&pieces, small), pieces.concat());
    }
}

#[test]
fn deflate_survives_data_that_its_sample_missed() {
    // Counts that double make the deepest tree, and every other stretch is all rare bytes.
    let skewed = (1..=1u32 << 20)
        .map(|i| if i / 512 % 33 == 0 { i.trailing_zeros() as u8 + 1 } else { (i % 200) as u8 + 50 });
    let data: Vec<_> = skewed.collect();
    assert!(round_trip(std::slice::from_ref(&data), false) == data);
}

#[test]
fn a_tiff_just_under_4_gib_of_pixels_counts_its_tables() {
    let picture = |width, height| Picture {
        width,
        height,
        slices: 1,
        fps: None,
        channels: Channels::Gray,
        depth: Depth::U8,
        content: Content::Data,
        codec: crate::codec::Codec::None,
        is_half: false,
        is_cube: false,
        mips: false,
        alpha_cutoff: None,
        compression: Compression::Fast,
        recipe: String::new(),
    };
    // 2^32 - 16,384 bytes of pixels in 8,192 strips, whose tables take 65,536 bytes.
    assert!(picture(16_384, 262_143).bytes() < 1 << 32);
    assert!(tiff::needs_big(&picture(16_384, 262_143), 32));
    assert!(!tiff::needs_big(&picture(16_384, 262_000), 32));
}

/// Ragged RGBA texels: smooth on the left, and random on the right.
fn ragged_texels(width: usize, height: usize) -> Vec<u8> {
    let code = |index: usize| match (index / 4 % width, index / 4 / width) {
        (x, y) if x < width / 2 => (x * (index % 4) + 3 * y) as u8,
        _ => (twox_hash::XxHash3_64::oneshot(&index.to_le_bytes()) >> 8) as u8,
    };
    (0..4 * width * height).map(code).collect()
}

#[test]
fn bc4_and_bc5_have_the_bytes_of_another_encoder_at_every_level() {
    use block_compression::{CompressionVariant, encode::compress_rgba8};

    let rgba = ragged_texels(140, 8);
    let red: Vec<_> = rgba.iter().copied().step_by(4).collect();
    for (codec, variant) in [(Codec::Bc4, CompressionVariant::BC4), (Codec::Bc5, CompressionVariant::BC5)] {
        let mut expected = vec![0; codec.byte_count([140, 8]) as usize];
        compress_rgba8(variant, &rgba, &mut expected, 140, 8, 4 * 140);
        for (name, level) in crate::cpu::levels() {
            assert!(compress_at(level, codec, &rgba, 140, 4) == expected, "{codec} with {name}");
            assert!(
                codec == Codec::Bc5 || compress_at(level, codec, &red, 140, 1) == expected,
                "grey with {name}"
            );
        }
    }
}

#[test]
fn a_block_depends_on_its_own_texels_alone() {
    let (width, height) = (75, 3);
    let rgba = ragged_texels(width, height);
    for (codec, (name, level)) in [Codec::Bc5, Codec::Bc7]
        .into_iter()
        .flat_map(|codec| crate::cpu::levels().into_iter().map(move |level| (codec, level)))
    {
        for (index, block) in compress_at(level, codec, &rgba, width, 4).chunks(16).enumerate() {
            let start = |texel: usize| {
                4 * ((texel / 4).min(height - 1) * width + (4 * index + texel % 4).min(width - 1))
            };
            let alone: Vec<_> = (0..16).flat_map(|texel| &rgba[start(texel)..][..4]).copied().collect();
            assert_eq!(block, compress_at(level, codec, &alone, 4, 4), "{codec} with {name}, block {index}");
        }
    }
}

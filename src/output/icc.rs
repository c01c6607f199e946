//! An ICC profile (version 4) that says "sRGB", for TIFF, which has no shorter way to.

/// The white of the profile connection space, in the very numbers that the specification fixes.
const D50: [u32; 3] = [0xf6d6, 0x1_0000, 0xd32d];
/// sRGB's primaries in XYZ, adapted to D50.
const PRIMARIES: [(&[u8; 4], [f64; 3]); 3] = [
    (b"rXYZ", [0.436_065, 0.222_488, 0.013_916]),
    (b"gXYZ", [0.385_147, 0.716_873, 0.097_076]),
    (b"bXYZ", [0.142_990, 0.060_639, 0.713_913]),
];
/// Bradford's adaptation from D65 to D50, row by row.
const ADAPTATION: [f64; 9] =
    [1.047_882, 0.022_919, -0.050_217, 0.029_587, 0.990_479, -0.017_075, -0.009_247, 0.015_076, 0.751_678];
/// g, a, b, c and d of the curve `(a x + b)^g` from `x = d` up, and `c x` below.
const CURVE: [f64; 5] = [2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.040_45];
const HEADER_BYTES: usize = 128;

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// Numbers with 16 fractional bits.
fn fixed_point(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| ((value * 65536.0).round() as i32).to_be_bytes()).collect()
}

/// A tag's data: its type, four reserved bytes, and the contents.
fn typed(kind: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [kind, &[0; 4], contents].concat()
}

/// Text in one language, whose record is 12 bytes long and whose characters start at byte 28.
fn text(text: &str) -> Vec<u8> {
    let characters: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let record = [&words(&[1, 12])[..], b"enUS", &words(&[characters.len() as u32, 28])].concat();
    typed(b"mluc", &[record, characters].concat())
}

pub fn srgb_profile() -> Vec<u8> {
    let curve = typed(b"para", &[&[0, 3, 0, 0][..], &fixed_point(&CURVE)].concat());
    let mut tags = vec![
        (b"desc", text("sRGB")),
        (b"cprt", text("No copyright")),
        (b"wtpt", typed(b"XYZ ", &words(&D50))),
        (b"chad", typed(b"sf32", &fixed_point(&ADAPTATION))),
    ];
    tags.extend(PRIMARIES.map(|(name, xyz)| (name, typed(b"XYZ ", &fixed_point(&xyz)))));
    tags.extend([b"rTRC", b"gTRC", b"bTRC"].map(|name| (name, curve.clone())));

    let data_start = HEADER_BYTES + 4 + 12 * tags.len();
    let (mut table, mut data) = (words(&[tags.len() as u32]), Vec::new());
    for (name, contents) in tags {
        table.extend(name);
        table.extend(words(&[(data_start + data.len()) as u32, contents.len() as u32]));
        data.extend(contents);
        data.resize(data.len().next_multiple_of(4), 0);
    }

    let mut header = [0; HEADER_BYTES];
    let mut set = |offset: usize, bytes: &[u8]| header[offset..][..bytes.len()].copy_from_slice(bytes);
    set(0, &words(&[(data_start + data.len()) as u32]));
    set(8, &[4, 0x30]);
    set(12, b"mntrRGB XYZ ");
    // A fixed date, so that equal renders are equal files.
    set(24, [2000u16, 1, 1].map(u16::to_be_bytes).as_flattened());
    set(36, b"acsp");
    set(68, &words(&D50));
    [&header[..], &table, &data].concat()
}

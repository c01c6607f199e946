//! Ken Perlin's improved noise of 2002.

use crate::cpu::simd::{lanes::*, shuffle::look_up_bytes};

/// The x, y and z of the sixteen gradients.
const GRADIENTS: [[f32; 16]; 3] = [
    [1., -1., 1., -1., 1., -1., 1., -1., 0., 0., 0., 0., 1., 0., -1., 0.],
    [1., 1., -1., -1., 0., 0., 0., 0., 1., -1., 1., -1., 1., -1., 1., -1.],
    [0., 0., 0., 0., 1., 1., -1., -1., 1., 1., -1., -1., 0., 1., 0., -1.],
];

/// For each gradient, the top byte of a float that is twice one of its components. The other three bytes are 0.
const fn top_bytes(axis: usize) -> u128 {
    let (mut bytes, mut i) = ([0; 16], 0);
    while i < 16 {
        (bytes[i], i) = (((2.0 * GRADIENTS[axis][i]).to_bits() >> 24) as u8, i + 1);
    }
    u128::from_le_bytes(bytes)
}

/// For each gradient, a byte with two of its components plus 1 in its halves.
pub const fn component_codes([low, high]: [usize; 2]) -> u128 {
    let (mut bytes, mut i) = ([0; 16], 0);
    while i < 16 {
        (bytes[i], i) = ((GRADIENTS[low][i] + 1.0) as u8 | ((GRADIENTS[high][i] + 1.0) as u8) << 4, i + 1);
    }
    u128::from_le_bytes(bytes)
}

/// Twice the gradients of four hashes, which are the low halves of each lane's bytes. One shuffle finds a
/// component of all four.
#[cfg_attr(optimized, inline(always))]
pub fn double_gradients<S: Simd>(hashes: U<S>) -> [[F<S>; 3]; 4] {
    const TOP_BYTES: [u128; 3] = [top_bytes(0), top_bytes(1), top_bytes(2)];
    let mut gradients = [[splat(hashes.token(), 0.0); 3]; 4];
    for (axis, table) in TOP_BYTES.into_iter().enumerate() {
        let components = look_up_bytes::<S>(table, hashes & 0x0f0f_0f0f);
        for (byte, gradient) in (0..4u32).zip(&mut gradients) {
            gradient[axis] = F::<S>::from_bits(components << (24 - 8 * byte) & 0xff00_0000);
        }
    }
    gradients
}

/// A corner's slopes in x and y, and its height: the double gradients in front of and behind it, blended in z.
#[cfg_attr(optimized, inline(always))]
pub fn facet<S: Simd>(front: [F<S>; 3], back: [F<S>; 3], z: F<S>, faded_z: F<S>) -> [F<S>; 3] {
    let far = faded_z * 0.5;
    let near = -far + 0.5;
    [
        front[0].mul_add(near, back[0] * far),
        front[1].mul_add(near, back[1] * far),
        front[2].mul_add(near * z, back[2] * (far * (z - 1.0))),
    ]
}

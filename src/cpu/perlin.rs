//! Ken Perlin's improved noise of 2002.

use super::{
    corner::Corner,
    lanes::*,
    shuffle::{looked_up, lookup_bits},
};

/// The x, y and z of the sixteen gradients.
const GRADIENTS: [[f32; 16]; 3] = [
    [1., -1., 1., -1., 1., -1., 1., -1., 0., 0., 0., 0., 1., 0., -1., 0.],
    [1., 1., -1., -1., 0., 0., 0., 0., 1., -1., 1., -1., 1., -1., 1., -1.],
    [0., 0., 0., 0., 1., 1., -1., -1., 1., 1., -1., -1., 0., 1., 0., -1.],
];

/// One component of all the gradients, two bits each from the top: 01 is 1 and 11 is −1.
const fn packed(axis: usize) -> u32 {
    let (mut bits, mut i) = (0, 0);
    while i < 16 {
        (bits, i) = (bits << 2 | (GRADIENTS[axis][i] as i32 & 3) as u32, i + 1);
    }
    bits
}

/// For each gradient, four times over: two of its components plus 1, in the two halves of a byte.
pub const fn codes([low, high]: [usize; 2]) -> [u8; 64] {
    let (mut codes, mut i) = ([0; 64], 0);
    while i < 64 {
        codes[i] = (GRADIENTS[low][i % 16] + 1.0) as u8 | ((GRADIENTS[high][i % 16] + 1.0) as u8) << 4;
        i += 1;
    }
    codes
}

/// Twice the gradient. Two bits at the top of a float read as 2, −2 or 0, so a shift is the lookup.
#[cfg_attr(optimized, inline(always))]
pub fn double_gradient<S: Simd>(hash: U<S>) -> [F<S>; 3] {
    const PACKED: [u32; 3] = [packed(0), packed(1), packed(2)];
    let (simd, bits) = (hash.token(), lookup_bits::<S>(hash));
    let mut gradient = [splat(simd, 0.0); 3];
    for axis in 0..3 {
        let component = splat_bits(simd, PACKED[axis]) << ((bits + bits) & 30) & 0xc000_0000;
        gradient[axis] = looked_up::<S>(F::<S>::from_bits(component), hash);
    }
    gradient
}

/// A corner's slopes in x and y, and its height: the gradients in front of and behind it, blended in z.
#[cfg_attr(optimized, inline(always))]
pub fn facet<S: Simd>(corner: Corner<S>, z: F<S>, faded_z: F<S>) -> [F<S>; 3] {
    let (front, back) = (double_gradient::<S>(corner.front), double_gradient::<S>(corner.back));
    let far = faded_z * 0.5;
    let near = -far + 0.5;
    [
        front[0].mul_add(near, back[0] * far),
        front[1].mul_add(near, back[1] * far),
        front[2].mul_add(near * z, back[2] * (far * (z - 1.0))),
    ]
}

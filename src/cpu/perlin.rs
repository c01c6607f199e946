//! Ken Perlin's improved noise of 2002.

use super::lanes::*;

/// The x, y and z of the sixteen gradients, two bits each from the top: 01 is 1 and 11 is −1.
const GRADIENTS: [u32; 3] = [0x7777_004c, 0x5f00_7777, 0x005f_5f13];

/// Twice the gradient. Two bits at the top of a float read as 2, −2 or 0, so a shift is the lookup.
#[inline(always)]
pub fn double_gradient<S: Simd>(hash: U<S>) -> [F<S>; 3] {
    let shift = (hash + hash) & 30;
    let mut gradient = [splat(hash.token(), 0.0); 3];
    for axis in 0..3 {
        gradient[axis] = F::<S>::from_bits(splat_bits(hash.token(), GRADIENTS[axis]) << shift & 0xc000_0000);
    }
    gradient
}

/// A corner's slopes in x and y, and its height: the gradients in front of and behind it, blended in z.
#[inline(always)]
pub fn facet<S: Simd>(hashes: U<S>, z: F<S>, faded_z: F<S>) -> [F<S>; 3] {
    let (front, back) = (double_gradient::<S>(hashes), double_gradient::<S>(hashes >> 16));
    let far = faded_z * 0.5;
    let near = -far + 0.5;
    [
        front[0].mul_add(near, back[0] * far),
        front[1].mul_add(near, back[1] * far),
        front[2].mul_add(near * z, back[2] * (far * (z - 1.0))),
    ]
}

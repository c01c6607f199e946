// The recipe's images. Their bytes lie end to end in the words of one texture, because a buffer may be too small for one.

import package::core::data::{stored_quad};
import package::core::sources::{cubic};

@if(!function) @group(2) @binding(0) var image_words: texture_2d_array<u32>;
@if(function) @group(1) @binding(0) var image_words: texture_2d_array<u32>;

// `packing` has the image's first word, the bits in a code, how many codes share a word as a power of two, and their mask.
fn image_code(packing: vec4u, index: u32) -> f32 {
    let at = packing.x + (index >> packing.z);
    // `src/gpu/images.rs` has the same sizes.
    let word = textureLoad(image_words, vec2(at & 2047u, (at >> 11u) & 1023u), at >> 21u, 0).x;
    let code = (word >> ((index * packing.y) & 31u)) & packing.w;
    return select(f32(code), bitcast<f32>(word), packing.y == 32u);
}

// Columns or rows of an image with `count` of them, which repeat after `period` unless that is 0.
fn image_taps(index: vec4f, count: f32, period: f32) -> vec4u {
    return vec4u(vec4i(clamp(index - period * floor((index + 0.5) / count), vec4(0.0), vec4(count - 1.0))));
}

// A weighted sum of four by four pixels. From `start`, the stored quads hold the packing; the width, the height and their
// periods; the codes for 0 and for a step of 1; and the weights of the four columns and of the four rows.
fn look_up(start: u32, column: vec4f, row: vec4f, x: vec4f, y: vec4f) -> vec4f {
    let packing = stored_quad(start);
    let size = bitcast<vec4f>(stored_quad(start + 1u));
    var sum = vec4(0.0);
    var tap = 0u;
    loop {
        let rows = image_taps(row + (f32(tap >> 2u) - 1.0), size.y, size.w);
        let at = rows * u32(size.x) + image_taps(column + (f32(tap & 3u) - 1.0), size.x, size.z);
        let codes = vec4(image_code(packing, at.x), image_code(packing, at.y), image_code(packing, at.z), image_code(packing, at.w));
        sum += codes * (cubic(stored_quad(start + 3u + (tap & 3u)), x) * cubic(stored_quad(start + 7u + (tap >> 2u)), y));
        tap++;
        if tap >= 16u { break; }
    }
    let scale = bitcast<vec4f>(stored_quad(start + 2u));
    return (sum - scale.x) / scale.y;
}

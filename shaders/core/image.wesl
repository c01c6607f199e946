// The recipe's images. Their bytes lie end to end in the words of one texture, because a buffer may be too small for one.

import package::core::data::{stored_quad};
import package::core::math::{slid};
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

// The four columns or rows around each of four places. Rows beyond a globe's pole go on counting, up to twice the height.
struct ImageTaps {
    pixels: mat4x4f,
    weights: mat4x4f,
}

// Along an axis with `count` pixels, which repeat after `period` unless that is 0, and whose slope goes on for `reach` more.
// For that the taps keep hold of the two last pixels, and what lies beyond moves weight from the inner one to the outer.
fn image_taps(first_weight: u32, count: f32, period: f32, reach: f32, pixel: vec4f, fraction: vec4f) -> ImageTaps {
    let last = max(count, period) - 1.0;
    let inner = min(reach, 1.0);
    var pixels = mat4x4f();
    var weights = mat4x4f();
    var before = vec4(0.0);
    var after = vec4(0.0);
    var tap = 0u;
    loop {
        let unwrapped = pixel + (f32(tap) - 1.0);
        let wanted = unwrapped - period * floor((unwrapped + 0.5) / max(period, 1.0));
        let index = clamp(wanted, vec4(inner * f32(tap == 3u)), vec4(last - inner * f32(tap == 0u)));
        let weight = cubic(stored_quad(first_weight + tap), fraction);
        let beyond = clamp(wanted, vec4(-reach), vec4(last + reach)) - index;
        before += min(beyond, vec4(0.0)) * weight;
        after += max(beyond, vec4(0.0)) * weight;
        pixels = slid(pixels, index);
        weights = slid(weights, weight);
        tap++;
        if tap >= 4u { break; }
    }
    let from_third = before * step(vec4(0.0), pixel);
    let from_first = after * step(vec4(last), pixel);
    return ImageTaps(pixels, weights + mat4x4(-before - from_first, from_first - after, from_third, after + (before - from_third)));
}

// A weighted sum of four by four pixels. From `start`, the stored quads hold the packing; the width, the height and their
// periods; the codes for 0 and for a step of 1, and the reaches; and the weights of the four columns and of the four rows.
fn look_up(start: u32, column: vec4f, row: vec4f, x: vec4f, y: vec4f) -> vec4f {
    let packing = stored_quad(start);
    let size = bitcast<vec4f>(stored_quad(start + 1u));
    let scale = bitcast<vec4f>(stored_quad(start + 2u));
    let columns = image_taps(start + 3u, size.x, size.z, scale.z, column, x);
    var rows = image_taps(start + 7u, size.y, size.w, scale.w, row, y);
    var sum = vec4(0.0);
    var tap = 0u;
    loop {
        let is_past_pole = step(vec4(size.y), rows.pixels[0]);
        let row_start = vec4u(vec4i(min(rows.pixels[0], 2.0 * size.y - 1.0 - rows.pixels[0]))) * u32(size.x);
        // One of the four columns, with no index that would move them out of registers.
        let which = max(1.0 - abs(f32(tap & 3u) - vec4(0.0, 1.0, 2.0, 3.0)), vec4(0.0));
        let turned = columns.pixels * which + is_past_pole * floor(0.5 * size.x);
        let at = row_start + vec4u(vec4i(turned - size.x * step(vec4(size.x), turned)));
        let codes = vec4(image_code(packing, at.x), image_code(packing, at.y), image_code(packing, at.z), image_code(packing, at.w));
        sum += codes * ((columns.weights * which) * rows.weights[0]);
        tap++;
        if (tap & 3u) == 0u { rows = ImageTaps(slid(rows.pixels, x), slid(rows.weights, x)); }
        if tap >= 16u { break; }
    }
    return (sum - scale.x) / scale.y;
}

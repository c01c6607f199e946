// One channel of a host's texture as floats, a pixel an invocation.

import package::core::math::{quad_power};

// The share that each channel has.
@group(0) @binding(0) var<storage, read> shares: vec4f;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var<storage, read_write> pixels: array<f32>;

// `limits::MAGNITUDE`.
const LARGEST = 1e15;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let width = textureDimensions(source).x;
    if id.x >= width { return; }
    var pixel = clamp(textureLoad(source, id.xy, 0), vec4(-LARGEST), vec4(LARGEST));
    // Loading decoded the colour, and a recipe takes the codes.
    @if(srgb) pixel = vec4(select(1.055 * quad_power(pixel, vec4(1.0 / 2.4)) - 0.055, 12.92 * pixel, pixel <= vec4(0.0031308)).rgb, pixel.a);
    pixels[id.y * width + id.x] = dot(pixel, shares);
}

// Compresses a level of a texture, a block an invocation. A tile's rows are rows of blocks, so a quad stands for a block, and
// a tile's frame is its layer.

import package::core::data::{data};
import package::core::math::{quad_power};
import package::generated::constants::{MARGIN};
import package::output::bcn::{Texels, compressed, turned};
import package::output::store::{output_words, quantized};
import package::output::tile::{work_of};

@if(flat) @group(2) @binding(0) var uncompressed: texture_2d<f32>;
@if(array) @group(2) @binding(0) var uncompressed: texture_2d_array<f32>;

// The first word has the size that counts. A block that reaches past it repeats the last texels.
fn codes_at(texel: vec2u, layer: u32) -> u32 {
    let at = min(texel, data.words[0].xy - 1u);
    @if(flat) var color = textureLoad(uncompressed, at, data.settings.first_target);
    @if(array) var color = textureLoad(uncompressed, at, layer, data.settings.first_target);
    // Loading decoded the colour.
    @if(srgb) color = vec4(select(1.055 * quad_power(color, vec4(1.0 / 2.4)) - 0.055, 12.92 * color, color <= vec4(0.0031308)).rgb, color.a);
    let codes = quantized(color, 255.0);
    return codes.r | (codes.g << 8u) | (codes.b << 16u) | (codes.a << 24u);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = work_of(id, 1u);
    if work.rows_left <= 0 { return; }
    let corner = (work.here.texel - MARGIN) * vec2(1u, 4u);
    var texels = Texels();
    var row = vec4(0u);
    var index = 0u;
    loop {
        row = vec4(row.yzw, codes_at(corner + vec2(index & 3u, index >> 2u), work.tile.frame));
        if (index & 3u) == 3u { texels = turned(texels, row); }
        index++;
        if index >= 16u { break; }
    }
    let block = compressed(texels);
    let within = work.here.texel - work.tile.first;
    let start = data.batch.output_start + work.tile.origin.z * data.batch.output_layer + within.y * data.batch.output_pitch;
    @if(codec_bc4) let at = start + within.x / 2u;
    @if(!codec_bc4) let at = start + within.x + 2u;
    @if(!codec_bc4) output_words[at - 2u] = block.x;
    @if(!codec_bc4) output_words[at - 1u] = block.y;
    output_words[at] = block.z;
    output_words[at + 1u] = block.w;
}

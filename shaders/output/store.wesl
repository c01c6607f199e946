// From floats to the words of a buffer, or to the host's storage texture.

import package::core::data::{data};
import package::core::math::{saturated};
import package::generated::constants::{CHANNEL_COUNT, store_at};
import package::output::tile::{Tile};

@if(!storage_texture) @group(1) @binding(0) var<storage, read_write> output_words: array<u32>;

// Rounds by our own rule: back ends break the ties of pack4x8unorm differently.
fn quantized(samples: vec4f, greatest: f32) -> vec4u {
    return vec4u(vec4i(saturated(samples) * greatest + 0.5));
}

// The nearest half floats, with ties to even. pack2x16float truncates on AMD.
fn nearest_halves(samples: vec4f) -> vec4f {
    let magnitude = min(abs(samples), vec4(65504.0));
    let bits = bitcast<vec4u>(magnitude);
    let normal = bitcast<vec4f>((bits + 0xfffu + ((bits >> vec4(13u)) & vec4(1u))) & vec4(0xffffe000u));
    let subnormal = round(min(magnitude * 16777216.0, vec4(1024.0))) / 16777216.0;
    return select(normal, subnormal, magnitude < vec4(1.0 / 16384.0));
}

fn half_bits(samples: vec4f) -> vec4u {
    let magnitude = nearest_halves(samples);
    // Drops 13 bits of the mantissa, and moves the exponent's bias from 127 to 15.
    let normal = (bitcast<vec4u>(magnitude) >> vec4(13u)) - (112u << 10u);
    let signs = (bitcast<vec4u>(samples) >> vec4(16u)) & vec4(0x8000u);
    return signs | select(normal, vec4u(vec4i(min(magnitude * 16777216.0, vec4(1024.0)))), magnitude < vec4(1.0 / 16384.0));
}

// Stores four samples from `index` in the tile's row, which starts at the sample `origin` after the word `row`. An index
// left of the tile has wrapped around to a huge one, so one comparison clips both sides. Only floats are clipped:
// the others go to scratch memory, which has room for whole quads.
fn store_samples(row: u32, origin: u32, index: u32, count: u32, samples: vec4f) {
    @if(encoding_f32) if index < count { output_words[row + origin + index] = bitcast<u32>(samples.x); }
    @if(encoding_f32) if index + 1u < count { output_words[row + origin + index + 1u] = bitcast<u32>(samples.y); }
    @if(encoding_f32) if index + 2u < count { output_words[row + origin + index + 2u] = bitcast<u32>(samples.z); }
    @if(encoding_f32) if index + 3u < count { output_words[row + origin + index + 3u] = bitcast<u32>(samples.w); }
    @if(encoding_u8) let codes = quantized(samples, 255.0);
    @if(encoding_u8) output_words[row + (origin + index) / 4u] = codes.x | (codes.y << 8u) | (codes.z << 16u) | (codes.w << 24u);
    @if(encoding_u16) let codes = quantized(samples, 65535.0);
    @if(encoding_f16) let codes = half_bits(samples);
    @if(encoding_u16 || encoding_f16) output_words[row + (origin + index) / 2u] = codes.x | (codes.y << 16u);
    @if(encoding_u16 || encoding_f16) output_words[row + (origin + index) / 2u + 1u] = codes.z | (codes.w << 16u);
}

// Values are rounded first, so that the driver has nothing to round and the texture holds what a copy would have given it.
fn store_texel(tile: Tile, within: vec2u, color: vec4f) {
    @if(encoding_u8) let rounded = floor(saturated(color) * 255.0 + 0.5) / 255.0;
    @if(encoding_f16) let rounded = sign(color) * nearest_halves(color);
    @if(encoding_f32) let rounded = color;
    if within.x < tile.size.x { store_at(tile.origin + vec3(within, 0u), rounded); }
}

// Stores four texels from `texel` on. The columns of `color` are red, green, blue and alpha.
fn store_quad(tile: Tile, texel: vec2u, color: mat4x4f) {
    let within = texel - tile.first;
    @if(!bgra) let texels = transpose(color);
    @if(bgra) let texels = transpose(mat4x4(color[2], color[1], color[0], color[3]));
    @if(storage_texture) {
        store_texel(tile, within, texels[0]);
        store_texel(tile, within + vec2(1u, 0u), texels[1]);
        store_texel(tile, within + vec2(2u, 0u), texels[2]);
        store_texel(tile, within + vec2(3u, 0u), texels[3]);
    }
    @if(!storage_texture) {
        @if(channels_1) let samples = mat4x4(color[0], color[0], color[0], color[0]);
        @if(channels_2) let samples = mat4x4(vec4(texels[0].rg, texels[1].rg), vec4(texels[2].rg, texels[3].rg), color[0], color[0]);
        @if(channels_3) let samples = mat4x4(vec4(texels[0].rgb, texels[1].r), vec4(texels[1].gb, texels[2].rg), vec4(texels[2].b, texels[3].rgb), color[0]);
        @if(channels_4) let samples = texels;
        let row = data.batch.output_start + tile.origin.z * data.batch.output_layer + (tile.origin.y + within.y) * data.batch.output_pitch;
        let span = vec3(tile.origin.x, within.x, tile.size.x) * CHANNEL_COUNT;
        store_samples(row, span.x, span.y, span.z, samples[0]);
        @if(!channels_1) store_samples(row, span.x, span.y + 4u, span.z, samples[1]);
        @if(channels_3 || channels_4) store_samples(row, span.x, span.y + 8u, span.z, samples[2]);
        @if(channels_4) store_samples(row, span.x, span.y + 12u, span.z, samples[3]);
    }
}

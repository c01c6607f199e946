// From floats to the words of the output buffer.

@group(1) @binding(0) var<storage, read_write> packed_words: array<u32>;

// Rounds by our own rule: back ends break the ties of pack4x8unorm differently.
fn quantized(samples: vec4<f32>, greatest: f32) -> vec4<u32> {
    return vec4<u32>(saturated(samples) * greatest + 0.5);
}

// The bits of the nearest half floats, with ties to even. pack2x16float truncates on AMD.
fn half_floats(samples: vec4<f32>) -> vec4<u32> {
    let magnitude = min(abs(samples), vec4(65504.0));
    let bits = bitcast<vec4<u32>>(magnitude);
    // Drops 13 bits of the mantissa, and moves the exponent's bias from 127 to 15.
    let normal = ((bits + 0xfffu + ((bits >> vec4(13u)) & vec4(1u))) >> vec4(13u)) - (112u << 10u);
    let subnormal = vec4<u32>(round(min(magnitude * 16777216.0, vec4(1024.0))));
    let sign = (bitcast<vec4<u32>>(samples) >> vec4(16u)) & vec4(0x8000u);
    return sign | select(normal, subnormal, magnitude < vec4(1.0 / 16384.0));
}

fn store_float(row: u32, index: u32, bits: u32) {
    if index < job.tile.output_width_in_texels * STORED_CHANNELS {
        packed_words[row + index] = bits;
    }
}

// Stores four samples from `index` in the row that starts at word `row`. An index left of the output
// has wrapped around to a huge one, so one comparison clips both sides. Float rows may start and end
// anywhere; the others hold whole quads.
fn store_samples(row: u32, index: u32, samples: vec4<f32>) {
    if ENCODING == ENCODING_F32 {
        let bits = bitcast<vec4<u32>>(samples);
        store_float(row, index, bits.x);
        store_float(row, index + 1u, bits.y);
        store_float(row, index + 2u, bits.z);
        store_float(row, index + 3u, bits.w);
    } else if index >= job.tile.output_width_in_texels * STORED_CHANNELS {
        return;
    } else if ENCODING == ENCODING_U8 {
        let codes = quantized(samples, 255.0);
        packed_words[row + index / 4u] = codes.x | (codes.y << 8u) | (codes.z << 16u) | (codes.w << 24u);
    } else {
        let codes = select(half_floats(samples), quantized(samples, 65535.0), ENCODING == ENCODING_U16);
        packed_words[row + index / 2u] = codes.x | (codes.y << 16u);
        packed_words[row + index / 2u + 1u] = codes.z | (codes.w << 16u);
    }
}

// Stores four texels from `texel` on. The columns of `color` are red, green, blue and alpha.
fn store_quad(texel: vec2<u32>, color: mat4x4<f32>) {
    let at = texel - job.tile.output_first_texel;
    let row = job.tile.output_start_in_words + at.y * job.tile.output_pitch_in_words;
    let index = at.x * STORED_CHANNELS;
    var texels = transpose(color);
    if IS_BGRA {
        texels = transpose(mat4x4(color[2], color[1], color[0], color[3]));
    }
    if STORED_CHANNELS == 1u {
        store_samples(row, index, color[0]);
    } else if STORED_CHANNELS == 2u {
        store_samples(row, index, vec4(texels[0].rg, texels[1].rg));
        store_samples(row, index + 4u, vec4(texels[2].rg, texels[3].rg));
    } else if STORED_CHANNELS == 3u {
        store_samples(row, index, vec4(texels[0].rgb, texels[1].r));
        store_samples(row, index + 4u, vec4(texels[1].gb, texels[2].rg));
        store_samples(row, index + 8u, vec4(texels[2].b, texels[3].rgb));
    } else {
        store_samples(row, index, texels[0]);
        store_samples(row, index + 4u, texels[1]);
        store_samples(row, index + 8u, texels[2]);
        store_samples(row, index + 12u, texels[3]);
    }
}

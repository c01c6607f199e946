// From floats to the host's storage texture. Values are rounded first, so that the driver has nothing to round and
// the texture holds what a copy would have given it.

fn rounded(color: vec4<f32>) -> vec4<f32> {
    if ENCODING == ENCODING_U8 {
        return floor(saturated(color) * 255.0 + 0.5) / 255.0;
    }
    if ENCODING == ENCODING_F32 {
        return color;
    }
    // To the nearest half float, with ties to even.
    let magnitude = min(abs(color), vec4(65504.0));
    let bits = bitcast<vec4<u32>>(magnitude);
    let normal = bitcast<vec4<f32>>((bits + 0xfffu + ((bits >> vec4(13u)) & vec4(1u))) & vec4(0xffffe000u));
    let subnormal = round(min(magnitude * 16777216.0, vec4(1024.0))) / 16777216.0;
    return sign(color) * select(normal, subnormal, magnitude < vec4(1.0 / 16384.0));
}

// A column left of the output has wrapped around to a huge one, so one comparison clips both sides.
fn store_texel(at: vec2<u32>, color: vec4<f32>) {
    if at.x < job.tile.output_width_in_texels {
        store_at(job.tile.texture_origin + vec3(at, 0u), rounded(color));
    }
}

// Stores four texels from `texel` on. The columns of `color` are red, green, blue and alpha.
fn store_quad(texel: vec2<u32>, color: mat4x4<f32>) {
    let at = texel - job.tile.output_first_texel;
    let texels = transpose(color);
    store_texel(at, texels[0]);
    store_texel(at + vec2(1u, 0u), texels[1]);
    store_texel(at + vec2(2u, 0u), texels[2]);
    store_texel(at + vec2(3u, 0u), texels[3]);
}

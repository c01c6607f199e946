// A mip level as the box average of the one before, four texels an invocation.

// A texel covers two of the level before along each axis. At the end of an odd one it covers three.
fn averaged(texel: vec3<u32>) -> vec4<f32> {
    let size = source_size(job.tile.level);
    let halves = vec3(2u, 2u, DEPTH_DIVISOR);
    let last = max(size / halves, vec3(1u)) - 1u;
    let first = min(texel, last) * halves;
    let end = select(first + halves, size, texel >= last);

    var sum = vec4(0.0);
    for (var z = first.z; z < end.z; z++) {
        for (var y = first.y; y < end.y; y++) {
            for (var x = first.x; x < end.x; x++) {
                sum += fetch(vec3(x, y, z), job.tile.level);
            }
        }
    }
    let count = end - first;
    let linear = sum / f32(count.x * count.y * count.z);
    if !SRGB {
        return linear;
    }
    // Loading decoded the colour, and a copy into the texture will not encode it.
    let encoded = select(1.055 * power(linear, 1.0 / 2.4) - 0.055, 12.92 * linear, linear <= vec4(0.0031308));
    return vec4(encoded.rgb, linear.a);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if any(id.xy >= job.tile.invocations) {
        return;
    }
    let texel = job.tile.first + vec2(4u * id.x, id.y);
    var texels = mat4x4<f32>();
    for (var i = 0u; i < 4u; i++) {
        texels = mat4x4(texels[1], texels[2], texels[3], averaged(vec3(texel - MARGIN + vec2(i, 0u), job.tile.index)));
    }
    store_quad(texel, transpose(texels));
}

// A mip level as the area average of the one before, four texels an invocation. `src/output/mips.rs`
// follows the same rules.

// What every texel weighs beside its alpha, so that clear areas keep a colour for filters to meet.
const LEAST_WEIGHT = 1e-6;

// The share that the texel `step` after its first has in texel `index`, along an axis that goes from
// `size` texels to `halved`. Along an odd one a texel covers one whole texel and parts of two.
fn share(index: u32, step: u32, size: u32, halved: u32) -> f32 {
    if size != 2u * halved + 1u {
        return f32(halved) / f32(size);
    }
    return f32(select(select(index + 1u, halved, step == 1u), halved - index, step == 0u)) / f32(size);
}

fn averaged(texel: vec3<u32>) -> vec4<f32> {
    let size = source_size(job.tile.mip_level);
    let halves = vec3(2u, 2u, DEPTH_DIVISOR);
    let halved = max(size / halves, vec3(1u));
    let at = min(texel, halved - 1u);
    let count = min(halves + size % halves, size);

    var sum = vec4(0.0);
    var weights = 0.0;
    for (var z = 0u; z < count.z; z++) {
        for (var y = 0u; y < count.y; y++) {
            for (var x = 0u; x < count.x; x++) {
                let area = share(at.x, x, size.x, halved.x) * share(at.y, y, size.y, halved.y) * share(at.z, z, size.z, halved.z);
                let value = fetch(at * halves + vec3(x, y, z), job.tile.mip_level);
                let weight = area * select(1.0, max(value.a, 0.0) + LEAST_WEIGHT, IS_COLOR);
                sum += vec4(weight * value.rgb, area * value.a);
                weights += weight;
            }
        }
    }
    var linear = vec4(sum.rgb / weights, sum.a);
    if IS_NORMALS {
        // An average of unit vectors is shorter than they are.
        linear = vec4(0.5 + 0.5 * normalize(vec3(linear.rg - 0.5, max(linear.b - 0.5, 1e-6))), linear.a);
    }
    if !SRGB {
        return linear;
    }
    // Loading decoded the colour, and a copy into the texture will not encode it.
    let encoded = select(1.055 * power(linear, vec4(1.0 / 2.4)) - 0.055, 12.92 * linear, linear <= vec4(0.0031308));
    return vec4(encoded.rgb, linear.a);
}

@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if any(id.xy >= job.tile.size_in_quads) {
        return;
    }
    let texel = job.tile.first_texel + vec2(4u * id.x, id.y);
    var texels = mat4x4<f32>();
    for (var i = 0u; i < 4u; i++) {
        texels = mat4x4(texels[1], texels[2], texels[3], averaged(vec3(texel - MARGIN + vec2(i, 0u), job.tile.first_target + id.z)));
    }
    // Slices lie one under another in the output.
    store_quad(texel + vec2(0u, id.z * job.tile.size_in_quads.y), transpose(texels));
}

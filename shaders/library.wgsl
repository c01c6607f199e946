// Ken Perlin's improved noise, from wgpu-perlin. Every name starts with `perlin_`.

// The permutation table: one u32 an entry, and a power of two of them.
@group(PERLIN_GROUP) @binding(PERLIN_BINDING) var<storage, read> perlin_table: array<u32>;

fn perlin_permuted(index: u32) -> u32 {
    return perlin_table[index & (arrayLength(&perlin_table) - 1u)];
}

// A corner's gradient, and in w the height that it gives at `to_point` from the corner.
fn perlin_corner(index: u32, to_point: vec3<f32>) -> vec4<f32> {
    // Each constant holds one component of all sixteen gradients, in two bits that read as a float.
    let shifted = vec3(0x7777004cu, 0x5f007777u, 0x005f5f13u) << vec3((perlin_permuted(index) & 15u) * 2u);
    let gradient = 0.5 * bitcast<vec3<f32>>(shifted & vec3(0xc0000000u));
    return vec4(gradient, dot(gradient, to_point));
}

// Blends two (gradient, height) pairs by the fade of `t` along `axis`, with the product rule.
fn perlin_blend(near: vec4<f32>, far: vec4<f32>, t: f32, axis: vec3<f32>) -> vec4<f32> {
    let fade = t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let slope = 30.0 * t * t * (1.0 - t) * (1.0 - t);
    return mix(near, far, fade) + vec4(axis * slope * (far.w - near.w), 0.0);
}

fn perlin_edge(index: u32, z: u32, to_point: vec3<f32>) -> vec4<f32> {
    let axis = vec3(0.0, 0.0, 1.0);
    let hash = perlin_permuted(index) + z;
    return perlin_blend(perlin_corner(hash, to_point), perlin_corner(hash + 1u, to_point - axis), to_point.z, axis);
}

fn perlin_face(x: u32, yz: vec2<u32>, to_point: vec3<f32>) -> vec4<f32> {
    let axis = vec3(0.0, 1.0, 0.0);
    let hash = perlin_permuted(x) + yz.x;
    return perlin_blend(perlin_edge(hash, yz.y, to_point), perlin_edge(hash + 1u, yz.y, to_point - axis), to_point.y, axis);
}

// The gradient in xyz and the noise in w, at `cell + p`. Keep large coordinates in `cell`: an f32
// has only three decimals left at 10,000.
fn perlin_noise_gradient_in(cell: vec3<i32>, p: vec3<f32>) -> vec4<f32> {
    let axis = vec3(1.0, 0.0, 0.0);
    let corner = bitcast<vec3<u32>>(cell + vec3<i32>(floor(p)));
    let t = p - floor(p);
    return perlin_blend(perlin_face(corner.x, corner.yz, t), perlin_face(corner.x + 1u, corner.yz, t - axis), t.x, axis);
}

// The gradient in xyz and the noise in w.
fn perlin_noise_gradient(p: vec3<f32>) -> vec4<f32> {
    return perlin_noise_gradient_in(vec3(0), p);
}

// The noise, from about -1 to 1.
fn perlin_noise(p: vec3<f32>) -> f32 {
    return perlin_noise_gradient(p).w;
}

// The gradient in xyz and the octave sum in w, with a recipe's default octave shift.
fn perlin_fbm_gradient(p: vec3<f32>, octaves: u32, lacunarity: f32, persistence: f32) -> vec4<f32> {
    var sum = vec4(0.0);
    var weights = 0.0;
    var weight = 1.0;
    var frequency = 1.0;
    for (var i = 0u; i < octaves; i++) {
        // The shift's whole cells stay out of the float.
        let cell = i32(i) * vec3(19, 47, 73);
        let octave = perlin_noise_gradient_in(cell, frequency * p + f32(i) * vec3(0.19, 0.31, 0.77));
        sum += weight * vec4(frequency * octave.xyz, octave.w);
        weights += weight;
        weight *= persistence;
        frequency *= lacunarity;
    }
    return sum / max(weights, 1.0);
}

// The octave sum, from about -1 to 1. A texture of the same octaves holds (1 + sum) / 2.
fn perlin_fbm(p: vec3<f32>, octaves: u32, lacunarity: f32, persistence: f32) -> f32 {
    return perlin_fbm_gradient(p, octaves, lacunarity, persistence).w;
}

// The shader that one would write from Perlin's paper: one texel an invocation, 14 lookups an octave.
// It is given every break: a doubled table that needs no masks, and constants for its settings.

@group(0) @binding(0) var<storage, read> table: array<u32, 512>;
@group(0) @binding(1) var<storage, read_write> texels: array<f32>;
// Cells in a texel, and z.
@group(0) @binding(2) var<uniform> view: vec2<f32>;

fn grad(hash: u32, p: vec3<f32>) -> f32 {
    let h = hash & 15u;
    let u = select(p.y, p.x, h < 8u);
    let v = select(select(p.z, p.x, h == 12u || h == 14u), p.y, h < 4u);
    return select(-u, u, (h & 1u) == 0u) + select(-v, v, (h & 2u) == 0u);
}

fn noise(position: vec3<f32>) -> f32 {
    let cell = vec3<u32>(vec3<i32>(floor(position)) & vec3(255));
    let p = fract(position);
    let f = p * p * p * (p * (p * 6.0 - 15.0) + 10.0);
    let a = table[cell.x] + cell.y;
    let b = table[cell.x + 1u] + cell.y;
    let h = vec4(table[a], table[b], table[a + 1u], table[b + 1u]) + cell.z;
    let front = vec4(grad(table[h.x], p), grad(table[h.y], p - vec3(1.0, 0.0, 0.0)), grad(table[h.z], p - vec3(0.0, 1.0, 0.0)), grad(table[h.w], p - vec3(1.0, 1.0, 0.0)));
    let q = p - vec3(0.0, 0.0, 1.0);
    let back = vec4(grad(table[h.x + 1u], q), grad(table[h.y + 1u], q - vec3(1.0, 0.0, 0.0)), grad(table[h.z + 1u], q - vec3(0.0, 1.0, 0.0)), grad(table[h.w + 1u], q - vec3(1.0, 1.0, 0.0)));
    let square = mix(front, back, f.z);
    let line = mix(square.xy, square.zw, f.y);
    return mix(line.x, line.y, f.x);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>, @builtin(num_workgroups) groups: vec3<u32>) {
    var p = vec3(vec2<f32>(id.xy) * view.x, view.y);
    var sum = 0.0;
    var weight = 1.0;
    for (var i = 0; i < 6; i++) {
        sum += weight * noise(p + f32(i) * vec3(19.19, 47.31, 73.77));
        p *= 2.0;
        weight *= 0.5;
    }
    texels[id.y * groups.x * 8u + id.x] = 0.5 + 0.5 * sum / 1.96875;
}

// Improved Perlin noise in 4D.

// Bits 3 and 4 pick the axis that is left out, and bits 0 to 2 the signs of the axes after it.
fn slope4(hash: u32, to_point: vec4<f32>) -> f32 {
    let turned = select(to_point, to_point.zwxy, (hash & 16u) != 0u);
    let three = select(turned.yzw, turned.zwx, (hash & 8u) != 0u);
    return dot(three, vec3(sign_from(hash, 0u), sign_from(hash, 1u), sign_from(hash, 2u)));
}

// The blend over z and w, for the corner whose x and y hash to `hash`.
fn square4(hash: u32, p: Point, to_point: vec4<f32>, faded: vec4<f32>) -> f32 {
    let hashes = permuted_pair(hash, p.z, WRAPS_IN_Z);
    let front = permuted_pair(hashes.x, p.w, WRAPS_IN_Z);
    let back = permuted_pair(hashes.y, p.w, WRAPS_IN_Z);
    let near = vec2(slope4(front.x, to_point), slope4(back.x, to_point - vec4(0.0, 0.0, 1.0, 0.0)));
    let far = vec2(slope4(front.y, to_point - vec4(0.0, 0.0, 0.0, 1.0)), slope4(back.y, to_point - vec4(0.0, 0.0, 1.0, 1.0)));
    let sides = mix(near, far, faded.w);
    return mix(sides.x, sides.y, faded.z);
}

fn cube4(hash: u32, p: Point, to_point: vec4<f32>, faded: vec4<f32>) -> f32 {
    let hashes = permuted_pair(hash, p.y, WRAPS);
    return mix(square4(hashes.x, p, to_point, faded), square4(hashes.y, p, to_point - vec4(0.0, 1.0, 0.0, 0.0), faded), faded.y);
}

fn perlin4(p: Point) -> f32 {
    let to_point = vec4(p.x.fraction, p.y.fraction, p.z.fraction, p.w.fraction);
    let faded = fade(to_point);
    let hashes = first_pair(p.x);
    return mix(cube4(hashes.x, p, to_point, faded), cube4(hashes.y, p, to_point - vec4(1.0, 0.0, 0.0, 0.0), faded), faded.x);
}

// Ken Perlin's improved noise of 2002.

// A corner's facet: the gradients in front of and behind it, blended in z.
fn perlin(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32> {
    let hashes = permuted_pair(hash, z);
    let front = gradient(hashes.x) * vec3(1.0, 1.0, z.fraction);
    let back = gradient(hashes.y) * vec3(1.0, 1.0, z.fraction - 1.0);
    return mix(front, back, faded_z);
}

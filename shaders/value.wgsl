// Value noise: a random value at each lattice point.

// A corner's facet, which is level.
fn value(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32> {
    let values = vec2<f32>(permuted_pair(hash, z, WRAPS_IN_Z)) * (2.0 / f32(current.table_mask)) - 1.0;
    return vec3(0.0, 0.0, mix(values.x, values.y, faded_z));
}

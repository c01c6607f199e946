// Gradient noise in 2D.

// A corner's plane.
fn perlin2(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32> {
    let period = current.table_last + 1u;
    switch GRADIENTS {
        case GRADIENTS_SIX: {
            let index = hash * 6u / period;
            return sign_from(index, 0u) * vec3(f32(index / 2u != 1u), f32(index / 2u != 0u), 0.0);
        }
        case GRADIENTS_UNIT: { return vec3(1.4142135623730951 * circles(vec2(f32(hash) / f32(period))).xy, 0.0); }
        default: { return vec3(sign_from(hash, 0u), sign_from(hash, 1u), 0.0); }
    }
}

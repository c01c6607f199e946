// Gradient noise in 2D.

// A corner's facet.
fn perlin2(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32> {
    let period = current.table_mask + 1u;
    switch GRADIENTS {
        case GRADIENTS_SIX: {
            let index = hash * 6u / period;
            return sign_from(index, 0u) * vec3(f32(index / 2u != 1u), f32(index / 2u != 0u), 0.0);
        }
        case GRADIENTS_UNIT: {
            let cosine_and_sine = sin_turns(f32(hash) / f32(period) + vec4(0.25, 0.0, 0.0, 0.0)).xy;
            return vec3(1.4142135623730951 * cosine_and_sine, 0.0);
        }
        default: { return vec3(sign_from(hash, 0u), sign_from(hash, 1u), 0.0); }
    }
}

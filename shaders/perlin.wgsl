// Ken Perlin's improved noise of 2002.

// A corner's facet: the gradients in front of and behind it, blended in z.
fn perlin(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32> {
    let gradients = entry_word(hash + z.cell, 1u);
    let front_share = (1.0 - faded_z) * vec3(1.0, 1.0, z.fraction);
    let back_share = faded_z * vec3(1.0, 1.0, z.fraction - 1.0);
    if WRAPS_IN_Z {
        let back = raised_gradient(entry_word(hash + next_corner(z), 1u));
        return raised_gradient(gradients) * front_share - (front_share + back_share) + back * back_share;
    }
    // A whole byte is the front one plus four times the back one, which saves masking that out.
    let byte_share = 0.25 * back_share;
    return raised_gradient(gradients) * (front_share - byte_share) - (front_share + back_share) + low_bytes(gradients) * byte_share;
}

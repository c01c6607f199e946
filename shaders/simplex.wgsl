// Simplex noise in 3D. The point arrives skewed, on the lattice where each cube holds six tetrahedra.

// The bump around the corner that is `ahead` of the cell's first.
fn bump3(p: Point, ahead: vec3<u32>) -> f32 {
    let hash = permuted(permuted(p.x.cell + ahead.x) + p.y.cell + ahead.y);
    let gradient = raised_gradient(entry_word(hash + p.z.cell + ahead.z, 1u)) - 1.0;
    let skewed = vec3(p.x.fraction, p.y.fraction, p.z.fraction) - vec3<f32>(ahead);
    let to_point = skewed - (skewed.x + skewed.y + skewed.z) * (1.0 / 6.0);
    let falloff = max(0.5 - dot(to_point, to_point), 0.0);
    return falloff * falloff * falloff * falloff * dot(gradient, to_point);
}

fn simplex(p: Point) -> f32 {
    // How many axes have a larger fraction, and so are stepped along first.
    let xy = u32(p.x.fraction >= p.y.fraction);
    let xz = u32(p.x.fraction >= p.z.fraction);
    let yz = u32(p.y.fraction >= p.z.fraction);
    let rank = vec3(2u - xy - xz, 1u + xy - yz, xz + yz);
    let between = bump3(p, vec3<u32>(rank < vec3(1u))) + bump3(p, vec3<u32>(rank < vec3(2u)));
    return 76.0 * (bump3(p, vec3(0u)) + between + bump3(p, vec3(1u)));
}

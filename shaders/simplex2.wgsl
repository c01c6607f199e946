// Simplex noise in 2D. The point arrives skewed, on the lattice where each square holds two triangles.

// The bump around the corner that is `ahead` of the cell's first. Its gradient is one of eight unit vectors.
fn bump2(p: Point, ahead: vec2<u32>) -> f32 {
    let hash = permuted(permuted(p.x.cell + ahead.x) + p.y.cell + ahead.y);
    let shallow = vec2(0.9238795325112867, 0.3826834323650898);
    let direction = select(shallow, shallow.yx, (hash & 4u) != 0u) * vec2(sign_from(hash, 0u), sign_from(hash, 1u));
    let skewed = vec2(p.x.fraction, p.y.fraction) - vec2<f32>(ahead);
    let to_point = skewed - (skewed.x + skewed.y) * 0.21132486540518713;
    let falloff = max(0.5 - dot(to_point, to_point), 0.0);
    return falloff * falloff * falloff * falloff * dot(direction, to_point);
}

fn simplex2(p: Point) -> f32 {
    let middle = select(vec2(0u, 1u), vec2(1u, 0u), p.x.fraction >= p.y.fraction);
    return 99.0 * (bump2(p, vec2(0u)) + bump2(p, middle) + bump2(p, vec2(1u)));
}

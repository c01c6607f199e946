// Simplex noise. The point arrives skewed, on the lattice where each cube holds the simplices.

// The bump around one corner, and its derivative `along` a vector.
fn bump(direction: vec3f, to_point: vec3f, along: vec3f) -> vec2f {
    let falloff: f32 = max(0.5 - dot(to_point, to_point), 0.0);
    let height: f32 = dot(direction, to_point);
    let rate: f32 = falloff * dot(direction, along) - 8.0 * height * dot(to_point, along);
    return vec2f(falloff * height, rate) * (falloff * falloff * falloff);
}

// The corners lie on the path that steps along the largest fraction first.
fn step_ranks(t: vec3f) -> vec3i {
    return vec3i(i32(t.x < t.y) + i32(t.x < t.z), i32(t.y <= t.x) + i32(t.y < t.z), i32(t.z <= t.x) + i32(t.z <= t.y));
}

fn tetrahedron_bumps(table: i32, cell: vec3i, t: vec3f, along: vec3f) -> vec2f {
    let rank: vec3i = step_ranks(t);
    var sum: vec2f = vec2f(0.0, 0.0);
    for (var i: i32 = 0; i < 4; i++) {
        let ahead: vec3i = vec3i(i32(rank.x < i), i32(rank.y < i), i32(rank.z < i));
        let skewed: vec3f = t - vec3f(ahead);
        sum += bump(perlin_facet(table, cell + ahead).xyz, skewed - (skewed.x + skewed.y + skewed.z) / 6.0, along);
    }
    return sum * 76.0;
}

// The gradients are eight unit vectors, evenly spread and clear of the axes.
fn triangle_bumps(table: i32, cell: vec3i, t: vec3f, along: vec3f) -> vec2f {
    var sum: vec2f = vec2f(0.0, 0.0);
    for (var i: i32 = 0; i < 3; i++) {
        let ahead: vec3i = vec3i(i32(i32(t.x < t.y) < i), i32(i32(t.y <= t.x) < i), 0);
        let hash: i32 = flat_hash(table, cell + ahead);
        var direction: vec2f = vec2f(0.9238795, 0.38268343);
        if ((hash & 4) != 0) { direction = direction.yx; }
        direction *= vec2f(sign_of_bit(hash, 0), sign_of_bit(hash, 1));
        let skewed: vec2f = t.xy - vec2f(ahead.xy);
        sum += bump(vec3f(direction, 0.0), vec3f(skewed - (skewed.x + skewed.y) * 0.21132487, 0.0), along);
    }
    return sum * 99.0;
}

fn simplex_KIND(table: i32, cell: vec3i, period: vec3i, t: vec3f, along: vec3f) -> vec2f {
    return BUMPS(table, cell, t, along);
}

// The point arrives unskewed. The lattice repeats every three cells along each axis, and each square cell holds two
// of its corners. So a corner is hashed by the square cell that it lies in, which can wrap.
fn tiling_KIND(salt: i32, cell: vec3i, period: vec3i, t: vec3f, along: vec3f) -> vec2f {
    let past: i32 = wrapped(wrapped(cell.x, 3) + wrapped(cell.y, 3) + wrapped(cell.z, 3), 3);
    let skewed: vec3f = t + vec3f(f32(past), 0.0, 0.0) + (t.x + t.y + t.z + f32(past)) / 3.0;
    let rank: vec3i = step_ranks(skewed - floor(skewed));
    var sum: vec2f = vec2f(0.0, 0.0);
    for (var i: i32 = 0; i < 4; i++) {
        let tip: vec3i = vec3i(floor(skewed)) + vec3i(i32(rank.x < i), i32(rank.y < i), i32(rank.z < i));
        let behind: i32 = (tip.x + tip.y + tip.z + 5) / 6;
        let sixths: i32 = 6 * behind - (tip.x + tip.y + tip.z);
        let ahead: vec3i = tip - behind - vec3i(past, 0, 0);
        let hash: i32 = salted_hash(salt, in_period(cell + ahead, period));
        let bits: i32 = (hash >> u32(16 * i32(sixths >= 3))) & 65535;
        sum += bump(edge_gradient((bits * 12) >> 16), t - vec3f(ahead) - f32(sixths) / 6.0, along);
    }
    return sum * 76.0;
}

// Simplex noise. Each function gives the gradient, and in w the value. Portable.

import package::portable::gradients::{edge_gradient};
import package::portable::hash::{cell_in_period, flat_hash, salted_hash, sign_of_bit, solid_hash, wrapped};

// The bump around one corner.
fn bump(direction: vec3f, to_point: vec3f) -> vec4f {
    let falloff: f32 = max(0.5 - dot(to_point, to_point), 0.0);
    let height: f32 = dot(direction, to_point);
    var slopes: vec3f = vec3f(0.0, 0.0, 0.0);
    @if(gradient) slopes = direction * falloff - to_point * (8.0 * height);
    return vec4f(slopes, falloff * height) * (falloff * falloff * falloff);
}

// The corners lie on the path that steps along the largest fraction first.
fn step_ranks(t: vec3f) -> vec3i {
    return vec3i(i32(t.x < t.y) + i32(t.x < t.z), i32(t.y <= t.x) + i32(t.y < t.z), i32(t.z <= t.x) + i32(t.z <= t.y));
}

// The point arrives skewed, on the lattice where each cube holds six tetrahedra.
fn simplex(table: i32, cell: vec3i, t: vec3f) -> vec4f {
    let rank: vec3i = step_ranks(t);
    var total: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    var i: i32 = 0;
    loop {
        let ahead: vec3i = vec3i(i32(rank.x < i), i32(rank.y < i), i32(rank.z < i));
        let skewed: vec3f = t - vec3f(ahead);
        total += bump(edge_gradient(solid_hash(table, cell + ahead)), skewed - (skewed.x + skewed.y + skewed.z) * 0.16666667);
        i++;
        if (i == 4) { break; }
    }
    return total * 76.0;
}

// The same with two triangles in a square. The gradients are eight unit vectors, evenly spread and clear of the axes.
fn simplex2(table: i32, cell: vec3i, t: vec3f) -> vec4f {
    var total: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    var i: i32 = 0;
    loop {
        let ahead: vec3i = vec3i(i32(i32(t.x < t.y) < i), i32(i32(t.y <= t.x) < i), 0);
        let hash: i32 = flat_hash(table, cell + ahead);
        var direction: vec2f = vec2f(0.9238795, 0.38268343);
        if ((hash & 4) != 0) { direction = direction.yx; }
        direction *= vec2f(sign_of_bit(hash, 0), sign_of_bit(hash, 1));
        let skewed: vec2f = t.xy - vec2f(ahead.xy);
        total += bump(vec3f(direction, 0.0), vec3f(skewed - (skewed.x + skewed.y) * 0.21132487, 0.0));
        i++;
        if (i == 3) { break; }
    }
    return total * 99.0;
}

// The point arrives unskewed. The lattice repeats every three cells along each axis, and each square cell holds two
// of its corners. So a corner is hashed by the square cell that it lies in, which can wrap.
fn tiling_simplex(salt: i32, cell: vec3i, period: vec3i, t: vec3f) -> vec4f {
    let past: i32 = wrapped(wrapped(cell.x, 3) + wrapped(cell.y, 3) + wrapped(cell.z, 3), 3);
    let skewed: vec3f = t + vec3f(f32(past), 0.0, 0.0) + (t.x + t.y + t.z + f32(past)) / 3.0;
    let rank: vec3i = step_ranks(skewed - floor(skewed));
    var total: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    var i: i32 = 0;
    loop {
        let tip: vec3i = vec3i(floor(skewed)) + vec3i(i32(rank.x < i), i32(rank.y < i), i32(rank.z < i));
        let behind: i32 = (tip.x + tip.y + tip.z + 5) / 6;
        let sixths: i32 = 6 * behind - (tip.x + tip.y + tip.z);
        let ahead: vec3i = tip - behind - vec3i(past, 0, 0);
        let hash: i32 = salted_hash(salt, cell_in_period(cell + ahead, period));
        let bits: i32 = (hash >> u32(16 * i32(sixths >= 3))) & 65535;
        total += bump(edge_gradient((bits * 12) >> 16), t - vec3f(ahead) - f32(sixths) / 6.0);
        i++;
        if (i == 4) { break; }
    }
    return total * 76.0;
}

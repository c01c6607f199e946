// The bases that hash without a table. Worley's measures take two distances, each with its derivative.

fn white_KIND(salt: i32, cell: vec3i, period: vec3i, t: vec3f, along: vec3f) -> vec2f {
    return vec2f(signed_unit(salted_hash(salt, cell)), 0.0);
}

fn nearest_measure(nearest: vec2f, second: vec2f, owner: i32) -> vec2f {
    return nearest - vec2f(1.0, 0.0);
}

fn second_measure(nearest: vec2f, second: vec2f, owner: i32) -> vec2f {
    return second - vec2f(1.0, 0.0);
}

fn difference_measure(nearest: vec2f, second: vec2f, owner: i32) -> vec2f {
    return second - nearest - vec2f(1.0, 0.0);
}

fn cell_measure(nearest: vec2f, second: vec2f, owner: i32) -> vec2f {
    return vec2f(signed_unit(scrambled(owner)), 0.0);
}

// From a squared distance and half its derivative to a distance from 0 to 2, which is cut off at 1.1 cells.
fn scaled_distance(found: vec2f) -> vec2f {
    let size: f32 = sqrt(found.x);
    return vec2f(min(size, 1.1), f32(size < 1.1) * found.y / max(size, 1e-9)) * (2.0 / 1.1);
}

// Worley noise, from the one point in each of the 27 cells around; and its derivative `along` a vector.
fn worley_KIND(salt: i32, cell: vec3i, period: vec3i, t: vec3f, along: vec3f) -> vec2f {
    var nearest: vec2f = vec2f(100.0, 0.0);
    var second: vec2f = nearest;
    var owner: i32 = 0;
    for (var i: i32 = 0; i < 27; i++) {
        let ahead: vec3i = vec3i(i - i / 3 * 3, i / 3 - i / 9 * 3, i / 9) - 1;
        let hash: i32 = salted_hash(salt, in_period(cell + ahead, period));
        let jitter: vec3f = vec3f(vec3i(hash & 1023, (hash >> 10) & 1023, (hash >> 20) & 1023)) * (0.8 / 1023.0);
        let gap: vec3f = t - (vec3f(ahead) + jitter + 0.1);
        let found: vec2f = vec2f(dot(gap, gap), dot(gap, along));
        if (found.x < nearest.x) {
            second = nearest;
            nearest = found;
            owner = hash;
        } else if (found.x < second.x) {
            second = found;
        }
    }
    return MEASURE(scaled_distance(nearest), scaled_distance(second), owner);
}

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

// Each length comes with its derivative `along` a vector.
fn euclidean_length(gap: vec3f, along: vec3f) -> vec2f {
    let size: f32 = length(gap);
    return vec2f(size, dot(gap, along) / max(size, 1e-9));
}

fn manhattan_length(gap: vec3f, along: vec3f) -> vec2f {
    return vec2f(abs(gap.x) + abs(gap.y) + abs(gap.z), dot(gap / max(abs(gap), vec3f(1e-9, 1e-9, 1e-9)), along));
}

fn chebyshev_length(gap: vec3f, along: vec3f) -> vec2f {
    let size: f32 = max(abs(gap.x), max(abs(gap.y), abs(gap.z)));
    return vec2f(size, dot(step(vec3f(size, size, size), abs(gap)) * gap / max(size, 1e-9), along));
}

// From 0 to 2, and cut off at `reach` cells.
fn scaled_distance(found: vec2f, reach: f32) -> vec2f {
    return vec2f(min(found.x, reach), f32(found.x < reach) * found.y) * (2.0 / reach);
}

// The cells that are searched, by number: 27 in a cube, 9 in a square, or 25 in a wider one.
fn solid_neighbour(i: i32) -> vec3i {
    return vec3i(i - i / 3 * 3, i / 3 - i / 9 * 3, i / 9) - 1;
}

fn flat_neighbour(i: i32) -> vec3i {
    return vec3i(i - i / 3 * 3 - 1, i / 3 - 1, 0);
}

fn wide_neighbour(i: i32) -> vec3i {
    return vec3i(i - i / 5 * 5 - 2, i / 5 - 2, 0);
}

// A period may be shorter than the two cells that are searched.
fn site_hash(salt: i32, cell: vec3i, period: vec3i) -> i32 {
    return salted_hash(salt, in_period(in_period(cell, period), period));
}

// The point of the cell that is `ahead`, from the first corner of this one.
fn site_position(hash: i32, ahead: vec3i, jitter: f32) -> vec3f {
    return vec3f(ahead) + 0.5 + (vec3f(vec3i(hash & 1023, (hash >> 10) & 1023, (hash >> 20) & 1023)) / 1023.0 - 0.5) * jitter;
}

// Worley noise, from the one point in each of the cells around; and its derivative `along` a vector.
fn worley_KIND(salt: i32, jitter: f32, cell: vec3i, period: vec3i, t: vec3f, along: vec3f) -> vec2f {
    var nearest: vec2f = vec2f(100.0, 0.0);
    var second: vec2f = nearest;
    var owner: i32 = 0;
    for (var i: i32 = 0; i < SITE_COUNT; i++) {
        let hash: i32 = site_hash(salt, cell + NEIGHBOUR(i), period);
        let found: vec2f = LENGTH((t - site_position(hash, NEIGHBOUR(i), jitter)) * AXES, along);
        if (found.x < nearest.x) {
            second = nearest;
            nearest = found;
            owner = hash;
        } else if (found.x < second.x) {
            second = found;
        }
    }
    let reach: f32 = 1.5 - max(jitter, 0.8) * 0.5;
    return MEASURE(scaled_distance(nearest, reach), scaled_distance(second, reach), owner);
}

// The least distance to a plane halfway between the nearest point and another; and its derivative `along` a vector.
fn border_KIND(salt: i32, jitter: f32, cell: vec3i, period: vec3i, t: vec3f, along: vec3f) -> vec2f {
    var from_owner: vec3f = vec3f(9.0, 9.0, 9.0);
    for (var i: i32 = 0; i < SITE_COUNT; i++) {
        let gap: vec3f = (t - site_position(site_hash(salt, cell + NEIGHBOUR(i), period), NEIGHBOUR(i), jitter)) * AXES;
        if (dot(gap, gap) < dot(from_owner, from_owner)) { from_owner = gap; }
    }
    var least: vec2f = vec2f(1.0, 0.0);
    for (var j: i32 = 0; j < SITE_COUNT; j++) {
        let other: vec3f = (t - site_position(site_hash(salt, cell + NEIGHBOUR(j), period), NEIGHBOUR(j), jitter)) * AXES;
        let apart: vec3f = from_owner - other;
        let found: vec2f = vec2f(-0.5 * dot(from_owner + other, apart), -dot(along, apart)) / max(length(apart), 1e-6);
        if (length(apart) > 1e-4 && found.x < least.x) { least = found; }
    }
    return least * 2.0 - vec2f(1.0, 0.0);
}

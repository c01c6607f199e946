// Worley noise: distances to the one site in each cell. `depth` is 1 in 3D and 0 in 2D. Portable.

import package::generated::constants::{MEASURE_CELL, MEASURE_DIFFERENCE, MEASURE_DX, MEASURE_DY, MEASURE_SECOND, METRIC_CHEBYSHEV, METRIC_EUCLIDEAN, METRIC_MANHATTAN};
import package::portable::hash::{cell_in_period, in_period, salted_hash, scrambled, signed_unit};

// From the site with this hash, in the cell that is `ahead`, to the point at the fraction `t`.
fn from_site(hash: i32, ahead: vec3i, jitter: f32, depth: i32, t: vec3f) -> vec3f {
    let in_cell: vec3f = vec3f(vec3i(hash & 1023, (hash >> 10) & 1023, (hash >> 20) & 1023)) * (jitter / 1023.0);
    let gap: vec3f = t - (0.5 - 0.5 * jitter) - vec3f(ahead) - in_cell;
    return vec3f(gap.xy, gap.z * f32(depth));
}

// A straight distance is left squared.
fn site_distance(metric: i32, gap: vec3f) -> f32 {
    var size: f32 = dot(gap, gap);
    @if(metric_manhattan) if (metric == METRIC_MANHATTAN) { size = abs(gap.x) + abs(gap.y) + abs(gap.z); }
    @if(metric_chebyshev) if (metric == METRIC_CHEBYSHEV) { size = max(abs(gap.x), max(abs(gap.y), abs(gap.z))); }
    return size;
}

// The gradient of a distance of this `size`.
fn distance_gradient(metric: i32, gap: vec3f, size: f32) -> vec3f {
    var slopes: vec3f = gap / max(size, 1e-9);
    @if(metric_manhattan) if (metric == METRIC_MANHATTAN) { slopes = sign(gap); }
    @if(metric_chebyshev) if (metric == METRIC_CHEBYSHEV) { slopes = sign(gap) * step(max(abs(gap.yzx), abs(gap.zxy)), abs(gap)); }
    return slopes;
}

// `found` has the two least distances so far, and then the numbers of their cells.
fn with_site(found: vec4f, size: f32, number: i32) -> vec4f {
    var numbers: vec2f = found.zw;
    if (size < found.y) { numbers.y = f32(number); }
    if (size < found.x) { numbers = vec2f(f32(number), found.z); }
    return vec4f(min(found.x, size), min(found.y, max(found.x, size)), numbers);
}

// The cell with that number. It has two bits for each axis.
fn numbered_cell(number: f32) -> vec3i {
    return vec3i(i32(number) & 3, (i32(number) >> 2) & 3, i32(number) >> 4) - 1;
}

// One octave: its gradient, and in w its value.
fn worley(measure: i32, metric: i32, depth: i32, salt: i32, jitter: f32, cell: vec3i, period: vec3i, t: vec3f) -> vec4f {
    let columns: vec3i = vec3i(in_period(cell.x - 1, period.x), cell.x, in_period(cell.x + 1, period.x));
    var found: vec4f = vec4f(100.0, 100.0, 0.0, 0.0);
    // A row of three cells at a time, because llvmpipe allows a shader only 65,535 iterations of its loops in all.
    var row: vec2i = vec2i(-1, -depth);
    loop {
        let hash: i32 = scrambled(scrambled(salt + in_period(cell.z + row.y, period.z)) + in_period(cell.y + row.x, period.y));
        let number: i32 = 4 * row.x + 16 * row.y + 20;
        found = with_site(found, site_distance(metric, from_site(scrambled(hash + columns.x), vec3i(-1, row), jitter, depth, t)), number);
        found = with_site(found, site_distance(metric, from_site(scrambled(hash + columns.y), vec3i(0, row), jitter, depth, t)), number + 1);
        found = with_site(found, site_distance(metric, from_site(scrambled(hash + columns.z), vec3i(1, row), jitter, depth, t)), number + 2);
        row += vec2i(1, 0) + vec2i(-3, 1) * i32(row.x == 1);
        if (row.y > depth) { break; }
    }
    var sizes: vec2f = found.xy;
    @if(metric_euclidean) if (metric == METRIC_EUCLIDEAN) { sizes = sqrt(sizes); }
    // Distances run from 0 to 2, and are cut off at the reach of the search.
    let scale: f32 = 2.0 / (1.5 - max(jitter, 0.8) * 0.5);
    var nearest: vec4f = vec4f(0.0, 0.0, 0.0, min(sizes.x * scale, 2.0));
    var second: vec4f = vec4f(0.0, 0.0, 0.0, min(sizes.y * scale, 2.0));
    @if(gradient || measure_cell || measure_dx || measure_dy) let owner: i32 = salted_hash(salt, cell_in_period(cell + numbered_cell(found.z), period));
    @if(gradient) if (nearest.w < 2.0) {
        nearest += vec4f(distance_gradient(metric, from_site(owner, numbered_cell(found.z), jitter, depth, t), sizes.x) * scale, 0.0);
    }
    @if(gradient && measure_second || gradient && measure_difference) if (second.w < 2.0) {
        let other: i32 = salted_hash(salt, cell_in_period(cell + numbered_cell(found.w), period));
        second += vec4f(distance_gradient(metric, from_site(other, numbered_cell(found.w), jitter, depth, t), sizes.y) * scale, 0.0);
    }
    var noise: vec4f = nearest;
    @if(measure_second) if (measure == MEASURE_SECOND) { noise = second; }
    @if(measure_difference) if (measure == MEASURE_DIFFERENCE) { noise = second - nearest; }
    noise.w -= 1.0;
    @if(measure_cell) if (measure == MEASURE_CELL) { noise = vec4f(0.0, 0.0, 0.0, signed_unit(scrambled(owner))); }
    @if(measure_dx) if (measure == MEASURE_DX) { noise = vec4f(1.0, 0.0, 0.0, from_site(owner, numbered_cell(found.z), jitter, depth, t).x); }
    @if(measure_dy) if (measure == MEASURE_DY) { noise = vec4f(0.0, 1.0, 0.0, from_site(owner, numbered_cell(found.z), jitter, depth, t).y); }
    return noise;
}

// The least distance to a plane halfway between the nearest site and another: its gradient, and in w its value. It goes
// through the cells twice, first for the nearest site: 27 cells in 3D, and 25 in 2D.
fn worley_border(depth: i32, salt: i32, jitter: f32, cell: vec3i, period: vec3i, t: vec3f) -> vec4f {
    let radius: i32 = 2 - depth;
    var from_owner: vec3f = vec3f(9.0, 9.0, 9.0);
    var least: vec4f = vec4f(0.0, 0.0, 0.0, 1.0);
    var ahead: vec3i = vec3i(-radius, -radius, -depth);
    var rounds: i32 = 0;
    loop {
        // A period may be shorter than the two cells that are searched.
        let hash: i32 = salted_hash(salt, cell_in_period(cell_in_period(cell + ahead, period), period));
        let gap: vec3f = from_site(hash, ahead, jitter, depth, t);
        if (rounds == 0 && dot(gap, gap) < dot(from_owner, from_owner)) { from_owner = gap; }
        let apart: vec3f = from_owner - gap;
        let plane: vec4f = vec4f(apart, 0.5 * dot(from_owner + gap, apart)) / -max(length(apart), 1e-6);
        if (rounds == 1 && length(apart) > 1e-4 && plane.w < least.w) { least = plane; }
        ahead.x++;
        if (ahead.x > radius) { ahead = vec3i(-radius, ahead.y + 1, ahead.z); }
        if (ahead.y > radius) { ahead = vec3i(-radius, -radius, ahead.z + 1); }
        rounds += i32(ahead.z > depth);
        if (ahead.z > depth) { ahead.z = -depth; }
        if (rounds == 2) { break; }
    }
    return least * 2.0 - vec4f(0.0, 0.0, 0.0, 1.0);
}

// A scatter's points: one for each cell of a lattice, which a table takes off it and a sway then moves. `src/program/scatter.rs` finds
// the same ones. Places are a cell and so many cells further.

import package::portable::hash::{scrambled};
import package::portable::math::{sin_turns};

// Wraps a cell that is within half a million of 0, with no slow division of integers. A period of 0 does not wrap.
fn near_wrapped(cell: vec2i, period: vec2i) -> vec2i {
    let near: vec2f = clamp(vec2f(cell), vec2f(-1e6, -1e6), vec2f(1e6, 1e6));
    return cell - period * vec2i(floor((near + 0.5) / max(vec2f(period), vec2f(1.0, 1.0))));
}

// What is left of a wrapped cell after whole runs of this length. In an endless world that is a power of two.
fn rest_of_cell(cell: vec2i, run: vec2i) -> vec2i {
    return near_wrapped(vec2i(cell.x & 524287, cell.y & 524287), run);
}

fn knot_sway(hash: i32) -> vec2f {
    return vec2f(f32(hash & 65535), f32((hash >> 16) & 65535)) / 32768.0 - 1.0;
}

// From -1 to 1 along each axis.
fn sway_at(salt: i32, period: vec2i, knot_spacing: vec2i, cell: vec2i, further: vec2f) -> vec2f {
    let own: vec2i = near_wrapped(cell + vec2i(floor(further)), period);
    let rest: vec2i = rest_of_cell(own, knot_spacing);
    let before: vec2i = own - rest;
    let after: vec2i = near_wrapped(before + knot_spacing, period);
    let share: vec2f = (vec2f(rest) + (further - floor(further))) / vec2f(knot_spacing);
    let top: i32 = scrambled(scrambled(salt) + before.y);
    let bottom: i32 = scrambled(scrambled(salt) + after.y);
    let upper: vec2f = knot_sway(scrambled(top + before.x)) * (1.0 - share.x) + knot_sway(scrambled(top + after.x)) * share.x;
    let lower: vec2f = knot_sway(scrambled(bottom + before.x)) * (1.0 - share.x) + knot_sway(scrambled(bottom + after.x)) * share.x;
    return upper + (lower - upper) * share.y;
}

// Where a place lay before the sway, which moves it up to `sway` cells; and how far from that, along x and y, a point lay that is now
// within `reach` of it. That is in the recipe's cells, of which one of the lattice has `size`.
fn unswayed(salt: i32, period: vec2i, knot_spacing: vec2i, sway: vec2f, strain: f32, size: vec2f, reach: f32, cell: vec2i, further: vec2f) -> vec4f {
    let guess: vec2f = sway_at(salt, period, knot_spacing, cell, further) * sway;
    let moved: vec2f = sway_at(salt, period, knot_spacing, cell, further - guess) * sway;
    let radius: f32 = (reach + strain * length((moved - guess) * size)) / (1.0 - strain);
    return vec4f(further - moved, vec2f(radius, radius) / size + 0.001);
}

// A wrapped cell's place in the table.
fn entry_index(cell: vec2i, side: vec2i) -> i32 {
    let rest: vec2i = rest_of_cell(cell, side);
    return rest.y * side.x + rest.x;
}

// In cells. A word holds two entries.
fn entry_offset(word: i32, index: i32) -> vec2f {
    let entry: i32 = word >> u32(16 * (index & 1));
    return vec2f(f32(entry & 255), f32((entry >> 8) & 255)) / 128.0 - 1.0;
}

fn point_hash(salt: i32, cell: vec2i) -> i32 {
    return scrambled(scrambled(salt + cell.y) + cell.x);
}

// The cosine and the sine of a stamp's angle, and half its length and width. `lows` and `spans` are for its radius, turns and stretch.
fn stamp_shape(hash: i32, lows: vec3f, spans: vec3f) -> vec4f {
    let bits: i32 = scrambled(hash);
    let own: vec3f = lows + spans * ((vec3f(vec3i(bits & 1023, (bits >> 10) & 1023, (bits >> 20) & 1023)) + 0.5) / 1024.0);
    return vec4f(sin_turns(own.y + 0.25), sin_turns(own.y), own.x, own.x / own.z);
}

fn stamp_seed(hash: i32) -> f32 {
    return f32((hash >> 8) & 16777215);
}

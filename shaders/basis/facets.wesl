// The bases on square cells, for the renderer: Perlin noise in 3D and 2D, and value noise.
//
// At a fixed z, each corner of a square cell stands for a facet (slope in x, slope in y, height), and the noise is a
// blend of four facets. A basis only has to say what a corner's facet is.

import package::core::position::{next_cell};
import package::core::table::{adjacent_pair, entry_word, shuffled, shuffled_pair, table_length};
import package::generated::constants::{FACET_PERLIN, FACET_VALUE};
import package::portable::fade::{fade, fade_slope};
import package::portable::gradients::{flat_gradient};

// How much the corners in front and behind in z count: in a facet's slopes, and in its height. `z` is the fraction.
fn shares_in_depth(curve: i32, z: f32) -> vec4f {
    let faded_z = fade(curve, vec4(z)).x;
    return vec4(1.0 - faded_z, faded_z, (1.0 - faded_z) * z, faded_z * (z - 1.0));
}

fn low_bytes(word: u32) -> vec3f {
    return vec3f(f32(i32(word & 0xffu)), f32(i32((word >> 8u) & 0xffu)), f32(i32((word >> 16u) & 0xffu)));
}

// `z` has the indices in front and behind. Each byte of an entry's gradients has one more than a component in its lowest
// two bits, and the same for the next entry in the two above.
fn perlin_facet(table: i32, z: vec2i, shares: vec4f) -> vec3f {
    let gradients = entry_word(table, z.x, 1u);
    let front = low_bytes(gradients & 0x030303u);
    @if(wraps_in_z) return front * shares.xxz - (shares.xxz + shares.yyw) + low_bytes(entry_word(table, z.y, 1u) & 0x030303u) * shares.yyw;
    // A whole byte is the front one plus four times the back one, which saves masking that out.
    @if(!wraps_in_z) return front * (shares.xxz - 0.25 * shares.yyw) - (shares.xxz + shares.yyw) + low_bytes(gradients) * (0.25 * shares.yyw);
}

// It is level.
fn value_facet(table: i32, z: vec2i, shares: vec4f) -> vec3f {
    @if(wraps_in_z) let hashes = shuffled_pair(table, z.x, z.y);
    @if(!wraps_in_z) let hashes = adjacent_pair(table, z.x);
    return vec3(0.0, 0.0, dot(vec2f(hashes) * (2.0 / f32(table_length() - 1)) - 1.0, shares.xy));
}

// `hash` is P[P[X] + Y] of the corner.
fn corner_facet(facet: i32, table: i32, hash: i32, z: vec2i, shares: vec4f) -> vec3f {
    var found = vec3(0.0);
    @if(generator_perlin2) found = vec3(flat_gradient(facet, hash), 0.0);
    @if(facet_perlin) if facet == FACET_PERLIN { found = perlin_facet(table, hash + z, shares); }
    @if(facet_value) if facet == FACET_VALUE { found = value_facet(table, hash + z, shares); }
    return found;
}

// The facets at the top and the bottom of a cell's side. `hash` is P[X] of that side.
fn side_facets(facet: i32, table: i32, hash: i32, y: vec2i, z: vec2i, shares: vec4f) -> mat2x3f {
    let hashes = shuffled_pair(table, hash + y.x, hash + y.y);
    return mat2x3(corner_facet(facet, table, hashes.x, z, shares), corner_facet(facet, table, hashes.y, z, shares));
}

// The blend of a cell's facets, with its slopes in x and y: as (slope in x, slope in y, value).
fn blended_facets(facet: i32, table: i32, cell: vec3i, next: vec3i, t: vec2f, fades: vec4f, shares: vec4f) -> vec3f {
    var hashes = adjacent_pair(table, cell.x);
    // The entry beyond a seam in x is the same for every texel.
    @if(wraps) hashes.y = select(hashes.y, shuffled(table, 0), next.x == 0);
    let left = side_facets(facet, table, hashes.x, vec2(cell.y, next.y), vec2(cell.z, next.z), shares);
    let right = side_facets(facet, table, hashes.y, vec2(cell.y, next.y), vec2(cell.z, next.z), shares);

    // Each pair is for the left and the right.
    let x = vec2(t.x, t.x - 1.0);
    let top = vec2(left[0].z, right[0].z) + vec2(left[0].x, right[0].x) * x + vec2(left[0].y, right[0].y) * t.y;
    let bottom = vec2(left[1].z, right[1].z) + vec2(left[1].x, right[1].x) * x + vec2(left[1].y, right[1].y) * (t.y - 1.0);
    let sides = top + fades.y * (bottom - top);
    var slopes = vec2(0.0);
    @if(gradient) slopes = mix(mix(left[0].xy, left[1].xy, fades.y), mix(right[0].xy, right[1].xy, fades.y), fades.x);
    @if(gradient) slopes += fades.zw * vec2(sides.y - sides.x, mix(bottom.x - top.x, bottom.y - top.y, fades.x));
    return vec3(slopes, sides.x + fades.x * (sides.y - sides.x));
}

// One octave at the fraction `t` of a cell: its gradient, and in w its value. `shares` are those of its z.
fn facet_noise(facet: i32, curve: i32, table: i32, cell: vec3i, period: vec3i, t: vec3f, shares: vec4f) -> vec4f {
    let faded = fade(curve, t.xyzz).xyz;
    var rates = vec3(0.0);
    @if(gradient) rates = fade_slope(curve, t.xyzz).xyz;
    let next = next_cell(cell, period);
    let in_plane = blended_facets(facet, table, cell, next, t.xy, vec4(faded.xy, rates.xy), shares);
    var in_depth = 0.0;
    // A facet is linear in its shares, so their rates give its own.
    @if(gradient_in_z) let share_rates = vec4(-rates.z, rates.z, 1.0 - faded.z - rates.z * t.z, faded.z + rates.z * (t.z - 1.0));
    @if(gradient_in_z) in_depth = blended_facets(facet, table, cell, next, t.xy, vec4(faded.xy, rates.xy), share_rates).z;
    return vec4(in_plane.xy, in_depth, in_plane.z);
}

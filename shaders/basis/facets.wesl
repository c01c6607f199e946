// The bases on square cells, for the renderer: Perlin noise in 3D and 2D, and value noise.
//
// At a fixed z, each corner of a square cell stands for a facet (slope in x, slope in y, height), and the noise is a
// blend of four facets. A basis only has to say what a corner's facet is.

import package::core::position::{next_cell};
import package::core::table::{entry_of, entry_pair, entry_word, shuffled, table_length};
import package::generated::constants::{FACET_PERLIN, FACET_VALUE};
import package::portable::fade::{fade, fade_slope};
import package::portable::gradients::{flat_gradient};

// How much the corners in front and behind in z count in a facet.
struct Shares {
    front_and_back: vec2f,
    // For `perlin_facet`: the factors of the front bits and of the whole bytes, and what is added to them.
    of_front_bits: vec3f,
    of_bytes: vec3f,
    offset: vec3f,
}

// From the shares in front and behind: in a facet's slopes, and in its height.
fn shares_from(in_slopes: vec2f, in_height: vec2f) -> Shares {
    let front = vec3(in_slopes.xx, in_height.x);
    let back = vec3(in_slopes.yy, in_height.y);
    return Shares(in_slopes, front - 0.25 * back, 0.25 * back, -(front + back));
}

// `z` is the fraction.
fn shares_in_depth(curve: i32, z: f32) -> Shares {
    let faded_z = fade(curve, vec4(z)).x;
    return shares_from(vec2(1.0 - faded_z, faded_z), vec2((1.0 - faded_z) * z, faded_z * (z - 1.0)));
}

fn low_bytes(word: u32) -> vec3f {
    return vec3f(f32(i32(word & 0xffu)), f32(i32((word >> 8u) & 0xffu)), f32(i32((word >> 16u) & 0xffu)));
}

// `z` has the entries in front and behind. Each byte of an entry's gradients has one more than a component in its lowest
// two bits, and the same for the next entry in the two above. Taking whole bytes saves masking those out.
fn perlin_facet(z: vec2i, hash: i32, shares: Shares) -> vec3f {
    var gradients = entry_word(z.x, hash, 1u);
    @if(wraps_in_z) gradients = (gradients & 0x030303u) | ((entry_word(z.y, hash, 1u) & 0x030303u) << 2u);
    return fma(low_bytes(gradients), shares.of_bytes, fma(low_bytes(gradients & 0x030303u), shares.of_front_bits, shares.offset));
}

// It is level.
fn value_facet(z: vec2i, hash: i32, shares: Shares) -> vec3f {
    var hashes = entry_pair(z.x, hash);
    @if(wraps_in_z) hashes.y = entry_pair(z.y, hash).x;
    return vec3(0.0, 0.0, dot(vec2f(hashes) * (2.0 / f32(table_length() - 1)) - 1.0, shares.front_and_back));
}

// `hash` is P[P[X] + Y] of the corner.
fn corner_facet(facet: i32, z: vec2i, hash: i32, shares: Shares) -> vec3f {
    var found = vec3(0.0);
    @if(generator_perlin2) found = vec3(flat_gradient(facet, hash), 0.0);
    @if(facet_perlin) if facet == FACET_PERLIN { found = perlin_facet(z, hash, shares); }
    @if(facet_value) if facet == FACET_VALUE { found = value_facet(z, hash, shares); }
    return found;
}

// The facets at the top and the bottom of a cell's side. `hash` is P[X] of that side.
fn side_facets(facet: i32, table: i32, hash: i32, y: vec2i, z: vec2i, shares: Shares) -> mat2x3f {
    var hashes = entry_pair(entry_of(table, y.x), hash);
    @if(wraps) hashes.y = entry_pair(entry_of(table, y.y), hash).x;
    let entries = vec2(entry_of(table, z.x), entry_of(table, z.y));
    return mat2x3(corner_facet(facet, entries, hashes.x, shares), corner_facet(facet, entries, hashes.y, shares));
}

// The facets of a cell, and which cell that is.
struct CellFacets {
    left: mat2x3f,
    right: mat2x3f,
    cell: vec2i,
    is_filled: bool,
}

fn cell_facets(facet: i32, table: i32, cell: vec3i, period: vec3i, shares: Shares) -> CellFacets {
    let next = next_cell(cell, period);
    var hashes = entry_pair(entry_of(table, cell.x), 0);
    // The entry beyond a seam in x is the same for every texel.
    @if(wraps) hashes.y = select(hashes.y, shuffled(table, 0), next.x == 0);
    let y = vec2(cell.y, next.y);
    let z = vec2(cell.z, next.z);
    return CellFacets(side_facets(facet, table, hashes.x, y, z, shares), side_facets(facet, table, hashes.y, y, z, shares), cell.xy, true);
}

// The blend of a cell's facets, with its slopes in x and y: as (slope in x, slope in y, value).
fn blended_facets(facets: CellFacets, t: vec2f, fades: vec4f) -> vec3f {
    let left = facets.left;
    let right = facets.right;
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

// One octave at the fraction `t` of a cell: its gradient, and in w its value. `shares` are those of its z. Where texels have
// one z, `facets` may be left from the texel before, which mostly lies in the same cell.
fn facet_noise(facet: i32, curve: i32, table: i32, cell: vec3i, period: vec3i, t: vec3f, shares: Shares, facets: ptr<function, CellFacets>) -> vec4f {
    let faded = fade(curve, t.xyzz).xyz;
    var rates = vec3(0.0);
    @if(gradient) rates = fade_slope(curve, t.xyzz).xyz;
    @if(keeps_facets) if !((*facets).is_filled && all((*facets).cell == cell.xy)) { *facets = cell_facets(facet, table, cell, period, shares); }
    @if(!keeps_facets) *facets = cell_facets(facet, table, cell, period, shares);
    let in_plane = blended_facets(*facets, t.xy, vec4(faded.xy, rates.xy));
    var in_depth = 0.0;
    // A facet is linear in its shares, so their rates give its own.
    @if(gradient_in_z) let share_rates = shares_from(vec2(-rates.z, rates.z), vec2(1.0 - faded.z - rates.z * t.z, faded.z + rates.z * (t.z - 1.0)));
    @if(gradient_in_z) in_depth = blended_facets(cell_facets(facet, table, cell, period, share_rates), t.xy, vec4(faded.xy, rates.xy)).z;
    return vec4(in_plane.xy, in_depth, in_plane.z);
}

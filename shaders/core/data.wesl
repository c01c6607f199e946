// The numbers that a shader reads. `src/gpu/layout.rs` fills them in, and a test holds the two layouts equal.

import package::generated::constants::{DATA_BINDING, DATA_GROUP, OCTAVE_COUNT, WORD_QUAD_COUNT};

// How an octave's lattice lies over the texels. A stride is whole cells, a fraction of 32 bits, and as a float's bits
// what is left beyond those.
struct Octave {
    x_per_column: vec3u,
    weight: f32,
    y_per_column: vec3u,
    skew: f32,
    z_per_column: vec3u,
    x_per_row: vec3u,
    y_per_row: vec3u,
    z_per_row: vec3u,
    // Lattice cells in one unit of the shift.
    shift_scale: vec3f,
    // In cells; 0 along an axis that does not wrap.
    period: vec3u,
    period_reciprocals: vec3f,
    // Lattice cells in one of the recipe's: in z, and in x and y for each of the recipe's x and y.
    z_per_cell: f32,
    x_per_cell: vec2f,
    y_per_cell: vec2f,
}

struct Settings {
    cells_per_texel: vec2f,
    // From a grey value to what is stored of it.
    gray_scale: f32,
    gray_offset: f32,
    // A permutation table's length less one.
    table_mask: u32,
    // Which stored quads start the list of sums, and a function's only frame.
    sum_list: u32,
    frame: u32,
    // The first plane that a pass fills, or the mip level that it reads.
    first_target: u32,
}

// What one dispatch works on: tiles, which each have a slot of the same size among the invocations and in the planes.
struct Batch {
    // Invocations across and down a slot.
    slot: vec2u,
    // Texels around a tile that the pass covers too: to the left, in whole quads, and on the other sides.
    border: vec2u,
    invocations_per_row: u32,
    tile_count: u32,
    // Which stored quad starts the tiles.
    tiles: u32,
    // In quads: where a slot's first is in a plane, and the lengths of a row, a slot and a plane.
    plane_start: u32,
    plane_pitch: u32,
    plane_slot: u32,
    plane_length: u32,
    // In words: where the output starts, and the lengths of its rows and layers.
    output_start: u32,
    output_pitch: u32,
    output_layer: u32,
    // A bit for each plane that is the same in every slice, and 1 if this pass fills such a one.
    column_planes: u32,
    fills_column_plane: u32,
}

@if(!function) struct Data {
    batch: Batch,
    settings: Settings,
    // The numbers that the operations read.
    words: array<vec4u, WORD_QUAD_COUNT>,
    octaves: array<Octave, OCTAVE_COUNT>,
}

// Texels and cells across the texture. People's own code reads these as `data.plan`, so the names stay.
struct Plan {
    size: vec2u,
    cells: vec2f,
}

@if(function) struct Data {
    plan: Plan,
    settings: Settings,
    // The numbers that the operations read.
    words: array<vec4u, WORD_QUAD_COUNT>,
    octaves: array<Octave, OCTAVE_COUNT>,
    stored: array<u32>,
}

@if(function) @group(DATA_GROUP) @binding(DATA_BINDING) var<storage, read> data: Data;
@if(!function) @group(0) @binding(0) var<uniform> data: Data;

// The permutation tables, and then ramps, sums, frames and tiles: as words, and the same in quads of four.
@if(!function) @group(0) @binding(1) var<storage, read> stored_words: array<u32>;
@if(!function) @group(0) @binding(2) var<storage, read> stored_quads: array<vec4u>;

fn stored_word(index: u32) -> u32 {
    @if(function) return data.stored[index];
    @if(!function) return stored_words[index];
}

fn stored_quad(index: u32) -> vec4u {
    @if(function) return vec4(stored_word(4u * index), stored_word(4u * index + 1u), stored_word(4u * index + 2u), stored_word(4u * index + 3u));
    @if(!function) return stored_quads[index];
}

// Where a recipe is sampled: at four texels side by side, or in a function at one.
struct Here {
    // Counted from MARGIN texels left of and above the frame's anchor.
    texel: vec2u,
    // The stored quad that starts the frame: the anchor's own place, and where it is on each phase and lattice.
    frame: u32,
    // A further distance, in the recipe's cells.
    @if(function) point: vec3f,
    // Where these texels are in each plane, and how far back the same of their column's first slice are.
    @if(!function) in_plane: u32,
    @if(!function) to_first_slice: u32,
}

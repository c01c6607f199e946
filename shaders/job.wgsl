// What one dispatch of the renderer works on. Texels are counted from the margin.

struct Tile {
    // The texels of this dispatch: the first, and the quads of four across and the rows down.
    first_texel: vec2<u32>,
    size_in_quads: vec2<u32>,
    // A plane holds one float for each texel, from pass to pass.
    plane_first_texel: vec2<u32>,
    plane_pitch_in_quads: u32,
    plane_size_in_quads: u32,
    output_first_texel: vec2<u32>,
    output_start_in_words: u32,
    output_pitch_in_words: u32,
    output_width_in_texels: u32,
    // The first plane that a pass fills, or the first slice of a mip level.
    first_target: u32,
    // The mip level that is read.
    mip_level: u32,
    // Where `tables`, which spans this job too, has the counts of turns and of octaves.
    counts_in_tables: u32,
    // Where the output's first texel lands in a storage texture.
    texture_origin: vec3<u32>,
    padding: u32,
}

struct Job {
    tile: Tile,
    window: Window,
    // The numbers that the pass's operations read.
    words: array<vec4<u32>, WORD_QUAD_COUNT>,
    noises: array<Noise, max(SUM_COUNT, 1u)>,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> tables: array<u32>;
@group(0) @binding(2) var<storage, read_write> planes: array<vec4<f32>>;

fn window() -> Window {
    return job.window;
}

fn table_word(index: u32) -> u32 {
    return tables[index];
}

// Where a plane keeps the quad that holds `texel`.
fn plane_index(plane: u32, texel: vec2<u32>) -> u32 {
    let at = texel - job.tile.plane_first_texel;
    return plane * job.tile.plane_size_in_quads + at.y * job.tile.plane_pitch_in_quads + at.x / 4u;
}

fn read_plane(plane: u32, texel: vec2<u32>) -> vec4<f32> {
    return planes[plane_index(plane, texel)];
}

fn difference_in_x(plane: u32, texel: vec2<u32>) -> vec4<f32> {
    let index = plane_index(plane, texel);
    let quad = planes[index];
    return vec4(quad.yzw, planes[index + 1u].x) - vec4(planes[index - 1u].w, quad.xyz);
}

fn difference_in_y(plane: u32, texel: vec2<u32>) -> vec4<f32> {
    let index = plane_index(plane, texel);
    return planes[index + job.tile.plane_pitch_in_quads] - planes[index - job.tile.plane_pitch_in_quads];
}

// `offset` holds the columns and rows to a neighbour, which is seldom a whole number of quads away.
fn read_neighbour(plane: u32, texel: vec2<u32>, offset: vec4<u32>) -> vec4<f32> {
    let index = plane_index(plane, texel + offset.xy);
    let left = planes[index];
    let right = planes[index + u32((offset.x & 3u) != 0u)];
    let near = select(left, vec4(left.zw, right.xy), (offset.x & 2u) != 0u);
    let next = select(right.x, right.z, (offset.x & 2u) != 0u);
    return select(near, vec4(near.yzw, next), (offset.x & 1u) != 0u);
}

// Counted from the first plane that the pass fills.
fn write_plane(plane: u32, texel: vec2<u32>, values: vec4<f32>) {
    planes[plane_index(job.tile.first_target + plane, texel)] = values;
}

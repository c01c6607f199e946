// A whole recipe as one function of position, with all its numbers in one buffer. The operations work on four
// lanes, of which only the first is wanted here, and compilers drop the others.

// Texels and cells across the texture. People's own code reads these as `data.plan`, so the names stay.
struct Plan {
    size: vec2<u32>,
    cells: vec2<f32>,
}

struct Data {
    plan: Plan,
    window: Window,
    words: array<vec4<u32>, WORD_QUAD_COUNT>,
    noises: array<Noise, max(SUM_COUNT, 1u)>,
    tables: array<u32>,
}

@group(DATA_GROUP) @binding(DATA_BINDING) var<storage, read> data: Data;

var<private> current_index: u32;

fn window() -> Window {
    return data.window;
}

fn current_octave(index: u32) -> Octave {
    return data.noises[current_index].octaves[index];
}

fn table_word(index: u32) -> u32 {
    return data.tables[index];
}

fn first_lanes(columns: mat4x4<f32>) -> vec4<f32> {
    return vec4(columns[0].x, columns[1].x, columns[2].x, columns[3].x);
}

// Where relief takes the stack in each turn of its loop: here, at the four nearest texels, and then at the
// further neighbours, whose columns and rows are the first words.
fn neighbour(center: SamplePoint, turn: i32) -> SamplePoint {
    let nearest = vec2(i32(turn == 1) - i32(turn == 2), i32(turn == 3) - i32(turn == 4));
    return SamplePoint(center.texel + select(bitcast<vec2<u32>>(nearest), data.words[max(turn - 5, 0)].xy, turn >= 5), center.point);
}

fn at_sample_point(here: SamplePoint) -> vec4<f32> {
    return first_lanes(as_color(picture(here)));
}

// RGBA at a point, in cells from the first texel: that is, from the recipe's offset and z.
fn at(position: vec3<f32>) -> vec4<f32> {
    return at_sample_point(SamplePoint(vec2(MARGIN), position));
}

// RGBA at texture coordinates from 0 to 1, where (0, 0) is the top left texel.
fn at_uv(uv: vec2<f32>) -> vec4<f32> {
    return at(vec3(uv * data.plan.cells, 0.0));
}

// RGBA of a texel, exact at any size and offset.
fn at_texel(texel: vec2<u32>) -> vec4<f32> {
    return at_sample_point(SamplePoint(texel + MARGIN, vec3(0.0)));
}

// RGBA as the recipe's picture has it in a texture: (0, 0) is its top left corner, and a texel's middle gives that texel.
fn texture(uv: vec2<f32>) -> vec4<f32> {
    return at_uv(uv - 0.5 / vec2<f32>(data.plan.size));
}

// Texels across and down the texture.
fn texel_count() -> vec2<u32> {
    return data.plan.size;
}

// Cells across and down the texture.
fn cell_count() -> vec2<f32> {
    return data.plan.cells;
}

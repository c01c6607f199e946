// What one dispatch of the renderer works on.

struct Tile {
    // The first texel of this dispatch, counted from the margin, and its invocations across and down.
    first: vec2<u32>,
    invocations: vec2<u32>,
    // Each sum has a plane of floats. Pitch and size are in quads.
    plane_first: vec2<u32>,
    plane_pitch: u32,
    plane_size: u32,
    // Start and pitch are in words.
    output_first: vec2<u32>,
    output_start: u32,
    output_pitch: u32,
    output_width: u32,
    // The plane that a sum fills, or the first slice of a mip level.
    index: u32,
    // The mip level that is read.
    level: u32,
    // Where `tables`, which spans this job too, has the counts of octaves.
    counts: u32,
}

struct Job {
    tile: Tile,
    noise: Noise,
}

struct Data {
    plan: Plan,
}

// Whatever a branch depends on alone is read from storage: the plan, and the counts of octaves. Lavapipe
// recompiles a shader that branches on a uniform at every dispatch, and leaks each copy.
@group(0) @binding(0) var<storage, read> data: Data;
@group(0) @binding(1) var<uniform> job: Job;
@group(0) @binding(2) var<storage, read> tables: array<u32>;
@group(0) @binding(3) var<storage, read_write> planes: array<vec4<f32>>;

fn job_sum() -> Sum {
    var sum = job.noise.sum;
    sum.octave_count = tables[job.tile.counts];
    sum.coarse_count = tables[job.tile.counts + 1u];
    return sum;
}

fn current_octave(index: u32) -> Octave {
    return job.noise.octaves[index];
}

fn table_word(index: u32) -> u32 {
    return tables[index];
}

// Where a plane keeps the quad that holds `texel`.
fn plane_index(plane: u32, texel: vec2<u32>) -> u32 {
    let at = texel - job.tile.plane_first;
    return plane * job.tile.plane_size + at.y * job.tile.plane_pitch + at.x / 4u;
}

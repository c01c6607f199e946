// One pass of a blur, a sample an invocation. `src/bake/blur.rs` makes its weights, and applies them alike on the CPU.

struct Pass {
    // Of the result.
    width: u32,
    height: u32,
    is_down: u32,
    // Samples along the axis before the pass, and in the run of them that makes one after it.
    count: u32,
    run_length: u32,
    // Where each run starts, and then the bits of all their weights.
    words: array<u32>,
}

@group(0) @binding(0) var<storage, read> blur: Pass;
@group(0) @binding(1) var<storage, read> before: array<f32>;
@group(0) @binding(2) var<storage, read_write> after: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= blur.width { return; }
    let is_down = blur.is_down != 0u;
    let run = select(id.x, id.y, is_down);
    let first_weight = select(blur.width, blur.height, is_down) + run * blur.run_length;
    let line_start = select(id.y * blur.count, id.x, is_down);
    let stride = select(1u, blur.width, is_down);
    var place = blur.words[run];
    var sum = 0.0;
    var tap = 0u;
    loop {
        sum += bitcast<f32>(blur.words[first_weight + tap]) * before[line_start + place * stride];
        place = select(place + 1u, 0u, place + 1u >= blur.count);
        tap++;
        if tap >= blur.run_length { break; }
    }
    after[id.y * blur.width + id.x] = sum;
}

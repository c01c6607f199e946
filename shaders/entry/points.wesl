// A recipe at each point of a buffer.

import package::entry::function::{at};
import package::generated::constants::{CHANNEL_COUNT};

@group(0) @binding(1) var<storage, read> points: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> values: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&points) { return; }
    var color = at(points[id.x].xyz);
    for (var channel = 0u; channel < CHANNEL_COUNT; channel++) {
        values[id.x * CHANNEL_COUNT + channel] = color.x;
        color = color.yzwx;
    }
}

// A recipe at each point of a buffer.

@group(0) @binding(1) var<storage, read> points: array<vec4<f32>>;
@group(0) @binding(2) var<storage, read_write> values: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= arrayLength(&points) {
        return;
    }
    var color = at(points[id.x].xyz);
    for (var channel = 0u; channel < OUTPUT_COUNT; channel++) {
        values[id.x * OUTPUT_COUNT + channel] = color.x;
        color = color.yzwx;
    }
}

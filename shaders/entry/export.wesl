// The entry point of an export with data.

import package::core::data::{data};
import package::entry::function::{at_texel};
import package::generated::constants::{DATA_BINDING, DATA_GROUP};

// A small entry point: every texel as RGBA, row by row. Replace it with your own.
@group(DATA_GROUP) @binding(DATA_BINDING + 1u) var<storage, read_write> output_texels: array<vec4f>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy < data.plan.size) {
        output_texels[id.y * data.plan.size.x + id.x] = at_texel(id.xy);
    }
}

// A pass with no sum of its own, four texels an invocation.

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if all(id.xy < job.tile.invocations) {
        emit(job.tile.first_texel + vec2(4u * id.x, id.y), vec4(0.0));
    }
}

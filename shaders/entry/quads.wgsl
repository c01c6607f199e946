// A pass that takes a quad of four texels an invocation. Its sums stay in registers, and take turns in a loop, so
// that drivers compile each kernel once.

@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if all(id.xy < job.tile.size_in_quads) {
        let texel = job.tile.first_texel + vec2(4u * id.x, id.y);
        sum_warps(texel);
        sum_scattered(texel);
        emit(texel);
    }
}

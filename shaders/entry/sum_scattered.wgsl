// One sum whose texels share nothing, four texels an invocation.

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if any(id.xy >= job.tile.invocations) {
        return;
    }
    current = job_sum();
    let texel = job.tile.first_texel + vec2(4u * id.x, id.y);
    // One column for each texel. The loop slides them along, because indexing would move them out of registers.
    var shifts = transpose(shift_at(SamplePoint(texel, vec3(0.0)), vec4(0.0)));
    var sums = vec4(0.0);
    for (var i = 0u; i < 4u; i++) {
        sums = vec4(sums.yzw, sum_at(SamplePoint(texel + vec2(i, 0u), vec3(0.0)), shifts[0]));
        shifts = mat4x4(shifts[1], shifts[2], shifts[3], shifts[0]);
    }
    emit(texel, sums);
}

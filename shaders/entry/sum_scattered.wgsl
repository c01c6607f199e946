// One sum whose texels share nothing, four texels an invocation.

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if any(id.xy >= job.tile.invocations) {
        return;
    }
    current = job_sum();
    let texel = job.tile.first + vec2(4u * id.x, id.y);
    var push_x = vec4(0.0);
    var push_y = vec4(0.0);
    if PUSHED {
        let push = current.push;
        push_x = push.amount * planes[plane_index(push.first, texel)];
        push_y = push.amount * planes[plane_index(push.first + 1u, texel)];
    }
    var sums = vec4(0.0);
    for (var i = 0u; i < 4u; i++) {
        sums = vec4(sums.yzw, scattered(Site(texel + vec2(i, 0u), vec3(push_x.x, push_y.x, 0.0)), 0u, NO_OCTAVES));
        push_x = push_x.yzwx;
        push_y = push_y.yzwx;
    }
    emit(texel, sums);
}

// One sum on a grid, a run of 16 texels an invocation.

// Drops the first lane of `total`, and takes the first of `next` in at the end.
fn slid(total: Total, next: Total) -> Total {
    return Total(vec4(total.sum.yzw, next.sum.x), vec4(total.detail.yzw, next.detail.x));
}

// Neighbouring invocations take neighbouring rows. They meet the same cell edges, so they loop alike.
@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if any(id.yx >= job.tile.invocations) {
        return;
    }
    current = job_sum();
    let texel = job.tile.first_texel + vec2(16u * id.y, id.x);
    var run = grid(texel);

    // Both loops slide the run along, because indexing it would move it out of registers.
    if current.grid_octave_count < current.octave_count {
        for (var i = 0u; i < 16u; i++) {
            let sum = scattered(SamplePoint(texel + vec2(i, 0u), vec3(0.0)), vec4(0.0), current.grid_octave_count, run.a);
            run = Run(slid(run.a, run.b), slid(run.b, run.c), slid(run.c, run.d), slid(run.d, Total(vec4(sum), vec4(1.0))));
        }
    }
    for (var i = 0u; i < 4u; i++) {
        emit(texel + vec2(4u * i, 0u), run.a.sum);
        run = Run(run.b, run.c, run.d, run.a);
    }
}

// The sums whose texels share no lookups, after the warps that move them.

fn sum_scattered(texel: vec2<u32>) {
    var turn = select(warp_turn_count(), 0u, SUM_COUNT == 1u);
    loop {
        take_turn(turn);
        keep(quad_sum(texel, transpose(shift_at(SamplePoint(texel, vec3(0.0))))));
        turn++;
        continuing { break if SUM_COUNT == 1u || turn == turn_count(); }
    }
}

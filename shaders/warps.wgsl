// The sums on a grid that only move other sums. They have few octaves, so a plane would cost more than it saves.

// An octave for the quad at `texel`. One that is finer than the texels takes them one by one.
fn grid_quad(octave: Octave, texel: vec2<u32>, is_coarse: bool) -> vec4<f32> {
    let y = to_coordinate(along_y(octave.y, texel), octave.period.y);
    let z = to_coordinate(octave.z.origin, z_period(octave));
    let faded = fade(vec4(y.fraction, z.fraction, 0.0, 0.0));
    var noise = vec4(0.0);
    var column = 0u;
    loop {
        let left = along_x(octave.x, texel + vec2(column, 0u));
        let columns = lanes(left.y, select(0u, octave.x.column_step.y, is_coarse), 0u);
        let found = in_row(cell_row(to_coordinate(left, octave.period.x), columns, y, z, faded.y), y.fraction, faded.x);
        noise = select(vec4(noise.yzw, found.x), found, is_coarse);
        column++;
        continuing { break if is_coarse || column == 4u; }
    }
    return noise;
}

fn sum_warps(texel: vec2<u32>) {
    var turn = 0u;
    loop {
        take_turn(turn);
        var total = NO_OCTAVES;
        var i = 0u;
        loop {
            let octave = current_octave(i);
            total = fold(total, grid_quad(octave, texel, i < current.grid_octave_count), octave.weight);
            i++;
            continuing { break if i == current.octave_count; }
        }
        keep(total.sum);
        turn++;
        continuing { break if turn == warp_turn_count(); }
    }
}

// The grid kernel, where texels share lookups: one invocation sums the coarse octaves for a run of 16 texels in a row.
//
// Along a row, the noise in one cell is a + b t + fade(t) (c + d t), and the four numbers come from
// the cell's two edges. So a run hashes once for each edge that it meets, where the textbook shader
// makes 14 lookups for every texel. Runs start at multiples of 16 in the whole texture, whatever the
// tile, so a texel always takes the same path to its value.

// Four quads of texels.
struct Run {
    a: Total,
    b: Total,
    c: Total,
    d: Total,
}

// Four texels' place in an octave.
struct Lanes {
    t: vec4<f32>,
    faded: vec4<f32>,
    // Counted from the run's first cell.
    cell: vec4<f32>,
}

fn lanes(start: u32, stride: u32, first: u32) -> Lanes {
    let index = first + vec4(0u, 1u, 2u, 3u);
    // The integer sum is exact but drops its carries. The float sum is rough but counts them.
    let t = unit_fractions(start + index * stride);
    let rough = unit_fraction(start) + vec4<f32>(index) * unit_fraction(stride);
    return Lanes(t, fade(t), round(rough - t));
}

// Takes this cell's value in the lanes that have reached it.
fn in_cell(so_far: vec4<f32>, quad: Lanes, cell: f32, k: vec4<f32>) -> vec4<f32> {
    return select(so_far, k.x + k.y * quad.t + quad.faded * (k.z + k.w * quad.t), quad.cell >= vec4(cell));
}

fn grid_octave(run: Run, octave: Octave, texel: vec2<u32>) -> Run {
    let start = along_x(octave.x, texel);
    var x = to_coordinate(start, octave.period.x);
    let y = to_coordinate(along_y(octave.y, texel), octave.period.y);
    let z = to_coordinate(octave.z.origin, octave.period.z);
    let faded = fade(vec4(y.fraction, z.fraction, 0.0, 0.0)).xy;

    let a = lanes(start.y, octave.x.column_step.y, 0u);
    let b = lanes(start.y, octave.x.column_step.y, 4u);
    let c = lanes(start.y, octave.x.column_step.y, 8u);
    let d = lanes(start.y, octave.x.column_step.y, 12u);

    var noise = mat4x4<f32>();
    var hashes = permuted_pair(0u, x);
    var left = edge(hashes.x, y, z, faded);
    var cell = 0.0;
    loop {
        let right = edge(hashes.y, y, z, faded);
        let k = vec4(left.y, left.x, right.y - right.x - left.y, right.x - left.x);
        noise = mat4x4(in_cell(noise[0], a, cell, k), in_cell(noise[1], b, cell, k), in_cell(noise[2], c, cell, k), in_cell(noise[3], d, cell, k));
        if cell >= d.cell.w {
            break;
        }
        cell += 1.0;
        left = right;
        x.cell = corner(x, 1);
        hashes.y = permuted(corner(x, 1));
    }
    let weight = octave.weight;
    return Run(fold(run.a, noise[0], weight), fold(run.b, noise[1], weight), fold(run.c, noise[2], weight), fold(run.d, noise[3], weight));
}

fn grid(texel: vec2<u32>) -> Run {
    var run = Run(NO_OCTAVES, NO_OCTAVES, NO_OCTAVES, NO_OCTAVES);
    for (var i = 0u; i < current.grid_octave_count; i++) {
        run = grid_octave(run, current_octave(i), texel);
    }
    return run;
}

// The current sum's coarse octaves for a block of 4 by 8 texels. Blocks lie at fixed places in the whole texture,
// whatever the tile, so a texel always takes the same path to its value.

// Four quads, one under another.
struct Rows {
    a: Total,
    b: Total,
    c: Total,
    d: Total,
}

struct Block {
    upper: Rows,
    lower: Rows,
}

fn fold_if(is_inside: bool, total: Total, n: vec4<f32>, weight: f32) -> Total {
    let folded = fold(total, n, select(0.0, weight, is_inside));
    return Total(folded.sum, select(total.detail, folded.detail, is_inside));
}

// Adds an octave to those of the rows that lie in `cell`, which `k` describes.
fn fold_rows(totals: Rows, k: mat4x4<f32>, rows: Lanes, cell: f32, weight: f32) -> Rows {
    return Rows(
        fold_if(rows.cell.x == cell, totals.a, in_row(k, rows.t.x, rows.faded.x), weight),
        fold_if(rows.cell.y == cell, totals.b, in_row(k, rows.t.y, rows.faded.y), weight),
        fold_if(rows.cell.z == cell, totals.c, in_row(k, rows.t.z, rows.faded.z), weight),
        fold_if(rows.cell.w == cell, totals.d, in_row(k, rows.t.w, rows.faded.w), weight),
    );
}

fn fold_octave(so_far: Block, octave: Octave, texel: vec2<u32>) -> Block {
    let left = along_x(octave.x, texel);
    let top = along_y(octave.y, texel);
    let x = to_coordinate(left, octave.period.x);
    var y = to_coordinate(top, octave.period.y);
    let z = to_coordinate(octave.z.origin, z_period(octave));
    let faded_z = fade(vec4(z.fraction)).x;
    let columns = lanes(left.y, octave.x.column_step.y, 0u);
    let upper = lanes(top.y, octave.y.row_step.y, 0u);
    let lower = lanes(top.y, octave.y.row_step.y, 4u);

    var block = so_far;
    var cell = 0.0;
    loop {
        let k = cell_row(x, columns, y, z, faded_z);
        block = Block(fold_rows(block.upper, k, upper, cell, octave.weight), fold_rows(block.lower, k, lower, cell, octave.weight));
        y.cell = next_corner(y);
        cell += 1.0;
        continuing { break if cell > lower.cell.w; }
    }
    return block;
}

fn grid_block(texel: vec2<u32>) -> Block {
    let empty = Rows(NO_OCTAVES, NO_OCTAVES, NO_OCTAVES, NO_OCTAVES);
    var block = Block(empty, empty);
    var i = 0u;
    if current.grid_octave_count > 0u {
        loop {
            block = fold_octave(block, current_octave(i), texel);
            i++;
            continuing { break if i == current.grid_octave_count; }
        }
    }
    return block;
}

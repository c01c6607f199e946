// A pass with one sum on a grid, which takes a block of 4 by 8 texels an invocation.

// Drops the top row, and takes `last` in at the bottom. Indexing the rows would move them out of registers.
fn slid(block: Block, last: Total) -> Block {
    return Block(Rows(block.upper.b, block.upper.c, block.upper.d, block.lower.a), Rows(block.lower.b, block.lower.c, block.lower.d, last));
}

@compute @workgroup_size(16, 4)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    let first = job.tile.first_texel;
    let corner = vec2(first.x + 4u * id.x, (first.y / BLOCK_ROWS + id.y) * BLOCK_ROWS);
    if id.x >= job.tile.size_in_quads.x || corner.y >= first.y + job.tile.size_in_quads.y {
        return;
    }
    take_turn(0u);
    var block = grid_block(corner);

    var row = 0u;
    if current.grid_octave_count < current.octave_count {
        loop {
            block = slid(block, scattered_quad(corner + vec2(0u, row), mat4x4<f32>(), current.grid_octave_count, block.upper.a));
            row++;
            continuing { break if row == BLOCK_ROWS; }
        }
    }
    row = 0u;
    loop {
        // A row above the tile has wrapped around to a huge one, so one comparison clips both ends.
        if corner.y + row - first.y < job.tile.size_in_quads.y {
            sum_0 = block.upper.a.sum;
            emit(corner + vec2(0u, row));
        }
        block = slid(block, block.upper.a);
        row++;
        continuing { break if row == BLOCK_ROWS; }
    }
}

// Which texels an invocation takes. A dispatch covers many tiles: the slices of a volume, say, or the chunks of a world.

import package::core::data::{Here, data, stored_quad};

// Texels of one slice, as two stored quads hold them. A third counts the slices of the same texels before it.
struct Tile {
    first: vec2u,
    size: vec2u,
    // The column, row and layer of the output that the first one goes to.
    origin: vec3u,
    frame: u32,
}

struct Work {
    tile: Tile,
    here: Here,
    // Rows from there to the end of the tile's border. Not above 0 if the invocation has nothing to do.
    rows_left: i32,
}

// Invocations are numbered through one slot after another, so that none is wasted on the edges of small tiles. Each
// takes a quad in so many `rows`. Quads lie at fixed places in the whole world, so a texel always has the same lane.
fn work_of(id: vec3u, rows: u32) -> Work {
    let number = id.x + id.y * data.batch.invocations_per_row;
    let line = number / data.batch.slot.x;
    let index = line / data.batch.slot.y;
    let column = number - line * data.batch.slot.x;
    let row = (line - index * data.batch.slot.y) * rows;

    let start = data.batch.tiles + 3u * min(index, data.batch.tile_count - 1u);
    let extent = stored_quad(start);
    let rest = stored_quad(start + 1u);
    let slices_before = stored_quad(start + 2u).x;
    let texel = vec2((extent.x & ~3u) + 4u * column, extent.y + row) - data.batch.border;
    let in_plane = data.batch.plane_start + index * data.batch.plane_slot + row * data.batch.plane_pitch + column;
    let left = vec2i(extent.xy + extent.zw + data.batch.border.y) - vec2i(texel);
    let rows_left = select(0, left.y, left.x > 0 && index < data.batch.tile_count && slices_before * data.batch.fills_column_plane == 0u);
    return Work(Tile(extent.xy, extent.zw, rest.xyz, rest.w), Here(texel, rest.w, in_plane, slices_before * data.batch.plane_slot), rows_left);
}

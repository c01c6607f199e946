// Finds the stamps that may cover the texels of a quad. They share one search, unless they lie cells apart.
//
// A search first marks the cells whose points are near, up to 32 at a time, and a loop's body then runs once for each mark. So
// neighbouring invocations run their bodies together, whichever cells those are for.

import package::core::data::{Here, data, stored_quad, stored_word};
import package::core::math::{slid};
import package::kernel::place::{column_step, first_place, moved, periods_of, stepped, to_point};
import package::kernel::sum::{sum_of_iteration};
import package::portable::scatter::{entry_index, entry_offset, near_wrapped, point_hash, stamp_seed, stamp_shape, sway_at, unswayed};

// As five stored quads hold it. The table's words follow them.
struct Scatter {
    period: vec2i,
    side: vec2i,
    knot_spacing: vec2i,
    salt: i32,
    size: vec2f,
    sway: vec2f,
    lows: vec3f,
    reach: f32,
    spans: vec3f,
    strain: f32,
    table: u32,
}

struct Search {
    // The texels' cells, and their fractions of those.
    columns: vec4i,
    rows: vec4i,
    xs: vec4f,
    ys: vec4f,
    // The first texel that is not done, and the rows of its cells that are.
    texel: i32,
    rows_done: i32,
    // A bit for each cell with a near point, in rows of `width` from `corner`, which counts from the cell `start`.
    marks: u32,
    width: i32,
    corner: vec2i,
    start: vec2i,
    // How many cells each texel's is from `start`, and 1 for those that the marks are for.
    right: vec4f,
    down: vec4f,
    is_served: vec4f,
}

// One stamp, as `StampPart` of `src/program/code.rs` has it.
struct Stamp {
    is_covered: vec4f,
    x: vec4f,
    y: vec4f,
    shape: vec4f,
    seed: f32,
}

fn scatter_at(start: u32) -> Scatter {
    let sides = bitcast<vec4i>(stored_quad(start));
    let knots = bitcast<vec4i>(stored_quad(start + 1u));
    let sizes = bitcast<vec4f>(stored_quad(start + 2u));
    let lows = bitcast<vec4f>(stored_quad(start + 3u));
    let spans = bitcast<vec4f>(stored_quad(start + 4u));
    return Scatter(sides.xy, sides.zw, knots.xy, knots.z, sizes.xy, sizes.zw, lows.xyz, lows.w, spans.xyz, spans.w, 4u * start + 20u);
}

fn offset_of(scatter: Scatter, cell: vec2i) -> vec2f {
    let index = entry_index(cell, scatter.side);
    return entry_offset(bitcast<i32>(stored_word(scatter.table + u32(index >> 1u))), index);
}

// The sum of `iteration` has the scatter's lattice as its one octave.
fn start_search(iteration: u32, here: Here, shift_x: vec4f, shift_y: vec4f) -> Search {
    let sum = sum_of_iteration(iteration);
    let period = periods_of(sum.first_octave);
    let scale = data.octaves[sum.first_octave].shift_scale.xy;
    let reciprocals = data.octaves[sum.first_octave].period_reciprocals;
    var place = first_place(sum.first_octave, sum.first_origin, here, period);
    var shifts = transpose(mat4x4(shift_x * scale.x, shift_y * scale.y, vec4(0.0), vec4(0.0)));
    var search = Search();
    var column = 0u;
    loop {
        let point = moved(place, shifts[0] + to_point(sum.first_octave, here), 0.0, period, reciprocals);
        search.columns = vec4(search.columns.yzw, point.cell.x);
        search.rows = vec4(search.rows.yzw, point.cell.y);
        search.xs = vec4(search.xs.yzw, point.t.x);
        search.ys = vec4(search.ys.yzw, point.t.y);
        @if(!function) shifts = slid(shifts, shifts[3]);
        @if(!function) place = stepped(place, column_step(sum.first_octave), period);
        column++;
        if column >= 4u { break; }
    }
    return search;
}

// How many cells each of four is from `start`. Across a tile's seam, that is to the nearest copy.
fn cells_from(cells: vec4i, start: i32, period: i32) -> vec4f {
    let ahead = vec4f(cells - start);
    return ahead - f32(period) * round(ahead / f32(max(period, 1)));
}

// The least and the greatest of those `places` that are served.
fn extent_of(places: vec4f, is_served: vec4f) -> vec2f {
    let lows = places * is_served + 1e9 * (1.0 - is_served);
    let highs = places * is_served - 1e9 * (1.0 - is_served);
    return vec2(min(min(lows.x, lows.y), min(lows.z, lows.w)), max(max(highs.x, highs.y), max(highs.z, highs.w)));
}

// Marks the next cells.
fn mark_cells(scatter: Scatter, search: ptr<function, Search>) {
    let own = vec4(i32(search.texel == 0), i32(search.texel == 1), i32(search.texel == 2), i32(search.texel == 3));
    search.start = vec2(dot(search.columns, own), dot(search.rows, own));
    search.right = cells_from(search.columns, search.start.x, scatter.period.x);
    search.down = cells_from(search.rows, search.start.y, scatter.period.y);
    let apart = max(abs(search.right), abs(search.down));
    let is_shared = search.texel == 0 && max(apart.y, max(apart.z, apart.w)) <= 1.0;
    search.is_served = max(vec4f(own), vec4(f32(is_shared)));
    let across = extent_of(search.right + search.xs, search.is_served);
    let along = extent_of(search.down + search.ys, search.is_served);
    let reach = scatter.reach + 0.5 * length(vec2(across.y - across.x, along.y - along.x) * scatter.size);
    let middle = 0.5 * vec2(across.x + across.y, along.x + along.y);
    let near = unswayed(scatter.salt, scatter.period, scatter.knot_spacing, scatter.sway, scatter.strain, scatter.size, reach, search.start, middle);
    let last = vec2i(floor(near.xy + near.zw)) + 1;
    search.corner = vec2i(floor(near.xy - near.zw)) + vec2(0, search.rows_done);
    search.width = clamp(last.x - search.corner.x + 1, 1, 32);
    let row_count = clamp(last.y - search.corner.y + 1, 1, i32(32.5 / f32(search.width)));

    var ahead = search.corner;
    var bit = 0;
    var marks = 0u;
    loop {
        let gap = (vec2f(ahead) + offset_of(scatter, near_wrapped(search.start + ahead, scatter.period)) - near.xy) / near.zw;
        marks |= u32(dot(gap, gap) <= 1.0) << u32(bit);
        ahead += vec2(1, 0) + vec2(-search.width, 1) * i32(ahead.x >= last.x);
        bit++;
        if bit >= row_count * search.width { break; }
    }
    search.marks = marks;
    let is_done = search.corner.y + row_count > last.y || search.rows_done > 32;
    search.rows_done = select(search.rows_done + row_count, 0, is_done);
    search.texel += i32(is_done) * select(1, 4, is_shared);
}

// Takes the first mark. If there is none, its stamp covers nothing.
fn next_stamp(scatter: Scatter, search: ptr<function, Search>) -> Stamp {
    let is_marked = f32(search.marks != 0u);
    let bit = i32(firstTrailingBit(search.marks | 0x80000000u));
    search.marks &= search.marks - 1u;
    let row = i32((f32(bit) + 0.5) / f32(search.width));
    let ahead = search.corner + vec2(bit - row * search.width, row);
    let cell = near_wrapped(search.start + ahead, scatter.period);
    let offset = offset_of(scatter, cell);
    let further = offset + sway_at(scatter.salt, scatter.period, scatter.knot_spacing, cell, offset) * scatter.sway;
    let hash = point_hash(scatter.salt, cell);
    let shape = stamp_shape(hash, scatter.lows, scatter.spans);
    let right = ((search.right - f32(ahead.x)) + (search.xs - further.x)) * scatter.size.x;
    let down = ((search.down - f32(ahead.y)) + (search.ys - further.y)) * scatter.size.y;
    let x = (right * shape.x - down * shape.y) / shape.z;
    let y = (right * shape.y + down * shape.x) / shape.w;
    let is_covered = step(max(abs(x), abs(y)), vec4(1.0)) * search.is_served * is_marked;
    return Stamp(is_covered, clamp(x, vec4(-1.0), vec4(1.0)), clamp(y, vec4(-1.0), vec4(1.0)), shape, stamp_seed(hash));
}

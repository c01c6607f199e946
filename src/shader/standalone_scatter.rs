//! A scatter's table and the loop over its stamps, in a standalone export.

use super::{
    standalone_sum::{shared_array, unit_fraction, vector},
    syntax::Syntax,
    text::{indented, literal},
};
use crate::program::{OctaveSum, Points, split};

fn pair(values: [u32; 2]) -> String {
    format!("vec2i({}, {})", values[0] as i32, values[1] as i32)
}

/// The function `name`, which gives the offset of a wrapped cell's point.
pub fn offset_function(name: &str, points: &Points, syntax: Syntax) -> String {
    // As single words, the longest table would be one more than WGSL can write out.
    let words: Vec<_> = points.words().collect();
    let pairs: Vec<_> = words.chunks(2).map(|words| pair([words[0], words[words.len() - 1]])).collect();
    let (outside, inside) = shared_array(&format!("{name}_table"), "vec2i", &pairs, syntax);
    format!(
        "{outside}fn {name}(cell: vec2i) -> vec2f {{\n{inside}    let index: i32 = entry_index(cell, {});\n    \
         let words: vec2i = {name}_table[index >> 2];\n    \
         return entry_offset(words.x + (words.y - words.x) * ((index >> 1) & 1), index);\n}}\n\n",
        pair(points.lattice.table_side)
    )
}

/// As [`Sources::stamps`](super::text::Sources::stamps). `offset` is the name of the scatter's [`offset_function`].
pub fn stamp_loop(
    name: &str,
    offset: &str,
    points: &Points,
    sum: &OctaveSum,
    shift: &[String],
    body: &str,
) -> String {
    let (lattice, octave) = (&points.lattice, &sum.octaves[0]);
    let [period, size] = [pair(lattice.period), vector(lattice.cell_size)];
    let (salt, knots) = (lattice.salt as i32, pair(lattice.knot_spacing));
    let sway = vector(lattice.cell_size.map(|size| lattice.sway / size));
    let (strain, reach, [lows, spans]) =
        (literal(lattice.strain), literal(points.reach), points.ranges().map(vector));
    let [frequency, fraction] = [
        [0, 1].map(|axis| octave.frequency[axis]),
        [0, 1].map(|axis| unit_fraction(octave.axes[axis].origin)),
    ]
    .map(vector);
    let [x, y] = [(0, "x"), (1, "y")].map(|(axis, letter)| {
        format!(
            "wrapped({} + i32(floor(@_place.{letter})), {})",
            split(octave.axes[axis].origin).0 as i32,
            lattice.period[axis]
        )
    });
    let head = format!(
        "let @_place: vec2f = (p.xy + vec2f($)) * {frequency} + {fraction};
let @_start: vec2i = vec2i({x}, {y});
let @_here: vec2f = @_place - floor(@_place);
let @_near: vec4f = unswayed({salt}, {period}, {knots}, {sway}, {strain}, {size}, {reach}, @_start, @_here);
let @_corner: vec2i = vec2i(floor(@_near.xy - @_near.zw));
let @_last: vec2i = vec2i(floor(@_near.xy + @_near.zw)) + 1;
var @_ahead: vec2i = @_corner;
loop {{
    let @_cell: vec2i = near_wrapped(@_start + @_ahead, {period});
    let @_offset: vec2f = {offset}(@_cell);
    if (length((vec2f(@_ahead) + @_offset - @_near.xy) / @_near.zw) <= 1.0) {{
        let @_further: vec2f = @_offset + sway_at({salt}, {period}, {knots}, @_cell, @_offset) * {sway};
        let @_gap: vec2f = (@_here - @_further - vec2f(@_ahead)) * {size};
        let @_shape: vec4f = stamp_shape(point_hash({salt}, @_cell), {lows}, {spans});
        let @_seed: f32 = stamp_seed(point_hash({salt}, @_cell));
        let @_x: f32 = (@_gap.x * @_shape.x - @_gap.y * @_shape.y) / @_shape.z;
        let @_y: f32 = (@_gap.x * @_shape.y + @_gap.y * @_shape.x) / @_shape.w;
        let @_is_covered: f32 = 1.0;
        if (max(abs(@_x), abs(@_y)) <= 1.0) {{
"
    );
    let tail = "        }
    }
    @_ahead.x++;
    if (@_ahead.x > @_last.x) { @_ahead = vec2i(@_corner.x, @_ahead.y + 1); }
    if (@_ahead.y > @_last.y) { break; }
}";
    indented(
        &[head, indented(&indented(body)), tail.into()]
            .concat()
            .replace('@', name)
            .replace('$', &shift.join(", ")),
    )
}

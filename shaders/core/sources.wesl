// The program's operations that read the position, a ramp or a curve, for four texels side by side.

import package::core::data::{Here, data, stored_quad};
import package::core::math::{saturated};
import package::core::position::{fractions_at, unit_fractions};
import package::generated::constants::{MARGIN};

// The columns are x, y and z, in cells from the first texel.
fn positions(here: Here) -> mat3x4f {
    // Its column and its row, and its z in cells.
    let anchor = bitcast<vec4f>(stored_quad(here.frame));
    let texel = vec2i(here.texel) - i32(MARGIN);
    let x = (anchor.x + vec4f(texel.x + vec4(0, 1, 2, 3))) * data.settings.cells_per_texel.x;
    let y = (anchor.y + f32(texel.y)) * data.settings.cells_per_texel.y;
    @if(function) return mat3x4(x + here.point.x, vec4(y + here.point.y), vec4(anchor.z + here.point.z));
    @if(!function) return mat3x4(x, vec4(y), vec4(anchor.z));
}

// In turns. Beside its stride each quad has the turns in a cell. `origin` is the phase's quad in the frame.
fn phase(here: Here, per_column: vec4u, per_row: vec4u, origin: u32) -> vec4f {
    let of_row = fractions_at(stored_quad(here.frame + origin).y, vec4(here.texel.y), per_row.xyz).x;
    let turns = unit_fractions(fractions_at(of_row, here.texel.x + vec4(0u, 1u, 2u, 3u), per_column.xyz));
    @if(function) return turns + dot(bitcast<vec2f>(vec2(per_column.w, per_row.w)), here.point.xy);
    @if(!function) return turns;
}

// The columns are red, green, blue and alpha. From `start`, the stored quads hold the first colour; and then for each
// segment its change of colour, and its end, its slope and whether it is the last.
fn ramp(start: u32, height: vec4f) -> mat4x4f {
    let first = bitcast<vec4f>(stored_quad(start));
    var color = mat4x4(first.rrrr, first.gggg, first.bbbb, first.aaaa);
    var index = start + 1u;
    loop {
        let change = bitcast<vec4f>(stored_quad(index));
        let segment = bitcast<vec4f>(stored_quad(index + 1u));
        let share = saturated((height - segment.x) * segment.y + 1.0);
        color += mat4x4(share * change.r, share * change.g, share * change.b, share * change.a);
        index += 2u;
        if segment.z != 0.0 { break; }
    }
    return color;
}

// The terms are from the constant on.
fn cubic(terms: vec4u, t: vec4f) -> vec4f {
    let factors = bitcast<vec4f>(terms);
    return factors.x + t * (factors.y + t * (factors.z + t * factors.w));
}

// From `start`, the stored quads hold for each piece its cubic; and then where it starts, one over its width, and whether
// it is the last.
fn spline(start: u32, value: vec4f) -> vec4f {
    var result = vec4(0.0);
    var index = start;
    loop {
        let piece = bitcast<vec4f>(stored_quad(index + 1u));
        let is_reached = max(step(piece.xxxx, value), vec4(f32(index == start)));
        result = result * (1.0 - is_reached) + is_reached * cubic(stored_quad(index), saturated((value - piece.x) * piece.y));
        index += 2u;
        if piece.z != 0.0 { break; }
    }
    return result;
}

// Red, green, blue and alpha of a grey picture, which alone has a range.
fn from_gray(gray: vec4f) -> mat4x4f {
    let stored = gray * data.settings.gray_scale + data.settings.gray_offset;
    return mat4x4(stored, stored, stored, vec4(1.0));
}

// Where a function's relief takes the stack in each iteration of its loop: here, at the four nearest texels, and then at the
// further neighbours, whose columns and rows are the first words.
fn neighbour(center: Here, iteration: i32) -> Here {
    let nearest = vec2(i32(iteration == 1) - i32(iteration == 2), i32(iteration == 3) - i32(iteration == 4));
    return Here(center.texel + select(bitcast<vec2u>(nearest), data.words[max(iteration - 5, 0)].xy, iteration >= 5), center.frame, center.point);
}

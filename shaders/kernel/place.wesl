// Where texels are on an octave's lattice, one column after another.

import package::core::data::{Here, data};
import package::core::position::{advanced, origin_in_depth, origin_in_plane, unit_fractions, within_period};

// A texel's place before any shift, along x, y and z.
struct Place {
    cells: vec3u,
    fractions: vec3u,
}

// A place after its shift, along x, y, z and w.
struct Point {
    cell: vec4i,
    t: vec4f,
}

fn periods_of(octave: u32) -> vec3u {
    @if(wraps_in_z) return data.octaves[octave].period;
    @if(wraps && !wraps_in_z) return vec3(data.octaves[octave].period.xy, 0u);
    @if(!wraps) return vec3(0u);
}

// From one column to the next. Unless the lattice is slanted, only x moves.
fn column_step(octave: u32) -> Place {
    let x = data.octaves[octave].x_per_column;
    @if(slanted) let y = data.octaves[octave].y_per_column;
    @if(slanted) let z = data.octaves[octave].z_per_column;
    @if(slanted) return Place(vec3(x.x, y.x, z.x), vec3(x.y, y.y, z.y));
    @if(!slanted) return Place(vec3(x.x, 0u, 0u), vec3(x.y, 0u, 0u));
}

fn first_place(octave: u32, origin: u32, here: Here, period: vec3u) -> Place {
    let in_plane = origin_in_plane(here, origin);
    var x = advanced(in_plane.xy, here.texel.x, data.octaves[octave].x_per_column);
    var y = advanced(in_plane.zw, here.texel.y, data.octaves[octave].y_per_row);
    var z = origin_in_depth(here, origin);
    @if(slanted) x = advanced(x, here.texel.y, data.octaves[octave].x_per_row);
    @if(slanted) y = advanced(y, here.texel.x, data.octaves[octave].y_per_column);
    @if(slanted) z = advanced(advanced(z, here.texel.x, data.octaves[octave].z_per_column), here.texel.y, data.octaves[octave].z_per_row);
    return Place(vec3(within_period(x.x, period.x), within_period(y.x, period.y), z.x), vec3(x.y, y.y, z.y));
}

// The step is at most a period.
fn stepped(place: Place, step: Place, period: vec3u) -> Place {
    let fractions = place.fractions + step.fractions;
    let cells = place.cells + step.cells + vec3u(fractions < step.fractions);
    // As unsigned numbers, the one that is in range is the least.
    @if(wraps && slanted) return Place(min(cells, cells - period), fractions);
    @if(wraps && !slanted) return Place(vec3(min(cells.x, cells.x - period.x), cells.yz), fractions);
    @if(!wraps) return Place(cells, fractions);
}

// In cells of the lattice: how far a function's point is from its texel.
fn to_point(octave: u32, here: Here) -> vec4f {
    @if(function) let x = dot(data.octaves[octave].x_per_cell, here.point.xy);
    @if(function) let y = dot(data.octaves[octave].y_per_cell, here.point.xy);
    @if(function) return vec4(x, y, vec2(data.octaves[octave].z_per_cell * here.point.z));
    @if(!function) return vec4(0.0);
}

// The place, `distance` cells on. w starts where z does.
fn moved(place: Place, distance: vec4f, skew: f32, period: vec3u, reciprocals: vec3f) -> Point {
    var point = Point(bitcast<vec4i>(place.cells.xyzz), unit_fractions(place.fractions.xyzz));
    @if(shifted) {
        var by = distance;
        @if(slanted) by += (by.x + by.y + by.z) * skew;
        // A point may be far away and yet exact, so its whole cells must not round the fraction.
        @if(function) let near = point.t + (by - floor(by));
        @if(function) var steps = floor(near) + floor(by);
        @if(!function) let near = point.t + by;
        @if(!function) var steps = floor(near);
        @if(wraps) steps -= round(steps * reciprocals.xyzz) * vec4f(vec4i(period.xyzz));
        var cells = place.cells.xyzz + bitcast<vec4u>(vec4i(steps));
        @if(wraps) cells = min(cells, min(cells + period.xyzz, cells - period.xyzz));
        @if(shifted_in_z) point = Point(bitcast<vec4i>(cells), near - floor(near));
        @if(!shifted_in_z) point = Point(vec4(bitcast<vec2i>(cells.xy), point.cell.zw), vec4(near.xy - floor(near.xy), point.t.zw));
    }
    return point;
}

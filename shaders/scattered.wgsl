// The scattered kernel, where each texel has a place of its own: for warps, tori, lists of points, fine octaves,
// and bases without square cells.

// The sum that is being evaluated.
var<private> current: Sum;

// Where a texel is on an octave's lattice, before any shift. Each pair is a cell and a fraction of 32 bits.
struct Place {
    x: vec2<u32>,
    y: vec2<u32>,
    z: vec2<u32>,
}

fn place(octave: Octave, texel: vec2<u32>) -> Place {
    var at = Place(along_x(octave.x, texel), along_y(octave.y, texel), octave.z.origin);
    if IS_SLANTED {
        at = Place(along_both(octave.x, texel), along_both(octave.y, texel), along_both(octave.z, texel));
    }
    return Place(wrapped(at.x, octave.period.x), wrapped(at.y, octave.period.y), wrapped(at.z, z_period(octave)));
}

fn next_column(octave: Octave, at: Place) -> Place {
    let x = stepped(at.x, octave.x.column_step, octave.period.x);
    if IS_SLANTED {
        return Place(x, stepped(at.y, octave.y.column_step, octave.period.y), stepped(at.z, octave.z.column_step, z_period(octave)));
    }
    return Place(x, at.y, at.z);
}

// `point` is a further distance, in the recipe's cells.
fn shifted(octave: Octave, at: Place, shift: vec4<f32>, point: vec3<f32>) -> Point {
    let x = Coordinate(at.x.x, unit_fraction(at.x.y), octave.period.x);
    let y = Coordinate(at.y.x, unit_fraction(at.y.y), octave.period.y);
    let z = Coordinate(at.z.x, unit_fraction(at.z.y), z_period(octave));
    if MOVED_AXES == 0u {
        return Point(x, y, z, z);
    }
    let reciprocals = octave.period_reciprocals;
    var by = shift * octave.shift_scale.xyzz;
    if HAS_POINTS {
        let turn = current.rotation;
        by += (vec3(turn.x * point.x - turn.y * point.y, turn.y * point.x + turn.x * point.y, point.z) * octave.frequency).xyzz;
    }
    if IS_SLANTED {
        by += (by.x + by.y + by.z) * current.skew;
    } else if MOVED_AXES == 2u {
        return Point(moved(x, by.x, reciprocals.x), moved(y, by.y, reciprocals.y), z, z);
    }
    return Point(moved(x, by.x, reciprocals.x), moved(y, by.y, reciprocals.y), moved(z, by.z, reciprocals.z), moved(z, by.w, reciprocals.z));
}

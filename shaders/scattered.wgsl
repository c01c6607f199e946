// The scattered kernel, where each texel has a place of its own: for warps, tori, lists of points, fine octaves,
// and bases without square cells.

// The sum that is being evaluated.
var<private> current: Sum;

fn place(octave: Octave, here: SamplePoint, shift: vec4<f32>) -> Point {
    var x = along_x(octave.x, here.texel);
    var y = along_y(octave.y, here.texel);
    var z = octave.z.origin;
    if is_skewed() {
        x = along_both(octave.x, here.texel);
        y = along_both(octave.y, here.texel);
        z = along_both(octave.z, here.texel);
    }
    let depth = to_coordinate(z, octave.period.z);
    let p = Point(to_coordinate(x, octave.period.x), to_coordinate(y, octave.period.y), depth, depth);
    if MOVED_AXES == 0u {
        return p;
    }
    var by = shift * octave.shift_scale.xyzz;
    if HAS_POINTS {
        by += (here.point * octave.frequency).xyzz;
    }
    if is_skewed() {
        by += (by.x + by.y + by.z) * current.skew;
    } else if MOVED_AXES == 2u {
        return Point(moved(p.x, by.x), moved(p.y, by.y), depth, depth);
    }
    return Point(moved(p.x, by.x), moved(p.y, by.y), moved(p.z, by.z), moved(p.w, by.w));
}

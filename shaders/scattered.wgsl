// The per-point kernel: for warps, tori, lists of points, fine octaves, and bases without square cells.

// The sum that is being evaluated.
var<private> current: Sum;

// The site on the sum's torus, in the noise's cells.
fn on_torus(site: Site) -> vec4<f32> {
    let turns = vec2(unit_fraction(along_x(current.angle_u, site.texel).y), unit_fraction(along_y(current.angle_v, site.texel).y));
    let circle = circles(turns + site.push.xy * current.turns_per_cell);
    let tube = current.radii.y * circle.zw;
    if SURFACE == SURFACE_TORUS4 {
        return vec4(current.radii.x * circle.xy, tube);
    }
    return vec4((4.0 * current.radii.x + tube.x) * circle.xy, tube.y, 0.0);
}

fn place(octave: Octave, site: Site, torus: vec4<f32>) -> Point {
    var x = along_x(octave.x, site.texel);
    var y = along_y(octave.y, site.texel);
    var z = octave.z.origin;
    if is_skewed() {
        x = along_both(octave.x, site.texel);
        y = along_both(octave.y, site.texel);
        z = along_both(octave.z, site.texel);
    }
    let depth = to_coordinate(z, octave.period.z);
    let p = Point(to_coordinate(x, octave.period.x), to_coordinate(y, octave.period.y), depth, depth);
    if !PUSHED && SURFACE == SURFACE_PLANE {
        return p;
    }
    var by = (site.push * octave.frequency).xyzz + torus * octave.spread;
    if is_skewed() {
        by += (by.x + by.y + by.z) * current.skew;
    }
    return Point(moved(p.x, by.x), moved(p.y, by.y), moved(p.z, by.z), moved(p.w, by.w));
}

// Adds the octaves from `first` on to the first lane of `so_far`.
fn scattered(site: Site, first: u32, so_far: Total) -> f32 {
    var torus = vec4(0.0);
    if SURFACE != SURFACE_PLANE {
        torus = on_torus(site);
    }
    var total = so_far;
    for (var i = first; i < current.octave_count; i++) {
        let octave = current_octave(i);
        total = fold(total, vec4(basis(place(octave, site, torus))), octave.weight);
    }
    return total.sum.x;
}

// The per-point kernel: for warps, tori, lists of points, fine octaves, and bases without square cells.

// The site on the sum's torus, in the noise's cells.
fn on_torus(site: Site) -> vec4<f32> {
    let sum = current_sum();
    let turns = vec2(unit_fraction(along_x(sum.angle_u, site.texel).y), unit_fraction(along_y(sum.angle_v, site.texel).y));
    let circle = circles(turns + site.push.xy * sum.turns_per_cell);
    let tube = sum.radii.y * circle.zw;
    if kind().surface == SURFACE_TORUS4 {
        return vec4(sum.radii.x * circle.xy, tube);
    }
    return vec4((4.0 * sum.radii.x + tube.x) * circle.xy, tube.y, 0.0);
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
    if !ANYWHERE && kind().warped == 0u && kind().surface == SURFACE_PLANE {
        return p;
    }
    var by = (site.push * octave.frequency).xyzz + torus * octave.spread;
    if is_skewed() {
        by += (by.x + by.y + by.z) * current_sum().skew;
    }
    return Point(moved(p.x, by.x), moved(p.y, by.y), moved(p.z, by.z), moved(p.w, by.w));
}

// Adds the octaves from `first` on to the first lane of `so_far`.
fn scattered(site: Site, first: u32, so_far: Total) -> f32 {
    var torus = vec4(0.0);
    if kind().surface != SURFACE_PLANE {
        torus = on_torus(site);
    }
    var total = so_far;
    for (var i = first; i < current_sum().octave_count; i++) {
        let octave = current_octave(i);
        total = fold(total, vec4(basis(place(octave, site, torus))), octave.weight);
    }
    return total.sum.x;
}

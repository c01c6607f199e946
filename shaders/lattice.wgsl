// What the bases on square cells share.
//
// At a fixed z, each corner of a square cell stands for a facet (slope in x, slope in y, height), and
// the noise is a blend of four facets. A basis only has to say what a corner's facet is.

fn fade(t: vec4<f32>) -> vec4<f32> {
    switch FADE {
        case FADE_CUBIC: { return t * t * (3.0 - 2.0 * t); }
        case FADE_COSINE: {
            let sine = sin_turns(0.25 * t);
            return sine * sine;
        }
        case FADE_LINEAR: { return t; }
        default: {
            // 6t^5 - 15t^4 + 10t^3 about the middle, because that form cancels near 1 and loses three bits.
            let u = t - 0.5;
            let s = u * u;
            return 0.5 + u * (1.875 + s * (6.0 * s - 5.0));
        }
    }
}

// The facets of a cell's two corners on one lattice column.
struct Side {
    top: vec3<f32>,
    bottom: vec3<f32>,
}

// `hash` is P[X] of that column.
fn side(hash: u32, y: Coordinate, z: Coordinate, faded_z: f32) -> Side {
    let hashes = permuted_pair(hash, y, WRAPS);
    return Side(corner_facet(hashes.x, z, faded_z), corner_facet(hashes.y, z, faded_z));
}

// The blend of a side's two facets, at a point that is `x` to the right of it.
fn from_side(facets: Side, x: f32, y: f32, faded_y: f32) -> f32 {
    let top = facets.top.z + facets.top.x * x + facets.top.y * y;
    let bottom = facets.bottom.z + facets.bottom.x * x + facets.bottom.y * (y - 1.0);
    return top + faded_y * (bottom - top);
}

// The noise at a point that shares nothing.
fn lattice(p: Point) -> f32 {
    let faded = fade(vec4(p.x.fraction, p.y.fraction, p.z.fraction, 0.0));
    let hashes = first_pair(p.x);
    let left = from_side(side(hashes.x, p.y, p.z, faded.z), p.x.fraction, p.y.fraction, faded.y);
    let right = from_side(side(hashes.y, p.y, p.z, faded.z), p.x.fraction - 1.0, p.y.fraction, faded.y);
    return left + faded.x * (right - left);
}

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

// The noise on the cell's edge at lattice column P[X] = `hash`: its slope in x, and its height.
fn edge(hash: u32, y: Coordinate, z: Coordinate, faded: vec2<f32>) -> vec2<f32> {
    let hashes = permuted_pair(hash, y);
    let top = corner_facet(hashes.x, z, faded.y);
    let bottom = corner_facet(hashes.y, z, faded.y);
    return mix(vec2(top.x, top.z + top.y * y.fraction), vec2(bottom.x, bottom.z + bottom.y * (y.fraction - 1.0)), faded.x);
}

// The noise at a point that shares nothing.
fn lattice(p: Point) -> f32 {
    let faded = fade(vec4(p.x.fraction, p.y.fraction, p.z.fraction, 0.0));
    let hashes = permuted_pair(0u, p.x);
    let left = edge(hashes.x, p.y, p.z, faded.yz);
    let right = edge(hashes.y, p.y, p.z, faded.yz);
    return mix(left.y + left.x * p.x.fraction, right.y + right.x * (p.x.fraction - 1.0), faded.x);
}

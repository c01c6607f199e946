// Worley noise: distances to one scattered point in each cell. `border` is in `portable/`.

// The two least distances so far, squared if they are straight, and the hash of the nearest point's cell.
struct Search {
    nearest: f32,
    second: f32,
    owner: u32,
}

fn measured(gap: vec3<f32>) -> f32 {
    switch METRIC {
        case METRIC_MANHATTAN: { return abs(gap.x) + abs(gap.y) + abs(gap.z); }
        case METRIC_CHEBYSHEV: { return max(abs(gap.x), max(abs(gap.y), abs(gap.z))); }
        default: { return dot(gap, gap); }
    }
}

fn consider(found: Search, p: Point, row_hash: u32, ahead: vec3<i32>, is_flat: bool) -> Search {
    let hash = scrambled(row_hash + corner(p.x, ahead.x));
    let in_cell = vec3<f32>(vec3<i32>((vec3(hash) >> vec3(0u, 10u, 20u)) & vec3(1023u))) * (current.jitter / 1023.0);
    let gap = vec3<f32>(ahead) + (0.5 - current.jitter / 2.0) + in_cell - vec3(p.x.fraction, p.y.fraction, p.z.fraction);
    let distance = measured(vec3(gap.xy, select(gap.z, 0.0, is_flat)));
    let owner = select(found.owner, hash, distance < found.nearest);
    return Search(min(found.nearest, distance), min(found.second, max(found.nearest, distance)), owner);
}

// The nine cells that are `z` ahead.
fn consider_slab(so_far: Search, p: Point, z: i32, is_flat: bool) -> Search {
    let slab_hash = scrambled(current.salt + select(corner(p.z, z), 0u, is_flat));
    var found = so_far;
    var y = -1;
    loop {
        // Written out, because llvmpipe allows a shader only 65,535 turns of its loops in all.
        let row_hash = scrambled(slab_hash + corner(p.y, y));
        found = consider(found, p, row_hash, vec3(-1, y, z), is_flat);
        found = consider(found, p, row_hash, vec3(0, y, z), is_flat);
        found = consider(found, p, row_hash, vec3(1, y, z), is_flat);
        y++;
        continuing { break if y > 1; }
    }
    return found;
}

fn reported(found: Search) -> f32 {
    let both = vec2(found.nearest, found.second);
    let distances = min(select(both, sqrt(both), METRIC == METRIC_EUCLIDEAN) * (2.0 / current.reach), vec2(2.0));
    switch WORLEY {
        case WORLEY_SECOND: { return distances.y - 1.0; }
        case WORLEY_DIFFERENCE: { return distances.y - distances.x - 1.0; }
        case WORLEY_CELL: { return signed_unit(scrambled(found.owner)); }
        default: { return distances.x - 1.0; }
    }
}

fn worley(p: Point) -> f32 {
    var found = Search(100.0, 100.0, 0u);
    var z = -1;
    loop {
        found = consider_slab(found, p, z, false);
        z++;
        continuing { break if z > 1; }
    }
    return reported(found);
}

fn worley2(p: Point) -> f32 {
    return reported(consider_slab(Search(100.0, 100.0, 0u), p, 0, true));
}

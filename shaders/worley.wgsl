// Worley noise: distances to one scattered point in each cell.

const JITTER = 0.8;
const REACH = 1.5 - JITTER / 2.0;

// The two least squared distances so far, and the hash of the nearest point's cell.
struct Search {
    nearest: f32,
    second: f32,
    owner: u32,
}

fn consider(found: Search, p: Point, row_hash: u32, ahead: vec3<i32>) -> Search {
    let hash = scrambled(row_hash + corner(p.x, ahead.x));
    let place = vec3<f32>((vec3(hash) >> vec3(0u, 10u, 20u)) & vec3(1023u)) * (JITTER / 1023.0);
    let gap = vec3<f32>(ahead) + (0.5 - JITTER / 2.0) + place - vec3(p.x.fraction, p.y.fraction, p.z.fraction);
    let squared = dot(gap, gap);
    let owner = select(found.owner, hash, squared < found.nearest);
    return Search(min(found.nearest, squared), min(found.second, max(found.nearest, squared)), owner);
}

fn worley(p: Point) -> f32 {
    var found = Search(100.0, 100.0, 0u);
    for (var z = -1; z <= 1; z++) {
        let slab_hash = scrambled(current.salt + corner(p.z, z));
        for (var y = -1; y <= 1; y++) {
            // Written out, because llvmpipe allows a shader only 65,535 turns of its loops in all.
            let row_hash = scrambled(slab_hash + corner(p.y, y));
            found = consider(found, p, row_hash, vec3(-1, y, z));
            found = consider(found, p, row_hash, vec3(0, y, z));
            found = consider(found, p, row_hash, vec3(1, y, z));
        }
    }
    let distances = min(sqrt(vec2(found.nearest, found.second)) * (2.0 / REACH), vec2(2.0));
    switch WORLEY {
        case WORLEY_SECOND: { return distances.y - 1.0; }
        case WORLEY_DIFFERENCE: { return distances.y - distances.x - 1.0; }
        case WORLEY_CELL: { return signed_unit(scrambled(found.owner)); }
        default: { return distances.x - 1.0; }
    }
}

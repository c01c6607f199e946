// From lattice points to random numbers.

// P[index] in the low half and P[index + 1] in the high half.
fn entries(index: u32) -> u32 {
    return table_word(current.table_start + (index & current.table_mask));
}

fn permuted(index: u32) -> u32 {
    return entries(index) & 0xffffu;
}

// P[hash + corner] for the two corners of a coordinate's cell: one lookup, except at a seam.
fn permuted_pair(hash: u32, along: Coordinate) -> vec2<u32> {
    let both = entries(hash + along.cell);
    var far = both >> 16u;
    if WRAPS && along.cell + 1u == along.period {
        far = permuted(hash);
    }
    return vec2(both & 0xffffu, far);
}

// Chris Wellons's lowbias32.
fn scrambled(value: u32) -> u32 {
    var bits = (value ^ (value >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

// A hash's top 24 bits as a value between -1 and 1.
fn signed_unit(hash: u32) -> f32 {
    return (f32(i32(hash >> 8u) - 0x800000) + 0.5) * (1.0 / 8388608.0);
}

// -1 if `bit` of `hash` is set, else 1.
fn sign_from(hash: u32, bit: u32) -> f32 {
    return select(1.0, -1.0, ((hash >> bit) & 1u) == 1u);
}

// One of Perlin's sixteen gradients. Each constant holds one component of them all, two bits each from
// the top. Two bits at the top of a float read as 2, -2 or 0, so a shift is the lookup.
fn gradient(hash: u32) -> vec3<f32> {
    let shifted = vec3(0x7777004cu, 0x5f007777u, 0x005f5f13u) << vec3((hash & 15u) * 2u);
    return 0.5 * bitcast<vec3<f32>>(shifted & vec3(0xc0000000u));
}

// From lattice points to random numbers.

// Each entry of a table is two words: P[index] and P[index + 1] in the halves of one, and their gradients in the other.
fn entry_word(index: u32, word: u32) -> u32 {
    return table_word(2u * (current.table_start + (index & current.table_mask)) + word);
}

fn permuted(index: u32) -> u32 {
    return entry_word(index, 0u) & 0xffffu;
}

// P[hash + corner] for the two corners of a coordinate's cell: one lookup, unless the axis may have a seam.
fn permuted_pair(hash: u32, along: Coordinate, may_wrap: bool) -> vec2<u32> {
    let both = entry_word(hash + along.cell, 0u);
    if may_wrap {
        return vec2(both & 0xffffu, permuted(hash + next_corner(along)));
    }
    return vec2(both & 0xffffu, both >> 16u);
}

// The same for x, which is hashed first. There the entry beyond a seam is the same for every texel.
fn first_pair(along: Coordinate) -> vec2<u32> {
    let both = entry_word(along.cell, 0u);
    if WRAPS {
        return vec2(both & 0xffffu, select(both >> 16u, permuted(0u), along.cell + 1u == along.period));
    }
    return vec2(both & 0xffffu, both >> 16u);
}

// Lavapipe converts signed numbers several times faster than unsigned ones.
fn low_bytes(word: u32) -> vec3<f32> {
    return vec3<f32>(vec3<i32>(vec3(word & 0xffu, (word >> 8u) & 0xffu, (word >> 16u) & 0xffu)));
}

// One more than each component of the gradient that P[index] stands for. A byte has that in its lowest two bits,
// and the same for P[index + 1] in the next two.
fn raised_gradient(gradients: u32) -> vec3<f32> {
    return low_bytes(gradients & 0x030303u);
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

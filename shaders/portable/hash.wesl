// From lattice points to random numbers.

import package::core::table::{shuffled};

// Wraps an index of any size. A period of 0 does not wrap.
fn wrapped(index: i32, period: i32) -> i32 {
    let rest: i32 = index - index / max(period, 1) * period;
    return rest + period * i32(rest < 0);
}

// Wraps an index that is at most one period out of range.
fn in_period(index: i32, period: i32) -> i32 {
    @if(wraps) return index + period * (i32(index < 0) - i32(index >= period));
    @if(!wraps) return index;
}

fn cell_in_period(c: vec3i, period: vec3i) -> vec3i {
    return vec3i(in_period(c.x, period.x), in_period(c.y, period.y), in_period(c.z, period.z));
}

fn flat_hash(table: i32, c: vec3i) -> i32 {
    return shuffled(table, shuffled(table, c.x) + c.y);
}

fn solid_hash(table: i32, c: vec3i) -> i32 {
    return shuffled(table, flat_hash(table, c) + c.z);
}

// -1 if a bit of `hash` is set, else 1.
fn sign_of_bit(hash: i32, bit: i32) -> f32 {
    return f32(1 - 2 * ((hash >> u32(bit)) & 1));
}

// Chris Wellons's lowbias32.
fn scrambled(key: i32) -> i32 {
    let first: i32 = (key ^ ((key >> 16) & 65535)) * 2146121005;
    let second: i32 = (first ^ ((first >> 15) & 131071)) * -2073254261;
    return second ^ ((second >> 16) & 65535);
}

// A hash that needs no table, and so does not repeat with one.
fn salted_hash(salt: i32, c: vec3i) -> i32 {
    return scrambled(scrambled(scrambled(salt + c.z) + c.y) + c.x);
}

// A hash's top 24 bits as a value between -1 and 1.
fn signed_unit(hash: i32) -> f32 {
    return (f32(((hash >> 8) & 16777215) - 8388608) + 0.5) / 8388608.0;
}

// A whole number of 24 bits, from another such and from any whole number.
fn hashed(so_far: f32, next: f32) -> f32 {
    return f32((scrambled(scrambled(i32(so_far)) + i32(next)) >> 8) & 16777215);
}

// Positions. Cell and fraction stay apart in integers, so noise is as exact a billion cells out as at 0. A pair holds
// a cell and a fraction of 32 bits.

import package::core::data::{Here, stored_quad};

// The fractions of origin + count * stride, for four counts. Each depends on its count alone, and not on its lane.
fn fractions_at(origin: u32, counts: vec4u, stride: vec3u) -> vec4u {
    return origin + counts * stride.y + vec4u(vec4i(vec4f(vec4i(counts)) * bitcast<f32>(stride.z)));
}

// origin + count * stride. WGSL has no wide multiply, so the fraction's product is put together from 16-bit halves.
fn advanced(origin: vec2u, count: u32, stride: vec3u) -> vec2u {
    let lower = (count >> 16u) * (stride.y & 0xffffu) + (((count & 0xffffu) * (stride.y & 0xffffu)) >> 16u);
    let upper = (count & 0xffffu) * (stride.y >> 16u) + (lower & 0xffffu);
    let cells = count * stride.x + (count >> 16u) * (stride.y >> 16u) + (lower >> 16u) + (upper >> 16u);

    let coarse = origin.y + count * stride.y;
    let fraction = coarse + u32(i32(f32(i32(count)) * bitcast<f32>(stride.z)));
    return vec2(origin.x + cells + u32(coarse < origin.y) + u32(fraction < coarse), fraction);
}

// Fractions of 32 bits as floats below 1. Lavapipe converts signed numbers several times faster than unsigned ones.
fn unit_fractions(bits: vec4u) -> vec4f {
    return vec4f(vec4i(bits >> vec4(8u))) * (1.0 / 16777216.0);
}

// Wraps a cell of any size. A period of 0 does not wrap.
fn within_period(cell: u32, period: u32) -> u32 {
    @if(wraps) return select(cell % period, cell, period == 0u);
    @if(!wraps) return cell;
}

// The cell after one that is within its period.
fn next_cell(cell: vec3i, period: vec3i) -> vec3i {
    let next = bitcast<vec3u>(cell) + 1u;
    // As unsigned numbers, the one that is in range is the least.
    @if(wraps) return bitcast<vec3i>(min(next, next - bitcast<vec3u>(period)));
    @if(!wraps) return bitcast<vec3i>(next);
}

// Where the frame's anchor is on an octave's lattice: the pairs of x and y, and that of z.
fn origin_in_plane(here: Here, origin: u32) -> vec4u {
    return stored_quad(here.frame + origin);
}

fn origin_in_depth(here: Here, origin: u32) -> vec2u {
    return stored_quad(here.frame + origin + 1u).xy;
}

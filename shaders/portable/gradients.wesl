// The gradient that a corner's hash stands for.

import package::core::table::{table_length};
import package::generated::constants::{FACET_SIX, FACET_UNIT};
import package::portable::hash::{sign_of_bit};
import package::portable::math::{sin_turns};

// One of Ken Perlin's sixteen gradients. Each constant holds one component of them all, in two bits each.
fn edge_gradient(hash: i32) -> vec3f {
    let bit: i32 = 2 * (hash & 15);
    return vec3f(vec3i((1179984418 >> u32(bit)) & 3, (572675338 >> u32(bit)) & 3, (420088405 >> u32(bit)) & 3)) - 1.0;
}

// That of `perlin2`, which by default is diagonal.
fn flat_gradient(facet: i32, hash: i32) -> vec2f {
    var direction: vec2f = vec2f(sign_of_bit(hash, 0), sign_of_bit(hash, 1));
    @if(facet_six) if (facet == FACET_SIX) {
        let index: i32 = hash * 6 / table_length();
        direction = vec2f(f32((index >> 1) != 1), f32((index >> 1) != 0)) * sign_of_bit(index, 0);
    }
    @if(facet_unit) if (facet == FACET_UNIT) {
        let turns: f32 = f32(hash) / f32(table_length());
        direction = vec2f(sin_turns(turns + 0.25), sin_turns(turns)) * 1.4142135;
    }
    return direction;
}

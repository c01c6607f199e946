// White noise: a random value for each cell. Portable.

import package::portable::hash::{salted_hash, signed_unit};

fn white(salt: i32, cell: vec3i) -> vec4f {
    return vec4f(0.0, 0.0, 0.0, signed_unit(salted_hash(salt, cell)));
}

// The bases on square cells. A facet is a corner's gradient, and in w its height.

fn quintic_fade(t: vec3f) -> vec3f {
    let u: vec3f = t - 0.5;
    return u * ((u * u * 6.0 - 5.0) * u * u + 1.875) + 0.5;
}

fn quintic_fade_slope(t: vec3f) -> vec3f {
    return t * t * (t - 1.0) * (t - 1.0) * 30.0;
}

fn cubic_fade(t: vec3f) -> vec3f {
    return t * t * (t * -2.0 + 3.0);
}

fn cubic_fade_slope(t: vec3f) -> vec3f {
    return t * (t - 1.0) * -6.0;
}

fn cosine_fade(t: vec3f) -> vec3f {
    let sines: vec3f = vec3f(sin_turns(t.x * 0.25), sin_turns(t.y * 0.25), sin_turns(t.z * 0.25));
    return sines * sines;
}

fn cosine_fade_slope(t: vec3f) -> vec3f {
    return vec3f(sin_turns(t.x * 0.5), sin_turns(t.y * 0.5), sin_turns(t.z * 0.5)) * 1.5707963;
}

fn linear_fade(t: vec3f) -> vec3f {
    return t;
}

fn linear_fade_slope(t: vec3f) -> vec3f {
    return vec3f(1.0, 1.0, 1.0);
}

// One of Ken Perlin's sixteen gradients. Each constant holds one component of them all, in two bits each.
fn edge_gradient(hash: i32) -> vec3f {
    let bit: i32 = 2 * (hash & 15);
    return vec3f(vec3i((1179984418 >> u32(bit)) & 3, (572675338 >> u32(bit)) & 3, (420088405 >> u32(bit)) & 3)) - 1.0;
}

fn perlin_facet(table: i32, c: vec3i) -> vec4f {
    return vec4f(edge_gradient(solid_hash(table, c)), 0.0);
}

fn diagonal_facet(table: i32, c: vec3i) -> vec4f {
    let hash: i32 = flat_hash(table, c);
    return vec4f(sign_of_bit(hash, 0), sign_of_bit(hash, 1), 0.0, 0.0);
}

fn six_facet(table: i32, c: vec3i) -> vec4f {
    let index: i32 = flat_hash(table, c) * 6 / table_length();
    return vec4f(f32((index >> 1) != 1), f32((index >> 1) != 0), 0.0, 0.0) * sign_of_bit(index, 0);
}

fn unit_facet(table: i32, c: vec3i) -> vec4f {
    let turns: f32 = f32(flat_hash(table, c)) / f32(table_length());
    return vec4f(sin_turns(turns + 0.25), sin_turns(turns), 0.0, 0.0) * 1.4142135;
}

fn value_facet(table: i32, c: vec3i) -> vec4f {
    return vec4f(0.0, 0.0, 0.0, 2.0 * f32(solid_hash(table, c)) / f32(table_length() - 1) - 1.0);
}

// One octave at the fraction `t` of a cell: a blend of what the cell's corners propose.
fn lattice_KIND(table: i32, cell: vec3i, period: vec3i, t: vec3f) -> f32 {
    let faded: vec3f = FADE(t);
    var sum: f32 = 0.0;
    for (var i: i32 = 0; i < CORNER_COUNT; i++) {
        let side: vec3i = vec3i(i & 1, (i >> 1) & 1, i >> 2);
        let weights: vec3f = abs(faded + vec3f(side - 1));
        let facet: vec4f = FACET(table, in_period(cell + side, period));
        sum += weights.x * weights.y * weights.z * (dot(facet.xyz, t - vec3f(side)) + facet.w);
    }
    return sum;
}

// One octave at the fraction `t` of a cell, and its derivative `along` a vector.
fn sloped_lattice_KIND(table: i32, cell: vec3i, period: vec3i, t: vec3f, along: vec3f) -> vec2f {
    let faded: vec3f = FADE(t);
    let fade_rates: vec3f = FADE_SLOPE(t) * along;
    var sum: vec2f = vec2f(0.0, 0.0);
    for (var i: i32 = 0; i < CORNER_COUNT; i++) {
        let side: vec3i = vec3i(i & 1, (i >> 1) & 1, i >> 2);
        let weights: vec3f = abs(faded + vec3f(side - 1));
        let facet: vec4f = FACET(table, in_period(cell + side, period));
        let height: f32 = dot(facet.xyz, t - vec3f(side)) + facet.w;
        sum += vec2f(height, dot(facet.xyz, along)) * (weights.x * weights.y * weights.z);
        sum += vec2f(0.0, height * dot(vec3f(side * 2 - 1) * fade_rates, weights.yzx * weights.zxy));
    }
    return sum;
}

// Perlin noise in 4D, and its derivative `along` a vector. Bits 3 and 4 of a corner's hash pick the axis that
// its gradient leaves out, and bits 0 to 2 the signs of the axes after that.
fn hypercube_KIND(table: i32, cell: vec4i, period: vec3i, t: vec4f, along: vec4f) -> vec2f {
    let faded: vec4f = vec4f(FADE(t.xyz), FADE(t.www).x);
    let fade_rates: vec4f = vec4f(FADE_SLOPE(t.xyz), FADE_SLOPE(t.www).x) * along;
    var sum: vec2f = vec2f(0.0, 0.0);
    for (var i: i32 = 0; i < 16; i++) {
        let side: vec4i = vec4i(i & 1, (i >> 1) & 1, (i >> 2) & 1, i >> 3);
        let c: vec4i = cell + side;
        let hash: i32 = shuffled(table, solid_hash(table, in_period(c.xyz, period)) + in_period(c.xyw, period).z);
        var direction: vec4f = vec4f(0.0, sign_of_bit(hash, 0), sign_of_bit(hash, 1), sign_of_bit(hash, 2));
        if ((hash & 8) != 0) { direction = direction.wxyz; }
        if ((hash & 16) != 0) { direction = direction.zwxy; }
        let weights: vec4f = abs(faded + vec4f(side - 1));
        let others: vec4f = weights.yzwx * weights.zwxy * weights.wxyz;
        let height: f32 = dot(direction, t - vec4f(side));
        sum += vec2f(height, dot(direction, along)) * (weights.x * others.x);
        sum += vec2f(0.0, height * dot(vec4f(side * 2 - 1) * fade_rates, others));
    }
    return sum;
}

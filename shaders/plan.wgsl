// The plan's numbers. `src/gpu/layout.rs` fills them in, and a test holds the two layouts equal.

// A lattice coordinate as a linear function of the texel. Each pair is a cell and a fraction of 32
// bits; `rest` holds the bits of the two steps beyond those.
struct Axis {
    origin: vec2<u32>,
    across: vec2<u32>,
    down: vec2<u32>,
    rest: vec2<f32>,
}

struct Octave {
    x: Axis,
    y: Axis,
    z: Axis,
    // Lattice cells in one cell of the recipe.
    frequency: vec3<f32>,
    // Scales a point of the torus.
    spread: f32,
    // 0 along an axis that does not wrap.
    period: vec3<u32>,
    weight: f32,
}

// Two sums, from `first`, that push a position in x and y. The amount is in the recipe's cells.
struct Push {
    first: u32,
    amount: f32,
    present: u32,
    padding: u32,
}

struct Sum {
    push: Push,
    // A texel's angles on a torus, in turns.
    angle_u: Axis,
    angle_v: Axis,
    turns_per_cell: vec2<f32>,
    radii: vec2<f32>,
    table_start: u32,
    // The table's length less one, which is also the mask of an index.
    table_last: u32,
    salt: u32,
    skew: f32,
    octave_count: u32,
    // How many octaves, from the first, have cells at least a texel wide.
    coarse_count: u32,
    // Read only by a shader whose sums differ in them. Otherwise each is a constant of the same name.
    basis: u32,
    fade: u32,
    fractal: u32,
    gradients: u32,
    worley: u32,
    padding: u32,
}

struct Noise {
    sum: Sum,
    octaves: array<Octave, 24>,
}

// Bias, gain and terraces are off when 0. Without levels, the bounds are out of reach.
struct Curves {
    low: f32,
    slope: f32,
    bounds: vec2<f32>,
    bias: f32,
    gain: f32,
    terraces: f32,
    riser_slope: f32,
}

// Rings are measured from the first texel; `src/plan/field.rs` explains each number.
struct Rings {
    steps: vec2<f32>,
    start: vec2<f32>,
    turns_per_cell: vec2<f32>,
    start_turns: vec2<f32>,
    radius: f32,
    phase: f32,
    count: f32,
    padding: u32,
}

struct Field {
    curves: Curves,
    push: Push,
    rings: Rings,
    stripe_phase: Axis,
    stripe_counts: vec2<f32>,
    distortion: f32,
    // 0 for none, 1 for stripes, 2 for rings.
    wave: u32,
    sum: u32,
    absolute: u32,
    padding: vec2<u32>,
}

struct Layer {
    color: vec4<f32>,
    cover: vec4<f32>,
    field: Field,
    mask: Field,
    blend: u32,
    masked: u32,
    padding: vec2<u32>,
}

struct Segment {
    change: vec4<f32>,
    end: f32,
    slope: f32,
    padding: vec2<u32>,
}

struct Plan {
    size: vec2<u32>,
    // The recipe's cells across the texture.
    cells: vec2<f32>,
    base: vec4<f32>,
    curves: Curves,
    relief: vec2<f32>,
    range: vec2<f32>,
    green: f32,
    segment_count: u32,
    padding: vec2<u32>,
    ramp_start: vec4<f32>,
    segments: array<Segment, 63>,
    layers: array<Layer, 16>,
}

// The numbers of an octave sum, and of the window on it. `src/gpu/layout.rs` fills them in, and a test holds the two layouts equal.

// A lattice coordinate as a linear function of the texel. Each pair is a cell and a fraction of 32 bits.
struct Axis {
    origin: vec2<u32>,
    column_step: vec2<u32>,
    row_step: vec2<u32>,
    // The bits of the two steps beyond those, as shares of the last bit.
    step_remainders: vec2<f32>,
}

struct Octave {
    x: Axis,
    y: Axis,
    z: Axis,
    // Lattice cells in one cell of the texture.
    frequency: vec3<f32>,
    weight: f32,
    // Lattice cells in one unit of the shift.
    shift_scale: vec3<f32>,
    // In cells; 0 along an axis that does not wrap.
    period: vec3<u32>,
    period_reciprocals: vec3<f32>,
}

struct Sum {
    // For a derivative, the unit vector that it is taken along; otherwise 0.
    along: vec4<f32>,
    table_start: u32,
    // The table's length less one.
    table_mask: u32,
    salt: u32,
    skew: f32,
    octave_count: u32,
    // How many octaves, from the first, take the grid kernel.
    grid_octave_count: u32,
    // Read only by a shader whose sums differ in them. Otherwise each is a constant of the same name.
    generator: u32,
    fade: u32,
    fractal: u32,
    gradients: u32,
    worley: u32,
    metric: u32,
    // In a whole recipe as one function: the first sum with the same value, which may be this one.
    twin: u32,
    // In a pass: one bit for this sum, and one for each later sum with the same value.
    twin_mask: u32,
    // The cosine and the sine of the angle by which the noise is turned.
    rotation: vec2<f32>,
    jitter: f32,
    reach: f32,
    padding: vec2<u32>,
}

struct Noise {
    sum: Sum,
    octaves: array<Octave, 24>,
}

// The part of the recipe's space that texels stand for, and the range of their values.
struct Window {
    // The column and row that texels are counted from.
    anchor: vec2<f32>,
    cells_per_texel: vec2<f32>,
    // Cells from the first slice.
    z: f32,
    gray_scale: f32,
    gray_offset: f32,
    padding: u32,
}

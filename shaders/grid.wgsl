// The grid kernel, where texels share lookups.
//
// Down a column of texels, the noise in one cell is a + b t + fade(t) (c + d t). The four numbers come from the
// cell's corners. So texels hash once for each corner that they meet, where the textbook shader makes 14 lookups
// for every one of them.

// The places of four texels along an axis of an octave.
struct Lanes {
    t: vec4<f32>,
    faded: vec4<f32>,
    // Counted from the cell of `start`.
    cell: vec4<f32>,
}

// The texels from `first` on, where texel 0 is at the fraction `start`.
fn lanes(start: u32, stride: u32, first: u32) -> Lanes {
    let index = first + vec4(0u, 1u, 2u, 3u);
    // The integer sum is exact but drops its carries. The float sum is rough but counts them.
    let t = unit_fractions(start + index * stride);
    let rough = unit_fraction(start) + vec4<f32>(index) * unit_fraction(stride);
    return Lanes(t, fade(t), round(rough - t));
}

// The noise where four columns cross a cell's top or bottom edge, and its slope in y.
struct Edge {
    height: vec4<f32>,
    slope: vec4<f32>,
}

// Takes the edge between two facets in the columns that have reached their `cell`.
fn on_edge(so_far: Edge, left: vec3<f32>, right: vec3<f32>, columns: Lanes, cell: f32) -> Edge {
    let height = mix(left.z + left.x * columns.t, (right.z - right.x) + right.x * columns.t, columns.faded);
    let slope = left.y + (right.y - left.y) * columns.faded;
    let is_reached = columns.cell >= vec4(cell);
    return Edge(select(so_far.height, height, is_reached), select(so_far.slope, slope, is_reached));
}

// The columns are a, b, c and d, for four columns of texels in the row of cells at `y`.
fn cell_row(first: Coordinate, columns: Lanes, y: Coordinate, z: Coordinate, faded_z: f32) -> mat4x4<f32> {
    var x = first;
    var left = side(permuted(x.cell), y, z, faded_z);
    var top = Edge();
    var bottom = Edge();
    var cell = 0.0;
    loop {
        x.cell = next_corner(x);
        let right = side(permuted(x.cell), y, z, faded_z);
        top = on_edge(top, left.top, right.top, columns, cell);
        bottom = on_edge(bottom, left.bottom, right.bottom, columns, cell);
        left = right;
        cell += 1.0;
        continuing { break if cell > columns.cell.w; }
    }
    return mat4x4(top.height, top.slope, bottom.height - bottom.slope - top.height, bottom.slope - top.slope);
}

fn in_row(k: mat4x4<f32>, t: f32, faded: f32) -> vec4<f32> {
    return k[0] + k[1] * t + faded * (k[2] + k[3] * t);
}

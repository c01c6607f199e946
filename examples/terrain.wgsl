struct View {
    seconds: f32,
    angle: f32,
    aspect: f32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var heights: texture_2d<f32>;
@group(0) @binding(2) var colors: texture_2d<f32>;
@group(0) @binding(3) var normals: texture_2d<f32>;
@group(0) @binding(4) var bilinear: sampler;

const GRID = 200u;
// Where the preset's ramp turns from sea to sand.
const SEA_LEVEL = 0.265;

struct Vertex {
    @builtin(position) position: vec4<f32>,
    @location(0) uv: vec2<f32>,
}

fn turned(p: vec2<f32>, angle: f32) -> vec2<f32> {
    return vec2(p.x * cos(angle) - p.y * sin(angle), p.x * sin(angle) + p.y * cos(angle));
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Vertex {
    // Each mask holds one coordinate of a quad's six corners.
    let corner = (vec2(0x32u, 0x2cu) >> vec2(index % 6u)) & vec2(1u);
    let uv = vec2<f32>(vec2(index / 6u % GRID, index / 6u / GRID) + corner) / f32(GRID);
    let height = max(textureSampleLevel(heights, bilinear, uv, 0.0).r, SEA_LEVEL);

    let ground = turned(vec2(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y), view.angle + 0.5);
    // Distance from the camera, and height on the screen.
    let seen = turned(vec2(ground.y, 0.4 * height), 0.6) + vec2(2.7, 0.05);
    return Vertex(vec4(2.3 * ground.x / view.aspect, 2.3 * seen.y, seen.x - 0.5, seen.x), uv);
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4<f32> {
    let is_sea = textureSample(heights, bilinear, in.uv).r < SEA_LEVEL;
    let normal = select(2.0 * textureSample(normals, bilinear, in.uv).xyz - 1.0, vec3(0.0, 0.0, 1.0), is_sea);
    let light = 0.2 + 1.1 * max(dot(normalize(normal), normalize(vec3(-0.7, -0.2, 0.7))), 0.0);
    return vec4(light * textureSample(colors, bilinear, in.uv).rgb, 1.0);
}

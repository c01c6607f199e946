struct View {
    seconds: f32,
    angle: f32,
    aspect: f32,
}

struct Surface {
    normal: vec3f,
    height: f32,
}

struct Patch {
    corner: vec3f,
    spacing: f32,
    borders_coarser: vec4u,
    first_sample: u32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage> surfaces: array<Surface>;
@group(0) @binding(2) var<storage> patches: array<Patch>;

const SIDE = 32u;
const SKY = vec3(0.45, 0.62, 0.85);
// In cells. The coarsest square reaches at least this far.
const HORIZON = 4.0;
const PITCH = 0.35;

struct Vertex {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    @location(1) height: f32,
    @location(2) from_camera: vec2f,
}

fn turned(p: vec2f, angle: f32) -> vec2f {
    return vec2(p.x * cos(angle) - p.y * sin(angle), p.x * sin(angle) + p.y * cos(angle));
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Vertex {
    let quad = index / 6u;
    let chunk = patches[quad / (SIDE * SIDE)];
    // Each mask holds one coordinate of a quad's six corners.
    var at = vec2(quad, quad / SIDE) % SIDE + ((vec2(0x32u, 0x2cu) >> vec2(index % 6u)) & vec2(1u));
    // A coarser neighbour has only every other vertex of the edge between them, so this side drops the rest.
    let on_edge = chunk.borders_coarser * vec4u(vec4(at, at) == vec4(0u, 0u, SIDE, SIDE));
    at &= ~(on_edge.yx | on_edge.wz);

    let surface = surfaces[chunk.first_sample + at.y * (SIDE + 1u) + at.x];
    let place = chunk.corner + vec3(vec2f(at) * chunk.spacing, max(surface.height, 0.0));
    let ground = turned(place.xy, view.angle);
    // Distance from the camera, and height on the screen.
    let seen = turned(vec2(ground.y, place.z), PITCH);
    let position = vec4(1.6 * ground.x / view.aspect, 1.6 * seen.y, seen.x - 0.02, seen.x);
    return Vertex(position, surface.normal, surface.height, place.xy);
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    var land = mix(vec3(0.7, 0.6, 0.35), vec3(0.09, 0.24, 0.05), smoothstep(0.005, 0.025, in.height));
    land = mix(land, vec3(0.9), smoothstep(0.5, 0.6, in.height));
    land = mix(vec3(0.22, 0.19, 0.16), land, smoothstep(0.5, 0.75, normal.z));
    land *= 0.2 + 1.1 * max(dot(normal, normalize(vec3(-0.7, -0.2, 0.7))), 0.0);
    let sea = mix(vec3(0.01, 0.07, 0.2), vec3(0.08, 0.4, 0.5), smoothstep(-0.1, 0.0, in.height));
    let haze = smoothstep(0.4 * HORIZON, HORIZON, length(in.from_camera));
    return vec4(mix(select(land, sea, in.height < 0.0), SKY, haze), 1.0);
}

// A recipe from wgpu-perlin. Call island_texture, island_at or island_at_uv, at the end of this file.

const Island_FADE_QUINTIC: i32 = 0;
fn island_fade(curve: i32, t: vec4f) -> vec4f {
    var faded: vec4f = t;
    // 6t^5 - 15t^4 + 10t^3 about the middle, because that form cancels near 1 and loses three bits.
    let u: vec4f = t - 0.5;
    if (curve == Island_FADE_QUINTIC) { faded = u * (u * u * (u * u * 6.0 - 5.0) + 1.875) + 0.5; }
    return faded;
}

const Island_FACET_PERLIN: i32 = 3;
// One of Ken Perlin's sixteen gradients. Each constant holds one component of them all, in two bits each.
fn island_edge_gradient(hash: i32) -> vec3f {
    let bit: i32 = 2 * (hash & 15);
    return vec3f(vec3i((1179984418 >> u32(bit)) & 3, (572675338 >> u32(bit)) & 3, (420088405 >> u32(bit)) & 3)) - 1.0;
}

var<private> island_entries = array<i32, 192>(430437074, -190769805, 837096633, 2022449769, 1133056089, 240574512, -1107484979, -1795551907,
    -274704339, 1546315692, 1057266047, 89071891, -904349839, -509883468, 110313829, 1823877466, -569897899, -793061502, 288665769, -632631494,
    -614303000, -543233403, -2022975081, -377613729, 1038837379, -1135770394, -1624339723, -1772017547, -167074769, -1370741216, 1584686291,
    -588346621, -727449922, 1013179357, -859396773, 666013287, -1202558842, -1695493808, -1876735700, 617123707, 1621509269, -130571775, 490264640,
    -1420727749, 166543941, 1274540997, 1410990272, -502584549, 134216881, 1181561745, -699470720, 1055169948, -1468612350, 1861974386, -2011198151,
    -1347766844, -705079524, 2083657362, -909938815, -1036695427, 624343891, -943738097, -240291721, -834201704, 1535746199, 226692954, 895508425,
    -519575102, 510076044, 1661505093, 169209893, -1811497449, 1273657591, 1053104640, -874775458, 537600885, 1478603065, 1463326189, -2005068626,
    -1354454869, -2042124982, -1508167541, -409038259, 2061856595, -427437252, 693922268, 687156791, 915367668, -1589700287, 1230034945, -1148957487,
    -1458415152, -2105031480, 1453309044, -965909340, 1073986221, -85796556, -905610372, 2121700134, -732605697, -482619697, 289017903, 706526646,
    -710232097, 43579511, 1185126956, -1687840291, 162278311, -47769983, 1852596755, -387944113, 1752218034, -463341862, -1041095941, 210817774,
    -240995393, -342805679, 1810829049, 534167601, -1653946443, -1328786248, 758282611, -23722881, 1573776522, 490959582, -1913436136, 1112458112,
    -1264828969, 876500054, -1934189190, 683394551, 1671724810, 1546084470, 1010560, -623823466, 608152020, -32312399, -964587832, -1027330859,
    -1406986897, 124164870, 2123515760, 32917115, -334284610, 1573605905, -1283882241, 1656365449, 191149422, 1107861083, 1157820309, -843515745,
    -2011787033, -1422922274, -1850789282, -698259692, -548065010, -1263479949, 709158514, 820353637, 94829181, -246727311, 978329434, -1297585449,
    -515653656, 403709477, 490473809, -1380320103, 1097338094, -638917544, -2075279240, -1217123385, 434166788, -889860191, -78156648, -609585257,
    -1567673517, -1663546834, 398237737, 1286040956, -197445923, 972942227, -489912957, 1233984206, 224359929, -1954132408, 938629541, -1967298071,
    -1023168814, 1075585187, -795572240, -917557989, -1054726429);

// The permutation table, 4 entries to a number.
fn island_shuffled(table: i32, index: i32) -> i32 {
    let i: i32 = table + (index & 255);
    return (island_entries[i >> 2] >> u32((i & 3) * 8)) & 255;
}

fn island_flat_hash(table: i32, c: vec3i) -> i32 {
    return island_shuffled(table, island_shuffled(table, c.x) + c.y);
}

fn island_solid_hash(table: i32, c: vec3i) -> i32 {
    return island_shuffled(table, island_flat_hash(table, c) + c.z);
}

// One octave at the fraction `t` of a cell: its gradient, and in w its value. It blends what the corners propose.
fn island_lattice(facet: i32, curve: i32, corners: i32, table: i32, cell: vec3i, period: vec3i, t: vec3f) -> vec4f {
    let faded: vec3f = island_fade(curve, t.xyzz).xyz;
    var total: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < corners; i++) {
        let side: vec3i = vec3i(i & 1, (i >> 1) & 1, i >> 2);
        let c: vec3i = cell + side;
        // The corner's gradient, and in w its height.
        var tilt: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
        if (facet == Island_FACET_PERLIN) { tilt = vec4f(island_edge_gradient(island_solid_hash(table, c)), 0.0); }
        let height: f32 = dot(tilt.xyz, t - vec3f(side)) + tilt.w;
        let weights: vec3f = abs(faded + vec3f(side - 1));
        total += vec4f(tilt.xyz, height) * (weights.x * weights.y * weights.z);
    }
    return total;
}

fn island_sum_field_inland_warp_x_octaves(p: vec3f) -> vec4f {
    // For each octave: its frequencies and weight, and where it starts.
    var scales = array<vec4f, 3>(vec4f(1.0, 1.0, 1.0, 0.5714286), vec4f(2.0, 2.0, 2.0, 0.2857143), vec4f(4.0, 4.0, 4.0, 0.14285715));
    var cells = array<vec3i, 3>(vec3i(31, 17, 6), vec3i(82, 81, 86), vec3i(164, 163, 173));
    var fractions = array<vec3f, 3>(vec3f(0.41, 0.32, 0.57), vec3f(0.01, 0.95, 0.91), vec3f(0.02, 0.9, 0.82));
    var sum: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < 3; i++) {
        let q: vec3f = p * scales[i].xyz + fractions[i];
        let t: vec3f = q - floor(q);
        let cell: vec3i = cells[i] + vec3i(floor(q));
        let n: vec4f = island_lattice(Island_FACET_PERLIN, Island_FADE_QUINTIC, 8, 0, cell, vec3i(0, 0, 0), t);
        sum += n * scales[i].w;
    }
    return sum;
}

fn island_sum_field_inland_warp_y_octaves(p: vec3f) -> vec4f {
    // For each octave: its frequencies and weight, and where it starts.
    var scales = array<vec4f, 3>(vec4f(1.0, 1.0, 1.0, 0.5714286), vec4f(2.0, 2.0, 2.0, 0.2857143), vec4f(4.0, 4.0, 4.0, 0.14285715));
    var cells = array<vec3i, 3>(vec3i(243, 71, 23), vec3i(250, 190, 121), vec3i(244, 125, 242));
    var fractions = array<vec3f, 3>(vec3f(0.41, 0.83, 0.83), vec3f(0.01, 0.97, 0.43), vec3f(0.02, 0.94, 0.86));
    var sum: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < 3; i++) {
        let q: vec3f = p * scales[i].xyz + fractions[i];
        let t: vec3f = q - floor(q);
        let cell: vec3i = cells[i] + vec3i(floor(q));
        let n: vec4f = island_lattice(Island_FACET_PERLIN, Island_FADE_QUINTIC, 8, 0, cell, vec3i(0, 0, 0), t);
        sum += n * scales[i].w;
    }
    return sum;
}

fn island_sum_field_land_warp_x_octaves(p: vec3f) -> vec4f {
    // For each octave: its frequencies and weight, and where it starts.
    var scales = array<vec4f, 1>(vec4f(1.0, 1.0, 1.0, 1.0));
    var cells = array<vec3i, 1>(vec3i(31, 17, 6));
    var fractions = array<vec3f, 1>(vec3f(0.41, 0.32, 0.57));
    var sum: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < 1; i++) {
        let q: vec3f = p * scales[i].xyz + fractions[i];
        let t: vec3f = q - floor(q);
        let cell: vec3i = cells[i] + vec3i(floor(q));
        let n: vec4f = island_lattice(Island_FACET_PERLIN, Island_FADE_QUINTIC, 8, 256, cell, vec3i(0, 0, 0), t);
        sum += n * scales[i].w;
    }
    return sum;
}

fn island_sum_field_land_warp_y_octaves(p: vec3f) -> vec4f {
    // For each octave: its frequencies and weight, and where it starts.
    var scales = array<vec4f, 1>(vec4f(1.0, 1.0, 1.0, 1.0));
    var cells = array<vec3i, 1>(vec3i(243, 71, 23));
    var fractions = array<vec3f, 1>(vec3f(0.41, 0.83, 0.83));
    var sum: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < 1; i++) {
        let q: vec3f = p * scales[i].xyz + fractions[i];
        let t: vec3f = q - floor(q);
        let cell: vec3i = cells[i] + vec3i(floor(q));
        let n: vec4f = island_lattice(Island_FACET_PERLIN, Island_FADE_QUINTIC, 8, 256, cell, vec3i(0, 0, 0), t);
        sum += n * scales[i].w;
    }
    return sum;
}

fn island_sum_field_land_noise_octaves(p: vec3f) -> vec4f {
    // For each octave: its frequencies and weight, and where it starts.
    var scales = array<vec4f, 8>(vec4f(1.0, 1.0, 1.0, 0.5019608), vec4f(2.0, 2.0, 2.0, 0.2509804), vec4f(4.0, 4.0, 4.0, 0.1254902),
        vec4f(8.0, 8.0, 8.0, 0.0627451), vec4f(16.0, 16.0, 16.0, 0.03137255), vec4f(32.0, 32.0, 32.0, 0.015686275),
        vec4f(64.0, 64.0, 64.0, 0.007843138), vec4f(128.0, 128.0, 128.0, 0.003921569));
    var cells = array<vec3i, 8>(vec3i(0, 0, 0), vec3i(19, 47, 75), vec3i(38, 94, 150), vec3i(57, 141, 227), vec3i(76, 189, 51), vec3i(95, 236, 138),
        vec3i(115, 27, 237), vec3i(134, 75, 106));
    var fractions = array<vec3f, 8>(vec3f(0.0, 0.0, 0.8), vec3f(0.19, 0.31, 0.37), vec3f(0.38, 0.62, 0.74), vec3f(0.57, 0.93, 0.71),
        vec3f(0.76, 0.24, 0.88), vec3f(0.95, 0.55, 0.45), vec3f(0.14, 0.86, 0.82), vec3f(0.33, 0.17, 0.79));
    var sum: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < 8; i++) {
        let q: vec3f = p * scales[i].xyz + fractions[i];
        let t: vec3f = q - floor(q);
        let cell: vec3i = cells[i] + vec3i(floor(q));
        let n: vec4f = island_lattice(Island_FACET_PERLIN, Island_FADE_QUINTIC, 8, 256, cell, vec3i(0, 0, 0), t);
        sum += n * scales[i].w;
    }
    return sum;
}

// The side of a crease, or 0 on it. Whole lines of texels lie there, and rounding must not scatter them to both sides.
fn island_crease_side(offset: f32) -> f32 {
    return sign(offset) * step(1e-6, abs(offset));
}

const Island_FRACTAL_RIDGED: i32 = 3;
fn island_fractal_term(fractal: i32, noise: vec4f, detail: vec4f) -> vec4f {
    let n: f32 = noise.w;
    // The term, and how fast it changes with the noise.
    var term: vec2f = vec2f(n, 1.0);
    let ridge: vec2f = vec2f(2.0 * (1.0 - abs(n)) * (1.0 - abs(n)) - 1.0, 4.0 * (n - island_crease_side(n)));
    if (fractal == Island_FRACTAL_RIDGED) { term = ridge; }
    var whole: vec4f = vec4f(noise.xyz * term.y, term.x);
    return whole;
}

fn island_sum_field_ridges_noise_octaves(p: vec3f) -> vec4f {
    // For each octave: its frequencies and weight, and where it starts.
    var scales = array<vec4f, 6>(vec4f(1.5, 1.5, 1.5, 0.50793654), vec4f(3.0, 3.0, 3.0, 0.25396827), vec4f(6.0, 6.0, 6.0, 0.12698413),
        vec4f(12.0, 12.0, 12.0, 0.06349207), vec4f(24.0, 24.0, 24.0, 0.031746034), vec4f(48.0, 48.0, 48.0, 0.015873017));
    var cells = array<vec3i, 6>(vec3i(0, 0, 1), vec3i(19, 47, 76), vec3i(38, 94, 152), vec3i(57, 141, 230), vec3i(76, 189, 58), vec3i(95, 236, 151));
    var fractions = array<vec3f, 6>(vec3f(0.0, 0.0, 0.2), vec3f(0.19, 0.31, 0.17), vec3f(0.38, 0.62, 0.34), vec3f(0.57, 0.93, 0.91),
        vec3f(0.76, 0.24, 0.28), vec3f(0.95, 0.55, 0.25));
    var sum: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < 6; i++) {
        let q: vec3f = p * scales[i].xyz + fractions[i];
        let t: vec3f = q - floor(q);
        let cell: vec3i = cells[i] + vec3i(floor(q));
        let n: vec4f = island_lattice(Island_FACET_PERLIN, Island_FADE_QUINTIC, 8, 512, cell, vec3i(0, 0, 0), t);
        sum += island_fractal_term(Island_FRACTAL_RIDGED, n, n) * scales[i].w;
    }
    return sum;
}

fn island_ramp_1_color(height: f32) -> vec4f {
    var color: vec4f = vec4f(0.047058824, 0.22745098, 0.4, 1.0);
    color += vec4f(0.043137256, 0.21176471, 0.21960784, 0.0) * clamp((height - 0.1) * 10.0 + 1.0, 0.0, 1.0);
    color += vec4f(0.25490198, 0.32156864, 0.16862746, 0.0) * clamp((height - 0.185) * 11.764706 + 1.0, 0.0, 1.0);
    color += vec4f(0.5921569, 0.1254902, -0.09803922, 0.0) * clamp((height - 0.2) * 66.666664 + 1.0, 0.0, 1.0);
    color += vec4f(-0.08627451, -0.09019608, -0.14117648, 0.0) * clamp((height - 0.22) * 50.0 + 1.0, 0.0, 1.0);
    color += vec4f(-0.3529412, -0.12156863, -0.22745098, 0.0) * clamp((height - 0.25) * 33.333332 + 1.0, 0.0, 1.0);
    color += vec4f(-0.2509804, -0.19607843, -0.09411765, 0.0) * clamp((height - 0.38) * 7.6923075 + 1.0, 0.0, 1.0);
    color += vec4f(0.11764706, -0.05882353, 0.02745098, 0.0) * clamp((height - 0.5) * 8.333333 + 1.0, 0.0, 1.0);
    color += vec4f(0.1764706, 0.06666667, 0.15294118, 0.0) * clamp((height - 0.6) * 10.0 + 1.0, 0.0, 1.0);
    color += vec4f(0.2, 0.22745098, 0.26666668, 0.0) * clamp((height - 0.74) * 7.142857 + 1.0, 0.0, 1.0);
    return color;
}

fn island_hypotenuse(a: f32, b: f32) -> f32 {
    return sqrt(a * a + b * b);
}

fn island_unit_normal(x: f32, y: f32) -> vec3f {
    return vec3f(x, y, 1.0) / sqrt(x * x + y * y + 1.0);
}

// RGBA at a point, in cells from the recipe's offset and z.
fn island_at(center: vec3f) -> vec4f {
    // Relief takes the layers here and at the texels around.
    var places = array<vec2f, 5>(vec2f(0.0, 0.0), vec2f(0.00390625, 0.0), vec2f(-0.00390625, 0.0), vec2f(0.0, 0.00390625), vec2f(0.0, -0.00390625));
    var stored_0_across: f32 = 0.0;
    var stored_0_down: f32 = 0.0;
    var stored_0: f32 = 0.0;
    for (var turn: i32 = 0; turn < 5; turn++) {
        let p: vec3f = center + vec3f(places[turn], 0.0);
        let field_inland_warp_x: f32 = island_sum_field_inland_warp_x_octaves(p).w;
        let field_inland_warp_y: f32 = island_sum_field_inland_warp_y_octaves(p).w;
        let t1: f32 = island_hypotenuse((field_inland_warp_x * 0.7 + p.x) * 0.25 - 0.5, (field_inland_warp_y * 0.7 + p.y) * 0.25 - 0.5);
        let t2: f32 = clamp(t1 * -1.9607843 + 1.0980393, 0.0, 1.0);
        let field_inland: f32 = t2 * t2 * (t2 * -2.0 + 3.0);
        let field_land_warp_x: f32 = island_sum_field_land_warp_x_octaves(p).w;
        let field_land_warp_y: f32 = island_sum_field_land_warp_y_octaves(p).w;
        let field_land_noise: f32 = island_sum_field_land_noise_octaves(p + vec3f(field_land_warp_x * 0.35, field_land_warp_y * 0.35, 0.0)).w;
        let field_land: f32 = field_land_noise * 0.5 + 0.5;
        let field_ridges_noise: f32 = island_sum_field_ridges_noise_octaves(p).w;
        let field_ridges: f32 = field_ridges_noise * 0.5 + 0.5;
        let t3: f32 = field_inland * 0.35 * field_inland * field_ridges + field_land * 0.8;
        let found_0: f32 = field_inland * t3;
        stored_0_across += found_0 * (f32(turn == 1) - f32(turn == 2));
        stored_0_down += found_0 * (f32(turn == 3) - f32(turn == 4));
        stored_0 += found_0 * f32(turn == 0);
    }
    let t1: vec3f = island_unit_normal(stored_0_across * -102.4, stored_0_down * -102.4);
    let t2: vec4f = island_ramp_1_color(stored_0);
    let t3: f32 = max(t1[1] * -0.7 + t1[0] * -0.7 + t1[2], 0.0) * 0.65 + 0.35;
    return vec4f(t2[0] * t3, t2[1] * t3, t2[2] * t3, 1.0);
}

// RGBA at texture coordinates from 0 to 1, where (0, 0) is the top left texel.
fn island_at_uv(uv: vec2f) -> vec4f {
    return island_at(vec3f(uv * vec2f(4.0, 4.0), 0.0));
}

// RGBA as the recipe's picture has it in a texture: (0, 0) is its top left corner.
fn island_texture(uv: vec2f) -> vec4f {
    return island_at_uv(uv - vec2f(0.00048828125, 0.00048828125));
}

// BC4, BC5 and BC7. Each stores a block's texels as places along a line between two colours, so one search serves all.

// A block's codes as RGBA in a word each, row by row. A loop goes through them by turning them, because indexing would move
// them out of registers.
struct Texels {
    first: vec4u,
    second: vec4u,
    third: vec4u,
    fourth: vec4u,
}

fn turned(texels: Texels, last: vec4u) -> Texels {
    return Texels(texels.second, texels.third, texels.fourth, last);
}

// The columns are the first row's red, green, blue and alpha, less `origin`. Those that are not among `channels` are 0.
fn first_row(texels: Texels, origin: vec4f, channels: vec4f) -> mat4x4f {
    let words = texels.first;
    let red = vec4f(vec4i(words & vec4(255u))) - origin.r;
    let green = vec4f(vec4i((words >> vec4(8u)) & vec4(255u))) - origin.g;
    let blue = vec4f(vec4i((words >> vec4(16u)) & vec4(255u))) - origin.b;
    let alpha = vec4f(vec4i(words >> vec4(24u))) - origin.a;
    return mat4x4(red * channels.r, green * channels.g, blue * channels.b, alpha * channels.a);
}

// Shifts 128 bits down by 1 to 31, and puts `value` on top. After 128 in all, the first value is at the bottom.
fn pushed(bits: vec4u, value: u32, count: u32) -> vec4u {
    return (bits >> vec4(count)) | (vec4(bits.yzw, value) << vec4(32u - count));
}

struct Line {
    start: vec4f,
    end: vec4f,
    // Each texel's place, pushed in order.
    indices: vec4u,
    // The sum of the squared errors.
    error: f32,
}

// The line along which the texels spread most, from one extreme to the other.
fn principal_line(block: Texels, channels: vec4f) -> Line {
    var texels = block;
    // Counted from one of the texels, the sums are small enough to be exact.
    let origin = transpose(first_row(texels, vec4(0.0), channels))[0];
    var sum = vec4(0.0);
    var products = mat4x4f();
    var row = 0u;
    loop {
        let values = first_row(texels, origin, channels);
        sum += vec4(1.0) * values;
        products += transpose(values) * values;
        texels = turned(texels, texels.first);
        row++;
        if row >= 4u { break; }
    }
    let mean = sum / 16.0;
    let covariance = products - mat4x4(sum * mean.r, sum * mean.g, sum * mean.b, sum * mean.a);
    // A high power of the covariance has the principal axis in every column.
    var power = covariance * (1.0 / max(covariance[0].r + covariance[1].g + covariance[2].b + covariance[3].a, 1e-3));
    power = power * power;
    power = power * power;
    power = power * power;
    let of_first_two = select(power[0], power[1], power[1].g > power[0].r);
    let of_last_two = select(power[2], power[3], power[3].a > power[2].b);
    let longest = select(of_first_two, of_last_two, max(power[2].b, power[3].a) > max(power[0].r, power[1].g));
    let axis = longest * inverseSqrt(max(dot(longest, longest), 1e-20));

    var least = vec4(0.0);
    var greatest = vec4(0.0);
    loop {
        let along = first_row(texels, origin + mean, channels) * axis;
        least = min(least, along);
        greatest = max(greatest, along);
        texels = turned(texels, texels.first);
        row++;
        if row >= 8u { break; }
    }
    let start = origin + mean + axis * max(max(greatest.x, greatest.y), max(greatest.z, greatest.w));
    return Line(start, origin + mean + axis * min(min(least.x, least.y), min(least.z, least.w)), vec4(0u), 1e30);
}

// How a line's ends are stored.
const EIGHT_BITS = 0u;
const SEVEN_BITS = 1u;
// Seven bits, and a lowest one that the channels share.
const SHARED_BIT = 2u;

fn nearest_end(wanted: vec4f, ends_kind: u32) -> vec4f {
    let end = clamp(wanted, vec4(0.0), vec4(255.0));
    let top = floor(end * (127.0 / 255.0) + 0.5);
    let even = min(2.0 * floor(0.5 * end + 0.5), vec4(254.0));
    let odd = 2.0 * floor(0.5 * end) + 1.0;
    // What is opaque must stay so.
    let shared_bit = select(even, odd, dot(odd - end, odd - end) < dot(even - end, even - end) || end.a > 254.9);
    return select(select(floor(end + 0.5), 2.0 * top + floor(top / 64.0), ends_kind == SEVEN_BITS), shared_bit, ends_kind == SHARED_BIT);
}

// The best line for some `channels`, with an index of so many `bits`. Each round gives the texels their places on the
// line, and then fits the line to those places by least squares.
fn fitted(block: Texels, channels: vec4f, bits: u32, ends_kind: u32) -> Line {
    var texels = block;
    var best = principal_line(texels, channels);
    var start = best.start;
    var end = best.end;
    let last = f32((1u << bits) - 1u);
    var round_number = 0u;
    loop {
        var tried = Line(nearest_end(start, ends_kind), nearest_end(end, ends_kind), vec4(0u), 0.0);
        // BC4 tells its mode of eight values by the greater end coming first.
        @if(!codec_bc7) tried = Line(max(tried.start, tried.end), min(tried.start, tried.end), vec4(0u), 0.0);
        let span = (tried.end - tried.start) * channels;
        let per_index = span * (last / max(dot(span, span), 1e-3));
        var moments = vec2(0.0);
        var sum = vec4(0.0);
        var weighted_sum = vec4(0.0);
        var row = 0u;
        loop {
            let values = first_row(texels, tried.start, channels);
            let places = clamp(floor(values * per_index + 0.5), vec4(0.0), vec4(last));
            @if(codec_bc7) let shares = floor(places * (64.0 / last) + 0.5) / 64.0;
            @if(codec_bc7) let indices = vec4u(vec4i(places));
            @if(!codec_bc7) let shares = places / last;
            // BC4 numbers its two ends first.
            @if(!codec_bc7) let indices = vec4u(vec4i(places + min(places, vec4(1.0)) - 7.0 * floor(places / 6.5)));
            let errors = values - mat4x4(shares * span.r, shares * span.g, shares * span.b, shares * span.a);
            tried.error += dot(errors[0], errors[0]) + dot(errors[1], errors[1]) + dot(errors[2], errors[2]) + dot(errors[3], errors[3]);
            tried.indices = pushed(tried.indices, indices.x | ((indices.y | ((indices.z | (indices.w << bits)) << bits)) << bits), 4u * bits);
            moments += vec2(dot(shares, vec4(1.0)), dot(shares, shares));
            sum += vec4(1.0) * values;
            weighted_sum += shares * values;
            texels = turned(texels, texels.first);
            row++;
            if row >= 4u { break; }
        }
        if tried.error < best.error { best = tried; }
        let spread = 16.0 * moments.y - moments.x * moments.x;
        let slope = (16.0 * weighted_sum - moments.x * sum) * (f32(spread > 0.01) / max(spread, 0.01));
        start = tried.start + (sum - slope * moments.x) / 16.0;
        end = start + slope;
        round_number++;
        if round_number >= 3u { break; }
    }
    return best;
}

// BC7 leaves out the top bit of the first index, so the line must run the way that makes it 0.
fn anchored(line: Line, is_backwards: bool) -> Line {
    return Line(select(line.start, line.end, is_backwards), select(line.end, line.start, is_backwards), select(line.indices, ~line.indices, is_backwards), line.error);
}

// Both ends of red, green and blue, in seven bits each.
fn with_colors(bits: vec4u, line: Line) -> vec4u {
    let pairs = (vec4u(vec4i(line.start)) >> vec4(1u)) | ((vec4u(vec4i(line.end)) >> vec4(1u)) << vec4(7u));
    return pushed(pushed(bits, pairs.r | (pairs.g << 14u), 28u), pairs.b, 14u);
}

// One line through all four channels, with sixteen places.
fn mode_6(found: Line) -> vec4u {
    let line = anchored(found, (found.indices.z & 8u) != 0u);
    let alphas = (u32(line.start.a) >> 1u) | ((u32(line.end.a) >> 1u) << 7u);
    let shared_bits = (u32(line.start.r) & 1u) | ((u32(line.end.r) & 1u) << 1u);
    let ends = pushed(with_colors(pushed(vec4(0u), 64u, 7u), line), alphas | (shared_bits << 14u), 16u);
    let upper = pushed(pushed(ends, line.indices.z & 7u, 3u), line.indices.z >> 4u, 28u);
    return vec4(upper.yzw, line.indices.w);
}

// A line through the colour and another through alpha, with four places each.
fn mode_5(of_color: Line, of_alpha: Line) -> vec4u {
    let color = anchored(of_color, (of_color.indices.w & 2u) != 0u);
    let alpha = anchored(of_alpha, (of_alpha.indices.w & 2u) != 0u);
    let ends = pushed(with_colors(pushed(vec4(0u), 32u, 8u), color), u32(alpha.start.a) | (u32(alpha.end.a) << 8u), 16u);
    let indices = vec2(color.indices.w, alpha.indices.w);
    let shortened = (indices & vec2(1u)) | ((indices >> vec2(2u)) << vec2(1u));
    return pushed(pushed(ends, shortened.x, 31u), shortened.y, 31u);
}

// The three lines take turns, so that the search is compiled once.
@if(codec_bc7) fn compressed(texels: Texels) -> vec4u {
    let alphas = texels.first & texels.second & texels.third & texels.fourth;
    let is_opaque = (alphas.x & alphas.y & alphas.z & alphas.w) >= 0xff000000u;
    var block = vec4(0u);
    var error = 0.0;
    var of_color = Line();
    var turn = 0u;
    loop {
        let channels = vec4(vec3(f32(turn < 2u)), f32(turn != 1u));
        let line = fitted(texels, channels, select(2u, 4u, turn == 0u), SHARED_BIT - turn);
        if turn == 0u {
            block = mode_6(line);
            error = line.error;
            // Mode 5 is for an alpha of its own, and for a flat black, which an opaque mode 6 cannot hold.
            if is_opaque && dot(line.start - line.end, line.start - line.end) > 0.0 { break; }
        }
        if turn == 1u { of_color = line; }
        if turn == 2u && of_color.error + line.error < error { block = mode_5(of_color, line); }
        turn++;
        if turn >= 3u { break; }
    }
    return block;
}

// BC5 is BC4 for red, and then for green.
@if(!codec_bc7) fn compressed(texels: Texels) -> vec4u {
    var block = vec4(0u);
    var channels = vec4(1.0, 0.0, 0.0, 0.0);
    loop {
        let line = fitted(texels, channels, 3u, EIGHT_BITS);
        let ends = u32(dot(line.start, channels)) | (u32(dot(line.end, channels)) << 8u);
        block = vec4(block.zw, ends | (line.indices.z & 0xffff0000u), line.indices.w);
        channels = channels.wxyz;
        @if(codec_bc4) if channels.x == 0.0 { break; }
        @if(codec_bc5) if channels.y == 0.0 { break; }
    }
    return block;
}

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
    // The sum of each channel's squared errors.
    errors: vec4f,
}

fn error_of(line: Line) -> f32 {
    return dot(line.errors, vec4(1.0));
}

// From the greatest code of the one channel to the least.
@if(!codec_bc7) fn principal_line(block: Texels, channels: vec4f) -> Line {
    let shift = vec4(8u * u32(channels.g));
    let rows = array((block.first >> shift) & vec4(255u), (block.second >> shift) & vec4(255u), (block.third >> shift) & vec4(255u), (block.fourth >> shift) & vec4(255u));
    let least = min(min(rows[0], rows[1]), min(rows[2], rows[3]));
    let greatest = max(max(rows[0], rows[1]), max(rows[2], rows[3]));
    let start = f32(max(max(greatest.x, greatest.y), max(greatest.z, greatest.w)));
    return Line(channels * start, channels * f32(min(min(least.x, least.y), min(least.z, least.w))), vec4(0u), vec4(1e30));
}

// The line along which the texels spread most, from one extreme to the other.
@if(codec_bc7) fn principal_line(block: Texels, channels: vec4f) -> Line {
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
    return Line(start, origin + mean + axis * min(min(least.x, least.y), min(least.z, least.w)), vec4(0u), vec4(1e30));
}

// In place of a count of bits for a line's ends: seven, and a lowest one that the channels share.
const SHARED_BIT = 0u;

fn nearest_end(wanted: vec4f, end_bits: u32) -> vec4f {
    let end = clamp(wanted, vec4(0.0), vec4(255.0));
    let levels = f32(1u << end_bits);
    let top = floor(end * ((levels - 1.0) / 255.0) + 0.5) * (256.0 / levels);
    let even = min(2.0 * floor(0.5 * end + 0.5), vec4(254.0));
    let odd = 2.0 * floor(0.5 * end) + 1.0;
    // What is opaque must stay so.
    let shared_bit = select(even, odd, dot(odd - end, odd - end) < dot(even - end, even - end) || end.a > 254.9);
    return select(top + floor(top / levels), shared_bit, end_bits == SHARED_BIT);
}

// The best line for some `channels`, with an index of so many `bits`. Each round gives the texels their places on the
// line, and then fits the line to those places by least squares.
fn fitted(block: Texels, channels: vec4f, bits: u32, end_bits: u32) -> Line {
    var texels = block;
    var best = principal_line(texels, channels);
    var start = best.start;
    var end = best.end;
    let last = f32((1u << bits) - 1u);
    var round_number = 0u;
    loop {
        var tried = Line(nearest_end(start, end_bits), nearest_end(end, end_bits), vec4(0u), vec4(0.0));
        // BC4 tells its mode of eight values by the greater end coming first.
        @if(!codec_bc7) tried = Line(max(tried.start, tried.end), min(tried.start, tried.end), vec4(0u), vec4(0.0));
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
            tried.errors += vec4(dot(errors[0], errors[0]), dot(errors[1], errors[1]), dot(errors[2], errors[2]), dot(errors[3], errors[3]));
            tried.indices = pushed(tried.indices, indices.x | ((indices.y | ((indices.z | (indices.w << bits)) << bits)) << bits), 4u * bits);
            moments += vec2(dot(shares, vec4(1.0)), dot(shares, shares));
            sum += vec4(1.0) * values;
            weighted_sum += shares * values;
            texels = turned(texels, texels.first);
            row++;
            if row >= 4u { break; }
        }
        if error_of(tried) < error_of(best) { best = tried; }
        let spread = 16.0 * moments.y - moments.x * moments.x;
        let slope = (16.0 * weighted_sum - moments.x * sum) * (f32(spread > 0.01) / max(spread, 0.01));
        start = tried.start + (sum - slope * moments.x) / 16.0;
        end = start + slope;
        round_number++;
        if round_number >= 3u { break; }
    }
    return best;
}

// BC7 leaves out the top bit of the first index, so the line must run the way that makes it 0. The indices of the result
// start at the bottom of its first word, without that bit.
fn anchored(line: Line, bits: u32) -> Line {
    // They were pushed in at the top: 32, 48 or 64 bits of them.
    let found = line.indices;
    let indices = select(select(found.zw, vec2((found.z >> 16u) | (found.w << 16u), found.w >> 16u), bits == 3u), vec2(found.w, 0u), bits == 2u);
    let top_bit = 1u << (bits - 1u);
    let is_backwards = (indices.x & top_bit) != 0u;
    let forwards = select(indices, ~indices & vec2(0xffffffffu, ((1u << (8u * (bits - 2u))) << (8u * (bits - 2u))) - 1u), is_backwards);
    let low = (forwards.x & (top_bit - 1u)) | (((forwards.x >> 1u) | (forwards.y << 31u)) & ~(top_bit - 1u));
    return Line(select(line.start, line.end, is_backwards), select(line.end, line.start, is_backwards), vec4(low, forwards.y >> 1u, 0u, 0u), line.errors);
}

// Both ends of each channel, in so many bits each.
fn end_pairs(line: Line, bits: u32) -> vec4u {
    return (vec4u(vec4i(line.start)) >> vec4(8u - bits)) | ((vec4u(vec4i(line.end)) >> vec4(8u - bits)) << vec4(bits));
}

fn with_colors(block: vec4u, line: Line, bits: u32) -> vec4u {
    let pairs = end_pairs(line, bits);
    return pushed(pushed(block, pairs.r | (pairs.g << (2u * bits)), 4u * bits), pairs.b, 2u * bits);
}

// One line through all four channels, with sixteen places.
fn mode_6(line: Line) -> vec4u {
    let shared_bits = (u32(line.start.r) & 1u) | ((u32(line.end.r) & 1u) << 1u);
    let ends = pushed(with_colors(pushed(vec4(0u), 64u, 7u), line, 7u), end_pairs(line, 7u).a | (shared_bits << 14u), 16u);
    return pushed(vec4(ends.yzw, line.indices.x), line.indices.y, 31u);
}

// A line through the first three channels and another through the last, which `rotation` says the place of. The `layout_number`
// is 0 for mode 5, with four places on each. It is 1 or 2 for mode 4, with coarser ends and eight places on the last or the first.
fn mode_4_or_5(rest: Line, lone: Line, rotation: u32, layout_number: u32) -> vec4u {
    let is_5 = layout_number == 0u;
    let head = select(16u | (rotation << 5u) | ((layout_number >> 1u) << 7u), 32u | (rotation << 6u), is_5);
    let lone_bits = select(6u, 8u, is_5);
    let ends = pushed(with_colors(pushed(vec4(0u), head, 8u), rest, select(5u, 7u, is_5)), end_pairs(lone, lone_bits).a, 2u * lone_bits);
    let with_first = pushed(ends, select(rest.indices.x, lone.indices.x, layout_number == 2u), 31u);
    let second = select(lone.indices, rest.indices, layout_number == 2u);
    return select(pushed(vec4(with_first.yzw, second.x), second.y, 15u), pushed(with_first, second.x, 31u), is_5);
}

// Swaps alpha with the channel that starts at this bit.
fn swapped_with_alpha(words: vec4u, shift: u32) -> vec4u {
    let difference = ((words >> vec4(shift)) ^ (words >> vec4(24u))) & vec4(255u);
    return words ^ (difference << vec4(shift)) ^ (difference << vec4(24u));
}

// A sum of squared errors that is not worth a further search. `src/output/bc7.rs` makes the same choices.
const GOOD_ENOUGH = 144.0;

// The lines take turns, so that the search is compiled once: that of mode 6, and then two for each other layout.
@if(codec_bc7) fn compressed(block_texels: Texels) -> vec4u {
    var texels = block_texels;
    let alphas = texels.first & texels.second & texels.third & texels.fourth;
    let is_opaque = (alphas.x & alphas.y & alphas.z & alphas.w) >= 0xff000000u;
    var block = vec4(0u);
    var error = 0.0;
    var rest = Line();
    var apart = 3u;
    var turn = 0u;
    loop {
        let is_rest = (turn & 1u) == 1u;
        let channels = vec4(vec3(f32(is_rest || turn == 0u)), f32(!is_rest));
        let index_bits = select(2u + u32(turn == 4u || turn == 5u), 4u, turn == 0u);
        let end_bits = select(select(8u, 6u, turn > 2u) - u32(is_rest), SHARED_BIT, turn == 0u);
        let line = anchored(fitted(texels, channels, index_bits, end_bits), index_bits);
        if turn == 0u {
            block = mode_6(line);
            error = error_of(line);
            // An opaque mode 6 has only odd codes, so it cannot hold a flat black.
            if error <= GOOD_ENOUGH && is_opaque && dot(line.start - line.end, line.start - line.end) > 0.0 { break; }
            let errors = line.errors;
            let worst = select(u32(errors.g > errors.r), 2u + u32(errors.a > errors.b), max(errors.b, errors.a) > max(errors.r, errors.g));
            apart = select(3u, worst, error > GOOD_ENOUGH);
            let shift = 8u * apart;
            texels = Texels(swapped_with_alpha(texels.first, shift), swapped_with_alpha(texels.second, shift), swapped_with_alpha(texels.third, shift), swapped_with_alpha(texels.fourth, shift));
        } else if is_rest {
            rest = line;
        } else if error_of(rest) + error_of(line) < error {
            block = mode_4_or_5(rest, line, (apart + 1u) & 3u, turn / 2u - 1u);
            error = error_of(rest) + error_of(line);
        }
        turn++;
        if turn >= 7u { break; }
    }
    return block;
}

// BC5 is BC4 for red, and then for green.
@if(!codec_bc7) fn compressed(texels: Texels) -> vec4u {
    var block = vec4(0u);
    var channels = vec4(1.0, 0.0, 0.0, 0.0);
    loop {
        let line = fitted(texels, channels, 3u, 8u);
        let ends = u32(dot(line.start, channels)) | (u32(dot(line.end, channels)) << 8u);
        block = vec4(block.zw, ends | (line.indices.z & 0xffff0000u), line.indices.w);
        channels = channels.wxyz;
        @if(codec_bc4) if channels.x == 0.0 { break; }
        @if(codec_bc5) if channels.y == 0.0 { break; }
    }
    return block;
}

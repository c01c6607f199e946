// Improved Perlin noise in 4D. Portable.

import package::core::table::{shuffled_pair};
import package::portable::fade::{fade, fade_slope};
import package::portable::hash::{in_period, sign_of_bit};

// Bits 3 and 4 of the hash pick the axis that is left out, and bits 0 to 2 the signs of the axes after that.
fn tesseract_gradient(hash: i32) -> vec4f {
    var direction: vec4f = vec4f(0.0, sign_of_bit(hash, 0), sign_of_bit(hash, 1), sign_of_bit(hash, 2));
    if ((hash & 8) != 0) { direction = direction.wxyz; }
    if ((hash & 16) != 0) { direction = direction.zwxy; }
    return direction;
}

// One octave at the fraction `t` of a cell. It gives the slopes in x and y; that in z, or if `takes_w` is 1 that in w;
// and the value. Only z and w can wrap, both with `period`.
fn perlin4(curve: i32, table: i32, takes_w: f32, cell: vec4i, period: i32, t: vec4f) -> vec4f {
    let faded: vec4f = fade(curve, t);
    @if(gradient) let rates: vec4f = fade_slope(curve, t);
    @if(gradient) var slopes: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    let next: vec2i = vec2i(in_period(cell.z + 1, period), in_period(cell.w + 1, period));
    let columns: vec2i = shuffled_pair(table, cell.x, cell.x + 1) + cell.y;
    var hashes: vec4i = vec4i(shuffled_pair(table, columns.x, columns.x + 1), shuffled_pair(table, columns.y, columns.y + 1));
    var value: f32 = 0.0;
    var i: i32 = 0;
    // Each corner in x and y has four in z and w, which lie side by side in a vector.
    loop {
        let in_z: vec2i = shuffled_pair(table, hashes.x + cell.z, hashes.x + next.x);
        let front: vec2i = shuffled_pair(table, in_z.x + cell.w, in_z.x + next.y);
        let back: vec2i = shuffled_pair(table, in_z.y + cell.w, in_z.y + next.y);
        let a: vec4f = tesseract_gradient(front.x);
        let b: vec4f = tesseract_gradient(front.y);
        let c: vec4f = tesseract_gradient(back.x);
        let d: vec4f = tesseract_gradient(back.y);
        let side: vec2f = vec2f(f32(i >> 1), f32(i & 1));
        let near: vec4f = vec4f(t.xy - side, t.zw);
        let heights: vec4f = vec4f(dot(a, near), dot(b, near) - b.w, dot(c, near) - c.z, dot(d, near) - d.z - d.w);
        let by_z: vec4f = vec4f(1.0 - faded.z, 1.0 - faded.z, faded.z, faded.z);
        let by_w: vec4f = vec4f(1.0 - faded.w, faded.w, 1.0 - faded.w, faded.w);
        let weights: vec2f = abs(faded.xy + (side - 1.0));
        let height: f32 = dot(heights, by_z * by_w);
        value += weights.x * weights.y * height;
        @if(gradient) let rises: vec2f = vec2f(dot(heights.zw - heights.xy, by_w.xy), dot(heights.yw - heights.xz, by_z.xz));
        @if(gradient) slopes += ((a * by_w.x + b * by_w.y) * by_z.x + (c * by_w.x + d * by_w.y) * by_z.z) * (weights.x * weights.y);
        @if(gradient) slopes += vec4f((side * 2.0 - 1.0) * weights.yx * height, rises * (weights.x * weights.y)) * rates;
        hashes = hashes.yzwx;
        i++;
        if (i == 4) { break; }
    }
    @if(gradient) return vec4f(slopes.xy, slopes.z * (1.0 - takes_w) + slopes.w * takes_w, value);
    @if(!gradient) return vec4f(0.0, 0.0, 0.0, value);
}

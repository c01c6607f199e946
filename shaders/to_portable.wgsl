// What the functions of `portable/` need, and the forms in which they take a point.

fn shuffled(table: i32, index: i32) -> i32 {
    return i32(permuted(bitcast<u32>(index)));
}

fn table_length() -> i32 {
    return i32(current.table_mask) + 1;
}

fn cells_of(p: Point) -> vec4<i32> {
    return bitcast<vec4<i32>>(vec4(p.x.cell, p.y.cell, p.z.cell, p.w.cell));
}

fn periods_of(p: Point) -> vec3<i32> {
    return vec3<i32>(vec3(p.x.period, p.y.period, p.z.period));
}

fn fractions_of(p: Point) -> vec4<f32> {
    return vec4(p.x.fraction, p.y.fraction, p.z.fraction, p.w.fraction);
}

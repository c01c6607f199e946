// White noise: a random value for each cell.

fn white(p: Point) -> f32 {
    return signed_unit(scrambled(scrambled(scrambled(current.salt + p.z.cell) + p.y.cell) + p.x.cell));
}

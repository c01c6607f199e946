// Coordinates on a lattice that may wrap.

fn to_coordinate(fixed: vec2<u32>, period: u32) -> Coordinate {
    var cell = fixed.x;
    if WRAPS && period != 0u {
        cell %= period;
    }
    return Coordinate(cell, unit_fraction(fixed.y), period);
}

// The index of the lattice point `ahead` cells from the cell's first corner.
fn corner(along: Coordinate, ahead: i32) -> u32 {
    let cell = along.cell + bitcast<u32>(ahead);
    if !WRAPS {
        return cell;
    }
    // As unsigned numbers, the one that is in range is the least.
    return min(cell, min(cell + along.period, cell - along.period));
}

fn moved(along: Coordinate, by: f32) -> Coordinate {
    var near = by;
    if WRAPS && along.period != 0u {
        near -= round(by / f32(along.period)) * f32(along.period);
    }
    let fraction = along.fraction + fract(near);
    return Coordinate(corner(along, i32(floor(near) + floor(fraction))), fract(fraction), along.period);
}

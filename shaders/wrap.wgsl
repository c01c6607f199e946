// Coordinates on a lattice that may wrap.

fn z_period(octave: Octave) -> u32 {
    return select(0u, octave.period.z, WRAPS_IN_Z);
}

// `fixed` is a cell and a fraction of 32 bits.
fn wrapped(fixed: vec2<u32>, period: u32) -> vec2<u32> {
    if WRAPS && period != 0u {
        return vec2(fixed.x % period, fixed.y);
    }
    return fixed;
}

fn to_coordinate(fixed: vec2<u32>, period: u32) -> Coordinate {
    return Coordinate(wrapped(fixed, period).x, unit_fraction(fixed.y), period);
}

// The sum of a wrapped coordinate and a step of at most a period.
fn stepped(fixed: vec2<u32>, step: vec2<u32>, period: u32) -> vec2<u32> {
    let fraction = fixed.y + step.y;
    let cell = fixed.x + step.x + u32(fraction < fixed.y);
    return vec2(select(cell, min(cell, cell - period), WRAPS), fraction);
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

fn next_corner(along: Coordinate) -> u32 {
    return select(along.cell + 1u, 0u, WRAPS && along.cell + 1u == along.period);
}

// `reciprocal` is that of the period, or 0 if there is none.
fn moved(along: Coordinate, by: f32, reciprocal: f32) -> Coordinate {
    // A point may be far away and yet exact, so its whole cells must not round the fraction.
    let far = select(0.0, floor(by), HAS_POINTS);
    let near = along.fraction + select(by, by - far, HAS_POINTS);
    var cells = select(floor(near), floor(near) + far, HAS_POINTS);
    if WRAPS {
        cells -= round(cells * reciprocal) * f32(i32(along.period));
    }
    return Coordinate(corner(along, i32(cells)), near - floor(near), along.period);
}

//! The scattered kernel for warped square cells, where hashing is dear.
//!
//! It goes down columns of texels. In a coarse octave a lane is nearly always in the cell that it was in a row
//! before, so its four facets are kept, and only the lanes that have left their cell are hashed again.

use super::{
    coordinate::Coordinate,
    corner::Corner,
    hash::Table,
    lanes::*,
    lattice::{Facet, InCell, blend, facet, fade},
    place::Sampling,
};
use crate::program::{Kind, Octave, Shift, split};

/// Whether the kernel serves an octave. With cells under five texels tall, little would be kept.
pub fn fits(kind: Kind, octave: &Octave) -> bool {
    let (cells, fraction) = split(octave.axes[1].steps[1]);
    kind.generator.is_lattice()
        && kind.shift == Shift::Xy
        && !kind.is_rotated
        && cells == 0
        && fraction < u32::MAX / 5
}

/// Adds `weight` times the noise of a block of texels to `out`.
pub fn add_to<S: Simd>(simd: S, sampling: &Sampling, table: Table, weight: f32, out: &mut Block) {
    let &Sampling { sum, octave, lanes, walks, shift, .. } = sampling;
    let (kind, [x_axis, y_axis, z_axis]) = (sum.kind, &octave.axes);
    let (periods, is_2d) = ([x_axis.period, y_axis.period, z_axis.period], kind.generator.is_2d());
    let (columns, rows, slice) = (&walks[0].columns, &walks[1].rows, &walks[2].rows);
    simd.vectorize(
        #[cfg_attr(optimized, inline(always))]
        move || {
            let (zero, z) = (Coordinate::zero(simd), splat(simd, slice.fractions[0]));
            let (x_period, y_period) = (sampling.period(simd, 0), sampling.period(simd, 1));
            let faded_z = fade::<S>(kind.fade, z);
            let mut facets = [[Facet { slope_in_x: z, slope_in_y: z, height: z }; 2]; 2];
            let (mut hashes, mut cells) = ([[0; WIDEST]; 4], None);
            for column in row_vectors::<S>(lanes.pitch) {
                let (cell, fraction) =
                    (load_bits(simd, &columns.cells, column), load(simd, &columns.fractions, column));
                let of_column = Coordinate { cell, fraction, period: x_period };
                for row in 0..lanes.rows {
                    let (at, in_tile) =
                        (in_block(row * lanes.pitch + column), (lanes.first_row + row) % SIDE);
                    let (cell, fraction) =
                        (splat_bits(simd, rows.cells[in_tile]), splat(simd, rows.fractions[in_tile]));
                    let of_row = Coordinate { cell, fraction, period: y_period };
                    let x =
                        of_column.plus_product(shift[0].load(simd, at), splat(simd, octave.shift_scale[0]));
                    let y = of_row.plus_product(shift[1].load(simd, at), splat(simd, octave.shift_scale[1]));

                    let [last_x, last_y] = cells.replace([x.cell, y.cell]).unwrap_or([!x.cell, y.cell]);
                    let mut moved = (x.cell.simd_ne(last_x) | y.cell.simd_ne(last_y)).to_bitmask();
                    if moved != 0 {
                        let (mut xs, mut ys) = ([0; WIDEST], [0; WIDEST]);
                        store(x.cell, &mut xs, 0);
                        store(y.cell, &mut ys, 0);
                        while moved != 0 {
                            let lane = moved.trailing_zeros() as usize % WIDEST;
                            let pairs = table.of_cell([xs[lane], ys[lane], slice.cells[0]], periods, is_2d);
                            // Its neighbours have mostly moved to the same cell.
                            let same = x.cell.simd_eq(xs[lane]) & y.cell.simd_eq(ys[lane]);
                            for (hashes, pair) in hashes.iter_mut().zip(pairs) {
                                store(
                                    same.select(splat_bits(simd, pair), load_bits(simd, hashes, 0)),
                                    hashes,
                                    0,
                                );
                            }
                            moved &= !same.to_bitmask();
                        }
                        for (kept, hashes) in facets.as_flattened_mut().iter_mut().zip(&hashes) {
                            *kept =
                                facet(kind, table, Corner::unpack(load_bits(simd, hashes, 0)), z, faded_z);
                        }
                    }
                    let noise = blend(facets, InCell::at(kind.fade, [x, y, zero, zero]));
                    store(noise.mul_add(weight, load(simd, out, at)), out, at);
                }
            }
        },
    );
}

//! Plain noise goes straight from the grid kernel's registers to floats, and the stores overlap the arithmetic.

use super::pack::{Target, prefetch};
use crate::{
    cpu::{
        kernel::grid::{Grid, reach, vector_pairs, weigh},
        place::tile::{ROW_GROUP, Tile},
        simd::lanes::*,
    },
    depth::Depth,
    program::{Kind, Tables},
};

/// Stores the sum of the `grids` over one slice of `tile`.
pub fn store_sum<S: Simd>(
    simd: S,
    kind: Kind,
    tables: &Tables,
    grids: &mut [Grid],
    tile: Tile,
    target: &mut Target,
) {
    let &mut Target { ref mut bytes, bytes_per_row, line, .. } = target;
    vectorized!(simd, move || {
        let (pair_bytes, row_bytes, mut reached) = (8 * F::<S>::LEN, 4 * tile.columns, 0);
        let whole_pairs = row_bytes / pair_bytes;
        for first_row in (0..tile.rows.div_ceil(ROW_GROUP)).map(|group| group * ROW_GROUP) {
            if first_row >= reached {
                reached = reach(simd, kind, tables, grids, first_row);
            }
            let (bytes, rows) =
                (&mut bytes[first_row * bytes_per_row..], ROW_GROUP.min(tile.rows - first_row));
            let mut done = 0;
            if rows == ROW_GROUP {
                done = whole_pairs * 2 * F::<S>::LEN;
                for column in vector_pairs::<S>(done) {
                    for (row, [left, right]) in weigh(simd, grids, first_row, column).into_iter().enumerate()
                    {
                        let out = &mut bytes[row * bytes_per_row + 4 * column..][..pair_bytes];
                        if row_bytes < bytes_per_row {
                            prefetch(out, ROW_GROUP * bytes_per_row);
                        }
                        store(left.mul_add(line.scale, line.offset).to_bytes(), out, 0);
                        store(right.mul_add(line.scale, line.offset).to_bytes(), out, pair_bytes / 2);
                    }
                }
            }
            if done < tile.columns {
                let rest = Rest { first_row, rows, columns: done..tile.columns };
                rest.store(simd, grids, &mut Target { bytes, bytes_per_row, line, depth: Depth::F32 });
            }
        }
    });
}

/// Texels at a tile's right or bottom that do not fill a group.
struct Rest {
    first_row: usize,
    rows: usize,
    columns: std::ops::Range<usize>,
}

impl Rest {
    /// `target` starts at the first row.
    #[inline(never)]
    fn store<S: Simd>(self, simd: S, grids: &[Grid], target: &mut Target) {
        let line = target.line;
        vectorized!(simd, move || {
            for column in self.columns.clone().step_by(F::<S>::LEN) {
                let mut floats = [[0.0; WIDEST]; ROW_GROUP];
                for (floats, [sum]) in
                    floats.iter_mut().zip(weigh(simd, grids, self.first_row, column % SIDE))
                {
                    store(sum.mul_add(line.scale, line.offset), floats, 0);
                }
                let count = (self.columns.end - column).min(F::<S>::LEN);
                for (row, floats) in floats[..self.rows].iter().enumerate() {
                    let out = &mut target.bytes[row * target.bytes_per_row + 4 * column..];
                    // A shared border leaves one column, which is not worth a call.
                    match count {
                        1 => out[..4].copy_from_slice(&floats[0].to_ne_bytes()),
                        _ => out[..4 * count].copy_from_slice(bytemuck::cast_slice(&floats[..count])),
                    }
                }
            }
        });
    }
}

//! The kernel for gullies. Each step waits for a root or a division, so each has a short loop of its own, whose
//! vectors the processor overlaps.

use crate::cpu::{
    basis::gullies::{Carving, Phases},
    place::places::{Places, Sampling},
    simd::lanes::*,
};

/// What passes from loop to loop, and from octave to octave.
#[derive(Default)]
pub struct Gullies {
    places: Places,
    slope: [Bundle; 2],
    share: Bundle,
    height: Bundle,
    across: [Bundle; 2],
    waves: [Bundle; 2],
}

#[cfg_attr(optimized, inline(always))]
fn load_pair<S: Simd>(simd: S, [first, second]: &[Bundle; 2], at: usize) -> [F<S>; 2] {
    [load(simd, first, at), load(simd, second, at)]
}

#[cfg_attr(optimized, inline(always))]
fn store_pair<S: Simd>(values: [F<S>; 2], [first, second]: &mut [Bundle; 2], at: usize) {
    store(values[0], first, at);
    store(values[1], second, at);
}

impl Gullies {
    #[cfg_attr(optimized, inline(always))]
    fn carving<S: Simd>(&self, simd: S, at: usize) -> Carving<S> {
        let (share, height) = (load(simd, &self.share, at), load(simd, &self.height, at));
        Carving { slope: load_pair(simd, &self.slope, at), share, height }
    }

    #[cfg_attr(optimized, inline(always))]
    fn put<S: Simd>(&mut self, at: usize, Carving { slope, share, height }: Carving<S>) {
        store_pair::<S>(slope, &mut self.slope, at);
        store(share, &mut self.share, at);
        store(height, &mut self.height, at);
    }

    /// Adds the octave with this `index` to `total`.
    pub fn add_octave<S: Simd>(&mut self, simd: S, sampling: &Sampling, index: usize, total: &mut Bundle) {
        let &Sampling { sum, octave, lanes, shift: [.., slope_x, slope_y], .. } = sampling;
        self.places.fill(simd, sampling);
        vectorized!(simd, move || {
            let count = lanes.count();
            if index == 0 {
                for at in vectors::<S>(count) {
                    self.put::<S>(at, Carving::new([slope_x.load(simd, at), slope_y.load(simd, at)]));
                }
            }
            for at in vectors::<S>(count) {
                store_pair::<S>(self.carving(simd, at).across(), &mut self.across, at);
            }
            // Phases are kept until a lane leaves its cell.
            let (mut cells, mut phases) = ([splat_bits(simd, 0); 2], None);
            for at in down_the_columns::<S>(lanes.pitch, count) {
                let (x, y) = (self.places.coordinate(simd, 0, at), self.places.coordinate(simd, 1, at));
                let kept = match phases {
                    Some(kept) if (x.cell.simd_eq(cells[0]) & y.cell.simd_eq(cells[1])).all_true() => kept,
                    _ => Phases::of_cell(sum.salt, x, y),
                };
                (cells, phases) = ([x.cell, y.cell], Some(kept));
                let waves = kept.waves(load_pair(simd, &self.across, at), [x.fraction, y.fraction]);
                store_pair::<S>(waves, &mut self.waves, at);
            }
            for at in vectors::<S>(count) {
                let mut carving = self.carving(simd, at);
                carving.carve(load_pair(simd, &self.across, at), load_pair(simd, &self.waves, at));
                store(carving.height.mul_add(octave.weight, load(simd, total, at)), total, at);
                self.put(at, carving);
            }
        });
    }
}

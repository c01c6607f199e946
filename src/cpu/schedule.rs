//! Which lattice rows each block of texel rows is made of. Every strip of a region follows one schedule.

use std::ops::Range;

use super::lanes::BLOCK;

/// One lattice row's part in a block.
#[derive(Clone, Copy)]
pub struct Term {
    pub octave: usize,
    /// Where its heights and slopes are kept.
    pub slot: usize,
    /// The lattice row, if the slot does not hold it from the block before.
    pub fresh: Option<u32>,
    /// Of its height and its slope, in each texel row. They are 0 in rows that it does not touch, which
    /// leaves their sums as they are, bit for bit, wherever the blocks begin.
    pub weights: [[f32; BLOCK]; 2],
}

/// A texel row's place in one octave.
pub struct Place {
    /// The lattice rows above and below.
    pub cells: [u32; 2],
    /// Of the height and the slope, above and below.
    pub weights: [[f32; 2]; 2],
}

#[derive(Default)]
pub struct Schedule {
    /// By block, by octave, and then downwards.
    terms: Vec<Term>,
    blocks: Vec<Range<usize>>,
    pub slots: usize,
}

impl Schedule {
    /// `place` takes an octave and a texel row.
    #[inline(always)]
    pub fn new(octaves: usize, rows: Range<u32>, place: impl Fn(usize, u32) -> Place) -> Self {
        let mut schedule = Self::default();
        // For each octave, the last texel row's lattice rows and their slots.
        let mut last: Vec<Option<([u32; 2], [usize; 2])>> = vec![None; octaves];
        let (mut free, mut retired) = (Vec::new(), Vec::new());
        for first in rows.clone().step_by(BLOCK) {
            let start = schedule.terms.len();
            for (octave, last) in last.iter_mut().enumerate() {
                for (i, row) in (first..rows.end).take(BLOCK).enumerate() {
                    let Place { cells, weights } = place(octave, row);
                    let kept = match *last {
                        Some((before, [upper, lower])) if before == cells => [Some(upper), Some(lower)],
                        Some((before, [upper, lower])) if before[1] == cells[0] => {
                            retired.push(upper);
                            [Some(lower), None]
                        }
                        _ => {
                            retired.extend(last.iter().flat_map(|(_, slots)| slots));
                            [None; 2]
                        }
                    };
                    let mut slots = [0; 2];
                    for side in 0..2 {
                        let slot = kept[side].or_else(|| free.pop()).unwrap_or(schedule.slots);
                        schedule.slots = schedule.slots.max(slot + 1);
                        if i == 0 || kept[side].is_none() {
                            let fresh = kept[side].is_none().then_some(cells[side]);
                            schedule.terms.push(Term { octave, slot, fresh, weights: [[0.0; BLOCK]; 2] });
                        }
                        slots[side] = slot;
                    }
                    let pair = schedule.terms.len() - 2;
                    for (term, [height, slope]) in schedule.terms[pair..].iter_mut().zip(weights) {
                        (term.weights[0][i], term.weights[1][i]) = (height, slope);
                    }
                    *last = Some((cells, slots));
                }
            }
            schedule.blocks.push(start..schedule.terms.len());
            free.append(&mut retired);
        }
        schedule
    }

    #[inline(always)]
    pub fn block(&self, index: usize) -> &[Term] {
        &self.terms[self.blocks[index].clone()]
    }
}

//! Layers that only add up, as one octave sum.
//!
//! The CPU's grid kernel keeps a sum in registers until it is whole. So one long sum is much faster than several
//! short ones that meet in memory.

use super::{Code, Function, Octave, OctaveSum, Op, Program, Sample, Value};
use crate::recipe::Fractal;

/// An offset plus a multiple of each of the program's sums.
#[derive(Clone)]
struct Combination {
    offset: f64,
    factors: Vec<f64>,
}

impl Combination {
    /// `self * scale + other`.
    fn multiply_add(&self, scale: f64, other: &Self) -> Self {
        let factors = self.factors.iter().zip(&other.factors).map(|(own, other)| own * scale + other);
        Self { offset: self.offset * scale + other.offset, factors: factors.collect() }
    }

    /// What `code` computes, if it is no more than this.
    fn of(code: &Code, sum_count: usize) -> Option<Self> {
        let zero = Self { offset: 0.0, factors: vec![0.0; sum_count] };
        let mut known = Vec::<Self>::new();
        for &op in &code.ops {
            let mut next = zero.clone();
            match op {
                Op::Constant(bits) => next.offset = f64::from_bits(bits),
                Op::Sample(Sample { sum, shift: None, derivative: None }) => next.factors[sum] = 1.0,
                Op::Apply(Function::Add, [a, b, ..]) => next = known[a.0].multiply_add(1.0, &known[b.0]),
                Op::Apply(Function::MultiplyAdd, [a, b, c, _]) if known[b.0].factors == zero.factors => {
                    next = known[a.0].multiply_add(known[b.0].offset, &known[c.0]);
                }
                _ => return None,
            }
            known.push(next);
        }
        let &[output] = &code.outputs[..] else { return None };
        Some(known.swap_remove(output.0))
    }
}

fn merged(program: &Program) -> Option<(OctaveSum, f64)> {
    let Combination { offset, factors } = Combination::of(&program.stack, program.data.sums.len())?;
    let parts: Vec<_> = program.data.sums.iter().zip(factors).filter(|&(_, factor)| factor != 0.0).collect();
    let &[(first, _), _, ..] = &parts[..] else { return None };
    let fits = |&(sum, factor): &(&OctaveSum, f64)| {
        sum.kind == first.kind && sum.grid_octave_count == sum.octaves.len() && factor.abs() < 1e6
    };
    if first.kind.fractal != Fractal::Fbm || !parts.iter().all(fits) {
        return None;
    }
    let weighted = parts.iter().flat_map(|&(sum, factor)| {
        sum.octaves
            .iter()
            .map(move |octave| Octave { weight: octave.weight * factor as f32, ..octave.clone() })
    });
    let octaves: Vec<_> = weighted.collect();
    Some((OctaveSum { grid_octave_count: octaves.len(), octaves, ..first.clone() }, offset))
}

/// Makes the stack one sum and an offset, if it is a weighted total of several plain sums.
pub fn merge_sums(program: &mut Program) {
    let Some((sum, offset)) = merged(program) else { return };
    program.data.sums = vec![sum];
    let ops = vec![
        Op::Sample(Sample { sum: 0, shift: None, derivative: None }),
        Op::constant(1.0),
        Op::constant(offset),
        Op::Apply(Function::MultiplyAdd, [0, 1, 2, 0].map(Value)),
    ];
    program.stack = Code { ops, outputs: vec![Value(3)] };
}

//! The program's arithmetic, on a block at a time.

use super::{
    lanes::*,
    math::{log2, power, sin_turns},
};
use crate::{
    program::{Function, Ramp},
    recipe::limits::MAGNITUDE,
};

#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Block(&'a Block),
    Constant(f32),
}

impl Operand<'_> {
    #[inline(always)]
    pub fn load<S: Simd>(self, simd: S, at: usize) -> F<S> {
        match self {
            Self::Block(block) => load(simd, block, at),
            Self::Constant(value) => splat(simd, value),
        }
    }
}

pub fn apply<S: Simd>(simd: S, function: Function, operands: [Operand; 4], count: usize, out: &mut Block) {
    // A loop of its own for each function.
    macro_rules! each {
        (|$($argument:ident),+| $result:expr) => {{
            let [$($argument),+, ..] = operands;
            for at in vectors::<S>(count) {
                $(let $argument = $argument.load(simd, at);)+
                store($result, out, at);
            }
        }};
    }
    simd.vectorize(
        #[inline(always)]
        || match function {
            Function::Add => each!(|a, b| a + b),
            Function::Subtract => each!(|a, b| a - b),
            Function::Multiply => each!(|a, b| a * b),
            Function::Divide => {
                each!(|a, b| b.abs().simd_lt(MAGNITUDE.recip() as f32).select(splat(simd, 0.0), a / b))
            }
            Function::MultiplyAdd => each!(|a, b, c| a.mul_add(b, c)),
            Function::Min => each!(|a, b| a.min(b)),
            Function::Max => each!(|a, b| a.max(b)),
            Function::Clamp => each!(|a, b, c| a.max(b).min(c)),
            Function::Abs => each!(|a| a.abs()),
            Function::Floor => each!(|a| a.floor()),
            Function::Sqrt => each!(|a| a.max(0.0).sqrt()),
            Function::Hypot => each!(|a, b| a.mul_add(a, b * b).sqrt()),
            Function::Sine => each!(|a| sin_turns::<S>(a)),
            Function::Power => each!(|a, b| power::<S>(a, b)),
            Function::Log => each!(|a| log2::<S>(a) * std::f32::consts::LN_2),
            Function::IfLess => each!(|a, b, c, d| a.simd_lt(b).select(c, d)),
        },
    );
}

pub fn ramp<S: Simd>(simd: S, ramp: &Ramp, heights: Operand, count: usize, out: &mut [Box<Block>; 4]) {
    simd.vectorize(
        #[inline(always)]
        || {
            for at in vectors::<S>(count) {
                let ([r, g, b, a], height) = (ramp.first, heights.load(simd, at));
                let mut color = [splat(simd, r), splat(simd, g), splat(simd, b), splat(simd, a)];
                for segment in &ramp.segments {
                    let share = saturate::<S>((height - segment.end).mul_add(segment.slope, 1.0));
                    for (channel, change) in color.iter_mut().zip(segment.change) {
                        *channel = share.mul_add(change, *channel);
                    }
                }
                for (block, channel) in out.iter_mut().zip(color) {
                    store(channel, block, at);
                }
            }
        },
    );
}

pub fn normal<S: Simd>(simd: S, x: Operand, y: Operand, count: usize, out: &mut [Box<Block>; 4]) {
    simd.vectorize(
        #[inline(always)]
        || {
            for at in vectors::<S>(count) {
                let (x, y) = (x.load(simd, at), y.load(simd, at));
                let z = x.mul_add(x, y.mul_add(y, 1.0)).sqrt().recip();
                for (block, component) in out.iter_mut().zip([x * z, y * z, z]) {
                    store(component, block, at);
                }
            }
        },
    );
}

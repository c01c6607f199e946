//! Arithmetic that follows on in a routine. It takes a strip of a few vectors through all its steps, and each result stays
//! in the processor's registers for the next step.

use super::{
    arguments::{Given, Stored},
    executable::Step,
    function::evaluate,
};
use crate::{
    cpu::simd::lanes::*,
    program::{Function, Op},
};

/// Vectors in a strip: half of AVX2's registers.
const STRIP: usize = 8;

/// Takes the first `count` lanes through `steps`, which are all [links](Step::is_link).
pub fn run<S: Simd>(simd: S, steps: &[Step], stored: &Stored, count: usize, registers: &mut [Box<Bundle>]) {
    vectorized!(simd, move || {
        let (lanes, length) = (F::<S>::LEN, STRIP * F::<S>::LEN);
        for first in (0..count.div_ceil(length)).map(|index| in_bundle(index * length)) {
            let mut strip = [splat(simd, 0.0); STRIP];
            // Sets each vector of the strip. A loop would keep them in memory.
            macro_rules! set {
                (|$own:pat_param, $at:pat_param| $value:expr) => { set!(|$own, $at| $value, 0 1 2 3 4 5 6 7) };
                (|$own:pat_param, $at:pat_param| $value:expr, $($index:literal)+) => {
                    strip = [$({
                        let ($own, $at) = (strip[$index], $index * lanes);
                        $value
                    }),+]
                };
            }
            for step in steps {
                // A loop of its own for each function, and for each of the `later` arguments as a constant and as a register.
                macro_rules! apply {
                    ($function:ident, $at:ident, [$($known:expr),*], []) => {
                        set!(|own, $at| evaluate::<S>(Function::$function, padded([own $(, $known)*])))
                    };
                    ($function:ident, $at:ident, [$($known:expr),*], [$next:literal $($later:literal)*]) => {
                        match step.sources[$next].given(registers, stored) {
                            Given::Constant(value) => apply!($function, $at, [$($known,)* splat(simd, value)], [$($later)*]),
                            Given::Lanes(values) => {
                                apply!($function, $at, [$($known,)* load(simd, values, first + $at)], [$($later)*])
                            }
                        }
                    };
                }
                macro_rules! apply_any {
                    ($function:expr, $($name:ident $later:tt)+) => {
                        match $function {
                            $(Function::$name => apply!($name, _at, [], $later),)+
                            Function::Sine | Function::Log | Function::Power | Function::Hash => {}
                        }
                    };
                }
                let Op::Apply(function, _) = step.op else { continue };
                if !step.follows_on {
                    match step.sources[0].given(registers, stored) {
                        Given::Constant(value) => set!(|_, _| splat(simd, value)),
                        Given::Lanes(values) => set!(|_, at| load(simd, values, first + at)),
                    }
                }
                apply_any!(function, Abs [] Floor [] Sqrt [] Add [1] Subtract [1] Multiply [1] Divide [1] Min [1] Max [1]
                    Hypot [1] MultiplyAdd [1 2] Clamp [1 2] IfLess [1 2 3]);
                if step.is_stored {
                    let out = &mut registers[step.targets[0]][first..][..length];
                    set!(|own, at| {
                        store(own, out, at);
                        own
                    });
                }
            }
        }
    });
}

/// Arguments that a function does not take repeat the first.
#[cfg_attr(optimized, inline(always))]
fn padded<T: Copy, const N: usize>(arguments: [T; N]) -> [T; 4] {
    [arguments[0], arguments[1 % N], arguments[2 % N], arguments[3 % N]]
}

//! The choices of an octave sum that select code, as flags and as numbers.

use super::link::Flags;
use crate::{
    program::{Kind, Shift},
    recipe::{Fade, Fractal, Generator, Gradients, Metric, Worley},
};

/// In the order that `shaders/kernel/sum.wesl` reads them.
const CHOICES: [&str; 6] = ["generator", "facet", "fade", "fractal", "measure", "metric"];

/// The options of each choice. A facet is what a corner of a square cell stands for.
fn options() -> [Vec<&'static str>; 6] {
    macro_rules! names {
        ($choice:ty) => {
            <$choice>::ALL.iter().map(|option| option.name()).collect::<Vec<_>>()
        };
    }
    let facets = [names!(Gradients), vec!["perlin", "value"]].concat();
    [names!(Generator), facets, names!(Fade), names!(Fractal), names!(Worley), names!(Metric)]
}

/// The number of each option, where the choice applies.
fn numbers(kind: Kind) -> [Option<usize>; 6] {
    let Kind { generator, fade, fractal, gradients, worley, metric, .. } = kind;
    let facet = match generator {
        Generator::Perlin2 => gradients as usize,
        other => Gradients::ALL.len() + usize::from(other == Generator::Value),
    };
    [
        Some(generator as usize),
        generator.is_lattice().then_some(facet),
        generator.is_lattice().then_some(fade as usize),
        (generator != Generator::Gullies).then_some(fractal as usize),
        generator.is_worley().then_some(worley as usize),
        (generator.is_worley() && worley != Worley::Border).then_some(metric as usize),
    ]
}

/// Such as `fade_cubic`: a flag, and in capitals a constant.
fn word(choice: &str, option: &str) -> String {
    format!("{choice}_{}", option.replace('-', "_"))
}

/// The words of the options that a kind has chosen.
fn words(kind: Kind) -> impl Iterator<Item = String> {
    let chosen = CHOICES.into_iter().zip(options()).zip(numbers(kind));
    chosen.filter_map(|((choice, options), number)| Some(word(choice, options[number?])))
}

/// The constant for what a kind has chosen, such as `FADE_CUBIC` for `fade`.
#[cfg(feature = "export")]
pub fn constant(kind: Kind, choice: &str) -> String {
    words(kind)
        .find(|word| word.starts_with(&format!("{choice}_")))
        .map_or("0".into(), |word| word.to_uppercase())
}

/// Four bits for each choice.
pub fn packed_choices(kind: Kind) -> u32 {
    numbers(kind).into_iter().rev().fold(0, |bits, number| bits << 4 | number.unwrap_or(0) as u32)
}

/// A constant for every option; and for each choice the only option that `kinds` have, or else -1.
pub fn constants(kinds: &[Kind]) -> String {
    let mut text = String::new();
    for (index, (choice, options)) in CHOICES.into_iter().zip(options()).enumerate() {
        for (number, option) in options.into_iter().enumerate() {
            text += &format!("const {}: i32 = {number};\n", word(choice, option).to_uppercase());
        }
        let only = kinds.iter().filter_map(|&kind| numbers(kind)[index]).map(|number| number as i32);
        let only = only.reduce(|only, number| if only == number { only } else { -1 }).unwrap_or(0);
        text += &format!("const ONLY_{}: i32 = {only};\n", choice.to_uppercase());
    }
    text
}

/// The flags that are true.
pub fn flags_where<const N: usize>(flags: [(&str, bool); N]) -> impl Iterator<Item = String> {
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag.into())
}

/// What a shader needs for a sum of this kind, whichever kernel takes it.
pub fn flags(kind: Kind) -> Flags {
    let more = flags_where([
        ("wraps", kind.wraps),
        ("wraps_in_z", kind.wraps_in_z),
        ("slanted", kind.is_slanted()),
        ("shifted", kind.shift != Shift::None),
        ("shifted_in_z", kind.shift > Shift::Xy || (kind.shift == Shift::Xy && kind.generator.skew() != 0.0)),
        ("worley_distances", kind.generator.is_worley() && kind.worley != Worley::Border),
    ]);
    words(kind).chain(more).collect()
}

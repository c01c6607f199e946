//! Parsers for the values of flags.

use std::{ffi::OsStr, fmt::Display, ops::RangeInclusive, str::FromStr};

use clap::builder::{PossibleValue, TypedValueParser};
use wgpu_perlin::{RecipeError, Seamless, Size};

fn is_decimal_comma(text: &str) -> bool {
    text.contains(',') && text.replacen(',', ".", 1).parse::<f64>().is_ok()
}

pub fn number(text: &str) -> Result<f64, String> {
    let hint = if is_decimal_comma(text) { "; write decimals with a point, not a comma" } else { "" };
    text.trim().parse().map_err(|_| format!("expected a number{hint}"))
}

pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values: Option<Vec<_>> = text.split(',').map(|part| number(part).ok()).collect();
    values
        .and_then(|values| values.try_into().ok())
        .ok_or(format!("expected {N} numbers between commas, with a point for decimals"))
}

/// `N` for `N,0`.
pub fn one_or_two(text: &str) -> Result<[f64; 2], String> {
    if text.contains(',') { numbers(text) } else { number(text).map(|x| [x, 0.0]) }
}

/// Takes `8.0` for 8, but not `8.000`, which may be eight thousand.
pub fn whole<T: FromStr>(text: &str) -> Result<T, String> {
    let digits = text.trim().strip_suffix(".0").unwrap_or(text.trim());
    digits.parse().map_err(|_| {
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            format!("expected a whole number below 2^{}", 8 * size_of::<T>())
        } else {
            "expected a whole number, with no sign or fraction".into()
        }
    })
}

/// `N`, or `A..B` with both ends.
pub fn seeds(text: &str) -> Result<RangeInclusive<u64>, String> {
    const MOST: u64 = 4096;
    if let Some((Ok(first), Ok(last))) = text.split_once('-').map(|(a, b)| (whole::<u64>(a), whole::<u64>(b)))
    {
        return Err(format!("expected a whole number, or several as {first}..{last}"));
    }
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let (first, last): (u64, u64) = (whole(first)?, whole(last.trim_start_matches('='))?);
    match last.checked_sub(first) {
        Some(..MOST) => Ok(first..=last),
        _ => Err(format!("expected A..B with the lower seed first, and at most {MOST} seeds")),
    }
}

/// Whether `word` is a way to say yes or no.
pub fn is_answer(word: &str) -> bool {
    ["true", "false", "yes", "no", "on", "off", "1", "0"].contains(&&*word.to_lowercase())
}

/// Takes `true` and `false` too, as recipes do.
pub fn seamless(text: &str) -> Result<&'static str, RecipeError> {
    let switch = text.to_lowercase().parse().map(|tiles| if tiles { Seamless::All } else { Seamless::None });
    switch.or_else(|_| text.parse()).map(Seamless::name)
}

/// The text itself, if it reads as a `T`.
pub fn text_of<T: FromStr>(text: &str) -> Result<String, T::Err> {
    text.parse::<T>().map(|_| text.into())
}

pub fn flat_size(text: &str) -> Result<[u32; 2], String> {
    let size = text.parse::<Size>().map_err(|error| error.to_string())?;
    if size.depth == 1 { Ok([size.width, size.height]) } else { Err("expected N or WxH".into()) }
}

/// Parses as the library does, with its spellings and suggestions, and lists the cases in help and completions.
#[derive(Clone)]
pub struct Names<T: 'static>(pub &'static [T], pub fn(T) -> &'static str);

impl<T: FromStr<Err: Display> + Copy + Send + Sync> TypedValueParser for Names<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        (|text: &str| text.parse().map_err(|error: T::Err| error.to_string())).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|&case| PossibleValue::new(self.1(case)))))
    }
}

/// The parser of one of the library's named choices.
macro_rules! names {
    ($type:ty) => {
        $crate::parse::Names(<$type>::ALL, <$type>::name)
    };
}
pub(crate) use names;

pub fn key_and_value(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as field.land.octaves=4")?;
    Ok((key.into(), value.into()))
}

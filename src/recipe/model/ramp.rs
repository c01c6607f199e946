//! Colour ramps, and the CSS-like text that describes them.

use std::{fmt, str::FromStr};

use super::{color, limits, words};
use crate::error::RecipeError;

const NAMED: [(&str, &str); 9] = [
    ("gray", "black, white"),
    (
        "terrain",
        "#0b2447 0, #1b5e8f 0.38, #4fa8c4 0.46, #dfd3a0 0.48, #6d9c48 0.52, #35662f 0.62, #7b6a55 0.72, #a39a8e 0.8, white 0.86",
    ),
    ("fire", "black 0.1, #5c0b00 0.32, #d63c00 0.5, #ffa31a 0.66, #fff2b0 0.85, white 1"),
    ("sky", "#2e6fc9 0.35, #7fb0e8 0.52, #e8f0fa 0.66, white 0.8"),
    ("ocean", "#03203c 0.2, #0a5a8c 0.45, #22a3bd 0.65, #c9f3f0 0.9"),
    ("ice", "#12304f 0.15, #5b9bc7 0.45, #cfe9f5 0.65, white 0.85"),
    ("sand", "#8a6438 0.2, #cda566 0.5, #f2dfb0 0.8"),
    ("wood", "#4a2810, #93602f, #d0a062"),
    ("marble", "#33363d 0, #a9adb3 0.12, #e6e4df 0.4, #faf8f3 1"),
];

/// A map from height to colour.
///
/// Colours are blended as sRGB stores them. Heights beyond the ends take the end colours. Two stops
/// at one position make a step, and a height exactly there takes the later colour.
///
/// ```
/// use wgpu_perlin::Ramp;
///
/// let named: Ramp = "terrain".parse()?;
/// let smooth: Ramp = "navy, #0a84ff 40%, white".parse()?;
/// let palette: Ramp = "steps(red, gold, teal)".parse()?;
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Ramp {
    stops: Vec<(f64, [u8; 4])>,
}

#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub position: f64,
    /// Red, green, blue and alpha from 0 to 1.
    pub color: [f64; 4],
}

impl Ramp {
    /// A ramp through `stops`: each a position from 0 to 1, in order, and an 8-bit RGBA colour.
    pub fn new(stops: impl IntoIterator<Item = (f64, [u8; 4])>) -> Result<Self, RecipeError> {
        let stops: Vec<_> = stops.into_iter().take(limits::STOPS + 1).collect();
        if !(2..=limits::STOPS).contains(&stops.len()) {
            return Err(fault(format!(
                "a ramp has from 2 to {} stops, and a step counts as two",
                limits::STOPS
            )));
        }
        if let Some((at, _)) = stops.iter().find(|(at, _)| !(0.0..=1.0).contains(at)) {
            return Err(fault(format!("a stop lies from 0 to 1, or from 0% to 100%, not at {at}")));
        }
        if let Some(pair) = stops.windows(2).find(|pair| pair[0].0 > pair[1].0) {
            return Err(fault(format!(
                "the stop at {} follows one at {}; put the stops in order",
                pair[1].0, pair[0].0
            )));
        }
        Ok(Self { stops })
    }

    /// The names that parse as ramps.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|(name, _)| *name)
    }

    pub(crate) fn stops(&self) -> Vec<Stop> {
        let stop = |&(position, codes): &(f64, [u8; 4])| Stop {
            position,
            color: codes.map(|code| f64::from(code) / 255.0),
        };
        self.stops.iter().map(stop).collect()
    }

    pub(crate) fn is_gray(&self) -> bool {
        self.stops().iter().all(|Stop { color: [r, g, b, _], .. }| r == g && g == b)
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.stops.iter().all(|(_, codes)| codes[3] == 255)
    }

    /// Each stop as text.
    pub(crate) fn entries(&self) -> Vec<String> {
        let entry = |(at, codes): &(f64, [u8; 4])| {
            format!("{} {at}", color::hex(if codes[3] == 255 { &codes[..3] } else { codes }))
        };
        self.stops.iter().map(entry).collect()
    }
}

/// A stop as it was written, perhaps without a position.
type Written = (Option<f64>, [u8; 4]);

fn fault(message: String) -> RecipeError {
    RecipeError::new("", message)
}

/// Splits at the commas that are outside brackets.
pub(crate) fn split(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let outer_comma = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(outer_comma).map(str::trim).filter(|entry| !entry.is_empty()).collect()
}

fn position(text: &str) -> Option<f64> {
    match text.strip_suffix('%') {
        Some(percent) => Some(percent.parse::<f64>().ok()? / 100.0),
        None => text.parse().ok(),
    }
}

/// The stops of `colour`, `colour position` or `colour from to`.
fn entry(mut text: &str) -> Result<Vec<Written>, RecipeError> {
    if position(text).is_some() && text.len() < 6 {
        return Err(fault(format!(
            "{text:?} is no colour; write each stop as \"colour position\", with a point for decimals, not a comma"
        )));
    }
    let mut positions = Vec::new();
    while let Some((rest, last)) = text.rsplit_once(char::is_whitespace)
        && let Some(at) = position(last)
        && positions.len() < 2
    {
        positions.insert(0, Some(at));
        text = rest.trim_end();
    }
    if positions.is_empty() {
        positions.push(None);
    }
    let codes = color::css(text)?;
    Ok(positions.into_iter().map(|at| (at, codes)).collect())
}

/// The first of a ramp's stops that cannot be read.
pub(crate) fn first_bad_stop(text: &str) -> Option<&str> {
    split(text).into_iter().find(|stop| entry(stop).is_err())
}

/// Spreads stops without a position evenly between their neighbours, as CSS does.
fn spread(stops: &[Written]) -> Vec<(f64, [u8; 4])> {
    let last = stops.len().saturating_sub(1);
    let known = |i: usize| {
        let end = if i == 0 { Some(0.0) } else { (i == last).then_some(1.0) };
        stops[i].0.or(end).map(|at| (i, at))
    };
    let place = |i: usize| {
        let (before, from) = (0..=i).rev().find_map(known)?;
        let (after, to) = (i..=last).find_map(known)?;
        let share = (i - before) as f64 / (after - before).max(1) as f64;
        Some((from + (to - from) * share, stops[i].1))
    };
    (0..stops.len()).filter_map(place).collect()
}

/// Reads a name, a list of CSS colours with optional positions, or `steps(colour, ...)`.
impl FromStr for Ramp {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        let text = text.trim().to_lowercase();
        if let Some(list) = text.strip_prefix("steps(").and_then(|rest| rest.strip_suffix(')')) {
            let colors = split(list).into_iter().map(color::css).collect::<Result<Vec<_>, _>>()?;
            let edge = |i: usize| i as f64 / colors.len() as f64;
            return Self::new(
                colors.iter().enumerate().flat_map(|(i, &codes)| [(edge(i), codes), (edge(i + 1), codes)]),
            );
        }
        if !text.contains([',', ' ', '#']) {
            return NAMED[words::position("ramp", &text, &NAMED.map(|(name, _)| name))?].1.parse();
        }
        let entries = split(&text).into_iter().take(limits::STOPS + 1).map(entry);
        Self::new(spread(&entries.collect::<Result<Vec<_>, _>>()?.concat()))
    }
}

impl fmt::Display for Ramp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.entries().join(", "))
    }
}

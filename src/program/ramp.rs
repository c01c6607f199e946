//! A ramp as a sum of clamped lines.

use std::array::from_fn;

use crate::recipe::{self, limits::CREASE};

/// A slope so steep that it is a step.
const SHEER: f32 = 1e18;

/// A ramp is its first colour plus `change * clamp((height - end) * slope + 1, 0, 1)` for each segment.
/// That needs no search, so lanes with different heights stay together.
#[derive(Clone, Debug, PartialEq)]
pub struct Ramp {
    pub first: [f32; 4],
    pub segments: Vec<Segment>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Segment {
    pub change: [f32; 4],
    pub end: f32,
    pub slope: f32,
}

impl Segment {
    pub fn is_step(&self) -> bool {
        self.slope == SHEER
    }
}

impl Ramp {
    pub fn new(stops: &[recipe::Stop]) -> Self {
        let segment = |[from, to]: &[recipe::Stop; 2]| Segment {
            change: from_fn(|i| (to.color[i] - from.color[i]) as f32),
            end: to.position as f32,
            slope: ((to.position - from.position).recip() as f32).min(SHEER),
        };
        Self {
            first: stops[0].color.map(|value| value as f32),
            segments: stops.array_windows().map(segment).collect(),
        }
    }

    /// The ramp that gives this one's slope: a step up where each segment starts, and down where it ends. A stop
    /// is a [crease](CREASE), so each step is taken in two halves. `equalize` puts its stops right on texels' values.
    pub fn derivative(&self) -> Self {
        let steps = |segment: &Segment| {
            let halves = |stop: f32, sign: f32| {
                let change = segment.change.map(|change| 0.5 * sign * change * segment.slope);
                [-CREASE, CREASE].map(|aside| Segment { change, end: stop + aside as f32, slope: SHEER })
            };
            [halves(segment.end - segment.slope.recip(), 1.0), halves(segment.end, -1.0)]
                .into_iter()
                .flatten()
        };
        Self {
            first: [0.0; 4],
            segments: self.segments.iter().filter(|s| !s.is_step()).flat_map(steps).collect(),
        }
    }

    /// A channel's value at each stop.
    pub fn levels(&self, channel: usize) -> impl Iterator<Item = f64> {
        let first = f64::from(self.first[channel]);
        let later = self.segments.iter().scan(first, move |level, segment| {
            *level += f64::from(segment.change[channel]);
            Some(*level)
        });
        [first].into_iter().chain(later)
    }
}

//! The second look at a texel that is beyond the tolerance.
//!
//! Where a recipe jumps or rises without limit, rounding decides the value. So the reference is evaluated again
//! with simulated rounding errors, and the texel is excused only if the reference then takes its very value.
//! Lying between the two sides of a jump is not enough.

use super::expectation::{Expectation, Texel};
use crate::reference::{Doubt, SamplePoint};

/// Patterns of error that are tried on an edge.
const EDGE_PATTERNS: u32 = 64;
/// Those that must show a tie to be one, and all that are then tried: relief can read a dozen ties at once.
const FIRST_TIE_PATTERNS: u32 = 16;
const TIE_PATTERNS: u32 = 2048;
/// Texels to a place beside a tie, where no regular pattern has a line.
const ASIDE: [f64; 3] = [0.236_067_977, 0.414_213_562, 0.141_592_654];
/// Paths from pattern to pattern that are searched for a value between theirs.
const PATHS: usize = 6;
/// A search cuts its part of a path into this many, so many times over.
const SEARCH_PARTS: usize = 8;
const SEARCH_ROUNDS: u32 = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Excuse {
    /// It lies exactly on a jump, as the lines of a grid or of bricks do, so both sides are right.
    Tie,
    /// It lies within an f32's rounding of a jump, or where the recipe is steep enough to multiply that rounding.
    Edge,
}

pub struct Suspect<'a> {
    pub expectation: &'a Expectation,
    pub at: SamplePoint,
    pub found: Texel,
}

impl Suspect<'_> {
    pub fn excuse(&self) -> Option<Excuse> {
        if self.found.iter().any(|value| !value.is_finite()) {
            None
        } else if self.is_tie() {
            Some(Excuse::Tie)
        } else {
            self.is_on_edge().then_some(Excuse::Edge)
        }
    }

    fn under(&self, doubt: Doubt) -> Texel {
        self.expectation.at(SamplePoint { doubt, ..self.at })
    }

    /// How near a value of the reference must come to `target`, which was rounded to an f32.
    fn nearness(&self, target: f64) -> f64 {
        self.expectation.tolerance.max(target.abs() * f64::from(f32::EPSILON))
    }

    fn distance(&self, value: Texel) -> f64 {
        self.expectation.distance(value, self.found)
    }

    fn is_tie(&self) -> bool {
        let (expected, tolerance) = (self.under(Doubt::default()), self.expectation.tolerance);
        let mut has_jumped = false;
        for pattern in 1..=TIE_PATTERNS {
            let value = self.under(Doubt::of(pattern, Doubt::TIE));
            if self.distance(value) <= tolerance {
                return !self.is_on_plateau();
            }
            has_jumped |= self.expectation.distance(value, expected) > tolerance;
            if pattern == FIRST_TIE_PATTERNS && !has_jumped {
                break;
            }
        }
        false
    }

    /// Whether the tie goes on beside the texel, as where a flat area lies right on a threshold. That is no line.
    fn is_on_plateau(&self) -> bool {
        let steps = self.expectation.recipe().steps;
        let point = std::array::from_fn(|axis| self.at.point[axis] + ASIDE[axis] * steps[axis]);
        let beside = |doubt| self.expectation.at(SamplePoint { point, doubt, ..self.at });
        let expected = beside(Doubt::default());
        let jumps = |pattern| {
            self.expectation.distance(beside(Doubt::of(pattern, Doubt::TIE)), expected)
                > self.expectation.tolerance
        };
        (1..=FIRST_TIE_PATTERNS).any(jumps)
    }

    fn is_on_edge(&self) -> bool {
        // By pattern.
        let mut values = Vec::new();
        for pattern in 0..=EDGE_PATTERNS {
            let value = self.under(Doubt::of(pattern, 1.0));
            if self.distance(value) <= self.expectation.tolerance {
                return true;
            }
            values.push(value);
        }
        // Every channel must be reached from one and the same pattern, so that they are all of one side of a jump.
        let distance = |&pattern: &usize| self.distance(values[pattern]);
        let nearest = (0..values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        (0..self.expectation.storage.channels).all(|channel| self.is_reached(channel, nearest, &values))
    }

    /// Whether a channel gets to the value that was found, with no jump, on some path from the pattern `from`.
    fn is_reached(&self, channel: usize, from: usize, values: &[Texel]) -> bool {
        let (start, target) = (values[from][channel], self.found[channel]);
        if (start - target).abs() <= self.nearness(target) {
            return true;
        }
        // No path strays much farther than the patterns themselves do.
        let reach = values.iter().map(|value| (value[channel] - start).abs()).fold(0.0, f64::max);
        if (start - target).abs() > 2.0 * reach {
            return false;
        }
        // The likeliest paths end just beyond the target.
        let miss = |&pattern: &usize| values[pattern][channel] - target;
        let falls_short = |pattern: &usize| miss(pattern).signum() == (start - target).signum();
        let mut ends: Vec<_> = (0..values.len()).filter(|&pattern| pattern != from).collect();
        ends.sort_by(|a, b| {
            falls_short(a).cmp(&falls_short(b)).then(miss(a).abs().total_cmp(&miss(b).abs()))
        });
        ends.into_iter().take(PATHS).any(|to| {
            let path = |share| self.under(Doubt { from: from as u32, to: to as u32, share })[channel];
            // A jump would skip the value halfway.
            [target, (start + target) / 2.0].into_iter().all(|value| takes(path, value, self.nearness(value)))
        })
    }
}

/// Whether `path` comes within `nearness` of `target`, between 0 and 1.
fn takes(path: impl Fn(f64) -> f64, target: f64, nearness: f64) -> bool {
    let (mut start, mut end) = (0.0, 1.0);
    for _ in 0..SEARCH_ROUNDS {
        let share = |cut: usize| start + (end - start) * cut as f64 / SEARCH_PARTS as f64;
        let misses: [f64; SEARCH_PARTS + 1] = std::array::from_fn(|cut| path(share(cut)) - target);
        let best =
            (0..misses.len()).min_by(|&a, &b| misses[a].abs().total_cmp(&misses[b].abs())).unwrap_or(0);
        if misses[best].abs() <= nearness {
            return true;
        }
        // It goes on where the path crosses the target; or else around the nearest miss, which may be a cusp.
        (start, end) = match misses.array_windows().position(|[a, b]| a.signum() != b.signum()) {
            Some(cut) => (share(cut), share(cut + 1)),
            None => (share(best.saturating_sub(1)), share(SEARCH_PARTS.min(best + 1))),
        };
    }
    false
}

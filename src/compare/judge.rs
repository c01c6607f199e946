//! Holds samples against their expectation, keeps the score, and gives the verdict.

use rayon::prelude::*;
use web_time::Instant;

use super::{
    excuse::{Excuse, Suspect},
    expectation::{Expectation, Texel},
    heatmap::{Canvas, Mark},
    report::Report,
};
use crate::{
    depth::code,
    engine::{Layout, Rows},
    recipe::{Region, Resolved, advice::lost_digits},
    reference::{SamplePoint, mix},
    threads::in_parallel,
};

/// One texel in this many may be excused for lying on an edge, and one in that many as a tie.
const TEXELS_PER_EDGE: u64 = 100;
const TEXELS_PER_TIE: u64 = 2;
/// One point of a scatter in this many may have a chance that is too close to call.
const POINTS_PER_CLOSE_CALL: u64 = 1000;
/// A second look is slow, and cannot save a comparison that has failed. So they end after this many wrong
/// texels, or this many more edges than are allowed.
const MOST_WRONG: u64 = 8;
const MOST_SURPLUS_EDGES: u64 = 1 << 14;
/// Texels that get their first look together, and their second.
const FIRST_LOOKS: usize = 1 << 15;
const SECOND_LOOKS: usize = 8;
/// About this many texels show whether edges are rare, as they must be to excuse anything.
const WITNESSES: u64 = 256;

/// Where a texel under test is.
#[derive(Clone, Copy)]
pub struct Place {
    pub at: SamplePoint,
    /// What the report calls it.
    pub label: [u32; 3],
    /// Its column and row in the heat map.
    pub pixel: [u32; 2],
}

struct Finding {
    place: Place,
    found: Texel,
    expected: Texel,
    error: f64,
    excuse: Option<Excuse>,
}

pub struct Judge {
    expectation: Expectation,
    /// Those that will have been judged in the end.
    texel_count: u64,
    canvas: Option<Canvas>,
    pub report: Report,
    /// Of the finite samples.
    sample_count: u64,
    error_sum: f64,
    squared_error_sum: f64,
    /// The largest error on an edge that is no tie.
    max_edge_error: f64,
    worst_unexcused: [u32; 3],
    witnesses: Vec<SamplePoint>,
    /// Where the heat map has the first pixel of the picture that is being judged.
    pub corner: [u32; 2],
    /// If set, it gets each texel's place, what it should be, and its error.
    pub log: Option<Vec<(Place, Texel, f64)>>,
}

impl Judge {
    pub fn new(expectation: Expectation, texel_count: u64, canvas: Option<Canvas>) -> Self {
        Self {
            report: Report { tolerance: expectation.tolerance, ..Report::default() },
            expectation,
            texel_count,
            canvas,
            sample_count: 0,
            error_sum: 0.0,
            squared_error_sum: 0.0,
            max_edge_error: 0.0,
            worst_unexcused: [0; 3],
            witnesses: Vec::new(),
            corner: [0; 2],
            log: None,
        }
    }

    /// Judges `count` texels, on the current thread pool if there is one. `texel` gives each one's place and samples.
    pub fn texels<'a>(&mut self, count: usize, texel: impl Fn(usize) -> (Place, &'a [f32]) + Sync) {
        in_parallel(|| self.texels_on_pool(count, &texel));
    }

    fn texels_on_pool<'a>(&mut self, count: usize, texel: impl Fn(usize) -> (Place, &'a [f32]) + Sync) {
        let started = Instant::now();
        for first in (0..count).step_by(FIRST_LOOKS) {
            let first_look = |index| {
                let (place, samples) = texel(index);
                let (found, expected) = (self.expectation.found(samples), self.expectation.at(place.at));
                Finding {
                    place,
                    found,
                    expected,
                    error: self.expectation.distance(found, expected),
                    excuse: None,
                }
            };
            let mut findings: Vec<_> =
                (first..count.min(first + FIRST_LOOKS)).into_par_iter().map(first_look).collect();
            self.excuse(&mut findings);
            findings.into_iter().for_each(|finding| self.score(finding));
        }
        self.report.reference_time += started.elapsed();
    }

    /// Judges the texels within `only` of whole rows of a picture.
    pub fn band(&mut self, layout: &Layout, rows: Rows, only: Region, samples: &[f32]) {
        let (width, channels) = (layout.size()[0] as usize, self.expectation.storage.channels);
        for window in layout.windows(rows) {
            let part = window.region.overlap(only);
            self.texels(part.area() as usize, |index| {
                let (x, y) = (
                    part.x + (index % part.width as usize) as u32,
                    part.y + (index / part.width as usize) as u32,
                );
                let (column, row) = (window.column + x - window.region.x, window.row + y - window.region.y);
                let label = [x, y, window.slice];
                let at = SamplePoint { texel: label.map(i64::from), ..SamplePoint::default() };
                let start = (row as usize * width + column as usize) * channels;
                (Place { at, label, pixel: [column, rows.y + row] }, &samples[start..][..channels])
            });
        }
    }

    fn most_edges(&self) -> u64 {
        self.texel_count.div_ceil(TEXELS_PER_EDGE)
    }

    fn most_ties(&self) -> u64 {
        self.texel_count.div_ceil(TEXELS_PER_TIE)
    }

    /// Those that are no ties.
    fn edges(&self) -> u64 {
        self.report.edge_texels - self.report.tie_texels
    }

    /// Gives the texels beyond the tolerance their second look, and counts them.
    fn excuse(&mut self, findings: &mut [Finding]) {
        let tolerance = self.expectation.tolerance;
        let mut beyond: Vec<_> = findings.iter_mut().filter(|finding| finding.error > tolerance).collect();
        for findings in beyond.chunks_mut(SECOND_LOOKS) {
            let has_failed = self.report.wrong_texels >= MOST_WRONG
                || self.edges() > self.most_edges() + MOST_SURPLUS_EDGES;
            if self.expectation.has_edges && !has_failed {
                findings.par_iter_mut().for_each(|finding| {
                    let suspect = Suspect {
                        expectation: &self.expectation,
                        at: finding.place.at,
                        found: finding.found,
                    };
                    finding.excuse = suspect.excuse();
                });
            }
            for Finding { excuse, .. } in findings {
                self.report.wrong_texels += u64::from(excuse.is_none());
                self.report.edge_texels += u64::from(excuse.is_some());
                self.report.tie_texels += u64::from(*excuse == Some(Excuse::Tie));
            }
        }
    }

    fn score(&mut self, Finding { place, found, expected, error, excuse }: Finding) {
        let report = &mut self.report;
        for (found, expected) in found.into_iter().zip(expected).take(self.expectation.storage.channels) {
            let error = (found - expected).abs();
            if error.is_finite() {
                self.sample_count += 1;
                self.error_sum += error;
                self.squared_error_sum += error * error;
            } else {
                report.not_finite += 1;
            }
            report.differing_codes_8 += u64::from(code(found, 255.0) != code(expected, 255.0));
            report.differing_codes_16 += u64::from(code(found, 65535.0) != code(expected, 65535.0));
        }
        if error > report.max_error || report.texels == 0 {
            (report.max_error, report.worst) = (error, place.label);
        }
        match excuse {
            None if error > report.max_unexcused_error => {
                (report.max_unexcused_error, self.worst_unexcused) = (error, place.label);
            }
            Some(Excuse::Edge) => self.max_edge_error = self.max_edge_error.max(error),
            None | Some(Excuse::Tie) => {}
        }
        // They are picked by a hash, so that they do not line up with the picture's rows.
        if u64::from(mix(report.texels as u32)).is_multiple_of(self.texel_count.div_ceil(WITNESSES)) {
            self.witnesses.push(place.at);
        }
        report.texels += 1;
        self.log.iter_mut().for_each(|log| log.push((place, expected, error)));
        if let Some(canvas) = &mut self.canvas {
            let mark = if excuse.is_some() { Mark::Excused } else { Mark::Error(error) };
            canvas.draw([0, 1].map(|axis| self.corner[axis] + place.pixel[axis]), [found, expected], mark);
        }
    }

    /// Whether errors like the largest that was excused could be excused all over the picture. Then a few wrong
    /// texels among right ones would pass for edges.
    fn is_all_edge(&self) -> bool {
        if self.edges() == 0 {
            return false;
        }
        // An excuse allows about eight times the usual rounding.
        let telling = self.expectation.tolerance.max(self.max_edge_error / 8.0);
        let swings =
            (1..).zip(&self.witnesses).map(|(pattern, &at)| self.expectation.usual_swing(at, pattern));
        4 * swings.filter(|&swing| swing > telling).count() > self.witnesses.len()
    }

    fn failure(&self, [points, close_calls]: [u64; 2]) -> Option<String> {
        let Report { texels, not_finite, wrong_texels, tie_texels, max_unexcused_error, .. } = self.report;
        let remedy = || {
            let note = lost_digits(&Resolved::new(self.expectation.recipe()));
            note.map(|note| note.message).unwrap_or_else(|| {
                "soften the recipe's steepest curve or formula, keep the numbers in its formulas small, or compare more texels"
                    .into()
            })
        };
        if not_finite > 0 {
            Some(format!("{not_finite} samples are NaN or infinite"))
        } else if self.edges() > self.most_edges() {
            Some(format!(
                "rounding decides {} or more of {texels} texels, and a comparison that excuses more than 1 in \
                 {TEXELS_PER_EDGE} proves nothing; {}",
                self.edges(),
                remedy()
            ))
        } else if wrong_texels > 0 {
            let [x, y, slice] = self.worst_unexcused;
            Some(format!(
                "{wrong_texels} of {texels} texels are beyond the tolerance, by up to {max_unexcused_error:.2e} at \
                 {x},{y} of slice {slice}; if the recipe is the one that was rendered, the render is wrong"
            ))
        } else if tie_texels > self.most_ties() {
            Some(format!(
                "{tie_texels} of {texels} texels lie exactly on a jump and took its other side, and a comparison that \
                 excuses more than 1 in {TEXELS_PER_TIE} of those proves nothing; move the offset by half a texel"
            ))
        } else if close_calls > points.div_ceil(POINTS_PER_CLOSE_CALL) {
            Some(format!(
                "rounding keeps or drops {close_calls} of {points} points, and a comparison that excuses more than 1 in \
                 {POINTS_PER_CLOSE_CALL} proves nothing; move the chance's threshold off its flat parts"
            ))
        } else if self.is_all_edge() {
            Some(format!(
                "rounding moves this recipe too far everywhere for any texel to be excused; {}",
                remedy()
            ))
        } else {
            None
        }
    }

    pub fn finish(self, subject: String) -> Report {
        let count = self.sample_count.max(1) as f64;
        let calls @ [_, close_calls] =
            if self.report.edge_texels > 0 { self.expectation.close_calls() } else { [0; 2] };
        Report {
            subject,
            close_calls,
            mean_error: self.error_sum / count,
            rms_error: (self.squared_error_sum / count).sqrt(),
            failure: self.report.failure.clone().or_else(|| self.failure(calls)),
            heatmap: self.canvas.map(Canvas::finish),
            ..self.report
        }
    }
}

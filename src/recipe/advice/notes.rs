//! Things about a valid recipe that its author would want to hear.

use super::{
    Basis, FARTHEST_NEIGHBOUR, Field, Formula, Layer, Map, Metric, Noise, Octave, Paint, Projection, Recipe,
    Seamless, Wave, Worley,
    formula::{Term, Way},
    words,
};

fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() < 1e-9 * value.abs().max(1.0)
}

/// A count to three decimals at most.
pub(super) fn brief(count: f64) -> f64 {
    (count * 1000.0).round() / 1000.0
}

/// A number to type in, with four digits at the least, so that it is within `UNSEEN` of what is meant.
fn advised(number: f64) -> f64 {
    if number.abs() >= 1.0 { brief(number) } else { format!("{number:.3e}").parse().unwrap_or(number) }
}

/// A count that is rounded by less than this share of itself changes nothing that shows.
const UNSEEN: f64 = 1e-3;

impl Recipe {
    /// Warnings, a line each, of a picture that is valid but poor: one that is flat, stretched or
    /// repeats, say, or keys that have no effect. Each names a remedy. An invalid recipe has none.
    pub fn notes(&self) -> Vec<String> {
        if self.validate().is_err() {
            return Vec::new();
        }
        let notes = [
            self.rounding(),
            self.flatness(),
            self.levels_in_codes(),
            self.equalized_colors(),
            self.idle_keys(),
            self.unused_fields(),
            self.unused_parameters(),
            self.repetition().or_else(|| self.repeating_detail()),
            self.equal_slices(),
            self.one_cell_loop(),
            self.drifting_loop(),
            self.one_cell_tile(),
            self.stretched_torus(),
            self.stretched_sphere(),
            self.twin_channels(),
            self.capped_distances(),
            self.lost_digits(),
            self.recolored_layer(),
            self.short_occlusion(),
        ];
        notes.into_iter().flatten().chain(self.image_notes()).collect()
    }

    /// The recipe's `speed`, or a higher one if a loop needs it: a loop must cross two cells of every
    /// noise, or it only rocks to and fro.
    pub fn looping_speed(&self) -> f64 {
        match self.fewest_cells_in_z() {
            Some(cells) if cells.round() < 2.0 && self.frames > 1 => self.speed * 2.0 / cells,
            _ => self.speed,
        }
    }

    /// Cells across the texture in the coarsest octave of `noise`, along each axis.
    pub(super) fn coarsest_cells(&self, noise: &Noise) -> [f64; 3] {
        let frequency = noise.series().map(|octave| octave.scale).fold(f64::MAX, f64::min);
        let (magnification, cells) = (self.magnification(noise), self.cells());
        std::array::from_fn(|axis| frequency * magnification[axis] * cells[axis])
    }

    fn fewest_cells_in_z(&self) -> Option<f64> {
        let moving = |noise: &&Noise| noise.basis != Basis::White && !self.generator(noise).is_2d();
        let noises = self.fields().flat_map(Field::noises).filter(moving);
        noises.map(|noise| self.coarsest_cells(noise)[2]).min_by(f64::total_cmp)
    }

    /// A formula may bring in z by itself.
    fn equal_slices(&self) -> Option<String> {
        let is_still = |noise: &Noise| self.generator(noise).is_2d() && self.asked_drift(noise).is_none();
        let is_flat = |field: &Field| field.formula.is_none() && field.noises().all(is_still);
        let basis = self.fields().flat_map(Field::noises).next()?.basis;
        (self.slices() > 1 && self.fields().all(is_flat)).then(|| {
            format!(
                "{basis} is 2D, so all the slices or frames are the same; use {}",
                basis.name().trim_end_matches('2')
            )
        })
    }

    fn one_cell_loop(&self) -> Option<String> {
        let least = self.looping_speed();
        (self.looped && least != self.speed).then(|| {
            // At a speed that gives every noise whole cells, nothing is left to warn of.
            let mut speeds = (2..=8).map(|cells| least * f64::from(cells) / 2.0);
            let speed = speeds.find(|&speed| self.clone().speed(speed).rounding().is_none()).unwrap_or(least);
            format!(
                "the loop wraps on one cell, so the noise only rocks to and fro; use a speed of {}, or more frames",
                advised(speed)
            )
        })
    }

    fn drifting_loop(&self) -> Option<String> {
        let drifts = self.fields().flat_map(Field::noises).filter_map(|noise| self.asked_drift(noise));
        let seconds = f64::from(self.frames) / self.fps;
        drifts.filter(|_| self.loops()).flat_map(|drift| drift.into_iter().enumerate()).find_map(|(axis, drift)| {
            let (travel, cells, name) = (self.loop_travel(drift, axis).abs(), self.cells()[axis], ["x", "y"][axis]);
            if self.tiles()[axis] && (travel - drift.abs() * seconds).abs() > 1e-6 * travel {
                Some(format!("a loop that tiles drifts by whole tiles, so the drift in {name} is {} cells per second", brief(travel / seconds)))
            } else {
                (travel != 0.0 && travel < 0.999 * cells).then(|| format!(
                    "to close the loop, the noise repeats every {} cells in {name}, which shows; use more frames, or a drift of {}",
                    brief(travel),
                    advised(cells / seconds)
                ))
            }
        })
    }

    /// One layer may well be that coarse, as long as another has a pattern.
    fn one_cell_tile(&self) -> Option<String> {
        let is_one_cell = |axis: usize| {
            let cells =
                self.fields().filter_map(Field::own_noise).map(|noise| self.coarsest_cells(noise)[axis]);
            let is_coarse = cells.max_by(f64::total_cmp).is_some_and(|cells| cells.round() < 2.0);
            self.wraps()[axis] && self.texels()[axis] > 1.0 && is_coarse
        };
        let axis = (0..if self.frames > 1 { 2 } else { 3 }).find(|&axis| is_one_cell(axis))?;
        Some(format!(
            "the lattice wraps on one cell in {}, whose two sides are the same, so the first octave has \
             little pattern; use a scale of 2 or more",
            ["x", "y", "z"][axis]
        ))
    }

    /// Perlin noise on a slim torus is a classic look, and gets no warning.
    fn stretched_torus(&self) -> Option<String> {
        let is_poor = |noise: &Noise| {
            let [ring, tube, _] = self.coarsest_cells(noise);
            noise.basis != Basis::Perlin || tube > 2.0 * ring
        };
        (self.seamless == Seamless::Torus && self.fields().flat_map(Field::noises).any(is_poor)).then(|| {
            "a torus squeezes the noise into streaks of about 4 to 1, and into flat bars if the scale in y \
             nears four times that in x; seamless = true tiles it undistorted"
                .into()
        })
    }

    fn stretched_sphere(&self) -> Option<String> {
        let (width, height) = (self.size.width, self.size.height);
        // Heightmaps for engines are often a texel or two off a power of two.
        (self.projection == Projection::Sphere && width.abs_diff(2 * height) > 2).then(|| {
            format!(
                "a sphere is twice as long around as from pole to pole, so this picture is stretched; use a size of {width}x{}",
                width.div_ceil(2)
            )
        })
    }

    /// Paint programs give levels as 8-bit codes. Only a formula or a large amplitude has a reason to reach that high.
    fn levels_in_codes(&self) -> Option<String> {
        let are_codes =
            |&[low, high]: &[f64; 2]| low.min(high) >= 0.0 && (20.0..=255.0).contains(&low.max(high));
        let [low, high] = self.shapes().filter_map(|shape| shape.levels).find(are_codes)?;
        let may_be_large = self.has_formula() || self.layers.iter().any(|layer| layer.amplitude.abs() > 1.0);
        (!may_be_large).then(|| {
            format!(
                "levels are values from 0 to 1, and not 8-bit codes; for {low} and {high}, use {} and {}",
                brief(low / 255.0),
                brief(high / 255.0)
            )
        })
    }

    fn equalized_colors(&self) -> Option<String> {
        (self.equalize && !self.is_gray()).then(|| {
            "equalize spreads greys evenly, and these layers have colour; keep them grey, and colour the recipe with a ramp".into()
        })
    }

    /// `x`, `y` and `z` in a formula are f32s, unlike the positions of noise, so a large offset leaves them coarse.
    pub(crate) fn lost_digits(&self) -> Option<String> {
        /// A position must move in steps no longer than this share of a texel.
        const COARSEST: f64 = 1.0 / 64.0;
        let (start, steps) = ([self.offset[0], self.offset[1], self.z], self.steps());
        let formulas = self.fields().filter_map(|field| field.formula.as_ref());
        formulas.flat_map(Formula::expressions).find_map(|expression| {
            let axis = match &expression.term {
                &Term::Position(axis) => axis,
                Term::Elsewhere { way: Way::To, coordinates, .. } => {
                    (0..coordinates.len()).max_by(|&a, &b| start[a].abs().total_cmp(&start[b].abs()))?
                }
                _ => return None,
            };
            let (name, key) = (["x", "y", "z"][axis], if axis < 2 { "offset" } else { "z" });
            let spacing = start[axis].abs() * f64::from(f32::EPSILON);
            (spacing > COARSEST * steps[axis] && start[axis].abs() > self.cells()[axis]).then(|| {
                format!(
                    "{name} in a formula keeps only seven digits, and has lost those that this picture needs; use a smaller \
                     {key}, or write {} * {}, which counts from the first texel",
                    brief(self.cells()[axis]),
                    ["u", "v", "w"][axis]
                )
            })
        })
    }

    fn recolored_layer(&self) -> Option<String> {
        let shows_ramp = self.ramp.is_some() && matches!(self.map, Map::Color | Map::Shaded);
        let is_colored = |layer: &Layer| {
            !layer.hidden
                && layer.paint != Paint::A
                && (!layer.color.is_gray() || layer.ramp.as_ref().is_some_and(|ramp| !ramp.is_gray()))
        };
        let index = self.layers.iter().position(is_colored).filter(|_| shows_ramp)?;
        Some(format!(
            "the recipe's ramp recolours all layers by their brightness, so the colour of layer[{index}] only makes it \
             lighter or darker; move the ramp to a layer under that one"
        ))
    }

    fn short_occlusion(&self) -> Option<String> {
        let widest = self.widest_for_occlusion();
        // Heightmaps for engines are often a texel or two off a power of two.
        (self.shows_occlusion() && self.material.occlusion_reach.is_none() && self.size.width > widest + 2).then(|| {
            format!(
                "occlusion looks at most {FARTHEST_NEIGHBOUR} texels around, so at this size it is fainter than at a width \
                 of {widest}; render that map at {widest} and enlarge it, or give [material] an occlusion_reach of {}",
 brief(self.cells()[0] / 128.0)
            )
        })
    }

    /// Only the neighbouring cells are searched, so distances end at a reach that suits a straight line.
    fn capped_distances(&self) -> Option<String> {
        let is_capped = |noise: &&Noise| {
            let is_often_farther = match (noise.basis, noise.worley) {
                (Basis::Worley | Basis::Worley2, Worley::Second) | (Basis::Worley, Worley::Difference) => {
                    true
                }
                (Basis::Worley2, Worley::Difference) => noise.jitter > 0.9,
                _ => false,
            };
            is_often_farther && noise.metric == Metric::Manhattan
        };
        let noise = self.fields().flat_map(Field::noises).find(is_capped)?;
        Some(format!(
            "manhattan distances are often longer than the {} cells at which worley's end, so its {} is flat {} in places; \
             use the metric euclidean or chebyshev",
            brief(noise.reach()),
            noise.worley,
            if noise.worley == Worley::Second { "white" } else { "black" }
        ))
    }

    fn twin_channels(&self) -> Option<String> {
        let pattern = |layer: &Layer| {
            let Noise { basis, worley, scale, offset, seed, first_octave, .. } = layer.field.noise;
            (basis, worley, scale, offset, seed, first_octave, layer.field.formula.clone())
        };
        let packed: Vec<_> = self.layers.iter().filter(|layer| layer.paint.name().len() == 1).collect();
        let mut pairs =
            packed.iter().enumerate().flat_map(|(i, a)| packed[i + 1..].iter().map(move |b| (a, b)));
        let (a, b) = pairs.find(|(a, b)| a.paint != b.paint && pattern(a) == pattern(b))?;
        Some(format!(
            "the layers that paint {} and {} have the same noise; give each a seed of its own",
            a.paint, b.paint
        ))
    }

    /// The fields that have a noise of their own and are no layer's mask.
    pub(super) fn patterns(&self) -> impl Iterator<Item = &Field> {
        let fields = self.layers.iter().map(|layer| &layer.field).chain(self.used_named_fields());
        fields.filter(|field| field.own_noise().is_some())
    }

    fn unused_fields(&self) -> Option<String> {
        let used = self.used_names();
        let unused: Vec<_> =
            self.named_fields.keys().map(String::as_str).filter(|name| !used.contains(name)).collect();
        let first = unused.first()?;
        // Names that are numbered, as rock1 and rock2, are alike on purpose.
        let stem = |name: &str| name.trim_end_matches(char::is_numeric).to_owned();
        let others = used.iter().copied().filter(|name| stem(name) != stem(first));
        let remedy = match words::lookalike(first, others) {
            Some(name) => format!("did you mean {name:?}? If not, give"),
            None => "give".into(),
        };
        Some(format!("no layer uses the field(s) {}; {remedy} one formula = \"{first}\"", unused.join(", ")))
    }

    fn unused_parameters(&self) -> Option<String> {
        let used = self.used_names();
        let unused = self.parameters.keys().find(|name| !used.contains(name.as_str()))?;
        let remedy = match words::lookalike(unused, used.into_iter()) {
            Some(name) => format!("did you mean {name:?}?"),
            None => "name it in one, or remove it".into(),
        };
        Some(format!("no formula uses the parameter {unused}; {remedy}"))
    }

    fn idle_keys(&self) -> Option<String> {
        let mut idle = Vec::new();
        for setting in self.settings().into_iter().filter(|setting| setting.is_set) {
            let why = setting.lacks.map(|need| format!("{} needs {need}", setting.key.name));
            idle.extend(why.filter(|why| !idle.contains(why)));
        }
        (!idle.is_empty()).then(|| format!("some keys have no effect: {}", idle.join("; ")))
    }

    fn rounding(&self) -> Option<String> {
        let (cells, wraps, tiles) = (self.cells(), self.wraps(), self.tiles());
        let mut changes = Vec::new();
        let mut note = |wanted: f64, rounded: f64, what: &str, axis: usize| {
            let change = format!("{} to {rounded} {what} in {}", brief(wanted), ["x", "y", "z"][axis]);
            if (wanted - rounded).abs() > UNSEEN * rounded.abs().max(1.0) && !changes.contains(&change) {
                changes.push(change);
            }
        };
        for noise in self.fields().flat_map(Field::noises) {
            let magnification = self.magnification(noise);
            for octave in noise.series() {
                for axis in (0..3).filter(|&axis| wraps[axis] && magnification[axis] != 0.0) {
                    let wanted = octave.scale * magnification[axis] * cells[axis];
                    note(wanted, self.generator(noise).period(wanted), "cells", axis);
                }
            }
        }
        for field in self.fields() {
            if let Some(Wave::Stripes(counts)) = field.wave {
                (0..2).filter(|&axis| tiles[axis]).for_each(|axis| {
                    note(counts[axis] * cells[axis], (counts[axis] * cells[axis]).round(), "stripes", axis)
                });
            }
        }
        let more = match changes.len() {
            0 => return None,
            1..=4 => String::new(),
            count => format!(", and {} more", count - 4),
        };
        changes.truncate(4);
        Some(format!(
            "to wrap without a seam, counts were rounded to whole numbers: {}{more}",
            changes.join(", ")
        ))
    }

    /// Whether every texel falls on a lattice point of the first octave, where gradient noise is 0.
    fn is_on_lattice(&self, noise: &Noise) -> bool {
        let (magnification, steps) = (self.magnification(noise), self.steps());
        let start = [self.offset[0], self.offset[1], self.z];
        let axes = if self.generator(noise).is_2d() { 2 } else { 3 };
        let on_lattice = |Octave { number, scale: frequency, .. }| {
            (0..axes).all(|axis| {
                let origin = frequency * (start[axis] * magnification[axis] + noise.offset[axis])
                    + f64::from(number) * noise.octave_shift[axis];
                (origin - origin.round()).abs() < 1e-9
                    && (self.texels()[axis] == 1.0 || is_whole(frequency * magnification[axis] * steps[axis]))
            })
        };
        matches!(noise.basis, Basis::Perlin | Basis::Perlin2) && noise.series().take(1).all(on_lattice)
    }

    fn flatness(&self) -> Option<String> {
        let flat = |field: &Field| {
            field.warp.is_none() && field.noise.rotate.is_none() && self.is_on_lattice(&field.noise)
        };
        (!self.is_curved() && !self.has_formula() && self.patterns().all(flat)).then(|| {
            "every texel lies on a lattice point, where Perlin noise is 0, so the first octave is flat; \
             use a smaller scale, or a z or offset that is not a whole number"
                .into()
        })
    }
}

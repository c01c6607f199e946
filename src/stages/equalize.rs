//! What `normalize`, `equalize` and `dither` come to.

use super::{Basis, Channels, Field, Formula, Map, Material, Noise, Projection, Recipe, Shape, Stop};

/// Places at which `equalize` measures. Its shares are then right to about a tenth of a percent.
const SAMPLES: u32 = 1 << 16;
/// Straight pieces of its curve.
const PIECES: usize = 32;
/// Steps that spread points evenly through a cube: the powers of 1 / x, where x⁴ = x + 1.
const SPREAD: [f64; 3] = [0.819_172_513_396_164_5, 0.671_043_606_703_789_3, 0.549_700_477_901_970_3];

/// How far `dither` moves a value at the most: just short of half an 8-bit code, so that black and white stay.
pub(crate) const DITHER: f64 = 0.499 / 255.0;

/// One of a sequence of points that fill the unit cube evenly, however many are taken.
pub(crate) fn evenly_spread(index: u32) -> [f64; 3] {
    SPREAD.map(|step| (0.5 + step * f64::from(index)).fract())
}

/// The levels that stretch `least` to 0 and `greatest` to 1, and then do what `levels` does.
fn stretching([least, greatest]: [f64; 2], levels: Option<[f64; 2]>) -> [f64; 2] {
    // A flat picture has no range to stretch, and becomes mid-grey.
    let (low, span) = if greatest - least < 1e-6 { (least - 0.5, 1.0) } else { (least, greatest - least) };
    levels.unwrap_or([0.0, 1.0]).map(|level| low + level * span)
}

/// A value, and the share of all values that lie below it.
struct Quantile {
    value: f64,
    share: f64,
}

/// The grey ramp that takes each of `values` to the share of them that lie below it.
pub(crate) fn equalizer(mut values: Vec<f64>) -> Vec<Stop> {
    values.sort_by(f64::total_cmp);
    // The pieces are shortest at the ends, where values are rare and the curve bends most.
    let quantile = |piece: usize| {
        let even = piece as f64 / PIECES as f64;
        let share = even * even * (3.0 - 2.0 * even);
        Quantile { value: values[(share * (values.len() - 1) as f64) as usize], share }
    };
    let quantiles: Vec<_> = (0..=PIECES).map(quantile).collect();
    // A flat area gets one value, in the middle of its share. A step there would let rounding pick the side.
    let least_gap = 1e-4 * (quantiles[PIECES].value - quantiles[0].value) + 1e-6;
    let stop = |equal: &[Quantile]| {
        let share = (equal[0].share + equal[equal.len() - 1].share) / 2.0;
        Stop { position: equal[0].value, color: [share, share, share, 1.0] }
    };
    quantiles.chunk_by(|a, b| b.value - a.value < least_gap).map(stop).collect()
}

impl Recipe {
    /// The bare stack of layers, whose range `normalize` measures.
    pub(crate) fn unfinished(&self) -> Self {
        let channels = if self.is_gray() { Channels::Gray } else { Channels::Rgb };
        let (shape, material) = (Shape::default(), Material::default());
        Self {
            normalize: false,
            dither: false,
            shape,
            material,
            curve: None,
            pack: None,
            ramp: None,
            range: None,
            ..self.clone()
        }
        .map(Map::Color)
        .channels(channels)
    }

    /// The material's height alone, whose range `normalize` measures too.
    pub(crate) fn unfinished_height(&self) -> Option<Self> {
        let material = Material::default().height(self.material.height.clone()?);
        Some(self.unfinished().material(material).map(Map::Height).channels(Channels::Gray))
    }

    /// The same picture with `normalize` folded into `levels`, given the least and greatest value of the stack
    /// and of the material's height.
    pub(crate) fn stretched(&self, stack: [f64; 2], height: Option<[f64; 2]>) -> Self {
        let mut stretched =
            self.clone().normalize(false).shape(self.shape.levels(stretching(stack, self.shape.levels)));
        // The height may have curves of its own, which come first.
        let name =
            (1..).map(|copy| format!("height{copy}")).find(|name| !self.named_fields.contains_key(name));
        let formula = name.as_ref().and_then(|name| name.parse::<Formula>().ok());
        if let (Some(field), Some(range), Some(name), Some(formula)) =
            (&self.material.height, height, name, formula)
        {
            stretched.material.height =
                Some(Field::from(formula).shape(Shape::default().levels(stretching(range, None))));
            stretched.named_fields.insert(name, field.clone());
        }
        stretched
    }

    /// The grey picture that `equalize` measures. Both projections of a globe share one.
    pub(crate) fn unequalized(&self) -> Self {
        let Self { strength, normal_y, .. } = Self::default();
        let projection = if self.is_globe() { Projection::Sphere } else { self.projection };
        Self { equalize: false, projection, strength, normal_y, ..self.unfinished() }.channels(Channels::Gray)
    }

    /// The points at which `equalize` measures an [unequalized](Self::unequalized) picture. On a globe they
    /// cover equal areas.
    pub(crate) fn equalizing_points(&self) -> Vec<[f64; 3]> {
        let (texels, steps, cells) = (self.texels(), self.steps(), self.cells());
        let point = |index: u32| {
            let shares = evenly_spread(index);
            let [x, y, z] = [0, 1, 2].map(|axis| (shares[axis] * texels[axis]).floor() * steps[axis]);
            if !self.is_globe() {
                return [x, y, z];
            }
            let from_pole = libm::acos(1.0 - 2.0 * shares[1]) / std::f64::consts::PI;
            [shares[0] * cells[0] - steps[0] / 2.0, from_pole * cells[1] - steps[1] / 2.0, z]
        };
        (0..SAMPLES).map(point).collect()
    }

    /// The white noise of `dither`, and the plain recipe with these texels that it belongs to.
    pub(crate) fn dither_noise(&self) -> (Self, Noise) {
        let texels = Self::new([self.size.width, self.size.height, self.slices()]).scale(self.cells()).z(0.0);
        (
            Self { seed: self.seed, period: self.period, ..texels },
            Noise::new(Basis::White).offset([4e4, 5e4, 6e4]),
        )
    }
}

//! An image as a field.

use std::sync::Arc;

use super::{globe, resolved::Resolved, sample_point::SamplePoint};
use crate::recipe::{Filter, Image, Projection, image::LEAN, pixels::Pixels, stage::Stage};

/// How the pixels lie along x or y.
#[derive(Clone, Copy, Debug)]
struct Axis {
    count: i128,
    /// So many pixels are as long as so many texels.
    pixels: i128,
    texels: i128,
    has_shared_border: bool,
    wraps: bool,
}

#[derive(Clone, Debug)]
pub struct PreparedImage {
    pixels: Arc<Pixels>,
    /// What the `area` filter has in place of them.
    means: Option<Vec<f64>>,
    filter: Filter,
    /// Whether no slope ever goes on past its edge.
    has_level_edges: bool,
    axes: [Axis; 2],
}

/// The weight of a pixel that lies `behind` the place, in pixels.
fn weight(filter: Filter, behind: f64) -> f64 {
    match (filter, behind.abs()) {
        (Filter::Nearest, _) => f64::from((-0.5..0.5).contains(&(behind + LEAN))),
        (Filter::Linear, distance) => (1.0 - distance).max(0.0),
        // Keys's kernel, with a = −1/2.
        (Filter::Cubic | Filter::Area, distance @ ..1.0) => {
            (1.5 * distance - 2.5) * distance * distance + 1.0
        }
        (Filter::Cubic | Filter::Area, distance) => {
            ((-0.5 * distance + 2.5) * distance - 4.0) * distance + 2.0
        }
        (Filter::Spline, distance) => {
            ((2.0 - distance).powi(3) - 4.0 * (1.0 - distance).max(0.0).powi(3)) / 6.0
        }
    }
}

impl Axis {
    fn new(count: u32, texel_count: u32, has_shared_border: bool, wraps: bool) -> Self {
        let pixels = i128::from(count) - i128::from(has_shared_border);
        let texels = i128::from(texel_count) - i128::from(has_shared_border && !wraps);
        Self { count: count.into(), pixels: pixels.max(1), texels: texels.max(1), has_shared_border, wraps }
    }

    /// A texel's middle, as a whole pixel and a fraction.
    fn of_texel(self, texel: i128) -> (i128, f64) {
        let inset = if self.has_shared_border { 0 } else { self.pixels - self.texels };
        let (top, bottom) = (2 * texel * self.pixels + inset, 2 * self.texels);
        (top.div_euclid(bottom), top.rem_euclid(bottom) as f64 / bottom as f64)
    }

    /// The mean of the `values` that a texel covers. One on a shared border covers that alone.
    fn mean(self, texel: i128, values: impl Fn(i128) -> f64) -> f64 {
        if self.pixels <= self.texels {
            return values(texel);
        }
        let (whole, fraction) = self.of_texel(texel);
        let (middle, mut half) = (whole as f64 + fraction, self.pixels as f64 / self.texels as f64 / 2.0);
        if !self.wraps {
            half = half.min(middle + 0.5).min(self.count as f64 - 0.5 - middle);
        }
        let covered = |pixel: i128| {
            ((middle + half).min(pixel as f64 + 0.5) - (middle - half).max(pixel as f64 - 0.5)).max(0.0)
        };
        let pixels = (middle - half).floor() as i128..=(middle + half).ceil() as i128;
        pixels.map(|pixel| covered(pixel) * self.value(pixel, 0, &values)).sum::<f64>() / (2.0 * half)
    }

    /// One of the `values`, or what lies beyond their ends, where their slope goes on for `reach` pixels.
    fn value(self, index: i128, reach: i128, values: impl Fn(i128) -> f64) -> f64 {
        let (index, last) = (if self.wraps { index.rem_euclid(self.pixels) } else { index }, self.count - 1);
        let end = index.clamp(0, last);
        let beyond = (index - end).clamp(-reach, reach);
        match beyond {
            0 => values(end),
            _ => {
                values(end)
                    + beyond.abs() as f64 * (values(end) - values((end - beyond.signum()).clamp(0, last)))
            }
        }
    }
}

impl PreparedImage {
    pub fn new(recipe: &Resolved, image: &Image, pixels: Arc<Pixels>) -> Self {
        let [width, height] = [recipe.size.width, recipe.size.height];
        let texels =
            if recipe.projection == Projection::Cube { [4 * width, 2 * width] } else { [width, height] };
        let wraps = [recipe.is_globe() || recipe.tiles[0], recipe.tiles[1]];
        let axes @ [x, y] = [0, 1].map(|axis| {
            let (count, texels, wraps) = (pixels.size[axis], texels[axis], wraps[axis]);
            match image.is_bake {
                true => Axis {
                    count: count.into(),
                    pixels: count.into(),
                    texels: texels.into(),
                    has_shared_border: true,
                    wraps,
                },
                false => Axis::new(count, texels, image.shared_border, wraps),
            }
        });
        let has_level_edges = image.is_bake && !image.shared_border;
        let whole = Self { pixels, means: None, filter: image.filter, has_level_edges, axes };
        if image.filter != Filter::Area || axes.iter().all(|axis| axis.pixels <= axis.texels) {
            return whole;
        }
        let axes @ [across, down] = [0, 1].map(|axis| match axes[axis] {
            Axis { pixels, texels: span, has_shared_border, wraps, .. } if pixels > span => {
                Axis::new(texels[axis], texels[axis], has_shared_border && !wraps, wraps)
            }
            unshrunk => unshrunk,
        });
        let mean = |index| {
            y.mean(index / across.count, |row| {
                x.mean(index % across.count, |column| whole.pixel(column, row))
            })
        };
        Self { means: Some((0..across.count * down.count).map(mean).collect()), axes, ..whole }
    }

    /// `None` if the stage has not run, as for a field that nothing uses.
    pub fn of_bake(recipe: &Resolved, stage: &Stage) -> Option<Self> {
        let image = recipe.finished.image(stage)?;
        Some(Self::new(recipe, &image, image.pixels.clone()?))
    }

    fn pixel(&self, column: i128, row: i128) -> f64 {
        match &self.means {
            Some(means) => means[(row * self.axes[0].count + column) as usize],
            None => self.pixels.value([column as usize, row as usize]),
        }
    }

    /// Along one axis, as a whole pixel and a further distance; and the size of the number that an f32 rounds on the way.
    fn coordinate(&self, recipe: &Resolved, at: SamplePoint, axis: usize) -> (i128, f64, f64) {
        let along = self.axes[axis];
        let (pixels, texels) = (along.pixels as f64, along.texels as f64);
        if recipe.projection == Projection::Cube || (recipe.is_globe() && at.shift != [0.0; 3]) {
            let share = [globe::longitude(recipe, at) / 360.0, -globe::latitude(recipe, at) / 180.0][axis];
            return (0, (share + 0.5) * pixels - 0.5, pixels / 4.0);
        }
        let (whole, fraction) = along.of_texel(at.texel[axis].into());
        let [point, shift] =
            [at.point[axis], at.shift[axis]].map(|cells| cells / recipe.steps[axis] * pixels / texels);
        let turned =
            recipe.longitude.filter(|_| recipe.is_globe() && axis == 0).unwrap_or(0.0) * pixels / 360.0;
        (whole, fraction + point + shift + turned, 0.25 + point.abs() + shift.abs())
    }

    /// `identity` tells this image's simulated errors from those of others.
    pub fn at(&self, recipe: &Resolved, at: SamplePoint, identity: usize) -> f64 {
        let [columns, rows] = [0, 1].map(|axis| {
            let (whole, further, size) = self.coordinate(recipe, at, axis);
            let further = further + at.error(identity + axis, size);
            [-1, 0, 1, 2].map(|ahead: i32| {
                let index = (whole + i128::from(ahead)).saturating_add(further.floor() as i128);
                (index, weight(self.filter, further - further.floor() - f64::from(ahead)))
            })
        });
        let [x, y] = self.axes;
        // Far enough for the filter to have a slope under the texel beyond the texture.
        let [x_reach, y_reach] = self.axes.map(|axis| match at.has_sloped_edges || axis.has_shared_border {
            true if !self.has_level_edges => ((axis.pixels << at.lod) + axis.texels - 1) / axis.texels + 1,
            _ => 0,
        });
        let along = |row: i128, turn: i128| {
            columns
                .iter()
                .map(|&(column, weight)| {
                    weight * x.value(column + turn, x_reach, |column| self.pixel(column, row))
                })
                .sum::<f64>()
        };
        let of_row = |row: i128| match row.rem_euclid(2 * y.count) {
            _ if !recipe.is_globe() => y.value(row, y_reach, |row| along(row, 0)),
            past_pole if past_pole >= y.count => along(2 * y.count - 1 - past_pole, x.count / 2),
            row => along(row, 0),
        };
        let value: f64 = rows.iter().map(|&(row, weight)| weight * of_row(row)).sum();
        let size = value.abs() + f64::from(self.pixels.zero / self.pixels.unit);
        // A slope is a weighted sum of pixels too, so it has such an error for each pixel of distance.
        let tilt = |axis: usize| {
            at.error(identity + 3 + axis, size / 4.0) * self.coordinate(recipe, at, axis).1.sin()
        };
        value + at.error(identity + 2, size) + if at.bevel == 0.0 { 0.0 } else { tilt(0) + tilt(1) }
    }
}

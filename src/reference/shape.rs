//! Curves and ramps.

use crate::recipe::{Curve, Shape, Stop};

fn bias(bias: f64, t: f64) -> f64 {
    t.clamp(0.0, 1.0).powf(bias.ln() / 0.5f64.ln())
}

pub fn shape(shape: &Shape, mut g: f64) -> f64 {
    if let Some([low, high]) = shape.levels {
        g = ((g - low) / (high - low)).clamp(0.0, 1.0);
    }
    if let Some(amount) = shape.bias {
        g = bias(amount, g);
    }
    if let Some(gain) = shape.gain {
        g = if g < 0.5 {
            bias(1.0 - gain, 2.0 * g) / 2.0
        } else {
            1.0 - bias(1.0 - gain, 2.0 - 2.0 * g) / 2.0
        };
    }
    if let Some(terraces) = shape.terraces.map(f64::from) {
        let place = g.clamp(0.0, 1.0) * terraces;
        let climb =
            if shape.riser > 0.0 { (1.0 - (1.0 - place.fract()) / shape.riser).max(0.0) } else { 0.0 };
        g = ((place.floor() + climb) / (terraces - 1.0)).min(1.0);
    }
    g
}

/// A curve, with the slopes that Fritsch and Butland give it.
#[derive(Clone, Debug)]
pub struct PreparedCurve {
    curve: Curve,
    slopes: Vec<f64>,
}

impl PreparedCurve {
    pub fn new(curve: &Curve) -> Self {
        let points = curve.points();
        let width = |piece: usize| points[piece + 1][0] - points[piece][0];
        let chord = |piece: usize| (points[piece + 1][1] - points[piece][1]) / width(piece);
        let at_end = |own: usize, inner: usize| {
            let slope = ((2.0 * width(own) + width(inner)) * chord(own) - width(own) * chord(inner))
                / (width(own) + width(inner));
            slope.clamp(3.0 * chord(own).min(0.0), 3.0 * chord(own).max(0.0))
        };
        let last = points.len() - 2;
        let slope = |point: usize| match point {
            0 => at_end(0, last.min(1)),
            _ if point > last => at_end(last, last.saturating_sub(1)),
            _ if chord(point - 1) * chord(point) <= 0.0 => 0.0,
            _ => {
                let (before, after) = (width(point - 1), width(point));
                3.0 * (before + after)
                    / ((before + 2.0 * after) / chord(point - 1) + (2.0 * before + after) / chord(point))
            }
        };
        Self { curve: curve.clone(), slopes: (0..points.len()).map(slope).collect() }
    }

    /// Hermite's cubic between the points on each side.
    pub fn at(&self, value: f64) -> f64 {
        let points = self.curve.points();
        let next = points.partition_point(|point| point[0] <= value).clamp(1, points.len() - 1);
        let ([start, from], [end, to]) = (points[next - 1], points[next]);
        let t = ((value - start) / (end - start)).clamp(0.0, 1.0);
        let bend =
            (end - start) * t * (1.0 - t) * (self.slopes[next - 1] * (1.0 - t) - self.slopes[next] * t);
        from + (to - from) * t * t * (3.0 - 2.0 * t) + bend
    }
}

/// The colour of `height` among at least two stops, as the mean of those at `bevel` to each side.
pub fn ramp(stops: &[Stop], height: f64, bevel: f64) -> [f64; 4] {
    if bevel == 0.0 {
        return sharp_ramp(stops, height);
    }
    let [below, above] = [height - bevel, height + bevel].map(|height| sharp_ramp(stops, height));
    std::array::from_fn(|channel| (below[channel] + above[channel]) / 2.0)
}

fn sharp_ramp(stops: &[Stop], height: f64) -> [f64; 4] {
    match stops.iter().position(|stop| height < stop.position) {
        Some(0) => stops[0].color,
        None => stops[stops.len() - 1].color,
        Some(next) => {
            let (from, to) = (stops[next - 1], stops[next]);
            let share = (height - from.position) / (to.position - from.position);
            std::array::from_fn(|channel| {
                from.color[channel] + (to.color[channel] - from.color[channel]) * share
            })
        }
    }
}

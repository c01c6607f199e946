//! What each fractal makes of an octave.

use crate::recipe::Fractal;

/// The octave's term, from −1 to 1, as the mean of those at `bevel` to each side of `n`. `detail` starts at 1
/// and carries the hybrid's state.
pub fn fold(fractal: Fractal, n: f64, bevel: f64, detail: &mut f64) -> f64 {
    let (mut detail_below, mut detail_above) = (*detail, *detail);
    let below = sharp_fold(fractal, n - bevel, &mut detail_below);
    let above = sharp_fold(fractal, n + bevel, &mut detail_above);
    *detail = (detail_below + detail_above) / 2.0;
    (below + above) / 2.0
}

fn sharp_fold(fractal: Fractal, n: f64, detail: &mut f64) -> f64 {
    let ridge = 2.0 * (1.0 - n.abs()).powi(2) - 1.0;
    match fractal {
        Fractal::Fbm => n,
        Fractal::Turbulence => 2.0 * n.abs() - 1.0,
        Fractal::Billow => -ridge,
        Fractal::Ridged => ridge,
        Fractal::PingPong => 4.0 * (2.0 * n - (2.0 * n).round()).abs() - 1.0,
        Fractal::Hybrid => {
            let term = *detail * n;
            *detail = (*detail * (1.0 + 1.5 * n)).clamp(0.0, 1.0);
            term
        }
    }
}

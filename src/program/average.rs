//! The `area` filter: a copy of an image with a pixel for each texel, which is the mean of those that the texel covers.

use std::sync::Arc;

use crate::{
    lock::lock,
    recipe::pixels::{Codes, Fit, Pixels},
};

/// Copies that an image keeps, as for a preview, a thumbnail and an export.
const KEPT: usize = 4;

/// Each pixel that a texel covers, with its share of the texel.
type Footprint = Vec<(usize, f64)>;

impl Fit {
    pub fn new(count: u32, texel_count: u32, has_shared_border: bool, wraps: bool) -> Self {
        let shorter = |count: u32, is_shorter: bool| (count - u32::from(is_shorter)).max(1);
        Self {
            pixels: shorter(count, has_shared_border),
            texels: shorter(texel_count, has_shared_border && !wraps),
            has_shared_border,
            wraps,
        }
    }

    pub fn pixels_per_texel(self) -> f64 {
        f64::from(self.pixels) / f64::from(self.texels)
    }

    /// Where the first texel lies, in pixels from the middle of the first.
    pub fn first_texel(self) -> f64 {
        if self.has_shared_border { 0.0 } else { self.pixels_per_texel() / 2.0 - 0.5 }
    }

    /// The footprints along an axis with `count` pixels and `texel_count` texels.
    fn footprints(self, count: u32, texel_count: u32) -> Vec<Footprint> {
        if self.pixels <= self.texels {
            return (0..count as usize).map(|pixel| vec![(pixel, 1.0)]).collect();
        }
        let footprint = |texel: u32| {
            let middle = self.first_texel() + 0.5 + f64::from(texel) * self.pixels_per_texel();
            // A texel on a shared border takes that border alone, so that the next tile has the same one.
            let room = if self.wraps { f64::MAX } else { middle.min(f64::from(count) - middle) };
            let half = room.min(self.pixels_per_texel() / 2.0);
            let (start, end, period) =
                (middle - half, middle + half, if self.wraps { self.pixels } else { count });
            let share = |pixel: i64| (end.min(pixel as f64 + 1.0) - start.max(pixel as f64)) / (end - start);
            (start.floor() as i64..end.ceil() as i64)
                .map(|pixel| (pixel.rem_euclid(period.into()) as usize, share(pixel)))
                .collect()
        };
        (0..texel_count).map(footprint).collect()
    }
}

fn average(pixels: &Pixels, columns: &[Footprint], rows: &[Footprint]) -> Pixels {
    let (width, mut means) = (pixels.size[0] as usize, Vec::with_capacity(columns.len() * rows.len()));
    let mut sums = vec![0.0; width];
    for footprint in rows {
        sums.fill(0.0);
        for &(row, share) in footprint {
            for (column, sum) in sums.iter_mut().enumerate() {
                *sum += share * f64::from(pixels.codes.get(row * width + column) - pixels.zero);
            }
        }
        let mean = |footprint: &Footprint| {
            footprint.iter().map(|&(column, share)| share * sums[column]).sum::<f64>()
        };
        means.extend(columns.iter().map(|footprint| mean(footprint) as f32));
    }
    Pixels::new([columns.len() as u32, rows.len() as u32], Codes::F32(means), 0.0, pixels.unit)
}

/// The copy for a texture of so many `texels`, and how it fits that. An axis that is not shrunk stays as it is.
pub fn averaged(pixels: &Arc<Pixels>, fits: [Fit; 2], texels: [u32; 2]) -> (Arc<Pixels>, [Fit; 2]) {
    let shrunk = [0, 1].map(|axis| match fits[axis] {
        fit if fit.pixels > fit.texels => {
            Fit::new(texels[axis], texels[axis], fit.has_shared_border && !fit.wraps, fit.wraps)
        }
        fit => fit,
    });
    if shrunk == fits {
        return (pixels.clone(), fits);
    }
    let mut kept = lock(&pixels.averages);
    let copy = match kept.iter().position(|(made_for, _)| *made_for == fits) {
        Some(index) => kept.remove(index).1,
        None => {
            let [columns, rows] = [0, 1].map(|axis| fits[axis].footprints(pixels.size[axis], texels[axis]));
            Arc::new(average(pixels, &columns, &rows))
        }
    };
    kept.truncate(KEPT - 1);
    kept.insert(0, (fits, copy.clone()));
    (copy, shrunk)
}

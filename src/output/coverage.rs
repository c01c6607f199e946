//! Mip levels of a cut-out. Averaging thins its alpha, so without this, leaves and fences fade away in the distance.

/// The texels of a first level that an alpha test keeps.
#[derive(Default)]
pub struct Coverage {
    kept: u64,
    pub texel_count: u64,
}

/// The last channel of each texel: alpha, or a grey mask's only one.
fn alphas(texels: &[f32], channels: usize) -> impl Iterator<Item = f32> {
    texels.chunks_exact(channels).map(move |texel| texel[channels - 1])
}

impl Coverage {
    pub fn add(&mut self, texels: &[f32], channels: usize, cutoff: f32) {
        self.kept += alphas(texels, channels).filter(|&alpha| alpha >= cutoff).count() as u64;
        self.texel_count += (texels.len() / channels) as u64;
    }

    /// Scales a smaller level's alpha so that the test keeps as nearly the same share of it as its ties allow.
    pub fn restore(&self, texels: &mut [f32], channels: usize, cutoff: f32) {
        let mut falling: Vec<_> = alphas(texels, channels).collect();
        falling.sort_unstable_by(|a, b| b.total_cmp(a));
        let wanted = self.kept as f64 / self.texel_count as f64 * falling.len() as f64;
        let last_kept = |count: usize| count.checked_sub(1).map_or(f32::MAX, |last| falling[last]);
        let first_dropped = |count: usize| falling.get(count).copied().unwrap_or(0.0);
        let miss = |count: &usize| (*count as f64 - wanted).abs();
        let possible = (0..=falling.len()).filter(|&count| last_kept(count) > first_dropped(count));
        let Some(count) = possible.min_by(|a, b| miss(a).total_cmp(&miss(b))) else { return };
        let (inside, outside) = (last_kept(count), first_dropped(count));
        if inside >= cutoff && outside < cutoff {
            return;
        }
        let scale = cutoff / if count == 0 { 1.05 * outside } else { inside.midpoint(outside) };
        texels
            .chunks_exact_mut(channels)
            .for_each(|texel| texel[channels - 1] = (texel[channels - 1] * scale).min(1.0));
    }
}

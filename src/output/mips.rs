//! Mip levels of rows that stream past, by the same box average as `shaders/entry/mip.wgsl`.

/// Makes one level from the rows of the level before.
pub struct Halver {
    /// Width, height and slices of the level before.
    from: [usize; 3],
    channels: usize,
    rows_seen: usize,
    /// One row of sums; a whole slice of them in a volume.
    sums: Vec<f32>,
}

pub fn halved(size: [usize; 3]) -> [usize; 3] {
    size.map(|side| (side / 2).max(1))
}

/// The texel that `index` falls in, how many fall in it, and whether this is the last of them.
fn parent(index: usize, side: usize) -> (usize, usize, bool) {
    let last = (side / 2).max(1) - 1;
    let parent = (index / 2).min(last);
    let count = if parent == last { side - 2 * last } else { 2 };
    (parent, count, index + 1 == 2 * parent + count)
}

impl Halver {
    pub fn new(from: [usize; 3], channels: usize) -> Self {
        let [width, height, _] = halved(from);
        Self {
            from,
            channels,
            rows_seen: 0,
            sums: vec![0.0; width * channels * if from[2] > 1 { height } else { 1 }],
        }
    }

    /// Takes the next row, and gives a row of the smaller level if that completes one.
    pub fn push(&mut self, row: &[f32]) -> Option<Vec<f32>> {
        let [width, height, slices] = self.from;
        let (y, down, last_row) = parent(self.rows_seen % height, height);
        let (_, through, last_slice) = parent(self.rows_seen / height, slices);
        self.rows_seen += 1;

        let length = halved(self.from)[0] * self.channels;
        let sums = &mut self.sums[if slices > 1 { y * length } else { 0 }..][..length];
        for (x, texel) in row.chunks_exact(self.channels).enumerate() {
            let (x, across, _) = parent(x, width);
            let share = ((across * down * through) as f32).recip();
            sums[x * self.channels..].iter_mut().zip(texel).for_each(|(sum, value)| *sum += value * share);
        }
        (last_row && last_slice).then(|| sums.iter_mut().map(std::mem::take).collect())
    }
}

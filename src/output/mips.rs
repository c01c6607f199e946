//! Mip levels of rows that stream past, by the same rules as `shaders/entry/mip.wesl`.
//!
//! A texel is the average of the area that it covers in the level before. Along an odd side that area
//! takes in parts of texels, so nothing slides from level to level.

use crate::recipe::Content;

pub fn halved(size: [usize; 3]) -> [usize; 3] {
    size.map(|side| (side / 2).max(1))
}

/// Averages a stream of items (texels, rows or slices) down along one axis.
struct Averager {
    /// Items along the axis, before and after. An old item is `to` units long, and a new one `from`.
    from: usize,
    to: usize,
    /// How many units of the new item are in `sum`.
    filled: usize,
    sum: Vec<f32>,
}

impl Averager {
    fn new(from: usize, to: usize) -> Self {
        Self { from, to, filled: 0, sum: Vec::new() }
    }

    /// Takes the next item, and appends a new one to `out` if that completes it.
    fn push(&mut self, item: &[f32], out: &mut Vec<f32>) {
        let units = self.to.min(self.from - self.filled);
        let [share, share_of_next] = [units, self.to - units].map(|units| units as f32 / self.from as f32);
        self.sum.resize(item.len(), 0.0);
        self.sum.iter_mut().zip(item).for_each(|(sum, value)| *sum += share * value);
        self.filled += self.to;
        if self.filled >= self.from {
            self.filled -= self.from;
            out.extend(&self.sum);
            self.sum.iter_mut().zip(item).for_each(|(sum, value)| *sum = share_of_next * value);
        }
    }
}

/// Makes one level from the rows of the level before.
pub struct Halver {
    channels: usize,
    content: Content,
    across: Averager,
    down: Averager,
    through: Averager,
    /// In a volume, the finished rows of the current slice.
    slice: Vec<f32>,
}

/// What every texel weighs beside its alpha, so that clear areas keep a colour for filters to meet.
const LEAST_WEIGHT: f32 = 1e-6;

impl Halver {
    pub fn new(from: [usize; 3], channels: usize, content: Content) -> Self {
        let to = halved(from);
        let [across, down, through] = std::array::from_fn(|axis| Averager::new(from[axis], to[axis]));
        Self { channels, content, across, down, through, slice: Vec::new() }
    }

    /// Takes the next row, and gives the rows of the smaller level that it completes.
    pub fn push(&mut self, row: &[f32]) -> Vec<f32> {
        let (mut narrow, mut rows) = (Vec::with_capacity(row.len() / 2), Vec::new());
        for texel in row.chunks_exact(self.channels) {
            match (self.content, texel) {
                (Content::Color, &[r, g, b, alpha]) => {
                    let weight = alpha.max(0.0) + LEAST_WEIGHT;
                    self.across.push(&[r * weight, g * weight, b * weight, alpha, weight], &mut narrow);
                }
                _ => self.across.push(texel, &mut narrow),
            }
        }
        if self.through.from == 1 {
            self.down.push(&narrow, &mut rows);
        } else {
            self.down.push(&narrow, &mut self.slice);
            if self.slice.len() == narrow.len() * self.down.to {
                self.through.push(&std::mem::take(&mut self.slice), &mut rows);
            }
        }
        match self.content {
            Content::Data | Content::ColorAndData | Content::Surface => rows,
            Content::Color => rows.as_chunks().0.iter().flat_map(unweighted).collect(),
            Content::Normals => rows.as_chunks().0.iter().flat_map(unit_normal).collect(),
        }
    }
}

fn unweighted(&[r, g, b, alpha, weight]: &[f32; 5]) -> [f32; 4] {
    [r / weight, g / weight, b / weight, alpha]
}

/// An average of unit vectors is shorter than they are.
fn unit_normal(&[r, g, b, alpha]: &[f32; 4]) -> [f32; 4] {
    let [x, y, z] = [r - 0.5, g - 0.5, (b - 0.5).max(1e-6)];
    let scale = 0.5 / (x * x + y * y + z * z).sqrt();
    [0.5 + scale * x, 0.5 + scale * y, 0.5 + scale * z, alpha]
}

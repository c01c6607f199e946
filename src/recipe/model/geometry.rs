//! Sizes, scales and regions, and the ways that people type them.

use std::{fmt, str::FromStr};

use crate::error::RecipeError;

const TIMES: [char; 4] = ['x', 'X', '×', '*'];

/// Texels along each side of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    /// Texels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// Slices of a volume; 1 for a flat texture.
    pub depth: u32,
}

impl From<u32> for Size {
    fn from(side: u32) -> Self {
        [side, side].into()
    }
}

impl From<[u32; 2]> for Size {
    fn from([width, height]: [u32; 2]) -> Self {
        [width, height, 1].into()
    }
}

impl From<[u32; 3]> for Size {
    fn from([width, height, depth]: [u32; 3]) -> Self {
        Self { width, height, depth }
    }
}

/// A count of texels, where `4k` is 4096.
fn texels(text: &str) -> Option<u32> {
    let text = text.trim();
    let (digits, unit) = text.strip_suffix(['k', 'K']).map_or((text, 1), |digits| (digits, 1024));
    digits.strip_suffix(".0").unwrap_or(digits).parse::<u32>().ok()?.checked_mul(unit)
}

/// Reads `N`, `WxH` or `WxHxD`. `4k` is 4096.
impl FromStr for Size {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        match text.split(TIMES).map(texels).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[side]) => Ok(side.into()),
            Some(&[width, height]) => Ok([width, height].into()),
            Some(&[width, height, depth]) => Ok([width, height, depth].into()),
            _ => Err(RecipeError::new(
                "",
                format!(
                    "expected a size such as 1024, 4k, 1920x1080 or 64x64x64, of at most {} a side, not {text:?}",
                    super::limits::SIDE
                ),
            )),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)?;
        if self.depth != 1 {
            write!(f, "x{}", self.depth)?;
        }
        Ok(())
    }
}

/// A count of cells along each axis. An axis that is left out gets cells as wide as those along x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// Along x.
    pub x: f64,
    /// Along y.
    pub y: Option<f64>,
    /// Along z. It needs `y` too.
    pub z: Option<f64>,
}

impl Scale {
    /// The numbers that were given.
    pub(crate) fn values(self) -> Vec<f64> {
        [Some(self.x), self.y, self.z].into_iter().flatten().collect()
    }

    pub(crate) fn from_values(values: &[f64]) -> Option<Self> {
        let (&x, rest) = values.split_first().filter(|_| values.len() <= 3)?;
        Some(Self { x, y: rest.first().copied(), z: rest.get(1).copied() })
    }
}

impl From<f64> for Scale {
    fn from(x: f64) -> Self {
        Self { x, y: None, z: None }
    }
}

impl From<[f64; 2]> for Scale {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y: Some(y), z: None }
    }
}

impl From<[f64; 3]> for Scale {
    fn from([x, y, z]: [f64; 3]) -> Self {
        Self { x, y: Some(y), z: Some(z) }
    }
}

/// Reads `N`, `NXxNY` or `NXxNYxNZ`.
impl FromStr for Scale {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        let values: Option<Vec<f64>> = text.split(TIMES).map(|part| part.trim().parse().ok()).collect();
        values.as_deref().and_then(Self::from_values).ok_or_else(|| {
            let comma = if text.contains(',') {
                "; a comma is ambiguous: write decimals with a point and join axes with x"
            } else {
                ""
            };
            RecipeError::new("", format!("expected a scale such as 8, 3.5 or 8x2, not {text:?}{comma}"))
        })
    }
}

/// A rectangle of a texture's texels. In a volume or animation it runs through every slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    /// The first column.
    pub x: u32,
    /// The first row, from the top.
    pub y: u32,
    /// Columns.
    pub width: u32,
    /// Rows.
    pub height: u32,
}

impl Region {
    /// The rectangle with its top left at `x`, `y`.
    pub const fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self { x, y, width, height }
    }

    /// Texels in one slice of it.
    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// What it has in common with `other`, which may be nothing. Both must lie in a texture.
    pub(crate) fn overlap(self, other: Self) -> Self {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let (right, bottom) = (
            (self.x + self.width).min(other.x + other.width),
            (self.y + self.height).min(other.y + other.height),
        );
        Self::new(x, y, right.saturating_sub(x), bottom.saturating_sub(y))
    }

    /// Cuts it into pieces of at most `width` by `height`, row by row.
    pub(crate) fn pieces(self, width: u32, height: u32) -> impl Iterator<Item = Self> + Clone {
        (0..self.height).step_by(height as usize).flat_map(move |y| {
            (0..self.width).step_by(width as usize).map(move |x| {
                Self::new(self.x + x, self.y + y, width.min(self.width - x), height.min(self.height - y))
            })
        })
    }
}

/// The whole of a texture.
impl From<Size> for Region {
    fn from(size: Size) -> Self {
        Self::new(0, 0, size.width, size.height)
    }
}

/// Reads `X,Y,WxH`.
impl FromStr for Region {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        let read = || {
            let mut parts = text.splitn(3, ',');
            let (x, y) = (texels(parts.next()?)?, texels(parts.next()?)?);
            let size = parts.next()?.parse::<Size>().ok().filter(|size| size.depth == 1)?;
            Some(Self::new(x, y, size.width, size.height))
        };
        read().ok_or_else(|| {
            RecipeError::new("", format!("expected a region X,Y,WxH such as 0,512,256x256, not {text:?}"))
        })
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{},{},{}x{}", self.x, self.y, self.width, self.height)
    }
}

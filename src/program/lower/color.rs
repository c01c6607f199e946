//! A colour as four values.

use crate::program::builder::Node;

pub const ALPHA: usize = 3;

/// Red, green, blue and alpha. In grey the first three are one value.
pub type Color<'a> = [Node<'a>; 4];

pub fn mean<'a>([r, g, b, _]: Color<'a>) -> Node<'a> {
    if r.value == g.value && g.value == b.value { r } else { (r + g + b) * (1.0 / 3.0) }
}

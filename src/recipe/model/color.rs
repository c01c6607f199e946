//! The colours of a recipe's base and layers.

use std::str::FromStr;

use crate::error::RecipeError;

/// Red, green and blue as sRGB stores them, where 1 is full. They may be negative or above 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(pub [f64; 3]);

impl Color {
    pub(crate) fn is_gray(self) -> bool {
        self.0 == [self.0[0]; 3]
    }

    /// Its 8-bit codes, if they hold it exactly.
    pub(crate) fn codes(self) -> Option<[u8; 3]> {
        let codes = self.0.map(|value| (value * 255.0).round() as u8);
        (Self::from_codes(codes) == self).then_some(codes)
    }

    fn from_codes(codes: [u8; 3]) -> Self {
        Self(codes.map(|code| f64::from(code) / 255.0))
    }
}

/// A grey.
impl From<f64> for Color {
    fn from(gray: f64) -> Self {
        Self([gray; 3])
    }
}

impl From<[f64; 3]> for Color {
    fn from(rgb: [f64; 3]) -> Self {
        Self(rgb)
    }
}

/// Reads an opaque CSS colour, to 8 bits a channel.
impl FromStr for Color {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        match css(text)? {
            [r, g, b, 255] => Ok(Self::from_codes([r, g, b])),
            _ => Err(RecipeError::new(
                "",
                format!("{text:?} is not opaque; for alpha, give a layer paint = \"a\""),
            )),
        }
    }
}

/// The 8-bit RGBA of a CSS colour.
pub(crate) fn css(text: &str) -> Result<[u8; 4], RecipeError> {
    let text = text.trim();
    // The parser takes hex digits without their `#`, which would make a colour of a stray "100".
    let bare_hex = text.chars().all(|c| c.is_ascii_hexdigit()) && text.len() < 6;
    let parsed = csscolorparser::parse(text).ok().filter(|_| !bare_hex);
    parsed.map(|color| color.to_rgba8()).ok_or_else(|| {
        RecipeError::new(
            "",
            format!(
                "expected a CSS colour such as \"teal\", \"#0a84ff\" or \"rgb(10 132 255)\", not {text:?}"
            ),
        )
    })
}

/// `#rrggbb`, or `#rrggbbaa`.
pub(crate) fn hex(codes: &[u8]) -> String {
    codes.iter().fold("#".into(), |text, code| format!("{text}{code:02x}"))
}

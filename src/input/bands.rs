//! The samples in a pixel, and those of them that an image's `channel` means.

use super::fault::Fault;
use crate::recipe::{ImageChannel, image::Channel, words};

#[derive(Clone)]
pub struct Bands {
    pub count: usize,
    /// The first so many are grey, or red, green and blue, or measurements with no colour.
    pub colors: usize,
    pub alpha: Option<usize>,
}

impl Bands {
    /// Grey or RGB, and perhaps alpha.
    pub fn of_picture(count: usize) -> Self {
        let alpha = count.is_multiple_of(2).then(|| count - 1);
        Self { count, colors: alpha.unwrap_or(count), alpha }
    }

    /// Those whose mean is the field. A file that does not name its bands numbers them from 1, as GDAL does.
    pub fn chosen(&self, channel: &Channel) -> Result<Vec<usize>, Fault> {
        let Self { count, colors, alpha } = *self;
        let band = match (channel, colors) {
            (Channel::Named(name), _) => {
                let number = name.parse().ok().filter(|number| (1..=count).contains(number));
                let unknown = || words::unknown("channel", name, ImageChannel::NAMES);
                number.ok_or_else(|| format!("{}; or give a band's number, from 1 to {count}", unknown()))?
                    - 1
            }
            (Channel::Usual(ImageChannel::Alpha), _) => {
                alpha.ok_or("it has no alpha; choose another channel")?
            }
            (_, 1) | (Channel::Usual(ImageChannel::Red), _) => 0,
            (Channel::Usual(ImageChannel::Gray), 3) => return Ok(vec![0, 1, 2]),
            (Channel::Usual(ImageChannel::Green), _) => 1,
            (Channel::Usual(ImageChannel::Blue), 3..) => 2,
            _ => return Err(format!("it has {colors} bands; choose one by its number, as in channel = 1")),
        };
        Ok(vec![band])
    }
}

//! The images that a GPU makes for each render.

use std::fmt;

use crate::recipe::{image::Channel, stage::Stage};

/// Where the pixels come from.
pub enum Live {
    /// The host's texture for this path.
    Texture { path: String, channel: Channel },
    /// A blur, with all that its input reads.
    Blur(Box<Stage>),
}

impl fmt::Debug for Live {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Texture { path, .. } => write!(f, "Texture({path:?})"),
            Self::Blur(stage) => write!(f, "{:?}", stage.task),
        }
    }
}

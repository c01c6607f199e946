//! The keys that give way when a user changes others. The command, the studio and Python all go by these rules.

use super::{Projection, Recipe, Seamless};

impl Recipe {
    /// This recipe without what would stand in the way of the changes that make it `wanted`. Make those changes to the result.
    ///
    /// Levels that were chosen for the bare values would crop normalized or equalized ones. A globe does not tile, a sphere's
    /// picture is twice as wide as it is high, and a cube's faces are square.
    #[must_use]
    pub fn adapted_to(&self, wanted: &Self) -> Self {
        let mut recipe = self.clone();
        if (wanted.normalize && !self.normalize) || (wanted.equalize && !self.equalize) {
            recipe.shape.levels = None;
        }
        match wanted.projection {
            same if same == self.projection => return recipe,
            Projection::Flat => return recipe,
            Projection::Sphere => recipe.size.width = recipe.size.height.saturating_mul(2),
            Projection::Cube => recipe.size = recipe.size.width.min(recipe.size.height).into(),
        }
        recipe.seamless(Seamless::None)
    }

    /// Whether to give it its [`looping_speed`](Self::looping_speed) when a user makes it loop: it does not loop yet, and has
    /// no speed of its own.
    pub fn leaves_speed_to_loop(&self) -> bool {
        !self.looped && self.speed == Self::default().speed
    }
}

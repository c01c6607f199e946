//! The keys that give way when a user changes others.

use crate::recipe::{Projection, Recipe, Seamless};

/// Levels that were chosen for the bare values would crop normalized or equalized ones. A globe does not tile, a sphere's
/// picture is twice as wide as it is high, and a cube's faces are square.
pub fn adapted(stored: &Recipe, wanted: &Recipe) -> Recipe {
    let mut recipe = stored.clone();
    if (wanted.normalize && !stored.normalize) || (wanted.equalize && !stored.equalize) {
        recipe.shape.levels = None;
    }
    match wanted.projection {
        same if same == stored.projection => return recipe,
        Projection::Flat => return recipe,
        Projection::Sphere => recipe.size.width = recipe.size.height.saturating_mul(2),
        Projection::Cube => recipe.size = recipe.size.width.min(recipe.size.height).into(),
    }
    recipe.seamless(Seamless::None)
}

pub fn leaves_speed_to_loop(recipe: &Recipe) -> bool {
    !recipe.looped && recipe.speed == Recipe::default().speed
}

//! Things about a recipe's images that its author would want to hear.

use super::note::{Note, NoteKind, key_of};
use crate::recipe::{Field, Filter, Resolved};

/// Gullies are made for values that span about 1. Outside this they bury the ground, or do not show.
const ERODIBLE_SPAN: std::ops::Range<f64> = 0.15..4.0;

pub fn image_notes(recipe: &Resolved) -> Vec<Note> {
    let mut notes = Vec::<Note>::new();
    for field in recipe.fields() {
        for message in notes_of_image(recipe, field) {
            if notes.iter().all(|note| note.message != message) {
                notes.push(NoteKind::PoorPicture.at(key_of(recipe, field, "image"), message));
            }
        }
    }
    notes
}

fn notes_of_image(recipe: &Resolved, field: &Field) -> Vec<String> {
    let Some((image, pixels)) = field.image.as_ref().and_then(|image| Some((image, image.pixels.as_ref()?)))
    else {
        return Vec::new();
    };
    let [least, greatest] = pixels.extremes.map(|code| (code - pixels.zero) / pixels.unit);
    let is_out_of_scale = field.erosion.is_some() && !ERODIBLE_SPAN.contains(&(greatest - least).into());
    let out_of_scale = is_out_of_scale.then(|| {
        format!(
            "its values run from {least} to {greatest}, and erosion, which comes before levels, needs them from 0 to 1; \
             give the image and its levels to one field, and the erosion to another whose formula names that"
        )
    });
    let ([width, height], [across, down]) = (pixels.size, recipe.image_texels());
    let is_shrunk = width / across >= 2 || height / down >= 2;
    let aliasing = (is_shrunk && !matches!(image.filter, Filter::Area | Filter::Nearest)).then(|| {
        format!("it has {width}x{height} pixels for {across}x{down} texels, so its fine detail aliases; add filter = \"area\"")
    });
    let notes = pixels.warnings.iter().cloned().chain(out_of_scale).chain(aliasing);
    notes.map(|note| format!("the image {:?}: {note}", image.path)).collect()
}

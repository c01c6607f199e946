//! The library's messages, as the studio tells them.

use wgpu_perlin::Recipe;

/// How the notes start that need no action, or that the studio shows beside their control.
const QUIET: [&str; 3] =
    ["to wrap without a seam", "a loop that tiles drifts", "the recipe's ramp recolours"];

/// A flag has the name of its key, or is the command's way to a remedy that the message has named already.
pub fn without_flags(message: &str) -> String {
    let mut text = message.replace(", or use --pack", "");
    while let Some((before, rest)) = text.split_once(" (--") {
        text = format!("{before}{}", rest.split_once(')').map_or("", |(_, after)| after));
    }
    text.replace(" --", " ")
}

pub fn notes(recipe: &Recipe) -> Vec<String> {
    let needs_action = |note: &&String| !QUIET.iter().any(|start| note.starts_with(start));
    recipe.notes().iter().filter(needs_action).map(|note| without_flags(note)).collect()
}

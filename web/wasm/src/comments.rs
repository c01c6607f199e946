//! The comments of tables that an edit does away with.

/// The comment that a line of TOML ends with.
fn comment_of(line: &str) -> Option<&str> {
    let mut open_quote = None;
    let starts_comment = |&(_, letter): &(usize, char)| {
        match (open_quote, letter) {
            (None, '"' | '\'') => open_quote = Some(letter),
            (Some(quote), _) if quote == letter => open_quote = None,
            _ => {}
        }
        letter == '#' && open_quote.is_none()
    };
    line.char_indices().find(starts_comment).map(|(start, _)| line[start..].trim_end())
}

/// The `new` text, with every comment of the `old` one. One that it lacks goes above the heading that `heading_of` gives for the layer
/// that it stood in, or else at the top.
pub fn kept(old: &str, new: String, heading_of: impl Fn(usize) -> Option<String>) -> String {
    let (mut lost, mut waiting, mut layer) = (Vec::new(), Vec::new(), None);
    for line in old.lines().chain(["end"]) {
        waiting.extend(
            comment_of(line).filter(|&comment| !new.lines().any(|line| comment_of(line) == Some(comment))),
        );
        if line.trim_start().starts_with("[[layer") {
            layer = Some(layer.map_or(0, |layer| layer + 1));
        }
        if !line.trim_start().starts_with('#') && !line.trim().is_empty() {
            lost.extend(waiting.drain(..).map(|comment| (layer, comment)));
        }
    }
    let mut lines: Vec<_> = new.lines().collect();
    let mut top = 0;
    for (layer, comment) in lost {
        let heading =
            layer.and_then(&heading_of).and_then(|heading| lines.iter().position(|line| *line == heading));
        lines.insert(heading.unwrap_or(top), comment);
        top += usize::from(heading.is_none());
    }
    if lines.len() == new.lines().count() { new } else { lines.join("\n") + "\n" }
}

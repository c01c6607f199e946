//! Identifiers in shader text.

fn is_gap(character: char) -> bool {
    !character.is_ascii_alphanumeric() && character != '_'
}

/// Replaces each identifier outside comments for which `rename` has another. That also gets all the text before it.
pub fn renamed(source: &str, mut rename: impl FnMut(&str, &str) -> Option<String>) -> String {
    let mut out = String::with_capacity(source.len());
    for line in source.split_inclusive('\n') {
        let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
        for token in code.split_inclusive(is_gap) {
            let (word, gap) = token.split_at(token.trim_end_matches(is_gap).len());
            let other = rename(&out, word);
            out += other.as_deref().unwrap_or(word);
            out += gap;
        }
        out += comment;
    }
    out
}

/// The identifiers outside comments, but for members and components.
pub fn mentioned(source: &str) -> Vec<String> {
    let mut words = Vec::new();
    renamed(source, |before, word| {
        words.extend((!word.is_empty() && !before.ends_with('.')).then(|| word.to_owned()));
        None
    });
    words
}

/// The name that a line of WGSL declares at the top level, if any.
pub fn declared(line: &str) -> Option<&str> {
    let after_var = || {
        let (_, rest) = line.split_once("var").filter(|_| line.starts_with(['@', 'v']))?;
        rest.strip_prefix(' ').or_else(|| Some(rest.split_once("> ")?.1))
    };
    let after_keyword = ["fn ", "struct ", "const "].iter().find_map(|keyword| line.strip_prefix(keyword));
    after_keyword.or_else(after_var)?.split(is_gap).next()
}

/// The prefix as types and constants have it.
#[cfg(feature = "export")]
pub fn capitalized(prefix: &str) -> String {
    prefix.chars().take(1).flat_map(char::to_uppercase).chain(prefix.chars().skip(1)).collect()
}

/// Starts every top-level name with `prefix`, so that the code can stand beside any other. A local or a
/// field of the same name is renamed with it, which does no harm.
#[cfg(feature = "export")]
pub fn prefixed(wgsl: &str, prefix: &str) -> String {
    let names: std::collections::HashSet<_> = wgsl.lines().filter_map(declared).collect();
    let capital = capitalized(prefix);
    renamed(wgsl, |_, word| {
        let prefix = if word.starts_with(char::is_uppercase) { &capital } else { prefix };
        names.contains(word).then(|| format!("{prefix}_{word}"))
    })
}

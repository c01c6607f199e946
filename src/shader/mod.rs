//! Shader text that the renderer and the exports share.

mod kernels;
mod operations;
#[cfg(feature = "export")]
pub mod options;
pub mod portable;
pub mod relief;
mod renderer;
#[cfg(feature = "export")]
pub mod standalone;
#[cfg(feature = "export")]
mod syntax;
pub mod text;
#[cfg(feature = "export")]
pub mod translate;
pub mod variant;

use std::collections::HashSet;

pub use renderer::{pipeline, wgsl_library};

fn is_gap(character: char) -> bool {
    !character.is_ascii_alphanumeric() && character != '_'
}

/// Replaces each identifier outside comments for which `rename` has another.
pub fn renamed(source: &str, mut rename: impl FnMut(&str) -> Option<String>) -> String {
    renamed_after(source, |_, word| rename(word))
}

/// The same, where `rename` also gets all the text before the identifier.
pub fn renamed_after(source: &str, mut rename: impl FnMut(&str, &str) -> Option<String>) -> String {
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

/// The name that a line of WGSL declares at the top level, if any.
fn declared(line: &str) -> Option<&str> {
    let after_var =
        || line.starts_with(['@', 'v']).then(|| line.split_once("var<")?.1.split_once("> ")).flatten();
    let after_keyword = ["fn ", "struct ", "const "].iter().find_map(|keyword| line.strip_prefix(keyword));
    let declaration = after_keyword.or_else(|| Some(after_var()?.1))?;
    // A standalone export's arrays are in their own language already, where the type comes first.
    declaration.split(is_gap).next().filter(|&word| word != "i32")
}

/// Starts every top-level name with `prefix`, so that the code can stand beside any other. A local or a
/// field of the same name is renamed with it, which does no harm.
pub fn prefixed(wgsl: &str, prefix: &str) -> String {
    let names: HashSet<_> = wgsl.lines().filter_map(declared).collect();
    let capital: String =
        prefix.chars().take(1).flat_map(char::to_uppercase).chain(prefix.chars().skip(1)).collect();
    renamed(wgsl, |word| {
        let prefix = if word.starts_with(char::is_uppercase) { &capital } else { prefix };
        names.contains(word).then(|| format!("{prefix}_{word}"))
    })
}

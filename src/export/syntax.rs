//! From the portable part of WGSL, which `shader/portable.rs` describes, to the languages that are like C.

use super::options::Language;
use crate::shader::renamed;

/// A language that has a standalone form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Wgsl,
    Glsl,
    Hlsl,
    Godot,
}

/// Where an array of constants is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    File,
    Function,
}

const LINE_WIDTH: usize = 120;

impl Syntax {
    pub fn of(language: Language) -> Option<Self> {
        match language {
            Language::Wgsl => Some(Self::Wgsl),
            Language::Glsl => Some(Self::Glsl),
            Language::Hlsl => Some(Self::Hlsl),
            Language::Godot => Some(Self::Godot),
            Language::Msl | Language::Spirv => None,
        }
    }

    /// Declares an array of constants. Its types are still WGSL's, for [`translate`](Self::translate).
    pub fn array(self, scope: Scope, name: &str, element: &str, items: &[String]) -> String {
        let (count, indent) = (items.len(), if scope == Scope::File { "" } else { "    " });
        let (opening, closing) = match self {
            // Indexing a constant makes some compilers copy it each time.
            Self::Wgsl => {
                let keyword = if scope == Scope::File { "var<private>" } else { "var" };
                (format!("{keyword} {name} = array<{element}, {count}>("), ");")
            }
            Self::Glsl => (format!("const {element} {name}[{count}] = {element}[{count}]("), ");"),
            Self::Hlsl => (format!("static const {element} {name}[{count}] = {{"), "};"),
            Self::Godot => (format!("const {element} {name}[{count}] = {{"), "};"),
        };
        let mut lines = vec![format!("{indent}{opening}")];
        for (i, item) in items.iter().enumerate() {
            let item = if i + 1 < count { format!("{item},") } else { format!("{item}{closing}") };
            match lines.last_mut().filter(|line| line.len() + item.len() < LINE_WIDTH) {
                Some(line) => *line += &format!("{}{item}", if i == 0 { "" } else { " " }),
                None => lines.push(format!("{indent}    {item}")),
            }
        }
        lines.join("\n") + "\n"
    }

    fn word(self, word: &str) -> Option<String> {
        let vector = word.strip_prefix("vec").and_then(|rest| rest.split_at_checked(1));
        let translated = match (self, word, vector) {
            (_, "f32", _) => "float",
            (_, "i32" | "u32", _) => "int",
            (Self::Hlsl, "fract", _) => "frac",
            (Self::Hlsl, _, Some((size, "f"))) => &format!("float{size}"),
            (Self::Hlsl, _, Some((size, "i"))) => &format!("int{size}"),
            (_, _, Some((size, "f"))) => &format!("vec{size}"),
            (_, _, Some((size, "i"))) => &format!("ivec{size}"),
            _ => return None,
        };
        Some(translated.into())
    }

    pub fn translate(self, wgsl: &str) -> String {
        if self == Self::Wgsl {
            return wgsl.into();
        }
        let reordered =
            wgsl.lines().map(|line| signature(line).or_else(|| variable(line)).unwrap_or(line.into()) + "\n");
        renamed(&reordered.collect::<String>(), |word| self.word(word))
    }
}

/// `fn name(a: A) -> R {` as `R name(A a) {`.
fn signature(line: &str) -> Option<String> {
    let (name, rest) = line.strip_prefix("fn ")?.split_once('(')?;
    let (parameters, result) = rest.strip_suffix(" {")?.split_once(") -> ")?;
    let parameters = parameters.split(", ").filter_map(|parameter| parameter.split_once(": "));
    let parameters: Vec<_> = parameters.map(|(name, kind)| format!("{kind} {name}")).collect();
    Some(format!("{result} {name}({}) {{", parameters.join(", ")))
}

/// `let name: T = ` as `T name = `, in a statement or at the start of a loop.
fn variable(line: &str) -> Option<String> {
    let rest = line.trim_start().trim_start_matches("for (");
    let (name, after_name) =
        rest.strip_prefix("let ").or_else(|| rest.strip_prefix("var "))?.split_once(": ")?;
    let (kind, value) = after_name.split_once(" = ")?;
    Some(format!("{}{kind} {name} = {value}", &line[..line.len() - rest.len()]))
}

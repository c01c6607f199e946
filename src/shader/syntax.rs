//! From the portable part of WGSL, which `shaders/portable/math.wesl` describes, to the languages that are like C.

use std::collections::HashSet;

use super::{names::renamed, options::Language, text::literal};
use crate::recipe::Parameter;

/// A language that has a standalone form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Wgsl,
    Glsl,
    Hlsl,
    Godot,
}

const LINE_WIDTH: usize = 150;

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

    /// The declaration of a parameter that the engine sets.
    pub fn uniform(self, name: &str, parameter: &Parameter) -> String {
        let value = literal(parameter.value);
        let range = parameter.min.zip(parameter.max);
        let hint = range
            .map_or(String::new(), |(min, max)| format!(" : hint_range({}, {})", literal(min), literal(max)));
        match self {
            // A uniform needs a binding, and this export has none.
            Self::Wgsl => format!("// Assign this before you call.\nvar<private> {name}: f32 = {value};\n\n"),
            Self::Glsl | Self::Hlsl => format!("// The recipe has {value}.\nuniform float {name};\n\n"),
            Self::Godot => format!("uniform float {name}{hint} = {value};\n\n"),
        }
    }

    /// `var name = array<T, N>(items);` as an array of constants, over as many lines as it needs.
    fn array(self, line: &str) -> Option<String> {
        let (declaration, rest) = line.split_once(" = array<")?;
        let (indent, name) = (&line[..line.len() - line.trim_start().len()], declaration.rsplit(' ').next()?);
        let (element, rest) = rest.split_once(", ")?;
        let items = rest.split_once(">(")?.1.strip_suffix(");")?;
        let items = items.split_inclusive(if element.starts_with("vec") { "), " } else { ", " });
        let items: Vec<_> = items.map(|item| self.wholes(item.trim_end_matches(", "))).collect();
        let count = items.len();
        let list = |opening: String, closing: &str| {
            let mut parts: Vec<_> = items.iter().map(|item| format!("{item},")).collect();
            parts[count - 1] = format!("{}{closing}", items[count - 1]);
            parts[0].insert_str(0, &opening);
            parts
        };
        let parts = match self {
            Self::Wgsl => list(format!("{} = array<{element}, {count}>(", declaration.trim_start()), ");"),
            // Some Android drivers find no precision for a constructor of floats.
            Self::Glsl if element.contains('f') => {
                let assignments =
                    items.iter().enumerate().map(|(index, item)| format!("{name}[{index}] = {item};"));
                [format!("{element} {name}[{count}];")].into_iter().chain(assignments).collect()
            }
            Self::Glsl => list(format!("const {element} {name}[{count}] = {element}[{count}]("), ");"),
            Self::Hlsl => list(format!("static const {element} {name}[{count}] = {{"), "};"),
            Self::Godot => list(format!("const {element} {name}[{count}] = {{"), "};"),
        };
        let mut lines = Vec::<String>::new();
        for part in parts {
            match lines.last_mut().filter(|line| line.len() + part.len() < LINE_WIDTH) {
                Some(line) => *line += &format!(" {part}"),
                None => lines.push(format!("{indent}{}{part}", if lines.is_empty() { "" } else { "    " })),
            }
        }
        Some(lines.join("\n"))
    }

    fn wholes(self, code: &str) -> String {
        if self == Self::Godot { with_short_wholes(code) } else { code.into() }
    }

    fn constant(self, line: &str) -> Option<String> {
        let keywords = if self == Self::Hlsl { "static const" } else { "const" };
        Some(format!("{keywords} {}", variable(&format!("let {}", line.strip_prefix("const ")?))?))
    }

    fn word(self, word: &str) -> Option<String> {
        let vector = word.strip_prefix("vec").and_then(|rest| rest.split_at_checked(1));
        let translated = match (self, word, vector) {
            (Self::Wgsl, ..) => return None,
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

    /// `prefix` starts the names at the top level.
    pub fn translate(self, wgsl: &str, prefix: &str) -> String {
        let statement = |line: &str| match self {
            Self::Wgsl => None,
            _ if line.trim_start() == "loop {" => Some(line.replace("loop", "while (true)")),
            _ => signature(line).or_else(|| variable(line)).or_else(|| self.constant(line)),
        };
        let lines = wgsl
            .lines()
            .map(|line| self.array(line).or_else(|| statement(line)).unwrap_or(line.into()) + "\n");
        let code = renamed(&lines.collect::<String>(), |_, word| self.word(word));
        let code = self.wholes(&code);
        if self == Self::Godot { with_short_fractions(&with_prefixed_locals(&code, prefix)) } else { code }
    }
}

/// In Godot a local may not have the name of a uniform or a varying, which the shader's author chooses.
fn with_prefixed_locals(code: &str, prefix: &str) -> String {
    let is_type =
        |word: &str| matches!(word.trim_end_matches(['2', '3', '4']), "float" | "int" | "vec" | "ivec");
    let mut locals = HashSet::new();
    renamed(code, |before, word| {
        let earlier = before.strip_suffix(' ').and_then(|before| before.rsplit([' ', '(', '\n']).next());
        if earlier.is_some_and(is_type)
            && !word.to_lowercase().starts_with(&format!("{prefix}_").to_lowercase())
        {
            locals.insert(word.to_owned());
        }
        None
    });
    // After a dot, the same word is a vector's component.
    renamed(code, |before, word| {
        (locals.contains(word) && !before.ends_with('.')).then(|| format!("{prefix}_{word}"))
    })
}

/// Godot writes a literal out again with 14 decimals, which leaves nothing of `1e-15`. So a small one becomes a
/// quotient of two that survive.
fn with_short_fractions(code: &str) -> String {
    let mut parts = code.split("e-");
    let mut out = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let (exponent, rest) =
            part.split_at(part.find(|digit: char| !digit.is_ascii_digit()).unwrap_or(part.len()));
        let start = out.trim_end_matches(|digit: char| digit.is_ascii_digit() || digit == '.').len();
        match out[start..].parse::<f64>() {
            Ok(mantissa) if !exponent.is_empty() => {
                out.truncate(start);
                out += &format!("({mantissa:?} / 1e{exponent}){rest}");
            }
            _ => out += &format!("e-{part}"),
        }
    }
    out
}

/// Godot 3 keeps six digits of a literal, and a seed needs every one. So a long whole number becomes a sum of short ones.
fn with_short_wholes(code: &str) -> String {
    const BASE: f32 = 4096.0;
    let is_part_of_word = |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '.' | '_');
    let shortened = |token: &str| {
        let (word, gap) = token.split_at(token.trim_end_matches(|letter| !is_part_of_word(letter)).len());
        match word.parse::<f32>() {
            Ok(whole) if word.ends_with(".0") && (1e6..4e9).contains(&whole) => {
                let (high, low) = ((whole / BASE).floor(), whole % BASE);
                let rest = if low == 0.0 { String::new() } else { format!(" + {low:?}") };
                format!("({high:?} * {BASE:?}{rest}){gap}")
            }
            _ => token.to_owned(),
        }
    };
    code.split_inclusive(|letter| !is_part_of_word(letter)).map(shortened).collect()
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

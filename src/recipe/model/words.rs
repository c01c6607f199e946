//! The words that recipes and flags choose from, and how near misses are answered.

use crate::error::RecipeError;

/// The form in which keys and names are compared: case, `_` and British spelling do not matter.
pub(crate) fn canonical(word: &str) -> String {
    let word = word.trim().to_lowercase().replace('_', "-");
    word.replace("colour", "color")
        .replace("grey", "gray")
        .replace("centre", "center")
        .replace("normalise", "normalize")
}

/// Says that `word` is no `kind`, with the nearest of `known` if one is close, and else with all.
pub(crate) fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    let shown: String = word.chars().take(40).collect();
    match lookalike(&shown, known.iter().copied()) {
        Some(name) => format!("unknown {kind} {shown:?}; did you mean {name:?}?"),
        None => format!("unknown {kind} {shown:?}; expected one of {}", known.join(", ")),
    }
}

/// The name among `known` that `word` is likely a misspelling of.
pub(crate) fn lookalike<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let likeness = |name: &str| strsim::jaro_winkler(&canonical(word), &canonical(name));
    known.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.8)
}

/// The place of `word` in `known`.
pub(crate) fn position(kind: &str, word: &str, known: &[&str]) -> Result<usize, RecipeError> {
    let wanted = canonical(word);
    let found = known.iter().position(|name| canonical(name) == wanted);
    found.ok_or_else(|| RecipeError::new("", unknown(kind, word, known)))
}

/// Defines an enum whose cases have names in text. The first case is the default.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident, $kind:literal { $($(#[$case_doc:meta])* $case:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$case_doc])* $case,)+
        }

        impl $name {
            /// Every case.
            pub const ALL: &'static [Self] = &[$(Self::$case),+];

            #[allow(dead_code, reason = "only the choices of a recipe have a key")]
            pub(crate) const NAMES: &'static [&'static str] = &[$($word),+];

            /// The name in recipes and flags.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$case => $word,)+
                }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::ALL[0]
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::RecipeError;

            fn from_str(word: &str) -> std::result::Result<Self, Self::Err> {
                Ok(Self::ALL[$crate::recipe::words::position($kind, word, &[$($word),+])?])
            }
        }
    };
}
pub(crate) use words;

/// Defines builder methods, each named after the field that it sets.
macro_rules! setters {
    ($($field:ident: $type:ty),+ $(,)?) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
        #[must_use]
        pub fn $field(mut self, $field: $type) -> Self {
            self.$field = $field.into();
            self
        }
    )+};
}
pub(crate) use setters;

/// The same for optional fields, from anything that converts to their type.
macro_rules! optional_setters {
    ($($field:ident: $type:ty),+ $(,)?) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
        #[must_use]
        pub fn $field(mut self, $field: impl Into<$type>) -> Self {
            self.$field = Some($field.into());
            self
        }
    )+};
}
pub(crate) use optional_setters;

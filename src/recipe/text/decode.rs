//! From the bytes that an editor saved to text.

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and makes every line end in `\n`.
///
/// Keys and values are ASCII, so bytes of a legacy code page can only be in a comment, where their
/// meaning does not matter. Anywhere else their replacement character is an error.
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<_>>(),
        )
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // Web pages and word processors leave no-break spaces behind.
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ")
}

/// JSON without the `//` and `/* */` comments that editors allow in it. Every line keeps its number.
pub fn without_json_comments(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let (mut in_string, mut escaped) = (false, false);
    while let Some(character) = text.chars().next() {
        let comment_end = match text.get(..2) {
            Some("//") if !in_string => Some(text.find('\n').unwrap_or(text.len())),
            Some("/*") if !in_string => Some(text[2..].find("*/").map_or(text.len(), |end| end + 4)),
            _ => None,
        };
        let piece;
        (piece, text) = text.split_at(comment_end.unwrap_or(character.len_utf8()));
        if comment_end.is_some() {
            plain.extend(piece.chars().filter(|&c| c == '\n').chain([' ']));
            continue;
        }
        plain += piece;
        in_string ^= character == '"' && !escaped;
        escaped = in_string && character == '\\' && !escaped;
    }
    plain
}

pub fn is_json(text: &str) -> bool {
    without_json_comments(text).trim_start().starts_with('{')
}

//! Counts, lists and long texts as a message has them, whichever layer words it.

use std::borrow::Cow;

/// "no errors", "1 error", "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// "a, b and c", or past `limit` items "a, b and 7 more".
pub fn listed(items: impl IntoIterator<Item = String>, limit: usize) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > limit {
        let more = items.drain(limit - 1..).len();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        only => only.unwrap_or_default(),
    }
}

/// Whether a terminal would obey `character` instead of showing it.
pub fn is_command(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// At most `width` characters of `text`.
pub fn clipped(text: &str, width: usize) -> Cow<'_, str> {
    match text.char_indices().nth(width - 1) {
        Some((end, last)) if end + last.len_utf8() < text.len() => Cow::Owned(format!("{}…", &text[..end])),
        _ => Cow::Borrowed(text),
    }
}

/// The name of the type variable that has `earlier` ones before it: `a` to `z`, then `a1` to `z1`, and so on.
pub fn variable_name(earlier: usize) -> String {
    let letter = char::from(b'a' + (earlier % 26) as u8);
    if earlier < 26 { letter.to_string() } else { format!("{letter}{}", earlier / 26) }
}

/// A character by its number, unless anyone can tell which it is by looking.
pub fn character(character: char) -> String {
    if character.is_ascii_graphic() || character.is_alphanumeric() {
        format!("`{character}`")
    } else {
        format!("the character U+{:04X}", u32::from(character))
    }
}

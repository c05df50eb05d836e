//! Counts, lists and long texts as a message has them, whichever layer words it.

use std::borrow::Cow;

/// The name of a type, or the label of a field, that stands for what a message leaves out.
pub const ELIDED: &str = "…";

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

/// A diagnostic's message should fit in the first of these many characters, and never passes the second.
pub const SHORT_HEADLINE: usize = 120;
pub const LONGEST_HEADLINE: usize = 200;

/// The most characters of a type that a message quotes.
const TYPE_WIDTH: usize = 60;

/// `message`, cut off if long names have made it too long although its types are brief.
pub fn headline(message: &str) -> String {
    clipped(message, LONGEST_HEADLINE).into_owned()
}

/// A type, cut to a length that fits in a headline.
pub fn brief(ty: impl ToString) -> String {
    clipped(&ty.to_string(), TYPE_WIDTH).into_owned()
}

/// The same for two types that a headline sets against each other. What they start with alike goes first, so that
/// the place at which they part is still there.
pub fn contrasted(left: impl ToString, right: impl ToString) -> [String; 2] {
    contrasted_within([left.to_string(), right.to_string()], TYPE_WIDTH)
}

pub fn contrasted_within(types: [String; 2], width: usize) -> [String; 2] {
    let [left, right] = &types;
    let alike = left.chars().zip(right.chars()).take_while(|(own, other)| own == other).count();
    if alike <= width / 2 || types.iter().all(|ty| ty.chars().count() <= width) {
        return types.map(|ty| clipped(&ty, width).into_owned());
    }
    // A cut inside a name would make another name of it.
    let earliest = alike - width / 2;
    let blank = left.chars().take(alike).skip(earliest).position(|next| next == ' ');
    let start = earliest + blank.unwrap_or(0);
    types.map(|ty| clipped(&format!("…{}", String::from_iter(ty.chars().skip(start))), width).into_owned())
}

/// "1st" for the index 0, and so on.
pub fn ordinal(index: usize) -> String {
    let number = index + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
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

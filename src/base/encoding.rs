//! From the bytes that people save to the text that front ends see: UTF-8 with no mark, and lines that end in `\n`.

use std::sync::Arc;

use super::diagnostic::{Diagnostic, codes};
use super::source::{Source, Span};

/// How a file was saved. CRLF does not count as a difference, since every tool accepts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    /// UTF-8 after a byte-order mark.
    MarkedUtf8,
    Utf16,
    Utf32,
    /// Some bytes are not UTF-8 and were read as Latin-1. In comments and strings the real code page is of no account.
    Latin1 {
        /// The offset in the text of the first of them.
        first: u32,
    },
    /// UTF-8 whose lines all end in a carriage return alone.
    CarriageReturns,
}

pub fn decode(bytes: Vec<u8>) -> (String, Encoding) {
    let (text, encoding) = characters(bytes);
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return (text, encoding);
    }
    let is_crlf = text.contains('\n');
    let encoding = match encoding {
        Encoding::Utf8 if !is_crlf => Encoding::CarriageReturns,
        Encoding::Latin1 { first } => {
            Encoding::Latin1 { first: first - text[..first as usize].matches("\r\n").count() as u32 }
        }
        encoding => encoding,
    };
    (text.replace(if is_crlf { "\r\n" } else { "\r" }, "\n"), encoding)
}

fn characters(bytes: Vec<u8>) -> (String, Encoding) {
    // Without a mark, the zero bytes of two leading ASCII characters give UTF-16 away.
    match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=127, 0, 1..=127, 0, ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=127, 0, 1..=127, ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => (mixed(rest), Encoding::MarkedUtf8),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, Encoding::Utf8),
            Err(error) => {
                (mixed(error.as_bytes()), Encoding::Latin1 { first: error.utf8_error().valid_up_to() as u32 })
            }
        },
    }
}

/// UTF-8 where it is valid and Latin-1 where it is not, as in a file that two editors have worked on.
fn mixed(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from)))
        .collect()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, Encoding) {
    let units: Vec<u16> = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit)).collect();
    (String::from_utf16_lossy(&units), Encoding::Utf16)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> (String, Encoding) {
    let character = |four: &[u8]| char::from_u32(unit(four.try_into().ok()?));
    let text = bytes.chunks(4).map(|four| character(four).unwrap_or(char::REPLACEMENT_CHARACTER));
    (text.collect(), Encoding::Utf32)
}

/// The error for a file that is not plain UTF-8, in a `language` whose own compiler insists on that.
pub fn require_utf8(source: &Arc<Source>, language: &str) -> Option<Diagnostic> {
    let (start, fault, remedy) = match source.encoding() {
        Encoding::Utf8 => return None,
        Encoding::MarkedUtf8 => (0, "starts with a byte-order mark", "as UTF-8 without one"),
        Encoding::Utf16 => (0, "is in UTF-16", "as UTF-8"),
        Encoding::Utf32 => (0, "is in UTF-32", "as UTF-8"),
        Encoding::Latin1 { first } => (first as usize, "has a byte that is not UTF-8", "as UTF-8"),
        Encoding::CarriageReturns => (0, "ends its lines with carriage returns alone", "with LF or CRLF"),
    };
    let width = source.text()[start..].chars().next().map_or(0, char::len_utf8);
    let message = format!("this file {fault}, which {language} does not accept; save it {remedy}");
    Some(Diagnostic::error(codes::ENCODING, source.at(Span::new(start, start + width)), message))
}

pub fn is_guessed(source: &Source) -> bool {
    matches!(source.encoding(), Encoding::Latin1 { .. })
}

/// Says so on a diagnostic about characters that were only guessed to be Latin-1.
pub fn note_guess(diagnostic: &mut Diagnostic) {
    let location = &diagnostic.location;
    if is_guessed(&location.source) && !location.text().is_ascii() && diagnostic.code != codes::ENCODING {
        diagnostic.message += " (this file is not UTF-8 and was read as Latin-1; save it as UTF-8)";
    }
}

#[cfg(test)]
mod tests {
    use super::{Encoding, decode};

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "a\nb é\n";
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{mark}a\r\nb é\r\n").encode_utf16().flat_map(bytes).collect()
        };
        for (bytes, encoding) in [
            ("a\r\nb é\r\n".into(), Encoding::Utf8),
            ("a\rb é\r".into(), Encoding::CarriageReturns),
            ("\u{FEFF}a\nb é\n".into(), Encoding::MarkedUtf8),
            (b"a\r\nb \xE9\r\n".into(), Encoding::Latin1 { first: 4 }),
            (utf16("\u{FEFF}", u16::to_le_bytes), Encoding::Utf16),
            (utf16("\u{FEFF}", u16::to_be_bytes), Encoding::Utf16),
            (utf16("", u16::to_le_bytes), Encoding::Utf16),
            (utf16("", u16::to_be_bytes), Encoding::Utf16),
            (
                "\u{FEFF}a\nb é\n".chars().flat_map(|unit| u32::from(unit).to_le_bytes()).collect(),
                Encoding::Utf32,
            ),
        ] {
            assert_eq!(decode(bytes), (text.to_owned(), encoding));
        }
    }
}

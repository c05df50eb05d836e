//! The floor under any checker: reading the files on all cores, and finding where their tokens end.

use rayon::prelude::*;

use super::project::Project;

/// The number of tokens in the project's own files.
pub fn project(project: &Project) -> usize {
    project.modules.par_iter().map(|module| tokens(&std::fs::read(&module.path).unwrap())).sum()
}

/// Skips comments and white space, and takes each word, string and other byte for a token. It keeps nothing.
fn tokens(mut text: &[u8]) -> usize {
    let after =
        |text: &[u8], end: &[u8]| memchr::memmem::find(text, end).map_or(text.len(), |at| at + end.len());
    let run = |text: &[u8], belongs: fn(&u8) -> bool| text.iter().take_while(|byte| belongs(byte)).count();
    let mut count = 0;
    loop {
        let (length, tokens) = match text {
            [] => return count,
            [b' ' | b'\n', ..] => (run(text, u8::is_ascii_whitespace), 0),
            [b'-', b'-', ..] => (after(text, b"\n"), 0),
            [b'{', b'-', ..] => (after(text, b"-}"), 0),
            [b'"', rest @ ..] => (1 + memchr::memchr2(b'"', b'\n', rest).map_or(0, |at| at + 1), 1),
            _ => (run(text, u8::is_ascii_alphanumeric).max(1), 1),
        };
        (text, count) = (&text[length..], count + tokens);
    }
}

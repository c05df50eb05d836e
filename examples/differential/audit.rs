//! Checks what retyck's messages say, as far as that can be seen from outside.

use std::path::Path;

use retyck::{Class, Diagnostic, Program};

/// A headline should fit in the first of these many characters, and must not pass the second.
pub const SHORT: usize = 120;
pub const LONGEST: usize = 200;

/// The fixes of only so many diagnostics of one mutant are applied.
const FIXED: usize = 3;

/// A claim that retyck's own check dropped, or two types that are set against each other and are the same.
pub fn is_false(diagnostic: &Diagnostic) -> bool {
    !diagnostic.withheld().is_empty()
        || diagnostic.found().is_some_and(|found| diagnostic.needed() == Some(found))
}

#[derive(Default)]
pub struct Fixes {
    pub applied: usize,
    /// What was wrong after each that did not help.
    pub failed: Vec<String>,
}

/// Applies each fix to `program` and takes it back. Its error must go, its line must not get more of
/// that class, and no syntax error may come. `text_of` gives the text of a file.
pub fn try_fixes<'a>(
    program: &mut Program,
    text_of: impl Fn(&Path) -> Option<&'a str>,
) -> Result<Fixes, retyck::Error> {
    let before = program.diagnostics();
    let mut fixes = Fixes::default();
    for diagnostic in before.iter().filter(|diagnostic| diagnostic.fixes().next().is_some()).take(FIXED) {
        let is_alike = |other: &&Diagnostic| {
            other.class() == Class::Syntax
                || (other.class(), other.module(), other.definition())
                    == (diagnostic.class(), diagnostic.module(), diagnostic.definition())
        };
        for (place, replacement) in diagnostic.fixes() {
            let Some(text) = text_of(place.file()) else { continue };
            let start = offset(text, place.start());
            program.edit(
                place.file(),
                [&text[..start], replacement, &text[start + place.text().len()..]].concat(),
            )?;
            let after = program.diagnostics();
            let (line, column) = diagnostic.place().start();
            let lines_added = if place.start().0 < line { replacement.matches('\n').count() } else { 0 };
            let is_left = |other: &Diagnostic| {
                is_alike(&other)
                    && other.message() == diagnostic.message()
                    && other.place().start() == (line + lines_added, column)
            };
            let is_new_syntax = |other: &Diagnostic| {
                other.class() == Class::Syntax
                    && diagnostic.class() != Class::Syntax
                    && before.iter().all(|old| old.message() != other.message())
            };
            fixes.applied += 1;
            let on_line = |all: &[Diagnostic]| {
                all.iter().filter(is_alike).filter(|other| other.place().start().0 == place.start().0).count()
            };
            let has_more = on_line(&after) > on_line(&before);
            if after.iter().any(is_left) || has_more || after.iter().any(is_new_syntax) {
                fixes.failed.push(format!(
                    "{replacement:?} for {:?} does not mend: {}",
                    place.text(),
                    diagnostic.message()
                ));
            }
            program.edit(place.file(), text)?;
        }
    }
    Ok(fixes)
}

fn offset(text: &str, (line, column): (usize, usize)) -> usize {
    let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
    start + text[start..].chars().take(column - 1).map(char::len_utf8).sum::<usize>()
}

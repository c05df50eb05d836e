//! Gives several files new texts together: all of them, or none.

use std::fs;
use std::io::Write;
use std::path::Path;

use similar::{ChangeTag, TextDiff};

use crate::base::error::Error;
use crate::base::source::Source;
use crate::base::write;

/// A file as it is on disk, and as it is to be unless it is to go.
pub struct Rewrite<'a> {
    pub path: &'a Path,
    pub before: String,
    pub after: Option<String>,
}

impl<'a> Rewrite<'a> {
    /// It fails if the file is no longer what `source` was read from. Each line that stays keeps its own ending.
    pub fn new(source: &'a Source, after: Option<&str>) -> Result<Rewrite<'a>, Error> {
        let path = source.path();
        let before = fs::read(path).map_err(|error| Error::new(path, format!("cannot be read: {error}")))?;
        if Source::decode(path, before.clone()).text() != source.text() {
            return Err(Error::new(
                path,
                "has changed since it was read, so nothing was written; run this again",
            ));
        }
        let before = String::from_utf8(before)
            .map_err(|_| Error::new(path, "is not UTF-8, so nothing was written"))?;
        let after = after.map(|after| with_endings_of(&before, source.text(), after));
        Ok(Rewrite { path, before, after })
    }
}

/// `new`, whose lines end in LF as those of `old` do, with the endings that `old` had when it was `saved`.
fn with_endings_of(saved: &str, old: &str, new: &str) -> String {
    if !saved.contains("\r\n") {
        return new.to_owned();
    }
    let saved: Vec<&str> = saved.split_inclusive('\n').collect();
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<&str>>());
    let mut text = String::new();
    for change in TextDiff::from_slices(&old, &new).iter_all_changes() {
        match (change.tag(), change.old_index()) {
            (ChangeTag::Equal, Some(index)) => text += saved[index],
            (ChangeTag::Insert, _) => text += &change.value().replace('\n', "\r\n"),
            _ => {}
        }
    }
    text
}

/// If one file cannot be written, those before it get their old texts back.
pub fn all(rewrites: &[Rewrite<'_>]) -> Result<(), Error> {
    let is_locked =
        |rewrite: &&Rewrite<'_>| fs::metadata(rewrite.path).is_ok_and(|file| file.permissions().readonly());
    if let Some(locked) = rewrites.iter().find(is_locked) {
        return Err(Error::new(locked.path, "is read-only, so nothing was written; --exclude leaves it out"));
    }
    // Deleting comes last, so that an interrupt never leaves an import of a module that is gone.
    let mut ordered: Vec<&Rewrite<'_>> = rewrites.iter().collect();
    ordered.sort_by_key(|rewrite| rewrite.after.is_none());
    for (index, Rewrite { path, after, .. }) in ordered.iter().enumerate() {
        let outcome = match after {
            Some(text) => write::replace(path, |file| file.write_all(text.as_bytes())),
            None => fs::remove_file(path),
        };
        if let Err(error) = outcome {
            for done in &ordered[..index] {
                write::whole(done.path, &done.before)?;
            }
            return Err(Error::unwritable(path, &error));
        }
    }
    Ok(())
}

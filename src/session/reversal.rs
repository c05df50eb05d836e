//! The texts of a program with some edits of its last step taken back.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::Session;
use crate::base::files::{Entry, Files};
use crate::base::source::Location;
use crate::base::step::{Edit, HEADER};

pub struct Reversal {
    /// The file of the present version that each edit is in, or would go back to.
    files: Vec<Option<PathBuf>>,
    by_file: BTreeMap<PathBuf, Vec<usize>>,
}

impl Reversal {
    /// The version before was at `old_path`.
    pub fn new(session: &Session, old_path: &Path) -> Reversal {
        let new_path = session.path();
        let is_folder = session.files().entry(new_path) == Some(Entry::Folder);
        let [old_root, new_root] =
            [old_path, new_path].map(|path| path.parent().filter(|_| !is_folder).unwrap_or(path));
        let file_of = |edit: &Edit| match (&edit.after, edit.before.as_ref().map(Location::path)) {
            (Some(after), _) => Some(after.path().to_owned()),
            (None, Some(old)) if old == old_path => Some(new_path.to_owned()),
            (None, Some(old)) => {
                Some(old.strip_prefix(old_root).map_or(old.to_owned(), |inside| new_root.join(inside)))
            }
            (None, None) => None,
        };
        let files: Vec<Option<PathBuf>> = session.step.edits.iter().map(file_of).collect();
        let mut by_file: BTreeMap<PathBuf, Vec<usize>> = BTreeMap::new();
        for (index, file) in files.iter().enumerate() {
            if let Some(file) = file {
                by_file.entry(file.clone()).or_default().push(index);
            }
        }
        Reversal { files, by_file }
    }

    /// Each file that would differ, with no text if it would be gone. `None` if the edits cannot be taken back.
    pub fn texts(
        &self,
        session: &Session,
        chosen: &BTreeSet<usize>,
    ) -> Option<Vec<(PathBuf, Option<String>)>> {
        let files: BTreeSet<&PathBuf> =
            chosen.iter().map(|&edit| self.files[edit].as_ref()).collect::<Option<_>>()?;
        let mut texts = Vec::new();
        for file in files {
            let all = &self.by_file[file];
            let edits =
                all.iter().filter(|edit| chosen.contains(edit)).map(|&edit| &session.step.edits[edit]);
            let edits: Vec<&Edit> = edits.collect();
            let is_whole = edits.len() == all.len();
            let old = edits.iter().filter(|edit| !edit.is_reordering()).find_map(|edit| edit.before.as_ref());
            let text = match old {
                Some(old) if is_whole || edits.iter().any(|edit| is_header(edit) && edit.after.is_none()) => {
                    Some(old.source.text().to_owned())
                }
                None if is_whole && edits.iter().any(|edit| is_header(edit)) => None,
                _ => match session.files().source(file) {
                    Ok(source) => Some(spliced(session, source.text(), edits)?),
                    // A declaration cannot come back without its module.
                    Err(_) => continue,
                },
            };
            texts.push((file.clone(), text));
        }
        Some(texts)
    }
}

/// Whether `edit` is to the header of a module, which starts its file. A broken declaration has no name either.
fn is_header(edit: &Edit) -> bool {
    edit.definition.name == HEADER && edit.after.iter().chain(&edit.before).all(|place| place.span.start == 0)
}

/// The present `text` of a file with `edits` taken back. A declaration that was removed goes to the end.
fn spliced(session: &Session, text: &str, mut edits: Vec<&Edit>) -> Option<String> {
    // The file may have been saved again since it was checked.
    let text = edits.iter().find_map(|edit| edit.after.as_ref()).map_or(text, |after| after.source.text());
    edits.sort_by_key(|edit| edit.after.as_ref().map(|after| after.span));
    let mut spliced = String::new();
    let mut appended = String::new();
    let mut done = 0;
    for edit in edits {
        let (place, old) = match (&edit.before, &edit.after) {
            // A manifest has no one place for an entry that is gone.
            (_, None) if edit.is_package => return None,
            (None, _) if edit.is_package || is_header(edit) => continue,
            (Some(before), Some(after)) => (after.span.range(), before.text()),
            (None, Some(after)) => (session.analysis().with_documentation(after).span.range(), ""),
            (before, None) => {
                appended.extend(["\n", before.as_ref()?.text(), "\n"]);
                continue;
            }
        };
        // In some languages one declaration is several edits.
        if let Some(kept) = text.get(done..place.start) {
            spliced.extend([kept, old]);
            done = place.end;
        }
    }
    Some(spliced + text.get(done..)? + &appended)
}

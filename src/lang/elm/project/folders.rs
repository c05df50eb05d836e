//! An application's `source-directories`: which are there, and what would make those that are not.

use std::path::{Component, Path, PathBuf};

use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute, real};
use crate::base::wording::listed;

/// A folder that a tool fills, and the command that does it.
const GENERATORS: [(&str, &str); 4] = [
    (".elm-land", "elm-land generate"),
    (".elm-pages", "elm-pages gen"),
    (".elm-spa", "elm-spa gen"),
    ("node_modules", "npm install"),
];

pub struct SourceFolders {
    /// All that are listed, whether they are there or not.
    pub paths: Vec<PathBuf>,
    /// It names every one that is not.
    pub missing: Option<Error>,
}

/// Without the `.` parts, which would only clutter messages.
pub fn joined(folder: &Path, inside: impl AsRef<Path>) -> PathBuf {
    folder.join(inside).components().filter(|part| *part != Component::CurDir).collect()
}

/// `src` for `examples/../src`, given its real path. After a link, `..` does not lead back to where the spelling says,
/// and then only the real path will do.
fn without_detours(path: &Path, identity: &Path) -> PathBuf {
    if path.components().all(|part| part != Component::ParentDir) {
        return path.to_owned();
    }
    let mut short = PathBuf::new();
    for part in path.components() {
        match short.components().next_back() {
            Some(Component::Normal(_)) if part == Component::ParentDir => _ = short.pop(),
            _ => short.push(part),
        }
    }
    if real(&absolute(&short)) == identity { short } else { identity.to_owned() }
}

/// The folders that the `manifest` in `root` has `given`.
pub fn source_folders(
    files: &dyn Files,
    root: &Path,
    manifest: &Path,
    given: &[String],
) -> Result<SourceFolders, Error> {
    let mut paths = Vec::new();
    let mut identities = Vec::new();
    let mut missing = Vec::new();
    for folder in given {
        let path = joined(root, folder);
        // It is asked for as it is spelt, so that a watcher learns of every link on the way.
        let is_there = files.entry(&path) == Some(Entry::Folder);
        let identity = real(&path);
        if !is_there {
            missing.push(folder.as_str());
        } else if let Some(first) = identities.iter().position(|other| *other == identity) {
            let message = format!(
                "{folder:?} in `source-directories` is there twice, the first time as {:?}; take one out",
                given[first]
            );
            return Err(Error::new(manifest, message).titled("REDUNDANT SOURCE DIRECTORIES"));
        }
        paths.push(without_detours(&path, &identity));
        identities.push(identity);
    }
    let title = if missing.len() == 1 { "MISSING SOURCE DIRECTORY" } else { "MISSING SOURCE DIRECTORIES" };
    let missing = (!missing.is_empty()).then(|| Error::new(manifest, complaint(&missing)).titled(title));
    Ok(SourceFolders { paths, missing })
}

fn complaint(missing: &[&str]) -> String {
    let quoted = |folders: &[&str]| listed(folders.iter().map(|folder| format!("{folder:?}")), usize::MAX);
    let mut remedies: Vec<String> = Vec::new();
    let mut by_hand = Vec::new();
    for &folder in missing {
        let generator =
            GENERATORS.iter().find(|(name, _)| Path::new(folder).iter().any(|part| part == *name));
        match generator.map(|(_, command)| format!("run `{command}`")) {
            Some(remedy) if remedies.contains(&remedy) => {}
            Some(remedy) => remedies.push(remedy),
            None => by_hand.push(folder),
        }
    }
    let pronoun = if by_hand.len() == 1 { "it" } else { "them" };
    if !by_hand.is_empty() {
        let which = if remedies.is_empty() { pronoun.to_owned() } else { quoted(&by_hand) };
        remedies.push(format!("create or generate {which}, or take {pronoun} out"));
    }
    let verdict = if missing.len() == 1 { "is not a folder" } else { "are not folders" };
    format!("{} in `source-directories` {verdict}; {}", quoted(missing), remedies.join(", and "))
}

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

/// `src` for `examples/../src`.
fn without_detours(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for part in path.components() {
        match short.components().next_back() {
            Some(Component::Normal(_)) if part == Component::ParentDir => _ = short.pop(),
            _ => short.push(part),
        }
    }
    short
}

/// The folders that the `manifest` in `root` has `given`.
pub fn source_folders(
    files: &dyn Files,
    root: &Path,
    manifest: &Path,
    given: &[String],
) -> Result<SourceFolders, Error> {
    let mut paths: Vec<PathBuf> = given.iter().map(|folder| joined(root, folder)).collect();
    let identities: Vec<PathBuf> = paths.iter().map(|path| real(path)).collect();
    for (path, identity) in paths.iter_mut().zip(&identities) {
        if path.components().any(|part| part == Component::ParentDir) {
            // After a link, `..` does not lead back to where the spelling says.
            *path = Some(without_detours(path))
                .filter(|short| real(&absolute(short)) == *identity)
                .unwrap_or_else(|| identity.clone());
        }
    }
    let mut missing = Vec::new();
    for (index, folder) in given.iter().enumerate() {
        if files.entry(&paths[index]) != Some(Entry::Folder) {
            missing.push(folder.as_str());
        } else if let Some(first) = identities[..index].iter().position(|other| *other == identities[index]) {
            let message = format!(
                "{folder:?} in `source-directories` is there twice, the first time as {:?}; take one out",
                given[first]
            );
            return Err(Error::new(manifest, message).titled("REDUNDANT SOURCE DIRECTORIES"));
        }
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

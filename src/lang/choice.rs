//! Which language the program at a path is in.

use std::path::Path;

use super::{LANGUAGES, Language};
use crate::base::error::Error;
use crate::base::files::{Entry, Files};

/// The language of the program at `path`, or why there is no program there.
pub fn language_of(files: &dyn Files, path: &Path) -> Result<&'static Language, Error> {
    match files.entry(path) {
        Some(Entry::File) => language_of_file(path).ok_or_else(|| {
            Error::new(path, format!("is not a source file; retyck reads {}", known_extensions()))
        }),
        Some(Entry::Folder) => language_of_project(files, path)
            .ok_or_else(|| Error::new(path, "is a folder but not a project; name one program in it")),
        // Reading gives the system's reason: no such file, a loop of links, a folder closed to this user.
        None => Err(files.source(path).err().unwrap_or_else(|| Error::new(path, "does not exist"))),
    }
}

/// The language that the extension of `path` names, in either case.
pub fn language_of_file(path: &Path) -> Option<&'static Language> {
    let extension = path.extension()?;
    LANGUAGES
        .iter()
        .find(|language| language.extensions.iter().any(|own| extension.eq_ignore_ascii_case(own)))
}

pub fn language_of_project(files: &dyn Files, folder: &Path) -> Option<&'static Language> {
    LANGUAGES.iter().find(|language| (language.is_project)(files, folder))
}

pub fn known_extensions() -> String {
    let extensions = LANGUAGES.iter().flat_map(|language| language.extensions);
    extensions.map(|extension| format!(".{extension}")).collect::<Vec<_>>().join(", ")
}

//! Puts a package in its place whole or not at all.
//!
//! To the compiler and to retyck, a package is installed when its `src` exists. So it is unpacked elsewhere on the same
//! shelf and renamed in, `src` last. A run that is killed leaves only a draft, and of two that race, the later gives way.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use super::unpack::{TOP_FILES, unpack};
use crate::lang::releases::{self, Release};

/// What the name of a draft starts with. No author's does.
const DRAFT: &str = ".retyck-";

/// A draft as old as this belongs to no run that is still going.
const ABANDONED: Duration = Duration::from_secs(60 * 60);

/// Makes `shelf`, and clears away what killed runs have left on it.
pub fn prepare(shelf: &Path) -> io::Result<()> {
    fs::create_dir_all(shelf)?;
    for entry in fs::read_dir(shelf)?.flatten() {
        let age = entry
            .metadata()
            .and_then(|metadata| metadata.modified())
            .ok()
            .and_then(|time| time.elapsed().ok());
        if entry.file_name().to_string_lossy().starts_with(DRAFT) && age > Some(ABANDONED) {
            // Another run may be clearing it too.
            _ = fs::remove_dir_all(entry.path());
        }
    }
    Ok(())
}

/// A failure is a clause that gives its cause.
pub fn install(zip: &[u8], release: Release, shelf: &Path) -> Result<(), String> {
    let unwritable = |error: io::Error| format!("{} cannot be written: {error}", shelf.display());
    let draft = tempfile::Builder::new().prefix(DRAFT).tempdir_in(shelf).map_err(unwritable)?;
    let package = draft.path().join("package");
    unpack(zip, &package)?;
    if !package.join("src").is_dir() {
        return Err("its zip has no src folder".to_owned());
    }
    releases::vet(fs::read(package.join("elm.json")).map_err(|_| "its zip has no elm.json")?)?;
    let target = shelf.join(release.package.as_str()).join(release.version.to_string());
    match rename_in(&package, &target) {
        Err(_) if target.join("src").is_dir() => Ok(()),
        outcome => outcome.map_err(unwritable),
    }
}

fn rename_in(package: &Path, target: &Path) -> io::Result<()> {
    fs::create_dir_all(target.parent().unwrap_or(target))?;
    if fs::rename(package, target).is_ok() || target.join("src").is_dir() {
        return Ok(());
    }
    // The compiler has made the folder, for the `elm.json` of a version that it only considered.
    for name in TOP_FILES.into_iter().chain(["src"]).filter(|name| package.join(name).exists()) {
        fs::rename(package.join(name), target.join(name))?;
    }
    Ok(())
}

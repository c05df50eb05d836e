//! Takes out of a package's zip what the compiler keeps, and trusts nothing in it.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

/// The most that is kept of one package.
const BYTES: u64 = 64 << 20;
const FILES: usize = 10_000;

/// What is kept besides `src`.
pub const TOP_FILES: [&str; 3] = ["elm.json", "README.md", "LICENSE"];

/// Fills the new `folder`. A failure is a clause that gives its cause.
pub fn unpack(zip: &[u8], folder: &Path) -> Result<(), String> {
    let unreadable = |error: &dyn std::error::Error| format!("its zip cannot be read: {error}");
    let mut archive = ZipArchive::new(Cursor::new(zip)).map_err(|error| unreadable(&error))?;
    let mut top = None;
    let mut room = BYTES;
    let mut files = 0;
    for index in 0..archive.len() {
        let (name, is_link, is_folder) = {
            let entry = archive.by_index_raw(index).map_err(|error| unreadable(&error))?;
            (String::from_utf8_lossy(entry.name_raw()).into_owned(), entry.is_symlink(), entry.is_dir())
        };
        let Some(inside) = kept(&name, &mut top)? else { continue };
        if is_link {
            return Err(format!("its zip has the link {name:?}, which is refused"));
        }
        if is_folder {
            continue;
        }
        // The sizes that a zip declares need not be true.
        let mut contents = Vec::new();
        let entry = archive.by_index(index).map_err(|error| unreadable(&error))?;
        entry.take(room + 1).read_to_end(&mut contents).map_err(|error| unreadable(&error))?;
        files += 1;
        room = room.checked_sub(contents.len() as u64).filter(|_| files <= FILES).ok_or_else(|| {
            format!(
                "it is larger than the limit for a package, which is {} MiB and {FILES} files",
                BYTES >> 20
            )
        })?;
        let path = folder.join(&inside);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, contents))
            .map_err(|error| format!("its {} cannot be written: {error}", inside.display()))?;
    }
    Ok(())
}

/// Where within the package the entry `name` goes, if it is kept. All must lie in one folder, `top`: that of the first.
fn kept(name: &str, top: &mut Option<String>) -> Result<Option<PathBuf>, String> {
    let leaves = || format!("its zip has the entry {name:?}, which leaves the package's folder");
    let (first, rest) = name.split_once('/').ok_or_else(leaves)?;
    if first.is_empty()
        || name.split(['/', '\\']).any(|part| part == "..")
        || top.get_or_insert_with(|| first.to_owned()) != first
    {
        return Err(leaves());
    }
    if !(rest == "src" || rest.starts_with("src/") || TOP_FILES.contains(&rest)) {
        return Ok(None);
    }
    // On Windows these would name another folder or drive.
    if rest.contains(['\\', ':']) {
        return Err(leaves());
    }
    Ok(Some(rest.split('/').filter(|part| !part.is_empty()).collect()))
}

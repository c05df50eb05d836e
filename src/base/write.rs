//! Writes a file all at once or not at all, so that a full disk or an interrupt never leaves half of it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::error::Error;

/// How many links in a row are followed. A system gives up at about this many too.
const LINKS: usize = 40;

/// Gives the file at `path` the contents `text`.
pub fn whole(path: &Path, text: &str) -> Result<(), Error> {
    replace(path, |file| file.write_all(text.as_bytes())).map_err(|error| Error::unwritable(path, &error))
}

/// Has `fill` write a draft, which then takes the place of the file at `path` with its permissions. A link stays a link.
pub fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let old = match fs::metadata(path) {
        // Renaming a file over a device or a pipe would destroy it.
        Ok(special) if !special.is_file() => return fill(&mut File::create(path)?),
        Ok(old) => Some(old),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = destination(path);
    let folder = target.parent().unwrap_or(&target);
    let mut draft =
        tempfile::Builder::new().prefix(".retyck").make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    fill(draft.as_file_mut())?;
    draft.persist(&target)?;
    Ok(())
}

/// Where `path` leads if it is a link, whether or not anything is there yet.
pub fn destination(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(Path::new(".").join(path)), follow).take(LINKS + 1).last().unwrap_or_default()
}

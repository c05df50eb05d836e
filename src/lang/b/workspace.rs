//! The files of a program: one source file, or a workspace folder with a file for each unit.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::syntax;
use crate::base::error::Error;
use crate::base::files::{Entry, Files};
use crate::base::source::Source;

/// ABC names a unit's file by its sort: a command, or a function or predicate of zero, one or two operands.
const UNIT_EXTENSIONS: [&str; 7] = ["cmd", "zfd", "mfd", "dfd", "zpd", "mpd", "dpd"];

/// B starts the name of a unit's file with one of these.
const UNIT_PREFIXES: [char; 4] = ['\'', '<', '"', '>'];

/// ABC's index of a workspace, and of a group of workspaces. They hold data in spite of their extension.
const INDEX: &str = "perm.abc";
const GROUP_INDEX: &str = "wsgroup.abc";

pub fn is_workspace(files: &dyn Files, folder: &Path) -> bool {
    let is_index = |path: &Path| files.read(path).is_ok_and(|bytes| bytes.starts_with(b"{"));
    // Windows scripts end in `.cmd` too.
    let is_unit =
        |path: PathBuf| files.source(&path).is_ok_and(|unit| syntax::starts_with_heading(unit.text()));
    is_index(&folder.join(INDEX)) || unit_files(files, folder).is_ok_and(|mut paths| paths.any(is_unit))
}

/// The texts of the program at `path`, and whether it is a workspace.
pub fn read(files: &dyn Files, path: &Path) -> Result<(Vec<Arc<Source>>, bool), Error> {
    if files.entry(path) != Some(Entry::Folder) {
        let source = files.source(path)?;
        let is_index = path.ends_with(GROUP_INDEX) && source.text().starts_with('{');
        return Ok((if is_index { Vec::new() } else { vec![source] }, false));
    }
    let paths =
        unit_files(files, path).map_err(|error| Error::new(path, format!("cannot be read: {error}")))?;
    Ok((paths.map(|path| files.source(&path)).collect::<Result<_, _>>()?, true))
}

fn unit_files(files: &dyn Files, folder: &Path) -> std::io::Result<impl Iterator<Item = PathBuf>> {
    Ok(files.list(folder)?.into_iter().filter_map(|(path, entry)| {
        let name = path.file_name()?.to_str()?;
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let is_unit = name.starts_with(UNIT_PREFIXES)
            || UNIT_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
        (is_unit && entry == Entry::File).then_some(path)
    }))
}

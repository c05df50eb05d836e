//! The drawn diagnostics of a case, kept in a file beside it.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use similar::TextDiff;

use crate::base::error::Error;
use crate::base::files::{Disk, Files, absolute};
use crate::base::write;
use crate::lang::language_of_project;
use crate::report::page::{Look, Page};
use crate::report::text::printable;
use crate::report::{Report, human};

pub struct Snapshot {
    pub file: PathBuf,
    /// What the file should hold.
    pub text: String,
}

/// `Main.elm.snap` for `Main.elm`, and `retyck.snap` in a project.
pub fn file_for(program: &Path) -> PathBuf {
    if program.is_dir() {
        program.join("retyck.snap")
    } else {
        [program.as_os_str(), ".snap".as_ref()].join("".as_ref()).into()
    }
}

impl Snapshot {
    /// Every diagnostic of `report`, whose paths are absolute, with nothing that depends on where the program lies.
    pub fn new(file: PathBuf, report: &Report) -> Snapshot {
        let mut page = Page::new(Look::default());
        human::diagnostics(&mut page, report.paths(), report.marked());
        let mut text = page.into_string();

        let beside = absolute(&file);
        let mut folders = beside.ancestors().skip(1);
        let project = folders.clone().find(|folder| language_of_project(&Disk, folder).is_some());
        if let Some(top) = project.or(folders.next()).filter(|top| top.parent().is_some()) {
            let top = printable(&top.to_string_lossy()).into_owned();
            // Messages name files too.
            text = text.replace(&format!("{top}{MAIN_SEPARATOR}"), "").replace(&format!("{top}:"), ".:");
        }
        if text.ends_with("\n\n") {
            text.pop();
        }
        Snapshot { file, text }
    }

    /// What the file holds, if there is one, with whatever line ends git has given it made plain.
    pub fn kept(&self) -> Result<Option<String>, Error> {
        if Disk.entry(&self.file).is_none() {
            return Ok(None);
        }
        Ok(Some(Disk.source(&self.file)?.text().replace("\r\n", "\n")))
    }

    /// The lines that differ from `kept`, as a unified diff.
    pub fn difference(&self, kept: &str) -> String {
        TextDiff::from_lines(kept, &self.text).unified_diff().to_string()
    }

    pub fn save(&self) -> Result<(), Error> {
        write::whole(&self.file, &self.text)
    }
}

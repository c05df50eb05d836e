//! Which module a file is, when it is known by its path.

use std::path::{Path, PathBuf};

use super::{ModuleFile, Package, PackageId, Project, roots};
use crate::base::error::Error;
use crate::base::files::{absolute, real};
use crate::base::id::Id;
use crate::base::symbol::Symbol;

impl Project {
    /// The modules of the program's own that the file at `path` would be. There are several if one source folder lies
    /// within another, as `src/Page` does in `src`.
    pub fn modules_at(&self, path: &Path) -> Vec<ModuleFile> {
        let module = |(package, inside): (PackageId, PathBuf)| {
            let name = roots::module_name(&inside)?;
            Some(ModuleFile { package, name, path: path.to_owned(), is_named_by_path: true })
        };
        self.folders_around(path).filter_map(module).collect()
    }

    /// For each source folder that `path` is in, its package, and the path from that folder.
    fn folders_around(&self, path: &Path) -> impl Iterator<Item = (PackageId, PathBuf)> {
        let full = absolute(path);
        let own = self.packages.iter().filter(|(_, package)| package.is_own());
        own.flat_map(|(id, package)| package.folders.iter().map(move |folder| (id, folder)))
            .filter_map(move |(id, folder)| Some((id, full.strip_prefix(absolute(folder)).ok()?.to_owned())))
    }

    /// The modules to start from, when these files are asked for.
    pub(super) fn modules_asked_for(&self, paths: &[PathBuf]) -> Vec<ModuleFile> {
        let mut modules: Vec<ModuleFile> = Vec::new();
        for path in paths {
            let shortest = self.modules_at(path).into_iter().min_by_key(|file| file.name.as_str().len());
            let module = shortest.unwrap_or_else(|| self.outsider(path, &modules));
            modules.push(module);
        }
        modules
    }

    /// A file that no import could mean. It can import whatever the last of the program's own packages can.
    fn outsider(&self, path: &Path, others: &[ModuleFile]) -> ModuleFile {
        let package =
            PackageId::new(self.packages.rows().iter().rposition(Package::is_own).unwrap_or_default());
        let mut name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        while others.iter().any(|other| other.name.as_str() == name) {
            name.push('\'');
        }
        ModuleFile { package, name: Symbol::new(&name), path: path.to_owned(), is_named_by_path: false }
    }

    /// The compiler resolves links before it asks whether a file is in a source folder. If that is how `path` is in
    /// one, this spells it from there.
    pub(super) fn through_source_folder(&self, path: &Path) -> Option<PathBuf> {
        let mut folders = self.packages.rows()[0].folders.iter();
        let respelt =
            folders.find_map(|folder| Some(folder.join(real(path).strip_prefix(real(folder)).ok()?)));
        respelt.filter(|_| self.folders_around(path).next().is_none())
    }

    /// Refuses the paths that `elm make` does, though it is plain enough what they mean.
    pub(super) fn vet_as_compiler(&self, paths: &[PathBuf]) -> Result<(), Error> {
        for (index, path) in paths.iter().enumerate() {
            let insides: Vec<PathBuf> = self.folders_around(path).map(|(_, inside)| inside).collect();
            let (title, fault) = match &insides[..] {
                _ if paths[..index].iter().any(|other| absolute(other) == absolute(path)) => {
                    ("CONFUSING FILES", "is named twice; name it once")
                }
                [_, _, ..] => (
                    "CONFUSING FILE",
                    "is in two source folders, one within the other; move it, or take one out",
                ),
                [inside] if roots::module_name(inside).is_none() => (
                    "UNEXPECTED FILE NAME",
                    "is in a source folder, so its path there must be a module's name, as Page/Home.elm is",
                ),
                _ => continue,
            };
            return Err(Error::new(path, fault).titled(title));
        }
        Ok(())
    }
}

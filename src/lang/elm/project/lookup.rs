//! Which file an import means.

use std::path::{Path, PathBuf};

use super::{ModuleFile, PackageId, Project, Role, Scope};
use crate::base::diagnostic::{Code, Diagnostic, codes};
use crate::base::files::{Entry, Files, absolute};
use crate::base::id::Id;
use crate::base::source::Location;
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::Dialect;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Imported {
    Module(ModuleFile),
    /// JavaScript, in which every name exists and has any type.
    Kernel,
    Unresolved(Unresolved),
}

/// Why an import means no module, or several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unresolved {
    code: Code,
    title: &'static str,
    message: String,
}

impl Unresolved {
    /// `location` is the module's name in the import.
    pub fn diagnostic(&self, location: Location) -> Diagnostic {
        Diagnostic { title: Some(self.title), ..Diagnostic::error(self.code, location, &self.message) }
    }
}

pub fn module_path(folder: &Path, name: Symbol, extension: &str) -> PathBuf {
    folder.join(format!("{}.{extension}", name.as_str().replace('.', std::path::MAIN_SEPARATOR_STR)))
}

impl Project {
    /// What `import name` means in a module of `from`. It asks `files` only whether files exist, so the answer holds
    /// until one appears or goes.
    pub fn resolve(&self, files: &dyn Files, from: PackageId, name: Symbol) -> Imported {
        let package = &self.packages[from];
        let exposers = package.direct.iter().filter(|&&id| self.packages[id].exposed.contains(&name));
        let mut found: Vec<_> =
            exposers.map(|&id| self.file(id, &self.packages[id].folders[0], name)).collect();
        // A published package is known to compile, so what it finds elsewhere is not in its own folder too.
        if package.is_own() || found.is_empty() {
            let tested = (package.role == Role::Tests).then_some(PackageId::new(0));
            found.splice(..0, std::iter::once(from).chain(tested).flat_map(|id| self.local(files, id, name)));
        }
        let is_kernel = || {
            let exists = || files.entry(&module_path(&package.folders[0], name, "js")).is_some();
            package.dialect == Dialect::Kernel
                && name.as_str().starts_with("Elm.Kernel.")
                && (!package.is_own() || exists())
        };
        match found.len() {
            1 => Imported::Module(found.remove(0)),
            0 if is_kernel() => Imported::Kernel,
            0 => Imported::Unresolved(self.not_found(from, name)),
            _ => Imported::Unresolved(self.ambiguous(name, &found)),
        }
    }

    fn file(&self, package: PackageId, folder: &Path, name: Symbol) -> ModuleFile {
        let path = module_path(folder, name, "elm");
        // A file that was asked for keeps the spelling of its path.
        let asked_for = if let Scope::Files(files) = &self.scope { files.as_slice() } else { &[] };
        let same = asked_for.iter().find(|file| file.name == name && absolute(&file.path) == absolute(&path));
        same.cloned().unwrap_or(ModuleFile { package, name, path, is_named_by_path: true })
    }

    fn local(&self, files: &dyn Files, id: PackageId, name: Symbol) -> impl Iterator<Item = ModuleFile> {
        let package = &self.packages[id];
        package.folders.iter().map(move |folder| self.file(id, folder, name)).filter(
            move |file| match package.role {
                Role::Builtin => package.exposed.contains(&name),
                _ => files.entry(&file.path) == Some(Entry::File),
            },
        )
    }

    fn not_found(&self, from: PackageId, name: Symbol) -> Unresolved {
        let package = &self.packages[from];
        let exposer =
            self.packages.rows().iter().find(|other| !other.is_own() && other.exposed.contains(&name));
        let message = match exposer {
            Some(exposer) => format!(
                "module `{name}` is in {}, which is not a direct dependency; make it one with `{} install {0}`",
                exposer.name,
                if package.role == Role::Tests { "elm-test" } else { "elm" }
            ),
            None if name.as_str().starts_with("Elm.Kernel.") && package.dialect != Dialect::Kernel => {
                format!(
                    "`{name}` is kernel code, which only packages by `elm` and `elm-explorations` can import"
                )
            }
            None => {
                let file = module_path(Path::new(""), name, "elm");
                let elsewhere = match self.manifest {
                    Some(_) => "in a source folder, and no direct dependency exposes it",
                    None => "beside this file, and without an elm.json the only package is elm/core",
                };
                format!("module `{name}` is not found: there is no {} {elsewhere}", file.display())
            }
        };
        Unresolved { code: codes::MISSING_MODULE, title: "MODULE NOT FOUND", message }
    }

    fn ambiguous(&self, name: Symbol, found: &[ModuleFile]) -> Unresolved {
        let place = |file: &ModuleFile| match &self.packages[file.package] {
            package if package.is_own() => file.path.display().to_string(),
            package => format!("the package {}", package.name),
        };
        let places: Vec<_> = found.iter().map(place).collect();
        let message = format!("module `{name}` is in both {}; rename or remove one", places.join(" and "));
        Unresolved { code: super::AMBIGUOUS_MODULE, title: "AMBIGUOUS IMPORT", message }
    }
}

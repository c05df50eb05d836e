//! Which file an import means.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::roots::module_name;
use super::{Lack, ModuleFile, PackageId, Project, Role, Scope, well_known_package};
use crate::base::diagnostic::{Code, Diagnostic, codes};
use crate::base::files::{Entry, Files, absolute};
use crate::base::id::Id;
use crate::base::source::Location;
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::lang::elm::problem::HEADLINE;
use crate::lang::elm::syntax::Dialect;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Imported {
    Module(ModuleFile),
    /// JavaScript, in which every name exists and has any type.
    Kernel,
    /// It may be in a folder or a package that is missing.
    Unknown,
    Unresolved(Unresolved),
}

/// Why an import means no module, or several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unresolved {
    pub code: Code,
    title: &'static str,
    message: String,
    notes: Vec<String>,
    /// Whether a package is known to have the module.
    pub is_in_package: bool,
    /// The modules that could be imported and are spelt most like it.
    pub near: Vec<Symbol>,
}

impl Unresolved {
    fn new(code: Code, title: &'static str, message: String) -> Unresolved {
        Unresolved { code, title, message, notes: Vec::new(), is_in_package: false, near: Vec::new() }
    }

    /// The same for an import that would do in a test, in a module that is part of the program itself.
    pub fn outside_tests(mut self) -> Unresolved {
        let note = "only tests can import it, and this module is also compiled without them";
        self.notes.push(note.to_owned());
        self
    }

    /// `location` is the module's name in the import.
    pub fn diagnostic(&self, location: Location) -> Diagnostic {
        Diagnostic { notes: self.notes.clone(), ..Diagnostic::error(self.code, location, &self.message) }
            .titled(self.title)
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
            0 if self.lack == Lack::Everyone => Imported::Unknown,
            0 if self.lack == Lack::Tests && package.role != Role::Own => Imported::Unknown,
            0 => Imported::Unresolved(self.not_found(files, from, name)),
            _ => Imported::Unresolved(self.ambiguous(name, &found)),
        }
    }

    /// What an import that is unresolved in a source folder means under `elm-test`, where a module there sees all that
    /// the tests do. `None` if that is no help.
    pub fn resolve_for_tests(&self, files: &dyn Files, from: PackageId, name: Symbol) -> Option<Imported> {
        let tests = self.tests().filter(|_| self.packages[from].role == Role::Own)?;
        Some(self.resolve(files, tests, name)).filter(|found| !matches!(found, Imported::Unresolved(_)))
    }

    fn file(&self, package: PackageId, folder: &Path, name: Symbol) -> ModuleFile {
        let path = module_path(folder, name, "elm");
        // A file that was asked for keeps the spelling of its path.
        let asked_for = if let Scope::Files(files) = &self.scope { files.as_slice() } else { &[] };
        let same = asked_for.iter().find(|file| file.name == name && absolute(&file.path) == absolute(&path));
        same.cloned().unwrap_or(ModuleFile { package, name, path, is_named_by_path: true })
    }

    pub(super) fn local(
        &self,
        files: &dyn Files,
        id: PackageId,
        name: Symbol,
    ) -> impl Iterator<Item = ModuleFile> {
        let package = &self.packages[id];
        package.folders.iter().map(move |folder| self.file(id, folder, name)).filter(
            move |file| match package.role {
                Role::Builtin => package.exposed.contains(&name),
                _ => files.entry(&file.path) == Some(Entry::File),
            },
        )
    }

    fn not_found(&self, files: &dyn Files, from: PackageId, name: Symbol) -> Unresolved {
        let package = &self.packages[from];
        let missing = |message| Unresolved::new(codes::MISSING_MODULE, "MODULE NOT FOUND", message);
        let tool = if package.role == Role::Tests { "elm-test" } else { "elm" };
        if let Some(exposer) =
            self.packages.rows().iter().find(|other| !other.is_own() && other.exposed.contains(&name))
        {
            let message = format!(
                "module `{name}` is in {0}, which is not a direct dependency; make it one with `{tool} install {0}`",
                exposer.name
            );
            return Unresolved { is_in_package: true, ..missing(message) };
        }
        if name.as_str().starts_with("Elm.Kernel.") && package.dialect != Dialect::Kernel {
            return missing(format!(
                "`{name}` is kernel code, which only packages by `elm` and `elm-explorations` can import"
            ));
        }
        let file = module_path(Path::new(""), name, "elm");
        let elsewhere = match self.manifest {
            Some(_) if package.dialect != Dialect::Application => {
                "in src/, and no direct dependency exposes it"
            }
            Some(_) => "in a source folder, and no direct dependency exposes it",
            None => "beside this file, and without an elm.json the only package is elm/core",
        };
        let mut unresolved = missing(format!("module `{name}` is not found"));
        let reason = format!("there is no {} {elsewhere}", file.display());
        if unresolved.message.len() + reason.len() + 2 <= HEADLINE {
            unresolved.message += &format!(": {reason}");
        } else {
            unresolved.notes.push(reason);
        }
        if self.ignores_folders && package.role == Role::Own {
            let note = "a package is read only from src/, whatever `source-directories` in its elm.json says";
            unresolved.notes.push(note.to_owned());
        }
        let is_listed = |known: &&str| self.packages.rows().iter().any(|other| other.name.as_str() == *known);
        if let Some(known) = well_known_package(name).filter(|known| !is_listed(known)) {
            let step = if self.manifest.is_some() { "" } else { "`elm init` and then " };
            unresolved.notes.push(match self.test_dependencies.contains(&Symbol::new(known)) {
                false => format!("the package {known} has it; add that with {step}`{tool} install {known}`"),
                true if self.tests().is_some() => {
                    format!("the test dependency {known} has it, but is not installed")
                }
                true => format!(
                    "the test dependency {known} has it; `--tests` checks this module as `elm-test` would"
                ),
            });
        }
        let mut folders = self.homes_of(from, name).flat_map(|home| &self.packages[home].folders);
        if let Some(other) = folders.find_map(|folder| in_another_case(files, folder, &file)) {
            unresolved
                .notes
                .push(format!("there is {}, which differs only in its capitals", other.display()));
        }
        if package.is_own() {
            unresolved.near = self.spelt_like(files, from, name);
        }
        unresolved
    }

    /// The nearest to `name` among the modules of dependencies and the files where its own would be.
    fn spelt_like(&self, files: &dyn Files, from: PackageId, name: Symbol) -> Vec<Symbol> {
        let mut modules: Vec<Symbol> = self.exposed_to(from).collect();
        for folder in self.homes_of(from, name).flat_map(|home| &self.packages[home].folders) {
            let path = module_path(folder, name, "elm");
            let beside = path.parent().and_then(|parent| files.list(parent).ok()).unwrap_or_default();
            modules
                .extend(beside.iter().filter_map(|(file, _)| module_name(file.strip_prefix(folder).ok()?)));
        }
        modules.retain(|&other| other != name);
        let within = |slips| {
            let is_near = |other: &Symbol| spelling::is_within(name.as_str(), other.as_str(), slips);
            let mut near: Vec<Symbol> = modules.iter().copied().filter(is_near).collect();
            near.sort_by_key(|other| other.as_str());
            Some(near).filter(|near| !near.is_empty())
        };
        spelling::distances(name.as_str()).find_map(within).unwrap_or_default()
    }

    fn ambiguous(&self, name: Symbol, found: &[ModuleFile]) -> Unresolved {
        let place = |file: &ModuleFile| match &self.packages[file.package] {
            package if package.is_own() => file.path.display().to_string(),
            package => format!("the package {}", package.name),
        };
        let places: Vec<_> = found.iter().map(place).collect();
        let message = format!("module `{name}` is in both {}; rename or remove one", places.join(" and "));
        Unresolved::new(super::AMBIGUOUS_MODULE, "AMBIGUOUS IMPORT", message)
    }
}

/// The file below `folder` whose path from there is `wanted` but for upper and lower case.
fn in_another_case(files: &dyn Files, folder: &Path, wanted: &Path) -> Option<PathBuf> {
    let mut parts = wanted.iter();
    let first = parts.next()?;
    let lower = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let entries = files.list(folder).ok()?.into_iter();
    let mut alike = entries.filter(|(path, _)| path.file_name().map(lower) == Some(lower(first)));
    alike.find_map(|(path, entry)| match parts.as_path().as_os_str().is_empty() {
        true => (entry == Entry::File && files.entry(&path).is_some()).then_some(path),
        false => in_another_case(files, &path, parts.as_path()),
    })
}

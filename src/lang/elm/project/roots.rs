//! The modules from which checking starts.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::lookup::module_path;
use super::{ModuleFile, PackageId, Project, Role, Scope};
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::is_module_name;

#[derive(Debug, Default)]
pub struct Roots {
    /// By package and then by name, each once.
    pub modules: Vec<ModuleFile>,
    /// About exposed modules that have no file, and modules that have two.
    pub diagnostics: Vec<Diagnostic>,
}

/// The module that a path within a source folder stands for.
pub fn module_name(inside: &Path) -> Option<Symbol> {
    let stem = inside.to_str()?.strip_suffix(".elm").filter(|stem| !stem.contains('.'))?;
    let name = stem.replace(std::path::is_separator, ".");
    is_module_name(&name).then(|| Symbol::new(&name))
}

impl Project {
    /// The answer holds until a file appears or goes.
    pub fn roots(&self, files: &dyn Files) -> Result<Roots, Error> {
        let mut roots = Roots::default();
        let asked_for = if let Scope::Files(files) = &self.scope { files.as_slice() } else { &[] };
        let mut found = asked_for.to_vec();
        for (id, package) in
            self.packages.iter().filter(|(_, package)| package.is_own() && asked_for.is_empty())
        {
            for &name in &package.exposed {
                let path = module_path(&package.folders[0], name, "elm");
                match files.entry(&path) {
                    Some(Entry::File) => {
                        found.push(ModuleFile { package: id, name, path, is_named_by_path: true })
                    }
                    _ => roots.diagnostics.extend(self.exposed_but_missing(files, name, &path)?),
                }
            }
            if self.scope == Scope::All || package.role == Role::Tests {
                for folder in
                    package.folders.iter().filter(|folder| files.entry(folder) == Some(Entry::Folder))
                {
                    self.walk(files, id, folder, &mut found)?;
                }
            }
        }
        let mut paths: FxHashMap<(PackageId, Symbol), PathBuf> = FxHashMap::default();
        for file in found {
            match paths.get(&(file.package, file.name)) {
                Some(path) if absolute(path) == absolute(&file.path) => {}
                Some(path) => roots.diagnostics.push(in_two_folders(files, &file, path)?),
                None => {
                    paths.insert((file.package, file.name), file.path.clone());
                    roots.modules.push(file);
                }
            }
        }
        roots.modules.sort_by_key(|file| (file.package, file.name));
        Ok(roots)
    }

    /// Adds the modules below a source folder. What no module's name could lead to, such as `elm-stuff`, is not entered.
    fn walk(
        &self,
        files: &dyn Files,
        package: PackageId,
        top: &Path,
        found: &mut Vec<ModuleFile>,
    ) -> Result<(), Error> {
        let mut folders = vec![top.to_owned()];
        while let Some(folder) = folders.pop() {
            let entries = files
                .list(&folder)
                .map_err(|error| Error::new(&folder, format!("cannot be read: {error}")))?;
            for (path, entry) in entries {
                if entry == Entry::File {
                    let name = path.strip_prefix(top).ok().and_then(module_name);
                    found.extend(name.map(|name| ModuleFile { package, name, path, is_named_by_path: true }));
                } else if path.file_name().and_then(|name| name.to_str()).is_some_and(is_module_name)
                    && !self.packages[package].folders.contains(&path)
                {
                    folders.push(path);
                }
            }
        }
        Ok(())
    }

    fn exposed_but_missing(
        &self,
        files: &dyn Files,
        name: Symbol,
        path: &Path,
    ) -> Result<Option<Diagnostic>, Error> {
        let Some(manifest) = &self.manifest else { return Ok(None) };
        let source = files.source(manifest)?;
        let quoted = format!("\"{name}\"");
        let span = source
            .text()
            .rfind(&quoted)
            .map_or(Span::default(), |start| Span::new(start, start + quoted.len()));
        let message = format!("module `{name}` is exposed, but there is no {}", path.display());
        Ok(Some(Diagnostic {
            title: Some("MISSING MODULE"),
            ..Diagnostic::error(codes::MISSING_MODULE, source.at(span), message)
        }))
    }
}

fn in_two_folders(files: &dyn Files, file: &ModuleFile, other: &Path) -> Result<Diagnostic, Error> {
    let source = files.source(&file.path)?;
    let first_line = Span::new(0, source.text().lines().next().map_or(0, str::len));
    let message = format!("module `{}` is also in {}; rename or remove one", file.name, other.display());
    Ok(Diagnostic {
        title: Some("MODULE NAME CLASH"),
        ..Diagnostic::error(super::AMBIGUOUS_MODULE, source.at(first_line), message)
    })
}

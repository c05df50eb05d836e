//! The modules from which checking starts.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lookup::module_path;
use super::{ModuleFile, PackageId, Project, Role, Scope, manifest};
use crate::base::diagnostic::{Code, Diagnostic, codes};
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute};
use crate::base::source::{Source, Span};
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
        // A namesake in another source folder is found too, and so reported.
        for file in asked_for.iter().filter(|file| file.is_named_by_path) {
            found.extend(self.local(files, file.package, file.name));
        }
        for (id, package) in
            self.packages.iter().filter(|(_, package)| package.is_own() && asked_for.is_empty())
        {
            for &name in &package.exposed {
                let path = module_path(&package.folders[0], name, "elm");
                match files.entry(&path) {
                    Some(Entry::File) => {
                        found.push(ModuleFile { package: id, name, path, is_named_by_path: true })
                    }
                    _ => {
                        let message =
                            format!("module `{name}` is exposed, but there is no {}", path.display());
                        let fault = self.on_exposed(files, name, codes::MISSING_MODULE, message)?;
                        roots.diagnostics.push(fault.titled("MISSING MODULE"));
                    }
                }
            }
            if self.scope != Scope::Exposed || package.role == Role::Tests {
                for folder in
                    package.folders.iter().filter(|folder| files.entry(folder) == Some(Entry::Folder))
                {
                    self.walk(files, id, folder, &mut found)?;
                }
            }
        }
        if let Scope::Below(folders) = &self.scope {
            found.retain(|file| folders.iter().any(|folder| absolute(&file.path).starts_with(folder)));
        }
        let mut paths: FxHashMap<(PackageId, Symbol), PathBuf> = FxHashMap::default();
        for file in found {
            match paths.get(&(file.package, file.name)) {
                Some(path) if absolute(path) == absolute(&file.path) => {}
                Some(path) => roots.diagnostics.push(name_clash(&files.source(&file.path)?, file.name, path)),
                None => {
                    paths.insert((file.package, file.name), file.path.clone());
                    roots.modules.push(file);
                }
            }
        }
        roots.modules.sort_by_key(|file| (file.package, file.name));
        Ok(roots)
    }

    /// Every module below `folder`, checked or not, as if that were a source folder of the program's own package.
    pub fn modules_below(&self, files: &dyn Files, folder: &Path) -> Vec<ModuleFile> {
        let mut found = Vec::new();
        // What cannot be listed has no modules to tell of.
        _ = self.walk(files, PackageId::at(0), folder, &mut found);
        found.sort_by_key(|file| file.name);
        found
    }

    /// Adds the modules below a source folder. What no module's name could lead to, such as `elm-stuff`, is not entered.
    /// Where one source folder is `src` and another `src/Page`, a file there has two names and only an import can say
    /// which is meant, so it is left to them.
    fn walk(
        &self,
        files: &dyn Files,
        package: PackageId,
        top: &Path,
        found: &mut Vec<ModuleFile>,
    ) -> Result<(), Error> {
        let has_two_names = |folder: &Path| self.modules_at(&folder.join("Any.elm")).len() > 1;
        let own = self.packages.rows().iter().filter(|package| package.is_own());
        let may_overlap = own.flat_map(|package| &package.folders).any(|folder| has_two_names(folder));
        let mut folders = vec![top.to_owned()];
        while let Some(folder) = folders.pop() {
            if may_overlap && has_two_names(&folder) {
                continue;
            }
            let entries = files
                .list(&folder)
                .map_err(|error| Error::new(&folder, format!("cannot be read: {error}")))?;
            for (path, entry) in entries {
                if entry == Entry::File {
                    let name = path.strip_prefix(top).ok().and_then(module_name);
                    found.extend(name.map(|name| ModuleFile { package, name, path, is_named_by_path: true }));
                } else if path.file_name().and_then(|name| name.to_str()).is_some_and(is_module_name) {
                    folders.push(path);
                }
            }
        }
        Ok(())
    }

    /// What is wrong with the project as a whole, which shows only once its dependencies are known.
    pub fn diagnostics(&self, files: &dyn Files) -> Result<Vec<Diagnostic>, Error> {
        let told =
            |fault: &Error| Diagnostic { title: fault.title(), ..fault.diagnostic(manifest::FILE_NAME) };
        let mut diagnostics: Vec<Diagnostic> = self.faults.iter().map(told).collect();
        let own = &self.packages.rows()[0];
        for &name in own.exposed.iter().filter(|_| !matches!(self.scope, Scope::Files(_))) {
            let mut direct = own.direct.iter().map(|&id| &self.packages[id]);
            if let Some(other) = direct.find(|other| other.exposes(name)) {
                let message =
                    format!("module `{name}` is exposed, but {} has one of that name; rename it", other.name);
                let fault = self.on_exposed(files, name, super::AMBIGUOUS_MODULE, message)?;
                diagnostics.push(fault.titled("AMBIGUOUS MODULE NAME"));
            }
        }
        Ok(diagnostics)
    }

    /// An error at the place in `elm.json` that exposes the module `name`.
    fn on_exposed(
        &self,
        files: &dyn Files,
        name: Symbol,
        code: Code,
        message: String,
    ) -> Result<Diagnostic, Error> {
        let source = files.source(self.manifest.as_ref().expect("only a manifest exposes modules"))?;
        let quoted = format!("\"{name}\"");
        let span = source
            .text()
            .rfind(&quoted)
            .map_or(Span::default(), |start| Span::new(start, start + quoted.len()));
        Ok(Diagnostic::error(code, source.at(span), message))
    }
}

/// The error on a `source` that is the module `name`, as the file at `other` is too.
pub fn name_clash(source: &Arc<Source>, name: Symbol, other: &Path) -> Diagnostic {
    let first_line = Span::new(0, source.text().lines().next().map_or(0, str::len));
    let message = format!("module `{name}` is also in {}; rename or remove one", other.display());
    Diagnostic::error(super::AMBIGUOUS_MODULE, source.at(first_line), message).titled("MODULE NAME CLASH")
}

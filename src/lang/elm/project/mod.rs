//! Which packages a program consists of, which of its modules are to be checked, and which file an import means.

mod asked;
mod builtin;
mod folders;
mod layout;
mod load;
mod lookup;
mod manifest;
pub mod releases;
mod roots;
mod solver;
mod store;
#[cfg(test)]
mod tests;
mod version;
mod well_known;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use builtin::{core_modules_with, is_in_core};
pub use layout::Layout;
pub use load::{Outline, enclosing_project, verify};
pub use lookup::{Imported, Unresolved};
pub use manifest::with_dependencies_of;
pub use roots::name_clash;
pub use store::damaged;
pub use well_known::well_known_package;

use super::syntax::{Depth, Dialect};
use crate::base::diagnostic::{Class, Code};
use crate::base::error::Error;
use crate::base::files::{Entry, Files};
use crate::base::id::{Id, Table, id};
use crate::base::source::Source;
use crate::base::symbol::Symbol;
use crate::lang::Options;

pub const AMBIGUOUS_MODULE: Code = Code::new("ambiguous-module", Class::Project);

id!(pub PackageId);

/// What `elm.json`, `ELM_HOME` and the options say. It knows no module's text, nor which files exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Project {
    /// The program's own package comes first, then its tests if they are checked, then the rest by name.
    pub packages: Table<PackageId, Package>,
    /// `None` for a file that belongs to no project.
    pub manifest: Option<PathBuf>,
    scope: Scope,
    /// Whether it is a package whose `elm.json` has `source-directories`, which only an application's heeds.
    ignores_folders: bool,
    /// The direct test dependencies that `elm.json` lists, whether or not tests are checked.
    test_dependencies: Vec<Symbol>,
    /// The folders and packages that are missing, in a project that is checked without them.
    pub faults: Vec<Error>,
    lack: Lack,
    /// Whether it is built by Lamdera, whose compiler writes an encoder and a decoder for each type.
    pub has_codecs: bool,
}

/// Who has to do without something that is missing, so that an import of theirs which is not found may be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lack {
    Nobody,
    Tests,
    Everyone,
}

/// Which of the program's own modules are checked, with all that they import.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Scope {
    All,
    Exposed,
    Files(Vec<ModuleFile>),
    /// Those below these absolute folders.
    Below(Vec<PathBuf>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Package {
    /// `author/name`. Empty for an application, for tests and for a lone file.
    pub name: Symbol,
    pub role: Role,
    pub dialect: Dialect,
    pub folders: Vec<PathBuf>,
    exposed: Vec<Symbol>,
    /// The packages whose exposed modules it can import.
    direct: Vec<PackageId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Own,
    /// The `tests` folder, which can import every module of the program's own package. If that folder is among the
    /// program's source folders, this package has none.
    Tests,
    Dependency,
    Builtin,
}

/// A module, and where its text is. `package` and `name` identify it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleFile {
    pub package: PackageId,
    pub name: Symbol,
    pub path: PathBuf,
    /// Whether its `module` line must say `name`. Not so for a file that was asked for by path and that no import
    /// could mean, such as `scratch.elm`; `name` is then the file's name, extension included.
    pub is_named_by_path: bool,
}

pub fn is_project(files: &dyn Files, folder: &Path) -> bool {
    files.entry(&folder.join(manifest::FILE_NAME)) == Some(Entry::File)
}

fn core_name() -> Symbol {
    Symbol::new("elm/core")
}

impl Package {
    /// Whether its modules are the user's, to be checked in full and reported on.
    pub fn is_own(&self) -> bool {
        matches!(self.role, Role::Own | Role::Tests)
    }

    /// The packages that its `elm.json` names as direct dependencies.
    pub fn dependencies(&self) -> &[PackageId] {
        &self.direct
    }

    /// Whether other packages can import its module `name`.
    pub fn exposes(&self, name: Symbol) -> bool {
        self.exposed.contains(&name)
    }

    pub fn exposed_modules(&self) -> &[Symbol] {
        &self.exposed
    }

    /// The version of a dependency, which has its sources in `VERSION/src`.
    pub fn version(&self) -> Option<&str> {
        let sources = self.folders.first().filter(|_| self.role == Role::Dependency)?;
        sources.parent().and_then(Path::file_name)?.to_str()
    }

    /// elm/core has no default imports.
    pub fn is_core(&self) -> bool {
        self.name.as_str() == "elm/core"
    }

    pub fn depth(&self, options: &Options) -> Depth {
        match self.role {
            Role::Own | Role::Tests => Depth::Full,
            Role::Dependency if options.library_bodies => Depth::Polymorphic,
            Role::Dependency => Depth::Interface,
            Role::Builtin => Depth::Signatures,
        }
    }
}

impl Project {
    /// Whether what was learnt about the packages of `other` holds for this one. Its own files may be elsewhere.
    pub fn has_same_packages(&self, other: &Project) -> bool {
        let is_same = |(own, other): (&Package, &Package)| match own.is_own() {
            true => (own.name, own.role, own.dialect) == (other.name, other.role, other.dialect),
            false => own == other,
        };
        self.packages.len() == other.packages.len()
            && self.lack == other.lack
            && self.packages.rows().iter().zip(other.packages.rows()).all(is_same)
    }

    /// Whether a module may import the same modules of packages as in `other`, and name itself as freely.
    pub fn has_same_imports(&self, other: &Project) -> bool {
        let exposed = |project: &Project| -> Vec<std::collections::BTreeSet<Symbol>> {
            let own = project.packages.iter().filter(|(_, package)| package.is_own());
            own.map(|(id, _)| project.exposed_to(id).collect()).collect()
        };
        self.manifest.is_some() == other.manifest.is_some() && exposed(self) == exposed(other)
    }

    /// The package of the tests, if they are checked.
    pub fn tests(&self) -> Option<PackageId> {
        self.packages.iter().find(|(_, package)| package.role == Role::Tests).map(|(id, _)| id)
    }

    /// Whether only some files were asked for, with what they import.
    pub fn is_partial(&self) -> bool {
        matches!(self.scope, Scope::Files(_) | Scope::Below(_))
    }

    /// Whether one file was asked for, with what it imports.
    pub fn is_one_file(&self) -> bool {
        matches!(&self.scope, Scope::Files(files) if files.len() == 1)
    }

    /// Whether a direct dependency of `package` exposes the module `name`.
    pub fn is_exposed_to(&self, package: PackageId, name: Symbol) -> bool {
        self.packages[package].direct.iter().any(|&direct| self.packages[direct].exposed.contains(&name))
    }

    /// The packages in which `import name` is looked for, in a module of `package`.
    pub fn homes_of(&self, package: PackageId, name: Symbol) -> impl Iterator<Item = PackageId> {
        let tested = (self.packages[package].role == Role::Tests).then_some(PackageId::new(0));
        let direct = self.packages[package].direct.iter().copied();
        let exposers = direct.filter(move |&direct| self.packages[direct].exposed.contains(&name));
        std::iter::once(package).chain(tested).chain(exposers)
    }

    /// The modules that the direct dependencies of `package` expose.
    pub fn exposed_to(&self, package: PackageId) -> impl Iterator<Item = Symbol> {
        self.packages[package].direct.iter().flat_map(|&direct| self.packages[direct].exposed.iter().copied())
    }

    pub fn source(&self, files: &dyn Files, module: &ModuleFile) -> Result<Arc<Source>, Error> {
        match (self.packages[module.package].role == Role::Builtin)
            .then(|| builtin::text(module.name))
            .flatten()
        {
            Some(text) => Ok(Source::new(&module.path, text)),
            None => files.source(&module.path),
        }
    }
}

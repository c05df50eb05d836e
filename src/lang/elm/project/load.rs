//! From a path to a [`Project`], in two steps: the program's own packages, and then those that it depends on.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use super::manifest::{self, Application, Manifest};
use super::store::{Solution, Store};
use super::{ModuleFile, Package, PackageId, Project, Role, Scope, builtin, core_name, is_project, roots};
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute};
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::lang::Options;
use crate::lang::elm::syntax::Dialect;

/// What `elm-test` adds to the direct dependencies for its own runner, so that tests can import it unlisted.
const TEST_RUNNER_NEEDS: [&str; 3] = ["elm/json", "elm/random", "elm/time"];

/// A project whose dependencies are still to be found.
pub struct Outline {
    /// It has only the program's own packages, which is enough to find and parse their modules.
    pub own: Project,
    /// `None` without an `elm.json`.
    needs: Option<Needs>,
}

struct Needs {
    manifest: Manifest,
    elm_home: Option<PathBuf>,
}

impl Outline {
    /// `path` is a folder with an `elm.json`, or an `.elm` file.
    pub fn load(files: &dyn Files, path: &Path, options: &Options) -> Result<Outline, Error> {
        let (folder, asked_for) = match files.entry(path) {
            Some(Entry::Folder) => (Some(path.to_owned()), options.only.clone()),
            _ => (enclosing_project(files, path), vec![path.to_owned()]),
        };
        let mut outline = match folder {
            Some(folder) => {
                let is_test = |file: &PathBuf| absolute(file).starts_with(absolute(&folder.join("tests")));
                let tests = if asked_for.is_empty() { options.tests } else { asked_for.iter().any(is_test) };
                in_folder(files, &folder, options, tests)?
            }
            None => Outline { own: without_manifest(path.parent().unwrap_or(Path::new(""))), needs: None },
        };
        if !asked_for.is_empty() {
            let module =
                |file: &PathBuf| outline.own.module_at(file).unwrap_or_else(|| outline.own.outsider(file));
            outline.own.scope = Scope::Files(asked_for.iter().map(module).collect());
        }
        Ok(outline)
    }

    /// The project with all its dependencies.
    pub fn complete(&self, files: &dyn Files) -> Result<Project, Error> {
        fn names<T>(packages: &BTreeMap<Symbol, T>) -> Vec<Symbol> {
            packages.keys().copied().collect()
        }
        let (Some(Needs { manifest, elm_home }), Some(path)) = (&self.needs, &self.own.manifest) else {
            return Ok(self.own.clone());
        };
        let store = |compiler| Store::new(files, path, elm_home.as_deref(), compiler);
        let has_tests = self.own.packages.rows().iter().any(|package| package.role == Role::Tests);
        let (direct, test_direct, solution) = match manifest {
            Manifest::Application(application) => {
                let solution = store(Some(application.elm)).pinned(application, has_tests)?;
                (names(&application.direct), names(&application.test_direct), solution)
            }
            Manifest::Package(library) => {
                let mut ranges = library.dependencies.clone();
                for (&name, range) in library.test_dependencies.iter().filter(|_| has_tests) {
                    ranges
                        .entry(name)
                        .and_modify(|known| *known = known.intersection(range))
                        .or_insert_with(|| range.clone());
                }
                (names(&library.dependencies), names(&library.test_dependencies), store(None).solve(&ranges)?)
            }
        };
        let mut project = self.own.clone();
        project.link(&direct, &test_direct, &solution);
        Ok(project)
    }
}

impl Project {
    /// Adds the packages of `solution`, and gives each package the ids of its direct dependencies.
    fn link(&mut self, direct: &[Symbol], test_direct: &[Symbol], solution: &Solution) {
        let ids: BTreeMap<Symbol, PackageId> =
            solution.keys().copied().zip((self.packages.len()..).map(PackageId::new)).collect();
        let ids_of = |names: &mut dyn Iterator<Item = &Symbol>| {
            let mut direct: Vec<_> = names.filter_map(|name| ids.get(name).copied()).collect();
            direct.sort();
            direct.dedup();
            direct
        };
        let runner_needs = TEST_RUNNER_NEEDS.map(Symbol::new);
        for own in self.packages.rows_mut() {
            let for_tests = test_direct.iter().chain(&runner_needs).filter(|_| own.role == Role::Tests);
            own.direct = ids_of(&mut direct.iter().chain(for_tests));
        }
        for (&name, installed) in solution {
            let folders = vec![installed.folder.join("src")];
            let dependency = package(name, Role::Dependency, folders, installed.manifest.exposed.clone());
            self.packages
                .push(Package { direct: ids_of(&mut installed.manifest.dependencies.keys()), ..dependency });
        }
    }

    /// A file that no import could mean. It can import whatever the last of the program's own packages can.
    fn outsider(&self, path: &Path) -> ModuleFile {
        let package =
            PackageId::new(self.packages.rows().iter().rposition(Package::is_own).unwrap_or_default());
        let name = Symbol::new(&path.file_name().unwrap_or_default().to_string_lossy());
        ModuleFile { package, name, path: path.to_owned(), is_named_by_path: false }
    }

    /// The module of the program's own that the file at `path` would be, if it is in a source folder.
    pub fn module_at(&self, path: &Path) -> Option<ModuleFile> {
        let full = absolute(path);
        let own = self.packages.iter().filter(|(_, package)| package.is_own());
        own.flat_map(|(id, package)| package.folders.iter().map(move |folder| (id, folder)))
            .filter_map(|(id, folder)| {
                Some((id, roots::module_name(full.strip_prefix(absolute(folder)).ok()?)?))
            })
            .min_by_key(|(_, name)| name.as_str().len())
            .map(|(package, name)| ModuleFile {
                package,
                name,
                path: path.to_owned(),
                is_named_by_path: true,
            })
    }
}

/// The nearest folder above `file` that has an `elm.json`, spelled as relatively as `file` is.
fn enclosing_project(files: &dyn Files, file: &Path) -> Option<PathBuf> {
    let mut folder = file.parent()?.to_owned();
    for _ in absolute(file).ancestors().skip(1) {
        if is_project(files, &folder) {
            return Some(folder);
        }
        match folder.components().next_back() {
            Some(Component::Normal(_)) => _ = folder.pop(),
            _ => folder.push(".."),
        }
    }
    None
}

/// Without the `.` parts, which would only clutter messages.
fn joined(folder: &Path, inside: impl AsRef<Path>) -> PathBuf {
    folder.join(inside).components().filter(|part| *part != Component::CurDir).collect()
}

fn package(name: Symbol, role: Role, folders: Vec<PathBuf>, exposed: Vec<Symbol>) -> Package {
    let dialect = match name.as_str().split_once('/') {
        Some(("elm" | "elm-explorations", _)) => Dialect::Kernel,
        Some(_) => Dialect::Package,
        None => Dialect::Application,
    };
    Package { name, role, dialect, folders, exposed, direct: Vec::new() }
}

fn without_manifest(folder: &Path) -> Project {
    let mut own = package(Symbol::EMPTY, Role::Own, vec![folder.to_owned()], Vec::new());
    own.direct.push(PackageId::new(1));
    let exposed = builtin::modules().map(|(name, _)| Symbol::new(name)).collect();
    let core = package(core_name(), Role::Builtin, vec![builtin::FOLDER.into()], exposed);
    Project { packages: vec![own, core].into(), manifest: None, scope: Scope::All, ignores_folders: false }
}

fn in_folder(files: &dyn Files, folder: &Path, options: &Options, tests: bool) -> Result<Outline, Error> {
    let path = joined(folder, manifest::FILE_NAME);
    let manifest = manifest::read(files, &path)?;
    let (own, scope) = match &manifest {
        Manifest::Application(application) => {
            let folders = source_folders(files, folder, &path, application)?;
            (package(Symbol::EMPTY, Role::Own, folders, Vec::new()), Scope::All)
        }
        Manifest::Package(library) => {
            let own = package(library.name, Role::Own, vec![joined(folder, "src")], library.exposed.clone());
            (own, if options.all { Scope::All } else { Scope::Exposed })
        }
    };
    let tests =
        Some(joined(folder, "tests")).filter(|folder| tests && files.entry(folder) == Some(Entry::Folder));
    let tests = tests.map(|folder| package(Symbol::EMPTY, Role::Tests, vec![folder], Vec::new()));
    let packages = [own].into_iter().chain(tests).collect();
    let ignores_folders = matches!(&manifest, Manifest::Package(library) if library.lists_folders);
    let own = Project { packages, manifest: Some(path), scope, ignores_folders };
    Ok(Outline { own, needs: Some(Needs { manifest, elm_home: options.elm_home.clone() }) })
}

fn source_folders(
    files: &dyn Files,
    root: &Path,
    manifest: &Path,
    application: &Application,
) -> Result<Vec<PathBuf>, Error> {
    let mut folders: Vec<PathBuf> = Vec::new();
    for given in &application.folders {
        let folder = joined(root, given);
        let (title, fault) = if files.entry(&folder) != Some(Entry::Folder) {
            ("MISSING SOURCE DIRECTORY", "is not a folder; create it, or take it out")
        } else if folders.iter().any(|other| absolute(other) == absolute(&folder)) {
            ("REDUNDANT SOURCE DIRECTORIES", "is there twice; take one out")
        } else {
            folders.push(folder);
            continue;
        };
        return Err(Error::new(manifest, format!("{given:?} in `source-directories` {fault}")).titled(title));
    }
    Ok(folders)
}

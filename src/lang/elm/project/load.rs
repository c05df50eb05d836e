//! From a path to a [`Project`], in two steps: the program's own packages, and then those that it depends on.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use super::folders::{joined, source_folders};
use super::manifest::{self, Manifest};
use super::store::{Solution, Store, Supply};
use super::{Lack, Package, PackageId, Project, Role, Scope, builtin, core_name, is_project};
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute, real};
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::Dialect;
use crate::lang::{Options, Strictness};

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
    /// It waits here so that the missing packages can be told with it.
    missing_folders: Option<Error>,
    is_tolerant: bool,
}

/// Fails as a check of the project in `folder` would before it read any module.
pub fn verify(files: &dyn Files, folder: &Path, options: &Options) -> Result<(), Error> {
    Outline::load(files, folder, options)?.complete(files).map(drop)
}

impl Outline {
    /// `path` is a folder with an `elm.json`, or an `.elm` file.
    pub fn load(files: &dyn Files, path: &Path, options: &Options) -> Result<Outline, Error> {
        let (folder, mut asked_for) = match files.entry(path) {
            Some(Entry::Folder) => (Some(path.to_owned()), options.only.clone()),
            _ => (enclosing_project(files, path), vec![path.to_owned()]),
        };
        let is_compiler = options.strictness == Strictness::Compiler;
        let mut outline = match folder {
            Some(folder) => {
                let is_test = |file: &PathBuf| absolute(file).starts_with(absolute(&folder.join("tests")));
                let tests = options.tests || (!is_compiler && asked_for.iter().any(is_test));
                in_folder(files, &folder, options, tests)?
            }
            None => Outline { own: without_manifest(path.parent().unwrap_or(Path::new(""))), needs: None },
        };
        if is_compiler {
            for path in &mut asked_for {
                if let Some(respelt) = outline.own.through_source_folder(path) {
                    *path = respelt;
                }
            }
            outline.own.vet_as_compiler(&asked_for)?;
        }
        if asked_for.iter().any(|path| files.entry(path) == Some(Entry::Folder)) {
            outline.own.scope = Scope::Below(asked_for.iter().map(|folder| absolute(folder)).collect());
        } else if !asked_for.is_empty() {
            outline.own.scope = Scope::Files(outline.own.modules_asked_for(&asked_for));
        }
        Ok(outline)
    }

    /// The project with its dependencies.
    pub fn complete(&self, files: &dyn Files) -> Result<Project, Error> {
        let mut project = self.own.clone();
        let (Some(needs), Some(path)) = (&self.needs, &self.own.manifest) else { return Ok(project) };
        let compiler = match &needs.manifest {
            Manifest::Application(application) => Some(application.elm),
            Manifest::Package(_) => None,
        };
        let store = Store::new(files, path, needs.elm_home.as_deref(), compiler);
        let Supply { solution, missing } = match self.supply(files, &store, &needs.manifest) {
            Ok(supply) => supply,
            Err(error) => return Err(needs.missing_folders.clone().unwrap_or(error)),
        };
        project.faults = needs.missing_folders.iter().cloned().chain(store.not_installed(&missing)).collect();
        // Without elm/core not even a literal has a type.
        let can_go_on = needs.is_tolerant && missing.iter().all(|need| need.package != core_name());
        if !can_go_on && let Some(all) = project.faults.drain(..).reduce(|first, next| first.and(&next)) {
            return Err(all);
        }
        if needs.missing_folders.is_some() || missing.iter().any(|need| !need.is_for_tests) {
            project.lack = Lack::Everyone;
        } else if !missing.is_empty() {
            project.lack = Lack::Tests;
        }
        project.link(&needs.manifest.direct(), &solution);
        Ok(project)
    }

    /// A project without a `tests` folder may have tests among its sources, or none. So it gets its test dependencies
    /// if they are there, and does not miss them if they are not.
    fn supply(&self, files: &dyn Files, store: &Store<'_>, manifest: &Manifest) -> Result<Supply, Error> {
        let Some(tests) = self.own.tests() else { return store.supply(manifest, false) };
        let supply = store.supply(manifest, true);
        let has_folder = self.own.packages[tests].folders.iter().all(|folder| files.entry(folder).is_some());
        if has_folder || supply.as_ref().is_ok_and(|supply| supply.missing.is_empty()) {
            return supply;
        }
        store.supply(manifest, false)
    }
}

impl Project {
    /// Adds the packages of `solution`, and gives each package the ids of its direct dependencies.
    fn link(&mut self, direct: &[Symbol], solution: &Solution) {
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
            let for_tests =
                self.test_dependencies.iter().chain(&runner_needs).filter(|_| own.role == Role::Tests);
            own.direct = ids_of(&mut direct.iter().chain(for_tests));
        }
        for (&name, installed) in solution {
            let folders = vec![installed.folder.join("src")];
            let dependency = package(name, Role::Dependency, folders, installed.manifest.exposed.clone());
            self.packages
                .push(Package { direct: ids_of(&mut installed.manifest.dependencies.keys()), ..dependency });
        }
        self.has_codecs = solution.keys().any(|name| name.as_str().starts_with("lamdera/"));
    }

    fn new(packages: Vec<Package>, scope: Scope) -> Project {
        Project {
            packages: packages.into(),
            manifest: None,
            scope,
            ignores_folders: false,
            test_dependencies: Vec::new(),
            faults: Vec::new(),
            lack: Lack::Nobody,
            has_codecs: false,
        }
    }
}

/// The nearest folder above `file` that has an `elm.json`, spelled as relatively as `file` is.
pub fn enclosing_project(files: &dyn Files, file: &Path) -> Option<PathBuf> {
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
    Project::new(vec![own, core], Scope::All)
}

fn in_folder(files: &dyn Files, folder: &Path, options: &Options, tests: bool) -> Result<Outline, Error> {
    let path = joined(folder, manifest::FILE_NAME);
    let manifest = manifest::read(files, &path)?;
    let (own, scope, missing_folders) = match &manifest {
        Manifest::Application(application) => {
            let folders = source_folders(files, folder, &path, &application.folders)?;
            (package(Symbol::EMPTY, Role::Own, folders.paths, Vec::new()), Scope::All, folders.missing)
        }
        Manifest::Package(library) => {
            let own = package(library.name, Role::Own, vec![joined(folder, "src")], library.exposed.clone());
            (own, if options.all { Scope::All } else { Scope::Exposed }, None)
        }
    };
    let is_tolerant = options.strictness == Strictness::Tolerant;
    let tests = tests.then(|| {
        let tests = joined(folder, "tests");
        let is_source =
            files.entry(&tests).is_some() && own.folders.iter().any(|source| real(source) == real(&tests));
        let folders =
            if is_source || (is_tolerant && is_project(files, &tests)) { Vec::new() } else { vec![tests] };
        package(Symbol::EMPTY, Role::Tests, folders, Vec::new())
    });
    let own = Project {
        manifest: Some(path),
        ignores_folders: matches!(&manifest, Manifest::Package(library) if library.lists_folders),
        test_dependencies: manifest.test_direct(),
        ..Project::new([own].into_iter().chain(tests).collect(), scope)
    };
    let needs = Needs { manifest, elm_home: options.elm_home.clone(), missing_folders, is_tolerant };
    Ok(Outline { own, needs: Some(needs) })
}

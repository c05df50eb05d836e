//! The packages installed in `ELM_HOME`, and which of their versions a project uses.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use pubgrub::{
    DefaultStringReporter, Dependencies, DependencyProvider, PackageResolutionStatistics, PubGrubError,
    Reporter,
};
use rustc_hash::FxHashMap;

use super::manifest::{self, Application, Library, Manifest};
use super::version::{Range, Version};
use crate::base::error::Error;
use crate::base::files::{Entry, Files};
use crate::base::symbol::Symbol;

/// The compilers whose folders are searched, in this order, after the one that the project names.
const COMPILERS: [Version; 3] = [Version([0, 19, 3]), Version([0, 19, 2]), Version([0, 19, 1])];

const REMEDY: &str =
    "run `elm make` (for tests, `elm-test`) once to download it, or set ELM_HOME to where the packages are";

pub struct Installed {
    pub folder: PathBuf,
    pub manifest: Library,
}

/// One version of each package that a project needs, directly or not.
pub type Solution = BTreeMap<Symbol, Rc<Installed>>;

pub struct Store<'a> {
    files: &'a dyn Files,
    /// The project's own `elm.json`, which errors name.
    asker: &'a Path,
    home: PathBuf,
    shelves: Vec<PathBuf>,
    versions: RefCell<FxHashMap<Symbol, Rc<[Version]>>>,
    opened: RefCell<FxHashMap<(Symbol, Version), Rc<Installed>>>,
}

fn default_home() -> PathBuf {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    variable("ELM_HOME")
        .or_else(|| variable("APPDATA").filter(|_| cfg!(windows)).map(|folder| folder.join("elm")))
        .unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(".elm"))
}

impl<'a> Store<'a> {
    pub fn new(
        files: &'a dyn Files,
        asker: &'a Path,
        home: Option<&Path>,
        compiler: Option<Version>,
    ) -> Self {
        let home = home.map_or_else(default_home, Path::to_owned);
        let compilers =
            compiler.into_iter().chain(COMPILERS.into_iter().filter(|&other| Some(other) != compiler));
        let shelves = compilers.map(|compiler| home.join(compiler.to_string()).join("packages")).collect();
        Store { files, asker, home, shelves, versions: RefCell::default(), opened: RefCell::default() }
    }

    /// The installed versions, newest first.
    fn versions(&self, package: Symbol) -> Rc<[Version]> {
        let list = || {
            let folders =
                self.shelves.iter().filter_map(|shelf| self.files.list(&shelf.join(package.as_str())).ok());
            let mut versions: Vec<_> = folders
                .flatten()
                .filter_map(|(path, _)| Version::parse(path.file_name()?.to_str()?))
                .collect();
            versions.sort_by_key(|&version| Reverse(version));
            versions.dedup();
            versions.into()
        };
        Rc::clone(self.versions.borrow_mut().entry(package).or_insert_with(list))
    }

    /// The compiler also keeps the `elm.json` of versions that it only considered. Those have no `src`.
    fn folder(&self, package: Symbol, version: Version) -> Option<PathBuf> {
        let mut folders =
            self.shelves.iter().map(|shelf| shelf.join(package.as_str()).join(version.to_string()));
        folders.find(|folder| self.files.entry(&folder.join("src")) == Some(Entry::Folder))
    }

    fn open(&self, package: Symbol, version: Version) -> Result<Option<Rc<Installed>>, Error> {
        if let Some(installed) = self.opened.borrow().get(&(package, version)) {
            return Ok(Some(Rc::clone(installed)));
        }
        let Some(folder) = self.folder(package, version) else { return Ok(None) };
        let path = folder.join(manifest::FILE_NAME);
        let damaged = |fault: &str| {
            Error::new(
                &path,
                format!("{fault} ({package} {version} is damaged: delete its folder, and {REMEDY})"),
            )
            .titled("CORRUPT CACHE")
        };
        let Manifest::Package(manifest) =
            manifest::read(self.files, &path).map_err(|error| damaged(error.message()))?
        else {
            return Err(damaged("describes an application"));
        };
        let installed = Rc::new(Installed { folder, manifest });
        self.opened.borrow_mut().insert((package, version), Rc::clone(&installed));
        Ok(Some(installed))
    }

    fn not_installed(&self, package: Symbol, range: &Range, user: Option<Symbol>) -> Error {
        let versions = self.versions(package);
        let others = versions.iter().filter(|&&version| self.folder(package, version).is_some());
        let others: Vec<_> = others.map(Version::to_string).collect();
        let only = if others.is_empty() { String::new() } else { format!(" (only {})", others.join(", ")) };
        let through = user.map(|user| format!(" for {user}")).unwrap_or_default();
        let home = self.home.display();
        Error::new(
            self.asker,
            format!("needs {package} {range}{through}, which is not installed in {home}{only}; {REMEDY}"),
        )
        .titled("TROUBLE VERIFYING DEPENDENCIES")
    }

    /// The exact versions that an application lists, which must fit together.
    pub fn pinned(&self, application: &Application, with_tests: bool) -> Result<Solution, Error> {
        let Application { direct, indirect, test_direct, test_indirect, .. } = application;
        let for_tests = test_direct.iter().chain(test_indirect).filter(|_| with_tests);
        let mut versions = BTreeMap::new();
        let mut solution = Solution::new();
        for (&package, &version) in direct.iter().chain(indirect).chain(for_tests) {
            if let Some(other) = versions.insert(package, version).filter(|&other| other != version) {
                return Err(Error::new(
                    self.asker,
                    format!("lists {package} as both {other} and {version}; keep one"),
                )
                .titled("ERROR IN DEPENDENCIES"));
            }
            let missing = || self.not_installed(package, &Range::singleton(version), None);
            solution.insert(package, self.open(package, version)?.ok_or_else(missing)?);
        }
        for (user, installed) in &solution {
            for (package, range) in &installed.manifest.dependencies {
                let message = match versions.get(package) {
                    Some(version) if range.contains(version) => continue,
                    Some(version) => {
                        format!("lists {package} {version}, but {user} needs {range}; change one of the two")
                    }
                    None => format!(
                        "does not list {package}, which {user} needs; add it to the indirect dependencies"
                    ),
                };
                return Err(Error::new(self.asker, message).titled("INCOMPATIBLE DEPENDENCIES"));
            }
        }
        Ok(solution)
    }

    /// The newest installed versions within `ranges` that fit together.
    pub fn solve(&self, ranges: &BTreeMap<Symbol, Range>) -> Result<Solution, Error> {
        let solver =
            Solver { store: self, project: Symbol::new("this package"), ranges, absent: RefCell::default() };
        let chosen = pubgrub::resolve(&solver, solver.project, Version::default()).map_err(|error| match error {
            PubGrubError::NoSolution(conflict) => solver.absent.take().unwrap_or_else(|| {
                let report = DefaultStringReporter::report(&conflict).replace('\n', " ").replace("this package 0.0.0", "this package");
                Error::new(self.asker, format!("no installed versions fit together; run `elm make` once, or widen the ranges. {report}")).titled("INCOMPATIBLE DEPENDENCIES")
            }),
            PubGrubError::ErrorRetrievingDependencies { source, .. }
            | PubGrubError::ErrorChoosingVersion { source, .. }
            | PubGrubError::ErrorInShouldCancel(source) => source,
        })?;
        let opened = self.opened.borrow();
        Ok(chosen
            .into_iter()
            .filter_map(|choice| Some((choice.0, Rc::clone(opened.get(&choice)?))))
            .collect())
    }

    fn newest(&self, package: Symbol, range: &Range) -> Result<Option<Version>, Error> {
        for &version in self.versions(package).iter().filter(|version| range.contains(version)) {
            if self.open(package, version)?.is_some() {
                return Ok(Some(version));
            }
        }
        Ok(None)
    }
}

struct Solver<'a> {
    store: &'a Store<'a>,
    project: Symbol,
    ranges: &'a BTreeMap<Symbol, Range>,
    /// The first need that nothing installed meets: the likeliest reason if there is no solution.
    absent: RefCell<Option<Error>>,
}

impl DependencyProvider for Solver<'_> {
    type P = Symbol;
    type V = Version;
    type VS = Range;
    type Priority = Reverse<Symbol>;
    type M = String;
    type Err = Error;

    /// By name, as the compiler goes, so that the solution does not depend on the order of a hash table.
    fn prioritize(&self, package: &Symbol, _: &Range, _: &PackageResolutionStatistics) -> Reverse<Symbol> {
        Reverse(*package)
    }

    fn choose_version(&self, package: &Symbol, range: &Range) -> Result<Option<Version>, Error> {
        if *package == self.project {
            Ok(Some(Version::default()))
        } else {
            self.store.newest(*package, range)
        }
    }

    fn get_dependencies(
        &self,
        user: &Symbol,
        version: &Version,
    ) -> Result<Dependencies<Symbol, Range, String>, Error> {
        let user = Some(*user).filter(|&user| user != self.project);
        let installed = user.map(|user| self.store.open(user, *version)).transpose()?.flatten();
        let ranges = installed.as_ref().map_or(self.ranges, |installed| &installed.manifest.dependencies);
        for (&package, range) in ranges {
            if self.store.newest(package, range)?.is_none() {
                self.absent
                    .borrow_mut()
                    .get_or_insert_with(|| self.store.not_installed(package, range, user));
            }
        }
        Ok(Dependencies::Available(ranges.iter().map(|(&package, range)| (package, range.clone())).collect()))
    }
}

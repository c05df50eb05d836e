//! The packages installed in `ELM_HOME`, and which of their versions a project uses.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::manifest::{self, Application, Library, Manifest};
use super::solver::{self, Catalogue, Outcome, Ranges};
use super::version::{Range, Version};
use crate::base::error::Error;
use crate::base::files::{Entry, Files};
use crate::base::symbol::Symbol;
use crate::base::wording::listed;

/// The compilers whose folders are searched, in this order, after the one that the project names.
pub const COMPILERS: [Version; 3] = [Version([0, 19, 3]), Version([0, 19, 2]), Version([0, 19, 1])];

const REMEDY: &str = "run `retyck download` (for tests, with --tests) or `elm make` once, or set ELM_HOME to where the packages are";

pub const INCOMPATIBLE: &str = "INCOMPATIBLE DEPENDENCIES";

/// The packages by `lamdera` are not in Elm's registry.
const LAMDERA_REMEDY: &str = "this is a Lamdera project, so run `lamdera make` once to download what is missing, or set ELM_HOME to where the packages are";

pub struct Installed {
    pub folder: PathBuf,
    pub manifest: Library,
}

/// One version of each package that a project needs, directly or not.
pub type Solution = BTreeMap<Symbol, Rc<Installed>>;

/// What `ELM_HOME` has of what a project needs.
pub struct Supply {
    pub solution: Solution,
    pub missing: Vec<Need>,
}

/// A package that is needed in some version within `range`.
pub struct Need {
    pub package: Symbol,
    range: Range,
    /// The package that needs it, unless `elm.json` itself does.
    user: Option<Symbol>,
    pub is_for_tests: bool,
}

/// The error for a `file` of the installed `package` that cannot be as it was published.
pub fn damaged(file: &Path, package: impl Display, fault: &str) -> Error {
    Error::new(file, format!("{fault} ({package} is damaged: delete its folder, and {REMEDY})"))
        .titled("CORRUPT CACHE")
}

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

fn shelf(home: &Path, compiler: Version) -> PathBuf {
    home.join(compiler.to_string()).join("packages")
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
        let shelves = compilers.map(|compiler| shelf(&home, compiler)).collect();
        Store { files, asker, home, shelves, versions: RefCell::default(), opened: RefCell::default() }
    }

    /// Where the compiler of this version keeps its packages.
    pub fn shelf(&self, compiler: Version) -> PathBuf {
        shelf(&self.home, compiler)
    }

    /// The installed versions, newest first.
    fn installed(&self, package: Symbol) -> Rc<[Version]> {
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
    pub fn folder(&self, package: Symbol, version: Version) -> Option<PathBuf> {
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
        let damaged = |fault: &str| damaged(&path, format_args!("{package} {version}"), fault);
        let Manifest::Package(manifest) =
            manifest::read(self.files, &path).map_err(|error| damaged(error.message()))?
        else {
            return Err(damaged("describes an application"));
        };
        let installed = Rc::new(Installed { folder, manifest });
        self.opened.borrow_mut().insert((package, version), Rc::clone(&installed));
        Ok(Some(installed))
    }

    /// One error that names all that is `missing`, unless nothing is.
    pub fn not_installed(&self, missing: &[Need]) -> Option<Error> {
        let others = |need: &Need| {
            let versions = self.installed(need.package);
            let others = versions.iter().filter(|&&version| self.folder(need.package, version).is_some());
            let others: Vec<_> = others.map(Version::to_string).collect();
            if others.is_empty() { String::new() } else { format!(" (only {})", others.join(", ")) }
        };
        let named = |Need { package, range, user, .. }: &Need| match user {
            Some(user) => format!("{package} {range} for {user}"),
            None => format!("{package} {range}"),
        };
        let home = self.home.display();
        let lack = match missing {
            [] => return None,
            [one] => format!("{}, which is not installed in {home}{}", named(one), others(one)),
            several => {
                let all = listed(several.iter().map(|need| named(need) + &others(need)), usize::MAX);
                format!("{} packages that are not installed in {home}: {all}", several.len())
            }
        };
        let is_lamdera = missing.iter().any(|need| need.package.as_str().starts_with("lamdera/"));
        let remedy = if is_lamdera { LAMDERA_REMEDY } else { REMEDY };
        Some(
            Error::new(self.asker, format!("needs {lack}; {remedy}"))
                .titled("TROUBLE VERIFYING DEPENDENCIES"),
        )
    }

    pub fn supply(&self, manifest: &Manifest, with_tests: bool) -> Result<Supply, Error> {
        if let Some((package, [first, second])) = manifest.listed_twice() {
            let message = format!("lists {package} in both `{first}` and `{second}`; keep one");
            return Err(Error::new(self.asker, message).titled("ERROR IN DEPENDENCIES"));
        }
        match manifest {
            Manifest::Application(application) => self.pinned(application, with_tests),
            Manifest::Package(library) => self.within_ranges(library, with_tests),
        }
    }

    /// The exact versions that an application lists, which must fit together.
    fn pinned(&self, application: &Application, with_tests: bool) -> Result<Supply, Error> {
        let Application { direct, indirect, test_direct, test_indirect, .. } = application;
        let for_tests = test_direct.iter().chain(test_indirect).filter(|_| with_tests);
        let versions: BTreeMap<&Symbol, &Version> = direct.iter().chain(indirect).chain(for_tests).collect();
        let mut solution = Solution::new();
        let mut missing = Vec::new();
        for (&&package, &&version) in &versions {
            match self.open(package, version)? {
                Some(installed) => _ = solution.insert(package, installed),
                None => {
                    let is_for_tests = !direct.contains_key(&package) && !indirect.contains_key(&package);
                    missing.push(Need {
                        package,
                        range: Range::singleton(version),
                        user: None,
                        is_for_tests,
                    });
                }
            }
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
                let title =
                    if versions.contains_key(package) { INCOMPATIBLE } else { "ERROR IN DEPENDENCIES" };
                return Err(Error::new(self.asker, message).titled(title));
            }
        }
        Ok(Supply { solution, missing })
    }

    /// If some dependencies of `library` lack a package, the solution is one for the others.
    fn within_ranges(&self, library: &Library, with_tests: bool) -> Result<Supply, Error> {
        let mut ranges = library.dependencies.clone();
        if with_tests {
            ranges.extend(library.test_dependencies.clone());
        }
        let conflict = match self.opened(solver::choose(self, library, with_tests)?) {
            Ok(solution) => return Ok(Supply { solution, missing: Vec::new() }),
            Err(conflict) => conflict,
        };
        let mut missing = Vec::new();
        for (package, range) in ranges.clone() {
            let is_for_tests = !library.dependencies.contains_key(&package);
            let mut unmet = self.unmet(Need { package, range, user: None, is_for_tests })?;
            if !unmet.is_empty() {
                ranges.remove(&package);
                missing.append(&mut unmet);
            }
        }
        if missing.is_empty() {
            return Err(conflict);
        }
        missing.sort_by_key(|need| (need.package, need.is_for_tests, need.user));
        missing.dedup_by_key(|need| need.package);
        Ok(Supply { solution: self.opened(solver::solve(self, &ranges)?)?, missing })
    }

    /// What is not installed of `need`, and of all that the newest versions which meet it need in turn.
    fn unmet(&self, need: Need) -> Result<Vec<Need>, Error> {
        let mut unmet = Vec::new();
        let mut seen = FxHashSet::default();
        let mut open = vec![need];
        while let Some(need) = open.pop() {
            let newest = self.newest(need.package, &need.range)?;
            match newest.map(|version| self.open(need.package, version)).transpose()?.flatten() {
                None => unmet.push(need),
                Some(installed) if seen.insert((need.package, newest)) => {
                    for (&package, range) in &installed.manifest.dependencies {
                        open.push(Need { package, range: range.clone(), user: Some(need.package), ..need });
                    }
                }
                Some(_) => {}
            }
        }
        Ok(unmet)
    }

    fn opened(&self, outcome: Outcome) -> Result<Solution, Error> {
        let chosen = outcome.map_err(|report| {
            let message = format!(
                "no installed versions fit together; run `retyck download`, or widen the ranges. {report}"
            );
            Error::new(self.asker, message).titled(INCOMPATIBLE)
        })?;
        let opened = self.opened.borrow();
        Ok(chosen
            .into_iter()
            .filter_map(|choice| Some((choice.0, Rc::clone(opened.get(&choice)?))))
            .collect())
    }
}

impl Catalogue for Store<'_> {
    fn versions(&self, package: Symbol) -> Result<Vec<Version>, Error> {
        Ok(self.installed(package).to_vec())
    }

    fn needs(&self, package: Symbol, version: Version) -> Result<Option<Ranges>, Error> {
        let is_usable =
            |installed: &Rc<Installed>| COMPILERS.iter().any(|elm| installed.manifest.elm.contains(elm));
        Ok(self
            .open(package, version)?
            .filter(is_usable)
            .map(|installed| installed.manifest.dependencies.clone()))
    }
}

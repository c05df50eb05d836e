//! Which releases of packages a project lacks. Whoever can reach a registry fetches them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::folders::joined;
use super::manifest::{self, Application, Library, Manifest};
use super::solver::{self, Catalogue, Ranges};
use super::store::{COMPILERS, INCOMPATIBLE, Store};
pub use super::version::Version;
use super::{enclosing_project, is_project};
use crate::base::error::Error;
use crate::base::files::{Files, absolute};
use crate::base::source::Source;
use crate::base::symbol::Symbol;
use crate::lang::Options;

/// The compiler that most people have.
const USUAL_COMPILER: Version = Version([0, 19, 1]);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Release {
    /// `author/name`, with nothing in it that a path or a URL would take amiss.
    pub package: Symbol,
    pub version: Version,
}

impl fmt::Display for Release {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.package, self.version)
    }
}

/// What choosing versions has to ask. A failure is a clause that gives its cause.
pub trait Registry {
    /// In any order.
    fn versions(&self, package: Symbol) -> Result<Vec<Version>, String>;

    /// The bytes of its `elm.json`.
    fn manifest(&self, release: Release) -> Result<Vec<u8>, String>;
}

pub struct Missing {
    /// The project's `elm.json`.
    pub manifest: PathBuf,
    /// The folder in which they belong, each at `AUTHOR/NAME/VERSION`.
    pub shelf: PathBuf,
    pub releases: Vec<Release>,
}

/// The folder of the project that is at `path`, or that the file there is in.
pub fn project_of(files: &dyn Files, path: &Path) -> Option<PathBuf> {
    if is_project(files, path) {
        return Some(path.to_owned());
    }
    enclosing_project(files, path).filter(|_| path.extension().is_some_and(|extension| extension == "elm"))
}

/// Whether a download could help the project in `folder`.
pub fn is_lacking(files: &dyn Files, folder: &Path, options: &Options) -> bool {
    let path = joined(folder, manifest::FILE_NAME);
    let store = Store::new(files, &path, options.elm_home.as_deref(), None);
    manifest::read(files, &path).and_then(|manifest| lacks(&store, &manifest, options.tests)).unwrap_or(false)
}

fn lacks(store: &Store<'_>, manifest: &Manifest, with_tests: bool) -> Result<bool, Error> {
    match store.supply(manifest, with_tests) {
        Ok(supply) => Ok(!supply.missing.is_empty()),
        Err(error) if error.title() == Some(INCOMPATIBLE) && matches!(manifest, Manifest::Package(_)) => {
            Ok(true)
        }
        Err(error) => Err(error),
    }
}

/// What the program at `path` lacks. `registry` is asked only for a package, and only if what is installed will not do.
pub fn missing(
    files: &dyn Files,
    path: &Path,
    options: &Options,
    compiler: Option<Version>,
    registry: &dyn Registry,
) -> Result<Missing, Error> {
    let folder = project_of(files, path)
        .ok_or_else(|| Error::new(path, "is not an Elm project, nor a module of one"))?;
    let with_tests = options.tests || absolute(path).starts_with(absolute(&folder.join("tests")));
    let asker = joined(&folder, manifest::FILE_NAME);
    let manifest = manifest::read(files, &asker)?;
    let store = Store::new(files, &asker, options.elm_home.as_deref(), compiler);
    let (compiler, chosen) = match &manifest {
        Manifest::Application(Application { elm, direct, indirect, test_direct, test_indirect, .. }) => {
            let for_tests = test_direct.iter().chain(test_indirect).filter(|_| with_tests);
            let listed = direct.iter().chain(indirect).chain(for_tests);
            (compiler.unwrap_or(*elm), listed.map(|(&package, &version)| (package, version)).collect())
        }
        Manifest::Package(library) => {
            let is_in_use = |&compiler: &Version| files.entry(&store.shelf(compiler)).is_some();
            let compiler = compiler.or(COMPILERS.into_iter().find(is_in_use)).unwrap_or(USUAL_COMPILER);
            let published = Published { registry, asker: &asker, compiler, needs: RefCell::default() };
            let must_ask = lacks(&store, &manifest, with_tests)?;
            (compiler, if must_ask { published.choose(library, with_tests)? } else { BTreeMap::new() })
        }
    };
    let releases = chosen.into_iter().filter(|&(package, version)| store.folder(package, version).is_none());
    let releases = releases.map(|(package, version)| Release { package, version }).collect();
    Ok(Missing { shelf: store.shelf(compiler), releases, manifest: asker.clone() })
}

/// Refuses the `elm.json` of a package if a check would.
pub fn vet(bytes: Vec<u8>) -> Result<(), String> {
    library(&Source::decode(manifest::FILE_NAME, bytes))
        .map(drop)
        .map_err(|error| format!("its elm.json {}", error.message()))
}

fn library(source: &Arc<Source>) -> Result<Library, Error> {
    match manifest::parse(source)? {
        Manifest::Package(library) => Ok(library),
        Manifest::Application(_) => Err(Error::new(source.path(), "describes an application")),
    }
}

/// The releases of a registry, as far as one compiler can use them.
struct Published<'a> {
    registry: &'a dyn Registry,
    asker: &'a Path,
    compiler: Version,
    needs: RefCell<BTreeMap<Release, Option<Ranges>>>,
}

impl Published<'_> {
    fn choose(&self, library: &Library, with_tests: bool) -> Result<BTreeMap<Symbol, Version>, Error> {
        solver::choose(self, library, with_tests)?.map_err(|report| {
            Error::new(self.asker, format!("no published versions fit together. {report}"))
                .titled(INCOMPATIBLE)
        })
    }
}

impl Catalogue for Published<'_> {
    fn versions(&self, package: Symbol) -> Result<Vec<Version>, Error> {
        let failed = |cause| Error::new(self.asker, format!("cannot get the list of packages: {cause}"));
        let mut versions = self.registry.versions(package).map_err(failed)?;
        versions.sort_unstable_by(|left, right| right.cmp(left));
        Ok(versions)
    }

    fn needs(&self, package: Symbol, version: Version) -> Result<Option<Ranges>, Error> {
        let release = Release { package, version };
        if let Some(known) = self.needs.borrow().get(&release) {
            return Ok(known.clone());
        }
        let failed =
            |cause: &str| Error::new(self.asker, format!("cannot get the elm.json of {release}: {cause}"));
        let bytes = self.registry.manifest(release).map_err(|cause| failed(&cause))?;
        let needs = match library(&Source::decode(manifest::FILE_NAME, bytes)) {
            Ok(library) => library.elm.contains(&self.compiler).then_some(library.dependencies),
            Err(error) if error.title() == Some(manifest::OTHER_ELM) => None,
            Err(error) => return Err(failed(&format!("it {}", error.message()))),
        };
        self.needs.borrow_mut().insert(release, needs.clone());
        Ok(needs)
    }
}

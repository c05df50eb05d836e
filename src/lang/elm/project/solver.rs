//! Chooses a version of each package that a package needs, among those installed or among those published.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use pubgrub::{
    DefaultStringReporter, Dependencies, DependencyProvider, PackageResolutionStatistics, PubGrubError,
    Reporter,
};

use super::manifest::Library;
use super::version::{Range, Version};
use crate::base::error::Error;
use crate::base::symbol::Symbol;

pub type Ranges = BTreeMap<Symbol, Range>;

/// A version of each package, or why none fit together.
pub type Outcome = Result<BTreeMap<Symbol, Version>, String>;

/// The versions that there are to choose from.
pub trait Catalogue {
    /// Newest first.
    fn versions(&self, package: Symbol) -> Result<Vec<Version>, Error>;

    /// What a version depends on. `None` if it cannot be used.
    fn needs(&self, package: Symbol, version: Version) -> Result<Option<Ranges>, Error>;

    fn newest(&self, package: Symbol, range: &Range) -> Result<Option<Version>, Error> {
        for version in self.versions(package)?.into_iter().filter(|version| range.contains(version)) {
            if self.needs(package, version)?.is_some() {
                return Ok(Some(version));
            }
        }
        Ok(None)
    }
}

/// The compiler always solves with the test dependencies, and they can hold a version back. So they have their say here
/// too when no test is to be checked, if they can be had. They are then left out of the answer.
pub fn choose(catalogue: &dyn Catalogue, library: &Library, with_tests: bool) -> Result<Outcome, Error> {
    let all: Ranges =
        library.dependencies.clone().into_iter().chain(library.test_dependencies.clone()).collect();
    let outcome = solve(catalogue, &all);
    if with_tests || library.test_dependencies.is_empty() {
        return outcome;
    }
    let Ok(Ok(chosen)) = outcome else { return solve(catalogue, &library.dependencies) };
    let mut needed = BTreeMap::new();
    let mut open: Vec<Symbol> = library.dependencies.keys().copied().collect();
    while let Some(package) = open.pop() {
        if needed.insert(package, chosen[&package]).is_none() {
            open.extend(catalogue.needs(package, chosen[&package])?.unwrap_or_default().into_keys());
        }
    }
    Ok(Ok(needed))
}

/// The newest versions within `ranges` that fit together.
pub fn solve(catalogue: &dyn Catalogue, ranges: &Ranges) -> Result<Outcome, Error> {
    let solver = Solver { catalogue, project: Symbol::new("this package"), ranges };
    match pubgrub::resolve(&solver, solver.project, Version::default()) {
        Ok(chosen) => Ok(Ok(chosen.into_iter().filter(|&(package, _)| package != solver.project).collect())),
        Err(PubGrubError::NoSolution(conflict)) => {
            let report = DefaultStringReporter::report(&conflict);
            Ok(Err(report.replace('\n', " ").replace("this package 0.0.0", "this package")))
        }
        Err(
            PubGrubError::ErrorRetrievingDependencies { source, .. }
            | PubGrubError::ErrorChoosingVersion { source, .. }
            | PubGrubError::ErrorInShouldCancel(source),
        ) => Err(source),
    }
}

struct Solver<'a> {
    catalogue: &'a dyn Catalogue,
    project: Symbol,
    ranges: &'a Ranges,
}

impl DependencyProvider for Solver<'_> {
    type P = Symbol;
    type V = Version;
    type VS = Range;
    type Priority = Reverse<Option<(&'static str, &'static str)>>;
    type M = String;
    type Err = Error;

    /// By author and then by name, as the compiler goes: `elm/url` is settled before `elm-community/graph`.
    fn prioritize(&self, package: &Symbol, _: &Range, _: &PackageResolutionStatistics) -> Self::Priority {
        Reverse(package.as_str().split_once('/'))
    }

    fn choose_version(&self, package: &Symbol, range: &Range) -> Result<Option<Version>, Error> {
        if *package == self.project {
            Ok(Some(Version::default()))
        } else {
            self.catalogue.newest(*package, range)
        }
    }

    fn get_dependencies(
        &self,
        user: &Symbol,
        version: &Version,
    ) -> Result<Dependencies<Symbol, Range, String>, Error> {
        let ranges = if *user == self.project {
            self.ranges.clone()
        } else {
            self.catalogue.needs(*user, *version)?.unwrap_or_default()
        };
        Ok(Dependencies::Available(ranges.into_iter().collect()))
    }
}

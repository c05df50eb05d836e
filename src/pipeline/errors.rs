//! The errors of a unit: states what is wrong with it as facts, runs the rules, and has each of their rows worded.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Place;
use super::checked::Checked;
use super::context::Log;
use super::driver::Driver;
use super::front_end::{Flaw, Problem, Verdict, Wording};
use crate::base::diagnostic::Diagnostic;
use crate::base::threads::PARALLEL_FROM;
use crate::engine::{Failure, Findings};
use crate::rules::blame::Blame;
use crate::rules::errors::Errors;
use crate::rules::schema::{Fault, Lookup, Site, UnitId, rows};
use crate::types::Clash;

/// A row of `error`, in words. Only this file can make one, so no diagnostic gets past the rules.
pub struct Derived<P = Place> {
    fault: Fault,
    culprit: Option<Site>,
    is_doubtful: bool,
    diagnostic: Diagnostic<P>,
}

impl<P> Derived<P> {
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The part of a conflict that is blamed for it.
    pub fn culprit(&self) -> Option<Site> {
        self.culprit
    }

    pub fn is_doubtful(&self) -> bool {
        self.is_doubtful
    }

    pub fn diagnostic(&self) -> &Diagnostic<P> {
        &self.diagnostic
    }
}

impl<F: Wording> Driver<F> {
    /// The errors of `units` with the lookups behind them. A unit that has neither, and had neither, may be left out.
    pub(super) fn word_all(&self, units: &[UnitId]) -> Vec<(UnitId, Vec<Derived>, Box<[Lookup]>)> {
        let keeps_facts = self.keeps_facts();
        let word = |log: &mut Log, &unit: &UnitId| {
            let errors = of_unit(self.checked(log), unit);
            let mut lookups = log.take();
            // A unit is looked at again whenever it is lowered, so its own text need not be watched.
            if *lookups == [Lookup::Text(unit)] {
                lookups = Box::default();
            }
            (keeps_facts || !errors.is_empty()).then_some((unit, errors, lookups))
        };
        let units = units.par_iter().with_min_len(PARALLEL_FROM);
        units.map_init(|| Log::of_wording(keeps_facts), word).flatten_iter().collect()
    }
}

fn of_unit<F: Wording>(checked: Checked<'_, F>, id: UnitId) -> Vec<Derived> {
    let engine = checked.engine;
    let unit = checked.context.unit(id);
    let problems = unit.problems();
    let flaws = F::flaws(checked, id);
    // Of a unit's definitions, only the first can have a body.
    let faulty = unit.defs.first().map(|&(_, def)| def).filter(|&def| engine.is_faulty(def));
    if problems.is_empty() && flaws.is_empty() && faulty.is_none() {
        return Vec::new();
    }
    let failures = faulty.map_or(&[][..], |def| engine.failures(def));
    let failed: Vec<(Site, usize)> = failures.iter().map(|failure| failure.site).zip(0..).collect();
    let (verdicts, excused) = match failures.first().and_then(|first| engine.findings(first.site.def)) {
        Some(findings) => blame(checked, findings, failures, failed.clone()),
        None => Default::default(),
    };

    let mut rules = Errors::default();
    rules.failed = failed.clone();
    rules.excused = excused;
    let overflowed = failures.iter().filter(|failure| failure.clash == Clash::TooLarge);
    rules.overflowed = rows(overflowed.map(|failure| failure.site));
    rules.too_large = rows(faulty.into_iter().flat_map(|def| engine.too_large(def)));
    rules.problem = rows(0..problems.len() + flaws.len());
    let answers = problems.iter().enumerate().filter_map(|(index, problem)| Some((index, problem.answer()?)));
    rules.unresolved = answers.collect();
    rules.run();
    rules.error.sort_unstable();

    let places: FxHashMap<Site, usize> = failed.into_iter().collect();
    let mut flaws: Vec<Option<Flaw>> = flaws.into_iter().map(Some).collect();
    let mut blamed = FxHashSet::default();
    let word = |(fault,): (Fault,)| {
        let mut culprit = None;
        let mut is_doubtful = false;
        let diagnostic = match fault {
            Fault::Conflict(site) => {
                let failure = &failures[places[&site]];
                let verdict = verdicts.get(&site).copied();
                culprit = verdict.map(|verdict| verdict.culprit);
                let diagnostic = F::conflict(checked, failure, verdict);
                // A `case` on the wrong value fails at each of its patterns, and that is one mistake.
                blamed.insert((diagnostic.code, diagnostic.location)).then_some(diagnostic)?
            }
            Fault::TooLarge(target) => F::too_large(checked, target)?,
            Fault::Undefined(index) | Fault::Ambiguous(index) | Fault::Flaw(index) => {
                match problems.get(index) {
                    Some(problem) => F::problem(checked, id, problem),
                    None => {
                        let flaw = flaws[index - problems.len()].take()?;
                        is_doubtful = flaw.is_doubtful;
                        flaw.diagnostic
                    }
                }
            }
        };
        Some(Derived { fault, culprit, is_doubtful, diagnostic: diagnostic.with_short_headline() })
    };
    rules.error.into_iter().filter_map(word).collect()
}

/// The verdict on each of `failures` that has one, and the rows of `excused`.
fn blame<F: Wording>(
    checked: Checked<'_, F>,
    findings: &Findings,
    failures: &[Failure],
    failed: Vec<(Site, usize)>,
) -> (FxHashMap<Site, Verdict>, Vec<(Site,)>) {
    let mut rules = Blame::over(findings);
    rules.failed = failed;
    for failure @ Failure { site, conflict, .. } in failures {
        let suspects = F::suspects(checked, failure);
        if suspects.is_empty() {
            continue;
        }
        for suspect in suspects {
            rules.suspected.push((*site, suspect.site, suspect.suspicion));
            if suspect.passes_on {
                rules.passes_on.push((*site, suspect.site));
            }
            if suspect.is_upstream {
                rules.upstream.push((*site, suspect.site));
            }
        }
        for (order, part) in conflict.iter().enumerate() {
            rules.conflict.push((*site, part.site, order));
            let still_failing = part.still_failing.as_ref();
            rules.leaves.push((*site, part.site, still_failing.map_or(usize::MAX, Vec::len)));
            let Some(still_failing) = still_failing else { continue };
            let still_failing: FxHashSet<&Site> = still_failing.iter().collect();
            let mended = failures.iter().filter(|other| !still_failing.contains(&other.site));
            rules.mends.extend(mended.map(|other| (*site, part.site, other.site)));
        }
    }
    rules.run();
    let causes: FxHashMap<Site, Site> = rules.cause.into_iter().collect();
    let mut excused: FxHashMap<Site, usize> = FxHashMap::default();
    for (failure, _) in rules.accounts_for {
        *excused.entry(failure).or_default() += 1;
    }
    let verdict = |(failure, culprit)| {
        (
            failure,
            Verdict {
                culprit,
                cause: causes[&failure],
                excused: excused.get(&failure).copied().unwrap_or(0),
            },
        )
    };
    (rules.culprit.into_iter().map(verdict).collect(), rules.excused)
}

/// The errors that belong to no unit, such as a module that a manifest lists and that is not there.
pub fn of_project(found: Vec<Diagnostic>) -> Vec<Derived<crate::base::source::Location>> {
    if found.is_empty() {
        return Vec::new();
    }
    let mut rules = Errors::default();
    rules.problem = rows(0..found.len());
    rules.run();
    let word = |(fault,): (Fault,)| {
        let Fault::Flaw(index) = fault else { return None };
        Some(Derived { fault, culprit: None, is_doubtful: false, diagnostic: found[index].clone() })
    };
    rules.error.into_iter().filter_map(word).collect()
}

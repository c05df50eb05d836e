//! Turns a conflict into an error that a person can act on.
//!
//! The constraint that fails is only the last of its conflict to be met, and in Elm that is nearly always a function's
//! name. So the whole conflict is searched for the place whose change would mend the most, the error is worded from
//! there, and every other part becomes a label.

mod comparison;
mod hints;
mod outline;
mod wording;
mod written;

use rustc_hash::FxHashSet;

use self::comparison::{Comparison, Direction};
use self::outline::{Outline, Role};
use super::Elm;
use crate::base::diagnostic::{Diagnostic, Label};
use crate::engine::term::Term;
use crate::engine::types::Clash;
use crate::engine::{Contribution, Failure, Site};
use crate::lang::elm::print::Step;
use crate::lang::host::{self, Host};

impl Elm {
    pub(super) fn type_errors(&self) -> Vec<Diagnostic> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        let failures: Vec<&Failure> = self.engine.failures().collect();
        for failures in failures.chunk_by(|left, right| {
            self.engine.group_of(left.site.def) == self.engine.group_of(right.site.def)
        }) {
            if self.world.module_of(self.unit_of(failures[0].site.def)).is_own {
                self.explain_group(failures, &mut errors);
            }
        }
        errors
    }

    /// One mistake gives one message: a failure that an earlier error's fix would also mend is left out.
    fn explain_group(&self, failures: &[&Failure], errors: &mut Vec<Diagnostic>) {
        let mut mended = FxHashSet::<Site>::default();
        let mut outline = None::<Outline<'_>>;
        for &failure in failures {
            let Some(body) =
                self.engine.program.body(failure.site.def).filter(|_| !mended.contains(&failure.site))
            else {
                continue;
            };
            let outline = match &mut outline {
                Some(outline) if outline.def == failure.site.def => outline,
                other => other.insert(Outline::new(self, failure.site.def, body)),
            };
            let title = if failure.clash == Clash::Infinite { "INFINITE TYPE" } else { "TYPE MISMATCH" };
            let mut error = Diagnostic { title: Some(title), ..host::diagnostic(self, failure) };
            if self.world.units[self.unit_of(outline.def)].index.is_none() {
                error = self.unmet_demand(failure, error);
            } else if failure.clash == Clash::Mismatch
                && let Some(culprit) = self.culprit(failure, outline)
            {
                error.labels = self.labels(failure, culprit, outline);
                self.word(&mut error, failure, culprit, outline);
                // Any number of separate mistakes can be mended by giving up the annotation or a whole literal.
                if let Some(without) =
                    culprit.without.as_ref().filter(|_| outline.body.terms[culprit.site.term].is_atom())
                {
                    let still_failing: FxHashSet<&Site> = without.still_failing.iter().collect();
                    let own =
                        failures.iter().map(|other| other.site).filter(|site| site.def == failure.site.def);
                    mended.extend(own.filter(|site| !still_failing.contains(site)));
                }
            }
            errors.push(error);
        }
    }

    /// A label for each other atom of the conflict, and for each place where a type in it is written down.
    fn labels(&self, failure: &Failure, culprit: &Contribution, outline: &Outline<'_>) -> Vec<Label> {
        let mut telling = Vec::new();
        let mut written = Vec::new();
        let mut plumbing = Vec::new();
        for part in failure.conflict.iter().rev() {
            let is_here = part.site.def == outline.def;
            let role = is_here.then(|| outline.role(part.site.term));
            let differences = [Direction::Forwards, Direction::Backwards].map(|direction| {
                Comparison::new(&part.sides, &self.engine.program.aliases).difference(direction)
            });
            let known = written.len();
            for difference in differences.iter().flatten() {
                self.written_labels(part.site, difference, &mut written);
            }
            let label = || Label { location: self.locate(part.site), message: host::describe(self, part) };
            match role {
                _ if part.site == culprit.site => {}
                Some(Role::Annotation) if written.len() > known => {}
                _ if is_here && self.only_passes_on(part, outline) => {}
                Some(Role::Plumbing) => plumbing.push(label()),
                _ => telling.push(label()),
            }
        }
        let mut seen = FxHashSet::default();
        let labels = telling.into_iter().chain(written).chain(plumbing);
        labels.filter(|label| seen.insert((label.location.path().to_owned(), label.location.span))).collect()
    }

    /// The part of the conflict, in the definition that failed, that is likeliest to be the mistake: of those without
    /// which the fewest constraints fail, the one in the most suspect role, and of those the last.
    fn culprit<'a>(&self, failure: &'a Failure, outline: &Outline<'_>) -> Option<&'a Contribution> {
        let parts = failure.conflict.iter().rev().filter(|part| part.site.def == failure.site.def);
        parts.min_by_key(|part| {
            let role = outline.role(part.site.term);
            // These are in most conflicts, so that giving them up would mend several proves nothing.
            let is_bystander = role == Role::Annotation || self.only_passes_on(part, outline);
            (
                is_bystander,
                part.without.as_ref().map_or(usize::MAX, |without| without.still_failing.len()),
                role,
            )
        })
    }

    /// Whether `part` is a lambda, list, tuple or record whose own shape is right, so the conflict lies inside it.
    fn only_passes_on(&self, part: &Contribution, outline: &Outline<'_>) -> bool {
        let path = || {
            let difference =
                Comparison::new(&part.sides, &self.engine.program.aliases).difference(Direction::Forwards);
            difference.map(|difference| difference.path).unwrap_or_default()
        };
        match outline.body.terms[part.site.term] {
            Term::Lambda { parameters, .. } => {
                let path = path();
                path.contains(&Step::Part(0)) || path.len() >= parameters.len as usize
            }
            Term::List(_) | Term::Tuple(_) | Term::Record(_) => !path().is_empty(),
            _ => false,
        }
    }

    /// The header of an effect module demands types of some functions. It is the function that has to change.
    fn unmet_demand(&self, failure: &Failure, error: Diagnostic) -> Diagnostic {
        let Some(function) = self.used_at(failure.site) else {
            return error;
        };
        let name = self.name(function).name;
        let [needed, has] =
            [&error.expected, &error.inferred].map(|side| side.as_deref().unwrap_or_default());
        let message = format!("an effect module needs `{name}` to be {needed}, but it is {has}");
        let location = self.name_place(self.unit_of(function.def));
        let atom = Some(name.clone());
        Diagnostic { message, location, atom, labels: Vec::new(), ..error.within(name) }
    }
}

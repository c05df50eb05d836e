//! The engine's trace as a [`Step`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::aliases::Redefinitions;
use super::{Checked, Wording};
use crate::base::step::{Edit, Obsolete, Outcome, Retyped, Step, Stop};
use crate::base::wording::listed;
use crate::engine::trace::{self, Basis, Consequence, Trace};
use crate::engine::{DefId, Site, State, Target};
use crate::rules::schema::{Feature, Ground, Rule};
use crate::types::Node;

/// `edits` are those that the engine was told of, and `edited` the definitions that they changed.
pub fn step<F: Wording>(
    checked: Checked<'_, F>,
    trace: &Trace,
    mut edits: Vec<Edit>,
    edited: &[DefId],
) -> Step {
    let program = checked.program();
    edits.extend(trace.moved.iter().map(|&def| {
        let extent = Some(checked.extent(def));
        Edit::new(checked.name(def.into()), extent.clone(), extent)
    }));
    let mut printed = FxHashMap::default();
    let obsolete = trace.obsolete.iter().map(|obsolete| {
        let (subject, reason) = reason(checked, trace, obsolete, &mut printed);
        Obsolete {
            definition: checked.name(obsolete.site.def.into()),
            atom: checked.atom(obsolete.site),
            location: checked.locate(obsolete.site),
            rule: obsolete.rule().name(),
            causes: obsolete.causes.clone(),
            subject: subject.map(|target| checked.name(target)),
            reason,
            outcome: if checked.engine.state(obsolete.site) == State::Holds {
                Outcome::Unified
            } else {
                Outcome::Failed
            },
        }
    });
    let mut redefinitions = Redefinitions::default();
    let retyped = trace.retyped.iter().filter(|target| checked.is_own(target.def)).map(|&target| {
        let trace::Retyped { before: old, causes } = &trace.retypings[&target];
        let mut before = old.as_ref().map(|old| checked.print_scheme(target.def, old));
        let mut after = checked.type_text(target);
        if let (Some(old), Some(new)) = (old, program.scheme(target))
            && before == after
        {
            let [then, now] = redefinitions.endings(checked, target.def, [old, new]);
            before = before.map(|text| text + &then);
            after = after.map(|text| text + &now);
        }
        Retyped { definition: checked.name(target), before, after, causes: causes.clone() }
    });
    let mut seen = FxHashSet::default();
    let touched = edited.iter().copied().chain(trace.obsolete.iter().map(|obsolete| obsolete.site.def));
    let touched =
        touched.filter(|&def| checked.is_own(def) && seen.insert(def)).flat_map(|def| program.parts(def));
    let stops = touched.filter(|target| !trace.retypings.contains_key(target)).filter_map(|target| {
        let annotated = program.signature(target).is_declared;
        Some(Stop { definition: checked.name(target), type_text: checked.type_text(target)?, annotated })
    });
    let retyped = retyped.collect();
    let obsolete = obsolete.collect();
    let stops = stops.collect();
    Step {
        edits,
        retyped,
        obsolete,
        stops,
        work: trace.work,
        notes: fallbacks(checked, trace),
        ..Step::default()
    }
}

/// Says where the algorithm met a feature that it predates.
fn fallbacks<F: Wording>(checked: Checked<'_, F>, trace: &Trace) -> Vec<String> {
    const NAMED: usize = 5;
    let algorithm = trace.algorithm;
    let note = |feature: Feature| {
        let groups = trace.fallbacks.iter().filter(|(found, _)| *found == feature);
        let mut names: Vec<String> =
            groups.map(|&(_, def)| format!("`{}`", checked.name(def.into()).name)).collect();
        names.sort_unstable();
        (!names.is_empty()).then(|| {
            let feature = feature_name(feature);
            let names = listed(names, NAMED);
            format!(
                "Algorithm {algorithm} predates {feature}, so it falls back on redoing the group of {names}."
            )
        })
    };
    [Feature::Recursion, Feature::Locals].into_iter().filter_map(note).collect()
}

fn feature_name(feature: Feature) -> &'static str {
    match feature {
        Feature::Recursion => "recursion",
        Feature::Locals => "local definitions",
    }
}

/// The type of each name before the step, if that changed it, and after it. Each is printed once, however many its uses.
type Printed = FxHashMap<Target, (Option<String>, Option<String>)>;

/// The definition that a constraint answers to, and its reason as a clause.
fn reason<F: Wording>(
    checked: Checked<'_, F>,
    trace: &Trace,
    obsolete: &trace::Obsolete,
    printed: &mut Printed,
) -> (Option<Target>, String) {
    let ground = match &obsolete.basis {
        Basis::Consequence(consequence) => return (None, consequence_reason(checked, trace, consequence)),
        Basis::Ground(ground) => *ground,
    };
    let subject = checked.program().used_at(obsolete.site);
    let atom = checked.atom(obsolete.site);
    let print = |&target: &Target| {
        let before = trace.retypings.get(&target).and_then(|retyping| retyping.before.as_ref());
        (before.map(|before| checked.print_scheme(target.def, before)), checked.type_text(target))
    };
    let (before, now) = match subject {
        Some(target) => &*printed.entry(target).or_insert_with_key(print),
        None => &(None, None),
    };
    let reason = match (ground, now) {
        (Ground::Respelled, _) => {
            return (None, "a type that this definition names was redefined".to_owned());
        }
        (Ground::Reparsed, _) => {
            return (None, "an operator or primitive that this definition names was redefined".to_owned());
        }
        (Ground::Reordered(_), _) => {
            return (None, "the members of its recursive group changed places".to_owned());
        }
        (_, None) => format!("`{atom}` no longer means a definition"),
        (Ground::Retargeted, Some(now)) => {
            format!("`{atom}` now means a definition that it did not, of type {now}")
        }
        (Ground::Retyped(target) | Ground::Withdrawn(target), Some(now))
            if trace.retypings.contains_key(&target) =>
        {
            if before.as_ref() == Some(now) {
                format!("an alias in the type of `{atom}`, {now}, was redefined")
            } else {
                format!("the type of `{atom}` is now {now}")
            }
        }
        (Ground::Replaced(_), _) => {
            format!("`{atom}`, whose type it shares within their recursive group, was checked anew")
        }
        (Ground::Retyped(_) | Ground::Withdrawn(_), _) => {
            format!(
                "the type of `{atom}` was withdrawn, and this algorithm does not wait to compare the new one"
            )
        }
        (Ground::CycleFormed, _) => {
            format!("a cycle formed, so this use must share the one type of `{atom}`")
        }
        (Ground::CycleBroke, _) => {
            format!("a cycle broke, so this use may take its own instance of `{atom}`")
        }
    };
    (subject, reason)
}

fn consequence_reason<F: Wording>(
    checked: Checked<'_, F>,
    trace: &Trace,
    Consequence { site, rule, premise, via }: &Consequence,
) -> String {
    // The places of a definition that was checked anew are those of its new text.
    let is_current = |site: &Site| !trace.anew.contains(&site.def);
    let other = if is_current(premise) {
        format!("`{}`", checked.atom(*premise))
    } else {
        format!("a constraint of `{}`", checked.name(premise.def.into()).name)
    };
    let binder = via.as_ref().and_then(|via| via.binder).filter(is_current);
    let variable = binder.map(|binder| format!("the type of `{}`", checked.atom(binder)));
    let binding = via.as_ref().and_then(|via| via.binding.as_ref());
    let binding = binding.filter(|binding| matches!(binding.node(binding.root()), Node::Applied { .. }));
    let binding =
        binding.map_or("the same as another".to_owned(), |binding| checked.print_scheme(site.def, binding));
    let own = || format!("a variable in the type of `{}`", checked.atom(*site));
    match rule {
        Rule::Read => {
            format!(
                "it relied on {other} making {} {binding}",
                variable.as_deref().unwrap_or("part of a type")
            )
        }
        Rule::Refined => {
            format!("it copied {}, which {other} has since made {binding}", variable.unwrap_or_else(own))
        }
        Rule::Captured => {
            format!("it copied {}, which {other} has since tied to a parameter", variable.unwrap_or_else(own))
        }
        Rule::Released => {
            format!("it shared {}, which was non-generic only through {other}", variable.unwrap_or_else(own))
        }
        Rule::WholeGroup => format!("Nikhil's algorithm checks the whole definition again with {other}"),
        Rule::WholePhase => format!("algorithm a starts phase two afresh with {other}"),
        Rule::UnifiedLater => format!("it was unified after {other}"),
        Rule::SharedVariable => format!("its expected type has a variable that {other} made {binding}"),
        Rule::FellBack(feature) => {
            format!("it is in a group with {other} and with {}", feature_name(*feature))
        }
        // They may have clashed, or only have spelt one type in two ways. What is kept of the step does not say which.
        _ => format!("{other} comes before it, and so has the first say about a type that it bound"),
    }
}

//! Why the last step let a constraint stand: the rows that `rules/sparing.rs` derives, and the paper's `S` and `V`.

use super::Engine;
use super::journal::VariableName;
use super::program::Keep;
use super::trace::{Basis, Trace};
use crate::rules::schema::{DefId, Site, rows};
use crate::rules::sparing::{Grace, Sparing};

#[derive(Default)]
pub struct Spared {
    pub in_phase_one: Vec<Site>,
    /// Sorted. The first did not go with the second.
    pub beside: Vec<(Site, Grace, Site)>,
}

/// Why the constraints at `sites` stand. They are in `def`, and none of them is obsolete.
pub fn spared(engine: &Engine, trace: &Trace, def: DefId, sites: &[Site]) -> Spared {
    let Some(findings) = engine.findings(def) else { return Spared::default() };
    let mut rules = Sparing::over(findings);
    rules.questioned = rows(sites.iter().copied());
    rules.goes_by = rows([engine.program.policy.rule()]);
    rules.grouped = trace.events.was_member.clone();
    if let Some(group) = engine.program.definitions[def].group {
        rules.grouped.extend(engine.members(def).iter().map(|&member| (member, group)));
    }
    for (entry, obsolete) in trace.obsolete.iter().enumerate() {
        match obsolete.basis {
            // Such a definition is checked anew, so its old constraints have no places any more.
            Basis::Ground(ground) if ground.is_whole() => continue,
            Basis::Ground(ground) => rules.grounded.push((entry, ground)),
            Basis::Consequence(_) => {}
        }
        rules.listed.push((entry, obsolete.site));
    }
    rules.taken_back = rows(trace.events.taken_back.iter().copied());
    rules.run();
    rules.spared.sort_unstable();
    Spared {
        in_phase_one: rules.in_phase_one.into_iter().map(|(site,)| site).collect(),
        beside: rules.spared,
    }
}

/// What the tests of algorithms C to F look at, for a constraint that stands.
pub struct Sets {
    /// The paper's `V`: the variables that phase one left in its expected type.
    pub expects: Vec<VariableName>,
    /// The variables whose bindings it followed.
    pub read: Vec<VariableName>,
}

/// `None` unless a journal is kept, since there would be no `S` to compare them with.
pub fn sets(engine: &Engine, site: Site) -> Option<Sets> {
    let solver =
        engine.group(site.def).filter(|_| engine.program.keep == Keep::Journal)?.solver.as_deref()?;
    let id = solver.constraints_of(site.def).find(|&id| solver.constraints[id].site == site)?;
    let name = |variable| VariableName(solver.recorder.serial, variable);
    let mut expects = Vec::new();
    solver.store.mentioned(solver.constraints[id].expected, |variable| expects.push(variable));
    expects.sort_unstable();
    expects.dedup();
    let read = super::journal::Tried::of(solver, id, None, &engine.program)?.read;
    Some(Sets { expects: expects.into_iter().map(name).collect(), read })
}

/// The paper's `S` of the constraint at `site`, as it was when the last step took it back.
pub fn bound_by(trace: &Trace, site: Site) -> Vec<VariableName> {
    let attempt = trace.retracted.iter().find(|attempt| attempt.site == site);
    attempt.into_iter().flat_map(|attempt| &attempt.binds).map(|&(variable, _)| variable).collect()
}

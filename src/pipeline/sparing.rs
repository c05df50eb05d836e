//! Why the last step let the constraints of some atoms stand, in words.

use rustc_hash::FxHashSet;

use super::{Checked, Wording};
use crate::analysis::Atom;
use crate::base::source::Location;
use crate::base::wording::listed;
use crate::engine::journal::VariableName;
use crate::engine::sparing::{self, Sets};
use crate::engine::trace::Trace;
use crate::engine::{DefId, Site, State};
use crate::rules::sparing::Grace;

/// How many other constraints one reason names.
const OTHERS: usize = 4;

/// For how many atoms the reasons are looked for. Each is held against every constraint that went.
const ATOMS: usize = 32;

pub fn atoms<F: Wording>(checked: Checked<'_, F>, trace: &Trace, def: DefId, range: &Location) -> Vec<Atom> {
    let mut sites: Vec<Site> =
        checked.program().atoms(def).filter(|&site| checked.locate(site).overlaps(range)).collect();
    sites.sort_by_key(|&site| checked.locate(site).span);
    let redone: FxHashSet<Site> = trace.obsolete.iter().map(|obsolete| obsolete.site).collect();
    let stands = |site: &Site| !redone.contains(site) && !trace.anew.contains(&def);
    let has_meaning = |site: &Site| checked.engine.state(*site) != State::Unresolved;
    let standing: Vec<Site> = sites.iter().copied().filter(stands).filter(has_meaning).take(ATOMS).collect();
    let spared = sparing::spared(checked.engine, trace, def, &standing);

    let words = Words { checked, trace };
    let atom = |&site: &Site| {
        let mut atom = Atom { text: checked.atom(site), reasons: Vec::new(), others: Vec::new(), sets: None };
        if stands(&site) && !has_meaning(&site) {
            atom.reasons.push("still means nothing, and so constrains nothing".to_owned());
        }
        if spared.in_phase_one.contains(&site) {
            atom.reasons.push("is in phase one, which looks at no other definition".to_owned());
        }
        let own: Vec<(Grace, Site)> = spared
            .beside
            .iter()
            .filter(|row| row.0 == site)
            .map(|&(_, grace, other)| (grace, other))
            .collect();
        for alike in own.chunk_by(|left, right| left.0 == right.0) {
            atom.reasons.push(words.reason(alike[0].0, alike.iter().map(|&(_, other)| other).collect()));
        }
        let others: Vec<Site> =
            own.iter().map(|&(_, other)| other).filter(|other| words.has_place(other)).collect();
        atom.others = others.iter().map(|&other| checked.locate(other)).collect();
        if !others.is_empty() {
            atom.sets = sparing::sets(checked.engine, site).map(|sets| words.sets(site, &sets, &others));
        }
        atom
    };
    sites.iter().map(atom).collect()
}

struct Words<'a, F: Wording> {
    checked: Checked<'a, F>,
    trace: &'a Trace,
}

impl<F: Wording> Words<'_, F> {
    /// A constraint of a definition that was checked anew belongs to its old text.
    fn has_place(&self, site: &Site) -> bool {
        !self.trace.anew.contains(&site.def)
    }

    fn reason(&self, grace: Grace, others: Vec<Site>) -> String {
        let name = |other: Site| match self.has_place(&other) {
            true => format!("`{}`", self.checked.atom(other)),
            false => format!("the old constraints of `{}`", self.checked.name(other.def.into()).name),
        };
        let names = listed(others.into_iter().map(name).collect::<indexmap::IndexSet<String>>(), OTHERS);
        match grace {
            Grace::UnifiedEarlier => {
                format!("was unified before {names}, and algorithm b goes back no further")
            }
            Grace::ReadNothing => format!("followed no binding of {names}"),
            Grace::SharedNothing => format!("has no variable in its expected type that {names} had bound"),
            Grace::NothingBound => format!("cannot have relied on {names}, which had never been unified"),
        }
    }

    /// "S(`f`) = {}, V(`g`) = {v1.7}, read(`g`) = {}".
    fn sets(&self, site: Site, sets: &Sets, others: &[Site]) -> String {
        let mut serials = FxHashSet::default();
        let mut set = |name: &str, of: Site, variables: &[VariableName]| {
            serials.extend(variables.iter().map(|variable| variable.0));
            let variables: Vec<String> = variables.iter().map(VariableName::to_string).collect();
            format!("{name}(`{}`) = {{{}}}", self.checked.atom(of), variables.join(", "))
        };
        let mut all: Vec<String> =
            others.iter().map(|&other| set("S", other, &sparing::bound_by(self.trace, other))).collect();
        all.push(set("V", site, &sets.expects));
        all.push(set("read", site, &sets.read));
        let renamed = if serials.len() > 1 {
            "; the store has been rebuilt since, with new names for its variables"
        } else {
            ""
        };
        format!("{}{renamed}", all.join(", "))
    }
}

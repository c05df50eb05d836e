//! `why --for` and `why --at`: the part of a step that led to one name or place, or why none did.

use std::collections::BTreeSet;

use super::inquiry::Inquiry;
use crate::analysis::{Analysis, Named, TopLevel};
use crate::base::source::Location;
use crate::base::step::{Name, Step};

/// The answer to a question about part of a program.
pub struct Focus {
    /// The declarations asked about.
    pub names: BTreeSet<Name>,
    /// What led to them. Its first notes are the answer.
    pub step: Step,
}

/// The answer about all that `written` can mean. `None` if there is nothing.
pub fn on_name(step: &Step, analysis: &dyn Analysis, written: &str) -> Option<Focus> {
    let mut named = analysis.why().map(|why| why.named(written)).unwrap_or_default();
    let defined = analysis.definitions().into_iter().map(|definition| definition.name);
    let edited = step.edits.iter().map(|edit| edit.definition.clone());
    let redone = step.obsolete.iter().map(|obsolete| obsolete.definition.clone());
    let known: BTreeSet<Name> = defined.chain(edited).chain(redone).collect();
    // A name that has gone is no longer declared, and some languages have only their definitions to go by.
    if analysis.why().is_none()
        || step.edits.iter().any(|edit| edit.after.is_none() && edit.definition.answers_to(written))
    {
        named.retain(|named| named.local.is_none());
        let others = known
            .iter()
            .filter(|name| name.answers_to(written) && named.iter().all(|named| named.holder.name != **name));
        let others: Vec<TopLevel> =
            others.map(|name| TopLevel { name: name.clone(), is_type: false }).collect();
        named.extend(others.into_iter().map(|holder| Named { holder, local: None }));
    }

    let mut inquiry = Inquiry::new(step, analysis, false);
    for Named { holder, local } in &named {
        match local {
            Some(whole) => {
                let local = written.rsplit('.').next().unwrap_or(written);
                inquiry.about_code(&format!("`{local}`, in `{}`,", holder.name), &holder.name, whole);
            }
            None => inquiry.about_declaration(holder),
        }
    }
    let mut names: BTreeSet<Name> = named.into_iter().map(|named| named.holder.name).collect();
    if !names.iter().any(|name| known.contains(name) && name.answers_to(written)) {
        let declared = analysis.headings(None).into_iter().map(|heading| heading.name).chain(known);
        let members: BTreeSet<Name> =
            declared.filter(|name| name.module.as_deref() == Some(written)).collect();
        if !members.is_empty() {
            inquiry.about_module(written, &members);
            names.extend(members);
        }
    }
    (!names.is_empty()).then(|| Focus { names, step: inquiry.answer() })
}

/// The answer about the atoms at `range`, which the user calls `place`. If there are none, it is that about the
/// declaration there. `None` if there is none of those either.
pub fn on_range(
    step: &Step,
    analysis: &dyn Analysis,
    range: &Location,
    place: &str,
    verbose: bool,
) -> Option<Focus> {
    let redone = step.obsolete.iter().find(|obsolete| obsolete.location.overlaps(range));
    let listed = || {
        let edited =
            step.edits.iter().filter_map(|edit| Some((edit.definition.clone(), edit.after.clone()?)));
        let defined =
            analysis.definitions().into_iter().map(|definition| (definition.name, definition.extent));
        let name = redone.map(|obsolete| obsolete.definition.clone());
        let name =
            name.or_else(|| Some(edited.chain(defined).find(|(_, extent)| extent.overlaps(range))?.0))?;
        Some(TopLevel { name, is_type: false })
    };
    let holder = analysis.why().and_then(|why| why.holder(range)).or_else(listed)?;
    let has_atoms = match analysis.why() {
        Some(why) => !why.atoms(range).is_empty(),
        None => analysis.uses(&holder.name).iter().any(|arc| arc.location.overlaps(range)),
    };
    let mut inquiry = Inquiry::new(step, analysis, verbose);
    if has_atoms || redone.is_some() {
        inquiry.about_code(&format!("The code at {place}, in `{}`,", holder.name), &holder.name, range);
    } else {
        inquiry.about_declaration(&holder);
    }
    Some(Focus { names: [holder.name].into(), step: inquiry.answer() })
}

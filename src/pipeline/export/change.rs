//! What the last step changed, what the rules derived from that, and what is kept so that they can.

use rustc_hash::FxHashMap;

use super::{Export, names};
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::base::id::Id;
use crate::engine::trace::Basis;
use crate::engine::{DefId, NamedType};
use crate::pipeline::front_end::Wording;

pub const CHANGE: Topic = Topic {
    title: "The change",
    needs_journal: true,
    relations: relations! {
        /// Lowering the unit asked the module `scope` for this `value` or `type`, or for its `imports` under this prefix,
        /// even if there was none.
        looked_up(unit, name, scope, sort);
        /// The definition names this type. The meaning is another whenever the type, or one within it, is redefined.
        names_type(definition, position: Number, name, meaning);
        /// The definition was checked anew, phase one and all, or was removed.
        anew(definition);
        /// Its tokens are the same, but it was lowered to other terms or types.
        reshaped(definition);
        /// A row of `names_type` for a reshaped definition, as it was before.
        named_type(definition, position: Number, name, meaning);
        /// The type that its users see changed.
        retyped(definition, before, after);
        /// The name now means another definition, or none.
        retargeted(constraint, before, after);
        /// It was in this group, whose store could not stay as it was.
        was_member(definition, group, position: Number);
        /// The constraint was redone by this [rule](why.md). Within a group, that was because of the constraint `premise`,
        /// through `variable`.
        obsolete(id: Number, constraint, rule, premise, variable);
        /// One row of `obsolete` follows from another. A row with no cause follows from an edit.
        because(id: Number, cause: Number);
    },
};

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    let checked = export.checked;
    let trace = &export.driver.trace;
    let events = &trace.events;
    match rows.relation() {
        "looked_up" => names::lookups(export, rows),
        "names_type" => {
            export.own.iter().for_each(|&def| named(export, def, checked.program().named_types(def), rows))
        }
        "anew" => trace.anew.iter().for_each(|&def| row!(rows, [export.name(def)])),
        "reshaped" => events.reshaped.iter().for_each(|&(def, _)| row!(rows, [export.name(def)])),
        "named_type" => events.reshaped.iter().for_each(|(def, types)| named(export, *def, types, rows)),
        "retyped" => {
            for &target in &trace.retyped {
                let before = trace.retypings[&target].before.as_ref();
                let before = before.map(|before| checked.print_scheme(target.def, before));
                row!(rows, [export.name(target), or_empty(before), or_empty(checked.type_text(target))]);
            }
        }
        "retargeted" => {
            for &(site, before, after) in &events.retargeted {
                let [before, after] =
                    [before, after].map(|target| or_empty(target.map(|target| export.name(target))));
                row!(rows, [export.id(site), before, after]);
            }
        }
        "was_member" => {
            // The members of an old group are listed together and in order.
            let mut old_groups = FxHashMap::default();
            for &(def, group) in &events.was_member {
                let (first, count) = old_groups.entry(group).or_insert((def, 0));
                *count += 1;
                row!(rows, [export.name(def), export.name(*first), count]);
            }
        }
        "obsolete" => {
            for (number, obsolete) in trace.obsolete.iter().enumerate() {
                let (premise, variable) = match &obsolete.basis {
                    Basis::Consequence(found) => {
                        (Some(export.id(found.premise)), found.via.as_ref().map(|via| via.variable))
                    }
                    Basis::Ground(_) => (None, None),
                };
                row!(
                    rows,
                    [
                        number,
                        export.id(obsolete.site),
                        obsolete.rule().name(),
                        or_empty(premise),
                        or_empty(variable)
                    ]
                );
            }
        }
        "because" => {
            for (number, obsolete) in trace.obsolete.iter().enumerate() {
                obsolete.causes.obsolete.iter().for_each(|cause| row!(rows, [number, cause]));
            }
        }
        _ => {}
    }
}

fn named<F: Wording>(export: &Export<'_, F>, def: DefId, types: &[NamedType], rows: &mut Rows<'_>) {
    for (named, position) in types.iter().zip(1_usize..) {
        let meaning = named.meaning.map(|meaning| format!("t{}", meaning.index()));
        row!(rows, [export.name(def), position, named.name, or_empty(meaning)]);
    }
}

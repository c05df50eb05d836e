//! What unifying each constraint of phase two did, both the attempts that stand and those that were taken back.

use super::Export;
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::engine::journal::{Standing, Tried};
use crate::pipeline::front_end::Wording;

pub const UNIFYING: Topic = Topic {
    title: "What unifying did",
    needs_journal: true,
    relations: relations! {
        /// One attempt, taken back after the group's attempt number `until`. It is `monomorphic` if it shared the type of
        /// a member of its group, and `contested` if its outcome depends on order.
        tried(constraint, status, since: Number, until: Number, outcome, monomorphic, contested);
        /// It bound the variable to this type.
        binds(constraint, variable, status, type, since: Number);
        /// Its binding of `holder` has the variable in it.
        mentions(constraint, holder, variable, status, since: Number);
        /// It followed the variable's binding.
        read(constraint, variable, status, since: Number);
        /// It instantiated this generic variable of a local definition.
        copied(constraint, variable, status, since: Number);
        /// It did not copy the variable, because of a binding made by the constraint `owner`.
        shared(constraint, variable, owner, status, since: Number);
        /// A fresh check meets the constraints of a group in this order.
        placed(constraint, position: Number);
        /// The variable is in the type of a parameter, or of a definition still being inferred, that is bound at this depth.
        anchor(variable, depth: Number);
        /// The atom names a local definition that is declared at this depth.
        uses_local(constraint, depth: Number);
        /// The annotation of a local definition at this depth says that the variable is generic.
        promised(variable, depth: Number);
    },
};

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    if !UNIFYING.relations.iter().any(|schema| schema.name == rows.relation()) {
        return;
    }
    for group in export.groups().filter_map(|def| export.checked.engine.standing(def)) {
        of_group(export, &group, rows);
    }
    for attempt in &export.driver.trace.retracted {
        of_attempt(export, attempt, rows);
    }
}

fn of_group<F: Wording>(export: &Export<'_, F>, group: &Standing, rows: &mut Rows<'_>) {
    match rows.relation() {
        "placed" => {
            group.placed.iter().zip(1..).for_each(|(&site, position)| row!(rows, [export.id(site), position]))
        }
        "anchor" => group.anchor.iter().for_each(|(variable, depth)| row!(rows, [variable, depth])),
        "uses_local" => {
            group.uses_local.iter().for_each(|&(site, depth)| row!(rows, [export.id(site), depth]))
        }
        "promised" => group.promised.iter().for_each(|(variable, depth)| row!(rows, [variable, depth])),
        _ => group.tried.iter().for_each(|attempt| of_attempt(export, attempt, rows)),
    }
}

fn of_attempt<F: Wording>(export: &Export<'_, F>, attempt: &Tried, rows: &mut Rows<'_>) {
    let Tried { site, since, until, .. } = *attempt;
    let id = export.id(site);
    let status = if until.is_some() { "retracted" } else { "holds" };
    match rows.relation() {
        "tried" => {
            let outcome = if attempt.has_failed { "failed" } else { "unified" };
            row!(
                rows,
                [id, status, since, or_empty(until), outcome, attempt.is_monomorphic, attempt.is_contested]
            );
        }
        "binds" => {
            for &(variable, ty) in &attempt.binds {
                row!(
                    rows,
                    [id, variable, status, export.checked.print_one(site.def, &attempt.types, ty), since]
                );
            }
        }
        "mentions" => {
            for (holder, variable) in &attempt.mentions {
                row!(rows, [id, holder, variable, status, since]);
            }
        }
        "read" => attempt.read.iter().for_each(|variable| row!(rows, [id, variable, status, since])),
        "copied" => attempt.copied.iter().for_each(|variable| row!(rows, [id, variable, status, since])),
        "shared" => {
            for &(variable, owner) in &attempt.shared {
                row!(rows, [id, variable, export.id(owner), status, since]);
            }
        }
        _ => {}
    }
}

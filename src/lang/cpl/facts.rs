//! The declarations, approximations and transfers, and the last step's derivations, as relations.

use super::explain::{excerpt, line_and_column, owner};
use super::program::Program;
use crate::base::step::Obsolete;
use crate::base::tokens::Place;
use crate::lang::Relation;
use crate::lang::rows::{relation, row};

pub fn relations(program: &Program, obsolete: &[Obsolete]) -> Vec<Relation> {
    let [mut declares, mut uses, mut rises, mut transfers, mut operators] = [const { Vec::new() }; 5];
    for (position, statement, outcome) in program.outcomes() {
        let at = |place| line_and_column(&program.text.locate(position, place));
        let text = |place| excerpt(&program.text.locate(position, place));
        for (name, place, found) in statement.typed_names() {
            declares.push(row![name, at(place), found, found.class()]);
        }
        for &(name, place) in &statement.uses {
            let user = owner(&program.text, position, statement, place).name;
            let assumed = outcome.assumed.get(&name).map(ToString::to_string).unwrap_or_default();
            uses.push(row![user, name, at(place), assumed]);
        }
        for step in &outcome.approximations {
            for &by in &step.raised_by {
                rises.push(row![text(step.name), step.round, step.to, text(by), at(by)]);
            }
        }
        for inserted in &outcome.matched.transfers {
            let folded = inserted.folded.as_deref().unwrap_or_default();
            transfers.push(row![
                text(inserted.place),
                at(inserted.place),
                inserted.from,
                inserted.to,
                folded
            ]);
        }
        for (token, resolved) in &outcome.matched.operators {
            let place = Place::of(*token);
            operators.push(row![text(place), at(place), resolved]);
        }
    }
    let redefined = obsolete
        .iter()
        .map(|entry| row![entry.definition.name, entry.atom, line_and_column(&entry.location)]);
    vec![
        relation("declares", &["name", "at", "type", "class"], declares),
        relation("uses", &["definition", "name", "at", "type"], uses),
        relation("approximation", &["name", "round", "type", "raised_by", "at"], rises),
        relation("transfer", &["expression", "at", "from", "to", "folded"], transfers),
        relation("resolved", &["operator", "at", "type"], operators),
        relation("redefined", &["definition", "name", "at"], redefined),
    ]
}

//! The declarations, approximations and transfers, and the last step's derivations, as relations.

use super::explain::{excerpt, line_and_column, owner};
use super::program::CplProgram;
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::base::step::Obsolete;
use crate::base::tokens::Place;

pub const TOPIC: Topic = Topic {
    title: "CPL",
    needs_journal: true,
    relations: relations! {
        /// The name is declared with this type, of this class.
        declares(name, at, type, class, place);
        /// The definition uses the name, taking it to have this type.
        uses(definition, name, at, type, place);
        /// In this round of a recursion, an expression raised the name's type.
        approximation(name, round: Number, type, raised_by, at, place);
        /// A transfer was inserted; `folded` is the result if the expression is a constant.
        transfer(expression, at, from, to, folded, place);
        /// The operator works on this type.
        resolved(operator, at, type, place);
        /// The change made this use obsolete.
        redefined(definition, name, at, place);
    },
};

pub fn fill(program: &CplProgram, obsolete: &[Obsolete], rows: &mut Rows<'_>) {
    if rows.relation() == "redefined" {
        for Obsolete { definition, atom, location, .. } in obsolete {
            row!(rows, [definition.name, atom, line_and_column(location)], location.clone());
        }
    }
    for (position, statement, outcome) in program.outcomes() {
        let locate = |place| program.text.locate(position, place);
        let start = |place| line_and_column(&locate(place));
        let text = |place| excerpt(&locate(place));
        match rows.relation() {
            "declares" => {
                for (name, place, found) in statement.typed_names() {
                    row!(rows, [name, start(place), found, found.class()], locate(place));
                }
            }
            "uses" => {
                for &(name, place) in &statement.uses {
                    let user = owner(&program.text, position, statement, place).name;
                    row!(
                        rows,
                        [user, name, start(place), or_empty(outcome.assumed.get(&name))],
                        locate(place)
                    );
                }
            }
            "approximation" => {
                for step in &outcome.approximations {
                    for &by in &step.raised_by {
                        row!(rows, [text(step.name), step.round, step.to, text(by), start(by)], locate(by));
                    }
                }
            }
            "transfer" => {
                for inserted in &outcome.matched.transfers {
                    let place = inserted.place;
                    let folded = inserted.folded.as_deref().unwrap_or_default();
                    row!(
                        rows,
                        [text(place), start(place), inserted.from, inserted.to, folded],
                        locate(place)
                    );
                }
            }
            "resolved" => {
                for (token, resolved) in &outcome.matched.operators {
                    let place = Place::of(*token);
                    row!(rows, [text(place), start(place), resolved], locate(place));
                }
            }
            _ => {}
        }
    }
}

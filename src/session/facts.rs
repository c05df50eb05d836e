//! The relations of a session: those that a program has in any language, and the language's own.

use super::Session;
use crate::analysis::relation::{Relation, Rows, Topic, or_empty, relations, row};
use crate::base::diagnostic::Diagnostic;
use crate::base::step::{Edit, Name, Obsolete};
use crate::lang::Language;

const PROGRAM: Topic = Topic {
    title: "The program",
    needs_journal: false,
    relations: relations! {
        /// The one row about the whole: how many `files` and `definitions` of its own it has.
        program(path, language, files: Number, definitions: Number);
        /// One `error` or `warning`, as `check` reports it.
        diagnostic(code, severity, class, message, definition, file, line, column, place);
        /// Since the older version, the declaration was `added`, `removed` or `rewritten`.
        edit(definition, change, file, line, column, place);
        /// The change made this atom of a definition that was not edited obsolete, as [`why`](why.md) tells it: by this
        /// `rule`, in answer to `subject`, and with the `reason` in words. It has now `unified` or `failed`.
        redone(definition, atom, rule, subject, reason, outcome, file, line, column, place);
    },
};

/// Every relation that a program in `language` has.
pub fn topics(language: &Language) -> impl Iterator<Item = &'static Topic> + use<> {
    [&PROGRAM].into_iter().chain(language.topics)
}

impl Session {
    /// Every relation, whole.
    pub fn facts(&self) -> Vec<Relation> {
        let schemas = topics(self.language).flat_map(|topic| topic.relations);
        schemas.map(|schema| Relation::new(schema, |rows| self.fill(rows))).collect()
    }

    /// Gives the rows of one relation.
    pub fn fill(&self, rows: &mut Rows<'_>) {
        match rows.relation() {
            "program" => {
                let size = self.analysis().size();
                row!(rows, [self.path.display(), self.language.name, size.files, size.definitions]);
            }
            "diagnostic" => {
                for Diagnostic { code, severity, message, definition, module, location, .. } in
                    self.diagnostics()
                {
                    let definition = or_empty(definition.map(|name| Name { module, name }));
                    row!(
                        rows,
                        [code.name, severity.name(), code.class.name(), message, definition],
                        location
                    );
                }
            }
            "edit" => {
                for Edit { definition, before, after, .. } in
                    self.step.edits.iter().filter(|_| self.versions > 1)
                {
                    let change = match (before, after) {
                        (None, _) => "added",
                        (_, None) => "removed",
                        _ => "rewritten",
                    };
                    row!(rows, [definition, change], after.clone());
                }
            }
            "redone" => {
                for Obsolete { definition, atom, rule, subject, reason, outcome, location, .. } in
                    &self.step.obsolete
                {
                    row!(
                        rows,
                        [definition, atom, rule, or_empty(subject.as_ref()), reason, outcome.name()],
                        location.clone()
                    );
                }
            }
            _ => self.analysis().fill(rows),
        }
    }
}

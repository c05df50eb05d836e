//! Read-only views of results. They hide the fields behind them, so that those can change.

use std::fmt;
use std::ops::Deref;
use std::path::Path;

use crate::analysis::{self, Batch};
use crate::base::diagnostic::{self, Class, Severity};
use crate::base::source::Location;
use crate::base::step::{self, Outcome, Step};
use crate::report::human;
use crate::report::page::{Look, Page};
use crate::report::text::Paths;

/// A stretch of source. Lines and columns count from 1, in characters, and the end is exclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place<'a>(&'a Location);

impl<'a> Place<'a> {
    /// The file that it is in.
    pub fn file(self) -> &'a Path {
        self.0.path()
    }

    /// The line and column of its first character.
    pub fn start(self) -> (usize, usize) {
        let start = self.0.start();
        (start.line, start.column)
    }

    /// The line and column just after its last character.
    pub fn end(self) -> (usize, usize) {
        let end = self.0.end();
        (end.line, end.column)
    }

    /// The source that it covers.
    pub fn text(self) -> &'a str {
        self.0.text()
    }
}

/// A mistake in a program. It displays as `retyck check` draws it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Shared);

/// One diagnostic of a batch. Listing a thousand errors after a keystroke must not copy their texts.
#[derive(Clone)]
struct Shared {
    batch: Batch,
    index: usize,
}

impl Deref for Shared {
    type Target = diagnostic::Diagnostic;

    fn deref(&self) -> &diagnostic::Diagnostic {
        &self.batch[self.index]
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Shared) -> bool {
        **self == **other
    }
}

impl Eq for Shared {}

impl fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(formatter)
    }
}

impl Diagnostic {
    pub(super) fn all(batches: &[Batch]) -> Vec<Diagnostic> {
        let mut all = Vec::with_capacity(batches.iter().map(|batch| batch.len()).sum());
        for batch in batches {
            all.extend(
                (0..batch.len()).map(|index| Diagnostic(Shared { batch: Batch::clone(batch), index })),
            );
        }
        all
    }

    /// Whether it makes the check fail.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The broad kind of mistake.
    pub fn class(&self) -> Class {
        self.0.code.class
    }

    /// The exact kind, which `retyck explain` has a page for.
    pub fn code(&self) -> &'static str {
        self.0.code.name
    }

    /// The heading under which the language's own compiler files this mistake, such as Elm's `TYPE MISMATCH`.
    pub fn title(&self) -> Option<&str> {
        self.0.title
    }

    /// One line that makes sense alone.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where a person would make the fix.
    pub fn place(&self) -> Place<'_> {
        Place(&self.0.location)
    }

    /// The enclosing top-level declaration.
    pub fn definition(&self) -> Option<&str> {
        self.0.definition.as_deref()
    }

    /// The module of that declaration.
    pub fn module(&self) -> Option<&str> {
        self.0.module.as_deref()
    }

    /// The atom whose constraint failed.
    pub fn atom(&self) -> Option<&str> {
        self.0.atom.as_deref()
    }

    /// The type that the atom's context expects.
    pub fn expected(&self) -> Option<&str> {
        self.0.expected.as_deref()
    }

    /// The type that the atom has.
    pub fn inferred(&self) -> Option<&str> {
        self.0.inferred.as_deref()
    }

    /// The type that the message says is there, if it sets two against each other.
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    /// The type that it says is needed instead.
    pub fn needed(&self) -> Option<&str> {
        self.0.needed.as_deref()
    }

    /// Edits that would mend it, each a place and the text to put there.
    pub fn fixes(&self) -> impl Iterator<Item = (Place<'_>, &str)> {
        self.0.fixes.iter().map(|fix| (Place(&fix.location), fix.text.as_str()))
    }

    /// For the differential tester: the sentences that were left out because they turned out false.
    #[doc(hidden)]
    pub fn withheld(&self) -> &[String] {
        &self.0.withheld
    }

    /// The other places involved, the most telling first, each with what it contributes.
    pub fn labels(&self) -> impl Iterator<Item = (Place<'_>, &str)> {
        self.0.labels.iter().map(|label| (Place(&label.location), label.message.as_str()))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut page = Page::new(Look::default());
        human::diagnostics(&mut page, Paths::like(self.0.location.path()), [(&*self.0, None)]);
        formatter.write_str(page.into_string().trim_end())
    }
}

/// A top-level definition and its type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition(pub(super) analysis::Definition);

impl Definition {
    /// Its name, without its module.
    pub fn name(&self) -> &str {
        &self.0.name.name
    }

    /// Its module, in a language that has modules.
    pub fn module(&self) -> Option<&str> {
        self.0.name.module.as_deref()
    }

    /// Its type, as its language writes types.
    pub fn type_text(&self) -> &str {
        &self.0.type_text
    }

    /// The whole declaration.
    pub fn place(&self) -> Place<'_> {
        Place(&self.0.extent)
    }
}

/// The step from one version of a program to the next. The first step adds every definition and redoes none.
#[derive(Clone, Copy, Debug)]
pub struct Change<'a>(pub(super) &'a Step);

impl<'a> Change<'a> {
    /// The names of the declarations that were added, removed or rewritten.
    pub fn edited(self) -> impl ExactSizeIterator<Item = &'a str> {
        self.0.edits.iter().map(|edit| edit.definition.name.as_str())
    }

    /// The definitions whose type is not what it was.
    pub fn retyped(self) -> impl ExactSizeIterator<Item = Retyped<'a>> {
        self.0.retyped.iter().map(Retyped)
    }

    /// The constraints redone in definitions that were not edited. Each comes after those it follows from.
    pub fn obsolete(self) -> impl ExactSizeIterator<Item = Obsolete<'a>> {
        self.0.obsolete.iter().map(Obsolete)
    }

    /// How many constraints were unified, or tried, in phase one and in phase two.
    pub fn work(self) -> (usize, usize) {
        (self.0.work.phase_one, self.0.work.phase_two)
    }
}

/// A definition whose type changed.
#[derive(Clone, Copy, Debug)]
pub struct Retyped<'a>(&'a step::Retyped);

impl<'a> Retyped<'a> {
    /// Its name, without its module.
    pub fn name(self) -> &'a str {
        &self.0.definition.name
    }

    /// Its module, in a language that has modules.
    pub fn module(self) -> Option<&'a str> {
        self.0.definition.module.as_deref()
    }

    /// The type that it had, unless it is new.
    pub fn before(self) -> Option<&'a str> {
        self.0.before.as_deref()
    }

    /// The type that it has, unless it is gone.
    pub fn after(self) -> Option<&'a str> {
        self.0.after.as_deref()
    }
}

/// A constraint that had to be unified again.
#[derive(Clone, Copy, Debug)]
pub struct Obsolete<'a>(&'a step::Obsolete);

impl<'a> Obsolete<'a> {
    /// The top-level definition that it is in.
    pub fn definition(self) -> &'a str {
        &self.0.definition.name
    }

    /// The module of that definition.
    pub fn module(self) -> Option<&'a str> {
        self.0.definition.module.as_deref()
    }

    /// The atom that it constrains.
    pub fn atom(self) -> &'a str {
        &self.0.atom
    }

    /// Where the atom is.
    pub fn place(self) -> Place<'a> {
        Place(&self.0.location)
    }

    /// The name of the rule that derived it, such as `"redefined"`.
    pub fn rule(self) -> &'static str {
        self.0.rule
    }

    /// The reason, as a clause in the program's own names.
    pub fn reason(self) -> &'a str {
        &self.0.reason
    }

    /// The positions in [`Change::obsolete`] of the constraints that it follows from.
    pub fn because(self) -> &'a [usize] {
        &self.0.causes.obsolete
    }

    /// The positions in [`Change::edited`] of the edits that it follows from directly.
    pub fn edits(self) -> &'a [usize] {
        &self.0.causes.edits
    }

    /// Whether it failed when it was tried again.
    pub fn failed(self) -> bool {
        self.0.outcome == Outcome::Failed
    }
}

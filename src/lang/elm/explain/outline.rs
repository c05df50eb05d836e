//! One definition as an explanation reads it: why each term has the type that it has, and what to call the term.

use super::call::Notation;
use crate::base::id::Run;
use crate::base::wording::clipped;
use crate::engine::term::{Body, Term, TermId};
use crate::engine::{DefId, Findings, Site};
use crate::lang::elm::Checked;
use crate::lang::elm::print::Printer;
use crate::pipeline::Place;
use crate::rules::schema::Reason;
use crate::types::Arena;

/// Source of up to this many characters is quoted in a sentence.
const QUOTED: usize = 36;

#[derive(Clone, Copy)]
pub struct Outline<'a> {
    pub checked: Checked<'a>,
    pub def: DefId,
    pub body: &'a Body,
    findings: &'a Findings,
}

/// A term as the subject of a sentence about its type.
pub struct Subject {
    pub noun: String,
    /// Whether the noun names what is done, such as a call, so that the type is that of its result.
    gives: bool,
    /// The name of the function that gives it.
    callee: Option<String>,
}

impl Subject {
    pub fn new(noun: impl Into<String>) -> Subject {
        Subject { noun: noun.into(), gives: false, callee: None }
    }

    fn giving(noun: impl Into<String>) -> Subject {
        Subject { gives: true, ..Subject::new(noun) }
    }

    pub fn is(&self, ty: &str) -> String {
        format!("{} {} {ty}", self.noun, if self.gives { "gives" } else { "is" })
    }

    /// For a sentence about what it takes or gives, which must not seem to be about the function that made it.
    pub fn function(&self) -> &str {
        if self.gives { "this function" } else { &self.noun }
    }

    pub fn value(&self) -> String {
        if self.gives {
            format!("what {} gives", self.callee.as_ref().unwrap_or(&self.noun))
        } else {
            self.noun.clone()
        }
    }
}

impl<'a> Outline<'a> {
    /// `None` if `def` has no body, or is what the header of an effect module demands, which nobody wrote.
    pub fn new(checked: Checked<'a>, def: DefId) -> Option<Outline<'a>> {
        let is_written = !checked.context.unit(checked.context.owner(def)).declaration.is_header();
        let body = checked.body(def).filter(|_| is_written)?;
        Some(Outline { checked, def, body, findings: checked.engine.findings(def)? })
    }

    pub fn site(&self, term: TermId) -> Site {
        Site { def: self.def, term }
    }

    pub fn place(&self, term: TermId) -> Place {
        self.checked.place(self.site(term))
    }

    pub fn reason(&self, term: TermId) -> Option<Reason> {
        Some(self.findings.context(self.site(term))?.reason)
    }

    /// `term`, and then each term that gives the last one its reason.
    pub fn outwards(&self, term: TermId) -> impl Iterator<Item = TermId> {
        std::iter::successors(Some(term), |&term| self.reason(term)?.parent())
    }

    /// The record, update, pattern or access in which `label` stands.
    pub fn around_label(&self, label: TermId) -> Option<TermId> {
        if let Reason::Label { of } = self.reason(label)? { Some(of) } else { None }
    }

    /// The labels of a record, an update or a pattern, each with its value.
    pub fn fields(&self, record: TermId) -> impl Iterator<Item = (TermId, TermId)> + use<'a> {
        let fields = match self.body.terms[record] {
            Term::Record(fields) | Term::Fields { fields, .. } => self.body.children(fields),
            _ => &[],
        };
        fields.chunks_exact(2).map(|field| (field[0], field[1]))
    }

    pub fn is_pattern(&self, term: TermId) -> bool {
        self.findings.context(self.site(term)).is_some_and(|context| context.is_pattern)
    }

    pub fn source(&self, place: Place) -> String {
        self.checked.context.locate(place).text().to_owned()
    }

    pub fn is_on_one_line(&self, place: Place) -> bool {
        !self.checked.context.locate(place).text().contains('\n')
    }

    /// The start of its source, between backticks.
    pub fn quoted(&self, term: TermId) -> String {
        format!("`{}`", clipped(&self.checked.atom(self.site(term)), QUOTED))
    }

    /// Whether it is the operator `spelling`.
    pub fn is_operator(&self, term: TermId, spelling: &str) -> bool {
        matches!(self.body.terms[term], Term::Free(_))
            && self.checked.locate(self.site(term)).text() == spelling
    }

    pub fn printer<'t>(&self, types: &'t Arena) -> Printer<'t>
    where
        'a: 't,
    {
        let world = self.checked.context;
        Printer::new(world, world.module_of(world.owner(self.def)), types)
    }

    pub fn subject(&self, term: TermId) -> Subject {
        let location = self.checked.locate(self.site(term));
        let is_short = location.text().chars().count() <= QUOTED && !location.text().contains('\n');
        match self.body.terms[term] {
            Term::Lambda { .. } => Subject::new("this function"),
            Term::Known(_) => Subject::new("this shader"),
            Term::Record(_) => Subject::new("this record"),
            Term::Fields { .. } => Subject::giving("this update"),
            Term::Tuple(Run { len: 0, .. }) => Subject::new("this"),
            Term::Tuple(_) => Subject::new("this tuple"),
            Term::List(Run { len: 1.., .. }) => Subject::new("this list"),
            Term::If(_) => Subject::giving("this `if`"),
            Term::Case { .. } => Subject::giving("this `case`"),
            Term::Let { .. } => Subject::giving("this `let`"),
            found if is_short || found.is_atom() => Subject::new(self.quoted(term)),
            Term::Access { label, .. } => Subject::new(format!("the field {}", self.quoted(label))),
            _ => self.call(term).map_or(Subject::new("this"), |call| Subject {
                callee: (call.notation != Notation::Forwards).then(|| call.name(self)),
                ..Subject::giving(call.noun(self))
            }),
        }
    }

    /// Where to point for `term`. Of many lines, that is only the function that gives the result.
    pub fn caret(&self, term: TermId) -> Place {
        let place = self.place(term);
        match self.call(term) {
            Some(call) if !self.is_on_one_line(place) => self.caret(call.callee),
            _ => place,
        }
    }
}

//! What an [`Analysis`](super::Analysis) answers with.

use std::path::PathBuf;

use crate::base::diagnostic::Fix;
use crate::base::source::{Location, Span};
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::engine::term::LocalId;
use crate::rules::schema::{ScopeId, Target, UnitId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    pub type_text: String,
    pub annotated: bool,
    /// The defining occurrence of the name.
    pub location: Location,
    /// The whole declaration.
    pub extent: Location,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Use {
    pub used: Name,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub files: usize,
    pub definitions: usize,
}

/// A name at one place. A unit keeps its own with a [`Span`] for `P`, which survives a move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence<P = Location> {
    pub place: P,
    pub meaning: Meaning,
    pub role: Role,
}

/// What a name stands for. It is good only until the next edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// A top-level value or a constructor.
    Value(Target),
    /// The declaration of an operator, rather than the function behind it.
    Operator(UnitId),
    Type(UnitId),
    Local(UnitId, LocalId),
    /// Known by where in its unit it is first written.
    TypeVariable(UnitId, u32),
    /// Records are structural, so a field is its label.
    Field(Symbol),
    Module(ScopeId),
    /// The name that an import in this scope gives to a module.
    ModuleAlias(ScopeId, Symbol),
    /// In a language that keeps no occurrences, an index into its definitions.
    Listed(usize),
}

/// What is done with a name where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declared,
    /// It is the name before an annotation's colon.
    Annotated,
    Read,
    /// A field is given a value.
    Written,
    Imported,
    Exposed,
}

pub struct Description {
    pub signature: Signature,
    /// Markdown.
    pub doc: Option<String>,
}

pub enum Signature {
    /// The general type of a value, as its own declaration words it.
    Type(String),
    /// The whole declaration of a type or a module.
    Declaration(String),
}

pub struct TypedTerm {
    pub location: Location,
    /// Its text, cut short if need be.
    pub atom: String,
    /// The type that it has at this place, and that which it has wherever it stands.
    pub here: String,
    pub general: String,
}

/// Text that is not in the source but belongs at a place in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// An empty span.
    pub location: Location,
    pub text: String,
}

impl Hint {
    /// The type of what is defined at `name`. It goes at the end of the line, since parameters may follow the name.
    pub fn typing(name: &Location, type_text: &str) -> Hint {
        let text = name.source.text();
        let after = name.span.end as usize;
        let end = text[after..].find('\n').map_or(text.len(), |length| after + length);
        Hint {
            location: name.source.at(Span::new(end, end)),
            text: format!("  {} : {type_text}", name.text()),
        }
    }
}

/// What sort of thing a name stands for, in the order in which completions are offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Field,
    Local,
    Value,
    Constructor,
    Type,
    Module,
}

/// A top-level name, as an outline lists it.
pub struct Heading {
    pub name: Name,
    pub sort: Sort,
    pub type_text: Option<String>,
    pub location: Location,
    pub extent: Location,
}

/// Whether a name could stand at some place, by its type. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Fits,
    /// The place demands nothing, or the type of the name is not known.
    Unknown,
    Misfits,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Completion {
    pub sort: Sort,
    /// What replaces the word at the cursor, which starts after any dot.
    pub text: String,
    pub type_text: Option<String>,
    /// A function fits if it would once it had some more arguments.
    pub fit: Fit,
}

impl Completion {
    pub fn new(sort: Sort, text: impl ToString, type_text: Option<String>) -> Completion {
        Completion { sort, text: text.to_string(), type_text, fit: Fit::Unknown }
    }
}

/// Changes to be made together: each text replaces what is at its place.
pub struct Action {
    pub title: String,
    pub edits: Vec<(Location, String)>,
    /// The place of the error that it mends, if it is meant to mend one.
    pub mends: Option<Location>,
}

impl Action {
    pub fn of_fix(Fix { title, location, text }: &Fix, mends: &Location) -> Action {
        Action {
            title: title.clone(),
            edits: vec![(location.clone(), text.clone())],
            mends: Some(mends.clone()),
        }
    }
}

/// Which of a program's own files its compiler would look at.
#[derive(Default)]
pub struct Starts {
    /// Those that define `main`.
    pub mains: Vec<PathBuf>,
    /// In an application that has an entry point, those that none reaches, nor any test.
    pub unreached: Vec<PathBuf>,
}

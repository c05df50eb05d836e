//! One value for every mistake in every language. The edges turn it into a drawing, JSON or an editor's message.

use std::borrow::Cow;

use super::source::Location;
use super::wording::{LONGEST_HEADLINE, clipped};

/// The broad kind of a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Class {
    /// The text does not parse.
    Syntax,
    /// A name is undefined, ambiguous or declared twice.
    Name,
    /// Types conflict.
    Type,
    /// Patterns miss a case or repeat one.
    Pattern,
    /// The program exceeds a stated limit.
    Limit,
    /// Files, modules or packages do not fit together.
    Project,
    /// Code that nothing uses.
    Unused,
}

impl Class {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Class::Syntax => "syntax",
            Class::Name => "name",
            Class::Type => "type",
            Class::Pattern => "pattern",
            Class::Limit => "limit",
            Class::Project => "project",
            Class::Unused => "unused",
        }
    }
}

/// Whether a diagnostic makes the check fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The program is wrong.
    Error,
    /// The program is accepted, but may not do what was meant.
    Warning,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

/// A kind of mistake. Each has a page, `docs/errors/NAME.md`, and is listed in its language's `CODES`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code {
    pub name: &'static str,
    pub class: Class,
}

impl Code {
    pub const fn new(name: &'static str, class: Class) -> Code {
        Code { name, class }
    }
}

/// The codes that several languages share.
pub mod codes {
    use super::{Class, Code};

    pub const SYNTAX: Code = Code::new("syntax", Class::Syntax);
    pub const ENCODING: Code = Code::new("encoding", Class::Syntax);
    pub const UNDEFINED: Code = Code::new("undefined", Class::Name);
    pub const DUPLICATE: Code = Code::new("duplicate", Class::Name);
    pub const ARITY: Code = Code::new("arity", Class::Name);
    pub const UNBOUND_TYPE_VARIABLE: Code = Code::new("unbound-type-variable", Class::Name);
    pub const RECURSIVE_ALIAS: Code = Code::new("recursive-alias", Class::Name);
    pub const MISMATCH: Code = Code::new("mismatch", Class::Type);
    pub const INFINITE_TYPE: Code = Code::new("infinite-type", Class::Type);
    pub const TOO_GENERAL: Code = Code::new("too-general", Class::Type);
    pub const LIMIT: Code = Code::new("limit", Class::Limit);
    pub const GAVE_UP: Code = Code::new("gave-up", Class::Limit);
    pub const IMPORT_CYCLE: Code = Code::new("import-cycle", Class::Project);
    pub const MISSING_MODULE: Code = Code::new("missing-module", Class::Project);
    pub const CANNOT_CHECK: Code = Code::new("cannot-check", Class::Project);
    pub const UNUSED_MODULE: Code = Code::new("unused-module", Class::Unused);
    pub const UNUSED_IMPORT: Code = Code::new("unused-import", Class::Unused);
    pub const UNUSED_EXPORT: Code = Code::new("unused-export", Class::Unused);
    pub const UNUSED_DEFINITION: Code = Code::new("unused-definition", Class::Unused);
    pub const UNUSED_TYPE: Code = Code::new("unused-type", Class::Unused);
    pub const UNUSED_CONSTRUCTOR: Code = Code::new("unused-constructor", Class::Unused);
    pub const UNUSED_ARGUMENT: Code = Code::new("unused-argument", Class::Unused);
    pub const UNUSED_FIELD: Code = Code::new("unused-field", Class::Unused);
    pub const UNUSED_PARAMETER: Code = Code::new("unused-parameter", Class::Unused);
    pub const UNUSED_LOCAL: Code = Code::new("unused-local", Class::Unused);
    pub const UNUSED_DEPENDENCY: Code = Code::new("unused-dependency", Class::Unused);

    pub const SHARED: &[Code] = &[
        SYNTAX,
        ENCODING,
        UNDEFINED,
        DUPLICATE,
        ARITY,
        UNBOUND_TYPE_VARIABLE,
        RECURSIVE_ALIAS,
        MISMATCH,
        INFINITE_TYPE,
        TOO_GENERAL,
        LIMIT,
        GAVE_UP,
        IMPORT_CYCLE,
        MISSING_MODULE,
        CANNOT_CHECK,
        UNUSED_MODULE,
        UNUSED_IMPORT,
        UNUSED_EXPORT,
        UNUSED_DEFINITION,
        UNUSED_TYPE,
        UNUSED_CONSTRUCTOR,
        UNUSED_ARGUMENT,
        UNUSED_FIELD,
        UNUSED_PARAMETER,
        UNUSED_LOCAL,
        UNUSED_DEPENDENCY,
    ];
}

/// A mistake in a program. One that is kept through edits has another kind of place `P`, which survives a move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic<P = Location> {
    pub severity: Severity,
    pub code: Code,
    /// One line that makes sense alone.
    pub message: String,
    /// Where a person would make the fix.
    pub location: P,
    /// What to write under `location` in a drawing.
    pub caption: Option<String>,
    /// The enclosing top-level declaration, and its module.
    pub definition: Option<String>,
    pub module: Option<String>,
    /// The constraint that failed: its atom, the type its context expects, and the type it has.
    pub atom: Option<String>,
    pub expected: Option<String>,
    pub inferred: Option<String>,
    /// That constraint as it is drawn.
    pub head: Option<Head<P>>,
    /// The two types that the message sets against each other, in full.
    pub found: Option<String>,
    pub needed: Option<String>,
    /// What it would have said, had that not turned out false when it was checked. Each is a fault of ours.
    pub withheld: Vec<String>,
    /// The declarations that it turns on. Errors that share one probably have one cause.
    pub turns_on: Vec<Ground<P>>,
    /// The other places involved, the most telling first.
    pub labels: Vec<Label<P>>,
    /// How many of the last labels tell so little that a drawing is clearer without them.
    pub minor_labels: usize,
    pub notes: Vec<String>,
    pub fixes: Vec<Fix<P>>,
    /// The heading under which the language's own compiler files this mistake.
    pub title: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label<P = Location> {
    pub location: P,
    pub message: String,
}

/// The place of the atom of a failed constraint, and its two types with what does not matter left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Head<P = Location> {
    pub location: P,
    pub expected: String,
    pub inferred: String,
}

/// A declaration by its full name, with the part of it that matters. One that is missing has no place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ground<P = Location> {
    pub name: String,
    pub location: Option<P>,
}

/// An edit that mends a mistake: `text` replaces what is at `location`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix<P = Location> {
    pub title: String,
    pub location: P,
    pub text: String,
}

impl<P: Clone> Diagnostic<P> {
    pub fn error(code: Code, location: P, message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            code,
            message: message.into(),
            location,
            caption: None,
            definition: None,
            module: None,
            atom: None,
            expected: None,
            inferred: None,
            head: None,
            found: None,
            needed: None,
            withheld: Vec::new(),
            turns_on: Vec::new(),
            labels: Vec::new(),
            minor_labels: 0,
            notes: Vec::new(),
            fixes: Vec::new(),
            title: None,
        }
    }

    pub fn within(mut self, definition: impl Into<String>) -> Self {
        self.definition = Some(definition.into());
        self
    }

    pub fn with_label(mut self, location: P, message: impl Into<String>) -> Self {
        self.labels.push(Label { location, message: message.into() });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// For a message that sets the two sides of its constraint against each other.
    pub fn opposing_sides(self) -> Self {
        Diagnostic { found: self.inferred.clone(), needed: self.expected.clone(), ..self }
    }

    /// Cuts a message that very long names have made too long, and keeps the whole of it as a note.
    pub fn with_short_headline(mut self) -> Self {
        if let Cow::Owned(short) = clipped(&self.message, LONGEST_HEADLINE) {
            self.notes.insert(0, std::mem::replace(&mut self.message, short));
        }
        self
    }

    pub fn titled(self, title: &'static str) -> Self {
        Diagnostic { title: Some(title), ..self }
    }

    /// The same diagnostic with each of its places converted.
    pub fn map_places<Q>(self, mut convert: impl FnMut(P) -> Q) -> Diagnostic<Q> {
        let location = convert(self.location);
        let head = self.head.map(|Head { location, expected, inferred }| Head {
            location: convert(location),
            expected,
            inferred,
        });
        let turns_on = self
            .turns_on
            .into_iter()
            .map(|Ground { name, location }| Ground { name, location: location.map(&mut convert) })
            .collect();
        let labels = self
            .labels
            .into_iter()
            .map(|Label { location, message }| Label { location: convert(location), message })
            .collect();
        let fixes = self
            .fixes
            .into_iter()
            .map(|Fix { title, location, text }| Fix { title, location: convert(location), text })
            .collect();
        Diagnostic {
            severity: self.severity,
            code: self.code,
            message: self.message,
            location,
            caption: self.caption,
            definition: self.definition,
            module: self.module,
            atom: self.atom,
            expected: self.expected,
            inferred: self.inferred,
            head,
            found: self.found,
            needed: self.needed,
            withheld: self.withheld,
            turns_on,
            labels,
            minor_labels: self.minor_labels,
            notes: self.notes,
            fixes,
            title: self.title,
        }
    }

    /// Offers `meant` in place of the misspelt name that it points at.
    pub fn suggest(&mut self, meant: &str) {
        self.notes.push(format!("did you mean `{meant}`?"));
        let title = format!("Change to `{meant}`");
        self.fixes.push(Fix { title, location: self.location.clone(), text: meant.to_owned() });
    }
}

/// Puts diagnostics in the order of their places, which depends neither on threads nor on past edits.
pub fn sort(diagnostics: &mut [Diagnostic]) {
    fn key(diagnostic: &Diagnostic) -> impl Ord {
        let Diagnostic { location, code, message, .. } = diagnostic;
        (location.path(), location.span, code.name, message)
    }
    diagnostics.sort_by(|left, right| key(left).cmp(&key(right)));
}

//! One value for every mistake in every language. The edges turn it into a drawing, JSON or an editor's message.

use super::source::Location;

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
    ];
}

/// A mistake in a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    /// One line that makes sense alone.
    pub message: String,
    /// Where a person would make the fix.
    pub location: Location,
    /// What to write under `location` in a drawing.
    pub caption: Option<String>,
    /// The enclosing top-level declaration, and its module.
    pub definition: Option<String>,
    pub module: Option<String>,
    /// The constraint that failed: its atom, the type its context expects, and the type it has.
    pub atom: Option<String>,
    pub expected: Option<String>,
    pub inferred: Option<String>,
    /// The other places involved, the most telling first.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub fixes: Vec<Fix>,
    /// The heading under which the language's own compiler files this mistake.
    pub title: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub location: Location,
    pub message: String,
}

/// An edit that mends a mistake: `text` replaces what is at `location`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub location: Location,
    pub text: String,
}

impl Diagnostic {
    pub fn error(code: Code, location: Location, message: impl Into<String>) -> Diagnostic {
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
            labels: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            title: None,
        }
    }

    pub fn within(mut self, definition: impl Into<String>) -> Diagnostic {
        self.definition = Some(definition.into());
        self
    }

    pub fn with_label(mut self, location: Location, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { location, message: message.into() });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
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

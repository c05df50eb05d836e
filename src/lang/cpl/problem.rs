//! CPL's codes, and a mistake as a statement remembers it: placed by tokens, so that it survives edits elsewhere.

use super::types::Type;
use crate::base::diagnostic::{Class, Code, Severity};
use crate::base::symbol::Symbol;
use crate::base::tokens::Place;
use crate::base::wording::clipped;

pub const NO_TRANSFER: Code = Code::new("no-transfer", Class::Type);
pub const LOSSY_TRANSFER: Code = Code::new("lossy-transfer", Class::Type);
pub const NO_COMMON_TYPE: Code = Code::new("no-common-type", Class::Type);
pub const STILL_UNKNOWN: Code = Code::new("still-unknown", Class::Type);
pub const UNBOUNDED_TYPE: Code = Code::new("unbounded-type", Class::Type);
pub const DYNAMIC_TYPE: Code = Code::new("dynamic-type", Class::Type);
pub const MISUSED: Code = Code::new("misused", Class::Type);

pub const CODES: &[Code] =
    &[NO_TRANSFER, LOSSY_TRANSFER, NO_COMMON_TYPE, STILL_UNKNOWN, UNBOUNDED_TYPE, DYNAMIC_TYPE, MISUSED];

#[derive(Clone, Debug)]
pub struct Problem {
    pub code: Code,
    pub place: Place,
    pub message: String,
    /// The expected type and the inferred one.
    pub types: Option<Box<[Type; 2]>>,
    pub labels: Vec<(Site, String)>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub enum Site {
    Here(Place),
    /// The declaration, in an earlier statement, that a name means.
    Outside(Symbol),
}

impl Site {
    pub fn is_outside(self, name: Symbol) -> bool {
        matches!(self, Site::Outside(own) if own == name)
    }
}

impl Problem {
    pub fn new(code: Code, place: Place, message: impl Into<String>) -> Problem {
        Problem { code, place, message: message.into(), types: None, labels: Vec::new(), notes: Vec::new() }
    }

    pub fn between(mut self, expected: &Type, inferred: &Type) -> Problem {
        self.types = Some(Box::new([expected.clone(), inferred.clone()]));
        self
    }

    pub fn with_label(mut self, place: Place, message: impl Into<String>) -> Problem {
        self.labels.push((Site::Here(place), message.into()));
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Problem {
        self.notes.push(note.into());
        self
    }

    pub fn severity(&self) -> Severity {
        if self.code == LOSSY_TRANSFER { Severity::Warning } else { Severity::Error }
    }

    pub fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }
}

/// The most characters of a type, or of source, in a sentence that quotes nothing else.
pub const QUOTATION: usize = 120;

/// Text cut to a length that fits in a sentence.
pub fn brief(text: impl ToString) -> String {
    clipped(&text.to_string(), QUOTATION).into_owned()
}

//! The mistakes that only Elm has.

use super::project::AMBIGUOUS_MODULE;
pub use crate::base::diagnostic::codes::*;
use crate::base::diagnostic::{Class, Code};

pub const AMBIGUOUS: Code = Code::new("ambiguous-name", Class::Name);
pub const SHADOWING: Code = Code::new("shadowing", Class::Name);
pub const BAD_IMPORT: Code = Code::new("bad-import", Class::Name);
pub const BAD_EXPORT: Code = Code::new("bad-export", Class::Name);
pub const CYCLIC_VALUE: Code = Code::new("cyclic-value", Class::Name);
pub const UNUSED_TYPE_VARIABLE: Code = Code::new("unused-type-variable", Class::Name);
pub const ALIAS_PATTERN: Code = Code::new("alias-pattern", Class::Name);
pub const ASSOCIATIVITY: Code = Code::new("associativity", Class::Syntax);
pub const LARGE_TUPLE: Code = Code::new("large-tuple", Class::Syntax);
pub const NOT_A_RECORD: Code = Code::new("not-a-record", Class::Type);
pub const BAD_PORT: Code = Code::new("bad-port", Class::Type);
pub const BAD_MAIN: Code = Code::new("bad-main", Class::Type);
pub const MISSING_PATTERNS: Code = Code::new("missing-patterns", Class::Pattern);
pub const REDUNDANT_PATTERN: Code = Code::new("redundant-pattern", Class::Pattern);
pub const MODULE_NAME: Code = Code::new("module-name", Class::Project);

pub const CODES: &[Code] = &[
    AMBIGUOUS,
    SHADOWING,
    BAD_IMPORT,
    BAD_EXPORT,
    CYCLIC_VALUE,
    UNUSED_TYPE_VARIABLE,
    ALIAS_PATTERN,
    ASSOCIATIVITY,
    LARGE_TUPLE,
    NOT_A_RECORD,
    BAD_PORT,
    BAD_MAIN,
    MISSING_PATTERNS,
    REDUNDANT_PATTERN,
    MODULE_NAME,
    AMBIGUOUS_MODULE,
];

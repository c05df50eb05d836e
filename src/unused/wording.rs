//! Findings in words.

use crate::analysis::usage::{Declared, Sort};
use crate::base::diagnostic::{Code, Diagnostic, Severity, codes};
use crate::base::wording::ordinal;

/// How many of the pieces of dead code that use something are pointed at.
const LABELS: usize = 3;

/// Who uses something, if anyone does.
pub enum Users<'a> {
    Dead(Vec<&'a Declared>),
    Tests,
    UncheckedTests,
}

pub fn code_of(sort: Sort) -> Code {
    match sort {
        Sort::Module => codes::UNUSED_MODULE,
        Sort::Dependency => codes::UNUSED_DEPENDENCY,
        Sort::Import
        | Sort::ImportAlias
        | Sort::ImportedAll
        | Sort::Imported
        | Sort::ImportedConstructors => codes::UNUSED_IMPORT,
        Sort::Export => codes::UNUSED_EXPORT,
        Sort::Type => codes::UNUSED_TYPE,
        Sort::Definition => codes::UNUSED_DEFINITION,
        Sort::Constructor => codes::UNUSED_CONSTRUCTOR,
        Sort::Argument(_) => codes::UNUSED_ARGUMENT,
        Sort::Field => codes::UNUSED_FIELD,
        Sort::Parameter | Sort::HandedOn => codes::UNUSED_PARAMETER,
        Sort::Local | Sort::Binder => codes::UNUSED_LOCAL,
    }
}

/// Whether it is news that only tests use such a thing. An import or a local follows from what it serves.
pub fn is_worth_testing(sort: Sort) -> bool {
    ![codes::UNUSED_IMPORT, codes::UNUSED_PARAMETER, codes::UNUSED_LOCAL].contains(&code_of(sort))
}

/// What to call it within a sentence.
pub fn subject(found: &Declared) -> String {
    let name = found.name();
    let of = found.of.map_or("", |of| of.as_str());
    match found.sort {
        Sort::Module => format!("the module `{name}`"),
        Sort::Dependency => format!("the package {name}"),
        Sort::Import => format!("the import of `{name}`"),
        Sort::ImportAlias => format!("the alias `{name}` of `{of}`"),
        Sort::ImportedAll => format!("the `exposing (..)` of `{of}`"),
        Sort::Imported => format!("the import of `{name}` from `{of}`"),
        Sort::ImportedConstructors => format!("the import of the constructors of `{name}`"),
        Sort::Export => format!("the export of `{name}`"),
        Sort::Type => format!("the type `{name}`"),
        Sort::Constructor => format!("the constructor `{name}`"),
        Sort::Argument(index) => format!("the {} argument of `{of}`", ordinal(index as usize)),
        Sort::Field if of.is_empty() => format!("the field `{name}`"),
        Sort::Field => format!("the field `{name}` of `{of}`"),
        Sort::Parameter | Sort::HandedOn => format!("the parameter `{name}`"),
        Sort::Definition | Sort::Local | Sort::Binder => format!("`{name}`"),
    }
}

/// What live code would do with it.
pub fn verb(sort: Sort) -> &'static str {
    match sort {
        Sort::Constructor => "made",
        Sort::Argument(_) | Sort::Field => "read",
        _ => "used",
    }
}

pub fn diagnostic(found: &Declared, mut users: Users<'_>) -> Diagnostic {
    if let Users::Dead(users) = &mut users {
        // To import something, or to give it a name in a pattern, is not to use it.
        users.retain(|user| {
            matches!(
                user.sort,
                Sort::Module | Sort::Type | Sort::Definition | Sort::Constructor | Sort::Local
            )
        });
    }
    let (subject, verb, name) = (subject(found), verb(found.sort), found.name());
    let message = match (found.sort, &users) {
        (Sort::Export, Users::Dead(users)) if users.is_empty() => {
            format!("`{name}` is exposed, but no other module uses it")
        }
        (Sort::Export, Users::Tests | Users::UncheckedTests) => format!("`{name}` is exposed only for tests"),
        (Sort::HandedOn, Users::Dead(users)) if users.is_empty() => {
            format!("{subject} is only handed on to a recursive call")
        }
        (_, Users::Dead(users)) if users.is_empty() => format!("{subject} is never {verb}"),
        (_, Users::Dead(_)) => format!("{subject} is {verb} only by dead code"),
        (_, Users::Tests) => format!("{subject} is {verb} only by tests"),
        (_, Users::UncheckedTests) => format!("{subject} is {verb} only by tests, if at all"),
    };
    let mut diagnostic = Diagnostic {
        severity: Severity::Warning,
        definition: found.definition.map(|name| name.to_string()),
        module: found.module.map(|name| name.to_string()),
        ..Diagnostic::error(code_of(found.sort), found.location.clone(), message)
    };
    match users {
        Users::Dead(users) => {
            for user in users.into_iter().take(LABELS) {
                let what = if user.sort == Sort::Constructor {
                    "this is never made, and its type or a branch for it"
                } else {
                    "this is dead, and"
                };
                diagnostic = diagnostic.with_label(user.location.clone(), format!("{what} mentions it"));
            }
        }
        Users::UncheckedTests => {
            diagnostic.notes.push(
                "the tests were only searched for names; --tests checks them, and counts their uses"
                    .to_owned(),
            );
        }
        Users::Tests => {}
    }
    diagnostic.with_short_headline()
}

/// What to call the removal of `found`.
pub fn title(found: &Declared, takes_others: bool) -> String {
    let others = if takes_others { " and the dead code that mentions it" } else { "" };
    format!("Remove {}{others}", subject(found))
}

//! The changes of text that `why --if` or `why --without` supposes.

use super::changes::{Change, Claim};
use super::declarations::{Parsed, pieces};
use super::front_end::Glide;
use crate::analysis::Supposition;
use crate::base::source::{Location, Source, Span};
use crate::pipeline::why::declaration_of;
use crate::pipeline::{Checked, Editing};
use crate::rules::schema::Namespace;

pub fn edits_for(
    checked: Checked<'_, Glide>,
    supposition: &Supposition,
) -> Result<Vec<(Location, String)>, String> {
    match supposition {
        Supposition::Declared(text) => declared(checked, text.trim()),
        Supposition::Without(written) => {
            let (unit, namespace, _) = declaration_of(checked, written, None)?;
            if namespace == Namespace::Value && checked.context.unit(unit).declaration.key.is_type {
                return Err(format!(
                    "`{written}` is a constructor; suppose its type's declaration without it"
                ));
            }
            Ok(Glide::pieces(checked.context, unit).into_iter().map(|piece| (piece, String::new())).collect())
        }
    }
}

/// Each item of `text` takes the place of the one that says the same sort of thing about its name.
fn declared(checked: Checked<'_, Glide>, text: &str) -> Result<Vec<(Location, String)>, String> {
    let text = match text.split_once(':') {
        Some((name, ty)) if name.split_whitespace().count() == 1 => {
            format!("Declare {} :: {}", name.trim(), ty.trim_start_matches(':').trim())
        }
        _ => text.to_owned(),
    };
    let neither = || "it is neither `NAME : TYPE` nor a declaration".to_owned();
    let mut edits = Vec::new();
    for piece in pieces(&Source::new("", text), &mut Parsed::default()) {
        let new = piece.text().to_owned();
        let change = Change::entering(piece);
        let (name, namespace) = match *change.claims.first().ok_or_else(neither)? {
            Claim::Defines(name) | Claim::Declares(name) => (name, Namespace::Value),
            Claim::Type(name) => (name, Namespace::Type),
        };
        let (unit, ..) = declaration_of(checked, name.as_str(), Some(namespace))?;
        let declaration = &checked.context.unit(unit).declaration;
        if namespace == Namespace::Value && declaration.key.is_type {
            return Err(format!("`{name}` is a constructor; give the whole declaration of its type"));
        }
        let source = &declaration.pieces[0].source;
        let start = declaration.pieces[0].extent().start;
        edits.push(match declaration.pieces.iter().find(|old| change.concerns(old)) {
            Some(old) => (source.at(old.extent()), new),
            None => (source.at(Span { start, end: start }), new + "\n"),
        });
    }
    if edits.is_empty() { Err(neither()) } else { Ok(edits) }
}

//! What only glide can tell an editor.

use std::path::Path;

use super::front_end::{Glide, OWN, PRELUDE};
use super::scope::Unit;
use super::supposing;
use crate::analysis::{
    self, Action, Completion, Definition, Description, Heading, Meaning, Signature, Sort, Supposition,
};
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::pipeline::{Checked, Context, Editing, terms};
use crate::rules::schema::{ScopeId, UnitId};

fn definitions(checked: Checked<'_, Glide>) -> impl Iterator<Item = Definition> {
    checked.own_definitions().into_iter().flat_map(move |def| checked.definitions(def))
}

impl Editing for Glide {
    fn scope_in(&self, _: &Path) -> Option<ScopeId> {
        Some(OWN)
    }

    /// A `Declare` can stand anywhere, so it goes by the last item that starts before the cursor.
    fn unit_at(context: Context<'_, Glide>, scope: ScopeId, cursor: &Location) -> Option<UnitId> {
        let starts = context.contents(scope).flat_map(|(id, unit)| {
            unit.declaration.pieces.iter().map(move |piece| (piece.extent().start, id))
        });
        let before = starts.filter(|&(start, _)| start <= cursor.span.start).max();
        before.map(|(_, unit)| unit).or(context.unit_ranked(scope, 0))
    }

    fn describe(checked: Checked<'_, Glide>, meaning: Meaning) -> Option<Description> {
        let (signature, extent) = match meaning {
            Meaning::Value(target) => {
                (Signature::Type(checked.type_text(target)?), checked.extent(target.def))
            }
            Meaning::Type(unit) => {
                let extent = checked.context.extent(unit);
                (Signature::Declaration(extent.text().to_owned()), extent)
            }
            _ => return None,
        };
        Some(Description { signature, doc: comment_above(&extent) })
    }

    fn headings(checked: Checked<'_, Glide>, path: Option<&Path>) -> Vec<Heading> {
        analysis::headings_of(definitions(checked).collect(), path)
    }

    fn candidates(checked: Checked<'_, Glide>, unit: Option<UnitId>, cursor: &Location) -> Vec<Completion> {
        let own = checked.context.front.scope(OWN);
        let prelude = checked.context.front.scope(PRELUDE);
        let library = prelude.values.iter().filter(|(name, _)| !own.values.contains_key(name));
        let top_level = own.values.iter().chain(library).map(|(name, value)| {
            Completion::new(
                if value.fields.is_some() { Sort::Constructor } else { Sort::Value },
                name,
                checked.type_text(value.target),
            )
        });
        let site = unit.and_then(|unit| terms::site_at(checked, unit, cursor));
        let binders = site.into_iter().flat_map(|site| terms::binders_in_scope(checked, site));
        binders.map(|binder| terms::local(checked, binder)).chain(top_level).collect()
    }

    fn actions(checked: Checked<'_, Glide>, _: UnitId, range: &Location) -> Vec<Action> {
        let inferred = definitions(checked).filter(|found| !found.annotated && found.extent.overlaps(range));
        let declare = |found: Definition| {
            let name = found.name.name;
            let start = found.extent.span.start;
            let place = found.extent.source.at(Span { start, end: start });
            let edits = vec![(place, format!("Declare {name} :: {}\n", found.type_text))];
            Action { title: format!("Declare the type of `{name}`"), edits, mends: None }
        };
        inferred.map(declare).collect()
    }

    fn type_declaration(context: Context<'_, Glide>, name: Symbol) -> Option<UnitId> {
        let is_it = |unit: &Unit| unit.declaration.type_name().is_some_and(|word| word.name == name);
        Some(context.contents(OWN).find(|(_, unit)| is_it(unit))?.0)
    }

    fn pieces(context: Context<'_, Glide>, unit: UnitId) -> Vec<Location> {
        let declaration = &context.unit(unit).declaration;
        let declared = declaration.pieces[1..].iter().map(|piece| piece.source.at(piece.extent()));
        let extent = declaration.extent();
        let mut pieces: Vec<Location> = declared.filter(|piece| !extent.overlaps(piece)).collect();
        pieces.push(extent);
        pieces
    }

    fn edits_for(
        checked: Checked<'_, Glide>,
        supposition: &Supposition,
        _: &[Supposition],
    ) -> Result<Vec<(Location, String)>, String> {
        supposing::edits_for(checked, supposition)
    }
}

/// The comment lines that stand directly above a declaration.
fn comment_above(extent: &Location) -> Option<String> {
    let before = extent.source.text()[..extent.span.start as usize].lines().rev();
    let mut lines: Vec<&str> = before.map_while(|line| Some(line.strip_prefix("--")?.trim())).collect();
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

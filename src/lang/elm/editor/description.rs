//! How a declaration is shown: in a hover, and in an outline.

use std::path::Path;

use crate::analysis::{Description, Heading, Meaning, Signature, Sort};
use crate::base::source::Location;
use crate::base::step::Name;
use crate::engine::DefId;
use crate::lang::elm::Checked;
use crate::lang::elm::print::written_type;
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{Module, Namespace, UnitId, World};
use crate::pipeline::Place;

pub fn describe(checked: Checked<'_>, meaning: Meaning) -> Option<Description> {
    let world = checked.context;
    let doc_of = |unit| Some(world.locate(Place { unit, span: world.unit(unit).declaration.doc? }));
    let of_value = |def| Some((Signature::Type(general_type(checked, def)?), doc_of(world.owner(def))));
    let of_module = |module: &Module| {
        let doc = module.header().doc.map(|doc| module.text.source.at(doc));
        (Signature::Declaration(format!("module {}", module.name())), doc)
    };
    let (signature, comment) = match meaning {
        Meaning::Value(target) => of_value(target.def)?,
        // An operator is documented at its function.
        Meaning::Operator(unit) => {
            let sign = world.unit(unit).declaration.name?.symbol;
            of_value(world.declared(world.module_of(unit), Namespace::Value, sign)?.def?)?
        }
        Meaning::Type(unit) => (Signature::Declaration(world.extent(unit).text().to_owned()), doc_of(unit)),
        Meaning::Module(id) => of_module(world.module(id)),
        Meaning::ModuleAlias(id, alias) => {
            of_module(world.module(world.module(id).scope.sources(Some(alias)).next()?))
        }
        _ => return None,
    };
    let doc = comment
        .map(|comment| comment.text().trim_start_matches("{-|").trim_end_matches("-}").trim().to_owned());
    Some(Description { signature, doc: doc.filter(|doc| !doc.is_empty()) })
}

/// The type of a top-level value as its module words it. An annotation serves whether or not it has been lowered.
pub fn general_type(checked: Checked<'_>, def: DefId) -> Option<String> {
    annotation_text(checked.context, checked.context.owner(def)).or_else(|| written_type(checked, def))
}

/// The annotation of a whole declaration on one line, unless it has a comment in it.
fn annotation_text(world: World<'_>, unit: UnitId) -> Option<String> {
    let declaration = &world.unit(unit).declaration;
    let DeclarationKind::Value { annotation: Some(_), .. } = declaration.kind else { return None };
    let extent = world.extent(unit);
    let mut lines = extent.text().split_once(':').filter(|_| declaration.error.is_none())?.1.lines();
    let lines =
        lines.next().into_iter().chain(lines.take_while(|line| !line.starts_with(char::is_alphabetic)));
    let text = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    (!text.contains("--") && !text.contains("{-")).then_some(text)
}

/// Types are printed only for one file, since a search of the whole program does not show them.
pub fn headings(checked: Checked<'_>, path: Option<&Path>) -> Vec<Heading> {
    let world = checked.context;
    let modules = match path {
        Some(path) => Vec::from_iter(world.front.module_in(path).map(|id| world.module(id))),
        None => world.front.own_modules(),
    };
    let mut headings = Vec::new();
    for module in modules {
        for (id, unit) in world.contents(module.id) {
            let heading = |sort, location: Location, extent| Heading {
                name: Name { module: Some(module.name().to_string()), name: location.text().to_owned() },
                sort,
                type_text: unit.value().filter(|_| path.is_some()).and_then(|def| written_type(checked, def)),
                location,
                extent,
            };
            if unit.declaration.name.is_some() {
                let sort = if unit.declaration.is_type() { Sort::Type } else { Sort::Value };
                headings.push(heading(sort, world.locate(world.name_place(id)), world.extent(id)));
            }
            if matches!(unit.declaration.kind, DeclarationKind::Custom { .. }) {
                let names = unit.declaration.values().into_iter();
                let places = names.map(|name| world.locate(Place { unit: id, span: name.span }));
                headings.extend(places.map(|place| heading(Sort::Constructor, place.clone(), place)));
            }
        }
    }
    headings
}

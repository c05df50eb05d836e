//! Writes the interface of a glide file: phase one's residue of each definition, and its declarations of types.
//!
//! After them come the workings of each definition, its constraints as they were before phase one. Linking falls back
//! on those where the order of solving shows: under an annotation, and in telling which atom is to blame.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::ast::{Expr, ExprId, Item, Kind, Problem, Stretch};
use super::declarations::{Declaration, Parsed, Piece, declarations, pieces};
use super::lower::Yield;
use super::primitives::{self, VOCABULARY};
use super::scope::{Names, Unit, Value};
use super::{LANGUAGE, define};
use crate::base::diagnostic::codes;
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::id::{Id, Table};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::DefId;
use crate::engine::residue::{self, Detached, Has};
use crate::engine::term::{Body, Term, TermId};
use crate::lang::Options;
use crate::lang::printing::VariableNames;
use crate::lang::separate::{Writer, json};
use crate::rules::schema::UnitId;
use crate::types::{Arena, Head, Node, TypeId, UNANCHORED, Variable};

/// A type that is longer than this, in bytes, is written once under a name. Written out, a shared graph could be
/// exponentially large.
const LONGEST: usize = 200;

pub fn write(files: &dyn Files, path: &Path, _: &Options) -> Result<String, Error> {
    let source = files.source(path)?;
    let mut writer = Writer::new(LANGUAGE.name, &source);
    let declarations = declarations(pieces(&source, &mut Parsed::default()));
    let pieces = declarations
        .iter()
        .flat_map(|declaration| declaration.pieces.iter().map(move |piece| (&**declaration, piece)));
    let in_order: BTreeMap<Span, (&Declaration, &Piece)> =
        pieces.map(|(declaration, piece)| (piece.spans[0], (declaration, piece))).collect();
    let mut defined = Vec::new();
    for (declaration, piece) in in_order.into_values() {
        let mut problems = Vec::from_iter(piece.item.error.clone());
        match piece.item.kind {
            Kind::Define { .. } => defined.push(define(&mut writer, declaration, &mut problems)),
            Kind::Stray => {}
            // What its type names mean is known only when all files are together, so it goes as it is written.
            _ => {
                writer.entry(0, format_args!("declare {}", json(&piece.text())), &[piece.extent()]);
                continue;
            }
        }
        for problem in &problems {
            writer.problem(&declaration.diagnostic(problem));
        }
    }
    for (definition, are_needed) in defined.into_iter().flatten() {
        writer.entry(0, if are_needed { "workings needed" } else { "workings" }, &[]);
        definition.write(&mut writer, residue::unsolved(&definition.body));
    }
    Ok(writer.finish())
}

/// Writes a definition's residue. Returns the definition unless it is broken, and whether its residue falls short.
fn define<'a>(
    writer: &mut Writer,
    declaration: &'a Declaration,
    problems: &mut Vec<Problem>,
) -> Option<(Definition<'a>, bool)> {
    let words = declaration.values();
    let names: Vec<&str> = words.iter().map(|word| word.name.as_str()).collect();
    let spans: Vec<Span> = words.iter().map(|word| declaration.locate(word.place).span).collect();
    writer.entry(0, [&["define"], &names[..]].concat().join(" "), &spans);

    let bare = Declaration { pieces: declaration.pieces[..1].to_vec(), ..declaration.clone() };
    let mut found = Yield::new(None, false);
    let (lowered, places) = define::lower(&bare, &AnyName, &mut found);
    problems.append(&mut found.problems);
    // Linking counts the fields of every constructor.
    problems.retain(|problem| problem.code != codes::ARITY);
    let Some(body) = lowered.body else {
        writer.entry(1, "broken", &[]);
        return None;
    };
    let residue = residue::solved(&body);
    let definition = Definition { declaration, body, places, identifiers: identifiers(declaration.item()) };
    // If a primitive's name does turn out to mean the primitive, its constraint belongs to phase one.
    let is_primitive =
        |&term: &TermId| primitives::primitive(definition.identifier(term).0.as_str()).is_some();
    let falls_short = residue.has_failed || definition.body.uses.rows().iter().any(is_primitive);
    definition.write(writer, residue);
    Some((definition, falls_short))
}

/// Another file may define any name, even a primitive's, so each is left free. Only the truth values are fixed.
struct AnyName;

impl Names for AnyName {
    fn value(&self, name: Symbol) -> Option<Value> {
        (!matches!(name.as_str(), "True" | "False"))
            .then(|| Value { target: DefId::new(0).into(), fields: None })
    }

    fn declared_type(&self, _: Symbol) -> Option<(UnitId, &Unit)> {
        None
    }
}

struct Definition<'a> {
    declaration: &'a Declaration,
    body: Box<Body>,
    places: Table<TermId, Stretch>,
    identifiers: FxHashMap<u32, (Symbol, Option<usize>)>,
}

impl Definition<'_> {
    fn identifier(&self, term: TermId) -> (Symbol, Option<usize>) {
        self.identifiers[&self.places[term].first]
    }

    fn write(&self, writer: &mut Writer, Detached { types, names, constraints, .. }: Detached) {
        let Definition { declaration, body, places, .. } = self;
        let texts = write_types(writer, &types);
        let mut exports = declaration.values().into_iter().map(|word| word.name).zip(names).peekable();
        for constraint in constraints.into_iter().map(Some).chain([None]) {
            // An annotation is checked where its name stands in the pattern.
            let is_next = |&(_, (binder, _)): &(_, (_, _))| {
                constraint.is_none_or(|(term, ..)| {
                    !is_in_pattern(body, term) || places[term].first > places[binder].first
                })
            };
            while let Some((name, (binder, ty))) = exports.next_if(is_next) {
                writer.entry(
                    1,
                    format_args!("export {name} : {}", texts[ty]),
                    &[declaration.locate(places[binder]).span],
                );
            }
            let Some((term, expected, has)) = constraint else { break };
            let expected = &texts[expected];
            let entry = match has {
                Has::Free => match self.identifier(term) {
                    (name, Some(fields)) => format!("import {name}/{fields} : {expected}"),
                    (name, None) => format!("import {name} : {expected}"),
                },
                Has::Instance(ty, depth) => format!("local {depth} : {expected} = {}", texts[ty]),
                Has::Recursive(ty) => format!("recursive : {expected} = {}", texts[ty]),
                Has::Unsolved(ty) => {
                    let keyword = match body.terms[term] {
                        Term::Lambda { .. } => "lambda",
                        Term::Tuple(items) if items.len > 0 => "tuple",
                        Term::List(_) => "list",
                        _ => "atom",
                    };
                    format!("{keyword} : {expected} = {}", texts[ty])
                }
            };
            writer.entry(1, entry, &[declaration.locate(places[term]).span]);
        }
    }
}

/// Whether `term` is in the pattern of the definition, whose terms are the first.
fn is_in_pattern(body: &Body, term: TermId) -> bool {
    body.bindings.last().is_some_and(|definition| term <= definition.pattern)
}

/// The name at each token that is one, and for a constructor in a pattern how many fields it is given.
fn identifiers(item: &Item) -> FxHashMap<u32, (Symbol, Option<usize>)> {
    let mut found = FxHashMap::default();
    let mut patterns = Vec::<(ExprId, usize)>::new();
    if let Kind::Define { binding: Some(binding), .. } = item.kind {
        patterns.push((binding.pattern, 0));
    }
    for (expression, place) in item.expressions.rows() {
        match expression {
            Expr::Name(name) | Expr::Constructor(name) => _ = found.insert(place.first, (*name, None)),
            Expr::Lambda(parameters, _) => {
                patterns.extend(parameters.iter().map(|&parameter| (parameter, 0)))
            }
            Expr::Case(_, bindings) | Expr::Let(bindings, _) => {
                patterns.extend(bindings.iter().map(|binding| (binding.pattern, 0)))
            }
            _ => {}
        }
    }
    while let Some((pattern, given)) = patterns.pop() {
        match &item.expressions[pattern] {
            (Expr::Constructor(name), place) => _ = found.insert(place.first, (*name, Some(given))),
            (Expr::Apply(constructor, fields), _) => {
                patterns.extend(fields.iter().map(|&field| (field, 0)).chain([(*constructor, fields.len())]));
            }
            (Expr::Tuple(parts) | Expr::List(parts), _) => {
                patterns.extend(parts.iter().map(|&part| (part, 0)))
            }
            (Expr::Infix { left, right, .. }, _) => patterns.extend([(*left, 0), (*right, 0)]),
            _ => {}
        }
    }
    found
}

/// Writes the entries for the anchors and the long types, and returns what to write for each node.
fn write_types(writer: &mut Writer, types: &Arena) -> Table<TypeId, String> {
    let (mut texts, mut names) = (Table::<TypeId, String>::default(), VariableNames::new(types));
    let (mut anchored, mut long) = (BTreeMap::<_, Vec<String>>::new(), Vec::new());
    for &node in types.nodes() {
        let mut text = match node {
            Node::Applied { head, parts, .. } => {
                let parts = types.parts(parts);
                let all = || parts.iter().map(|part| texts[part.ty].as_str()).collect::<Vec<_>>().join(", ");
                match head {
                    Head::Named(..) if head == VOCABULARY.list => format!("[{}]", all()),
                    Head::Named(..) if head == VOCABULARY.tuple => format!("({})", all()),
                    Head::Named(name, _) => name.to_string(),
                    _ => match types.node(parts[0].ty) {
                        Node::Applied { head: Head::Arrow, .. } => {
                            format!("({}) -> {}", texts[parts[0].ty], texts[parts[1].ty])
                        }
                        _ => format!("{} -> {}", texts[parts[0].ty], texts[parts[1].ty]),
                    },
                }
            }
            Node::Variable(Variable { kind, anchor, .. }) | Node::Rigid { kind, anchor, .. } => {
                let name = format!("@{}", names.of(texts.next_id(), kind, None));
                if anchor != UNANCHORED {
                    anchored.entry(anchor).or_default().push(name.clone());
                }
                name
            }
        };
        if text.len() > LONGEST {
            let name = format!("@long{}", long.len() + 1);
            long.push(format!("let {name} : {}", std::mem::replace(&mut text, name.clone())));
        }
        texts.push(text);
    }
    for (depth, names) in &anchored {
        writer.entry(1, format_args!("fixed {depth} : {}", names.join(" ")), &[]);
    }
    long.iter().for_each(|entry| writer.entry(1, entry, &[]));
    texts
}

//! Links the interfaces of glide files, as if their sources stood one after another.
//!
//! Each definition becomes a declaration with a stub for its text and its residue for its body. The driver then checks
//! those like any others, so linking is phase two.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::{Item, Kind, Stretch, TypeExpr, TypeExprId};
use super::declarations::{Declaration, Piece, declarations};
use super::define::{self, Annotation, Referent};
use super::front_end::{self, Glide, OWN};
use super::lexer::{self, Token};
use super::lower::{Notes, Yield};
use super::parser;
use super::primitives::{self, VOCABULARY};
use super::scope::Visible;
use crate::analysis::Analysis;
use crate::base::diagnostic::codes;
use crate::base::error::Error;
use crate::base::id::{Id, Table};
use crate::base::source::{Source, Span};
use crate::base::symbol::Symbol;
use crate::engine::residue::Attaching;
use crate::engine::term::{Body, Shape, Term, TermId, UseId};
use crate::engine::{Lowered, Target};
use crate::lang::Options;
use crate::lang::separate::{Company, Entry, Interface, Linked};
use crate::pipeline::Driver;
use crate::types::{Head, Store, TypeId, UNANCHORED};

/// The constraints of one definition, as an interface has them.
pub struct Residue {
    /// A heading, and the entries under it. Empty if the definition does not parse.
    section: Vec<Entry>,
    company: Company,
}

impl Residue {
    pub fn span_of(&self, entry: usize) -> Span {
        self.section[entry].spans[0]
    }
}

pub fn link(interfaces: &[Interface], company: Company) -> Result<Linked, Error> {
    let mut outline = Vec::new();
    let mut written = Vec::new();
    for interface in interfaces {
        let is_heading = |entry: &Entry| matches!(entry.keyword.as_str(), "define" | "declare" | "workings");
        let sections = interface.entries.chunk_by(|_, next| !is_heading(next));
        let mut workings = sections.clone().filter(|entries| entries[0].keyword == "workings");
        for residue in sections.filter(|entries| entries[0].keyword != "workings") {
            let damaged = || interface.damaged(&residue[0]);
            outline.push(piece(&interface.source, residue).ok_or_else(damaged)?);
            if residue[0].keyword == "define" {
                let is_broken = matches!(residue, [_, only] if only.keyword == "broken");
                let workings = if is_broken { None } else { Some(workings.next().ok_or_else(damaged)?) };
                written.push(Written { interface, residue, workings });
            }
        }
    }
    let mut declarations = declarations(outline);
    let ranks =
        (0..declarations.len()).filter(|&rank| matches!(declarations[rank].item().kind, Kind::Define { .. }));
    let written: Vec<(usize, Written<'_>)> = ranks.zip(written).collect();
    let attach = |declaration: &mut Arc<Declaration>, section: &[Entry]| {
        Arc::make_mut(declaration).residue = Some(Arc::new(Residue { section: section.to_vec(), company }));
    };

    let mut solved = Vec::new();
    for &(rank, Written { residue, workings, .. }) in &written {
        let is_annotated = |piece: &Piece| matches!(piece.item.kind, Kind::Declare { ty: Some(_), .. });
        let section = match workings {
            None => &[],
            Some(workings)
                if workings[0].text == "needed" || declarations[rank].pieces.iter().any(is_annotated) =>
            {
                workings
            }
            Some(workings) => {
                solved.push((rank, workings));
                residue
            }
        };
        attach(&mut declarations[rank], section);
    }
    let mut driver = front_end::driver(&Options::incremental());
    check(&mut driver, &declarations, &written)?;

    // A residue gives the same errors, but has lost the literals and parameters that explain them.
    let is_faulty = |rank: usize| {
        let unit = &driver.units()[driver.units().of_scope(OWN)[rank]];
        unit.value().is_some_and(|def| driver.ask(|checked| checked.engine.is_faulty(def)))
    };
    for (rank, workings) in solved.into_iter().filter(|&(rank, _)| is_faulty(rank)) {
        attach(&mut declarations[rank], workings);
    }
    check(&mut driver, &declarations, &written)?;

    let mut diagnostics = driver.diagnostics();
    diagnostics.retain(|diagnostic| company == Company::Complete || diagnostic.code != codes::UNDEFINED);
    Ok(Linked { diagnostics, definitions: driver.definitions(), units: Vec::new() })
}

/// Moves to the program of `declarations`, unless the residue of one of those that are `written` is damaged.
fn check(
    driver: &mut Driver<Glide>,
    declarations: &[Arc<Declaration>],
    written: &[(usize, Written<'_>)],
) -> Result<(), Error> {
    driver.revise(|glide, revision| glide.list(declarations.to_vec(), revision));
    for &(rank, Written { interface, .. }) in written {
        let unit = &driver.units()[driver.units().of_scope(OWN)[rank]];
        let damaged = unit.lowering().and_then(|lowering| lowering.notes.damaged);
        if let Some((entry, residue)) = damaged.zip(unit.declaration.residue.as_ref()) {
            return Err(interface.damaged(&residue.section[entry]));
        }
    }
    Ok(())
}

/// The two sections that an interface has for a definition, each with its heading.
struct Written<'a> {
    interface: &'a Interface,
    residue: &'a [Entry],
    /// `None` if the definition does not parse.
    workings: Option<&'a [Entry]>,
}

/// What a section adds to the outline: a declaration as it is written, or a stub that defines the same names.
fn piece(source: &Arc<Source>, section: &[Entry]) -> Option<Piece> {
    let Entry { keyword, text, spans, .. } = &section[0];
    let (tokens, spans): (Vec<Token>, Vec<Span>) = if keyword == "define" {
        let names = lexer::lex(text).0;
        if names.len() != spans.len() || !names.iter().all(|name| matches!(name, Token::Name(_))) {
            return None;
        }
        let fixed = |word| (Token::Fixed(word), spans.first().copied().unwrap_or_default());
        let listed = names.into_iter().zip(spans.iter().copied()).flat_map(|name| [fixed(","), name]).skip(1);
        // A list is the one pattern that can bind any number of names.
        ["Define", "["].map(fixed).into_iter().chain(listed).chain(["]", "->", "[", "]"].map(fixed)).unzip()
    } else {
        let (written, origin): (String, _) = (serde_json::from_str(text).ok()?, source.at(*spans.first()?));
        if keyword != "declare" || section.len() > 1 || origin.text() != written {
            return None;
        }
        let (tokens, spans) = lexer::lex(&written);
        tokens.first().filter(|first| first.starts_item() && **first != Token::Fixed("Define"))?;
        (tokens, spans.into_iter().map(|span| span.after(origin.span.start)).collect())
    };
    let item = Arc::new(parser::parse_item(&tokens));
    Some(Piece { tokens: tokens.into(), item, spans: spans.into(), source: Arc::clone(source) })
}

/// The definition that has the constraints of `residue` and the annotations of `declaration`.
pub fn lower(
    declaration: &Declaration,
    residue: &Residue,
    names: &Visible<'_>,
    found: &mut Yield,
    notes: &mut Notes,
) -> (Lowered, Table<TermId, Stretch>) {
    let mut store = Store::default();
    let annotations = define::annotations(declaration, names, &mut store, found);
    let [_, entries @ ..] = &residue.section[..] else { return define::broken(&annotations) };
    let body =
        Body { types: store.into_arena(), ..Body::new(&VOCABULARY, annotations.len(), 3 * entries.len()) };
    let mut reader = Reader {
        names,
        company: residue.company,
        found,
        attaching: Attaching::new(body),
        annotations: &annotations,
        exported: 0,
        variables: FxHashMap::default(),
        targets: Table::default(),
        places: Vec::new(),
    };
    let token = |index: usize| declaration.token_count() + index as u32;
    let is_damaged = |&index: &usize| {
        reader.entry(&residue.section[index], Stretch { first: token(index), last: token(index) }).is_none()
    };
    notes.damaged =
        (1..residue.section.len()).find(is_damaged).or((reader.exported != annotations.len()).then_some(0));
    if notes.damaged.is_some() {
        return define::broken(&annotations);
    }
    let body = reader.attaching.finish();
    // The terms that only hold the others together are never pointed at.
    let mut places = vec![Stretch { first: 0, last: 0 }; body.terms.len()];
    for (term, place) in reader.places {
        places[term.index()] = place;
    }
    (
        Lowered { body: Some(Box::new(body)), targets: reader.targets, ..define::declared(&annotations) },
        places.into(),
    )
}

/// Reads one residue. It answers `None` to an entry that could not have been written.
struct Reader<'a> {
    names: &'a Visible<'a>,
    company: Company,
    found: &'a mut Yield,
    attaching: Attaching,
    annotations: &'a [Option<Annotation>],
    exported: usize,
    variables: FxHashMap<Symbol, TypeId>,
    targets: Table<UseId, Option<Target>>,
    places: Vec<(TermId, Stretch)>,
}

impl Reader<'_> {
    fn entry(&mut self, entry: &Entry, place: Stretch) -> Option<()> {
        let (subject, types) = entry.text.split_once(':').map(|(subject, types)| (subject.trim(), types))?;
        let variable = |text: &str| text.strip_prefix('@').map(Symbol::new);
        if entry.keyword == "fixed" {
            for name in types.split_whitespace() {
                self.variables.insert(variable(name)?, self.attaching.variable(subject.parse().ok()?));
            }
            return Some(());
        }
        let mut types =
            types.split(" = ").map(|text| self.ty(text)).collect::<Option<Vec<TypeId>>>()?.into_iter();
        let expected = types.next()?;
        if entry.keyword == "let" {
            self.variables.insert(variable(subject)?, expected);
            return Some(());
        }
        // All that follows is placed at the span of its entry.
        entry.spans.first()?;
        let term = match (entry.keyword.as_str(), types.next()) {
            ("export", None) => {
                let (annotation, written) = self
                    .annotations
                    .get(self.exported)?
                    .as_ref()
                    .map(|found| (found.ty, found.place))
                    .unzip();
                let term = self.attaching.name(self.exported, expected, annotation);
                self.exported += 1;
                self.places.push((term, written.unwrap_or(place)));
                return Some(());
            }
            ("import", None) => self.import(subject, place)?,
            ("local", Some(ty)) => Term::Instance { ty, depth: subject.parse().ok()? },
            // At the greatest depth no variable is generic.
            ("recursive", Some(ty)) => Term::Instance { ty, depth: UNANCHORED },
            ("atom", Some(ty)) => Term::Known(ty),
            ("lambda", Some(ty)) => Term::Shape(Shape::Lambda, ty),
            ("tuple", Some(ty)) => Term::Shape(Shape::Tuple, ty),
            ("list", Some(ty)) => Term::Shape(Shape::List, ty),
            _ => return None,
        };
        let term = self.attaching.constrain(expected, term);
        self.places.push((term, place));
        Some(())
    }

    fn import(&mut self, subject: &str, place: Stretch) -> Option<Term> {
        let (name, fields) = match subject.split_once('/') {
            Some((name, fields)) => (Symbol::new(name), Some(fields.parse().ok()?)),
            None => (Symbol::new(subject), None),
        };
        let target = match define::referent(self.names, name, fields) {
            // A file that is still to come may hide a name of the prelude, or a primitive.
            Ok(_) if self.company == Company::Alone && self.names.value_in(OWN, name).is_none() => None,
            Ok(Referent::Primitive(scheme)) => return Some(Term::Primitive(scheme)),
            Ok(Referent::Defined(target)) => Some(target),
            Err((code, message)) => {
                self.found.report(code, place, message);
                None
            }
        };
        self.targets.push(target);
        Some(self.attaching.free())
    }

    fn ty(&mut self, text: &str) -> Option<TypeId> {
        let item = parser::parse_item(&lexer::lex(&format!("Declare it :: {text}")).0);
        let Kind::Declare { ty: Some(ty), .. } = item.kind else { return None };
        self.lower(&item, ty)
    }

    /// Phase one meets no type that has a declaration, so a residue names only the base types.
    fn lower(&mut self, item: &Item, ty: TypeExprId) -> Option<TypeId> {
        let (head, parts) = match &item.types[ty].0 {
            TypeExpr::Variable(name) => {
                return Some(
                    *self.variables.entry(*name).or_insert_with(|| self.attaching.variable(UNANCHORED)),
                );
            }
            TypeExpr::Named(word, parts)
                if parts.is_empty() && primitives::BASE_TYPES.contains(&word.name.as_str()) =>
            {
                (primitives::named(word.name.as_str()), &[][..])
            }
            TypeExpr::Named(..) => return None,
            TypeExpr::List(item) => (VOCABULARY.list, &[*item][..]),
            TypeExpr::Tuple(items) => (VOCABULARY.tuple, &items[..]),
            TypeExpr::Arrow(parameter, result) => (Head::Arrow, &[*parameter, *result][..]),
        };
        let parts: Vec<TypeId> = parts.iter().map(|&part| self.lower(item, part)).collect::<Option<_>>()?;
        Some(self.attaching.body.types.apply(head, parts))
    }
}

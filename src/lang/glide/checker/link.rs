//! Links the interfaces of glide files, as if their sources stood one after another.
//!
//! The checker first takes an outline of the whole: every declaration of a type, and a stub for each definition. That
//! settles what each name means. Then each stub gives way to its residue, and the engine does phase two.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Glide;
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::id::{Id, Table};
use crate::base::source::{Location, Source, Span};
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::engine::residue::Attaching;
use crate::engine::term::{Body, Shape, Term, UseId};
use crate::engine::types::{Arena, Head, Scheme, TypeId, UNANCHORED};
use crate::engine::{Action, Change, DefId, Engine, Lowered, Site, Target};
use crate::lang::glide::ast::{Item, Kind, TypeExpr, TypeExprId};
use crate::lang::glide::declarations::{Piece, declarations};
use crate::lang::glide::lexer::{self, Token};
use crate::lang::glide::lower::{self, Meaning};
use crate::lang::glide::parser;
use crate::lang::glide::primitives::{self, VOCABULARY};
use crate::lang::host::Host;
use crate::lang::separate::{Company, Entry, Interface, Linked};
use crate::lang::{Checker, Options};

pub fn link(interfaces: &[Interface], company: Company) -> Result<Linked, Error> {
    let (mut outline, mut written) = (Vec::new(), Vec::new());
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
    let mut glide = Glide::new(&Options { incremental: true, ..Options::default() });
    glide.move_to(declarations(outline), &[]);
    let stubs = glide.own_definitions().into_iter().zip(written);
    let mut linker = Linker { glide, company, places: FxHashMap::default(), misnamed: FxHashMap::default() };

    let (mut changes, mut solved) = (Vec::new(), BTreeMap::new());
    for (def, Written { interface, residue, workings }) in stubs {
        let entries = workings.map(|workings| {
            if workings[0].text == "needed" || linker.is_annotated(def) {
                return workings;
            }
            solved.insert(def, (interface, workings));
            residue
        });
        changes.push(linker.replace(def, interface, entries)?);
    }
    linker.step(changes);

    // A residue gives the same errors, but has lost the literals and parameters that explain them.
    let engine = &linker.glide.engine;
    let faulty: BTreeSet<DefId> =
        engine.failures().map(|failure| engine.group_of(failure.site.def)[0]).collect();
    let members = faulty.into_iter().flat_map(|def| engine.group_of(def).into_owned());
    let unexplained: Vec<_> = members.filter_map(|def| solved.remove_entry(&def)).collect();
    let replace = |(def, (interface, workings))| linker.replace(def, interface, Some(workings));
    let changes = unexplained.into_iter().map(replace).collect::<Result<_, _>>()?;
    linker.step(changes);
    Ok(linker.results())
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

struct Linker {
    glide: Glide,
    company: Company,
    places: FxHashMap<Site, Location>,
    /// The imports of each definition that mean nothing, or a constructor with other fields.
    misnamed: FxHashMap<DefId, Vec<Diagnostic>>,
}

impl Linker {
    fn is_annotated(&self, def: DefId) -> bool {
        let program = &self.glide.engine.program;
        program.parts(def).any(|target| program.shown(target).declared)
    }

    fn step(&mut self, mut changes: Vec<Change>) {
        self.glide.load_prelude(&mut changes);
        self.glide.engine.forget_step();
        self.glide.engine.step(changes, 1);
    }

    /// The change that gives `def` the constraints of a section, or no body at all. Its annotations stay.
    fn replace(
        &mut self,
        def: DefId,
        interface: &Interface,
        section: Option<&[Entry]>,
    ) -> Result<Change, Error> {
        let program = &self.glide.engine.program;
        let declared = program.parts(def).map(|target| program.shown(target));
        let declared = declared.map(|shown| shown.scheme.clone().filter(|_| shown.declared));
        let mut lowered = Lowered { declared: declared.collect(), ..Lowered::default() };
        let Some([heading, entries @ ..]) = section else {
            for scheme in &mut lowered.declared {
                scheme.get_or_insert_with(Scheme::anything);
            }
            return Ok(Change { def, action: Action::Define(lowered), edits: vec![0] });
        };
        let names = lowered.declared.len();
        let mut body = Body::new(&VOCABULARY, names, 3 * entries.len());
        let mut annotations = vec![None; names];
        if let Some(stub) = program.body(def).filter(|_| self.is_annotated(def)) {
            body.types = stub.types.clone();
            for (term, &annotated) in stub.terms.iter() {
                if let Term::Annotated { name, ty } = annotated
                    && let Term::Bind(local) = stub.terms[name]
                {
                    annotations[local.index()] = Some((ty, self.glide.locate(Site { def, term })));
                }
            }
        }
        self.misnamed.remove(&def);
        let mut reader = Reader {
            linker: self,
            def,
            source: &interface.source,
            attaching: Attaching::new(body),
            annotations,
            exported: 0,
            variables: FxHashMap::default(),
            targets: Table::default(),
        };
        entries.iter().try_for_each(|entry| reader.entry(entry).ok_or_else(|| interface.damaged(entry)))?;
        if reader.exported != names {
            return Err(interface.damaged(heading));
        }
        (lowered.body, lowered.targets) = (Some(Box::new(reader.attaching.finish())), reader.targets);
        Ok(Change { def, action: Action::Define(lowered), edits: vec![0] })
    }

    fn results(self) -> Linked {
        let glide = &self.glide;
        let misnamed = glide.own_definitions().into_iter().filter_map(|def| self.misnamed.get(&def));
        let mut diagnostics: Vec<Diagnostic> = misnamed.flatten().cloned().collect();
        diagnostics.extend(glide.order.iter().flat_map(|&unit| glide.problems_of(unit)));
        diagnostics.extend(glide.failures(&self, |_| true));
        diagnostics
            .retain(|diagnostic| self.company == Company::Complete || diagnostic.code != codes::UNDEFINED);
        Linked { diagnostics, definitions: glide.definitions(), units: Vec::new() }
    }
}

/// Reads one residue. It answers `None` to an entry that could not have been written.
struct Reader<'a> {
    linker: &'a mut Linker,
    def: DefId,
    source: &'a Arc<Source>,
    attaching: Attaching,
    annotations: Vec<Option<(TypeId, Location)>>,
    exported: usize,
    variables: FxHashMap<Symbol, TypeId>,
    targets: Table<UseId, Option<Target>>,
}

impl Reader<'_> {
    fn entry(&mut self, entry: &Entry) -> Option<()> {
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
        let location = self.source.at(*entry.spans.first()?);
        let term = match (entry.keyword.as_str(), types.next()) {
            ("export", None) => {
                let (annotation, written) = self.annotations.get(self.exported)?.clone().unzip();
                let term = self.attaching.name(self.exported, expected, annotation);
                self.exported += 1;
                self.linker.places.insert(Site { def: self.def, term }, written.unwrap_or(location));
                return Some(());
            }
            ("import", None) => self.import(subject, &location)?,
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
        self.linker.places.insert(Site { def: self.def, term }, location);
        Some(())
    }

    fn import(&mut self, subject: &str, location: &Location) -> Option<Term> {
        let (name, fields) = match subject.split_once('/') {
            Some((name, fields)) => (Symbol::new(name), Some(fields.parse().ok()?)),
            None => (Symbol::new(subject), None),
        };
        let Linker { glide, company, misnamed, .. } = &mut *self.linker;
        let target = match lower::meaning([&glide.scope, &glide.prelude], name, fields) {
            // A file that is still to come may hide a name of the prelude, or a primitive.
            Ok(_) if *company == Company::Alone && !glide.scope.values.contains_key(&name) => None,
            Ok(Meaning::Primitive(scheme)) => return Some(Term::Primitive(scheme)),
            Ok(Meaning::Defined(target)) => Some(target),
            Err((code, message)) => {
                let atom = Some(location.text().to_owned());
                let definition = glide.owners[&self.def].1.first().map(Symbol::to_string);
                misnamed.entry(self.def).or_default().push(Diagnostic {
                    atom,
                    definition,
                    ..Diagnostic::error(code, location.clone(), message)
                });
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

impl Host for Linker {
    fn engine(&self) -> &Engine {
        &self.glide.engine
    }

    fn name(&self, target: Target) -> Name {
        self.glide.name(target)
    }

    fn is_own(&self, def: DefId) -> bool {
        self.glide.is_own(def)
    }

    fn own_definitions(&self) -> Vec<DefId> {
        self.glide.own_definitions()
    }

    fn locate(&self, site: Site) -> Location {
        self.places.get(&site).cloned().unwrap_or_else(|| self.glide.locate(site))
    }

    fn extent(&self, def: DefId) -> Location {
        self.glide.extent(def)
    }

    fn print(&self, context: DefId, types: &Arena, roots: &[TypeId]) -> Vec<String> {
        self.glide.print(context, types, roots)
    }
}

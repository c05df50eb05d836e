//! Lowers a `Define`, with the declarations of its names, to core terms.

use rustc_hash::FxHashMap;

use super::ast::{Binding, Expr, ExprId, Item, Kind, Stretch, Word};
use super::declarations::Declaration;
use super::lower::Yield;
use super::primitives::{self, VOCABULARY};
use super::scope::{Names, Value};
use super::types::Types;
use crate::analysis::{Meaning, Role};
use crate::base::diagnostic::{Code, codes};
use crate::base::id::{Id, Run, Table};
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::engine::term::{Body, Draft, LocalId, Term, TermId, UseId};
use crate::engine::{Lowered, Target};
use crate::types::{Scheme, Store, TypeId};

/// For each name of `declaration`, what its `Declare` says, as a type in `store`.
pub fn annotations(
    declaration: &Declaration,
    names: &dyn Names,
    store: &mut Store,
    found: &mut Yield,
) -> Vec<Option<Annotation>> {
    let defined = declaration.values();
    let mut annotations: Vec<Option<Annotation>> = defined.iter().map(|_| None).collect();
    for (offset, item) in declaration.offset_pieces() {
        let Kind::Declare { name, ty: Some(ty) } = item.kind else { continue };
        let Some(part) = defined.iter().position(|defined| defined.name == name.name) else { continue };
        if annotations[part].is_some() {
            found.report(
                codes::DUPLICATE,
                name.place.after(offset),
                format!("`{}` is declared twice", name.name),
            );
            continue;
        }
        let mut types = Types::new(item, offset, names, store, found);
        let place = item.types[ty].1;
        let ty = types.lower(ty);
        annotations[part] =
            Some(Annotation { ty, scheme: types.scheme(ty, place), place: place.after(offset) });
    }
    annotations
}

/// A definition that has only `annotations`, and no body yet.
pub fn declared(annotations: &[Option<Annotation>]) -> Lowered {
    let schemes = annotations.iter().map(|annotation| annotation.as_ref().map(|found| found.scheme.clone()));
    Lowered { declared: schemes.collect(), ..Lowered::default() }
}

/// A definition whose body cannot be had. A name without an annotation fits everywhere.
pub fn broken(annotations: &[Option<Annotation>]) -> (Lowered, Table<TermId, Stretch>) {
    let mut lowered = declared(annotations);
    for scheme in &mut lowered.declared {
        scheme.get_or_insert_with(Scheme::anything);
    }
    (lowered, Table::default())
}

/// A definition for the engine, and where each of its terms is.
pub fn lower(
    declaration: &Declaration,
    names: &dyn Names,
    found: &mut Yield,
) -> (Lowered, Table<TermId, Stretch>) {
    let mut store = Store::default();
    let annotations = annotations(declaration, names, &mut store, found);
    let item = declaration.item();
    let Kind::Define { binding: Some(Binding { pattern, value }), .. } = item.kind else {
        if let Kind::Declare { name: Word { name, place }, .. } = item.kind {
            found.report(codes::UNDEFINED, place, format!("`{name}` is declared but not defined"));
        }
        return broken(&annotations);
    };
    let mut lowering = Lowering {
        item,
        names,
        annotations: &annotations,
        body: Body {
            types: store.into_arena(),
            ..Body::new(&VOCABULARY, annotations.len(), item.expressions.len())
        },
        targets: Table::default(),
        places: Table::default(),
        found,
        locals: FxHashMap::default(),
        hidden: Vec::new(),
    };
    // The names defined here are free identifiers in the body like any others, so they do not enter the scope.
    let pattern = lowering.pattern(pattern, &mut 0);
    let value = lowering.expression(value);
    let Lowering { mut body, targets, places, .. } = lowering;
    body.define(pattern, value);
    (Lowered { body: Some(Box::new(body)), targets, ..declared(&annotations) }, places)
}

pub enum Referent {
    Primitive(&'static Scheme),
    Defined(Target),
}

/// What a name that is not local means, or what is wrong with it. `fields` is the number that a pattern gives it.
pub fn referent(names: &dyn Names, name: Symbol, fields: Option<usize>) -> Result<Referent, (Code, String)> {
    let (referent, wanted) = match (names.value(name), primitives::primitive(name.as_str())) {
        (Some(Value { target, fields }), _) => (Referent::Defined(target), fields),
        (None, Some(scheme)) => (Referent::Primitive(scheme), Some(0)),
        (None, None) => return Err((codes::UNDEFINED, format!("`{name}` is not defined"))),
    };
    match wanted.zip(fields) {
        Some((wanted, given)) if wanted != given => {
            let wanted = counted(wanted, "field");
            Err((codes::ARITY, format!("`{name}` has {wanted}, but this pattern gives it {given}")))
        }
        _ => Ok(referent),
    }
}

pub struct Annotation {
    pub ty: TypeId,
    scheme: Scheme,
    pub place: Stretch,
}

struct Lowering<'a> {
    item: &'a Item,
    names: &'a dyn Names,
    annotations: &'a [Option<Annotation>],
    body: Body,
    targets: Table<UseId, Option<Target>>,
    places: Table<TermId, Stretch>,
    found: &'a mut Yield,
    locals: FxHashMap<Symbol, LocalId>,
    /// What each local in scope hides, innermost last.
    hidden: Vec<(Symbol, Option<LocalId>)>,
}

impl Lowering<'_> {
    fn expression(&mut self, expression: ExprId) -> TermId {
        let (expression, place) = &self.item.expressions[expression];
        let outer = self.hidden.len();
        let term = match expression {
            Expr::Name(name) | Expr::Constructor(name) => self.name(*name, *place, None),
            Expr::Wildcard => Term::Unknown,
            Expr::Number(_) => Term::Primitive(primitives::number()),
            Expr::Character(_) => Term::Primitive(primitives::character()),
            Expr::Text(_) => Term::Primitive(primitives::text()),
            Expr::Operator(sign) => primitives::primitive(sign).map_or(Term::Unknown, Term::Primitive),
            Expr::Apply(function, arguments) => Term::Apply {
                function: self.expression(*function),
                arguments: self.each(arguments, Self::expression),
            },
            &Expr::Infix { left, operator, right } => {
                let [left, operator, right] = [left, operator, right].map(|part| self.expression(part));
                Term::Infix { left, operator, right }
            }
            Expr::Tuple(items) => Term::Tuple(self.each(items, Self::expression)),
            Expr::List(items) => Term::List(self.each(items, Self::expression)),
            &Expr::If { condition, then, otherwise } => {
                Term::If(self.each(&[condition, then, otherwise], Self::expression))
            }
            Expr::Lambda(parameters, body) => {
                let mut next = self.enter(parameters.iter().copied());
                let parameters = self.each(parameters, |this, parameter| this.pattern(parameter, &mut next));
                Term::Lambda { parameters, body: self.expression(*body) }
            }
            Expr::Case(subject, arms) => {
                let subject = self.expression(*subject);
                let mut terms = Vec::new();
                for arm in arms {
                    let mut next = self.enter([arm.pattern]);
                    terms.extend([self.pattern(arm.pattern, &mut next), self.expression(arm.value)]);
                    self.leave(outer);
                }
                Term::Case { subject, arms: Run::append(&mut self.body.children, terms) }
            }
            Expr::Let(bindings, body) => {
                let mut next = self.enter(bindings.iter().map(|binding| binding.pattern));
                let mut draft = |binding: &Binding| {
                    let first_local = next;
                    let first_term = self.body.terms.len();
                    let pattern = self.pattern(binding.pattern, &mut next);
                    let value = self.expression(binding.value);
                    Draft {
                        pattern,
                        value,
                        defines: first_local..next,
                        terms: first_term..self.body.terms.len(),
                    }
                };
                let drafts: Vec<Draft> = bindings.iter().map(&mut draft).collect();
                let bindings = self.body.add_bindings(&drafts, &self.body.dependencies(&drafts));
                Term::Let { bindings, body: self.expression(*body) }
            }
        };
        self.leave(outer);
        self.add(term, *place)
    }

    /// The names of `pattern` are the locals from `next` on.
    fn pattern(&mut self, pattern: ExprId, next: &mut usize) -> TermId {
        let (expression, place) = &self.item.expressions[pattern];
        let mut each =
            |this: &mut Self, parts: &[ExprId]| this.each(parts, |this, part| this.pattern(part, next));
        let term = match expression {
            Expr::Name(_) => {
                *next += 1;
                let name = self.add(Term::Bind(LocalId::new(*next - 1)), *place);
                let Some(Some(Annotation { ty, place, .. })) = self.annotations.get(*next - 1) else {
                    return name;
                };
                return self.add(Term::Annotated { name, ty: *ty }, *place);
            }
            Expr::Constructor(name) => self.name(*name, *place, Some(0)),
            Expr::Apply(constructor, fields) => {
                let (Expr::Constructor(name), place) = self.item.expressions[*constructor] else {
                    unreachable!("a pattern applies only constructors")
                };
                let constructor = self.name(name, place, Some(fields.len()));
                Term::Apply { function: self.add(constructor, place), arguments: each(self, fields) }
            }
            &Expr::Infix { left, operator, right } => {
                let [left, operator, right] = [left, operator, right].map(|part| self.pattern(part, next));
                Term::Infix { left, operator, right }
            }
            Expr::Tuple(items) => Term::Tuple(each(self, items)),
            Expr::List(items) => Term::List(each(self, items)),
            _ => return self.expression(pattern),
        };
        self.add(term, *place)
    }

    /// `fields` is the number that a pattern gives to a constructor.
    fn name(&mut self, name: Symbol, place: Stretch, fields: Option<usize>) -> Term {
        if let Some(&local) = self.locals.get(&name) {
            return Term::Local(local);
        }
        let target = match referent(self.names, name, fields) {
            Ok(Referent::Primitive(scheme)) => return Term::Primitive(scheme),
            Ok(Referent::Defined(target)) => {
                self.found.occur(place, Meaning::Value(target), Role::Read);
                Some(target)
            }
            Err((code, message)) => {
                self.found.report(code, place, message);
                None
            }
        };
        self.body.uses.push(self.body.terms.next_id());
        Term::Free(self.targets.push(target))
    }

    /// Brings the names of `patterns` into scope as consecutive locals, and returns the first.
    fn enter(&mut self, patterns: impl IntoIterator<Item = ExprId>) -> usize {
        let first = self.body.locals;
        let mut names = Vec::new();
        patterns.into_iter().for_each(|pattern| self.item.bound_by(pattern, &mut names));
        for Word { name, place } in names {
            let hidden = self.locals.insert(name, self.body.new_local());
            if hidden.is_some_and(|hidden| hidden.index() >= first) {
                self.found.report(codes::DUPLICATE, place, format!("`{name}` is bound twice here"));
            }
            self.hidden.push((name, hidden));
        }
        first
    }

    fn leave(&mut self, outer: usize) {
        for (name, hidden) in self.hidden.drain(outer..).rev() {
            match hidden {
                Some(local) => self.locals.insert(name, local),
                None => self.locals.remove(&name),
            };
        }
    }

    fn each(&mut self, parts: &[ExprId], mut lower: impl FnMut(&mut Self, ExprId) -> TermId) -> Run {
        let terms: Vec<TermId> = parts.iter().map(|&part| lower(self, part)).collect();
        Run::append(&mut self.body.children, terms)
    }

    fn add(&mut self, term: Term, place: Stretch) -> TermId {
        self.places.push(place);
        self.body.terms.push(term)
    }
}

//! Resolves the names of one declaration, checks what needs no types, and lowers it for the engine.
//!
//! It reads the world and changes nothing in it, so all declarations can be lowered at once.

mod declarations;
mod effects;
mod expressions;
mod locals;
mod misreading;
mod occurrences;
mod operators;
mod patterns;
mod types;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use declarations::{custom_type, declared_scheme, types_named};
pub use effects::manager_values;
pub use misreading::meant_to_declare;

use super::codes;
use super::known::{LITERALS, Literals};
use super::problem::{Detail, Problem, Undefined};
use super::syntax::ast::{Declaration, Name, Qualified};
use super::world::{Declared, Found, Module, Namespace, Parsed, UnitId, World};
use crate::analysis::{Meaning, Occurrence, Role};
use crate::base::id::{Run, Table};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::term::{Body, LocalId, Term, TermId, UseId};
use crate::engine::{DefId, Lowered, NamedType, Target};
use crate::pipeline::Lowering;
use crate::types::{Arena, Store, TypeId};

/// How many of the innermost locals are kept with an undefined name, as what it may have meant.
const NEAREST_LOCALS: usize = 200;

/// For how many undefined names of one declaration the cause is looked for.
const SEARCHED_NAMES: usize = 200;

/// For each value that a declaration defines, what the engine gets.
pub type Definitions = SmallVec<[Lowered; 1]>;

/// Buffers that are empty between declarations, and so are kept from one to the next.
#[derive(Default)]
pub struct Scratch {
    /// The children of the terms under construction.
    stack: Vec<TermId>,
    locals: FxHashMap<Symbol, (LocalId, Span)>,
    /// Each local in scope with the one that it wrongly hides, innermost last.
    entered: Vec<(Symbol, Option<(LocalId, Span)>)>,
    /// The type variables in scope, innermost last, each as it is first written.
    variables: Vec<(Name, TypeId)>,
}

pub struct Lowerer<'a> {
    world: World<'a>,
    unit: UnitId,
    module: &'a Module,
    declaration: &'a Declaration,
    literals: &'static Literals,
    scratch: &'a mut Scratch,
    types: Store,
    body: Body,
    targets: Table<UseId, Option<Target>>,
    lowering: Lowering<Parsed>,
    /// Empty unless lookups are written down.
    named_types: Vec<NamedType>,
    /// `None` unless they are wanted.
    occurrences: Option<Vec<Occurrence<Span>>>,
    /// How many functions enclose the expression at hand. Under none, it is evaluated at once.
    delay: usize,
    /// Set within the definition of a type, where every variable must be a parameter.
    defines_type: bool,
}

impl<'a> Lowerer<'a> {
    pub fn new(
        world: World<'a>,
        unit: UnitId,
        wants_occurrences: bool,
        scratch: &'a mut Scratch,
    ) -> Lowerer<'a> {
        let declaration = &*world.unit(unit).declaration;
        let literals = &*LITERALS;
        let size = declaration.tree.exprs.len() + declaration.tree.patterns.len();
        let size = if size == 0 { 0 } else { size + size / 4 + 4 };
        scratch.variables.clear();
        Lowerer {
            world,
            unit,
            module: world.module_of(unit),
            declaration,
            literals,
            scratch,
            types: Arena::with_capacity(declaration.tree.types.len() * 3 / 2).into(),
            body: Body::new(&literals.vocabulary, 1, size),
            targets: Vec::with_capacity(size / 3).into(),
            lowering: Lowering { spans: Vec::with_capacity(size).into(), ..Lowering::default() },
            named_types: Vec::new(),
            occurrences: wants_occurrences.then(Vec::new),
            delay: 0,
            defines_type: false,
        }
    }

    #[inline]
    fn add(&mut self, term: Term, span: Span) -> TermId {
        self.lowering.spans.push(span);
        self.body.terms.push(term)
    }

    /// Lowers each of `items`, and makes the results one run of children.
    #[inline]
    fn each<Item>(
        &mut self,
        items: impl IntoIterator<Item = Item>,
        mut lower: impl FnMut(&mut Self, Item) -> TermId,
    ) -> Run {
        self.run(|this| {
            for item in items {
                let term = lower(this, item);
                this.scratch.stack.push(term);
            }
        })
    }

    /// The terms that `push` leaves on the stack, as one run of children.
    #[inline]
    fn run(&mut self, push: impl FnOnce(&mut Self)) -> Run {
        let start = self.scratch.stack.len();
        push(self);
        Run::append(&mut self.body.children, self.scratch.stack.drain(start..))
    }

    /// The name of a field, with which `role` is done.
    #[inline]
    fn label(&mut self, name: Name, role: Role) -> TermId {
        self.occur(name.span, Meaning::Field(name.symbol), role);
        self.add(Term::Label(name.symbol), name.span)
    }

    /// A free identifier that means `def`, or nothing.
    #[inline]
    fn free(&mut self, def: Option<DefId>, span: Span) -> TermId {
        let id = self.targets.push(def.map(Target::from));
        let term = self.add(Term::Free(id), span);
        self.body.uses.push(term);
        term
    }

    /// Checks `parts`, each on its own, as what is left of something with an error.
    fn salvage(&mut self, parts: Run, span: Span) -> TermId {
        let function = self.add(Term::Unknown, span);
        self.add(Term::Apply { function, arguments: parts }, span)
    }

    /// Reports a name that has no meaning or several. If it is a value's, the next term added must be its use.
    #[inline]
    fn resolve(
        &mut self,
        found: Found,
        namespace: Namespace,
        name: Qualified,
        span: Span,
    ) -> Option<Declared> {
        match found {
            Found::Declared(declared) => {
                self.occur_resolved(namespace, name, span, declared);
                return Some(declared);
            }
            Found::Unknown => {}
            Found::Missing => self.report_undefined(namespace, name, span),
            Found::Ambiguous(modules) => {
                let mut homes: Vec<String> =
                    modules.iter().map(|&id| format!("`{}`", self.world.module(id).name())).collect();
                homes.sort();
                homes.dedup();
                let message =
                    format!("`{name}` could come from {}; qualify it, or import less", homes.join(" or "));
                let problem = Problem::new(codes::AMBIGUOUS, "AMBIGUOUS NAME", span, message);
                self.report(problem.with(Detail::Ambiguous(namespace, name)));
            }
        }
        None
    }

    #[cold]
    fn report_undefined(&mut self, namespace: Namespace, name: Qualified, span: Span) {
        let is_searched = self.lowering.problems.len() < SEARCHED_NAMES;
        if is_searched && self.is_lost_elsewhere(name) {
            return;
        }
        let initial = name.name.as_str().chars().next().unwrap_or_default();
        let (title, what) = match namespace {
            Namespace::Type => ("NAMING ERROR", "the type "),
            Namespace::Value if initial.is_uppercase() => ("NAMING ERROR", "the constructor "),
            Namespace::Value if initial.is_alphabetic() => ("NAMING ERROR", ""),
            Namespace::Value => ("UNKNOWN OPERATOR", "the operator "),
        };
        let term = (namespace == Namespace::Value).then(|| self.body.terms.next_id());
        let entered = self.scratch.entered.iter().rev().take(NEAREST_LOCALS);
        let locals = entered
            .map(|(name, _)| (*name, self.scratch.locals[name].0))
            .filter(|_| term.is_some())
            .collect();
        let undefined =
            Undefined { namespace, name, term, locals, arguments: None, is_updated: false, is_searched };
        let problem = Problem::new(codes::UNDEFINED, title, span, format!("{what}`{name}` is not defined"));
        self.report(problem.with(Detail::Undefined(undefined)));
    }

    /// The name at `span`, if it has just been reported as undefined.
    fn undefined_at(&mut self, span: Span) -> Option<&mut Undefined> {
        match self.lowering.problems.last_mut()? {
            Problem { detail: Detail::Undefined(undefined), span: own, .. } if *own == span => {
                Some(undefined)
            }
            _ => None,
        }
    }

    /// Reports each of `names` that repeats an earlier one, as a `what`. Returns whether none does.
    fn are_distinct(&mut self, names: &[Name], what: &str) -> bool {
        let is_repeat =
            |index: usize| names[..index].iter().any(|earlier| earlier.symbol == names[index].symbol);
        if names.len() <= 32 && !(1..names.len()).any(is_repeat) {
            return true;
        }
        let mut seen = FxHashMap::default();
        let known = self.lowering.problems.len();
        for name in names {
            if let Some(first) = seen.insert(name.symbol, name.span) {
                let problem = Problem::new(
                    codes::DUPLICATE,
                    "NAME CLASH",
                    name.span,
                    format!("the {what} `{}` comes twice", name.symbol),
                );
                self.report(problem.with(Detail::Label(first, "it first comes here")));
            }
        }
        self.lowering.problems.len() == known
    }

    /// Whether a tuple of `size` parts is allowed. If not, that is reported.
    fn is_small_tuple(&mut self, size: usize, span: Span) -> bool {
        if size > 3 {
            let message = format!("a tuple has at most three parts, and this has {size}; use a record");
            self.report(Problem::new(codes::LARGE_TUPLE, "BAD TUPLE", span, message));
        }
        size <= 3
    }

    fn report(&mut self, problem: Problem) {
        self.lowering.problems.push(problem);
    }
}

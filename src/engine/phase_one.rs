//! Phase one: walks a definition in source order, solves the constraints of its literals, primitives and parameters,
//! and leaves those of its free and locally bound identifiers. It looks at no other definition.

use smallvec::SmallVec;

use super::constraint::{Constraint, Context, State};
use super::term::{Binding, Body, LocalId, Term, TermId};
use crate::base::id::{Id, Run, Table};
use crate::base::symbol::Symbol;
use crate::rules::schema::{DefId, Inferred, Phase, Reason, Site};
use crate::types::{Aliases, Clash, Depth, Kind, Node, Part, Store, TypeId, UNANCHORED, Unifier};

/// What phase one leaves of a definition.
pub struct Residue {
    pub store: Store,
    /// The type of each name that it defines.
    pub types: SmallVec<[TypeId; 1]>,
    /// In canonical order.
    pub constraints: Vec<Constraint>,
    /// Each name that it binds, with its type.
    pub binders: Vec<(TermId, TypeId)>,
    /// The context of each term. [`solved`] leaves it empty.
    pub contexts: Table<TermId, Option<Context>>,
    /// The constraints of phase one that failed, and so bound nothing.
    pub failed: Vec<TermId>,
    /// How many atoms were unified or tried.
    pub work: usize,
    /// Whether a local annotation has a variable of its own, which could escape.
    pub has_local_rigids: bool,
}

/// Phase one of `def`.
pub fn solved(def: DefId, body: &Body, aliases: &Aliases) -> Residue {
    walk::<true>(def, body, aliases, Parted::None)
}

/// Every constraint of `def`, with none of them solved, so that any subset can be tried.
pub fn unsolved(def: DefId, body: &Body, aliases: &Aliases) -> Residue {
    walk::<false>(def, body, aliases, Parted::None)
}

/// As [`unsolved`], but each of the `parted` terms has a type of its own, which is not yet tied to the one that its
/// context expects.
pub fn disjointed(def: DefId, body: &Body, aliases: &Aliases, parted: Parted) -> Residue {
    walk::<false>(def, body, aliases, parted)
}

/// Which terms are kept apart from their contexts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parted {
    None,
    One(TermId),
    All,
}

fn walk<const SOLVES: bool>(def: DefId, body: &Body, aliases: &Aliases, parted: Parted) -> Residue {
    let residue = Residue {
        store: body.types.with_room(3 * body.terms.len()).into(),
        types: SmallVec::new(),
        constraints: Vec::with_capacity(body.uses.len() + 4),
        binders: Vec::with_capacity(body.locals),
        contexts: vec![None; if SOLVES { 0 } else { body.terms.len() }].into(),
        failed: Vec::new(),
        work: 0,
        has_local_rigids: false,
    };
    let locals = vec![Local::Unseen; body.locals].into();
    let mut walk = Walk::<SOLVES> { def, body, aliases, residue, locals, defining: None, depth: 0, parted };
    walk.bindings(&body.bindings[body.bindings.len() - 1..], None);
    for name in 0..body.names {
        let ty = match walk.locals[LocalId::new(name)] {
            Local::General { ty, .. } => ty,
            _ => walk.fresh(),
        };
        walk.residue.types.push(ty);
    }
    walk.residue
}

#[derive(Clone, Copy)]
enum Local {
    Unseen,
    Parameter(TypeId),
    /// A definition that is still being inferred, so its uses share its type.
    Inferring(TypeId),
    /// A definition declared at `depth`, whose uses each take an instance.
    General {
        ty: TypeId,
        depth: Depth,
    },
}

struct Walk<'a, const SOLVES: bool> {
    def: DefId,
    body: &'a Body,
    aliases: &'a Aliases,
    residue: Residue,
    locals: Table<LocalId, Local>,
    /// While the patterns of a group of bindings are walked, the names that they define.
    defining: Option<SmallVec<[LocalId; 4]>>,
    depth: Depth,
    parted: Parted,
}

impl<const SOLVES: bool> Walk<'_, SOLVES> {
    /// Walks `term`, which for `reason` must have the type `expected`.
    #[inline]
    fn check(&mut self, term: TermId, expected: TypeId, reason: Reason) {
        self.note(term, expected, reason);
        // The pattern of a definition is what gives the definition its type, so there is nothing to set it against.
        if !SOLVES
            && (self.parted == Parted::All || self.parted == Parted::One(term))
            && !matches!(reason, Reason::Defined { .. } | Reason::Annotated { .. })
        {
            let own = self.fresh();
            self.residue.contexts[term] =
                self.residue.contexts[term].map(|context| Context { own, ..context });
            return self.visit(term, own);
        }
        self.visit(term, expected);
    }

    #[inline]
    fn note(&mut self, term: TermId, expected: TypeId, reason: Reason) {
        if SOLVES {
            return;
        }
        let contexts = &mut self.residue.contexts;
        let is_pattern = match reason {
            Reason::Defined { .. } | Reason::Parameter { .. } | Reason::Pattern { .. } => true,
            Reason::Value { .. } => false,
            _ => reason.parent().and_then(|parent| contexts[parent]).is_some_and(|parent| parent.is_pattern),
        };
        contexts[term] = Some(Context { expected, own: expected, reason, is_pattern });
    }

    fn visit(&mut self, term: TermId, expected: TypeId) {
        let body = self.body;
        match body.terms[term] {
            Term::Unknown | Term::Label(_) => {}
            Term::Primitive(scheme) => self.solve(term, expected, Inferred::Primitive(scheme)),
            Term::Known(ty) | Term::Shape(_, ty) => self.solve(term, expected, Inferred::Type(ty)),
            Term::Free(id) => self.leave(term, expected, Inferred::Free(id), Phase::Two),
            Term::Local(local) => match self.locals[local] {
                Local::Unseen => {}
                Local::Parameter(ty) => self.solve(term, expected, Inferred::Type(ty)),
                Local::Inferring(ty) => self.leave(term, expected, Inferred::Type(ty), Phase::Two),
                Local::General { ty, depth } => {
                    self.leave(term, expected, Inferred::Local { ty, depth }, Phase::Two)
                }
            },
            Term::Accessor(label) => {
                let field = self.fresh();
                let others = self.fresh();
                let record = self.residue.store.record([Part { label, ty: field }], Some(others));
                let accessor = self.residue.store.arrow(record, field);
                self.solve(term, expected, Inferred::Type(accessor));
            }
            Term::Apply { function, arguments } => {
                let types = self.fresh_for(arguments);
                let function_type = self.residue.store.function(types.clone(), expected);
                self.check(function, function_type, Reason::Function { call: term });
                self.check_each(arguments, types, |index| Reason::Argument { call: term, index });
            }
            Term::Infix { left, operator, right } => {
                let left_type = self.fresh();
                let right_type = self.fresh();
                let operator_type =
                    self.residue.store.function([left_type, right_type].into_iter(), expected);
                self.check(left, left_type, Reason::Argument { call: term, index: 0 });
                self.check(operator, operator_type, Reason::Function { call: term });
                self.check(right, right_type, Reason::Argument { call: term, index: 1 });
            }
            Term::Lambda { parameters, body } => {
                let types = self.fresh_for(parameters);
                let result = self.fresh();
                let shape = self.residue.store.function(types.clone(), result);
                self.solve(term, expected, Inferred::Type(shape));
                self.check_each(parameters, types, |index| Reason::Parameter { function: term, index });
                self.check(body, result, Reason::Body { of: term });
            }
            Term::If(parts) => {
                for part in body.children(parts).chunks(2) {
                    if let [condition, _] = *part {
                        let truth = body.vocabulary.truth.instantiate(None, &mut self.residue.store);
                        self.check(condition, truth, Reason::Condition { of: term });
                    }
                    self.check(part[part.len() - 1], expected, Reason::Branch { of: term });
                }
            }
            Term::Case { subject, arms } => {
                let subject_type = self.fresh();
                self.check(subject, subject_type, Reason::Subject { case: term });
                for arm in body.children(arms).chunks_exact(2) {
                    self.check(arm[0], subject_type, Reason::Pattern { of: term });
                    self.check(arm[1], expected, Reason::Branch { of: term });
                }
            }
            Term::Let { bindings, body: result } => {
                self.depth += 1;
                self.bindings(bindings.of(&body.bindings), Some(term));
                self.depth -= 1;
                self.check(result, expected, Reason::Body { of: term });
            }
            Term::Tuple(items) => {
                let types = self.fresh_for(items);
                let head = if items.len == 0 { body.vocabulary.unit } else { body.vocabulary.tuple };
                let shape = self.residue.store.apply(head, types.clone());
                self.solve(term, expected, Inferred::Type(shape));
                self.check_each(items, types, |index| Reason::Component { tuple: term, index });
            }
            Term::List(items) => {
                let item = self.fresh();
                let shape = self.residue.store.apply(body.vocabulary.list, [item]);
                self.solve(term, expected, Inferred::Type(shape));
                self.check_each(items, std::iter::repeat(item), |_| Reason::Item { list: term });
            }
            Term::Record(fields) => {
                let types = self.fresh_for(Run { len: fields.len / 2, ..fields });
                let fields = body.children(fields).chunks_exact(2).zip(types);
                let parts = fields.clone().map(|(field, ty)| Part { label: label_of(body, field[0]), ty });
                let shape = self.residue.store.record(parts, None);
                self.solve(term, expected, Inferred::Type(shape));
                for (field, ty) in fields {
                    self.note(field[0], ty, Reason::Label { of: term });
                    self.check(field[1], ty, Reason::Field { label: field[0] });
                }
            }
            Term::Fields { record, fields } => {
                if let Some(record) = record {
                    self.check(record, expected, Reason::Updated { update: term });
                } else if fields.len == 0 {
                    let others = self.fresh();
                    let shape = self.residue.store.record(None, Some(others));
                    self.solve(term, expected, Inferred::Type(shape));
                }
                for field in body.children(fields).chunks_exact(2) {
                    let ty = self.fresh();
                    self.note(field[0], expected, Reason::Label { of: term });
                    self.solve(field[0], expected, Inferred::Field(label_of(body, field[0]), ty));
                    self.check(field[1], ty, Reason::Field { label: field[0] });
                }
            }
            Term::Access { record, label } => {
                let record_type = self.accessed(record, label, term);
                self.solve(label, record_type, Inferred::Field(label_of(body, label), expected));
            }
            Term::Bind(local) => self.bind(term, local, expected),
            Term::Annotated { name, ty } => {
                self.anchor_rigids(ty);
                self.solve(term, expected, Inferred::Type(ty));
                self.check(name, ty, Reason::Annotated { annotation: term });
            }
            Term::Expecting { term: inner, ty } => self.check(inner, ty, Reason::Body { of: term }),
            Term::Instance { ty, depth } => {
                self.leave(term, expected, Inferred::Local { ty, depth }, Phase::Two)
            }
            Term::Both(first, second) => {
                self.check(first, expected, Reason::Pattern { of: term });
                self.check(second, expected, Reason::Pattern { of: term });
            }
        }
    }

    /// The type of `record`, of which one field is about to be taken. For a name, that costs the same however wide it is.
    fn accessed(&mut self, record: TermId, label: TermId, access: TermId) -> TypeId {
        let term = self.body.terms[record];
        if let Term::Local(local) = term
            && let Local::Parameter(ty) = self.locals[local]
            && SOLVES
        {
            self.residue.work += 1;
            return ty;
        }
        let ty = self.fresh();
        let known = self.residue.constraints.len();
        self.note(label, ty, Reason::Label { of: access });
        self.check(record, ty, Reason::Accessed { label });
        if let [left] = &mut self.residue.constraints[known..] {
            left.wants_one_field = SOLVES && matches!(term, Term::Free(_) | Term::Local(_));
        }
        ty
    }

    /// Walks the bindings of one `let`, or the definition itself, one recursive group at a time.
    fn bindings(&mut self, bindings: &[Binding], within: Option<TermId>) {
        let outside = self.depth.saturating_sub(1);
        for binding in bindings {
            if let Term::Annotated { name, ty } = self.body.terms[binding.pattern]
                && let Term::Bind(local) = self.body.terms[name]
            {
                self.anchor_rigids(ty);
                self.locals[local] = Local::General { ty, depth: outside };
            }
        }
        for group in bindings.chunk_by(|_, next| next.joins_previous) {
            let types = self.fresh_for(Run { start: 0, len: group.len() as u32 });
            self.defining = Some(SmallVec::new());
            for (binding, ty) in group.iter().zip(types.clone()) {
                self.check(binding.pattern, ty, Reason::Defined { within });
            }
            let defined = self.defining.take().unwrap_or_default();
            for (binding, ty) in group.iter().zip(types) {
                self.check(binding.value, ty, Reason::Value { pattern: binding.pattern });
            }
            for local in defined {
                if let Local::Inferring(ty) = self.locals[local] {
                    self.locals[local] = Local::General { ty, depth: outside };
                }
            }
        }
    }

    fn bind(&mut self, term: TermId, local: LocalId, ty: TypeId) {
        // Only rigid variables in scope can be in a pattern's type, so none escapes here.
        let _ = Unifier::new(&mut self.residue.store, self.aliases).anchor(ty, self.depth);
        self.locals[local] = match &mut self.defining {
            Some(defined) => {
                defined.push(local);
                Local::Inferring(ty)
            }
            None => Local::Parameter(ty),
        };
        self.residue.binders.push((term, ty));
    }

    /// Ties the variables that an annotation introduces to the body that it annotates.
    fn anchor_rigids(&mut self, annotation: TypeId) {
        let mut variables = SmallVec::<[TypeId; 8]>::new();
        self.residue.store.mentioned(annotation, |ty| variables.push(ty));
        for variable in variables {
            if let Node::Rigid { anchor: anchor @ UNANCHORED, .. } = &mut self.residue.store.nodes[variable] {
                *anchor = self.depth;
                self.residue.has_local_rigids |= self.depth > 0;
            }
        }
    }

    fn solve(&mut self, term: TermId, expected: TypeId, inferred: Inferred) {
        if !SOLVES {
            return self.leave(term, expected, inferred, Phase::One);
        }
        self.residue.work += usize::from(self.body.terms[term].is_atom());
        let store = &mut self.residue.store;
        let mark = store.mark();
        if solve_alone(&mut Unifier::new(store, self.aliases), expected, inferred).is_err() {
            store.undo(mark);
            self.residue.failed.push(term);
        }
        store.commit();
    }

    fn leave(&mut self, term: TermId, expected: TypeId, inferred: Inferred, phase: Phase) {
        let site = Site { def: self.def, term };
        let constraint =
            Constraint { site, expected, inferred, phase, state: State::Pending, wants_one_field: false };
        self.residue.constraints.push(constraint);
    }

    fn check_each(
        &mut self,
        terms: Run,
        types: impl Iterator<Item = TypeId>,
        reason: impl Fn(u32) -> Reason,
    ) {
        for ((&term, ty), index) in self.body.children(terms).iter().zip(types).zip(0..) {
            self.check(term, ty, reason(index));
        }
    }

    fn fresh(&mut self) -> TypeId {
        self.residue.store.variable(Kind::ANY)
    }

    /// A fresh variable for each of `terms`.
    fn fresh_for(&mut self, terms: Run) -> impl DoubleEndedIterator<Item = TypeId> + Clone + use<SOLVES> {
        let first = self.residue.store.nodes.len();
        for _ in 0..terms.len {
            self.fresh();
        }
        (first..first + terms.len as usize).map(TypeId::new)
    }
}

/// Unifies a constraint that needs nothing from outside its definition, and passes over any other.
#[inline]
pub fn solve_alone(unifier: &mut Unifier<'_>, expected: TypeId, inferred: Inferred) -> Result<(), Clash> {
    match inferred {
        Inferred::Primitive(scheme) => unifier.unify_instance(expected, scheme),
        Inferred::Type(ty) => unifier.unify(expected, ty),
        Inferred::Field(label, ty) => unifier.unify_field(expected, label, ty),
        Inferred::Free(_) | Inferred::Local { .. } => Ok(()),
    }
}

fn label_of(body: &Body, label: TermId) -> Symbol {
    match body.terms[label] {
        Term::Label(label) => label,
        _ => unreachable!("a front end gives each field a label"),
    }
}

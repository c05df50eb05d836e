//! Phase one: walks a definition in source order, solves the constraints of its literals, primitives and parameters,
//! and leaves those of its free and locally bound identifiers. It looks at no other definition.

use smallvec::SmallVec;

use super::constraint::{Constraint, DefId, Inferred, Phase, Site, State};
use super::term::{Binding, Body, LocalId, Term, TermId};
use super::types::{Aliases, Clash, Depth, Kind, Node, Part, Store, TypeId, UNANCHORED, Unifier, Visited};
use crate::base::id::{Id, Run, Table};
use crate::base::symbol::Symbol;

/// What phase one leaves of a definition.
pub struct Residue {
    pub store: Store,
    /// The type of each name that it defines.
    pub types: SmallVec<[TypeId; 1]>,
    /// In canonical order.
    pub constraints: Vec<Constraint>,
    /// Each name that it binds, with its type. Empty unless asked for.
    pub binders: Vec<(TermId, TypeId)>,
    /// The constraints of phase one that failed, and so bound nothing.
    pub failed: Vec<TermId>,
    /// How many atoms were unified or tried.
    pub work: usize,
    /// Whether a local annotation has a variable of its own, which could escape.
    pub has_local_rigids: bool,
}

/// How much to leave behind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leave {
    /// Only what phase two needs.
    Little,
    /// The binders too, by which `why` names variables.
    Binders,
    /// The binders and every constraint, unsolved, so that any subset of them can be tried.
    Everything,
}

pub fn phase_one(def: DefId, body: &Body, aliases: &Aliases, leave: Leave) -> Residue {
    let residue = Residue {
        store: body.types.with_room(3 * body.terms.len()).into(),
        types: SmallVec::new(),
        constraints: Vec::with_capacity(body.uses.len() + 4),
        binders: Vec::new(),
        failed: Vec::new(),
        work: 0,
        has_local_rigids: false,
    };
    let locals = vec![Local::Unseen; body.locals].into();
    let mut walk = Walk { def, body, aliases, leave, residue, locals, defining: None, depth: 0 };
    walk.bindings(&body.bindings[body.bindings.len() - 1..]);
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

struct Walk<'a> {
    def: DefId,
    body: &'a Body,
    aliases: &'a Aliases,
    leave: Leave,
    residue: Residue,
    locals: Table<LocalId, Local>,
    /// While the patterns of a group of bindings are walked, the names that they define.
    defining: Option<SmallVec<[LocalId; 4]>>,
    depth: Depth,
}

impl Walk<'_> {
    fn check(&mut self, term: TermId, expected: TypeId) {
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
                let (field, others) = (self.fresh(), self.fresh());
                let record = self.residue.store.record([Part { label, ty: field }], Some(others));
                let accessor = self.residue.store.arrow(record, field);
                self.solve(term, expected, Inferred::Type(accessor));
            }
            Term::Apply { function, arguments } => {
                let types = self.fresh_for(arguments);
                let function_type = self.residue.store.function(types.clone(), expected);
                self.check(function, function_type);
                self.check_each(arguments, types);
            }
            Term::Infix { left, operator, right } => {
                let (left_type, right_type) = (self.fresh(), self.fresh());
                let operator_type =
                    self.residue.store.function([left_type, right_type].into_iter(), expected);
                self.check(left, left_type);
                self.check(operator, operator_type);
                self.check(right, right_type);
            }
            Term::Lambda { parameters, body } => {
                let (types, result) = (self.fresh_for(parameters), self.fresh());
                let shape = self.residue.store.function(types.clone(), result);
                self.solve(term, expected, Inferred::Type(shape));
                self.check_each(parameters, types);
                self.check(body, result);
            }
            Term::If(parts) => {
                for part in body.children(parts).chunks(2) {
                    if let [condition, _] = *part {
                        let truth = body.vocabulary.truth.instantiate(None, &mut self.residue.store);
                        self.check(condition, truth);
                    }
                    self.check(part[part.len() - 1], expected);
                }
            }
            Term::Case { subject, arms } => {
                let subject_type = self.fresh();
                self.check(subject, subject_type);
                for arm in body.children(arms).chunks_exact(2) {
                    self.check(arm[0], subject_type);
                    self.check(arm[1], expected);
                }
            }
            Term::Let { bindings, body: result } => {
                self.depth += 1;
                self.bindings(bindings.of(&body.bindings));
                self.depth -= 1;
                self.check(result, expected);
            }
            Term::Tuple(items) => {
                let types = self.fresh_for(items);
                let head = if items.len == 0 { body.vocabulary.unit } else { body.vocabulary.tuple };
                let shape = self.residue.store.apply(head, types.clone());
                self.solve(term, expected, Inferred::Type(shape));
                self.check_each(items, types);
            }
            Term::List(items) => {
                let item = self.fresh();
                let shape = self.residue.store.apply(body.vocabulary.list, [item]);
                self.solve(term, expected, Inferred::Type(shape));
                self.check_each(items, std::iter::repeat(item));
            }
            Term::Record(fields) => {
                let types = self.fresh_for(Run { len: fields.len / 2, ..fields });
                let fields = body.children(fields).chunks_exact(2).zip(types);
                let parts = fields.clone().map(|(field, ty)| Part { label: label_of(body, field[0]), ty });
                let shape = self.residue.store.record(parts, None);
                self.solve(term, expected, Inferred::Type(shape));
                fields.for_each(|(field, ty)| self.check(field[1], ty));
            }
            Term::Fields { record, fields } => {
                if let Some(record) = record {
                    self.check(record, expected);
                } else if fields.len == 0 {
                    let others = self.fresh();
                    let shape = self.residue.store.record(None, Some(others));
                    self.solve(term, expected, Inferred::Type(shape));
                }
                for field in body.children(fields).chunks_exact(2) {
                    let ty = self.fresh();
                    self.solve(field[0], expected, Inferred::Field(label_of(body, field[0]), ty));
                    self.check(field[1], ty);
                }
            }
            Term::Access { record, label } => {
                let record_type = self.accessed(record);
                self.solve(label, record_type, Inferred::Field(label_of(body, label), expected));
            }
            Term::Bind(local) => self.bind(term, local, expected),
            Term::Annotated { name, ty } => {
                self.anchor_rigids(ty);
                self.solve(term, expected, Inferred::Type(ty));
                self.check(name, ty);
            }
            Term::Expecting { term, ty } => self.check(term, ty),
            Term::Instance { ty, depth } => {
                self.leave(term, expected, Inferred::Local { ty, depth }, Phase::Two)
            }
            Term::Both(first, second) => {
                self.check(first, expected);
                self.check(second, expected);
            }
        }
    }

    /// The type of `record`, of which one field is about to be taken. For a name, that costs the same however wide it is.
    fn accessed(&mut self, record: TermId) -> TypeId {
        let (term, solves) = (self.body.terms[record], self.leave != Leave::Everything);
        if let Term::Local(local) = term
            && let Local::Parameter(ty) = self.locals[local]
            && solves
        {
            self.residue.work += 1;
            return ty;
        }
        let (ty, known) = (self.fresh(), self.residue.constraints.len());
        self.check(record, ty);
        if let [left] = &mut self.residue.constraints[known..] {
            left.wants_one_field = solves && matches!(term, Term::Free(_) | Term::Local(_));
        }
        ty
    }

    /// Walks the bindings of one `let`, or the definition itself, one recursive group at a time.
    fn bindings(&mut self, bindings: &[Binding]) {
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
            group.iter().zip(types.clone()).for_each(|(binding, ty)| self.check(binding.pattern, ty));
            let defined = self.defining.take().unwrap_or_default();
            group.iter().zip(types).for_each(|(binding, ty)| self.check(binding.value, ty));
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
        if self.leave != Leave::Little {
            self.residue.binders.push((term, ty));
        }
    }

    /// Ties the variables that an annotation introduces to the body that it annotates.
    fn anchor_rigids(&mut self, annotation: TypeId) {
        let mut variables = SmallVec::<[TypeId; 8]>::new();
        self.residue.store.mentioned(annotation, &mut Visited::default(), &mut |ty| variables.push(ty));
        for variable in variables {
            if let Node::Rigid { anchor: anchor @ UNANCHORED, .. } = &mut self.residue.store.nodes[variable] {
                *anchor = self.depth;
                self.residue.has_local_rigids |= self.depth > 0;
            }
        }
    }

    fn solve(&mut self, term: TermId, expected: TypeId, inferred: Inferred) {
        if self.leave == Leave::Everything {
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
        let (state, wants_one_field) = (State::Pending, false);
        self.residue.constraints.push(Constraint { site, expected, inferred, phase, state, wants_one_field });
    }

    fn check_each(&mut self, terms: Run, types: impl Iterator<Item = TypeId>) {
        self.body.children(terms).iter().zip(types).for_each(|(&term, ty)| self.check(term, ty));
    }

    fn fresh(&mut self) -> TypeId {
        self.residue.store.variable(Kind::ANY)
    }

    /// A fresh variable for each of `terms`.
    fn fresh_for(&mut self, terms: Run) -> impl DoubleEndedIterator<Item = TypeId> + Clone + use<> {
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

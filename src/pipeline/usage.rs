//! What the core terms of a definition declare and need, in any language.
//!
//! Each term has an *owner*, the innermost item that must be alive for the term to matter: a top-level value, a local
//! definition, or a branch. What a term names is needed by its owner.

use smallvec::{SmallVec, smallvec};

use super::checked::Checked;
use super::front_end::Wording;
use crate::analysis::usage::{Declared, Request, Rows, Sort, Usage};
use crate::base::id::{Id, Run, Table};
use crate::base::symbol::Symbol;
use crate::engine::term::{Binding, Body, LocalId, Term, TermId};
use crate::rules::schema::{Audience, DefId, Item, Site, Target};

/// The usage of a program that has no modules. Without a `main` or another entry point, any definition may be one.
pub fn of_definitions<F: Wording>(checked: Checked<'_, F>, request: Request<'_>) -> Usage {
    let mut rows = Rows::default();
    let mut values = Vec::new();
    for def in checked.own_definitions() {
        for target in checked.program().parts(def) {
            let Some(declared) = declared_value(checked, target, Item::Program) else { continue };
            let name = declared.name();
            if name == "main" || request.entries.iter().any(|entry| entry.names(None, name)) {
                rows.roots.push((declared.item, Audience::Program));
            }
            values.push((declared.item, Audience::Program));
            rows.declared.push(declared);
        }
        walk(checked, def, &|_| false, &mut rows);
    }
    let mut usage = Usage::default();
    if rows.roots.is_empty() {
        rows.roots = values;
        usage.notes.push(
            "there is no `main`, so every definition counts as used; --entry names those that are".to_owned(),
        );
    }
    usage.add(rows);
    usage
}

pub fn declared_value<F: Wording>(checked: Checked<'_, F>, target: Target, outer: Item) -> Option<Declared> {
    let context = checked.context;
    let location = context.locate(F::name_place(context, target)?);
    Some(Declared {
        extent: checked.extent(target.def).span,
        definition: context.units.name(target),
        module: F::scope_name(context, context.scope_of(context.owner(target.def))),
        ..Declared::new(Item::Value(target), outer, Sort::Definition, location)
    })
}

/// A term of which only the language knows what else it needs: a top-level name, a field that is read, or an annotation.
pub struct Mention {
    pub term: TermId,
    pub owner: Item,
    pub is_pattern: bool,
}

/// Adds the rows of `def`. A branch is dead unless those of its constructors that `can_be_dead` are alive.
pub fn walk<F: Wording>(
    checked: Checked<'_, F>,
    def: DefId,
    can_be_dead: &dyn Fn(DefId) -> bool,
    rows: &mut Rows,
) -> Vec<Mention> {
    let Some((body, &whole)) = checked.body(def).and_then(|body| Some((body, body.bindings.last()?))) else {
        return Vec::new();
    };
    let context = checked.context;
    let mut walk = Walk {
        checked,
        def,
        body,
        can_be_dead,
        rows,
        definition: context.units.name(def.into()),
        module: F::scope_name(context, context.scope_of(context.owner(def))),
        locals: vec![Local::default(); body.locals].into(),
        uses: Vec::new(),
        bound: Vec::with_capacity(body.locals),
        mentions: Vec::with_capacity(body.uses.len()),
    };
    let mut owner = Item::Value(def.into());
    if body.names > 1 {
        owner = Item::Code(walk.site(whole.pattern));
        for target in checked.program().parts(def) {
            walk.rows.needs.push((Item::Value(target), owner));
            walk.rows.nameless.push((owner, Item::Value(target)));
        }
    } else if body.names == 1 {
        walk.locals[LocalId::new(0)].parameters = walk.parameters_of(whole.value);
    }
    walk.pattern(whole.pattern, owner, Sort::Binder, None);
    walk.expression(whole.value, owner);
    walk.declare_locals();
    walk.mentions
}

#[derive(Clone, Copy, Default)]
struct Local {
    /// The names that the definition itself defines have none.
    binder: Option<Binder>,
    /// Empty unless it is a function whose own body is being walked.
    parameters: Run,
}

#[derive(Clone, Copy)]
struct Binder {
    term: TermId,
    outer: Item,
    sort: Sort,
    /// Whether it is a name in a pattern that the code around it uses. It is then alive just if that code is, and needs
    /// no item of its own. Most names are such.
    is_plainly_used: bool,
    /// What is read if it is used: an argument of a constructor, the label of a field, and the value of a `let`.
    argument: Option<Item>,
    label: Option<TermId>,
    value: Option<Item>,
}

struct Walk<'a, F: Wording> {
    checked: Checked<'a, F>,
    def: DefId,
    body: &'a Body,
    can_be_dead: &'a dyn Fn(DefId) -> bool,
    rows: &'a mut Rows,
    definition: Option<Symbol>,
    module: Option<Symbol>,
    locals: Table<LocalId, Local>,
    /// Each use of a local, with its owner.
    uses: Vec<(Item, LocalId)>,
    /// The locals in the order in which they were bound.
    bound: Vec<LocalId>,
    mentions: Vec<Mention>,
}

impl<F: Wording> Walk<'_, F> {
    fn site(&self, term: TermId) -> Site {
        Site { def: self.def, term }
    }

    fn target(&self, term: TermId) -> Option<Target> {
        self.checked.program().used_at(self.site(term))
    }

    fn is_own(&self, target: Target) -> bool {
        let context = self.checked.context;
        context.unit(context.owner(target.def)).is_own
    }

    fn mention(&mut self, term: TermId, owner: Item, is_pattern: bool) {
        self.mentions.push(Mention { term, owner, is_pattern });
    }

    fn expression(&mut self, term: TermId, owner: Item) {
        let body = self.body;
        match body.terms[term] {
            Term::Free(_) => {
                if let Some(target) = self.target(term).filter(|&target| self.is_own(target)) {
                    self.rows.needs.push((owner, Item::Value(target)));
                }
                self.mention(term, owner, false);
            }
            Term::Local(local) => match &mut self.locals[local].binder {
                Some(binder) if binder.outer == owner && binder.sort != Sort::Local => {
                    binder.is_plainly_used = true
                }
                Some(Binder { is_plainly_used: false, .. }) => self.uses.push((owner, local)),
                _ => {}
            },
            Term::Accessor(_) => self.mention(term, owner, false),
            Term::Access { record, label } => {
                self.expression(record, owner);
                self.mention(label, owner, false);
            }
            Term::Apply { function, arguments } => {
                self.expression(function, owner);
                let parameters = self.recursive_parameters(function);
                for (index, &argument) in body.children(arguments).iter().enumerate() {
                    match self.handed_on(argument, body.children(parameters).get(index)) {
                        Some(binder) => binder.sort = Sort::HandedOn,
                        None => self.expression(argument, owner),
                    }
                }
            }
            Term::Lambda { parameters, body: result } => {
                for &parameter in body.children(parameters) {
                    self.pattern(parameter, owner, Sort::Parameter, None);
                }
                self.expression(result, owner);
            }
            Term::Case { subject, arms } => {
                self.expression(subject, owner);
                for arm in body.children(arms).chunks_exact(2) {
                    let branch = self.guarded(arm[0], owner);
                    self.pattern(arm[0], branch, Sort::Binder, None);
                    self.expression(arm[1], branch);
                }
            }
            Term::Let { bindings, body: result } => {
                let bindings = bindings.of(&body.bindings);
                let owners: SmallVec<[Item; 8]> =
                    bindings.iter().map(|binding| self.bind(binding, owner)).collect();
                for (binding, owner) in bindings.iter().zip(owners) {
                    self.local_value(binding, owner);
                }
                self.expression(result, owner);
            }
            other => parts(body, other).into_iter().for_each(|part| self.expression(part, owner)),
        }
    }

    fn parameters_of(&self, value: TermId) -> Run {
        match self.body.terms[value] {
            Term::Lambda { parameters, .. } => parameters,
            _ => Run::default(),
        }
    }

    /// The parameters of `function`, if it is called from within its own body.
    fn recursive_parameters(&self, function: TermId) -> Run {
        match self.body.terms[function] {
            Term::Local(local) => self.locals[local].parameters,
            Term::Free(_) if self.target(function) == Some(self.def.into()) => {
                self.locals[LocalId::new(0)].parameters
            }
            _ => Run::default(),
        }
    }

    /// Its binder, if `argument` is just the name that `parameter` binds.
    fn handed_on(&mut self, argument: TermId, parameter: Option<&TermId>) -> Option<&mut Binder> {
        let Term::Local(local) = self.body.terms[argument] else { return None };
        self.locals[local].binder.as_mut().filter(|binder| parameter == Some(&binder.term))
    }

    /// The name that `pattern` is, with or without an annotation.
    fn lone_name(&self, pattern: TermId) -> Option<(TermId, LocalId)> {
        match self.body.terms[pattern] {
            Term::Bind(local) => Some((pattern, local)),
            Term::Annotated { name, .. } => self.lone_name(name),
            _ => None,
        }
    }

    /// Declares the names of a `let`'s binding, and returns the owner of its value.
    fn bind(&mut self, &Binding { pattern, .. }: &Binding, outer: Item) -> Item {
        if let Some((name, local)) = self.lone_name(pattern) {
            self.declare(name, local, outer, Sort::Local, None);
            let owner = Item::Local(self.site(name));
            if name != pattern {
                self.mention(pattern, owner, true);
            }
            return owner;
        }
        let known = self.bound.len();
        self.pattern(pattern, outer, Sort::Binder, None);
        // A pattern without names, as in `_ = Debug.log ...`, is there for its effect.
        if self.bound.len() == known {
            return outer;
        }
        let value = Item::Code(self.site(pattern));
        for &local in &self.bound[known..] {
            if let Some(binder) = &mut self.locals[local].binder {
                binder.value = Some(value);
            }
        }
        value
    }

    fn local_value(&mut self, &Binding { pattern, value, .. }: &Binding, owner: Item) {
        let Some((_, local)) = self.lone_name(pattern) else { return self.expression(value, owner) };
        self.locals[local].parameters = self.parameters_of(value);
        self.expression(value, owner);
        self.locals[local].parameters = Run::default();
    }

    fn declare(&mut self, term: TermId, local: LocalId, outer: Item, sort: Sort, argument: Option<Item>) {
        let binder = Binder { term, outer, sort, is_plainly_used: false, argument, label: None, value: None };
        self.locals[local].binder = Some(binder);
        self.bound.push(local);
    }

    /// Adds the rows of the locals, now that all their uses are known.
    fn declare_locals(&mut self) {
        for local in std::mem::take(&mut self.bound) {
            let Some(binder) = self.locals[local].binder else { continue };
            let site = self.site(binder.term);
            let item = if binder.is_plainly_used { binder.outer } else { Item::Local(site) };
            if !binder.is_plainly_used {
                self.rows.declared.push(Declared {
                    definition: self.definition,
                    module: self.module,
                    ..Declared::new(item, binder.outer, binder.sort, self.checked.locate(site))
                });
            }
            self.rows.needs.extend(binder.argument.into_iter().chain(binder.value).map(|read| (item, read)));
            self.rows.nameless.extend(binder.value.map(|value| (value, item)));
            if let Some(label) = binder.label {
                self.mention(label, item, true);
            }
        }
        self.uses.dedup();
        for &(owner, local) in &self.uses {
            if let Some(binder) = self.locals[local].binder.filter(|binder| !binder.is_plainly_used) {
                self.rows.needs.push((owner, Item::Local(Site { def: self.def, term: binder.term })));
            }
        }
    }

    /// The owner of a branch that has this pattern.
    fn guarded(&mut self, pattern: TermId, outer: Item) -> Item {
        let Some(constructor) = self.target(pattern) else {
            let parts = parts(self.body, self.body.terms[pattern]);
            return parts.into_iter().fold(outer, |outer, part| self.guarded(part, outer));
        };
        if !(self.can_be_dead)(constructor.def) {
            return outer;
        }
        let branch = Item::Code(self.site(pattern));
        self.rows.needs_if.push((outer, Item::Value(constructor), branch));
        self.rows.nameless.extend([(branch, outer), (branch, Item::Value(constructor))]);
        branch
    }

    /// `argument` is that of a constructor, if the pattern stands for one or for a part of one. A name reads it only
    /// if the name is used.
    fn pattern(&mut self, term: TermId, owner: Item, sort: Sort, argument: Option<Item>) {
        let body = self.body;
        match body.terms[term] {
            Term::Unknown => {}
            Term::Bind(local) if local.index() < body.names => {}
            Term::Bind(local) => self.declare(term, local, owner, sort, argument),
            Term::Annotated { name, .. } => {
                self.mention(term, owner, true);
                self.pattern(name, owner, sort, argument);
            }
            Term::Fields { fields, .. } if fields.len > 0 => {
                for field in body.children(fields).chunks_exact(2) {
                    self.pattern(field[1], owner, sort, argument);
                    if let Term::Bind(local) = body.terms[field[1]]
                        && let Some(binder) = &mut self.locals[local].binder
                    {
                        binder.label = Some(field[0]);
                    }
                }
            }
            whole @ (Term::Both(..) | Term::Tuple(Run { len: 1.., .. })) => {
                parts(body, whole).into_iter().for_each(|part| self.pattern(part, owner, sort, argument));
            }
            test => {
                self.rows.needs.extend(argument.map(|argument| (owner, argument)));
                self.test(term, test, owner, sort);
            }
        }
    }

    /// A pattern that looks at its value: a literal, a list or a constructor.
    fn test(&mut self, term: TermId, test: Term, owner: Item, sort: Sort) {
        match test {
            Term::Free(_) => self.mention(term, owner, true),
            Term::Apply { function, arguments } => {
                self.mention(function, owner, true);
                let constructor = self.target(function).filter(|&target| self.is_own(target));
                for (&part, index) in self.body.children(arguments).iter().zip(0..) {
                    self.pattern(
                        part,
                        owner,
                        sort,
                        constructor.map(|target| Item::Argument(target.def, index)),
                    );
                }
            }
            _ => parts(self.body, test).into_iter().for_each(|part| self.pattern(part, owner, sort, None)),
        }
    }
}

/// The terms directly within one that binds no name.
fn parts(body: &Body, term: Term) -> SmallVec<[TermId; 8]> {
    let after =
        |first: Option<TermId>, run| first.into_iter().chain(body.children(run).iter().copied()).collect();
    match term {
        Term::Apply { function, arguments } => after(Some(function), arguments),
        Term::Infix { left, operator, right } => smallvec![left, operator, right],
        Term::If(run) | Term::Tuple(run) | Term::List(run) | Term::Record(run) => after(None, run),
        Term::Fields { record, fields } => after(record, fields),
        Term::Both(first, second) => smallvec![first, second],
        Term::Expecting { term, .. } => smallvec![term],
        _ => SmallVec::new(),
    }
}

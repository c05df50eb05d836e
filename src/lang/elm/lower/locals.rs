//! What binds local names: functions, `case` and `let`.

use smallvec::SmallVec;

use super::Lowerer;
use crate::analysis::{Meaning, Role};
use crate::base::graph;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::engine::term::{Draft, LocalId, Term, TermId};
use crate::lang::elm::codes;
use crate::lang::elm::problem::{Detail, Problem};
use crate::lang::elm::syntax::ast::{
    Binding, BindingId, BindingKind, ExprId, List, Name, PatternId, PatternKind,
};
use crate::lang::elm::world::Namespace;
use crate::types::TypeId;

impl Lowerer<'_> {
    /// `body` under `parameters`, if there are any. They stand after `head`, a name or a backslash.
    pub(super) fn function(&mut self, head: Span, parameters: List<PatternId>, body: ExprId) -> TermId {
        let Some(last) = self.declaration[parameters].last() else { return self.expression(body) };
        let outer = self.scratch.entered.len();
        let mut next = self.body.locals;
        parameters.iter().for_each(|parameter| self.enter_pattern(parameter, next));
        let known = self.lowering.problems.len();
        let written = parameters;
        let parameters = self.each(written.iter(), |this, parameter| this.irrefutable(parameter, &mut next));
        if self.lowering.problems.len() > known {
            self.regroup_parameters(written, known);
        }
        self.delay += 1;
        let body = self.expression(body);
        self.delay -= 1;
        self.leave(outer);
        self.add(Term::Lambda { parameters, body }, head.to(last.span))
    }

    pub(super) fn case(
        &mut self,
        span: Span,
        subject: ExprId,
        patterns: List<PatternId>,
        branches: List<ExprId>,
    ) -> Term {
        let head = Span { end: self.declaration[subject].span.end, ..span };
        let subject = self.expression(subject);
        let arms = self.run(|this| {
            for (pattern, branch) in patterns.iter().zip(branches.iter()) {
                let outer = this.scratch.entered.len();
                let mut next = this.body.locals;
                this.enter_pattern(pattern, next);
                let arm = [this.pattern(pattern, &mut next), this.expression(branch)];
                this.scratch.stack.extend(arm);
                this.leave(outer);
            }
        });
        self.check_branches(patterns, head, span.end);
        Term::Case { subject, arms }
    }

    pub(super) fn let_in(&mut self, bindings: List<BindingId>, body: ExprId) -> Term {
        let declaration = self.declaration;
        let outer = self.scratch.entered.len();
        let mut next = self.body.locals;
        let bindings = &declaration[bindings];
        for binding in bindings {
            match binding.kind {
                BindingKind::Define { name, .. } => self.enter(declaration[name], next),
                BindingKind::Destructure { pattern, .. } => self.enter_pattern(pattern, next),
                BindingKind::ShaderInput { .. } => {}
            }
        }
        let drafts: SmallVec<[Draft; 8]> =
            bindings.iter().map(|binding| self.binding(binding, &mut next)).collect();
        let dependencies = self.body.dependencies(&drafts);
        self.check_cycles(bindings, &dependencies);
        let term = Term::Let {
            bindings: self.body.add_bindings(&drafts, &dependencies),
            body: self.expression(body),
        };
        self.leave(outer);
        term
    }

    fn binding(&mut self, binding: &Binding, next: &mut usize) -> Draft {
        let declaration = self.declaration;
        let first_local = *next;
        let first_term = self.body.terms.len();
        let (pattern, value) = match binding.kind {
            BindingKind::Define { name, annotation, parameters, body } => {
                if let Some(annotation) = annotation {
                    let local = Meaning::Local(self.unit, LocalId::new(*next));
                    self.occur(declaration[annotation.name].span, local, Role::Annotated);
                }
                let variables = self.scratch.variables.len();
                let annotation = annotation.map(|annotation| {
                    (self.annotated_type(annotation.body), declaration[annotation.body].span)
                });
                let pattern = self.defined_name(LocalId::new(*next), declaration[name], annotation);
                *next += 1;
                let value = self.function(declaration[name].span, parameters, body);
                self.scratch.variables.truncate(variables);
                (pattern, value)
            }
            BindingKind::Destructure { pattern, body } => {
                (self.irrefutable(pattern, next), self.expression(body))
            }
            BindingKind::ShaderInput { .. } => unreachable!("only a shader has inputs"),
        };
        Draft { pattern, value, defines: first_local..*next, terms: first_term..self.body.terms.len() }
    }

    pub(super) fn defined_name(
        &mut self,
        local: LocalId,
        name: Name,
        annotation: Option<(TypeId, Span)>,
    ) -> TermId {
        let name = self.add(Term::Bind(local), name.span);
        annotation.map_or(name, |(ty, span)| self.add(Term::Annotated { name, ty }, span))
    }

    /// In a `let`, only functions may be recursive.
    fn check_cycles(&mut self, bindings: &[Binding], dependencies: &[Vec<usize>]) {
        if dependencies.iter().enumerate().all(|(index, used)| used.iter().all(|&used| used < index)) {
            return;
        }
        let value = |&index: &usize| match bindings[index].kind {
            BindingKind::Define { name, parameters, .. } if parameters.is_empty() => {
                Some(self.declaration[name].span)
            }
            BindingKind::Destructure { pattern, .. } => Some(self.declaration[pattern].span),
            _ => None,
        };
        let groups = graph::components(bindings.len(), |index| dependencies[index].iter().copied());
        let cycles =
            groups.iter().filter(|group| group.len() > 1 || dependencies[group[0]].contains(&group[0]));
        let spans: Vec<Span> = cycles.filter_map(|cycle| cycle.iter().find_map(value)).collect();
        for span in spans {
            let message = "this value is defined in terms of itself, which in a `let` only a function may be";
            self.report(Problem::new(codes::CYCLIC_VALUE, "CYCLIC VALUE", span, message));
        }
    }

    /// Gives each name of `pattern` the next local, from left to right. Those from `first` on are its siblings.
    fn enter_pattern(&mut self, pattern: PatternId, first: usize) {
        let declaration = self.declaration;
        match declaration[pattern].kind {
            PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Unit => {}
            PatternKind::Variable(symbol) => {
                self.enter(Name { symbol, span: declaration[pattern].span }, first)
            }
            PatternKind::Record(names) => declaration[names].iter().for_each(|&name| self.enter(name, first)),
            PatternKind::Tuple(parts)
            | PatternKind::List(parts)
            | PatternKind::Constructor { arguments: parts, .. } => {
                parts.iter().for_each(|part| self.enter_pattern(part, first));
            }
            PatternKind::Cons { heads, tail } => {
                heads.iter().chain([tail]).for_each(|part| self.enter_pattern(part, first))
            }
            PatternKind::Alias { pattern, name } => {
                self.enter_pattern(pattern, first);
                self.enter(name, first);
            }
        }
    }

    fn enter(&mut self, Name { symbol, span }: Name, first: usize) {
        let hidden = self.scratch.locals.insert(symbol, (self.body.new_local(), span));
        self.scratch.entered.push((symbol, hidden));
        let shadowing = || {
            let message =
                format!("`{symbol}` is defined already, and Elm lets no name hide another; rename one");
            Problem::new(codes::SHADOWING, "SHADOWING", span, message)
        };
        match hidden {
            Some((local, other)) if local.index() >= first => {
                let problem = Problem::new(
                    codes::DUPLICATE,
                    "NAME CLASH",
                    span,
                    format!("`{symbol}` is bound twice here"),
                );
                self.report(problem.with(Detail::Label(other, "it is first bound here")));
            }
            Some((_, other)) => self.report(shadowing().with(Detail::Label(other, "the other is here"))),
            None if self
                .world
                .entry(self.module, Namespace::Value, symbol)
                .is_some_and(|entry| entry.is_declared) =>
            {
                self.report(shadowing().with(Detail::ShadowsTopLevel(symbol)));
            }
            None => {}
        }
    }

    fn leave(&mut self, outer: usize) {
        for (name, hidden) in self.scratch.entered.drain(outer..).rev() {
            match hidden {
                Some(local) => self.scratch.locals.insert(name, local),
                None => self.scratch.locals.remove(&name),
            };
        }
    }
}

//! Patterns: their terms, and whether they cover every case just once.

use std::cell::RefCell;
use std::sync::Arc;

use super::Lowerer;
use super::misreading::{Argument, type_arguments};
use crate::analysis::Role;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::wording::{clipped, counted};
use crate::engine::DefId;
use crate::engine::term::{LocalId, Term, TermId};
use crate::lang::elm::codes;
use crate::lang::elm::coverage::{self, Coverage, Union, Verdict};
use crate::lang::elm::problem::{Advice, Detail, Problem, Uncovered};
use crate::lang::elm::syntax::ast::{
    DeclarationKind, List, Literal, Pattern, PatternId, PatternKind, Qualified, TypeKind,
};
use crate::lang::elm::world::{Declared, Found, Namespace, TypeMeaning, UnitId};

/// A type that some patterns name, and the qualifier with which they first do.
struct Spelling<'a> {
    union: &'a Union,
    unit: UnitId,
    qualifier: Option<Symbol>,
}

type Spellings<'a> = Vec<Spelling<'a>>;

impl<'a> Lowerer<'a> {
    /// The names of `pattern` are the locals from `next` on.
    pub(super) fn pattern(&mut self, pattern: PatternId, next: &mut usize) -> TermId {
        let declaration = self.declaration;
        let literals = self.literals;
        let Pattern { kind, span } = declaration[pattern];
        let term = match kind {
            PatternKind::Wildcard => Term::Unknown,
            PatternKind::Variable(_) => return self.bind(span, next),
            PatternKind::Literal(Literal::Int(_)) => Term::Primitive(&literals.int),
            PatternKind::Literal(Literal::Char(_)) => Term::Primitive(&literals.char),
            PatternKind::Literal(Literal::String(_)) => Term::Primitive(&literals.string),
            PatternKind::Unit => Term::Tuple(Default::default()),
            PatternKind::Tuple(parts) => {
                let terms = self.each(parts.iter(), |this, part| this.pattern(part, next));
                if !self.is_small_tuple(parts.len(), span) {
                    return self.salvage(terms, span);
                }
                Term::Tuple(terms)
            }
            PatternKind::List(items) => {
                Term::List(self.each(items.iter(), |this, item| this.pattern(item, next)))
            }
            PatternKind::Cons { heads, tail } => {
                let heads: Vec<TermId> = heads.iter().map(|head| self.pattern(head, next)).collect();
                let tail = self.pattern(tail, next);
                return heads.into_iter().rfold(tail, |right, left| {
                    let span = Span { start: self.lowering.spans[left].start, ..span };
                    let operator = self.add(Term::Primitive(&literals.cons), span);
                    self.add(Term::Infix { left, operator, right }, span)
                });
            }
            PatternKind::Record(names) => {
                let fields = self.run(|this| {
                    for name in &declaration[names] {
                        let field = [this.label(*name, Role::Read), this.bind(name.span, next)];
                        this.scratch.stack.extend(field);
                    }
                });
                Term::Fields { record: None, fields }
            }
            PatternKind::Constructor { name, name_span, arguments } => {
                let def = self.constructor(name, name_span, arguments, span);
                let function = self.free(def, name_span);
                if arguments.is_empty() {
                    return function;
                }
                Term::Apply {
                    function,
                    arguments: self.each(arguments.iter(), |this, part| this.pattern(part, next)),
                }
            }
            PatternKind::Alias { pattern, name } => {
                Term::Both(self.pattern(pattern, next), self.bind(name.span, next))
            }
        };
        self.add(term, span)
    }

    fn bind(&mut self, span: Span, next: &mut usize) -> TermId {
        *next += 1;
        self.add(Term::Bind(LocalId::new(*next - 1)), span)
    }

    fn constructor(
        &mut self,
        name: Qualified,
        name_span: Span,
        written: List<PatternId>,
        span: Span,
    ) -> Option<DefId> {
        let given = written.len();
        let found = self.world.find(self.module, Namespace::Value, name);
        let Some(declared) = self.resolve(found, Namespace::Value, name, name_span) else {
            self.undefined_at(name_span)?.arguments = Some(given);
            return None;
        };
        let owner = self.world.unit(declared.unit);
        let problem = match &owner.meaning {
            TypeMeaning::Custom { constructors: union, .. } => {
                let wanted = union.constructors[declared.index as usize].1;
                if wanted == given {
                    return declared.def;
                }
                if given < wanted && self.lacks_parentheses(declared) {
                    return None;
                }
                let title = if given < wanted { "TOO FEW ARGS" } else { "TOO MANY ARGS" };
                let message = format!("`{name}` takes {}, but has {given} here", counted(wanted, "argument"));
                let advice = self.regrouped(&self.pattern_arguments(written), Some(wanted));
                let problem = Problem::new(codes::ARITY, title, span, message);
                Problem {
                    is_misreading: advice.is_some(),
                    advice,
                    ..problem.with(Detail::Arity(Namespace::Value, name))
                }
            }
            _ if matches!(owner.declaration.kind, DeclarationKind::Alias { .. })
                && owner.declaration.error.is_none() =>
            {
                let message = format!(
                    "`{name}` is the alias of a record, which is matched by its fields, as in `{{ x, y }}`"
                );
                Problem::new(codes::ALIAS_PATTERN, "BAD PATTERN", name_span, message)
            }
            _ => return declared.def,
        };
        self.report(problem);
        None
    }

    /// Whether a constructor is declared as `Items List Int` is, with more arguments than were meant. That is
    /// reported there.
    #[cold]
    fn lacks_parentheses(&self, constructor: Declared) -> bool {
        let declaration = &self.world.unit(constructor.unit).declaration;
        let DeclarationKind::Custom { constructors, .. } = declaration.kind else { return false };
        let TypeKind::Named { arguments, .. } = declaration[constructors][constructor.index as usize].kind
        else {
            return false;
        };
        type_arguments(self.world, constructor.unit, arguments).iter().any(|argument| argument.takes > 0)
    }

    #[cold]
    fn pattern_arguments(&self, written: List<PatternId>) -> Vec<Argument> {
        let takes = |name: Qualified| {
            let Found::Declared(declared) = self.world.find(self.module, Namespace::Value, name) else {
                return 0;
            };
            match &self.world.unit(declared.unit).meaning {
                TypeMeaning::Custom { constructors: union, .. } => {
                    union.constructors[declared.index as usize].1
                }
                _ => 0,
            }
        };
        let argument = |&Pattern { kind, span }: &Pattern| match kind {
            PatternKind::Constructor { name, arguments, .. } if arguments.is_empty() => {
                Argument { span, takes: takes(name) }
            }
            _ => Argument { span, takes: 0 },
        };
        self.declaration[written].iter().map(argument).collect()
    }

    /// Looks into the problems from number `known` on, which `parameters` have. In `unwrap Id n = n`, the
    /// constructor lacks an argument because that is read as the next parameter.
    #[cold]
    pub(super) fn regroup_parameters(&mut self, parameters: List<PatternId>, known: usize) {
        let is_arity = |problem: &Problem| problem.code == codes::ARITY && problem.advice.is_none();
        if let Some(index) = self.lowering.problems[known..].iter().position(is_arity)
            && let Some(advice) = self.regrouped(&self.pattern_arguments(parameters), None)
        {
            let problem = &mut self.lowering.problems[known + index];
            problem.advice = Some(advice);
            problem.is_misreading = true;
        }
    }

    /// Whether `span` is a parameter of a function that is defined twice, and so may be one of several clauses.
    fn is_in_clause(&self, span: Span) -> bool {
        let (DeclarationKind::Value { parameters, .. }, Some(name)) =
            (self.declaration.kind, self.declaration.name)
        else {
            return false;
        };
        self.declaration[parameters].iter().any(|parameter| parameter.span == span)
            && self.world.declared(self.module, Namespace::Value, name.symbol).is_none()
    }

    /// A parameter, or the pattern of a `let`, which has no other branch to fall to.
    pub(super) fn irrefutable(&mut self, pattern: PatternId, next: &mut usize) -> TermId {
        let span = self.declaration[pattern].span;
        if let Some((coverage, types)) = self.coverage([pattern].into_iter(), span)
            && !coverage.missing.is_empty()
            && !self.is_in_clause(span)
        {
            let message = format!("this pattern does not match {}; use a `case`", missing(&coverage));
            let uncovered = Uncovered {
                patterns: coverage.missing,
                misses_more: coverage.misses_more,
                types,
                branches: None,
            };
            let problem = Problem::new(codes::MISSING_PATTERNS, "UNSAFE PATTERN", span, message);
            self.report(problem.with(Detail::Uncovered(uncovered)));
        }
        self.pattern(pattern, next)
    }

    /// `head` is the `case` up to its subject, and `end` the end of its last branch.
    pub(super) fn check_branches(&mut self, patterns: List<PatternId>, head: Span, end: u32) {
        let Some((coverage, types)) = self.coverage(patterns.iter(), head) else { return };
        let patterns = &self.declaration[patterns];
        let is_variable = |pattern: &&Pattern| matches!(pattern.kind, PatternKind::Variable(_));
        let variable = patterns.iter().find(is_variable).filter(|_| !coverage.redundant.is_empty());
        for &index in &coverage.redundant {
            let span = patterns[index].span;
            let message = "this pattern is never reached, since those before it match all that it does";
            let mut problem = Problem::new(codes::REDUNDANT_PATTERN, "REDUNDANT PATTERN", span, message);
            // It may be a constructor that lacks its capital, or a constant, which a pattern cannot name.
            if let Some(&Pattern { kind: PatternKind::Variable(name), span: earlier }) = variable
                && earlier < span
            {
                let rule = format!("a lower-case name in a pattern, as `{name}` is, matches any value");
                problem.advice = Some(Box::new(Advice { rule, habit: None, edit: None }));
                problem.detail = Detail::Label(earlier, "this matches everything");
            }
            self.report(problem);
        }
        if !coverage.missing.is_empty() {
            let message = format!("this `case` has no branch for {}", missing(&coverage));
            let branches = Some((patterns[0].span, end));
            let detail = Detail::Uncovered(Uncovered {
                patterns: coverage.missing,
                misses_more: coverage.misses_more,
                types,
                branches,
            });
            self.report(
                Problem::new(codes::MISSING_PATTERNS, "MISSING PATTERNS", head, message).with(detail),
            );
        }
    }

    /// With the types whose constructors are among the missing cases. `None` if there is nothing to say, or the
    /// patterns have another error.
    fn coverage(
        &mut self,
        patterns: impl ExactSizeIterator<Item = PatternId> + Clone,
        span: Span,
    ) -> Option<(Coverage, Vec<UnitId>)> {
        if !self.module.is_own
            || (patterns.len() == 1 && patterns.clone().all(|pattern| self.matches_all(pattern)))
        {
            return None;
        }
        let mut spellings = Spellings::new();
        let shapes =
            patterns.map(|pattern| self.shape(pattern, &mut spellings)).collect::<Option<Vec<_>>>()?;
        let spelt = RefCell::new(Vec::new());
        let spell = |union: &Union, index: usize| {
            let spelling = spellings.iter().find(|spelling| std::ptr::eq(spelling.union, union));
            let mut spelt = spelt.borrow_mut();
            if let Some(new) = spelling.filter(|spelling| !spelt.contains(&spelling.unit)) {
                spelt.push(new.unit);
            }
            let qualifier = spelling.and_then(|spelling| spelling.qualifier);
            Qualified { qualifier, name: union.constructors[index].0 }.to_string()
        };
        match coverage::check(&shapes, &spell) {
            Verdict::Checked(coverage) => Some((coverage, spelt.into_inner())),
            Verdict::IllTyped => None,
            Verdict::Limit => {
                let message = format!(
                    "checking these patterns takes more than {} steps; split the `case`",
                    coverage::BUDGET
                );
                self.report(Problem::new(codes::LIMIT, "MISSING PATTERNS", span, message));
                None
            }
        }
    }

    /// Whether `pattern` cannot fail, as far as shows without looking anything up.
    fn matches_all(&self, pattern: PatternId) -> bool {
        match self.declaration[pattern].kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Record(_) | PatternKind::Unit => {
                true
            }
            PatternKind::Tuple(parts) => parts.iter().all(|part| self.matches_all(part)),
            PatternKind::Alias { pattern, .. } => self.matches_all(pattern),
            _ => false,
        }
    }

    fn shape(&self, pattern: PatternId, spellings: &mut Spellings<'a>) -> Option<coverage::Pattern> {
        let mut shapes = |parts: List<PatternId>| {
            parts.iter().map(|part| self.shape(part, spellings)).collect::<Option<Vec<_>>>()
        };
        Some(match self.declaration[pattern].kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Record(_) => {
                coverage::Pattern::Any
            }
            PatternKind::Literal(literal) => coverage::Pattern::Literal(literal),
            PatternKind::Unit => coverage::Pattern::tuple(Vec::new()),
            PatternKind::Tuple(parts) => coverage::Pattern::tuple(shapes(parts)?),
            PatternKind::List(items) => coverage::Pattern::list(shapes(items)?, None),
            PatternKind::Cons { heads, tail } => {
                coverage::Pattern::list(shapes(heads)?, Some(self.shape(tail, spellings)?))
            }
            PatternKind::Alias { pattern, .. } => self.shape(pattern, spellings)?,
            PatternKind::Constructor { name, arguments, .. } => {
                let Found::Declared(declared) = self.world.find(self.module, Namespace::Value, name) else {
                    return None;
                };
                let TypeMeaning::Custom { constructors: union, .. } = &self.world.unit(declared.unit).meaning
                else {
                    return None;
                };
                let arguments = shapes(arguments)?;
                if !spellings.iter().any(|spelling| spelling.unit == declared.unit) {
                    spellings.push(Spelling { union, unit: declared.unit, qualifier: name.qualifier });
                }
                coverage::Pattern::Constructor {
                    union: Arc::clone(union),
                    index: declared.index as usize,
                    arguments,
                }
            }
        })
    }
}

/// As many of the missing cases as a headline has room for.
fn missing(coverage: &Coverage) -> String {
    const ROOM: usize = 70;
    let mut text = format!("`{}`", clipped(&coverage.missing[0], ROOM));
    for (shown, pattern) in coverage.missing.iter().enumerate().skip(1) {
        if text.len() + pattern.len() > ROOM {
            let at_least = if coverage.misses_more { "over " } else { "" };
            return format!("{text} and {at_least}{} more", coverage.missing.len() - shown);
        }
        text += &format!(", `{pattern}`");
    }
    text
}

//! Patterns: their terms, and whether they cover every case just once.

use std::sync::Arc;

use super::Lowerer;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::engine::DefId;
use crate::engine::term::{LocalId, Term, TermId};
use crate::lang::elm::codes;
use crate::lang::elm::coverage::{self, Coverage, Union, Verdict};
use crate::lang::elm::problem::{Detail, Problem};
use crate::lang::elm::syntax::ast::{
    DeclarationKind, List, Literal, Pattern, PatternId, PatternKind, Qualified,
};
use crate::lang::elm::world::{Found, Namespace, TypeMeaning};

/// For each type that some patterns name, the qualifier with which they first do.
type Spellings<'a> = Vec<(&'a Union, Option<Symbol>)>;

impl<'a> Lowerer<'a> {
    /// The names of `pattern` are the locals from `next` on.
    pub(super) fn pattern(&mut self, pattern: PatternId, next: &mut usize) -> TermId {
        let (declaration, literals) = (self.declaration, self.literals);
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
                        let field =
                            [this.add(Term::Label(name.symbol), name.span), this.bind(name.span, next)];
                        this.scratch.stack.extend(field);
                    }
                });
                Term::Fields { record: None, fields }
            }
            PatternKind::Constructor { name, name_span, arguments } => {
                let def = self.constructor(name, name_span, arguments.len(), span);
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

    fn constructor(&mut self, name: Qualified, name_span: Span, given: usize, span: Span) -> Option<DefId> {
        let found = self.world.find(self.module, Namespace::Value, name);
        let declared = self.settle(found, Namespace::Value, name, name_span)?;
        let owner = &self.world.units[declared.unit];
        let problem = match &owner.meaning {
            TypeMeaning::Custom { union, .. } => {
                let wanted = union.constructors[declared.index as usize].1;
                if wanted == given {
                    return declared.def;
                }
                let title = if given < wanted { "TOO FEW ARGS" } else { "TOO MANY ARGS" };
                Problem::new(
                    codes::ARITY,
                    title,
                    span,
                    format!("`{name}` takes {}, but has {given} here", counted(wanted, "argument")),
                )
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

    /// A parameter, or the pattern of a `let`, which has no other branch to fall to.
    pub(super) fn irrefutable(&mut self, pattern: PatternId, next: &mut usize) -> TermId {
        let span = self.declaration[pattern].span;
        if let Some(coverage) =
            self.coverage([pattern].into_iter(), span).filter(|found| !found.missing.is_empty())
        {
            let message = format!("this pattern does not match {}; use a `case`", missing(&coverage));
            self.report(Problem::new(codes::MISSING_PATTERNS, "UNSAFE PATTERN", span, message));
        }
        self.pattern(pattern, next)
    }

    /// `head` is the `case` up to its subject, and `end` the end of its last branch.
    pub(super) fn check_branches(&mut self, patterns: List<PatternId>, head: Span, end: u32) {
        let Some(coverage) = self.coverage(patterns.iter(), head) else { return };
        let patterns = &self.declaration[patterns];
        for &index in &coverage.redundant {
            let message = "this pattern is never reached, since those before it match all that it does";
            self.report(Problem::new(
                codes::REDUNDANT_PATTERN,
                "REDUNDANT PATTERN",
                patterns[index].span,
                message,
            ));
        }
        if !coverage.missing.is_empty() {
            let message = format!("this `case` has no branch for {}", missing(&coverage));
            let detail = Detail::MissingBranches { patterns: coverage.missing, first: patterns[0].span, end };
            self.report(
                Problem::new(codes::MISSING_PATTERNS, "MISSING PATTERNS", head, message).with(detail),
            );
        }
    }

    /// `None` if there is nothing to say, or the patterns have another error.
    fn coverage(
        &mut self,
        patterns: impl ExactSizeIterator<Item = PatternId> + Clone,
        span: Span,
    ) -> Option<Coverage> {
        if !self.module.is_own
            || (patterns.len() == 1 && patterns.clone().all(|pattern| self.matches_all(pattern)))
        {
            return None;
        }
        let mut spellings = Spellings::new();
        let shapes =
            patterns.map(|pattern| self.shape(pattern, &mut spellings)).collect::<Option<Vec<_>>>()?;
        let spell = |union: &Union, index: usize| {
            let qualifier =
                spellings.iter().find(|(own, _)| std::ptr::eq(*own, union)).and_then(|spelling| spelling.1);
            Qualified { qualifier, name: union.constructors[index].0 }.to_string()
        };
        match coverage::check(&shapes, &spell) {
            Verdict::Checked(coverage) => Some(coverage),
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
                let TypeMeaning::Custom { union, .. } = &self.world.units[declared.unit].meaning else {
                    return None;
                };
                let arguments = shapes(arguments)?;
                if !spellings.iter().any(|(own, _)| std::ptr::eq(*own, &**union)) {
                    spellings.push((union, name.qualifier));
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

fn missing(coverage: &Coverage) -> String {
    let listed: Vec<String> = coverage.missing.iter().map(|pattern| format!("`{pattern}`")).collect();
    listed.join(", ") + if coverage.misses_more { " and others" } else { "" }
}

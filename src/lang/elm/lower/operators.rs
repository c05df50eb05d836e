//! Chains of operators, which can be grouped only once each operator's declaration is found.

use smallvec::SmallVec;

use super::Lowerer;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::term::{Term, TermId};
use crate::lang::elm::codes;
use crate::lang::elm::problem::{Detail, Problem};
use crate::lang::elm::syntax::ast::{
    Associativity, DeclarationKind, Expr, ExprId, ExprKind, List, Qualified,
};
use crate::lang::elm::world::Namespace;

#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub term: TermId,
    name: Symbol,
    /// `None` if it has no meaning.
    fixity: Option<(u8, Associativity)>,
}

/// A term, and its span with any parentheses around it.
type Operand = (TermId, Span);

impl Lowerer<'_> {
    pub(super) fn operator(&mut self, name: Symbol, span: Span) -> Operator {
        let found = self.world.find_operator(self.module, name);
        let declared = self.resolve(found, Namespace::Value, Qualified { qualifier: None, name }, span);
        let fixity = declared.and_then(|declared| match self.world.unit(declared.unit).declaration.kind {
            DeclarationKind::Infix { associativity, precedence, .. } => Some((precedence, associativity)),
            _ => None,
        });
        Operator { term: self.free(declared.and_then(|declared| declared.def), span), name, fixity }
    }

    pub(super) fn chain(&mut self, first: ExprId, rest: List<ExprId>, span: Span) -> TermId {
        // The operands that wait for their right sides, each with the operator after it.
        let mut waiting = SmallVec::<[(Operand, Operator); 4]>::new();
        let mut operand = self.operand(first);
        let mut can_group = true;
        for (operator, next) in rest.pairs() {
            let Expr { kind: ExprKind::Operator(name), span } = self.declaration[operator] else { continue };
            let operator = self.operator(name, span);
            can_group &= operator.fixity.is_some();
            while let Some(&(left, before)) = waiting.last().filter(|_| can_group) {
                match self.goes_first(before, operator) {
                    Some(true) => operand = self.infix(left, before, operand),
                    Some(false) => break,
                    None => {
                        can_group = false;
                        break;
                    }
                }
                waiting.pop();
            }
            waiting.push((operand, operator));
            operand = self.operand(next);
        }
        if !can_group {
            let parts = waiting.into_iter().flat_map(|((term, _), operator)| [term, operator.term]);
            let parts = self.each(parts.chain([operand.0]), |_, term| term);
            return self.salvage(parts, span);
        }
        waiting.into_iter().rfold(operand, |right, (left, operator)| self.infix(left, operator, right)).0
    }

    /// Whether `before` takes the operand that stands between the two. `None` if neither may.
    fn goes_first(&mut self, before: Operator, after: Operator) -> Option<bool> {
        match (before.fixity?, after.fixity?) {
            ((left, _), (right, _)) if left != right => Some(left > right),
            ((_, Associativity::Left), (_, Associativity::Left)) => Some(true),
            ((_, Associativity::Right), (_, Associativity::Right)) => Some(false),
            _ => {
                let message = format!(
                    "`{}` and `{}` do not group with each other; add parentheses",
                    before.name, after.name
                );
                let span = self.lowering.spans[after.term];
                let other = self.lowering.spans[before.term];
                let problem = Problem::new(codes::ASSOCIATIVITY, "INFIX PROBLEM", span, message);
                self.report(problem.with(Detail::Label(other, "this one has the same precedence")));
                None
            }
        }
    }

    fn operand(&mut self, expression: ExprId) -> Operand {
        (self.expression(expression), self.declaration[expression].span)
    }

    fn infix(&mut self, left: Operand, operator: Operator, right: Operand) -> Operand {
        let span = left.1.to(right.1);
        (self.add(Term::Infix { left: left.0, operator: operator.term, right: right.0 }, span), span)
    }
}

//! Cuts fields, arguments, local definitions and branches out of expressions.

use rustc_hash::FxHashSet;

use super::Editor;
use crate::base::source::Span;
use crate::lang::elm::syntax::ast::{Binding, BindingId, BindingKind, ExprId, ExprKind, List};

impl Editor<'_, '_> {
    /// Children come before their parents, so what is left of a part is known when the whole is looked at.
    pub(super) fn cut_expressions(&mut self) {
        let declaration = self.declaration;
        // The expressions that have come to need no parentheses.
        let mut simplified = FxHashSet::default();
        // How many arguments each constructor that is called is given.
        let mut calls = Vec::new();
        for (id, expression) in declaration.tree.exprs.iter() {
            let span = expression.span;
            let spans = |list: List<ExprId>| -> Vec<Span> {
                declaration[list].iter().map(|part| part.span.after(self.origin)).collect()
            };
            let ends = |list| spans(list).iter().map(|span| span.end).collect::<Vec<u32>>();
            let is_simple = match expression.kind {
                ExprKind::Record { fields, values } => {
                    self.cut_fields(span, None, &declaration[fields], ends(values))
                }
                ExprKind::Update { record, fields, values } => {
                    self.cut_fields(span, Some(declaration[record].span), &declaration[fields], ends(values))
                }
                ExprKind::Call { function, arguments } => {
                    calls.push((declaration[function].span, arguments.len()));
                    self.cut_arguments(declaration[function].span, &spans(arguments))
                }
                ExprKind::Let { bindings, body } => {
                    self.cut_bindings(span, bindings, body)
                        && (simplified.contains(&body) || is_atomic(declaration[body].kind))
                }
                ExprKind::Case { subject, patterns, branches } if self.marks.loses_branches => {
                    self.cut_branches(subject, patterns, &ends(branches));
                    false
                }
                ExprKind::Parenthesised(inner) => {
                    self.close_up(span, inner, simplified.contains(&inner));
                    false
                }
                _ => false,
            };
            if is_simple {
                simplified.insert(id);
            }
        }
        self.refuse_partial_calls(&calls);
    }

    /// A constructor that is handed to a function, such as a decoder, gets its arguments where no edit can reach them.
    fn refuse_partial_calls(&mut self, calls: &[(Span, usize)]) {
        for expression in self.declaration.tree.exprs.rows() {
            let (ExprKind::Constructor(_), Some(dropped)) =
                (expression.kind, self.marks.arguments.get(&expression.span))
            else {
                continue;
            };
            let given = calls
                .iter()
                .find(|(function, _)| *function == expression.span)
                .map_or(0, |&(_, count)| count);
            if !self.cutter.is_cut_out(self.at(expression.span)) {
                self.stuck.extend(
                    dropped.iter().filter(|&&(position, _)| position >= given).map(|&(_, item)| item),
                );
            }
        }
    }

    /// Returns whether only the body is left.
    fn cut_bindings(&mut self, whole: Span, bindings: List<BindingId>, body: ExprId) -> bool {
        let declaration = self.declaration;
        let goes = |binding: &Binding| match binding.kind {
            BindingKind::Define { name, .. } => self.is_marked(declaration[name].span),
            BindingKind::Destructure { pattern, .. } => {
                !self.marks.names.is_empty() && self.loses_all_names(pattern)
            }
            BindingKind::ShaderInput { .. } => false,
        };
        let goes: Vec<bool> = declaration[bindings].iter().map(goes).collect();
        let ends: Vec<u32> = declaration[bindings].iter().map(|binding| self.at(binding.span).end).collect();
        let start = self.at(whole).start;
        if goes.contains(&false) {
            self.cutter.cut_blocks(self.cutter.token(start).end, &ends, |index| goes[index]);
            return false;
        }
        let keyword = self.cutter.token(ends[ends.len() - 1]);
        self.cutter.cut(start, self.cutter.after_blanks(keyword.end));
        self.cutter.after_blanks(keyword.end) == self.at(declaration[body].span).start
    }

    /// Parentheses close on the line on which they open, unless what is in them takes several.
    fn close_up(&mut self, outer: Span, inner: ExprId, is_simple: bool) {
        let (outer, inner) = (self.at(outer), self.at(self.declaration[inner].span));
        if is_simple {
            self.cutter.cut_parentheses(inner);
        } else if self.cutter.between(inner.end, outer.end).trim() == ")"
            && inner.end + 1 < outer.end
            && self.cutter.is_cut_within(inner)
            && !self.cutter.left_of(inner).contains('\n')
        {
            self.cutter.cut(inner.end, outer.end - 1);
        }
    }
}

/// Whether it can be an argument without parentheses, wherever it starts.
fn is_atomic(kind: ExprKind) -> bool {
    use ExprKind::{Access, Char, Constructor, Float, Int, String, Unit, Variable};
    matches!(kind, Int | Float | Char | String | Unit | Variable(_) | Constructor(_) | Access { .. })
}

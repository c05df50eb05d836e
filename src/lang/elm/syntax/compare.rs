//! Whether two declarations are the same apart from where their parts stand.

use super::ast::*;
use crate::base::id::{Id, Table};
use crate::base::source::Span;

impl Declaration {
    /// Whether the two have the same nodes under the same ids, wherever those stand in the text. The values of
    /// literal expressions are not in the tree: [`super::same_tokens`] tells those apart.
    pub fn same_tree(&self, other: &Declaration) -> bool {
        let left = &self.tree;
        let right = &other.tree;
        let outline = |declaration: &Declaration| {
            let mut kind = declaration.kind;
            if let DeclarationKind::Infix { function, .. } = &mut kind {
                function.span = Span::default();
            }
            (declaration.name.map(|name| name.symbol), kind, declaration.error.is_some())
        };
        outline(self) == outline(other)
            && same(&left.exprs, &right.exprs, expr_shape)
            && same(&left.patterns, &right.patterns, pattern_shape)
            && same(&left.types, &right.types, type_shape)
            && same(&left.names, &right.names, |name| name.symbol)
            && same(&left.bindings, &right.bindings, |binding| binding.kind)
    }
}

fn same<I: Id, T, Shape: Eq>(left: &Table<I, T>, right: &Table<I, T>, shape: impl Fn(&T) -> Shape) -> bool {
    left.rows().iter().map(&shape).eq(right.rows().iter().map(&shape))
}

fn expr_shape(&Expr { mut kind, .. }: &Expr) -> ExprKind {
    if let ExprKind::Access { field, .. } = &mut kind {
        field.span = Span::default();
    }
    kind
}

fn pattern_shape(&Pattern { mut kind, .. }: &Pattern) -> PatternKind {
    if let PatternKind::Constructor { name_span: span, .. }
    | PatternKind::Alias { name: Name { span, .. }, .. } = &mut kind
    {
        *span = Span::default();
    }
    kind
}

fn type_shape(&Type { mut kind, .. }: &Type) -> TypeKind {
    if let TypeKind::Named { name_span, .. } = &mut kind {
        *name_span = Span::default();
    }
    kind
}

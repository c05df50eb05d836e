//! Cuts names and arguments out of patterns.

use super::Editor;
use crate::base::source::Span;
use crate::lang::elm::syntax::ast::{Name, PatternId, PatternKind};

impl Editor<'_, '_> {
    pub(super) fn cut_patterns(&mut self) {
        let declaration = self.declaration;
        for (id, pattern) in declaration.tree.patterns.iter() {
            let span = self.at(pattern.span);
            match pattern.kind {
                _ if self.becomes_wildcard(id) => self.cutter.replace(span.start, span.end, "_"),
                PatternKind::Record(names) => {
                    let items: Vec<Span> = declaration[names].iter().map(|name| self.at(name.span)).collect();
                    let marks = self.marks;
                    self.cutter.cut_items(span.start + 1, &items, |index| {
                        marks.names.contains(&declaration[names][index].span)
                    });
                }
                PatternKind::Constructor { name_span, arguments, .. } => {
                    let widened = arguments
                        .iter()
                        .map(|argument| self.cutter.widened(self.at(declaration[argument].span)));
                    if self.cut_arguments(name_span, &widened.collect::<Vec<_>>()) {
                        self.cutter.cut_parentheses(span);
                    }
                }
                PatternKind::Alias { pattern, name } => self.cut_alias(span, pattern, name),
                _ => {}
            }
        }
    }

    /// Whether all that the pattern does is to bind names that go.
    fn becomes_wildcard(&self, pattern: PatternId) -> bool {
        let declaration = self.declaration;
        match declaration[pattern].kind {
            PatternKind::Variable(_) => self.is_marked(declaration[pattern].span),
            PatternKind::Record(names) => {
                !names.is_empty() && declaration[names].iter().all(|name| self.is_marked(name.span))
            }
            _ => false,
        }
    }

    /// `inner as name`, which is at `span`.
    fn cut_alias(&mut self, span: Span, inner: PatternId, name: Name) {
        let bare = self.at(self.declaration[inner].span);
        let widened = self.cutter.widened(bare);
        if self.is_marked(name.span) {
            self.cutter.cut(widened.end, span.end);
            let has_parts = match self.declaration[inner].kind {
                PatternKind::Constructor { arguments, .. } => !arguments.is_empty(),
                kind => matches!(kind, PatternKind::Cons { .. } | PatternKind::Alias { .. }),
            };
            if self.cutter.parenthesised(span).is_none() {
                self.cutter.cut_parentheses(bare);
            } else if widened != bare || !has_parts {
                self.cutter.cut_parentheses(span);
            }
        } else if self.becomes_wildcard(inner) {
            self.cutter.cut(span.start, self.at(name.span).start);
            self.cutter.cut_parentheses(span);
        }
    }

    /// Whether the pattern binds names, and all of them go.
    pub(super) fn loses_all_names(&self, pattern: PatternId) -> bool {
        let whole = self.declaration[pattern].span;
        let mut names = Vec::new();
        for part in self.declaration.tree.patterns.rows().iter().filter(|part| whole.covers(part.span)) {
            match part.kind {
                PatternKind::Variable(_) => names.push(part.span),
                PatternKind::Alias { name, .. } => names.push(name.span),
                PatternKind::Record(fields) => {
                    names.extend(self.declaration[fields].iter().map(|name| name.span))
                }
                _ => {}
            }
        }
        !names.is_empty() && names.into_iter().all(|name| self.is_marked(name))
    }
}

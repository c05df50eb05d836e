//! Cuts fields out of record types, and constructors and their arguments out of custom types.

use super::Editor;
use crate::base::source::Span;
use crate::lang::elm::syntax::ast::{Name, TypeKind};
use crate::lang::elm::unused::declarations::constructors;
use crate::rules::schema::Item;

impl Editor<'_, '_> {
    pub(super) fn cut_types(&mut self) {
        let declaration = self.declaration;
        for ty in declaration.tree.types.rows() {
            if let TypeKind::Record { extension, fields, types } = ty.kind {
                let ends =
                    declaration[types].iter().map(|ty| self.cutter.widened(self.at(ty.span)).end).collect();
                self.cut_fields(
                    ty.span,
                    extension.map(|name| declaration[name].span),
                    &declaration[fields],
                    ends,
                );
            }
        }
        self.cut_constructors();
    }

    /// Cuts the marked `fields`, which end at `ends`, out of a record that may extend or update `base`. Returns whether
    /// none is left.
    pub(super) fn cut_fields(
        &mut self,
        record: Span,
        base: Option<Span>,
        fields: &[Name],
        ends: Vec<u32>,
    ) -> bool {
        let goes: Vec<bool> = fields.iter().map(|name| self.is_marked(name.span)).collect();
        if !goes.contains(&true) {
            return false;
        }
        let (record, base) = (self.at(record), base.map(|base| self.at(base)));
        if goes.contains(&false) {
            let items: Vec<Span> =
                fields.iter().zip(ends).map(|(name, end)| Span { end, ..self.at(name.span) }).collect();
            let opening = base.map_or(record.start + 1, |base| self.cutter.token(base.end).end);
            self.cutter.cut_items(opening, &items, |index| goes[index]);
            return false;
        }
        match base {
            Some(base) => {
                self.cutter.cut(record.start, base.start);
                self.cutter.cut(base.end, record.end);
            }
            None => self.cutter.cut(record.start + 1, record.end - 1),
        }
        true
    }

    fn cut_constructors(&mut self) {
        let declaration = self.declaration;
        let Some(name) = declaration.name.filter(|_| constructors(declaration).next().is_some()) else {
            return;
        };
        let defs = &self.world.unit(self.unit).defs;
        let mut items = Vec::new();
        for (((_, arguments), own), &(_, def)) in
            constructors(declaration).zip(declaration.values()).zip(defs)
        {
            let own = self.at(own.span);
            let arguments: Vec<Span> =
                declaration[arguments].iter().map(|ty| self.cutter.widened(self.at(ty.span))).collect();
            let whole = own.to(arguments.last().copied().unwrap_or(own));
            let goes = |index: usize| self.gone.contains(&Item::Argument(def, index as u32));
            self.cutter.cut_arguments(own, &arguments, goes);
            if self.cutter.is_cut_within(whole) {
                // A constructor takes several lines only while one of its arguments does.
                let kept = arguments.iter().enumerate().filter(|&(index, _)| !goes(index));
                let parts: Vec<String> = [own]
                    .iter()
                    .chain(kept.map(|(_, span)| span))
                    .map(|&span| self.cutter.left_of(span))
                    .collect();
                let (line, left) = (parts.join(" "), self.cutter.left_of(whole));
                if !line.contains('\n')
                    && left.contains('\n')
                    && line.split_whitespace().eq(left.split_whitespace())
                {
                    self.cutter.replace(whole.start, whole.end, line);
                }
            }
            items.push(whole);
        }
        let made = |index: usize| Item::Value(defs[index].1.into());
        if (0..items.len()).all(|index| self.gone.contains(&made(index))) {
            return self.stuck.push(made(0));
        }
        let head = declaration.type_parameters().last().unwrap_or(&name);
        let opening = self.cutter.token(self.at(head.span).end).end;
        self.cutter.cut_items(opening, &items, |index| self.gone.contains(&made(index)));
    }
}

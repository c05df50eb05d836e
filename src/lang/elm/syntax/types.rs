//! Types.

use super::ast::*;
use super::parser::{Brackets, Parsed, Parser, Title};
use crate::base::source::Span;

/// The titles for a type that is missing, which depend on the declaration that it is in.
pub struct Within {
    missing: Title,
    dedented: Title,
}

pub const IN_ANNOTATION: Within =
    Within { missing: "PROBLEM IN TYPE ANNOTATION", dedented: "UNFINISHED TYPE ANNOTATION" };
pub const IN_ALIAS: Within = Within { missing: "PROBLEM IN TYPE ALIAS", dedented: "UNFINISHED TYPE ALIAS" };
pub const IN_CUSTOM: Within =
    Within { missing: "PROBLEM IN CUSTOM TYPE", dedented: "UNFINISHED CUSTOM TYPE" };
pub const IN_PORT: Within = Within { missing: "PROBLEM IN PORT", dedented: "UNFINISHED PORT" };

const PARENTHESES: Brackets = Brackets {
    close: b')',
    item: "another type after the comma",
    after_item: "`)`",
    opening: "the parenthesis opens here",
    item_dedented: "UNFINISHED TUPLE TYPE",
    end_dedented: "UNFINISHED PARENTHESES",
    end_missing: "UNFINISHED PARENTHESES",
};

const RECORD: Brackets = Brackets {
    close: b'}',
    item: "another field after the comma",
    after_item: "`,` or `}`",
    opening: "the record type starts here",
    item_dedented: "UNFINISHED RECORD TYPE",
    end_dedented: "UNFINISHED RECORD TYPE",
    end_missing: "UNFINISHED RECORD TYPE",
};

impl Parser<'_> {
    #[inline]
    fn push_type(&mut self, kind: TypeKind, start: usize, end: usize) {
        let span = self.span(start, end);
        self.types.pending.push(Type { kind, span });
    }

    /// A type and the blanks after it.
    pub fn placed_type(&mut self, within: &Within) -> Parsed<TypeId> {
        self.function_type(within)?;
        Ok(self.types.pop())
    }

    fn function_type(&mut self, within: &Within) -> Parsed {
        let start = self.at;
        let mark = self.types.mark();
        self.nested(|parser| parser.applied_type(within))?;
        while self.is_indented() && self.eat("->") {
            self.chained(self.types.mark() - mark)?;
            self.step(within.dedented, "a type after `->`")?;
            self.nested(|parser| parser.applied_type(within))?;
        }
        if self.types.mark() > mark + 1 {
            let result = self.types.pop();
            let parameters = self.types.since(mark);
            self.push_type(TypeKind::Function { parameters, result }, start, self.end);
        }
        Ok(())
    }

    fn applied_type(&mut self, within: &Within) -> Parsed {
        let start = self.at;
        if let Some((name, name_span)) = self.qualified_upper() {
            return self.type_arguments(start, name, name_span, within);
        }
        self.require(|parser| parser.type_term(within), within.missing, "a type")?;
        self.space();
        Ok(())
    }

    /// Applies the name just read to the arguments that follow it.
    pub fn type_arguments(
        &mut self,
        start: usize,
        name: Qualified,
        name_span: Span,
        within: &Within,
    ) -> Parsed {
        let mark = self.types.mark();
        self.space();
        while self.is_indented() && self.type_term(within)? {
            self.chained(self.types.mark() - mark)?;
            self.space();
        }
        let arguments = self.types.since(mark);
        self.push_type(TypeKind::Named { name, name_span, arguments }, start, self.end);
        Ok(())
    }

    fn type_term(&mut self, within: &Within) -> Parsed<bool> {
        let start = self.at;
        let mark = self.types.mark();
        let kind = if let Some((name, name_span)) = self.qualified_upper() {
            TypeKind::Named { name, name_span, arguments: List::default() }
        } else if let Some(name) = self.lower() {
            TypeKind::Variable(name.symbol)
        } else if self.eat("()") {
            TypeKind::Unit
        } else if self.eat("(") {
            self.step(PARENTHESES.end_dedented, "a type after `(`")?;
            self.function_type(within)?;
            self.more_items(start, &PARENTHESES, |parser| parser.function_type(within))?;
            if self.types.mark() == mark + 1 {
                return Ok(true);
            }
            TypeKind::Tuple(self.types.since(mark))
        } else if self.peek() == b'{' {
            self.record_type(within)?
        } else {
            return Ok(false);
        };
        self.push_type(kind, start, self.at);
        Ok(true)
    }

    fn record_type(&mut self, within: &Within) -> Parsed<TypeKind> {
        let open = self.at;
        let fields = self.names.mark();
        let types = self.types.mark();
        if self.lexer.has(open, "{-") {
            return Err(self.misplaced_doc(RECORD.end_missing));
        }
        self.at += 1;
        self.step(RECORD.end_dedented, "a field or `}`")?;
        let mut extension = None;
        if !self.eat("}") {
            let first = self.expect_lower(RECORD.end_missing, "the name of a field")?;
            self.step(RECORD.end_dedented, "`:` or `|`")?;
            if self.eat("|") {
                extension = Some(self.names.place(first));
                self.step(RECORD.end_dedented, "a field after `|`")?;
                self.typed_field(within)?;
            } else {
                self.field_type(first, within)?;
            }
            self.more_items(open, &RECORD, |parser| parser.typed_field(within))?;
        }
        Ok(TypeKind::Record { extension, fields: self.names.since(fields), types: self.types.since(types) })
    }

    fn typed_field(&mut self, within: &Within) -> Parsed {
        let title = |parser: &Self| parser.field_title("PROBLEM IN RECORD TYPE");
        let name = self.lower().ok_or_else(|| self.missing(title(self), "the name of a field"))?;
        self.step(RECORD.end_dedented, "`:` after the name of the field")?;
        self.field_type(name, within)
    }

    fn field_type(&mut self, name: Name, within: &Within) -> Parsed {
        self.names.pending.push(name);
        self.expect(":", RECORD.end_missing, "`:` after the name of the field")?;
        self.step(RECORD.end_dedented, "the type of the field")?;
        self.function_type(within)
    }
}

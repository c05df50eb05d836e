//! Top-level declarations. Each is parsed from its own text alone, and fills in what it knows as it goes, so that a
//! broken one keeps its name.

use std::sync::Arc;

use super::Depth;
use super::ast::*;
use super::lexer::is_symbol;
use super::parser::{Parsed, Parser, Title};
use super::types::{IN_ALIAS, IN_CUSTOM, IN_PORT};
use crate::base::source::Span;

impl Parser<'_> {
    /// Reads the declaration at `origin`, and moves to the next.
    pub fn item(&mut self, origin: usize, depth: Depth, may_be_infix: bool) -> Item {
        self.restart(origin, origin);
        let mut declaration = Declaration { doc: self.doc_comment(), ..Declaration::default() };
        if declaration.doc.is_some() {
            self.space();
            if self.column() != 0 {
                self.missing("EXPECTING DECLARATION", "a declaration in column 1 after the doc comment");
            }
        }
        let mut start = self.at;
        let outcome = self.declaration(&mut declaration, depth, may_be_infix && start == origin);
        if outcome.is_err() || self.is_stranded() {
            start = if start == self.lexer.text.len() { origin } else { start };
            self.recover(origin, start, &mut declaration);
        }
        declaration.error = self.error.take().map(Box::new);
        if let (Some(_), DeclarationKind::Value { parameters, body, .. }) =
            (&declaration.error, &mut declaration.kind)
        {
            *parameters = List::default();
            *body = None;
        }
        declaration.tree = self.finish_tree();
        let extent = Span::new(start, self.end.max(start));
        Item { origin: origin as u32, extent, declaration: Arc::new(declaration) }
    }

    fn declaration(&mut self, declaration: &mut Declaration, depth: Depth, may_be_infix: bool) -> Parsed {
        if may_be_infix && self.eat_keyword("infix") {
            self.infix(declaration)
        } else if let Some(name) = self.lower() {
            self.value(declaration, name, depth)
        } else if self.eat_keyword("type") {
            self.step("EXPECTING TYPE NAME", "the name of a type")?;
            if self.eat_keyword("alias") { self.alias(declaration) } else { self.custom(declaration) }
        } else if self.eat_keyword("port") {
            self.port(declaration)
        } else {
            Err(self.not_a_declaration())
        }
    }

    /// Fails unless the next declaration, or the end of the file, comes next.
    fn finished(&mut self) -> Parsed {
        if self.column() == 0 || self.is_done() { Ok(()) } else { Err(self.leftover()) }
    }

    fn value(&mut self, declaration: &mut Declaration, name: Name, depth: Depth) -> Parsed {
        let bodiless =
            |annotation| DeclarationKind::Value { annotation, parameters: List::default(), body: None };
        declaration.name = Some(name);
        declaration.kind = bodiless(None);
        let annotation = self.annotation(name)?;
        if annotation.is_some() {
            if self.column() != 0 {
                let wanted = format!("the definition of `{}` in column 1 after its annotation", name.symbol);
                return Err(self.missing("EXPECTING DEFINITION", &wanted));
            }
            declaration.kind = bodiless(annotation);
            if depth == Depth::Signatures {
                return Ok(());
            }
            declaration.name = Some(self.repeated_name(name)?);
            let has_variable = |ty: &Type| {
                matches!(ty.kind, TypeKind::Variable(_) | TypeKind::Record { extension: Some(_), .. })
            };
            if depth == Depth::Interface || (depth == Depth::Polymorphic && !self.types.any(has_variable)) {
                let end = self.lexer.body_end(self.at);
                self.pass(end);
                self.space();
                return self.finished();
            }
        }
        let (parameters, body) = self.definition()?;
        declaration.kind = DeclarationKind::Value { annotation, parameters, body: Some(body) };
        self.finished()
    }

    fn alias(&mut self, declaration: &mut Declaration) -> Parsed {
        const UNFINISHED: Title = "UNFINISHED TYPE ALIAS";
        declaration.kind = DeclarationKind::Alias { parameters: List::default(), body: None };
        self.step(UNFINISHED, "the name of the alias")?;
        declaration.name =
            Some(self.expect_upper("EXPECTING TYPE ALIAS NAME", "a capitalised name for the alias")?);
        let parameters = self.type_parameters(UNFINISHED, "PROBLEM IN TYPE ALIAS")?;
        declaration.kind = DeclarationKind::Alias { parameters, body: None };
        self.step(UNFINISHED, "a type after `=`")?;
        let body = Some(self.placed_type(&IN_ALIAS)?);
        self.finished()?;
        declaration.kind = DeclarationKind::Alias { parameters, body };
        Ok(())
    }

    fn custom(&mut self, declaration: &mut Declaration) -> Parsed {
        const UNFINISHED: Title = "UNFINISHED CUSTOM TYPE";
        const PROBLEM: Title = "PROBLEM IN CUSTOM TYPE";
        declaration.kind =
            DeclarationKind::Custom { parameters: List::default(), constructors: List::default() };
        declaration.name =
            Some(self.expect_upper("EXPECTING TYPE NAME", "`alias` or a capitalised name for the type")?);
        let parameters = self.type_parameters(UNFINISHED, PROBLEM)?;
        declaration.kind = DeclarationKind::Custom { parameters, constructors: List::default() };
        loop {
            self.step(UNFINISHED, "a constructor")?;
            let start = self.at;
            let name = self.expect_upper(PROBLEM, "a capitalised name for the constructor")?;
            self.type_arguments(
                start,
                Qualified { qualifier: None, name: name.symbol },
                name.span,
                &IN_CUSTOM,
            )?;
            if !(self.is_indented() && self.eat("|")) {
                break;
            }
        }
        declaration.kind = DeclarationKind::Custom { parameters, constructors: self.types.since(0) };
        self.finished()
    }

    /// The variables after the name of a type, and the `=`.
    fn type_parameters(&mut self, dedented: Title, missing: Title) -> Parsed<List<NameId>> {
        self.step(dedented, "`=`")?;
        while let Some(name) = self.lower() {
            self.names.pending.push(name);
            self.step(dedented, "`=`")?;
        }
        self.expect("=", missing, "a type variable or `=`")?;
        Ok(self.names.since(0))
    }

    fn port(&mut self, declaration: &mut Declaration) -> Parsed {
        const UNFINISHED: Title = "UNFINISHED PORT";
        declaration.kind = DeclarationKind::Port { annotation: None };
        self.step(UNFINISHED, "the name of the port")?;
        declaration.name = Some(self.expect_lower("PORT PROBLEM", "the name of the port")?);
        self.step(UNFINISHED, "`:` and the type of the port")?;
        self.expect(":", "PORT PROBLEM", "`:` and the type of the port")?;
        self.step(UNFINISHED, "a type after `:`")?;
        let annotation = Some(self.placed_type(&IN_PORT)?);
        self.finished()?;
        declaration.kind = DeclarationKind::Port { annotation };
        Ok(())
    }

    fn infix(&mut self, declaration: &mut Declaration) -> Parsed {
        const BAD: Title = "BAD INFIX";
        const FORM: &str = "the rest of a declaration like `infix left 6 (+) = add`";
        self.step(BAD, FORM)?;
        let words =
            [("left", Associativity::Left), ("right", Associativity::Right), ("non", Associativity::Non)];
        let Some((_, associativity)) = words.into_iter().find(|(word, _)| self.eat_keyword(word)) else {
            return Err(self.missing(BAD, "`left`, `right` or `non`"));
        };
        self.step(BAD, FORM)?;
        let digit @ b'0'..=b'9' = self.peek() else {
            return Err(self.missing(BAD, "a precedence from 0 to 9"));
        };
        self.at += 1;
        self.step(BAD, FORM)?;
        self.expect("(", BAD, FORM)?;
        if !is_symbol(self.peek()) {
            return Err(self.missing(BAD, "an operator"));
        }
        declaration.name = Some(self.operator(|_| BAD)?);
        self.expect(")", BAD, FORM)?;
        self.step(BAD, FORM)?;
        self.expect("=", BAD, FORM)?;
        self.step(BAD, FORM)?;
        let function = self.expect_lower(BAD, "the name of a function")?;
        declaration.kind = DeclarationKind::Infix { associativity, precedence: digit - b'0', function };
        self.space();
        if self.column() == 0 { Ok(()) } else { Err(self.missing(BAD, "the end of the line")) }
    }
}

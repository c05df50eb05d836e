//! The `module` line and the imports.

use super::Depth;
use super::ast::*;
use super::lexer::{DOC_OPENER, Initial, is_symbol};
use super::parser::{Brackets, Parsed, Parser, Stop, Title};
use crate::base::source::Span;

const UNFINISHED_IMPORT: Title = "UNFINISHED IMPORT";
const BAD_EFFECT: Title = "BAD MODULE DECLARATION";
const BAD_EXPOSING: Title = "PROBLEM IN EXPOSING";

const EXPOSING: Brackets = Brackets {
    close: b')',
    item: "another name after the comma",
    after_item: "`,` or `)`",
    opening: "the list of names starts here",
    item_dedented: "UNFINISHED EXPOSING",
    end_dedented: "UNFINISHED EXPOSING",
    end_missing: "UNFINISHED EXPOSING",
};

impl Parser<'_> {
    /// Reads the header, and moves to the first declaration.
    pub fn header(&mut self) -> Header {
        let mut header = Header::default();
        if self.eat("\u{FEFF}") {
            let message =
                "the file starts with a byte-order mark, which Elm refuses; save it as UTF-8 without one";
            self.fail(0, self.at, "WEIRD DECLARATION", message);
            self.restart(self.at, 0);
        }
        self.line(&mut header, |parser, header| {
            parser.space();
            parser.fresh_line();
            parser.module_line(header)
        });
        if header.kind != ModuleKind::Headless && self.lexer.has(self.at, DOC_OPENER) {
            self.line(&mut header, |parser, header| {
                header.doc = parser.doc_comment();
                parser.end_line()
            });
        }
        loop {
            if self.at_import() {
                self.line(&mut header, |parser, header| parser.import(&mut header.imports));
            } else if !self.stray_line(&mut header) {
                return header;
            }
        }
    }

    pub fn at_import(&self) -> bool {
        self.lexer.text[self.at..self.lexer.word_end(self.at)] == *"import"
    }

    /// Reads one line of the header with `rule`, or skips it if it is broken.
    fn line(&mut self, header: &mut Header, rule: impl FnOnce(&mut Self, &mut Header) -> Parsed) {
        let start = self.lexer.token(self.at).map_or(self.at, |token| token.start as usize);
        let imports = header.imports.len();
        let is_broken = rule(self, header).is_err() || self.is_stranded();
        if is_broken && (self.is_stranded() || !self.at_indented_declaration()) {
            self.skip_broken(start, start, None);
            self.find_cause(start);
        }
        if let Some(error) = &mut self.error {
            error.is_import |= self.lexer.has(start, "import") && header.imports.len() == imports;
        }
        header.lacks_import |= self.error.as_ref().is_some_and(|error| error.is_import);
        header.errors.extend(self.error.take());
        header.extent.end = self.end as u32;
        self.restart(self.at, 0);
    }

    fn at_indented_declaration(&mut self) -> bool {
        let gap = self.lexer.text.get(self.end..self.at).unwrap_or_default();
        gap.contains('\n') && self.begins_declaration(self.at)
    }

    /// Takes a broken line before an import as part of the header, so that the imports after it are not blamed.
    fn stray_line(&mut self, header: &mut Header) -> bool {
        let start = self.at;
        let end = self.end;
        self.skip_broken(start, start, None);
        self.skip_doc_before_import();
        if self.at_import() {
            let item = self.item(start, Depth::Full, false);
            if let Some(error) = &item.declaration.error {
                header.lacks_import |= error.is_import;
                header.errors.push(error.clone().after(item.origin));
                self.skip_doc_before_import();
                self.restart(self.at, 0);
                return true;
            }
        }
        self.restart(start, 0);
        self.end = end;
        false
    }

    /// After what was meant as the `module` line, passes over what can only be the module's doc comment.
    fn skip_doc_before_import(&mut self) {
        let doc = self.lexer.has(self.at, DOC_OPENER).then(|| self.lexer.comment(self.at)).flatten();
        if let Some(next) = doc.and_then(|doc| self.lexer.token(doc.end))
            && self.lexer.text[next.range()] == *"import"
        {
            self.at = next.start as usize;
        }
    }

    /// Records an error unless the next token is in column 1.
    fn fresh_line(&mut self) -> bool {
        let is_fresh = self.column() == 0;
        if !is_fresh {
            self.missing("SYNTAX PROBLEM", "a line that starts in column 1");
        }
        is_fresh
    }

    fn end_line(&mut self) -> Parsed {
        self.space();
        if self.fresh_line() { Ok(()) } else { Err(Stop) }
    }

    fn module_line(&mut self, header: &mut Header) -> Parsed {
        let start = self.at;
        let (kind, title) = if self.eat_keyword("port") {
            (ModuleKind::Port, "UNFINISHED PORT MODULE DECLARATION")
        } else if self.eat_keyword("effect") {
            (ModuleKind::Effect { command: None, subscription: None }, BAD_EFFECT)
        } else if self.eat_keyword("module") {
            (ModuleKind::Plain, "UNFINISHED MODULE DECLARATION")
        } else {
            return Ok(());
        };
        header.kind = kind;
        header.exposing = Exposing::Unknown;
        if kind != ModuleKind::Plain {
            self.step(title, "`module`")?;
            self.expect_keyword("module", title, "`module`")?;
        }
        header.keywords = Span::new(start, self.at);
        self.step(title, "the name of the module")?;
        header.name = Some(self.module_name("EXPECTING MODULE NAME")?);
        if title == BAD_EFFECT {
            header.kind = self.manager()?;
        }
        self.step(title, "`exposing`")?;
        self.expect_keyword("exposing", title, "`exposing`")?;
        self.step(title, "`(` after `exposing`")?;
        let was_whole = self.error.is_none();
        header.exposing = self.exposing().inspect_err(|_| {
            if let Some(error) = self.error.as_mut().filter(|_| was_whole && title == BAD_EFFECT) {
                error.title = BAD_EFFECT;
            }
        })?;
        self.end_line()
    }

    fn module_name(&mut self, title: Title) -> Parsed<Name> {
        if self.lexer.initial(self.at) != Initial::Upper {
            return Err(self.missing(title, "the capitalised name of a module"));
        }
        let (_, end) = self.last_capitalised();
        let name = self.name_until(end);
        if self.eat(".") { Err(self.missing(title, "a capitalised word after the dot")) } else { Ok(name) }
    }

    /// `where { command = A, subscription = B }`, with one or both, in either order.
    fn manager(&mut self) -> Parsed<ModuleKind> {
        const FORM: &str = "the rest of `where { command = MyCmd, subscription = MySub }`";
        let mut command = None;
        let mut subscription = None;
        self.step(BAD_EFFECT, FORM)?;
        self.expect_keyword("where", BAD_EFFECT, FORM)?;
        self.step(BAD_EFFECT, FORM)?;
        self.expect("{", BAD_EFFECT, FORM)?;
        loop {
            self.step(BAD_EFFECT, FORM)?;
            let slot = if command.is_none() && self.eat_keyword("command") {
                &mut command
            } else if subscription.is_none() && self.eat_keyword("subscription") {
                &mut subscription
            } else {
                return Err(self.missing(BAD_EFFECT, FORM));
            };
            self.step(BAD_EFFECT, FORM)?;
            self.expect("=", BAD_EFFECT, FORM)?;
            self.step(BAD_EFFECT, FORM)?;
            *slot = Some(self.expect_upper(BAD_EFFECT, "the name of a type")?);
            self.step(BAD_EFFECT, FORM)?;
            if !self.eat(",") {
                self.expect("}", BAD_EFFECT, FORM)?;
                return Ok(ModuleKind::Effect { command, subscription });
            }
        }
    }

    /// Adds the import at `at` to `imports` as soon as the name of its module is known.
    pub fn import(&mut self, imports: &mut Vec<Import>) -> Parsed {
        let start = self.at;
        self.at += "import".len();
        self.step(UNFINISHED_IMPORT, "the name of a module")?;
        let module = self.module_name("EXPECTING IMPORT NAME")?;
        let mut import = Import { module, alias: None, exposing: Exposing::Unknown, span: Span::default() };
        let outcome = self.import_clauses(&mut import);
        import.span = Span::new(start, self.end);
        imports.push(import);
        outcome
    }

    fn import_clauses(&mut self, import: &mut Import) -> Parsed {
        self.space();
        if self.is_indented() && self.eat_keyword("as") {
            self.step(UNFINISHED_IMPORT, "an alias after `as`")?;
            import.alias =
                Some(self.expect_upper("EXPECTING IMPORT ALIAS", "one capitalised word as the alias")?);
            self.space();
        }
        if !self.is_indented() {
            import.exposing = Exposing::Listed(Vec::new());
            return Ok(());
        }
        let wanted = if import.alias.is_none() {
            "`as`, `exposing` or a new line"
        } else {
            "`exposing` or a new line"
        };
        self.expect_keyword("exposing", UNFINISHED_IMPORT, wanted)?;
        self.step(UNFINISHED_IMPORT, "`(` after `exposing`")?;
        import.exposing = self.exposing()?;
        self.space();
        if self.is_indented() {
            Err(self.missing(UNFINISHED_IMPORT, "a new line after the import"))
        } else {
            Ok(())
        }
    }

    fn exposing(&mut self) -> Parsed<Exposing> {
        let open = self.at;
        self.expect("(", BAD_EXPOSING, "`(` after `exposing`")?;
        self.step(EXPOSING.item_dedented, "a name or `..`")?;
        if self.eat("..") {
            self.step(EXPOSING.end_dedented, "`)` after `..`")?;
            self.expect(")", EXPOSING.end_missing, "`)` after `..`")?;
            return Ok(Exposing::All);
        }
        let mut listed = vec![self.exposed()?];
        self.more_items(open, &EXPOSING, |parser| parser.exposed().map(|exposed| listed.push(exposed)))?;
        Ok(Exposing::Listed(listed))
    }

    fn exposed(&mut self) -> Parsed<Exposed> {
        const BAD_CONSTRUCTORS: Title = "PROBLEM EXPOSING CUSTOM TYPE VARIANTS";
        const ALL: &str = "`(..)`, as a type's constructors are exposed all or none";
        let start = self.at;
        let exposed = if let Some(name) = self.lower() {
            Exposed::Value(name)
        } else if let Some(name) = self.upper() {
            self.space();
            if !(self.is_indented() && self.eat("(")) {
                return Ok(Exposed::Type { name, constructors: None });
            }
            self.step(BAD_CONSTRUCTORS, ALL)?;
            let dots = Span::new(self.at, self.at + 2);
            self.expect("..", BAD_CONSTRUCTORS, ALL)?;
            self.step(BAD_CONSTRUCTORS, ALL)?;
            self.expect(")", BAD_CONSTRUCTORS, ALL)?;
            Exposed::Type { name, constructors: Some(dots) }
        } else if self.eat("(") {
            if !is_symbol(self.peek()) {
                return Err(self.missing(BAD_EXPOSING, "an operator directly after `(`"));
            }
            let symbol = self.operator(|_| "RESERVED SYMBOL")?.symbol;
            self.expect(")", BAD_EXPOSING, "`)` directly after the operator")?;
            Exposed::Operator(Name { symbol, span: Span::new(start, self.at) })
        } else {
            return Err(self.missing(BAD_EXPOSING, "a name, or an operator in parentheses"));
        };
        self.space();
        Ok(exposed)
    }
}

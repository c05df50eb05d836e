//! `[glsl| ... |]` blocks. The whole block must be GLSL 1.50 without preprocessor lines, as the compiler demands, but
//! only its `attribute`, `uniform` and `varying` declarations are kept.

use super::ast::{Binding, BindingKind, ExprKind, GlslType, Storage};
use super::lexer::SHADER_OPENER;
use super::parser::{Parsed, Parser};
use crate::base::limits;
use crate::base::source::Span;
use crate::base::symbol::Symbol;

const KEYWORDS: &str = "attribute const uniform varying layout centroid flat smooth noperspective break continue do for \
    while switch case default if else in out inout true false invariant discard return lowp mediump highp precision \
    struct common partition active asm class union enum typedef template this packed goto inline noinline volatile \
    public static extern external interface long short double half fixed unsigned superp input output hvec2 hvec3 \
    hvec4 dvec2 dvec3 dvec4 fvec2 fvec3 fvec4 sampler3DRect filter sizeof cast namespace using row_major \
    image1DShadow image2DShadow image1DArrayShadow image2DArrayShadow";

/// The compiler does not read `<<=`, `>>=` or `^^`.
const BINARY: &str = "+= -= *= /= %= &= ^= |= << >> <= >= == != && || * / % + - < > & ^ | =";

impl Parser<'_> {
    pub fn shader(&mut self) -> Parsed<ExprKind> {
        let inside = self.at + SHADER_OPENER.len();
        let Some(end) = self.lexer.shader_end(self.at) else {
            return Err(self.fail(
                self.at,
                inside,
                "ENDLESS SHADER",
                "this GLSL block is never closed by `|]`",
            ));
        };
        let mut glsl =
            Glsl { text: &self.lexer.text[..end - 2], token: "", at: inside, depth: 0, inputs: Vec::new() };
        if let Err(wanted) = glsl.unit() {
            let start = glsl.at;
            let end = glsl.at + glsl.token.len();
            let message = match glsl.token {
                _ if glsl.depth >= limits::NESTING => {
                    return Err(self.too_large("this GLSL is nested too deep".into()));
                }
                "#" => "the Elm compiler reads no preprocessor lines in GLSL".into(),
                _ => format!("this is not GLSL: expected {wanted}"),
            };
            return Err(self.fail(start, end, "SHADER PROBLEM", message));
        }
        // The first declaration of a name counts.
        let mark = self.bindings.mark();
        let mut seen = rustc_hash::FxHashSet::default();
        for Input { name, span, storage, glsl_type } in glsl.inputs {
            if seen.insert((name, storage as u8)) {
                let span = self.span(span.start as usize, span.end as usize);
                self.bindings
                    .pending
                    .push(Binding { kind: BindingKind::ShaderInput { name, storage, glsl_type }, span });
            }
        }
        self.pass(end);
        Ok(ExprKind::Shader { inputs: self.bindings.since(mark) })
    }
}

struct Input {
    name: Symbol,
    span: Span,
    storage: Storage,
    glsl_type: GlslType,
}

/// The error is what was expected.
type Read<T = ()> = Result<T, String>;

struct Glsl<'a> {
    /// The file up to the end of the block.
    text: &'a str,
    /// Empty at the end.
    token: &'a str,
    at: usize,
    depth: usize,
    inputs: Vec<Input>,
}

fn is_type(word: &str) -> bool {
    let unsigned = word.strip_prefix(['i', 'u']).unwrap_or(word);
    let is_size = |size: &str| matches!(size, "2" | "3" | "4");
    let is_shape = |shape: &str| ["1D", "2D", "Cube", "1DArray", "2DArray", "2DRect"].contains(&shape);
    matches!(word, "void" | "float" | "int" | "uint" | "bool")
        || word.strip_prefix('b').unwrap_or(unsigned).strip_prefix("vec").is_some_and(is_size)
        || word.strip_prefix("mat").is_some_and(|size| size.splitn(2, 'x').all(is_size))
        || word.strip_prefix("sampler").and_then(|rest| rest.strip_suffix("Shadow")).is_some_and(is_shape)
        || (unsigned.strip_prefix("sampler"))
            .is_some_and(|shape| is_shape(shape) || matches!(shape, "3D" | "Buffer" | "2DMS" | "2DMSArray"))
}

fn is_identifier(word: &str) -> bool {
    let image = word.strip_prefix("image").or_else(|| word.strip_prefix(['i', 'u'])?.strip_prefix("image"));
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !word.contains("__")
        && !is_type(word)
        && !KEYWORDS.split(' ').any(|keyword| keyword == word)
        && !matches!(image, Some("1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer"))
}

fn is_number(word: &str) -> bool {
    let integer = word.strip_suffix(['u', 'U']).unwrap_or(word);
    let all = |digits: &str, radix| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    let float = word.strip_suffix(['f', 'F']).unwrap_or(word);
    let looks_octal = word.starts_with('0') && !word.starts_with("0.");
    integer.strip_prefix("0x").or(integer.strip_prefix("0X")).is_some_and(|digits| all(digits, 16))
        || all(integer, if word.starts_with('0') { 8 } else { 10 })
        || float.contains(['.', 'e', 'E']) && float.parse::<f64>().is_ok() && !looks_octal
}

fn token_length(rest: &str) -> usize {
    let word = |rest: &str, dot: bool| {
        rest.find(|next: char| !(next.is_alphanumeric() || next == '_' || dot && next == '.'))
            .unwrap_or(rest.len())
    };
    if rest.strip_prefix('.').unwrap_or(rest).starts_with(|first: char| first.is_ascii_digit()) {
        let length = word(rest, true);
        let is_signed = rest[..length].ends_with(['e', 'E']) && rest[length..].starts_with(['+', '-']);
        let is_hexadecimal = rest[..length].contains(['x', 'X']);
        return if is_signed && !is_hexadecimal {
            length + 1 + word(&rest[length + 1..], false)
        } else {
            length
        };
    }
    let operator =
        || ["++", "--"].into_iter().chain(BINARY.split(' ')).find(|operator| rest.starts_with(operator));
    match word(rest, false) {
        0 => operator().map_or_else(|| rest.chars().next().map_or(0, char::len_utf8), str::len),
        length => length,
    }
}

impl<'a> Glsl<'a> {
    fn advance(&mut self) -> &'a str {
        let mut rest = self.text[self.at + self.token.len()..].trim_start();
        loop {
            let after = match (rest.strip_prefix("//"), rest.strip_prefix("/*")) {
                (Some(line), _) => Some(line.split_once('\n').map_or("", |(_, after)| after)),
                (_, Some(block)) => block.split_once("*/").map(|(_, after)| after),
                _ => None,
            };
            let Some(after) = after else { break };
            rest = after.trim_start();
        }
        self.at = self.text.len() - rest.len();
        std::mem::replace(&mut self.token, &rest[..token_length(rest)])
    }

    fn eat(&mut self, token: &str) -> bool {
        self.eat_any(&[token])
    }

    fn eat_any(&mut self, tokens: &[&str]) -> bool {
        tokens.contains(&self.token) && !self.advance().is_empty()
    }

    fn expect(&mut self, token: &str) -> Read {
        if self.eat(token) { Ok(()) } else { Err(format!("`{token}`")) }
    }

    fn identifier(&mut self) -> Read<&'a str> {
        if is_identifier(self.token) { Ok(self.advance()) } else { Err("a name that is not reserved".into()) }
    }

    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Read) -> Read {
        self.depth += 1;
        if self.depth >= limits::NESTING {
            return Err(String::new());
        }
        rule(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// Items with commas between them, perhaps none, and `close`.
    fn separated(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Read) -> Read {
        if self.token != close {
            item(self)?;
            while self.eat(",") {
                item(self)?;
            }
        }
        self.expect(close)
    }

    fn unit(&mut self) -> Read {
        self.advance();
        self.declaration(true)?;
        while !self.token.is_empty() {
            self.declaration(true)?;
        }
        Ok(())
    }

    fn declaration(&mut self, is_global: bool) -> Read {
        if self.eat("precision") {
            if !self.precision() {
                return Err("`lowp`, `mediump` or `highp`".into());
            }
            self.specifier()?;
            return self.expect(";");
        }
        let first = self.token;
        let qualifiers = self.qualifiers()?;
        if qualifiers > 0 && self.eat(";") {
            return Ok(());
        }
        let type_name = self.specifier()?;
        if qualifiers > 0 && self.token == "{" {
            self.members()?;
        } else if first == "invariant" && is_identifier(type_name) {
            self.eat(",");
        }
        let span = Span::new(self.at, self.at + self.token.len());
        let name = self.token;
        if is_global && is_identifier(name) && self.next_token() == "(" {
            return self.function();
        }
        let mut count = 0;
        self.separated(";", |glsl| {
            count += 1;
            glsl.identifier()?;
            glsl.array_size()?;
            if glsl.eat("=") { glsl.assignment() } else { Ok(()) }
        })?;
        if is_global && qualifiers == 1 && count == 1 {
            self.inputs.extend(input(first, type_name, name, span));
        }
        Ok(())
    }

    fn next_token(&mut self) -> &'a str {
        let saved = (self.at, self.token);
        self.advance();
        let next = self.token;
        (self.at, self.token) = saved;
        next
    }

    fn function(&mut self) -> Read {
        self.advance();
        self.expect("(")?;
        self.separated(")", |glsl| {
            glsl.eat("const");
            glsl.eat_any(&["in", "out", "inout"]);
            glsl.specifier()?;
            if is_identifier(glsl.token) {
                glsl.advance();
            }
            glsl.array_size()
        })?;
        if self.eat(";") { Ok(()) } else { self.compound() }
    }

    /// Reads the qualifiers of a type, and counts them.
    fn qualifiers(&mut self) -> Read<usize> {
        let mut count = usize::from(self.eat("invariant"));
        if self.eat_any(&["smooth", "flat", "noperspective"]) {
            count += 1;
        } else if count == 0 && self.eat("layout") {
            count += 1;
            self.expect("(")?;
            self.separated(")", |glsl| {
                glsl.identifier().and_then(|_| if glsl.eat("=") { glsl.operand() } else { Ok(()) })
            })?;
        }
        if self.eat("centroid") {
            return if self.eat_any(&["varying", "in", "out"]) {
                Ok(count + 2)
            } else {
                Err("`varying`, `in` or `out`".into())
            };
        }
        Ok(count + usize::from(self.eat_any(&["const", "attribute", "varying", "uniform", "in", "out"])))
    }

    fn precision(&mut self) -> bool {
        self.eat_any(&["lowp", "mediump", "highp"])
    }

    /// Reads a type, and returns its first word after any precision.
    fn specifier(&mut self) -> Read<&'a str> {
        self.precision();
        let name = self.token;
        if self.eat("struct") {
            if is_identifier(self.token) {
                self.advance();
            }
            self.members()?;
        } else if is_type(name) || is_identifier(name) {
            self.advance();
        } else {
            return Err("a type".into());
        }
        self.array_size()?;
        Ok(name)
    }

    fn members(&mut self) -> Read {
        self.expect("{")?;
        loop {
            self.qualifiers()?;
            self.nested(|glsl| glsl.specifier().map(drop))?;
            self.separated(";", |glsl| glsl.identifier().and_then(|_| glsl.array_size()))?;
            if self.eat("}") {
                return Ok(());
            }
        }
    }

    fn array_size(&mut self) -> Read {
        if self.eat("[") && !self.eat("]") {
            self.assignment()?;
            self.expect("]")?;
        }
        Ok(())
    }

    fn compound(&mut self) -> Read {
        self.expect("{")?;
        while !self.eat("}") {
            self.nested(Self::statement)?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Read {
        if self.token == "{" {
            self.compound()
        } else if self.eat("if") {
            self.parenthesised()?;
            self.nested(Self::statement)?;
            if self.eat("else") { self.nested(Self::statement) } else { Ok(()) }
        } else if self.eat("switch") {
            self.parenthesised()?;
            self.compound()
        } else if self.eat("while") {
            self.condition()?;
            self.nested(Self::statement)
        } else if self.eat("do") {
            self.nested(Self::statement)?;
            self.expect("while")?;
            self.parenthesised()?;
            self.expect(";")
        } else if self.eat("for") {
            self.expect("(")?;
            self.simple_statement()?;
            self.simple_statement()?;
            self.separated(")", Self::assignment)?;
            self.nested(Self::statement)
        } else if self.eat("case") {
            self.expression(":")
        } else if self.eat("default") {
            self.expect(":")
        } else if self.eat_any(&["break", "continue", "discard"]) {
            self.expect(";")
        } else if self.eat("return") {
            self.separated(";", Self::assignment)
        } else {
            self.simple_statement()
        }
    }

    /// A declaration or an expression, whichever reads further.
    fn simple_statement(&mut self) -> Read {
        let start = (self.at, self.token, self.depth);
        let Err(as_expression) = self.separated(";", Self::assignment) else { return Ok(()) };
        let stopped = (self.at, self.token, self.depth);
        (self.at, self.token, self.depth) = start;
        match self.declaration(false) {
            Err(_) if self.at <= stopped.0 => {
                (self.at, self.token, self.depth) = stopped;
                Err(as_expression)
            }
            outcome => outcome,
        }
    }

    fn parenthesised(&mut self) -> Read {
        self.expect("(")?;
        self.expression(")")
    }

    /// That of a `while`, which may declare a variable.
    fn condition(&mut self) -> Read {
        self.expect("(")?;
        if is_type(self.token) && is_identifier(self.next_token()) {
            self.advance();
        }
        self.expression(")")
    }

    fn expression(&mut self, close: &str) -> Read {
        if self.token == close {
            Err("an expression".into())
        } else {
            self.separated(close, Self::assignment)
        }
    }

    /// Operands with operators between them. Precedence makes no difference to what is accepted.
    fn assignment(&mut self) -> Read {
        self.nested(|glsl| {
            loop {
                glsl.operand()?;
                if glsl.eat("?") {
                    glsl.expression(":")?;
                } else if BINARY.split(' ').any(|operator| operator == glsl.token) {
                    glsl.advance();
                } else {
                    return Ok(());
                }
            }
        })
    }

    fn operand(&mut self) -> Read {
        while self.eat_any(&["++", "--", "+", "-", "!", "~"]) {}
        if self.eat("(") {
            self.expression(")")?;
        } else if is_number(self.token) || matches!(self.token, "true" | "false") {
            self.advance();
        } else if is_identifier(self.token) {
            self.advance();
            self.eat_arguments()?;
        } else {
            self.specifier().map_err(|_| "an expression")?;
            if !self.eat_arguments()? {
                return Err("`(`".into());
            }
        }
        loop {
            if self.eat("[") {
                self.expression("]")?;
            } else if self.token == "." && !self.text[self.at + 1..].starts_with(char::is_whitespace) {
                self.advance();
                self.identifier()?;
                self.eat_arguments()?;
            } else if !self.eat_any(&["++", "--"]) {
                return Ok(());
            }
        }
    }

    fn eat_arguments(&mut self) -> Read<bool> {
        let is_call = self.eat("(");
        if is_call && self.eat("void") {
            self.expect(")")?;
        } else if is_call {
            self.separated(")", Self::assignment)?;
        }
        Ok(is_call)
    }
}

fn input(storage: &str, type_name: &str, name: &str, span: Span) -> Option<Input> {
    let storage = match storage {
        "attribute" => Storage::Attribute,
        "uniform" => Storage::Uniform,
        "varying" => Storage::Varying,
        _ => return None,
    };
    let glsl_type = match type_name {
        "int" => GlslType::Int,
        "float" => GlslType::Float,
        "vec2" => GlslType::Vec2,
        "vec3" => GlslType::Vec3,
        "vec4" => GlslType::Vec4,
        "mat4" => GlslType::Mat4,
        "sampler2D" => GlslType::Texture,
        _ => return None,
    };
    Some(Input { name: Symbol::new(name), span, storage, glsl_type })
}

//! Small seeded changes to a module, of the kinds that people make by mistake.

use std::ops::Range;

use fastrand::Rng;

use crate::tokens::{Declaration, Kind, Role, Token, declarations, tokens};

/// A range of the text, and what replaces it.
pub type Change = (Range<usize>, String);

pub struct Mutation {
    pub name: &'static str,
    /// The declarations that it applies to.
    pub role: Role,
    /// Whether it leaves a token behind that an error could point at.
    pub leaves_culprit: bool,
    change: fn(&mut Site<'_>) -> Option<Change>,
}

pub const fn mutation(
    name: &'static str,
    role: Role,
    leaves_culprit: bool,
    change: fn(&mut Site<'_>) -> Option<Change>,
) -> Mutation {
    Mutation { name, role, leaves_culprit, change }
}

/// Swapping a name is there twice, since names are most of a program.
pub static MUTATIONS: [Mutation; 13] = [
    mutation("swap-name", Role::Definition, true, swap_name),
    mutation("swap-name", Role::Definition, true, swap_name),
    mutation("swap-literal", Role::Definition, true, swap_literal),
    mutation("swap-field", Role::Definition, true, swap_field),
    mutation("swap-operator", Role::Definition, true, swap_operator),
    mutation("swap-arguments", Role::Definition, true, swap_arguments),
    mutation("drop-argument", Role::Definition, false, drop_argument),
    mutation("drop-branch", Role::Definition, false, drop_branch),
    mutation("drop-token", Role::Definition, false, drop_token),
    mutation("drop-import", Role::Import, false, drop_all),
    mutation("drop-annotation", Role::Annotation, false, drop_all),
    mutation("change-annotation", Role::Annotation, true, change_type),
    mutation("change-type", Role::Type, true, change_type),
];

pub struct Mutant {
    pub mutation: &'static Mutation,
    /// The name of the declaration that was changed.
    pub declaration: String,
    pub text: String,
    /// Where the replacement is in `text`.
    pub culprit: Range<usize>,
    pub replaced: String,
}

pub struct Site<'a> {
    pub text: &'a str,
    pub module: &'a [Declaration<'a>],
    pub tokens: &'a [Token<'a>],
    pub random: &'a mut Rng,
}

/// `None` if the place drawn offers nothing to this mutation.
pub fn mutate(text: &str, mutation: &'static Mutation, random: &mut Rng) -> Option<Mutant> {
    let tokens = tokens(text);
    let module = declarations(&tokens);
    let candidates: Vec<_> = module.iter().filter(|declaration| declaration.role == mutation.role).collect();
    let declaration = random.choice(candidates)?;
    let (range, replacement) =
        (mutation.change)(&mut Site { text, module: &module, tokens: declaration.tokens, random })?;
    (text[range.clone()] != replacement).then(|| Mutant {
        mutation,
        declaration: declaration.name.to_owned(),
        text: [&text[..range.start], &replacement, &text[range.end..]].concat(),
        culprit: range.start..range.start + replacement.len(),
        replaced: text[range].to_owned(),
    })
}

impl<'a> Site<'a> {
    /// The index of some token after the declaration's first `=` or `:`.
    pub fn pick(&mut self, is_wanted: impl Fn(&[Token<'_>], usize) -> bool) -> Option<usize> {
        let body = self.tokens.iter().position(|token| matches!(token.text, "=" | ":"))? + 1;
        let wanted: Vec<_> =
            (body..self.tokens.len()).filter(|&index| is_wanted(self.tokens, index)).collect();
        self.random.choice(wanted)
    }

    /// Replaces a token by another that `is_like` it, more often from the same declaration than from the module.
    fn exchange(
        &mut self,
        index: usize,
        roles: &[Role],
        is_like: impl Fn(&[Token<'_>], usize) -> bool,
    ) -> Option<Change> {
        let everywhere = self.module.iter().filter(|declaration| roles.contains(&declaration.role));
        let sources = if self.random.u8(..3) == 0 {
            everywhere.map(|declaration| declaration.tokens).collect()
        } else {
            vec![self.tokens]
        };
        let like = |tokens: &'a [Token<'a>]| {
            (1..tokens.len())
                .filter(|&other| is_like(tokens, other))
                .map(|other| tokens[other].text)
                .collect::<Vec<_>>()
        };
        let words: Vec<_> = sources.into_iter().flat_map(like).collect();
        Some((self.tokens[index].range(), self.random.choice(words)?.to_owned()))
    }

    /// Exchanges the tokens from `first` with those from `second`, which end before `end`.
    pub fn swapped(&self, first: usize, second: usize, end: usize) -> Change {
        let Site { text, tokens, .. } = self;
        let [start, gap, middle, end] =
            [tokens[first].start, tokens[second - 1].end(), tokens[second].start, tokens[end - 1].end()];
        (start..end, [&text[middle..end], &text[gap..middle], &text[start..gap]].concat())
    }

    fn replace(&mut self, kind: Kind, replacements: &[&str]) -> Option<Change> {
        let index = self.pick(|tokens, index| tokens[index].kind == kind)?;
        Some((self.tokens[index].range(), self.random.choice(replacements)?.to_string()))
    }
}

fn is_followed_by(tokens: &[Token<'_>], index: usize, texts: &[&str]) -> bool {
    tokens.get(index + 1).is_some_and(|next| texts.contains(&next.text))
}

fn is_name(tokens: &[Token<'_>], index: usize) -> bool {
    matches!(tokens[index].kind, Kind::Lower | Kind::Upper) && !is_followed_by(tokens, index, &["=", ":"])
}

fn is_field(tokens: &[Token<'_>], index: usize) -> bool {
    tokens[index].kind == Kind::Field
        || matches!(tokens[index - 1].text, "{" | "," | "|") && is_followed_by(tokens, index, &["=", ":"])
}

fn swap_name(site: &mut Site<'_>) -> Option<Change> {
    let index = site.pick(is_name)?;
    let kind = site.tokens[index].kind;
    site.exchange(index, &[Role::Definition], |tokens, other| tokens[other].kind == kind)
}

fn swap_literal(site: &mut Site<'_>) -> Option<Change> {
    site.replace(Kind::Literal, &["0", "1", "2.5", "\"\"", "\"text\"", "'c'", "()", "[]", "True"])
}

fn swap_field(site: &mut Site<'_>) -> Option<Change> {
    let index = site.pick(is_field)?;
    site.exchange(index, &[Role::Definition, Role::Type], is_field)
}

fn swap_operator(site: &mut Site<'_>) -> Option<Change> {
    site.replace(
        Kind::Operator,
        &["+", "-", "*", "/", "//", "++", "::", "==", "<", "&&", "||", "|>", "<|", ">>", "<<"],
    )
}

/// The index after the term that starts at `index`, if one does.
fn term_end(tokens: &[Token<'_>], index: usize) -> Option<usize> {
    let first = tokens.get(index)?;
    if !matches!(first.kind, Kind::Lower | Kind::Upper | Kind::Literal)
        && !matches!(first.text, "(" | "[" | "{")
    {
        return None;
    }
    let (mut end, mut depth) = (index, 0);
    while end == index || depth > 0 {
        depth += nesting(tokens.get(end)?);
        end += 1;
    }
    while tokens.get(end).is_some_and(|dot| dot.text == "." && dot.start == tokens[end - 1].end()) {
        end += 2;
    }
    Some(end)
}

pub fn nesting(token: &Token<'_>) -> i32 {
    match token.text {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

/// A term after another, either on its line or further in than that line starts.
fn is_argument(tokens: &[Token<'_>], index: usize) -> bool {
    let (previous, token) = (&tokens[index - 1], &tokens[index]);
    let line_start = tokens[..index].iter().rev().take_while(|other| other.line == previous.line).last();
    (matches!(previous.kind, Kind::Lower | Kind::Upper | Kind::Literal | Kind::Field)
        || nesting(previous) < 0)
        && (token.line == previous.line
            || token.line == previous.line + 1
                && line_start.is_some_and(|start| start.column <= token.column))
        && term_end(tokens, index).is_some()
}

fn drop_argument(site: &mut Site<'_>) -> Option<Change> {
    let (index, tokens) = (site.pick(is_argument)?, site.tokens);
    Some((tokens[index - 1].end()..tokens[term_end(tokens, index)? - 1].end(), String::new()))
}

fn swap_arguments(site: &mut Site<'_>) -> Option<Change> {
    let is_pair = |tokens: &[Token<'_>], index| {
        is_argument(tokens, index)
            && term_end(tokens, index).is_some_and(|next| next < tokens.len() && is_argument(tokens, next))
    };
    let (first, tokens) = (site.pick(is_pair)?, site.tokens);
    let second = term_end(tokens, first)?;
    Some(site.swapped(first, second, term_end(tokens, second)?))
}

fn drop_branch(site: &mut Site<'_>) -> Option<Change> {
    let (first, tokens) = (site.pick(|tokens, index| tokens[index - 1].text == "of")?, site.tokens);
    let (column, mut depth) = (tokens[first].column, 0);
    let within = |&index: &usize| {
        depth += nesting(&tokens[index]);
        depth >= 0 && tokens[index].column >= column
    };
    let end = (first..tokens.len()).take_while(within).last()? + 1;
    let mut bounds: Vec<_> = (first..end).filter(|&index| tokens[index].column == column).collect();
    bounds.push(end);
    let branch = site.random.choice(bounds.windows(2)).filter(|_| bounds.len() > 2)?;
    Some((tokens[branch[0] - 1].end()..tokens[branch[1] - 1].end(), String::new()))
}

fn drop_token(site: &mut Site<'_>) -> Option<Change> {
    let index = site.pick(|_, _| true)?;
    Some((site.tokens[index].range(), String::new()))
}

fn drop_all(site: &mut Site<'_>) -> Option<Change> {
    Some((site.tokens.first()?.start..site.tokens.last()?.end(), String::new()))
}

fn change_type(site: &mut Site<'_>) -> Option<Change> {
    let index = site.pick(is_name)?;
    if site.random.bool() {
        return site.exchange(index, &[Role::Annotation], is_name);
    }
    let replacement = site.random.choice(["Int", "Float", "String", "Bool", "a", "number", "comparable"])?;
    Some((site.tokens[index].range(), replacement.to_owned()))
}

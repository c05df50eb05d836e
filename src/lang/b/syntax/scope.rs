//! Which of a unit's names are variables and refinements. B declares neither, and a variable hides a function of
//! the same name even on the lines above its first assignment, so the tokens are scanned before they are parsed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Token, bracket_step};
use super::{Names, Variable};
use crate::base::symbol::Symbol;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refinement {
    Command,
    Expression,
    Test,
}

#[derive(Default)]
pub struct Scope<'a> {
    /// Whether these are immediate commands, all of whose variables are permanent.
    pub immediate: bool,
    pub shared: FxHashSet<&'a str>,
    /// The parameters, and the names that some command gives a value.
    pub assigned: FxHashSet<&'a str>,
    pub refinements: FxHashMap<String, Refinement>,
    /// The names that the present immediate command binds, and how many commands have bound each so far.
    bound: FxHashSet<&'a str>,
    bindings: FxHashMap<&'a str, u32>,
}

impl<'a> Scope<'a> {
    /// Notes the names that a line shares or assigns.
    pub fn scan(&mut self, tokens: &[Token<'a>], names: &Names) {
        let mut command = "";
        for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Keyword) {
            let starts_command = index == 0 || tokens[index - 1].text == ":";
            command = if starts_command { token.text } else { command };
            let assigns = match token.text {
                "IN" => command == "PUT",
                "READ" | "DRAW" | "CHOOSE" => starts_command && !names.commands.contains_key(token.text),
                _ => false,
            };
            if assigns {
                self.assigned.extend(targets(&tokens[index + 1..]));
            } else if token.text == "SHARE" && starts_command {
                self.shared.extend(targets(&tokens[index + 1..]));
            }
        }
        if !self.immediate {
            self.assigned.extend(bound_names(tokens));
        }
    }

    /// Starts an immediate command. What it binds with `FOR` or a quantifier does not outlast it.
    pub fn enter_immediate_command<'t>(&mut self, lines: impl Iterator<Item = &'t [Token<'a>]>)
    where
        'a: 't,
    {
        self.bound = lines.flat_map(bound_names).collect();
        for name in &self.bound {
            *self.bindings.entry(name).or_default() += 1;
        }
    }

    pub fn has_variable(&self, name: &str) -> bool {
        self.assigned.contains(name) || self.shared.contains(name) || self.bound.contains(name)
    }

    pub fn variable(&self, name: &str) -> Variable {
        if self.bound.contains(name) {
            Variable::Local(Symbol::new(name), self.bindings[name])
        } else if self.immediate || self.shared.contains(name) {
            Variable::Shared(Symbol::new(name))
        } else {
            Variable::Local(Symbol::new(name), 0)
        }
    }
}

fn bound_names<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    let binders = tokens.iter().enumerate().filter(|(index, token)| {
        matches!(token.text, "FOR" | "SOME" | "EACH" | "NO")
            && (tokens[index + 1..].iter().find(|next| next.kind == Kind::Keyword))
                .is_some_and(|next| matches!(next.text, "IN" | "PARSING"))
    });
    binders.flat_map(|(index, _)| targets(&tokens[index + 1..]))
}

/// The variables that the target at the start of `tokens` assigns: `a` and `t` in `a, t[k]@n`.
pub fn targets<'a>(tokens: &[Token<'a>]) -> Vec<&'a str> {
    let mut found = Vec::new();
    let mut depth = 0;
    // After a name, selections and trims are skipped up to a comma that is no deeper than the name.
    let mut skipping_from = None;
    for token in tokens.iter().take_while(|token| token.kind != Kind::Keyword) {
        depth += bracket_step(token);
        match skipping_from {
            Some(level) if token.text == "," && depth <= level => skipping_from = None,
            Some(level) => skipping_from = Some(depth.min(level)),
            None if token.kind == Kind::Tag => {
                found.push(token.text);
                skipping_from = Some(depth);
            }
            None => {}
        }
    }
    found
}

//! Prints types as they would be written in a given module.

use rustc_hash::FxHashMap;

use super::known;
use super::syntax::ast::Qualified;
use super::world::{Found, Module, Namespace, World};
use crate::base::symbol::Symbol;
use crate::engine::types::{Aliases, Arena, Head, Node, Part, TypeId};
use crate::lang::host::{Budget, VariableNames};

pub struct Printer<'a> {
    world: &'a World,
    context: &'a Module,
    aliases: &'a Aliases,
    types: &'a Arena,
    names: VariableNames,
    spellings: FxHashMap<Symbol, String>,
    budget: Budget,
    text: String,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Alone,
    BeforeArrow,
    Argument,
}

impl<'a> Printer<'a> {
    pub fn new(world: &'a World, context: &'a Module, aliases: &'a Aliases, types: &'a Arena) -> Printer<'a> {
        let (names, spellings, budget, text) =
            (VariableNames::new(types), Default::default(), Default::default(), String::new());
        Printer { world, context, aliases, types, names, spellings, budget, text }
    }

    pub fn print(&mut self, ty: TypeId) -> String {
        self.budget = Budget::default();
        self.ty(ty, Position::Alone);
        std::mem::take(&mut self.text)
    }

    fn ty(&mut self, ty: TypeId, position: Position) {
        let (head, run) = match self.types.node(ty) {
            _ if !self.budget.spend() => return self.text.push('…'),
            Node::Rigid { name, .. } => return self.text.push_str(name.as_str()),
            Node::Variable(variable) => {
                let stem =
                    known::KINDS.iter().find(|(kind, _)| *kind == variable.kind).map(|&(_, word)| word);
                return self.text.push_str(self.names.of(ty, variable.kind, stem));
            }
            Node::Applied { head, parts, .. } => (head, parts),
        };
        let parts = self.types.parts(run);
        match head {
            Head::Arrow => self.bracketed(position > Position::Alone, |this| {
                this.ty(parts[0].ty, Position::BeforeArrow);
                this.text.push_str(" -> ");
                this.ty(parts[1].ty, Position::Alone);
            }),
            Head::Record if parts.is_empty() => self.text.push_str("{}"),
            Head::Record => {
                let (fields, rest) = self.types.fields(run);
                self.text.push_str("{ ");
                if let Some(rest) = rest {
                    self.ty(rest, Position::Argument);
                    self.text.push_str(if fields.is_empty() { " |" } else { " | " });
                }
                self.listed(fields);
                self.text.push_str(" }");
            }
            Head::Named(name, _) if name.as_str() == known::TUPLE => {
                self.text.push_str("( ");
                self.listed(parts);
                self.text.push_str(" )");
            }
            Head::Named(name, _) => self.named(name, parts, position),
            Head::Alias(alias) => self.named(self.aliases[alias].name, parts, position),
        }
    }

    fn named(&mut self, name: Symbol, arguments: &[Part], position: Position) {
        self.bracketed(position == Position::Argument && !arguments.is_empty(), |this| {
            let (world, context) = (this.world, this.context);
            this.text.push_str(this.spellings.entry(name).or_insert_with(|| spelling(world, context, name)));
            for argument in arguments {
                this.text.push(' ');
                this.ty(argument.ty, Position::Argument);
            }
        });
    }

    fn listed(&mut self, parts: &[Part]) {
        for (index, part) in parts.iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            if part.label != Symbol::EMPTY {
                self.text.extend([part.label.as_str(), " : "]);
            }
            self.ty(part.ty, Position::Alone);
        }
    }

    fn bracketed(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self)) {
        self.text.push_str(if is_needed { "(" } else { "" });
        inside(self);
        self.text.push_str(if is_needed { ")" } else { "" });
    }
}

/// The shortest name that means the type `full_name` in `context`, or else its module's name and its own.
pub fn spelling(world: &World, context: &Module, full_name: Symbol) -> String {
    let (home, bare) = known::split(full_name);
    let is_meant =
        match world.find(context, Namespace::Type, Qualified { qualifier: None, name: Symbol::new(bare) }) {
            Found::Declared(declared) => world.module_of(declared.unit).home.as_str() == home,
            _ => [known::LIST, known::UNIT].contains(&full_name.as_str()) || context.home.as_str() == home,
        };
    if is_meant {
        return bare.to_owned();
    }
    let prefixes = context.scope.prefixes();
    let prefix = prefixes.iter().rev().find(|(_, module)| world.modules[*module].home.as_str() == home);
    format!(
        "{}.{bare}",
        prefix.map_or_else(|| home.rsplit(':').next().unwrap_or(home), |(prefix, _)| prefix.as_str())
    )
}

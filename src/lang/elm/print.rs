//! Prints types as they would be written in a given module.

use rustc_hash::FxHashMap;

use super::known;
use super::syntax::ast::Qualified;
use super::world::{Found, Module, Namespace, World};
use crate::base::symbol::Symbol;
use crate::engine::types::{Aliases, Arena, Head, Node, Part, TypeId};
use crate::lang::host::{Budget, Position, VariableNames};

/// The length up to which a type reads well in the middle of a sentence.
pub const SHORT_TYPE: usize = 48;

pub struct Printer<'a> {
    world: &'a World,
    context: &'a Module,
    aliases: &'a Aliases,
    types: &'a Arena,
    names: VariableNames,
    spellings: FxHashMap<Symbol, String>,
    budget: Budget,
    /// While a sketch is printed, the way from the type at hand to the part that matters, if it is on that way.
    focus: Option<&'a [Step]>,
    text: String,
}

/// One step down into a type, with aliases expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// An argument of a constructor. A function's are its parameter and its result.
    Part(usize),
    Field(Symbol),
}

/// Whether `step` leads to `part`, which is the one at `index`.
fn leads_to(step: Step, index: usize, part: &Part) -> bool {
    step == Step::Field(part.label) || (step == Step::Part(index) && part.label == Symbol::EMPTY)
}

impl<'a> Printer<'a> {
    pub fn new(world: &'a World, context: &'a Module, aliases: &'a Aliases, types: &'a Arena) -> Printer<'a> {
        Printer {
            world,
            context,
            aliases,
            types,
            names: VariableNames::new(types),
            spellings: FxHashMap::default(),
            budget: Budget::default(),
            focus: None,
            text: String::new(),
        }
    }

    pub fn print(&mut self, ty: TypeId) -> String {
        self.budget = Budget::default();
        self.ty(ty, Position::Alone);
        std::mem::take(&mut self.text)
    }

    /// A long type with the part at the end of `path` marked, and the fields that do not lead there left out.
    pub fn sketch(&mut self, ty: TypeId, path: &'a [Step]) -> String {
        let whole = self.print(ty);
        if whole.len() <= SHORT_TYPE || path.is_empty() {
            return whole;
        }
        self.focus = Some(path);
        let sketch = self.print(ty);
        self.focus = None;
        sketch
    }

    /// Prints the part at `index` of the type at hand.
    fn part(&mut self, index: usize, parts: &[Part], position: Position) {
        let focus = self.focus;
        match focus {
            Some(&[step]) if leads_to(step, index, &parts[index]) => {
                self.focus = None;
                self.text.push('«');
                self.ty(parts[index].ty, Position::Alone);
                self.text.push('»');
            }
            Some([step, rest @ ..]) if leads_to(*step, index, &parts[index]) => {
                self.focus = Some(rest);
                self.ty(parts[index].ty, position);
            }
            _ => {
                self.focus = focus.map(|_| &[][..]);
                self.ty(parts[index].ty, position);
            }
        }
        self.focus = focus;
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
                this.part(0, parts, Position::BeforeArrow);
                this.text.push_str(" -> ");
                this.part(1, parts, Position::Alone);
            }),
            Head::Record if parts.is_empty() => self.text.push_str("{}"),
            Head::Record => {
                let (fields, rest) = self.types.fields(run);
                self.text.push_str("{ ");
                if let Some(rest) = rest {
                    self.ty(rest, Position::Argument);
                    self.text.push_str(if fields.is_empty() { " |" } else { " | " });
                }
                match self.focus.filter(|_| fields.len() > 1) {
                    None => self.listed(fields),
                    Some(path) => {
                        let is_on_way = |field: &&Part| path.first() == Some(&Step::Field(field.label));
                        let shown: Vec<Part> = fields.iter().filter(is_on_way).copied().collect();
                        self.listed(&shown);
                        self.text.push_str(if shown.is_empty() { "…" } else { ", …" });
                    }
                }
                self.text.push_str(" }");
            }
            Head::Named(name, _) if name.as_str() == known::TUPLE => {
                self.text.push_str("( ");
                self.listed(parts);
                self.text.push_str(" )");
            }
            Head::Named(name, _) => self.named(name, parts, position),
            Head::Alias(alias) => {
                // A path goes through the alias's expansion, not its arguments.
                let focus = self.focus;
                self.focus = focus.map(|_| &[][..]);
                self.named(self.aliases[alias].name, parts, position);
                self.focus = focus;
            }
        }
    }

    fn named(&mut self, name: Symbol, arguments: &[Part], position: Position) {
        self.bracketed(position == Position::Argument && !arguments.is_empty(), |this| {
            let (world, context) = (this.world, this.context);
            this.text.push_str(this.spellings.entry(name).or_insert_with(|| spelling(world, context, name)));
            for index in 0..arguments.len() {
                this.text.push(' ');
                this.part(index, arguments, Position::Argument);
            }
        });
    }

    fn listed(&mut self, parts: &[Part]) {
        for (index, part) in parts.iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            if part.label != Symbol::EMPTY {
                self.text.extend([part.label.as_str(), " : "]);
            }
            self.part(index, parts, Position::Alone);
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

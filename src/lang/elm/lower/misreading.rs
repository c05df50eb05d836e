//! Code that parses, but not as it was meant: `a and b` is a call of `a`. Such a declaration gets one error, as one
//! that does not parse does, since all others in it would be about code that nobody wrote.

use super::{Lowerer, SEARCHED_NAMES};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::lang::elm::codes;
use crate::lang::elm::problem::{Advice, Detail, Problem};
use crate::lang::elm::syntax::ast::{
    Declaration, DeclarationKind, ExprKind, List, Name, PatternKind, Qualified, Type, TypeId, TypeKind,
};
use crate::lang::elm::syntax::habits::{self, Search, Symptom, Tokens};
use crate::lang::elm::syntax::{Edit, first_error, replaced};
use crate::lang::elm::world::{Found, Module, Namespace, TypeMeaning, UnitId, World};
use crate::rules::schema::Lookup;

/// The words that start a definition elsewhere. In Elm, `const limit = 10` defines a function called `const`.
const KEYWORDS: [&str; 8] = ["const", "var", "val", "def", "fun", "function", "data", "newtype"];

/// A constructor or a type that is written without arguments, with how many it takes. Any other term takes none.
#[derive(Clone, Copy)]
pub(super) struct Argument {
    pub span: Span,
    pub takes: usize,
}

impl<'a> Lowerer<'a> {
    /// The text of the declaration, and where that starts among its spans.
    fn text(&self) -> Option<(&'a str, u32)> {
        let item = self.world.item(self.unit)?;
        Some((&self.world.source(self.unit).text()[item.extent.range()], item.extent.start - item.origin))
    }

    /// Gives advice to each undefined name that shows a habit from another language.
    #[cold]
    pub(super) fn recognise_habits(&mut self) {
        let Some((text, base)) = self.text() else { return };
        let is_unknown =
            |problem: &Problem| matches!(problem.code, codes::UNDEFINED | codes::UNBOUND_TYPE_VARIABLE);
        let mut problems = std::mem::take(&mut self.lowering.problems);
        let unknown = problems.iter().filter(|problem| is_unknown(problem));
        let mut starts: Vec<usize> = unknown.map(|problem| (problem.span.start - base) as usize).collect();
        starts.sort_unstable();
        let tokens = Tokens::new(if starts.is_empty() { "" } else { text }, 0);
        for problem in problems.iter_mut().filter(|problem| is_unknown(problem)).take(SEARCHED_NAMES) {
            let symptoms: &[Symptom] = match &problem.detail {
                Detail::Undefined(undefined) if undefined.namespace == Namespace::Type => &[Symptom::Type],
                // The name of an imported function, as `Bitwise.and` is, more likely lacks its qualifier.
                Detail::Undefined(undefined) if self.is_on_offer(undefined.name) => &[Symptom::Value],
                Detail::Undefined(_) => &[Symptom::Misreading, Symptom::Value],
                _ => &[Symptom::Misreading],
            };
            let start = (problem.span.start - base) as usize;
            let mut search = Search::new(&tokens, start, problem.title, &starts);
            let mut candidates = symptoms.iter().flat_map(|&symptom| habits::with_symptom(symptom));
            // The name itself must be at fault, and not merely stand near something that looks like a habit.
            let sighting = candidates.find_map(|habit| {
                search.sightings(habit).into_iter().find(|found| found.region.contains(&start))
            });
            let Some(sighting) = sighting else { continue };
            let mended = sighting.rewritten.map(|new| replaced(text, sighting.region, &new));
            let edit = mended.and_then(|mended| self.edit_to(&mended));
            problem.is_misreading = sighting.habit.symptom == Symptom::Misreading;
            problem.advice =
                Some(Box::new(Advice { rule: sighting.rule, habit: Some(sighting.habit), edit }));
        }
        self.lowering.problems = problems;
    }

    /// The edit that makes the declaration `mended`, if that parses.
    fn edit_to(&self, mended: &str) -> Option<Edit> {
        let (text, base) = self.text()?;
        first_error(mended).is_none().then(|| Edit::between(text, mended).after(base))
    }

    fn is_on_offer(&self, name: Qualified) -> bool {
        self.world.note(Lookup::Header(self.module.id));
        let exposes = |id| self.world.exposed(self.world.module(id), Namespace::Value, name.name).is_some();
        name.qualifier.is_none() && self.module.scope.prefixes().into_iter().any(|(_, id)| exposes(id))
    }

    /// The problem that says how the declaration was misread. Of those with one cause, an operator's tells most.
    pub(super) fn take_misreading(&mut self) -> Option<Problem> {
        let misreadings =
            self.lowering.problems.iter().enumerate().filter(|(_, problem)| problem.is_misreading);
        let (index, _) =
            misreadings.min_by_key(|(_, problem)| (problem.title != "UNKNOWN OPERATOR", problem.span))?;
        let mut problem = self.lowering.problems.swap_remove(index);
        if let Detail::Undefined(undefined) = &mut problem.detail {
            undefined.term = None;
        }
        Some(problem)
    }

    /// Puts parentheses around each of `arguments` that takes some of those after it, as `Just Just x` needs.
    /// `None` unless that leaves the number `wanted`, if one is.
    #[cold]
    pub(super) fn regrouped(&self, arguments: &[Argument], wanted: Option<usize>) -> Option<Box<Advice>> {
        let (text, base) = self.text()?;
        let at = |offset: u32| (offset - base) as usize;
        let mut brackets = Vec::new();
        // How many arguments each open group still needs.
        let mut open: Vec<usize> = Vec::new();
        let mut groups = 0;
        for argument in arguments {
            if argument.takes > 0 {
                brackets.push((at(argument.span.start), "("));
                open.push(argument.takes);
                continue;
            }
            while open.pop_if(|needed| *needed == 1).is_some() {
                brackets.push((at(argument.span.end), ")"));
            }
            match open.last_mut() {
                Some(needed) => *needed -= 1,
                None => groups += 1,
            }
        }
        let &(first, _) = brackets.first()?;
        let is_enclosed = text[..first].trim_end().ends_with('(');
        if !open.is_empty() || wanted.is_some_and(|wanted| wanted != groups) || is_enclosed {
            return None;
        }
        let mut mended = text.to_owned();
        brackets.iter().rev().for_each(|&(offset, bracket)| mended.insert_str(offset, bracket));
        let name = text[first..].split_whitespace().next()?;
        let rule = format!("`{name}` and its own arguments need parentheses around them");
        Some(Box::new(Advice { rule, habit: None, edit: Some(self.edit_to(&mended)?) }))
    }

    /// Whether `name` is undefined because of an error that another declaration reports.
    #[cold]
    pub(super) fn is_lost_elsewhere(&self, name: Qualified) -> bool {
        let Some(unit) = meant_to_declare(self.world, self.module, name.name) else { return false };
        let declaration = &self.world.unit(unit).declaration;
        let is_twice = |own: Name| self.world.declared(self.module, Namespace::Value, own.symbol).is_none();
        let is_undefined = |symbol: Symbol| {
            let name = Qualified { qualifier: None, name: symbol };
            symbol.as_str().starts_with(char::is_uppercase)
                && matches!(self.world.find(self.module, Namespace::Value, name), Found::Missing)
        };
        name.qualifier.is_none()
            && unit != self.unit
            && (declaration.name.is_some_and(is_twice)
                || first_parameter(declaration).is_some_and(is_undefined))
    }
}

/// The types `written` in `unit`.
#[cold]
pub(super) fn type_arguments(world: World<'_>, unit: UnitId, written: List<TypeId>) -> Vec<Argument> {
    let takes = |name: Qualified| match world.find(world.module_of(unit), Namespace::Type, name) {
        Found::Declared(declared) => match world.unit(declared.unit).meaning {
            TypeMeaning::Unknown | TypeMeaning::Cyclic(_) => 0,
            _ => world.unit(declared.unit).declaration.type_parameters().len(),
        },
        _ => usize::from(name == Qualified { qualifier: None, name: Symbol::new("List") }),
    };
    let argument = |&Type { kind, span }: &Type| match kind {
        TypeKind::Named { name, arguments, .. } if arguments.is_empty() => {
            Argument { span, takes: takes(name) }
        }
        _ => Argument { span, takes: 0 },
    };
    world.unit(unit).declaration[written].iter().map(argument).collect()
}

/// The declaration that starts with a keyword of another language, and goes on as if it declared `name`.
pub fn meant_to_declare(world: World<'_>, module: &Module, name: Symbol) -> Option<UnitId> {
    let declares = |declaration: &Declaration| {
        let is_made = |kind| matches!(kind, ExprKind::Constructor(made) if made.name == name);
        let is_type = |first: Symbol| first.as_str().starts_with(char::is_uppercase);
        let first_term = declaration.tree.exprs.rows().iter().min_by_key(|expr| expr.span);
        first_parameter(declaration).is_some_and(|first| {
            first == name || (is_type(first) && first_term.is_some_and(|expr| is_made(expr.kind)))
        })
    };
    KEYWORDS.map(Symbol::new).into_iter().find_map(|keyword| {
        world.entry(module, Namespace::Value, keyword)?;
        world.note(Lookup::Contents(module.id));
        if let Some(only) = world.declared(module, Namespace::Value, keyword) {
            return declares(&world.unit(only.unit).declaration).then_some(only.unit);
        }
        let is_named = |declaration: &Declaration| declaration.name.is_some_and(|own| own.symbol == keyword);
        let mut units = world.contents(module.id);
        units.find(|(_, unit)| is_named(&unit.declaration) && declares(&unit.declaration)).map(|(id, _)| id)
    })
}

fn first_parameter(declaration: &Declaration) -> Option<Symbol> {
    let DeclarationKind::Value { annotation: None, parameters, .. } = declaration.kind else { return None };
    match declaration[parameters].first()?.kind {
        PatternKind::Variable(name)
        | PatternKind::Constructor { name: Qualified { qualifier: None, name }, .. } => Some(name),
        _ => None,
    }
}

/// The place of Haskell's `deriving` in a custom type, where Elm reads it as an argument of the last constructor.
pub(super) fn deriving(declaration: &Declaration) -> Option<Span> {
    let DeclarationKind::Custom { parameters, constructors } = declaration.kind else { return None };
    let TypeKind::Named { arguments, .. } = declaration[constructors].last()?.kind else { return None };
    let [.., word, _] = declaration[arguments] else { return None };
    let TypeKind::Variable(name) = word.kind else { return None };
    let is_parameter = || declaration[parameters].iter().any(|parameter| parameter.symbol == name);
    (name.as_str() == "deriving" && !is_parameter()).then_some(word.span)
}

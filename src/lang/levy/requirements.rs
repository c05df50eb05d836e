//! Makes a module's two lists from its text alone: the paper's Req, sharpened by the symbol table (section 4).

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Token;
use super::lists::{Export, Lists, Need, Problem, Requirements, Site, Sort, Supplier};
use super::parser::{self, Declaration, Expr, Item, Syntax};
use super::terms::Terms;
use super::types::{Abstraction, Former, Generic, Type, View};
use crate::base::diagnostic::codes;
use crate::base::symbol::Symbol;
use crate::base::tokens::{Place, Word};
use crate::base::wording::variable_name;

/// What the name of an unknown starts with until it is given its letter. No written name can.
const UNNAMED: char = '#';

pub fn analyse(tokens: &[Token]) -> Lists {
    let Syntax { name, uses, heading, has_heading, items, problems } = parser::module(tokens);
    let mut lists = Lists::default();
    lists.name = name;
    lists.has_heading = has_heading;
    lists.problems = problems;
    let mut seen = FxHashSet::default();
    lists.uses = uses.into_iter().filter(|used| seen.insert(used.name)).collect();
    lists.items.push((None, heading));
    let mut claims = Claims::default();
    let exports: Vec<Option<usize>> =
        items.iter().map(|(item, place)| declare(&mut lists, &mut claims, item, *place)).collect();

    let mut main = Req::new(&lists);
    let mut templates = Vec::new();
    for ((item, _), export) in items.iter().zip(exports) {
        match item {
            Item::Declaration(declaration) if declaration.ty.as_ref().is_some_and(|ty| ty.order() > 0) => {
                let mut template = Req::new(&lists);
                template.body(declaration);
                templates.extend(export.map(|export| (export, lettered(template.entries))));
            }
            Item::Declaration(declaration) => main.body(declaration),
            Item::Import(word, ty) => main.need(*word, ty.clone(), Supplier::Used, false),
            Item::Assignment(target, value) => {
                let ty = main.name(*target, None, true);
                main.expression(value, Some(ty));
            }
            Item::Expression(expression) => _ = main.expression(expression, None),
            Item::Abstraction(_) | Item::Broken => {}
        }
    }
    lists.requirements = lettered(sharpened(main.entries, &lists.abstractions));
    for (export, template) in templates {
        lists.exports[export].template = template;
    }
    lists
}

/// What only one declaration of a name can have.
#[derive(PartialEq, Eq, Hash)]
enum Claim {
    Type(Generic),
    Variable,
}

/// Where in the exports list the declaration that made each claim is.
type Claims = FxHashMap<(Symbol, Claim), usize>;

/// Enters what `item` declares, and returns where it is in the exports list.
fn declare(lists: &mut Lists, claims: &mut Claims, item: &Item, extent: Place) -> Option<usize> {
    let declared = match item {
        Item::Declaration(declaration) => Some(declaration.name.name),
        Item::Abstraction(abstraction) => {
            lists.abstractions.push(abstraction.clone());
            Some(abstraction.name)
        }
        _ => None,
    };
    lists.items.push((declared, extent));
    let &Item::Declaration(Declaration { name, sort, ref ty, .. }) = item else { return None };
    let mut own = Vec::new();
    if let Some(ty) = ty {
        own.push((name.name, Claim::Type(ty.canonical())));
        if sort == Sort::Variable {
            own.push((name.name, Claim::Variable));
        }
    }
    if let Some(&earlier) = own.iter().filter_map(|claim| claims.get(claim)).min() {
        let message =
            format!("`{}` is already declared as {}", name.name, lists.exports[earlier].type_text());
        let place = name.place;
        let within = Some(name.name);
        lists.problems.push(Problem { code: codes::DUPLICATE, place, message, within });
        return None;
    }
    let index = lists.exports.len();
    claims.extend(own.into_iter().map(|claim| (claim, index)));
    lists.add_export(Export { name, sort, ty: ty.clone(), extent, template: Requirements::default() });
    Some(index)
}

/// Gathers the requirements of expressions. It unifies nothing, so it serves for a generic body too.
struct Req<'a> {
    lists: &'a Lists,
    within: Option<&'a Declaration>,
    entries: Vec<(Need, Site)>,
    /// The one entry of each free variable.
    free_variables: FxHashMap<Symbol, usize>,
    unknowns: usize,
}

impl<'a> Req<'a> {
    fn new(lists: &'a Lists) -> Req<'a> {
        Req { lists, within: None, entries: Vec::new(), free_variables: FxHashMap::default(), unknowns: 0 }
    }

    fn body(&mut self, declaration: &'a Declaration) {
        if let (Some(ty), Some(body)) = (&declaration.ty, &declaration.body) {
            self.within = Some(declaration);
            self.expression(body, ty.body.parts().last().cloned());
            self.within = None;
        }
    }

    /// Returns the result type of `expression`, which is `expected` if its context says what it must be.
    fn expression(&mut self, expression: &Expr, expected: Option<Type>) -> Type {
        match *expression {
            Expr::Literal(word, ty) => self.given(word, Type::base(ty), expected),
            Expr::Name(word) => self.name(word, expected, false),
            Expr::Variable(word) => Type::Applied(Former::Var, vec![self.name(word, None, true)]),
            Expr::Call(name, ref arguments, place) => {
                let arguments = arguments.iter().map(|argument| self.expression(argument, None)).collect();
                let result = expected.unwrap_or_else(|| self.unknown());
                let supplier = self.supplier(name, false);
                self.need(Word { name, place }, Type::procedure(arguments, result.clone()), supplier, false);
                result
            }
        }
    }

    fn name(&mut self, word: Word, expected: Option<Type>, must_be_variable: bool) -> Type {
        match self.supplier(word.name, must_be_variable) {
            Supplier::Given(ty) => self.given(word, ty, expected),
            Supplier::Own => {
                let ty = expected.unwrap_or_else(|| self.unknown());
                self.need(word, ty.clone(), Supplier::Own, must_be_variable);
                ty
            }
            Supplier::Used => {
                let entry = *self.free_variables.entry(word.name).or_insert(self.entries.len());
                if entry == self.entries.len() {
                    let ty = self.unknown();
                    self.need(word, ty, Supplier::Used, false);
                }
                let need = &mut self.entries[entry].0;
                need.must_be_variable |= must_be_variable;
                let ty = need.ty.clone();
                self.given(word, ty, expected)
            }
        }
    }

    /// What the symbol table says of `name`. A parameter hides a declaration, and a declaration hides any export.
    fn supplier(&self, name: Symbol, must_be_variable: bool) -> Supplier {
        let mut parameters = self.within.iter().flat_map(|declaration| &declaration.parameters);
        if let Some((_, ty)) = parameters.find(|(parameter, _)| *parameter == name) {
            return Supplier::Given(ty.clone());
        }
        let mut overloads = self.lists.overloads(name);
        // Under an abstraction a procedure takes either of two types, so its heading does not fix its arguments.
        let is_plain = !must_be_variable && self.lists.abstractions.is_empty();
        match (overloads.next(), overloads.next()) {
            (None, _) => Supplier::Used,
            (Some(Export { ty: Some(ty), sort, .. }), None)
                if ty.order() == 0 && (is_plain || *sort == Sort::Variable) =>
            {
                Supplier::Given(ty.body.clone())
            }
            _ => Supplier::Own,
        }
    }

    fn given(&mut self, word: Word, ty: Type, expected: Option<Type>) -> Type {
        let Some(expected) = expected else { return ty };
        self.need(word, expected.clone(), Supplier::Given(ty), false);
        expected
    }

    fn need(&mut self, Word { name, place }: Word, ty: Type, supplier: Supplier, must_be_variable: bool) {
        let within = self.within.map(|declaration| declaration.name.name);
        self.entries.push((Need { name, ty, supplier, must_be_variable }, Site { place, within }));
    }

    fn unknown(&mut self) -> Type {
        self.unknowns += 1;
        Type::Unknown(Symbol::new(&format!("{UNNAMED}{}", self.unknowns)))
    }
}

/// Solves the requirements whose names have a given type. One that fails, or that mixes representations, stays in
/// the list, to be reported with the types that the others give it.
fn sharpened(entries: Vec<(Need, Site)>, abstractions: &[Abstraction]) -> Vec<(Need, Site)> {
    if entries.iter().all(|(need, _)| !matches!(need.supplier, Supplier::Given(_))) {
        return entries;
    }
    let mut terms = Terms::default();
    let mut is_left = |(need, _): &&(Need, Site)| {
        let Supplier::Given(given) = &need.supplier else { return true };
        let wanted = terms.add(&need.ty, &[]);
        let given = terms.add(given, &[]);
        if terms.attempt(wanted, given, View::Concrete(abstractions)) {
            return false;
        }
        !terms.attempt(wanted, given, View::Abstract) || terms.other_representation(wanted, given).is_some()
    };
    let left: Vec<&(Need, Site)> = entries.iter().filter(&mut is_left).collect();
    let mut is_too_large = false;
    let mut solved = |ty: &Type| {
        let added = terms.add(ty, &[]);
        terms.read(added).unwrap_or_else(|| {
            is_too_large = true;
            ty.clone()
        })
    };
    let sharpened = left.into_iter().map(|(need, site)| (need.map(&mut solved), *site)).collect();
    if is_too_large { entries } else { sharpened }
}

/// Names the unknowns `?a`, `?b`, ... as they come in the list, keeping clear of those that the module writes.
fn lettered(entries: Vec<(Need, Site)>) -> Requirements {
    let unnamed = Requirements::new(entries);
    let mut met = Vec::new();
    let mut seen = FxHashSet::default();
    for ty in unnamed.listed().into_iter().flat_map(|index| unnamed.needs[index].types()) {
        ty.unknowns(&mut |name| {
            if seen.insert(name) {
                met.push(name);
            }
        });
    }
    let letters = (0..).map(|earlier| Symbol::new(&variable_name(earlier)));
    let made = met.into_iter().filter(|name| name.as_str().starts_with(UNNAMED));
    let names: FxHashMap<Symbol, Symbol> =
        made.zip(letters.filter(|letter| !seen.contains(letter))).collect();
    let rename = |ty: &Type| ty.renamed(&names);
    Requirements { needs: unnamed.needs.iter().map(|need| need.map(rename)).collect(), sites: unnamed.sites }
}

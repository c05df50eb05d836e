//! What more can be said of an undefined name: the type that its use requires, and the likely slip.

use super::candidates::{Candidate, Candidates, Remedy, fit_of, is_capital};
use super::fit::Gap;
use super::{HEADLINE, advise, offer_names, quoted_choice};
use crate::analysis::Fit;
use crate::base::diagnostic::{Diagnostic, Fix, Ground, Label};
use crate::base::symbol::Symbol;
use crate::base::wording::{clipped, counted};
use crate::lang::elm::editor::import_edit;
use crate::lang::elm::problem::{Advice, Undefined};
use crate::lang::elm::syntax::ast::{DeclarationKind, Qualified, Type, TypeKind};
use crate::lang::elm::syntax::habits::{self, Symptom};
use crate::lang::elm::world::{Found, Module, Namespace, UnitId, World};
use crate::lang::elm::{Checked, lower, project};
use crate::pipeline::Place;
use crate::types::Node;

/// How many characters of a type a note shows.
const TYPE_WIDTH: usize = 300;

struct Explanation<'a> {
    gap: &'a Gap<'a>,
    world: World<'a>,
    module: &'a Module,
    name: Qualified,
    diagnostic: Diagnostic<Place>,
}

pub fn explain(
    checked: Checked<'_>,
    unit: UnitId,
    undefined: &Undefined,
    advice: Option<&Advice>,
    diagnostic: Diagnostic<Place>,
) -> Diagnostic<Place> {
    let world = checked.context;
    let gap = &Gap::new(checked, unit, undefined);
    let mut explanation =
        Explanation { gap, world, module: world.module_of(unit), name: undefined.name, diagnostic };
    explanation.diagnostic.atom = Some(undefined.name.to_string());
    explanation.add_grounds();
    let is_habit = advice.is_some_and(|advice| explanation.tell_habit(advice));
    explanation.tell_required(is_habit);
    if !is_habit && undefined.is_searched {
        explanation.tell_cause();
    }
    explanation.diagnostic
}

impl Explanation<'_> {
    fn note(&mut self, note: String) {
        self.diagnostic.notes.push(note);
    }

    /// The name as it was sought. All that is sought in a module that is not imported has that in common, too.
    fn add_grounds(&mut self) {
        let mut names = vec![self.name.to_string()];
        if let Some(prefix) = self.name.qualifier {
            match self.module.scope.sources(Some(prefix)).collect::<Vec<_>>()[..] {
                [] => names.push(prefix.to_string()),
                [only] => names[0] = format!("{}.{}", self.world.module(only).name(), self.name.name),
                _ => {}
            }
        }
        self.diagnostic.turns_on = names.into_iter().map(|name| Ground { name, location: None }).collect();
    }

    fn tell_required(&mut self, is_habit: bool) {
        let Some(found) = &self.gap.required else { return };
        if matches!(found.types.node(found.here), Node::Variable(_)) {
            return;
        }
        let def = self.world.unit(self.gap.unit).defs[0].1;
        let required = self.gap.checked.print_one(def, &found.types, found.here);
        let longer = format!("{}; its use here requires {required}", self.diagnostic.message);
        if longer.chars().count() <= HEADLINE && !is_habit {
            self.diagnostic.message = longer;
        } else if !is_habit {
            self.note(format!("its use here requires {}", clipped(&required, TYPE_WIDTH)));
        }
        self.diagnostic.expected = Some(required);
    }

    /// Returns whether the habit is the better explanation.
    fn tell_habit(&mut self, advice: &Advice) -> bool {
        let Some(habit) = advice.habit else { return false };
        let candidates = Candidates::new(self.gap);
        let mut instead = candidates.among(&habit.instead);
        if habit.symptom != Symptom::Misreading {
            // `null` may be `Json.Decode.null`, and `None` a constructor that is not imported.
            let rivals = candidates.same_name();
            let is_outdone = fit_of(&rivals) < fit_of(&instead) || rivals.iter().any(|rival| rival.is_own);
            if is_outdone || (habit.must_fit && fit_of(&instead) == Fit::Misfits) {
                return false;
            }
        }
        advise(&mut self.diagnostic, advice);
        instead.retain(|candidate| candidate.fit != Fit::Misfits);
        self.offer(&instead);
        true
    }

    fn tell_cause(&mut self) {
        if self.tell_keyword() || self.tell_other_namespace() {
            return;
        }
        self.tell_missing_bar();
        let found = Candidates::new(self.gap).likeliest();
        // What a module hides is nearer than another spelling, or another module's name that may not fit.
        if (self.name.qualifier.is_some() || fit_of(&found) != Fit::Fits || is_capital(self.name.name))
            && self.tell_hidden()
        {
            return;
        }
        let prefix = self.name.qualifier.filter(|&prefix| !self.module.scope.has_prefix(prefix));
        match prefix {
            Some(prefix) if found.is_empty() => self.tell_unimported(prefix),
            Some(prefix) => {
                self.tell_alias(prefix);
                self.offer(&found);
            }
            None if found.is_empty() => self.tell_namesake(),
            None => self.offer(&found),
        }
    }

    /// A type that has the name of its module, a value of elm/core that no import has reached, or
    /// `list.map` for `List.map`.
    fn tell_namesake(&mut self) {
        let name = self.name.name;
        if self.name.qualifier.is_some() {
            return;
        }
        let place = self.world.locate(self.diagnostic.location);
        if self.gap.undefined.namespace == Namespace::Type {
            if self.world.can_import(self.module, name) && self.world.importable(self.module, name).is_none()
            {
                let import = format!("{name} exposing ({name})");
                self.note(format!("there is a module `{name}`; did you mean to write `import {import}`?"));
                if project::is_in_core(name, name) {
                    self.add_import(&import);
                }
            }
            return;
        }
        let is_unread = |&module: &Symbol| self.world.importable(self.module, module).is_none();
        let homes: Vec<Symbol> = project::core_modules_with(name).filter(is_unread).collect();
        if !homes.is_empty() {
            self.note(format!("`{name}` can be imported from {}", quoted_choice(&homes)));
        }
        let is_it = |prefix: &Symbol| prefix.as_str().eq_ignore_ascii_case(name.as_str());
        let prefix = self.module.scope.prefixes().into_iter().map(|(prefix, _)| prefix).find(is_it);
        if let Some(prefix) =
            prefix.filter(|_| place.source.text()[place.span.end as usize..].starts_with('.'))
        {
            self.note(format!("the name of a module starts with a capital letter; did you mean `{prefix}`?"));
        }
    }

    /// A variant that lacks its `|` is read as an argument of the one before.
    fn tell_missing_bar(&mut self) {
        let declaration = &self.world.unit(self.gap.unit).declaration;
        let DeclarationKind::Custom { constructors, .. } = declaration.kind else { return };
        let place = self.world.locate(self.diagnostic.location);
        let starts_line =
            place.source.text()[..place.span.start as usize].trim_end_matches(' ').ends_with('\n');
        let has_it = |constructor: &Type| match constructor.kind {
            TypeKind::Named { arguments, .. } => {
                declaration[arguments].iter().any(|argument| argument.span == self.diagnostic.location.span)
            }
            _ => false,
        };
        if starts_line && self.name.qualifier.is_none() && declaration[constructors].iter().any(has_it) {
            self.note(format!("if `{}` is meant as a variant, a `|` is missing before it", self.name));
        }
    }

    /// `const limit = 10`.
    fn tell_keyword(&mut self) -> bool {
        let meant = lower::meant_to_declare(self.world, self.module, self.name.name);
        let Some(unit) = meant.filter(|&unit| self.name.qualifier.is_none() && unit != self.gap.unit) else {
            return false;
        };
        let place = self.world.name_place(unit);
        let keyword = self.world.locate(place);
        let Some(habit) = habits::of_name(Symptom::Keyword, keyword.text()) else { return false };
        advise(&mut self.diagnostic, &Advice { rule: habit.rule.to_owned(), habit: None, edit: None });
        let label = format!("this defines a function called `{}`", keyword.text());
        self.diagnostic.labels.push(Label { location: place, message: label });
        true
    }

    /// A type where a value is needed, or a constructor where a type is.
    fn tell_other_namespace(&mut self) -> bool {
        let is_value = self.gap.undefined.namespace == Namespace::Value;
        let other = if is_value { Namespace::Type } else { Namespace::Value };
        let Found::Declared(declared) = self.world.find(self.module, other, self.name) else { return false };
        let name = self.name;
        let owner = &self.world.unit(declared.unit).declaration;
        let Some(owner_name) = owner.name.map(|own| own.symbol).filter(|_| owner.is_type()) else {
            return false;
        };
        let constructors: Vec<Symbol> = owner.values().iter().map(|value| value.symbol).collect();
        let home = self.world.module_of(declared.unit);
        let is_exposed =
            |&constructor: &Symbol| self.world.exposed(home, Namespace::Value, constructor).is_some();
        let note = match owner.kind {
            _ if !is_value => {
                format!("`{name}` is a constructor, not a type; it makes values of the type `{owner_name}`")
            }
            // The type has a constructor of its own name, which is out of reach.
            _ if constructors.contains(&name.name) => return false,
            DeclarationKind::Alias { .. } => {
                format!(
                    "`{name}` is a type, not a value; only the alias of a closed record is a constructor too"
                )
            }
            _ if !home.is_own && !constructors.iter().all(is_exposed) => {
                format!("`{name}` is a type, not a value")
            }
            _ if home.id != self.module.id && !constructors.iter().all(is_exposed) => {
                format!(
                    "`{name}` is a type, not a value, and `{}` does not expose its constructors",
                    home.name()
                )
            }
            _ => format!(
                "`{name}` is a type, not a value; its values are made with {}",
                quoted_choice(&constructors)
            ),
        };
        self.note(note);
        let candidates = Candidates::new(self.gap);
        let mut found = candidates.likeliest();
        if !is_value && found.is_empty() {
            found = candidates.among(&[&Qualified { name: owner_name, ..name }.to_string()]);
        }
        found.retain(|candidate| candidate.fit != Fit::Misfits);
        self.offer(&found);
        true
    }

    fn tell_hidden(&mut self) -> bool {
        let namespace = self.gap.undefined.namespace;
        let name = self.name.name;
        for (prefix, id) in self.module.scope.prefixes() {
            let other = self.world.module(id);
            let is_opened = || self.module.scope.sources(None).any(|source| source == id);
            let is_sought = match self.name.qualifier {
                Some(written) => written == prefix,
                None => other.is_own && is_opened(),
            };
            let entry = is_sought.then(|| self.world.entry(other, namespace, name)).flatten();
            let Some(declared) = entry.filter(|entry| !entry.is_exposed).and_then(|entry| entry.declared)
            else {
                continue;
            };
            let owner = &self.world.unit(declared.unit).declaration;
            let listed = match (owner.kind, owner.name) {
                (DeclarationKind::Custom { .. }, Some(own)) if namespace == Namespace::Value => {
                    format!("{}(..)", own.symbol)
                }
                _ => name.to_string(),
            };
            let mut note = format!("`{}` defines `{name}` but does not expose it", other.name());
            if other.is_own {
                note += &format!("; its `exposing` list would need `{listed}`");
            }
            self.note(note);
            return true;
        }
        false
    }

    /// Says so if the module `prefix` is imported under another name.
    fn tell_alias(&mut self, prefix: Symbol) -> bool {
        let mut prefixes = self.module.scope.prefixes().into_iter();
        let Some((alias, _)) = prefixes.find(|&(_, id)| self.world.module(id).name() == prefix) else {
            return false;
        };
        self.note(format!("`{prefix}` is imported as `{alias}`, and is known here only by that name"));
        true
    }

    /// Nothing is imported as `prefix`, and no module that has been read has the name.
    fn tell_unimported(&mut self, prefix: Symbol) {
        let name = self.name.name;
        if self.tell_alias(prefix) {
            return;
        }
        if let Some(other) = self.world.importable(self.module, prefix) {
            let obstacle = match self.world.exposed(other, self.gap.undefined.namespace, name) {
                Some(_) => "importing it here would make a cycle".to_owned(),
                None => format!("it does not expose `{name}` either"),
            };
            self.note(format!("`{prefix}` is not imported, and {obstacle}"));
        } else if self.world.can_import(self.module, prefix) {
            self.note(format!("`{prefix}` is not imported; add `import {prefix}`"));
            if project::is_in_core(prefix, name) {
                self.add_import(prefix.as_str());
            }
        } else if let Some(package) = project::well_known_package(prefix) {
            self.note(format!(
                "`{prefix}` is not imported; a module of that name is in the package {package}"
            ));
        } else {
            self.note(format!("no module is imported as `{prefix}`; is an `import` missing?"));
        }
    }

    fn add_import(&mut self, import: &str) {
        let header = self.world.unit_ranked(self.module.id, self.module.text.syntax.items.len());
        if let Some((header, (location, text))) = header.zip(import_edit(self.module, [import])) {
            let location = Place { unit: header, span: location.span };
            self.diagnostic.fixes.push(Fix { title: format!("Add `import {import}`"), location, text });
        }
    }

    /// All of `found` fit equally well. If that is not at all, they are named but not offered.
    fn offer(&mut self, found: &[Candidate]) {
        let fits = fit_of(found) != Fit::Misfits;
        let mut names = Vec::new();
        for candidate in found.iter().take(super::OFFERED) {
            match &candidate.remedy {
                Remedy::Write(name) => names.push(name.as_str()),
                Remedy::Import(import) => {
                    self.note(match self.name.qualifier {
                        Some(prefix) => format!("`{prefix}` is not imported; add `import {import}`"),
                        None => format!("`import {import}` would bring it"),
                    });
                    if fits {
                        self.add_import(import);
                    }
                }
                Remedy::Move(module) => {
                    self.note(format!("`{module}` exposes `{}`, but is not imported", self.name.name))
                }
            }
        }
        if fits {
            offer_names(&mut self.diagnostic, &names);
        } else if !names.is_empty() {
            let reason = match self.gap.undefined.arguments {
                Some(given) if self.gap.undefined.namespace == Namespace::Type => {
                    format!("It cannot be given {}", counted(given, "argument"))
                }
                _ => "Its type does not fit here".to_owned(),
            };
            self.note(format!("did you mean {}? {reason}, though", quoted_choice(&names)));
        }
    }
}

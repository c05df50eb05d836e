//! The names that an undefined one may have been meant to be. Each has been looked up from where it would stand.

use super::fit::Gap;
use super::imports;
use crate::analysis::Fit;
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::ast::{DeclarationKind, Qualified};
use crate::lang::elm::world::{Declared, Found, Module, World};

/// A module with more names than this is searched only through its dictionary.
const MOST_NAMES_READ: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    pub fit: Fit,
    pub remedy: Remedy,
    /// Whether the program declares it, and not a package.
    pub is_own: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Remedy {
    /// Write this in place of the name.
    Write(String),
    /// Keep the name, and put this after the word `import`.
    Import(String),
    /// Import this module, and qualify the name with it.
    Move(String),
}

pub struct Candidates<'a> {
    gap: &'a Gap<'a>,
    world: World<'a>,
    module: &'a Module,
    name: Qualified,
}

pub fn is_word(name: Symbol) -> bool {
    name.as_str().starts_with(char::is_alphabetic)
}

pub fn is_capital(name: Symbol) -> bool {
    name.as_str().starts_with(char::is_uppercase)
}

/// Those of `found` that fit best, in order.
fn best(mut found: Vec<Candidate>) -> Vec<Candidate> {
    found.sort();
    found.dedup();
    let best = found.first().map(|first| first.fit);
    found.retain(|candidate| Some(candidate.fit) == best);
    found
}

pub fn fit_of(found: &[Candidate]) -> Fit {
    found.first().map_or(Fit::Misfits, |first| first.fit)
}

impl<'a> Candidates<'a> {
    pub fn new(gap: &'a Gap<'a>) -> Candidates<'a> {
        let world = gap.checked.context;
        Candidates { gap, world, module: world.module_of(gap.unit), name: gap.undefined.name }
    }

    /// The likeliest. A search is made only if those before it found nothing that fits.
    pub fn likeliest(&self) -> Vec<Candidate> {
        let mut found = self.requalified();
        if fit_of(&found) != Fit::Fits {
            let respelt = self.respelt();
            if found.is_empty() || fit_of(&respelt) < fit_of(&found) {
                found = respelt;
            }
        }
        if fit_of(&found) != Fit::Fits {
            found = best([found, self.unimported()].concat());
        }
        if fit_of(&found) == Fit::Misfits {
            let mut farther = best(self.farther());
            farther.retain(|candidate| candidate.fit != Fit::Misfits);
            if !farther.is_empty() {
                return farther;
            }
        }
        found
    }

    /// What other modules have under the very name, unless it does not fit.
    pub fn same_name(&self) -> Vec<Candidate> {
        let mut found = best([self.requalified(), self.unimported()].concat());
        found.retain(|candidate| candidate.fit != Fit::Misfits);
        found
    }

    /// Those of `names` that are in scope.
    pub fn among(&self, names: &[&str]) -> Vec<Candidate> {
        let qualified = |text: &&str| match text.rsplit_once('.') {
            Some((qualifier, name)) => {
                Qualified { qualifier: Some(Symbol::new(qualifier)), name: Symbol::new(name) }
            }
            None => Qualified { qualifier: None, name: Symbol::new(text) },
        };
        let mut found: Vec<Candidate> =
            names.iter().map(qualified).filter_map(|name| self.written(name)).collect();
        // They stay in the order given.
        found.sort_by_key(|candidate| candidate.fit);
        let best = fit_of(&found);
        found.retain(|candidate| candidate.fit == best);
        found
    }

    /// `other`, if it would mean something in place of the name.
    fn written(&self, other: Qualified) -> Option<Candidate> {
        let undefined = self.gap.undefined;
        if other == self.name || (other.qualifier.is_some() && undefined.is_updated) {
            return None;
        }
        let local = undefined.locals.iter().find(|local| other.qualifier.is_none() && local.0 == other.name);
        let (fit, is_own) = match (local, self.world.find(self.module, undefined.namespace, other)) {
            (Some(&(_, local)), _) => (self.gap.fit_of_local(local), true),
            (None, Found::Declared(declared)) if !self.is_circular(declared) => {
                (self.gap.fit(declared), self.world.unit(declared.unit).is_own)
            }
            _ => return None,
        };
        Some(Candidate { fit, remedy: Remedy::Write(other.to_string()), is_own })
    }

    /// Only a function can be defined by way of itself.
    fn is_circular(&self, declared: Declared) -> bool {
        declared.unit == self.gap.unit
            && match self.world.unit(declared.unit).declaration.kind {
                DeclarationKind::Value { parameters, .. } => parameters.is_empty(),
                kind => matches!(kind, DeclarationKind::Alias { .. }),
            }
    }

    /// The same name from a module that is imported, or from this one.
    fn requalified(&self) -> Vec<Candidate> {
        let mut found = Vec::new();
        for (prefix, id) in self.module.scope.prefixes().into_iter().filter(|_| is_word(self.name.name)) {
            let Some(candidate) = self.written(Qualified { qualifier: Some(prefix), ..self.name }) else {
                continue;
            };
            let other = self.world.module(id);
            // `List.length` is no guess at `Dict.length`, but the program's own names move between its modules.
            let is_likely = self.name.qualifier.is_none_or(|written| {
                if self.module.scope.has_prefix(written) {
                    candidate.fit == Fit::Fits || (other.is_own && candidate.fit == Fit::Unknown)
                } else if self.world.can_import(self.module, written) {
                    written == other.name()
                } else {
                    other.name().as_str().ends_with(&format!(".{written}"))
                        || spelling::nearest(written.as_str(), [prefix.as_str()]).is_some()
                }
            });
            if is_likely {
                found.push(candidate);
            }
        }
        if self.name.qualifier.is_some_and(|written| self.is_own_prefix(written)) {
            let here = self.written(Qualified { qualifier: None, ..self.name });
            found.extend(here.filter(|candidate| candidate.fit != Fit::Misfits));
        }
        best(found)
    }

    /// Whether `prefix` is this module's name, or that of a module from which a name can have moved here.
    fn is_own_prefix(&self, prefix: Symbol) -> bool {
        prefix == self.module.name() || self.sources().iter().any(|source| source.is_own)
    }

    /// The modules in which the name was sought.
    fn sources(&self) -> Vec<&'a Module> {
        let imported = self.module.scope.sources(self.name.qualifier).map(|id| self.world.module(id));
        imported.chain(self.name.qualifier.is_none().then_some(self.module)).collect()
    }

    fn locals(&self) -> impl Iterator<Item = Symbol> {
        self.gap.undefined.locals.iter().map(|local| local.0).filter(|_| self.name.qualifier.is_none())
    }

    /// The nearest other spellings. The search widens only while it finds none that fits, since a scope can have
    /// thousands of names within two slips, as `value17` has among `value1` to `value30000`.
    fn respelt(&self) -> Vec<Candidate> {
        let written = self.name.name.as_str();
        let sources = self.sources();
        let mut found = Vec::new();
        for slips in spelling::distances(written).filter(|_| is_word(self.name.name)) {
            let declared = sources.iter().flat_map(|source| self.within(source, slips));
            let locals = self.locals().filter(|local| spelling::is_within(written, local.as_str(), slips));
            // Only a name that differs in nothing else may differ in its capital.
            let is_alike = |other: &Symbol| slips == 0 || is_capital(*other) == is_capital(self.name.name);
            let near = best(self.spelt(self.name.qualifier, declared.chain(locals).filter(is_alike)));
            if found.is_empty() || fit_of(&near) != Fit::Misfits {
                found = near;
            }
            if fit_of(&found) != Fit::Misfits {
                break;
            }
        }
        found
    }

    fn within(&self, source: &'a Module, slips: usize) -> Vec<Symbol> {
        self.world.dictionary(source, self.gap.undefined.namespace).within(self.name.name.as_str(), slips).0
    }

    /// The first few of `names` that mean something after `qualifier`.
    fn spelt(&self, qualifier: Option<Symbol>, names: impl Iterator<Item = Symbol>) -> Vec<Candidate> {
        const MOST_TRIED: usize = 12;
        let mut names: Vec<Symbol> = names.filter(|&name| is_word(name)).collect();
        names.sort_unstable_by_key(|name| name.as_str());
        names.dedup();
        names
            .into_iter()
            .filter_map(|name| self.written(Qualified { qualifier, name }))
            .take(MOST_TRIED)
            .collect()
    }

    /// The same name from a module that is not imported.
    fn unimported(&self) -> Vec<Candidate> {
        let namespace = self.gap.undefined.namespace;
        let mut found = Vec::new();
        for (other, declared) in imports::exposers(self.world, self.module, namespace, self.name.name) {
            let remedy = match self.name.qualifier {
                Some(prefix) if self.module.scope.has_prefix(prefix) && other.is_own => {
                    Some(Remedy::Move(other.name().to_string()))
                }
                _ => imports::bringing(self.world, other, declared, namespace, self.name).map(Remedy::Import),
            };
            // A module that is imported under another name has been offered under that name.
            let Some(remedy) = remedy.filter(|_| !self.module.scope.sees(other.id)) else { continue };
            let fit = self.gap.fit(declared);
            let is_named = self.name.qualifier == Some(other.name());
            if (fit != Fit::Misfits || is_named) && !imports::leads_to(self.world, other, self.module) {
                found.push(Candidate { fit, remedy, is_own: other.is_own });
            }
        }
        found
    }

    /// Names that share much with this one, as after a renaming, and misspelt ones that also lack their qualifiers.
    fn farther(&self) -> Vec<Candidate> {
        let written = self.name.name;
        let namespace = self.gap.undefined.namespace;
        let is_akin = |other: &Symbol| {
            is_capital(*other) == is_capital(written) && spelling::is_akin(written.as_str(), other.as_str())
        };
        let mut sources = self.sources();
        sources.retain(|source| self.world.all_names(source, namespace).len() <= MOST_NAMES_READ);
        let declared = sources.iter().flat_map(|source| self.world.all_names(source, namespace));
        let mut found = self.spelt(self.name.qualifier, declared.chain(self.locals()).filter(is_akin));
        if self.name.qualifier.is_none() && self.gap.required.is_some() {
            let slips = *spelling::distances(written.as_str()).end();
            for (prefix, id) in self.module.scope.prefixes() {
                let near = self.within(self.world.module(id), slips).into_iter();
                found.extend(self.spelt(Some(prefix), near).into_iter().filter(|near| near.fit == Fit::Fits));
            }
        }
        found
    }
}

//! Dead code, in any language that can say what uses what. `rules/unused.rs` decides what is dead.

pub mod fix;
mod kept;
pub mod lifeline;
mod wording;

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::kept::MARKER;
use self::wording::Users;
pub use self::wording::code_of;
use crate::analysis::usage::{Declared, EntryPoint, Removal, Request, Sort, Usage};
use crate::base::diagnostic::{Diagnostic, Fix, Severity};
use crate::base::error::Error;
use crate::base::symbol::Symbol;
use crate::engine::Keep;
use crate::lang::Options;
use crate::rules::schema::{Audience, Item, ItemId};
use crate::rules::unused::Liveness;
use crate::session::Session;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub entries: Vec<EntryPoint>,
    /// The files and folders in which nothing is reported or changed, by absolute path.
    pub excluded: Vec<PathBuf>,
}

/// `options`, as a program must be checked for its dead code to be found.
pub fn checking(options: &Options) -> Options {
    Options { keep: Keep::Nothing, library_bodies: true, ..options.clone() }
}

/// What tells a finding from the others in any version of its program.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key(Sort, [Option<Symbol>; 3], String);

impl Key {
    pub fn of(found: &Declared) -> Key {
        Key(found.sort, [found.module, found.definition, found.of], found.name().to_owned())
    }
}

/// The dead code of one version of a program.
pub struct Unused<'a> {
    session: &'a Session,
    pub usage: Usage,
    /// The program's errors. With any, only what is certain is found, and nothing can be removed.
    pub errors: Vec<Diagnostic>,
    /// The files that must not change, by their paths in the program.
    frozen: FxHashSet<PathBuf>,
    /// The roots that the user's comments and settings add, or an error.
    kept: Vec<(Item, kept::Reason)>,
    /// Indexes into the usage's declarations, in the order of their places.
    dead: Vec<usize>,
    only_tested: Vec<usize>,
    /// For each dead item, the dead ones that mention it.
    users: FxHashMap<Item, Vec<usize>>,
}

impl<'a> Unused<'a> {
    /// The session must have been opened with the options of [`checking`].
    pub fn of(session: &'a Session, settings: &Settings) -> Result<Unused<'a>, Error> {
        let mut errors = session.diagnostics();
        errors.retain(|found| found.severity == Severity::Error);
        let request =
            Request { files: session.files(), entries: &settings.entries, has_errors: !errors.is_empty() };
        let usage = session.analysis().usage(request).ok_or_else(|| {
            Error::new(
                session.path(),
                format!("is in {}, and dead code is found only in Elm and glide", session.language.name),
            )
        })?;
        let frozen = kept::frozen_files(session, &usage, settings);
        let kept = kept::roots(&usage, &frozen, &errors);
        let mut unused = Unused {
            session,
            usage,
            errors,
            frozen,
            kept,
            dead: Vec::new(),
            only_tested: Vec::new(),
            users: FxHashMap::default(),
        };
        unused.derive();
        Ok(unused)
    }

    fn roots(&self) -> Vec<(ItemId, Audience)> {
        let always = [(Item::Program, Audience::Program), (Item::Tests, Audience::Tests)];
        let kept = self.kept.iter().map(|&(item, _)| (item, Audience::Program));
        let all = always.into_iter().chain(self.usage.roots.iter().copied()).chain(kept);
        all.filter_map(|(item, audience)| Some((self.usage.id(item)?, audience))).collect()
    }

    fn liveness(&self) -> Liveness<'_> {
        let mut rules = Liveness::over(&self.usage);
        rules.root = self.roots();
        rules.declared.clone_from(&self.usage.declared_ids);
        rules.nameless.clone_from(&self.usage.nameless);
        rules.run();
        rules
    }

    fn derive(&mut self) {
        let Liveness { dead, only_tested, mentioned, .. } = self.liveness();
        let (declared, ids) = (&self.usage.declared, &self.usage.declared_ids);
        let among = |rows: Vec<(ItemId, ItemId)>| {
            let rows: FxHashSet<(ItemId, ItemId)> = rows.into_iter().collect();
            let mut found: Vec<usize> =
                (0..declared.len()).filter(|&index| rows.contains(&ids[index])).collect();
            found.sort_by_key(|&index| (declared[index].location.path(), declared[index].location.span));
            found
        };
        self.dead = among(dead);
        self.only_tested = among(only_tested);
        self.only_tested.retain(|&index| wording::is_worth_testing(declared[index].sort));
        let places: FxHashMap<ItemId, usize> =
            self.dead.iter().rev().map(|&index| (ids[index].0, index)).collect();
        for (used, user) in mentioned {
            self.users.entry(self.usage.item(used)).or_default().push(places[&user]);
        }
        self.users.values_mut().for_each(|users| users.sort_unstable());
    }

    pub fn dead(&self) -> impl Iterator<Item = &Declared> {
        self.dead.iter().map(|&index| &self.usage.declared[index])
    }

    pub fn only_tested(&self) -> impl Iterator<Item = &Declared> {
        self.only_tested.iter().map(|&index| &self.usage.declared[index])
    }

    /// The dead code that mentions `item`.
    fn users_of(&self, item: Item) -> impl Iterator<Item = &Declared> {
        self.users.get(&item).into_iter().flatten().map(|&index| &self.usage.declared[index])
    }

    /// The warning for something that is dead.
    pub fn diagnostic(&self, found: &Declared) -> Diagnostic {
        let diagnostic = wording::diagnostic(found, Users::Dead(self.users_of(found.item).collect()));
        match self.usage.fixed.contains(&found.item) && self.usage.has_unchecked_tests {
            true => {
                diagnostic.with_note("the tests may match on its type, so it is removed only with --tests")
            }
            false => diagnostic,
        }
    }

    /// The warning for something that only tests use.
    pub fn tested_diagnostic(&self, found: &Declared) -> Diagnostic {
        wording::diagnostic(
            found,
            if self.usage.has_unchecked_tests { Users::UncheckedTests } else { Users::Tests },
        )
    }

    /// The warnings for `dead`, each with the fix that removes it, if that is within one file.
    pub fn diagnostics_with_fixes(&self, dead: &[&Declared]) -> Vec<Diagnostic> {
        dead.iter()
            .map(|&found| Diagnostic { fixes: Vec::from_iter(self.fix(found)), ..self.diagnostic(found) })
            .collect()
    }

    /// One edit that spans all those of the removal.
    fn fix(&self, found: &Declared) -> Option<Fix> {
        let (title, Removal { edits, deleted, .. }) = self.removal_of(found)?;
        let (first, last) = (&edits.first()?.0, &edits.last()?.0);
        if !deleted.is_empty() || edits.iter().any(|(place, _)| place.path() != first.path()) {
            return None;
        }
        let location = first.source.at(first.span.to(last.span));
        Some(Fix { title, text: fix::edited(&location, &edits), location })
    }

    /// How to remove `found` with the dead code that mentions it, and what to call that.
    pub fn removal_of(&self, found: &Declared) -> Option<(String, Removal)> {
        // The removals of a long chain of dead code would each repeat most of the others.
        const MOST_TOGETHER: usize = 100;
        let mut together = vec![found];
        let mut seen = FxHashSet::from_iter([found.item]);
        let mut next = 0;
        while let Some(item) = together.get(next).map(|found| found.item) {
            together.extend(self.users_of(item).filter(|user| seen.insert(user.item)));
            next += 1;
            if together.len() > MOST_TOGETHER {
                return None;
            }
        }
        let removal =
            self.removal(&together).filter(|removal| removal.stuck.is_empty() && self.allows(removal))?;
        Some((wording::title(found, together.len() > 1), removal))
    }

    fn removal(&self, dead: &[&Declared]) -> Option<Removal> {
        let mut removal =
            self.session.analysis().removal(&self.usage, dead).filter(|_| self.errors.is_empty())?;
        removal
            .stuck
            .extend(dead.iter().map(|found| found.item).filter(|item| self.usage.fixed.contains(item)));
        Some(removal)
    }

    /// Whether `removal` leaves alone the files that were left out.
    fn allows(&self, removal: &Removal) -> bool {
        removal.edits.iter().all(|(place, _)| !self.frozen.contains(place.path()))
    }

    /// The first of `entries` that names nothing in the program.
    pub fn unmatched<'e>(&self, entries: &'e [EntryPoint]) -> Option<&'e EntryPoint> {
        let is_named = |entry: &EntryPoint, found: &Declared| match (found.sort, found.module) {
            (Sort::Module, Some(module)) => entry.names_module(module),
            (Sort::Definition | Sort::Type, module) => entry.names(module, found.name()),
            _ => false,
        };
        entries.iter().find(|entry| !self.usage.declared.iter().any(|found| is_named(entry, found)))
    }
}

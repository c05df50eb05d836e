//! What an editor asks about a place in a glide file.

use std::path::Path;

use super::Glide;
use crate::base::source::{Location, Span};
use crate::engine::{Site, Target};
use crate::lang::editing::{self, Action, Completion, Hover, Role, touches};
use crate::lang::host::{Host, editor};
use crate::lang::{Checker, Definition, Hint};

impl Glide {
    fn site_at(&self, cursor: &Location) -> Option<Site> {
        let around = self.own_definitions().into_iter().filter(|&def| touches(cursor, &self.extent(def)));
        around.filter_map(|def| editor::site_at(self, def, cursor)).next_back()
    }

    /// The top-level name at `cursor`, which may be a constructor in the declaration of its type.
    fn target_at(&self, cursor: &Location) -> Option<Target> {
        let is_here = |&target: &Target| self.place_of(target).is_some_and(|place| touches(cursor, &place));
        match self.site_at(cursor) {
            Some(site) => editor::target_at(self, site),
            None => self.scope.values.values().map(|value| value.target).find(is_here),
        }
    }

    pub(super) fn hover_at(&self, cursor: &Location) -> Option<Hover> {
        let Some(site) = self.site_at(cursor) else { return editing::hover(self, cursor) };
        let target = editor::target_at(self, site);
        let doc = target.and_then(|target| comment_above(&self.extent(target.def)));
        Some(Hover { doc, ..editor::hover(self, site, target.and_then(|target| self.type_text(target)))? })
    }

    pub(super) fn declaration_at(&self, cursor: &Location) -> Option<Location> {
        match self.site_at(cursor).and_then(|site| editor::local_places(self, site)) {
            Some((binder, _)) => Some(binder),
            None => self.place_of(self.target_at(cursor)?),
        }
    }

    pub(super) fn references_at(&self, cursor: &Location) -> Vec<Location> {
        if let Some((_, uses)) = self.site_at(cursor).and_then(|site| editor::local_places(self, site)) {
            return uses;
        }
        let Some(target) = self.target_at(cursor) else { return Vec::new() };
        let atoms = self.own_definitions().into_iter().flat_map(|def| self.engine.program.atoms(def));
        atoms
            .filter(|&site| editor::target_at(self, site) == Some(target))
            .map(|site| self.locate(site))
            .collect()
    }

    pub(super) fn completions_at(&self, cursor: &Location) -> Vec<Completion> {
        let library = self.prelude.values.iter().filter(|(name, _)| !self.scope.values.contains_key(name));
        let top_level = self.scope.values.iter().chain(library).map(|(name, value)| Completion {
            role: if value.fields.is_some() { Role::Constructor } else { Role::Value },
            text: name.to_string(),
            type_text: self
                .unit_of(value.target.def)
                .is_lowered
                .then(|| self.type_text(value.target))
                .flatten(),
        });
        let locals = self.site_at(cursor).into_iter().flat_map(|site| editor::locals_in_scope(self, site));
        locals.chain(top_level).collect()
    }

    pub(super) fn hints_in(&self, path: &Path) -> Vec<Hint> {
        let mut hints = editing::hints(self, path);
        hints.extend(self.own_definitions().into_iter().flat_map(|def| editor::local_hints(self, def)));
        hints.sort_by_key(|hint| hint.location.span);
        hints
    }

    pub(super) fn actions_at(&self, range: &Location) -> Vec<Action> {
        let definitions = self.definitions().into_iter();
        let inferred = definitions.filter(|found| !found.annotated && found.extent.overlaps(range));
        let declare = |found: Definition| {
            let (name, start) = (found.name.name, found.extent.span.start);
            let place = found.extent.source.at(Span { start, end: start });
            let edits = vec![(place, format!("Declare {name} :: {}\n", found.type_text))];
            Action { title: format!("Declare the type of `{name}`"), edits, mends: None }
        };
        inferred.map(declare).collect()
    }
}

/// The comment lines that stand directly above a declaration.
fn comment_above(extent: &Location) -> Option<String> {
    let before = extent.source.text()[..extent.span.start as usize].lines().rev();
    let mut lines: Vec<&str> = before.map_while(|line| Some(line.strip_prefix("--")?.trim())).collect();
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

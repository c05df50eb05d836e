//! Takes in a surveyed version: swaps the texts, has their declarations matched, and works out again what each module
//! that changed declares and imports. Whatever comes out differently is a changed lookup.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Scope;
use super::table::NameTable;
use super::{Destination, Elm, Module, ModuleId, Parsed, Text};
use crate::base::threads::PARALLEL_FROM;
use crate::lang::elm::reading::{Reached, Survey, Whole, modules_among};
use crate::pipeline::{Relisting, Revision};
use crate::rules::schema::{EditIndex, Lookup};

pub fn declare(elm: &mut Elm, survey: Survey, revision: &mut Revision<'_, Parsed>) {
    elm.modules.recycle();
    let mut intake = Intake { elm, revision, texts: Vec::new(), rescoped: BTreeMap::new() };
    match survey {
        Survey::Texts(texts) => texts.into_iter().for_each(|(id, text)| intake.replace_text(id, text)),
        Survey::Relinked(id, text, destinations) => {
            intake.replace_text(id, *text);
            intake.relink(id, destinations);
        }
        Survey::Whole(whole) => intake.link(*whole),
    }
    intake.list();
    let header_edits = intake.header_edits();
    intake.redeclare(&header_edits);
    intake.rescope(&header_edits);
}

enum Fate {
    Appeared,
    /// This is the text that it had.
    Replaced(Box<Text>),
    Gone,
}

struct Intake<'a, 'r> {
    elm: &'a mut Elm,
    revision: &'a mut Revision<'r, Parsed>,
    /// The modules that do not have the text that they had.
    texts: Vec<(ModuleId, Fate)>,
    /// The modules whose headers or imports have to be read again, with where the imports now lead if that is news.
    rescoped: BTreeMap<ModuleId, Option<Vec<Destination>>>,
}

impl Intake<'_, '_> {
    fn replace_text(&mut self, id: ModuleId, text: Text) {
        let module = &mut self.elm.modules[id];
        let old = std::mem::replace(&mut module.text, text);
        if !Arc::ptr_eq(&old.syntax.header, &module.text.syntax.header) {
            self.rescoped.entry(id).or_default();
        }
        self.texts.push((id, Fate::Replaced(Box::new(old))));
    }

    /// The imports of `id` lead elsewhere, but the same modules are reached as before.
    fn relink(&mut self, id: ModuleId, destinations: Vec<Destination>) {
        let modules = &mut self.elm.modules;
        let old: FxHashSet<ModuleId> = modules_among(&modules[id].scope.destinations).collect();
        let new: FxHashSet<ModuleId> = modules_among(&destinations).collect();
        for &gone in old.difference(&new) {
            modules[gone].importers.retain(|&other| other != id);
        }
        for &added in new.difference(&old) {
            modules[added].importers.push(id);
        }
        self.rescoped.insert(id, Some(destinations));
    }

    /// Makes the modules those of `whole`.
    fn link(&mut self, whole: Whole) {
        let Whole { project, manifest, diagnostics, modules, has_lone_root, has_test_imports, .. } = whole;
        let mut unreached: BTreeSet<ModuleId> = self.elm.by_name.drain().map(|(_, id)| id).collect();
        let mut is_same_layout = self.elm.project.as_ref().is_some_and(|old| old.has_same_imports(&project));
        let mut linked = Vec::with_capacity(modules.len());
        self.elm.modules.reserve(modules.len().saturating_sub(unreached.len()));
        for Reached { file, old, text, destinations } in modules {
            let key = (file.package, file.name);
            let package = &project.packages[file.package];
            let id = old.unwrap_or_else(|| self.elm.modules.vacancy());
            is_same_layout &= unreached.remove(&id) && self.elm.modules[id].file == file;
            if old.is_some() {
                self.elm.modules[id].file = file;
                self.elm.modules[id].importers.clear();
                text.into_iter().for_each(|text| self.replace_text(id, text));
            } else {
                self.elm.modules.insert(Module::new(
                    id,
                    file,
                    package,
                    text.expect("a new module has been read"),
                ));
                self.texts.push((id, Fate::Appeared));
                self.rescoped.insert(id, None);
            }
            self.elm.by_name.insert(key, id);
            linked.push((id, destinations));
        }
        is_same_layout &= unreached.is_empty();
        for id in unreached {
            self.elm.modules.release(id);
            self.texts.push((id, Fate::Gone));
        }

        let ids: Vec<ModuleId> = linked.iter().map(|&(id, _)| id).collect();
        for (id, destinations) in linked {
            let destinations: Vec<Destination> =
                destinations.into_iter().map(|found| found.map(|place| ids[place])).collect();
            for imported in modules_among(&destinations) {
                self.elm.modules[imported].importers.push(id);
            }
            if destinations != self.elm.modules[id].scope.destinations {
                self.rescoped.insert(id, Some(destinations));
            }
        }
        let lone_root = ids.first().copied().filter(|_| has_lone_root);
        if !is_same_layout || lone_root != self.elm.lone_root {
            self.revision.change(Lookup::Scopes, None);
        }
        self.elm.lone_root = lone_root;
        self.elm.has_test_imports = has_test_imports;
        self.elm.project = Some(project);
        self.elm.manifest = manifest;
        self.revision.set_project_errors(diagnostics);
    }

    fn list(&mut self) {
        let mut scopes = Vec::with_capacity(self.texts.len());
        for (id, fate) in &self.texts {
            let module = &self.elm.modules[*id];
            let (old, new) = match fate {
                Fate::Appeared => (None, Some(&module.text)),
                Fate::Replaced(old) => (Some(&**old), Some(&module.text)),
                Fate::Gone => (Some(&module.text), None),
            };
            scopes.push(Relisting {
                scope: *id,
                name: Some(module.name()),
                is_own: module.is_own,
                is_lazy: false,
                old,
                new,
            });
        }
        self.revision.list(&scopes);
    }

    /// The edit to each header that was added, rewritten or removed.
    fn header_edits(&self) -> BTreeMap<ModuleId, EditIndex> {
        let units = self.revision.units();
        let headers = self.revision.edited().filter(|&(unit, _)| units[unit].declaration.is_header());
        headers.map(|(unit, edit)| (units[unit].scope, edit)).collect()
    }

    /// Works out again what modules declare and expose.
    fn redeclare(&mut self, header_edits: &BTreeMap<ModuleId, EditIndex>) {
        let ids: BTreeSet<ModuleId> =
            self.revision.redeclared().iter().chain(self.rescoped.keys()).copied().collect();
        let modules = &self.elm.modules;
        let units = self.revision.units();
        let table = |id: ModuleId| (id, NameTable::new(&modules[id], units));
        let tables: Vec<(ModuleId, NameTable)> =
            Vec::from_iter(ids).into_par_iter().with_min_len(PARALLEL_FROM).map(table).collect();

        let noted: FxHashSet<Lookup> = self.revision.changed().iter().map(|&(lookup, _)| lookup).collect();
        let mut first_edits: FxHashMap<ModuleId, Option<EditIndex>> = FxHashMap::default();
        for &(lookup, edit) in self.revision.changed() {
            if let Lookup::Name(id, ..) = lookup {
                first_edits.entry(id).or_insert(edit);
            }
        }
        for (id, table) in tables {
            let module = &mut self.elm.modules[id];
            let old = std::mem::replace(&mut module.names, table);
            if self.revision.is_first() {
                continue;
            }
            // What no declaration's own edit accounts for comes of the header, or else of some other edit here.
            let edit = header_edits.get(&id).copied().or(first_edits.get(&id).copied().flatten());
            let differences = old.differences(&module.names);
            if !differences.is_empty() {
                self.revision.change(Lookup::AllNames(id), edit);
            }
            let lookups = differences.into_iter().map(|(namespace, name)| Lookup::Name(id, namespace, name));
            for lookup in lookups.filter(|lookup| !noted.contains(lookup)) {
                self.revision.change(lookup, edit);
            }
        }
    }

    /// Works out again what modules import.
    fn rescope(&mut self, header_edits: &BTreeMap<ModuleId, EditIndex>) {
        let Elm { project: Some(project), modules, .. } = &mut *self.elm else { return };
        let scope = |(id, destinations): (ModuleId, Option<Vec<Destination>>)| {
            let module = &modules[id];
            let destinations = destinations.unwrap_or_else(|| module.scope.destinations.clone());
            (id, Scope::new(module.header(), &project.packages[module.file.package], destinations))
        };
        let rescoped = Vec::from_iter(std::mem::take(&mut self.rescoped));
        let scopes: Vec<(ModuleId, Scope)> =
            rescoped.into_par_iter().with_min_len(PARALLEL_FROM).map(scope).collect();
        for (id, scope) in scopes {
            let old = std::mem::replace(&mut modules[id].scope, scope);
            if self.revision.is_first() {
                continue;
            }
            self.revision.change(Lookup::Header(id), None);
            let new = &modules[id].scope;
            let differences = old.differences(new);
            if differences.is_empty() {
                continue;
            }
            // Its own header, or that of a module which has come into sight or gone. An import cycle can also form
            // or break far away, and a file can be refused, which is no edit to a header.
            let is_near = |other: ModuleId| other == id || old.sees(other) != new.sees(other);
            let mut edits: Vec<EditIndex> =
                header_edits.iter().filter(|&(&other, _)| is_near(other)).map(|(_, &edit)| edit).collect();
            if edits.is_empty() {
                edits.extend(header_edits.values());
            }
            if edits.is_empty() {
                edits.extend(0..self.revision.edit_count());
            }
            for lookup in differences.into_iter().map(|prefix| Lookup::Imports(id, prefix)) {
                self.revision.change(lookup, None);
                for &edit in &edits {
                    self.revision.change(lookup, Some(edit));
                }
            }
        }
    }
}

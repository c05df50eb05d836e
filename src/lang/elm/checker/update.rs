//! Moves to a surveyed version: links modules, lowers what the edits reach, and hands that to the engine.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elm;
use super::survey::{Reached, Survey, Whole};
use crate::base::id::Id;
use crate::base::step::{Edit, Step};
use crate::base::symbol::Symbol;
use crate::engine::{self, Action, Change, DefId, Mentions};
use crate::lang::elm::lower::{Lowerer, Scratch};
use crate::lang::elm::shapes;
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{Destination, Module, ModuleId, NameTable, Scope, Text, UnitId};
use crate::lang::host::{self, Host};

/// Fewer declarations than this are not worth waking another thread for.
pub const PARALLEL_FROM: usize = 16;

/// What is known of a step so far. Edits are known by their places in `edits`.
#[derive(Default)]
pub struct Pending {
    pub is_first: bool,
    pub edits: Vec<Edit>,
    /// The units that are new or have other tokens.
    pub edited: Vec<(UnitId, Option<usize>)>,
    /// The edit to each module's header.
    pub headers: BTreeMap<ModuleId, usize>,
    /// The modules whose own names, and whose imports, have to be worked out again.
    pub renamed: BTreeSet<ModuleId>,
    pub rescoped: BTreeSet<ModuleId>,
    /// Where the imports of a module now lead, if not where they did.
    pub relinked: FxHashMap<ModuleId, Vec<Destination>>,
    /// The names that may mean something else: each with its module and its edit.
    pub changed: Vec<(usize, Symbol, usize)>,
    /// The units to lower again although their tokens are the same.
    pub stale: BTreeMap<UnitId, Vec<usize>>,
    /// The modules that may have gained their first error or lost their last.
    pub touched: BTreeSet<ModuleId>,
    pub changes: Vec<Change>,
}

/// A unit to lower, and how the engine is to take it.
struct Task {
    unit: UnitId,
    is_edited: bool,
    edits: Vec<usize>,
}

impl Elm {
    pub(super) fn move_to(&mut self, survey: Survey) -> Step {
        let starts_afresh = matches!(&survey, Survey::Whole(whole) if whole.starts_afresh);
        if starts_afresh {
            *self = Elm::new(&self.options);
        }
        self.engine.forget_step();
        self.world.units.recycle();
        self.world.modules.recycle();

        let mut pending = Pending { is_first: self.project.is_none(), ..Pending::default() };
        match survey {
            Survey::Texts(texts) => {
                texts.into_iter().for_each(|(id, text)| self.replace_text(id, text, &mut pending))
            }
            Survey::Relinked(id, text, destinations) => {
                self.replace_text(id, *text, &mut pending);
                self.relink(id, destinations, &mut pending);
            }
            Survey::Whole(whole) => self.link(*whole, &mut pending),
        }
        self.rename(&mut pending);
        self.rescope(&mut pending);
        let tasks = self.tasks(&mut pending);
        self.define_aliases(tasks.par_iter().with_min_len(PARALLEL_FROM).map(|task| task.unit));
        let edited = tasks.iter().filter(|task| task.is_edited && !pending.is_first);
        let edited: Vec<DefId> =
            edited.flat_map(|task| &self.world.units[task.unit].defs).map(|&(_, def)| def).collect();
        self.lower(tasks, &mut pending);

        let changed: Vec<DefId> = pending.changes.iter().map(|change| change.def).collect();
        self.trace = self.engine.step(pending.changes, pending.edits.len());
        self.find_errors(changed, pending.touched);
        let mut step = host::step(self, &self.trace, pending.edits, &edited);
        step.notes.extend(
            starts_afresh.then(|| "The dependencies changed, so everything was checked anew.".to_owned()),
        );
        step
    }

    fn replace_text(&mut self, id: ModuleId, text: Text, pending: &mut Pending) {
        let old = std::mem::replace(&mut self.world.modules[id].text, text);
        self.compare(id, Some(&old), pending);
    }

    fn link(
        &mut self,
        Whole { project, diagnostics, modules, has_lone_root, .. }: Whole,
        pending: &mut Pending,
    ) {
        let mut unreached: BTreeSet<ModuleId> = self.modules.drain().map(|(_, id)| id).collect();
        let mut linked = Vec::with_capacity(modules.len());
        if pending.is_first {
            let items: usize =
                modules.iter().flat_map(|module| &module.text).map(|text| text.syntax.items.len()).sum();
            self.world.units.reserve(items + modules.len());
            self.world.modules.reserve(modules.len());
            // Constructors are definitions too.
            self.engine.expect(2 * items);
            pending.changes.reserve(2 * items);
        }
        for Reached { file, old, text, destinations } in modules {
            let (key, package) = ((file.package, file.name), &project.packages[file.package]);
            let id = match (old, text) {
                (Some(id), text) => {
                    unreached.remove(&id);
                    self.world.modules[id].file = file;
                    self.world.modules[id].importers.clear();
                    text.into_iter().for_each(|text| self.replace_text(id, text, pending));
                    id
                }
                (None, text) => {
                    let text = text.expect("a new module has been read");
                    let id = self.world.modules.insert(Module::new(file, package, text));
                    self.compare(id, None, pending);
                    id
                }
            };
            self.modules.insert(key, id);
            linked.push((id, destinations));
        }
        unreached.into_iter().for_each(|id| self.remove_module(id, pending));

        let ids: Vec<ModuleId> = linked.iter().map(|&(id, _)| id).collect();
        for (id, destinations) in linked {
            let destinations: Vec<Destination> =
                destinations.into_iter().map(|found| found.map(|place| ids[place])).collect();
            for destination in &destinations {
                if let Destination::Module(imported) = *destination {
                    self.world.modules[imported].importers.push(id);
                }
            }
            if destinations != self.world.modules[id].scope.destinations {
                pending.rescoped.insert(id);
                pending.relinked.insert(id, destinations);
            }
        }
        self.lone_root = ids.first().copied().filter(|_| has_lone_root);
        (self.project, self.project_diagnostics) = (Some(project), diagnostics);
    }

    /// Works out again what modules declare and expose, and notes each name that came out differently.
    fn rename(&mut self, pending: &mut Pending) {
        let ids: Vec<ModuleId> = std::mem::take(&mut pending.renamed).into_iter().collect();
        let table = |&id: &ModuleId| NameTable::new(&self.world.modules[id], &self.world.units);
        let tables: Vec<NameTable> = ids.par_iter().with_min_len(PARALLEL_FROM).map(table).collect();
        let noted: FxHashSet<(usize, Symbol)> =
            pending.changed.iter().map(|&(id, name, _)| (id, name)).collect();
        for (id, table) in ids.into_iter().zip(tables) {
            let module = &mut self.world.modules[id];
            let old = std::mem::replace(&mut module.names, table);
            if pending.is_first || !module.is_own {
                continue;
            }
            // What no declaration's own edit accounts for comes of the header, or else of some other edit here.
            let any_edit =
                || pending.changed.iter().find(|changed| changed.0 == id.index()).map(|changed| changed.2);
            let Some(edit) = pending.headers.get(&id).copied().or_else(any_edit) else { continue };
            let others = old
                .differences(&module.names)
                .into_iter()
                .filter(|&name| !noted.contains(&(id.index(), name)));
            pending.changed.extend(others.map(|name| (id.index(), name, edit)));
        }
    }

    /// Works out again what modules import. If that is other than it was, any name in them may be.
    fn rescope(&mut self, pending: &mut Pending) {
        let Some(project) = &self.project else { return };
        let destinations = |id: ModuleId| {
            (
                id,
                pending
                    .relinked
                    .remove(&id)
                    .unwrap_or_else(|| self.world.modules[id].scope.destinations.clone()),
            )
        };
        let modules: Vec<(ModuleId, Vec<Destination>)> =
            pending.rescoped.iter().copied().map(destinations).collect();
        let scope = |(id, destinations): (ModuleId, Vec<Destination>)| {
            let module = &self.world.modules[id];
            (id, Scope::new(module.header(), &project.packages[module.file.package], destinations))
        };
        let scopes: Vec<(ModuleId, Scope)> =
            modules.into_par_iter().with_min_len(PARALLEL_FROM).map(scope).collect();
        for (id, scope) in scopes {
            let old = std::mem::replace(&mut self.world.modules[id].scope, scope);
            let module = &self.world.modules[id];
            pending.touched.insert(id);
            if pending.is_first || !module.is_own || old == module.scope {
                continue;
            }
            let concerns = |other: &ModuleId| *other == id || old.sees(*other) != module.scope.sees(*other);
            let mut edits: Vec<usize> =
                pending.headers.iter().filter(|(other, _)| concerns(other)).map(|(_, &edit)| edit).collect();
            if edits.is_empty() {
                edits = if pending.headers.is_empty() {
                    (0..pending.edits.len()).collect()
                } else {
                    pending.headers.values().copied().collect()
                };
            }
            module.all_units().for_each(|unit| pending.stale.entry(unit).or_default().extend(&edits));
        }
    }

    /// The units to lower, in order.
    fn tasks(&self, pending: &mut Pending) -> Vec<Task> {
        for &(id, name, _) in &pending.changed {
            let importers = self.world.modules[ModuleId::new(id)].importers.iter();
            pending
                .touched
                .extend(importers.filter(|&&importer| self.world.modules[importer].scope.lists(name)));
        }
        let stale = pending
            .stale
            .iter()
            .flat_map(|(unit, edits)| edits.iter().map(|&edit| (unit.index(), edit)))
            .collect();
        for (unit, edits) in engine::stale(self, std::mem::take(&mut pending.changed), stale) {
            pending.stale.insert(UnitId::new(unit), edits);
        }
        let edited = std::mem::take(&mut pending.edited).into_iter().map(|(unit, edit)| {
            pending.stale.remove(&unit);
            Task { unit, is_edited: true, edits: edit.into_iter().collect() }
        });
        let mut tasks: Vec<Task> = edited.collect();
        tasks.extend(std::mem::take(&mut pending.stale).into_iter().map(|(unit, edits)| Task {
            unit,
            is_edited: false,
            edits,
        }));
        tasks
    }

    /// Lowers the program's own units among `tasks`, and then as much of the dependencies as they turn out to need.
    fn lower(&mut self, mut tasks: Vec<Task>, pending: &mut Pending) {
        tasks.retain(|task| self.world.module_of(task.unit).is_own);
        while !tasks.is_empty() {
            let (world, aliases) = (&self.world, &self.engine.program.aliases);
            let lower =
                |scratch: &mut Scratch, task: &Task| Lowerer::new(world, aliases, task.unit, scratch).lower();
            let lowered: Vec<_> = tasks
                .par_iter()
                .with_min_len(PARALLEL_FROM)
                .with_max_len(8 * PARALLEL_FROM)
                .map_init(Scratch::default, lower)
                .collect();

            let known = pending.changes.len();
            for (Task { unit, is_edited, edits }, (definitions, lowering)) in tasks.drain(..).zip(lowered) {
                let unit = &mut self.world.units[unit];
                unit.lowering = lowering.into();
                if !pending.is_first {
                    pending.touched.insert(unit.module);
                }
                let action = if is_edited { Action::Define } else { Action::Relower };
                let changes =
                    unit.defs.iter().zip(definitions).map(|(&(_, def), lowered)| (def, action(lowered)));
                pending.changes.extend(changes.map(|(def, action)| Change {
                    def,
                    action,
                    edits: edits.clone(),
                }));
            }
            let targets = pending.changes[known..].iter().flat_map(|change| change.action.targets());
            let (used, mut seen) = (targets.map(|target| self.unit_of(target.def)), FxHashSet::default());
            let wanted = used.filter(|&unit| !self.world.units[unit].is_lowered() && seen.insert(unit));
            tasks.extend(wanted.map(|unit| Task { unit, is_edited: true, edits: Vec::new() }));
        }
    }

    /// Brings up to date the lists of where errors are.
    pub(super) fn find_errors(&mut self, mut changed: Vec<DefId>, touched: BTreeSet<ModuleId>) {
        let (program, main) = (&self.engine.program, Symbol::new("main"));
        changed.extend(self.trace.retyped.iter().map(|target| target.def));
        let is_suspect = |&def: &DefId| {
            let is_odd = |scheme| {
                self.owners[def].1 == main
                    || shapes::bad_extension(scheme, &program.aliases, &self.extended).is_some()
            };
            program.scheme(def.into()).is_some_and(is_odd) && self.is_own(def)
        };
        let suspects: Vec<DefId> =
            changed.par_iter().with_min_len(PARALLEL_FROM).copied().filter(is_suspect).collect();
        if !self.suspects.is_empty() {
            changed.iter().for_each(|def| _ = self.suspects.remove(def));
        }
        self.suspects.extend(suspects);
        let is_there = |&id: &ModuleId| {
            let module = &self.world.modules[id];
            module.is_own && self.modules.get(&(module.file.package, module.file.name)) == Some(&id)
        };
        let touched: Vec<ModuleId> = touched.into_iter().filter(is_there).collect();
        let verdicts: Vec<bool> =
            touched.par_iter().with_min_len(2).map(|&id| self.has_problems(id)).collect();
        for (id, is_faulty) in touched.into_iter().zip(verdicts) {
            if is_faulty {
                self.faulty.insert(id)
            } else {
                self.faulty.remove(&id)
            };
        }
    }
}

/// A scope is a module, which its own declarations and those of its importers can see.
impl Mentions for Elm {
    fn mentioning(&self, scope: usize, name: Symbol) -> Vec<usize> {
        let scope = ModuleId::new(scope);
        let sees = |unit: &&UnitId| {
            self.world.units[**unit].module == scope || self.world.module_of(**unit).scope.sees(scope)
        };
        let Some(mentions) = self.mentions.get(&name) else { return Vec::new() };
        // Every module may have a `Model`, and every module may import this one: search the shorter of the two lists.
        let viewers = [&scope].into_iter().chain(&self.world.modules[scope].importers);
        let near: Vec<UnitId> =
            viewers.flat_map(|&id| self.world.modules[id].all_units()).take(mentions.len()).collect();
        let index = |unit: &UnitId| unit.index();
        match near.len() < mentions.len() {
            true => near.iter().filter(|unit| mentions.contains(unit)).filter(sees).map(index).collect(),
            false => mentions.iter().filter(sees).map(index).collect(),
        }
    }

    fn synonym(&self, unit: usize) -> Option<(usize, Symbol)> {
        let unit = &self.world.units[UnitId::new(unit)];
        let name = unit
            .declaration
            .name
            .filter(|_| matches!(unit.declaration.kind, DeclarationKind::Alias { .. }))?;
        Some((unit.module.index(), name.symbol))
    }
}

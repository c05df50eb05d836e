//! A module or an instance: its requirements in groups, and what of their outcomes survives an edit.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::link::{self, Binding, Fault, Outcome};
use super::lists::{Need, Requirements};
use super::modules::{ExportRef, Module, Modules};
use super::types::Type;
use crate::base::symbol::Symbol;

/// A list of requirements that is linked as a whole.
pub struct Unit {
    pub key: Key,
    /// In an instance, with its types for the type variables.
    pub needs: Arc<[Need]>,
    pub groups: Vec<Group>,
    pub group_of: Vec<usize>,
    pub request: Option<Request>,
    /// Whether the version before did not have it.
    pub is_new: bool,
    /// How many unifications the last version took, if it had to link any group.
    pub tries: Option<usize>,
}

pub struct Group {
    pub needs: Vec<usize>,
    /// `None` while it is obsolete.
    pub outcome: Option<Outcome>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Module(Symbol),
    Instance(ExportRef, Vec<Type>),
}

/// The need that asked for an instance.
#[derive(Clone, Copy)]
pub struct Request {
    pub unit: usize,
    pub need: usize,
}

impl Unit {
    fn new(key: Key, modules: &Modules) -> Unit {
        let written =
            key.text(modules).map(|(_, requirements)| Arc::clone(&requirements.needs)).unwrap_or_default();
        let needs = match &key {
            Key::Module(_) => written,
            Key::Instance(export, arguments) => {
                let binders = binders(modules, *export);
                written.iter().map(|need| need.map(|ty| ty.instance(binders, arguments))).collect()
            }
        };
        let groups: Vec<Group> =
            link::groups(&needs).into_iter().map(|needs| Group { needs, outcome: None }).collect();
        let mut group_of = vec![0; needs.len()];
        for (index, group) in groups.iter().enumerate() {
            for &need in &group.needs {
                group_of[need] = index;
            }
        }
        Unit { key, needs, groups, group_of, request: None, is_new: true, tries: None }
    }

    pub fn kept_or_new(key: Key, modules: &Modules, kept: &mut FxHashMap<Key, Unit>) -> Unit {
        kept.remove(&key).unwrap_or_else(|| Unit::new(key, modules))
    }

    pub fn link(&mut self, modules: &Modules) {
        let Some(module) = modules.get(self.key.module()) else { return };
        for Group { needs, outcome } in self.groups.iter_mut().filter(|group| group.outcome.is_none()) {
            let linked = link::link(modules, module, &self.needs, needs);
            *self.tries.get_or_insert(0) += linked.tries;
            *outcome = Some(linked);
        }
    }

    /// The unit as `new` has it, if it does. A group keeps its outcome if `old` had it too, up to the names of its
    /// unknowns, and it looks into the same modules. Whether those have changed is for the rules to say.
    pub fn carried_over(self, old: &Modules, new: &Modules) -> Option<Unit> {
        let before = &self.key.text(old)?.0.lists;
        let after = &self.key.text(new)?.0.lists;
        if Arc::ptr_eq(before, after) {
            return Some(Unit { is_new: false, tries: None, ..self });
        }
        if matches!(&self.key, Key::Instance(export, arguments) if binders(new, *export).len() != arguments.len())
        {
            return None;
        }
        let mut unit = Unit { is_new: false, ..Unit::new(self.key, new) };
        let [used_before, used_after] = [before, after].map(|lists| lists.uses.iter().map(|used| used.name));
        if before.has_heading != after.has_heading || !used_before.eq(used_after) {
            return Some(unit);
        }
        let mut known: FxHashMap<Vec<Need>, Vec<(Group, Vec<Symbol>)>> = FxHashMap::default();
        for group in self.groups.into_iter().rev() {
            let (form, unknowns) = group.form(&self.needs);
            known.entry(form).or_default().push((group, unknowns));
        }
        for group in &mut unit.groups {
            let (form, unknowns) = group.form(&unit.needs);
            let Some((twin, its_unknowns)) = known.get_mut(&form).and_then(Vec::pop) else { continue };
            group.outcome = twin.outcome;
            let indexes = twin.needs.into_iter().zip(group.needs.iter().copied()).collect();
            let names = its_unknowns.into_iter().zip(unknowns).collect();
            group.outcome.as_mut()?.translate(&indexes, &names);
        }
        Some(unit)
    }

    pub fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.groups.iter().filter_map(|group| group.outcome.as_ref())
    }

    pub fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.outcomes().flat_map(|outcome| &outcome.bindings)
    }

    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.outcomes().flat_map(|outcome| &outcome.faults)
    }
}

impl Group {
    /// Its needs among `all`, with the unknowns numbered as they come, and the names that those had.
    fn form(&self, all: &[Need]) -> (Vec<Need>, Vec<Symbol>) {
        let mut numbers = FxHashMap::default();
        let mut names = Vec::new();
        for ty in self.needs.iter().flat_map(|&need| all[need].types()) {
            ty.unknowns(&mut |name| {
                numbers.entry(name).or_insert_with(|| {
                    names.push(name);
                    Symbol::new(&names.len().to_string())
                });
            });
        }
        (self.needs.iter().map(|&need| all[need].map(|ty| ty.renamed(&numbers))).collect(), names)
    }
}

fn binders(modules: &Modules, export: ExportRef) -> &[Symbol] {
    modules.export(export).and_then(|(_, export)| export.ty.as_ref()).map_or(&[], |ty| &ty.binders)
}

impl Key {
    pub fn module(&self) -> Symbol {
        match *self {
            Key::Module(module) | Key::Instance(ExportRef { module, .. }, _) => module,
        }
    }

    /// The parts of the types that an instance is made of, found without making it. A module's are in its text.
    pub fn cost(&self, modules: &Modules) -> usize {
        let (Key::Instance(export, arguments), Some((_, template))) = (self, self.text(modules)) else {
            return 0;
        };
        let sizes: Vec<(Symbol, usize)> =
            binders(modules, *export).iter().copied().zip(arguments.iter().map(Type::size)).collect();
        let types = template.needs.iter().flat_map(Need::types);
        sizes.iter().map(|&(_, size)| size).chain(types.map(|ty| ty.size_with(&sizes))).sum()
    }

    pub fn text<'a>(&self, modules: &'a Modules) -> Option<(&'a Module, &'a Requirements)> {
        match *self {
            Key::Module(name) => modules.get(name).map(|module| (module, &module.lists.requirements)),
            Key::Instance(export, _) => {
                modules.export(export).map(|(module, export)| (module, &export.template))
            }
        }
    }
}

/// `A`, or `M.G<int, char>`.
impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Module(name) => name.fmt(out),
            Key::Instance(ExportRef { module, name, .. }, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Type::to_string).collect();
                write!(out, "{module}.{name}<{}>", arguments.join(", "))
            }
        }
    }
}

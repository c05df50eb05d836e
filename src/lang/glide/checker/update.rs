//! Moves to another version of the file: finds the edits, lowers what they reach, and hands that to the engine.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Glide, Unit, UnitId};
use crate::base::diagnostic::codes;
use crate::base::graph;
use crate::base::id::Id;
use crate::base::source::Source;
use crate::base::step::{Edit, Name, Step};
use crate::base::symbol::Symbol;
use crate::engine::types::{Scheme, Store};
use crate::engine::{self, Action, Change, DefId, Lowered, Mentions, Target};
use crate::lang::glide::ast::{Kind, Problem, TypeExpr};
use crate::lang::glide::declarations::{Declaration, Parsed, declarations, pieces};
use crate::lang::glide::lower;
use crate::lang::glide::scope::{TypeMeaning, Value};
use crate::lang::glide::types::Types;
use crate::lang::host;

static PRELUDE: LazyLock<Vec<Declaration>> = LazyLock::new(|| {
    declarations(pieces(
        &Source::new("prelude.glide", include_str!("../prelude.glide")),
        &mut Parsed::default(),
    ))
});

/// What is known of a step so far.
#[derive(Default)]
pub(super) struct Pending {
    pub edits: Vec<Edit>,
    /// The units whose own tokens changed, each with its edit.
    pub edited: BTreeMap<UnitId, usize>,
    /// The names that may mean something else, each with the edit behind that.
    changed: Vec<(usize, Symbol, usize)>,
    changes: Vec<Change>,
}

impl Glide {
    pub(super) fn declare_prelude(&mut self) {
        for (rank, declaration) in PRELUDE.iter().enumerate() {
            let unit = self.units.insert(Unit::new(declaration.clone(), true));
            self.enter(unit, &mut FxHashMap::default());
            self.engine.set_rank(self.units[unit].defs[0], rank as u32);
        }
    }

    /// Moves to the program that `declarations` make. Where loading is lazy, the values in `wanted` are loaded.
    pub fn move_to(&mut self, declarations: Vec<Declaration>, wanted: &[Symbol]) -> Step {
        self.forget_step();
        let mut pending = self.compare(declarations);
        for &name in wanted {
            if let Some(unit) = self.unit_named(name, false) {
                self.want(unit, &mut pending);
            }
        }
        self.apply(pending)
    }

    pub(super) fn forget_step(&mut self) {
        self.engine.forget_step();
        self.units.recycle();
    }

    pub(super) fn apply(&mut self, mut pending: Pending) -> Step {
        let mut stale = engine::stale(&*self, std::mem::take(&mut pending.changed), Vec::new());
        stale.extend(pending.edited.iter().map(|(unit, &edit)| (unit.index(), vec![edit])));
        stale.retain(|&unit, _| self.is_loaded(UnitId::new(unit)));
        let units: Vec<UnitId> = stale.keys().map(|&unit| UnitId::new(unit)).collect();
        for &unit in &units {
            self.units[unit].problems = first_problems(&self.units[unit].declaration);
        }
        self.define_synonyms(&units);
        for (unit, edits) in units.into_iter().zip(stale.into_values()) {
            let action = if pending.edited.contains_key(&unit) { Action::Define } else { Action::Relower };
            for (def, mut lowered) in self.lower(unit) {
                if self.is_lazy {
                    self.unlink(unit, &mut lowered);
                }
                pending.changes.push(Change { def, action: action(lowered), edits: edits.clone() });
            }
        }
        self.load_prelude(&mut pending.changes);

        self.trace = self.engine.step(pending.changes, pending.edits.len());
        let edited: Vec<DefId> =
            pending.edited.keys().flat_map(|&unit| self.units[unit].defs.clone()).collect();
        host::step(self, &self.trace, pending.edits, &edited)
    }

    /// Takes in `declarations`, and brings the scope's values up to date.
    fn compare(&mut self, declarations: Vec<Declaration>) -> Pending {
        let mut old_keys = std::mem::take(&mut self.keys);
        let mut old_order = std::mem::take(&mut self.order);
        let mut pending = Pending::default();
        // Every old meaning leaves the scope before any new one enters, since a name can pass between declarations.
        let mut entering = Vec::new();
        for declaration in declarations {
            let (key, old) = (declaration.key.clone(), old_keys.remove(&declaration.key));
            let unit = old.unwrap_or_else(|| self.units.insert(Unit::new(declaration.clone(), false)));
            if old.is_none() || !self.units[unit].declaration.is_same_as(&declaration) {
                let before = old.map(|old| &self.units[old].declaration);
                let edit = pending.edit(unit, before, &declaration);
                if key.is_type || before.is_none_or(|before| before.repeated != declaration.repeated) {
                    pending.change_names(before.into_iter().chain([&declaration]), edit);
                }
                entering.push((unit, old.map(|old| self.leave(old)).unwrap_or_default()));
            }
            self.units[unit].declaration = declaration;
            self.keys.insert(key, unit);
            self.order.push(unit);
        }
        old_order.retain(|&unit| old_keys.get(&self.units[unit].declaration.key) == Some(&unit));
        for unit in old_order {
            let (declaration, edit) = (&self.units[unit].declaration, pending.edits.len());
            let before = Some(declaration.extent());
            pending.edits.push(Edit { definition: name_of(declaration), before, after: None });
            pending.change_names([declaration], edit);
            pending.remove(self.leave(unit), edit);
            self.units.release(unit);
        }
        for (unit, mut defs) in entering {
            self.enter(unit, &mut defs);
            pending.remove(defs, pending.edited[&unit]);
        }
        for (rank, &unit) in self.order.iter().enumerate() {
            for &def in &self.units[unit].defs {
                self.engine.set_rank(def, rank as u32);
            }
        }
        pending
    }

    /// Takes the names of `unit` out of the scope and the indexes, and returns its definitions.
    fn leave(&mut self, unit: UnitId) -> Defs {
        let Unit { declaration, defs, .. } = &mut self.units[unit];
        for word in declaration.values().into_iter().filter(|&word| declaration.provides(word)) {
            self.scope.values.remove(&word.name);
        }
        if let Some(word) = declaration.type_name().filter(|&word| declaration.provides(word)) {
            self.scope.types.remove(&word.name);
        }
        for name in declaration.mentions() {
            if self.mentions.get_mut(&name).is_some_and(|units| units.remove(&unit) && units.is_empty()) {
                self.mentions.remove(&name);
            }
        }
        let mut left = Defs::default();
        for def in std::mem::take(defs) {
            left.entry(self.owners[&def].1.clone()).or_default().push(def);
        }
        left
    }

    /// Puts the names of `unit` into the scope and the indexes. Those in `kept` keep their definitions.
    fn enter(&mut self, unit: UnitId, kept: &mut Defs) {
        let Unit { declaration, defs, in_prelude, .. } = &mut self.units[unit];
        let scope = if *in_prelude { &mut self.prelude } else { &mut self.scope };
        let (item, words) = (declaration.item(), declaration.values());
        let groups = if declaration.key.is_type { words.chunks(1).collect() } else { vec![&words[..]] };
        for (index, words) in groups.into_iter().enumerate() {
            let names: Vec<Symbol> = words.iter().map(|word| word.name).collect();
            let def = kept.get_mut(&names).and_then(Vec::pop).unwrap_or_else(|| self.engine.reserve());
            let fields = match &item.kind {
                Kind::Data { constructors, .. } if item.error.is_none() => {
                    Some(constructors[index].fields.len())
                }
                _ => None,
            };
            for (part, word) in words.iter().enumerate().filter(|&(_, &word)| declaration.provides(word)) {
                scope.values.insert(word.name, Value { target: Target { def, part: part as u32 }, fields });
            }
            defs.push(def);
            self.owners.insert(def, (unit, names));
        }
        if let Some(word) = declaration.type_name().filter(|&word| declaration.provides(word)) {
            let meaning = match &item.kind {
                Kind::Data { parameters, .. } if item.error.is_none() => {
                    TypeMeaning::Data { parameters: parameters.len() }
                }
                _ => TypeMeaning::Broken,
            };
            scope.types.insert(word.name, meaning);
        }
        if !*in_prelude {
            for name in declaration.mentions() {
                self.mentions.entry(name).or_default().insert(unit);
            }
        }
    }

    /// Gives a meaning to the synonyms among `units`, each after those that it names.
    fn define_synonyms(&mut self, units: &[UnitId]) {
        let is_synonym =
            |unit: &UnitId| matches!(self.units[*unit].declaration.item().kind, Kind::Synonym { .. });
        let synonyms: Vec<UnitId> = units.iter().copied().filter(is_synonym).collect();
        let provided = |(place, unit): (usize, &UnitId)| Some((self.synonym(unit.index())?.1, place));
        let places: FxHashMap<Symbol, usize> = synonyms.iter().enumerate().filter_map(provided).collect();
        let named = |unit: &UnitId| {
            let types = self.units[*unit].declaration.item().types.rows().iter();
            types
                .filter_map(|(ty, _)| {
                    if let TypeExpr::Named(word, _) = ty { places.get(&word.name).copied() } else { None }
                })
                .collect()
        };
        let arcs: Vec<Vec<usize>> = synonyms.iter().map(named).collect();
        for component in graph::components(synonyms.len(), |place| arcs[place].iter().copied()) {
            let is_cyclic = component.len() > 1 || arcs[component[0]].contains(&component[0]);
            for place in component {
                let Unit { declaration, problems, .. } = &mut self.units[synonyms[place]];
                let item = declaration.item();
                let Kind::Synonym { name, ref parameters, body: Some(body) } = item.kind else { continue };
                let meaning = if is_cyclic {
                    let message = format!(
                        "the synonym `{}` is defined in terms of itself; use `Data` for a recursive type",
                        name.name
                    );
                    problems.push(Problem { code: codes::RECURSIVE_ALIAS, place: name.place, message });
                    TypeMeaning::Broken
                } else {
                    let mut store = Store::default();
                    let mut types =
                        Types::new(item, 0, &self.scope, &mut store, problems).with_parameters(parameters);
                    let body = types.lower(body);
                    TypeMeaning::Synonym {
                        parameters: parameters.len(),
                        body: types.scheme(body, name.place),
                    }
                };
                if declaration.provides(name) {
                    self.scope.types.insert(name.name, meaning);
                }
            }
        }
    }

    fn lower(&mut self, unit: UnitId) -> Vec<(DefId, Lowered)> {
        let Unit { declaration, in_prelude, defs, is_lowered, places, problems, .. } = &mut self.units[unit];
        *is_lowered = true;
        let item = declaration.item();
        if let Kind::Data { name, parameters, constructors } = &item.kind {
            let mut store = Store::default();
            let mut types =
                Types::new(item, 0, &self.scope, &mut store, problems).with_parameters(parameters);
            let is_sound = item.error.is_none() && declaration.provides(*name);
            let schemes = constructors.iter().map(|constructor| {
                if is_sound { types.constructor(name.name, constructor) } else { Scheme::anything() }
            });
            let lowered =
                schemes.map(|scheme| Lowered { declared: [Some(scheme)].into(), ..Lowered::default() });
            return defs.iter().copied().zip(lowered).collect();
        }
        let scopes = (if *in_prelude { &self.prelude } else { &self.scope }, &self.prelude);
        let lower = |&def: &DefId| {
            let lowered;
            (lowered, *places) = lower::lower(declaration, scopes, problems);
            (def, lowered)
        };
        defs.iter().map(lower).collect()
    }

    /// Adds the definitions of the prelude that `changes` need for the first time.
    pub(super) fn load_prelude(&mut self, changes: &mut Vec<Change>) {
        let mut next = 0;
        while let Some(change) = changes.get(next) {
            for target in change.action.targets().collect::<Vec<Target>>() {
                let unit = self.owners[&target.def].0;
                if !self.units[unit].is_lowered {
                    let load =
                        |(def, lowered)| Change { def, action: Action::Define(lowered), edits: Vec::new() };
                    changes.extend(self.lower(unit).into_iter().map(load));
                }
            }
            next += 1;
        }
    }
}

/// A unit's definitions by their names. Only a repeated constructor has more than one.
type Defs = FxHashMap<Vec<Symbol>, Vec<DefId>>;

impl Pending {
    /// Notes that `unit` is now `after`, and returns the number of that edit.
    pub fn edit(&mut self, unit: UnitId, before: Option<&Declaration>, after: &Declaration) -> usize {
        let (definition, before) = (name_of(after), before.map(Declaration::extent));
        self.edits.push(Edit { definition, before, after: Some(after.extent()) });
        self.edited.insert(unit, self.edits.len() - 1);
        self.edits.len() - 1
    }

    pub fn change_names<'a>(&mut self, declarations: impl IntoIterator<Item = &'a Declaration>, edit: usize) {
        let words =
            declarations.into_iter().flat_map(|found| found.values().into_iter().chain(found.type_name()));
        self.changed.extend(words.map(|word| (0, word.name, edit)));
    }

    fn remove(&mut self, defs: Defs, edit: usize) {
        let mut defs: Vec<DefId> = defs.into_values().flatten().collect();
        defs.sort_unstable();
        self.changes.extend(defs.into_iter().map(|def| Change {
            def,
            action: Action::Remove,
            edits: vec![edit],
        }));
    }
}

impl Unit {
    fn new(declaration: Declaration, in_prelude: bool) -> Unit {
        Unit {
            declaration,
            in_prelude,
            defs: Vec::new(),
            is_lowered: false,
            is_wanted: false,
            callees: Vec::new(),
            places: Default::default(),
            problems: Vec::new(),
        }
    }
}

/// A file is one scope.
impl Mentions for Glide {
    fn mentioning(&self, _: usize, name: Symbol) -> Vec<usize> {
        self.mentions.get(&name).into_iter().flatten().map(|unit| unit.index()).collect()
    }

    fn synonym(&self, unit: usize) -> Option<(usize, Symbol)> {
        let declaration = &self.units[UnitId::new(unit)].declaration;
        match declaration.item().kind {
            Kind::Synonym { name, .. } if declaration.provides(name) => Some((0, name.name)),
            _ => None,
        }
    }
}

fn name_of(declaration: &Declaration) -> Name {
    Name { module: None, name: declaration.key.names.first().map_or("_", |name| name.as_str()).to_owned() }
}

/// The problems that show without looking anything up.
fn first_problems(declaration: &Declaration) -> Vec<Problem> {
    let syntax = declaration.offset_pieces().filter_map(|(offset, item)| {
        item.error.as_ref().map(|error| Problem { place: error.place.after(offset), ..error.clone() })
    });
    let words = declaration.type_name().into_iter().chain(declaration.values());
    let repeated = words.filter(|&word| !declaration.provides(word)).map(|word| Problem {
        code: codes::DUPLICATE,
        place: word.place,
        message: format!("`{}` is already defined", word.name),
    });
    syntax.chain(repeated).collect()
}

//! Lowers one unit, whatever it declares.

use std::sync::Arc;

use smallvec::SmallVec;

use super::ast::{Item, Kind, Problem, Stretch, Word};
use super::declarations::Declaration;
use super::front_end::Glide;
use super::loading::is_loaded;
use super::scope::{Names, Unit, Visible};
use super::types::Types;
use super::{define, link};
use crate::analysis::{Meaning, Occurrence, Role};
use crate::base::diagnostic::{Code, codes};
use crate::base::id::Table;
use crate::base::source::Span;
use crate::engine::{Lowered, NamedType, Target};
use crate::pipeline::{AliasBody, Context, LoweredUnit, Lowering, TypeMeaning, terms};
use crate::rules::schema::UnitId;
use crate::types::{Scheme, Store};

/// What lowering keeps of a unit besides its spans and its problems.
#[derive(Default)]
pub struct Notes {
    /// Where loading is lazy, the units that it uses, loaded or not.
    pub callees: Vec<UnitId>,
    /// If it comes from an interface, the entry of its residue that could not have been written.
    pub damaged: Option<usize>,
}

/// What lowering finds on its way.
pub struct Yield {
    /// `None` for a declaration that is lowered on its own, outside any program.
    pub unit: Option<UnitId>,
    pub problems: Vec<Problem>,
    pub named_types: Vec<NamedType>,
    /// `None` unless they are wanted.
    occurrences: Option<Vec<Occurrence<Span>>>,
}

impl Yield {
    pub fn new(unit: Option<UnitId>, wants_occurrences: bool) -> Yield {
        Yield {
            unit,
            problems: Vec::new(),
            named_types: Vec::new(),
            occurrences: wants_occurrences.then(Vec::new),
        }
    }

    pub fn report(&mut self, code: Code, place: Stretch, message: String) {
        self.problems.push(Problem { code, place, message });
    }

    pub fn occur(&mut self, place: Stretch, meaning: Meaning, role: Role) {
        if let Some(occurrences) = &mut self.occurrences {
            occurrences.push(Occurrence { place: place.into(), meaning, role });
        }
    }
}

pub fn unit(
    context: Context<'_, Glide>,
    id: UnitId,
    wants_occurrences: bool,
) -> LoweredUnit<Arc<Declaration>> {
    let unit = context.unit(id);
    let names = Visible::to(context, id);
    let declaration = &unit.declaration;
    let item = unit.declaration.item();
    let mut found = Yield::new(Some(id), wants_occurrences);
    let mut notes = Notes::default();
    let mut places = Table::default();
    own_names(id, unit, &mut found);

    let mut definitions: SmallVec<[Lowered; 1]> = SmallVec::new();
    match &item.kind {
        Kind::Data { name, parameters, constructors } => {
            let mut store = Store::default();
            let mut types = Types::new(item, 0, &names, &mut store, &mut found).with_parameters(parameters);
            let is_sound = item.error.is_none() && declaration.provides(*name);
            for constructor in constructors {
                let scheme =
                    if is_sound { types.constructor(name.name, constructor) } else { Scheme::anything() };
                definitions.push(Lowered::declared(scheme));
            }
        }
        Kind::Synonym { name, .. } => {
            let known = found.problems.len();
            if synonym(item, &names, &mut found).is_some() && matches!(unit.meaning, TypeMeaning::Cyclic(_)) {
                found.problems.truncate(known);
                let message = format!(
                    "the synonym `{}` is defined in terms of itself; use `Data` for a recursive type",
                    name.name
                );
                found.report(codes::RECURSIVE_ALIAS, name.place, message);
            }
        }
        _ => {
            let mut lowered;
            (lowered, places) = match &declaration.residue {
                Some(residue) => link::lower(declaration, residue, &names, &mut found, &mut notes),
                None => define::lower(declaration, &names, &mut found),
            };
            if context.front.is_lazy {
                unlink(context, &mut lowered, &mut notes);
            }
            lowered.named_types = std::mem::take(&mut found.named_types);
            definitions.push(lowered);
        }
    }

    let spans: Table<_, Span> = places.rows().iter().map(|&place: &Stretch| place.into()).collect();
    if let Some(occurrences) = &mut found.occurrences {
        for body in definitions.iter().filter_map(|lowered| lowered.body.as_deref()) {
            occurrences.extend(terms::locals(id, body, &spans));
        }
    }
    let lowering = Lowering { spans, problems: found.problems, notes };
    LoweredUnit { definitions, lowering, occurrences: found.occurrences.unwrap_or_default() }
}

/// What `item` stands for, if it is a synonym with a body.
pub fn synonym(item: &Item, names: &dyn Names, found: &mut Yield) -> Option<AliasBody> {
    let Kind::Synonym { name, ref parameters, body: Some(body) } = item.kind else { return None };
    let mut store = Store::default();
    let mut types = Types::new(item, 0, names, &mut store, found).with_parameters(parameters);
    let body = types.lower(body);
    Some(AliasBody { scheme: types.scheme(body, name.place), parameters: parameters.len(), kept_as: None })
}

/// The names that `unit` declares, and the problems that show without looking anything up.
fn own_names(id: UnitId, unit: &Unit, found: &mut Yield) {
    let declaration = &unit.declaration;
    for (offset, item) in declaration.offset_pieces() {
        if let Some(error) = &item.error {
            found.report(error.code, error.place.after(offset), error.message.clone());
        }
    }
    let values = declaration.values();
    let target = |index: usize| match declaration.key.is_type {
        true => unit.defs[index].1.into(),
        false => Target { def: unit.defs[0].1, part: index as u32 },
    };
    let of_values = values.iter().enumerate().map(|(index, &word)| (word, Meaning::Value(target(index))));
    for (word, meaning) in
        declaration.type_name().map(|word| (word, Meaning::Type(id))).into_iter().chain(of_values)
    {
        found.occur(word.place, meaning, Role::Declared);
        if !declaration.provides(word) {
            found.report(codes::DUPLICATE, word.place, format!("`{}` is already defined", word.name));
        }
    }
    for Word { name, place } in declaration.declared_names() {
        if let Some(index) = values.iter().position(|word| word.name == name && word.place != place) {
            found.occur(place, Meaning::Value(target(index)), Role::Annotated);
        }
    }
}

/// Hides from the engine whatever `lowered` uses and is not loaded.
fn unlink(context: Context<'_, Glide>, lowered: &mut Lowered, notes: &mut Notes) {
    for target in lowered.targets.rows_mut() {
        let Some(callee) = target.map(|target| context.owner(target.def)) else { continue };
        notes.callees.push(callee);
        *target = target.filter(|_| is_loaded(context.unit(callee)));
    }
}

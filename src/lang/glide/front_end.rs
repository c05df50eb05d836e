//! glide as the pipeline sees it: one scope for the program, and one for the prelude.

use std::sync::{Arc, LazyLock};

use super::ast::{Kind, Problem, TypeExpr, Word};
use super::declarations::{Declaration, Parsed, declarations, pieces};
use super::scope::{Names, Scope, Visible};
use super::{lower, print};
use crate::base::diagnostic::{Diagnostic, codes};
use crate::base::error::Error;
use crate::base::source::{Location, Source};
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::lang::Options;
use crate::pipeline::{
    AliasBody, Checked, Context, Driver, FrontEnd, LoweredUnit, Place, Relisting, Revision, TypeMeaning,
    Version, Wording,
};
use crate::rules::schema::{DefId, ScopeId, Target, UnitId};
use crate::types::{self, Arena, Head, TypeId};

pub const PRELUDE: ScopeId = ScopeId::at(0);
pub const OWN: ScopeId = ScopeId::at(1);

pub static PRELUDE_DECLARATIONS: LazyLock<Vec<Arc<Declaration>>> = LazyLock::new(|| {
    declarations(pieces(&Source::new("prelude.glide", include_str!("prelude.glide")), &mut Parsed::default()))
});

#[derive(Default)]
pub struct Glide {
    /// Whether a value is loaded only when it is asked for. Types are loaded at once.
    pub is_lazy: bool,
    source: Option<Arc<Source>>,
    parsed: Parsed,
    declarations: Vec<Arc<Declaration>>,
    own: Scope,
    prelude: Scope,
}

/// A checker for glide that has seen nothing yet.
pub fn driver(options: &Options) -> Driver<Glide> {
    options.driver(Glide::default())
}

impl Glide {
    pub fn lazy() -> Glide {
        Glide { is_lazy: true, ..Glide::default() }
    }

    pub fn scope(&self, scope: ScopeId) -> &Scope {
        if scope == OWN { &self.own } else { &self.prelude }
    }

    /// Makes the program that of `declarations`.
    pub fn list(
        &mut self,
        declarations: Vec<Arc<Declaration>>,
        revision: &mut Revision<'_, Arc<Declaration>>,
    ) {
        let old = std::mem::replace(&mut self.declarations, declarations);
        let own = Relisting {
            scope: OWN,
            name: None,
            is_own: true,
            is_lazy: self.is_lazy,
            old: Some(&old[..]),
            new: Some(&self.declarations[..]),
        };
        if revision.is_first() {
            let new = Some(&PRELUDE_DECLARATIONS[..]);
            revision.list(&[Relisting { scope: PRELUDE, is_own: false, old: None, new, ..own }, own]);
            self.prelude = Scope::new(revision.units(), PRELUDE);
        } else {
            revision.list(&[own]);
        }
        if revision.redeclared().contains(&OWN) {
            self.own = Scope::new(revision.units(), OWN);
        }
    }
}

impl FrontEnd for Glide {
    type Declaration = Arc<Declaration>;
    type Parsed = Arc<Source>;
    type Scratch = ();

    const STOPS_IN_FIRST_STEP: bool = true;

    /// Parsing goes by the items that are known already, so it is left until they can be changed.
    fn parse(&self, version: Version<'_>) -> Result<Arc<Source>, Error> {
        version.files.source(version.path)
    }

    fn declare(&mut self, source: Arc<Source>, revision: &mut Revision<'_, Arc<Declaration>>) {
        let pieces = pieces(&source, &mut self.parsed);
        self.source = Some(source);
        self.list(declarations(pieces), revision);
    }

    fn custom_type(context: Context<'_, Glide>, unit: UnitId) -> TypeMeaning<Arc<Declaration>> {
        let item = context.unit(unit).declaration.item();
        match &item.kind {
            Kind::Data { name, parameters, .. } if item.error.is_none() => TypeMeaning::Custom {
                head: Head::Named(name.name, types::Kind::ANY),
                parameters: parameters.len(),
                constructors: (),
            },
            _ => TypeMeaning::Unknown,
        }
    }

    fn types_named(context: Context<'_, Glide>, alias: UnitId) -> Vec<UnitId> {
        let names = Visible::to(context, alias);
        let named = |(ty, _): &(TypeExpr, _)| match ty {
            TypeExpr::Named(word, _) => Some(names.declared_type(word.name)?.0),
            _ => None,
        };
        context.unit(alias).declaration.item().types.rows().iter().filter_map(named).collect()
    }

    fn alias_body(context: Context<'_, Glide>, alias: UnitId, _: &mut ()) -> Option<AliasBody> {
        let declaration = &context.unit(alias).declaration;
        lower::synonym(
            declaration.item(),
            &Visible::to(context, alias),
            &mut lower::Yield::new(Some(alias), false),
        )
    }

    fn lower(
        context: Context<'_, Glide>,
        unit: UnitId,
        wants_occurrences: bool,
        _: &mut (),
    ) -> LoweredUnit<Arc<Declaration>> {
        lower::unit(context, unit, wants_occurrences)
    }

    fn own_scopes(&self) -> Vec<ScopeId> {
        vec![OWN]
    }

    fn own_sources(&self) -> Vec<Arc<Source>> {
        Vec::from_iter(self.source.clone())
    }

    fn scope_name(_: Context<'_, Glide>, scope: ScopeId) -> Option<Symbol> {
        (scope == PRELUDE).then(|| Symbol::new("prelude"))
    }

    fn value_named(context: Context<'_, Glide>, name: &Name) -> Option<DefId> {
        let value = context.front.own.values.get(&Symbol::new(&name.name)).filter(|_| name.module.is_none());
        Some(value?.target.def)
    }

    fn locate(context: Context<'_, Glide>, place: Place) -> Location {
        context.unit(place.unit).declaration.locate(place.span.into())
    }

    fn extent(context: Context<'_, Glide>, unit: UnitId) -> Location {
        context.unit(unit).declaration.extent()
    }

    fn name_place(context: Context<'_, Glide>, target: Target) -> Option<Place> {
        let id = context.owner(target.def);
        let unit = context.unit(id);
        let first = unit.defs.iter().position(|&(_, def)| def == target.def)?;
        let word = *unit.declaration.values().get(first + target.part as usize)?;
        Some(Place { unit: id, span: word.place.into() })
    }

    fn print(_: Context<'_, Glide>, _: UnitId, types: &Arena, roots: &[TypeId]) -> Vec<String> {
        print::print(types, roots)
    }
}

impl Wording for Glide {
    fn problem(checked: Checked<'_, Glide>, unit: UnitId, problem: &Problem) -> Diagnostic<Place> {
        let context = checked.context;
        let diagnostic = context.unit(unit).declaration.diagnostic(problem);
        let diagnostic = diagnostic.map_places(|_| Place { unit, span: problem.place.into() });
        match first_of_repeated(context, unit, problem) {
            Some(first) => diagnostic.with_label(first, "the first is here"),
            None => diagnostic,
        }
    }
}

/// The earlier definition or `Declare` of the name, if `problem` is that `unit` repeats one.
fn first_of_repeated(context: Context<'_, Glide>, unit: UnitId, problem: &Problem) -> Option<Place> {
    if problem.code != codes::DUPLICATE {
        return None;
    }
    let declaration = &context.unit(unit).declaration;
    let names = Visible::to(context, unit);
    let is_at_fault = |word: &Word| word.place == problem.place;
    if let Some(word) = declaration.type_name().filter(is_at_fault) {
        // A base type has no declaration, so even the first of its name is one too many.
        let (first, declared) = names.declared_type(word.name)?;
        return Some(Place { unit: first, span: declared.declaration.type_name()?.place.into() });
    }
    if let Some(word) = declaration.values().into_iter().find(is_at_fault) {
        return Glide::name_place(context, names.value_in(OWN, word.name)?.target);
    }
    let name = declaration.declared_names().find(is_at_fault)?.name;
    let first = declaration.declared_names().find(|word| word.name == name)?;
    Some(Place { unit, span: first.place.into() })
}

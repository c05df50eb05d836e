//! Whether a name could stand where an undefined one does.

use std::borrow::Cow;

use crate::analysis::Fit;
use crate::engine::term::LocalId;
use crate::engine::{Site, TermType};
use crate::lang::elm::problem::Undefined;
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{Declared, Namespace, TypeMeaning, UnitId};
use crate::lang::elm::{Checked, lower};
use crate::rules::schema::Lookup;
use crate::types::{Scheme, Store, Unifier};

/// The place of an undefined name, with what it demands.
pub struct Gap<'a> {
    pub checked: Checked<'a>,
    pub unit: UnitId,
    pub undefined: &'a Undefined,
    site: Option<Site>,
    /// `None` if any type will do.
    pub required: Option<TermType>,
}

impl<'a> Gap<'a> {
    pub fn new(checked: Checked<'a>, unit: UnitId, undefined: &'a Undefined) -> Gap<'a> {
        let def = checked.context.unit(unit).defs.first().map(|&(_, def)| def);
        let site = def.zip(undefined.term).map(|(def, term)| Site { def, term });
        let required = site
            .and_then(|site| checked.engine.type_of(site))
            .filter(|found| !found.types.is_anything(found.here));
        Gap { checked, unit, undefined, site, required }
    }

    pub fn fit(&self, declared: Declared) -> Fit {
        let world = self.checked.context;
        let owner = world.unit(declared.unit);
        let takes = match (self.undefined.namespace, &owner.meaning) {
            (Namespace::Value, TypeMeaning::Custom { constructors: union, .. }) => {
                Some(union.constructors[declared.index as usize].1)
            }
            (Namespace::Value, _) => None,
            (Namespace::Type, TypeMeaning::Unknown | TypeMeaning::Cyclic(_)) => return Fit::Unknown,
            (
                Namespace::Type,
                TypeMeaning::Custom { parameters, .. }
                | TypeMeaning::Alias { parameters, .. }
                | TypeMeaning::Transparent { parameters, .. },
            ) => Some(*parameters),
        };
        if self.undefined.arguments.is_some_and(|given| takes != Some(given)) {
            return Fit::Misfits;
        }
        let Some(required) = &self.required else { return Fit::Unknown };
        let Some(scheme) = scheme_of(self.checked, declared) else { return Fit::Unknown };
        let mut store = Store::from(required.types.clone());
        verdict(Unifier::new(&mut store, world.aliases).unify_instance(required.here, &scheme).is_ok())
    }

    pub fn fit_of_local(&self, local: LocalId) -> Fit {
        let tried = || {
            let site = self.site.filter(|_| self.required.is_some())?;
            let term = self.checked.body(site.def)?.binder(local)?;
            let findings = self.checked.engine.findings(site.def)?;
            let (types, roots) = findings.expected(&[site, Site { term, ..site }], self.checked.program())?;
            let mut store = Store::from(types);
            Some(Unifier::new(&mut store, self.checked.context.aliases).unify(roots[0], roots[1]).is_ok())
        };
        tried().map_or(Fit::Unknown, verdict)
    }
}

/// The type of a top-level value, whether or not anything has used it.
pub fn scheme_of(checked: Checked<'_>, declared: Declared) -> Option<Cow<'_, Scheme>> {
    let world = checked.context;
    let def = declared.def?;
    let unit = world.owner(def);
    let owner = world.unit(unit);
    // The engine has only those declarations of a package that something has used, which depends on history.
    if !owner.is_own {
        let index = owner.defs.iter().position(|&(_, own)| own == def)?;
        return lower::declared_scheme(world, unit, index).map(Cow::Owned);
    }
    if matches!(owner.declaration.kind, DeclarationKind::Value { annotation: None, .. }) {
        world.note(Lookup::Inferred(unit));
    }
    checked.program().scheme(def.into()).map(Cow::Borrowed)
}

fn verdict(unifies: bool) -> Fit {
    if unifies { Fit::Fits } else { Fit::Misfits }
}

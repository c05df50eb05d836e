//! Which names suit the place of the one that is being typed.

use crate::analysis::Fit;
use crate::base::source::Location;
use crate::engine::Site;
use crate::engine::derivation::{Aspect, type_apart};
use crate::lang::elm::Checked;
use crate::lang::elm::errors::scheme_of;
use crate::lang::elm::world::{Declared, Namespace, UnitId};
use crate::pipeline::terms;
use crate::types::{Arena, Head, Node, Scheme, Store, TypeId, Unifier};

pub struct Expectation<'a> {
    checked: Checked<'a>,
    /// `None` if any type will do.
    needed: Option<(Arena, TypeId)>,
}

impl<'a> Expectation<'a> {
    /// What has been typed so far may be a name already, so the place is taken apart from it.
    pub fn at(checked: Checked<'a>, unit: UnitId, cursor: &Location) -> Self {
        let was_walked = |site: &Site| checked.engine.context(*site).is_some();
        let site = terms::site_at(checked, unit, cursor).filter(was_walked);
        let needed = site.map(|site| type_apart(checked.engine, site, Aspect::Needed));
        Expectation { checked, needed: needed.filter(|(types, ty)| !types.is_anything(*ty)) }
    }

    pub fn fit(&self, namespace: Namespace, declared: Declared) -> Fit {
        match (&self.needed, namespace) {
            (None, _) => Fit::Unknown,
            (Some(_), Namespace::Type) => Fit::Misfits,
            (Some(_), Namespace::Value) => {
                scheme_of(self.checked, declared).map_or(Fit::Unknown, |scheme| self.fit_of(&scheme))
            }
        }
    }

    pub fn fit_of_local(&self, binder: Site) -> Fit {
        let found = self.checked.engine.type_of(binder);
        let scheme = found.and_then(|found| {
            Store::from(found.types).scheme(&[], found.here, self.checked.context.aliases).ok()
        });
        scheme.map_or(Fit::Unknown, |scheme| self.fit_of(&scheme))
    }

    /// Tries the type itself, and then what it gives for one argument more, and so on. A result that can be anything, as
    /// that of `identity` can, fits everywhere and so is no recommendation.
    fn fit_of(&self, scheme: &Scheme) -> Fit {
        let Some((types, needed)) = &self.needed else { return Fit::Unknown };
        let mut store = Store::from(types.clone());
        let mut ty = scheme.instantiate(None, &mut store);
        while !store.is_anything(ty) {
            let mark = store.mark();
            if Unifier::new(&mut store, self.checked.context.aliases).unify(*needed, ty).is_ok() {
                return Fit::Fits;
            }
            store.undo(mark);
            let Node::Applied { head: Head::Arrow, parts, .. } = store.node(ty) else { return Fit::Misfits };
            ty = store.parts(parts)[1].ty;
        }
        Fit::Unknown
    }
}

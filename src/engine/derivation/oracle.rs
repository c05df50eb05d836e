//! The slow and obvious way to see which type some constraints give, against which derivations are tested.

use std::collections::BTreeSet;

use super::{Aspect, derive};
use crate::engine::Engine;
use crate::engine::trial::Trial;
use crate::rules::schema::{DefId, Site, Target};
use crate::types::{Aliases, Head, Node, Part, Scheme, Store, TypeId, Unifier};

/// Checks that the derivation for `site` gives its type, and would not without any one of its constraints. Returns how
/// many it has, and in how many definitions, unless the type is too large to spell out.
pub fn assert_exact(engine: &Engine, own: &[DefId], site: Site) -> Option<(usize, usize)> {
    let derivation = derive(engine, site, Aspect::Whole, |def| own.contains(&def)).ok()?;
    let kept: BTreeSet<Site> = derivation.inferences.iter().map(|inference| inference.site).collect();
    assert_eq!(kept.len(), derivation.inferences.len(), "a constraint is told twice");
    for (index, inference) in derivation.inferences.iter().enumerate() {
        assert!(inference.premises.iter().all(|&premise| premise < index));
    }

    let whole = Oracle { engine, own, kept: None }.type_at(site)?;
    let aliases = &engine.program.aliases;
    assert_eq!(spelled(&mut derivation.types.into(), derivation.ty, aliases).as_ref(), Some(&whole));
    assert_eq!(
        Oracle { engine, own, kept: Some(&kept) }.type_at(site).as_ref(),
        Some(&whole),
        "{site:?}: {kept:?}"
    );
    for left_out in kept.iter().filter(|_| derivation.is_minimal) {
        let fewer = kept.iter().copied().filter(|site| site != left_out).collect();
        let without = Oracle { engine, own, kept: Some(&fewer) }.type_at(site);
        assert_ne!(without.as_ref(), Some(&whole), "{site:?} does not need {left_out:?} of {kept:?}");
    }
    Some((kept.len(), kept.iter().map(|site| site.def).collect::<BTreeSet<_>>().len()))
}

/// A program with only the `kept` constraints in its `own` definitions, or with all.
struct Oracle<'a> {
    engine: &'a Engine,
    own: &'a [DefId],
    kept: Option<&'a BTreeSet<Site>>,
}

impl Oracle<'_> {
    fn type_at(&self, site: Site) -> Option<String> {
        let ty = self.engine.findings(site.def)?.context(site)?.expected;
        spelled(&mut self.unified(site.def).solver.store, ty, &self.engine.program.aliases)
    }

    fn unified(&self, def: DefId) -> Trial {
        let program = &self.engine.program;
        let members = self.engine.members(def);
        let (mut trial, _) = Trial::new(&members, program);
        for id in trial.solver.constraints.ids() {
            let site = trial.site(id);
            let is_followed = |used: &Target| {
                self.own.contains(&used.def)
                    && !members.contains(&used.def)
                    && !program.signature(*used).is_declared
            };
            match (self.kept, program.used_at(site).filter(is_followed)) {
                (Some(kept), _) if !kept.contains(&site) => {}
                (Some(_), Some(used)) => {
                    let (scheme, expected) = (self.scheme(used), trial.solver.constraints[id].expected);
                    Unifier::new(&mut trial.solver.store, &program.aliases)
                        .unify_instance(expected, &scheme)
                        .unwrap();
                }
                (Some(_), None) => trial.attempt(id, program).unwrap(),
                (None, _) => _ = trial.attempt(id, program),
            }
        }
        trial
    }

    fn scheme(&self, target: Target) -> Scheme {
        let mut solver = self.unified(target.def).solver;
        let ty = solver.member(target.def).unwrap().types[target.part as usize];
        solver.store.scheme(&[], ty, &self.engine.program.aliases).unwrap()
    }
}

/// `ty` as a tree without aliases, with its variables numbered as they appear.
fn spelled(store: &mut Store, ty: TypeId, aliases: &Aliases) -> Option<String> {
    let mut speller = Speller { store, aliases, variables: Vec::new(), text: String::new() };
    speller.ty(ty)?;
    Some(speller.text)
}

struct Speller<'a> {
    store: &'a mut Store,
    aliases: &'a Aliases,
    variables: Vec<TypeId>,
    text: String,
}

impl Speller<'_> {
    fn expanded(&mut self, ty: TypeId) -> TypeId {
        let ty = self.store.resolve(ty);
        let Node::Applied { head: Head::Alias(alias), parts, .. } = self.store.node(ty) else { return ty };
        let arguments: Vec<TypeId> = self.store.parts(parts).iter().map(|part| part.ty).collect();
        let body = self.aliases[alias].body.instantiate(arguments, self.store);
        self.expanded(body)
    }

    fn ty(&mut self, ty: TypeId) -> Option<()> {
        let ty = self.expanded(ty);
        match self.store.node(ty) {
            _ if self.text.len() > 5_000_000 => return None,
            Node::Rigid { name, .. } => self.text += &format!(" '{name}"),
            Node::Variable(variable) => {
                if !self.variables.contains(&ty) {
                    self.variables.push(ty);
                }
                self.text += &format!(
                    " {:?}{:?}",
                    variable.kind,
                    self.variables.iter().position(|&other| other == ty)
                );
            }
            Node::Applied { head, parts, .. } => {
                let mut parts: Vec<Part> = self.store.parts(parts).into();
                while head == Head::Record && parts.first().is_some_and(|rest| rest.label.as_str().is_empty())
                {
                    let rest = self.expanded(parts[0].ty);
                    let Node::Applied { head: Head::Record, parts: more, .. } = self.store.node(rest) else {
                        break;
                    };
                    parts.splice(..1, self.store.parts(more).to_vec());
                }
                if head == Head::Record {
                    // An ill-formed annotation can extend a record with a field that it has. Then the outer one counts.
                    parts.reverse();
                    parts.sort_by_key(|part| part.label.as_str());
                    parts.dedup_by_key(|part| part.label);
                }
                self.text += &format!(
                    " ({} ",
                    if let Head::Named(name, _) = head { name.to_string() } else { format!("{head:?}") }
                );
                for part in parts {
                    self.text += part.label.as_str();
                    self.ty(part.ty)?;
                }
                self.text.push(')');
            }
        }
        Some(())
    }
}

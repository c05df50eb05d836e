//! Takes a [`Tracer`] through one module, and finds the record of each label that is written in it.

use rustc_hash::FxHashSet;

use super::Mention;
use super::demand::{has_records, is_inspecting_kernel};
use super::shapes::Key;
use super::tracer::{Common, Content, Holding, Tracer};
use super::view::View;
use crate::analysis::Role;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::engine::term::{Term, TermId};
use crate::engine::typing::Member;
use crate::lang::elm::syntax::ast::{self, Declaration, DeclarationKind, TypeKind};
use crate::lang::elm::world::{Module, TypeMeaning, Unit};
use crate::lang::elm::{Checked, known};
use crate::rules::schema::{DefId, Holder, Site, TypeOwner, UnitId};
use crate::types::{AliasId, Arena, Head, Node, TypeId};

#[derive(Default)]
pub struct Surveyed {
    pub mentions: Vec<(Mention, Key)>,
    pub ties: Vec<(Key, Key)>,
    pub holdings: Vec<Holding>,
}

/// `outward` are the values whose signatures are wanted as holders. `None` if the types are too large to follow.
pub fn survey<'a>(
    checked: Checked<'a>,
    common: &'a Common<'a>,
    module: &'a Module,
    outward: &FxHashSet<DefId>,
) -> Option<Surveyed> {
    let mut survey = Survey {
        checked,
        common,
        module,
        tracer: Tracer::new(common),
        mentions: Vec::new(),
        pinned: FxHashSet::default(),
        pinned_aliases: FxHashSet::default(),
    };
    for (id, unit) in checked.context.contents(module.id) {
        survey.tracer.enter(None);
        survey.declaration(id, unit);
        for def in unit.defs.iter().map(|&(_, def)| def).filter(|def| outward.contains(def)) {
            survey.hold_signature(Some(Holder::Signature(def)), def, false);
        }
        let Some(def) = unit.value() else { continue };
        if module.is_own {
            survey.pin_libraries(def);
        }
        let members = checked.engine.members(def);
        let is_wanted = members.first() == Some(&def)
            && members.iter().any(|&def| common.demand.needs_types(checked, module, def));
        if !is_wanted {
            continue;
        }
        let typing = checked.engine.typing(&members);
        for member in &typing.members {
            survey.definition(&Types { arena: &typing.types, first: def, member });
        }
    }
    let Survey { mut tracer, mentions, .. } = survey;
    if !module.is_own {
        // A library's own records are nothing to the program. It matters only for what it does with type variables.
        tracer.ties.clear();
        let is_inner = |holding: &Holding| {
            matches!((holding.holder, holding.content), (Some(Holder::Alias(_)), _) | (_, Content::Inner(_)))
        };
        tracer.holdings.retain(is_inner);
    }
    (!tracer.has_given_up()).then_some(Surveyed { mentions, ties: tracer.ties, holdings: tracer.holdings })
}

struct Survey<'a> {
    checked: Checked<'a>,
    common: &'a Common<'a>,
    module: &'a Module,
    tracer: Tracer<'a>,
    mentions: Vec<(Mention, Key)>,
    /// The values and the aliases of libraries whose types have been looked at.
    pinned: FxHashSet<DefId>,
    pinned_aliases: FxHashSet<AliasId>,
}

/// The types of the terms of one definition.
struct Types<'t> {
    arena: &'t Arena,
    /// The first member of its group.
    first: DefId,
    member: &'t Member,
}

impl<'t> Types<'t> {
    fn view(&self, id: TypeId) -> View<'t> {
        View::new(self.arena, TypeOwner::Group(self.first), id)
    }

    fn of(&self, term: TermId) -> Option<View<'t>> {
        Some(self.view(self.member.type_of(term)?))
    }
}

impl<'a> Survey<'a> {
    fn scheme(&self, def: DefId) -> Option<View<'a>> {
        Some(View::of_scheme(self.checked.program().scheme(def.into())?, TypeOwner::Scheme(def)))
    }

    fn hold_signature(&mut self, holder: Option<Holder>, def: DefId, with_variables: bool) {
        if let Some(scheme) = self.scheme(def) {
            self.tracer.hold(holder, &scheme, with_variables);
        }
    }

    /// What a declaration says apart from any body.
    fn declaration(&mut self, id: UnitId, unit: &'a Unit) {
        let declaration = &*unit.declaration;
        match (declaration.kind, &unit.meaning) {
            (DeclarationKind::Alias { body: Some(written), .. }, &TypeMeaning::Alias { id: alias, .. }) => {
                let body = View::of_alias(alias, self.checked.context.aliases);
                self.tracer.hold(Some(Holder::Alias(alias)), &body, false);
                self.written(id, written, &body, Role::Declared);
            }
            (DeclarationKind::Custom { constructors, .. }, _) if unit.is_own => {
                for (constructor, &(_, def)) in declaration[constructors].iter().zip(&unit.defs) {
                    self.hold_signature(Some(Holder::Custom(id)), def, false);
                    if let (TypeKind::Named { arguments, .. }, Some(scheme)) =
                        (constructor.kind, self.scheme(def))
                    {
                        self.written_function(id, arguments.iter(), scheme, Role::Declared);
                    }
                }
            }
            (DeclarationKind::Port { annotation: Some(written) }, _) => {
                if let Some(scheme) = unit.value().and_then(|def| self.scheme(def)) {
                    self.written(id, written, &scheme, Role::Annotated);
                }
            }
            (DeclarationKind::Value { .. }, _) if !unit.is_own => {
                if let Some(def) = unit.value().filter(|&def| self.common.demand.inspectors.contains(&def)) {
                    self.hold_signature(None, def, true);
                }
            }
            _ => {}
        }
    }

    /// A library reads the fields that its types name: those of the values and the aliases that `def` uses.
    fn pin_libraries(&mut self, def: DefId) {
        let (world, program) = (self.checked.context, self.checked.program());
        for used in program.uses_in(def).filter_map(|user| program.target(user)).map(|target| target.def) {
            if !world.unit(world.owner(used)).is_own
                && self.pinned.insert(used)
                && let Some(scheme) = self.scheme(used)
            {
                self.tracer.pin(&scheme);
            }
        }
        for node in self.checked.body(def).into_iter().flat_map(|body| body.types.nodes()) {
            if let Node::Applied { head: Head::Alias(alias), .. } = *node {
                self.pin_alias(alias);
            }
        }
    }

    fn pin_alias(&mut self, alias: AliasId) {
        if !self.common.own_aliases.contains(&alias) && self.pinned_aliases.insert(alias) {
            self.tracer.pin(&View::of_alias(alias, self.checked.context.aliases));
        }
    }

    fn definition(&mut self, types: &Types<'_>) {
        let def = types.member.def;
        let Some(body) = self.checked.body(def) else { return };
        let is_own = self.module.is_own;
        self.tracer.enter(is_own.then_some(def));
        // Its scheme is an instance of its own type, so what it does to a variable it does to what its users put there.
        if let Some((own, scheme)) =
            body.bindings.last().and_then(|whole| types.of(whole.pattern)).zip(self.scheme(def))
        {
            self.tracer.instance(&own, &scheme);
        }
        for &(general, instance) in &types.member.local_uses {
            self.tracer.instance(&types.view(general), &types.view(instance));
        }
        for (term, &kind) in body.terms.iter() {
            let site = Site { def, term };
            let Some(id) = types.member.type_of(term) else { continue };
            let ty = || types.view(id);
            match kind {
                Term::Free(_) => self.used(site, ty),
                // The inputs of a shader are read by their names.
                Term::Known(_) => self.tracer.hold(None, &ty(), false),
                Term::Unknown if is_inspecting_kernel(self.checked, self.module, site) => {
                    self.tracer.hold(None, &ty(), true)
                }
                Term::Accessor(_)
                | Term::Access { .. }
                | Term::Record(_)
                | Term::Fields { .. }
                | Term::Annotated { .. }
                    if is_own =>
                {
                    self.labels(site, kind, &ty(), types)
                }
                _ => {}
            }
        }
    }

    fn used<'t>(&mut self, site: Site, instance: impl FnOnce() -> View<'t>) {
        let used =
            self.checked.program().used_at(site).filter(|target| self.common.demand.traces(target.def));
        if let Some(scheme) = used.and_then(|target| self.scheme(target.def)) {
            self.tracer.instance(&scheme, &instance());
        }
    }

    /// The labels that belong to a term of the type `ty`.
    fn labels(&mut self, site: Site, kind: Term, ty: &View<'_>, types: &Types<'_>) {
        let Some(body) = self.checked.body(site.def) else { return };
        let world = self.checked.context;
        let mut mention = |term: TermId, record: &View<'_>, role| {
            let (Term::Label(label) | Term::Accessor(label)) = body.terms[term] else { return };
            let place = self.checked.place(Site { term, ..site });
            let span = Span { start: place.span.end - label.as_str().len() as u32, ..place.span };
            let key = (self.tracer.row(record), label);
            self.mentions.push((Mention { unit: place.unit, span, role, term: Some(term) }, key));
        };
        match kind {
            Term::Accessor(_) => {
                if let Some(record) = ty.expanded(world.aliases).parts().next() {
                    mention(site.term, &record, Role::Read);
                }
            }
            Term::Access { label, .. } => {
                types.of(label).iter().for_each(|record| mention(label, record, Role::Read))
            }
            Term::Fields { record: None, fields } => {
                body.children(fields).iter().step_by(2).for_each(|&label| mention(label, ty, Role::Read));
            }
            Term::Record(fields) | Term::Fields { fields, .. } => {
                body.children(fields).iter().step_by(2).for_each(|&label| mention(label, ty, Role::Written));
            }
            Term::Annotated { name, .. } if has_records(&body.types, world.aliases) => {
                let place = self.checked.place(site);
                let tree = &world.unit(place.unit).declaration.tree;
                let written = tree.types.iter().rfind(|(_, written)| written.span == place.span);
                if let Some(((written, _), ty)) = written.zip(types.of(name)) {
                    self.written(place.unit, written, &ty, Role::Annotated);
                }
            }
            _ => {}
        }
    }

    /// Goes through a type of the program's own as it is `written`, beside what it was lowered to.
    fn written(&mut self, unit: UnitId, written: ast::TypeId, ty: &View<'_>, role: Role) {
        let world = self.checked.context;
        let declaration: &Declaration = &world.unit(unit).declaration;
        match declaration[written].kind {
            _ if !self.module.is_own => {}
            TypeKind::Variable(_) | TypeKind::Unit => {}
            TypeKind::Function { parameters, result } => {
                if let Some(rest) = self.written_function(unit, parameters.iter(), ty.clone(), role) {
                    self.written(unit, result, &rest, role);
                }
            }
            TypeKind::Named { name, arguments, .. } => {
                let named = match ty.head() {
                    Some(Head::Named(named, _)) => Some(named),
                    Some(Head::Alias(alias)) => Some(world.aliases[alias].name),
                    _ => None,
                };
                // An alias such as `type alias Same a = a` has left no trace, so its arguments cannot be followed.
                if named.is_none_or(|named| known::split(named).1 != name.name.as_str()) {
                    return self.tracer.pin(ty);
                }
                self.applied(ty);
                arguments.iter().zip(ty.parts()).for_each(|(part, ty)| self.written(unit, part, &ty, role));
            }
            TypeKind::Tuple(parts) => {
                parts.iter().zip(ty.parts()).for_each(|(part, ty)| self.written(unit, part, &ty, role));
            }
            TypeKind::Record { fields, types, .. } => {
                let (row, record) = (self.tracer.row(ty), ty.record(world.aliases));
                for (name, part) in declaration[fields].iter().zip(types.iter()) {
                    self.mentions
                        .push((Mention { unit, span: name.span, role, term: None }, (row, name.symbol)));
                    if let Some(ty) = record.field(name.symbol) {
                        self.written(unit, part, ty, role);
                    }
                }
            }
        }
    }

    /// The same for the `parameters` of the function `ty`. Returns what is left of it.
    fn written_function<'t>(
        &mut self,
        unit: UnitId,
        parameters: impl Iterator<Item = ast::TypeId>,
        mut ty: View<'t>,
        role: Role,
    ) -> Option<View<'t>> {
        for written in parameters {
            let (parameter, result) = ty.parts().next().zip(ty.parts().nth(1))?;
            self.written(unit, written, &parameter, role);
            ty = result;
        }
        Some(ty)
    }

    /// A written use of a type. If it is an alias that adds fields to a record, it is an instance of its body.
    fn applied(&mut self, ty: &View<'_>) {
        let aliases = self.checked.context.aliases;
        let Some(Head::Alias(alias)) = ty.head() else { return };
        self.pin_alias(alias);
        if !aliases[alias].extended.is_empty() {
            let body = View::of_alias(alias, aliases);
            let parameters =
                ty.parts().enumerate().map(|(index, argument)| (body.at(TypeId::new(index)), argument));
            self.tracer.instances(parameters.chain([(body.clone(), ty.expanded(aliases))]));
        }
    }
}

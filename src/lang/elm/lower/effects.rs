//! Where Elm meets the outside: ports, and the managers of effect modules.

use super::{Definitions, Lowerer};
use crate::base::symbol::Symbol;
use crate::engine::Lowered;
use crate::engine::term::Term;
use crate::lang::elm::problem::Problem;
use crate::lang::elm::shapes::Shapes;
use crate::lang::elm::syntax::ast::{self, Header, ModuleKind, Name};
use crate::lang::elm::world::{Found, Namespace, TypeMeaning};
use crate::lang::elm::{codes, known};
use crate::types::{Kind, Node, Scheme, TypeId};

/// A kind of effect that a module manages.
struct Effect {
    /// The module's own type for it.
    name: Name,
    /// The function that the header provides, its result, and the function that the module must define.
    provided: &'static str,
    result: &'static str,
    map: &'static str,
}

fn effects(header: &Header) -> impl Iterator<Item = Effect> {
    let (command, subscription) = match header.kind {
        ModuleKind::Effect { command, subscription } => (command, subscription),
        _ => (None, None),
    };
    let command = command.map(|name| Effect { name, provided: "command", result: known::CMD, map: "cmdMap" });
    command.into_iter().chain(subscription.map(|name| Effect {
        name,
        provided: "subscription",
        result: known::SUB,
        map: "subMap",
    }))
}

/// The values of an effect module's manager: a nameless one that holds its demands, and those that it provides.
pub fn manager_values(header: &Header) -> impl Iterator<Item = Symbol> {
    [Symbol::EMPTY].into_iter().chain(effects(header).map(|effect| Symbol::new(effect.provided)))
}

impl Lowerer<'_> {
    pub(super) fn port(&mut self, name: Name, annotation: ast::TypeId) -> Scheme {
        let ty = self.ty(annotation);
        let span = self.declaration[annotation].span;
        // A flexible variable stands for a type that has an error, which says nothing of the port.
        let is_known = !self.types.nodes().iter().any(|node| matches!(node, Node::Variable(_)));
        let scheme = self.scheme(&[], ty, span);
        let mut shapes = Shapes::new(&scheme, self.world.aliases);
        shapes.refuses_extended = true;
        let (title, message) = match payload(&mut shapes).map(|payload| shapes.carry(payload)) {
            None => (
                "BAD PORT",
                "must send, as in `String -> Cmd msg`, or receive, as in `(String -> msg) -> Sub msg`"
                    .to_owned(),
            ),
            Some(Err(uncarriable)) => ("PORT ERROR", format!("carries {}", uncarriable.describe())),
            Some(Ok(())) => return scheme,
        };
        if is_known {
            self.report(Problem::new(
                codes::BAD_PORT,
                title,
                span,
                format!("the port `{}` {message}", name.symbol),
            ));
        }
        scheme
    }

    /// One definition whose body uses each function that a manager must have at the type that it must have, and then
    /// the functions that the header provides.
    pub(super) fn manager(&mut self) -> Definitions {
        let span = self.module.header().keywords;
        let [state, own_message, message, other_message] = [(); 4].map(|()| self.types.variable(Kind::ANY));
        let never = self.types.constant(known::head(known::NEVER));
        let task = self.types.apply(known::head(known::TASK), [never, state]);
        let [router, other_router] = [message, other_message]
            .map(|message| self.types.apply(known::head(known::ROUTER), [message, own_message]));
        let on_self_message = self.types.function([other_router, own_message, state].into_iter(), task);

        let mut demands = Vec::new();
        let mut provided = Vec::new();
        let mut parameters = vec![router];
        for effect in effects(self.module.header()) {
            let [from, to] = ["from", "to"].map(|name| self.types.rigid(Symbol::new(name), Kind::ANY));
            let [pending, unmapped, mapped] = self.effect_types(effect.name, [message, from, to]);
            parameters.push(self.types.apply(self.literals.vocabulary.list, [pending]));
            let function = self.types.arrow(from, to);
            demands.push((effect.map, self.types.function([function, unmapped].into_iter(), mapped)));
            let result = self.types.apply(known::head(effect.result), [message]);
            let ty = self.types.arrow(pending, result);
            provided.push(Lowered::declared(self.scheme(&[], ty, span)));
        }
        let on_effects = self.types.function(parameters.into_iter().chain([state]), task);
        demands.extend([("init", task), ("onEffects", on_effects), ("onSelfMsg", on_self_message)]);

        let uses = self.each(demands, |this, (name, ty)| {
            let entry = this
                .world
                .entry(this.module, Namespace::Value, Symbol::new(name))
                .filter(|entry| entry.is_declared);
            if entry.is_none() {
                this.report(Problem::new(
                    codes::UNDEFINED,
                    "EFFECT PROBLEM",
                    span,
                    format!("an effect module must define `{name}`"),
                ));
            }
            let demand = Term::Both(
                this.add(Term::Known(ty), span),
                this.free(entry.and_then(|entry| entry.declared?.def), span),
            );
            this.add(demand, span)
        });
        let pattern = self.add(Term::Unknown, span);
        let value = self.salvage(uses, span);
        [self.finish(pattern, value, Some(Scheme::anything()))].into_iter().chain(provided).collect()
    }

    /// The module's own type called `name`, applied to each of `messages`.
    fn effect_types(&mut self, name: Name, messages: [TypeId; 3]) -> [TypeId; 3] {
        let declared = self.world.declared(self.module, Namespace::Type, name.symbol);
        self.note_type(name.symbol, &declared.map_or(Found::Missing, Found::Declared));
        let owner = declared.map(|found| self.world.unit(found.unit));
        if let Some(&TypeMeaning::Custom { head, .. }) = owner.map(|owner| &owner.meaning) {
            return messages.map(|message| self.types.apply(head, [message]));
        }
        if owner.is_none_or(|owner| owner.declaration.error.is_none()) {
            let message = format!("this module must define `{}` as a custom type", name.symbol);
            self.report(Problem::new(codes::UNDEFINED, "EFFECT PROBLEM", name.span, message));
        }
        messages.map(|_| self.types.variable(Kind::ANY))
    }
}

/// What a port carries, if its type has one of the two shapes that a port may have.
fn payload(shapes: &mut Shapes<'_>) -> Option<TypeId> {
    let (parameters, result) = shapes.signature(shapes.root);
    let [parameter] = parameters[..] else { return None };
    let sends = shapes.arguments_of(result, known::CMD);
    let receives = shapes.arguments_of(result, known::SUB);
    let message = shapes.unalias(*sends.as_ref().or(receives.as_ref())?.first()?);
    if shapes.open(message).is_some() {
        return None;
    }
    if sends.is_some() {
        return Some(parameter);
    }
    let (payloads, tagged) = shapes.signature(parameter);
    (payloads.len() == 1 && shapes.unalias(tagged) == message).then(|| payloads[0])
}

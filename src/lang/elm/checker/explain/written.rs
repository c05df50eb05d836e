//! Follows a difference into the text: to the part of an annotation, an alias or a constructor that says so.

use super::comparison::Difference;
use crate::base::diagnostic::Label;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::term::Term;
use crate::engine::types::Kind;
use crate::engine::{DefId, Site};
use crate::lang::elm::checker::Elm;
use crate::lang::elm::known;
use crate::lang::elm::print::Step;
use crate::lang::elm::syntax::ast::{self, DeclarationKind, List, TypeKind};
use crate::lang::elm::world::{Found, Namespace, UnitId};
use crate::lang::host::Host;

/// How many aliases one path may pass through.
const DEEPEST: usize = 64;

/// A written type, with what its variables stand for if it is within an alias.
#[derive(Clone, Copy)]
struct Written<'a> {
    unit: UnitId,
    ty: ast::TypeId,
    arguments: &'a [(Symbol, Written<'a>)],
}

/// The search for the end of one path.
struct Search<'a> {
    elm: &'a Elm,
    /// Whether a variable says something, as it does in the annotation of the definition at hand.
    is_rigid: bool,
    /// The places that decide the type at the end of the path: where it is named, then where that alias leads.
    found: Vec<(UnitId, Span)>,
    aliases: usize,
}

impl Elm {
    /// Labels the places in the user's own text at which the inferred side of `site` is declared to be what it is.
    pub(super) fn written_labels(&self, site: Site, difference: &Difference, labels: &mut Vec<Label>) {
        let (program, origin) = (&self.engine.program, self.unit_of(site.def));
        let is_annotation = program
            .body(site.def)
            .is_some_and(|body| matches!(body.terms[site.term], Term::Annotated { .. }));
        let mut search = Search {
            elm: self,
            is_rigid: is_annotation || difference.is_about_variables,
            found: Vec::new(),
            aliases: 0,
        };
        let (annotation, owner) = if is_annotation {
            (Some(self.world.units[origin].lowering().spans[site.term]), origin)
        } else if let Some(target) = self.used_at(site) {
            search.declaration(target.def, &difference.path);
            (None, self.unit_of(target.def))
        } else {
            (self.local_annotation(site), origin)
        };
        let types = &self.world.units[origin].declaration.tree.types;
        if let Some(span) = annotation
            && let Some((ty, _)) = types.iter().rev().find(|(_, ty)| ty.span == span)
        {
            search.descend(Written { unit: origin, ty, arguments: &[] }, &difference.path);
        }
        for (unit, span) in search.found.into_iter().filter(|&(unit, _)| self.world.module_of(unit).is_own) {
            let name = self.world.units[unit].declaration.name.map_or(Symbol::EMPTY, |name| name.symbol);
            let message = match unit {
                _ if unit == origin && is_annotation => "the annotation says so here".to_owned(),
                _ if unit == owner => format!("`{}` is declared so here", self.atom(site)),
                _ => format!("`{name}` says so here"),
            };
            labels.push(Label { location: self.world.locate(unit, span), message });
        }
    }

    /// The place of the annotation of the local definition that is used at `site`.
    fn local_annotation(&self, site: Site) -> Option<Span> {
        let body = self.engine.program.body(site.def)?;
        let Term::Local(local) = body.terms[site.term] else { return None };
        let annotates = |term: &Term| matches!(*term, Term::Annotated { name, .. } if body.terms[name] == Term::Bind(local));
        let annotation = body.terms.rows().iter().position(annotates)?;
        Some(self.world.units[self.unit_of(site.def)].lowering().spans[Id::new(annotation)])
    }
}

impl Search<'_> {
    fn declaration(&mut self, def: DefId, path: &[Step]) {
        let unit = self.elm.unit_of(def);
        let declaration = &self.elm.world.units[unit].declaration;
        let defs = &self.elm.world.units[unit].defs;
        let written = |ty| Written { unit, ty, arguments: &[] };
        let fields = match declaration.kind {
            DeclarationKind::Value { annotation: Some(ast::Annotation { body: ty, .. }), .. }
            | DeclarationKind::Port { annotation: Some(ty) } => return self.descend(written(ty), path),
            DeclarationKind::Custom { constructors, .. } => constructors
                .iter()
                .zip(defs)
                .find(|(_, own)| own.1 == def)
                .map(|(constructor, _)| constructor),
            DeclarationKind::Alias { body, .. } => body,
            _ => None,
        };
        // A constructor's parameters are written down, but its result is not.
        if let Some(body) = fields
            && let TypeKind::Named { arguments: fields, .. } | TypeKind::Record { types: fields, .. } =
                declaration[body].kind
        {
            match along_function(fields, path) {
                Ok((ty, rest)) => self.descend(written(ty), rest),
                Err(Some(rest @ [Step::Field(_), ..])) => self.descend(written(body), rest),
                Err(_) => {}
            }
        }
    }

    fn descend(&mut self, written: Written<'_>, path: &[Step]) {
        let declaration = &self.elm.world.units[written.unit].declaration;
        let ast::Type { kind, span } = declaration[written.ty];
        let argument = |name: Symbol| {
            written.arguments.iter().find(|argument| argument.0 == name).map(|argument| argument.1)
        };
        let next = match (kind, path) {
            (TypeKind::Variable(name), _) => match argument(name) {
                Some(argument) => return self.descend(argument, path),
                None if self.is_rigid || known::kind_of(name) != Kind::ANY => None,
                None => return,
            },
            (TypeKind::Named { name, arguments, .. }, _) => {
                let known = self.found.len();
                self.found.extend(path.is_empty().then_some((written.unit, span)));
                if self.through_alias(written, name, arguments, path) || self.found.len() > known {
                    return;
                }
                nth(arguments, path)
            }
            (TypeKind::Tuple(parts), _) => nth(parts, path),
            (TypeKind::Function { parameters, result }, _) => match along_function(parameters, path) {
                Ok(next) => Some(next),
                Err(rest) => rest.map(|rest| (result, rest)),
            },
            (TypeKind::Record { extension, fields, types }, [Step::Field(label), rest @ ..]) => {
                match declaration[fields].iter().zip(types.iter()).find(|(name, _)| name.symbol == *label) {
                    Some((_, ty)) => Some((ty, rest)),
                    None => {
                        if let Some(more) = extension.and_then(|name| argument(declaration[name].symbol)) {
                            self.descend(more, path);
                        }
                        return;
                    }
                }
            }
            // The record that an alias stands for says no more than the alias's name, which is labelled already.
            (TypeKind::Record { .. }, []) if self.aliases > 0 && !self.found.is_empty() => return,
            _ => None,
        };
        match next {
            Some((ty, rest)) => self.descend(Written { ty, ..written }, rest),
            None => self.found.push((written.unit, span)),
        }
    }

    /// Goes on in the body of `name`, if it is an alias of the user's. Returns whether it is an alias at all.
    fn through_alias(
        &mut self,
        written: Written<'_>,
        name: ast::Qualified,
        given: List<ast::TypeId>,
        path: &[Step],
    ) -> bool {
        let world = &self.elm.world;
        let Found::Declared(alias) = world.find(world.module_of(written.unit), Namespace::Type, name) else {
            return false;
        };
        let declaration = &world.units[alias.unit].declaration;
        let DeclarationKind::Alias { parameters, body: Some(ty) } = declaration.kind else { return false };
        let arguments: Vec<(Symbol, Written<'_>)> = declaration[parameters]
            .iter()
            .zip(given.iter())
            .map(|(name, ty)| (name.symbol, Written { ty, ..written }))
            .collect();
        self.aliases += 1;
        let known = self.found.len();
        if self.aliases <= DEEPEST {
            self.descend(Written { unit: alias.unit, ty, arguments: &arguments }, path);
        }
        // What is written in a package cannot be changed, so there the name that leads to it is the place.
        if !path.is_empty() && self.found[known..].iter().any(|&(unit, _)| !world.module_of(unit).is_own) {
            self.found.truncate(known);
            self.found.push((written.unit, world.units[written.unit].declaration[written.ty].span));
        }
        true
    }
}

fn nth(parts: List<ast::TypeId>, path: &[Step]) -> Option<(ast::TypeId, &[Step])> {
    let [Step::Part(index), rest @ ..] = path else { return None };
    Some((parts.iter().nth(*index)?, rest))
}

/// The parameter that `path` leads into, with the rest of the path. Otherwise the rest of it within the result,
/// unless it ends on the way there.
fn along_function(
    parameters: List<ast::TypeId>,
    mut path: &[Step],
) -> Result<(ast::TypeId, &[Step]), Option<&[Step]>> {
    for parameter in parameters.iter() {
        match path {
            [Step::Part(0), rest @ ..] => return Ok((parameter, rest)),
            [Step::Part(_), rest @ ..] => path = rest,
            _ => return Err(None),
        }
    }
    Err(Some(path))
}

//! Follows a difference into the text: to the part of an annotation, an alias or a constructor that says so.

use super::comparison::{Comparison, Difference, Direction, Step};
use super::outline::Outline;
use crate::base::diagnostic::Label;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::base::wording::ordinal;
use crate::engine::term::Term;
use crate::engine::{Contribution, DefId, Site};
use crate::lang::elm::Checked;
use crate::lang::elm::known;
use crate::lang::elm::syntax::ast::{self, DeclarationKind, List, TypeKind};
use crate::lang::elm::world::{Found, Namespace, UnitId, World};
use crate::pipeline::Place;
use crate::types::Kind;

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
    world: World<'a>,
    /// Whether a variable says something, as it does in the annotation of the definition at hand.
    is_rigid: bool,
    /// If the path ends at a record, the fields of it that matter.
    fields: &'a [Symbol],
    /// The places that decide the type at the end of the path: where it is named, then where that alias leads.
    found: Vec<(UnitId, Span)>,
    aliases: usize,
}

/// Labels the places in the user's own text that declare the inferred side of `part` to be what does not fit. One in
/// another declaration comes with the full name of that.
pub fn places(
    checked: Checked<'_>,
    part: &Contribution,
    fields: &[Symbol],
) -> Vec<(Label<Place>, Option<String>)> {
    let mut found = Vec::new();
    for direction in [Direction::Forwards, Direction::Backwards] {
        let mut types = Comparison::new(&part.sides, checked.context.aliases);
        let Some(difference) = types.difference(direction) else { break };
        let parts = difference.parts();
        let is_about_variables = types.rigid(parts.needed).or(types.rigid(parts.found)).is_some();
        found.extend(along(checked, part.site, &difference, is_about_variables, fields));
    }
    found
}

pub fn full_name(checked: Checked<'_>, unit: UnitId) -> String {
    checked.unit_name(unit).to_string()
}

fn along(
    checked: Checked<'_>,
    site: Site,
    difference: &Difference,
    is_about_variables: bool,
    fields: &[Symbol],
) -> Vec<(Label<Place>, Option<String>)> {
    let world = checked.context;
    let program = checked.program();
    let origin = world.owner(site.def);
    let is_annotation =
        program.body(site.def).is_some_and(|body| matches!(body.terms[site.term], Term::Annotated { .. }));
    let mut search = Search {
        world,
        is_rigid: is_annotation || is_about_variables,
        fields: if difference.is_in_labels() { fields } else { &[] },
        found: Vec::new(),
        aliases: 0,
    };
    let (annotation, owner) = if is_annotation {
        (Some(checked.place(site).span), origin)
    } else if let Some(target) = program.used_at(site) {
        search.declaration(target.def, &difference.path);
        (None, world.owner(target.def))
    } else {
        (local_annotation(checked, site), origin)
    };
    let types = &world.unit(origin).declaration.tree.types;
    if let Some(span) = annotation
        && let Some((ty, _)) = types.iter().rev().find(|(_, ty)| ty.span == span)
    {
        search.descend(Written { unit: origin, ty, arguments: &[] }, &difference.path);
    }
    let label = |(unit, span): (UnitId, Span)| {
        let name = world.unit(unit).declaration.name.map_or(Symbol::EMPTY, |name| name.symbol);
        let message = match unit {
            _ if unit == origin && is_annotation => {
                format!("{} gets its type here", annotated(checked, site, &difference.path))
            }
            _ if unit == owner => format!("`{}` is declared so here", checked.atom(site)),
            _ => format!("`{name}` says so here"),
        };
        (
            Label { location: Place { unit, span }, message },
            (unit != origin).then(|| full_name(checked, unit)),
        )
    };
    // The declaration that an alias leads to says more than the name that leads there.
    search.found.into_iter().rev().filter(|&(unit, _)| world.unit(unit).is_own).map(label).collect()
}

/// The parameter, or the result, that `path` leads to in the annotation at `site`.
fn annotated(checked: Checked<'_>, site: Site, path: &[Step]) -> String {
    let name = || {
        let outline = Outline::new(checked, site.def)?;
        let body = outline.body;
        let Term::Annotated { name, .. } = body.terms[site.term] else { return None };
        let binding = body.bindings.iter().find(|binding| binding.pattern == site.term)?;
        let Term::Lambda { parameters, .. } = body.terms[binding.value] else {
            return Some(outline.quoted(name));
        };
        let index = path.iter().take_while(|&&step| step == Step::Result).count();
        let parameter =
            body.children(parameters).get(index).filter(|_| path.get(index) == Some(&Step::Parameter));
        parameter.map(|&parameter| match body.terms[parameter] {
            Term::Bind(_) => outline.quoted(parameter),
            _ => format!("the {} parameter", ordinal(index)),
        })
    };
    name().unwrap_or_else(|| "the result".to_owned())
}

/// The place of the annotation of the local definition that is used at `site`.
fn local_annotation(checked: Checked<'_>, site: Site) -> Option<Span> {
    let body = checked.body(site.def)?;
    let Term::Local(local) = body.terms[site.term] else { return None };
    let annotates =
        |term: &Term| matches!(*term, Term::Annotated { name, .. } if body.terms[name] == Term::Bind(local));
    let annotation = body.terms.rows().iter().position(annotates)?;
    Some(checked.place(Site { term: Id::new(annotation), ..site }).span)
}

impl Search<'_> {
    fn declaration(&mut self, def: DefId, path: &[Step]) {
        let unit = self.world.owner(def);
        let declaration = &self.world.unit(unit).declaration;
        let defs = &self.world.unit(unit).defs;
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
        let declaration = &self.world.unit(written.unit).declaration;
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
                if path.is_empty() {
                    self.found.push((written.unit, span));
                }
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
            (TypeKind::Record { extension, fields, .. }, []) => {
                let known = self.found.len();
                let named = declaration[fields].iter().filter(|name| self.fields.contains(&name.symbol));
                self.found.extend(named.take(3).map(|name| (written.unit, name.span)));
                if let Some(more) = extension.and_then(|name| argument(declaration[name].symbol)) {
                    self.descend(more, path);
                }
                // The whole of an alias would fill the screen, so its name stands for it.
                let is_alias = matches!(declaration.kind, DeclarationKind::Alias { body, .. } if body == Some(written.ty));
                let whole = declaration.name.filter(|_| is_alias).map_or(span, |name| name.span);
                if self.found.len() == known && (!self.fields.is_empty() || self.found.is_empty()) {
                    self.found.push((written.unit, whole));
                }
                return;
            }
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
        let world = self.world;
        let Found::Declared(alias) = world.find(world.module_of(written.unit), Namespace::Type, name) else {
            return false;
        };
        let declaration = &world.unit(alias.unit).declaration;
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
        if !path.is_empty() && self.found[known..].iter().any(|&(unit, _)| !world.unit(unit).is_own) {
            self.found.truncate(known);
            self.found.push((written.unit, world.unit(written.unit).declaration[written.ty].span));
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
            [Step::Parameter, rest @ ..] => return Ok((parameter, rest)),
            [Step::Result, rest @ ..] => path = rest,
            _ => return Err(None),
        }
    }
    Err(Some(path))
}

//! Questions about the shape of a finished type, which look through aliases: can it cross a port, can it be `main`,
//! and does every record extension extend a record?

use rustc_hash::FxHashSet;

use super::known;
use crate::base::limits;
use crate::types::{Aliases, Arena, Head, Node, Part, Scheme, TypeId};

/// A type in an arena of its own, in which aliases can be expanded.
pub struct Shapes<'a> {
    pub types: Arena,
    pub root: TypeId,
    aliases: &'a Aliases,
    seen: FxHashSet<TypeId>,
    /// Whether a record counts as extensible even where an alias's argument closes it, as it does in a port.
    pub refuses_extended: bool,
}

/// Why a type cannot be carried between Elm and JavaScript.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Uncarriable {
    Variable,
    Function,
    OpenRecord,
    Named(&'static str),
}

impl Uncarriable {
    pub fn describe(self) -> String {
        let what = match self {
            Uncarriable::Variable => "a type variable".to_owned(),
            Uncarriable::Function => "a function".to_owned(),
            Uncarriable::OpenRecord => "an extensible record".to_owned(),
            Uncarriable::Named(name) => format!("a `{name}`"),
        };
        format!("{what}, which cannot pass between Elm and JavaScript")
    }
}

impl<'a> Shapes<'a> {
    pub fn new(scheme: &Scheme, aliases: &'a Aliases) -> Shapes<'a> {
        Shapes::within(Arena::clone(scheme), scheme.root(), aliases)
    }

    pub fn within(types: Arena, root: TypeId, aliases: &'a Aliases) -> Shapes<'a> {
        Shapes { types, root, aliases, seen: FxHashSet::default(), refuses_extended: false }
    }

    /// `ty` with the aliases at its top expanded.
    pub fn unalias(&mut self, mut ty: TypeId) -> TypeId {
        while let Node::Applied { head: Head::Alias(alias), parts, .. } = self.types.node(ty) {
            let arguments: Vec<TypeId> = self.types.parts(parts).iter().map(|part| part.ty).collect();
            ty = self.aliases[alias].body.instantiate(arguments, &mut self.types);
        }
        ty
    }

    /// The head and parts of `ty`, unless it is a variable.
    pub fn open(&mut self, ty: TypeId) -> Option<(Head, Vec<Part>)> {
        let ty = self.unalias(ty);
        match self.types.node(ty) {
            Node::Applied { head, parts, .. } => Some((head, self.types.parts(parts).to_vec())),
            _ => None,
        }
    }

    /// The arguments of `ty`, if it is the type called `name`.
    pub fn arguments_of(&mut self, ty: TypeId, name: &str) -> Option<Vec<TypeId>> {
        match self.open(ty)? {
            (Head::Named(found, _), parts) if found.as_str() == name => {
                Some(parts.iter().map(|part| part.ty).collect())
            }
            _ => None,
        }
    }

    /// The parameters of a function, however many, and its last result.
    pub fn signature(&mut self, mut ty: TypeId) -> (Vec<TypeId>, TypeId) {
        let mut parameters = Vec::new();
        while let Some((Head::Arrow, parts)) = self.open(ty).filter(|_| parameters.len() < limits::CHAIN) {
            parameters.push(parts[0].ty);
            ty = parts[1].ty;
        }
        (parameters, ty)
    }

    /// All the fields of a record, and whether it may have others.
    pub fn fields(&mut self, mut ty: TypeId) -> Option<(Vec<Part>, bool)> {
        let mut fields: Option<Vec<Part>> = None;
        while let Some((Head::Record, mut parts)) = self.open(ty) {
            let rest =
                parts.first().is_some_and(|first| first.label.as_str().is_empty()).then(|| parts.remove(0));
            fields.get_or_insert_default().extend(parts);
            match rest {
                Some(rest) => ty = rest.ty,
                None => return fields.map(|fields| (fields, false)),
            }
        }
        fields.map(|fields| (fields, true))
    }

    pub fn carry(&mut self, ty: TypeId) -> Result<(), Uncarriable> {
        if !self.seen.insert(ty) || self.types.nodes().len() > limits::TYPE_NODES {
            return Ok(());
        }
        let parts = match self.open(ty).ok_or(Uncarriable::Variable)? {
            (Head::Named(name, _), parts) => {
                use known::{ARRAY, BOOL, FLOAT, INT, JSON, LIST, MAYBE, STRING, TUPLE, UNIT};
                if ![BOOL, INT, FLOAT, STRING, JSON, UNIT, TUPLE, LIST, MAYBE, ARRAY].contains(&name.as_str())
                {
                    return Err(Uncarriable::Named(known::split(name).1));
                }
                parts
            }
            (Head::Record, parts)
                if self.refuses_extended
                    && parts.first().is_some_and(|rest| rest.label.as_str().is_empty()) =>
            {
                return Err(Uncarriable::OpenRecord);
            }
            (Head::Record, _) => {
                self.fields(ty).filter(|(_, is_open)| !is_open).ok_or(Uncarriable::OpenRecord)?.0
            }
            _ => return Err(Uncarriable::Function),
        };
        parts.iter().try_for_each(|part| self.carry(part.ty))
    }
}

/// A part of `scheme` that is extended with fields although it is no record.
pub fn bad_extension(scheme: &Scheme, aliases: &Aliases) -> Option<TypeId> {
    scheme.extensions(aliases).find(|&rest| match scheme.node(rest) {
        Node::Applied { head: Head::Alias(_), .. } => {
            Shapes::new(scheme, aliases).open(rest).is_some_and(|(head, _)| head != Head::Record)
        }
        Node::Applied { head, .. } => head != Head::Record,
        _ => false,
    })
}

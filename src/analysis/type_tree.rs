//! A type as its reader sees it: aliases keep their names, and fields their order.

use std::fmt;

use super::inventory::Key;
use crate::base::symbol::Symbol;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeTree {
    Variable(Symbol),
    Named {
        /// `None` if the name is built into the language, or means nothing.
        meaning: Option<Key>,
        written: Symbol,
        arguments: Vec<TypeTree>,
    },
    /// The parameter and the result.
    Function(Box<[TypeTree; 2]>),
    /// Of no parts, or of several.
    Tuple(Vec<TypeTree>),
    Record {
        rest: Option<Symbol>,
        fields: Vec<(Symbol, TypeTree)>,
    },
    /// A type that is too large to take apart, or is in another notation.
    Text(String),
}

impl TypeTree {
    pub fn children(&self) -> Vec<&TypeTree> {
        match self {
            TypeTree::Variable(_) | TypeTree::Text(_) => Vec::new(),
            TypeTree::Named { arguments: parts, .. } | TypeTree::Tuple(parts) => parts.iter().collect(),
            TypeTree::Function(parts) => parts.iter().collect(),
            TypeTree::Record { fields, .. } => fields.iter().map(|(_, ty)| ty).collect(),
        }
    }

    /// Itself and every type within it.
    pub fn parts(&self) -> impl Iterator<Item = &TypeTree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children());
            Some(next)
        })
    }

    /// The parameters, of which there may be none, and the final result.
    pub fn uncurried(&self) -> (Vec<&TypeTree>, &TypeTree) {
        let mut parameters = Vec::new();
        let mut result = self;
        while let TypeTree::Function(parts) = result {
            parameters.push(&parts[0]);
            result = &parts[1];
        }
        (parameters, result)
    }

    /// As it is written where it is the argument of a type or a constructor.
    pub fn as_argument(&self) -> String {
        match self {
            TypeTree::Named { arguments, .. } if !arguments.is_empty() => format!("({self})"),
            TypeTree::Function(_) => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for TypeTree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TypeTree::Variable(name) => write!(formatter, "{name}"),
            TypeTree::Text(text) => formatter.write_str(text),
            TypeTree::Named { written, arguments, .. } => {
                write!(formatter, "{written}")?;
                arguments.iter().try_for_each(|argument| write!(formatter, " {}", argument.as_argument()))
            }
            TypeTree::Function(parts) => match &**parts {
                [parameter @ TypeTree::Function(_), result] => write!(formatter, "({parameter}) -> {result}"),
                [parameter, result] => write!(formatter, "{parameter} -> {result}"),
            },
            TypeTree::Tuple(parts) if parts.is_empty() => formatter.write_str("()"),
            TypeTree::Tuple(parts) => {
                let parts: Vec<String> = parts.iter().map(TypeTree::to_string).collect();
                write!(formatter, "( {} )", parts.join(", "))
            }
            TypeTree::Record { rest: None, fields } if fields.is_empty() => formatter.write_str("{}"),
            TypeTree::Record { rest, fields } => {
                let rest = rest.map(|rest| format!("{rest} | ")).unwrap_or_default();
                let fields: Vec<String> =
                    fields.iter().map(|(label, ty)| format!("{label} : {ty}")).collect();
                write!(formatter, "{{ {rest}{} }}", fields.join(", "))
            }
        }
    }
}

//! A query as it was written. Each part has its own location, since a prompt puts a script together from many texts.

mod lexer;
mod parser;

pub use lexer::{is_in_name, is_unfinished};
pub use parser::{parse, parse_fact};

use crate::analysis::relation::Value;
use crate::base::source::Location;
use crate::base::spelling;
use crate::base::wording::listed;

#[derive(Clone)]
pub struct Script {
    pub rules: Vec<Rule>,
    pub question: Option<Question>,
    /// The values of parameters. Of two for one name, the later counts.
    pub settings: Vec<(String, Literal)>,
    /// Each place at which a parameter is used.
    pub parameters: Vec<Location>,
    /// The end of the text.
    pub end: Location,
}

#[derive(Clone)]
pub struct Rule {
    pub head: Atom,
    pub body: Vec<Goal>,
    pub place: Location,
}

#[derive(Clone)]
pub struct Question {
    pub body: Vec<Goal>,
    pub place: Location,
}

#[derive(Clone)]
pub enum Goal {
    Holds(Atom),
    /// The location includes the `not`.
    Not(Atom, Location),
    Compare(Expression, Comparison, Expression),
}

#[derive(Clone)]
pub struct Atom {
    pub name: Location,
    pub arguments: Vec<Argument>,
    pub place: Location,
}

#[derive(Clone)]
pub struct Argument {
    pub column: Option<Location>,
    pub value: Expression,
}

#[derive(Clone)]
pub struct Expression {
    pub form: Form,
    pub place: Location,
}

/// The name of a variable or a parameter is the text at the expression's place.
#[derive(Clone)]
pub enum Form {
    Variable,
    Wildcard,
    Parameter,
    Literal(Literal),
    Operation(Box<Expression>, Operator, Box<Expression>),
    Aggregate { function: Function, terms: Vec<Expression>, body: Vec<Goal> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Number(i64),
    Text(String),
}

/// An enum whose variants are each written as one word or sign.
macro_rules! spelled {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident = $spelling:literal),+ $(,)? })+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),+];

            pub fn spelling(self) -> &'static str {
                match self { $($name::$variant => $spelling),+ }
            }

            pub fn spelled(text: &str) -> Option<$name> {
                $name::ALL.iter().copied().find(|one| one.spelling() == text)
            }
        }
    )+};
}

spelled! {
    Comparison { Equal = "=", Unequal = "!=", Less = "<", AtMost = "<=", Greater = ">", AtLeast = ">=" }
    Operator { Join = "++", Add = "+", Subtract = "-", Multiply = "*", Divide = "/" }
    Function { Count = "count", Sum = "sum", Min = "min", Max = "max" }
    /// These are written as relations of a text and a pattern.
    TextTest { Contains = "contains", StartsWith = "starts_with", EndsWith = "ends_with", Matches = "matches" }
}

impl Operator {
    /// The higher, the tighter it binds.
    pub fn precedence(self) -> u8 {
        match self {
            Operator::Join => 1,
            Operator::Add | Operator::Subtract => 2,
            Operator::Multiply | Operator::Divide => 3,
        }
    }
}

impl Script {
    /// The names of the parameters, without their `$`, in the order of their first uses.
    pub fn parameter_names(&self) -> Vec<&str> {
        let names: indexmap::IndexSet<&str> =
            self.parameters.iter().map(|place| &place.text()[1..]).collect();
        names.into_iter().collect()
    }

    pub fn setting(&self, name: &str) -> Option<&Literal> {
        self.settings.iter().rfind(|(own, _)| own == name).map(|(_, value)| value)
    }

    /// Gives the parameter `name` a `value`, which is a number if it looks like one.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let names = self.parameter_names();
        if !names.contains(&name) {
            let help = match spelling::nearest(name, names.iter().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None if names.is_empty() => "it has none".to_owned(),
                None => {
                    format!("it has {}", listed(names.iter().map(|name| format!("`{name}`")), usize::MAX))
                }
            };
            return Err(format!("the query has no parameter `{name}`; {help}"));
        }
        let number = Value::parse(value).and_then(Value::as_number);
        self.settings
            .push((name.to_owned(), number.map_or_else(|| Literal::Text(value.to_owned()), Literal::Number)));
        Ok(())
    }

    /// Drops the rules for the relation `name`, and those that would be left with an unknown name.
    pub fn forget(&mut self, name: &str) {
        let mut names = vec![name.to_owned()];
        while let Some(name) = names.pop() {
            let rules = self.rules.len();
            self.rules.retain(|rule| rule.head.name.text() != name);
            if self.rules.len() < rules {
                let users = self.rules.iter().filter(|rule| rule.body.iter().any(|goal| goal.uses(&name)));
                names.extend(users.map(|rule| rule.head.name.text().to_owned()));
            }
        }
    }

    /// Adds the rules and settings of `later`, and takes its question.
    pub fn extend(&mut self, later: Script) {
        self.rules.extend(later.rules);
        self.settings.extend(later.settings);
        self.parameters.extend(later.parameters);
        self.question = later.question;
        self.end = later.end;
    }
}

impl Goal {
    /// Whether it reads the query's own relation `name`.
    fn uses(&self, name: &str) -> bool {
        match self {
            Goal::Holds(atom) | Goal::Not(atom, _) => {
                let is_own =
                    atom.name.text() == name && atom.arguments.iter().all(|one| one.column.is_none());
                is_own || atom.arguments.iter().any(|argument| argument.value.uses(name))
            }
            Goal::Compare(left, _, right) => left.uses(name) || right.uses(name),
        }
    }
}

impl Expression {
    fn uses(&self, name: &str) -> bool {
        match &self.form {
            Form::Operation(left, _, right) => left.uses(name) || right.uses(name),
            Form::Aggregate { body, .. } => body.iter().any(|goal| goal.uses(name)),
            Form::Variable | Form::Wildcard | Form::Parameter | Form::Literal(_) => false,
        }
    }
}

/// From the start of `first` to the end of `last`.
pub fn stretch(first: &Location, last: &Location) -> Location {
    first.source.at(first.span.to(last.span))
}

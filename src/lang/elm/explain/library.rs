//! What advice knows of the standard packages: which function turns one type into another, and how to name it.

use super::outline::Outline;
use crate::base::symbol::Symbol;
use crate::lang::elm::known::{
    self, ARRAY, BOOL, CHAR, CMD, FLOAT, INT, LIST, MAYBE, NODE, STRING, SUB, TASK,
};
use crate::lang::elm::syntax::ast::Qualified;
use crate::lang::elm::world::{Found, Namespace};
use crate::types::{Arena, Kind, Scheme, TypeId};

pub const RESULT: &str = "elm/core:Result.Result";
pub const SET: &str = "elm/core:Set.Set";
pub const DICT: &str = "elm/core:Dict.Dict";
const DECODER: &str = "elm/json:Json.Decode.Decoder";

/// A type with up to two variables.
#[derive(Clone, Copy)]
pub enum Form {
    A,
    B,
    Named(&'static str, &'static [Form]),
}

use Form::{A, B, Named};

/// A function of the standard packages.
#[derive(Clone, Copy)]
pub struct Function {
    /// As `package:Module.name`.
    pub name: &'static str,
    /// Its parameters, and then its result.
    pub signature: &'static [Form],
    /// The kind of its variable `A`.
    pub kind: Kind,
}

const fn function(name: &'static str, signature: &'static [Form]) -> Function {
    Function { name, signature, kind: Kind::ANY }
}

const fn plain(name: &'static str) -> Form {
    Named(name, &[])
}

const LIST_A: Form = Named(LIST, &[A]);

/// The first that makes the program fit is offered, so those that lose the least come first.
pub const CONVERSIONS: &[Function] = &[
    function("elm/core:String.fromInt", &[plain(INT), plain(STRING)]),
    function("elm/core:String.fromFloat", &[plain(FLOAT), plain(STRING)]),
    function("elm/core:String.fromChar", &[plain(CHAR), plain(STRING)]),
    function("elm/core:String.fromList", &[Named(LIST, &[plain(CHAR)]), plain(STRING)]),
    function("elm/core:String.toList", &[plain(STRING), Named(LIST, &[plain(CHAR)])]),
    function("elm/core:Basics.toFloat", &[plain(INT), plain(FLOAT)]),
    function("elm/core:Basics.round", &[plain(FLOAT), plain(INT)]),
    function("elm/core:Maybe.Just", &[A, Named(MAYBE, &[A])]),
    function("elm/core:Result.Ok", &[A, Named(RESULT, &[B, A])]),
    function("elm/core:String.toInt", &[plain(STRING), Named(MAYBE, &[plain(INT)])]),
    function("elm/core:String.toFloat", &[plain(STRING), Named(MAYBE, &[plain(FLOAT)])]),
    function("elm/core:Result.toMaybe", &[Named(RESULT, &[B, A]), Named(MAYBE, &[A])]),
    function("elm/core:Array.toList", &[Named(ARRAY, &[A]), LIST_A]),
    function("elm/core:Array.fromList", &[LIST_A, Named(ARRAY, &[A])]),
    function("elm/core:Set.toList", &[Named(SET, &[A]), LIST_A]),
    Function { kind: Kind::COMPARABLE, ..function("elm/core:Set.fromList", &[LIST_A, Named(SET, &[A])]) },
    function("elm/core:List.concat", &[Named(LIST, &[LIST_A]), LIST_A]),
    function("elm/core:Platform.Cmd.batch", &[Named(LIST, &[Named(CMD, &[A])]), Named(CMD, &[A])]),
    function("elm/core:Platform.Sub.batch", &[Named(LIST, &[Named(SUB, &[A])]), Named(SUB, &[A])]),
    function("elm/core:Task.succeed", &[A, Named(TASK, &[B, A])]),
    function("elm/json:Json.Decode.succeed", &[A, Named(DECODER, &[A])]),
    function("elm/html:Html.text", &[plain(STRING), Named(NODE, &[A])]),
];

/// What brackets do to an item, and what pairing with `Cmd.none` does to a model.
pub const SINGLETON: Function = function("", &[A, LIST_A]);
pub const WITHOUT_COMMAND: Function =
    function("elm/core:Platform.Cmd.none", &[A, Named(known::TUPLE, &[A, Named(CMD, &[B])])]);

/// Functions that other languages have as fields.
pub const MEASURES: &[Function] = &[
    function("elm/core:String.length", &[plain(STRING), plain(INT)]),
    function("elm/core:List.length", &[LIST_A, plain(INT)]),
    function("elm/core:Array.length", &[Named(ARRAY, &[A]), plain(INT)]),
    function("elm/core:Set.size", &[Named(SET, &[A]), plain(INT)]),
    function("elm/core:Dict.size", &[Named(DICT, &[A, B]), plain(INT)]),
    function("elm/core:String.isEmpty", &[plain(STRING), plain(BOOL)]),
    function("elm/core:List.isEmpty", &[LIST_A, plain(BOOL)]),
    function("elm/core:Tuple.first", &[Named(known::TUPLE, &[A, B]), A]),
    function("elm/core:Tuple.second", &[Named(known::TUPLE, &[A, B]), B]),
];

/// An operator, one that is often meant by it, and the difference between them.
pub const OPERATORS: &[(&str, Function, &str)] = &[
    ("+", APPEND, "`+` adds numbers; strings and lists are joined with `++`"),
    ("::", APPEND, "`::` puts one item before a list; two lists are joined with `++`"),
    (
        "++",
        Function { kind: Kind::NUMBER, ..function("+", &[A, A, A]) },
        "`++` joins strings and lists; numbers are added with `+`",
    ),
    (
        "++",
        function("::", &[A, LIST_A, LIST_A]),
        "`++` joins two lists; one item is put before a list with `::`",
    ),
    (
        "/",
        function("//", &[plain(INT), plain(INT), plain(INT)]),
        "`/` divides Floats: use `//` for whole numbers, or `toFloat` on each Int",
    ),
    (
        "//",
        function("/", &[plain(FLOAT), plain(FLOAT), plain(FLOAT)]),
        "`//` divides Ints; Floats are divided with `/`",
    ),
];

const APPEND: Function = Function { kind: Kind::APPENDABLE, ..function("++", &[A, A, A]) };

impl Function {
    /// Its type, with variables of its own.
    pub fn instance(&self, types: &mut Arena) -> TypeId {
        fn build(form: Form, variables: [TypeId; 2], types: &mut Arena) -> TypeId {
            match form {
                A => variables[0],
                B => variables[1],
                Named(name, arguments) => {
                    let arguments: Vec<TypeId> =
                        arguments.iter().map(|&part| build(part, variables, types)).collect();
                    types.apply(known::head(name), arguments)
                }
            }
        }
        let variables = [self.kind, Kind::ANY].map(|kind| types.variable(kind));
        let mut parts: Vec<TypeId> =
            self.signature.iter().map(|&form| build(form, variables, types)).collect();
        let result = parts.pop().unwrap_or(variables[0]);
        types.function(parts.into_iter(), result)
    }

    /// A quick test by the names at the top of a parameter and a result, where those have any.
    pub fn may_join(&self, ends: [Option<&str>; 2]) -> bool {
        self.signature
            .iter()
            .zip(ends)
            .all(|pair| !matches!(pair, (&Named(own, _), Some(name)) if own != name))
    }

    pub fn scheme(&self) -> Scheme {
        Scheme::built(|types| self.instance(types))
    }
}

/// A way to write the value `full_name`, as `package:Module.name`, that means it everywhere in this definition.
pub fn spelling(outline: &Outline<'_>, full_name: &str) -> Option<String> {
    let world = outline.checked.context;
    let module = world.module_of(world.owner(outline.def));
    let (home, bare) = full_name.rsplit_once('.')?;
    let is_hidden =
        outline.body.binders().any(|(_, binder)| outline.checked.locate(outline.site(binder)).text() == bare);
    let prefixes =
        module.scope.prefixes().into_iter().filter(|&(_, module)| world.home(module).as_str() == home);
    let qualifiers = (!is_hidden).then_some(None).into_iter().chain(prefixes.map(|(prefix, _)| Some(prefix)));
    let is_meant = |&name: &Qualified| matches!(world.find(module, Namespace::Value, name), Found::Declared(found) if world.home_of(found.unit).as_str() == home);
    qualifiers
        .map(|qualifier| Qualified { qualifier, name: Symbol::new(bare) })
        .find(is_meant)
        .map(|name| name.to_string())
}

/// `Module.name`, for a value whose module is not imported.
pub fn unimported(full_name: &str) -> &str {
    full_name.rsplit(':').next().unwrap_or(full_name)
}

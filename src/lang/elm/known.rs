//! How types are named, and the ones that the language itself refers to.

use std::sync::LazyLock;

use crate::base::symbol::Symbol;
use crate::engine::term::Vocabulary;
use crate::types::{Head, Kind, Scheme};

/// A type is known by `author/package:Module.Name`. The part before the last dot is its module's *home*.
pub fn type_name(home: Symbol, name: Symbol) -> Symbol {
    Symbol::new(&[home.as_str(), ".", name.as_str()].concat())
}

/// The home and the bare name of a type.
pub fn split(type_name: Symbol) -> (&'static str, &'static str) {
    type_name.as_str().rsplit_once('.').unwrap_or(("", type_name.as_str()))
}

/// `Module.Name`.
pub fn without_package(type_name: Symbol) -> &'static str {
    type_name.as_str().split_once(':').map_or(type_name.as_str(), |(_, rest)| rest)
}

pub const INT: &str = "elm/core:Basics.Int";
pub const FLOAT: &str = "elm/core:Basics.Float";
pub const BOOL: &str = "elm/core:Basics.Bool";
pub const NEVER: &str = "elm/core:Basics.Never";
pub const CHAR: &str = "elm/core:Char.Char";
pub const STRING: &str = "elm/core:String.String";
pub const LIST: &str = "elm/core:List.List";
pub const MAYBE: &str = "elm/core:Maybe.Maybe";
pub const ARRAY: &str = "elm/core:Array.Array";
pub const CMD: &str = "elm/core:Platform.Cmd.Cmd";
pub const SUB: &str = "elm/core:Platform.Sub.Sub";
pub const PROGRAM: &str = "elm/core:Platform.Program";
pub const TASK: &str = "elm/core:Platform.Task";
pub const ROUTER: &str = "elm/core:Platform.Router";
pub const JSON: &str = "elm/json:Json.Encode.Value";
pub const NODE: &str = "elm/virtual-dom:VirtualDom.Node";
pub const SHADER: &str = "elm-explorations/webgl:WebGL.Shader";
pub const TEXTURE: &str = "elm-explorations/webgl:WebGL.Texture.Texture";
pub const VEC2: &str = "elm-explorations/linear-algebra:Math.Vector2.Vec2";
pub const VEC3: &str = "elm-explorations/linear-algebra:Math.Vector3.Vec3";
pub const VEC4: &str = "elm-explorations/linear-algebra:Math.Vector4.Vec4";
pub const MAT4: &str = "elm-explorations/linear-algebra:Math.Matrix4.Mat4";
pub const TUPLE: &str = "(,)";
pub const UNIT: &str = "()";

/// [`PROGRAM`], for comparing with many names.
pub static PROGRAM_NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(PROGRAM));

/// The constructor of the type of this name, with the kinds that it can serve as.
pub fn head(type_name: &str) -> Head {
    let serves = match type_name {
        INT | FLOAT => Kind::NUMBER,
        STRING | LIST => Kind::COMPAPPEND,
        CHAR | TUPLE => Kind::COMPARABLE,
        _ => Kind::ANY,
    };
    Head::Named(Symbol::new(type_name), serves)
}

/// The word that marks each kind.
pub const KINDS: [(Kind, &str); 4] = [
    (Kind::NUMBER, "number"),
    (Kind::COMPARABLE, "comparable"),
    (Kind::APPENDABLE, "appendable"),
    (Kind::COMPAPPEND, "compappend"),
];

pub fn word_for(kind: Kind) -> Option<&'static str> {
    KINDS.iter().find(|(marked, _)| *marked == kind).map(|&(_, word)| word)
}

/// The kind of a type variable goes by the start of its name.
pub fn kind_of(variable: Symbol) -> Kind {
    let name = variable.as_str();
    KINDS.iter().find(|(_, word)| name.starts_with(word)).map_or(Kind::ANY, |&(kind, _)| kind)
}

/// The types of what is built into the syntax.
pub struct Literals {
    pub vocabulary: Vocabulary,
    pub number: Scheme,
    pub int: Scheme,
    pub float: Scheme,
    pub char: Scheme,
    pub string: Scheme,
    pub negate: Scheme,
    /// `::` in a pattern, which no import can change.
    pub cons: Scheme,
}

pub static LITERALS: LazyLock<Literals> = LazyLock::new(|| {
    let constant = |name| Scheme::built(|types| types.constant(head(name)));
    Literals {
        vocabulary: Vocabulary {
            truth: constant(BOOL),
            list: head(LIST),
            tuple: head(TUPLE),
            unit: head(UNIT),
        },
        number: Scheme::built(|types| types.variable(Kind::NUMBER)),
        int: constant(INT),
        float: constant(FLOAT),
        char: constant(CHAR),
        string: constant(STRING),
        negate: Scheme::built(|types| {
            let number = types.variable(Kind::NUMBER);
            types.arrow(number, number)
        }),
        cons: Scheme::built(|types| {
            let item = types.variable(Kind::ANY);
            let list = types.apply(head(LIST), [item]);
            types.function([item, list].into_iter(), list)
        }),
    }
});

//! Every predefined operation of B and of ABC, with its type requirement (section 4.1).

use std::sync::LazyLock;

use crate::lang::b::types::Polytype;

/// A predefined operation.
#[derive(Debug)]
pub struct Builtin {
    /// How messages name it.
    pub title: String,
    /// One type for each operand, then one for the result if there is one.
    pub requirement: Polytype,
    pub operands: usize,
    /// Whether the last operand sets the expectation for the others, as the target of `PUT` does.
    pub backwards: bool,
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Builtin {}

impl Builtin {
    /// `signature` is `OPERANDS -> RESULT`, either of which may be empty.
    fn new(title: impl Into<String>, signature: &str, backwards: bool) -> Builtin {
        let (operands, result) = signature.split_once("->").unwrap_or((signature, ""));
        let requirement = Polytype::read(&format!("{operands} {result}"));
        let operands = requirement.width() - usize::from(!result.is_empty());
        Builtin { title: title.into(), requirement, operands, backwards }
    }

    pub fn has_result(&self) -> bool {
        self.requirement.width() > self.operands
    }
}

const FORWARDS: bool = false;
const BACKWARDS: bool = true;

/// Functions, and predicates, which are those without a result.
const FORMULAS: &[(&str, &str, bool)] = &[
    ("pi e random", "-> num", FORWARDS),
    ("now", "-> (num, num, num, num, num, num)", FORWARDS),
    ("~ + - */ /* root abs sign floor ceiling round exactly", "num -> num", FORWARDS),
    ("sin cos tan arctan atan exp log", "num -> num", FORWARDS),
    ("+ - * / ** root round mod sin cos tan arctan atan log", "num, num -> num", FORWARDS),
    ("radius angle", "(num, num) -> num", FORWARDS),
    ("angle", "num, (num, num) -> num", FORWARDS),
    ("lower upper stripped", "text -> text", FORWARDS),
    ("split", "text -> table(num, text)", FORWARDS),
    ("^", "text, text -> text", FORWARDS),
    ("^^ @ |", "text, num -> text", FORWARDS),
    ("<< >< >>", "a, num -> text", FORWARDS),
    ("keys", "table(k, v) -> list(k)", FORWARDS),
    ("#", "tlt(a) -> num", FORWARDS),
    ("#", "a, tlt(a) -> num", BACKWARDS),
    ("min max choice", "tlt(a) -> a", FORWARDS),
    ("min max", "a, tlt(a) -> a", BACKWARDS),
    ("item", "tlt(a), num -> a", FORWARDS),
    ("th'of", "num, tlt(a) -> a", FORWARDS),
    ("in not.in not'in", "a, tlt(a)", BACKWARDS),
    ("exact", "num", FORWARDS),
];

/// The simple commands. In a template `_` is an expression and `@` a target.
const COMMANDS: &[(&str, &str, bool)] = &[
    ("PUT _ IN @", "a, a", BACKWARDS),
    ("INSERT _ IN @", "a, list(a)", BACKWARDS),
    ("REMOVE _ FROM @", "a, list(a)", BACKWARDS),
    ("DELETE @", "a", FORWARDS),
    ("READ @ EG _", "a, a", FORWARDS),
    ("READ @ RAW", "text", FORWARDS),
    ("DRAW @", "num", FORWARDS),
    ("CHOOSE @ FROM _", "a, tlt(a)", BACKWARDS),
    ("SET RANDOM _", "a", FORWARDS),
    ("SET'RANDOM _", "a", FORWARDS),
    ("PASS", "", FORWARDS),
];

/// The predefined function or predicate of this name and number of operands.
pub fn formula(name: &str, operands: usize) -> Option<&'static Builtin> {
    type Index = rustc_hash::FxHashMap<&'static str, [Option<Builtin>; 3]>;
    static INDEX: LazyLock<Index> = LazyLock::new(|| {
        let mut index = Index::default();
        for &(names, signature, backwards) in FORMULAS {
            for name in names.split(' ') {
                let builtin = Builtin::new(format!("`{name}`"), signature, backwards);
                let operands = builtin.operands;
                index.entry(name).or_default()[operands] = Some(builtin);
            }
        }
        index
    });
    INDEX.get(name)?[operands].as_ref()
}

/// The predefined simple commands with their templates.
pub fn commands() -> impl Iterator<Item = (&'static str, &'static Builtin)> {
    static ALL: LazyLock<Vec<(&str, Builtin)>> = LazyLock::new(|| {
        let build = |&(template, signature, backwards): &(&'static str, &str, bool)| {
            (template, Builtin::new(format!("`{}`", command_name(template)), signature, backwards))
        };
        COMMANDS.iter().map(build).collect()
    });
    ALL.iter().map(|(template, builtin)| (*template, builtin))
}

/// The keywords before a template's first operand.
pub fn command_name(template: &str) -> &str {
    template.split(['_', '@']).next().unwrap_or_default().trim_end()
}

/// Declares the operations that have a notation of their own instead of a name.
macro_rules! notations {
    ($($name:ident: $title:literal, $signature:literal, $order:ident;)*) => {
        $(pub static $name: LazyLock<Builtin> = LazyLock::new(|| Builtin::new($title, $signature, $order));)*
    };
}

notations! {
    NUMBER: "a number", "-> num", FORWARDS;
    TEXT: "a text", "-> text", FORWARDS;
    ANY_VALUE: "a value", "a", FORWARDS;
    EMPTY: "`{}`", "-> lt(a)", FORWARDS;
    LIST: "this list", "-> list(a)", FORWARDS;
    LIST_ITEM: "this list", "list(a), a -> list(a)", FORWARDS;
    RANGE: "a range", "list(a:text-or-num), a, a -> list(a)", FORWARDS;
    TABLE: "this table", "-> table(k, v)", FORWARDS;
    TABLE_ENTRY: "this table", "table(k, v), k, v -> table(k, v)", FORWARDS;
    SELECTION: "a selection", "table(k, v), k -> v", FORWARDS;
    COMPARISON: "this comparison", "a, a -> a", FORWARDS;
    FOR: "`FOR`", "a, tlt(a)", BACKWARDS;
    QUANTIFIER: "this quantifier", "a, tlt(a)", BACKWARDS;
    PARSING: "`PARSING`", "text", FORWARDS;
    RETURN: "`RETURN`", "a, a", FORWARDS;
    PARAMETER: "the heading", "a, a", FORWARDS;
}

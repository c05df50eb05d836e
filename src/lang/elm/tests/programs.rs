//! Random Elm programs of several modules, and random edits to them.
//!
//! Uniformly random programs hardly reach the engine's rules. So each module has small helpers that keep changing
//! type, and definitions full of nested `let`s that call them and mostly stand still.

use fastrand::Rng;

use crate::lang::testing::stepped;

/// A module imports those before it, until an edit says otherwise.
pub const MODULES: [&str; 4] = ["Base", "Data.Cart", "View", "Main"];

/// A body over `v`, and an annotation that fits it.
const HELPERS: [(&str, &str); 20] = [
    ("case v of\n        Dot -> []\n        Box b -> [ b ]", "Shape a -> List a"),
    ("case v of\n        Box _ -> 1\n        _ -> 0", "Shape a -> Int"),
    ("v", "a -> a"),
    ("v", "a -> a"),
    ("[ v ]", "a -> List a"),
    ("List.head v", "List a -> Maybe a"),
    ("List.isEmpty v", "List a -> Bool"),
    ("v == [ 1 ]", "List Int -> Bool"),
    ("Debug.todo \"\"", "a -> b"),
    ("Debug.todo \"\"", "a -> b"),
    ("v + 1", "number -> number"),
    ("v < v", "comparable -> Bool"),
    ("v ++ v", "appendable -> appendable"),
    ("v.x", "{ r | x : a } -> a"),
    ("{ v | x = 1 }", "{ r | x : Int } -> { r | x : Int }"),
    ("{ x = v, y = \"\" }", "Int -> Row"),
    ("v.y", "Row -> String"),
    ("Tuple.first v", "( a, b ) -> a"),
    ("v 1", "(Int -> a) -> a"),
    ("Box v", "a -> Shape a"),
];

const ANNOTATIONS: [&str; 9] = [
    "a -> a",
    "a -> b -> a",
    "Int -> Int",
    "Row -> Int",
    "{ x : Int, y : String } -> Int",
    "Step a",
    "Wide r -> a -> Wide r",
    "comparable -> number -> Bool",
    "Shape a -> List a -> a",
];

/// For each type, the ways to declare it. The first is the usual one.
const TYPES: [&[&str]; 4] = [
    &[
        "type alias Row =\n    { x : Int, y : String }",
        "type alias Row =\n    { y : String, x : Int }",
        "type alias Row =\n    { x : Float, y : String }",
        "type alias Row =\n    Wide { y : String }",
        "type alias Row =\n    { x : Int, y : Row }",
        "type Row\n    = Row Int String",
    ],
    &[
        "type alias Wide r =\n    { r | x : Int }",
        "type alias Wide r =\n    { r | x : Int, z : Row }",
        "type alias Wide r =\n    r",
        "type alias Wide =\n    { x : Int }",
    ],
    &[
        "type alias Step a =\n    a -> a",
        "type alias Step a =\n    a -> Shape a",
        "type alias Step a =\n    Wide a -> Int",
    ],
    &[
        "type Shape a\n    = Dot\n    | Box a",
        "type Shape a\n    = Dot\n    | Box a\n    | Pair a Row",
        "type Shape a\n    = Box a",
        "type Shape a\n    = Dot\n    | Box (List a)",
        "type Shape comparable\n    = Box comparable\n    | Dot",
        "type Shape a\n    = Dot Int\n    | Box a (Step a)",
    ],
];

const HELPERS_IN_A_MODULE: usize = 3;
const USERS_IN_A_MODULE: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Helper,
    User,
    /// An index into [`TYPES`].
    Type(usize),
}

#[derive(Clone)]
struct Declaration {
    name: String,
    role: Role,
    annotation: Option<&'static str>,
    text: String,
}

#[derive(Clone)]
struct Module {
    exists: bool,
    exposing: &'static str,
    imports: Vec<String>,
    declarations: Vec<Declaration>,
    /// Put into the text at this many thousandths of its length.
    damage: Option<(usize, &'static str)>,
}

pub struct Editor {
    random: Rng,
    modules: Vec<Module>,
    /// Earlier versions, to go back to, so that mistakes do not only pile up.
    past: Vec<Vec<Module>>,
    locals: usize,
    has_wide_records: bool,
}

fn name(module: usize, role: &str, number: usize) -> String {
    format!("{role}{}{number}", &MODULES[module][..1])
}

/// Gives each record that has a field `y` so many more that it is unified in other ways.
fn widened(text: &str) -> String {
    text.replace("y : String", &(stepped("", "w% : (), ", 70) + "y : String"))
        .replace("y = \"\"", &(stepped("", "w% = (), ", 70) + "y = \"\""))
        .replace("v.y", &(stepped("always v.y [ ", "{ v | w% = () }, ", 20) + "v ]"))
}

impl Editor {
    pub fn new(seed: u64) -> Editor {
        let (random, has_wide_records) = (Rng::with_seed(seed), seed % 5 < 2);
        let mut editor =
            Editor { random, modules: Vec::new(), past: Vec::new(), locals: 0, has_wide_records };
        for module in 0..MODULES.len() {
            let mut declarations = Vec::new();
            for (index, forms) in TYPES.iter().enumerate().filter(|_| module == 0) {
                declarations.push(Declaration {
                    name: String::new(),
                    role: Role::Type(index),
                    annotation: None,
                    text: forms[0].into(),
                });
            }
            let helpers = (0..HELPERS_IN_A_MODULE).map(|number| (name(module, "help", number), Role::Helper));
            let users = (0..USERS_IN_A_MODULE).map(|number| (name(module, "use", number), Role::User));
            declarations
                .extend(helpers.chain(users).map(|(name, role)| editor.declaration(module, name, role)));
            let imports =
                MODULES[..module].iter().map(|other| format!("import {other} exposing (..)")).collect();
            editor.modules.push(Module { exists: true, exposing: "..", imports, declarations, damage: None });
        }
        editor.past.push(editor.modules.clone());
        editor
    }

    /// The text of each of [`MODULES`], if its file exists.
    pub fn texts(&self) -> Vec<Option<String>> {
        let text = |(module, name): (&Module, &str)| {
            let mut text =
                format!("module {name} exposing ({})\n\n{}\n", module.exposing, module.imports.join("\n"));
            for Declaration { name, annotation, text: body, .. } in &module.declarations {
                let annotation = annotation.map(|annotation| format!("{name} : {annotation}\n"));
                text += &format!("\n\n{}{body}\n", annotation.unwrap_or_default());
            }
            if self.has_wide_records {
                text = widened(&text);
            }
            if let Some((place, damage)) = module.damage {
                text.insert_str(text.len() * place / 1000, damage);
            }
            module.exists.then_some(text)
        };
        self.modules.iter().zip(MODULES).map(text).collect()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    /// One change, or now and then two at once.
    pub fn edit(&mut self) {
        self.change();
        if self.one_in(5) {
            self.change();
        }
        self.past.push(self.modules.clone());
    }

    fn change(&mut self) {
        let (module, other) = (self.random.usize(..MODULES.len()), self.random.usize(..MODULES.len()));
        let count = self.modules[module].declarations.len();
        let place = self.random.usize(..count.max(1));
        match self.random.u8(..100) {
            0..40 => self.rewrite(module, |role| role == Role::Helper),
            40..46 => self.rewrite(module, |role| role == Role::User),
            46..54 => self.rewrite(0, |role| matches!(role, Role::Type(_))),
            54..60 if count > 0 => {
                let annotation = self.random.bool().then(|| self.pick(&ANNOTATIONS));
                let declaration = &mut self.modules[module].declarations[place];
                declaration.annotation = annotation.filter(|_| !declaration.name.is_empty());
            }
            60..63 if count > 0 => _ = self.modules[module].declarations.remove(place),
            63..68 if count > 0 => {
                let declaration = self.modules[module].declarations.remove(place);
                let target = &mut self.modules[if self.random.bool() { module } else { other }].declarations;
                target.insert(self.random.usize(..=target.len()), declaration);
            }
            68..73 => {
                // These hide an import, make one ambiguous, are shadowed by a local, or are there already.
                let helper = name(other, "help", 0);
                let names = [&helper, "identity", "v", "p", "local1", "main"];
                let (name, role) = (
                    self.pick(&names).to_owned(),
                    self.pick(&[Role::Helper, Role::Helper, Role::Helper, Role::Type(0), Role::Type(3)]),
                );
                let declaration = self.declaration(module, name, role);
                self.modules[module].declarations.insert(place.min(count), declaration);
            }
            73..79 => {
                let clause = self.pick(&[
                    "",
                    " exposing (..)",
                    " exposing (..)",
                    " as Base",
                    " exposing (Row, Shape(..), helpB0)",
                    " exposing (Shape)",
                ]);
                let imports = &mut self.modules[module].imports;
                imports.retain(|import| import.split(' ').nth(1) != Some(MODULES[other]));
                imports
                    .extend((self.random.u8(..4) > 0).then(|| format!("import {}{clause}", MODULES[other])));
            }
            79..82 => {
                self.modules[module].exposing = self.pick(&[
                    "..",
                    "..",
                    "Row, Wide, Step, Shape, helpB0, helpB1",
                    "Shape(..), helpB0",
                    "helpD0, helpV0",
                ]);
            }
            82..85 if module < MODULES.len() - 1 => self.modules[module].exists ^= true,
            85..90 => {
                let damage =
                    self.pick(&["(", "\n", "{-", "\"", " {- note -} ", "\n-- note\n", "  ", "=", "x"]);
                self.modules[module].damage = (!self.one_in(3)).then(|| (self.random.usize(..=1000), damage));
            }
            90..95 => self.modules[module] = self.past[0][module].clone(),
            _ => self.modules = self.past[self.random.usize(..self.past.len())].clone(),
        }
    }

    fn rewrite(&mut self, module: usize, is_wanted: fn(Role) -> bool) {
        let declarations = self.modules[module].declarations.iter().enumerate();
        let wanted: Vec<_> = declarations
            .filter(|(_, declaration)| is_wanted(declaration.role))
            .map(|(place, _)| place)
            .collect();
        if let Some(place) = self.random.choice(wanted) {
            let Declaration { name, role, .. } = self.modules[module].declarations[place].clone();
            self.modules[module].declarations[place] = self.declaration(module, name, role);
        }
    }

    fn declaration(&mut self, module: usize, name: String, role: Role) -> Declaration {
        self.locals = 0;
        let (annotation, text) = match role {
            Role::Type(index) => {
                return Declaration {
                    name: String::new(),
                    role,
                    annotation: None,
                    text: self.pick(TYPES[index]).into(),
                };
            }
            // Calling another definition is what makes and breaks recursive groups.
            Role::Helper if self.one_in(5) => (None, format!("{name} v =\n    {} v", self.function(module))),
            Role::Helper if self.one_in(25) => (None, format!("{name} =\n    {}", self.function(module))),
            Role::Helper => {
                let (body, annotation) = self.pick(&HELPERS);
                (self.one_in(3).then_some(annotation), format!("{name} v =\n    {body}"))
            }
            Role::User => {
                let body = self.expression(module, &mut vec!["p".into(), "q".into()], 3, 4);
                (self.one_in(6).then(|| self.pick(&ANNOTATIONS)), format!("{name} p q =\n    {body}"))
            }
        };
        Declaration { name, role, annotation, text }
    }

    fn function(&mut self, module: usize) -> String {
        let home = if self.random.bool() { module } else { self.random.usize(..=module) };
        let function = match self.random.u8(..12) {
            0 | 1 => name(home, "use", self.random.usize(..USERS_IN_A_MODULE)),
            2 => return self.pick(&["identity", "Box", "Row", "Just", ".x"]).into(),
            _ => name(home, "help", self.random.usize(..HELPERS_IN_A_MODULE)),
        };
        if home < module && self.one_in(4) { format!("{}.{function}", MODULES[home]) } else { function }
    }

    /// An expression whose lines after the first start in `column` or further in.
    fn expression(&mut self, module: usize, scope: &mut Vec<String>, depth: u8, column: usize) -> String {
        // Inner names are the likelier, as they are in real code.
        let variable = scope[self.random.usize(..scope.len()).max(self.random.usize(..scope.len()))].clone();
        if depth == 0 {
            return match self.random.u8(..10) {
                0 => self.pick(&["1", "1.5", "\"s\"", "[]", "Dot", "{ x = 1, y = \"\" }"]).into(),
                1..4 => variable,
                _ => format!("({} {variable})", self.function(module)),
            };
        }
        self.locals += 1;
        let (local, line) = (format!("local{}", self.locals), format!("\n{}", " ".repeat(column + 1)));
        let inner = |editor: &mut Editor, scope: &mut Vec<String>, bound: Option<&str>| {
            scope.extend(bound.map(String::from));
            let depth = editor.random.u8(..depth).max(editor.random.u8(..depth));
            let expression = editor.expression(module, scope, depth, column + 8);
            scope.truncate(scope.len() - usize::from(bound.is_some()));
            expression
        };
        match self.random.u8(..16) {
            0..8 => {
                let parameter = format!("{local}a");
                let (head, bound) = match self.random.u8(..8) {
                    0 => (
                        format!(
                            "{local} : {}{line}    {local}",
                            self.pick(&["a", "b -> b", "List a", "Int", "Row"])
                        ),
                        None,
                    ),
                    1 => (format!("( {local}, _ )"), None),
                    2 | 3 => (format!("{local} {parameter}"), Some(parameter.as_str())),
                    _ => (local.clone(), None),
                };
                let (value, body) = (inner(self, scope, bound), inner(self, scope, Some(&local)));
                format!("({line}let{line}    {head} = {value}{line}in{line}{body})")
            }
            8..11 => format!("( {}, {} )", inner(self, scope, None), inner(self, scope, None)),
            11 => format!(
                "({} {} {})",
                inner(self, scope, None),
                self.pick(&["==", "==", "+", "++", "<", "::", "|>"]),
                inner(self, scope, None)
            ),
            12 => format!("({variable} {})", inner(self, scope, None)),
            13 => format!("(\\{local} -> {})", inner(self, scope, Some(&local))),
            14 => format!("{{ {variable} | x = {} }}", inner(self, scope, None)),
            _ => {
                let (full, last) = (inner(self, scope, Some(&local)), self.pick(&["Dot", "Dot", "_"]));
                format!(
                    "(case {variable} of{line}    Box {local} -> {full}{line}    {last} -> Debug.todo \"\")"
                )
            }
        }
    }
}

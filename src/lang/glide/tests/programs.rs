//! Random programs and random edits to them.
//!
//! Uniformly random text almost never reaches the interesting rules. What does is a definition that stands still,
//! full of `let`s over its parameters, while the small helpers that it calls keep changing type. Both kinds are made.

use fastrand::Rng;

/// The last two hide names of the prelude.
const HELPERS: [&str; 6] = ["p", "q", "r", "s", "head", "id"];
const USERS: [&str; 4] = ["one", "two", "three", "four"];

/// `%` is the name of any top-level function.
const HELPER_BODIES: [&str; 22] = [
    "v",
    "v",
    "v",
    "error \"\"",
    "error \"\"",
    "error \"\"",
    "error \"\"",
    "case v of x : _ -> x",
    "null v",
    "v = [1]",
    "v = [True]",
    "[v]",
    "(v, v)",
    "fst v",
    "v + 1",
    "True",
    "[]",
    "\\w -> v",
    "\\w -> v = w",
    "% v",
    "const v %",
    "const (error \"\") (% v)",
];

const TYPES: [&str; 14] = [
    "Type size = num",
    "Type size = bool",
    "Type size = box",
    "Data size = Small | Large",
    "Data size = Small num",
    "Type box = [size]",
    "Type box = tree size",
    "Data box = Box size",
    "Data box = Box num | Small",
    "Data tree @a = Leaf | Node (tree @a) @a",
    "Data tree @a = Leaf | Node @a box",
    "Data tree = Leaf",
    "Type tree @a = [@a]",
    "Type tree @a = (@a, @b)",
];

const DECLARED: [&str; 12] = [
    "box -> box",
    "tree @a -> tree @a",
    "@a -> @a",
    "@a -> @b",
    "[@a] -> @a",
    "num -> num",
    "size -> size",
    "box -> bool",
    "tree @a -> @a",
    "@a -> tree @a",
    "num -> @a -> (@a, num)",
    "@a",
];

const CONSTANTS: [&str; 12] =
    ["1", "2", "True", "'c'", "\"text\"", "[]", "()", "Small", "Leaf", "Node", "Box", "error \"\""];

/// `%` is a new name.
const PATTERNS: [&str; 11] = [
    "%",
    "%",
    "(%, %)",
    "(% : %)",
    "[%]",
    "(%, _)",
    "(1, %)",
    "(Node % %)",
    "(Box %)",
    "(Small, %)",
    "(True, %)",
];

pub struct Editor {
    random: Rng,
    /// Whether bodies are arbitrary, rather than calls of helpers on what is in scope.
    wild: bool,
    items: Vec<String>,
    before: Vec<String>,
    locals: Vec<String>,
}

impl Editor {
    pub fn new(seed: u64) -> Editor {
        let random = Rng::with_seed(seed);
        let mut editor =
            Editor { random, wild: seed % 4 == 3, items: Vec::new(), before: Vec::new(), locals: Vec::new() };
        HELPERS[..4].iter().for_each(|name| editor.define_helper(name));
        USERS.iter().for_each(|name| editor.define_user(name));
        (0..5).for_each(|_| editor.define_type());
        if seed % 2 == 1 {
            (0..2).for_each(|_| editor.declare());
        }
        editor.before = editor.items.clone();
        editor
    }

    pub fn text(&self) -> String {
        self.items.join("\n")
    }

    /// Makes one edit, or now and then several at once.
    pub fn edit(&mut self) {
        let before = self.items.clone();
        let count = if self.below(5) == 0 { 2 + self.below(3) } else { 1 };
        (0..count).for_each(|_| self.change());
        self.before = before;
    }

    fn change(&mut self) {
        let (helper, user, any) = (self.pick(&HELPERS), self.pick(&USERS), self.function());
        let (place, other) = (self.below(self.items.len()), self.below(self.items.len()));
        match self.below(if self.wild { 30 } else { 60 }) {
            0..=3 => self.define_user(user),
            4..=7 => self.items.swap(place, other),
            8 if self.items.len() > 4 => _ = self.items.remove(place),
            9 | 10 | 13 => self.define_type(),
            11 | 12 => self.declare(),
            14 => self.items.retain(|item| !item.starts_with("Declare")),
            15 => self.items.insert(other, self.items[place].clone()),
            16 => {
                let mut words: Vec<String> = self.items[place].split(' ').map(str::to_owned).collect();
                let word = self.below(words.len());
                words[word] = self.pick(&["", ")", "let", "->", "'"]).to_owned();
                self.items[place] = words.join(" ");
            }
            17 | 18 => {
                let (first, second) = (self.helper_body(), self.helper_body());
                self.items.retain(|item| !item.starts_with(&format!("Define {helper} ")));
                self.put(
                    "Define (",
                    format!("Define ({helper}, {any}) -> (\\v -> {first}, \\v -> {second})"),
                );
            }
            19 | 20 => self.items = self.before.clone(),
            21 => self.items.reverse(),
            22..=24 => self.put(&format!("Define {helper} "), format!("Define {helper} v -> const v {user}")),
            _ => self.define_helper(helper),
        }
    }

    /// Puts `item` where the items that start with `head` were, or anywhere.
    fn put(&mut self, head: &str, item: String) {
        let place = self.items.iter().position(|found| found.starts_with(head));
        self.items.retain(|found| !found.starts_with(head));
        let place = place.unwrap_or_else(|| self.below(self.items.len() + 1));
        self.items.insert(place, item);
    }

    fn declare(&mut self) {
        let (name, ty) = (self.function(), self.pick(&DECLARED));
        self.put(&format!("Declare {name} "), format!("Declare {name} :: {ty}"));
    }

    fn define_type(&mut self) {
        let item = self.pick(&TYPES);
        let name = &item[4..8];
        self.items.retain(|found| found.get(4..8) != Some(name));
        self.items.push(item.to_owned());
    }

    fn define_helper(&mut self, name: &str) {
        let body = self.helper_body();
        self.put(&format!("Define {name} "), format!("Define {name} v -> {body}"));
    }

    fn helper_body(&mut self) -> String {
        let function = self.function();
        self.pick(&HELPER_BODIES).replace('%', function)
    }

    fn define_user(&mut self, name: &str) {
        self.locals = ["x", "y"][..1 + self.below(2)].iter().map(|name| name.to_string()).collect();
        let parameters = self.locals.join(" ");
        let body = if self.below(4) == 0 { self.expression(3) } else { self.block(3) };
        self.put(&format!("Define {name} "), format!("Define {name} {parameters} -> {body}"));
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.local();
        }
        let outer = self.locals.len();
        let part = |editor: &mut Editor| editor.expression(depth - 1);
        let text = match self.below(if self.wild { 24 } else { 16 }) {
            0 | 1 => return self.local(),
            2..=7 => format!("{} {}", self.pick(&HELPERS[..5]), part(self)),
            8 | 9 => format!("{}, {}", part(self), part(self)),
            10 | 11 => self.block(depth),
            12 => format!("{} = {}", part(self), part(self)),
            13 => format!("{} {}", self.function(), part(self)),
            14 => format!("\\{} -> {}", self.name(), part(self)),
            15 => format!("{} {}", self.local(), part(self)),
            16 | 17 => self.pick(&CONSTANTS).to_owned(),
            18 => format!("{} {} {}", part(self), self.pick(&["+", ":", "++", ".", "&&"]), part(self)),
            19 => format!("[{}, {}]", part(self), part(self)),
            20 => format!("if {} then {} else {}", part(self), part(self), part(self)),
            21 => format!("case {} of {} -> {}", part(self), self.pattern(), part(self)),
            22 => format!("\\{} -> {}", self.pattern(), part(self)),
            _ => format!("{} {}", self.pick(&CONSTANTS[8..]), part(self)),
        };
        self.locals.truncate(outer);
        format!("({text})")
    }

    fn block(&mut self, depth: usize) -> String {
        let outer = self.locals.len();
        let mut bindings = Vec::new();
        if self.below(5) == 0 {
            // Every name is in scope in every binding, so these may be recursive.
            let heads: Vec<String> =
                (0..2).map(|_| if self.wild { self.pattern() } else { self.name() }).collect();
            bindings.extend(heads.iter().map(|head| format!("{head} -> {}", self.expression(depth - 1))));
        } else {
            for _ in 0..1 + self.below(2) {
                let value = self.expression(depth - 1);
                let head = if self.below(10) == 0 { self.pattern() } else { self.name() };
                bindings.push(format!("{head} -> {value}"));
            }
        }
        let body = format!("({}, {})", self.expression(depth - 1), self.expression(1));
        self.locals.truncate(outer);
        format!("let {} in {body}", bindings.join("; "))
    }

    fn pattern(&mut self) -> String {
        let shape = self.pick(if self.wild { &PATTERNS } else { &PATTERNS[..5] });
        shape.chars().map(|part| if part == '%' { self.name() } else { part.to_string() }).collect()
    }

    /// Brings a name into scope. Now and then it hides another.
    fn name(&mut self) -> String {
        let name =
            if self.wild && self.below(12) == 0 { self.local() } else { format!("l{}", self.locals.len()) };
        self.locals.push(name.clone());
        name
    }

    /// A name in scope, more often an inner one.
    fn local(&mut self) -> String {
        let place = self.below(self.locals.len()).max(self.below(self.locals.len()));
        self.locals[place].clone()
    }

    /// The name of a top-level function, which may not be defined.
    pub fn function(&mut self) -> &'static str {
        if self.below(2) == 0 { self.pick(&HELPERS) } else { self.pick(&USERS) }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn below(&mut self, count: usize) -> usize {
        self.random.u32(..count as u32) as usize
    }
}

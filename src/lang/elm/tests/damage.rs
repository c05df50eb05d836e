//! Dense damage to a few small modules: every edit is to a header, an import, an exposing list or a declaration
//! over a handful of names, so that names keep coming, going, clashing and being half typed.

use fastrand::Rng;

use super::programs::MODULES;

const TYPES: [&str; 3] = ["T", "U", "C"];
const CONSTRUCTORS: [&str; 4] = ["C", "D", "T", "Typo"];
const VALUES: [&str; 4] = ["x", "y", "f", "identity"];
const PREFIXES: [&str; 8] = ["", "", "", "", "Base.", "View.", "A.", "List."];

pub struct Damager {
    random: Rng,
    /// The header of each module, its imports, and its declarations.
    modules: Vec<[Vec<String>; 3]>,
}

impl Damager {
    pub fn new(seed: u64) -> Damager {
        let mut damager = Damager { random: Rng::with_seed(seed), modules: Vec::new() };
        for module in 0..MODULES.len() {
            let pieces = [(0, 1), (1, module), (2, 3)]
                .map(|(sort, count)| (0..count).map(|_| damager.piece(module, sort)).collect());
            damager.modules.push(pieces);
        }
        damager
    }

    /// The text of each of [`MODULES`].
    pub fn texts(&self) -> Vec<Option<String>> {
        self.modules.iter().map(|pieces| Some(pieces.concat().join("\n\n") + "\n")).collect()
    }

    pub fn edit(&mut self) {
        let (module, sort) = (self.random.usize(..MODULES.len()), self.pick(&[0, 1, 1, 2, 2, 2, 2]));
        let mut new = self.piece(module, sort);
        if self.random.u8(..8) == 0 {
            new.truncate(self.random.usize(..=new.len()));
        }
        let pieces = &mut self.modules[module][sort];
        let place = self.random.usize(..=pieces.len());
        match self.random.u8(..10) {
            _ if sort == 0 => pieces[0] = new,
            0..3 if pieces.len() < 6 => pieces.insert(place, new),
            _ if place == pieces.len() => pieces.push(new),
            0..5 => _ = pieces.remove(place),
            5 => pieces.insert(self.random.usize(..=place), pieces[place].clone()),
            6 => pieces.swap(0, place),
            _ => pieces[place] = new,
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn piece(&mut self, module: usize, sort: usize) -> String {
        match sort {
            0 => {
                let name = if self.random.u8(..20) == 0 { self.pick(&MODULES) } else { MODULES[module] };
                format!("module {name} exposing ({})", self.exposed())
            }
            1 => {
                // Mostly downwards, since a cycle of imports hides everything else.
                let bound = if self.random.u8(..12) == 0 { MODULES.len() } else { module.max(1) };
                let name = if module == 0 && bound == 1 { "Dict" } else { self.pick(&MODULES[..bound]) };
                let alias = self.pick(&["", "", "", " as A", " as Base", " as List"]);
                let exposing = format!(" exposing ({})", self.exposed());
                format!("import {name}{alias}{}", self.pick(&["", &exposing, &exposing]))
            }
            _ => self.declaration(),
        }
    }

    fn exposed(&mut self) -> String {
        if self.random.u8(..5) < 2 {
            return "..".to_owned();
        }
        let item = |_| match self.random.u8(..4) {
            0 => self.pick(&VALUES).to_owned(),
            1 => self.pick(&TYPES).to_owned(),
            _ => format!("{}(..)", self.pick(&TYPES)),
        };
        let items: Vec<String> = (0..3).map(item).collect();
        items[..self.random.usize(1..=3)].join(", ")
    }

    fn named(&mut self, names: &[&str]) -> String {
        format!("{}{}", self.pick(&PREFIXES), self.pick(names))
    }

    fn ty(&mut self) -> String {
        match self.random.u8(..6) {
            0 | 1 => "Int".to_owned(),
            2 => format!("{{ x : {} }}", self.named(&TYPES)),
            _ => self.named(&TYPES),
        }
    }

    fn declaration(&mut self) -> String {
        let (ty, value) = (self.pick(&TYPES), self.pick(&VALUES));
        let [first, second] = [(); 2].map(|()| self.pick(&CONSTRUCTORS[..3]));
        match self.random.u8(..12) {
            0 | 1 => format!("type {ty} = {first}"),
            2 => format!("type {ty} = {first} {} | {second}", self.ty()),
            3 => format!("type alias {ty} = {}", self.ty()),
            4 => format!("type alias {ty} = {{ x : {} }}", self.ty()),
            5 | 6 => format!("{value} = {}", self.named(&CONSTRUCTORS)),
            7 => format!("{value} = {}", self.named(&VALUES)),
            8 => format!("{value} : {}\n{value} = {}", self.ty(), self.named(&CONSTRUCTORS)),
            9 => format!("{value} : {}\n{value} = {} 1", self.ty(), self.named(&VALUES)),
            10 => format!("{value} y = [ y.x, {} ]", self.named(&VALUES)),
            _ => format!("{value} v = case v of\n  {} -> 1", self.named(&CONSTRUCTORS)),
        }
    }
}

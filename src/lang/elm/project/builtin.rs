//! The built-in elm/core: names and types only, for a file that belongs to no project.

use crate::base::symbol::Symbol;

const SIGNATURES: &str = include_str!("core.signatures");

/// The folder that its modules seem to be in. There is no such folder.
pub const FOLDER: &str = "<elm/core>";

/// The name and the text of each module.
pub fn modules() -> impl Iterator<Item = (&'static str, &'static str)> {
    const START: &str = "\nmodule ";
    let mut starts = memchr::memmem::find_iter(SIGNATURES.as_bytes(), START).peekable();
    std::iter::from_fn(move || {
        let start = starts.next()?;
        let end = starts.peek().copied().unwrap_or(SIGNATURES.len());
        let name = SIGNATURES[start + START.len()..].split(' ').next()?;
        Some((name, &SIGNATURES[start + 1..end]))
    })
}

pub fn text(module: Symbol) -> Option<&'static str> {
    modules().find_map(|(name, text)| (name == module.as_str()).then_some(text))
}

/// Whether `module` is one of elm/core, and exposes `name`.
pub fn is_in_core(module: Symbol, name: Symbol) -> bool {
    text(module).is_some_and(|text| exposes(text, name))
}

fn exposes(text: &str, name: Symbol) -> bool {
    let list = text.split_once(" exposing ").and_then(|(_, rest)| rest.split(")\n").next());
    list.is_some_and(|list| {
        list.split(|letter: char| !letter.is_alphanumeric()).any(|word| word == name.as_str())
    })
}

/// The modules of elm/core that expose `name`.
pub fn core_modules_with(name: Symbol) -> impl Iterator<Item = Symbol> {
    modules().filter(move |(_, text)| exposes(text, name)).map(|(module, _)| Symbol::new(module))
}

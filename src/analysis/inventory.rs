//! What one version of a program declares. It holds no ids, so it can be set against any later version.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Analysis;
use super::type_tree::TypeTree;
use crate::base::source::{Location, Span};
use crate::base::step::Name;
use crate::base::symbol::Symbol;

#[derive(Default)]
pub struct Inventory {
    /// The program's own declarations, by module and then in source order.
    pub own: Vec<Item>,
    /// The declarations in those modules of packages that the program reaches.
    pub borrowed: Vec<Item>,
    pub packages: BTreeMap<Symbol, Dependency>,
    /// The modules that it offers to others, if it is a package and was checked whole.
    pub published: Option<BTreeSet<Symbol>>,
}

pub struct Dependency {
    pub version: String,
    pub modules: BTreeSet<Symbol>,
    /// Where the program's manifest lists it. The span is empty if it does not.
    pub entry: Location,
}

/// One top-level declaration.
pub struct Item {
    pub key: Key,
    pub extent: Location,
    pub form: Form,
    pub exposure: Exposure,
    /// Empty for a package's.
    pub fingerprint: Fingerprint,
}

/// What a declaration is known by in every version. `package` is empty for the program's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub package: Symbol,
    pub module: Symbol,
    pub name: Symbol,
}

pub enum Form {
    Value {
        ty: TypeTree,
        is_annotated: bool,
    },
    /// `fixity` is as it is written, such as `left 6`.
    Operator {
        ty: TypeTree,
        fixity: String,
    },
    Alias {
        parameters: Vec<Symbol>,
        body: TypeTree,
    },
    Custom {
        parameters: Vec<Symbol>,
        variants: Vec<Variant>,
    },
    Header {
        imports: BTreeSet<Symbol>,
    },
    /// It does not parse.
    Broken,
}

pub struct Variant {
    pub name: Symbol,
    pub arguments: Vec<TypeTree>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exposure {
    Hidden,
    Exposed,
    WithVariants,
}

/// What is needed to know a declaration again under another name, or in another module.
#[derive(Default)]
pub struct Fingerprint {
    /// A hash of all its tokens, as they are written.
    pub written: u64,
    /// A hash for each token after its annotation. Every top-level name counts as one and the same word.
    pub words: Vec<u64>,
    /// What those names mean, in order.
    pub mentions: Vec<Mention>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mention {
    pub item: Key,
    /// The constructor of `item` that is meant, unless it is named as its type is.
    pub variant: Option<Symbol>,
}

impl Fingerprint {
    pub fn word(token: &str) -> u64 {
        FxBuildHasher.hash_one(token)
    }

    /// `tokens` splits a text. `names` are in source order, and the annotation ends at the offset `start`.
    pub fn new(
        extent: &Location,
        start: u32,
        names: impl IntoIterator<Item = (Span, Mention)>,
        tokens: fn(&str) -> Vec<&str>,
    ) -> Fingerprint {
        let text = extent.source.text();
        let words_in = |start, end| tokens(text.get(Span { start, end }.range()).unwrap_or_default());
        let mut fingerprint =
            Fingerprint { written: FxBuildHasher.hash_one(tokens(extent.text())), ..Fingerprint::default() };
        let mut done = start;
        for (span, mention) in names {
            if span.start >= done {
                fingerprint
                    .words
                    .extend(words_in(done, span.start).into_iter().chain([""]).map(Fingerprint::word));
                fingerprint.mentions.push(mention);
                done = span.end;
            }
        }
        fingerprint.words.extend(words_in(done, extent.span.end).into_iter().map(Fingerprint::word));
        fingerprint
    }
}

impl Item {
    /// The types that its declaration is made of.
    pub fn types(&self) -> Vec<&TypeTree> {
        match &self.form {
            Form::Value { ty, .. } | Form::Operator { ty, .. } | Form::Alias { body: ty, .. } => vec![ty],
            Form::Custom { variants, .. } => variants.iter().flat_map(|variant| &variant.arguments).collect(),
            Form::Header { .. } | Form::Broken => Vec::new(),
        }
    }

    /// The declarations that its text or its type names.
    pub fn uses(&self) -> BTreeSet<Key> {
        let mut used: BTreeSet<Key> = self.fingerprint.mentions.iter().map(|mention| mention.item).collect();
        for part in self.types().into_iter().flat_map(TypeTree::parts) {
            if let TypeTree::Named { meaning: Some(key), .. } = part {
                used.insert(*key);
            }
        }
        used.remove(&self.key);
        used
    }

    pub fn is_header(&self) -> bool {
        matches!(self.form, Form::Header { .. })
    }
}

impl Key {
    /// The key of one of the program's own declarations.
    pub fn own(name: &Name) -> Key {
        let module = name.module.as_deref().map_or(Symbol::EMPTY, Symbol::new);
        Key { package: Symbol::EMPTY, module, name: Symbol::new(&name.name) }
    }

    pub fn to_name(self) -> Name {
        let module = (self.module != Symbol::EMPTY).then(|| self.module.to_string());
        Name { module, name: self.name.to_string() }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_name().fmt(formatter)
    }
}

impl Inventory {
    /// The inventory of a language that tells no more than its definitions and their uses.
    pub fn of_definitions(analysis: &(impl Analysis + ?Sized)) -> Inventory {
        let mention = |name: &Name| Mention { item: Key::own(name), variant: None };
        let mut own = Vec::new();
        for definition in analysis.definitions() {
            let extent = definition.extent;
            let uses = analysis.uses(&definition.name).into_iter().map(|found| (found.location, found.used));
            let mut names: Vec<(Span, Mention)> = uses
                .chain([(definition.location, definition.name.clone())])
                .filter(|(location, _)| location.overlaps(&extent))
                .map(|(location, name)| (location.span, mention(&name)))
                .collect();
            names.sort_by_key(|&(span, _)| span);
            own.push(Item {
                key: Key::own(&definition.name),
                form: Form::Value {
                    ty: TypeTree::Text(definition.type_text),
                    is_annotated: definition.annotated,
                },
                exposure: Exposure::Exposed,
                fingerprint: Fingerprint::new(&extent, extent.span.start, names, |text| {
                    text.split_whitespace().collect()
                }),
                extent,
            });
        }
        Inventory { own, ..Inventory::default() }
    }

    /// Of two declarations with one key, the later counts.
    pub fn by_key(&self) -> BTreeMap<Key, &Item> {
        self.own.iter().chain(&self.borrowed).map(|item| (item.key, item)).collect()
    }
}

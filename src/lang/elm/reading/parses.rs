//! Lets the programs of a workspace parse a file that they share only once.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::base::files::real;
use crate::base::source::Source;
use crate::lang::elm::syntax::{self, Depth, Dialect, ast};

/// A file by its real path, how much of it is read, and whether as kernel code. Otherwise the dialect does not alter how
/// a declaration is parsed, so a package and the application among its examples can share.
type Key = (PathBuf, Depth, bool);

type Parsed = (Arc<Source>, ast::Module);

/// The last text of each file that was parsed whole, with what came of it.
#[derive(Default)]
pub struct Parses(Mutex<FxHashMap<Key, Arc<Parsed>>>);

impl Parses {
    /// Equals [`syntax::parse`] of the text of `source`.
    pub(super) fn parse(&self, source: &Arc<Source>, dialect: Dialect, depth: Depth) -> ast::Module {
        let key = (real(source.path()), depth, dialect == Dialect::Kernel);
        let known = self.known().get(&key).cloned();
        if let Some((_, module)) = known.as_deref().filter(|(old, _)| old.text() == source.text()) {
            return syntax::in_dialect(module, source.text(), dialect);
        }
        let module = syntax::parse(source.text(), dialect, depth);
        self.known().insert(key, Arc::new((Arc::clone(source), module.clone())));
        module
    }

    fn known(&self) -> MutexGuard<'_, FxHashMap<Key, Arc<Parsed>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Parses {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Parses of {} files", self.known().len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_names_of_a_file_share_its_declarations_and_each_dialect_has_its_own_verdict() {
        let parses = Parses::default();
        let text = "port module A exposing (..)\nport send : Int -> Cmd msg\n";
        let parse = |path: &str, text: &str, dialect| {
            let module = parses.parse(&Source::new(path, text), dialect, Depth::Full);
            assert_eq!(module, syntax::parse(text, dialect, Depth::Full));
            Arc::clone(&module.items[0].declaration)
        };
        let first = parse("src/A.elm", text, Dialect::Package);
        assert!(Arc::ptr_eq(&first, &parse("examples/../src/A.elm", text, Dialect::Application)));
        assert!(!Arc::ptr_eq(&first, &parse("src/A.elm", &text.replace("Int", "Bool"), Dialect::Package)));
    }
}

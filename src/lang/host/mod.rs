//! What the front ends that run on the engine share: putting its results into the user's names, places and notation.

mod cost;
pub mod editor;
mod facts;
mod failure;
mod printing;
mod step;

pub use cost::{Cost, Rehearsal};
pub use facts::relations;
pub use failure::{describe, diagnostic, too_large};
pub use printing::{Budget, Position, VariableNames};
pub use step::{step, uses};

use crate::base::source::Location;
use crate::base::step::Name;
use crate::engine::types::{Arena, Scheme, TypeId};
use crate::engine::{DefId, Engine, Site, Target};

/// A front end that runs on the engine.
pub trait Host {
    fn engine(&self) -> &Engine;

    /// It also answers for a name that the last step removed.
    fn name(&self, target: Target) -> Name;

    /// Whether `def` is one of the program's own values, rather than a library's or a constructor.
    fn is_own(&self, def: DefId) -> bool;

    /// The program's own definitions, in the order in which they are listed.
    fn own_definitions(&self) -> Vec<DefId>;

    fn locate(&self, site: Site) -> Location;

    /// The whole declaration of `def`.
    fn extent(&self, def: DefId) -> Location;

    /// Prints `roots` as they would be written in `context`, with one name for each variable in all of them.
    fn print(&self, context: DefId, types: &Arena, roots: &[TypeId]) -> Vec<String>;

    fn print_scheme(&self, context: DefId, scheme: &Scheme) -> String {
        self.print(context, scheme, &[scheme.root()]).concat()
    }

    /// The top-level name that the atom at `site` means, if it is a use of one.
    fn used_at(&self, site: Site) -> Option<Target> {
        let program = &self.engine().program;
        program.target(program.use_at(site)?)
    }

    /// The type that the users of `target` see.
    fn type_text(&self, target: Target) -> Option<String> {
        Some(self.print_scheme(target.def, self.engine().program.scheme(target)?))
    }

    /// The text at `site`, cut short if it is more than a few words.
    fn atom(&self, site: Site) -> String {
        const LONGEST: usize = 60;
        let location = self.locate(site);
        let line = location.text().lines().next().unwrap_or_default();
        match line.char_indices().nth(LONGEST) {
            None if line.len() == location.text().len() => line.to_owned(),
            cut => format!("{} …", line[..cut.map_or(line.len(), |(offset, _)| offset)].trim_end()),
        }
    }
}

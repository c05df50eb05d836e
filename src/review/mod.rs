//! A step as a reviewer asks about it: what each edit amounts to, and how far it reached.
//!
//! The engine knows only that the tokens of a declaration changed. The rest comes from setting the [`Inventory`] of the
//! old version against that of the new.

mod api;
mod changes;
mod difference;
mod equality;
mod packages;
mod reach;
mod renames;

use std::collections::BTreeMap;
use std::path::Path;

pub use api::Api;
pub use changes::{Change, Kind};
pub use packages::PackageChange;
pub use reach::{Reach, Wildcard};

use self::renames::Renames;
use crate::analysis::inventory::{Inventory, Item, Key};
use crate::base::error::Error;
use crate::base::files::Overlay;
use crate::session::Session;
use crate::session::blame::{self, Before, NewError};

pub struct Review {
    pub packages: Vec<PackageChange>,
    /// Present if both versions are whole packages, and what they expose can be read.
    pub api: Option<Api>,
    /// By kind, and within a kind those first that broke the most and reached the furthest.
    pub changes: Vec<Change>,
}

/// The two versions, and which declaration of the old one became which of the new.
struct Versions<'a> {
    old: BTreeMap<Key, &'a Item>,
    new: BTreeMap<Key, &'a Item>,
    renames: Renames,
}

impl Review {
    /// The review of the last step of `session`, which led from `old` to `new`.
    pub fn new(old: &Inventory, new: &Inventory, session: &Session, new_errors: &[NewError]) -> Review {
        let mut versions = Versions { old: old.by_key(), new: new.by_key(), renames: Renames::default() };
        versions.renames = Renames::find(&versions.old, &versions.new);
        let spread = reach::Spread::new(new, session, new_errors);
        Review {
            packages: packages::changes(old, new, &versions, &spread),
            api: Api::between(old, new),
            changes: changes::all(&versions, session, &spread),
        }
    }
}

/// A program that has gone from one version to another, with all that `why` tells of that.
pub struct Reviewed {
    pub session: Session,
    pub new_errors: Vec<NewError>,
    pub review: Review,
}

/// A program that has just gone from one version to another. Its engine can still be asked about that step, which it
/// forgets once edits are tried out to see which brought each error.
pub struct Stepped {
    pub session: Session,
    before: Before,
    old: Inventory,
}

impl Stepped {
    /// Moves `session` to the program at `path` in `files`.
    pub fn new(mut session: Session, files: Overlay, path: &Path) -> Result<Stepped, Error> {
        let old = session.analysis().inventory();
        let before = blame::step_to(&mut session, files, path)?;
        Ok(Stepped { session, before, old })
    }

    pub fn review(self) -> Reviewed {
        let Stepped { mut session, before, old } = self;
        let new_errors = blame::new_errors(&mut session, &before);
        let review = Review::new(&old, &session.analysis().inventory(), &session, &new_errors);
        Reviewed { session, new_errors, review }
    }
}

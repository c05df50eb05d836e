//! Types as shared graphs, the union-find store that solves equations between them, and schemes.

mod arena;
mod memo;
mod records;
mod scheme;
mod store;
mod unify;

pub use arena::{Arena, Depth, Head, Kind, Node, Part, TypeId, UNANCHORED, Variable};
pub use memo::{Memo, Visited};
pub use scheme::{Alias, AliasId, Aliases, Rigids, Scheme, TooLarge};
pub use store::{ConstraintId, Mark, Store, Tracking};
pub use unify::{Clash, Unifier};

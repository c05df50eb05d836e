//! Programs as they lie on disk: finding them, watching them, and reading their past from git.

pub mod find;
pub mod git;
pub mod revision;
pub mod rewrite;
pub mod watch;
pub mod workspace;

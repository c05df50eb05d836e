//! The README and `docs/` tell the truth: every example is run, and everything that they name exists.
//!
//! `docs/testing.md` lists the ways to mark a fenced block.

#[cfg(unix)]
mod examples;
mod references;

use std::path::PathBuf;

use crate::support::{fenced_blocks, files_below, read, root};

/// The README and every page below `docs/`, from the top of the repository.
fn pages() -> Vec<PathBuf> {
    let files = files_below(&root().join("docs")).into_iter();
    let pages = files.filter(|file| file.extension().is_some_and(|extension| extension == "md"));
    pages.map(|page| page.strip_prefix(root()).unwrap().to_owned()).chain(["README.md".into()]).collect()
}

/// The text of every Rust file below `folder`.
fn code_below(folder: &str) -> String {
    let files = files_below(&root().join(folder)).into_iter();
    files.filter(|file| file.extension().is_some_and(|extension| extension == "rs")).map(read).collect()
}

/// The one block that is marked `LANGUAGE example NAME`, for the test that runs it.
pub fn example(name: &str) -> String {
    let manual: String = pages().iter().map(read).collect();
    let mut blocks = fenced_blocks(&manual);
    blocks.retain(|(info, _)| info.ends_with(&format!(" example {name}")));
    let [(_, block)] = blocks.try_into().unwrap_or_else(|_| panic!("not one example is called `{name}`"));
    block
}

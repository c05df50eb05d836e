//! Tests of glide and, through it, of the engine.

mod oracle;
mod programs;
mod random;
mod work;

use std::path::Path;
use std::sync::Arc;

use super::checker::Glide;
use crate::base::files::{Disk, Overlay};
use crate::base::step::Step;
use crate::lang::{Checker, Options, Version};

fn incremental() -> Options {
    Options { incremental: true, ..Options::default() }
}

fn checked(text: &str, options: &Options) -> Glide {
    let mut glide = Glide::new(options);
    edit(&mut glide, text);
    glide
}

fn edit(glide: &mut Glide, text: &str) -> Step {
    let (mut files, path) = (Overlay::new(Arc::new(Disk)), Path::new("test.glide"));
    files.set(path, Some(text.to_owned()));
    glide.update(Version { files: &files, path, changed: None }).unwrap()
}

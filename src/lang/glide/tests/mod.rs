//! Tests of glide and, through it, of the engine.

mod algorithms;
mod blame;
mod duplicates;
mod evaluation;
mod linking;
mod oracle;
mod programs;
mod random;
mod work;

use std::path::Path;
use std::sync::Arc;

use super::front_end::{Glide, driver};
use crate::base::files::{Disk, Overlay};
use crate::base::step::Step;
use crate::engine::Method;
use crate::lang::Options;
use crate::pipeline::{Checker, Driver, Version};

fn incremental() -> Options {
    Options::incremental()
}

fn by(method: impl Into<Method>) -> Options {
    Options { method: method.into(), ..incremental() }
}

fn step(before: &str, after: &str, options: &Options) -> Step {
    edit(&mut checked(before, options), after)
}

fn redone(step: &Step) -> Vec<String> {
    step.obsolete.iter().map(|obsolete| format!("{}:{}", obsolete.definition.name, obsolete.atom)).collect()
}

fn checked(text: &str, options: &Options) -> Driver<Glide> {
    let mut glide = driver(options);
    edit(&mut glide, text);
    glide
}

fn edit(glide: &mut Driver<Glide>, text: &str) -> Step {
    let (mut files, path) = (Overlay::new(Arc::new(Disk)), Path::new("test.glide"));
    files.set(path, Some(text.to_owned()));
    glide.update(Version { files: &files, path, changed: None }).unwrap()
}

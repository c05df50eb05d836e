//! Which files are a project's modules, told without reading any of them or looking for a package.

use std::path::{Path, PathBuf};

use super::{Outline, Role};
use crate::base::files::Files;
use crate::lang::Options;

#[derive(Default)]
pub struct Layout {
    /// The modules in its source folders, reached or not.
    pub sources: Vec<PathBuf>,
    /// Those in `tests`, unless that is a source folder or a project.
    pub tests: Vec<PathBuf>,
}

impl Layout {
    /// `None` if the `elm.json` in `folder` cannot be understood.
    pub fn of(files: &dyn Files, folder: &Path) -> Option<Layout> {
        let options = Options { all: true, ..Options::default().in_workspace() };
        let project = Outline::load(files, folder, &options).ok()?.own;
        let mut layout = Layout::default();
        for module in project.roots(files).ok()?.modules {
            match project.packages[module.package].role {
                Role::Tests => layout.tests.push(module.path),
                _ => layout.sources.push(module.path),
            }
        }
        Some(layout)
    }

    pub fn modules(&self) -> impl Iterator<Item = &PathBuf> {
        self.sources.iter().chain(&self.tests)
    }
}

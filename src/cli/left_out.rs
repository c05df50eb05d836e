//! What the check of one project does not cover, so that "no errors" is not taken for more than it says.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::base::files::Disk;
use crate::base::wording::{counted, listed};
use crate::disk::find;
use crate::lang::Layout;
use crate::report::text::Paths;
use crate::session::Session;

/// All that lies in a project's folder and could be checked.
pub struct Contents {
    layout: Layout,
    projects: Vec<PathBuf>,
    may_have_more: bool,
}

impl Contents {
    pub fn of(project: &Path) -> Contents {
        let (projects, may_have_more) = find::nested_projects(project);
        Contents { layout: Layout::of(&Disk, project).unwrap_or_default(), projects, may_have_more }
    }

    /// A sentence on what `program` has not checked, unless it has checked everything.
    pub fn left_out(&self, program: &Session) -> Option<String> {
        let sources = program.analysis().sources();
        let checked: FxHashSet<&Path> = sources.iter().map(|source| source.path()).collect();
        let unchecked =
            |modules: &[PathBuf]| modules.iter().filter(|&module| !checked.contains(&**module)).count();
        let paths = Paths::like(program.path());
        let mut parts = Vec::new();
        let mut flags = Vec::new();
        let tests = unchecked(&self.layout.tests);
        if tests > 0 {
            parts.push(counted(tests, "test module"));
        }
        if !self.projects.is_empty() {
            let least = if self.may_have_more { "at least " } else { "" };
            let names = listed(self.projects.iter().map(|project| paths.show(project)), 4);
            parts.push(format!("{least}{} ({names})", counted(self.projects.len(), "nested project")));
        }
        if !parts.is_empty() {
            flags.push("--workspace");
        }
        let hidden = unchecked(&self.layout.sources);
        if hidden > 0 {
            parts.push(format!("{} that nothing exposed reaches", counted(hidden, "module")));
            flags.push("--all");
        }
        let subject = match paths.show(program.path()) {
            here if here == "." => "this".to_owned(),
            project => format!("the check of {project}"),
        };
        (!parts.is_empty()).then(|| {
            format!(
                "{subject} left out {}; for everything, add {}",
                listed(parts, usize::MAX),
                flags.join(" ")
            )
        })
    }
}

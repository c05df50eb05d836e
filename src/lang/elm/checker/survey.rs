//! Reads a version: the texts that changed and, if imports or files did, every module that is reached.
//!
//! This is the only part of a step that can fail, and it changes nothing.

use std::path::Path;

use rayon::prelude::*;

use super::Elm;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute};
use crate::base::source::Source;
use crate::lang::Version;
use crate::lang::elm::project::{ModuleFile, Project};
use crate::lang::elm::syntax;
use crate::lang::elm::world::{Destination, ModuleId, Text};

pub enum Survey {
    /// New texts for some modules, whose imports lead where they did.
    Texts(Vec<(ModuleId, Text)>),
    /// A new text for one module, and where its imports now lead. The same modules are reached as before.
    Relinked(ModuleId, Box<Text>, Vec<Destination>),
    Whole(Box<Whole>),
}

pub struct Whole {
    pub project: Project,
    /// Whether the dependencies are other than before, so that nothing known so far can be kept.
    pub starts_afresh: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// The roots come first.
    pub modules: Vec<Reached>,
    pub has_lone_root: bool,
}

pub struct Reached {
    pub file: ModuleFile,
    pub old: Option<ModuleId>,
    /// `None` if it is as it was.
    pub text: Option<Text>,
    /// For each import, a place in [`Whole::modules`].
    pub destinations: Vec<Destination<usize>>,
}

impl Elm {
    pub(super) fn survey(&self, version: Version<'_>) -> Result<Survey, Error> {
        let edited = self.project.as_ref().zip(version.changed).map(|(project, paths)| {
            paths.iter().map(|path| self.module_at(project, path)).collect::<Vec<Option<ModuleId>>>()
        });
        if let (Some(project), Some(edited)) = (&self.project, &edited)
            && let Some(mut ids) = edited.iter().copied().collect::<Option<Vec<ModuleId>>>()
            && ids
                .iter()
                .all(|&id| version.files.entry(&self.world.modules[id].file.path) == Some(Entry::File))
        {
            ids.sort_unstable();
            ids.dedup();
            let reread = |&id: &ModuleId| {
                let module = &self.world.modules[id];
                Ok(read(project, version.files, &module.file, Some(&module.text))?.map(|text| (id, text)))
            };
            let texts: Vec<(ModuleId, Text)> = ids
                .par_iter()
                .map(reread)
                .collect::<Vec<_>>()
                .into_iter()
                .filter_map(Result::transpose)
                .collect::<Result<_, Error>>()?;
            if texts.iter().all(|(id, text)| has_same_links(&self.world.modules[*id].text, text)) {
                return Ok(Survey::Texts(texts));
            }
            if let Ok([(id, text)]) = <[_; 1]>::try_from(texts)
                && let Some(destinations) = self.relinked(project, version.files, id, &text)
            {
                return Ok(Survey::Relinked(id, Box::new(text), destinations));
            }
        }
        let may_have_changed = |id: ModuleId| edited.as_ref().is_none_or(|edited| edited.contains(&Some(id)));
        self.reach(version, &may_have_changed).map(|whole| Survey::Whole(Box::new(whole)))
    }

    pub(super) fn module_at(&self, project: &Project, path: &Path) -> Option<ModuleId> {
        let lone =
            self.lone_root.filter(|&root| absolute(&self.world.modules[root].file.path) == absolute(path));
        lone.or_else(|| {
            let file = project.module_at(path)?;
            let id = *self.modules.get(&(file.package, file.name))?;
            (absolute(&self.world.modules[id].file.path) == absolute(path)).then_some(id)
        })
    }
}

/// `None` if the file is as `old` has it.
pub(super) fn read(
    project: &Project,
    files: &dyn Files,
    file: &ModuleFile,
    old: Option<&Text>,
) -> Result<Option<Text>, Error> {
    let (source, refusal) = match project.source(files, file) {
        Ok(source) => (source, None),
        Err(error) if error.is_limit() => (Source::new(&file.path, ""), Some(error)),
        Err(error) => return Err(error),
    };
    let package = &project.packages[file.package];
    let syntax = match old {
        Some(old) if is_same(&old.source, &source) && old.refusal == refusal => return Ok(None),
        Some(old) => syntax::reparse(&old.syntax, old.source.text(), source.text()),
        None => syntax::parse(source.text(), package.dialect, package.depth()),
    };
    Ok(Some(Text { source, syntax, refusal }))
}

fn is_same(old: &Source, new: &Source) -> bool {
    old.text() == new.text() && old.path() == new.path() && old.encoding() == new.encoding()
}

fn has_same_links(old: &Text, new: &Text) -> bool {
    let imported = |text: &Text| {
        text.syntax.header.imports.iter().map(|import| import.module.symbol).collect::<Vec<_>>()
    };
    old.refusal == new.refusal && imported(old) == imported(new)
}

//! Reads a version: the texts that changed and, if imports or files did, every module that is reached.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::reach::reach;
use super::relink::relinked;
use super::starts::defines_main;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Entry, Files, absolute};
use crate::base::source::Source;
use crate::lang::elm::project::{ModuleFile, Project};
use crate::lang::elm::syntax;
use crate::lang::elm::world::{Destination, Elm, ModuleId, Text};
use crate::pipeline::Version;

pub enum Survey {
    /// New texts for some modules, whose imports lead where they did.
    Texts(Vec<(ModuleId, Text)>),
    /// A new text for one module, and where its imports now lead. The same modules are reached as before.
    Relinked(ModuleId, Box<Text>, Vec<Destination>),
    Whole(Box<Whole>),
}

pub struct Whole {
    pub project: Project,
    pub manifest: Option<Arc<Source>>,
    /// Whether the dependencies are other than before, so that nothing known so far can be kept.
    pub starts_afresh: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// The roots come first.
    pub modules: Vec<Reached>,
    pub has_lone_root: bool,
    pub has_test_imports: bool,
}

pub struct Reached {
    pub file: ModuleFile,
    pub old: Option<ModuleId>,
    /// `None` if it is as it was.
    pub text: Option<Text>,
    /// For each import, a place in [`Whole::modules`].
    pub destinations: Vec<Destination<usize>>,
}

pub fn survey(elm: &Elm, version: Version<'_>) -> Result<Survey, Error> {
    let edited = elm
        .project
        .as_ref()
        .and(version.changed)
        .map(|paths| paths.iter().map(|path| elm.own_module_at(path)).collect::<Vec<Option<ModuleId>>>());
    if let (Some(project), Some(edited)) = (&elm.project, &edited)
        && let Some(mut ids) = edited.iter().copied().collect::<Option<Vec<ModuleId>>>()
        && ids.iter().all(|&id| version.files.entry(&elm.modules[id].file.path) == Some(Entry::File))
    {
        ids.sort_unstable();
        ids.dedup();
        let reread = |&id: &ModuleId| {
            let module = &elm.modules[id];
            Ok(read(elm, project, version.files, &module.file, Some(&module.text))?.map(|text| (id, text)))
        };
        let texts: Vec<(ModuleId, Text)> = ids
            .par_iter()
            .map(reread)
            .collect::<Vec<_>>()
            .into_iter()
            .filter_map(Result::transpose)
            .collect::<Result<_, Error>>()?;
        if texts.iter().all(|(id, text)| has_same_links(elm, &elm.modules[*id].text, text)) {
            return Ok(Survey::Texts(texts));
        }
        if let Ok([(id, text)]) = <[_; 1]>::try_from(texts)
            && let Some(destinations) = relinked(elm, project, version.files, id, &text)
        {
            return Ok(Survey::Relinked(id, Box::new(text), destinations));
        }
    }
    let changed: Option<FxHashSet<PathBuf>> =
        version.changed.map(|paths| paths.iter().map(|path| absolute(path)).collect());
    let may_have_changed = |id: ModuleId| {
        changed.as_ref().is_none_or(|changed| changed.contains(&absolute(&elm.modules[id].file.path)))
    };
    reach(elm, version, &may_have_changed).map(|whole| Survey::Whole(Box::new(whole)))
}

/// `None` if the file is as `old` has it.
pub(super) fn read(
    elm: &Elm,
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
        None => match &elm.options.parses {
            Some(parses) => parses.parse(&source, package.dialect, package.depth(&elm.options)),
            None => syntax::parse(source.text(), package.dialect, package.depth(&elm.options)),
        },
    };
    Ok(Some(Text::new(source, syntax, refusal)))
}

fn is_same(old: &Source, new: &Source) -> bool {
    old.text() == new.text() && old.path() == new.path() && old.encoding() == new.encoding()
}

fn has_same_links(elm: &Elm, old: &Text, new: &Text) -> bool {
    let imported = |text: &Text| {
        text.syntax.header.imports.iter().map(|import| import.module.symbol).collect::<Vec<_>>()
    };
    let is_same_start = !elm.has_test_imports || defines_main(old) == defines_main(new);
    old.refusal == new.refusal && imported(old) == imported(new) && is_same_start
}

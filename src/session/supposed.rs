//! Files as some changes would make them, and the way back from places in those to places in the real ones.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::files::{Overlay, absolute};
use crate::base::source::{Location, Source, Span};

#[derive(Default)]
pub struct Supposed {
    files: BTreeMap<PathBuf, Rewritten>,
}

struct Rewritten {
    real: Arc<Source>,
    text: String,
    /// For each change, in order, what it replaced in the real text and what it wrote in this one.
    changes: Vec<(Span, Span)>,
}

impl Supposed {
    /// Each text replaces what is at its place. It fails with a place that two of them change.
    pub fn new(edits: &[(Location, String)]) -> Result<Supposed, Location> {
        let mut edits: Vec<&(Location, String)> = edits.iter().collect();
        edits.sort_by_key(|(place, _)| place.span);
        let mut supposed = Supposed::default();
        for (place, text) in edits {
            let file = supposed.files.entry(absolute(place.path())).or_insert_with(|| Rewritten {
                real: Arc::clone(&place.source),
                text: String::new(),
                changes: Vec::new(),
            });
            let kept = file.real.text().get(file.copied()..place.span.start as usize);
            file.text += kept.ok_or_else(|| place.clone())?;
            file.changes.push((place.span, Span::new(file.text.len(), file.text.len() + text.len())));
            file.text += text;
        }
        for file in supposed.files.values_mut() {
            file.text += &file.real.text()[file.copied()..];
        }
        Ok(supposed)
    }

    pub fn texts(&self) -> Vec<(PathBuf, String)> {
        self.files.iter().map(|(path, file)| (path.clone(), file.text.clone())).collect()
    }

    /// `files` with the supposed texts in place of theirs.
    pub fn over(&self, mut files: Overlay) -> Overlay {
        for (path, text) in self.texts() {
            files.set(&path, Some(text));
        }
        files
    }

    /// `source`, or the real text of its file if it is only supposed.
    pub fn real_source(&self, source: &Arc<Source>) -> Arc<Source> {
        Arc::clone(self.files.get(&absolute(source.path())).map_or(source, |file| &file.real))
    }

    /// Where in `sources`, which are as supposed, the code at the real `location` is, or what has replaced it.
    pub fn supposed_place(&self, location: &Location, sources: &[Arc<Source>]) -> Location {
        let file = self.files.get(&absolute(location.path()));
        let Some((file, source)) = file.zip(sources.iter().find(|source| source.path() == location.path()))
        else {
            return location.clone();
        };
        let earlier = file.changes.partition_point(|(real, _)| real.end <= location.span.start);
        let (real, written) = earlier.checked_sub(1).map(|last| file.changes[last]).unwrap_or_default();
        let moved = |offset: u32| offset - real.end + written.end;
        source.at(match file.changes.get(earlier) {
            Some(&(real, written)) if real.start < location.span.end => written,
            _ => Span { start: moved(location.span.start), end: moved(location.span.end) },
        })
    }

    /// Whether `location`, in the files as supposed, starts within or at the end of what a change wrote.
    pub fn has_written(&self, location: &Location) -> bool {
        let changes = self.files.get(&absolute(location.path())).into_iter().flat_map(|file| &file.changes);
        changes.map(|&(_, written)| written).any(|written| {
            written.start < written.end && (written.start..=written.end).contains(&location.span.start)
        })
    }

    /// Where the code at `location` really is. `None` if any of it is only supposed.
    pub fn real_place(&self, location: &Location) -> Option<Location> {
        let Some(file) =
            self.files.get(&absolute(location.path())).filter(|file| file.text == location.source.text())
        else {
            return Some(location.clone());
        };
        let Span { start, end } = location.span;
        let earlier = file.changes.partition_point(|(_, written)| written.end <= start);
        if file.changes.get(earlier).is_some_and(|(_, written)| written.start < end || written.start <= start)
        {
            return None;
        }
        let (real, written) = earlier.checked_sub(1).map(|last| file.changes[last]).unwrap_or_default();
        let moved = |offset: u32| offset - written.end + real.end;
        Some(file.real.at(Span { start: moved(start), end: moved(end) }))
    }
}

impl Rewritten {
    /// How much of the real text has been copied or replaced.
    fn copied(&self) -> usize {
        self.changes.last().map_or(0, |(replaced, _)| replaced.end as usize)
    }
}

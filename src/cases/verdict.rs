//! Whether a case does what its markers and its snapshot say, and how that is told.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::json;

use super::Case;
use super::markers::{self, Claim, Marker};
use super::snapshot::{self, Snapshot};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::absolute;
use crate::report::page::{Page, Style};
use crate::report::text::Paths;
use crate::report::{grouped, short};

/// What to do with snapshots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Snapshots {
    Compare,
    Update,
    /// They are only drawn, for whoever keeps them in another way.
    Leave,
}

pub struct Verdict<'a> {
    case: &'a Case,
    complaints: Vec<Complaint>,
    /// The diagnostics that nothing claims.
    unmarked: Vec<&'a Diagnostic>,
    snapshot: Option<Snapshot>,
    /// Whether the snapshot's file was written.
    pub is_updated: bool,
}

/// A marker or a snapshot that does not hold.
struct Complaint {
    file: PathBuf,
    /// Of a marker.
    line: Option<usize>,
    message: String,
    /// From a snapshot as it is kept to what it should be.
    difference: Option<String>,
}

impl Complaint {
    fn about(marker: &Marker, message: String) -> Complaint {
        let line = Some(marker.location.start().line);
        Complaint { file: marker.location.path().to_owned(), line, message, difference: None }
    }
}

impl<'a> Verdict<'a> {
    /// It fails if a snapshot cannot be read or written.
    pub fn new(case: &'a Case, snapshots: Snapshots) -> Result<Verdict<'a>, Error> {
        let mut verdict =
            Verdict { case, complaints: Vec::new(), unmarked: Vec::new(), snapshot: None, is_updated: false };
        verdict.hold_markers();

        // These two markers are about a whole case, so they do not count in a file that it only imports.
        let own: BTreeSet<PathBuf> = case.files.iter().map(|file| absolute(file)).collect();
        let own_marker = |is_it: fn(&Claim) -> bool| {
            let is_own = |marker: &Marker| own.is_empty() || own.contains(&absolute(marker.location.path()));
            case.markers.iter().find(|marker| is_it(&marker.claim) && is_own(marker))
        };
        let file = snapshot::file_for(&case.path);
        let has_snapshot = file.exists() || own_marker(|claim| matches!(claim, Claim::Snapshot)).is_some();
        // A missing package must never become what is expected.
        let is_sound = case.failure.is_none() || verdict.unmarked.is_empty();
        if has_snapshot && is_sound && own_marker(|claim| matches!(claim, Claim::Diagnostic(_))).is_none() {
            verdict.unmarked.clear();
        }
        if let Some(gap) = own_marker(|claim| matches!(claim, Claim::KnownGap)) {
            let has_closed = verdict.has_passed();
            verdict.complaints.clear();
            verdict.unmarked.clear();
            if has_closed {
                verdict.complaints.push(Complaint::about(gap, "the known gap has closed".to_owned()));
            }
        }
        if has_snapshot && is_sound {
            verdict.hold_snapshot(Snapshot::new(file, &case.report), snapshots)?;
        }
        Ok(verdict)
    }

    fn hold_markers(&mut self) {
        let Case { report, markers, .. } = self.case;
        let owners = markers::pair(markers, &report.diagnostics);
        let unowned = report.diagnostics.iter().zip(&owners).filter(|(_, owner)| owner.is_none());
        self.unmarked = unowned.map(|(diagnostic, _)| diagnostic).collect();
        let paired: BTreeSet<usize> = owners.iter().flatten().copied().collect();
        let definitions = report.definitions.as_deref().unwrap_or_default();
        for (index, marker) in markers.iter().enumerate() {
            let objection = match marker.claim {
                Claim::Diagnostic(_) if !paired.contains(&index) => {
                    Some(marker.disappointment(&self.unmarked))
                }
                _ => marker.objection(report.language.unwrap_or_default(), definitions),
            };
            self.complaints.extend(objection.map(|message| Complaint::about(marker, message)));
        }
    }

    fn hold_snapshot(&mut self, snapshot: Snapshot, snapshots: Snapshots) -> Result<(), Error> {
        let snapshot = self.snapshot.insert(snapshot);
        if snapshots == Snapshots::Leave {
            return Ok(());
        }
        let kept = snapshot.kept()?;
        if kept.as_ref() == Some(&snapshot.text) {
            return Ok(());
        }
        if snapshots == Snapshots::Update {
            self.is_updated = true;
            return snapshot.save();
        }
        let message = match kept {
            Some(_) => "the diagnostics differ from this snapshot; --update rewrites it",
            None => "this snapshot is missing; --update writes it",
        };
        self.complaints.push(Complaint {
            file: snapshot.file.clone(),
            line: None,
            message: message.to_owned(),
            difference: Some(snapshot.difference(&kept.unwrap_or_default())),
        });
        Ok(())
    }

    pub fn has_passed(&self) -> bool {
        self.complaints.is_empty() && self.unmarked.is_empty()
    }

    /// How many markers were held against the result, besides those that ask for a snapshot.
    pub fn markers(&self) -> usize {
        self.case.markers.iter().filter(|marker| !matches!(marker.claim, Claim::Snapshot)).count()
    }

    pub fn has_snapshot(&self) -> bool {
        self.snapshot.is_some()
    }

    fn paths(&self) -> Paths {
        Paths::like(&self.case.path)
    }

    fn complaint(&self, page: &mut Page, Complaint { file, line, message, .. }: &Complaint) {
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        page.plain(format!("{}{line}: {message}", self.paths().show(file))).end();
    }

    fn update(&self, page: &mut Page) {
        if let Some(snapshot) = self.snapshot.as_ref().filter(|_| self.is_updated) {
            page.plain(format!("Wrote {}.", self.paths().show(&snapshot.file))).end();
        }
    }

    /// Nothing, for a case that passes and whose snapshot stays.
    pub fn draw(&self, page: &mut Page) {
        self.update(page);
        if self.has_passed() {
            return;
        }
        page.styled(Style::Bad, "FAILED ").styled(Style::Strong, self.paths().show(&self.case.path)).end();
        for complaint in &self.complaints {
            self.complaint(page, complaint);
            for line in complaint.difference.iter().flat_map(|difference| difference.lines()) {
                match line.as_bytes().first() {
                    Some(b'-') => page.styled(Style::Bad, line),
                    Some(b'+') => page.styled(Style::Good, line),
                    _ => page.plain(line),
                };
                page.end();
            }
        }
        if !self.unmarked.is_empty() {
            page.plain(format!(
                "No marker claims {}:",
                if self.unmarked.len() == 1 { "this" } else { "these" }
            ))
            .end();
        }
        page.end();
        grouped::diagnostics(page, self.paths(), self.unmarked.iter().map(|&diagnostic| (diagnostic, None)));
    }

    /// A line for each thing that does not hold.
    pub fn list(&self, page: &mut Page) {
        self.update(page);
        for complaint in &self.complaints {
            self.complaint(page, complaint);
        }
        for diagnostic in &self.unmarked {
            short::diagnostic(page, self.paths(), diagnostic, None);
        }
    }

    pub fn json_line(&self) -> String {
        let paths = self.paths();
        let complaints = self.complaints.iter().map(|Complaint { file, line, message, difference }| {
            let kind = if difference.is_some() { "snapshot" } else { "marker" };
            json!({"kind": kind, "file": paths.show(file), "line": line, "message": message, "diff": difference})
        });
        let unmarked = self.unmarked.iter().map(|Diagnostic { location, severity, code, message, .. }| {
            let message = format!("{}[{}] {message}", severity.name(), code.name);
            let line = location.start().line;
            json!({"kind": "unmarked", "file": paths.show(location.path()), "line": line, "message": message, "diff": null})
        });
        let snapshot = self.snapshot.as_ref().map(|Snapshot { file, text }| {
            json!({"file": paths.show(file), "text": text, "updated": self.is_updated})
        });
        let line = json!({
            "path": self.case.path.display().to_string(),
            "language": self.case.report.language,
            "files": self.case.files.iter().map(|file| paths.show(file)).collect::<Vec<_>>(),
            "passed": self.has_passed(),
            "markers": self.markers(),
            "failures": complaints.chain(unmarked).collect::<Vec<_>>(),
            "snapshot": snapshot,
        });
        format!("{line}\n")
    }
}

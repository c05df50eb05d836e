//! Tells the editor of each file whose diagnostics are not what it was last told.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, MessageType, NumberOrString, PublishDiagnosticsParams,
};

use super::documents::Documents;
use super::session::Session;
use super::transport::Client;
use super::workspace::Served;
use crate::base::diagnostic::{Diagnostic, Label, Severity};
use crate::base::files::absolute;

#[derive(Default)]
pub struct Published {
    /// Only the files that have some.
    diagnostics: BTreeMap<PathBuf, Vec<lsp_types::Diagnostic>>,
    /// The programs that could not be checked at all.
    failures: BTreeSet<PathBuf>,
}

impl Session {
    pub fn publish(&mut self, client: &mut Client) {
        if !std::mem::take(&mut self.workspace.has_news) {
            return;
        }
        let now = self.gather();
        let before = std::mem::replace(&mut self.published, now);
        for path in self.published.failures.difference(&before.failures) {
            // The file at fault is seldom open, and nothing works until it is mended.
            if let Some(failure) = &self.workspace.programs[path].live.failure {
                client.show(MessageType::ERROR, failure.to_string());
            }
        }
        // An editor asks again for the hints of the file that was edited, but a new type can show in the others.
        let has_retyped =
            self.workspace.programs.values().any(|served| !served.live.program.step.retyped.is_empty());
        if has_retyped
            && self.workspace.documents.open.len() > 1
            && self.can("/workspace/inlayHint/refreshSupport")
        {
            client.ask("workspace/inlayHint/refresh", serde_json::Value::Null);
        }
        let documents = &mut self.workspace.documents;
        let now = &self.published.diagnostics;
        let unreported = documents.open.iter_mut().filter_map(|document| {
            std::mem::take(&mut document.is_unreported).then(|| document.path.clone())
        });
        let edited: Vec<PathBuf> = unreported.collect();
        let is_different =
            |path: &&PathBuf| now.get(*path) != before.diagnostics.get(*path) && !edited.contains(path);
        let others: BTreeSet<&PathBuf> =
            now.keys().chain(before.diagnostics.keys()).filter(is_different).collect();
        // An edited file is always told of, and last, so its version says that the whole answer to the edit is there.
        for path in others.into_iter().chain(&edited) {
            let Some(uri) = documents.uri(path) else { continue };
            let version = documents.get(path).map(|document| document.version);
            let diagnostics = now.get(path).cloned().unwrap_or_default();
            client.notify(
                "textDocument/publishDiagnostics",
                PublishDiagnosticsParams { uri, diagnostics, version },
            );
        }
    }

    fn gather(&self) -> Published {
        let (mut all, documents) = (Published::default(), &self.workspace.documents);
        for (path, Served { live, causes, .. }) in &self.workspace.programs {
            let mut own: BTreeMap<PathBuf, Vec<lsp_types::Diagnostic>> = BTreeMap::new();
            let mut add = |diagnostic: &Diagnostic, causes: &[Label]| {
                let converted = convert(documents, diagnostic, causes);
                own.entry(absolute(diagnostic.location.path())).or_default().push(converted);
            };
            if let Some(failure) = &live.failure {
                add(
                    &failure.diagnostic(&failure.path().file_name().unwrap_or_default().to_string_lossy()),
                    &[],
                );
                all.failures.insert(path.clone());
            } else {
                for (diagnostic, causes) in live.diagnostics.iter().zip(causes) {
                    add(diagnostic, causes);
                }
            }
            // Two programs can share a file, and then find the same mistakes in it.
            for (file, mut found) in own {
                let known = all.diagnostics.entry(file).or_default();
                found.retain(|new| !known.iter().any(|old| (old.range, &old.code) == (new.range, &new.code)));
                known.append(&mut found);
            }
        }
        all
    }
}

pub fn convert(documents: &Documents, diagnostic: &Diagnostic, causes: &[Label]) -> lsp_types::Diagnostic {
    let related = diagnostic.labels.iter().chain(causes).filter_map(|Label { location, message }| {
        Some(DiagnosticRelatedInformation { location: documents.place(location)?, message: message.clone() })
    });
    let lines = std::iter::once(&diagnostic.message).chain(&diagnostic.notes);
    lsp_types::Diagnostic {
        range: documents.range(&diagnostic.location),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name.to_owned())),
        source: Some("retyck".to_owned()),
        message: lines.map(String::as_str).collect::<Vec<_>>().join("\n"),
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        ..lsp_types::Diagnostic::default()
    }
}

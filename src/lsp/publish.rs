//! Tells the editor of each file whose diagnostics are not what it was last told.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, MessageType, NumberOrString, PublishDiagnosticsParams,
};
use rustc_hash::FxHashSet;

use super::documents::Documents;
use super::service::Service;
use super::transport::Client;
use super::uri;
use super::workspace::Served;
use crate::base::diagnostic::{Diagnostic, Label, Severity};
use crate::base::encoding;
use crate::base::error::Error;
use crate::base::files::absolute;

#[derive(Default)]
pub struct Published {
    /// Only the files that have some.
    diagnostics: BTreeMap<PathBuf, Vec<lsp_types::Diagnostic>>,
    /// The programs that could not be checked, or not in full.
    failures: BTreeSet<PathBuf>,
}

impl Service {
    pub fn publish(&mut self, client: &mut Client) {
        if std::mem::take(&mut self.workspace.has_news) {
            self.tell_of_programs(client);
        }
        self.tell_of_files(client);
    }

    fn tell_of_programs(&mut self, client: &mut Client) {
        self.show_new_failures(client);
        if let Some(trouble) = self.workspace.trouble.take() {
            client.show(MessageType::WARNING, trouble);
        }
        // An editor asks again for the hints of the file that was edited, but a new type can show in the others.
        let has_retyped =
            self.workspace.programs.values().any(|served| !served.session.step.retyped.is_empty());
        if has_retyped
            && self.workspace.documents.open.len() > 1
            && self.can("/workspace/inlayHint/refreshSupport")
        {
            client.ask("workspace/inlayHint/refresh", serde_json::Value::Null);
        }
    }

    fn tell_of_files(&mut self, client: &mut Client) {
        let news = std::mem::take(&mut self.workspace.news);
        let mut others: BTreeSet<PathBuf> =
            news.iter().flat_map(|file| self.workspace.documents.twins.of(file)).collect();
        // What is faded in an edited file has to move with its text.
        let edited = self.workspace.documents.open.iter().filter(|document| document.is_unreported);
        let is_faded = |path: &&PathBuf| self.fading.as_ref().is_some_and(|fading| fading.has_any_in(path));
        others.extend(edited.map(|document| &document.path).filter(is_faded).cloned());
        others.retain(|file| self.gather(file));
        let documents = &mut self.workspace.documents;
        let unreported = documents.open.iter_mut().filter_map(|document| {
            std::mem::take(&mut document.is_unreported).then(|| document.path.clone())
        });
        let edited: Vec<PathBuf> = unreported.collect();
        others.retain(|file| !edited.contains(file));
        // An edited file is always told of, and last, so its version says that the whole answer to the edit is there.
        for path in others.iter().chain(&edited) {
            let Some(uri) = documents.uri(path) else { continue };
            let version = documents.get(path).map(|document| document.version);
            let diagnostics = self.published.diagnostics.get(path).cloned().unwrap_or_default();
            client.notify(
                "textDocument/publishDiagnostics",
                PublishDiagnosticsParams { uri, diagnostics, version },
            );
        }
    }

    /// The file at fault is seldom open, and something does not work until it is mended.
    fn show_new_failures(&mut self, client: &mut Client) {
        let known = std::mem::take(&mut self.published.failures);
        for (path, served) in &self.workspace.programs {
            let Some(failure) = served.session.failure().map(Error::to_string).or_else(|| served.fault())
            else {
                continue;
            };
            if !known.contains(path) {
                client.show(MessageType::ERROR, failure);
            }
            self.published.failures.insert(path.clone());
        }
    }

    /// Brings what is to be told of `file` up to date. Returns whether that differs from what was told.
    fn gather(&mut self, file: &PathBuf) -> bool {
        let documents = &self.workspace.documents;
        let mut all: Vec<lsp_types::Diagnostic> = Vec::new();
        let names = documents.shown_under(file);
        for Served { session, standing, .. } in self.workspace.programs.values() {
            let mut own: Vec<_> = match session.failure() {
                Some(failure) if names.contains(&absolute(failure.path())) => {
                    let name = failure.path().file_name().unwrap_or_default().to_string_lossy();
                    vec![convert(documents, &failure.diagnostic(&name), &[])]
                }
                Some(_) => continue,
                None => {
                    let found = names.iter().flat_map(|name| standing.in_file(name));
                    found.map(|(diagnostic, causes)| convert(documents, diagnostic, causes)).collect()
                }
            };
            // Two programs can share a file, and then find the same mistakes in it.
            let known: FxHashSet<_> = all.iter().map(|old| (old.range, old.code.clone())).collect();
            own.retain(|new| !known.contains(&(new.range, new.code.clone())));
            all.append(&mut own);
        }
        if let Some(fading) = &mut self.fading {
            all.append(&mut fading.diagnostics(documents, file));
        }
        if self.lacks("/textDocument/publishDiagnostics", "relatedInformation") {
            all.iter_mut().for_each(put_related_into_message);
        }
        let told = self.published.diagnostics.remove(file).unwrap_or_default();
        let differs = told != all;
        if !all.is_empty() {
            self.published.diagnostics.insert(file.clone(), all);
        }
        differs
    }
}

fn put_related_into_message(diagnostic: &mut lsp_types::Diagnostic) {
    for DiagnosticRelatedInformation { location, message } in
        diagnostic.related_information.take().unwrap_or_default()
    {
        let path = uri::path(&location.uri).unwrap_or_default();
        let file = path.file_name().unwrap_or_default().display();
        diagnostic.message += &format!("\n{file}:{}: {message}", location.range.start.line + 1);
    }
}

pub fn convert(documents: &Documents, diagnostic: &Diagnostic, causes: &[Label]) -> lsp_types::Diagnostic {
    let mut diagnostic = diagnostic.clone();
    encoding::note_guess(&mut diagnostic);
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

//! The requests that ask about a place or a name.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionResponse,
    CompletionTextEdit, DocumentSymbolParams, HoverContents, InlayHint, InlayHintKind, InlayHintLabel,
    InlayHintParams, MarkupContent, MarkupKind, Range, ReferenceParams, SymbolKind,
    TextDocumentPositionParams, TextEdit, WorkspaceSymbolParams,
};
use serde_json::{Value, json};

use super::service::Service;
use super::uri;
use crate::analysis::{Completion, Heading, Sort};
use crate::base::files::absolute;
use crate::base::source::Location;
use crate::ide::{self, Hover};
use crate::session::Session;

/// An editor asks again as the query grows, so it needs only the best matches.
const WORKSPACE_SYMBOLS: usize = 256;

/// A longer list is cut to what has the typed word in it, and marked so that the editor asks again as that grows.
const COMPLETIONS: usize = 1_000;

impl Service {
    pub fn cursor(&self, at: &TextDocumentPositionParams) -> Option<Location> {
        self.workspace.documents.locate(&at.text_document.uri, Range::new(at.position, at.position))
    }

    /// The place that a request is about, and the nearest program that it is in.
    pub fn subject(&self, at: &TextDocumentPositionParams) -> Option<(Location, &Session)> {
        let cursor = self.cursor(at)?;
        let session = *self.workspace.readers(cursor.path()).first()?;
        Some((cursor, session))
    }

    pub fn hover(&self, at: TextDocumentPositionParams) -> Option<lsp_types::Hover> {
        let (cursor, session) = self.subject(&at)?;
        let Hover { location, signature, here, doc } = ide::hover(session.analysis(), &cursor)?;
        let formats = self.capability("/textDocument/hover/contentFormat").as_array();
        let is_markdown =
            formats.and_then(|formats| formats.first()).is_none_or(|first| first != "plaintext");
        let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        let code = |text: String| {
            if !is_markdown {
                return text;
            }
            // A fence must be longer than any run of backticks in the user's text.
            let longest = text.split(|next| next != '`').map(str::len).max().unwrap_or_default();
            let fence = "`".repeat(longest.max(2) + 1);
            format!("{fence}{}\n{text}\n{fence}", session.language.name)
        };
        let mut parts = vec![code(signature)];
        parts.extend(here.map(|here| format!("At this use:\n{}", code(here))));
        parts.extend(doc);
        let contents = HoverContents::Markup(MarkupContent { kind, value: parts.join("\n\n") });
        Some(lsp_types::Hover { contents, range: Some(self.workspace.documents.range(&location)) })
    }

    pub fn hints(
        &self,
        InlayHintParams { text_document, range, .. }: InlayHintParams,
    ) -> Option<Vec<InlayHint>> {
        let documents = &self.workspace.documents;
        let shown = documents.locate(&text_document.uri, range)?;
        let hints = ide::hints(self.workspace.readers(shown.path()).first()?.analysis(), shown.path());
        let hints =
            hints.into_iter().filter(|hint| shown.span.covers(hint.location.span)).map(|hint| InlayHint {
                position: documents.range(&hint.location).start,
                label: InlayHintLabel::String(hint.text),
                kind: Some(InlayHintKind::TYPE),
                text_edits: None,
                tooltip: None,
                padding_left: None,
                padding_right: None,
                data: None,
            });
        Some(hints.collect())
    }

    pub fn definition(&self, at: TextDocumentPositionParams) -> Option<lsp_types::Location> {
        let (cursor, session) = self.subject(&at)?;
        self.workspace.documents.place(&ide::declaration(session.analysis(), &cursor)?)
    }

    /// From every program that reads the file in which the name is declared, or else the one in which it stands.
    pub fn references(&self, params: ReferenceParams) -> Option<Vec<lsp_types::Location>> {
        let (cursor, session) = self.subject(&params.text_document_position)?;
        let mut views = self.workspace.views(&cursor);
        if let Some(declared) =
            ide::declaration(session.analysis(), &cursor).filter(|_| self.workspace.programs.len() > 1)
        {
            let others = self.workspace.views(&declared).into_iter();
            views.extend(others.filter(|(other, _)| !other.reads(cursor.path())));
        }
        let with_declaration = params.context.include_declaration;
        let places = views
            .iter()
            .flat_map(|(session, place)| ide::references(session.analysis(), place, with_declaration));
        Some(
            self.workspace
                .distinct(places.collect())
                .iter()
                .filter_map(|place| self.workspace.documents.place(place))
                .collect(),
        )
    }

    pub fn document_symbols(&self, params: DocumentSymbolParams) -> Option<Vec<Value>> {
        let path = uri::path(&params.text_document.uri)?;
        let documents = &self.workspace.documents;
        let headings = self.workspace.readers(&path).first()?.analysis().headings(Some(&path));
        if !self.can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
            return Some(headings.iter().filter_map(|heading| self.flat_symbol(heading)).collect());
        }
        let mut symbols: Vec<Value> = Vec::new();
        for heading in headings {
            let extent = heading.extent.source.at(heading.extent.span.to(heading.location.span));
            let symbol = json!({
                "name": heading.name.name,
                "detail": heading.type_text.unwrap_or_default(),
                "kind": symbol_kind(heading.sort),
                "range": documents.range(&extent),
                "selectionRange": documents.range(&heading.location),
                "children": [],
            });
            match symbols.last_mut().and_then(|owner| owner["children"].as_array_mut()) {
                Some(siblings) if heading.sort == Sort::Constructor => siblings.push(symbol),
                _ => symbols.push(symbol),
            }
        }
        Some(symbols)
    }

    fn flat_symbol(&self, Heading { name, sort, location, .. }: &Heading) -> Option<Value> {
        let location = self.workspace.documents.place(location)?;
        let container = name.module.as_deref().unwrap_or("");
        Some(
            json!({ "name": name.name, "kind": symbol_kind(*sort), "location": location, "containerName": container }),
        )
    }

    /// The names in which the letters of the query come in order, those that have it whole first.
    pub fn workspace_symbols(
        &self,
        WorkspaceSymbolParams { query, .. }: WorkspaceSymbolParams,
    ) -> Vec<Value> {
        let query = query.to_lowercase();
        let rank = |heading: Heading| {
            let name = if query.contains('.') { heading.name.to_string() } else { heading.name.name.clone() };
            let name = name.to_lowercase();
            let mut letters = name.chars();
            let is_match = query.chars().all(|wanted| letters.any(|letter| letter == wanted));
            let place = (absolute(heading.location.path()), heading.location.span);
            is_match.then(|| ((!name.contains(&query), name.len(), place), heading))
        };
        let programs = self.workspace.programs.values().filter(|served| served.session.failure().is_none());
        let mut found: Vec<_> =
            programs.flat_map(|served| served.session.analysis().headings(None)).filter_map(rank).collect();
        found.sort_by(|left, right| left.0.cmp(&right.0));
        found.dedup_by(|left, right| left.0 == right.0);
        found.iter().take(WORKSPACE_SYMBOLS).filter_map(|(_, heading)| self.flat_symbol(heading)).collect()
    }

    pub fn completions(&mut self, params: CompletionParams) -> Option<CompletionResponse> {
        let cursor = self.cursor(&params.text_document_position)?;
        let (session, documents) = self.workspace.nearest_reader_mut(cursor.path())?;
        let mut found = ide::completions(session, &cursor);
        let word = cursor.word_before();
        let is_cut = found.len() > COMPLETIONS;
        if is_cut {
            let typed = word.text().to_lowercase();
            found.retain(|completion| completion.text.to_lowercase().contains(&typed));
            found.truncate(COMPLETIONS);
        }
        let range = documents.range(&word);
        let item = |Completion { sort, text, type_text, fit }| CompletionItem {
            kind: Some(completion_kind(sort)),
            detail: type_text,
            sort_text: Some(format!("{}{}{text}", fit as u8, sort as u8)),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, text.clone()))),
            label: text,
            ..CompletionItem::default()
        };
        let items: Vec<CompletionItem> = found.into_iter().map(item).collect();
        Some(if is_cut { CompletionList { is_incomplete: true, items }.into() } else { items.into() })
    }
}

pub fn symbol_kind(sort: Sort) -> SymbolKind {
    match sort {
        Sort::Field => SymbolKind::FIELD,
        Sort::Local => SymbolKind::VARIABLE,
        Sort::Value => SymbolKind::FUNCTION,
        Sort::Constructor => SymbolKind::CONSTRUCTOR,
        Sort::Type => SymbolKind::ENUM,
        Sort::Module => SymbolKind::MODULE,
    }
}

fn completion_kind(sort: Sort) -> CompletionItemKind {
    match sort {
        Sort::Field => CompletionItemKind::FIELD,
        Sort::Local => CompletionItemKind::VARIABLE,
        Sort::Value => CompletionItemKind::FUNCTION,
        Sort::Constructor => CompletionItemKind::CONSTRUCTOR,
        Sort::Type => CompletionItemKind::ENUM,
        Sort::Module => CompletionItemKind::MODULE,
    }
}

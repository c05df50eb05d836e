//! Code actions, and "why was this rechecked?".
//!
//! An action is tried on the program before it is offered. The checker is incremental, so that costs what the action
//! affects, and it is what keeps a plausible edit that breaks something else off the menu.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_server::ErrorCode;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, ExecuteCommandParams,
    MessageType, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use serde_json::json;

use super::documents::Documents;
use super::publish::convert;
use super::session::Session;
use super::transport::{Client, Refusal, parameters};
use crate::base::files::absolute;
use crate::base::source::Location;
use crate::lang::editing::Action;
use crate::load::live::Live;
use crate::report::page::{Look, Page};
use crate::report::text::Paths;
use crate::report::why::focus::{self, Spot};
use crate::report::why::story;

pub const WHY_COMMAND: &str = "retyck.why";

/// A selection of a whole faulty file must not have every fix in it tried.
const TRIALS: usize = 24;

impl Session {
    pub fn actions(&mut self, params: CodeActionParams) -> Option<Vec<CodeActionOrCommand>> {
        let range = self.workspace.documents.locate(&params.text_document.uri, params.range)?;
        let (live, documents) = self.workspace.laboratory(range.path())?;
        let is_near = |place: &Location| {
            let meets = place.span.start <= range.span.end && range.span.start <= place.span.end;
            meets && absolute(place.path()) == range.path()
        };
        let near = live.diagnostics.iter().filter(|diagnostic| is_near(&diagnostic.location));
        let fixes = near.flat_map(|found| found.fixes.iter().map(|fix| Action::of_fix(fix, &found.location)));
        let mut actions: Vec<Action> = fixes.chain(live.program.checker.actions(&range)).collect();
        let only = params.context.only.as_ref();
        actions.retain(|action| {
            only.is_none_or(|only| only.iter().any(|wanted| is_within(&kind(action), wanted)))
        });
        let mut offered: Vec<CodeAction> = Vec::new();
        for action in actions.iter().take(TRIALS) {
            let new = code_action(action, live, documents);
            if !offered.iter().any(|old| old.edit == new.edit) && is_sound(action, live, documents) {
                offered.push(new);
            }
        }
        let was_redone = live.program.step.obsolete.iter().find(|redone| is_near(&redone.location));
        let why = was_redone.filter(|_| only.is_none()).map(|redone| {
            let at = TextDocumentPositionParams::new(
                params.text_document,
                documents.range(&redone.location).start,
            );
            Command::new("Why was this rechecked?".to_owned(), WHY_COMMAND.to_owned(), Some(vec![json!(at)]))
        });
        Some(offered.into_iter().map(Into::into).chain(why.map(Into::into)).collect())
    }

    /// The way from the last edit to the place, or why there is none.
    pub fn why(&self, at: TextDocumentPositionParams) -> Option<String> {
        let (cursor, Live { program, .. }) = self.subject(&at)?;
        if program.step.edits.is_empty() {
            return Some("The last change edited no declaration, so nothing was checked again.".to_owned());
        }
        let (file, start) = (cursor.path().to_owned(), cursor.start());
        let spot = |column| Spot { file: file.clone(), line: start.line, column };
        let focus = focus::on_spot(program, &spot(Some(start.column)))
            .or_else(|| focus::on_spot(program, &spot(None)));
        let Some(focus) = focus else { return Some("No definition is here.".to_owned()) };
        let mut page = Page::new(Look::default());
        story::chain(&mut page, Paths::RELATIVE, &focus.step);
        Some(page.into_string().trim_end().to_owned())
    }

    pub fn execute(
        &self,
        params: ExecuteCommandParams,
        client: &mut Client,
    ) -> Result<Option<String>, Refusal> {
        if params.command != WHY_COMMAND {
            return Err(Refusal::new(
                ErrorCode::InvalidParams,
                format!("there is no command `{}`", params.command),
            ));
        }
        let answer = self.why(parameters(params.arguments.into_iter().next().unwrap_or_default())?);
        if let Some(answer) = &answer {
            client.show(MessageType::INFO, answer.clone());
        }
        Ok(answer)
    }
}

fn kind(action: &Action) -> CodeActionKind {
    if action.mends.is_some() { CodeActionKind::QUICKFIX } else { CodeActionKind::REFACTOR_REWRITE }
}

fn is_within(kind: &CodeActionKind, wanted: &CodeActionKind) -> bool {
    kind.as_str().strip_prefix(wanted.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Whether a fix leaves fewer errors, or any other action no more.
fn is_sound(action: &Action, live: &mut Live, documents: &Documents) -> bool {
    let mut edits: Vec<&(Location, String)> = action.edits.iter().collect();
    edits.sort_by_key(|(place, _)| place.span);
    let mut texts: BTreeMap<PathBuf, String> = BTreeMap::new();
    for (place, text) in edits.into_iter().rev() {
        let whole = texts.entry(absolute(place.path())).or_insert_with(|| place.source.text().to_owned());
        whole.replace_range(place.span.range(), text);
    }
    let before = live.diagnostics.len();
    let after =
        live.suppose(&documents.files, texts.into_iter().collect(), |checker| checker.diagnostics().len());
    after.is_none_or(|after| after + usize::from(action.mends.is_some()) <= before)
}

fn code_action(action: &Action, live: &Live, documents: &Documents) -> CodeAction {
    let mut edits: BTreeMap<PathBuf, Vec<TextEdit>> = BTreeMap::new();
    for (place, text) in &action.edits {
        edits.entry(absolute(place.path())).or_default().push(documents.edit(place, text));
    }
    let edits = edits.into_iter().filter_map(|(path, edits)| Some((documents.uri(&path)?, edits)));
    let mended =
        live.diagnostics.iter().find(|diagnostic| action.mends.as_ref() == Some(&diagnostic.location));
    CodeAction {
        title: action.title.clone(),
        kind: Some(kind(action)),
        diagnostics: mended.map(|diagnostic| vec![convert(documents, diagnostic, &[])]),
        edit: Some(WorkspaceEdit::new(edits.collect())),
        ..CodeAction::default()
    }
}

//! Code actions, and "why was this rechecked?".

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
use super::service::Service;
use super::transport::{Client, Refusal, parameters};
use crate::analysis::{Action, Batch};
use crate::base::files::absolute;
use crate::ide;
use crate::report::page::{Look, Page};
use crate::report::text::Paths;
use crate::report::why::focus::{self, Spot};
use crate::report::why::story;

pub const WHY_COMMAND: &str = "retyck.why";
/// It carries the edit of an action, for an editor that knows actions only as commands.
pub const APPLY_COMMAND: &str = "retyck.apply";

impl Service {
    pub fn actions(&mut self, params: CodeActionParams) -> Option<Vec<CodeActionOrCommand>> {
        let range = self.workspace.documents.locate(&params.text_document.uri, params.range)?;
        let wants_commands = self.lacks("/textDocument/codeAction", "codeActionLiteralSupport");
        let (session, documents) = self.workspace.nearest_reader_mut(range.path())?;
        let only = params.context.only.as_ref();
        let is_wanted = |action: &Action| {
            only.is_none_or(|only| only.iter().any(|wanted| is_within(&kind(action), wanted)))
        };
        let actions = ide::actions(session, &range, is_wanted);
        let batches = session.analysis().batches();
        let offered = actions.iter().map(|action| match code_action(action, &batches, documents) {
            CodeAction { title, edit, .. } if wants_commands => {
                Command::new(title, APPLY_COMMAND.to_owned(), Some(vec![json!(edit)])).into()
            }
            literal => literal.into(),
        });
        let was_redone = session.step.obsolete.iter().find(|redone| ide::is_near(&redone.location, &range));
        let why = was_redone.filter(|_| only.is_none()).map(|redone| {
            let at = TextDocumentPositionParams::new(
                params.text_document,
                documents.range(&redone.location).start,
            );
            Command::new("Why was this rechecked?".to_owned(), WHY_COMMAND.to_owned(), Some(vec![json!(at)]))
        });
        Some(offered.chain(why.map(Into::into)).collect())
    }

    /// The way from the last edit to the place, or why there is none.
    pub fn why(&self, at: TextDocumentPositionParams) -> Option<String> {
        let (cursor, session) = self.subject(&at)?;
        if session.step.edits.is_empty() {
            return Some("The last change edited no declaration, so nothing was checked again.".to_owned());
        }
        let file = cursor.path().to_owned();
        let start = cursor.start();
        let spot = |column| Spot { file: file.clone(), line: start.line, column };
        let focus = focus::on_spot(session, &spot(Some(start.column)))
            .or_else(|| focus::on_spot(session, &spot(None)));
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
        if params.command == APPLY_COMMAND {
            let edit: WorkspaceEdit = parameters(params.arguments.into_iter().next().unwrap_or_default())?;
            client.ask("workspace/applyEdit", json!({ "edit": edit }));
            return Ok(None);
        }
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

fn code_action(action: &Action, batches: &[Batch], documents: &Documents) -> CodeAction {
    let mut edits: BTreeMap<PathBuf, Vec<TextEdit>> = BTreeMap::new();
    for (place, text) in &action.edits {
        edits.entry(absolute(place.path())).or_default().push(documents.edit(place, text));
    }
    let edits = edits.into_iter().filter_map(|(path, edits)| Some((documents.uri(&path)?, edits)));
    let mended = batches
        .iter()
        .flat_map(|batch| batch.iter())
        .find(|diagnostic| action.mends.as_ref() == Some(&diagnostic.location));
    CodeAction {
        title: action.title.clone(),
        kind: Some(kind(action)),
        diagnostics: mended.map(|diagnostic| vec![convert(documents, diagnostic, &[])]),
        edit: Some(WorkspaceEdit::new(edits.collect())),
        ..CodeAction::default()
    }
}

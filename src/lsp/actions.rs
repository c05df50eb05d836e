//! Code actions, and the commands that they run.

use lsp_server::ErrorCode;
use lsp_types::{
    CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand, CodeActionParams,
    CodeActionTriggerKind, Command, ExecuteCommandParams, MessageType, WorkspaceEdit,
};
use serde_json::json;

use super::documents::Documents;
use super::download::DOWNLOAD;
use super::fading::faded_form;
use super::publish::convert;
use super::service::Service;
use super::transport::{Client, Refusal, parameters};
use super::why::{self, WHY_RECHECKED, WHY_TYPE};
use crate::analysis::{Action, Batch};
use crate::base::source::Location;
use crate::ide;

/// It carries the edit of an action, for an editor that knows actions only as commands.
const APPLY: &str = "retyck.apply";
pub const COMMANDS: [&str; 4] = [WHY_RECHECKED, WHY_TYPE, APPLY, DOWNLOAD];

impl Service {
    pub fn actions(&mut self, params: CodeActionParams) -> Option<Vec<CodeActionOrCommand>> {
        let range = self.workspace.documents.locate(&params.text_document.uri, params.range)?;
        let removals = self.removals(&range, &params.context);
        let wants_commands = self.lacks("/textDocument/codeAction", "codeActionLiteralSupport");
        let (session, documents) = self.workspace.nearest_reader_mut(range.path())?;
        let only = params.context.only.as_ref();
        let is_wanted = |action: &Action| {
            only.is_none_or(|only| only.iter().any(|wanted| is_within(&kind(action), wanted)))
        };
        let actions = ide::actions(session, &range, is_wanted);
        let batches = session.analysis().batches();
        let literals = actions.iter().map(|action| code_action(action, &batches, documents)).chain(removals);
        let offered = literals.map(|action| match action {
            CodeAction { title, edit, .. } if wants_commands => {
                Command::new(title, APPLY.to_owned(), Some(vec![json!(edit)])).into()
            }
            literal => literal.into(),
        });
        let mut offered: Vec<CodeActionOrCommand> = offered.collect();
        if only.is_none() {
            offered.extend(why::questions(session, documents, &range, params).into_iter().map(Into::into));
        }
        Some(offered)
    }

    /// The actions that remove the dead code at `range`.
    fn removals(&mut self, range: &Location, context: &CodeActionContext) -> Vec<CodeAction> {
        let is_wanted = |only: &Vec<CodeActionKind>| {
            only.iter().any(|wanted| is_within(&CodeActionKind::QUICKFIX, wanted))
        };
        let Some(fading) = self.fading.as_mut().filter(|_| context.only.as_ref().is_none_or(is_wanted))
        else {
            return Vec::new();
        };
        // An editor also asks whenever the cursor moves, and the keystroke after that must not wait.
        if context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC) && fading.has_any_near(range) {
            let news = fading.catch_up(&self.workspace);
            self.workspace.news.extend(news);
        }
        let Some((session, documents)) = self.workspace.nearest_reader_mut(range.path()) else {
            return Vec::new();
        };
        let sound = fading
            .removals(range)
            .take(ide::TRIED_ACTIONS)
            .filter(|(action, _)| ide::is_sound(session, action));
        let offered = sound.map(|(action, found)| CodeAction {
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![faded_form(documents, found)]),
            ..code_action(action, &[], documents)
        });
        offered.collect()
    }

    pub fn execute(
        &mut self,
        params: ExecuteCommandParams,
        client: &mut Client,
    ) -> Result<Option<String>, Refusal> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let answer = match params.command.as_str() {
            APPLY => {
                client.ask("workspace/applyEdit", json!({ "edit": parameters::<WorkspaceEdit>(argument)? }));
                None
            }
            DOWNLOAD => self.start_download(parameters(argument)?, client).map(|()| None)?,
            WHY_RECHECKED => self.why_rechecked(parameters(argument)?),
            WHY_TYPE => {
                let answer = self.why_type(parameters(argument)?).unwrap_or_default();
                Some(
                    answer["text"]
                        .as_str()
                        .unwrap_or("No expression, pattern or definition is here.")
                        .to_owned(),
                )
            }
            other => {
                return Err(Refusal::new(ErrorCode::InvalidParams, format!("there is no command `{other}`")));
            }
        };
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
    let edits = documents.edits(action.edits.iter().map(|(place, text)| (place, text.as_str()))).into_iter();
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

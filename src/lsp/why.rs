//! "Why does this have its type?" and "why was this rechecked?", as requests, commands and code actions.

use lsp_types::{
    CodeActionParams, CodeActionTriggerKind, Command, Position, Range, TextDocumentPositionParams,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::documents::Documents;
use super::service::Service;
use crate::analysis::Explanation;
use crate::base::source::Location;
use crate::ide;
use crate::report::explanation;
use crate::report::page::{Look, Page};
use crate::report::text::Paths;
use crate::report::why::spot::Spot;
use crate::report::why::{focus, story};
use crate::session::Session;

pub const WHY_RECHECKED: &str = "retyck.why";
pub const WHY_TYPE: &str = "retyck.whyType";

/// A cursor, or a selection that starts there.
#[derive(Serialize, Deserialize)]
pub struct Selection {
    #[serde(flatten)]
    at: TextDocumentPositionParams,
    end: Option<Position>,
}

/// The commands that make sense at `range`.
pub fn questions(
    session: &Session,
    documents: &Documents,
    range: &Location,
    params: CodeActionParams,
) -> Vec<Command> {
    let at = |position| TextDocumentPositionParams::new(params.text_document.clone(), position);
    let command = |title: &str, name: &str, argument| {
        Command::new(title.to_owned(), name.to_owned(), Some(vec![argument]))
    };
    let mut commands = Vec::new();
    // Nearly everything has a type, so to offer this when the editor asks by itself would light a bulb at every move of the cursor.
    if params.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
        && explanation_at(session, range).is_some()
    {
        let selection = Selection { at: at(params.range.start), end: Some(params.range.end) };
        commands.push(command("Why does this have its type?", WHY_TYPE, json!(selection)));
    }
    if let Some(redone) = session.step.obsolete.iter().find(|redone| ide::is_near(&redone.location, range)) {
        commands.push(command(
            "Why was this rechecked?",
            WHY_RECHECKED,
            json!(at(documents.range(&redone.location).start)),
        ));
    }
    commands
}

/// A cursor at the end of a word means that word, as it does for a hover.
fn explanation_at(session: &Session, range: &Location) -> Option<Explanation> {
    let analysis = session.analysis();
    let atom = analysis.term_at(range).filter(|_| range.text().is_empty());
    analysis.why()?.explanation(atom.as_ref().map_or(range, |atom| &atom.location))
}

fn drawn(draw: impl FnOnce(&mut Page)) -> String {
    Page::drawn(Look::default(), draw).trim_end().to_owned()
}

impl Service {
    /// What `why --at --format json` prints, with the story as `text`.
    pub fn why_type(&self, Selection { at, end }: Selection) -> Option<Value> {
        let selected = Range::new(at.position, end.unwrap_or(at.position));
        let range = self.workspace.documents.locate(&at.text_document.uri, selected)?;
        let found = explanation_at(self.workspace.readers(range.path()).first()?, &range)?;
        let mut answer = json!(explanation::json::Explanation::new(Paths::like(range.path()), &found));
        answer["text"] = drawn(|page| explanation::story(page, Paths::RELATIVE, &found)).into();
        Some(answer)
    }

    /// The way from the edits since the baseline to the place, or why there is none.
    pub fn why_rechecked(&mut self, at: TextDocumentPositionParams) -> Option<String> {
        let cursor = self.cursor(&at)?;
        let (session, step) = self.workspace.retrace(cursor.path())?;
        if step.edits.is_empty() {
            return Some(
                "No declaration has been edited since the last save, so nothing was checked again."
                    .to_owned(),
            );
        }
        let start = cursor.start();
        let sources = session.analysis().sources();
        let answer = |column| {
            let spot = Spot { file: cursor.path().to_owned(), line: start.line, column, end: None };
            let place = Paths::like(session.path()).show(cursor.path()) + &spot.numbers();
            focus::on_range(&step, session.analysis(), &spot.locate(&sources)?, &place, false)
        };
        Some(match answer(Some(start.column)).or_else(|| answer(None)) {
            Some(focus) => drawn(|page| story::chain(page, Paths::RELATIVE, &focus.step)),
            None => "No definition is here.".to_owned(),
        })
    }
}

//! Renaming, in every program that knows the name, and following a file that the editor moves.

use std::path::PathBuf;

use lsp_server::ErrorCode;
use lsp_types::{
    DocumentChangeOperation, DocumentChanges, MessageType, OneOf, OptionalVersionedTextDocumentIdentifier,
    Range, RenameFile, RenameFilesParams, RenameParams, ResourceOp, TextDocumentEdit,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};

use super::service::Service;
use super::transport::{Client, Refusal};
use super::uri;
use crate::base::source::Location;
use crate::ide::rename::{self, Renaming};

const UNCHECKED: &str = "this file is in no program that could be checked";

fn refusal(reason: impl Into<String>) -> Refusal {
    Refusal::new(ErrorCode::RequestFailed, reason)
}

impl Service {
    pub fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Range, Refusal> {
        let (cursor, session) = self.subject(&at).ok_or_else(|| refusal(UNCHECKED))?;
        Ok(self.workspace.documents.range(&rename::prepare(session.analysis(), &cursor).map_err(refusal)?))
    }

    pub fn rename(&mut self, params: RenameParams, client: &mut Client) -> Result<WorkspaceEdit, Refusal> {
        let cursor = self.cursor(&params.text_document_position).ok_or_else(|| refusal(UNCHECKED))?;
        let new = params.new_name.trim();
        let Renaming { places, moved, warning, .. } = self.everywhere(&cursor, new).map_err(refusal)?;
        let documents = &self.workspace.documents;
        let edits = documents.edits(places.iter().map(|place| (place, new)));
        if let Some(warning) = warning {
            client.show(MessageType::WARNING, warning);
        }
        let Some((from, to)) = moved.filter(|(from, to)| from != to) else {
            return Ok(WorkspaceEdit::new(edits.into_iter().collect()));
        };
        let operations = self.capability("/workspace/workspaceEdit/resourceOperations").as_array();
        let uris = documents
            .uri(&from)
            .zip(uri::of(&to))
            .filter(|_| operations.is_some_and(|all| all.contains(&"rename".into())));
        let (old_uri, new_uri) =
            uris.ok_or_else(|| refusal("the module's file must move too, which this editor cannot do"))?;
        let moving = ResourceOp::Rename(RenameFile { old_uri, new_uri, options: None, annotation_id: None });
        let operations =
            edits.into_iter().map(edit_operation).chain([DocumentChangeOperation::Op(moving)]).collect();
        Ok(WorkspaceEdit {
            document_changes: Some(DocumentChanges::Operations(operations)),
            ..WorkspaceEdit::default()
        })
    }

    /// Mends the header of each module whose file is about to move, and its importers.
    pub fn follow_files(
        &mut self,
        RenameFilesParams { files }: RenameFilesParams,
        client: &mut Client,
    ) -> WorkspaceEdit {
        let path = |text: &str| uri::path(&text.parse().ok()?);
        let mut edits: Vec<(Location, String)> = Vec::new();
        for (from, to) in files.iter().filter_map(|file| path(&file.old_uri).zip(path(&file.new_uri))) {
            let readers = self.workspace.readers(&from);
            let moved =
                readers.first().and_then(|session| rename::module_moved(session.analysis(), &from, &to));
            let Some((header, new)) = moved.filter(|(header, new)| header.text() != new) else { continue };
            match self.everywhere(&header, &new) {
                Ok(renaming) => edits.extend(renaming.places.into_iter().map(|place| (place, new.clone()))),
                Err(reason) => {
                    client.show(MessageType::WARNING, format!("`{}` keeps its name: {reason}", header.text()))
                }
            }
        }
        let edits = self.workspace.documents.edits(edits.iter().map(|(place, text)| (place, text.as_str())));
        WorkspaceEdit::new(edits.into_iter().collect())
    }

    /// The renaming in the nearest program, with the places that each other one adds. Any of them can refuse it.
    fn everywhere(&mut self, cursor: &Location, new: &str) -> Result<Renaming, String> {
        let (nearest, _) = self.workspace.nearest_reader_mut(cursor.path()).ok_or(UNCHECKED)?;
        let mut whole = rename::rename(nearest, cursor, new)?;
        let nearest = nearest.path().to_owned();
        let views =
            self.workspace.views(&whole.home).into_iter().filter(|(session, _)| session.path() != nearest);
        let others: Vec<(PathBuf, Location)> =
            views.map(|(session, home)| (session.path().to_owned(), home)).collect();
        for (program, home) in others {
            let (session, _) = self.workspace.program_mut(&program).ok_or(UNCHECKED)?;
            let more = rename::rename(session, &home, new)?;
            whole.places.extend(more.places);
            whole.warning = whole.warning.or(more.warning);
        }
        whole.places = self.workspace.distinct(whole.places);
        Ok(whole)
    }
}

fn edit_operation((uri, edits): (Uri, Vec<TextEdit>)) -> DocumentChangeOperation {
    let text_document = OptionalVersionedTextDocumentIdentifier { uri, version: None };
    DocumentChangeOperation::Edit(TextDocumentEdit {
        text_document,
        edits: edits.into_iter().map(OneOf::Left).collect(),
    })
}

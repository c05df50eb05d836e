//! The requests that lead from a name to its type, to its other places and to its calls.

use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyItem, CallHierarchyOutgoingCall, DocumentHighlight,
    DocumentHighlightKind, Documentation, ParameterInformation, ParameterLabel, Range, SignatureHelp,
    SignatureInformation, TextDocumentPositionParams,
};

use super::queries::symbol_kind;
use super::service::Service;
use crate::analysis::{Call, Heading, Occurrence, Role};
use crate::base::source::Location;
use crate::ide;
use crate::ide::calls::{self, Calls};

impl Service {
    pub fn type_definitions(&self, at: TextDocumentPositionParams) -> Option<Vec<lsp_types::Location>> {
        let (cursor, session) = self.subject(&at)?;
        let declared = session.analysis().navigation()?.types_at(&cursor);
        Some(declared.iter().filter_map(|place| self.workspace.documents.place(place)).collect())
    }

    pub fn highlights(&self, at: TextDocumentPositionParams) -> Option<Vec<DocumentHighlight>> {
        let (cursor, session) = self.subject(&at)?;
        let highlight = |Occurrence { place, role, .. }| DocumentHighlight {
            range: self.workspace.documents.range(&place),
            kind: Some(match role {
                Role::Declared | Role::Written => DocumentHighlightKind::WRITE,
                Role::Read => DocumentHighlightKind::READ,
                Role::Annotated | Role::Imported | Role::Exposed => DocumentHighlightKind::TEXT,
            }),
        };
        Some(ide::highlights(session.analysis(), &cursor).into_iter().map(highlight).collect())
    }

    pub fn signature_help(&self, at: TextDocumentPositionParams) -> Option<SignatureHelp> {
        let (cursor, session) = self.subject(&at)?;
        let Call { function, types, given } = session.analysis().navigation()?.call_at(&cursor)?;
        let mut label = format!("{} : ", function.text());
        // One type can stand several times in the label, so it is given by its offsets, which count UTF-16 units.
        let width = |text: &str| text.encode_utf16().count() as u32;
        let (result, parameters) = types.split_last()?;
        let mut offsets = Vec::new();
        for parameter in parameters {
            let ends = [width(&label), width(&label) + width(parameter)];
            offsets.push(ParameterInformation {
                label: ParameterLabel::LabelOffsets(ends),
                documentation: None,
            });
            label.extend([parameter, " -> "]);
        }
        let doc = ide::hover(session.analysis(), &function).and_then(|hover| hover.doc);
        let signature = SignatureInformation {
            label: label + result,
            documentation: doc.map(Documentation::String),
            parameters: Some(offsets),
            active_parameter: None,
        };
        Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter: Some(given as u32),
        })
    }

    pub fn callable(&self, at: TextDocumentPositionParams) -> Option<Vec<CallHierarchyItem>> {
        let (cursor, session) = self.subject(&at)?;
        Some(vec![self.item(calls::callable(session.analysis(), &cursor)?)?])
    }

    pub fn incoming_calls(&self, item: &CallHierarchyItem) -> Option<Vec<CallHierarchyIncomingCall>> {
        let name = self.workspace.documents.locate(&item.uri, item.selection_range)?;
        let mut incoming = Vec::new();
        for (session, name) in self.workspace.views(&name) {
            for Calls { other, places } in calls::incoming(session.analysis(), &name) {
                let call = self
                    .item(other)
                    .map(|from| CallHierarchyIncomingCall { from, from_ranges: self.ranges(&places) });
                let call = call.filter(|call| !incoming.contains(call));
                incoming.extend(call);
            }
        }
        Some(incoming)
    }

    pub fn outgoing_calls(&self, item: &CallHierarchyItem) -> Option<Vec<CallHierarchyOutgoingCall>> {
        let name = self.workspace.documents.locate(&item.uri, item.selection_range)?;
        let outgoing = calls::outgoing(self.workspace.readers(name.path()).first()?.analysis(), &name);
        let call = |Calls { other, places }| {
            Some(CallHierarchyOutgoingCall { to: self.item(other)?, from_ranges: self.ranges(&places) })
        };
        Some(outgoing.into_iter().filter_map(call).collect())
    }

    fn ranges(&self, places: &[Location]) -> Vec<Range> {
        places.iter().map(|place| self.workspace.documents.range(place)).collect()
    }

    fn item(
        &self,
        Heading { name, sort, type_text, location, extent }: Heading,
    ) -> Option<CallHierarchyItem> {
        let documents = &self.workspace.documents;
        Some(CallHierarchyItem {
            name: name.to_string(),
            kind: symbol_kind(sort),
            tags: None,
            detail: type_text,
            uri: documents.uri(location.path())?,
            range: documents.range(&extent.source.at(extent.span.to(location.span))),
            selection_range: documents.range(&location),
            data: None,
        })
    }
}

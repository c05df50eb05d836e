//! The requests about the shape of a file: folds, selections and semantic tokens.

use lsp_types::{
    FoldingRange, Position, Range, SelectionRange, SelectionRangeParams, SemanticToken,
    SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend, TextDocumentIdentifier,
};

use super::service::Service;
use crate::analysis::{Analysis, Meaning, Occurrence, Role};
use crate::base::source::Location;
use crate::ide::outline;

const TOKEN_TYPES: [SemanticTokenType; 8] = [
    SemanticTokenType::NAMESPACE,
    SemanticTokenType::TYPE,
    SemanticTokenType::TYPE_PARAMETER,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::OPERATOR,
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

fn token_type(found: &Occurrence) -> u32 {
    let wanted = match found.meaning {
        Meaning::Module(_) | Meaning::ModuleAlias(..) => SemanticTokenType::NAMESPACE,
        Meaning::Type(_) => SemanticTokenType::TYPE,
        Meaning::TypeVariable(..) => SemanticTokenType::TYPE_PARAMETER,
        Meaning::Value(_) if found.place.text().starts_with(char::is_uppercase) => {
            SemanticTokenType::ENUM_MEMBER
        }
        Meaning::Value(_) | Meaning::Listed(_) => SemanticTokenType::FUNCTION,
        Meaning::Local(..) => SemanticTokenType::VARIABLE,
        Meaning::Field(_) => SemanticTokenType::PROPERTY,
        Meaning::Operator(_) => SemanticTokenType::OPERATOR,
    };
    TOKEN_TYPES.iter().position(|known| *known == wanted).unwrap_or_default() as u32
}

impl Service {
    /// The whole text of `document`, and the nearest program that it is in.
    fn file(&self, document: &TextDocumentIdentifier) -> Option<(Location, &dyn Analysis)> {
        let whole = self.workspace.documents.whole(&document.uri)?;
        let analysis = self.workspace.readers(whole.path()).first()?.analysis();
        Some((whole, analysis))
    }

    pub fn folds(&self, document: &TextDocumentIdentifier) -> Option<Vec<FoldingRange>> {
        let (whole, analysis) = self.file(document)?;
        let fold = |extent: Location| {
            let Range { start, end } = self.workspace.documents.range(&extent);
            FoldingRange { start_line: start.line, end_line: end.line, ..FoldingRange::default() }
        };
        Some(outline::folds(analysis, &whole).into_iter().map(fold).collect())
    }

    pub fn selections(&self, params: SelectionRangeParams) -> Option<Vec<SelectionRange>> {
        let (_, analysis) = self.file(&params.text_document)?;
        let documents = &self.workspace.documents;
        let grown = |position: Position| {
            let empty = Range::new(position, position);
            let mut selection = None;
            for extent in outline::selections(analysis, &documents.locate(&params.text_document.uri, empty)?)
            {
                selection =
                    Some(SelectionRange { range: documents.range(&extent), parent: selection.map(Box::new) });
            }
            Some(selection.unwrap_or(SelectionRange { range: empty, parent: None }))
        };
        params.positions.iter().copied().map(grown).collect()
    }

    pub fn semantic_tokens(&self, document: &TextDocumentIdentifier) -> Option<SemanticTokens> {
        let (whole, analysis) = self.file(document)?;
        let mut data = Vec::new();
        let mut previous = Position::default();
        for found in outline::names(analysis, whole.path()) {
            let Range { start, end } = self.workspace.documents.range(&found.place);
            if start.line == end.line {
                data.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start: start.character
                        - if start.line == previous.line { previous.character } else { 0 },
                    length: end.character - start.character,
                    token_type: token_type(&found),
                    token_modifiers_bitset: u32::from(found.role == Role::Declared),
                });
                previous = start;
            }
        }
        Some(SemanticTokens { result_id: None, data })
    }
}

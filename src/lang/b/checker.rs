//! A B program behind the interface that every language offers.

use std::sync::Arc;

use super::check::BProgram;
use super::syntax::{self, Key};
use super::{facts, report, workspace};
use crate::analysis::Analysis;
use crate::analysis::{Definition, Rows, Size, Use};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::base::step::{Name, Step};
use crate::pipeline::{Checker, Version};

impl Checker for BProgram {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        let (sources, is_workspace) = workspace::read(version.files, version.path)?;
        let outline = syntax::outline(&sources, is_workspace);
        self.sources = sources;
        Ok(self.advance(outline))
    }

    fn end_editing(&mut self) {
        self.ends_editing = true;
    }
}

impl Analysis for BProgram {
    fn diagnostics(&self) -> Vec<Diagnostic> {
        report::diagnostics(self)
    }

    fn definitions(&self) -> Vec<Definition> {
        let definition = |&key: &Key| {
            let unit = &self.units[&key];
            Some(Definition {
                name: key.into(),
                type_text: unit.requirement.as_ref()?.to_string(),
                annotated: false,
                location: unit.text.name(),
                extent: unit.text.extent.clone(),
            })
        };
        self.order.iter().filter(|key| !key.is_immediate()).filter_map(definition).collect()
    }

    fn uses(&self, definition: &Name) -> Vec<Use> {
        let mut uses = Vec::new();
        for key in self.order.iter().filter(|key| key.name.as_str() == definition.name) {
            let unit = &self.units[key];
            for line in &unit.syntax.lines {
                uses.extend(syntax::calls(&line.operations).map(|(operation, callee)| Use {
                    used: callee.into(),
                    location: unit.text.at(line.spans[operation]),
                }));
            }
        }
        uses
    }

    fn fill(&self, rows: &mut Rows<'_>) {
        crate::analysis::fill_from_definitions(self, rows);
        facts::fill(self, rows);
    }

    fn size(&self) -> Size {
        let definitions = self.order.iter().filter(|key| !key.is_immediate()).count();
        Size { files: self.sources.len(), definitions }
    }

    fn sources(&self) -> Vec<Arc<Source>> {
        self.sources.clone()
    }
}

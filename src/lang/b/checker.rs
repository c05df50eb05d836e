//! A B program behind the interface that every language offers.

use super::check::Program;
use super::syntax::{self, Key};
use super::{facts, report, workspace};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::step::{Name, Step};
use crate::lang::{Checker, Definition, Relation, Size, Use, Version};

impl Checker for Program {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        let (sources, is_workspace) = workspace::read(version.files, version.path)?;
        self.files = sources.len();
        Ok(self.advance(syntax::outline(&sources, is_workspace)))
    }

    fn end_editing(&mut self) {
        self.ends_editing = true;
    }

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

    fn facts(&self) -> Vec<Relation> {
        facts::relations(self)
    }

    fn size(&self) -> Size {
        let definitions = self.order.iter().filter(|key| !key.is_immediate()).count();
        Size { files: self.files, definitions }
    }
}

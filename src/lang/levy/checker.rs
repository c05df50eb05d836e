//! Keeps a file of modules checked, and answers questions about it.

use std::path::Path;
use std::sync::Arc;

use super::program::LevyProgram;
use super::step::{self, Trace};
use super::{facts, faults, report};
use crate::analysis::Analysis;
use crate::analysis::Link;
use crate::analysis::{Definition, Hint, Rows, Size, Use};
use crate::base::diagnostic::{self, Diagnostic};
use crate::base::error::Error;
use crate::base::source::{Source, Span};
use crate::base::step::{Name, Step};
use crate::pipeline::{Checker, Version};

#[derive(Default)]
pub struct Levy {
    pub(super) program: LevyProgram,
    trace: Trace,
    source: Option<Arc<Source>>,
}

impl Checker for Levy {
    fn update(&mut self, version: Version<'_>) -> Result<Step, Error> {
        let source = self.source.insert(version.files.source(version.path)?);
        let (step, trace) = step::advance(&mut self.program, source);
        self.trace = trace;
        Ok(step)
    }
}

impl Analysis for Levy {
    fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = report::graph_errors(&self.program.modules);
        diagnostics.extend(self.program.modules.all.iter().flat_map(report::problems));
        diagnostics.extend(faults::link_errors(&self.program));
        diagnostic::sort(&mut diagnostics);
        diagnostics
    }

    fn definitions(&self) -> Vec<Definition> {
        report::definitions(&self.program.modules)
    }

    fn uses(&self, definition: &Name) -> Vec<Use> {
        let mut uses = Vec::new();
        let owner = definition.module.as_ref().unwrap_or(&definition.name);
        for unit in self.program.units.iter().filter(|unit| unit.key.module().as_str() == owner) {
            let (module, requirements) = self.program.text_of(unit);
            for binding in unit.bindings() {
                let site = requirements.sites[binding.need];
                let export = binding.export;
                if module.qualify(site.within) == *definition {
                    let used =
                        Name { module: Some(export.module.to_string()), name: export.name.to_string() };
                    uses.push(Use { used, location: module.at(site.place) });
                }
            }
        }
        uses.sort_by(|left, right| (left.location.span, &left.used).cmp(&(right.location.span, &right.used)));
        uses.dedup();
        uses
    }

    /// Each call leads to the overload that linking chose, and a module's own statements count too.
    fn links(&self) -> Vec<Link> {
        let mut links = Vec::new();
        for unit in &self.program.units {
            let (module, requirements) = self.program.text_of(unit);
            links.extend(unit.bindings().filter_map(|binding| {
                let (supplier, export) = self.program.modules.export(binding.export)?;
                let location = module.at(requirements.sites[binding.need].place);
                Some(Link { location, definition: supplier.at(export.name.place) })
            }));
        }
        links
    }

    fn fill(&self, rows: &mut Rows<'_>) {
        crate::analysis::fill_from_definitions(self, rows);
        facts::fill(&self.program, &self.trace, rows);
    }

    fn size(&self) -> Size {
        Size {
            files: 1,
            definitions: self.program.modules.named().map(|module| module.lists.exports.len()).sum(),
        }
    }

    fn sources(&self) -> Vec<Arc<Source>> {
        Vec::from_iter(self.source.clone())
    }

    /// After each call of an overloaded or generic name, the result type that linking gave it.
    fn hints(&self, _: &Path) -> Vec<Hint> {
        let mut hints = Vec::new();
        for unit in self.program.units.iter().filter(|unit| unit.request.is_none()) {
            let (module, requirements) = self.program.text_of(unit);
            for binding in unit.bindings() {
                let need = &unit.needs[binding.need];
                let place = requirements.sites[binding.need].place;
                let was_chosen = !binding.arguments.is_empty()
                    || self.program.modules.offers(module, need).nth(1).is_some();
                let is_call = place.first < place.last;
                if was_chosen
                    && is_call
                    && let Some(result) = binding.ty.parts().last()
                {
                    let end = module.span(place).end;
                    hints.push(Hint {
                        location: module.source.at(Span { start: end, end }),
                        text: format!(": {result}"),
                    });
                }
            }
        }
        hints.sort_by_key(|hint| hint.location.span);
        hints
    }
}

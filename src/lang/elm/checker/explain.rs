//! Type errors.

use super::Elm;
use crate::base::diagnostic::Diagnostic;
use crate::engine::types::Clash;
use crate::lang::host;

impl Elm {
    pub(super) fn type_errors(&self) -> Vec<Diagnostic> {
        let own = self
            .engine
            .failures()
            .filter(|failure| self.world.module_of(self.unit_of(failure.site.def)).is_own);
        let title = |clash| if clash == Clash::Infinite { "INFINITE TYPE" } else { "TYPE MISMATCH" };
        own.map(|failure| Diagnostic { title: Some(title(failure.clash)), ..host::diagnostic(self, failure) })
            .collect()
    }
}

//! Cuts the branches that match a constructor that goes, and those that then have nothing left to match.

use std::sync::Arc;

use super::Editor;
use crate::lang::elm::coverage::{self, Pattern, Union, Verdict};
use crate::lang::elm::syntax::ast::{ExprId, List, PatternId, PatternKind};
use crate::lang::elm::world::{Found, Namespace, TypeMeaning};
use crate::rules::schema::Item;

impl Editor<'_, '_> {
    /// The branches end at `ends`.
    pub(super) fn cut_branches(&mut self, subject: ExprId, patterns: List<PatternId>, ends: &[u32]) {
        let shapes: Vec<Result<Pattern, Option<Item>>> =
            patterns.iter().map(|pattern| self.shape(pattern)).collect();
        let mut goes: Vec<bool> = shapes.iter().map(|shape| matches!(shape, Err(Some(_)))).collect();
        let (places, kept): (Vec<usize>, Vec<Pattern>) =
            shapes.iter().enumerate().filter_map(|(place, shape)| Some((place, shape.clone().ok()?))).unzip();
        if !goes.contains(&false) {
            return self.stuck.extend(shapes.into_iter().find_map(|shape| shape.err()?));
        }
        if let Verdict::Checked(coverage) = coverage::check(&kept, &|_, _| String::new()) {
            coverage.redundant.iter().for_each(|&index| goes[places[index]] = true);
        }
        let keyword = self.cutter.token(self.at(self.declaration[subject].span).end);
        self.cutter.cut_blocks(keyword.end, ends, |index| goes[index]);
    }

    /// The pattern over types that have lost the constructors that go. It fails with one of those, if it has any.
    fn shape(&self, pattern: PatternId) -> Result<Pattern, Option<Item>> {
        let shapes =
            |parts: List<PatternId>| parts.iter().map(|part| self.shape(part)).collect::<Result<Vec<_>, _>>();
        Ok(match self.declaration[pattern].kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Record(_) | PatternKind::Unit => {
                Pattern::Any
            }
            PatternKind::Literal(literal) => Pattern::Literal(literal),
            PatternKind::Tuple(parts) => Pattern::tuple(shapes(parts)?),
            PatternKind::List(items) => Pattern::list(shapes(items)?, None),
            PatternKind::Cons { heads, tail } => Pattern::list(shapes(heads)?, Some(self.shape(tail)?)),
            PatternKind::Alias { pattern, .. } => self.shape(pattern)?,
            PatternKind::Constructor { name, arguments, .. } => {
                let Found::Declared(found) = self.world.find(self.module, Namespace::Value, name) else {
                    return Err(None);
                };
                let unit = self.world.unit(found.unit);
                let TypeMeaning::Custom { constructors: union, .. } = &unit.meaning else { return Err(None) };
                let made = |index: usize| Item::Value(unit.defs[index].1.into());
                let kept: Vec<usize> =
                    (0..unit.defs.len()).filter(|&index| !self.gone.contains(&made(index))).collect();
                let own = found.index as usize;
                let index = kept.iter().position(|&index| index == own).ok_or(Some(made(own)))?;
                let constructors = kept.iter().map(|&index| union.constructors[index]).collect();
                Pattern::Constructor {
                    union: Arc::new(Union { constructors, ..**union }),
                    index,
                    arguments: shapes(arguments)?,
                }
            }
        })
    }
}

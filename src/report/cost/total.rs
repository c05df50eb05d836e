//! The comparisons of many programs, added up as if they were one.

use super::{Count, Reviewed, Row, percentage};
use crate::base::wording::counted;

#[derive(Default)]
pub struct Total {
    pub programs: usize,
    pub sum: Option<Reviewed>,
}

impl Total {
    /// `more` must have the rows and the steps of those before it.
    pub fn add(&mut self, more: &Reviewed) {
        self.programs += 1;
        let path = format!("total of {}", counted(self.programs, "program"));
        let Some(sum) = &mut self.sum else {
            self.sum = Some(Reviewed { path, ..more.clone() });
            return;
        };
        sum.path = path;
        if sum.language != more.language {
            sum.language = "several";
        }
        sum.definitions += more.definitions;
        sum.constraints += more.constraints;
        sum.phase_one += more.phase_one;
        sum.sampled = plus(sum.sampled, more.sampled);
        for (own, its) in [(&mut sum.loading, &more.loading), (&mut sum.modifying, &more.modifying)] {
            for (row, more) in own.rows.iter_mut().zip(&its.rows) {
                add_row(row, more);
            }
        }
    }
}

fn add_row(row: &mut Row, more: &Row) {
    for (count, more) in row.counts.iter_mut().zip(&more.counts) {
        count.unifications += more.unifications;
        count.redone = plus(count.redone, more.redone);
        count.definitions = plus(count.definitions, more.definitions);
    }
    let Count { unifications, redone, .. } = row.total();
    row.extra = row.extra.and(redone).map(|redone| percentage(redone, unifications - redone));
    row.fell_back |= more.fell_back;
    row.microseconds = plus(row.microseconds, more.microseconds);
}

fn plus<T: std::ops::Add<Output = T>>(left: Option<T>, right: Option<T>) -> Option<T> {
    Some(left? + right?)
}

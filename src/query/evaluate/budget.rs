//! What keeps a query from running away. Arithmetic lets rules go on for ever, and a join can be as large as one likes.

use crate::base::source::Location;
use crate::query::{Mistake, past_limit};

/// How many rows a query may derive for one program, unless the user says otherwise.
pub const DEFAULT_LIMIT: u32 = 5_000_000;

/// For each row that it may derive, it may try so many.
const WORK_FOR_A_ROW: usize = 100;

pub struct Budget {
    limit: usize,
    rows: usize,
    pub work: usize,
}

/// Why evaluation was given up.
#[derive(Clone, Copy)]
pub enum Stop {
    Rows,
    Work,
    Overflow,
}

impl Budget {
    pub fn new(limit: u32) -> Budget {
        Budget { limit: limit as usize, rows: 0, work: 0 }
    }

    /// Starts counting again, under the same limit.
    pub fn renew(&mut self) {
        self.rows = 0;
        self.work = 0;
    }

    #[inline]
    pub fn work(&mut self, steps: usize) -> Result<(), Stop> {
        self.work += steps;
        if self.work > self.limit.saturating_mul(WORK_FOR_A_ROW) { Err(Stop::Work) } else { Ok(()) }
    }

    #[inline]
    pub fn keep(&mut self, rows: usize) -> Result<(), Stop> {
        self.rows += rows;
        self.allows(0)
    }

    /// Whether there is room for so many more `rows`, which will not be kept.
    #[inline]
    pub fn allows(&self, rows: usize) -> Result<(), Stop> {
        if self.rows + rows > self.limit { Err(Stop::Rows) } else { Ok(()) }
    }

    /// `rule` is the one that was being tried.
    pub fn mistake(&self, stop: Stop, rule: &Location) -> Mistake {
        let (message, advice) = match stop {
            Stop::Overflow => return past_limit(rule, "this makes a number of more than 18 digits").into(),
            Stop::Rows => (
                format!("the query derives more than {} rows", self.limit),
                "if a rule counts or joins text as it recurs, bound it, as with `N < 100`",
            ),
            Stop::Work => (
                format!("the query tries more than {} rows", self.limit.saturating_mul(WORK_FOR_A_ROW)),
                "goals that share no variable are tried in every combination",
            ),
        };
        let mut mistake = past_limit(rule, message).with_note(advice).with_note("`--limit ROWS` allows more");
        mistake.caption = Some("it was stopped here".to_owned());
        mistake.into()
    }
}

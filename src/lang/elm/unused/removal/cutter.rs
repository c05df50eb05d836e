//! Cuts in the text of one module: items out of lists and blocks, with the comments that belong to them.
//!
//! A comment belongs to the code before it on its line. On a line of its own, it belongs to the code after it.

use crate::base::source::Span;
use crate::lang::elm::syntax::token_after;

pub struct Cutter<'a> {
    pub text: &'a str,
    cuts: Vec<(Span, String)>,
}

impl<'a> Cutter<'a> {
    pub fn new(text: &'a str) -> Cutter<'a> {
        Cutter { text, cuts: Vec::new() }
    }

    pub fn cut(&mut self, start: u32, end: u32) {
        self.replace(start, end, "");
    }

    pub fn replace(&mut self, start: u32, end: u32, text: impl Into<String>) {
        self.cuts.push((Span { start, end }, text.into()));
    }

    /// The cuts in order. One that lies within another is dropped, and two that overlap become one.
    pub fn finish(mut self) -> Vec<(Span, String)> {
        self.cuts.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        let mut cuts: Vec<(Span, String)> = Vec::new();
        for (span, text) in self.cuts {
            match cuts.last_mut() {
                Some((last, _)) if span.start < last.end => last.end = last.end.max(span.end),
                _ if self.text[span.range()] == text => {}
                _ => cuts.push((span, text)),
            }
        }
        cuts
    }

    /// What will be left of `span`.
    pub fn left_of(&self, span: Span) -> String {
        let within = self.cuts.iter().filter(|(cut, _)| span.covers(*cut)).cloned().collect();
        let mut left = String::new();
        let mut at = span.start;
        for (cut, text) in (Cutter { text: self.text, cuts: within }).finish() {
            left += self.between(at, cut.start);
            left += &text;
            at = cut.end;
        }
        left + self.between(at, span.end)
    }

    pub fn is_cut_within(&self, span: Span) -> bool {
        self.cuts.iter().any(|(cut, _)| span.covers(*cut))
    }

    pub fn is_cut_out(&self, span: Span) -> bool {
        self.cuts.iter().any(|(cut, _)| cut.covers(span))
    }

    pub fn between(&self, start: u32, end: u32) -> &'a str {
        &self.text[start as usize..end as usize]
    }

    pub fn rest(&self, at: u32) -> &'a str {
        &self.text[at as usize..]
    }

    /// The next token. At the end of the text it is empty.
    pub fn token(&self, at: u32) -> Span {
        token_after(self.text, at).unwrap_or(Span::new(self.text.len(), self.text.len()))
    }

    pub fn after_blanks(&self, at: u32) -> u32 {
        (self.text.len() - self.rest(at).trim_start().len()) as u32
    }

    pub fn before_blanks(&self, at: u32) -> u32 {
        self.between(0, at).trim_end().len() as u32
    }

    pub fn line_start(&self, at: u32) -> u32 {
        self.between(0, at).rfind('\n').map_or(0, |end| end as u32 + 1)
    }

    /// A line break, and the blanks that lead to the column of `at`.
    fn break_to(&self, at: u32) -> String {
        format!("\n{}", " ".repeat(self.between(self.line_start(at), at).chars().count()))
    }

    /// The end of the line, if only comments stand between `at` and that.
    pub fn after_remark(&self, at: u32) -> u32 {
        let line = self.rest(at).lines().next().unwrap_or_default();
        let remark = line.trim();
        let is_comment = remark.starts_with("--") || (remark.starts_with("{-") && remark.ends_with("-}"));
        let end = at + line.len() as u32;
        if is_comment && self.token(at).start >= end { end } else { at }
    }

    /// `span` with one pair of parentheses, if it has them.
    pub fn parenthesised(&self, span: Span) -> Option<Span> {
        let (before, after) = (self.before_blanks(span.start), self.token(span.end));
        (self.between(0, before).ends_with('(') && &self.text[after.range()] == ")")
            .then(|| Span { start: before - 1, end: after.end })
    }

    /// `span` with all the parentheses that it has.
    pub fn widened(&self, span: Span) -> Span {
        std::iter::successors(Some(span), |&span| self.parenthesised(span)).last().unwrap_or(span)
    }

    /// Cuts one pair of parentheses around `span`, if it has any.
    pub fn cut_parentheses(&mut self, span: Span) {
        let Some(outer) = self.parenthesised(span) else { return };
        if self.between(span.end, outer.end).trim() == ")" {
            let is_joined =
                |next: Option<char>| next.is_some_and(|next| next.is_alphanumeric() || "_)".contains(next));
            let before = is_joined(self.between(0, outer.start).chars().next_back());
            let after =
                self.rest(outer.end).starts_with(|next: char| next.is_alphanumeric() || "_(".contains(next));
            self.replace(outer.start, span.start, if before { " " } else { "" });
            self.replace(span.end, outer.end, if after { " " } else { "" });
        }
    }

    /// Cuts those of the `arguments` of `function` that go.
    pub fn cut_arguments(&mut self, function: Span, arguments: &[Span], goes: impl Fn(usize) -> bool) {
        let mut previous = function.end;
        for (index, argument) in arguments.iter().enumerate() {
            let has_own_line = self.between(previous, argument.start).contains('\n');
            if goes(index) && self.after_remark(previous) > previous {
                self.cut_to_line_end(self.after_remark(previous), argument.start, argument.end);
            } else if goes(index) {
                self.cut(previous, if has_own_line { self.after_remark(argument.end) } else { argument.end });
            }
            previous = argument.end;
        }
    }

    /// Cuts from the end of a comment at `start` to `end`, and keeps what follows out of that comment.
    fn cut_to_line_end(&mut self, start: u32, column: u32, end: u32) {
        let end = self.after_remark(end);
        let is_followed = !self.rest(end).lines().next().unwrap_or_default().trim().is_empty();
        self.replace(start, end, if is_followed { self.break_to(column) } else { String::new() });
    }

    /// Cuts items out of a list that has a separator between each two, and opens at `opening`. One item must stay.
    pub fn cut_items(&mut self, opening: u32, items: &[Span], goes: impl Fn(usize) -> bool) {
        for (first, next) in runs(items.len(), goes) {
            match first {
                0 => self.cut_first_items(opening, items[next - 1].end),
                _ => self.cut_later_items(items, first, next),
            }
        }
    }

    /// The end of the comment in `item, -- comment`, for the item that ends at `end`.
    fn remark_after_separator(&self, end: u32) -> Option<u32> {
        let separator = self.token(end);
        let remark = self.after_remark(separator.end);
        (remark > separator.end && !self.between(end, separator.start).contains('\n')).then_some(remark)
    }

    /// Cuts from `opening` to the item after the one that ends at `end`.
    fn cut_first_items(&mut self, opening: u32, end: u32) {
        let separator = self.token(end);
        let resume = self.after_blanks(self.remark_after_separator(end).unwrap_or(separator.end));
        // The comments before the separator are those of the item that is to be the first.
        let comments = self.between(self.after_remark(end).min(separator.start), separator.start).trim();
        let line_break = self.break_to(resume);
        let lines: Vec<&str> = match comments.contains("{-") {
            true => vec![comments],
            false => comments.lines().map(str::trim).filter(|line| !line.is_empty()).collect(),
        };
        let comments: String = lines.iter().flat_map(|line| [line, &line_break[..]]).collect();
        self.replace(self.after_blanks(opening), resume, comments);
    }

    /// Cuts the items from `first` up to `next`, of which `first` has one before it.
    fn cut_later_items(&mut self, items: &[Span], first: usize, next: usize) {
        let (previous, last, is_followed) = (items[first - 1].end, items[next - 1], next < items.len());
        let has_break = |index: usize| self.between(items[index - 1].end, items[index].start).contains('\n');
        // In a list of rows, the item after the run may have to take over the start of a row.
        let row = (first..next).rfind(|&index| has_break(index)).filter(|_| is_followed && !has_break(next));
        let has_own_line = (first..next).any(has_break);
        let own_remark = self.remark_after_separator(last.end).filter(|_| is_followed);
        if let Some(remark) = self.remark_after_separator(previous) {
            if !is_followed {
                self.cut(previous, self.token(previous).end);
            }
            self.cut_to_line_end(
                remark,
                last.start,
                if is_followed { self.token(last.end).end } else { last.end },
            );
        } else if let Some(remark) = own_remark {
            self.cut(self.token(previous).end, remark);
        } else if let Some(row) = row {
            self.cut(self.after_remark(previous), self.after_remark(items[row - 1].end));
            self.cut(items[row].start, items[next].start);
        } else if self.after_remark(previous) > previous {
            self.cut_to_line_end(self.after_remark(previous), last.start, last.end);
        } else {
            self.cut(previous, if has_own_line { self.after_remark(last.end) } else { last.end });
        }
    }

    /// Cuts blocks out of a `let` or a `case` whose keyword ends at `opening`. They end at `ends`, and one must stay.
    pub fn cut_blocks(&mut self, opening: u32, ends: &[u32], goes: impl Fn(usize) -> bool) {
        for (first, next) in runs(ends.len(), goes) {
            let start = self.after_remark(first.checked_sub(1).map_or(opening, |previous| ends[previous]));
            let end = self.after_remark(ends[next - 1]);
            if next < ends.len() {
                self.cut(self.after_blanks(start), self.after_blanks(end));
            } else if start > ends[first - 1] {
                self.cut_to_line_end(start, self.after_blanks(start), end);
            } else {
                self.cut(start, end);
            }
        }
    }
}

/// Each run of indexes below `count` that go: its first, and the one after its last.
fn runs(count: usize, goes: impl Fn(usize) -> bool) -> Vec<(usize, usize)> {
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for index in (0..count).filter(|&index| goes(index)) {
        match runs.last_mut() {
            Some((_, next)) if *next == index => *next += 1,
            _ => runs.push((index, index + 1)),
        }
    }
    runs
}

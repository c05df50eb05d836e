//! The tokens of a declaration that may not be Elm, with their layout and their brackets.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::lang::elm::syntax::lexer::Lexer;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    /// In characters, from 0.
    pub column: usize,
    pub starts_line: bool,
    /// For an opening bracket, the index of the one that closes it.
    pub closed_by: Option<usize>,
}

pub struct Tokens<'a> {
    pub text: &'a str,
    pub list: Vec<Token<'a>>,
    spellings: FxHashSet<&'a str>,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_closer(&self) -> bool {
        matches!(self.text, ")" | "]" | "}")
    }
}

pub fn closer_of(opener: &str) -> Option<&'static str> {
    match opener {
        "(" => Some(")"),
        "[" => Some("]"),
        "{" => Some("}"),
        _ => None,
    }
}

impl<'a> Tokens<'a> {
    /// Words joined by dots are one token. A word or an escape that starts at `stop` is cut out of its token.
    pub fn new(text: &'a str, stop: usize) -> Tokens<'a> {
        let mut tokens = Tokens { text, list: Vec::new(), spellings: FxHashSet::default() };
        let mut lexer = Lexer::new(text);
        let mut at = 0;
        while let Some(token) = lexer.token(at) {
            let start = token.start as usize;
            at = token_end(&lexer, token.range(), stop);
            if start < stop && stop + 1 < at && lexer.byte(stop) == b'\\' {
                let letter_end = lexer.char_end(stop + 1);
                let most = if lexer.byte(stop + 1) == b'x' { 2 } else { 4 };
                let digits = lexer.rest(letter_end).iter().take(most).take_while(|b| b.is_ascii_hexdigit());
                let cuts = [start, stop, letter_end, letter_end + digits.count(), at];
                cuts.windows(2).filter(|cut| cut[0] < cut[1]).for_each(|cut| tokens.push(cut[0]..cut[1]));
            } else {
                tokens.push(start..at);
            }
        }
        tokens.pair_brackets();
        tokens.spellings = tokens.list.iter().map(|token| token.text).collect();
        tokens
    }

    fn push(&mut self, range: Range<usize>) {
        let (from, column) = self.list.last().map_or((0, 0), |last| (last.start, last.column));
        let passed = &self.text[from..range.start];
        let column = match passed.rsplit_once('\n') {
            Some((_, line)) => line.chars().count(),
            None => column + passed.chars().count(),
        };
        let starts_line =
            self.list.last().is_none_or(|last| self.text[last.end()..range.start].contains('\n'));
        let start = range.start;
        self.list.push(Token { text: &self.text[range], start, column, starts_line, closed_by: None });
    }

    fn pair_brackets(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        for index in 0..self.list.len() {
            let text = self.list[index].text;
            if closer_of(text).is_some() {
                open.push(index);
            } else if let Some(opener) = open.pop_if(|last| closer_of(self.list[*last].text) == Some(text)) {
                self.list[opener].closed_by = Some(index);
            }
        }
    }

    pub fn has(&self, spelling: &str) -> bool {
        self.spellings.contains(spelling)
    }

    /// The index of the token at `offset`, or of the first after it.
    pub fn index_at(&self, offset: usize) -> usize {
        self.list.partition_point(|token| token.end() <= offset)
    }

    /// Where the tokens of `run` are in the text. An empty run is at the end of the token before it.
    pub fn extent(&self, run: &Range<usize>) -> Range<usize> {
        let end = run.end.checked_sub(1).map_or(0, |last| self.list[last].end());
        if run.is_empty() { end..end } else { self.list[run.start].start..end }
    }
}

/// Where a token ends for one who does not know Elm, given what the lexer takes it to be.
fn token_end(lexer: &Lexer<'_>, Range { start, mut end }: Range<usize>, stop: usize) -> usize {
    let is_word = |at: usize| lexer.word_end(at) > at;
    if lexer.byte(start) == b'\'' {
        // Other languages put a lone `'` after a name, or before a type variable.
        let follows_name = start > 0 && lexer.byte(start - 1).is_ascii_alphanumeric();
        let is_closed = end > start + 1 && lexer.byte(end - 1) == b'\'' && !is_word(end);
        return if follows_name || !is_closed { start + 1 } else { end };
    }
    while is_word(start) && lexer.byte(end) == b'.' && is_word(end + 1) && end + 1 != stop {
        end = lexer.word_end(end + 1);
    }
    end
}

//! Edits that a message can suggest. Each is made to the core terms to try it, and to the text to offer it.

use std::ops::Range;

use super::outline::Outline;
use crate::base::diagnostic::Fix;
use crate::base::id::{Run, Table};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::term::{Body, Term, TermId};
use crate::lang::elm::syntax::ast::{Expr, ExprId, ExprKind};
use crate::pipeline::Place;
use crate::rules::schema::Reason;
use crate::types::Scheme;

/// Each `call` here is a function with the arguments that are written after it.
pub enum Change {
    /// Puts `wrapper`, a function of type `ty`, around `inner`, in place of `term`. Mostly the two are one.
    Wrap {
        term: TermId,
        inner: TermId,
        wrapper: Wrapper,
        ty: Scheme,
    },
    Operator {
        term: TermId,
        to: &'static str,
        ty: Scheme,
    },
    Relabel {
        label: TermId,
        to: Symbol,
    },
    Swap(TermId, TermId),
    Drop {
        call: TermId,
        index: usize,
    },
    /// Makes some arguments a call of their own.
    Group {
        call: TermId,
        arguments: Range<usize>,
    },
    /// Makes the arguments from `at` the next item of `list`.
    Split {
        list: TermId,
        call: TermId,
        at: usize,
    },
    /// Makes the parts of one argument arguments themselves.
    Spread {
        call: TermId,
        tuple: TermId,
    },
}

pub enum Wrapper {
    Function(String),
    /// The text before and after.
    Brackets(&'static str, String),
}

impl Change {
    pub fn apply(&self, body: &mut Body) {
        match *self {
            Change::Wrap { term, inner, ref ty, .. } => {
                let function = constant(body, ty);
                let function = body.terms.push(function);
                let argument = body.terms.push(body.terms[inner]);
                body.terms[term] = applied(body, &[function, argument]);
            }
            Change::Operator { term, ref ty, .. } => body.terms[term] = constant(body, ty),
            Change::Relabel { label, to } => body.terms[label] = Term::Label(to),
            Change::Swap(one, other) => {
                let first = body.terms[one];
                body.terms[one] = body.terms[other];
                body.terms[other] = first;
            }
            Change::Drop { call, index } => {
                let mut words = words(body, call);
                words.remove(index + 1);
                body.terms[call] = applied(body, &words);
            }
            Change::Group { call, ref arguments } => {
                let mut words = words(body, call);
                let inner = applied(body, &words[arguments.start + 1..=arguments.end]);
                words.splice(arguments.start + 1..=arguments.end, [body.terms.push(inner)]);
                body.terms[call] = applied(body, &words);
            }
            Change::Split { list, call, at } => {
                let words = words(body, call);
                let Term::List(items) = body.terms[list] else { return };
                body.terms[call] = applied(body, &words[..=at]);
                let next = applied(body, &words[at + 1..]);
                let items = [body.children(items).to_vec(), vec![body.terms.push(next)]].concat();
                body.terms[list] = Term::List(Run::append(&mut body.children, items));
            }
            Change::Spread { call, tuple } => {
                let Term::Tuple(parts) = body.terms[tuple] else { return };
                let spread = |word| if word == tuple { body.children(parts).to_vec() } else { vec![word] };
                let words: Vec<TermId> = words(body, call).into_iter().flat_map(spread).collect();
                body.terms[call] = applied(body, &words);
            }
        }
    }

    /// `None` if the edit could upset the layout, which the core terms know nothing of.
    pub fn fix(&self, outline: &Outline<'_>) -> Option<Fix<Place>> {
        let text = Text(outline);
        let (title, span, replacement) = match *self {
            Change::Wrap { term, inner, ref wrapper, .. } => {
                let (title, replacement) = match wrapper {
                    Wrapper::Function(name) => {
                        let call = format!("{name} {}", text.as_argument(inner));
                        (
                            format!("Apply `{name}`"),
                            if text.needs_parentheses(term)? { format!("({call})") } else { call },
                        )
                    }
                    Wrapper::Brackets(before, after) => {
                        text.needs_parentheses(term)?;
                        (
                            format!("Write `{before}…{after}`"),
                            format!("{before}{}{after}", text.at(text.bare(inner))),
                        )
                    }
                };
                (title, text.bare(term), replacement)
            }
            Change::Operator { term, to, .. } => {
                (format!("Change to `{to}`"), text.bare(term), to.to_owned())
            }
            Change::Relabel { label, to } => (format!("Change to `{to}`"), text.bare(label), to.to_string()),
            Change::Swap(one, other) => {
                let [one, other] = [one, other].map(|term| text.whole(term));
                let between = text.at(Span { start: one.end, end: other.start });
                let is_flat =
                    [one, other].iter().all(|&span| !text.at(span).contains('\n')) && !between.is_empty();
                let swapped = [text.at(other), between, text.at(one)].concat();
                ("Swap the arguments".to_owned(), one.to(other), is_flat.then_some(swapped)?)
            }
            Change::Drop { call, index } => {
                let words = words(outline.body, call);
                let span =
                    Span { start: text.whole(words[index]).end, end: text.whole(words[index + 1]).end };
                (format!("Remove {}", outline.quoted(words[index + 1])), span, String::new())
            }
            Change::Group { call, ref arguments } => {
                let words = words(outline.body, call);
                let span = text.whole(words[arguments.start + 1]).to(text.whole(words[arguments.end]));
                ("Add parentheses".to_owned(), span, format!("({})", text.at(span)))
            }
            Change::Split { call, at, .. } => {
                let end = text.whole(words(outline.body, call)[at]).end;
                ("Add a comma".to_owned(), Span { start: end, end }, ",".to_owned())
            }
            Change::Spread { call, tuple } => {
                let Term::Tuple(parts) = outline.body.terms[tuple] else { return None };
                let words = words(outline.body, call);
                let before = words[words.iter().position(|&word| word == tuple)? - 1];
                let spread =
                    outline.body.children(parts).iter().map(|&part| format!(" {}", text.as_argument(part)));
                let span = Span { start: text.whole(before).end, end: text.whole(tuple).end };
                ("Separate the arguments by spaces".to_owned(), span, spread.collect())
            }
        };
        let location = text.place(span);
        text.can_shift(span, matches!(self, Change::Swap(..) | Change::Drop { .. })).then_some(Fix {
            title,
            location,
            text: replacement,
        })
    }
}

fn constant(body: &mut Body, ty: &Scheme) -> Term {
    Term::Known(ty.instantiate(None, &mut body.types))
}

/// The function of `call`, and then its arguments.
fn words(body: &Body, call: TermId) -> Vec<TermId> {
    match body.terms[call] {
        Term::Apply { function, arguments } => [&[function], body.children(arguments)].concat(),
        _ => vec![call],
    }
}

fn applied(body: &mut Body, words: &[TermId]) -> Term {
    Term::Apply { function: words[0], arguments: Run::append(&mut body.children, words[1..].iter().copied()) }
}

/// The source of a definition's terms, with the parentheses that lowering has dropped.
struct Text<'a>(&'a Outline<'a>);

impl Text<'_> {
    fn place(&self, span: Span) -> Place {
        Place { unit: self.0.checked.context.owner(self.0.def), span }
    }

    fn at(&self, span: Span) -> String {
        self.0.source(self.place(span))
    }

    fn expressions(&self) -> &Table<ExprId, Expr> {
        &self.0.checked.context.unit(self.0.checked.context.owner(self.0.def)).declaration.tree.exprs
    }

    /// Without parentheses. The place of a lambda is only its parameters, so its body is added.
    fn bare(&self, term: TermId) -> Span {
        let span = self.0.place(term).span;
        let lambdas =
            self.expressions().rows().iter().filter(|found| matches!(found.kind, ExprKind::Lambda { .. }));
        let is_lambda = matches!(self.0.body.terms[term], Term::Lambda { .. });
        lambdas.map(|lambda| lambda.span).find(|whole| is_lambda && whole.start == span.start).unwrap_or(span)
    }

    /// With any parentheses around it. An expression comes after those within it, so one pass finds them all.
    fn whole(&self, term: TermId) -> Span {
        let expressions = self.expressions();
        expressions.rows().iter().fold(self.bare(term), |span, found| match found.kind {
            ExprKind::Parenthesised(inner) if expressions[inner].span == span => found.span,
            _ => span,
        })
    }

    fn as_argument(&self, term: TermId) -> String {
        let text = self.at(self.bare(term));
        match self.0.body.terms[term] {
            Term::Access { .. } | Term::List(_) | Term::Tuple(_) | Term::Record(_) | Term::Fields { .. } => {
                text
            }
            found if found.is_atom() && !text.starts_with('-') => text,
            _ => format!("({text})"),
        }
    }

    /// Whether a call in place of `term` needs parentheses. `None` if only a name may stand there.
    fn needs_parentheses(&self, term: TermId) -> Option<bool> {
        let is_tight = match self.0.reason(term)? {
            Reason::Updated { .. } => return None,
            Reason::Argument { call, .. } => matches!(self.0.body.terms[call], Term::Apply { .. }),
            Reason::Accessed { .. } => true,
            _ => false,
        };
        Some(is_tight && self.whole(term) == self.bare(term))
    }

    /// Whether changing the length of `span` moves nothing that the lines below it are aligned with.
    fn can_shift(&self, span: Span, may_span_lines: bool) -> bool {
        let outline = self.0;
        let starts_block = |&term: &TermId| match outline.reason(term) {
            Some(Reason::Defined { within }) => within.is_some(),
            Some(Reason::Pattern { of }) => matches!(outline.body.terms[of], Term::Case { .. }),
            _ => false,
        };
        let mut starts =
            outline.body.terms.ids().filter(starts_block).map(|term| outline.place(term).span.start);
        let is_flat = |span: Span| outline.is_on_one_line(self.place(span));
        let moves_block = starts.any(|start| start > span.start && is_flat(Span { end: start, ..span }));
        !moves_block && (may_span_lines || is_flat(span))
    }
}

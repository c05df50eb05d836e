//! A sentence for each inference of a derivation: what its term is, and what follows.

use super::capitalised;
use super::phrases::Phrases;
use crate::analysis::{Reasoning, Statement};
use crate::base::id::{Run, Table};
use crate::base::symbol::Symbol;
use crate::base::wording::{ELIDED, clipped, counted};
use crate::engine::derivation::{Derivation, Inference, Outlet};
use crate::engine::term::{Term, TermId};
use crate::engine::{DefId, Site};
use crate::pipeline::{Checked, Wording};
use crate::rules::schema::Reason;
use crate::types::{Arena, Head, Kind, Node, TypeId};

/// The most characters of a type that a sentence quotes.
const TYPE_WIDTH: usize = 120;

/// `derivation` in words. It is about the term at `site`, or if `is_needed` about the place of that term.
pub fn reasoning<F: Wording>(
    checked: Checked<'_, F>,
    derivation: &Derivation,
    site: Site,
    is_needed: bool,
) -> Reasoning {
    let inferences = &derivation.inferences;
    let mut next: Vec<Option<Site>> = vec![None; inferences.len()];
    for inference in inferences {
        for &premise in &inference.premises {
            next[premise] = Some(inference.site);
        }
    }
    let step = |(inference, &next): (&Inference, &Option<Site>)| {
        let phrases = Phrases::new(checked, inference.site.def);
        let about = about(&phrases, inference);
        let is_in_doubt = derivation
            .failed
            .iter()
            .chain(is_needed.then_some(&site))
            .any(|&site| phrases.encloses(about, site));
        let premises = inference.premises.iter().map(|&premise| inferences[premise].site).collect();
        let sentence = Sentence { checked, phrases, inference, premises, next, is_in_doubt };
        statement(checked, inference.site, sentence.says(), inference.premises.clone())
    };
    let mut reasoning = Reasoning {
        type_text: checked.print_one(site.def, &derivation.types, derivation.ty),
        steps: inferences.iter().zip(&next).map(step).collect(),
        conclusion: None,
    };
    let endings: Vec<&Inference> = reasoning.endings().into_iter().map(|index| &inferences[index]).collect();
    let type_text = clipped(&reasoning.type_text, TYPE_WIDTH);
    let phrases = Phrases::new(checked, site.def);
    let noun = phrases.noun(site.term);
    let is_about_it = |ending: &&Inference| {
        let is_its_function = phrases.reason(ending.site.term) == Reason::Value { pattern: site.term }
            && phrases.is_named_by(ending.site.term, site.term);
        about(&phrases, ending) == site.term || is_its_function && ending.outlet == Outlet::Itself
    };
    let is_within = |ending: &&Inference| {
        phrases.encloses(site.term, ending.site) || binder_of(&phrases, ending.site.term) == Some(site.term)
    };
    // In a recursive group, a type can come from another member.
    let beside: Vec<&Inference> =
        endings.iter().copied().filter(|ending| ending.site.def == site.def).collect();
    let role =
        || phrases.role_towards(site.term, &beside.iter().map(|ending| ending.site).collect::<Vec<_>>());
    reasoning.conclusion = match beside[..] {
        _ if endings.is_empty() && derivation.types.is_anything(derivation.ty) => {
            Some("Nothing constrains it".to_owned())
        }
        _ if is_needed => Some(format!("{} {}, so it must be {type_text}", capitalised(&noun), role())),
        [only] if endings.len() == 1 && is_about_it(&only) => None,
        _ if beside.iter().any(|ending| is_about_it(ending) || is_within(ending)) => {
            Some(format!("So {noun} is {type_text}"))
        }
        _ => Some(format!("{} {}, so it is {type_text}", capitalised(&noun), role())),
    };
    reasoning
}

pub fn statement<F: Wording>(
    checked: Checked<'_, F>,
    site: Site,
    says: String,
    because: Vec<usize>,
) -> Statement {
    let definition = checked.name(site.def.into());
    Statement {
        location: checked.locate(site),
        atom: checked.atom(site),
        definition,
        says: capitalised(&says),
        because,
    }
}

/// The term whose type `inference` tells.
fn about<F: Wording>(phrases: &Phrases<'_, F>, inference: &Inference) -> TermId {
    match inference.outlet {
        Outlet::Neighbour(term) => term,
        Outlet::Name => binder_of(phrases, inference.site.term).unwrap_or(inference.site.term),
        Outlet::Itself => inference.site.term,
    }
}

/// Where the local name that `term` uses is bound.
fn binder_of<F: Wording>(phrases: &Phrases<'_, F>, term: TermId) -> Option<TermId> {
    match phrases.body.terms[term] {
        Term::Local(local) => phrases.body.binder(local),
        _ => None,
    }
}

struct Sentence<'a, F: Wording> {
    checked: Checked<'a, F>,
    phrases: Phrases<'a, F>,
    inference: &'a Inference,
    premises: Vec<Site>,
    /// The constraint that goes on from this one.
    next: Option<Site>,
    /// Whether the term that it tells of has an error in it, so that its place needs a type that it may not have.
    is_in_doubt: bool,
}

impl<F: Wording> Sentence<'_, F> {
    fn says(&self) -> String {
        let Inference { site, ref types, general, .. } = *self.inference;
        let phrases = &self.phrases;
        let term = site.term;
        let in_general =
            || clipped(&self.checked.print_one(site.def, types, general), TYPE_WIDTH).into_owned();
        let binder = binder_of(phrases, term);
        let used = self.checked.program().used_at(site);
        let is_declared = match phrases.body.terms[term] {
            Term::Annotated { .. } => true,
            _ if binder.is_some_and(|binder| matches!(phrases.reason(binder), Reason::Annotated { .. })) => {
                true
            }
            _ => used.is_some_and(|target| self.checked.program().signature(target).is_declared),
        };
        if is_declared {
            return self.stating(format!("is declared as {}", in_general()));
        }
        if let Some(binder) = binder {
            return self.of_name(phrases.role(binder));
        }
        match (phrases.body.terms[term], used) {
            (_, Some(target)) if self.checked.engine.members(site.def).contains(&target.def) => {
                self.of_name("is being inferred, with one type for all its uses".to_owned())
            }
            (_, Some(_)) if self.premises.iter().any(|premise| premise.def != site.def) => {
                self.stating(format!("is inferred to be {}", self.so_far(general)))
            }
            (_, Some(_)) => self.stating(format!("is inferred to be {}", in_general())),
            (Term::Lambda { parameters, .. }, _) => {
                self.shaping(term, format!("takes {}", counted(parameters.len as usize, "parameter")))
            }
            (Term::Tuple(Run { len: 1.., .. }), _) => self.shaping(term, "is a tuple".to_owned()),
            (Term::List(_), _) => self.shaping(term, "is a list".to_owned()),
            (Term::Record(_) | Term::Fields { .. }, _) => self.shaping(term, "is a record".to_owned()),
            (Term::Label(_), _) => {
                let record = phrases.reason(term).parent().unwrap_or(term);
                let field = phrases.noun(term);
                let fact = match phrases.body.terms[record] {
                    Term::Access { record, .. } => format!("is {field} of {}", phrases.noun(record)),
                    _ if phrases.is_pattern(record) => format!("takes {field}"),
                    _ => format!("sets {field}"),
                };
                self.shaping(record, fact)
            }
            _ => self.stating(format!("is {}", in_general())),
        }
    }

    /// For a term that brings a type of its own, which `fact` gives.
    fn stating(&self, fact: String) -> String {
        let Inference { site, outlet, here, .. } = *self.inference;
        let start = format!("{} {fact}", self.phrases.noun(site.term));
        let is_narrowed = self.premises.iter().any(|premise| premise.def == site.def)
            && !fact.ends_with(&self.so_far(here));
        match outlet {
            Outlet::Neighbour(_) => start + &self.consequence(site.term),
            _ if is_narrowed => format!("{start}, so here it is {}", self.so_far(here)),
            _ => start,
        }
    }

    /// For a term that only says how the types of its parts make its own. The `fact` is about `subject`.
    fn shaping(&self, subject: TermId, fact: String) -> String {
        format!("{} {fact}{}", self.phrases.noun(subject), self.consequence(subject))
    }

    /// For a use of a name, which carries a type from where it is bound to where it is used, or the other way.
    fn of_name(&self, as_bound: String) -> String {
        let Inference { site, outlet, is_from_context, ref types, concluded, .. } = *self.inference;
        let noun = self.phrases.noun(site.term);
        let as_used = self.phrases.role_towards(
            site.term,
            if is_from_context { &self.premises } else { std::slice::from_ref(&site) },
        );
        let kind = |site: Site| self.checked.body(site.def).map(|body| body.terms[site.term]);
        let is_same_name = |premise: &Site| premise.def == site.def && kind(*premise) == kind(site);
        match outlet {
            _ if types.is_anything(concluded) => format!("{noun} {as_bound}, and {as_used}"),
            Outlet::Name => format!("{noun} {as_used}, so it is {}", self.so_far(concluded)),
            Outlet::Itself if is_from_context => {
                format!("{noun} {as_bound}, and {as_used}, so it is {}", self.so_far(concluded))
            }
            Outlet::Itself if !self.premises.is_empty() && self.premises.iter().all(is_same_name) => {
                format!("this is the same {noun}, so it is {}", self.so_far(concluded))
            }
            Outlet::Itself => format!("{noun} {as_bound}, so it is {}", self.so_far(concluded)),
            Outlet::Neighbour(_) => format!("{noun} {as_bound}{}", self.consequence(site.term)),
        }
    }

    /// ", so `f x` is Int". It is left out if it says nothing, or if this starts a chain and the next
    /// sentence will say it of a name.
    fn consequence(&self, subject: TermId) -> String {
        let Inference { site, ref types, concluded, .. } = *self.inference;
        let about = about(&self.phrases, self.inference);
        let is_said_next = self.next.filter(|next| next.def == site.def).is_some_and(|next| {
            binder_of(&self.phrases, next.term).is_some_and(|binder| about == next.term || about == binder)
        });
        if types.is_anything(concluded) || is_said_next && self.premises.is_empty() {
            return String::new();
        }
        let noun = match self.phrases.body.terms[subject] {
            _ if about == subject => "it".to_owned(),
            Term::List(Run { len: 2.., .. }) => "each item".to_owned(),
            _ => self.phrases.noun(about),
        };
        format!(", so {noun} {} {}", if self.is_in_doubt { "must be" } else { "is" }, self.so_far(concluded))
    }

    fn so_far(&self, ty: TypeId) -> String {
        so_far(self.checked, self.inference.site.def, &self.inference.types, ty)
    }
}

/// A type of which only part is known yet. To call the rest `a` would claim that it can be anything, so a variable is
/// named only if it stands twice.
fn so_far<F: Wording>(checked: Checked<'_, F>, def: DefId, types: &Arena, ty: TypeId) -> String {
    let mut counts: Table<TypeId, u8> = vec![0; types.nodes.len()].into();
    counts[ty] = 1;
    let mut elided = types.clone();
    // A node comes after its parts, so by the time it is met all that have it as a part have been.
    for (id, &node) in types.nodes.iter().rev() {
        if let Node::Applied { parts, .. } = node {
            for part in types.parts(parts) {
                counts[part.ty] = counts[part.ty].saturating_add(counts[id]);
            }
        } else if counts[id] == 1 && types.is_anything(id) {
            let head = Head::Named(Symbol::new(ELIDED), Kind::ANY);
            elided.nodes[id] = Node::Applied { head, parts: Run::default(), ground: true };
        }
    }
    clipped(&checked.print_one(def, &elided, ty), TYPE_WIDTH).into_owned()
}

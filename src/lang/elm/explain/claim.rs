//! What a sentence asserts about types, held as data so that it can be checked before it is printed.
//!
//! A message is worded by following two types down to where they differ. Its claims are checked in another way, by
//! asking the unifier about each alone, so that a slip in the wording cannot also pass the check.

use super::comparison::{Comparison, Pair};
use super::sketch::Printed;
use crate::base::symbol::Symbol;
use crate::types::{Kind, Part, TypeId};

pub enum Claim {
    /// No use of the one type is a use of the other.
    Differ(Pair),
    /// And a reader can see that.
    ReadApart(Printed),
    /// Each pair is one type, and all of them at once.
    Fit(Vec<Pair>),
    HasField(TypeId, Symbol),
    /// It is a record, and cannot have this field.
    LacksField(TypeId, Symbol),
    IsNoRecord(TypeId),
    /// It takes this many arguments, and cannot take more.
    Takes(TypeId, usize),
}

pub struct Sentence {
    pub text: String,
    claims: Vec<Claim>,
}

impl Sentence {
    pub fn new(text: impl Into<String>, claims: impl IntoIterator<Item = Claim>) -> Sentence {
        Sentence { text: text.into(), claims: claims.into_iter().collect() }
    }

    /// One that states a rule of the language, and asserts nothing about the program.
    pub fn rule(text: impl Into<String>) -> Sentence {
        Sentence::new(text, [])
    }

    pub fn claiming(mut self, claims: impl IntoIterator<Item = Claim>) -> Sentence {
        self.claims.extend(claims);
        self
    }

    pub fn is_true(&self, types: &mut Comparison<'_>) -> bool {
        self.claims.iter().all(|claim| claim.holds(types))
    }
}

impl Claim {
    pub fn holds(&self, types: &mut Comparison<'_>) -> bool {
        match *self {
            Claim::Differ(pair) => !types.fits(pair),
            Claim::ReadApart(ref printed) => printed.found != printed.needed,
            Claim::Fit(ref pairs) => types.could_fit(pairs.iter().map(|pair| (pair.needed, pair.found))),
            Claim::HasField(ty, label) => {
                types.record(ty).is_some_and(|record| record.field(label).is_some())
            }
            Claim::LacksField(ty, label) => can_have(types, ty, None) && !can_have(types, ty, Some(label)),
            Claim::IsNoRecord(ty) => !can_have(types, ty, None),
            Claim::Takes(ty, count) => can_take(types, ty, count) && !can_take(types, ty, count + 1),
        }
    }
}

/// Whether `ty` can be a record, with the field `label` if one is given.
fn can_have(types: &mut Comparison<'_>, ty: TypeId, label: Option<Symbol>) -> bool {
    let field = label.map(|label| Part { label, ty: types.store.variable(Kind::ANY) });
    let rest = types.store.variable(Kind::ANY);
    let record = types.store.record(field, Some(rest));
    types.could_fit([(record, ty)])
}

fn can_take(types: &mut Comparison<'_>, ty: TypeId, count: usize) -> bool {
    let parameters: Vec<TypeId> = (0..count).map(|_| types.store.variable(Kind::ANY)).collect();
    let result = types.store.variable(Kind::ANY);
    let function = types.store.function(parameters.into_iter(), result);
    types.could_fit([(function, ty)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Sides;
    use crate::lang::elm::known;
    use crate::types::{Aliases, Arena};

    #[test]
    fn each_kind_of_claim_can_be_false() {
        let mut arena = Arena::default();
        let [int, string] = [known::INT, known::STRING].map(|name| arena.constant(known::head(name)));
        let [count, name] = ["count", "name"].map(Symbol::new);
        let rest = arena.variable(Kind::ANY);
        let [closed, open] =
            [None, Some(rest)].map(|rest| arena.record([Part { label: count, ty: int }], rest));
        let function = arena.arrow(int, string);
        let aliases = Aliases::default();
        let mut types = Comparison::new(&Sides { types: arena, expected: int, inferred: string }, &aliases);
        let pair = |needed, found| Pair { needed, found };
        let printed = |found: &str| Printed { found: found.to_owned(), needed: "Int".to_owned() };
        let true_and_false = [
            (Claim::Differ(pair(int, string)), Claim::Differ(pair(open, closed))),
            (Claim::ReadApart(printed("String")), Claim::ReadApart(printed("Int"))),
            (Claim::Fit(vec![pair(rest, int)]), Claim::Fit(vec![pair(rest, int), pair(rest, string)])),
            (Claim::HasField(closed, count), Claim::HasField(open, name)),
            (Claim::LacksField(closed, name), Claim::LacksField(closed, count)),
            (Claim::LacksField(closed, name), Claim::LacksField(open, name)),
            (Claim::LacksField(closed, name), Claim::LacksField(int, name)),
            (Claim::IsNoRecord(function), Claim::IsNoRecord(rest)),
            (Claim::Takes(function, 1), Claim::Takes(function, 0)),
        ];
        for (index, (right, wrong)) in true_and_false.into_iter().enumerate() {
            assert!(right.holds(&mut types) && !wrong.holds(&mut types), "{index}");
        }
    }
}

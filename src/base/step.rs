//! What one edit did, in the user's names: the material of `why`, the same for every language.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::source::Location;

/// The name under which a module's header and imports are edited.
pub const HEADER: &str = "(header)";

/// A top-level declaration.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    pub module: Option<String>,
    pub name: String,
}

impl Name {
    /// Whether a user who writes `name` or `Module.name` could mean this.
    pub fn answers_to(&self, written: &str) -> bool {
        let unqualified =
            self.module.as_ref().and_then(|module| written.strip_prefix(module)?.strip_prefix('.'));
        written == self.name || unqualified == Some(&self.name)
    }
}

/// `Module.name`, or the bare name in a language without modules.
impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.module {
            Some(module) => write!(formatter, "{module}.{}", self.name),
            None => formatter.write_str(&self.name),
        }
    }
}

/// The step from one version of a program to the next. The first step adds every definition and redoes none.
#[derive(Clone, Debug, Default)]
pub struct Step {
    pub edits: Vec<Edit>,
    /// The definitions whose type, as their users see it, is not what it was.
    pub retyped: Vec<Retyped>,
    /// The constraints redone in definitions that were not edited. Each comes after those it follows from.
    pub obsolete: Vec<Obsolete>,
    /// The definitions, edited or partly redone, at which the change went no further.
    pub stops: Vec<Stop>,
    pub work: Work,
    pub effort: Effort,
    /// What else a reader should know, such as an algorithm falling back on a coarser one.
    pub notes: Vec<String>,
    /// Whether everything was checked anew, because the packages changed. No constraint is obsolete then.
    pub is_afresh: bool,
    /// Whether some of the program's files could not be had as they were, so that edits may be missing.
    pub is_partial: bool,
}

impl Step {
    /// `causes` with everything that they follow from, back to the edits, in ascending order.
    pub fn behind(&self, causes: &Causes) -> Causes {
        let mut edits = BTreeSet::new();
        let mut obsolete = BTreeSet::new();
        let mut pending = vec![causes];
        while let Some(causes) = pending.pop() {
            edits.extend(&causes.edits);
            let unseen = causes.obsolete.iter().filter(|&&index| obsolete.insert(index));
            pending.extend(unseen.map(|&index| &self.obsolete[index].causes));
        }
        Causes { edits: edits.into_iter().collect(), obsolete: obsolete.into_iter().collect() }
    }

    /// The part of the step that led to `causes`.
    pub fn leading_to(&self, causes: &Causes) -> Step {
        let kept = self.behind(causes);
        let renumber = |old: &[usize], kept: &[usize]| {
            old.iter().filter_map(|old| kept.binary_search(old).ok()).collect()
        };
        let narrow = |causes: &mut Causes| {
            *causes = Causes {
                edits: renumber(&causes.edits, &kept.edits),
                obsolete: renumber(&causes.obsolete, &kept.obsolete),
            };
        };
        let mut step = Step {
            edits: kept.edits.iter().map(|&index| self.edits[index].clone()).collect(),
            obsolete: kept.obsolete.iter().map(|&index| self.obsolete[index].clone()).collect(),
            ..self.clone()
        };
        let edited = step.edits.iter().map(|edit| &edit.definition);
        let redone =
            step.obsolete.iter().flat_map(|obsolete| obsolete.subject.iter().chain([&obsolete.definition]));
        let told: BTreeSet<&Name> = edited.chain(redone).collect();
        step.stops.retain(|stop| told.contains(&stop.definition));
        step.retyped.retain(|retyped| told.contains(&retyped.definition));
        step.retyped.iter_mut().for_each(|retyped| narrow(&mut retyped.causes));
        step.obsolete.iter_mut().for_each(|obsolete| narrow(&mut obsolete.causes));
        step
    }
}

/// A declaration whose own tokens changed. A module's header and imports count as one.
#[derive(Clone, Debug)]
pub struct Edit {
    pub definition: Name,
    /// The declaration in the old text; `None` if it was added.
    pub before: Option<Location>,
    /// The declaration in the new text; `None` if it was removed.
    pub after: Option<Location>,
    /// Whether it is no declaration but a package, which has another version. Its places are in the manifest.
    pub is_package: bool,
}

impl Edit {
    pub fn new(definition: Name, before: Option<Location>, after: Option<Location>) -> Edit {
        Edit { definition, before, after, is_package: false }
    }

    /// Whether the declaration has only changed places within its recursive group. Both its places are then the new one.
    pub fn is_reordering(&self) -> bool {
        matches!((&self.before, &self.after), (Some(before), Some(after)) if Arc::ptr_eq(&before.source, &after.source))
    }
}

/// What a piece of redone work follows from. Never empty: every chain ends at an edit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Causes {
    /// Indexes into [`Step::edits`] of the edits that it follows from directly.
    pub edits: Vec<usize>,
    /// Indexes into [`Step::obsolete`].
    pub obsolete: Vec<usize>,
}

impl Causes {
    pub fn of_edits(edits: &[usize]) -> Causes {
        let mut causes = Causes { edits: edits.to_vec(), obsolete: Vec::new() };
        causes.tidy();
        causes
    }

    pub fn extend(&mut self, mut more: Causes) {
        self.edits.append(&mut more.edits);
        self.obsolete.append(&mut more.obsolete);
        self.tidy();
    }

    /// Sorts both lists and drops repeats.
    pub fn tidy(&mut self) {
        for list in [&mut self.edits, &mut self.obsolete] {
            list.sort_unstable();
            list.dedup();
        }
    }
}

#[derive(Clone, Debug)]
pub struct Retyped {
    pub definition: Name,
    /// `None` if the definition appeared.
    pub before: Option<String>,
    /// `None` if the definition went.
    pub after: Option<String>,
    pub causes: Causes,
}

#[derive(Clone, Debug)]
pub struct Obsolete {
    pub definition: Name,
    pub atom: String,
    pub location: Location,
    /// The name of the rule in `rules/` that derived it.
    pub rule: &'static str,
    pub causes: Causes,
    /// The definition or type whose change it answers to, if the rule has one.
    pub subject: Option<Name>,
    /// The reason as a clause in the user's names, such as "it relied on `first` making the type of `x` [num]".
    pub reason: String,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Unified,
    Failed,
}

impl Outcome {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Outcome::Unified => "unified",
            Outcome::Failed => "failed",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Stop {
    pub definition: Name,
    /// The type that its users go on seeing.
    pub type_text: String,
    /// Whether an annotation fixes that type, or it was inferred again and came out the same.
    pub annotated: bool,
}

/// The constraints unified, or tried, in a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub phase_one: usize,
    pub phase_two: usize,
}

/// What a step of glide or Elm did besides unifying.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effort {
    /// The declarations that were lowered.
    pub lowered: usize,
    /// The constraints that were tried on the side, to explain errors.
    pub tried: usize,
    /// The errors that were put into words.
    pub worded: usize,
    /// The errors, worded now or before, whose places were looked up in the present text.
    pub placed: usize,
}

impl std::ops::AddAssign for Work {
    fn add_assign(&mut self, more: Work) {
        self.phase_one += more.phase_one;
        self.phase_two += more.phase_two;
    }
}

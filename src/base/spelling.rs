//! Guesses what a misspelt name was meant to be.

/// The candidate that is a slip or two away from `written`, if exactly one is nearest.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = slips_allowed(written);
    let written = written.to_lowercase();
    let letters = odd_letters(&written);
    // An edit changes how often at most two letters occur, which rules out most names without the costly distance.
    let close = candidates.into_iter().filter(|candidate| {
        candidate.len().abs_diff(written.len()) <= 2 * allowed
            && (odd_letters(candidate) ^ letters).count_ones() as usize <= 2 * allowed
    });
    let mut near: Vec<(usize, &str)> = close
        .map(|candidate| (strsim::osa_distance(&written, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .collect();
    near.sort_unstable();
    near.dedup();
    match near[..] {
        [(least, _), (next, _), ..] if least == next => None,
        _ => near.first().map(|&(_, candidate)| candidate),
    }
}

/// Whether `other` is at most `slips` away from `written`, whatever their case.
pub fn is_within(written: &str, other: &str, slips: usize) -> bool {
    written.len().abs_diff(other.len()) <= 4 * slips
        && strsim::osa_distance(&written.to_lowercase(), &other.to_lowercase()) <= slips
}

/// Whether one name is the other with something put in, taken out or changed at one place, as after a renaming:
/// `viewHeader` and `viewPageHeader`. They must have more in common than not.
pub fn is_akin(written: &str, other: &str) -> bool {
    let pairs = written.bytes().zip(other.bytes());
    let start = pairs.take_while(|(left, right)| left.eq_ignore_ascii_case(right)).count();
    let pairs = written.bytes().skip(start).rev().zip(other.bytes().skip(start).rev());
    let shared = start + pairs.take_while(|(left, right)| left.eq_ignore_ascii_case(right)).count();
    let longer = written.len().max(other.len());
    let holds_the_other = shared == written.len().min(other.len());
    match shared {
        0..=2 => false,
        3 => holds_the_other && longer <= 6,
        _ if holds_the_other => 5 * shared >= 2 * longer,
        _ => 4 * shared >= 3 * longer,
    }
}

fn slips_allowed(written: &str) -> usize {
    match written.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    }
}

/// The numbers of slips that are worth searching for, fewest first.
pub fn distances(written: &str) -> std::ops::RangeInclusive<usize> {
    0..=slips_allowed(written)
}

/// Many names, arranged so that those near one spelling are found without looking at the others.
pub struct Dictionary<Name> {
    /// Sorted by their spellings in lower case, so those with a common start stand together, as in a trie.
    words: Vec<(Box<[char]>, Name)>,
}

impl<Name: Copy> Dictionary<Name> {
    pub fn new<'a>(names: impl IntoIterator<Item = (&'a str, Name)>) -> Self {
        let mut words: Vec<(Box<[char]>, Name)> =
            names.into_iter().map(|(text, name)| (text.to_lowercase().chars().collect(), name)).collect();
        words.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        Dictionary { words }
    }

    /// The names at most `slips` away from `written`, and how many starts of names it took to find them.
    ///
    /// It follows both spellings letter by letter, and tries each kind of slip while it has one to spare: a letter
    /// dropped, added or changed, or two exchanged. A name can be reached in several ways, and so come more than once.
    pub fn within(&self, written: &str, slips: usize) -> (Vec<Name>, usize) {
        let written: Vec<char> = written.to_lowercase().chars().collect();
        let mut found = Vec::new();
        let mut steps = 0;
        // The words that share their first `depth` letters, what is left of `written`, and the slips to spare.
        let mut open = vec![(&self.words[..], 0, &written[..], slips)];
        while let Some((words, depth, rest, spare)) = open.pop() {
            if words.is_empty() {
                continue;
            }
            steps += 1;
            let (ended, mut longer) = words.split_at(words.partition_point(|(word, _)| word.len() == depth));
            match rest {
                [] => found.extend(ended.iter().map(|&(_, name)| name)),
                [next, after @ ..] => open.push((with_letter(longer, depth, *next), depth + 1, after, spare)),
            }
            let Some(spare) = spare.checked_sub(1) else { continue };
            if let [_, after @ ..] = rest {
                open.push((words, depth, after, spare));
            }
            if let [first, second, after @ ..] = rest {
                let exchanged = with_letter(with_letter(longer, depth, *second), depth + 1, *first);
                open.push((exchanged, depth + 2, after, spare));
            }
            while let Some((word, _)) = longer.first() {
                let branch = with_letter(longer, depth, word[depth]);
                longer = &longer[branch.len()..];
                open.push((branch, depth + 1, rest, spare));
                open.extend(rest.get(1..).map(|after| (branch, depth + 1, after, spare)));
            }
        }
        (found, steps)
    }
}

/// Of `words`, which agree up to `depth`, those that have `letter` there.
fn with_letter<Name>(words: &[(Box<[char]>, Name)], depth: usize, letter: char) -> &[(Box<[char]>, Name)] {
    let start = words.partition_point(|(word, _)| word.get(depth) < Some(&letter));
    let length = words[start..].partition_point(|(word, _)| word.get(depth) == Some(&letter));
    &words[start..start + length]
}

/// A bit for each letter that `name` has an odd number of, whatever their case. Letters may share a bit.
fn odd_letters(name: &str) -> u128 {
    name.chars().flat_map(char::to_lowercase).fold(0, |bits, letter| bits ^ (1 << (u32::from(letter) % 128)))
}

#[cfg(test)]
mod tests {
    use super::{Dictionary, is_akin, nearest};

    #[test]
    fn names_are_akin_when_a_renaming_leaves_most_of_one() {
        assert!(is_akin("viewHeader", "viewPageHeader") && is_akin("total", "grandTotal"));
        assert!(!is_akin("viewHeader", "viewFooter") && !is_akin("map", "mapBoth"));
        assert!(!is_akin("view", "viewEverythingElse"));
    }

    #[test]
    fn a_dictionary_finds_just_the_names_within_the_distance() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word = || {
            (0..random.usize(0..7)).map(|_| random.choice(['a', 'b', 'C', 'é']).unwrap()).collect::<String>()
        };
        let names: Vec<String> = (0..300).map(|_| word()).collect();
        let dictionary = Dictionary::new(names.iter().map(String::as_str).zip(0..));
        for (written, slips) in (0..300).map(|round| (word(), round % 3)) {
            let mut found = dictionary.within(&written, slips).0;
            found.sort_unstable();
            found.dedup();
            let is_near = |&index: &usize| strsim::osa_distance(&written, &names[index]) <= slips;
            assert_eq!(found, (0..names.len()).filter(is_near).collect::<Vec<_>>(), "{written} {slips}");
        }
    }

    #[test]
    fn a_search_does_not_grow_with_the_dictionary() {
        let steps = |count: usize| {
            let names: Vec<String> = (0..count).map(|number| format!("value{number}")).collect();
            Dictionary::new(names.iter().map(|name| (name.as_str(), ()))).within("vaule2345", 1).1
        };
        assert_eq!(steps(3_000), steps(30_000));
    }

    #[test]
    fn a_guess_is_made_only_when_one_name_is_close() {
        assert_eq!(nearest("lenght", ["length", "height", "map"]), Some("length"));
        assert_eq!(nearest("foldx", ["foldl", "foldr"]), None);
        assert_eq!(nearest("x", ["y"]), None);
        assert_eq!(nearest("tuUpperCasé", ["toUppercase"]), Some("toUppercase"));
    }
}

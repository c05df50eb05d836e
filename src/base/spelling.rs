//! Guesses what a misspelt name was meant to be.

/// The candidate that is a slip or two away from `written`, if exactly one is nearest.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match written.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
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

/// A bit for each letter that `name` has an odd number of, whatever their case. Letters may share a bit.
fn odd_letters(name: &str) -> u128 {
    name.chars().flat_map(char::to_lowercase).fold(0, |bits, letter| bits ^ (1 << (u32::from(letter) % 128)))
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn a_guess_is_made_only_when_one_name_is_close() {
        assert_eq!(nearest("lenght", ["length", "height", "map"]), Some("length"));
        assert_eq!(nearest("foldx", ["foldl", "foldr"]), None);
        assert_eq!(nearest("x", ["y"]), None);
        assert_eq!(nearest("tuUpperCasé", ["toUppercase"]), Some("toUppercase"));
    }
}

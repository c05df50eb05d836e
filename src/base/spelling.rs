//! Guesses what a misspelt name was meant to be.

/// The candidate that is a slip or two away from `written`, if exactly one is nearest.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match written.chars().count() {
        0..=2 => 0,
        3..=7 => 1,
        _ => 2,
    };
    let written = written.to_lowercase();
    let close =
        candidates.into_iter().filter(|candidate| candidate.len().abs_diff(written.len()) <= 2 * allowed);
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

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn a_guess_is_made_only_when_one_name_is_close() {
        assert_eq!(nearest("lenght", ["length", "height", "map"]), Some("length"));
        assert_eq!(nearest("foldx", ["foldl", "foldr"]), None);
        assert_eq!(nearest("x", ["y"]), None);
    }
}

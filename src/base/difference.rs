//! Where two versions of a list differ, for the front ends that match what is new with what was there.

use std::ops::Range;

/// What is left of each list between the start and the end that they share. Both ranges start at the same index.
pub fn middles<T>(old: &[T], new: &[T], is_same: impl Fn(&T, &T) -> bool) -> [Range<usize>; 2] {
    let is_shared = |&(old, new): &(&T, &T)| is_same(old, new);
    let start = old.iter().zip(new).take_while(is_shared).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_shared).count();
    [start..old.len() - end, start..new.len() - end]
}

#[cfg(test)]
mod tests {
    use super::middles;

    #[test]
    fn the_shared_start_and_end_never_overlap() {
        assert_eq!(middles(b"abcd", b"axyzd", u8::eq), [1..3, 1..4]);
        assert_eq!(middles(b"aa", b"aaa", u8::eq), [2..2, 2..3]);
    }
}

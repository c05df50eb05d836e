//! Versions of packages and of Elm, and ranges of them.

use std::fmt;
use std::ops::Bound;

use pubgrub::Ranges;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(pub [u16; 3]);

impl Version {
    pub fn parse(text: &str) -> Option<Version> {
        let mut parts = text.split('.').map(|part| part.parse().ok().filter(|_| !part.starts_with('+')));
        let version = Version([parts.next()??, parts.next()??, parts.next()??]);
        parts.next().is_none().then_some(version)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch] = self.0;
        write!(formatter, "{major}.{minor}.{patch}")
    }
}

pub type Range = Ranges<Version>;

/// Reads a range such as `1.0.0 <= v < 2.0.0`.
pub fn parse_range(text: &str) -> Option<Range> {
    let bound = |version, comparison| match comparison {
        "<" => Version::parse(version).map(Bound::Excluded),
        "<=" => Version::parse(version).map(Bound::Included),
        _ => None,
    };
    let [lowest, above, "v", below, highest] = *text.split(' ').collect::<Vec<_>>() else { return None };
    Some(Range::from_range_bounds((bound(lowest, above)?, bound(highest, below)?)))
        .filter(|range| !range.is_empty())
}

/// The versions of Elm whose language retyck reads.
pub fn supported_elm() -> Range {
    Range::between(Version([0, 19, 0]), Version([0, 20, 0]))
}

//! The queries that come with retyck. Each is a file in `queries/`, whose first line says what it finds.

pub struct Named {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! named {
    ($($name:literal),+ $(,)?) => {
        &[$(Named { name: $name, text: include_str!(concat!("../../queries/", $name, ".dl")) }),+]
    };
}

pub const ALL: &[Named] = named![
    "dependents",
    "dependencies",
    "path",
    "impact",
    "recursion",
    "writers",
    "message",
    "wildcards",
    "returns",
    "takes",
    "unannotated",
    "layers",
];

/// The comment that a query opens with, up to the end of its first line.
pub fn title(text: &str) -> Option<&str> {
    let line = text.lines().next()?.trim_start().strip_prefix('%')?;
    Some(line.trim_start_matches('%').trim()).filter(|title| !title.is_empty())
}

//! Equality of printed types, up to spacing and the names of their variables.

/// In Elm the start of a variable's name says what it may stand for, so renaming must keep that.
const KINDS: [&str; 4] = ["number", "comparable", "appendable", "compappend"];

pub fn same_type(language: &str, expected: &str, found: &str) -> bool {
    canonical(language, expected) == canonical(language, found)
}

fn canonical(language: &str, printed: &str) -> Vec<String> {
    let tokens = tokens(printed);
    let mut variables: Vec<&str> = Vec::new();
    let renamed = tokens.iter().enumerate().map(|(index, &token)| {
        let is_lower = token.starts_with(char::is_lowercase) && tokens.get(index + 1) != Some(&":");
        let is_variable = match language {
            "elm" => is_lower,
            "b" | "abc" => is_lower && token.trim_end_matches(char::is_numeric).len() == 1,
            _ => token.starts_with(['@', '?']),
        };
        if !is_variable {
            return token.to_owned();
        }
        if !variables.contains(&token) {
            variables.push(token);
        }
        let kind = KINDS.iter().find(|kind| token.starts_with(**kind)).unwrap_or(&"");
        format!("{kind}#{}", variables.iter().position(|known| *known == token).unwrap())
    });
    renamed.collect()
}

fn tokens(printed: &str) -> Vec<&str> {
    let is_word = |character: char| character.is_alphanumeric() || "@?_".contains(character);
    let (mut tokens, mut rest) = (Vec::new(), printed.trim());
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|character| !is_word(character)).unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

#[test]
fn renaming_keeps_sharing_kinds_and_field_names() {
    assert!(same_type("elm", "{ r | x : number } -> r", "{a|x:number1}->a"));
    assert!(!same_type("elm", "a -> a", "a -> b"));
    assert!(!same_type("elm", "number", "a"));
    assert!(!same_type("elm", "{ x : a }", "{ y : a }"));
    assert!(!same_type("glide", "num", "bool"));
}

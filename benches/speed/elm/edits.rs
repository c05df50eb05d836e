//! Finds edits to time in a project laid out by elm-format. All but [`breaking`] leave it free of errors.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;

use retyck::Program;

use super::project::{Module, Project};

pub struct Edit<'a> {
    pub module: &'a Module,
    /// The declaration that is edited.
    pub name: &'a str,
    /// The whole module afterwards.
    pub text: String,
}

impl Edit<'_> {
    /// Whether the edit reaches a module that is checked, and does no harm. `engine` is left as it was.
    fn is_valid(&self, engine: &mut Program) -> bool {
        engine.edit(&self.module.path, &self.text).unwrap();
        let is_valid = engine.why().edited().len() > 0 && engine.diagnostics().is_empty();
        engine.edit(&self.module.path, &self.module.text).unwrap();
        is_valid
    }
}

/// Adds a `let` to the annotated function of median length in the most imported module that has one, apart from the
/// files to `avoid`.
pub fn body<'a>(project: &'a Project, engine: &mut Program, avoid: &HashSet<PathBuf>) -> Option<Edit<'a>> {
    let importers = importers(project);
    let mut modules: Vec<&Module> =
        project.modules.iter().filter(|module| !avoid.contains(&module.path)).collect();
    modules.sort_by_key(|module| Reverse(importers.get(module.name.as_str()).map_or(0, Vec::len)));
    let edit = |module: &'a Module| {
        let text = &module.text;
        let mut functions: Vec<(&str, Range<usize>)> = declarations(text)
            .filter_map(|range| {
                let (head, _) = text[range.clone()].split_once(" =\n")?;
                let (name, _) = head.split_once(' ')?;
                text.contains(&format!("\n{name} :")).then(|| (name, range.start + head.len() + 3..range.end))
            })
            .collect();
        functions.sort_by_key(|(_, body)| body.len());
        let (name, body) = functions.get(functions.len() / 2)?;
        let text =
            replaced(text, body.start..body.start, "    let\n        probe_ =\n            1 + 1\n    in\n");
        Some(Edit { module, name, text })
    };
    modules.into_iter().filter_map(edit).find(|edit| edit.is_valid(engine))
}

/// Changes the custom type that most modules name, of those for which one of the [`variations`] does no harm.
pub fn widely_used_type<'a>(project: &'a Project, engine: &mut Program) -> Edit<'a> {
    let importers = importers(project);
    let mut types = Vec::new();
    for module in &project.modules {
        for range in declarations(&module.text) {
            let mut words = module.text[range.clone()].split_whitespace();
            if let (Some("type"), Some(name)) = (words.next(), words.next().filter(|&name| name != "alias")) {
                let importers = importers.get(module.name.as_str()).into_iter().flatten();
                let users = importers.filter(|importer| occurrences(&importer.text, name).next().is_some());
                types.push((users.count(), module, name, range));
            }
        }
    }
    types.sort_by_key(|&(users, ..)| Reverse(users));
    let mut edits = types.into_iter().flat_map(|(_, module, name, range)| {
        let variations = variations(&module.text[range.clone()]).into_iter();
        variations.map(move |new| Edit { module, name, text: replaced(&module.text, range.clone(), &new) })
    });
    edits.find(|edit| edit.is_valid(engine)).expect("a custom type to edit")
}

/// Turns into `Int` the alias of `String` that makes most errors so or, if none makes any, takes the constructors from
/// the custom type that was `varied`. Returns the files that the errors point into too.
pub fn breaking<'a>(
    project: &'a Project,
    engine: &mut Program,
    varied: &Edit<'a>,
) -> (Edit<'a>, HashSet<PathBuf>) {
    let rewritten = |module: &'a Module, range: Range<usize>, head: &'a str, body: &str| {
        let name = head.split(' ').find(|word| word.starts_with(char::is_uppercase))?;
        Some(Edit { module, name, text: replaced(&module.text, range, &format!("{head}{body}")) })
    };
    let aliases = project.modules.iter().flat_map(|module| {
        declarations(&module.text).filter_map(move |range| {
            let head = module.text[range.clone()].strip_suffix(" =\n    String")?;
            rewritten(module, range, head.starts_with("type alias ").then_some(head)?, " = Int")
        })
    });
    let gutted = declarations(&varied.module.text).filter_map(|range| {
        let (head, _) = varied.module.text[range.clone()].split_once("\n    = ")?;
        rewritten(varied.module, range, head, " = Probe_").filter(|edit| edit.name == varied.name)
    });
    let mut tried = |edit: Edit<'a>| {
        engine.edit(&edit.module.path, &edit.text).unwrap();
        let errors = engine.diagnostics();
        engine.edit(&edit.module.path, &edit.module.text).unwrap();
        (!errors.is_empty()).then_some((edit, errors))
    };
    let worst = aliases.filter_map(&mut tried).max_by_key(|(_, errors)| errors.len());
    let (edit, errors) = worst.or_else(|| gutted.filter_map(tried).next()).expect("an edit that does harm");
    let places =
        errors.iter().flat_map(|error| error.labels().map(|(place, _)| place).chain([error.place()]));
    let files = places.map(|place| place.file().to_owned()).chain([edit.module.path.clone()]).collect();
    (edit, files)
}

/// A custom type with one more constructor, with its last two exchanged, and with its last parameter renamed.
fn variations(declaration: &str) -> Vec<String> {
    const OR: &str = "\n    | ";
    let Some((head, constructors)) = declaration.split_once("\n    = ") else { return Vec::new() };
    let mut variations = vec![format!("{declaration}{OR}Probe_")];
    let mut constructors: Vec<&str> = constructors.split(OR).collect();
    if let [.., before, last] = &mut constructors[..] {
        std::mem::swap(before, last);
        variations.push(format!("{head}\n    = {}", constructors.join(OR)));
    }
    variations.extend(head.split(' ').skip(2).last().map(|parameter| {
        let mut renamed = declaration.to_owned();
        occurrences(declaration, parameter).rev().for_each(|found| renamed.insert(found.end, '_'));
        renamed
    }));
    variations
}

/// The modules that import each module.
fn importers(project: &Project) -> HashMap<&str, Vec<&Module>> {
    let mut importers: HashMap<&str, Vec<&Module>> = HashMap::new();
    for module in &project.modules {
        let imports = module.text.lines().filter_map(|line| line.strip_prefix("import ")?.split(' ').next());
        for name in imports.collect::<HashSet<_>>() {
            importers.entry(name).or_default().push(module);
        }
    }
    importers
}

/// Each line that starts with a small letter, with the indented lines after it. Some may be prose in a comment.
fn declarations(text: &str) -> impl Iterator<Item = Range<usize>> {
    let starts = text.match_indices('\n').map(|(at, _)| at + 1);
    let starts: Vec<usize> = starts.filter(|&at| !text[at..].starts_with([' ', '\n'])).collect();
    let ends: Vec<usize> = starts.iter().skip(1).copied().chain([text.len()]).collect();
    let ranges =
        starts.into_iter().zip(ends).map(|(start, end)| start..start + text[start..end].trim_end().len());
    ranges.filter(|range| text[range.clone()].starts_with(char::is_lowercase))
}

fn occurrences(text: &str, word: &str) -> std::vec::IntoIter<Range<usize>> {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let found = text.match_indices(word).map(|(at, _)| at..at + word.len());
    let whole = found.filter(|found| {
        !text[..found.start].ends_with(is_letter) && !text[found.end..].starts_with(is_letter)
    });
    whole.collect::<Vec<_>>().into_iter()
}

fn replaced(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

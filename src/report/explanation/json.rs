//! An explanation as JSON. `docs/cli.md` describes the fields.

use serde::Serialize;

use crate::analysis::{self, Statement};
use crate::report::json::Place;
use crate::report::text::Paths;

#[derive(Serialize)]
pub struct Explanation<'a> {
    #[serde(flatten)]
    place: Place,
    atom: &'a str,
    definition: &'a str,
    module: Option<&'a str>,
    says: &'a str,
    #[serde(flatten)]
    own: Reasoning<'a>,
    needed: Option<Reasoning<'a>>,
    variables: Vec<Variable<'a>>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct Reasoning<'a> {
    r#type: &'a str,
    steps: Vec<Step<'a>>,
    conclusion: Option<&'a str>,
}

#[derive(Serialize)]
struct Step<'a> {
    #[serde(flatten)]
    place: Place,
    atom: &'a str,
    definition: &'a str,
    module: Option<&'a str>,
    says: &'a str,
    because: &'a [usize],
}

#[derive(Serialize)]
struct Variable<'a> {
    name: &'a str,
    generic: bool,
    says: &'a str,
    chain: Vec<Step<'a>>,
}

impl<'a> Explanation<'a> {
    pub fn new(paths: Paths, explanation: &'a analysis::Explanation) -> Self {
        let reasoning = |reasoning: &'a analysis::Reasoning| Reasoning {
            r#type: &reasoning.type_text,
            steps: steps(paths, &reasoning.steps),
            conclusion: reasoning.conclusion.as_deref(),
        };
        let variable = |variable: &'a analysis::TypeVariable| Variable {
            name: &variable.name,
            generic: variable.is_generic,
            says: &variable.says,
            chain: steps(paths, &variable.chain),
        };
        Explanation {
            place: Place::new(paths, &explanation.location),
            atom: &explanation.atom,
            definition: &explanation.definition.name,
            module: explanation.definition.module.as_deref(),
            says: &explanation.headline,
            own: reasoning(&explanation.own),
            needed: explanation.needed.as_ref().map(reasoning),
            variables: explanation.variables.iter().map(variable).collect(),
            notes: &explanation.notes,
        }
    }
}

fn steps<'a>(paths: Paths, statements: &'a [Statement]) -> Vec<Step<'a>> {
    let step = |statement: &'a Statement| Step {
        place: Place::new(paths, &statement.location),
        atom: &statement.atom,
        definition: &statement.definition.name,
        module: statement.definition.module.as_deref(),
        says: &statement.says,
        because: &statement.because,
    };
    statements.iter().map(step).collect()
}

/// The line for `why --at`, about the program at `path`.
pub fn line(path: &std::path::Path, language: &str, explanation: &analysis::Explanation) -> String {
    #[derive(Serialize)]
    struct Line<'a> {
        path: String,
        language: &'a str,
        #[serde(flatten)]
        explanation: Explanation<'a>,
    }
    let explanation = Explanation::new(Paths::like(path), explanation);
    let line = Line { path: path.display().to_string(), language, explanation };
    serde_json::to_string(&line).expect("every key is a string") + "\n"
}

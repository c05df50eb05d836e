//! Queries: those that need no constraints against a cold check, and a closure against clingo and SQLite.
//! `docs/queries.md` has the method.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use clap::Parser;
use serde_json::Value;

use crate::elm::project::Project;
use crate::process::{interleaved, runnable, running, succeeding};
use crate::table::{milliseconds, number, table};

/// Measures `retyck query` on a copy of an Elm project
#[derive(Parser)]
#[command(bin_name = "cargo bench -- query")]
struct Arguments {
    /// A folder with an elm.json, whose packages are in ELM_HOME. Without one, a project is generated
    folder: Option<PathBuf>,
    /// The binary to measure
    #[arg(long, value_name = "PATH", default_value = env!("CARGO_BIN_EXE_retyck"))]
    retyck: PathBuf,
}

const ARC: &str =
    "arc(A, B) :- constraint(constraint: C, definition: A), uses(constraint: C, definition: B).";

/// Both retyck and clingo read this.
const CLOSURE: &str = "reach(A, B) :- arc(A, B). reach(A, C) :- reach(A, B), arc(B, C).";

const IN_SQL: &str = "CREATE TABLE arc(a TEXT, b TEXT);
.mode tabs
.import arc.tsv arc
CREATE INDEX by_user ON arc(a, b);
WITH RECURSIVE reach(a, b) AS (SELECT a, b FROM arc UNION SELECT reach.a, arc.b FROM reach JOIN arc ON arc.a = reach.b)
SELECT count(*) FROM reach;
";

struct Bench {
    retyck: PathBuf,
    project: Project,
}

pub fn run() {
    let Arguments { folder, retyck } = Arguments::parse_from(crate::arguments());
    let project = folder.map_or_else(|| Project::generated(10_000, None), |folder| Project::copied(&folder));
    println!("{}, of {} lines\n", project.name, project.lines());
    let bench = Bench { retyck: runnable(retyck), project };
    bench.against_a_check();
    bench.closure();
}

impl Bench {
    fn retyck(&self, command: &str, arguments: &[&str]) -> Command {
        let mut retyck = Command::new(&self.retyck);
        retyck.arg(command).arg(&self.project.target).args(["--format", "json"]).args(arguments);
        retyck
    }

    fn rows(&self, query: &str) -> Vec<Vec<Value>> {
        rows_of(&mut self.retyck("query", &["-e", query]))
    }

    /// The value of `X` for which `goals` hold most often, counting the values of `Y`.
    fn commonest(&self, goals: &str) -> String {
        let counted = self.rows(&format!("p(X, Y) :- {goals}. ?- N = count {{ Y : p(X, Y) }}, p(X, _)."));
        counted.last().map_or("none", |row| row[1].as_str().unwrap()).to_owned()
    }

    /// Each named query, with the parameters that give it much to do.
    fn against_a_check(&self) {
        let used = self.commonest("depends(definition: Y, on: X), definition(definition: X)");
        let user = self.commonest("depends(definition: X, on: Y)");
        let near = format!(r#"depends(definition: "{user}", on: M), depends(definition: M, on: X)"#);
        let reached = self.commonest(&format!("{near}, depends(definition: Y, on: X)"));
        let field = self.commonest(r#"occurrence(meaning: X, role: "written", place: Y)"#);
        let custom = self.commonest("constructor(type: X, constructor: Y)");
        let taken = self.commonest("takes(head: X, definition: Y)");
        let importer = self.commonest("import(module: X, imported: Y)");
        let imported = self.commonest("import(imported: X, module: Y)");
        let queries = [
            format!("dependents name={used}"),
            format!("dependencies name={user}"),
            format!("path from={user} to={reached}"),
            "impact".to_owned(),
            "recursion".to_owned(),
            format!("writers field={field}"),
            format!("message name={custom}"),
            "wildcards".to_owned(),
            format!("returns type={taken}"),
            format!("takes type={taken}"),
            "unannotated".to_owned(),
            format!("layers from={importer} to={imported}"),
        ];
        let mut lines = vec![["Query", "Rows", "Time", "A cold check", "Ratio"].map(String::from).to_vec()];
        for query in &queries {
            let arguments = format!("--named {}", query.replace(' ', " --set "));
            let mut asking = self.retyck("query", &arguments.split(' ').collect::<Vec<_>>());
            let rows = rows_of(&mut asking).len();
            let times = times(&mut [asking, self.retyck("check", &[])]);
            let name = query.split(' ').next().unwrap().to_owned();
            lines.push(vec![
                name,
                rows.to_string(),
                milliseconds(times[0]),
                milliseconds(times[1]),
                number(times[0] / times[1]),
            ]);
        }
        println!("{}", table(&lines));
    }

    /// retyck starts from the source, and the others are given the arcs. Each must find as many rows.
    fn closure(&self) {
        let folder = self.project.folder();
        let arcs = self.rows(&format!("{ARC} ?- arc(A, B)."));
        let written = |line: fn(&Value, &Value) -> String| {
            arcs.iter().map(|arc| line(&arc[0], &arc[1])).collect::<String>()
        };
        let save = |file: &str, text: &str| fs::write(folder.join(file), text).unwrap();
        save(
            "arc.tsv",
            &written(|user, used| format!("{}\t{}\n", user.as_str().unwrap(), used.as_str().unwrap())),
        );
        save("closure.sql", IN_SQL);
        save("closure.lp", &(written(|user, used| format!("arc({user},{used}).\n")) + CLOSURE));
        save("count.lp", "rows(N) :- N = #count { A, B : reach(A, B) }. #show rows/1.");

        let counting = format!("{ARC} {CLOSURE} ?- N = count {{ A, B : reach(A, B) }}.");
        let rows = self.rows(&counting)[0][0].to_string();
        let mut rivals = vec![("retyck", self.retyck("query", &["-e", &counting]))];
        // Only the grounder is timed, which is all that such a program needs. It neither counts nor prints the rows.
        if let Some(printed) = printed(tool(folder, "clingo", "--mode=gringo --text closure.lp count.lp")) {
            assert!(printed.contains(&format!("rows({rows}).")), "clingo does not find {rows} rows");
            save("quiet.lp", "#show.");
            rivals.push(("clingo", tool(folder, "clingo", "--mode=gringo closure.lp quiet.lp")));
        }
        let sqlite = || tool(folder, "sqlite3", "-init closure.sql :memory: .quit");
        if let Some(printed) = printed(sqlite()) {
            assert_eq!(printed.trim(), rows);
            rivals.push(("SQLite", sqlite()));
        }
        let (names, mut commands): (Vec<_>, Vec<_>) = rivals.into_iter().unzip();
        let times = times(&mut commands);
        let mut lines = vec![vec![
            format!("{rows} rows from {} arcs", arcs.len()),
            "Time".to_owned(),
            "Ratio".to_owned(),
        ]];
        lines.extend(
            names
                .iter()
                .zip(&times)
                .map(|(name, &time)| vec![name.to_string(), milliseconds(time), number(time / times[0])]),
        );
        println!("{}", table(&lines));
    }
}

fn rows_of(query: &mut Command) -> Vec<Vec<Value>> {
    let mut answer: Value = serde_json::from_slice(&succeeding(query).stdout).unwrap();
    serde_json::from_value(answer["rows"].take()).unwrap()
}

/// In seconds.
fn times(commands: &mut [Command]) -> Vec<f64> {
    let mut runs: Vec<_> = commands.iter_mut().map(running).collect();
    interleaved(&mut runs, |_| {}).iter().map(Duration::as_secs_f64).collect()
}

fn tool(folder: &Path, program: &str, arguments: &str) -> Command {
    let mut tool = Command::new(program);
    tool.current_dir(folder).args(arguments.split(' '));
    tool
}

/// `None` if the program is not installed.
fn printed(mut command: Command) -> Option<String> {
    let output =
        command.output().inspect_err(|_| println!("{} is not installed", command.get_program().display()));
    Some(String::from_utf8(output.ok()?.stdout).unwrap())
}

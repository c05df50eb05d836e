//! How each module came out of linking: its verdict, its unifier, and the export chosen for each import.

use serde::Serialize;

use super::Report;
use super::json::{self, Place};
use super::page::{Page, Style};
use crate::lang::separate::{Linkage, Verdict};

pub fn draw(page: &mut Page, units: &[Linkage]) {
    for Linkage { name, verdict, unifier, choices } in units {
        let style = if *verdict == Verdict::Linked { Style::Good } else { Style::Bad };
        page.styled(Style::Strong, name).plain(": ").styled(style, verdict.name()).end();
        if !unifier.is_empty() {
            let equations: Vec<String> =
                unifier.iter().map(|(unknown, ty)| format!("{unknown} = {ty}")).collect();
            page.plain("  ").plain(equations.join(", ")).end();
        }
        for choice in choices {
            page.plain(format!("  {} : {}", choice.name, choice.required)).styled(Style::Faint, "  is  ");
            page.plain(choice.export.to_string());
            if !choice.instance.is_empty() {
                page.plain(format!("<{}>", choice.instance.join(", ")));
            }
            if choice.declared != choice.required {
                page.plain(" : ").plain(&choice.declared);
            }
            if choice.is_abstract {
                page.styled(Style::Faint, ", by an abstract match");
            }
            page.end();
        }
    }
    page.end();
}

/// The line that `types` would print for `report`, with one more field.
pub fn json_line(report: &Report, units: &[Linkage]) -> String {
    let paths = report.paths();
    let units = units.iter().map(|unit| {
        let imports = unit.choices.iter().map(|choice| Import {
            name: &choice.name,
            r#type: &choice.required,
            place: Place::new(paths, &choice.location),
            export: Export {
                module: choice.export.module.as_deref(),
                r#type: &choice.declared,
                place: Place::new(paths, &choice.declaration),
            },
            instance: &choice.instance,
            r#match: if choice.is_abstract { "abstract" } else { "concrete" },
        });
        let unifier = unit.unifier.iter().map(|(unknown, ty)| (unknown.as_str(), ty.as_str())).collect();
        Unit { name: &unit.name, verdict: unit.verdict.name(), unifier, imports: imports.collect() }
    });
    let units = serde_json::to_string(&units.collect::<Vec<_>>()).expect("every key is a string");
    let line = json::line(report, None);
    format!("{},\"units\":{units}}}\n", line.strip_suffix("}\n").expect("a line is one object"))
}

#[derive(Serialize)]
struct Unit<'a> {
    name: &'a str,
    verdict: &'a str,
    unifier: std::collections::BTreeMap<&'a str, &'a str>,
    imports: Vec<Import<'a>>,
}

#[derive(Serialize)]
struct Import<'a> {
    name: &'a str,
    r#type: &'a str,
    #[serde(flatten)]
    place: Place,
    export: Export<'a>,
    instance: &'a [String],
    r#match: &'a str,
}

#[derive(Serialize)]
struct Export<'a> {
    module: Option<&'a str>,
    r#type: &'a str,
    #[serde(flatten)]
    place: Place,
}

//! A dependency figure in Graphviz's DOT language.

use super::figure::{Fate, Figure, LEGEND};

pub fn dot(figure: &Figure) -> String {
    with_legend(figure, LEGEND)
}

/// Any boxes and arcs, over a line that says what they mean.
pub fn with_legend(figure: &Figure, legend: &'static str) -> String {
    let direction = if figure.is_sideways() { "LR" } else { "TB" };
    let mut lines = vec![
        "digraph why {".to_owned(),
        format!("  graph [rankdir={direction}, fontname=monospace, fontsize=10, label=\"{legend}\"];"),
        "  node [shape=box, style=\"rounded,filled\", fontname=monospace, fontsize=11];".to_owned(),
        "  edge [fontname=monospace, fontsize=10];".to_owned(),
    ];
    for (index, node) in figure.nodes.iter().enumerate() {
        let label = node.lines.iter().map(|line| escaped(line)).collect::<Vec<_>>().join("\\n");
        let (outline, inside) = node.fate.colours();
        lines.push(format!("  n{index} [label=\"{label}\", color=\"{outline}\", fillcolor=\"{inside}\"];"));
    }
    for ((user, used), arc) in &figure.arcs {
        let style = if arc.fate == Fate::Untouched { "solid" } else { "dashed" };
        let label = arc.label();
        let (colour, _) = arc.fate.colours();
        lines.push(format!("  n{user} -> n{used} [style={style}, color=\"{colour}\", label=\"{label}\"];"));
    }
    lines.join("\n") + "\n}\n"
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

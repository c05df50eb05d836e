//! Comparisons as an SVG picture: for each program, a panel of bars for loading and one for modifying.

use super::{Count, FELL_BACK, Reviewed, Row};
use crate::base::wording::clipped;
use crate::report::text::xml;

const MARGIN: usize = 20;
const ROW: usize = 20;
/// The parts of a panel, from left to right.
const LABEL: usize = 140;
const BAR: usize = 230;
const NUMBERS: usize = 130;
const PANEL: usize = LABEL + BAR + NUMBERS;

/// For what is unified the first time and what is redone: in our figures, and in the paper's.
const COLOURS: [[&str; 2]; 2] = [["#4c78a8", "#e4572e"], ["#b4c7dc", "#f3b5a3"]];

pub fn chart(comparisons: &[Reviewed]) -> String {
    let mut drawn = String::new();
    let mut top = MARGIN;
    for comparison in comparisons {
        let Reviewed { path, loading, modifying, .. } = comparison;
        drawn += &text(MARGIN, top, r#"font-size="15" font-weight="bold""#, &clipped(path, 100));
        drawn += &panel(MARGIN, top + ROW, "Loading lazily", &loading.rows);
        drawn += &panel(MARGIN + PANEL, top + ROW, &comparison.modifying_title(), &modifying.rows);
        top += ROW * (3 + loading.rows.len().max(modifying.rows.len()));
    }
    for (place, (colour, meaning)) in
        COLOURS[0].into_iter().zip(["unifications", "of which redone"]).enumerate()
    {
        let left = MARGIN + place * 120;
        drawn += &(bar(left as f64, top, 14.0, colour) + &text(left + 20, top, "", meaning));
    }
    let mut rows = comparisons
        .iter()
        .flat_map(|comparison| comparison.loading.rows.iter().chain(&comparison.modifying.rows));
    if rows.any(|row| row.fell_back) {
        drawn += &text(MARGIN + 280, top, "", FELL_BACK);
    }
    let width = 2 * (MARGIN + PANEL);
    let height = top + ROW + MARGIN;
    let frame = format!(r#"width="{width}" height="{height}""#);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" {frame} viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Helvetica, Arial, sans-serif" font-size="12">
<rect {frame} fill="#ffffff"/>
{drawn}</svg>
"##
    )
}

fn panel(left: usize, top: usize, title: &str, rows: &[Row]) -> String {
    let most = rows.iter().map(|row| row.total().unifications).max().unwrap_or(0).max(1);
    let length = |count: usize| (BAR * count) as f64 / most as f64;
    let mut drawn = text(left + LABEL, top, r#"font-weight="bold""#, title);
    for (place, row) in rows.iter().enumerate() {
        let top = top + ROW * (place + 1);
        let Count { unifications, redone, .. } = row.total();
        let [first_colour, redone_colour] = COLOURS[usize::from(row.published)];
        let start = (left + LABEL) as f64;
        let redone = length(redone.unwrap_or(0).min(unifications));
        let end = start + length(unifications);
        drawn += &text(left + LABEL - 8, top, r#"text-anchor="end""#, &row.label());
        drawn +=
            &(bar(start, top, end - start, first_colour) + &bar(end - redone, top, redone, redone_colour));
        let extra = row.extra.map(|extra| format!(" (+{extra}%)")).unwrap_or_default();
        drawn += &text(end as usize + 6, top, "", &format!("{unifications}{extra}"));
    }
    drawn
}

fn bar(left: f64, top: usize, length: f64, colour: &str) -> String {
    format!(
        "<rect x=\"{left:.1}\" y=\"{}\" width=\"{length:.1}\" height=\"14\" fill=\"{colour}\"/>\n",
        top + 3
    )
}

fn text(left: usize, top: usize, attributes: &str, words: &str) -> String {
    format!("<text x=\"{left}\" y=\"{}\" {attributes}>{}</text>\n", top + 14, xml(words))
}

//! The times as an SVG picture: a row for each project, and a mark for each time on a logarithmic axis.

use super::figures::{Figures, Quantity, name};

const WIDTH: f64 = 900.0;
const LEFT: f64 = 210.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 70.0;
const ROW: f64 = 32.0;

const OURS: &str = "#1f6fb2";
const COMPILER: &str = "#d9480f";

/// Each with its outline and its filling.
const MARKS: [(Quantity, &str, &str); 5] = [
    (Quantity::EngineBody, OURS, "#ffffff"),
    (Quantity::Cold, OURS, OURS),
    (Quantity::CompilerBody, COMPILER, "#ffffff"),
    (Quantity::CompilerCold, COMPILER, COMPILER),
    (Quantity::Scan, "#999999", "#999999"),
];

pub fn chart(measured: &[Figures]) -> String {
    let times = measured.iter().flat_map(|figures| MARKS.iter().filter_map(|mark| figures.get(mark.0)));
    let (least, most) = times.fold((1e-3, 1e-2), |(least, most), time| (time.min(least), time.max(most)));
    let (first, last) = (f64::log10(least).floor(), f64::log10(most).ceil());
    let across = |power: f64| LEFT + (RIGHT - LEFT) * (power - first) / (last - first);
    let bottom = TOP + ROW * measured.len() as f64;

    let mut drawn = String::new();
    for power in first as i32..=last as i32 {
        let (unit, zeros) = [("s", power), ("ms", power + 3), ("µs", power + 6)]
            .into_iter()
            .find(|&(_, zeros)| zeros >= 0)
            .unwrap_or(("ns", power + 9));
        let left = across(power.into());
        drawn += &line((left, TOP), (left, bottom));
        drawn += &text((left, bottom + 14.0), "middle", &format!("{} {unit}", 10_f64.powi(zeros)));
    }
    for (place, figures) in measured.iter().enumerate() {
        let middle = TOP + ROW * (place as f64 + 0.5);
        drawn += &line((LEFT, middle), (RIGHT, middle));
        drawn += &text((LEFT - 12.0, middle), "end", &format!("{}, {} lines", figures.name, figures.lines));
        for (quantity, outline, filling) in MARKS {
            drawn.extend(
                figures.get(quantity).map(|time| mark((across(time.log10()), middle), outline, filling)),
            );
        }
    }
    for (place, (quantity, outline, filling)) in MARKS.into_iter().enumerate() {
        let (left, middle) = (LEFT + 225.0 * (place / 2) as f64, 22.0 + 22.0 * (place % 2) as f64);
        drawn += &mark((left, middle), outline, filling);
        drawn += &text((left + 14.0, middle), "start", &name(quantity).replace('`', ""));
    }
    let height = bottom + 36.0;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="DejaVu Sans, Helvetica, Arial, sans-serif" font-size="12">
<rect width="{WIDTH}" height="{height}" fill="#ffffff"/>
{drawn}</svg>
"##
    )
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64)) -> String {
    format!("<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" stroke=\"#dddddd\"/>\n")
}

fn mark((x, y): (f64, f64), outline: &str, filling: &str) -> String {
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"5\" stroke=\"{outline}\" stroke-width=\"2\" fill=\"{filling}\"/>\n"
    )
}

fn text((x, y): (f64, f64), anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, " ");
    format!("<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\">{words}</text>\n", y + 4.0)
}

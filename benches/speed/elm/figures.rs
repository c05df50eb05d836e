//! What was measured, and the tables made of it.

use std::collections::BTreeMap;

use Quantity::*;

use crate::table::{mebibytes, milliseconds, number, table};

pub struct Figures {
    pub name: String,
    pub lines: usize,
    /// In seconds or in bytes.
    pub amounts: BTreeMap<Quantity, f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Cold,
    CompilerCold,
    Unchanged,
    CompilerUnchanged,
    Body,
    CompilerBody,
    Type,
    CompilerType,
    EngineBody,
    EngineType,
    EngineApart,
    EngineAmongErrors,
    OneThread,
    TwoThreads,
    TwoProcesses,
    Scan,
    Start,
    Memory,
    CompilerMemory,
}

const NAMES: [(Quantity, &str); 19] = [
    (Cold, "`retyck check`, cold"),
    (CompilerCold, "`elm make`, cold"),
    (Unchanged, "`retyck check`, no change"),
    (CompilerUnchanged, "`elm make`, no change"),
    (Body, "`retyck check`, body edit"),
    (CompilerBody, "`elm make`, body edit"),
    (Type, "`retyck check`, type edit"),
    (CompilerType, "`elm make`, type edit"),
    (EngineBody, "running engine, body edit"),
    (EngineType, "running engine, type edit"),
    (EngineApart, "running engine, unrelated edit"),
    (EngineAmongErrors, "the same while errors stand"),
    (OneThread, "`retyck check`, one thread"),
    (TwoThreads, "`retyck check`, two threads"),
    (TwoProcesses, "two one-thread checks at once"),
    (Scan, "only reading and scanning"),
    (Start, "only starting the binary"),
    (Memory, "`retyck check`, peak memory"),
    (CompilerMemory, "`elm make`, peak memory"),
];

/// Each is the first quantity divided by the second.
const RATIOS: [(&str, Quantity, Quantity); 11] = [
    ("cold: `elm make` / `retyck check`", CompilerCold, Cold),
    ("no change: `elm make` / `retyck check`", CompilerUnchanged, Unchanged),
    ("body edit: `elm make` / `retyck check`", CompilerBody, Body),
    ("type edit: `elm make` / `retyck check`", CompilerType, Type),
    ("body edit: `elm make` / running engine", CompilerBody, EngineBody),
    ("type edit: `elm make` / running engine", CompilerType, EngineType),
    ("unrelated edit: while errors stand / clean", EngineAmongErrors, EngineApart),
    ("one thread / two threads", OneThread, TwoThreads),
    ("two checks at once / one", TwoProcesses, OneThread),
    ("peak memory: `elm make` / `retyck check`", CompilerMemory, Memory),
    ("cold `retyck check` / reading and scanning", Cold, Scan),
];

impl Figures {
    pub fn get(&self, quantity: Quantity) -> Option<f64> {
        self.amounts.get(&quantity).copied()
    }
}

pub fn name(quantity: Quantity) -> &'static str {
    NAMES.iter().find(|named| named.0 == quantity).map_or("", |named| named.1)
}

fn row(first: &str, rest: impl IntoIterator<Item = String>) -> Vec<String> {
    [first.to_owned()].into_iter().chain(rest).collect()
}

fn names(measured: &[Figures]) -> impl Iterator<Item = String> {
    measured.iter().map(|figures| figures.name.clone())
}

pub fn amounts(measured: &[Figures]) -> String {
    let lines = measured.iter().map(|figures| figures.lines.to_string());
    let mut rows = vec![row("Measured", names(measured)), row("lines", lines)];
    for (quantity, name) in NAMES {
        let show = if matches!(quantity, Memory | CompilerMemory) { mebibytes } else { milliseconds };
        let cells: Option<Vec<String>> =
            measured.iter().map(|figures| figures.get(quantity).map(show)).collect();
        rows.extend(cells.map(|cells| row(name, cells)));
    }
    table(&rows)
}

pub fn ratios(measured: &[Figures]) -> String {
    let mut rows = vec![row("Ratio", names(measured).chain(["geometric mean".to_owned()]))];
    for (name, above, below) in RATIOS {
        let ratio = |figures: &Figures| Some(figures.get(above)? / figures.get(below)?);
        let Some(ratios) = measured.iter().map(ratio).collect::<Option<Vec<f64>>>() else { continue };
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        rows.push(row(name, ratios.into_iter().chain([mean]).map(number)));
    }
    table(&rows)
}

/// Each project against the one before it, and the last against the first.
pub fn growth(measured: &[Figures]) -> String {
    let mut pairs: Vec<(&Figures, &Figures)> = measured.iter().skip(1).zip(measured).collect();
    if let [first, _, .., last] = measured {
        pairs.push((last, first));
    }
    let heading = pairs.iter().map(|(large, small)| format!("{} / {} lines", large.lines, small.lines));
    let mut rows = vec![row("Growth", heading)];
    for quantity in [Cold, Memory, EngineBody, CompilerCold, CompilerBody] {
        let ratio =
            |(large, small): &(&Figures, &Figures)| Some(number(large.get(quantity)? / small.get(quantity)?));
        let cells: Option<Vec<String>> = pairs.iter().map(ratio).collect();
        rows.extend(cells.map(|cells| row(name(quantity), cells)));
    }
    table(&rows)
}

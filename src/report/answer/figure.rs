//! The proofs of an answer as one picture, in which what several of them need is drawn once.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::proof::ground;
use crate::base::wording::{clipped, counted};
use crate::query::{Answer, Ground, Proof, Refutation};
use crate::report::text::{Paths, printable};
use crate::report::why::figure::{Arc, Fate, Figure, Node};
use crate::report::why::svg;

/// How many boxes are drawn, without `--verbose` and with it, and how wide each is.
const BOXES: [usize; 2] = [40, 400];
const WIDTH: usize = 72;

const OF_PROOFS: &str =
    "An arc leads to a premise. Blue is asked for, yellow derived, and green a fact of the program.";
const OF_REFUTATION: &str = "Each rule that could give the fact leads to its first goal that fails.";

pub fn svg(paths: Paths, answer: &Answer, verbose: bool) -> String {
    match &answer.refutation {
        Some(refutation) => {
            svg::with_legend(&of_refutation(refutation, BOXES[usize::from(verbose)]), OF_REFUTATION)
        }
        None => {
            let proofs = answer.proofs.as_deref().unwrap_or_default();
            svg::with_legend(&of_proofs(paths, proofs, BOXES[usize::from(verbose)]), OF_PROOFS)
        }
    }
}

/// Rows are drawn in order, each from its top down, for as long as there is `room`.
fn of_proofs(paths: Paths, proofs: &[Proof], room: usize) -> Figure {
    let mut figure = Figure::default();
    let mut drawn: FxHashMap<&str, usize> = FxHashMap::default();
    let mut rows = proofs.iter();
    while figure.nodes.len() < room
        && let Some(row) = rows.next()
    {
        let mut open = VecDeque::from([(None, row)]);
        while let Some((conclusion, proof)) = open.pop_front() {
            let node = *drawn.entry(&proof.claim).or_insert_with(|| {
                let is_cut = !proof.premises.is_empty() && figure.nodes.len() + open.len() >= room;
                let ground =
                    ground(paths, &proof.ground) + if is_cut { ", from more than is drawn" } else { "" };
                let node = add(&mut figure, [&proof.claim, &ground], fate(&proof.ground));
                if !is_cut {
                    open.extend(proof.premises.iter().map(|premise| (Some(node), premise)));
                }
                node
            });
            match conclusion {
                Some(conclusion) => connect(&mut figure, conclusion, node),
                None => figure.nodes[node].fate = Fate::Edited,
            }
        }
    }
    if proofs.is_empty() {
        add(&mut figure, ["No rows", ""], Fate::Untouched);
    } else if rows.len() > 0 {
        add(&mut figure, [&format!("and {}", counted(rows.len(), "more row")), ""], Fate::Untouched);
    }
    figure
}

fn of_refutation(Refutation { fact, attempts, .. }: &Refutation, room: usize) -> Figure {
    let mut figure = Figure::default();
    let top = add(&mut figure, [fact, "does not hold"], Fate::Edited);
    for attempt in attempts.iter().take(room) {
        let node = add(
            &mut figure,
            [&attempt.failed, &format!("fails in line {}", attempt.rule.start().line)],
            Fate::Failed,
        );
        connect(&mut figure, top, node);
    }
    if attempts.len() > room {
        add(
            &mut figure,
            [&format!("and {}", counted(attempts.len() - room, "more rule")), ""],
            Fate::Untouched,
        );
    }
    figure
}

/// The boxes borrow the colours of the figure of an edit.
fn fate(ground: &Ground) -> Fate {
    match ground {
        Ground::Rule(_) => Fate::Redone,
        Ground::Fact(_) => Fate::Stopped,
        Ground::Absence | Ground::Test | Ground::Aggregate => Fate::Untouched,
    }
}

fn add(figure: &mut Figure, lines: [&str; 2], fate: Fate) -> usize {
    let lines = lines.into_iter().filter(|line| !line.is_empty());
    figure.nodes.push(Node {
        lines: lines.map(|line| printable(&clipped(line, WIDTH)).into_owned()).collect(),
        fate,
    });
    figure.nodes.len() - 1
}

fn connect(figure: &mut Figure, from: usize, to: usize) {
    figure.arcs.insert((from, to), Arc { fate: Fate::Untouched, rules: BTreeSet::new() });
}

//! An explanation as boxes and arcs, with the answer at the root.

use std::collections::BTreeSet;

use crate::analysis::{Explanation, Statement};
use crate::report::text::{Paths, printable};
use crate::report::why::figure::{Arc, Fate, Figure, Node};

pub const LEGEND: &str = "An arc leads from a statement to one that it follows from.";

/// The most characters in a line of a box, unless one word is longer.
const WIDTH: usize = 44;

/// How many steps of one list are drawn without `--verbose`: those nearest to the answer.
const STEPS: usize = 24;

pub fn figure(paths: Paths, explanation: &Explanation, verbose: bool) -> Figure {
    let mut drawing =
        Drawing { figure: Figure::default(), paths, room: if verbose { usize::MAX } else { STEPS } };
    drawing.figure.is_upright = true;
    let fate = if explanation.needed.is_some() { Fate::Failed } else { Fate::Edited };
    let root = drawing.add(paths.place(&explanation.location), &explanation.headline, fate);
    drawing.hang(root, &explanation.own.steps, explanation.own.endings());
    if let Some(needed) = &explanation.needed {
        let heading = drawing.add("What is needed".to_owned(), &needed.type_text, Fate::Redone);
        drawing.join(root, heading);
        drawing.hang(heading, &needed.steps, needed.endings());
    }
    for variable in &explanation.variables {
        let heading = drawing.add(variable.name.clone(), &variable.says, Fate::Redone);
        drawing.join(root, heading);
        drawing.hang(heading, &variable.chain, Vec::from_iter(variable.chain.len().checked_sub(1)));
    }
    drawing.figure
}

struct Drawing {
    figure: Figure,
    paths: Paths,
    room: usize,
}

impl Drawing {
    fn add(&mut self, title: String, sentence: &str, fate: Fate) -> usize {
        let mut lines = vec![printable(&title).into_owned(), String::new()];
        for word in printable(sentence).split(' ') {
            let last = lines.last_mut().expect("there are two at least");
            if last.is_empty() {
                last.push_str(word);
            } else if last.chars().count() + word.chars().count() < WIDTH {
                last.extend([" ", word]);
            } else {
                lines.push(word.to_owned());
            }
        }
        self.figure.nodes.push(Node { lines, fate });
        self.figure.nodes.len() - 1
    }

    fn join(&mut self, from: usize, to: usize) {
        self.figure.arcs.insert((from, to), Arc { fate: Fate::Untouched, rules: BTreeSet::new() });
    }

    /// Draws `steps`, with an arc from `root` to each of `endings`. Those that there is no room for share a box.
    fn hang(&mut self, root: usize, steps: &[Statement], endings: Vec<usize>) {
        let hidden = steps.len().saturating_sub(self.room);
        let mut nodes = Vec::new();
        if hidden > 0 {
            nodes = vec![self.add(format!("Steps 1 to {hidden}"), "See --verbose", Fate::Untouched); hidden];
        }
        for (index, step) in steps.iter().enumerate().skip(hidden) {
            let title = format!("{}. {}", index + 1, self.paths.place(&step.location));
            let fate = if step.because.is_empty() { Fate::Stopped } else { Fate::Untouched };
            nodes.push(self.add(title, &step.says, fate));
            for &premise in &step.because {
                self.join(nodes[index], nodes[premise]);
            }
        }
        for ending in endings {
            self.join(root, nodes[ending]);
        }
    }
}

//! The merges for a terminal.

use super::analysis::label;
use super::merges::{Merges, Root, Tree};

pub fn render(merges: &Merges) -> String {
    if merges.steps.is_empty() {
        return "With fewer than two symbols there is nothing to merge.".into();
    }
    let mut lines = vec![
        "Each step merges the two lightest trees. #N is the tree that step N made.\n".into(),
        format!("{:8}  queue: {}", "start", list(&merges.leaves, " ")),
    ];
    for (number, step) in (1..).zip(&merges.steps) {
        lines.push(format!("step {number:<3}  {} = {}", list(&step.branches, " + "), describe(&step.merged)));
        lines.push(format!("{:8}  queue: {}", "", list(&step.queue, " ")));
    }
    lines.join("\n")
}

fn list(trees: &[Tree], separator: &str) -> String {
    trees.iter().map(describe).collect::<Vec<_>>().join(separator)
}

fn describe(&Tree { root, weight }: &Tree) -> String {
    match root {
        Root::Leaf { byte } => format!("{}({weight})", label(byte)),
        Root::Merged { step } => format!("#{step}({weight})"),
    }
}

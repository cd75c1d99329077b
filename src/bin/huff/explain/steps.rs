//! The steps for a terminal.

use super::analysis::label;
use super::joins::{Joins, Root, Tree};

pub fn render(joins: &Joins) -> String {
    if joins.steps.is_empty() {
        return "With fewer than two symbols there is nothing to join.".into();
    }
    let mut lines = vec![
        "Each step joins the two lightest trees. #N is the tree that step N made.\n".into(),
        format!("{:8}  queue: {}", "start", list(&joins.leaves, " ")),
    ];
    for (number, step) in (1..).zip(&joins.steps) {
        lines.push(format!("step {number:<3}  {} = {}", list(&step.branches, " + "), describe(&step.joined)));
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
        Root::Joined { step } => format!("#{step}({weight})"),
    }
}

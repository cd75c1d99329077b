//! The explanation for scripts.

use super::analysis::{Analysis, LENGTH_LIMIT, Symbol, label};
use super::joins::{Root, Step, Tree};
use serde_json::{Value, json};

pub fn report(analysis: &Analysis, with_steps: bool) -> Value {
    let symbol = |symbol: &Symbol| {
        json!({
            "byte": symbol.byte,
            "label": label(symbol.byte),
            "count": symbol.count,
            "share": analysis.share(symbol),
            "length": symbol.codeword.length,
            "codeword": symbol.codeword.to_string(),
        })
    };
    let mut report = json!({
        "name": analysis.name,
        "bytes": analysis.len,
        "huffman_bits": analysis.huffman_bits(),
        "length_limit": LENGTH_LIMIT,
        "unlimited_bits": analysis.unlimited_bits(),
        "plain_bits": 8 * analysis.len,
        "fixed_length_bits": analysis.fixed_length() * analysis.len,
        "entropy_bits": analysis.entropy_bits(),
        "stream_bytes": analysis.stream_len,
        "symbols": analysis.symbols.iter().map(symbol).collect::<Vec<Value>>(),
    });
    if with_steps {
        report["steps"] = analysis.joins.steps.iter().map(step).collect();
    }
    report
}

fn step(step: &Step) -> Value {
    json!({ "branches": trees(&step.branches), "weight": step.joined.weight, "bits": step.bits, "queue": trees(&step.queue) })
}

pub fn trees(trees: &[Tree]) -> Value {
    let tree = |&Tree { root, weight }| match root {
        Root::Leaf { byte } => json!({ "byte": byte, "weight": weight }),
        Root::Joined { step } => json!({ "step": step, "weight": weight }),
    };
    trees.iter().map(tree).collect()
}

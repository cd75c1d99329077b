//! Arrays and records of numbers: their sizes, their bits and the memory that they take.

#[path = "../support/mod.rs"]
mod support;

mod inheritance;
mod sizes;

/// Those of all blocks, one a line.
fn codings(packed: &[u8]) -> String {
    huffio::Blocks::new(packed).map(|block| block.unwrap().coding().to_string() + "\n").collect()
}

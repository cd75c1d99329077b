//! The bodies that hold arrays of numbers.

pub(crate) mod array;
pub(crate) mod planes;
mod predictor;

//! The bodies that hold arrays of numbers. They nest:
//!
//! ```text
//! numbers = a column              records  = a column for each field
//! column  = planes | decimals | dictionary, of which the last two are planes again
//! planes  = a filter, and a body for each byte of an element
//! ```

pub(crate) mod array;
pub(crate) mod column;
pub(crate) mod decimals;
pub(crate) mod dictionary;
pub(crate) mod filter;
pub(crate) mod numbers;
pub(crate) mod planes;
pub(crate) mod records;

//! The bodies that hold arrays of numbers. Those of version 3 nest:
//!
//! ```text
//! numbers = a column              records  = a column for each field
//! column  = planes | decimals | dictionary, of which the last two are planes again
//! planes  = a filter, and a body for each byte of a number
//! ```

pub(crate) mod array;
pub(crate) mod column;
pub(crate) mod heads;
pub(super) mod outline;
pub(crate) mod planes;
pub(crate) mod records;

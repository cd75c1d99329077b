//! The bodies that hold arrays of numbers. All of them transpose the numbers into *byte planes*, as Blosc's shuffle
//! does: plane p has byte p of every number, and gets a Huffman code of its own.
//!
//! Versions 1 and 2 have one flat body each, in `array`. The bodies of version 3 nest:
//!
//! ```text
//! numbers   = one column;  records = a column for each field       records.rs
//! column    = a plane set | decimals | a dictionary                column.rs
//! plane set = a filter such as delta coding, and the byte planes   planes.rs
//! ```
//!
//! Decimals and dictionaries are themselves stored as one or two plane sets. Each file imports only those below it in
//! that list, and `heads`, which has the header fields of all three levels.

pub(crate) mod array;
pub(crate) mod column;
pub(crate) mod heads;
pub(super) mod outline;
pub(crate) mod planes;
pub(crate) mod records;

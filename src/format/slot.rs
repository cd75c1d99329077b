//! A [`Slot`] is the spot in the output where one body goes.
//!
//! It writes the fields in front of the body (kind, decoded length, body length), which depend on what the body lies
//! in, so that the body's writer need not know. It can be filled again, which lets the encoder replace one coding by
//! another.

use super::Kind;
use super::fields::Output;

pub(crate) struct Slot<'a, 'buffer> {
    output: &'a mut Output<'buffer>,
    start: usize,
    parent: Parent,
}

/// What the body lies in.
#[derive(Clone, Copy)]
enum Parent {
    /// A block: the kind and the decoded length come first.
    Block,
    /// Another body, which knows the decoded length: the kind comes first.
    Nested,
    /// An array body, which lists its planes' kinds ahead of them: the kind goes to this position of the output.
    Listed(usize),
}

impl<'a, 'buffer> Slot<'a, 'buffer> {
    pub(super) fn of_block(output: &'a mut Output<'buffer>) -> Self {
        Self { start: output.position(), output, parent: Parent::Block }
    }

    pub(super) fn nested(output: &'a mut Output<'buffer>) -> Self {
        Self { start: output.position(), output, parent: Parent::Nested }
    }

    pub(super) fn listed(output: &'a mut Output<'buffer>, kind_position: usize) -> Self {
        Self { start: output.position(), output, parent: Parent::Listed(kind_position) }
    }

    /// Replaces what the slot holds with the body that `write` makes. Returns the size, with that of the length field.
    pub(super) fn fill(&mut self, kind: Kind, decoded_len: usize, write: impl FnOnce(&mut Output<'buffer>)) -> usize {
        self.output.rewind(self.start);
        match self.parent {
            Parent::Block | Parent::Nested => self.output.put(&[kind as u8]),
            Parent::Listed(position) => self.output.put_at(position, kind as u8),
        }
        if let Parent::Block = self.parent {
            self.output.put_varint(decoded_len as u64);
        }
        let start = self.output.position();
        match kind.implied_body_len(decoded_len) {
            Some(_) => write(self.output),
            None => self.output.put_with_length(decoded_len, write),
        }
        self.output.position() - start
    }
}

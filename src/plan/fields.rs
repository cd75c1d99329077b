//! What a search finds and later spans inherit: how data divides into numbers, and what is done to each.

use super::{Element, Settings, body, column};
use crate::format::arrays::heads::{BodyHead, MAX_RECORDS_LEN};
use crate::format::arrays::{array, records};
use crate::format::body::Slot;
use crate::format::{Kind, Version};
use crate::kernel::Workspace;
use crate::kernel::numbers::NumberType;
use crate::kernel::numbers::planes::Filter;

/// More would not pay for their tables.
pub(super) const MAX_FIELDS: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Planes,
    Dictionary,
    Decimals,
}

/// The steps for one column. Divisors, exponents and dictionaries are found anew for each block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Field {
    pub(super) number: NumberType,
    pub(super) form: Form,
    /// For the numbers, or for the indices or integers that stand in for them.
    pub(super) filter: Filter,
}

impl Field {
    pub(super) const fn plain(width: usize, filter: Filter) -> Self {
        Self { number: NumberType::new(width, false), form: Form::Planes, filter }
    }
}

/// A plain array is records of one field.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// A position in the stream at which the first field begins.
    origin: u64,
    field_count: usize,
    fields: [Field; MAX_FIELDS],
}

/// The body that `version` has for plain arrays.
pub(super) fn array_kind(version: Version) -> Kind {
    [Kind::Numbers, Kind::Array].into_iter().find(|&kind| version.has(kind)).unwrap_or(Kind::Planes)
}

/// Whether `version` can write such planes.
pub(super) fn allows(version: Version, width: usize, filter: Filter) -> bool {
    version.has(Kind::Numbers) || array::can_hold(array_kind(version), width, filter)
}

impl Layout {
    pub(super) fn new(origin: u64, first: Field) -> Self {
        Self { origin, field_count: 1, fields: [first; MAX_FIELDS] }
    }

    /// There are fewer than [`MAX_FIELDS`] so far.
    pub(super) fn push(&mut self, field: Field) {
        self.fields[self.field_count] = field;
        self.field_count += 1;
    }

    /// The planes that the element's name stands for, from the stream's first byte on.
    pub(super) fn named(Settings { element, version, .. }: Settings) -> Option<Self> {
        let width = element.width().filter(|&width| width > 1)?;
        let filter = if matches!(element, Element::Bf16 | Element::F32) { Filter::Rotation } else { Filter::None };
        allows(version, width, filter).then(|| Self::new(0, Field::plain(width, filter)))
    }

    pub(super) fn fields(&self) -> &[Field] {
        &self.fields[..self.field_count]
    }

    pub(super) fn fields_mut(&mut self) -> &mut [Field] {
        &mut self.fields[..self.field_count]
    }

    /// How many bytes after `position` a field begins.
    pub(super) fn lead(&self, position: u64) -> usize {
        self.next_field(position).0
    }

    pub(super) fn record_len(&self) -> usize {
        self.fields().iter().map(|field| field.number.width()).sum()
    }

    /// How far into a record `position` lies.
    fn phase(&self, position: u64) -> usize {
        let record_len = self.record_len() as u64;
        ((position % record_len + record_len - self.origin % record_len) % record_len) as usize
    }

    /// How many bytes after `position` a field begins, and which.
    fn next_field(&self, position: u64) -> (usize, usize) {
        let phase = self.phase(position);
        let (mut offset, mut index) = (0, 0);
        while offset < phase {
            offset += self.fields[index].number.width();
            index += 1;
        }
        (offset - phase, index)
    }

    /// Whether `len` bytes at `position` have a whole record.
    pub(super) fn fits(&self, position: u64, len: usize) -> bool {
        self.lead(position) + self.record_len() <= len
    }

    /// Whether both give the same blocks.
    pub(super) fn equals(&self, other: &Self) -> bool {
        self.fields() == other.fields() && self.phase(other.origin) == 0
    }

    /// How many of `len` bytes go into each block.
    pub(super) fn block_len(&self, len: usize) -> usize {
        if self.field_count == 1 { len } else { len.div_ceil(len.div_ceil(MAX_RECORDS_LEN)) }
    }

    /// Writes `data`, which lies at `position` and [`fits`](Self::fits).
    pub(super) fn write(
        &self,
        work: &mut Workspace<'_>,
        settings: Settings,
        data: &[u8],
        position: u64,
        mut slot: Slot<'_, '_>,
    ) {
        let (lead, first) = self.next_field(position);
        let fields = self.fields();
        let field = |place: usize| fields[(first + place) % fields.len()];
        let numbers = (0..fields.len()).map(|place| field(place).number);
        let kind = array_kind(settings.version);
        if kind == Kind::Numbers
            && let Some(head) = BodyHead::new(data.len(), lead, numbers.clone())
        {
            records::write(head, numbers, data, &mut slot, &mut |place, numbers, output| {
                column::write(work, settings, field(place), numbers, output)
            });
        } else if kind != Kind::Numbers
            && let Some(layout) = array::Layout::new(kind, data.len(), field(0).number.width(), lead, field(0).filter)
        {
            array::write(work, layout, data, &mut slot, &column::plane_writer(settings));
        } else {
            body::write_plane(work, settings, data, slot);
        }
    }
}

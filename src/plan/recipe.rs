//! What planning hands to writing: a span's segments, and the steps for the fields of each.

use super::settings::Settings;
use crate::kernel::numbers::planes::Filter;
use crate::kernel::numbers::{Column, NumberType};
use crate::layout::{self, Element};
use std::ops::Range;

/// The documented memory limit has room for a plan with so many segments and fields, and for one more recipe.
const MAX_SEGMENTS: usize = 120;
const MAX_FIELDS: usize = 128;

/// Some of a stream's data.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub(crate) data: &'a [u8],
    /// How many bytes of the stream's data come before it.
    pub(crate) position: u64,
}

impl Span<'_> {
    pub(crate) fn part(self, range: Range<usize>) -> Self {
        Self { position: self.position + range.start as u64, data: &self.data[range] }
    }

    /// How many bytes lie before the first position that is `origin` plus a multiple of `period`.
    pub(crate) fn offset_of(self, origin: u64, period: usize) -> usize {
        let period = period as u64;
        ((origin % period + period - self.position % period) % period) as usize
    }
}

/// What goes into the planes: the numbers, their indices in a list of values, or floats as integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Planes,
    Dictionary,
    Decimals,
}

impl Form {
    /// The filter for a dictionary's values, which rise, or for the exceptions among decimals.
    pub(super) fn side_filter(self) -> Filter {
        if self == Self::Dictionary { Filter::Differences([1, 0]) } else { Filter::None }
    }
}

/// A number in each record, and the steps for its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) number: NumberType,
    pub(crate) form: Form,
    /// For the numbers, or for the indices or integers that stand in for them.
    pub(crate) filter: Filter,
}

impl Field {
    pub(super) const fn plain(number: NumberType) -> Self {
        Self { number, form: Form::Planes, filter: Filter::None }
    }

    /// With the planes that the element's name stands for.
    fn named(field: layout::Field) -> Self {
        let filter =
            if matches!(field.element, Element::Bf16 | Element::F32) { Filter::Rotation } else { Filter::None };
        Self { filter, ..Self::plain(field.number()) }
    }
}

/// The lags that are worth trying besides 1, such as a number of channels or the length of a row. A 0 is none.
pub(super) type Lags = [u32; LAG_COUNT];
pub(crate) const LAG_COUNT: usize = 3;

/// An array is records of one field, and plain bytes have none.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    /// A position in the stream at which a record begins.
    pub(super) origin: u64,
    pub(super) lags: Lags,
    field_count: usize,
    fields: [Field; MAX_FIELDS],
}

impl Default for Recipe {
    fn default() -> Self {
        Self::BYTES
    }
}

impl Recipe {
    pub(super) const BYTES: Self =
        Self { origin: 0, lags: [0; _], field_count: 0, fields: [Field::plain(NumberType::new(1, false)); _] };

    /// Fills it anew, in place since it is large. Fails if there are too many `fields`.
    pub(super) fn set(
        &mut self,
        origin: u64,
        lags: Lags,
        fields: impl IntoIterator<Item = Field>,
    ) -> Option<&mut Self> {
        self.origin = origin;
        self.lags = lags;
        self.field_count = 0;
        for field in fields {
            *self.fields.get_mut(self.field_count)? = field;
            self.field_count += 1;
        }
        Some(self)
    }

    /// Makes it what the caller's layout, or else the named element, stands for without a look at the data.
    pub(super) fn set_named(&mut self, settings: &Settings) {
        let named = match &settings.layout {
            Some(layout) => self.set(layout.offset, layout.lags(), layout.fields().iter().copied().map(Field::named)),
            None => self.set(0, [0; _], [Field::named(layout::Field::new(settings.element, false))]),
        };
        if named.is_none_or(|named| named.record_len() == 1) {
            self.field_count = 0;
        }
    }

    pub(crate) fn fields(&self) -> &[Field] {
        &self.fields[..self.field_count]
    }

    pub(super) fn is_bytes(&self) -> bool {
        self.field_count == 0
    }

    pub(super) fn fields_mut(&mut self) -> &mut [Field] {
        &mut self.fields[..self.field_count]
    }

    pub(super) fn record_len(&self) -> usize {
        self.fields().iter().map(|field| field.number.width()).sum()
    }

    /// How many bytes back the steps reach: a row, a frame of channels, or just a record. 0 for plain bytes.
    pub(super) fn reach(&self) -> usize {
        let lags = self.fields().iter().flat_map(|field| field.filter.lags());
        self.record_len() * lags.fold(1, u32::max) as usize
    }

    /// The lengths that a block had best be a multiple of, the best first: a row, a frame of channels, a record.
    pub(super) fn units(&self) -> impl Iterator<Item = usize> {
        let record_len = self.record_len();
        let number_len = self.fields().first().map_or(0, |field| field.number.width());
        let frame_len = self.fields().first().map_or(0, |field| record_len * field.filter.lags()[0] as usize);
        [self.reach(), frame_len, record_len].into_iter().filter(move |&unit| unit > number_len)
    }

    /// Each field's numbers in `span`.
    pub(crate) fn columns<'a>(&self, span: Span<'a>) -> impl Iterator<Item = Column<'a>> {
        let record_len = self.record_len();
        self.fields().iter().scan(self.phase(), move |origin, field| {
            let bytes = span.data.get(span.offset_of(*origin, record_len)..).unwrap_or_default();
            *origin += field.number.width() as u64;
            Some(Column::new(bytes, record_len, field.number))
        })
    }

    /// Where the stream's first record would begin, if it had records from its start.
    pub(crate) fn phase(&self) -> u64 {
        self.origin % self.record_len().max(1) as u64
    }

    /// How many bytes of `span` come before a field begins, and which field that is.
    pub(super) fn first_field(&self, span: Span<'_>) -> (usize, usize) {
        let mut lead = span.offset_of(self.origin, self.record_len());
        let mut first = self.field_count;
        while lead >= self.fields[first - 1].number.width() {
            first -= 1;
            lead -= self.fields[first].number.width();
        }
        (lead, first % self.field_count)
    }
}

/// Recipes are equal if they give the same blocks.
impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        self.fields() == other.fields() && self.phase() == other.phase()
    }
}

/// A part of a span that has one recipe.
struct Segment {
    end: usize,
    origin: u64,
    /// Where its fields are among those of the plan.
    fields: Range<usize>,
}

/// The segments of a span, in order.
#[derive(Default)]
pub(crate) struct Plan {
    segments: Vec<Segment>,
    fields: Vec<Field>,
}

impl Plan {
    /// How many bytes it is for.
    pub(crate) fn len(&self) -> usize {
        self.segments.last().map_or(0, |segment| segment.end)
    }

    pub(super) fn clear(&mut self) {
        self.segments.clear();
        self.fields.clear();
    }

    pub(super) fn is_full(&self) -> bool {
        self.segments.len() >= MAX_SEGMENTS || self.fields.len() >= MAX_FIELDS
    }

    /// Gives the next `len` bytes a recipe, if there are any.
    pub(super) fn push(&mut self, len: usize, recipe: &Recipe) {
        if len > 0 {
            let (end, first) = (self.len() + len, self.fields.len());
            // Plain bytes find their own cuts.
            self.segments.pop_if(|last| last.fields.is_empty() && recipe.is_bytes());
            self.fields.reserve_exact(recipe.field_count);
            self.fields.extend(recipe.fields());
            self.segments.push(Segment { end, origin: recipe.origin, fields: first..self.fields.len() });
        }
    }

    /// Leaves the last `len` bytes to the next span, unless they are all of a segment.
    pub(super) fn shorten(&mut self, len: usize) {
        let start = self.segments.iter().nth_back(1).map_or(0, |segment| segment.end);
        if let Some(last) = self.segments.last_mut().filter(|last| last.end - start > len) {
            last.end -= len;
        }
    }

    /// Shows `visit` each segment's part of `span`, and its recipe.
    pub(crate) fn for_each(&self, span: Span<'_>, mut visit: impl FnMut(Span<'_>, &Recipe)) {
        let mut recipe = Recipe::BYTES;
        let mut start = 0;
        for segment in &self.segments {
            recipe.set(segment.origin, [0; _], self.fields[segment.fields.clone()].iter().copied());
            visit(span.part(start..segment.end), &recipe);
            start = segment.end;
        }
    }
}

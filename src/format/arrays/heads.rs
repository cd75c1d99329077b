//! The header fields, or *heads*, of format version 3's arrays, as types that can hold only what the format allows.
//!
//! | Head | In front of | Fields |
//! |---|---|---|
//! | [`BodyHead`] | a block's body of numbers (one field) or records (several) | lead (bytes before the first number), record length |
//! | [`ColumnHead`] | the numbers of one field | width, byte order, form, the form's parameters |
//! | [`PlaneSetHead`] | a *plane set*: the byte planes of one array | filter, delta lags, divisor |
//!
//! Each field is a *guarded* number: a varint with a parity bit. Each rule stands once, in a head's `read`. The decoder
//! runs that on the stream. The encoder gets a head from `new`, which runs the same `read` on the values that it
//! proposes, and returns `None` if they are refused. So a head that a reader refuses cannot be written.

use crate::error::{Error, Fault};
use crate::format::fields::{Cursor, Output};
use crate::kernel::numbers::decimals::{Scale, max_exponent};
use crate::kernel::numbers::dictionary::index_width;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::{MAX_WIDTH, NumberType, WIDTHS};

/// The most bytes in one record.
pub(crate) const MAX_RECORD_LEN: usize = 256;

/// The most data in a records body. Each field is decoded into a buffer of its own, which must fit the memory limit.
pub(crate) const MAX_RECORDS_LEN: usize = 512 << 10;

/// Where a head's values come from: the stream, or the encoder's [`Proposal`].
pub(in crate::format) trait Source {
    /// Where the next value is, for errors.
    fn offset(&self) -> u64;

    /// The next value, which must lie within `min..=max`.
    fn value(&mut self, name: &'static str, min: u64, max: u64) -> Result<u64, Error>;

    /// Like [`value`](Self::value), as a `usize`.
    fn size(&mut self, name: &'static str, min: usize, max: usize) -> Result<usize, Error> {
        self.value(name, min as u64, max as u64).map(|value| value as usize)
    }
}

impl Source for Cursor<'_> {
    fn offset(&self) -> u64 {
        Cursor::offset(self)
    }

    fn value(&mut self, name: &'static str, min: u64, max: u64) -> Result<u64, Error> {
        self.guarded(name, min, max)
    }
}

/// The values that the encoder would like to write.
struct Proposal<Values>(Values);

impl<Values: Iterator<Item = u64>> Source for Proposal<Values> {
    fn offset(&self) -> u64 {
        0
    }

    fn value(&mut self, _name: &'static str, min: u64, max: u64) -> Result<u64, Error> {
        // Every `new` drops the error, so any will do.
        self.0.next().filter(|value| (min..=max).contains(value)).ok_or(Fault::BodyOverrun.at(0))
    }
}

/// What a numbers or records body begins with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct BodyHead {
    lead: usize,
    /// `None` in a numbers body.
    record_len: Option<usize>,
}

impl BodyHead {
    /// The head for `len` bytes of data that repeat `fields` after `lead` bytes. One field makes a numbers body.
    pub(crate) fn new(len: usize, lead: usize, fields: impl Iterator<Item = NumberType> + Clone) -> Option<Self> {
        let record_len = fields.clone().map(NumberType::width).sum::<usize>();
        let has_records = fields.clone().count() > 1;
        let head = Self::read(&mut Proposal([lead as u64, record_len as u64].into_iter()), has_records, len).ok()?;
        let mut offset = 0;
        for number in fields {
            ColumnHead::read_number(
                &mut Proposal(ColumnHead::number_values(number)),
                head.max_field_width(len, offset),
            )
            .ok()?;
            offset += number.width();
        }
        Some(head)
    }

    /// Reads the head of a body that decodes to `len` bytes.
    pub(in crate::format) fn read(source: &mut impl Source, has_records: bool, len: usize) -> Result<Self, Error> {
        debug_assert!(len > 0);
        if has_records {
            Fault::check_range("decoded length of records", len as u64, 2, MAX_RECORDS_LEN)
                .map_err(|fault| fault.at(source.offset()))?;
        }
        let lead = source.size("lead", 0, len.min(MAX_WIDTH) - 1)?;
        let record_len = has_records.then(|| source.size("record length", 2, MAX_RECORD_LEN.min(len - lead)));
        Ok(Self { lead, record_len: record_len.transpose()? })
    }

    pub(super) fn write(self, output: &mut Output<'_>) {
        [self.lead].into_iter().chain(self.record_len).for_each(|value| output.put_guarded(value as u64));
    }

    pub(in crate::format) fn lead(self) -> usize {
        self.lead
    }

    pub(in crate::format) fn record_len(self) -> Option<usize> {
        self.record_len
    }

    /// The most bytes that the field at `offset` in a record may have: the rest of the record. The first field gets one
    /// byte less, since a records body must have two fields or more. That bounds the buffer that a
    /// decoder needs for one column.
    fn max_field_width(self, len: usize, offset: usize) -> usize {
        self.record_len.map_or(len - self.lead, |record_len| record_len - offset.max(1))
    }
}

/// How a column holds its numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Directly, in one plane set.
    Planes,
    /// As indices into a table of this many values.
    Dictionary { values: usize },
    /// Floats as scaled integers, but for this many exceptions.
    Decimals { scale: Scale, exceptions: usize },
}

/// The size of a plane set: `count` numbers of `width` bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Extent {
    pub(crate) width: usize,
    pub(crate) count: usize,
}

/// What a column begins with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ColumnHead {
    number: NumberType,
    count: usize,
    form: Form,
}

impl ColumnHead {
    /// The head for `count` numbers, at least one, or `None` if the format forbids this form for them.
    pub(crate) fn new(number: NumberType, count: usize, form: Form) -> Option<Self> {
        let source = &mut Proposal(Self { number, count, form }.values());
        let number = Self::read_number(source, MAX_WIDTH).ok()?;
        Self::read_form(source, number, count).ok()
    }

    /// Reads the head of the field at `offset` in the records of a `body` that has `len` bytes of data. The column of
    /// a numbers body is at offset 0.
    pub(in crate::format) fn read(
        source: &mut impl Source,
        body: BodyHead,
        len: usize,
        offset: usize,
    ) -> Result<Self, Error> {
        let number = Self::read_number(source, body.max_field_width(len, offset))?;
        // The records that have all of this field: (len - lead - offset - width) / record length + 1.
        let count = number.count_in(len - body.lead - offset, body.record_len.unwrap_or(number.width()));
        Self::read_form(source, number, count)
    }

    /// Reads the width and the byte order. A single byte has no byte order.
    fn read_number(source: &mut impl Source, max_field_width: usize) -> Result<NumberType, Error> {
        let offset = source.offset();
        let width = source.size("column width", 1, max_field_width.min(MAX_WIDTH))?;
        if !WIDTHS.contains(&width) {
            return Err(Fault::ColumnWidth { found: width as u8 }.at(offset));
        }
        Ok(NumberType::new(width, source.size("byte order", 0, usize::from(width > 1))? == 1))
    }

    fn read_form(source: &mut impl Source, number: NumberType, count: usize) -> Result<Self, Error> {
        debug_assert!(count > 0);
        // Forms: 0 is planes, 1 a dictionary (not of single bytes), 2 decimals (only of f32 and f64).
        let last_form = match number.width() {
            1 => 0,
            4 | 8 => 2,
            _ => 1,
        };
        let form = match source.size("column form", 0, last_form)? {
            0 => Form::Planes,
            1 => Form::Dictionary { values: source.size("dictionary size", 1, (count / 2).min(1 << 16))? },
            _ => {
                let exponent = source.size("decimal exponent", 0, max_exponent(number.width()))?;
                let multiplies = source.size("decimal operation", 0, 1)? == 1;
                let exceptions = source.size("number of exceptions", 0, count - 1)?;
                Form::Decimals { scale: Scale { exponent, multiplies }, exceptions }
            }
        };
        Ok(Self { number, count, form })
    }

    fn number_values(number: NumberType) -> impl Iterator<Item = u64> {
        [number.width() as u64, number.is_big_endian.into()].into_iter()
    }

    /// The head's fields, in the order of the stream.
    fn values(self) -> impl Iterator<Item = u64> {
        let (values, len) = match self.form {
            Form::Planes => ([0; 4], 1),
            Form::Dictionary { values } => ([1, values, 0, 0], 2),
            Form::Decimals { scale, exceptions } => ([2, scale.exponent, scale.multiplies.into(), exceptions], 4),
        };
        Self::number_values(self.number).chain(values.into_iter().take(len).map(|value| value as u64))
    }

    pub(super) fn write(self, output: &mut Output<'_>) {
        self.values().for_each(|value| output.put_guarded(value));
    }

    pub(in crate::format) fn number(self) -> NumberType {
        self.number
    }

    pub(in crate::format) fn count(self) -> usize {
        self.count
    }

    pub(in crate::format) fn form(self) -> Form {
        self.form
    }

    /// The first plane set: the numbers, or the indices or integers that stand in for them.
    pub(crate) fn main(self) -> Extent {
        let Self { number, count, form } = self;
        match form {
            Form::Planes => Extent { width: number.width(), count },
            Form::Dictionary { values } => Extent { width: index_width(values), count },
            Form::Decimals { exceptions, .. } => Extent { width: number.width(), count: count - exceptions },
        }
    }

    /// The second plane set, if there is one: a dictionary's values, or the exceptions among decimals.
    pub(in crate::format) fn side(self) -> Option<Extent> {
        match self.form {
            Form::Planes | Form::Decimals { exceptions: 0, .. } => None,
            Form::Dictionary { values: count } | Form::Decimals { exceptions: count, .. } => {
                Some(Extent { width: self.number.width(), count })
            }
        }
    }
}

/// What a plane set begins with. The filter is 0 for none, 1 for a rotation of each float's sign bit, and 2, 3 or 4 for
/// zigzag-coded differences with no, one or two lags. With lags a and b, the planes hold
/// `zigzag((x[i] - x[i-a] - x[i-b] + x[i-a-b]) / divisor)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PlaneSetHead {
    scheme: Scheme,
    count: usize,
}

impl PlaneSetHead {
    /// The first `lag` numbers have no predecessor to subtract. Up to this lag they are stored apart, as *seeds*, since
    /// among small differences they would keep the high planes from being all zeros.
    const MAX_SEEDED_LAG: u32 = 64;

    /// The filter that stands for differences with no lag. Each lag adds one.
    const DIFFERENCES: usize = 2;

    /// The head for a plane set of at least one number, or `None` if the format forbids this filter for it. The
    /// `divisor` is ignored unless the filter takes differences.
    pub(crate) fn new(extent: Extent, filter: Filter, divisor: u64) -> Option<Self> {
        let head = Self::read(&mut Proposal(Self::values(filter, divisor)), extent).ok()?;
        (head.scheme.filter == filter).then_some(head)
    }

    pub(in crate::format) fn read(source: &mut impl Source, Extent { width, count }: Extent) -> Result<Self, Error> {
        debug_assert!(count > 0);
        let lag_count = match source.size("filter", 0, Self::DIFFERENCES + 2)? {
            1 if width > 1 => return Ok(Self { scheme: Scheme::simple(width, Filter::Rotation), count }),
            // Release 0.1.2 could mark single bytes as rotated, and left them as they were.
            0 | 1 => return Ok(Self { scheme: Scheme::simple(width, Filter::None), count }),
            filter => filter - Self::DIFFERENCES,
        };
        let seeds_of = |lag: u32| if lag <= Self::MAX_SEEDED_LAG { lag as usize } else { 0 };
        let mut lags = [0; 2];
        if lag_count > 0 {
            lags[0] = source.size("first lag", 1, count - 1)? as u32;
        }
        if lag_count > 1 {
            lags[1] = source.size("second lag", lags[0] as usize, count - seeds_of(lags[0]) - 1)? as u32;
        }
        // The divisor is positive as a signed number: at most 2^(8 * width - 1) - 1.
        let divisor = source.value("divisor", 1, u64::MAX >> (65 - 8 * width))?;
        let scheme = Scheme { width, filter: Filter::Differences(lags), divisor, seeds: lags.map(seeds_of) };
        Ok(Self { scheme, count })
    }

    /// The head's fields, in the order of the stream.
    fn values(filter: Filter, divisor: u64) -> impl Iterator<Item = u64> {
        let [first, second] = filter.lags().map(u64::from);
        let differences = Self::DIFFERENCES as u64;
        let (values, len) = match filter {
            Filter::None => ([0; 4], 1),
            Filter::Rotation => ([1, 0, 0, 0], 1),
            Filter::Differences([0, _]) => ([differences, divisor, 0, 0], 2),
            Filter::Differences([_, 0]) => ([differences + 1, first, divisor, 0], 3),
            Filter::Differences(_) => ([differences + 2, first, second, divisor], 4),
        };
        values.into_iter().take(len)
    }

    pub(super) fn write(self, output: &mut Output<'_>) {
        Self::values(self.scheme.filter, self.scheme.divisor).for_each(|value| output.put_guarded(value));
    }

    pub(crate) fn scheme(self) -> Scheme {
        self.scheme
    }

    pub(in crate::format) fn count(self) -> usize {
        self.count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn planes_take_only_what_a_reader_does() {
        let allows =
            |width, count, filter, divisor| PlaneSetHead::new(Extent { width, count }, filter, divisor).is_some();
        assert!(allows(2, 1, Filter::Rotation, 1) && !allows(1, 9, Filter::Rotation, 1));
        for (lags, least_count) in [([5, 0], 6), ([5, 7], 13), ([65, 70], 71)] {
            let filter = Filter::Differences(lags);
            assert!(allows(4, least_count, filter, 1) && !allows(4, least_count - 1, filter, 1), "{lags:?}");
        }
        assert!([[7, 5], [0, 5]].iter().all(|&lags| !allows(4, 100, Filter::Differences(lags), 1)));
        let zigzag = Filter::Differences([0; 2]);
        assert_eq!([0, 127, 128].map(|divisor| allows(1, 9, zigzag, divisor)), [false, true, false]);
    }

    #[test]
    fn columns_and_bodies_take_only_what_a_reader_does() {
        let number = |width| NumberType::new(width, false);
        let allows = |width, form| ColumnHead::new(number(width), 10, form).is_some();
        let decimals =
            |exponent, exceptions| Form::Decimals { scale: Scale { exponent, multiplies: false }, exceptions };
        assert!(allows(2, Form::Dictionary { values: 5 }) && allows(4, decimals(10, 9)));
        assert!(!allows(2, Form::Dictionary { values: 6 }) && !allows(1, Form::Dictionary { values: 5 }));
        assert!(!allows(4, decimals(11, 9)) && !allows(4, decimals(10, 10)) && !allows(2, decimals(0, 0)));

        let allows =
            |len, lead, widths: &[usize]| BodyHead::new(len, lead, widths.iter().copied().map(number)).is_some();
        assert!(allows(15, 7, &[8]) && allows(12, 2, &[8, 2]) && allows(MAX_RECORDS_LEN, 0, &[8; 32]));
        assert!(!allows(14, 7, &[8]) && !allows(11, 2, &[8, 2]) && !allows(99, 8, &[1]) && !allows(99, 0, &[5]));
        assert!(!allows(MAX_RECORDS_LEN + 1, 0, &[1, 1]) && !allows(999, 0, &[8; 33]));
    }
}

//! Where the fields of a record begin and end.

use super::numbers::{Array, Framing};
use super::periods::Periods;
use super::{Priced, Search};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType, WIDTHS};
use crate::plan::fields::{Layout, MAX_FIELDS};

/// Fewer records do not pay for a table for each of their bytes.
const MIN_RECORDS: usize = 64;

/// What a field takes in bits apart from its planes, and for its time.
const FIELD_OVERHEAD: u64 = 256;

/// About what the table of each of its planes adds.
const TABLE: u64 = 300;

/// For each offset in a record and each width, the rough price of the better byte order.
type Prices = [[Option<(u32, NumberType)>; WIDTHS.len()]; MAX_RECORD_LEN];

/// The cheapest way to cover a record from some offset on: its price, and its first field.
type Covers = [Option<(u32, NumberType)>; MAX_RECORD_LEN + 1];

impl<'a> Search<'a> {
    fn field(&self, record_len: usize, offset: usize, number: NumberType) -> Column<'a> {
        Column::new(&self.span.data[offset..], record_len, number)
    }

    fn rough_field(&mut self, record_len: usize, offset: usize, number: NumberType) -> u64 {
        self.rough(&self.field(record_len, offset, number), 1, self.effort.framing)
    }

    /// `None` unless the data seems to be records of several fields, which might beat the best `array`.
    ///
    /// Neither this nor `cheapest_fields` is inlined, so that their tables leave the stack before the next step.
    #[inline(never)]
    pub(super) fn records(
        &mut self,
        work: &mut Workspace<'_>,
        periods: &Periods<'_>,
        array: Priced<Array>,
    ) -> Option<Priced<Layout>> {
        let record_len = periods.period(1);
        let Framing { lead, number } = array.choice.framing;
        // Fields within so short a number would have shown as channels.
        let is_one_number = record_len <= number.width().min(4);
        if is_one_number || record_len > MAX_RECORD_LEN.min(self.span.data.len() / MIN_RECORDS) {
            return None;
        }
        // Finding the fields takes long, so first the array's own numbers are tried as fields.
        let offsets = (lead..lead + record_len).step_by(number.width());
        let as_fields: u64 = offsets.map(|offset| self.rough_field(record_len, offset, number)).sum();
        if as_fields + TABLE * record_len as u64 > array.bits * self.effort.fields_within / 100 {
            return None;
        }
        let (lead, covers) = self.cheapest_fields(record_len)?;
        let origin = self.span.position + lead as u64;
        let fields = std::iter::successors(covers[0].map(|(_, number)| (0, number)), |&(offset, number)| {
            let offset = offset + number.width();
            covers[offset].filter(|_| offset < record_len).map(|(_, number)| (offset, number))
        });
        if !(2..=MAX_FIELDS).contains(&fields.clone().count()) {
            return None;
        }
        let lags = periods.lags(record_len);
        let mut fields = fields.map(|(offset, number)| {
            let column = self.field(record_len, lead + offset, number);
            let mut best = self.best_steps(&column, lags)?;
            if let Some(dictionary) = self.dictionary(work, &column, lags, 8) {
                best.challenge(dictionary, self.effort.saving.dictionary);
            }
            Some(best)
        });
        let first = fields.next()??;
        let mut records = Priced { choice: Layout::new(origin, first.choice), bits: first.bits };
        for field in fields {
            records.choice.push(field?.choice);
            records.bits += field?.bits + 48;
        }
        Some(records)
    }

    /// Some field begins within any eight bytes. Returns the best such lead, and the fields from there on.
    #[inline(never)]
    fn cheapest_fields(&mut self, record_len: usize) -> Option<(usize, Covers)> {
        let mut prices: Prices = [[None; _]; _];
        for (offset, prices) in prices[..record_len].iter_mut().enumerate() {
            for (price, width) in prices.iter_mut().zip(WIDTHS).take_while(|&(_, width)| width <= record_len) {
                let types = self.types(width);
                let priced = |number: NumberType| {
                    let bits = self.rough_field(record_len, offset, number);
                    ((bits + FIELD_OVERHEAD) as u32, number)
                };
                *price = types.map(priced).min_by_key(|&(bits, _)| bits);
            }
        }
        let covers_from = |lead: usize| {
            let mut covers: Covers = [None; _];
            covers[record_len] = Some((0, NumberType::new(0, false)));
            for offset in (0..record_len).rev() {
                let then_rest = |&(bits, number): &(u32, NumberType)| {
                    Some((bits + (*covers.get(offset + number.width())?)?.0, number))
                };
                let choices = prices[(lead + offset) % record_len].iter().flatten().filter_map(then_rest);
                covers[offset] = choices.min_by_key(|&(bits, _)| bits);
            }
            covers
        };
        let totals = (0..record_len.min(MAX_WIDTH)).filter_map(|lead| Some((covers_from(lead)[0]?.0, lead)));
        totals.min().map(|(_, lead)| (lead, covers_from(lead)))
    }
}

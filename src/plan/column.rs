//! Writing a column with the steps that were chosen for it, as far as they suit this block.

use super::fields::{Field, Form};
use super::sample::Numbers;
use super::{Settings, body, decimals, dictionary, divisor};
use crate::format::Output;
use crate::format::arrays::column::{self, Contents, Part};
use crate::format::arrays::heads::{self, ColumnHead, Extent, PlanesHead};
use crate::format::arrays::planes;
use crate::format::body::Slot;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::Sampler;
use crate::kernel::{Backend, Workspace};

/// So many numbers are asked for a block's exponent, and for its divisor.
const PROBES: usize = 64;
const DIVISOR_SAMPLE: usize = 64;

/// A dictionary's values rise.
pub(super) const FOR_VALUES: Filter = Filter::Differences([1, 0]);

pub(super) fn plane_writer(settings: Settings) -> impl Fn(&mut Workspace<'_>, &[u8], Slot<'_, '_>) {
    move |work, plane, slot| body::write_plane(work, settings, plane, slot)
}

pub(super) fn write(
    work: &mut Workspace<'_>,
    settings: Settings,
    field: Field,
    column: Column<'_>,
    output: &mut Output<'_>,
) {
    let head = |form| ColumnHead::new(field.number, column.count, form);
    let write_part = |work: &mut Workspace<'_>, part, extent, elements: &[u8], output: &mut Output<'_>| {
        let filter = match (part, field.form) {
            (Part::Main, _) => field.filter,
            (Part::Side, Form::Dictionary) => FOR_VALUES,
            (Part::Side, _) => Filter::None,
        };
        write_planes(work, settings, extent, filter, elements, output);
    };
    let mut write = |work: &mut Workspace<'_>, head, contents: Contents<'_>| {
        column::write(work, head, contents, output, &write_part, &plane_writer(settings));
    };
    if field.form == Form::Dictionary
        && let Some((dictionary, mut work)) = dictionary::build(work, settings.level, &column)
        && let Some(head) = head(heads::Form::Dictionary { values: dictionary.count })
    {
        return write(&mut work, head, Contents { main: dictionary.indices, side: dictionary.values, mask: &[] });
    }
    if field.form != Form::Planes
        && let Some(scale) = decimals::scale(&column, PROBES)
    {
        let width = field.number.width();
        let (parts, mut work) = work.lend(column.count * width + 8 * column.count.div_ceil(64));
        let (numbers, mask) = parts.split_at_mut(column.count * width);
        let exceptions = scale.take_apart(work.backend, column, mask, numbers);
        let mask = &mask[..column.count.div_ceil(8)];
        let (main, side) = numbers.split_at((column.count - exceptions) * width);
        if let Some(head) = head(heads::Form::Decimals { scale, exceptions }) {
            return write(&mut work, head, Contents { main, side, mask });
        }
    }
    let (main, mut work) = column.gather(work);
    let head = head(heads::Form::Planes).expect("the body's head has checked the type");
    write(&mut work, head, Contents { main, ..Contents::default() });
}

/// `filter` is a hint. Where these numbers do not allow it, a plainer one takes its place.
fn write_planes(
    work: &mut Workspace<'_>,
    settings: Settings,
    extent: Extent,
    filter: Filter,
    elements: &[u8],
    output: &mut Output<'_>,
) {
    let numbers = Numbers::new(Column::packed(elements, extent.width));
    let with_one_lag = if let Filter::Differences([lag, _]) = filter { Filter::Differences([lag, 0]) } else { filter };
    let plain = [filter, with_one_lag, Filter::None].into_iter().find_map(|filter| PlanesHead::new(extent, filter, 1));
    let plain = plain.expect("any numbers can go unfiltered");
    // A sample's divisor may be too large. That of all the differences is not.
    let is_written = [DIVISOR_SAMPLE, extent.count].into_iter().any(|size| {
        let divisor = sampled_divisor(work.backend, &numbers, &plain.scheme(), size);
        let head = PlanesHead::new(extent, plain.scheme().filter, divisor).unwrap_or(plain);
        planes::write(work, head, elements, output, &plane_writer(settings))
    });
    assert!(is_written, "a common divisor divides");
}

/// Not inlined, so that the sampler has left the stack when the planes are written.
#[inline(never)]
fn sampled_divisor(backend: Backend, numbers: &Numbers<'_>, scheme: &Scheme, size: usize) -> u64 {
    divisor::of(&mut Sampler::new(backend), numbers, scheme, size)
}

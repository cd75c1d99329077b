//! Writing a column with the steps that were chosen for it, as far as they suit this block.

use super::layout::Field;
use super::sample::Numbers;
use super::{Settings, body, decimals, dictionary, divisor};
use crate::format::Output;
use crate::format::arrays::column::{Form, Head};
use crate::format::arrays::dictionary::Part;
use crate::format::arrays::{self, filter, planes};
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
    let head = |form| Head { number: field.number, form };
    let write_part = |work: &mut Workspace<'_>, part, width, elements: &[u8], output: &mut Output<'_>| {
        let filter = match (part, field.form) {
            (Part::Main, _) => field.filter,
            (Part::Side, Form::Dictionary) => FOR_VALUES,
            (Part::Side, _) => Filter::None,
        };
        write_planes(work, settings, width, filter, elements, output);
    };
    if field.form == Form::Dictionary
        && let Some((dictionary, mut work)) = dictionary::build(work, settings.level, &column)
    {
        head(Form::Dictionary).write(output);
        return arrays::dictionary::write(&mut work, &dictionary, output, &write_part);
    }
    if field.form != Form::Planes
        && let Some(scale) = decimals::scale(&column, PROBES)
    {
        let (parts, mut work) = arrays::decimals::Parts::new(work, scale, column);
        head(Form::Decimals).write(output);
        return parts.write(&mut work, output, &write_part, &plane_writer(settings));
    }
    head(Form::Planes).write(output);
    let (elements, mut work) = column.gather(work);
    write_planes(&mut work, settings, field.number.width(), field.filter, elements, output);
}

fn write_planes(
    work: &mut Workspace<'_>,
    settings: Settings,
    width: usize,
    filter: Filter,
    elements: &[u8],
    output: &mut Output<'_>,
) {
    let numbers = Numbers::new(Column::packed(elements, width));
    let count = numbers.column.count;
    let with_fewer_lags = [filter, Filter::Differences([filter.lags()[0], 0])];
    let mut schemes = with_fewer_lags.into_iter().map(|filter| filter::scheme(width, filter, 1));
    let scheme = schemes.find(|&scheme| filter::fits(scheme, count)).unwrap_or(Scheme::simple(width, Filter::None));
    // A sample's divisor may be too large. That of all the differences is not.
    let is_written = [DIVISOR_SAMPLE, count].into_iter().any(|size| {
        let divisor = sampled_divisor(work.backend, &numbers, &scheme, size);
        planes::write(work, Scheme { divisor, ..scheme }, elements, output, &plane_writer(settings))
    });
    assert!(is_written, "a common divisor divides");
}

/// Not inlined, so that the sampler has left the stack when the planes are written.
#[inline(never)]
fn sampled_divisor(backend: Backend, numbers: &Numbers<'_>, scheme: &Scheme, size: usize) -> u64 {
    divisor::of(&mut Sampler::new(backend), numbers, scheme, size)
}

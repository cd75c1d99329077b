//! Writing the columns of a block with the steps that were chosen for them, as far as they suit this block.

use super::body;
use crate::format::Output;
use crate::format::arrays::array::{self, ArrayHead};
use crate::format::arrays::column::{self, Contents, Part};
use crate::format::arrays::heads::{self, BodyHead, ColumnHead, Extent, PlaneSetHead};
use crate::format::arrays::{planes, records};
use crate::format::body::Slot;
use crate::format::sparse::MAX_NESTING;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::Filter;
use crate::plan::recipe::{Field, Form, Recipe, Span};
use crate::plan::settings::Settings;
use crate::plan::steps::{self, Transformed};

/// Writes `block` with this `recipe`, or as plain bytes if the format has no such body.
pub(super) fn write_all(
    work: &mut Workspace<'_>,
    settings: &Settings,
    block: Span<'_>,
    recipe: &Recipe,
    mut slot: Slot<'_, '_>,
) {
    let (data, fields) = (block.data, recipe.fields());
    let (lead, first) = recipe.first_field(block);
    let field = |place: usize| fields[(first + place) % fields.len()];
    let numbers = (0..fields.len()).map(|place| field(place).number);
    if settings.has_all_steps() {
        if let Some(head) = BodyHead::new(data.len(), lead, numbers.clone()) {
            return records::write(head, numbers, data, &mut slot, &mut |place, numbers, output| {
                write(work, settings, field(place), numbers, output);
            });
        }
    } else if let &[Field { number, filter, .. }] = fields
        && let Some(head) = ArrayHead::new(settings.array_kind(), data.len(), number.width(), lead, filter)
    {
        return array::write(work, head, data, &mut slot, &plane_writer(settings));
    }
    body::write(work, settings, data, MAX_NESTING, slot);
}

fn plane_writer(settings: &Settings) -> impl Fn(&mut Workspace<'_>, &[u8], Slot<'_, '_>) {
    move |work, plane, slot| body::write_plane(work, settings, plane, slot)
}

/// The field's form gives way to a plainer one if it fails: a dictionary to decimals, and those to planes.
fn write(work: &mut Workspace<'_>, settings: &Settings, field: Field, column: Column<'_>, output: &mut Output<'_>) {
    let mut write = |form: Form, (head, contents, mut work): Transformed<'_>| {
        let write_part = |work: &mut Workspace<'_>, part, extent, numbers: &[u8], output: &mut Output<'_>| {
            let filter = if part == Part::Main { field.filter } else { form.side_filter() };
            write_planes(work, settings, extent, filter, numbers, output);
        };
        column::write(&mut work, head, contents, output, &write_part, &plane_writer(settings));
    };
    if field.form == Form::Dictionary
        && let Some(dictionary) = steps::dictionary(work, column, usize::MAX)
    {
        return write(Form::Dictionary, dictionary);
    }
    if field.form != Form::Planes
        && let Some(decimals) = steps::decimals(work, column)
    {
        return write(Form::Decimals, decimals);
    }
    let (main, work) = column.gather(work);
    let head = ColumnHead::new(field.number, column.count, heads::Form::Planes);
    let head = head.expect("the body's head has checked the type");
    write(Form::Planes, (head, Contents { main, ..Contents::default() }, work));
}

/// `filter` is a hint. Where these numbers do not allow it, a plainer one takes its place.
fn write_planes(
    work: &mut Workspace<'_>,
    settings: &Settings,
    extent: Extent,
    filter: Filter,
    numbers: &[u8],
    output: &mut Output<'_>,
) {
    let with_one_lag = if let Filter::Differences([lag, _]) = filter { Filter::Differences([lag, 0]) } else { filter };
    let plain =
        [filter, with_one_lag, Filter::None].into_iter().find_map(|filter| PlaneSetHead::new(extent, filter, 1));
    let plain = plain.expect("any numbers can go unfiltered");
    let scheme = plain.scheme();
    let backend = work.backend;
    let mut write = |divisor| {
        let head = PlaneSetHead::new(extent, scheme.filter, divisor).unwrap_or(plain);
        planes::write(work, head, numbers, output, &plane_writer(settings))
    };
    // A sample's divisor may be too large. That of all the differences is not.
    let column = Column::packed(numbers, extent.width);
    let sampled = steps::divisor(backend, column, scheme, steps::PROBES);
    let is_written = write(sampled) || write(scheme.divisor_of(column));
    assert!(is_written, "a common divisor divides");
}

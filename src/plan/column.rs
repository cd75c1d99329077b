//! Writing a column with the steps that were chosen for it, as far as they suit this block.

use super::body;
use super::effort::Search;
use super::recipe::{Field, Form, Lags};
use super::settings::Settings;
use super::steps::{self, FOR_VALUES};
use crate::format::Output;
use crate::format::arrays::column::{self, Contents, Part};
use crate::format::arrays::heads::{self, ColumnHead, Extent, PlaneSetHead};
use crate::format::arrays::planes;
use crate::format::body::Slot;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::Filter;

pub(super) fn plane_writer(settings: Settings) -> impl Fn(&mut Workspace<'_>, &[u8], Slot<'_, '_>) {
    move |work, plane, slot| body::write_plane(work, settings, plane, slot)
}

/// The field's form gives way to a plainer one if it fails: a dictionary to decimals, and those to planes.
/// Differences are taken at whichever of the `lags` suit this block best.
pub(super) fn write(
    work: &mut Workspace<'_>,
    settings: Settings,
    field: Field,
    lags: Option<Lags>,
    column: Column<'_>,
    output: &mut Output<'_>,
) {
    let mut write = |work: &mut Workspace<'_>, head, contents: Contents<'_>, side_filter| {
        let write_part = |work: &mut Workspace<'_>, part, extent: Extent, numbers: &[u8], output: &mut Output<'_>| {
            let filter = match (part, field.filter, lags) {
                (Part::Side, ..) => side_filter,
                (_, Filter::Differences(_), Some(lags)) => {
                    Search::new(settings, None).retune(Column::packed(numbers, extent.width), lags, field.filter)
                }
                _ => field.filter,
            };
            write_planes(work, settings, extent, filter, numbers, output);
        };
        column::write(work, head, contents, output, &write_part, &plane_writer(settings));
    };
    if field.form == Form::Dictionary
        && let Some((head, contents, mut work)) = steps::dictionary(work, column, usize::MAX)
    {
        return write(&mut work, head, contents, FOR_VALUES);
    }
    if field.form != Form::Planes
        && let Some((head, contents, mut work)) = steps::decimals(work, column)
    {
        return write(&mut work, head, contents, Filter::None);
    }
    let (main, mut work) = column.gather(work);
    let head = ColumnHead::new(field.number, column.count, heads::Form::Planes);
    write(
        &mut work,
        head.expect("the body's head has checked the type"),
        Contents { main, ..Contents::default() },
        Filter::None,
    );
}

/// `filter` is a hint. Where these numbers do not allow it, a plainer one takes its place.
fn write_planes(
    work: &mut Workspace<'_>,
    settings: Settings,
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
    let sampled = steps::with_divisor(backend, column, scheme, steps::PROBES).divisor;
    let is_written = write(sampled) || write(scheme.divisor_of(column));
    assert!(is_written, "a common divisor divides");
}

//! A column: numbers of one width and byte order, in one of three forms.

use super::{decimals, dictionary, planes};
use crate::error::{Error, Fault};
use crate::format::fields::{Cursor, Output};
use crate::kernel::Workspace;
use crate::kernel::numbers::{MAX_WIDTH, NumberType, WIDTHS, swap_bytes};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Planes,
    Dictionary,
    Decimals,
}

impl Form {
    const ALL: [Self; 3] = [Self::Planes, Self::Dictionary, Self::Decimals];

    /// The forms that numbers of `width` bytes can take.
    pub(crate) fn all_for(width: usize) -> &'static [Self] {
        match width {
            1 => &Self::ALL[..1],
            4 | 8 => &Self::ALL,
            _ => &Self::ALL[..2],
        }
    }
}

/// What a column begins with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Head {
    pub(crate) number: NumberType,
    pub(crate) form: Form,
}

impl Head {
    pub(crate) fn write(self, output: &mut Output<'_>) {
        output.put_guarded(self.number.width() as u64);
        output.put_guarded(self.number.is_big_endian.into());
        output.put_guarded(self.form as u64);
    }

    /// The numbers may be up to `room` bytes wide.
    pub(in crate::format) fn read(cursor: &mut Cursor<'_>, room: usize) -> Result<Self, Error> {
        let offset = cursor.offset();
        let width = cursor.guarded("column width", 1, room.min(MAX_WIDTH))?;
        if !WIDTHS.contains(&width) {
            return Err(Fault::ColumnWidth { found: width as u8 }.at(offset));
        }
        let is_big_endian = cursor.guarded("byte order", 0, usize::from(width > 1))? == 1;
        let forms = Form::all_for(width);
        let form = forms[cursor.guarded("column form", 0, forms.len() - 1)?];
        Ok(Self { number: NumberType::new(width, is_big_endian), form })
    }

    /// Fills `elements`, of which there is at least one, from what follows the head.
    pub(super) fn decode(
        self,
        work: &mut Workspace<'_>,
        cursor: &mut Cursor<'_>,
        elements: &mut [u8],
    ) -> Result<(), Error> {
        let width = self.number.width();
        match self.form {
            Form::Planes => planes::decode(work, cursor, width, elements),
            Form::Dictionary => dictionary::decode(work, cursor, width, elements),
            Form::Decimals => decimals::decode(work, cursor, width, elements),
        }?;
        if self.number.is_big_endian {
            swap_bytes(work.backend, width, elements);
        }
        Ok(())
    }
}

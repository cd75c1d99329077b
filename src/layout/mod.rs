//! What the data is: the public [`Layout`], which a caller names or the detector finds.

mod element;
mod text;

use crate::format::MAX_BLOCK_LEN;
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::numbers::NumberType;
pub use element::Element;

/// A lag is a product of the last dimensions, and those before these are too far apart to matter.
const MAX_DIMENSIONS: usize = 8;

/// How data divides into numbers: an array of one type or of records, its inner dimensions, and where it begins.
///
/// Its text is `FIELD{,FIELD}`, then optionally `[DIM{,DIM}]`, then optionally `@OFFSET`. A field is `[COUNT*]NAME[be]`,
/// with the [name of an element](Element::names), and `be` for big-endian.
///
/// | Text | Data |
/// |---|---|
/// | `i16[2]@44` | Stereo sound behind a header of 44 bytes |
/// | `f32be[180,360]` | Big-endian grids of 180 rows of 360 |
/// | `i64,2*f64,i16,u8` | Records of 27 bytes |
/// | `byte` | No numbers |
///
/// ```
/// use huffio::{Element, Layout};
///
/// let stereo = Layout::new(&[Element::Int16])?.dimensions(&[2])?.offset(44);
/// assert_eq!(stereo, "i16[2]@44".parse()?);
/// # Ok::<(), huffio::LayoutError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct Layout {
    /// Those from `field_count` on are [`Field::BYTE`], so that equal layouts compare equal.
    fields: [Field; MAX_RECORD_LEN],
    field_count: usize,
    /// The fastest first, and then zeros.
    dimensions: [u64; MAX_DIMENSIONS],
    pub(crate) offset: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    pub(crate) element: Element,
    pub(crate) is_big_endian: bool,
}

impl Field {
    const BYTE: Self = Self { element: Element::Byte, is_big_endian: false };

    /// Single bytes have no byte order.
    pub(crate) fn new(element: Element, is_big_endian: bool) -> Self {
        Self { element, is_big_endian: is_big_endian && element.width() > Some(1) }
    }

    pub(crate) fn number(self) -> NumberType {
        NumberType::new(self.element.width().unwrap_or(1), self.is_big_endian)
    }
}

/// Why a [`Layout`] or the name of an [`Element`] was refused. The message quotes the part at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{part}` {problem}")]
pub struct LayoutError {
    part: String,
    problem: &'static str,
}

impl LayoutError {
    fn new(part: impl ToString, problem: &'static str) -> Self {
        Self { part: part.to_string(), problem }
    }
}

impl Layout {
    const EMPTY: Self = Self { fields: [Field::BYTE; _], field_count: 0, dimensions: [0; _], offset: 0 };

    /// An array of one little-endian element, or of records that have these `fields`, from the first byte on.
    ///
    /// # Errors
    ///
    /// If there is no field, one is [`Element::Auto`], or they take over 256 bytes, which the format cannot hold.
    pub fn new(fields: &[Element]) -> Result<Self, LayoutError> {
        Self::of_fields(fields.iter().map(|&element| Field::new(element, false)))
    }

    pub(crate) fn of_fields(fields: impl Iterator<Item = Field>) -> Result<Self, LayoutError> {
        let mut layout = Self::EMPTY;
        for field in fields {
            layout.push(field, 1).map_err(|problem| LayoutError::new(field.element, problem))?;
        }
        if layout.field_count > 0 { Ok(layout) } else { Err(LayoutError::new("[]", "has no field")) }
    }

    /// Makes every field big-endian.
    pub fn big_endian(self) -> Self {
        Self { fields: self.fields.map(|field| Field::new(field.element, true)), ..self }
    }

    /// Sets all dimensions but the outermost, the slowest first: the channels of a recording, or the height and width
    /// of a series of images. Only the last eight are kept, and one that is too long for a block is passed over.
    ///
    /// # Errors
    ///
    /// If one is 0.
    pub fn dimensions(self, dimensions: &[u64]) -> Result<Self, LayoutError> {
        if dimensions.contains(&0) {
            return Err(LayoutError::new(0, text::NO_DIMENSION));
        }
        let mut fastest_first = dimensions.iter().rev();
        Ok(Self { dimensions: std::array::from_fn(|_| *fastest_first.next().unwrap_or(&0)), ..self })
    }

    /// Sets how many bytes of the stream's data come before the first number.
    pub fn offset(self, offset: u64) -> Self {
        Self { offset, ..self }
    }

    fn push(&mut self, field: Field, count: usize) -> Result<(), &'static str> {
        let width = field.element.width().ok_or("names no type, as a field has to")?;
        let record_len = self.fields().iter().filter_map(|field| field.element.width()).sum::<usize>();
        if count > (MAX_RECORD_LEN - record_len) / width {
            return Err("takes the record over 256 bytes, the most that the format holds");
        }
        self.fields[self.field_count..][..count].fill(field);
        self.field_count += count;
        Ok(())
    }

    /// Whether it says that there are no numbers.
    pub(crate) fn is_bytes(&self) -> bool {
        self.fields() == [Field::BYTE]
    }

    pub(crate) fn fields(&self) -> &[Field] {
        &self.fields[..self.field_count]
    }

    /// How many records lie between neighbours along each of the fastest dimensions, as far as a block can hold that
    /// many. Zeros follow.
    pub(crate) fn lags<const COUNT: usize>(&self) -> [u32; COUNT] {
        let mut lags = self.inner_dimensions().filter(|&dimension| dimension > 1).scan(1u32, |lag, dimension| {
            *lag = lag.saturating_mul(dimension.try_into().unwrap_or(u32::MAX));
            Some(*lag).filter(|&lag| (lag as usize) < MAX_BLOCK_LEN)
        });
        std::array::from_fn(|_| lags.next().unwrap_or(0))
    }

    /// The dimensions, the fastest first.
    fn inner_dimensions(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.dimensions.iter().copied().filter(|&dimension| dimension > 0)
    }
}

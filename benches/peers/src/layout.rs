//! Where the numbers are in a file. pco has to be told that, and huffio can be.

use std::path::Path;

/// The layouts of files whose suffix does not give theirs.
const KNOWN: &str = include_str!("../layouts.txt");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Number {
    U8,
    I16,
    U16,
    I24,
    I32,
    I64,
    F16,
    Bf16,
    F32,
    F64,
}

const NUMBERS: [(&str, Number, usize); 10] = [
    ("u8", Number::U8, 1),
    ("i16", Number::I16, 2),
    ("u16", Number::U16, 2),
    ("i24", Number::I24, 3),
    ("i32", Number::I32, 4),
    ("i64", Number::I64, 8),
    ("f16", Number::F16, 2),
    ("bf16", Number::Bf16, 2),
    ("f32", Number::F32, 4),
    ("f64", Number::F64, 8),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Field {
    pub number: Number,
    pub width: usize,
    pub is_big_endian: bool,
}

impl Field {
    pub const BYTE: Self = Self { number: Number::U8, width: 1, is_big_endian: false };
}

/// Records from `start` up to the next section.
#[derive(Clone)]
pub struct Section {
    pub start: usize,
    pub fields: Vec<Field>,
}

impl Section {
    pub fn record_len(&self) -> usize {
        self.fields.iter().map(|field| field.width).sum()
    }

    /// The same in huffio's words.
    pub fn to_layout(&self) -> Option<huffio::Layout> {
        let text = |field: &Field| {
            let name = NUMBERS.iter().find(|known| known.1 == field.number).map_or("", |known| known.0);
            format!("{name}{}", if field.is_big_endian { "be" } else { "" })
        };
        let layout: huffio::Layout = Vec::from_iter(self.fields.iter().map(text)).join(",").parse().ok()?;
        Some(layout.offset((self.start % self.record_len()) as u64))
    }

    /// Reads forms such as `i16x2` and `364:f32x3,>u16`.
    fn parse(text: &str) -> Option<Self> {
        let (start, list) = text.split_once(':').unwrap_or(("0", text));
        let mut fields = Vec::new();
        for item in list.split(',') {
            let (name, repeats) = item.split_once('x').unwrap_or((item, "1"));
            let &(_, number, width) = NUMBERS.iter().find(|known| known.0 == name.trim_start_matches('>'))?;
            let repeats = repeats.parse::<std::num::NonZeroU8>().ok()?.get().into();
            fields.extend(std::iter::repeat_n(Field { number, width, is_big_endian: name.starts_with('>') }, repeats));
        }
        Some(Self { start: start.parse().ok()?, fields })
    }
}

/// The sections of the file, the first at its start. There are none if its layout is unknown.
pub fn of(path: &Path) -> Vec<Section> {
    let name = path.file_name().unwrap_or_default().display().to_string();
    let listed = KNOWN.lines().find_map(|line| line.strip_prefix(&name)?.strip_prefix(' '));
    let suffix = name.rsplit_once('.').map(|(_, suffix)| if suffix == "rgb" { "u8x3" } else { suffix });
    let words = listed.or(suffix).unwrap_or_default().split_whitespace();
    let mut sections = words.map(Section::parse).collect::<Option<Vec<_>>>().unwrap_or_default();
    if sections.first().is_some_and(|first| first.start > 0) {
        sections.insert(0, Section { start: 0, fields: vec![Field::BYTE] });
    }
    sections
}

//! Layouts and their text.

use crate::round_trip::ELEMENTS;
use crate::support::Random;
use huffio::{Element, Layout};

#[test]
fn the_text_of_every_layout_parses_back_to_it() {
    let mut random = Random(1);
    for _ in 0..2000 {
        let fields: Vec<_> = (0..=random.below(31)).map(|_| ELEMENTS[1 + random.below(10)]).collect();
        let dimensions: Vec<_> = (0..random.below(11)).map(|_| random.next() >> random.below(64) | 1).collect();
        let offset = (random.next() >> random.below(64)) * random.below(2) as u64;
        let layout = Layout::new(&fields).unwrap().dimensions(&dimensions).unwrap().offset(offset);
        for layout in [layout, layout.big_endian()] {
            assert_eq!(layout.to_string().parse(), Ok(layout));
        }
    }
}

#[test]
fn a_text_has_one_spelling_once_it_is_parsed() {
    for text in ["i16[2]@44", "f32be[180,360]", "i64,2*f64,i16,u8", "byte", "256*u8", "bf16be,bf16"] {
        assert_eq!(text.parse::<Layout>().unwrap().to_string(), text);
    }
    for (text, spelling) in [("UINT16BE, 1 * u16be [ 3 , 4 ] @0", "2*i16be[3,4]"), ("complex64,i8be", "2*f32,u8")] {
        assert_eq!(text.parse::<Layout>().unwrap().to_string(), spelling);
    }
    for element in Element::names().map(|name| name.parse::<Element>().unwrap()) {
        assert_eq!(element.to_string().parse(), Ok(element));
    }
}

#[test]
fn an_error_names_the_part_at_fault() {
    for (text, start) in [
        ("", "`` lacks a field"),
        ("i16,,f32", "`i16,,f32` lacks a field"),
        ("i16,f33", "`f33` is no type"),
        ("u8,auto", "`auto` names no type"),
        ("0*u8", "`0` is no count"),
        ("99999999999999999999*u8", "`99999999999999999999` is no count"),
        ("u8,32*f64", "`32*f64` takes the record over 256 bytes"),
        ("u8[3,0]", "`0` is no dimension"),
        ("u8[3x4]", "`3x4` is no dimension"),
        ("u8[3", "`[3` does not end with ]"),
        ("u8@-1", "`-1` is no offset"),
        ("u8@4[2]", "`4[2]` is no offset"),
    ] {
        let message = text.parse::<Layout>().unwrap_err().to_string();
        assert!(message.starts_with(start), "{text}: {message}");
    }
    let refused = [Layout::new(&[]), Layout::new(&[Element::Auto]), Layout::new(&[Element::F64; 33])];
    assert!(refused.iter().all(Result::is_err) && Layout::new(&[Element::F64]).unwrap().dimensions(&[0]).is_err());
}

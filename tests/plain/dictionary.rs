//! Indices into a list of values.

use super::conventions::Reader;
use super::{Checked, number_planes};

pub fn numbers(body: &mut Reader, count: usize, width: usize) -> Checked<Vec<u64>> {
    let size = body.guarded_in(1..=65_536.min(count / 2), "the dictionary size is out of range")?;
    let indices = number_planes::numbers(body, count, if size <= 256 { 1 } else { 2 })?;
    let values = number_planes::numbers(body, size, width)?;
    indices.into_iter().map(|index| values.get(index as usize).copied().ok_or("an index is out of range")).collect()
}

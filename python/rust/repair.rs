//! Sealing a file in place.

use crate::gil::detached;
use crate::options::Options;
use pyo3::prelude::*;
use std::fs::File;
use std::path::PathBuf;

/// Returns how many bytes were kept, and how many were cut.
#[pyfunction]
pub fn repair(py: Python<'_>, path: PathBuf, options: &Options) -> PyResult<(u64, u64)> {
    let work = || huffio::repair(&File::options().read(true).write(true).open(path)?);
    detached(py, || options.memory.spend(work)).map(|repair| (repair.kept, repair.cut))
}

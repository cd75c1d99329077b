//! `huffio._native`: the calls into the library. The package around it gives them their Python manners.

mod buffers;
mod callback;
mod errors;
mod file_object;
mod gil;
mod memory;
mod options;
mod reader;
mod repair;
mod slices;
mod writer;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        options::{Options, element_name},
        reader::Reader,
        repair::repair,
        slices::{compress, compress_behind, decoded_len, decompress, decompress_into, detect},
        writer::Writer,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(py: pyo3::Python<'_>) -> pyo3::PyResult<()> {
        crate::gil::prepare(py)
    }
}

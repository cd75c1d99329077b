//! `--repair`: sealing a file in place after its writer has died.

use crate::arguments::Arguments;
use crate::failure::{Context, Failure};
use crate::source::Source;
use crate::standard;
use crate::text::counted;

pub fn run(source: &Source, arguments: &Arguments) -> Result<(), Failure> {
    let repair = huffio::repair(&source.file).about(&source.name)?;
    let (name, data) = (&source.name, counted(repair.decoded_len, "byte"));
    if !repair.was_sound && !arguments.quiet {
        let (kept, cut) = (counted(repair.kept, "byte"), counted(repair.cut, "byte"));
        standard::tell(&format!("{name}: kept {kept}, cut {cut} and sealed it; it holds {data} of data"));
    } else if arguments.verbose {
        standard::tell(&format!("{name}: sound, and left as it is; it holds {data} of data"));
    }
    Ok(())
}

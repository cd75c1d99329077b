//! `--generate`: the manual page and shell completions, from the definition of the flags.

use crate::arguments::Arguments;
use crate::failure::{Context, Failure};
use crate::standard;
use clap::ValueEnum;
use clap_complete::Shell;
use std::io::Write;

#[derive(Clone, Copy, ValueEnum)]
pub enum Document {
    Man,
    Bash,
    Zsh,
    Fish,
}

pub fn print(document: Document) -> Result<(), Failure> {
    let mut command = Arguments::definition();
    // The completers panic if a write fails, and one to memory cannot.
    let mut text = Vec::new();
    let mut complete = |shell| clap_complete::generate(shell, &mut command, "huff", &mut text);
    match document {
        Document::Bash => complete(Shell::Bash),
        Document::Zsh => complete(Shell::Zsh),
        Document::Fish => complete(Shell::Fish),
        Document::Man => clap_mangen::Man::new(command).render(&mut text).about("manual page")?,
    }
    standard::output()?.write_all(&text).about(standard::OUTPUT)
}

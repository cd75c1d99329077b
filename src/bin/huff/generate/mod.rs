//! `--generate`: the manual page and shell completions, from the definition of the flags.

use crate::arguments::Arguments;
use crate::failure::{Context, Failure};
use crate::standard;
use clap::{Command, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;
use std::io::{self, Write};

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
        Document::Man => write_manual(command, &mut text).about("manual page")?,
    }
    standard::output()?.write_all(&text).about(standard::OUTPUT)
}

fn write_manual(command: Command, text: &mut Vec<u8>) -> io::Result<()> {
    // An empty date would move the later fields of the title up.
    let manual = Man::new(command).title("HUFF").manual("User Commands").date(" ");
    manual.render_title(text)?;
    manual.render_name_section(text)?;
    manual.render_synopsis_section(text)?;
    text.write_all(include_bytes!("description.roff"))?;
    manual.render_options_section(text)?;
    text.write_all(include_bytes!("closing.roff"))
}

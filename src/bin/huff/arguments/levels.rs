//! The flags that set the level.

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_lex::OsStrExt;
use huffio::Level;
use std::ffi::OsString;

/// That of zstd, whose levels above 9 all mean the best.
const HIGHEST_LEVEL: u8 = 22;

/// The last one given counts.
const LEVELS: [(&str, Level); 11] = [
    ("1", Level::Fast),
    ("2", Level::Fast),
    ("3", Level::Default),
    ("4", Level::Default),
    ("5", Level::Default),
    ("6", Level::Default),
    ("7", Level::Best),
    ("8", Level::Best),
    ("9", Level::Best),
    ("fast", Level::Fast),
    ("best", Level::Best),
];

pub fn flags() -> impl Iterator<Item = Arg> {
    LEVELS.into_iter().map(|(name, _)| flag(name))
}

pub fn chosen(matches: &ArgMatches) -> Level {
    let is_given = |name| matches.value_source(name) == Some(ValueSource::CommandLine);
    LEVELS.into_iter().find(|&(name, _)| is_given(name)).unwrap_or_default().1
}

fn flag(name: &'static str) -> Arg {
    let flag = Arg::new(name).action(ArgAction::SetTrue).overrides_with_all(LEVELS.map(|(name, _)| name));
    let flag = flag.help_heading(super::CODING);
    match name {
        // zstd has many fast levels, which all mean the one here.
        "fast" => (flag.long(name).display_order(0).action(ArgAction::Set).value_parser(value_parser!(u32)).value_name("N"))
            .num_args(0..=1)
            .require_equals(true)
            .help("Skip the search for structure, which arrays of numbers need most;\nalso -1 and -2 (-3 to -6 are the default)"),
        "best" => flag.long(name).display_order(1).help("Make the smallest output, much more slowly; also -7 to -22"),
        digit => flag.short(digit.chars().next()).hide(true),
    }
}

/// Rewrites each level as one digit, because clap would read `-12` as `-1 -2`.
pub fn as_single_digits(command: &Command, mut words: Vec<OsString>) -> Result<Vec<OsString>, String> {
    let takes_value = |letter| {
        command.get_arguments().any(|flag| flag.get_short() == Some(letter) && flag.get_action().takes_values())
    };
    for word in words.iter_mut().skip(1).take_while(|word| *word != "--") {
        let text = word.to_string_lossy().into_owned();
        let Some(cluster) = text.strip_prefix('-') else { continue };
        let mut pieces = cluster.split(|letter: char| !letter.is_ascii_alphanumeric() || takes_value(letter));
        let flags = pieces.next().unwrap_or_default();
        let mut rewritten = OsString::from(format!("-{}", shorten_numbers(flags)?));
        rewritten.extend(word.strip_prefix(&format!("-{flags}")));
        *word = rewritten;
    }
    Ok(words)
}

/// `flags` is ASCII: `c19k` becomes `c9k`. A number that zstd does not have is a level for each digit, as in gzip.
fn shorten_numbers(flags: &str) -> Result<String, String> {
    let shorten = |run| match String::from_utf8_lossy(run) {
        letter if !letter.starts_with(|first: char| first.is_ascii_digit()) => Ok(letter.into_owned()),
        number => match number.parse() {
            Ok(level @ 1..=HIGHEST_LEVEL) => Ok(level.min(9).to_string()),
            _ if !number.contains('0') => Ok(number.into_owned()),
            _ => Err(format!("the level is {number}, expected 1 to {HIGHEST_LEVEL}")),
        },
    };
    flags.as_bytes().chunk_by(|left, right| left.is_ascii_digit() && right.is_ascii_digit()).map(shorten).collect()
}

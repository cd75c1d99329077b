//! The flags that set the level.

use clap::{Arg, ArgAction, ArgMatches};
use huffio::Level;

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
    LEVELS.into_iter().find(|(name, _)| matches.get_flag(name)).unwrap_or_default().1
}

fn flag(name: &'static str) -> Arg {
    let flag = Arg::new(name).action(ArgAction::SetTrue).overrides_with_all(LEVELS.map(|(name, _)| name));
    match name {
        "fast" => flag.long(name).help("Fixed blocks and no analysis; also -1 and -2 (-3 to -6 are the default)"),
        "best" => flag.long(name).help("The smallest output, several times slower; also -7 to -9"),
        digit => flag.short(digit.chars().next()).hide(true),
    }
}

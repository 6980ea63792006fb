//! Telling options, their values and bare words apart, by what clap knows of a command.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};

use clap::{Arg, Command};

pub(super) type Words = VecDeque<OsString>;

/// An option with its values, as it was written.
#[derive(Clone, Debug)]
pub(super) struct Written {
    /// The option's long name, if one of the commands has it.
    pub name: Option<String>,
    pub is_shared: bool,
    pub words: Vec<OsString>,
}

pub(super) fn is_option(word: &OsStr) -> bool {
    word.as_encoded_bytes().starts_with(b"-") && word != "-"
}

/// The option of `command` that takes up the word last, and whether the word holds its value too.
pub(super) fn find<'a>(command: &'a Command, word: &OsStr) -> Option<(&'a Arg, bool)> {
    let word = word.to_string_lossy();
    if let Some(long) = word.strip_prefix("--") {
        let (name, has_value) = long
            .split_once('=')
            .map_or((long, false), |it| (it.0, true));
        let named = |fits: &dyn Fn(&str) -> bool| {
            Vec::from_iter(command.get_arguments().filter(|arg| {
                let aliases = arg.get_all_aliases().into_iter().flatten();
                aliases.chain(arg.get_long()).any(fits)
            }))
        };
        let (exact, abbreviated) = (named(&|it| it == name), named(&|it| it.starts_with(name)));
        return match (&exact[..], &abbreviated[..]) {
            ([arg], _) | ([], [arg]) => Some((arg, has_value)),
            _ => None,
        };
    }
    let mut letters = word.chars().skip(1).peekable();
    loop {
        let letter = letters.next()?;
        let arg = (command.get_arguments()).find(|it| it.get_short() == Some(letter))?;
        let has_more = letters.peek().is_some();
        if arg.get_action().takes_values() || !has_more {
            return Some((arg, has_more));
        }
    }
}

/// Takes the option at the front, as the first of `commands` that has it reads it. A value that may
/// be left out is never the name of a command.
pub(super) fn take_option(
    words: &mut Words,
    commands: &[&Command],
    is_command: &dyn Fn(&OsStr) -> bool,
) -> Written {
    // In ROBOT, -p is --prefix wherever a command does not give it another meaning.
    let is_prefix = |word: &OsString| word.to_string_lossy().contains(": ");
    if words.front().is_some_and(|it| it == "-p") && words.get(1).is_some_and(is_prefix) {
        words[0] = "--prefix".into();
    }
    let mut taken = Vec::from_iter(words.pop_front());
    let found = commands.iter().find_map(|it| find(it, taken.first()?));
    if let Some((arg, has_value)) = found
        && let Some(range) = arg.get_num_args().filter(|it| it.takes_values())
    {
        for number in usize::from(has_value)..range.max_values() {
            let is_value = |word: &mut OsString| match number < range.min_values() {
                true => arg.is_allow_hyphen_values_set() || !is_option(word),
                false => !is_option(word) && !is_command(word),
            };
            match words.pop_front_if(is_value) {
                Some(value) => taken.push(value),
                None => break,
            }
        }
    }
    Written {
        name: found.and_then(|it| it.0.get_long()).map(String::from),
        is_shared: found.is_some_and(|it| it.0.is_global_set()),
        words: taken,
    }
}

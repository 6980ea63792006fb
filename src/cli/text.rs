//! Text for a terminal. Whatever came from the input goes through [`plain`] on its way there.

use std::borrow::Cow;
use std::fmt::Display;
use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};

pub(super) const ERROR: Style = AnsiColor::Red.on_default().bold();
pub(super) const WARNING: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const GOOD: Style = AnsiColor::Green.on_default();
pub(super) const BAD: Style = AnsiColor::Red.on_default();
pub(super) const HEADING: Style = Style::new().bold();
pub(super) const ASIDE: Style = Style::new().dimmed();

/// Whether a stream takes colour.
#[derive(Clone, Copy, Debug)]
pub(super) struct Palette(bool);

impl Palette {
    pub const NONE: Self = Self(false);

    /// Honours `NO_COLOR`, `CLICOLOR` and `CLICOLOR_FORCE`.
    pub fn of<S: anstream::stream::RawStream>(stream: &S) -> Self {
        Self(anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never)
    }

    pub fn paint(self, style: Style, text: impl Display) -> String {
        let style = if self.0 { style } else { Style::new() };
        format!("{style}{text}{style:#}")
    }
}

/// Whether a terminal would act on the character, or reorder or break the line at it.
pub(super) fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with its control characters spelt out as `\n` or `\u{1b}`.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        match is_control(character) {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown.into()
}

/// The title of a page about this file. It has no folder, since the page may travel.
pub(super) fn title(path: Option<&std::path::Path>) -> String {
    let name = path.and_then(|it| it.file_name());
    name.map_or("Ontology".into(), |it| it.to_string_lossy().into_owned())
}

pub(super) fn seconds(time: Duration) -> String {
    format!("{:.2} s", time.as_secs_f64())
}

/// `1 axiom`, `2 axioms`, `2 classes`, `2 properties`.
pub(super) fn count(n: usize, noun: &str) -> String {
    let plural = match noun.as_bytes() {
        _ if n == 1 => noun.to_owned(),
        [.., b'y'] => format!("{}ies", &noun[..noun.len() - 1]),
        [.., b's'] => format!("{noun}es"),
        _ => format!("{noun}s"),
    };
    format!("{n} {plural}")
}

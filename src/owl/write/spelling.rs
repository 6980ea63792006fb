//! The names, escapes and prefixes that the formats share.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::owl::vocabulary::STANDARD_PREFIXES;

/// Output that waits to be written.
#[derive(Default)]
pub(super) struct Buffer {
    pub text: String,
    /// How many characters became U+FFFD.
    pub replaced: usize,
    /// Why the document cannot be written in this format.
    pub refusal: Option<String>,
}

impl Buffer {
    #[inline]
    pub fn put<const N: usize>(&mut self, pieces: [&str; N]) {
        for piece in pieces {
            self.text.push_str(piece);
        }
    }

    pub fn number(&mut self, number: impl std::fmt::Display) {
        let _ = write!(self.text, "{number}");
    }

    /// Starts a line. Indentation stops growing, so that deep expressions take linear space.
    pub fn line(&mut self, depth: usize) {
        const LINE: &str = "\n                                                ";
        self.text.push_str(&LINE[..LINE.len().min(1 + 2 * depth)]);
    }

    pub fn refuse(&mut self, reason: String) {
        self.refusal
            .get_or_insert(format!("{reason}; choose another output format"));
    }

    /// Appends the text, leaving to `escape` each character that starts with a `special` byte.
    #[inline]
    pub fn escaped(
        &mut self,
        text: &str,
        special: impl Fn(u8) -> bool,
        escape: fn(&mut Self, char),
    ) {
        // A test without an early exit is vectorised.
        if !text
            .bytes()
            .fold(false, |found, byte| found | special(byte))
        {
            return self.text.push_str(text);
        }
        let mut start = 0;
        for (at, character) in text
            .char_indices()
            .filter(|it| special(text.as_bytes()[it.0]))
        {
            self.text.push_str(&text[start..at]);
            escape(self, character);
            start = at + character.len_utf8();
        }
        self.text.push_str(&text[start..]);
    }

    pub fn xml_text(&mut self, text: &str) {
        let special =
            |byte| (byte < b' ' && byte != b'\n') | matches!(byte, b'&' | b'<' | b'>' | 0xef);
        self.escaped(text, special, Self::xml_character);
    }

    /// Appends ` name="value"`.
    pub fn xml_attribute(&mut self, name: &str, value: &str) {
        self.put([" ", name, "=\""]);
        let special = |byte| (byte < b' ') | matches!(byte, b'&' | b'<' | b'"' | 0xef);
        self.escaped(value, special, Self::xml_character);
        self.text.push('"');
    }

    fn xml_character(&mut self, character: char) {
        match character {
            '&' => self.put(["&amp;"]),
            '<' => self.put(["&lt;"]),
            '>' => self.put(["&gt;"]),
            '"' => self.put(["&quot;"]),
            '\t' => self.put(["&#9;"]),
            '\n' => self.put(["&#10;"]),
            '\r' => self.put(["&#13;"]),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                self.replaced += 1;
                self.text.push(char::REPLACEMENT_CHARACTER);
            }
            _ => self.text.push(character),
        }
    }
}

/// Appends `@tag`. One that the grammar forbids becomes the nearest that it allows.
pub(in crate::owl) fn language(tag: &str, out: &mut String) {
    let parts = tag.split(|it: char| !it.is_ascii_alphanumeric());
    let mut parts = parts.filter(|it| !it.is_empty()).peekable();
    let first = parts.next_if(|it| it.bytes().all(|byte| byte.is_ascii_alphabetic()));
    out.extend(["@", first.unwrap_or("x")]);
    parts.for_each(|part| out.extend(["-", part]));
}

/// A name for an anonymous individual that every syntax accepts, and no other one has.
pub(in crate::owl) fn anonymous(label: &str) -> String {
    let mut name = String::from("i");
    for byte in label.strip_prefix("_:").unwrap_or(label).bytes() {
        if byte.is_ascii_alphanumeric() {
            name.push(char::from(byte));
        } else {
            let _ = write!(name, "_{byte:02x}");
        }
    }
    name
}

/// The prefixes of a document: the standard ones, and those of the caller that are valid.
pub(in crate::owl) struct Prefixes {
    pub all: Vec<(String, String)>,
    by_expansion: FxHashMap<String, usize>,
}

impl Prefixes {
    pub fn new(given: &[(String, String)]) -> Self {
        let mut by_name: std::collections::BTreeMap<&str, &str> = given
            .iter()
            .map(|(name, expansion)| (&**name, &**expansion))
            .collect();
        by_name.retain(|name, expansion| {
            let is_name = name.starts_with(|it: char| it.is_ascii_alphabetic()) && is_local(name);
            (is_name || name.is_empty())
                && !name.to_lowercase().starts_with("xml")
                && crate::owl::iri::is_absolute(expansion)
                && !expansion.bytes().any(is_illegal_in_iri)
                && STANDARD_PREFIXES
                    .iter()
                    .all(|standard| standard.1 != *expansion)
        });
        by_name.extend(STANDARD_PREFIXES);
        let all: Vec<_> = by_name
            .iter()
            .map(|(&name, &iri)| (name.to_owned(), iri.to_owned()))
            .collect();
        // A Turtle parser checks a prefixed name that may reach into the authority.
        let is_safe = |expansion: &str| {
            oxiri::Iri::parse(expansion)
                .is_ok_and(|iri| !iri.path().is_empty() || iri.fragment().is_some())
        };
        let by_expansion = all
            .iter()
            .enumerate()
            .rev()
            .filter(|it| is_safe(&it.1.1))
            .map(|(at, it)| (it.1.clone(), at))
            .collect();
        Self { all, by_expansion }
    }

    pub fn name_of(&self, expansion: &str) -> Option<&str> {
        self.by_expansion
            .get(expansion)
            .map(|&index| &*self.all[index].0)
    }

    /// A prefix name and a local name for the IRI. OBO prefixes end with an underscore.
    pub fn abbreviate<'i>(&self, iri: &'i str) -> Option<(&str, &'i str)> {
        let start = iri.bytes().rposition(|byte| !is_name_byte(byte))? + 1;
        let after_underscore = iri[start..].find('_').map(|at| start + at + 1);
        after_underscore.into_iter().chain([start]).find_map(|at| {
            let local = Some(&iri[at..]).filter(|local| is_local(local))?;
            Some((self.name_of(&iri[..at])?, local))
        })
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}

fn is_local(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_alphanumeric() || it == '_')
        && !name.ends_with('.')
        && name.bytes().all(is_name_byte)
}

pub(super) fn is_illegal_in_iri(byte: u8) -> bool {
    matches!(
        byte,
        0..=b' ' | b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'^' | b'`' | b'\\'
    )
}

//! The entities of a DOCTYPE, and their bounded expansion. External ones are never read.

use std::ops::Range;

use memchr::memchr;
use rustc_hash::FxHashMap;

use crate::owl::error::{Result, quote};
use crate::owl::text::Text;
use crate::owl::{LoadError, LoadErrorKind, limits};

#[derive(Default)]
pub(super) struct Entities {
    definitions: FxHashMap<String, Entity>,
    /// The bytes that references have produced so far, and how many they may.
    produced: u64,
    allowed: u64,
}

enum Entity {
    External,
    Unexpanded(String),
    Expanding,
    Expanded(String),
}

impl Entities {
    /// Reads the DOCTYPE at the cursor.
    pub fn read_doctype(&mut self, text: &mut Text) -> Result<()> {
        loop {
            if let Some(rest) = self.declare_all(text.rest()) {
                text.at = text.window.len() - rest.len();
                return Ok(());
            } else if !text.fill()? {
                return Err(LoadError::truncated("its DOCTYPE"));
            }
        }
    }

    /// Returns what follows the DOCTYPE, or `None` if it is incomplete.
    fn declare_all<'t>(&mut self, doctype: &'t str) -> Option<&'t str> {
        let (_, mut rest) = split_unquoted(doctype, &['[', '>'])?;
        if let Some(after) = rest.strip_prefix('>') {
            return Some(after);
        }
        loop {
            rest = &rest[rest.find(['<', ']'])?..];
            if rest.starts_with(']') {
                return Some(rest.split_once('>')?.1);
            } else if let Some(comment) = rest.strip_prefix("<!--") {
                rest = comment.split_once("-->")?.1;
            } else if rest.starts_with("<?") {
                rest = rest.split_once("?>")?.1;
            } else {
                let declaration;
                (declaration, rest) = split_unquoted(rest, &['>'])?;
                self.declare(declaration);
            }
        }
    }

    fn declare(&mut self, declaration: &str) -> Option<()> {
        let declaration = declaration.strip_prefix("<!ENTITY")?.trim();
        let end = declaration.find(|it: char| it.is_whitespace() || it == '"' || it == '\'')?;
        let (name, value) = (&declaration[..end], declaration[end..].trim_start());
        let entity = match value.chars().next()? {
            mark @ ('"' | '\'') => Entity::Unexpanded(with_characters(value.split(mark).nth(1)?)),
            _ => Entity::External,
        };
        // The first declaration of a name binds.
        self.definitions.entry(name.to_owned()).or_insert(entity);
        Some(())
    }

    /// Appends a range of the window with its references replaced. An error moves the mark there.
    pub fn expand_range(
        &mut self,
        text: &mut Text,
        range: Range<usize>,
        out: &mut String,
    ) -> Result<()> {
        self.allowed = limits::entity_bytes(text.unpacked());
        self.expand(&text.window[range.clone()], out, 0)
            .map_err(|(offset, error)| {
                text.mark = range.start + offset;
                error
            })
    }

    /// The same for an attribute's value, in which a line break counts as a space.
    pub fn expand_attribute(
        &mut self,
        text: &mut Text,
        range: Range<usize>,
        out: &mut String,
    ) -> Result<()> {
        let mut start = range.start;
        while let Some(length) = memchr(b'\n', &text.window.as_bytes()[start..range.end]) {
            self.expand_range(text, start..start + length, out)?;
            out.push(' ');
            start += length + 1;
        }
        self.expand_range(text, start..range.end, out)
    }

    fn expand(
        &mut self,
        text: &str,
        out: &mut String,
        depth: usize,
    ) -> std::result::Result<(), (usize, LoadError)> {
        let mut at = 0;
        while let Some(length) = memchr(b'&', &text.as_bytes()[at..]) {
            out.push_str(&text[at..at + length]);
            at += length;
            let name = reference(&text[at..]).ok_or_else(|| {
                let error = LoadError::syntax("`&` starts no entity reference");
                (at, error.remedy("write `&amp;` for an ampersand"))
            })?;
            self.replace(name, out, depth)
                .map_err(|error| (at, error))?;
            at += name.len() + 2;
        }
        out.push_str(&text[at..]);
        Ok(())
    }

    fn replace(&mut self, name: &str, out: &mut String, depth: usize) -> Result<()> {
        if let Some(character) = predefined(name).or_else(|| character(name)) {
            out.push(character);
            return Ok(());
        }
        let fault = |what: &str| LoadError::syntax(format!("the entity {} {what}", quote(name)));
        let limit = |what: &str| {
            let cause = format!("entity expansion is past its limit: {} {what}", quote(name));
            LoadError::new(LoadErrorKind::Limit, cause)
                .remedy("write the text out without entities")
        };
        let Some(entity) = self.definitions.get_mut(name) else {
            return Err(
                fault("is not declared").remedy("declare it in the DOCTYPE, or write its text")
            );
        };
        match entity {
            Entity::Expanded(value) => {
                self.produced += value.len() as u64;
                if self.produced > self.allowed {
                    return Err(limit("makes the file many times larger"));
                }
                out.push_str(value);
                Ok(())
            }
            Entity::External => Err(fault("is external, and external entities are never read")
                .remedy("put its text in this file")),
            Entity::Expanding => Err(fault("refers to itself").remedy("correct its declaration")),
            Entity::Unexpanded(_) if depth >= limits::ENTITY_NESTING => {
                Err(limit("is nested too deep"))
            }
            Entity::Unexpanded(value) if value.contains('<') => {
                Err(fault("holds markup, which is not supported")
                    .remedy("write the markup in place"))
            }
            Entity::Unexpanded(value) => {
                let (value, mut expanded) = (std::mem::take(value), String::new());
                *entity = Entity::Expanding;
                self.expand(&value, &mut expanded, depth + 1)
                    .map_err(|(_, error)| error)?;
                self.definitions
                    .insert(name.to_owned(), Entity::Expanded(expanded));
                self.replace(name, out, depth)
            }
        }
    }
}

/// Splits before the first of `ends` that is not in quotes.
fn split_unquoted<'t>(text: &'t str, ends: &[char]) -> Option<(&'t str, &'t str)> {
    let mut open = None;
    let (at, _) = text.char_indices().find(|&(_, character)| {
        match open {
            Some(mark) if mark == character => open = None,
            None if character == '"' || character == '\'' => open = Some(character),
            _ => {}
        }
        open.is_none() && ends.contains(&character)
    })?;
    Some(text.split_at(at))
}

/// The name in the `&name;` that starts the text.
fn reference(text: &str) -> Option<&str> {
    let ends = |byte: u8| matches!(byte, b';' | b'&' | b'<' | 0..=b' ');
    let end = 1 + text.bytes().skip(1).position(ends)?;
    (text.as_bytes()[end] == b';').then(|| &text[1..end])
}

fn predefined(name: &str) -> Option<char> {
    Some(match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        _ => return None,
    })
}

fn character(name: &str) -> Option<char> {
    let number = name.strip_prefix('#')?;
    let (digits, radix) = number
        .strip_prefix('x')
        .map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

/// A declaration replaces character references at once, and other references when it is used.
fn with_characters(value: &str) -> String {
    let mut pieces = value.split('&');
    let mut replaced = String::from_iter(pieces.next());
    for piece in pieces {
        match piece
            .split_once(';')
            .and_then(|(name, rest)| Some((character(name)?, rest)))
        {
            Some((character, rest)) => {
                replaced.push(character);
                replaced.push_str(rest);
            }
            None => replaced.extend(["&", piece]),
        }
    }
    replaced
}

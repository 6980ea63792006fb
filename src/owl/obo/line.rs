//! The parts of one `tag: value {qualifiers} ! comment` line of OBO 1.4.

use std::borrow::Cow;

use crate::owl::LoadError;
use crate::owl::error::{Result, quote};

pub(super) type Qualifiers<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;

/// What is left of a clause's value. After an error, it starts at the fault.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(pub &'a str);

impl<'a> Value<'a> {
    pub fn peek(&mut self) -> Option<u8> {
        self.0 = self.0.trim_ascii_start();
        self.0.bytes().next()
    }

    /// Whether only qualifiers and a comment are left.
    pub fn is_done(&mut self) -> bool {
        matches!(self.peek(), None | Some(b'!' | b'{'))
    }

    fn skip(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.0 = &self.0[usize::from(is_next)..];
        is_next
    }

    /// Takes the text before the first of `ends` that is not escaped.
    fn until(&mut self, ends: impl Fn(u8) -> bool) -> &'a str {
        let (bytes, mut at) = (self.0.as_bytes(), 0);
        let end = loop {
            let mut rest = bytes.get(at..).unwrap_or_default().iter();
            match rest.position(|&byte| ends(byte) || byte == b'\\') {
                Some(length) if bytes[at + length] == b'\\' => at += length + 2,
                Some(length) => break at + length,
                None => break bytes.len(),
            }
        };
        let (taken, rest) = self.0.split_at(end);
        self.0 = rest;
        taken
    }

    pub fn id(&mut self) -> Result<Cow<'a, str>> {
        self.peek();
        match self.until(|byte| matches!(byte, b' ' | b'\t' | b'!' | b'{')) {
            "" => Err(self.expected("an identifier")),
            id => Ok(unescape(id)),
        }
    }

    pub fn boolean(&mut self) -> Result<bool> {
        let start = *self;
        match &*self.id()?.to_ascii_lowercase() {
            "true" => Ok(true),
            "false" => Ok(false),
            _ => {
                *self = start;
                Err(self.expected("`true` or `false`"))
            }
        }
    }

    pub fn quoted(&mut self) -> Result<Cow<'a, str>> {
        let start = *self;
        if !self.skip(b'"') {
            return Err(self.expected("a text in quotes"));
        }
        let text = self.until(|byte| byte == b'"');
        if !self.skip(b'"') {
            *self = start;
            return Err(LoadError::syntax("this text is not closed")
                .remedy("add its `\"`, on the same line"));
        }
        Ok(unescape(text))
    }

    pub fn quoted_if_any(&mut self) -> Result<Option<Cow<'a, str>>> {
        (self.peek() == Some(b'"'))
            .then(|| self.quoted())
            .transpose()
    }

    /// Takes an unquoted text. A brace ends it only if it starts the qualifiers: chemical names
    /// hold braces that were never escaped.
    pub fn text(&mut self) -> Cow<'a, str> {
        self.peek();
        let whole = self.0;
        let mut attempts = 0..16;
        loop {
            self.until(|byte| byte == b'!' || byte == b'{');
            let text = &whole[..whole.len() - self.0.len()];
            let is_end = match self.0.bytes().next() {
                Some(b'!') => text.is_empty() || text.ends_with([' ', '\t']),
                Some(_) => attempts.next().is_some() && { *self }.qualifiers().is_ok(),
                None => true,
            };
            if is_end {
                return unescape(text.trim_ascii_end());
            }
            self.0 = &self.0[1..];
        }
    }

    /// Takes a cross-reference's identifier, which may hold spaces, and its description.
    pub fn xref(&mut self, ends: &[u8]) -> Result<(Cow<'a, str>, Option<Cow<'a, str>>)> {
        self.peek();
        let id = self.until(|byte| byte == b'"' || ends.contains(&byte));
        Ok((unescape(id.trim_ascii_end()), self.quoted_if_any()?))
    }

    /// Takes a list of cross-references, if one comes next.
    pub fn xrefs(&mut self) -> Result<Vec<Cow<'a, str>>> {
        let mut ids = Vec::new();
        if !self.skip(b'[') {
            return Ok(ids);
        }
        loop {
            let (id, description) = self.xref(b",]")?;
            ids.extend(Some(id).filter(|id| !id.is_empty()));
            if description.is_some() && self.peek() == Some(b'{') {
                self.block()?;
            }
            if self.skip(b']') {
                return Ok(ids);
            } else if !self.skip(b',') {
                return Err(self.expected("`,` or `]`"));
            }
        }
    }

    /// Takes the qualifiers, which must be all that is left but for a comment.
    pub fn qualifiers(&mut self) -> Result<Qualifiers<'a>> {
        let qualifiers = if self.peek() == Some(b'{') {
            self.block()?
        } else {
            Vec::new()
        };
        match self.peek() {
            None | Some(b'!') => Ok(qualifiers),
            _ => Err(self.expected("the end of the line")),
        }
    }

    fn block(&mut self) -> Result<Qualifiers<'a>> {
        let mut qualifiers = Vec::new();
        self.skip(b'{');
        while !self.skip(b'}') {
            let name = self
                .until(|byte| matches!(byte, b'=' | b',' | b'}'))
                .trim_ascii();
            if name.is_empty() || !self.skip(b'=') {
                return Err(self.expected("a qualifier such as `name=\"value\"`, or `}`"));
            }
            let value = match self.quoted_if_any()? {
                Some(value) => value,
                None => unescape(self.until(|byte| byte == b',' || byte == b'}').trim_ascii()),
            };
            qualifiers.push((unescape(name), value));
            self.skip(b',');
        }
        Ok(qualifiers)
    }

    fn expected(&mut self, what: &str) -> LoadError {
        let found = if self.peek().is_none() {
            "the end of the line".to_owned()
        } else {
            quote(self.0)
        };
        LoadError::syntax(format!("expected {what}, found {found}")).remedy("correct the clause")
    }
}

pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.as_bytes().contains(&b'\\') {
        return text.into();
    }
    let mut characters = text.chars();
    let unescaped = std::iter::from_fn(|| {
        Some(match characters.next()? {
            '\\' => match characters.next().unwrap_or('\\') {
                'n' => '\n',
                't' => '\t',
                'W' => ' ',
                other => other,
            },
            other => other,
        })
    });
    unescaped.collect()
}

//! A pull reader for XML 1.0 that allocates nothing for an element and knows every position.
//!
//! It checks that tags nest and that the document is complete. Namespaces are left to the caller.

mod entities;

use std::ops::Range;

use memchr::{memchr, memchr3, memmem};

use super::error::{Result, quote};
use super::text::Text;
use super::{LoadError, limits};
use entities::Entities;

/// What [`Xml::next`] arrived at. An empty-element tag gives a start and then an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    Start,
    End,
    EndOfFile,
}

pub(super) struct Xml<'a> {
    pub text: Text<'a>,
    entities: Entities,
    /// The names of the open elements end to end, and where each starts.
    open: String,
    starts: Vec<usize>,
    /// Those of the last start tag.
    attributes: Vec<Attribute>,
    /// The values that are not as the window spells them.
    decoded: String,
    is_empty_element: bool,
    has_root: bool,
}

struct Attribute {
    name: Range<usize>,
    value: Range<usize>,
    /// Whether `value` lies in `decoded`, not in the window.
    is_decoded: bool,
}

/// Why a tag was not scanned.
enum Unscanned {
    Incomplete,
    Expected(&'static str, usize),
}

impl<'a> Xml<'a> {
    /// Reads up to the root element's start tag.
    pub fn open(mut text: Text<'a>) -> Result<Self> {
        text.unify_line_ends();
        let mut xml = Self {
            text,
            entities: Entities::default(),
            open: String::new(),
            starts: Vec::new(),
            attributes: Vec::new(),
            decoded: String::new(),
            is_empty_element: false,
            has_root: false,
        };
        xml.next(None)
            .map_err(|error| error.at(xml.text.position()))?;
        Ok(xml)
    }

    /// The name of the innermost open element.
    pub fn name(&self) -> &str {
        &self.open[self.starts.last().copied().unwrap_or(0)..]
    }

    pub fn local_name(&self) -> &str {
        let name = self.name();
        name.bytes()
            .position(|byte| byte == b':')
            .map_or(name, |colon| &name[colon + 1..])
    }

    /// How many elements are open.
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    /// The names and values of the start tag that was just read.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|it| {
            let values = if it.is_decoded {
                &self.decoded
            } else {
                &self.text.window
            };
            (
                &self.text.window[it.name.clone()],
                &values[it.value.clone()],
            )
        })
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes().find(|it| it.0 == name).map(|it| it.1)
    }

    /// Reads the next tag. The text before it is appended to `content`; without that, any text but
    /// white space is an error. Errors lie at [`Text::position`].
    pub fn next(&mut self, mut content: Option<&mut String>) -> Result<Tag> {
        if std::mem::take(&mut self.is_empty_element) {
            return Ok(self.close());
        }
        loop {
            let byte = match &mut content {
                Some(content) => self.read_text(content)?,
                None => self.text.skip_space()?,
            };
            match byte {
                Some(b'<') => {}
                None if self.has_root && self.starts.is_empty() => return Ok(Tag::EndOfFile),
                None => return Err(self.truncated()),
                Some(_) => return Err(stray_text(self.text.rest())),
            }
            while self.text.rest().len() < 2 && self.text.fill()? {}
            match self.text.rest().as_bytes().get(1) {
                None => return Err(self.truncated()),
                Some(b'/') => return self.end_tag(),
                Some(b'?') => _ = self.skip_past("?>")?,
                Some(b'!') => self.declaration(content.as_deref_mut())?,
                Some(_) => return self.start_tag(),
            }
        }
    }

    /// Passes white space, and tells whether anything but a tag comes next.
    pub fn is_at_text(&mut self) -> Result<bool> {
        if self.is_empty_element {
            return Ok(false);
        }
        let byte = self.text.skip_space()?;
        // Text may follow a comment.
        Ok(byte.is_some_and(|it| it != b'<' || self.text.rest().starts_with("<!")))
    }

    /// Reads the rest of an element that holds only text.
    pub fn content(&mut self, content: &mut String) -> Result<()> {
        match self.next(Some(content))? {
            Tag::Start => {
                let cause = format!("expected text, found the element {}", quote(self.name()));
                Err(LoadError::syntax(cause)
                    .remedy("close the element before it, or write `&lt;` for `<`"))
            }
            _ => Ok(()),
        }
    }

    fn read_text(&mut self, content: &mut String) -> Result<Option<u8>> {
        self.text.mark = self.text.at;
        let Some(length) = self.text.find(|rest| memchr(b'<', rest))? else {
            return Ok(self.text.skip_space()?.filter(|_| self.starts.is_empty()));
        };
        let range = self.text.at..self.text.at + length;
        self.entities.expand_range(&mut self.text, range, content)?;
        self.text.at += length;
        self.text.mark = self.text.at;
        Ok(Some(b'<'))
    }

    /// Moves past `end`, and returns the text that was passed before it.
    fn skip_past(&mut self, end: &str) -> Result<&str> {
        let found = self.text.find(|rest| memmem::find(rest, end.as_bytes()))?;
        let length =
            found.ok_or_else(|| LoadError::truncated(format!("markup that lacks its `{end}`")))?;
        let start = self.text.at;
        self.text.at += length + end.len();
        Ok(&self.text.window[start..start + length])
    }

    fn declaration(&mut self, content: Option<&mut String>) -> Result<()> {
        if self.text.looks_at("<!--")? {
            self.text.at += 4;
            self.skip_past("-->")?;
        } else if self.text.looks_at("<![CDATA[")? {
            self.text.at += 9;
            match (self.skip_past("]]>")?, content) {
                (text, Some(content)) => content.push_str(text),
                (text, None) if text.trim().is_empty() => {}
                (text, None) => return Err(stray_text(text)),
            }
        } else if !self.has_root && self.text.looks_at("<!DOCTYPE")? {
            self.entities.read_doctype(&mut self.text)?;
        } else if self.text.find(|rest| memchr(b'>', rest))?.is_none() {
            return Err(self.truncated());
        } else {
            return Err(malformed("a comment or a CDATA section after `<!`"));
        }
        Ok(())
    }

    fn start_tag(&mut self) -> Result<Tag> {
        if self.starts.is_empty() && std::mem::replace(&mut self.has_root, true) {
            return Err(LoadError::syntax("a second root element follows the first")
                .remedy("keep one document in each file"));
        }
        let name = loop {
            match self.scan_start_tag() {
                Ok(name) => break name,
                Err(Unscanned::Incomplete) if self.text.fill()? => {}
                Err(Unscanned::Incomplete) => return Err(LoadError::truncated("a tag")),
                Err(Unscanned::Expected(what, at)) => {
                    self.text.mark = self.text.window.floor_char_boundary(at);
                    return Err(malformed(what));
                }
            }
        };
        self.decoded.clear();
        for attribute in self.attributes.iter_mut().filter(|it| it.is_decoded) {
            let start = self.decoded.len();
            self.entities.expand_attribute(
                &mut self.text,
                attribute.value.clone(),
                &mut self.decoded,
            )?;
            attribute.value = start..self.decoded.len();
        }
        self.starts.push(self.open.len());
        self.open.push_str(&self.text.window[name]);
        if self.starts.len() > limits::XML_NESTING {
            return Err(limits::too_deep(limits::XML_NESTING));
        }
        Ok(Tag::Start)
    }

    /// Finds the name and attributes of the tag at `at`, and moves past it.
    fn scan_start_tag(&mut self) -> std::result::Result<Range<usize>, Unscanned> {
        use Unscanned::{Expected, Incomplete};
        let bytes = self.text.window.as_bytes();
        let skip = |from: usize, over: fn(u8) -> bool| {
            let length = bytes[from..].iter().position(|&byte| !over(byte));
            length.map(|length| from + length).ok_or(Incomplete)
        };
        let is_space = |byte: u8| byte <= b' ';
        let is_name = |byte: u8| IN_NAME[usize::from(byte)];
        let tag_name = self.text.at + 1..skip(self.text.at + 1, is_name)?;
        if tag_name.is_empty() {
            return Err(Expected("an element's name after `<`", tag_name.start));
        }
        self.attributes.clear();
        let mut at = tag_name.end;
        loop {
            at = skip(at, is_space)?;
            if bytes[at] == b'>' || bytes[at] == b'/' {
                let end = at + usize::from(bytes[at] == b'/');
                if *bytes.get(end).ok_or(Incomplete)? != b'>' {
                    return Err(Expected("`>` after `/`", end));
                }
                self.is_empty_element = end > at;
                self.text.at = end + 1;
                return Ok(tag_name);
            }
            let name = at..skip(at, is_name)?;
            at = skip(name.end, is_space)?;
            if name.is_empty() || bytes[at] != b'=' {
                return Err(Expected(
                    "an attribute, or the `>` that ends the tag",
                    name.start,
                ));
            }
            at = skip(at + 1, is_space)?;
            let quote = bytes[at];
            if quote != b'"' && quote != b'\'' {
                return Err(Expected("a value in quotes", at));
            }
            let start = at + 1;
            at = start + memchr3(quote, b'&', b'\n', &bytes[start..]).ok_or(Incomplete)?;
            let is_decoded = bytes[at] != quote;
            if is_decoded {
                at += memchr(quote, &bytes[at..]).ok_or(Incomplete)?;
                if memchr(b'<', &bytes[start..at]).is_some() {
                    return Err(Expected(
                        "this value's closing quote before the next `<`",
                        start,
                    ));
                }
            }
            self.attributes.push(Attribute {
                name,
                value: start..at,
                is_decoded,
            });
            at += 1;
        }
    }

    fn end_tag(&mut self) -> Result<Tag> {
        let name = self.name().as_bytes();
        let after = self.text.rest().as_bytes()[2..].strip_prefix(name);
        if !name.is_empty() && matches!(after, Some([b'>', ..])) {
            self.text.at += name.len() + 3;
            return Ok(self.close());
        }
        let found = self
            .text
            .find(|rest| rest.iter().position(|&byte| byte == b'>'))?;
        let length = found.ok_or_else(|| self.truncated())?;
        let name = self.text.rest()[2..length].trim_ascii_end();
        if self.starts.is_empty() || name != self.name() {
            let found = quote(&format!("</{name}>"));
            return Err(malformed(&match self.name() {
                "" => format!("nothing outside the root element, found {found}"),
                open => format!("{}, found {found}", quote(&format!("</{open}>"))),
            }));
        }
        self.text.at += length + 1;
        Ok(self.close())
    }

    fn close(&mut self) -> Tag {
        self.attributes.clear();
        self.open.truncate(self.starts.pop().unwrap_or(0));
        Tag::End
    }

    fn truncated(&self) -> LoadError {
        match self.name() {
            "" => LoadError::truncated("the XML prologue"),
            name => LoadError::truncated(format!("the element {}", quote(name))),
        }
    }
}

const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b' ' as usize + 1;
    while byte < 256 {
        table[byte] = !matches!(byte as u8, b'<' | b'>' | b'/' | b'=' | b'"' | b'\'' | b'&');
        byte += 1;
    }
    table
};

fn malformed(expected: &str) -> LoadError {
    LoadError::syntax(format!("the XML is not well-formed: expected {expected}"))
        .remedy("repair the markup here")
}

pub(super) fn stray_text(text: &str) -> LoadError {
    let text = quote(text.trim_start().split(['<', '\n']).next().unwrap_or(text));
    LoadError::syntax(format!("expected an element, found the text {text}"))
        .remedy("remove the text, or make it a comment")
}

/// Whether every XML parser takes the character inside a name without a colon.
pub(super) fn is_name_character(character: char) -> bool {
    let is_letter = matches!(character, 'A'..='Z' | 'a'..='z' | '\u{c0}'..='\u{d7ff}');
    is_letter && character.is_alphabetic() || matches!(character, '0'..='9' | '_' | '-' | '.')
}

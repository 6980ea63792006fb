//! The tokens of the Manchester syntax.

use std::borrow::Cow;

use super::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword, a simple or prefixed name, a blank node or a number.
    Word,
    /// `<…>`
    Iri,
    /// `'…'`
    Label,
    /// `"…"`
    String,
    /// `@en`
    Language,
    /// A bracket, a comma, `^^`, `->`, `?` or a comparison.
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    /// As written, quotes and angle brackets included. A heading is in its proper case.
    pub text: &'t str,
    /// The byte at which it starts.
    pub offset: usize,
}

impl<'t> Token<'t> {
    /// Whether it is this keyword or symbol. No other kind of token can be spelt like one.
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    /// Whether it has the form of the keywords that open frames and sections.
    pub fn is_heading(&self) -> bool {
        self.kind == Kind::Word && self.text.ends_with(':') && HEADINGS.contains(&self.text)
    }

    /// What it stands for: the text without its delimiters and escapes.
    pub fn content(&self) -> Cow<'t, str> {
        let inner = || &self.text[1..self.text.len() - 1];
        match self.kind {
            Kind::Iri => inner().into(),
            Kind::Language => self.text[1..].into(),
            Kind::Label | Kind::String => unescape(inner(), |c| matches!(c, '"' | '\'' | '\\')),
            _ => unescape(self.text, |_| true),
        }
    }

    /// How an error message refers to it.
    pub fn describe(&self) -> String {
        match self.text.char_indices().nth(60) {
            _ if self.kind == Kind::End => "the end of the text".to_owned(),
            Some((cut, _)) => format!("`{}…`", &self.text[..cut]),
            None => format!("`{}`", self.text),
        }
    }
}

const HEADINGS: [&str; 37] = [
    "AnnotationProperty:",
    "Annotations:",
    "Characteristics:",
    "Class:",
    "DataProperty:",
    "Datatype:",
    "DifferentFrom:",
    "DifferentIndividuals:",
    "DisjointClasses:",
    "DisjointProperties:",
    "DisjointUnionOf:",
    "DisjointWith:",
    "Domain:",
    "EquivalentClasses:",
    "EquivalentProperties:",
    "EquivalentTo:",
    "Facts:",
    "HasKey:",
    "Import:",
    "Individual:",
    "Individuals:",
    "InverseOf:",
    "Inverses:",
    "ObjectProperty:",
    "Ontology:",
    "Prefix:",
    "Range:",
    "Rule:",
    "SameAs:",
    "SameIndividual:",
    "SubClassOf:",
    "SubPropertyChain:",
    "SubPropertyOf:",
    "SuperClassOf:",
    "SuperPropertyOf:",
    "Type:",
    "Types:",
];

/// The heading that the word is, in any case.
pub(super) fn heading(word: &str) -> Option<&'static str> {
    HEADINGS
        .iter()
        .copied()
        .find(|it| it.eq_ignore_ascii_case(word))
}

fn unescape(text: &str, is_escapable: fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        let escaped = rest.next_if(|&next| c == '\\' && is_escapable(next));
        plain.push(escaped.unwrap_or(c));
    }
    plain.into()
}

/// Whether a word ends before this byte.
pub(super) fn ends_word(byte: u8) -> bool {
    matches!(
        byte,
        0..=b' '
            | b'('
            | b')'
            | b'['
            | b']'
            | b'{'
            | b'}'
            | b','
            | b'<'
            | b'>'
            | b'"'
            | b'^'
            | b'?'
    )
}

#[derive(Clone, Debug)]
pub(super) struct Lexer<'t> {
    text: &'t str,
    at: usize,
    /// Among facets `<` compares; elsewhere it opens an IRI.
    in_facets: bool,
    /// Headings that the document declares as prefixes, so that `Range:x` is a name.
    shadowed: Vec<&'t str>,
    /// After `Prefix:`, nothing is a heading.
    is_naming_prefix: bool,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self {
            text,
            at: text.len() - text.trim_start_matches('\u{feff}').len(),
            in_facets: false,
            shadowed: Vec::new(),
            is_naming_prefix: false,
        }
    }

    /// Notes that `name`, colon included, is a declared prefix.
    pub fn declare_prefix(&mut self, name: &'t str) {
        if heading(name).is_some() && !self.shadowed.contains(&name) {
            self.shadowed.push(name);
        }
    }

    /// Notes that the last `[` opened a list of classes.
    pub fn leave_facets(&mut self) {
        self.in_facets = false;
    }

    /// The same lexer on the text before `end`.
    pub fn up_to(&self, end: usize) -> Self {
        Self {
            text: &self.text[..end],
            ..self.clone()
        }
    }

    /// Whether any token that is left is this keyword or symbol.
    pub fn any_is(mut self, text: &str) -> Result<bool, Fault> {
        loop {
            let token = self.next()?;
            if token.is(text) || token.kind == Kind::End {
                return Ok(token.is(text));
            }
        }
    }

    pub fn next(&mut self) -> Result<Token<'t>, Fault> {
        self.skip_blanks();
        let offset = self.at;
        let rest = &self.text.as_bytes()[offset..];
        let (kind, length) = match rest {
            [] => (Kind::End, 0),
            [b'"', ..] => (Kind::String, self.quoted(rest)?),
            [b'\'', ..] => (Kind::Label, self.quoted(rest)?),
            [b'@', tag @ ..] => {
                let in_tag = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
                (Kind::Language, 1 + tag.iter().take_while(in_tag).count())
            }
            [b'<' | b'>', b'=', ..] | [b'^', b'^', ..] | [b'-', b'>', ..] => (Kind::Symbol, 2),
            [b'<', next, ..] if !self.in_facets || next.is_ascii_alphabetic() => {
                match memchr::memchr2(b'>', b'\n', rest).filter(|&end| rest[end] == b'>') {
                    Some(end) => (Kind::Iri, end + 1),
                    None => return Err(Fault::new(offset, "this IRI has no closing `>`")),
                }
            }
            [first, ..] if ends_word(*first) => {
                self.in_facets = *first == b'[' || self.in_facets && *first != b']';
                (Kind::Symbol, 1)
            }
            _ => (Kind::Word, self.word(rest)),
        };
        self.at += length;
        let mut text = &self.text[offset..self.at];
        let is_prefix = std::mem::take(&mut self.is_naming_prefix);
        if kind == Kind::Word && text.ends_with(':') && !is_prefix {
            let heading = heading(text).filter(|_| !self.shadowed.contains(&text));
            text = heading.unwrap_or(text);
            self.is_naming_prefix = text == "Prefix:";
        }
        Ok(Token { kind, text, offset })
    }

    fn skip_blanks(&mut self) {
        let bytes = self.text.as_bytes();
        loop {
            let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
            self.at += bytes[self.at..].iter().take_while(is_blank).count();
            match &bytes[self.at..] {
                comment @ [b'#', ..] => {
                    self.at += memchr::memchr2(b'\n', b'\r', comment).unwrap_or(comment.len());
                }
                _ => return,
            }
        }
    }

    fn quoted(&self, rest: &[u8]) -> Result<usize, Fault> {
        let quote = rest[0];
        let mut at = 1;
        while let Some(step) = rest
            .get(at..)
            .and_then(|r| memchr::memchr2(quote, b'\\', r))
        {
            if rest[at + step] == quote {
                return Ok(at + step + 1);
            }
            at += step + 2;
        }
        let cause = format!("this text has no closing `{}`", char::from(quote));
        Err(Fault::new(self.at, cause))
    }

    fn word(&self, rest: &[u8]) -> usize {
        let mut at = 0;
        loop {
            at += rest[at..]
                .iter()
                .take_while(|it| it.is_ascii_alphanumeric())
                .count();
            match &rest[at..] {
                [] | [b'-', b'>', ..] => return at,
                [b'\\', _, ..] => at += 2,
                [b':', ..] if self.opens_section(&rest[..=at]) => return at + 1,
                [byte, ..] if ends_word(*byte) => return at,
                _ => at += 1,
            }
        }
    }

    /// A heading needs no space after it.
    fn opens_section(&self, start: &[u8]) -> bool {
        let is_start = |heading: &&str| heading.as_bytes() == start;
        start[0].is_ascii_uppercase()
            && HEADINGS.iter().any(is_start)
            && !self.shadowed.iter().any(is_start)
    }
}

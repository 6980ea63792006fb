//! The tokens of OWL 2 functional syntax.

use memchr::memchr2;

use super::Keyword;
use super::grammar::{self, Lexer, Token, expected};
use crate::owl::error::{Result, quote};
use crate::owl::text::Text;
use crate::owl::{Builder, LoadError, limits};

pub(in crate::owl) fn read(text: &mut Text, builder: &mut Builder) -> Result<()> {
    let mut lexer = Functional(text);
    lexer
        .prologue(builder)
        .map_err(|error| error.at(lexer.0.position()))?;
    grammar::read(&mut lexer, builder)
}

struct Functional<'t, 'a>(&'t mut Text<'a>);

impl Lexer for Functional<'_, '_> {
    fn next(&mut self, builder: &mut Builder) -> Result<Token> {
        let Some(byte) = self.skip_space()? else {
            return Ok(Token::EndOfFile);
        };
        match byte {
            b'(' | b')' => {
                self.0.at += 1;
                Ok(if byte == b'(' {
                    Token::Group
                } else {
                    Token::Close
                })
            }
            b'<' => Ok(Token::Name(None, builder.iri(self.full_iri()?))),
            b'"' => self.literal(builder),
            _ => self.word(builder),
        }
    }

    fn text(&self) -> &Text<'_> {
        self.0
    }
}

impl Functional<'_, '_> {
    fn prologue(&mut self, builder: &mut Builder) -> Result<()> {
        loop {
            match self.next(builder)? {
                Token::Open(Keyword::Ontology) => return Ok(()),
                Token::Open(Keyword::Prefix) => self.prefix(builder)?,
                token => return Err(expected("`Prefix` or `Ontology`", &token)),
            }
        }
    }

    fn prefix(&mut self, builder: &mut Builder) -> Result<()> {
        let malformed = |next: Option<u8>| match next {
            Some(_) => LoadError::syntax("this prefix declaration is malformed")
                .remedy("write it as `Prefix(name:=<IRI>)`"),
            None => LoadError::truncated("a prefix declaration"),
        };
        self.skip_space()?;
        let name = self.take_until(|byte| byte == b'=' || ends_word(byte))?;
        let name = name.strip_suffix(':').unwrap_or(name).to_owned();
        for sign in *b"=<)" {
            match self.skip_space()? {
                Some(b'<') if sign == b'<' => builder.add_prefix(&name, self.full_iri()?),
                Some(byte) if byte == sign => self.0.at += 1,
                next => return Err(malformed(next)),
            }
        }
        Ok(())
    }

    /// Moves to the next byte that is neither white space nor in a comment.
    fn skip_space(&mut self) -> Result<Option<u8>> {
        loop {
            match self.0.skip_space()? {
                Some(b'#') => _ = self.take_until(|byte| byte == b'\n' || byte == b'\r')?,
                byte => return Ok(byte),
            }
        }
    }

    fn take(&mut self, length: usize) -> &str {
        self.0.at += length;
        &self.0.window[self.0.at - length..self.0.at]
    }

    fn take_until(&mut self, ends: impl Fn(u8) -> bool) -> Result<&str> {
        let length = self
            .0
            .find(|rest| rest.iter().position(|&byte| ends(byte)))?;
        Ok(self.take(length.unwrap_or(self.0.rest().len())))
    }

    fn full_iri(&mut self) -> Result<&str> {
        self.0.at += 1;
        let length = self
            .0
            .find(|rest| memchr::memchr3(b'>', b'<', b'\n', rest))?;
        let length = length.ok_or_else(|| LoadError::truncated("an IRI"))?;
        self.take(length + 1)
            .strip_suffix('>')
            .ok_or_else(|| LoadError::syntax("this IRI is not closed").remedy("add its `>`"))
    }

    fn literal(&mut self, builder: &mut Builder) -> Result<Token> {
        self.0.at += 1;
        let mut literal = String::new();
        loop {
            let length = self.0.find(|rest| memchr2(b'"', b'\\', rest))?;
            let length =
                length.ok_or_else(|| LoadError::truncated("the literal that starts here"))?;
            literal.push_str(self.take(length));
            if self.take(1) == "\"" {
                break;
            }
            // Only these two are escaped; any other backslash stands for itself.
            let is_escape = self.0.looks_at("\"")? || self.0.looks_at("\\")?;
            literal.push_str(if is_escape { self.take(1) } else { "\\" });
        }
        let gap = self
            .0
            .find(|rest| rest.iter().position(|byte| !byte.is_ascii_whitespace()))?;
        self.0.at += gap.unwrap_or(0);
        Ok(Token::Literal(if self.0.looks_at("@")? {
            Builder::tagged_literal(literal, &self.take_until(ends_word)?[1..])
        } else if self.0.looks_at("^^")? {
            self.0.at += 2;
            let datatype = match self.skip_space()? {
                Some(b'"') => Token::Literal(Builder::tagged_literal("…".to_owned(), "")),
                _ => self.next(builder)?,
            };
            match datatype {
                Token::Name(_, datatype) => builder.literal(literal, datatype),
                token => return Err(expected("a datatype", &token)),
            }
        } else {
            Builder::tagged_literal(literal, "")
        }))
    }

    fn word(&mut self, builder: &mut Builder) -> Result<Token> {
        let Some(length) = self.0.find(word_length)? else {
            return Ok(Token::EndOfFile);
        };
        let word = self.take(length);
        match word.bytes().position(|byte| byte == b':') {
            Some(1) if word.starts_with('_') => Ok(Token::Anonymous(builder.anonymous(word))),
            Some(colon) => {
                let (prefix, local) = (&word[..colon], &word[colon + 1..]);
                let iri = match local.as_bytes().contains(&b'\\') {
                    true => builder.expand(prefix, &local.replace('\\', "")),
                    false => builder.expand(prefix, local),
                };
                Ok(Token::Name(None, iri?))
            }
            None if word.starts_with(|it: char| it.is_ascii_digit() || it == '-') => {
                limits::cardinality(word).map(Token::Number)
            }
            None => match Keyword::parse(word) {
                Some(keyword) => self.open(keyword),
                None => {
                    let word = word.to_owned();
                    Err(match self.0.rest().trim_start().starts_with('(') {
                        true => Keyword::unknown(&word),
                        false => {
                            LoadError::syntax(format!("the name {} has no prefix", quote(&word)))
                                .remedy("write `:` before it, or give a full IRI in `<` and `>`")
                        }
                    })
                }
            },
        }
    }

    fn open(&mut self, keyword: Keyword) -> Result<Token> {
        if !self.0.rest().starts_with('(') {
            match self.skip_space()? {
                Some(b'(') => {}
                Some(_) => {
                    let cause = format!("expected `(` after `{}`", keyword.name());
                    return Err(LoadError::syntax(cause).remedy("add the bracket"));
                }
                None => return Ok(Token::EndOfFile),
            }
        }
        self.0.at += 1;
        Ok(Token::Open(keyword))
    }
}

const fn ends_word(byte: u8) -> bool {
    matches!(
        byte,
        b' ' | b'\t' | b'\n' | b'\x0c' | b'\r' | b'(' | b')' | b'<' | b'"'
    )
}

/// A backslash keeps the next character in the word.
fn word_length(bytes: &[u8]) -> Option<usize> {
    const STOPS: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 128 {
            table[byte as usize] = ends_word(byte) || byte == b'\\';
            byte += 1;
        }
        table
    };
    let mut at = 0;
    loop {
        at += (bytes.get(at..)?.iter()).position(|&byte| STOPS[usize::from(byte)])?;
        if bytes[at] != b'\\' {
            return Some(at);
        }
        at += 2;
    }
}

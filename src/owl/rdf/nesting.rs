//! Bounds on the nesting of Turtle and JSON-LD, checked before oxrdfio sees the text. It keeps state
//! for every open bracket, and in JSON-LD copies each token once for every object around it.

use super::turtle::Scanner;
use crate::owl::{LoadError, LoadErrorKind, Syntax, limits};

pub(super) enum Nesting {
    Turtle { scanner: Scanner, depth: usize },
    Json(Json),
}

impl Nesting {
    pub fn of(syntax: Syntax) -> Self {
        match syntax {
            Syntax::JsonLd => Self::Json(Json::default()),
            _ => Self::Turtle {
                scanner: Scanner::default(),
                depth: 0,
            },
        }
    }

    /// Takes in the next bytes, or says which of them is past the limit.
    pub fn check(&mut self, bytes: &[u8]) -> Result<(), (usize, LoadError)> {
        match self {
            Self::Turtle { scanner, depth } => {
                let mut at = 0;
                let is_bracket = |it| matches!(it, b'[' | b'(' | b'{' | b'}' | b')' | b']');
                while let Some(found) = scanner.find(&bytes[at..], is_bracket) {
                    at += found + 1;
                    *depth = depth.saturating_add_signed(step(bytes[at - 1], b"[({", b"})]"));
                    if *depth > limits::TURTLE_NESTING {
                        return Err((at - 1, limits::too_deep(limits::TURTLE_NESTING)));
                    }
                }
                Ok(())
            }
            Self::Json(json) => json.too_deep_at(bytes).map_or(Ok(()), |at| {
                let cause = "the nesting is deeper than the limit for JSON-LD";
                let error = LoadError::new(LoadErrorKind::Limit, cause);
                Err((
                    at,
                    error.remedy("flatten the document, or save it as Turtle"),
                ))
            }),
        }
    }
}

fn step(token: u8, open: &[u8], close: &[u8]) -> isize {
    isize::from(open.contains(&token)) - isize::from(close.contains(&token))
}

#[derive(Default)]
pub(super) struct Json {
    depth: usize,
    objects: usize,
    tokens: usize,
    copies: usize,
    in_string: bool,
    is_escaped: bool,
}

impl Json {
    fn too_deep_at(&mut self, bytes: &[u8]) -> Option<usize> {
        bytes.iter().position(|byte| {
            match byte {
                _ if std::mem::take(&mut self.is_escaped) => {}
                b'"' => self.in_string = !self.in_string,
                b'\\' => self.is_escaped = true,
                b'{' | b'[' | b'}' | b']' | b':' | b',' if !self.in_string => self.count(*byte),
                _ => {}
            }
            self.depth > limits::JSON_NESTING || self.copies > limits::json_copies(self.tokens)
        })
    }

    fn count(&mut self, token: u8) {
        self.objects = self.objects.saturating_add_signed(step(token, b"{", b"}"));
        self.depth = self.depth.saturating_add_signed(step(token, b"{[", b"}]"));
        self.tokens += 1;
        self.copies += self.objects;
    }
}

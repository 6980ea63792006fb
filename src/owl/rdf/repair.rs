//! Mends the slips in Turtle that Protégé forgives and oxrdfio does not. It runs only on a document
//! that was refused, and keeps every line where it is, so that a later fault is placed rightly.

use rustc_hash::FxHashSet;

use crate::owl::remarks::Remarks;
use crate::owl::vocabulary::{STANDARD_PREFIXES, SWRL, Term};

/// The prefixes that stand for these namespaces in Protégé without a declaration.
const WELL_KNOWN: [(&str, &str); 22] = [
    ("", "http://www.semanticweb.org/owl/owlapi/turtle#"),
    ("cc", "http://creativecommons.org/ns#"),
    ("dc", "http://purl.org/dc/terms/"),
    ("dc11", "http://purl.org/dc/elements/1.1/"),
    ("dcat", "http://www.w3.org/ns/dcat#"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("gr", "http://purl.org/goodrelations/v1#"),
    ("odrl", "http://www.w3.org/ns/odrl/2/"),
    ("org", "http://www.w3.org/ns/org#"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("qb", "http://purl.org/linked-data/cube#"),
    ("schema", "http://schema.org/"),
    ("sioc", "http://rdfs.org/sioc/ns#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("skosxl", "http://www.w3.org/2008/05/skos-xl#"),
    ("sosa", "http://www.w3.org/ns/sosa/"),
    ("ssn", "http://www.w3.org/ns/ssn/"),
    ("swrl", SWRL),
    ("time", "http://www.w3.org/2006/time#"),
    ("vcard", "http://www.w3.org/2006/vcard/ns#"),
    ("void", "http://rdfs.org/ns/void#"),
];

const STRAY_BACKSLASH: &str = "a backslash that starts no escape was read as itself";

#[derive(Default)]
pub(in crate::owl) struct Repaired {
    pub text: String,
    pub remarks: Remarks,
    /// Whether it has a word or sign that N3 has and Turtle lacks.
    pub looks_like_n3: bool,
}

#[derive(Default)]
struct Repair<'t> {
    out: Repaired,
    /// The declarations to put before the first line.
    preamble: String,
    declared: FxHashSet<&'t str>,
    depth: usize,
    /// The last token, and where it starts in the output.
    last: (&'t str, usize),
    /// Whether the last token that was written is a language tag.
    has_tag: bool,
    /// The statement's first token and its start, and how many more lie outside brackets.
    first: Option<(&'t str, usize)>,
    further: usize,
}

pub(in crate::owl) fn repair(text: &str) -> Repaired {
    let mut repair = Repair::default();
    repair.declared.extend(STANDARD_PREFIXES.map(|it| it.0));
    let (mut rest, mut line_is_ended) = (text, false);
    while !rest.is_empty() {
        let token;
        (token, rest) = rest.split_at(rest.ceil_char_boundary(token_length(rest.as_bytes())));
        if token.starts_with(|it: char| it == '#' || it.is_ascii_whitespace()) {
            line_is_ended |= token.starts_with(['\n', '\r']);
            repair.out.text.push_str(token);
        } else {
            line_is_ended = false;
            repair.token(token);
        }
    }
    // A file that was cut ends inside a line, or after a sign that promises more.
    if line_is_ended && repair.further >= 2 && ![",", ";"].contains(&repair.last.0) {
        let reading = "the last statement lacks its `.`, so make sure that the file is whole";
        let last = repair.last.0;
        repair.out.remarks.forgive(reading, || last.to_owned());
        repair.out.text.push('.');
    }
    repair.out.text.insert_str(0, &repair.preamble);
    repair.out
}

fn token_length(text: &[u8]) -> usize {
    let until = |from: usize, ends: &dyn Fn(&[u8]) -> bool| {
        let mut at = from;
        while at < text.len() && !ends(&text[at..]) {
            at += 1 + usize::from(text[at] == b'\\');
        }
        at.min(text.len())
    };
    let ends_word = |byte: u8| byte.is_ascii_whitespace() || b"<\"'#,;()[]{}^".contains(&byte);
    match *text {
        [b'#', ..] => memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()),
        [b'<', b'=', next, ..] if next.is_ascii_whitespace() => 2,
        [b'<', ..] => memchr::memchr(b'>', text).map_or(text.len(), |at| at + 1),
        [quote @ (b'"' | b'\''), ..] => {
            let quotes = &text[..if text.starts_with(&[quote; 3]) { 3 } else { 1 }];
            until(quotes.len(), &|rest| rest.starts_with(quotes)) + quotes.len()
        }
        [b'.', b'0'..=b'9', ..] => until(1, &|rest| !rest[0].is_ascii_alphanumeric()),
        [first, ..] if first == b'.' || ends_word(first) => 1,
        // A dot is part of a word only if the word goes on after it.
        _ => until(0, &|rest| match rest {
            [b'.', next, ..] => ends_word(*next),
            _ => rest == b"." || ends_word(rest[0]),
        }),
    }
}

impl<'t> Repair<'t> {
    fn token(&mut self, token: &'t str) {
        let is_nested = self.depth > 0;
        if self.last.0 == "," && [".", ";", "]"].contains(&token) {
            self.forgive("a comma with no object after it was passed over", token);
            self.out.text.replace_range(self.last.1..=self.last.1, " ");
        }
        if token == "." && !is_nested && self.further == 0 && self.drop_lone_subject() {
            self.first = None;
            return self.out.text.push(' ');
        }
        if self.has_tag && (token == "^" || self.last.0 == "^") {
            if token != "^" {
                self.forgive("a datatype after a language tag was passed over", token);
            }
            self.last.0 = token;
            return;
        }
        self.has_tag = token.starts_with('@') && self.last.0.starts_with(['"', '\'']);
        let start = self.out.text.len();
        match token.as_bytes()[0] {
            b'"' | b'\'' => self.string(token),
            b'@' if self.has_tag && token == "@" => {
                self.forgive("an empty language tag was passed over", self.last.0);
            }
            b'@' if self.has_tag => self.out.text.push_str(&token.replace('_', "-")),
            b'<' if has_stray_backslash(token, &[]) => {
                self.forgive(STRAY_BACKSLASH, token);
                self.out.text.push_str(&token.replace('\\', "\\u005C"));
            }
            first => {
                self.depth += usize::from(b"[(".contains(&first));
                self.depth = self.depth.saturating_sub(b"])".contains(&first).into());
                if first != b'<' {
                    self.note_prefix(token);
                }
                self.out.looks_like_n3 |= first == b'?'
                    || ["=", "=>", "<=", "{", "is", "has", "@keywords"].contains(&token);
                self.out.text.push_str(token);
            }
        }
        self.last = (token, start);
        let opener = self.first.map_or("", |it| it.0);
        let is_directive = ["prefix", "base"].map(|it| it.eq_ignore_ascii_case(opener));
        match token {
            _ if is_nested => {}
            "." | "{" | "}" => (self.first, self.further) = (None, 0),
            // As SPARQL writes them, directives have no dot.
            _ if is_directive.contains(&true) && token.starts_with('<') => {
                (self.first, self.further) = (None, 0);
            }
            _ if self.first.is_none() => self.first = Some(self.last),
            _ => self.further += 1,
        }
    }

    fn forgive(&mut self, reading: &'static str, example: &str) {
        self.out.remarks.forgive(reading, || example.to_owned());
    }

    /// Mends a statement that has only a subject. Returns whether it is gone.
    fn drop_lone_subject(&mut self) -> bool {
        const READING: &str = "a subject with no predicate says nothing, and was passed over";
        let Some((subject, start)) = self.first else {
            return false;
        };
        let written = self.out.text[start..].trim_end();
        let is_name = subject.starts_with('<') || subject.contains(':') && written == subject;
        let is_empty = written.split_whitespace().eq(["[", "]"]) || written == "[]";
        if subject == "(" {
            // Its members may have triples of their own.
            self.forgive(READING, "( … ) .");
            self.out.text.extend([" a <", Term::List.iri(), "> "]);
        } else if is_name || is_empty {
            self.forgive(READING, subject);
            let gone = self.out.text.split_off(start);
            self.out.text.extend(gone.matches(['\n', '\r']));
            self.last = (".", start);
        }
        is_name || is_empty
    }

    fn note_prefix(&mut self, word: &'t str) {
        let Some((prefix, _)) = word.split_once(':') else {
            return;
        };
        let keyword = self.last.0.trim_start_matches('@');
        if self.declared.insert(prefix)
            && !keyword.eq_ignore_ascii_case("prefix")
            && let Some((_, iri)) = WELL_KNOWN.iter().find(|it| it.0 == prefix)
        {
            let declaration = format!("@prefix {prefix}: <{iri}> .");
            let reading = "a prefix that is not declared was read as in Protégé";
            self.forgive(reading, &declaration);
            self.preamble.push_str(&declaration);
        }
    }

    /// Whoever wrote `"C:\docs\new"` did not mean its `\n` as an escape either.
    fn string(&mut self, token: &str) {
        if !has_stray_backslash(token, &['t', 'b', 'n', 'r', 'f', '"', '\'', '\\']) {
            return self.out.text.push_str(token);
        }
        self.forgive(STRAY_BACKSLASH, token);
        for (character, rest) in escapes(token) {
            self.out.text.push(character);
            if rest.is_some_and(|it| !it.starts_with(['"', '\'', '\\'])) {
                self.out.text.push('\\');
            }
        }
    }
}

/// Each character and, if it is a backslash that is not itself escaped, the text after it.
fn escapes(token: &str) -> impl Iterator<Item = (char, Option<&str>)> {
    let mut is_escaped = false;
    token.char_indices().map(move |(at, character)| {
        is_escaped = !is_escaped && character == '\\';
        (character, is_escaped.then(|| &token[at + 1..]))
    })
}

/// Whether some backslash has neither a code point nor one of the `escapable` characters after it.
fn has_stray_backslash(token: &str, escapable: &[char]) -> bool {
    let is_valid = |rest: &str| {
        let is_code = |length| {
            let digits = rest.get(1..=length);
            digits.is_some_and(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()))
        };
        rest.starts_with(escapable)
            || rest.starts_with('u') && is_code(4)
            || rest.starts_with('U') && is_code(8)
    };
    token.contains('\\') && !escapes(token).filter_map(|it| it.1).all(is_valid)
}

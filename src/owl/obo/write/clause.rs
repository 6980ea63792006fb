//! The text of clauses, their order, and how often a tag may occur.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stanza {
    Term,
    Typedef,
}

impl Stanza {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Term => "[Term]",
            Self::Typedef => "[Typedef]",
        }
    }

    /// Its tags, in the order in which they are written.
    #[rustfmt::skip]
    pub fn tags(self) -> &'static [&'static str] {
        match self {
            Self::Term => &[
                "is_anonymous", "name", "namespace", "alt_id", "def", "comment", "subset",
                "synonym", "xref", "builtin", "is_a", "intersection_of", "union_of",
                "equivalent_to", "disjoint_from", "relationship", "property_value", "is_obsolete",
                "replaced_by", "consider", "created_by", "creation_date",
            ],
            Self::Typedef => &[
                "is_anonymous", "name", "namespace", "alt_id", "def", "comment", "subset",
                "synonym", "xref", "property_value", "domain", "range", "builtin",
                "holds_over_chain", "is_anti_symmetric", "is_cyclic", "is_reflexive",
                "is_symmetric", "is_transitive", "is_functional", "is_inverse_functional", "is_a",
                "equivalent_to", "disjoint_from", "inverse_of", "transitive_over",
                "equivalent_to_chain", "is_obsolete", "replaced_by", "consider", "created_by",
                "creation_date", "expand_assertion_to", "expand_expression_to", "is_metadata_tag",
                "is_class_level", "is_asymmetric",
            ],
        }
    }
}

/// One `tag: value {qualifiers} ! comment`.
pub(super) struct Clause<'a> {
    pub tag: &'static str,
    /// Puts it before or after the other clauses of its tag, whatever their values.
    pub place: Ordering,
    /// Its first two values, by which it is sorted.
    keys: [Cow<'a, str>; 2],
    /// All that follows the tag.
    pub text: String,
}

/// The characters that need a backslash, beside itself and line breaks.
#[derive(Clone, Copy)]
pub(super) struct Escapes(&'static [u8]);

impl Escapes {
    pub const NONE: Self = Self(b"");
    pub const TEXT: Self = Self(b"!{}\"");
    pub const COMMENT: Self = Self(b"!{}");
    pub const XREF: Self = Self(b"!{}\",:");
    pub const LISTED_XREF: Self = Self(b"\",:]");
    const QUOTED: Self = Self(b"\"");
}

impl<'a> Clause<'a> {
    pub fn new(tag: &'static str) -> Self {
        Self {
            tag,
            place: Ordering::Equal,
            keys: Default::default(),
            text: String::with_capacity(64),
        }
    }

    /// Appends a value. The first two are the keys.
    pub fn value(mut self, value: impl Into<Cow<'a, str>>, escapes: Option<Escapes>) -> Self {
        let (value, place) = (value.into(), usize::from(!self.text.is_empty()));
        self.text.extend((place > 0).then_some(' '));
        match escapes {
            Some(escapes) => unquoted(&value, escapes, &mut self.text),
            None => quoted(&value, &mut self.text),
        }
        if self.keys[place].is_empty() {
            self.keys[place] = value;
        }
        self
    }

    pub fn id(self, id: impl Into<Cow<'a, str>>) -> Self {
        self.value(id, Some(Escapes::NONE))
    }

    pub fn quoted(self, text: impl Into<Cow<'a, str>>) -> Self {
        self.value(text, None)
    }

    pub fn xrefs(mut self, mut xrefs: Vec<&str>) -> Self {
        xrefs.sort_unstable_by(|a, b| compare(a, b));
        self.text.push_str(" [");
        for (place, xref) in xrefs.iter().enumerate() {
            self.text.extend((place > 0).then_some(", "));
            unquoted(xref, Escapes::LISTED_XREF, &mut self.text);
        }
        self.text.push(']');
        self
    }

    pub fn qualifiers(mut self, qualifiers: &[(Cow<str>, Cow<str>)]) -> Self {
        for (place, (name, value)) in qualifiers.iter().enumerate() {
            (self.text).extend([if place == 0 { " {" } else { ", " }, name, "="]);
            quoted(value, &mut self.text);
        }
        self.text.extend((!qualifiers.is_empty()).then_some('}'));
        self
    }

    /// Appends the labels of the entities that it names.
    pub fn comment<'l>(mut self, labels: impl IntoIterator<Item = &'l str>) -> Self {
        for (place, label) in labels.into_iter().enumerate() {
            self.text.push_str(if place == 0 { " ! " } else { " " });
            match label.contains(['\n', '\r']) {
                true => self.text.push_str(&label.replace(['\n', '\r'], " ")),
                false => self.text.push_str(label),
            }
        }
        self
    }
}

/// Whether the text needs no escape where an identifier stands.
pub(super) fn is_token(text: &str) -> bool {
    let is_special = |byte| matches!(byte, 0..=b' ' | b'!' | b'{' | b'}' | b'"' | b'\\');
    !text.is_empty() && !text.starts_with('[') && !text.bytes().any(is_special)
}

fn quoted(text: &str, out: &mut String) {
    out.push('"');
    escape(text, Escapes::QUOTED, out);
    out.push('"');
}

/// Readers trim a text without quotes, so blanks at its ends are escaped too.
fn unquoted(text: &str, escapes: Escapes, out: &mut String) {
    let blank = |it| if it == '\t' { "\\t" } else { "\\W" };
    let tail = text.trim_start_matches([' ', '\t']);
    let inner = tail.trim_end_matches([' ', '\t']);
    out.extend(text[..text.len() - tail.len()].chars().map(blank));
    // The first colon of a cross-reference ends its prefix.
    match inner.split_once(':').filter(|_| escapes.0.contains(&b':')) {
        Some((prefix, local)) => {
            escape(prefix, escapes, out);
            out.push(':');
            escape(local, escapes, out);
        }
        None => escape(inner, escapes, out),
    }
    out.extend(tail[inner.len()..].chars().map(blank));
}

/// OBO has no escape for a carriage return, so every line break becomes a line feed.
fn escape(text: &str, escapes: Escapes, out: &mut String) {
    let (bytes, mut start) = (text.as_bytes(), 0);
    for (at, &byte) in bytes.iter().enumerate() {
        if byte.is_ascii_alphanumeric() || byte == b' ' {
            continue;
        }
        let (escape, is_kept) = match byte {
            b'\r' if bytes.get(at + 1) == Some(&b'\n') => ("", false),
            b'\n' | b'\r' => ("\\n", false),
            _ if byte == b'\\' || escapes.0.contains(&byte) => ("\\", true),
            _ => continue,
        };
        out.extend([&text[start..at], escape]);
        start = at + usize::from(!is_kept);
    }
    out.push_str(&text[start..]);
}

/// The order of values: without regard to case, and then with.
pub(super) fn compare(a: &str, b: &str) -> Ordering {
    let same = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let same = a.floor_char_boundary(same);
    let [lower_a, lower_b] = [a, b].map(|it| it[same..].chars().flat_map(char::to_lowercase));
    lower_a.cmp(lower_b).then_with(|| a.cmp(b))
}

/// Sorts the clauses, and removes repeated ones.
pub(super) fn sort(clauses: &mut Vec<Clause>, tags: &[&str]) {
    clauses.sort_by_cached_key(|clause| tags.iter().position(|&it| it == clause.tag));
    for run in clauses.chunk_by_mut(|a, b| a.tag == b.tag) {
        debug_assert!(tags.contains(&run[0].tag), "{} has no place", run[0].tag);
        run.sort_by(|a, b| {
            (a.place.cmp(&b.place))
                .then_with(|| compare(&a.keys[0], &b.keys[0]))
                .then_with(|| compare(&a.keys[1], &b.keys[1]))
                .then_with(|| a.text.cmp(&b.text))
        });
    }
    clauses.dedup_by(|a, b| a.tag == b.tag && a.text == b.text);
}

/// Fails if the sorted clauses repeat a tag that a stanza may have once.
pub(super) fn check(id: &str, clauses: &[Clause]) -> io::Result<()> {
    const SINGLE: [&str; 5] = ["domain", "range", "builtin", "created_by", "creation_date"];
    for pair in clauses.windows(2).filter(|it| it[0].tag == it[1].tag) {
        let remedy = match pair[0].tag {
            "name" | "def" | "comment" => {
                "`convert --clean-obo strict` keeps one, and `convert --check false` all"
            }
            tag if SINGLE.contains(&tag) || tag.starts_with("is_") && tag != "is_a" => {
                "remove one, or write all with `convert --check false`"
            }
            _ => continue,
        };
        let [first, second] = [0, 1].map(|at| crate::owl::error::quote(&pair[at].text));
        let cause = format!(
            "OBO allows one `{}` in a stanza, but {id} has {first} and {second}; {remedy}",
            pair[0].tag
        );
        return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    }
    Ok(())
}

/// Appends the clauses, and the empty line that ends them.
pub(super) fn write(clauses: &[Clause], out: &mut String) {
    for clause in clauses {
        out.extend([clause.tag, ": ", &clause.text, "\n"]);
    }
    out.push('\n');
}

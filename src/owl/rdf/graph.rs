//! A document's triples as numbers, sorted by subject.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use horned_owl::model::{ArcStr, Literal};
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxBuildHasher;

use crate::owl::iri::widen;
use crate::owl::vocabulary::{STANDARD_PREFIXES, Term};
use crate::owl::{Builder, Kinds};

/// An IRI of the load, or a blank node or literal of one graph. The top two bits say which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Node(u32);

impl Node {
    const BLANK: u32 = 1 << 30;
    const LITERAL: u32 = 2 << 30;

    pub fn iri(id: u32) -> Self {
        debug_assert!(id < Self::BLANK);
        Self(id)
    }

    pub fn index(self) -> usize {
        (self.0 % Self::BLANK) as usize
    }

    /// The interner's id, if this is an IRI.
    pub fn id(self) -> Option<u32> {
        Some(self.0).filter(|&id| id < Self::BLANK)
    }

    pub fn term(self) -> Option<Term> {
        Term::ALL.get(self.0 as usize).copied()
    }

    /// What it is known to name.
    pub fn kinds(self, builder: &Builder) -> Kinds {
        self.id()
            .map_or_else(Kinds::default, |id| builder.kinds_of(id))
    }

    pub fn is_blank(self) -> bool {
        self.0 & Self::BLANK != 0
    }

    pub fn is_literal(self) -> bool {
        self.0 & Self::LITERAL != 0
    }
}

impl From<Term> for Node {
    fn from(term: Term) -> Self {
        Self(term as u32)
    }
}

impl PartialEq<Term> for Node {
    fn eq(&self, term: &Term) -> bool {
        self.0 == *term as u32
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::owl) struct Triple {
    pub(super) subject: Node,
    pub(super) predicate: Node,
    pub(super) object: Node,
}

#[derive(Default)]
pub(in crate::owl) struct Graph {
    /// Once sealed, sorted and without repeats.
    pub(super) triples: Vec<Triple>,
    /// Whether the document has named graphs, of which this is the union.
    pub is_union: bool,
    /// The length of its literals, in units of 64 bytes.
    literal_weight: usize,
    /// Where the triples of each blank node start, and then where the last one's end.
    blank_starts: Vec<u32>,
    blank_count: u32,
    /// The texts of the literals, each with its datatype's id or, if it has a tag, [`TAGGED`].
    literals: Strings,
}

/// Marks a literal whose text is a language tag, a space and then the string.
const TAGGED: u32 = u32::MAX;

impl Graph {
    pub(super) fn new_blank(&mut self) -> Node {
        self.blank_count += 1;
        Node(Node::BLANK + self.blank_count - 1)
    }

    #[cfg(feature = "fetch")]
    pub fn is_empty(&self) -> bool {
        self.triples.is_empty()
    }

    /// Its size, counting a long literal as several triples.
    pub(super) fn weight(&self) -> usize {
        self.triples.len() + self.literal_weight
    }

    pub(super) fn blank_count(&self) -> usize {
        self.blank_count as usize
    }

    pub(super) fn typed(&mut self, text: &str, datatype: u32) -> Node {
        self.literal_weight += text.len() / 64;
        Node(Node::LITERAL + self.literals.intern(&[text], datatype))
    }

    pub(super) fn tagged(&mut self, text: &str, tag: &str) -> Node {
        self.literal_weight += text.len() / 64;
        let tag = tag.split_whitespace().next().unwrap_or("");
        Node(Node::LITERAL + self.literals.intern(&[tag, " ", text], TAGGED))
    }

    /// Ends the adding of triples, and makes them searchable.
    pub(super) fn seal(&mut self) {
        self.literals.table = HashTable::new();
        let key = |it: &Triple| {
            u128::from(it.subject.0) << 64
                | u128::from(it.predicate.0) << 32
                | u128::from(it.object.0)
        };
        self.triples.par_sort_unstable_by_key(key);
        self.triples.dedup();
        let mut at = self.triples.partition_point(|it| !it.subject.is_blank());
        let starts = (0..=self.blank_count).map(|blank| {
            at += self.triples[at..]
                .iter()
                .take_while(|it| it.subject.0 < Node::BLANK + blank)
                .count();
            at as u32
        });
        self.blank_starts = starts.collect();
    }

    pub(super) fn about(&self, subject: Node) -> &[Triple] {
        if subject.is_blank() {
            let starts = &self.blank_starts[subject.index()..];
            return &self.triples[starts[0] as usize..starts[1] as usize];
        }
        let rest = &self.triples[self.triples.partition_point(|it| it.subject < subject)..];
        &rest[..rest.partition_point(|it| it.subject == subject)]
    }

    /// The triples with this subject and predicate.
    pub(super) fn all(&self, subject: Node, predicate: Term) -> &[Triple] {
        let (about, predicate) = (self.about(subject), Node::from(predicate));
        let rest = &about[about.partition_point(|it| it.predicate < predicate)..];
        &rest[..rest.partition_point(|it| it.predicate == predicate)]
    }

    /// The object of this subject and predicate, if there is exactly one.
    pub(super) fn only(&self, subject: Node, predicate: Term) -> Option<Node> {
        match self.all(subject, predicate) {
            [triple] => Some(triple.object),
            _ => None,
        }
    }

    pub(super) fn has(&self, subject: Node, predicate: Term) -> bool {
        !self.all(subject, predicate).is_empty()
    }

    pub(super) fn contains(&self, triple: &Triple) -> bool {
        self.about(triple.subject).binary_search(triple).is_ok()
    }

    pub(super) fn is_a(&self, subject: Node, class: Term) -> bool {
        self.contains(&Triple {
            subject,
            predicate: Term::Type.into(),
            object: class.into(),
        })
    }

    /// The text of a literal, which for a tagged one starts with the tag.
    pub(super) fn text(&self, literal: Node) -> &str {
        self.literals.get(literal.index()).0
    }

    /// The id of the datatype of a literal that is not a string.
    pub(super) fn datatype(&self, node: Node) -> Option<u32> {
        let id = node
            .is_literal()
            .then(|| self.literals.get(node.index()).1)?;
        Some(id).filter(|&id| id != TAGGED && id != Term::String as u32)
    }

    /// The text of a literal without its tag.
    pub(super) fn lexical_form(&self, literal: Node) -> &str {
        match self.literals.get(literal.index()) {
            (text, TAGGED) => text.split_once(' ').map_or(text, |it| it.1),
            (text, _) => text,
        }
    }

    pub(super) fn literal(&self, literal: Node, builder: &mut Builder) -> Literal<ArcStr> {
        match self.literals.get(literal.index()) {
            (text, TAGGED) => {
                let (tag, text) = text.split_once(' ').unwrap_or(("", text));
                Builder::tagged_literal(text.to_owned(), tag)
            }
            (text, id) if id == Term::String as u32 => Literal::Simple {
                literal: text.to_owned(),
            },
            (text, id) => builder.literal(text.to_owned(), builder.interner.get(id).clone()),
        }
    }

    /// The node as a message shows it.
    pub(super) fn show(&self, node: Node, builder: &Builder) -> String {
        let Some(id) = node.id() else {
            return match node.is_blank() {
                true => "[]".to_owned(),
                false => format!("{:?}", self.lexical_form(node)),
            };
        };
        let iri = builder.interner.get(id);
        let declared = builder.draft.prefixes.iter().map(|it| (&*it.0, &*it.1));
        let names = declared
            .chain(STANDARD_PREFIXES)
            .filter_map(|(name, expansion)| {
                Some(format!("{name}:{}", iri.strip_prefix(expansion)?))
            });
        names
            .min_by_key(String::len)
            .unwrap_or_else(|| format!("<{iri}>"))
    }
}

/// Numbers pairs of a string and a tag, and keeps the strings end to end.
#[derive(Default)]
pub(super) struct Strings {
    text: String,
    /// Where each string ends, and its tag.
    entries: Vec<(usize, u32)>,
    /// Numbers with their hashes.
    table: HashTable<(u32, u32)>,
}

impl Strings {
    pub fn intern(&mut self, pieces: &[&str], tag: u32) -> u32 {
        let start = self.text.len();
        self.text.extend(pieces.iter().copied());
        let key = (&self.text[start..], tag);
        let hash = FxBuildHasher.hash_one((key.0.as_bytes(), tag)) as u32;
        let same = |entry: &(u32, u32)| entry.1 == hash && self.get(entry.0 as usize) == key;
        if let Some(&(number, _)) = self.table.find(widen(hash), same) {
            self.text.truncate(start);
            return number;
        }
        let number = self.entries.len() as u32;
        self.entries.push((self.text.len(), tag));
        self.table
            .insert_unique(widen(hash), (number, hash), |entry| widen(entry.1));
        number
    }

    fn get(&self, number: usize) -> (&str, u32) {
        let start = number
            .checked_sub(1)
            .map_or(0, |before| self.entries[before].0);
        let (end, tag) = self.entries[number];
        (&self.text[start..end], tag)
    }
}

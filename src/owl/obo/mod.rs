//! OBO flat files, with the meaning that the OBO 1.4 mapping and the OWL API give them.
//!
//! Terms are translated as they stream by. A relation's IRI depends on its `[Typedef]`, which
//! usually comes last, so the clauses that name a relation wait for the end of the file.

mod annotations;
mod axioms;
mod header;
mod line;
pub(super) mod names;
mod write;

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use horned_owl::model::{Annotation, ArcStr};
use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Position, Result, quote};
use super::text::Text;
use super::{Builder, Iri, Kind, LoadError};
use line::Value;
use names::Names;
pub use write::OboOptions;
pub(super) use write::write;

type Annotations = BTreeSet<Annotation<ArcStr>>;

pub(super) fn read(text: &mut Text, builder: &mut Builder) -> Result<()> {
    text.unify_line_ends();
    let mut reader = Reader {
        keeps_all: builder.annotations == super::Annotations::All,
        builder,
        names: Names::default(),
        default_namespace: None,
        view_relation: None,
        relations: FxHashMap::default(),
        links: Vec::new(),
        link_relations: FxHashMap::default(),
        properties: FxHashMap::default(),
        proofread: FxHashSet::default(),
        declared: Default::default(),
        scratch: String::new(),
    };
    let mut stanzas = Stanzas::default();
    for number in 1.. {
        text.mark = text.at;
        let end = text.find(|rest| memchr::memchr(b'\n', rest))?;
        let line = &text.rest()[..end.unwrap_or(text.rest().len())];
        reader.builder.reserve_for(text);
        stanzas
            .line(Line { text: line, number }, &mut reader)
            .map_err(|error| match error.position() {
                Some((line, column)) if end.is_none() && line == number => {
                    LoadError::truncated("a clause").at(Position { line, column })
                }
                _ => error,
            })?;
        match end {
            Some(end) if !reader.builder.header_only || stanzas.is_in_header() => {
                text.at += end + 1
            }
            _ => break,
        }
    }
    stanzas.finish(&mut reader)
}

/// The state of the translation.
struct Reader<'b> {
    builder: &'b mut Builder,
    keeps_all: bool,
    names: Names,
    default_namespace: Option<String>,
    /// With this `r`, a definition `A ≡ C` is `A ≡ ∃r.C`.
    view_relation: Option<String>,
    /// By identifier; empty until the end of the file.
    relations: FxHashMap<String, Relation>,
    /// The plain `relationship` clauses, of which a file may have millions, until the end of the
    /// file: the ids of subject and target, and between them a number of `link_relations`; then the line.
    links: Vec<[u32; 4]>,
    link_relations: FxHashMap<String, u32>,
    /// The annotation properties of the tags that were met.
    properties: FxHashMap<String, Iri>,
    /// The tags that have been checked for a misspelling.
    proofread: FxHashSet<String>,
    /// For each kind, the ids of the IRIs that this document has declared.
    declared: [FixedBitSet; 6],
    scratch: String,
}

#[derive(Clone)]
struct Relation {
    iri: Iri,
    is_metadata: bool,
    is_class_level: bool,
}

impl Reader<'_> {
    fn iri(&mut self, id: &str) -> Iri {
        self.names.spell(id, &mut self.scratch);
        self.builder.iri(&self.scratch)
    }

    fn relation(&mut self, id: &str) -> Relation {
        let known = self.relations.get(id).cloned();
        known.unwrap_or_else(|| Relation {
            iri: self.iri(id),
            is_metadata: false,
            is_class_level: false,
        })
    }

    fn declare(&mut self, kind: Kind, iri: &Iri) -> Result<()> {
        let (id, declared) = (
            self.builder.interner.id(iri) as usize,
            &mut self.declared[kind as usize],
        );
        if declared.contains(id) {
            return Ok(());
        }
        declared.grow_and_insert(id);
        self.builder
            .push(kind.declaration(iri.clone()), Annotations::new())
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    number: u64,
}

impl<'a> Line<'a> {
    /// Runs `read` on the tag and value, and places its error.
    fn read<T>(self, read: impl FnOnce(&'a str, &mut Value<'a>) -> Result<T>) -> Result<T> {
        let mut value = Value(self.text);
        let outcome = match self.text.bytes().position(|byte| byte == b':') {
            Some(colon) => {
                value.0 = &self.text[colon + 1..];
                read(names::modern(self.text[..colon].trim_ascii()), &mut value)
            }
            None => Err(LoadError::syntax(format!(
                "expected `tag: value`, found {}",
                quote(self.text)
            ))
            .remedy("join it to the line before, or start it with `!` to make it a comment")),
        };
        outcome.map_err(|error| {
            value.peek();
            let start = Position {
                line: self.number,
                column: 1,
            };
            error.at(start.after(&self.text[..self.text.len() - value.0.len()]))
        })
    }
}

/// A line that waits.
struct Kept {
    text: Box<str>,
    number: u64,
}

impl Kept {
    fn of(line: Line) -> Self {
        Self {
            text: line.text.into(),
            number: line.number,
        }
    }

    fn line(&self) -> Line<'_> {
        Line {
            text: &self.text,
            number: self.number,
        }
    }
}

#[derive(Default)]
enum Stanza {
    #[default]
    Header,
    /// A `[Term]` or an `[Instance]`, whose lines wait until its `id` is known.
    Entity {
        kind: Kind,
        subject: Option<Iri>,
        has_namespace: bool,
    },
    Typedef,
    Unknown,
}

#[derive(Default)]
struct Stanzas {
    stanza: Stanza,
    /// The line that started the stanza.
    start: u64,
    /// The lines of this stanza that wait.
    kept: Vec<Kept>,
    header: Vec<Kept>,
    typedefs: Vec<(String, Vec<Kept>)>,
    /// The clauses of terms and instances that name a relation.
    waiting: Vec<(Kind, Iri, Kept)>,
}

impl Stanzas {
    fn is_in_header(&self) -> bool {
        matches!(self.stanza, Stanza::Header)
    }

    fn line(&mut self, line: Line, reader: &mut Reader) -> Result<()> {
        let text = line.text.trim_ascii();
        reader.builder.draft.line = line.number as u32;
        let entity = |kind| Stanza::Entity {
            kind,
            subject: None,
            has_namespace: false,
        };
        match (text.bytes().next(), &mut self.stanza) {
            (None | Some(b'!' | b'#'), _) => {}
            (Some(b'['), _) if let Some((name, _)) = text[1..].split_once(']') => {
                self.end_stanza(reader)?;
                self.start = line.number;
                self.stanza = match name {
                    "Term" => entity(Kind::Class),
                    "Instance" => entity(Kind::NamedIndividual),
                    "Typedef" => Stanza::Typedef,
                    _ => Stanza::Unknown,
                };
            }
            (_, Stanza::Unknown) => reader.builder.draft.leave_out(|| text.to_owned()),
            (
                _,
                Stanza::Entity {
                    kind,
                    subject: Some(subject),
                    has_namespace,
                },
            ) => {
                *has_namespace |= text.starts_with("namespace:");
                if !line.read(|tag, value| reader.early_clause(*kind, subject, tag, value))? {
                    self.waiting.push((*kind, subject.clone(), Kept::of(line)));
                }
            }
            (_, Stanza::Entity { kind, subject, .. }) if text.starts_with("id:") => {
                let id = line.read(|_, value| value.id())?;
                let iri = subject.insert(reader.iri(&id));
                reader.declare(*kind, iri)?;
                reader.note(iri, "id", &id)?;
                for earlier in std::mem::take(&mut self.kept) {
                    self.line(earlier.line(), reader)?;
                }
            }
            _ => {
                line.read(|_, _| Ok(()))?;
                self.kept.push(Kept::of(line));
            }
        }
        Ok(())
    }

    fn end_stanza(&mut self, reader: &mut Reader) -> Result<()> {
        let kept = std::mem::take(&mut self.kept);
        let id = kept
            .iter()
            .find(|it| it.text.trim_start().starts_with("id:"));
        match (&self.stanza, id) {
            (Stanza::Header, _) => {
                self.header = kept;
                reader.header(&self.header)
            }
            (Stanza::Unknown, _)
            | (
                Stanza::Entity {
                    has_namespace: true,
                    ..
                },
                _,
            ) => Ok(()),
            (
                Stanza::Entity {
                    subject: Some(subject),
                    ..
                },
                _,
            ) => reader.note_default_namespace(subject),
            (Stanza::Typedef, Some(id)) => {
                let id = id.line().read(|_, value| value.id())?.into_owned();
                self.typedefs.push((id, kept));
                Ok(())
            }
            _ => Err(LoadError::syntax("this stanza has no `id`")
                .remedy("add one; if the file is truncated, download or save it again")
                .at(Position {
                    line: self.start,
                    column: 1,
                })),
        }
    }

    fn finish(mut self, reader: &mut Reader) -> Result<()> {
        self.end_stanza(reader)?;
        reader.typedefs(&self.typedefs)?;
        reader.header_values(&self.header)?;
        reader.late_clauses(&self.waiting)
    }
}

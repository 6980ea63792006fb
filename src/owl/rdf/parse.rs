//! Driving oxrdfio, numbering its triples, and giving its errors a place and a remedy.

use std::io::{self, Read};

use horned_owl::model as m;
use oxrdf::{BlankNode, NamedOrBlankNode, Quad};
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParseError, RdfParser};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node, Strings, Triple};
use super::nesting::Nesting;
use super::relay::{self, Parsed, Quads};
use super::xml::Normalizer;
use super::{drafts, json};
use crate::owl::error::{Position, Result};
use crate::owl::text::Text;
use crate::owl::vocabulary::{self, STANDARD_PREFIXES, Term};
use crate::owl::xml::Xml;
use crate::owl::{Builder, LoadError, LoadErrorKind, Syntax, WarningKind, foreign, iri, limits};

/// In bytes.
const LEAST_FOR_A_THREAD: u64 = 64 << 10;

/// How a document is handed to oxrdfio, which tells neither where a triple lies nor, in RDF/XML,
/// where a fault does. To learn that, the document is read again in small steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::owl) enum Reading {
    Fast,
    /// Fails at the given triple, or at the first fault.
    Stepwise(Option<Triple>),
}

/// Whether a second thread may parse. A reading that looks for a place must keep step with the text.
fn is_parallel(text: &Text, reading: Reading, builder: &Builder) -> bool {
    reading == Reading::Fast
        && !builder.header_only
        && text.size() >= LEAST_FOR_A_THREAD
        && rayon::current_num_threads() > 1
}

/// Reads RDF/XML whose root element has just been opened.
pub(in crate::owl) fn read_xml(
    xml: &mut Xml,
    reading: Reading,
    builder: &mut Builder,
) -> Result<Graph> {
    for (name, value) in xml.attributes() {
        if let Some(prefix) = name
            .strip_prefix("xmlns:")
            .or((name == "xmlns").then_some(""))
        {
            builder.add_prefix(prefix, value);
        }
    }
    let is_parallel = is_parallel(&xml.text, reading, builder);
    let mut normalizer = Normalizer::new(xml, &builder.draft.base, reading != Reading::Fast);
    let parser = RdfParser::from_format(RdfFormat::RdfXml).lenient();
    let consume = |quads: &mut Quads| collect(quads, reading, builder);
    let (outcome, _) = relay::parse(parser, &mut normalizer, is_parallel, consume);
    let Normalizer {
        remarks,
        unqualified,
        ..
    } = normalizer;
    builder.draft.remarks.add_slips(remarks);
    for name in unqualified {
        builder
            .draft
            .leave_out(|| format!("<{name}>, which has no namespace"));
    }
    outcome.map_err(|fault| match fault {
        Fault::Parser(error) => explain(
            error,
            Syntax::RdfXml,
            (reading != Reading::Fast).then(|| xml.text.position()),
        ),
        Fault::Own(error) => error.at(xml.text.position()),
    })
}

/// Reads any RDF syntax but RDF/XML.
pub(in crate::owl) fn read_text(
    syntax: Syntax,
    text: &mut Text,
    reading: Reading,
    builder: &mut Builder,
) -> Result<Graph> {
    let graph = match syntax {
        Syntax::RdfJson => {
            let quads = &mut json::triples(&text.read_to_end()?)?.map(Ok);
            collect(quads, reading, builder).map_err(|fault| match fault {
                Fault::Own(error) => error,
                Fault::Parser(error) => explain(error, syntax, None),
            })?
        }
        _ => read_stream(syntax, text, reading, builder)?,
    };
    if graph.triples.is_empty() {
        if syntax == Syntax::JsonLd && builder.draft.unmapped > 0 {
            let error = foreign::not_an_ontology("the file holds no triples");
            return Err(error
                .remedy("download or save it again; JSON must be JSON-LD, with its `@context`"));
        }
        let remark = "the file holds no triples, so make sure that it is whole".to_owned();
        builder
            .draft
            .remarks
            .others
            .push((WarningKind::Guess, remark));
    }
    Ok(graph)
}

fn read_stream(
    syntax: Syntax,
    text: &mut Text,
    reading: Reading,
    builder: &mut Builder,
) -> Result<Graph> {
    let prefixes = STANDARD_PREFIXES.map(|(name, iri)| format!("@prefix {name}: <{iri}> ."));
    let profile = JsonLdProfileSet::empty();
    let (format, preamble) = match syntax {
        Syntax::JsonLd => (RdfFormat::JsonLd { profile }, String::new()),
        Syntax::NQuads => (RdfFormat::NQuads, String::new()),
        Syntax::N3 => (RdfFormat::N3, prefixes.concat() + "\n"),
        // Turtle is part of TriG.
        _ => (RdfFormat::TriG, prefixes.concat() + "\n"),
    };
    let parser = RdfParser::from_format(format).lenient();
    let parser = parser
        .clone()
        .with_base_iri(&builder.draft.base)
        .unwrap_or(parser);
    // N3 goes on after some errors, and JSON-LD needs the stack of a worker thread.
    let is_parallel =
        !matches!(syntax, Syntax::N3 | Syntax::JsonLd) && is_parallel(text, reading, builder);
    let mut feed = Feed {
        text,
        sent: 0,
        is_stepwise: reading != Reading::Fast,
        nesting: Nesting::of(syntax),
    };
    let source = preamble.as_bytes().chain(&mut feed);
    let mut left_out = Vec::new();
    let is_asserted = |quad: &Parsed| {
        left_out.push(match (syntax, quad) {
            // Parsed leniently, a key that the context does not define becomes a relative predicate.
            (Syntax::JsonLd, Ok(quad)) if !iri::is_absolute(quad.predicate.as_str()) => {
                let key = quad.predicate.as_str();
                format!("{key:?}, which the context does not define")
            }
            // A formula quotes its triples, and does not state them.
            (Syntax::N3, Ok(quad)) if !quad.graph_name.is_default_graph() => {
                format!("{{ … {} … }}", quad.predicate)
            }
            // These are N3 but not RDF: a variable, or a literal as a subject.
            (Syntax::N3, Err(RdfParseError::Syntax(error))) if error.location().is_none() => {
                error.to_string()
            }
            _ => return true,
        });
        false
    };
    let consume = |quads: &mut Quads| collect(&mut quads.filter(is_asserted), reading, builder);
    let (outcome, mut prefixes) = relay::parse(parser, source, is_parallel, consume);
    for example in left_out {
        builder.draft.leave_out(|| example);
    }
    prefixes.sort_unstable();
    prefixes
        .iter()
        .for_each(|(name, expansion)| builder.add_prefix(name, expansion));
    outcome.map_err(|fault| match fault {
        Fault::Own(error) => error.at(text.position()),
        Fault::Parser(error) => {
            let location = match &error {
                RdfParseError::Syntax(error) => error.location().map(|range| range.start),
                RdfParseError::Io(_) => None,
            };
            let line = |line: u64| line + u64::from(preamble.is_empty());
            let position = location.map(|at| Position {
                line: line(at.line),
                column: at.column + 1,
            });
            explain(
                error,
                syntax,
                position.or_else(|| (reading != Reading::Fast).then(|| text.position())),
            )
        }
    })
}

enum Fault {
    Parser(RdfParseError),
    Own(LoadError),
}

fn explain(error: RdfParseError, syntax: Syntax, position: Option<Position>) -> LoadError {
    let error = match error {
        RdfParseError::Io(error) => error.downcast().unwrap_or_else(|_| {
            let error = LoadError::new(
                LoadErrorKind::Limit,
                "a literal or name is longer than the limit of 16 MiB",
            );
            error.remedy("look for a missing quote or bracket")
        }),
        RdfParseError::Syntax(error) => {
            let message = error.to_string();
            let message = match message.split_once(": ") {
                Some((place, cause)) if place.starts_with("Parser error") => cause,
                _ => &message,
            };
            let message = &message[..message.floor_char_boundary(300)];
            if message.starts_with("Unexpected end") {
                LoadError::truncated(format!("a {syntax} statement"))
            } else if message.starts_with("<<") || message.contains("{|") {
                LoadError::syntax(
                    "this is a triple term of RDF-star or RDF 1.2, which glaux does not read",
                )
                .remedy("annotate the triple with an `owl:Axiom`")
            } else if message.contains("LoadDocumentCallback") {
                LoadError::syntax(
                    "the JSON-LD context is remote, and remote contexts are never fetched",
                )
                .remedy("put the context itself in the file")
            } else {
                LoadError::syntax(format!("this is not valid {syntax}: {message}"))
                    .remedy("correct the text here")
            }
        }
    };
    position.into_iter().fold(error, LoadError::at)
}

fn collect(
    quads: &mut Quads,
    reading: Reading,
    builder: &mut Builder,
) -> std::result::Result<Graph, Fault> {
    let mut numbering = Numbering::default();
    // The triples that make the header, in the document's order.
    let mut header = Vec::new();
    for quad in quads {
        let triple = numbering.triple(quad.map_err(Fault::Parser)?, builder);
        let count = numbering.graph.triples.len() + 1;
        if reading == Reading::Stepwise(Some(triple)) || count > limits::TRIPLES {
            let cause = format!(
                "the document has more than the limit of {} triples",
                limits::TRIPLES
            );
            return Err(Fault::Own(
                LoadError::new(LoadErrorKind::Limit, cause).remedy("split it"),
            ));
        } else if count.is_multiple_of(4096) {
            builder
                .monitor
                .check()
                .map_err(|it| Fault::Own(it.into()))?;
        }
        numbering.graph.triples.push(triple);
        match triple.predicate.term() {
            Some(Term::Type) if triple.object == Term::Ontology => header.push(triple),
            Some(Term::Imports | Term::VersionIri | Term::PriorVersion) => header.push(triple),
            Some(Term::BackwardCompatibleWith | Term::IncompatibleWith) => header.push(triple),
            _ => {}
        }
        if builder.header_only && !header.is_empty() && count.is_multiple_of(512) {
            break;
        }
        if builder.header_only && header.last() == Some(&triple) && header.len() < 64 {
            // The rest of the file may be damaged.
            identify(&header, builder);
        }
    }
    identify(&header, builder);
    let mut graph = numbering.graph;
    let mut imported = FxHashSet::default();
    for Triple { object, .. } in header
        .into_iter()
        .filter(|it| it.predicate == Term::Imports)
    {
        let iri = match object.id() {
            Some(id) => builder.interner.get(id).clone(),
            None if object.is_literal() => builder.iri(graph.lexical_form(object).trim()),
            None => continue,
        };
        if imported.insert(iri.clone()) {
            builder
                .push(m::Import(iri), Default::default())
                .map_err(Fault::Own)?;
        }
    }
    graph.seal();
    drafts::modernise(&mut graph, &builder.interner);
    Ok(graph)
}

/// A document may describe the ontologies that it refers to. Its own is the first of the others.
fn identify(header: &[Triple], builder: &mut Builder) {
    let links = header.iter().filter(|it| it.subject != it.object);
    let referred: FxHashSet<_> = links.map(|it| it.object).collect();
    let ontologies = header
        .iter()
        .filter(|it| it.predicate == Term::Type)
        .map(|it| it.subject);
    let own = ontologies.min_by_key(|it| referred.contains(it));
    let version = header
        .iter()
        .find(|it| Some(it.subject) == own && it.predicate == Term::VersionIri);
    let iri = |node: Option<Node>| Some(builder.interner.get(node?.id()?).clone());
    builder.draft.id = m::OntologyID {
        iri: iri(own),
        viri: iri(version.map(|it| it.object)),
    };
}

#[derive(Default)]
struct Numbering {
    graph: Graph,
    /// The blank nodes that oxrdfio numbered, and those that the document named.
    numbered: FxHashMap<u128, Node>,
    labels: Strings,
    labelled: Vec<Node>,
    /// By id, the node that an IRI stands for, once that has been looked into.
    named: Vec<Option<Node>>,
    /// Triples come in runs with one subject.
    last_subject: Option<(NamedOrBlankNode, Node)>,
}

impl Numbering {
    fn triple(&mut self, quad: Quad, builder: &mut Builder) -> Triple {
        self.graph.is_union |= !quad.graph_name.is_default_graph();
        let subject = match &self.last_subject {
            Some((last, node)) if *last == quad.subject => *node,
            _ => {
                let node = match &quad.subject {
                    NamedOrBlankNode::NamedNode(iri) => self.named(iri.as_str(), builder),
                    NamedOrBlankNode::BlankNode(blank) => self.blank(blank),
                };
                self.last_subject.insert((quad.subject, node)).1
            }
        };
        let predicate = self.named(quad.predicate.as_str(), builder);
        let object = match &quad.object {
            oxrdf::Term::NamedNode(iri) => self.named(iri.as_str(), builder),
            oxrdf::Term::BlankNode(blank) => self.blank(blank),
            oxrdf::Term::Literal(literal) => {
                match (literal.language(), literal.datatype().as_str()) {
                    (Some(tag), _) if !tag.is_empty() => self.graph.tagged(literal.value(), tag),
                    (None, datatype) if datatype != Term::String.iri() => {
                        let datatype = self.named(datatype, builder).index() as u32;
                        self.graph.typed(literal.value(), datatype)
                    }
                    _ => self.graph.typed(literal.value(), Term::String as u32),
                }
            }
        };
        Triple {
            subject,
            predicate,
            object,
        }
    }

    #[inline]
    fn named(&mut self, iri: &str, builder: &mut Builder) -> Node {
        let id = builder.interner.id(iri);
        if let Some(&Some(node)) = self.named.get(id as usize) {
            return node;
        }
        let meant = match vocabulary::modern(iri) {
            Some(modern) => builder.interner.id(&modern),
            None if builder.interner.has_space(iri) => {
                let iri = builder.without_spaces(builder.interner.get(id).clone());
                builder.interner.id(&iri)
            }
            None => id,
        };
        if self.named.len() <= id as usize {
            self.named.resize(id as usize + 1, None);
        }
        *self.named[id as usize].insert(Node::iri(meant))
    }

    fn blank(&mut self, blank: &BlankNode) -> Node {
        // A label in hexadecimal has a number too, which other labels may share.
        if let Some(number) = blank
            .as_ref()
            .unique_id()
            .filter(|_| blank.as_str().len() == 32)
        {
            return *self
                .numbered
                .entry(number)
                .or_insert_with(|| self.graph.new_blank());
        }
        let label = self.labels.intern(&[blank.as_str()], 0) as usize;
        if label == self.labelled.len() {
            self.labelled.push(self.graph.new_blank());
        }
        self.labelled[label]
    }
}

/// Hands text to oxrdfio. The text's mark follows the start of what was handed over last.
struct Feed<'t, 'a> {
    text: &'t mut Text<'a>,
    /// The bytes after the mark that were handed over. They may end inside a character.
    sent: usize,
    is_stepwise: bool,
    nesting: Nesting,
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let text = &mut *self.text;
        let next = text.mark + self.sent;
        text.mark = text.window.floor_char_boundary(next);
        (text.at, self.sent) = (text.mark, next - text.mark);
        // oxrdfio scans a long token anew after each read, so a read should fill its buffer.
        while text.rest().len() - self.sent < buffer.len().min(16 << 20)
            && text.fill().map_err(io::Error::other)?
        {}
        let mut bytes = &text.rest().as_bytes()[self.sent..];
        bytes = &bytes[..bytes.len().min(buffer.len())];
        if self.is_stepwise && buffer.len() <= 64 << 10 {
            bytes =
                &bytes[..memchr::memchr2(b'\n', b'\r', bytes).map_or(bytes.len(), |end| end + 1)];
        }
        if let Err((at, error)) = self.nesting.check(bytes) {
            text.mark += self.sent + at;
            return Err(io::Error::other(error.at(text.position())));
        }
        buffer[..bytes.len()].copy_from_slice(bytes);
        self.sent += bytes.len();
        Ok(bytes.len())
    }
}

//! Rewrites RDF/XML, as it streams, into the plain form that oxrdfio reads correctly.
//!
//! On its own, oxrdfio expands entities without bound, misreads or rejects common DOCTYPEs, accepts
//! a truncated file, keeps one piece of a text that a comment divides, rejects `rdf:ID="1"`, takes a
//! relative `xml:base` as it is, and adds every namespace in scope to an XML literal.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{self, Read};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::owl::error::{Result, quote};
use crate::owl::vocabulary::{RDF, STANDARD_PREFIXES, Term};
use crate::owl::xml::{Tag, Xml, stray_text};
use crate::owl::{LoadError, LoadErrorKind, iri, limits};

/// Our own prefix for the RDF namespace, which no document uses.
const OWN: &str = "_.r";

pub(super) struct Normalizer<'x, 'a> {
    xml: &'x mut Xml<'a>,
    out: String,
    sent: usize,
    /// Whether to hand over one tag at a time, so that the reader's mark is where oxrdfio is.
    is_stepwise: bool,
    /// The document's own, and then one for each open element.
    scopes: Vec<Scope>,
    /// The names of the open elements end to end.
    names: String,
    namespaces: Namespaces,
    content: String,
    has_started: bool,
}

struct Scope {
    holds: Holds,
    base: Rc<str>,
    language: Rc<str>,
    name_start: usize,
    bindings_start: usize,
}

/// What may lie in an element.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Nodes,
    Properties,
    NodeOrText,
    XmlLiteral,
    Nothing,
}

#[derive(Default)]
struct Namespaces {
    /// For each prefix, its bindings from outermost to innermost.
    by_prefix: FxHashMap<String, Vec<String>>,
    /// The prefixes in the order in which they were bound.
    bound: Vec<String>,
}

impl Namespaces {
    fn bind(&mut self, prefix: &str, namespace: &str) {
        self.by_prefix
            .entry(prefix.to_owned())
            .or_default()
            .push(namespace.to_owned());
        self.bound.push(prefix.to_owned());
    }

    fn bind_all(&mut self, xml: &Xml) {
        for (name, value) in xml.attributes() {
            if let Some(prefix) = bound_prefix(name) {
                self.bind(prefix, value);
            }
        }
    }

    fn unbind(&mut self, keep: usize) {
        for prefix in self.bound.drain(keep..) {
            self.by_prefix.get_mut(&prefix).and_then(Vec::pop);
        }
    }

    fn get(&self, prefix: &str) -> &str {
        self.by_prefix
            .get(prefix)
            .and_then(|all| all.last())
            .map_or("", String::as_str)
    }
}

fn bound_prefix(attribute: &str) -> Option<&str> {
    let rest = attribute.strip_prefix("xmlns")?;
    rest.strip_prefix(':').or(rest.is_empty().then_some(""))
}

fn split(name: &str) -> (&str, &str) {
    let colon = name.bytes().position(|byte| byte == b':');
    colon.map_or(("", name), |at| (&name[..at], &name[at + 1..]))
}

impl Read for Normalizer<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.sent == self.out.len() {
            self.out.clear();
            self.sent = 0;
            let enough = if self.is_stepwise { 1 } else { buffer.len() };
            while self.out.len() < enough {
                let more = self
                    .step()
                    .map_err(|error| error.at(self.xml.text.position()));
                if !more.map_err(io::Error::other)? {
                    break;
                }
            }
        }
        let count = (&self.out.as_bytes()[self.sent..]).read(buffer)?;
        self.sent += count;
        Ok(count)
    }
}

impl<'x, 'a> Normalizer<'x, 'a> {
    pub fn new(xml: &'x mut Xml<'a>, base: &str, is_stepwise: bool) -> Self {
        let mut namespaces = Namespaces::default();
        STANDARD_PREFIXES
            .iter()
            .for_each(|(prefix, namespace)| namespaces.bind(prefix, namespace));
        let document = Scope {
            holds: Holds::Nodes,
            base: base.into(),
            language: "".into(),
            name_start: 0,
            bindings_start: 0,
        };
        Self {
            xml,
            out: String::new(),
            sent: 0,
            is_stepwise,
            scopes: vec![document],
            names: String::new(),
            namespaces,
            content: String::new(),
            has_started: false,
        }
    }

    /// Rewrites the next tag with the text before it. Returns false at the end of the file.
    fn step(&mut self) -> Result<bool> {
        let innermost = self.scopes.len() - 1;
        let holds = self.scopes[innermost].holds;
        self.content.clear();
        let tag = match holds {
            _ if !std::mem::replace(&mut self.has_started, true) => Tag::Start,
            Holds::NodeOrText => self.xml.next(Some(&mut self.content))?,
            Holds::XmlLiteral => self.xml_literal().map(|()| Tag::End)?,
            _ => self.xml.next(None)?,
        };
        match tag {
            Tag::Start if !self.content.trim_ascii().is_empty() => {
                return Err(stray_text(&self.content).remedy(
                    "write `&lt;` for `<`, or give the property `rdf:parseType=\"Literal\"`",
                ));
            }
            Tag::Start if holds == Holds::Nothing => {
                let cause = format!(
                    "{} lies in a property that has its value already",
                    quote(self.xml.name())
                );
                return Err(LoadError::syntax(cause)
                    .remedy("repeat the property for each value; a list needs `rdf:parseType=\"Collection\"`"));
            }
            Tag::Start => {
                if holds == Holds::NodeOrText {
                    self.scopes[innermost].holds = Holds::Nothing;
                }
                self.start_tag(holds == Holds::Properties);
                if self.namespaces.bound.len() > limits::XML_NAMESPACES {
                    let cause = format!(
                        "more than the limit of {} namespaces are in scope",
                        limits::XML_NAMESPACES
                    );
                    return Err(LoadError::new(LoadErrorKind::Limit, cause)
                        .remedy("declare each on the element that uses it"));
                }
            }
            Tag::End => {
                let (name_start, bindings_start) = (
                    self.scopes[innermost].name_start,
                    self.scopes[innermost].bindings_start,
                );
                escape(&mut self.out, &self.content);
                self.out.extend(["</", &self.names[name_start..], ">"]);
                self.names.truncate(name_start);
                self.namespaces.unbind(bindings_start);
                self.scopes.pop();
            }
            Tag::EndOfFile => return Ok(false),
        }
        Ok(true)
    }

    fn start_tag(&mut self, is_property: bool) {
        let (xml, out, outer) = (
            &*self.xml,
            &mut self.out,
            &self.scopes[self.scopes.len() - 1],
        );
        let is_root = self.scopes.len() == 1;
        let mut scope = Scope {
            holds: match is_property {
                true => Holds::NodeOrText,
                false if is_root && xml.local_name() == "RDF" => Holds::Nodes,
                false => Holds::Properties,
            },
            base: outer.base.clone(),
            language: outer.language.clone(),
            name_start: self.names.len(),
            bindings_start: self.namespaces.bound.len(),
        };
        self.names.push_str(xml.name());
        out.extend(["<", xml.name()]);
        for (name, value) in xml.attributes().filter(|it| it.0.starts_with("xml")) {
            if let Some(prefix) = bound_prefix(name).filter(|&prefix| prefix != "xml") {
                if is_root || self.namespaces.get(prefix) != value {
                    self.namespaces.bind(prefix, value);
                    attribute(out, [name, "", ""], value);
                }
            } else if name == "xml:base" {
                scope.base = iri::resolve(&scope.base, value.trim()).into();
            } else if name == "xml:lang" {
                scope.language = value.into();
            }
        }
        if is_root {
            for (prefix, namespace) in STANDARD_PREFIXES.into_iter().chain([(OWN, RDF)]) {
                if prefix != "xml" && xml.attribute(&format!("xmlns:{prefix}")).is_none() {
                    attribute(out, ["xmlns", ":", prefix], namespace);
                }
            }
        }
        // oxrdfio searches all open elements for these two, which would be quadratic in a long list.
        let is_milestone = self.scopes.len().is_multiple_of(32);
        if is_milestone {
            attribute(out, ["xml", ":", "base"], "x:");
        }
        if is_milestone || scope.language != outer.language {
            attribute(out, ["xml", ":", "lang"], &scope.language);
        }
        for (name, value) in xml.attributes().filter(|it| !it.0.starts_with("xml")) {
            let (prefix, local) = split(name);
            let is_rdf = prefix.is_empty() || self.namespaces.get(prefix) == RDF;
            let mut put = |local: &str, value: &str| attribute(out, [OWN, ":", local], value);
            match if is_rdf { local } else { "" } {
                "about" | "resource" | "datatype" | "type" => match value.trim_ascii() {
                    value if iri::is_absolute(value) => put(local, value),
                    value => put(local, &iri::resolve(&scope.base, value)),
                },
                // On a property these name a reification, which is no part of OWL.
                "ID" if is_property => {}
                "bagID" => {}
                "ID" => put("about", &iri::resolve(&scope.base, &["#", value].concat())),
                "nodeID" => put(local, &node_id(value)),
                "parseType" if is_property => match &*value.to_ascii_lowercase() {
                    "collection" | "daml:collection" => {
                        scope.holds = Holds::Nodes;
                        put(local, "Collection");
                    }
                    "resource" => {
                        scope.holds = Holds::Properties;
                        put(local, "Resource");
                    }
                    _ => {
                        scope.holds = Holds::XmlLiteral;
                        put("datatype", Term::XmlLiteral.iri());
                    }
                },
                _ if is_root && scope.holds == Holds::Nodes => {}
                _ => attribute(out, [name, "", ""], value),
            }
            if scope.holds == Holds::NodeOrText && is_rdf && matches!(local, "resource" | "nodeID")
            {
                scope.holds = Holds::Nothing;
            }
        }
        out.push('>');
        self.scopes.push(scope);
    }

    /// Reads the rest of the element into `content`, in Exclusive XML Canonicalization.
    fn xml_literal(&mut self) -> Result<()> {
        let (mut written, mut text) = (Namespaces::default(), String::new());
        // Each open element's name, and the bindings that there were before it.
        let mut open: Vec<(String, usize, usize)> = Vec::new();
        let out = &mut self.content;
        loop {
            text.clear();
            let tag = self.xml.next(Some(&mut text))?;
            canonical(out, &text, &['&', '<', '>', '\r']);
            if tag != Tag::Start {
                let Some((name, bound, bound_in_output)) = open.pop() else {
                    return Ok(());
                };
                out.extend(["</", &name, ">"]);
                self.namespaces.unbind(bound);
                written.unbind(bound_in_output);
                continue;
            }
            let name = self.xml.name();
            open.push((
                name.to_owned(),
                self.namespaces.bound.len(),
                written.bound.len(),
            ));
            self.namespaces.bind_all(self.xml);
            let own = || {
                self.xml
                    .attributes()
                    .filter(|it| bound_prefix(it.0).is_none())
            };
            let prefixes = own()
                .map(|it| split(it.0).0)
                .filter(|it| !it.is_empty() && *it != "xml");
            let mut attributes = BTreeMap::new();
            for prefix in prefixes.chain([split(name).0]) {
                let namespace = self.namespaces.get(prefix);
                if written.get(prefix) != namespace {
                    written.bind(prefix, namespace);
                    let name = format!("xmlns:{prefix}").trim_end_matches(':').to_owned();
                    attributes.insert((None, prefix), (name, namespace));
                }
            }
            for (name, value) in own() {
                let (prefix, local) = split(name);
                let namespace = if prefix.is_empty() {
                    ""
                } else {
                    self.namespaces.get(prefix)
                };
                attributes.insert((Some(namespace), local), (name.to_owned(), value));
            }
            out.extend(["<", name]);
            for (name, value) in attributes.values() {
                out.extend([" ", name, "=\""]);
                canonical(out, value, &['&', '<', '"', '\t', '\n', '\r']);
                out.push('"');
            }
            out.push('>');
        }
    }
}

fn attribute(out: &mut String, name: [&str; 3], value: &str) {
    out.extend([" ", name[0], name[1], name[2], "=\""]);
    escape(out, value);
    out.push('"');
}

fn escape(out: &mut String, text: &str) {
    match memchr::memchr3(b'&', b'<', b'"', text.as_bytes()) {
        None => out.push_str(text),
        Some(_) => canonical(out, text, &['&', '<', '"']),
    }
}

fn canonical(out: &mut String, text: &str, escaped: &[char]) {
    for character in text.chars() {
        match character {
            _ if !escaped.contains(&character) => out.push(character),
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            _ => _ = write!(out, "&#x{:X};", u32::from(character)),
        }
    }
}

/// A valid name for a blank node, whatever the document calls it.
fn node_id(label: &str) -> String {
    let mut name = String::from("n");
    for byte in label.bytes() {
        if byte.is_ascii_alphanumeric() {
            name.push(char::from(byte));
        } else {
            let _ = write!(name, "_{byte:02x}");
        }
    }
    name
}

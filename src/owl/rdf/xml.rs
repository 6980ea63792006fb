//! Rewrites RDF/XML, as it streams, into the plain form that oxrdfio reads correctly.
//!
//! On its own, oxrdfio expands entities without bound, misreads or rejects common DOCTYPEs, accepts
//! a truncated file, keeps one piece of a text that a comment divides, rejects `rdf:ID="1"`, takes a
//! relative `xml:base` as it is, and adds every namespace in scope to an XML literal. It also
//! refuses the slips that Protégé forgives, which are mended here, each with a warning.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{self, Read};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::owl::error::Result;
use crate::owl::remarks::Remarks;
use crate::owl::vocabulary::{OWL, RDF, RDFS, STANDARD_PREFIXES, Term};
use crate::owl::xml::{Tag, Xml, stray_text};
use crate::owl::{LoadError, LoadErrorKind, iri, limits, misspelling};

/// Our own prefix for the RDF namespace, which no document uses.
const OWN: &str = "_.r";
/// The same for the namespace of attributes that have none.
const NO_NAMESPACE: &str = "_.b";

const STRAY: &str = "text that is no property's value was passed over";
const UNQUALIFIED: &str = "a name without a namespace was resolved against the base";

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
    /// The attributes of the last property element that are right only if it turns out to be empty.
    /// While there are any, its tag is not closed.
    held: String,
    pub remarks: Remarks,
    /// The elements that lack a namespace, and are named like a logical term.
    pub unqualified: Vec<String>,
}

struct Scope {
    holds: Holds,
    base: Rc<str>,
    language: Rc<str>,
    name_start: usize,
    bindings_start: usize,
    /// Its `xmlns` and `xml:lang` attributes, if it is a property, for a further value.
    context: String,
}

/// What may lie in an element.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Nodes,
    Properties,
    NodeOrText,
    XmlLiteral,
    /// A property that has its value.
    NoMore,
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
            context: String::new(),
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
            held: String::new(),
            remarks: Remarks::default(),
            unqualified: Vec::new(),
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
            Holds::Nodes | Holds::Properties | Holds::NoMore => self.tag_after_stray_text()?,
        };
        if !self.held.is_empty() {
            self.close_held_tag(tag == Tag::End && self.content.trim_ascii().is_empty());
        }
        match tag {
            Tag::Start => {
                self.pass_text_before_node()?;
                if holds == Holds::NoMore {
                    self.repeat_property();
                } else if holds == Holds::NodeOrText {
                    self.scopes[innermost].holds = Holds::NoMore;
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

    /// Reads the next tag where no text belongs.
    fn tag_after_stray_text(&mut self) -> Result<Tag> {
        let is_in_root = self.scopes.len() > 1;
        if !is_in_root || !self.xml.is_at_text()? {
            return self.xml.next(None);
        }
        let mut text = String::new();
        let tag = self.xml.next(Some(&mut text))?;
        if !text.trim_ascii().is_empty() {
            self.remarks.forgive(STRAY, || text.trim().to_owned());
        }
        Ok(tag)
    }

    /// Text before `<owl:Class>` is a slip, but before `<b>` it starts a literal with markup.
    fn pass_text_before_node(&mut self) -> Result<()> {
        let text = self.content.trim_ascii();
        if text.is_empty() {
            return Ok(());
        } else if !matches!(
            self.namespaces.get(split(self.xml.name()).0),
            OWL | RDF | RDFS
        ) {
            let remedy = "write `&lt;` for `<`, or give the property `rdf:parseType=\"Literal\"`";
            return Err(stray_text(&self.content).remedy(remedy));
        }
        self.remarks.forgive(STRAY, || text.to_owned());
        Ok(())
    }

    fn close_held_tag(&mut self, is_empty: bool) {
        if is_empty {
            self.out.push_str(&self.held);
        } else {
            let reading =
                "an attribute that has no place on a property with this content was passed over";
            let held = self.held.trim().replace(OWN, "rdf");
            self.remarks.forgive(reading, || held);
        }
        self.held.clear();
        self.out.push('>');
    }

    /// Ends the innermost element, a property that has its value, and starts it again.
    fn repeat_property(&mut self) {
        let scope = &self.scopes[self.scopes.len() - 1];
        let name = &self.names[scope.name_start..];
        let reading = "a property element with several values was read as one element for each; a \
                       list needs `rdf:parseType=\"Collection\"`";
        self.remarks.forgive(reading, || name.to_owned());
        self.out
            .extend(["</", name, "><", name, &scope.context, ">"]);
    }

    fn start_tag(&mut self, is_property: bool) {
        let is_root = self.scopes.len() == 1;
        let mut scope = self.open_scope(is_property);
        let (xml, out) = (&*self.xml, &mut self.out);
        let is_rdf = |name: &str| {
            let prefix = split(name).0;
            prefix.is_empty() || self.namespaces.get(prefix) == RDF
        };
        let rdf = |wanted: &str| {
            let mut all = xml.attributes();
            all.any(|(name, _)| split(name).1 == wanted && is_rdf(name))
        };
        let mut forgive = |reading, name: &str| {
            let example = || format!("{name} on {}", xml.name());
            self.remarks.forgive(reading, example);
        };
        const OUT_OF_PLACE: &str =
            "an attribute that has no meaning where it stands was passed over";
        const MISTAKEN: &str = "`rdf:about` and `rdf:resource` were mistaken for each other";
        let mut has_own_namespace = false;
        for (name, value) in xml.attributes().filter(|it| !it.0.starts_with("xml")) {
            let (prefix, local) = split(name);
            let put = |out: &mut String, local: &str, value: &str| {
                attribute(out, [OWN, ":", local], value)
            };
            let put_iri = |out: &mut String, local: &str| match value.trim_ascii() {
                value if iri::is_absolute(value) => put(out, local, value),
                value if local != "type" && local != "datatype" && value.starts_with("_:") => {
                    put(out, "nodeID", &node_id(&value[2..]));
                }
                value => put(out, local, &iri::resolve(&scope.base, value)),
            };
            let has_value = || rdf("resource") || rdf("nodeID") || rdf("about");
            match (if is_rdf(name) { local } else { "" }, is_property) {
                ("about", false) => put_iri(out, local),
                ("resource", true) => {
                    scope.holds = Holds::NoMore;
                    put_iri(out, local);
                }
                ("about", true) if !rdf("resource") && !rdf("nodeID") => {
                    forgive(MISTAKEN, name);
                    scope.holds = Holds::NoMore;
                    put_iri(out, "resource");
                }
                ("resource", false) if !rdf("about") && !rdf("ID") && !rdf("nodeID") => {
                    forgive(MISTAKEN, name);
                    put_iri(out, "about");
                }
                ("type", false) => put_iri(out, local),
                ("type", true) => put_iri(&mut self.held, local),
                ("datatype", true) if !has_value() && !rdf("parseType") => {
                    // These two leave the language to `xml:lang`.
                    let is_plain = [Term::PlainLiteral, Term::LangString]
                        .iter()
                        .any(|it| it.iri() == value);
                    if !is_plain || scope.language.is_empty() {
                        put_iri(out, local);
                    }
                }
                // On a property this names a reification, which is no part of OWL.
                ("ID", true) | ("bagID", _) => {}
                ("ID", false) => put(
                    out,
                    "about",
                    &iri::resolve(&scope.base, &["#", value].concat()),
                ),
                ("nodeID", _) => {
                    if is_property {
                        scope.holds = Holds::NoMore;
                    }
                    put(out, local, &node_id(value));
                }
                ("parseType", true) if !has_value() => match &*value.to_ascii_lowercase() {
                    "collection" | "daml:collection" => {
                        scope.holds = Holds::Nodes;
                        put(out, local, "Collection");
                    }
                    "resource" => {
                        scope.holds = Holds::Properties;
                        put(out, local, "Resource");
                    }
                    _ => {
                        scope.holds = Holds::XmlLiteral;
                        put(out, "datatype", Term::XmlLiteral.iri());
                    }
                },
                _ if is_root && scope.holds == Holds::Nodes => {}
                ("about" | "resource" | "datatype" | "parseType", _) => forgive(OUT_OF_PLACE, name),
                (_, true) if prefix.is_empty() => forgive(OUT_OF_PLACE, name),
                (_, true) => attribute(&mut self.held, [name, "", ""], value),
                (_, false) if prefix.is_empty() => {
                    forgive(UNQUALIFIED, name);
                    if !std::mem::replace(&mut has_own_namespace, true) {
                        attribute(out, ["xmlns", ":", NO_NAMESPACE], &folder(&scope.base));
                    }
                    attribute(out, [NO_NAMESPACE, ":", name], value);
                }
                (_, false) => attribute(out, [name, "", ""], value),
            }
        }
        if self.held.is_empty() {
            out.push('>');
        } else if matches!(
            scope.holds,
            Holds::Nodes | Holds::Properties | Holds::XmlLiteral
        ) || rdf("datatype") && !rdf("resource")
        {
            self.close_held_tag(false);
        }
        self.scopes.push(scope);
    }

    /// Starts the tag with its name, its namespaces and its language.
    fn open_scope(&mut self, is_property: bool) -> Scope {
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
            context: String::new(),
        };
        self.names.push_str(xml.name());
        out.extend(["<", xml.name()]);
        let context_start = out.len();
        for (name, value) in xml.attributes().filter(|it| it.0.starts_with("xml")) {
            if let Some(prefix) = bound_prefix(name).filter(|&prefix| prefix != "xml") {
                if is_root || self.namespaces.get(prefix) != value {
                    self.namespaces.bind(prefix, value);
                    if name != "xmlns" || !value.is_empty() {
                        attribute(out, [name, "", ""], value);
                    }
                }
            } else if name == "xml:base" {
                scope.base = iri::resolve(&scope.base, value.trim()).into();
            } else if name == "xml:lang" {
                scope.language = value.into();
            }
        }
        if split(xml.name()).0.is_empty() && self.namespaces.get("").is_empty() {
            self.remarks.forgive(UNQUALIFIED, || xml.name().to_owned());
            if self.unqualified.len() < 100 && misspelling::is_logical_name(xml.name()) {
                self.unqualified.push(xml.name().to_owned());
            }
            match xml.name() {
                "RDF" | "Description" => attribute(out, ["xmlns", "", ""], RDF),
                _ => attribute(out, ["xmlns", "", ""], &folder(&scope.base)),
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
        if is_property && out.len() > context_start {
            scope.context = out[context_start..].to_owned();
        }
        scope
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

/// The namespace of a name that has none, which the OWL API resolves like a relative IRI.
fn folder(base: &str) -> String {
    let mut iri = iri::resolve(base, "x");
    iri.pop();
    iri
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

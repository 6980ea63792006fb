//! RDF/XML, with nested blank nodes and typed node elements.

use horned_owl::model::Literal;
use rustc_hash::FxHashMap;

use super::graph::Notation;
use super::spelling::{Buffer, Prefixes};
use super::triples::Node;
use crate::owl::vocabulary::{OWL, RDF, RDFS, SWRL, Term, XML};
use crate::owl::xml::is_name_character;

/// The names of RDF's namespace that belong to this syntax.
const RESERVED: &str = "RDF Description ID about parseType resource nodeID datatype li bagID aboutEach aboutEachPrefix";
/// No prefix may stand for this namespace, or for [`XML`].
const XMLNS: &str = "http://www.w3.org/2000/xmlns/";

pub(super) struct RdfXml {
    prefixes: Prefixes,
    /// By IRI, those that were needed so far.
    elements: FxHashMap<String, Element>,
}

impl Notation for RdfXml {
    const HAS_LISTS_OF_LITERALS: bool = false;

    fn start(&mut self, out: &mut Buffer) {
        out.put(["<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF"]);
        for (name, expansion) in self
            .prefixes
            .all
            .iter()
            .filter(|it| it.1 != XML && it.1 != XMLNS)
        {
            out.put(["\n   "]);
            out.xml_attribute(format!("xmlns:{name}").trim_end_matches(':'), expansion);
        }
        out.put([">\n"]);
    }

    fn open(&mut self, out: &mut Buffer, subject: &Node, predicate: &str, object: &Node) -> String {
        let element = self.open_node(out, subject, predicate, object, 1);
        ["\n  </", &element.0, ">\n"].concat()
    }

    fn property(&mut self, out: &mut Buffer, predicate: &str, object: &Node) {
        self.property_at(out, predicate, object, 2);
    }

    fn finish(&mut self, out: &mut Buffer) {
        out.put(["</rdf:RDF>\n"]);
    }
}

/// An element's name, and its namespace if the root does not declare that.
type Element = std::rc::Rc<(String, Option<String>)>;

impl RdfXml {
    pub fn new(prefixes: Prefixes) -> Self {
        Self {
            prefixes,
            elements: FxHashMap::default(),
        }
    }

    /// Writes `<name`, for the element whose namespace and local name spell the IRI.
    fn start_tag(&mut self, out: &mut Buffer, iri: &str, depth: usize) -> Element {
        let element = self.elements.get(iri).cloned().unwrap_or_else(|| {
            let element = self.element(iri).unwrap_or_else(|| {
                out.refuse(format!(
                    "RDF/XML cannot use {iri:?} as a property, as it does not end in a name"
                ));
                Element::default()
            });
            self.elements.insert(iri.to_owned(), element.clone());
            element
        });
        out.line(depth);
        out.put(["<", &element.0]);
        element
            .1
            .iter()
            .for_each(|namespace| out.xml_attribute("xmlns:ns", namespace));
        element
    }

    fn element(&self, iri: &str) -> Option<Element> {
        let start = iri.trim_end_matches(is_name_character).len();
        let start = start + iri[start..].find(|it: char| it.is_alphabetic() || it == '_')?;
        let (namespace, local) = iri.split_at(Some(start).filter(|&start| start > 0)?);
        Some(Element::new(match self.prefixes.name_of(namespace) {
            Some("") => (local.to_owned(), None),
            // `ns` is declared anew wherever it is used.
            None | Some("ns") => (format!("ns:{local}"), Some(namespace.to_owned())),
            Some(prefix) => (format!("{prefix}:{local}"), None),
        }))
    }

    /// Starts a node element with its first property, which names the element if it is a type.
    fn open_node(
        &mut self,
        out: &mut Buffer,
        subject: &Node,
        predicate: &str,
        object: &Node,
        depth: usize,
    ) -> Element {
        let is_plain = |class: &str| {
            let local = [OWL, RDFS, SWRL]
                .iter()
                .find_map(|namespace| class.strip_prefix(namespace));
            local.is_some_and(|it| {
                !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_alphabetic())
            })
        };
        let class = match object {
            Node::Iri(class) if predicate == Term::Type.iri() && is_plain(class) => Some(*class),
            _ => None,
        };
        let element = self.start_tag(out, class.unwrap_or(Term::Description.iri()), depth);
        identify(out, "rdf:about", subject);
        out.put([">"]);
        if class.is_none() {
            self.property_at(out, predicate, object, depth + 1);
        }
        element
    }

    fn node(&mut self, out: &mut Buffer, node: &Node, depth: usize) {
        let Node::Blank(properties) = node else {
            self.start_tag(out, Term::Description.iri(), depth);
            identify(out, "rdf:about", node);
            return out.put(["/>"]);
        };
        let element = self.open_node(out, node, properties[0].0, &properties[0].1, depth);
        properties[1..]
            .iter()
            .for_each(|it| self.property_at(out, it.0, &it.1, depth + 1));
        out.line(depth);
        out.put(["</", &element.0, ">"]);
    }

    fn property_at(&mut self, out: &mut Buffer, predicate: &str, object: &Node, depth: usize) {
        if predicate
            .strip_prefix(RDF)
            .is_some_and(|name| RESERVED.split(' ').any(|it| it == name))
            || predicate.starts_with(XMLNS)
        {
            out.refuse(format!(
                "RDF/XML cannot use {predicate:?} as a property, as it reserves that name"
            ));
        }
        let element = self.start_tag(out, predicate, depth);
        match object {
            Node::Iri(_) | Node::Label(_) => {
                identify(out, "rdf:resource", object);
                return out.put(["/>"]);
            }
            Node::Blank(_) => {
                out.put([">"]);
                self.node(out, object, depth + 1);
                out.line(depth);
            }
            Node::List(items) => {
                out.put([" rdf:parseType=\"Collection\">"]);
                items
                    .iter()
                    .for_each(|item| self.node(out, item, depth + 1));
                out.line(depth);
            }
            Node::Constant(text, datatype) => {
                out.xml_attribute("rdf:datatype", datatype.iri());
                out.put([">", text]);
            }
            Node::Literal(literal) => {
                match literal {
                    Literal::Simple { .. } => {}
                    Literal::Language { lang, .. } => out.xml_attribute("xml:lang", lang),
                    Literal::Datatype { datatype_iri, .. } => {
                        out.xml_attribute("rdf:datatype", datatype_iri)
                    }
                }
                out.put([">"]);
                out.xml_text(literal.literal());
            }
        }
        out.put(["</", &element.0, ">"]);
    }
}

fn identify(out: &mut Buffer, attribute: &str, node: &Node) {
    match node {
        Node::Iri(iri) => out.xml_attribute(attribute, iri),
        Node::Label(label) => out.xml_attribute("rdf:nodeID", label),
        _ => {}
    }
}

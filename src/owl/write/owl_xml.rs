//! OWL/XML. IRIs are written in full, as every reader agrees on those.

use horned_owl::model::{ArcStr, Component, Literal, OntologyID};

use super::Serializer;
use super::spelling::{self, Buffer, Prefixes};
use crate::owl::structural::Keyword;
use crate::owl::structural::walk::{self, Detail, Visitor};
use crate::owl::vocabulary::OWL;
use crate::owl::{Iri, Kind, Statement};

pub(super) struct OwlXml(pub Prefixes);

impl Serializer for OwlXml {
    fn start(&mut self, out: &mut Buffer, id: &OntologyID<ArcStr>, header: &[&Statement]) {
        out.put(["<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Ontology"]);
        out.xml_attribute("xmlns", OWL);
        if let Some(iri) = &id.iri {
            out.xml_attribute("ontologyIRI", iri);
            id.viri
                .iter()
                .for_each(|iri| out.xml_attribute("versionIRI", iri));
        }
        out.put([">"]);
        for (name, expansion) in &self.0.all {
            out.put(["\n  <Prefix"]);
            out.xml_attribute("name", name);
            out.xml_attribute("IRI", expansion);
            out.put(["/>"]);
        }
        for statement in header {
            match &statement.component {
                Component::Import(import) => {
                    Elements { out, depth: 1 }.text_element("Import", &import.0)
                }
                _ => self.statement(out, statement),
            }
        }
    }

    fn statement(&mut self, out: &mut Buffer, statement: &Statement) {
        walk::statement(statement, &mut Elements { out, depth: 1 });
    }

    fn finish(&mut self, out: &mut Buffer) {
        out.put(["\n</Ontology>\n"]);
    }
}

/// Writes an axiom without its annotations.
pub(super) fn component(out: &mut Buffer, component: &Component<ArcStr>) {
    walk::component(component, &mut Elements { out, depth: 1 });
}

/// The OWL API refuses a space in an IRI here, and our reader makes `%20` of it.
fn without_spaces(iri: &str) -> std::borrow::Cow<'_, str> {
    match iri.contains(' ') {
        true => iri.replace(' ', "%20").into(),
        false => iri.into(),
    }
}

struct Elements<'w> {
    out: &'w mut Buffer,
    depth: usize,
}

impl Elements<'_> {
    fn start(&mut self, name: &str) {
        self.out.line(self.depth);
        self.out.put(["<", name]);
    }

    fn empty_element(&mut self, name: &str, attribute: &str, value: &str) {
        self.start(name);
        self.out.xml_attribute(attribute, &without_spaces(value));
        self.out.put(["/>"]);
    }

    fn text_element(&mut self, name: &str, text: &str) {
        self.start(name);
        self.end_with_text(name, text);
    }

    fn end_with_text(&mut self, name: &str, text: &str) {
        self.out.put([">"]);
        self.out.xml_text(text);
        self.out.put(["</", name, ">"]);
    }
}

impl<'a> Visitor<'a> for Elements<'_> {
    fn open(&mut self, keyword: Keyword, detail: Detail) {
        self.start(keyword.name());
        match detail {
            Detail::None => {}
            Detail::Cardinality(number) => {
                self.out.xml_attribute("cardinality", &number.to_string())
            }
            Detail::Iri(iri) if keyword == Keyword::FacetRestriction => {
                self.out.xml_attribute("facet", iri)
            }
            Detail::Iri(iri) => self.out.xml_attribute("IRI", iri),
        }
        self.out.put([if keyword == Keyword::Variable {
            "/>"
        } else {
            ">"
        }]);
        self.depth += 1;
    }

    fn close(&mut self, keyword: Keyword) {
        self.depth -= 1;
        if keyword != Keyword::Variable {
            self.out.line(self.depth);
            self.out.put(["</", keyword.name(), ">"]);
        }
    }

    fn entity(&mut self, kind: Kind, iri: &'a Iri) {
        self.empty_element(Keyword::of(kind).name(), "IRI", iri);
    }

    fn atom_subject(&mut self, iri: &str) {
        self.empty_element("NamedIndividual", "IRI", iri);
    }

    fn iri(&mut self, iri: &str) {
        self.text_element("IRI", &without_spaces(iri));
    }

    fn anonymous(&mut self, label: &str) {
        self.empty_element("AnonymousIndividual", "nodeID", &spelling::anonymous(label));
    }

    fn literal(&mut self, literal: &'a Literal<ArcStr>) {
        self.start("Literal");
        match literal {
            Literal::Simple { .. } => {}
            Literal::Language { lang, .. } => self.out.xml_attribute("xml:lang", lang),
            Literal::Datatype { datatype_iri, .. } => {
                self.out.xml_attribute("datatypeIRI", datatype_iri)
            }
        }
        self.end_with_text("Literal", literal.literal());
    }
}

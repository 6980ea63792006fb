//! Our readers against horned-owl's, and the faults upstream that our own code works around.
//!
//! When a `still_` test fails, that fault has been mended: drop its line here and in
//! `docs/formats.md`, and see whether the work-around can go.

use horned_owl::io::{ParserConfiguration, RDFParserConfiguration, ofn, owx, rdf};
use horned_owl::model::{ArcStr, Build, Component, RcAnnotatedComponent, RcStr};
use horned_owl::ontology::component_mapped::RcComponentMappedOntology;
use horned_owl::ontology::set::SetOntology;
use oxrdfio::{RdfFormat, RdfParser};

use super::*;

/// What horned-owl's RDF reader makes of Turtle, and whether it calls that complete.
fn horned_rdf(turtle: &str) -> (SetOntology<RcStr>, bool) {
    let configuration = RDFParserConfiguration {
        format: Some(RdfFormat::Turtle),
        ..Default::default()
    };
    let (ontology, rest): (rdf::reader::ConcreteRDFOntology<_, RcAnnotatedComponent>, _) =
        rdf::reader::read(&mut turtle.as_bytes(), configuration).unwrap();
    (ontology.into(), rest.is_complete())
}

fn horned_functional(text: &str) -> Option<SetOntology<RcStr>> {
    ofn::reader::read(&mut text.as_bytes(), ParserConfiguration::default())
        .ok()
        .map(|it| it.0)
}

/// A logical axiom of either reader, in a form that does not depend on the string type.
fn axioms<'a, A: horned_owl::model::ForIRI + 'a>(
    all: impl Iterator<Item = &'a Component<A>>,
) -> BTreeSet<String> {
    let is_other = |it: &String| {
        [
            "Declare",
            "Annotation",
            "Ontology",
            "DocIRI",
            "SubAnnotation",
        ]
        .iter()
        .any(|kind| it.starts_with(kind))
    };
    all.map(|it| format!("{it:?}"))
        .filter(|it| !is_other(it))
        .collect()
}

#[test]
fn the_rdf_mapping_agrees_with_horned_owl_on_what_that_reads_whole() {
    let document = read(functional(
        "SubClassOf(:A ObjectIntersectionOf(:B ObjectSomeValuesFrom(:p ObjectComplementOf(:C))))
         EquivalentClasses(:B ObjectUnionOf(ObjectOneOf(:i :j) ObjectHasValue(:p :i) ObjectHasSelf(:q)))
         SubClassOf(ObjectAllValuesFrom(:p :A) ObjectMinCardinality(2 :q :B))
         SubClassOf(:C ObjectMaxCardinality(1 :p)) SubClassOf(:C DataExactCardinality(1 :d xsd:int))
         SubClassOf(:C DataSomeValuesFrom(:d DatatypeRestriction(xsd:int xsd:minInclusive \"1\"^^xsd:int)))
         DisjointClasses(:A :C) DisjointUnion(:D :A :C) HasKey(:A (:p) (:d))
         SubObjectPropertyOf(:p :q) SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)
         InverseObjectProperties(:p :r) ObjectPropertyDomain(:p :A) ObjectPropertyRange(:p :B)
         TransitiveObjectProperty(:r) FunctionalObjectProperty(:q) FunctionalDataProperty(:d)
         SubDataPropertyOf(:d :e) DataPropertyDomain(:d :A) DataPropertyRange(:d xsd:int)
         ClassAssertion(:A :i) ObjectPropertyAssertion(:p :i :j) DataPropertyAssertion(:d :i \"x\"@en)
         SameIndividual(:i :k) DifferentIndividuals(:i :j :l) NegativeObjectPropertyAssertion(:q :i :j)",
    ).replace("Ontology(", "Ontology(:o "));
    let text = written(&document.documents[0], Format::Turtle);
    let (theirs, is_complete) = horned_rdf(&text);
    assert!(is_complete);
    let ours = axioms::<ArcStr>(read(&text).statements().map(|it| &it.component));
    assert_eq!(ours.len(), 26);
    assert_eq!(ours, axioms(theirs.iter().map(|it| &it.component)));
}

#[test]
fn still_horned_owl_drops_disjointness_from_rdf() {
    let document = read(functional("DisjointClasses(:A :B :C)"));
    let text = written(&document.documents[0], Format::Turtle);
    assert_eq!(
        axioms(horned_rdf(&text).0.iter().map(|it| &it.component)),
        BTreeSet::new()
    );

    let ontology: RcComponentMappedOntology =
        horned_functional(&functional("DisjointClasses(:A :B :C)"))
            .unwrap()
            .into();
    let text = rdf::writer::write(Vec::new(), &ontology, None).unwrap();
    assert_logic(
        &read(text),
        "DisjointClasses(:A :B)\nDisjointClasses(:A :C)",
    );
}

#[test]
fn still_horned_owl_misreads_owl_xml_and_rejects_functional_syntax() {
    let text = owl_xml("<Declaration><Class IRI='A'/></Declaration>");
    let (ontology, _): (SetOntology<RcStr>, _) =
        owx::reader::read(&mut text.as_bytes(), ParserConfiguration::default()).unwrap();
    assert!(
        !format!("{ontology:?}").contains("http://e/A"),
        "xml:base is honoured"
    );
    assert!(horned_functional(&functional("SubClassOf(:A owl:Thing)")).is_none());
}

#[test]
fn still_horned_owl_has_no_individual_in_a_data_atom() {
    // This stops compiling when the subject becomes an individual argument.
    let build = Build::new_arc();
    let subject = build.named_individual("http://e/i").into();
    let value = horned_owl::model::DArgument::Variable(build.variable("http://e/v"));
    let atom = crate::owl::Builder::data_atom(build.data_property("http://e/d"), subject, value);
    assert!(matches!(
        atom,
        horned_owl::model::Atom::DataPropertyAtom {
            args: (horned_owl::model::DArgument::Literal(_), _),
            ..
        }
    ));
}

#[test]
fn still_oxrdfio_needs_rdf_xml_and_tags_repaired() {
    let parse = |format, text: &str| -> Option<String> {
        let quads: Result<Vec<_>, _> = RdfParser::from_format(format)
            .lenient()
            .for_slice(text)
            .collect();
        Some(quads.ok()?.iter().map(ToString::to_string).collect())
    };
    let root = "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e/' xml:base='http://e/'>";
    let xml = |before: &str, nodes: &str| {
        parse(
            RdfFormat::RdfXml,
            &[before, root, nodes, "</r:RDF>"].concat(),
        )
    };
    assert!(xml("", "<A/>").is_some());
    assert!(xml("<!DOCTYPE x [<!ENTITY e 'x'>]>", "<A/>").is_none());
    assert!(xml("", "<A r:ID='1'/>").is_none());
    assert!(
        !xml("", "<A><p>a<!-- c -->b</p></A>")
            .unwrap_or_default()
            .contains("\"ab\"")
    );
    assert!(
        !xml("", "<A xml:base='x/' r:about='i'/>")
            .unwrap_or_default()
            .contains("http://e/x/i")
    );
    assert!(
        xml("", "<A><p r:parseType='Literal'><b/></p></A>")
            .unwrap()
            .contains("xmlns:r")
    );
    assert!(parse(RdfFormat::RdfXml, &[root, "<A/>"].concat()).is_some());
    assert!(parse(RdfFormat::Turtle, "<urn:a> <urn:b> 'c'@en_GB .").is_none());
}

#[test]
fn still_quick_xml_loses_its_way_in_a_doctype() {
    use quick_xml::events::Event;
    // It counts the angle brackets of a DOCTYPE, in comments and quotes too.
    let finds_root = |text: &str| {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().trim_text(true);
        matches!(reader.read_event(), Ok(Event::DocType(_)))
            && matches!(reader.read_event(), Ok(Event::Start(_)))
    };
    let axiom = owl_xml("<SubClassOf><Class IRI='A'/><Class IRI='B'/></SubClassOf>");
    assert!(finds_root(&format!(
        "<!DOCTYPE x [<!ENTITY e 'a'>]>{axiom}"
    )));
    for subset in ["<!-- a < b -->", "<!ENTITY e 'a -> b'>"] {
        let text = format!("<!DOCTYPE x [{subset}]>{axiom}");
        assert!(!finds_root(&text), "{subset}");
        assert_logic(&read(text), "SubClassOf(:A :B)");
    }
}

#[test]
fn still_horned_catalog_takes_targets_for_paths() {
    let target = |entry: &str| {
        let text = format!("<catalog><uri name='urn:a' {entry}/></catalog>");
        let catalog = horned_catalog::Catalog::from_str(&text, "/c").unwrap();
        catalog.resolve("urn:a").unwrap()
    };
    let path = std::path::Path::new;
    assert_eq!(target("uri='a.owl'"), path("/c/a.owl"));
    assert_ne!(target("uri='my%20a.owl'"), path("/c/my a.owl"));
    assert_ne!(target("uri='file:a.owl'"), path("/c/a.owl"));
    assert_ne!(target("xml:base='file:/d/' uri='a.owl'"), path("/d/a.owl"));
    assert_ne!(target("uri='http://e/a.owl'"), path("http://e/a.owl"));
}

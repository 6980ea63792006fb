//! Examples of OBO, OBO Graphs and Manchester syntax as they are written, and of graphs as read.

use super::*;
use crate::owl::{LoadErrorKind, Loss, WarningKind};

fn document(axioms: &str) -> Document {
    let text = format!(
        "Prefix(:=<http://purl.obolibrary.org/obo/>)
         Prefix(o:=<http://www.geneontology.org/formats/oboInOwl#>) Ontology(:t.owl {axioms})"
    );
    read(text).documents.remove(0)
}

fn counts(losses: &Losses) -> Vec<(Loss, usize)> {
    (losses.tallies.iter().map(|(&loss, it)| (loss, it.0))).collect()
}

/// The text after the header.
fn stanzas(axioms: &str, options: &OboOptions) -> (String, Vec<(Loss, usize)>) {
    let (text, losses) = try_write(&document(axioms), Format::Obo, options).unwrap();
    (
        text.split_once("\n\n").unwrap().1.trim().to_owned(),
        counts(&losses),
    )
}

#[test]
fn a_tidy_obo_file_is_written_as_it_was() {
    let text = r#"format-version: 1.2
data-version: releases/1
date: 07:12:2010 08:53
subsetdef: slim "a slim"
synonymtypedef: short "short form" EXACT
default-namespace: things
idspace: oboInOwl http://www.geneontology.org/formats/oboInOwl# 
remark: about
ontology: t
property_value: owl:versionInfo "1" xsd:string

[Term]
id: T:1
name: cell
alt_id: T:9
def: "A \"small\" room." [http://e/a\,b, PMID:1]
comment: Mind\! {source="me"}
subset: slim
synonym: "a" BROAD []
synonym: "B" EXACT short [PMID:2]
xref: X:a\:b "described"
is_a: T:2 {gci_filler="T:2", gci_relation="part_of"} ! organ
intersection_of: T:2 ! organ
intersection_of: part_of T:2 {minCardinality="1", maxCardinality="2"} ! organ
relationship: RO:1 T:2 ! near organ

[Term]
id: T:2
name: organ
namespace: other
is_obsolete: true
replaced_by: T:1

[Typedef]
id: RO:1
name: near
holds_over_chain: part_of RO:1
transitive_over: part_of ! part of

[Typedef]
id: T:7
is_metadata_tag: true

[Typedef]
id: part_of
name: part of
xref: BFO:0000050
is_transitive: true

"#;
    let (again, losses) = try_write(
        &read(text).documents[0],
        Format::Obo,
        &OboOptions::default(),
    )
    .unwrap();
    assert_eq!((&*again, counts(&losses)), (text, vec![]));
}

#[test]
fn the_header_of_obo_names_a_property_as_its_typedef_does() {
    let loaded = read(
        "ontology: t\nproperty_value: root T:1\n[Typedef]\nid: root\nxref: IAO:7\nis_metadata_tag: true\n",
    );
    assert!(
        loaded
            .statements()
            .any(|it| shown(it) == "Annotation(obo:IAO_7 obo:T_1)")
    );
    assert!(written(&loaded.documents[0], Format::Obo).contains("property_value: root T:1\n"));
}

const REPEATS: &str = r#"Declaration(Class(:T_1))
    AnnotationAssertion(rdfs:label :T_1 "Zelle"@de) AnnotationAssertion(rdfs:label :T_1 "cell")
    AnnotationAssertion(rdfs:comment :T_1 "Two.") AnnotationAssertion(rdfs:comment :T_1 "One.")"#;

#[test]
fn a_repeated_tag_fails_the_check_unless_it_is_cleaned() {
    let mut options = OboOptions::default();
    let error = try_write(&document(REPEATS), Format::Obo, &options).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("one `name` in a stanza, but T:1 has"),
        "{error}"
    );
    options.check = false;
    let all = "[Term]\nid: T:1\nname: cell\nname: Zelle\ncomment: One.\ncomment: Two.";
    assert_eq!(
        stanzas(REPEATS, &options),
        (all.to_owned(), vec![(Loss::Value, 1)])
    );
    (
        options.check,
        options.drop_extra_labels,
        options.drop_extra_comments,
    ) = (true, true, true);
    let least = "[Term]\nid: T:1\nname: cell\ncomment: One.";
    assert_eq!(
        stanzas(REPEATS, &options),
        (least.to_owned(), vec![(Loss::Annotation, 2)])
    );
    options.merge_comments = true;
    assert_eq!(stanzas(REPEATS, &options).0, format!("{least} Two."));
}

#[test]
fn a_second_definition_is_never_joined_to_the_first() {
    let axioms = "EquivalentClasses(:T_1 ObjectIntersectionOf(:T_2 :T_3))
        EquivalentClasses(:T_1 ObjectIntersectionOf(:T_4 :T_5)) ClassAssertion(:T_1 :i)
        SubClassOf(ObjectIntersectionOf(:T_2 ObjectSomeValuesFrom(:RO_1 :T_3)) :T_4)";
    let options = OboOptions {
        drop_untranslatable_axioms: true,
        drop_gci_axioms: true,
        ..OboOptions::default()
    };
    let kept = "[Term]\nid: T:1\nintersection_of: T:2\nintersection_of: T:3";
    assert_eq!(
        stanzas(axioms, &options),
        (kept.to_owned(), vec![(Loss::Axiom, 3)])
    );
}

#[test]
fn customary_names_in_obo_are_counted_as_changed() {
    let axioms = "Declaration(Class(:T_1)) AnnotationAssertion(rdfs:seeAlso :T_1 :T_2)
        AnnotationAssertion(o:inSubset :T_1 <http://purl.obolibrary.org/obo/u#slim>)";
    let text = "[Term]\nid: T:1\nsubset: slim\nproperty_value: seeAlso T:2";
    assert_eq!(
        stanzas(axioms, &OboOptions::default()),
        (text.to_owned(), vec![(Loss::Name, 2)])
    );
}

#[test]
fn a_carriage_return_may_change_only_in_an_annotation() {
    let options = OboOptions::default();
    let note = "Declaration(Class(:T_1)) AnnotationAssertion(rdfs:label :T_1 \"a\r\nb\rc\")";
    let text = "[Term]\nid: T:1\nname: a\\nb\\nc";
    assert_eq!(
        stanzas(note, &options),
        (text.to_owned(), vec![(Loss::Value, 1)])
    );
    let fact = document("DataPropertyAssertion(:d :i \"\r\")");
    let error = try_write(&fact, Format::Obo, &options).unwrap_err();
    assert!(error.to_string().contains("carriage return"), "{error}");
}

const GRAPHS: &str = include_str!("seeds/obo-graphs.json");

#[test]
fn graphs_are_read_as_axioms() {
    let loaded = read(GRAPHS);
    assert_logic(
        &loaded,
        "SubClassOf(obo:X_1 owl:Thing)
         SubClassOf(obo:X_1 ObjectSomeValuesFrom(:p obo:X_2))
         SubClassOf(obo:X_1 ObjectAllValuesFrom(:p obo:X_3))
         ClassAssertion(obo:X_1 :i)
         ObjectPropertyAssertion(:p :i :j)
         ObjectPropertyAssertion(:p :j :k)
         SubObjectPropertyOf(:p :q)
         SubDataPropertyOf(:d :e)
         InverseObjectProperties(:p :r)
         EquivalentClasses(obo:X_2 obo:X_3)
         EquivalentClasses(obo:X_4 ObjectIntersectionOf(obo:X_1 ObjectSomeValuesFrom(:p obo:X_2)))
         ObjectPropertyDomain(:p obo:X_1)
         ObjectPropertyRange(:p obo:X_2)
         SubObjectPropertyOf(ObjectPropertyChain(:p :q) :q)",
    );
    let json: serde_json::Value =
        serde_json::from_str(&written(&loaded.documents[0], Format::OboGraphs)).unwrap();
    let expected = serde_json::json!({
        "id": "http://purl.obolibrary.org/obo/X_1", "lbl": "cell", "type": "CLASS",
        "meta": {
            "definition": {"val": "A room.", "xrefs": ["PMID:1"]}, "comments": ["c"],
            "subsets": ["http://e/slim"], "xrefs": [{"val": "Y:1"}], "deprecated": true,
            "synonyms": [{"synonymType": "http://e/short", "pred": "hasExactSynonym", "val": "c"}],
            "basicPropertyValues": [{"pred": "http://e/note", "val": "http://e/page"}],
        },
    });
    assert_eq!(json["graphs"][0]["nodes"][0], expected);
    assert_eq!(json["graphs"][0]["meta"]["version"], "http://e/o/1");
}

#[test]
fn what_a_graph_says_unclearly_is_left_out_with_a_warning() {
    let loaded = read(
        r#"{"graphs": [{"edgs": [], "edges": [{"sub": "X:1", "pred": "part_of", "obj": "X:2"}],
        "logicalDefinitionAxioms": [{"definedClassId": "X:1", "genusIds": ["X:2"], "restrictions": [null]}]}]}"#,
    );
    assert_eq!((logic(&loaded).len(), loaded.left_out), (0, 3));
    assert_warns(
        &loaded,
        &[(WarningKind::Unmapped, "3 items map to no axiom")],
    );
    assert_eq!(error(&GRAPHS[..300]).kind(), LoadErrorKind::Truncated);
    let error = error("{\"graphs\": [{\n\"edges\": [{\"sub\": \"X:1\"}]}]}");
    assert!(
        error.to_string().contains("missing field `pred`"),
        "{error}"
    );
    assert_eq!(error.position().map(|it| it.0), Some(2));
}

#[test]
fn manchester_syntax_has_no_frame_for_an_inverse() {
    let loaded = read(functional(
        "SubObjectPropertyOf(ObjectPropertyChain(:p ObjectInverseOf(:q)) ObjectInverseOf(:r))
         SubObjectPropertyOf(ObjectInverseOf(:p) :q) ObjectPropertyDomain(ObjectInverseOf(:p) :A)
         FunctionalObjectProperty(ObjectInverseOf(:p)) DisjointObjectProperties(ObjectInverseOf(:p) :q)
         NegativeObjectPropertyAssertion(ObjectInverseOf(:p) :i :j)",
    ));
    assert_logic(
        &read(written(&loaded.documents[0], Format::Manchester)),
        "SubObjectPropertyOf(ObjectPropertyChain(:q ObjectInverseOf(:p)) :r)
         SubObjectPropertyOf(:p ObjectInverseOf(:q))
         ObjectPropertyRange(:p :A)
         InverseFunctionalObjectProperty(:p)
         DisjointObjectProperties(:p ObjectInverseOf(:q))
         NegativeObjectPropertyAssertion(:p :j :i)",
    );
}

#[test]
fn manchester_syntax_keeps_to_what_the_owl_api_opens() {
    let axioms = "SubClassOf(:A :B)
         DisjointUnion(:A :C :D)
         DisjointUnion(:A :E :F)
         SubObjectPropertyOf(:p owl:topObjectProperty)
         SubDataPropertyOf(:d owl:topDataProperty)";
    let text = written(&read(functional(axioms)).documents[0], Format::Manchester);
    assert_eq!(text.matches("Class: :A\n    DisjointUnionOf:").count(), 2);
    assert!(text.contains("\nObjectProperty: owl:topObjectProperty\n"));
    assert!(text.contains("\nDataProperty: owl:topDataProperty\n"));
    assert_logic(&read(text), axioms);
    let relative = read("Ontology(Declaration(Class(<a.owl#A>)))");
    assert!(written(&relative.documents[0], Format::Manchester).contains("Prefix: : <"));
}

#[test]
fn manchester_syntax_spells_a_link_in_full() {
    let loaded = read(functional(
        "Declaration(Class(:A)) AnnotationAssertion(rdfs:seeAlso :A :page)",
    ));
    let text = written(&loaded.documents[0], Format::Manchester);
    let frame = "Class: :A\n    Annotations:\n        rdfs:seeAlso <http://e/page>\n";
    assert!(text.ends_with(frame), "{text}");
}

#[test]
fn manchester_syntax_leaves_out_what_it_could_not_tell_apart() {
    let loaded = read(functional(
        "HasKey(:A () (:p)) SubClassOf(:A DataMinCardinality(1 :p)) ObjectPropertyDomain(:p :A)
         AnnotationAssertion(rdfs:label :nothing \"x\")",
    ));
    let (text, losses) = try_write(
        &loaded.documents[0],
        Format::Manchester,
        &OboOptions::default(),
    )
    .unwrap();
    assert_eq!(counts(&losses), [(Loss::Axiom, 1), (Loss::Annotation, 1)]);
    let expected = [
        "ObjectPropertyDomain(:p :A)",
        "SubClassOf(:A DataMinCardinality(1 :p))",
    ];
    assert_eq!(Vec::from_iter(logic(&read(text))), expected);
}

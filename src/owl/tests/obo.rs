//! The OBO mapping. But for instances, the expected axioms are those of OWL API 4.5.29.

use super::*;

pub(super) const TERMS: &str = r#"ontology: x
idspace: e http://e/
owl-axioms: Prefix(:=<http://e/>)\nOntology(\nSubClassOf(:Y :Z)\n)

[Term]
is_a: EX:1 {source="s"} ! before the id
id: e:A
is_a: EX:a_b
is_a: EX:a/b
is_a: plain
is_a: e:B {gci_relation="e:p", gci_filler="e:C"}
intersection_of: e:B
union_of: e:B
union_of: e:C
disjoint_from: e:D
equivalent_to: e:E
relationship: part_of e:B
relationship: e:p e:B {cardinality=2}
relationship: e:p e:B {maxCardinality="0"}
relationship: e:p e:B {minCardinality="1", maxCardinality="3"}
relationship: e:p e:C {all_only="true"}
relationship: see e:B
relationship: level e:B

[Term]
id: e:A
intersection_of: part_of e:C

[Typedef]
id: part_of
xref: X:1
xref: BFO:50

[Typedef]
id: see
is_metadata_tag: true

[Typedef]
id: level
is_class_level: true

[Instance]
id: e:i
instance_of: e:A
relationship: part_of e:j
"#;

pub(super) const TYPEDEF: &str = "idspace: e http://e/\n[Typedef]\nid: e:p\nis_transitive: true\nis_symmetric: false\n\
        is_functional: true {a=\"b\"}\ndomain: e:A\nrange: e:B\ninverse_of: e:q\nis_a: e:r\n\
        transitive_over: e:q\nholds_over_chain: e:q e:r\nequivalent_to_chain: e:r e:q\n\
        disjoint_from: e:s\nequivalent_to: e:t\n";

pub(super) const ANNOTATIONS: &str = r#"ontology: x
data-version: 1
default-namespace: n

[Term]
id: X:1
name: N-{2-[x]}ide\, hot! {by="me"} ! comment
def: "A \"d\"." [A:1, http\://x/a\,b "page"]
synonym: "s" EXACT short []
xref: Some Book:12 "page"
alt_id: X:2
property_value: X:n "1" xsd:int
property_value: urn:glaux:vocab#transitiveClosureOf X:3
"#;

#[test]
fn terms() {
    assert_logic(
        &read(TERMS),
        "SubClassOf(:Y :Z)
         SubClassOf(:A obo:EX_1)
         SubClassOf(:A <http://purl.obolibrary.org/obo/EX_#a_b>)
         SubClassOf(:A <http://purl.obolibrary.org/obo/EX_a%2Fb>)
         SubClassOf(:A <http://purl.obolibrary.org/obo/x#plain>)
         SubClassOf(ObjectIntersectionOf(:A ObjectSomeValuesFrom(:p :C)) :B)
         EquivalentClasses(:A ObjectIntersectionOf(:B ObjectSomeValuesFrom(obo:BFO_50 :C)))
         EquivalentClasses(:A ObjectUnionOf(:B :C))
         DisjointClasses(:A :D)
         EquivalentClasses(:A :E)
         SubClassOf(:A ObjectSomeValuesFrom(obo:BFO_50 :B))
         SubClassOf(:A ObjectExactCardinality(2 :p :B))
         SubClassOf(:A ObjectAllValuesFrom(:p ObjectComplementOf(:B)))
         SubClassOf(:A ObjectIntersectionOf(ObjectMinCardinality(1 :p :B) ObjectMaxCardinality(3 :p :B)))
         SubClassOf(:A ObjectAllValuesFrom(:p :C))
         SubClassOf(:A ObjectHasValue(<http://purl.obolibrary.org/obo/x#level> :B))
         ClassAssertion(:A :i)
         ObjectPropertyAssertion(obo:BFO_50 :i :j)",
    );
}

#[test]
fn typedefs() {
    assert_logic(
        &read(TYPEDEF),
        "TransitiveObjectProperty(:p)
         FunctionalObjectProperty(:p)
         ObjectPropertyDomain(:p :A)
         ObjectPropertyRange(:p :B)
         InverseObjectProperties(:p :q)
         SubObjectPropertyOf(:p :r)
         SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p)
         SubObjectPropertyOf(ObjectPropertyChain(:q :r) :p)
         SubObjectPropertyOf(ObjectPropertyChain(:r :q) :p)
         DisjointObjectProperties(:p :s)
         EquivalentObjectProperties(:p :t)",
    );
    assert_eq!(
        read([TYPEDEF, "intersection_of: e:q\n"].concat()).left_out,
        1
    );
}

#[test]
fn annotations() {
    let text = written(&read(ANNOTATIONS).documents[0], Format::Functional);
    for expected in [
        "Ontology(<http://purl.obolibrary.org/obo/x.owl> <http://purl.obolibrary.org/obo/x/1/x.owl>",
        r#"(Annotation(oboInOwl:by "me") rdfs:label obo:X_1 "N-{2-[x]}ide, hot!")"#,
        r#"(Annotation(oboInOwl:hasDbXref "A:1") Annotation(oboInOwl:hasDbXref "http://x/a,b") obo:IAO_0000115 obo:X_1 "A \"d\".")"#,
        r#"(Annotation(oboInOwl:hasSynonymType <http://purl.obolibrary.org/obo/x#short>) oboInOwl:hasExactSynonym obo:X_1 "s")"#,
        r#"(Annotation(rdfs:label "page") oboInOwl:hasDbXref obo:X_1 "Some Book:12")"#,
        r#"(oboInOwl:hasOBONamespace obo:X_1 "n")"#,
        r#"(owl:deprecated obo:X_2 "true"^^xsd:boolean)"#,
        r#"(obo:X_n obo:X_1 "1"^^xsd:int)"#,
        "(<urn:glaux:vocab#transitiveClosureOf> obo:X_1 obo:X_3)",
    ] {
        assert!(text.contains(expected), "{expected} is not in {text}");
    }
}

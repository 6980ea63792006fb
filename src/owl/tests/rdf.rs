//! The RDF mapping, on the graphs that our own writers never produce.

use super::*;
use crate::owl::WarningKind;

#[track_caller]
fn assert_maps(triples: &str, axioms: &str) {
    assert_logic(&read(turtle(triples)), axioms);
}

#[test]
fn owl_1_forms() {
    assert_maps(
        ":A a owl:Class, rdfs:Class ; owl:intersectionOf (:B :C) ; owl:oneOf (:i) .
         :B owl:unionOf (:C) ; owl:complementOf :D .
         :C owl:onProperty :p ; owl:someValuesFrom :D .
         :d a owl:DatatypeProperty, rdf:Property ; rdfs:range [ a owl:DataRange ; owl:oneOf [ a rdf:List ; rdf:first 1 ; rdf:rest rdf: ] ] .
         :T a rdfs:Datatype ; owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:minInclusive 1 ]) .
         [] a owl:AllDifferent ; owl:distinctMembers (:i :j) .
         :D rdfs:subClassOf [ a owl:Restriction, owl:Class ; owl:onProperty :p ; owl:minCardinality 1.0 ; owl:maxCardinality \"+2\" ] .",
        "EquivalentClasses(:A ObjectIntersectionOf(:B :C))
         EquivalentClasses(:A ObjectOneOf(:i))
         EquivalentClasses(:B :C)
         EquivalentClasses(:B ObjectComplementOf(:D))
         EquivalentClasses(:C ObjectSomeValuesFrom(:p :D))
         DataPropertyRange(:d DataOneOf(\"1\"^^xsd:integer))
         DatatypeDefinition(:T DatatypeRestriction(xsd:int xsd:minInclusive \"1\"^^xsd:integer))
         DifferentIndividuals(:i :j)
         SubClassOf(:D ObjectIntersectionOf(ObjectMinCardinality(1 :p) ObjectMaxCardinality(2 :p)))",
    );
}

#[test]
fn a_disjointness_of_one_class_empties_it_aloud() {
    let loaded = read(turtle("[] a owl:AllDisjointClasses ; owl:members (:A) ."));
    assert_logic(&loaded, "DisjointClasses(:A owl:Thing)");
    assert!(
        loaded.warnings[0]
            .message
            .contains("DisjointClasses(:A owl:Thing)")
    );
}

#[test]
fn the_vocabulary_of_drafts() {
    assert_maps(
        "@prefix old: <http://www.w3.org/2006/12/owl11#> .
         :p a old:IrreflexiveProperty ; owl:disjointObjectProperties :q .
         :A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 2 ; old:onClass :B ] .",
        "IrreflexiveObjectProperty(:p)
         DisjointObjectProperties(:p :q)
         SubClassOf(:A ObjectMinCardinality(2 :p :B))",
    );
}

#[test]
fn the_shapes_of_drafts() {
    assert_maps(
        "@prefix old: <http://www.w3.org/2006/12/owl11#> . @prefix daml: <http://www.daml.org/2001/03/daml+oil#> .
         [ owl:propertyChain (:p :q) ] rdfs:subPropertyOf :r . (:q :p) old:subObjectPropertyOf :r .
         :A rdfs:subClassOf [ a owl:SelfRestriction ; owl:onProperty :p ],
           [ a old:ObjectRestriction ; owl:onProperty [ owl:inverseObjectPropertyExpression :p ] ; owl:someValuesFrom :B ],
           [ daml:onProperty :p ; daml:maxCardinalityQ 2 ; daml:hasClassQ :B ] .
         :d old:declaredAs owl:DataProperty ; rdfs:range [ a owl:DataRange ; old:onDataRange xsd:int ; owl:minInclusive 1 ] .
         [] a owl:NegativeObjectPropertyAssertion ; rdf:subject :i ; rdf:predicate :p ; rdf:object :j .
         [] a owl:NegativePropertyAssertion ; owl:subject :i ; owl:predicate :d ; owl:object 'x' .
         [] a owl:Axiom ; rdf:subject :A ; rdf:predicate rdfs:subClassOf ; rdf:object :C .
         :i owl:sameIndividualAs :k ; daml:differentIndividualFrom :j .",
        "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)
         SubObjectPropertyOf(ObjectPropertyChain(:q :p) :r)
         SubClassOf(:A ObjectHasSelf(:p))
         SubClassOf(:A ObjectSomeValuesFrom(ObjectInverseOf(:p) :B))
         SubClassOf(:A ObjectMaxCardinality(2 :p :B))
         DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:minInclusive \"1\"^^xsd:integer))
         NegativeObjectPropertyAssertion(:p :i :j)
         NegativeDataPropertyAssertion(:d :i \"x\")
         SubClassOf(:A :C)
         SameIndividual(:i :k)
         DifferentIndividuals(:i :j)",
    );
}

#[test]
fn a_named_node_may_be_an_axiom_and_an_entity() {
    assert_maps(
        ":A a owl:Class, owl:AllDisjointClasses ; rdfs:subClassOf :B ; owl:members (:C :D) .
         :p a owl:ObjectProperty . :i a owl:AllDifferent, :A ; owl:distinctMembers (:j :k) ; :p :j .
         :x a owl:Axiom, :B ; owl:annotatedSource :C ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B .",
        "SubClassOf(:A :B)
         DisjointClasses(:C :D)
         DifferentIndividuals(:j :k)
         ClassAssertion(:A :i)
         ObjectPropertyAssertion(:p :i :j)
         ClassAssertion(:B :x)
         SubClassOf(:C :B)",
    );
}

#[test]
fn an_undeclared_property_is_what_its_uses_show() {
    assert_maps(
        ":A rdfs:subClassOf [ owl:onProperty :d ; owl:someValuesFrom xsd:int ], [ owl:onProperty :e ; owl:cardinality 1 ] .
         :e rdfs:subPropertyOf :f . :f rdfs:subPropertyOf :d ; a owl:FunctionalProperty .
         :p rdfs:range :B ; rdfs:domain :A .
         :i :p :j ; :e 1 ; :note :j . :note rdfs:domain :A .",
        "SubClassOf(:A DataSomeValuesFrom(:d xsd:int))
         SubClassOf(:A DataExactCardinality(1 :e))
         SubDataPropertyOf(:e :f)
         SubDataPropertyOf(:f :d)
         FunctionalDataProperty(:f)
         ObjectPropertyRange(:p :B)
         ObjectPropertyDomain(:p :A)
         ObjectPropertyAssertion(:p :i :j)
         DataPropertyAssertion(:e :i \"1\"^^xsd:integer)",
    );
}

#[test]
fn punning() {
    assert_maps(
        ":p a owl:ObjectProperty, owl:AnnotationProperty, owl:Class, :p . :o a owl:Ontology ; :p :p, 'text' .
         :q a owl:ObjectProperty ; <urn:glaux:vocab#transitiveClosureOf> :p .
         <urn:glaux:vocab#transitiveClosureOf> a owl:ObjectProperty .",
        "ClassAssertion(:p :p)\nObjectPropertyAssertion(:p :o :p)",
    );
    let loaded = read(turtle(":p a owl:ObjectProperty . :i :p 'x' ."));
    assert_logic(&loaded, "DataPropertyAssertion(:p :i \"x\")");
    assert!(
        loaded.warnings[0]
            .message
            .contains("`:p` is declared as one kind")
    );
}

#[test]
fn shared_repeated_and_unused_nodes() {
    assert_maps(
        ":A rdfs:subClassOf _:c, _:c . :B owl:equivalentClass _:c . _:c owl:unionOf _:l, _:l .
         :C owl:disjointUnionOf _:l . _:l rdf:first :D ; rdf:rest (:E) .
         [] a owl:Class ; owl:intersectionOf (:A :B) .
         [ owl:inverseOf :p ] rdfs:range :A ; owl:propertyChainAxiom (:p :q) .",
        "SubClassOf(:A ObjectUnionOf(:D :E))
         EquivalentClasses(:B ObjectUnionOf(:D :E))
         DisjointUnion(:C :D :E)
         ObjectPropertyRange(ObjectInverseOf(:p) :A)
         SubObjectPropertyOf(ObjectPropertyChain(:p :q) ObjectInverseOf(:p))",
    );
}

#[test]
fn blank_nodes_with_similar_labels_stay_apart() {
    assert_eq!(
        logic(&read(turtle("_:a a :A . _:0a a :A . _:A a :A . [] a :A ."))).len(),
        4
    );
    let nodes =
        "<A rdf:nodeID='1'/><A rdf:nodeID='a b'/><A rdf:nodeID='a_20b'/><A rdf:nodeID='1'/>";
    assert_eq!(logic(&read(rdf_xml(nodes))).len(), 3);
}

#[test]
fn an_annotation_finds_its_axiom_through_a_copy() {
    let loaded = read(turtle(
        ":A rdfs:subClassOf [ owl:complementOf :B ] .
         [] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ;
            owl:annotatedTarget [ owl:complementOf :B ] ; rdfs:comment 'c' .",
    ));
    let axioms = loaded.statements().filter(|it| is_logical(it));
    assert_eq!(Vec::from_iter(axioms.map(|it| it.ann.len())), [1]);
}

#[test]
fn what_maps_to_nothing_is_counted_and_shown() {
    for (triples, example) in [
        (
            ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] .",
            ":A rdfs:subClassOf []",
        ),
        (
            ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
            ":A rdfs:subClassOf []",
        ),
        (
            ":A owl:unionOf _:x . _:x rdf:first :B ; rdf:rest [ rdf:first :C ; rdf:rest _:x ] .",
            ":A owl:unionOf []",
        ),
        (
            ":A owl:unionOf [ rdf:first :B, :C ; rdf:rest () ] .",
            ":A owl:unionOf []",
        ),
        (
            ":p owl:propertyChainAxiom (:q []) .",
            ":p owl:propertyChainAxiom []",
        ),
        (":A rdfs:subclassOf :B .", ":A rdfs:subclassOf :B"),
        (
            ":p a owl:TransitiveProperyt .",
            ":p rdf:type owl:TransitiveProperyt",
        ),
        (
            ":p a owl:FunctionalProperty .",
            ":p rdf:type owl:FunctionalProperty",
        ),
        (":A rdfs:subClassOf 'B' .", ":A rdfs:subClassOf \"B\""),
        (
            ":d rdfs:range [ owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:whiteSpace 'x' ]) ] .",
            ":d rdfs:range []",
        ),
    ] {
        let loaded = read(turtle(triples));
        assert_eq!(logic(&loaded), BTreeSet::new(), "{triples}");
        assert!(loaded.left_out > 0, "{triples}");
        assert_eq!(loaded.warnings[0].kind, WarningKind::Unmapped);
        assert!(
            loaded.warnings[0].message.contains(example),
            "{}",
            loaded.warnings[0]
        );
    }
}

#[test]
fn the_header_is_the_ontology_that_no_other_refers_to() {
    let loaded = read(turtle(
        ":old a owl:Ontology . :new a owl:Ontology ; owl:priorVersion :old ; owl:versionIRI :v .",
    ));
    let text = written(&loaded.documents[0], Format::Functional);
    assert!(
        text.contains("Ontology(<http://e/new> <http://e/v>"),
        "{text}"
    );
}

#[test]
fn a_conclusion_is_read_with_the_declarations_of_its_premise() {
    let premise = read(functional("ObjectPropertyAssertion(:p _:x :j)"));
    let options = LoadOptions {
        known: &premise.documents,
        ..LoadOptions::default()
    };
    let conclusion = load(
        Source::Bytes(turtle("_:x :p :j .").as_bytes()),
        &options,
        &Monitor::default(),
    );
    assert_logic(&premise, "ObjectPropertyAssertion(:p _:ib1 :j)");
    assert_logic(&conclusion.unwrap(), "ObjectPropertyAssertion(:p _:ic1 :j)");
}

#[test]
fn rdf_xml_identifiers_and_bases() {
    let text = rdf_xml(
        "<owl:Class rdf:ID='1.0'/><owl:Class rdf:ID='1.0'><rdfs:subClassOf rdf:ID='s' resource='a b'/></owl:Class>
         <owl:Class xml:base='sub/' about='A'><owl:unionOf rdf:parseType='daml:collection'>
           <owl:Class rdf:about='../B'/><owl:Class rdf:about=''/></owl:unionOf></owl:Class>",
    );
    assert_logic(
        &read(text),
        "SubClassOf(<http://e/#1.0> <http://e/a%20b>)
         EquivalentClasses(<http://e/sub/A> ObjectUnionOf(:B <http://e/sub/>))",
    );
}

#[test]
fn xml_literals_are_canonical() {
    let text = rdf_xml(
        "<owl:DatatypeProperty rdf:about='d'/><rdf:Description rdf:about='i' xmlns:u='urn:u' xmlns:v='urn:v'>\
         <d rdf:parseType='Literal'>a &gt; <b z='1' u:y='2' a='&#10;'><c/></b></d></rdf:Description>",
    );
    assert_logic(
        &read(text),
        r#"DataPropertyAssertion(:d :i "a &gt; <b xmlns=\"http://e/\" xmlns:u=\"urn:u\" a=\"&#xA;\" z=\"1\" u:y=\"2\"><c></c></b>"^^rdf:XMLLiteral)"#,
    );
}

//! Habits of real documents: what each is read as, and what is said about it.

use super::*;
use crate::owl::WarningKind::{Guess, Misspelt, Unmapped};

const A_BELOW_B: &str = "SubClassOf(:A :B)";

fn manchester(frames: &str) -> String {
    format!("Prefix: : <http://e/>\nOntology: <http://e/o>\n{frames}\n")
}

#[test]
fn every_syntax_of_rdf() {
    let triple = "<http://e/A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <http://e/B>";
    let label = "<http://e/t?v='1'> <http://e/n> \"x\" .";
    let json = r#"{"http://e/A": {"http://e/n": [{"value": "x", "type": "literal", "lang": "en"}]},
        "http://e/A": {"http://www.w3.org/2000/01/rdf-schema#subClassOf": [{"type": "uri", "value": "http://e/B"}]}}"#;
    for (text, syntax) in [
        (format!("{triple} <http://e/g> .\n"), "N-Quads"),
        (format!("{label}\n{triple} _:g .\n"), "N-Quads"),
        (format!("{label}\n{triple} .\n"), "Turtle"),
        (format!("owl:Thing a owl:Class . {triple} ."), "Turtle"),
        (format!("{{ {triple} }} <g> {{ {triple} . }}"), "TriG"),
        (format!("GRAPH <g> {{ {triple} }}"), "TriG"),
        (turtle(":g { :A rdfs:subClassOf :B }"), "TriG"),
        (turtle(":B is rdfs:subClassOf of :A ."), "N3"),
        (json.to_owned(), "RDF/JSON"),
    ] {
        let loaded = read(&text);
        assert_logic(&loaded, A_BELOW_B);
        assert_warns(&loaded, &[]);
        assert_eq!(loaded.documents[0].syntax.unwrap().to_string(), syntax);
    }
    assert_logic(&read(turtle(":i = :j .")), "SameIndividual(:i :j)");
}

#[test]
fn a_formula_of_n3_is_not_asserted() {
    for formula in [
        "{ ?x a :C } => { ?x a :D } .",
        ":i :says { :C rdfs:subClassOf :D } .",
    ] {
        let loaded = read(turtle(&format!("{formula} :A rdfs:subClassOf :B .")));
        assert_eq!(Vec::from_iter(logic(&loaded)), [A_BELOW_B]);
        assert_warns(&loaded, &[(Unmapped, "no axiom")]);
    }
}

#[test]
fn a_document_may_be_empty() {
    assert_warns(&read("<rdf:RDF/>"), &[]);
    for text in [&*turtle(""), "[]", r#"{"@graph": []}"#] {
        assert_warns(&read(text), &[(Guess, "holds no triples")]);
    }
}

#[test]
fn slips_in_turtle() {
    for (triples, words) in [
        (":A rdfs:subClassOf :B .\n( :A [ :n 1 ] ) .", "no predicate"),
        (":C . [] . :A rdfs:subClassOf :B . <x>.", "no predicate"),
        (":A rdfs:subClassOf :B, .", "a comma"),
        (
            ":A :n 'a'@en^^xsd:string ; rdfs:subClassOf :B .",
            "a datatype after",
        ),
        (":A :n 'a'@ ; rdfs:subClassOf :B .", "an empty language tag"),
        (
            r":A :n <file:///C:\docs> ; rdfs:subClassOf :B .",
            "a backslash",
        ),
        (":A rdfs:subClassOf :B # end", "lacks its `.`"),
        (":A rdfs:subClassOf :B ; skos:note 1.5 .", "skos/core#"),
        (r#":A rdfs:subClassOf :B ; :n "C:\docs" ."#, "a backslash"),
    ] {
        let loaded = read(turtle(triples));
        assert_logic(&loaded, A_BELOW_B);
        assert_warns(&loaded, &[(Guess, words)]);
    }
    let loaded = read(turtle(
        r#":d a owl:DatatypeProperty . :i :d "C:\docs\new \"\\", "a\tb"@en_GB ."#,
    ));
    assert_logic(
        &loaded,
        concat!(
            r#"DataPropertyAssertion(:d :i "C:\\docs\\new \"\\")"#,
            "\nDataPropertyAssertion(:d :i \"a\\tb\"@en-gb)"
        ),
    );
    assert_warns(&read(":x rdfs:label 'x' ."), &[(Guess, "@prefix : <")]);
}

#[test]
fn a_fault_after_a_slip_is_the_one_that_is_reported() {
    let fault = error(turtle(":A :n '\\d' .\n:B .\n:C :p x:y ."));
    assert_eq!(fault.position(), Some((4, 7)), "{fault}");
    let fault = error("<a:a> <a:b> <a:c> <a:g> .\n<a:a> <a:b> .\n");
    assert!(
        fault
            .to_string()
            .contains(":2:13: this is not valid N-Quads"),
        "{fault}"
    );
}

#[test]
fn slips_in_rdf_xml() {
    let below = "<rdfs:subClassOf rdf:resource='B'/>";
    for (attributes, content, words) in [
        (
            "",
            "<rdfs:label lang='en'>a</rdfs:label>",
            "lang on rdfs:label",
        ),
        ("note='x' more='y'", "", "note on owl:Class` and 1 more"),
        ("", "<n xmlns=''>x</n>", "without a namespace"),
        (
            "",
            "<rdfs:comment rdfs:label='x'>a</rdfs:comment>",
            "rdfs:label=",
        ),
        (
            "",
            "<n rdfs:label='x' rdf:parseType='Literal'>a</n>",
            "rdfs:label=",
        ),
        (
            "",
            "<n rdf:datatype='T' rdf:resource='C'/>",
            "rdf:datatype on n",
        ),
        ("", "<n rdf:about='C'/>", "mistaken for each other"),
        ("rdf:parseType='Resource'", "", "rdf:parseType on owl:Class"),
        ("", "<!-- c --> stray", "`stray`"),
        ("", "<n>><owl:Class/>.</n>", "`>` and 1 more"),
    ] {
        let node = format!("<owl:Class rdf:about='A' {attributes}>{content}{below}</owl:Class>");
        let loaded = read(rdf_xml(&node));
        assert_logic(&loaded, A_BELOW_B);
        assert_warns(&loaded, &[(Guess, words)]);
    }
    let loaded = read(rdf_xml(
        "<owl:Class rdf:resource='A'><u:subClassOf xmlns:u='http://www.w3.org/2000/01/rdf-schema#'>
           <owl:Class rdf:about='B'/><owl:Class rdf:about='_:x'/></u:subClassOf></owl:Class>
         <owl:Class rdf:nodeID='x'><owl:complementOf rdf:resource='C' rdfs:label='c'/></owl:Class>
         <owl:DatatypeProperty rdf:about='d'/><D xmlns='' rdf:about='i'/>
         <rdf:Description rdf:about='i'><d xml:lang='en'
           rdf:datatype='http://www.w3.org/1999/02/22-rdf-syntax-ns#langString'>x</d></rdf:Description>",
    ));
    assert_logic(
        &loaded,
        "SubClassOf(:A :B)
         SubClassOf(:A ObjectComplementOf(:C))
         ClassAssertion(:D :i)
         DataPropertyAssertion(:d :i \"x\"@en)",
    );
    assert!(written(&loaded.documents[0], Format::Functional).contains("(rdfs:label :C \"c\")"));
    let bare = read(rdf_xml(
        "<owl:Class rdf:about='A'><subClassOf xmlns='' rdf:resource='B'/></owl:Class>",
    ));
    assert_warns(
        &bare,
        &[(Unmapped, "<subClassOf>"), (Guess, "without a namespace")],
    );
}

#[test]
fn a_space_in_an_iri() {
    for text in [
        rdf_xml("<owl:Class rdf:about='c d'><rdfs:subClassOf rdf:resource='c%20d'/></owl:Class>"),
        turtle("<http://e/c d> rdfs:subClassOf :c%20d ."),
        owl_xml("<SubClassOf><Class IRI='c d'/><Class IRI='http://e/c%20d'/></SubClassOf>"),
    ] {
        let loaded = read(text);
        assert_logic(&loaded, "SubClassOf(<http://e/c%20d> <http://e/c%20d>)");
        assert_warns(&loaded, &[(Guess, "`%20`")]);
    }
}

#[test]
fn literals_as_programs_print_them() {
    for (datatype, text, meant) in [
        ("decimal", "1e-05", "0.00001"),
        ("decimal", "-1.250E+2", "-125"),
        (
            "decimal",
            "12345678901234567890.5e-1",
            "1234567890123456789.05",
        ),
        ("integer", "3.0", "3"),
        ("int", "1.0E7", "10000000"),
        ("long", "10L", "10"),
        ("double", "Infinity", "INF"),
        ("float", "-inf", "-INF"),
        ("double", "nan", "NaN"),
        ("float", "1.5e3f", "1.5e3"),
        ("boolean", "True", "true"),
        ("dateTime", "2020-01-02 03:04:05.6", "2020-01-02T03:04:05.6"),
        (
            "dateTime",
            "2020-01-02T03:04-0130",
            "2020-01-02T03:04:00-01:30",
        ),
        ("double", "INF", "INF"),
        ("double", "+INF", "+INF"),
        ("decimal", "1.50", "1.50"),
        ("dateTime", "2020-01-02T03:04:05Z", "2020-01-02T03:04:05Z"),
        ("integer", "1.5", "1.5"),
        ("decimal", "1,5", "1,5"),
        ("decimal", "1e99999", "1e99999"),
        ("decimal", "Infinity", "Infinity"),
        ("boolean", "yes", "yes"),
        ("dateTime", "2020-01-02", "2020-01-02"),
    ] {
        let literal = format!("\"{text}\"^^xsd:{datatype}");
        let iri = format!("http://www.w3.org/2001/XMLSchema#{datatype}");
        for document in [
            turtle(&format!(":d a owl:DatatypeProperty . :i :d {literal} .")),
            functional(&format!("DataPropertyAssertion(:d :i {literal})")),
            manchester(&format!("DataProperty: d Individual: i Facts: d {literal}")),
            owl_xml(&format!(
                "<DataPropertyAssertion><DataProperty IRI='d'/><NamedIndividual IRI='i'/>\
                 <Literal datatypeIRI='{iri}'>{text}</Literal></DataPropertyAssertion>"
            )),
        ] {
            let loaded = read(document);
            assert_logic(
                &loaded,
                &format!("DataPropertyAssertion(:d :i \"{meant}\"^^xsd:{datatype})"),
            );
            assert_warns(
                &loaded,
                (text != meant).then_some((Guess, meant)).as_slice(),
            );
        }
    }
    let loaded = read(functional(
        "DataPropertyAssertion(:d :i \"a@b.org\"^^rdf:langString) DataPropertyAssertion(:d :i \"1e1\"^^xsd:int)",
    ));
    assert!(logic(&loaded).contains("DataPropertyAssertion(:d :i \"a@b.org\")"));
    assert_warns(&loaded, &[(Guess, "as a string` and 1 more")]);
}

#[test]
fn a_datatype_that_enumerates_its_own_literals() {
    let ontology = crate::Ontology::parse(functional(
        r#"DatatypeDefinition(:Size DataOneOf("s"^^:Size "m"^^:Size)) DataPropertyRange(:d :Size)
           SubClassOf(:Three DataMinCardinality(3 :d)) SubClassOf(:Two DataMinCardinality(2 :d))
           EquivalentClasses(:Small DataHasValue(:d "s"^^:Size))"#,
    ));
    let reasoner = crate::Reasoner::new(&ontology.unwrap()).unwrap();
    let classes = reasoner.classify().unwrap();
    assert_eq!(Vec::from_iter(classes.unsatisfiable()), ["http://e/Three"]);
    assert!(classes.is_below("http://e/Two", "http://e/Small"));
    assert!(reasoner.is_complete() && reasoner.warnings().len() == 1);
}

#[test]
fn misspelt_terms_get_the_likely_one() {
    for (triples, kind, words) in [
        (
            ":A rdf:subClassOf :B .",
            Unmapped,
            "`rdf:subClassOf` is not a standard term; did you mean `rdfs:subClassOf`?",
        ),
        (
            ":A owl:maxcardinality 0 .",
            Unmapped,
            "`owl:maxCardinality`",
        ),
        (":A a rdfs:class .", Unmapped, "`rdfs:Class`"),
        (
            ":A rdfs:subClassOf owl:nothing .",
            Unmapped,
            "`owl:Nothing`",
        ),
        (
            ":A a <https://www.w3.org/2002/07/owl#Class> .",
            Unmapped,
            "<http://www.w3.org/2002/07/owl#Class>",
        ),
        (
            ":A a <http://www.w3.org/2002/07/owlClass> .",
            Unmapped,
            "`owl:Class`",
        ),
        (
            ":A <http://w3.org/TR/rdf-schema#domain> :B .",
            Unmapped,
            "`rdfs:domain`",
        ),
        (":A rdfs:lable 'a' .", Misspelt, "`rdfs:label`"),
        (":A rdfs:seealso :B .", Misspelt, "`rdfs:seeAlso`"),
        (
            ":d a owl:DatatypeProperty ; rdfs:range xsd:datetime .",
            Misspelt,
            "`xsd:dateTime`",
        ),
    ] {
        assert_warns(&read(turtle(triples)), &[(kind, words)]);
    }
    let loaded = read(functional("SubClassOf(:A owl:Nothin)"));
    assert_warns(&loaded, &[(Unmapped, "`owl:Nothing`")]);
    let loaded = read(turtle(
        ":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ; owl:onclass :B ] .",
    ));
    assert_eq!(logic(&loaded), BTreeSet::new());
}

#[test]
fn what_loses_nothing_is_not_flagged() {
    for triples in [
        ":A rdfs:seeAlso owl:thing, <https://www.w3.org/TR/rdf-schema/#ch_label>, <http://www.w3.org/2002/07/owl> .",
        ":i a rdf:Seq ; rdf:_1 :j ; rdfs:member :k ; rdf:value 1 ; rdfs:summary 'x' .",
        ":i a <http://www.w3.org/2006/time#Instant> ; <http://www.w3.org/2004/02/skos/core#member> :j .",
        "[] a rdf:Statement ; rdf:subject :i ; rdf:predicate :p ; rdf:object :j .",
        ":S :property [ :in ( 'x' 'y' ) ; :or ( [ :class :A ] ( :B ) ) ] .",
    ] {
        assert_warns(&read(turtle(triples)), &[]);
    }
    for triples in [
        ":n a owl:AnnotationProperty ; rdfs:domain [ owl:unionOf (:A :B) ] .",
        ":n a owl:AnnotationProperty, owl:FunctionalProperty .",
        ":n owl:equivalentProperty rdfs:label .",
        "[] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:label .",
    ] {
        assert_warns(&read(turtle(triples)), &[(Guess, "about annotations")]);
    }
}

#[test]
fn a_list_that_is_a_value_is_written_back() {
    let document = read(turtle(":S :in ( 'x' :y ) .")).documents.remove(0);
    let again = read(written(&document, Format::RdfXml)).documents.remove(0);
    let text = written(&again, Format::Functional);
    let count = |words| text.matches(words).count();
    assert_eq!(
        [count("(rdf:first "), count("(rdf:rest "), count("\"x\"")],
        [2, 2, 1],
        "{text}"
    );
    let as_data = read(turtle("rdf:first a owl:ObjectProperty . :S :in ( :y ) ."));
    assert_warns(&as_data, &[(Unmapped, "rdf:first :y")]);
}

#[test]
fn manchester_as_protege_reads_it() {
    let loaded = read(
        "prefix: : <http://e/> PREFIX: type: <http://e/t> ontology: <http://e/o>
         objectproperty: p characteristics: transitive, AntiSymmetric SubPropertyOf: topObjectProperty
         DataProperty: d Range: double Characteristics: FUNCTIONAL
         Class: B Annotations: label \"b\" Individuals: i, j SubClassOf: Thing, type:C, e some Literal
         class: A subclassof: Nothing, p onlysome [B, <http://e/C>], p onlysome B
         Individual: i Facts: d True",
    );
    assert_logic(
        &loaded,
        "TransitiveObjectProperty(:p)
         AsymmetricObjectProperty(:p)
         SubObjectPropertyOf(:p owl:topObjectProperty)
         DataPropertyRange(:d xsd:double)
         FunctionalDataProperty(:d)
         ClassAssertion(:B :i)
         ClassAssertion(:B :j)
         SubClassOf(:B owl:Thing)
         SubClassOf(:B :tC)
         SubClassOf(:B DataSomeValuesFrom(:e rdfs:Literal))
         SubClassOf(:A owl:Nothing)
         SubClassOf(:A ObjectIntersectionOf(ObjectSomeValuesFrom(:p :B) ObjectSomeValuesFrom(:p :C) ObjectAllValuesFrom(:p ObjectUnionOf(:B :C))))
         SubClassOf(:A ObjectIntersectionOf(ObjectSomeValuesFrom(:p :B) ObjectAllValuesFrom(:p :B)))
         DataPropertyAssertion(:d :i \"true\"^^xsd:boolean)",
    );
    assert!(written(&loaded.documents[0], Format::Functional).contains("(rdfs:label :B"));
    let own = read(manchester("Class: A SubClassOf: Thing Class: Thing"));
    assert_logic(&own, "SubClassOf(:A :Thing)");
    assert_warns(&own, &[(Guess, "the file's own")]);
    let doubling = manchester(&format!(
        "Class: A SubClassOf: {}B",
        "p onlysome ".repeat(40)
    ));
    assert_eq!(error(doubling).kind(), crate::LoadErrorKind::Limit);
}

#[test]
fn an_undeclared_name_near_a_declared_one() {
    let frames =
        "ObjectProperty: servedIn Class: Bowl Class: Cup1 Individual: mine Class: Soup SubClassOf:";
    let warnings = |class: &str| read(manchester(&format!("{frames} {class}")));
    assert_warns(
        &warnings("servedIn some Bwol"),
        &[(Misspelt, "`Bwol` is not declared; did you mean `Bowl`?")],
    );
    assert_warns(
        &warnings("servedin value mien"),
        &[(Misspelt, "`servedIn`"), (Misspelt, "`mine`")],
    );
    assert_warns(
        &warnings("servedIn some (Plate or Cup2 or <http://other/Bowl>)"),
        &[],
    );
}

#[test]
fn the_iri_of_an_obo_relation() {
    let obo = |first: &str, second: &str| {
        let typedef = |text: &str| {
            format!(
                "[Typedef]\nid: {}\nis_transitive: true\n",
                text.replace(' ', "\nxref: ")
            )
        };
        read(format!(
            "ontology: t\n{}{}",
            typedef(first),
            typedef(second)
        ))
    };
    let transitive = |first, second| {
        format!("TransitiveObjectProperty(obo:{first})\nTransitiveObjectProperty(obo:{second})")
    };
    let prefixed = obo("R:1 Book:7", "R:2 Book:7 BFO:1");
    assert_logic(&prefixed, &transitive("R_1", "R_2"));
    assert_warns(&prefixed, &[]);
    assert_logic(
        &obo("R:1 RO:5", "b BFO:1 RO:2 RO:3"),
        &transitive("RO_5", "RO_2"),
    );
    assert_warns(&obo("a Book:7", "b Book:7"), &[(Guess, "a and b as")]);
}

#[test]
fn the_view_relation_of_obo_wraps_definitions() {
    let loaded = read(
        "logical-definition-view-relation: r\n[Term]\nid: X:1\nintersection_of: X:2\nintersection_of: X:3\n\
         equivalent_to: X:4\n[Typedef]\nid: r\nxref: RO:1\n",
    );
    assert_logic(
        &loaded,
        "EquivalentClasses(obo:X_1 ObjectSomeValuesFrom(obo:RO_1 ObjectIntersectionOf(obo:X_2 obo:X_3)))
         EquivalentClasses(obo:X_1 obo:X_4)",
    );
}

#[test]
fn old_and_misspelt_tags_of_obo() {
    let loaded = read(
        "[Term]\nid: X:1\nrelationship: r X:2 {all_only=\"True\"}\n[Typedef]\nid: r\nxref_analog: RO:1\n\
         inverse_of_on_instance_level: RO:2\ninstance_level_is_transitive: true\nis_symmetric: false\n",
    );
    assert_logic(
        &loaded,
        "SubClassOf(obo:X_1 ObjectAllValuesFrom(obo:RO_1 obo:X_2))
         InverseObjectProperties(obo:RO_1 obo:RO_2)
         TransitiveObjectProperty(obo:RO_1)",
    );
    assert_warns(&loaded, &[]);
    for (clause, words) in [
        (
            "isa: X:2",
            "`isa` is not a tag of OBO; did you mean `is_a`?",
        ),
        ("Disjoint_From: X:2", "`disjoint_from`"),
        ("is_a: X:2 {gci_relation=\"r\"}", "has no `gci_filler`"),
    ] {
        let loaded = read(format!("[Term]\nid: X:1\n{clause}\n"));
        assert_eq!(logic(&loaded), BTreeSet::new());
        assert_warns(&loaded, &[(Unmapped, words)]);
    }
}

#[test]
fn data_ranges_in_manchester_syntax() {
    for (written, meant) in [
        (
            "d some double[> 1, <= 2.5f]",
            r#"DataSomeValuesFrom(:d DatatypeRestriction(xsd:double xsd:minExclusive "1"^^xsd:double xsd:maxInclusive "2.5"^^xsd:double))"#,
        ),
        (
            "d only int and not {1} or xsd:string or B",
            r#"ObjectUnionOf(DataAllValuesFrom(:d DataUnionOf(DataIntersectionOf(xsd:int DataComplementOf(DataOneOf("1"^^xsd:integer))) xsd:string)) :B)"#,
        ),
        (
            "d some int and (date some B)",
            "ObjectIntersectionOf(DataSomeValuesFrom(:d xsd:int) ObjectSomeValuesFrom(:date :B))",
        ),
        ("d value -INF", r#"DataHasValue(:d "-INF"^^xsd:float)"#),
    ] {
        let frames = format!("DataProperty: d Class: B Class: A SubClassOf: {written}");
        assert_logic(
            &read(manchester(&frames)),
            &format!("SubClassOf(:A {meant})"),
        );
    }
}

#[test]
fn a_manchester_name_that_cannot_be_the_declared_one() {
    let frames = "DataProperty: d AnnotationProperty: n Class: B Annotations: label \"my b\"";
    for (frame, kind, words) in [
        (
            "ObjectProperty: p SubPropertyOf: d",
            Unmapped,
            "`d` is declared as one kind",
        ),
        (
            "Individual: i Facts: n 1, n 2",
            Unmapped,
            "`n` is declared as one kind",
        ),
        (
            "Class: A SubClassOf: 'my b'",
            Misspelt,
            "does not stand for a label",
        ),
    ] {
        assert_warns(
            &read(manchester(&format!("{frames} {frame}"))),
            &[(kind, words)],
        );
    }
}

#[test]
fn owl_xml_of_the_drafts() {
    let loaded = read(owl_xml(
        "<EntityAnnotation><OWLClass URI='A'/><Annotation annotationURI='n'><Constant>x</Constant></Annotation></EntityAnnotation>
         <SubClassOf><OWLClass URI='A'/><ObjectExistsSelf><InverseObjectProperty><ObjectProperty URI='p'/></InverseObjectProperty></ObjectExistsSelf></SubClassOf>
         <SameIndividuals><Individual URI='i'/><Individual URI='j'/></SameIndividuals>
         <DataPropertyAssertion><DataProperty URI='d'/><Individual URI='i'/><Constant datatypeURI='T'>1</Constant></DataPropertyAssertion>",
    ));
    assert_logic(
        &loaded,
        "SubClassOf(:A ObjectHasSelf(ObjectInverseOf(:p)))
         SameIndividual(:i :j)
         DataPropertyAssertion(:d :i \"1\"^^:T)",
    );
    assert!(
        loaded
            .statements()
            .any(|it| shown(it) == "AnnotationAssertion(:n :A \"x\")")
    );
}

#[test]
fn vocabulary_that_is_nearly_right() {
    for (triples, axioms) in [
        (
            "[] a owl:AllDisjointClasses ; owl:distinctMembers (:A :B) .",
            "DisjointClasses(:A :B)",
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ; owl:cardinalityType :B ] .",
            "SubClassOf(:A ObjectMaxCardinality(1 :p :B))",
        ),
        (
            "xsd:int a rdfs:Class . rdfs:Literal a owl:Class . :d a owl:DatatypeProperty ; rdfs:range xsd:int . :e rdfs:range rdfs:Literal .",
            "DataPropertyRange(:d xsd:int)\nDataPropertyRange(:e rdfs:Literal)",
        ),
    ] {
        let loaded = read(turtle(triples));
        assert_logic(&loaded, axioms);
        assert_warns(&loaded, &[]);
    }
}

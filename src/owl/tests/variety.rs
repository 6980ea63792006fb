//! The ways in which ordinary files differ without meaning anything else.

use super::*;
use crate::owl::{Annotations, WarningKind};

const AXIOM: &str = "SubClassOf(<http://e/é> :B)";

/// One axiom in each syntax, after a comment where the syntax has any.
fn samples() -> [String; 8] {
    [
        format!("# c\n{}", functional("SubClassOf(:é :B) # c")),
        format!("<!-- c -->\n{}", owl_xml("<SubClassOf><Class\nIRI='é'/><Class IRI='B'/></SubClassOf>")),
        format!("<?xml version='1.0'?>\n{}", rdf_xml("<owl:Class rdf:about='é'><rdfs:subClassOf rdf:resource='B'/></owl:Class>")),
        "# c\nPREFIX : <http://e/>\n:é rdfs:subClassOf :B . # c\n".to_owned(),
        "<http://e/é> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <http://e/B> .\n".to_owned(),
        "[\n{\"@id\": \"http://e/é\", \"http://www.w3.org/2000/01/rdf-schema#subClassOf\": {\"@id\": \"http://e/B\"}}]".to_owned(),
        "# c\nPrefix: : <http://e/>\nOntology:\nClass: :B\nClass: :é\n  SubClassOf: :B\n".to_owned(),
        "! c\nformat-version: 1.2\n\n[Term]\nid: http://e/é\nis_a: http://e/B ! c".to_owned(),
    ]
}

#[test]
fn encodings_line_ends_and_gzip_change_nothing() {
    for text in samples() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            Vec::from_iter(text.encode_utf16().flat_map(bytes))
        };
        let marked = format!("\u{feff}{text}");
        let (start, end) = text.as_bytes().split_at(20);
        for bytes in [
            text.clone().into_bytes(),
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("\n  {text}").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            gzip(text.as_bytes()),
            [gzip(start), gzip(end)].concat(),
        ] {
            let loaded = read(bytes);
            assert_logic(&loaded, AXIOM);
            assert_eq!(loaded.warnings, []);
        }
    }
}

#[test]
fn a_legacy_encoding_is_guessed_aloud_unless_it_is_declared() {
    let latin1 = |text: &str| Vec::from_iter(text.chars().map(|it| it as u8));
    for text in samples() {
        let loaded = read(latin1(&text));
        assert_logic(&loaded, AXIOM);
        assert_eq!(loaded.warnings[0].kind, WarningKind::Guess);
    }
    let declared = read(latin1(&format!(
        "<?xml version='1.0' encoding='ISO-8859-1'?>{}",
        samples()[1]
    )));
    assert_logic(&declared, AXIOM);
    assert_eq!(declared.warnings, []);
}

#[test]
fn no_token_is_hurt_by_the_end_of_a_chunk() {
    let document = read(random::ontology(1, 8)).documents.remove(0);
    for format in FORMATS {
        let text = written(&document, format).replace("\n ", "\r\n ");
        let expected = read(&text).documents.remove(0).statements;
        for before_end in (0..text.len()).step_by(23) {
            let padded = " ".repeat((2 << 16) - before_end) + &text;
            let (first, rest) = text.split_once('\n').unwrap();
            let moved = [first, &" ".repeat((1 << 16) - before_end), "\n", rest].concat();
            for text in [padded, moved] {
                assert!(
                    read(text).documents[0].statements == expected,
                    "{format:?} {before_end}"
                );
            }
        }
    }
}

#[test]
fn doctype_entities_are_expanded() {
    let doctype = "<!DOCTYPE x [ <!-- <!ENTITY e 'old'> ] > --> <!ENTITY host 'http://e'>
        <!ENTITY e \"&host;&#47;\"> <!ENTITY e 'later'> <!ENTITY unused SYSTEM 'x'> <!ENTITY and '&#38;#38;>'> ]>";
    let owl = "<DataPropertyAssertion><DataProperty IRI='&e;d'/><NamedIndividual IRI='&e;i'/>\
               <Literal>a&and;<!-- c --><![CDATA[<b>]]>\r\n</Literal></DataPropertyAssertion>";
    let rdf = "<owl:DatatypeProperty rdf:about='&e;d'/>\
               <rdf:Description rdf:about='&e;i'><d>a&and;<!-- c --><![CDATA[<b>]]>\r\n</d></rdf:Description>";
    for body in [owl_xml(owl), rdf_xml(rdf)] {
        assert_logic(
            &read([doctype, &body].concat()),
            r#"DataPropertyAssertion(:d :i "a&><b>\n")"#,
        );
    }
}

#[test]
fn owl_xml_joins_relative_iris_to_the_base_as_the_owl_api_does() {
    let text = owl_xml(
        "<Prefix name='p' IRI='#'/><EquivalentClasses/><DisjointClasses>\
        <Class IRI='#A'/><Class IRI='/B'/><Class abbreviatedIRI='p:C'/><Class abbreviatedIRI='owl:Thing'/>\
        </DisjointClasses>",
    );
    assert_logic(
        &read(text.replace("\"http://e/\"", "\"http://e/o\"")),
        "DisjointClasses(<http://e/o#A> <http://e/o/B> <http://e/o#C> owl:Thing)",
    );
}

#[test]
fn owl_xml_may_have_a_prefixed_name_for_an_iri() {
    let loaded = read(owl_xml(
        "<Prefix name='' IRI='http://f/'/><SubClassOf><Class IRI=':A'/><Class IRI='B'/></SubClassOf>",
    ));
    assert_logic(&loaded, "SubClassOf(<http://f/A> :B)");
    assert_warns(
        &loaded,
        &[(crate::owl::WarningKind::Guess, "was expanded: `:A`")],
    );
}

#[test]
fn functional_syntax_is_read_leniently() {
    let text = functional(
        r#"SubClassOf (:x/y ObjectUnionOf(:a\(b\))) SubClassOf(<http://e/a|b c> ObjectOneOf())
           InverseObjectProperties(:p ObjectInverseOf(:q)) HasKey(:A () (:d))
           ClassAssertion(DataSomeValuesFrom(:d DataOneOf("a"@en_GB "b@de"^^rdf:PlainLiteral "\c" ^^ xsd:string)) :i)"#,
    );
    assert_logic(
        &read(text),
        r#"SubClassOf(<http://e/x/y> ObjectUnionOf(<http://e/a(b)>))
           SubClassOf(<http://e/a|b c> owl:Nothing)
           EquivalentObjectProperties(:p :q)
           HasKey(:A () (:d))
           ClassAssertion(DataSomeValuesFrom(:d DataOneOf("a"@en-gb "b"@de "\\c")) :i)"#,
    );
}

#[test]
fn turtle_tags_may_hold_underscores() {
    let text = turtle(":d a owl:DatatypeProperty . # \"\n:i :d \"a\"@en_GB, '\"@b_c' .");
    assert_logic(
        &read(text),
        "DataPropertyAssertion(:d :i \"a\"@en-gb)\nDataPropertyAssertion(:d :i \"\\\"@b_c\")",
    );
}

#[test]
fn the_essential_annotations_are_labels_our_own_and_typed_values() {
    let document = read(functional(
        "Annotation(rdfs:comment \"c\") SubClassOf(Annotation(rdfs:comment \"c\") :A :B)
         AnnotationAssertion(rdfs:comment :A \"c\") AnnotationAssertion(rdfs:label :A \"a\")
         AnnotationAssertion(<urn:glaux:vocab#x> :p :q) AnnotationAssertion(:n :A \"x\"^^xsd:int)",
    ));
    let options = LoadOptions {
        annotations: Annotations::Essential,
        ..LoadOptions::default()
    };
    for format in FORMATS {
        let text = written(&document.documents[0], format);
        let loaded = load(
            Source::Bytes(text.as_bytes()),
            &options,
            &Monitor::default(),
        )
        .unwrap();
        let kept = loaded
            .statements()
            .map(shown)
            .filter(|it| it.starts_with("Annotation"));
        assert_eq!(kept.count(), 3);
        assert!(!format!("{loaded:?}").contains("comment"));
    }
}

#[test]
fn a_cancelled_load_stops() {
    let monitor = Monitor::default();
    monitor.cancel();
    for text in samples() {
        let outcome = load(
            Source::Bytes(text.as_bytes()),
            &LoadOptions::default(),
            &monitor,
        );
        assert_eq!(
            outcome.unwrap_err().kind(),
            crate::owl::LoadErrorKind::Interrupted
        );
    }
}

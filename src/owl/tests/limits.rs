//! What lies below a limit is read, and what lies above is refused.

use std::fmt::Write;

use super::*;
use crate::owl::{LoadErrorKind, limits};

#[track_caller]
fn assert_past_limit(input: impl AsRef<[u8]>, words: &str) {
    let error = error(input);
    assert_eq!(error.kind(), LoadErrorKind::Limit, "{error}");
    assert!(error.reason().contains(words), "{error}");
}

/// The library loads on threads with stacks twice this size.
fn on_large_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(32 << 20);
    thread.spawn(test).unwrap().join().unwrap();
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat()
}

fn deep_documents(depth: usize) -> [String; 6] {
    let json = nested(
        r#"{"complementOf": "#,
        r#"{"@id": "http://e/B"}"#,
        "}",
        depth,
    );
    [
        functional(&format!(
            "SubClassOf(:A {})",
            nested(
                "ObjectUnionOf(:B ObjectAllValuesFrom(:p ",
                ":B",
                "))",
                depth / 2
            )
        )),
        functional(&format!(
            "DataPropertyRange(:d {})",
            nested("DataUnionOf(xsd:int ", ":T", ")", depth)
        )),
        functional(&format!(
            "SubClassOf({} :A :B)",
            nested("Annotation(", "", " :n \"x\")", depth)
        )),
        owl_xml(&format!(
            "<SubClassOf><Class IRI='A'/>{}</SubClassOf>",
            nested(
                "<ObjectComplementOf>",
                "<Class IRI='B'/>",
                "</ObjectComplementOf>",
                depth
            )
        )),
        turtle(&format!(
            ":A rdfs:subClassOf {} .",
            nested(
                "[ owl:onProperty :p ; owl:minCardinality 1 ; owl:onClass ",
                ":B",
                "]",
                depth
            )
        )),
        format!(
            r#"{{"@context": {{"@vocab": "http://www.w3.org/2002/07/owl#"}}, "@id": "http://e/A", "disjointWith": {json}}}"#
        ),
    ]
}

#[test]
fn a_thousand_levels_are_read_and_written() {
    on_large_stack(|| {
        for text in deep_documents(1_000) {
            let loaded = read(text);
            assert_eq!(logic(&loaded).len(), 1);
            for format in FORMATS {
                let again = read(written(&loaded.documents[0], format));
                assert_eq!((logic(&again).len(), again.left_out), (1, 0));
            }
        }
    });
}

#[test]
fn deeper_nesting_is_refused() {
    on_large_stack(|| {
        for depth in [limits::NESTING + 2, 10_000] {
            for text in deep_documents(depth) {
                assert_past_limit(text, "nesting is deeper");
            }
        }
    });
    assert_past_limit(
        rdf_xml(&"<A><p>".repeat(limits::XML_NESTING)),
        "nesting is deeper",
    );
}

#[test]
fn namespaces_are_bounded() {
    let namespaces =
        String::from_iter((0..limits::XML_NAMESPACES).map(|it| format!(" xmlns:p{it}='urn:p'")));
    assert_past_limit(rdf_xml(&format!("<A{namespaces}/>")), "namespaces");
}

#[test]
fn long_lists_are_no_nesting() {
    let count = 20_000;
    let names = Vec::from_iter((0..count).map(|it| format!(":C{it}"))).join(" ");
    let loaded = read(turtle(&format!(
        "[] a owl:AllDisjointClasses ; owl:members ({names}) ."
    )));
    assert_logic(&loaded, &format!("DisjointClasses({names})"));
    let cells = nested(
        "<rdf:List><rdf:first>x</rdf:first><rdf:rest>",
        "<rdf:List rdf:about='http://www.w3.org/1999/02/22-rdf-syntax-ns#nil'/>",
        "</rdf:rest></rdf:List>",
        count,
    );
    let loaded = read(rdf_xml(&format!(
        "<rdfs:Datatype rdf:about='T' xml:lang='en'><owl:oneOf>{cells}</owl:oneOf></rdfs:Datatype>"
    )));
    assert_logic(
        &loaded,
        &format!(
            "DatatypeDefinition(:T DataOneOf({}))",
            vec!["\"x\"@en"; count].join(" ")
        ),
    );
}

#[test]
fn shared_blank_nodes_may_not_explode() {
    let doubling = |levels| {
        let mut text = turtle(":A rdfs:subClassOf _:n0 .");
        for level in 0..levels {
            writeln!(text, "_:n{level} owl:unionOf (_:n{0} _:n{0}) .", level + 1).unwrap();
        }
        text + &format!("_:n{levels} owl:complementOf :B .")
    };
    assert_eq!(logic(&read(doubling(10))).len(), 1);
    assert_past_limit(doubling(20), "shared blank nodes");
}

#[test]
fn entities_may_not_explode() {
    let with = |entities: &str, text: &str| {
        format!(
            "<!DOCTYPE x [{entities}]>{}",
            rdf_xml(&format!("<A rdfs:label='{text}'/>"))
        )
    };
    let chain = |levels: usize, copies| {
        let declare = |level| {
            format!(
                "<!ENTITY e{level} '{}'>",
                format!("&e{};", level + 1).repeat(copies)
            )
        };
        (0..levels).map(declare).collect::<String>() + &format!("<!ENTITY e{levels} 'ha'>")
    };
    assert_eq!(logic(&read(with(&chain(4, 10), "&e0;"))).len(), 1);
    assert_past_limit(with(&chain(12, 10), "&e0;"), "entity expansion");
    assert_past_limit(with(&chain(100, 1), "&e0;"), "nested too deep");
    assert_past_limit(
        with(
            &format!("<!ENTITY e '{}'>", "x".repeat(50_000)),
            &"&e;".repeat(50_000),
        ),
        "entity expansion",
    );
    assert!(
        error(with("<!ENTITY e '&e;'>", "&e;"))
            .reason()
            .contains("refers to itself")
    );
}

#[test]
fn cardinalities_are_bounded() {
    let documents = |number: u64| {
        [
            functional(&format!("SubClassOf(:A ObjectMinCardinality({number} :p))")),
            owl_xml(&format!(
                "<SubClassOf><Class IRI='A'/><ObjectMinCardinality cardinality='{number}'><ObjectProperty IRI='p'/></ObjectMinCardinality></SubClassOf>"
            )),
            turtle(&format!(
                ":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality {number} ] ."
            )),
            format!("[Term]\nid: A:1\nrelationship: p A:2 {{minCardinality=\"{number}\"}}\n"),
        ]
    };
    for text in documents(limits::CARDINALITY.into()) {
        assert!(logic(&read(text)).first().unwrap().contains("(2147483647 "));
    }
    documents(5_000_000_000)
        .iter()
        .for_each(|text| assert_past_limit(text, "cardinality"));
}

#[test]
fn a_gzip_bomb_is_refused() {
    let spaces = gzip(&[b' '; 1 << 20]).repeat(2_000);
    assert_past_limit(
        [
            gzip(functional(&"SubClassOf(:A :B)".repeat(300)).as_bytes()),
            spaces.clone(),
        ]
        .concat(),
        "unpacked size",
    );
    assert_past_limit(
        [gzip(b"Ontology(Annotation(rdfs:label \""), spaces].concat(),
        "limit",
    );
}

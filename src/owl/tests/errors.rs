//! Bad input gets its kind, place, cause and remedy.

use super::*;
use crate::owl::LoadErrorKind::{self, NotAnOntology, Syntax, Truncated};

#[track_caller]
fn assert_refused(
    input: impl AsRef<[u8]>,
    kind: LoadErrorKind,
    place: Option<(u64, u64)>,
    words: &str,
) {
    let error = error(input);
    assert_eq!((error.kind(), error.position()), (kind, place), "{error}");
    assert!(error.to_string().contains(words), "{error}");
    assert!(
        error.file().is_some() && error.advice().is_some(),
        "{error}"
    );
}

#[test]
fn other_files_are_named_as_what_they_are() {
    for (input, words) in [
        (&b""[..], "is empty"),
        (b"\xef\xbb\xbf \n", "is empty"),
        (b"# nothing\n", "empty but for comments"),
        (b"<!DOCTYPE html>\n<html><br>404", "HTML page"),
        (
            b"<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'/>",
            "HTML page",
        ),
        (
            b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n",
            "git lfs pull",
        ),
        (b"PK\x03\x04", "ZIP archive"),
        (
            b"<?xml version='1.0'?><Error><Code>NoSuchKey</Code></Error>",
            "root element is `Error`",
        ),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (&gzip(b""), "is empty"),
    ] {
        assert_refused(input, NotAnOntology, None, words);
    }
    assert_refused(
        "404: Not Found",
        NotAnOntology,
        Some((1, 1)),
        "`404: Not Found`",
    );
    assert!(
        error(r#"{"message": "Not Found"}"#)
            .reason()
            .contains("no triples")
    );
}

#[test]
fn formats_that_are_not_read_are_named() {
    for (input, words) in [
        ("; family\n(define-primitive-concept a top)", "KRSS"),
        ("Namespace(a = <http://e/>)\nOntology(", "abstract syntax"),
        ("<?xml version='1.0'?><TriX><graph/></TriX>", "TriX"),
        ("<TriX><graph/></TriX>", "TriX"),
        ("id: https://e/x\nname: x\nclasses:\n  A:\n", "YAML"),
        ("ID,Label\nX:1,one\n", "CSV"),
        ("$HDT\x01", "HDT"),
    ] {
        assert_refused(input, NotAnOntology, None, words);
    }
    assert!(
        error(turtle("<< :a :b :c >> :d :e ."))
            .reason()
            .contains("RDF-star")
    );
}

#[test]
fn a_merge_conflict_is_named_in_any_syntax() {
    let conflict = |ours: &str| format!("<<<<<<< HEAD\n{ours}\n=======\n{ours}\n>>>>>>> topic");
    for (input, line) in [
        (conflict("Ontology()"), 1),
        (functional(&conflict("SubClassOf(:A :B)")), 3),
        (functional("SubClassOf(:A :B)\n=======\n"), 4),
        (
            turtle(&conflict(":A a owl:Class .")).replace('\n', "\r\n"),
            2,
        ),
        (owl_xml(&conflict("")), 2),
        (rdf_xml(&conflict("<A/>")), 2),
        (format!("Ontology:\n{}", conflict("Class: <a:a>")), 2),
        (format!("[Term]\nid: A:1\n{}", conflict("name: a")), 3),
        (format!("{{\n{}\n}}", conflict("\"@id\": \"a:a\"")), 2),
    ] {
        assert_refused(input, Syntax, Some((line, 1)), "merge conflict");
    }
}

#[test]
fn every_cut_of_a_closed_syntax_is_refused() {
    let document = read(random::ontology(2, 6)).documents.remove(0);
    for format in [Format::Functional, Format::OwlXml, Format::RdfXml] {
        let text = written(&document, format);
        for end in (40..text.len() - 1).step_by(17) {
            let error = error(&text.as_bytes()[..end]);
            assert_eq!(error.kind(), Truncated, "{format:?}: {error}");
            assert!(error.position().is_some());
        }
        let packed = gzip(text.as_bytes());
        assert_refused(&packed[..packed.len() - 9], Truncated, None, "gzip");
    }
}

#[test]
fn a_cut_statement_is_called_truncated() {
    for text in [
        turtle(":A rdfs:subClassOf [ owl:unionOf (:B"),
        turtle(":A rdfs:subClassOf :B ;"),
        "<urn:a> rdfs:subClassOf <urn:b>".to_owned(),
        turtle(":A rdfs:label \"\"\"cut"),
        "@prefix : <http://e".to_owned(),
        r#"{"@id": "http://e/A", "@type": ["#.to_owned(),
        r#"{"@id": "http://e"#.to_owned(),
        "[Term]\nid: A:1\ndef: \"cut".to_owned(),
        "[Term]\nid: A:1\n\n[Te".to_owned(),
        "[Term]\nid: A:1\nrelationship: part_of".to_owned(),
    ] {
        let error = error(text);
        assert_eq!(error.kind(), Truncated, "{error}");
    }
}

#[test]
fn faults_have_a_line_and_a_column() {
    let restriction = "<owl:Class rdf:about='A'><rdfs:subClassOf><owl:Restriction><owl:onProperty rdf:resource='p'/>\n  \
        <owl:cardinality>x</owl:cardinality>\n</owl:Restriction></rdfs:subClassOf></owl:Class>";
    for (input, place, words) in [
        (
            functional("SubClassOf(:é x:B)"),
            (3, 15),
            "prefix of `x:B` is not declared",
        ),
        (
            functional("SubclassOf(:A :B)").replace('\n', "\r"),
            (3, 1),
            "did you mean `SubClassOf`?",
        ),
        (
            functional("SubClassOf(:A :B\nSubClassOf(:A :C)").replace('\n', "\r\n"),
            (4, 1),
            "expected the end of `SubClassOf`",
        ),
        (
            functional("SubClassOf(:A :B))\nSubClassOf(:A :C)"),
            (4, 1),
            "closing bracket too many",
        ),
        (functional("SubClassOf(:A B)"), (3, 15), "`B` has no prefix"),
        (
            functional("SubClassOf(:A \"\x1b[2J\")"),
            (3, 15),
            r"\u{1b}[2J",
        ),
        (
            owl_xml("<SubClassOf><Class IRI='A'/><DataProperty IRI='d'/></SubClassOf>"),
            (2, 29),
            "expected a class expression",
        ),
        (
            owl_xml("<SubClassOf>\n</SubclassOf>"),
            (3, 1),
            "expected `</SubClassOf>`",
        ),
        (
            owl_xml("<Declaration><Class IRI='a&b'/>"),
            (2, 27),
            "`&amp;`",
        ),
        (
            owl_xml("<Declaration><Class IRI='&e;A'/>"),
            (2, 26),
            "entity `e` is not declared",
        ),
        (
            owl_xml("<Declaration><Class/></Declaration>"),
            (2, 14),
            "no attribute `IRI`",
        ),
        (owl_xml("<< HEAD"), (2, 2), "not well-formed"),
        (owl_xml("") + "<Ontology/>", (4, 1), "second root"),
        (rdf_xml("<A/>\n <x:B/>"), (3, 2), "not valid RDF/XML"),
        (
            rdf_xml("<A><p>a\n<C/></p></A>"),
            (3, 1),
            "found the text `a`",
        ),
        (
            rdf_xml(restriction),
            (3, 21),
            "cardinality `x` is not a whole number",
        ),
        (turtle(":A a owl:Class .\n:B a x:C ."), (3, 6), "x:"),
        (
            turtle(":A rdfs:subClassOf [\n owl:onProperty :p ;\n owl:cardinality -1 ;\n] ."),
            (4, 1),
            "`-1`",
        ),
        ("{\n \"@id\": oops}".to_owned(), (2, 9), "not valid JSON-LD"),
        (
            "[Term]\nid: A:1\nis_a: A:2 A:3\n".to_owned(),
            (3, 11),
            "expected the end of the line",
        ),
        (
            "[Term]\nid: A:1\nstray words\n".to_owned(),
            (3, 1),
            "`tag: value`",
        ),
        ("[Term]\nname: a\n".to_owned(), (1, 1), "no `id`"),
        (
            "[Typedef]\nid: p\nis_transitive: ture\n".to_owned(),
            (3, 16),
            "`true` or `false`",
        ),
    ] {
        assert_refused(input, Syntax, Some(place), words);
    }
}

#[test]
fn a_line_is_counted_across_chunks() {
    let text = functional(&("SubClassOf(:A :B)\r\n".repeat(20_000) + "  Oops(:A)"));
    assert_refused(text, Syntax, Some((20_003, 3)), "`Oops`");
}

#[test]
fn nothing_outside_the_file_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let secret = folder.path().join("secret");
    std::fs::write(&secret, r#"{"@context": {"@vocab": "http://e/"}}"#).unwrap();
    let secret = crate::owl::iri::of_path(&secret);
    let doctype = format!("<!DOCTYPE x [<!ENTITY e SYSTEM '{secret}'>]>\n");
    let text = doctype + &rdf_xml("<A><rdfs:label>&e;</rdfs:label></A>");
    assert_refused(
        text,
        Syntax,
        Some((3, 16)),
        "external entities are never read",
    );
    let error = error(format!(r#"{{"@context": "{secret}", "@type": "A"}}"#));
    assert!(
        error.reason().contains("remote contexts are never fetched"),
        "{error}"
    );
}

#[test]
fn a_path_that_is_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (path, words) in [
        (folder.path().join("x"), "no such file"),
        (folder.path().to_owned(), "folder"),
    ] {
        let error = load(
            Source::Path(&path),
            &LoadOptions::default(),
            &Monitor::default(),
        )
        .unwrap_err();
        assert_eq!(
            (error.kind(), error.file()),
            (LoadErrorKind::Io, path.to_str())
        );
        assert!(error.reason().contains(words), "{error}");
    }
}

//! What the command says of documents with the habits of real ones, and what it writes of them.
//! The readers' own tests, in `src/owl/tests/`, check the axioms.

use crate::common::Folder;

fn turtle(triples: &str) -> Folder {
    let folder = Folder::with("");
    let classes = "@prefix : <http://t/> .\n:A a owl:Class . :B a owl:Class .";
    folder.write("in.ttl", &format!("{classes}\n{triples}\n"));
    folder
}

#[test]
fn a_data_property_below_a_label_keeps_its_assertions() {
    let folder = turtle(
        ":name a owl:DatatypeProperty ; rdfs:subPropertyOf rdfs:label ; rdfs:domain :B . :i :name 'x' .",
    );
    for output in ["out.ttl", "out.owl", "out.owx", "out.ofn"] {
        (folder.glaux(&["reason", "-i", "in.ttl", "-o", output])).expect(0);
        let run = folder.glaux(&["realize", output]).expect(0);
        assert!(run.stdout.contains("Type B"), "{run:?}");
    }
}

#[test]
fn what_loses_something_logical_is_incomplete_and_refused_when_strict() {
    for (triples, words) in [
        (":A rdf:subClassOf :B .", "did you mean `rdfs:subClassOf`?"),
        (
            ":A <https://www.w3.org/2000/01/rdf-schema#subClassOf> :B .",
            "did you mean <http://www.w3.org/2000/01/rdf-schema#subClassOf>",
        ),
        (
            ":d a owl:DatatypeProperty ; rdfs:range owl:Thing .",
            "`:d` is declared as one kind of property",
        ),
    ] {
        let folder = turtle(triples);
        let run = folder.glaux(&["classify", "in.ttl"]).expect(0);
        run.says(words).says("incomplete");
        let run = folder.glaux(&["classify", "in.ttl", "--strict"]).expect(3);
        run.says(words);
    }
}

#[test]
fn what_loses_nothing_is_complete() {
    for (triples, warnings) in [
        (":S :property [ :path :d ; :in ( 'x' 'y' ) ] .", 0),
        (
            ":d a owl:DatatypeProperty . :i :d 'True'^^xsd:boolean, '1e-05'^^xsd:decimal .",
            1,
        ),
    ] {
        let run = turtle(triples)
            .glaux(&["classify", "in.ttl", "--strict"])
            .expect(0);
        assert_eq!(run.stderr.matches("warning").count(), warnings, "{run:?}");
        assert!(!run.stderr.contains("incomplete"), "{run:?}");
    }
}

#[test]
fn a_misspelt_name_fails_a_strict_release() {
    let folder = Folder::with("");
    let frames = "Prefix: : <http://t/> Ontology: Class: Bowl Class: Cup SubClassOf: Bwol\n";
    folder.write("in.omn", frames);
    for (flags, status) in [(&[][..], 0), (&["--strict"], 3)] {
        let run = folder.glaux(&[&["reason", "-i", "in.omn"], flags].concat());
        run.expect(status).says("did you mean `Bowl`?");
    }
}

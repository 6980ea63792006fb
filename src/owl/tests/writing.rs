use std::{fs, io};

use horned_owl::model::{AnnotationSubject, AnnotationValue, Component};

use super::*;
use crate::owl::replace_file;

/// Every statement in full, with anonymous individuals named by their `:key`.
fn canonical(document: &Document) -> BTreeSet<String> {
    let keys = document
        .statements
        .iter()
        .filter_map(|statement| match &statement.component {
            Component::AnnotationAssertion(it) if it.ann.ap.is_as("http://e/key") => {
                match (&it.subject, &it.ann.av) {
                    (AnnotationSubject::AnonymousIndividual(it), AnnotationValue::Literal(key)) => {
                        Some((format!("{it:?}"), key.literal()))
                    }
                    _ => None,
                }
            }
            _ => None,
        });
    let keys: Vec<_> = keys.collect();
    let rename = |text: String| {
        keys.iter()
            .fold(text, |text, (name, key)| text.replace(name, key))
    };
    document
        .statements
        .iter()
        .map(|it| rename(format!("{it:?}")))
        .collect()
}

#[test]
fn random_ontologies_come_back_whole_from_every_format() {
    for seed in 0..300 {
        let mut document = read(random::ontology(seed, 25)).documents.remove(0);
        // RDF cannot hold an axiom both with and without annotations.
        let mut seen = BTreeSet::new();
        document
            .statements
            .retain(|it| seen.insert(it.component.clone()));
        let expected = canonical(&document);
        for format in FORMATS {
            let text = written(&document, format);
            let loaded = read(&text);
            let found = canonical(&loaded.documents[0]);
            let differences: Vec<_> = expected.symmetric_difference(&found).collect();
            assert!(
                differences.is_empty(),
                "seed {seed}, {format:?}: {differences:#?}"
            );
            assert_eq!(loaded.warnings, [], "seed {seed}, {format:?}");
            assert_eq!(text, written(&document, format));
        }
    }
}

#[test]
fn rdf_states_what_it_has_no_form_for_in_equivalent_axioms() {
    let document = read(functional(
        "EquivalentClasses(ObjectComplementOf(:C) :A :B) SameIndividual(:i :j :k)
         ObjectPropertyAssertion(ObjectInverseOf(:p) :i :j) DataPropertyAssertion(:d :i \"x\")",
    ));
    for format in [Format::RdfXml, Format::Turtle] {
        assert_logic(
            &read(written(&document.documents[0], format)),
            "EquivalentClasses(:A ObjectComplementOf(:C))
             EquivalentClasses(:A :B)
             SameIndividual(:i :j)
             SameIndividual(:i :k)
             ObjectPropertyAssertion(:p :j :i)
             DataPropertyAssertion(:d :i \"x\")",
        );
    }
}

#[test]
fn a_lone_disjoint_operand_is_not_written_as_disjoint_from_itself() {
    let document = read(functional(
        "DisjointObjectProperties(:p) DifferentIndividuals(:i) DisjointUnion(:B :C)",
    ));
    for format in FORMATS {
        assert_logic(
            &read(written(&document.documents[0], format)),
            "EquivalentClasses(:B :C)",
        );
    }
}

#[test]
fn imports_and_prefixes_are_kept() {
    let options = LoadOptions {
        skip_missing_imports: true,
        ..LoadOptions::default()
    };
    let read = |text: &str| {
        load(
            Source::Bytes(text.as_bytes()),
            &options,
            &Monitor::default(),
        )
        .unwrap()
    };
    let text = "Prefix(e:=<http://e/>) Prefix(owl:=<http://wrong/>) Ontology(e:o Import(e:other))";
    for format in FORMATS {
        let again = read(&written(&read(text).documents[0], format))
            .documents
            .remove(0);
        assert_eq!(shown(&again.statements[1]), "Import(<http://e/other>)");
        assert!(
            again
                .prefixes
                .contains(&("e".to_owned(), "http://e/".to_owned()))
        );
    }
}

#[test]
fn xml_replaces_a_control_character_only_in_an_annotation() {
    let write = |axiom: &str, format| {
        let document = read(functional(axiom)).documents.remove(0);
        try_write(&document, format, &OboOptions::default()).map(|it| it.1.replaced)
    };
    for format in [Format::OwlXml, Format::RdfXml] {
        assert_eq!(
            write("SubClassOf(Annotation(rdfs:label \"\x1b\") :A :B)", format).unwrap(),
            1
        );
        let error = write("DataPropertyAssertion(:d :i \"\x1b\")", format).unwrap_err();
        assert!(error.to_string().contains(r"\u{1b}"), "{error}");
    }
    assert_eq!(
        write("DataPropertyAssertion(:d :i \"\x1b\")", Format::Turtle).unwrap(),
        0
    );
    let error = write(
        "DataPropertyAssertion(<http://e/1> :i \"x\")",
        Format::RdfXml,
    )
    .unwrap_err();
    assert!(
        error.to_string().contains("does not end in a name"),
        "{error}"
    );
}

#[test]
fn an_invalid_language_tag_is_written_as_a_valid_one() {
    let document = read(rdf_xml(
        "<owl:Class rdf:about='A'><rdfs:label xml:lang='2012'>a</rdfs:label></owl:Class>",
    ));
    for format in [Format::Functional, Format::Turtle] {
        assert!(written(&document.documents[0], format).contains("\"a\"@x-2012"));
    }
}

#[test]
fn an_invalid_iri_is_not_abbreviated() {
    let document = read("Prefix(:=<http://[e/>) Ontology(SubClassOf(:A :B))");
    for format in FORMATS {
        let again = read(written(&document.documents[0], format));
        assert_logic(&again, "SubClassOf(<http://[e/A> <http://[e/B>)");
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.owl");
    fs::write(&path, "old").unwrap();
    let outcome = replace_file(&path, |out| {
        out.write_all(b"half")?;
        assert_eq!(
            fs::read(&path)?,
            b"old",
            "a kill at this point leaves the old file"
        );
        Err::<(), _>(io::ErrorKind::StorageFull.into())
    });
    assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::StorageFull);
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn replacing_keeps_permissions_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    symlink("file", &link).unwrap();
    replace_file(&link, |out| out.write_all(b"old")).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    replace_file(&link, |out| out.write_all(b"new")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&file).unwrap(), b"new");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_descriptor_is_written_not_replaced() {
    use std::io::{Read, Seek, Write};
    use std::os::fd::AsRawFd;
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(b"before ").unwrap();
    let path = format!("/dev/fd/{}", file.as_raw_fd());
    replace_file(path.as_ref(), |out| out.write_all(b"after")).unwrap();
    let mut text = String::new();
    file.rewind()
        .and_then(|()| file.read_to_string(&mut text))
        .unwrap();
    assert_eq!(text, "before after");
}

#[test]
fn rdf_xml_refuses_the_names_that_it_reserves() {
    for property in [
        "rdf:resource",
        "rdf:li",
        "rdf:Description",
        "<http://www.w3.org/2000/xmlns/p>",
    ] {
        let loaded = read(functional(&format!(
            "AnnotationAssertion({property} :A :B)"
        )));
        let outcome = try_write(&loaded.documents[0], Format::RdfXml, &OboOptions::default());
        assert!(
            outcome
                .unwrap_err()
                .to_string()
                .contains("reserves that name"),
            "{property}"
        );
    }
    let loaded = read("Prefix(a:=<http://www.w3.org/2000/xmlns/>) Ontology(SubClassOf(a:A a:B))");
    assert_eq!(
        logic(&read(written(&loaded.documents[0], Format::RdfXml))),
        logic(&loaded)
    );
}

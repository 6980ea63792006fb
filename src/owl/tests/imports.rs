//! Imports from folders, catalogs and a server on loopback.

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::owl::{LoadErrorKind, WarningKind, limits};

pub(super) fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::Builder::new().prefix("é x").tempdir().unwrap();
    fs::create_dir(folder.path().join(".git")).unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn load_file(folder: &TempDir, name: &str, options: &LoadOptions) -> Result<Loaded, LoadError> {
    load(
        Source::Path(&folder.path().join(name)),
        options,
        &Monitor::default(),
    )
}

fn names(loaded: &Loaded) -> Vec<&str> {
    let paths = loaded.documents.iter().map(|it| it.path.as_ref().unwrap());
    paths
        .map(|it| it.file_name().unwrap().to_str().unwrap())
        .collect()
}

#[test]
fn a_cycle_of_mixed_syntaxes_shares_declarations_but_no_anonymous_individual() {
    let folder = folder(&[
        (
            "root.owl",
            &turtle(":root a owl:Ontology ; owl:imports :one, :two . _:x :d 1 ."),
        ),
        (
            "a.owl",
            "Prefix(:=<http://e/>) Ontology(:other :one Import(:three) Import(:root) ClassAssertion(:A _:x))",
        ),
        ("b.owl", "ontology: http://e/two\nimport: http://e/three\n"),
        (
            "c.owl",
            &rdf_xml("<owl:DatatypeProperty rdf:about='d'/><owl:Ontology rdf:about='three#'/>"),
        ),
        ("junk.owl", "<html>"),
    ]);
    let loaded = load_file(&folder, "root.owl", &LoadOptions::default()).unwrap();
    assert_eq!(names(&loaded), ["root.owl", "a.owl", "b.owl", "c.owl"]);
    assert_logic(
        &loaded,
        "ClassAssertion(:A _:ib1)\nDataPropertyAssertion(:d _:ib2 \"1\"^^xsd:integer)",
    );
}

#[test]
fn catalogs() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <group xml:base=''><uri name='duplicate:urn:a' uri='wrong'/><uri name='urn:a' uri='in%20here/a é.ofn'/></group>
        <group xml:base='in here/'><uri name='urn:b' uri='gone'/><uri name='urn:b' uri='b.ofn'/></group>
        <nextCatalog catalog='next.xml'/></catalog>";
    let next = "<catalog><rewriteURI uriStartString='http://e/' rewritePrefix='in here/'/>
        <nextCatalog catalog='catalog-v001.xml'/></catalog>";
    let root = "Ontology(Import(<urn:a>) Import(<urn:b>) Import(<http://e/c.ofn>) Import(<http://e/b.ofn>))";
    let folder = folder(&[
        ("root.ofn", root),
        ("below/root.ofn", root),
        ("catalog-v001.xml", catalog),
        ("next.xml", next),
        (
            "given.xml",
            "<catalog><uri name='urn:a' uri='in here/c.ofn'/></catalog>",
        ),
        ("in here/a é.ofn", "Ontology()"),
        ("in here/b.ofn", "Ontology()"),
        ("in here/c.ofn", "Ontology()"),
    ]);
    for root in ["root.ofn", "below/root.ofn"] {
        let loaded = load_file(&folder, root, &LoadOptions::default()).unwrap();
        assert_eq!(names(&loaded), ["root.ofn", "a é.ofn", "b.ofn", "c.ofn"]);
    }
    let with = |catalog: &str| {
        let catalog = folder.path().join(catalog);
        load_file(
            &folder,
            "root.ofn",
            &LoadOptions {
                catalog: Some(&catalog),
                ..LoadOptions::default()
            },
        )
    };
    assert_eq!(
        names(&with("given.xml").unwrap()),
        ["root.ofn", "c.ofn", "b.ofn"]
    );
    assert!(
        with("absent.xml")
            .unwrap_err()
            .to_string()
            .contains("absent.xml: there is no such file")
    );
}

#[test]
fn a_file_iri_without_a_slash_starts_at_the_folder() {
    let folder = folder(&[
        ("root", "Ontology(Import(<urn:a>) Import(<file:sub/b.ofn>))"),
        (
            "catalog-v001.xml",
            "<catalog><uri name='urn:a' uri='file:sub/a.ofn'/></catalog>",
        ),
        ("sub/a.ofn", "Ontology()"),
        ("sub/b.ofn", "Ontology()"),
    ]);
    let loaded = load_file(&folder, "root", &LoadOptions::default()).unwrap();
    assert_eq!(names(&loaded), ["root", "a.ofn", "b.ofn"]);
}

#[test]
fn a_broken_catalog_is_fatal_only_if_it_is_needed() {
    for (catalog, words) in [
        ("", "the catalog is empty"),
        ("<catalog><uri", "truncated"),
        ("<catalog>\n<<<<<<< HEAD\n", "merge conflict"),
        ("<project/>", "no catalog"),
    ] {
        let folder = folder(&[
            ("root", "Ontology(Import(<urn:a>))"),
            ("lost", "Ontology(Import(<urn:b>))"),
            ("catalog-v001.xml", catalog),
            ("a.ofn", "Ontology(<urn:a>)"),
        ]);
        let loaded = load_file(&folder, "root", &LoadOptions::default()).unwrap();
        assert_eq!(names(&loaded), ["root", "a.ofn"]);
        assert_warns(&loaded, &[(WarningKind::Guess, words)]);
        let error = load_file(&folder, "lost", &LoadOptions::default()).unwrap_err();
        assert!(error.reason().contains(words), "{error}");
    }
}

#[test]
fn a_file_of_the_right_name_with_another_iri_is_named() {
    let folder = folder(&[
        ("root", "Ontology(Import(<https://e/raw/lib.ttl>))"),
        ("lib.ttl", "<http://e/lib> a owl:Ontology ."),
    ]);
    let error = load_file(&folder, "root", &LoadOptions::default()).unwrap_err();
    let words = "lib.ttl has the right name, but the ontology IRI <http://e/lib>";
    assert!(error.reason().contains(words), "{error}");
}

#[test]
fn two_files_with_one_iri() {
    let one = "Ontology(<http://e/one.owl>)";
    let folder = folder(&[
        ("root", "Ontology(Import(<http://e/one.owl>))"),
        ("a.owl", one),
        ("b.owl", one),
    ]);
    let loaded = load_file(&folder, "root", &LoadOptions::default()).unwrap();
    assert_eq!(
        (names(&loaded)[1], loaded.warnings[0].kind),
        ("a.owl", WarningKind::Guess)
    );
    fs::write(folder.path().join("one.owl"), one).unwrap();
    let loaded = load_file(&folder, "root", &LoadOptions::default()).unwrap();
    assert_eq!((names(&loaded)[1], loaded.warnings.len()), ("one.owl", 0));
}

#[test]
fn a_missing_or_damaged_import() {
    let folder = folder(&[
        ("root", "Ontology(Import(<urn:x>))"),
        ("x.owl", "Ontology(<urn:y>)"),
    ]);
    let error = load_file(&folder, "root", &LoadOptions::default()).unwrap_err();
    assert_eq!(error.kind(), LoadErrorKind::MissingImport);
    assert!(
        error
            .to_string()
            .contains(r#"<uri name="urn:x" uri="FILE"/>"#),
        "{error}"
    );
    let skip = LoadOptions {
        skip_missing_imports: true,
        ..LoadOptions::default()
    };
    let loaded = load_file(&folder, "root", &skip).unwrap();
    assert_eq!(
        (loaded.left_out, loaded.warnings[0].kind),
        (1, WarningKind::MissingImport)
    );
    fs::write(folder.path().join("x.owl"), "Ontology(<urn:x> SubClassOf(").unwrap();
    let error = load_file(&folder, "root", &skip).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("x.owl:1:29: the file is truncated"),
        "{error}"
    );
}

#[test]
fn the_number_of_imports_is_bounded() {
    let folder = folder(&[]);
    for number in 0..=limits::IMPORTS {
        let text = format!("Ontology(Import(<{}>))", number + 1);
        fs::write(folder.path().join(number.to_string()), text).unwrap();
    }
    let error = load_file(&folder, "0", &LoadOptions::default()).unwrap_err();
    assert_eq!(error.kind(), LoadErrorKind::Limit, "{error}");
}

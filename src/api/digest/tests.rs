//! Translating while reading gives what reading and then translating gives.

use std::fs;
use std::path::Path;

use crate::{Digest, Error, Ontology, Options, Reasoner, Source};

/// The hierarchies and types in their order, with the warnings; or the error.
fn outcome(reasoner: Result<Reasoner, Error>) -> String {
    let describe = |reasoner: Reasoner| {
        let types = reasoner.realize().map(|all| {
            let types = |one| (one, all.direct_types(one));
            Vec::from_iter(all.individuals().map(types))
        });
        let groups = reasoner.classify().into_iter().flat_map(|it| it.groups());
        let told = Vec::from_iter(
            groups.flat_map(|group| group.parents().map(move |it| group.is_stated_below(it))),
        );
        format!(
            "{:?}\n{:?}\n{:?}\n{types:?}\n{told:?}\n{:?}",
            reasoner.classify(),
            reasoner.classify_object_properties(),
            reasoner.classify_data_properties(),
            reasoner.warnings()
        )
    };
    reasoner.map_or_else(|error| error.to_string(), describe)
}

/// Returns the common outcome, and how many statements the digest kept.
fn compare(path: &Path, options: &Options) -> (String, usize) {
    let source = Source::Path(path);
    let whole = Ontology::read(source, &options.clone().skip_annotations(true)).unwrap();
    let digest = Digest::read(source, options);
    let expected = outcome(Reasoner::with_options(&whole, options));
    let kept = digest.as_ref().map_or(0, |it| it.names.axioms().count());
    for digest in [digest, Digest::new(&whole, options)] {
        for axiom in whole.axioms().take(200) {
            let rendered = digest.iter().map(|it| it.lexicon().render(axiom));
            assert!(rendered.into_iter().all(|it| it == whole.render(axiom)));
        }
        let found = outcome(digest.map(|it| it.reasoner));
        assert!(found == expected, "{}", path.display());
    }
    (expected, kept)
}

fn compare_files(files: &[(&str, &str)], options: &Options) -> (String, usize) {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    compare(&folder.path().join(files[0].0), options)
}

fn document(axioms: &str) -> String {
    format!("Prefix(:=<urn:x:>) Ontology(<urn:root> {axioms})")
}

fn subclasses(count: usize) -> String {
    (1..=count)
        .map(|n| format!("SubClassOf(:C{n} :C{})\n", n / 2))
        .collect()
}

#[test]
fn the_examples_agree() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("ontologies");
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let is_ontology = |path: &Path| Ontology::load(path).is_ok();
    let compared = paths
        .filter(|path| is_ontology(path))
        .map(|path| compare(&path, &Options::default()));
    assert!(compared.count() >= 4);
}

#[test]
fn no_batch_is_lost_with_or_without_a_spare_thread() {
    let text = document(&subclasses(80_000));
    for threads in [1, 3] {
        let options = Options::default().threads(threads);
        let (outcome, kept) = compare_files(&[("root.ofn", &text)], &options);
        assert!(outcome.contains(r#"{"urn:x:C80000"}: [{"urn:x:C40000"}]"#));
        assert_eq!(kept, 1);
    }
}

#[test]
fn a_datatype_may_be_defined_after_its_use() {
    let text = document(&format!(
        "SubClassOf(:A DataSomeValuesFrom(:age :small)) {}
        EquivalentClasses(:B DataSomeValuesFrom(:age xsd:integer))
        DatatypeDefinition(:small xsd:byte)",
        subclasses(5000)
    ));
    let (outcome, _) = compare_files(&[("root.ofn", &text)], &Options::default());
    assert!(outcome.contains(r#"{"urn:x:A"}: [{"urn:x:B"}]"#));
}

#[test]
fn a_refusal_quotes_the_same_axioms_by_the_same_names() {
    let text = document(&format!(
        "SubClassOf(:A ObjectMaxCardinality(1 :partOf :C7)) {}
        SubClassOf(<urn:y:A> :C1) AnnotationAssertion(rdfs:label :C7 \"seven\")
        TransitiveObjectProperty(:partOf)",
        subclasses(5000)
    ));
    for skip in [false, true] {
        let options = Options::default().skip_unsupported(skip);
        let (outcome, _) = compare_files(&[("root.ofn", &text)], &options);
        assert!(outcome.contains("partOf max 1 seven"), "{outcome}");
    }
}

#[test]
fn imports_keep_their_order_and_learn_kinds_from_freed_axioms() {
    let root = document(&format!(
        "Import(<urn:second>) Import(<urn:third>)
        SubClassOf(ObjectSomeValuesFrom(:likes owl:Thing) :Fan) {}",
        subclasses(5000)
    ));
    let second = "<urn:second> a <http://www.w3.org/2002/07/owl#Ontology> .
        <urn:x:ann> <urn:x:likes> <urn:x:bo> ; a <urn:x:Second> .";
    let third = format!(
        "Prefix(:=<urn:y:>) Ontology(<urn:third> {})",
        subclasses(5000)
    );
    let files = [
        ("root.ofn", &*root),
        ("second.ttl", second),
        ("third.ofn", &third),
    ];
    let (outcome, _) = compare_files(&files, &Options::default());
    assert!(outcome.contains(r#"("urn:x:ann", [{"urn:x:Fan"}, {"urn:x:Second"}])"#));
}

//! What a program can do with the library alone.

use glaux::horned_owl::io::{ParserConfiguration, ofn, owx};
use glaux::horned_owl::model::Build;
use glaux::horned_owl::ontology::set::SetOntology;
use glaux::{
    Digest, Explainer, Format, Inferences, Ontology, Options, Reasoner, Release, ReleaseOptions,
    Snapshot, is_logical,
};

use crate::common::{Folder, functional, glaux, root};

fn example(name: &str) -> Ontology {
    Ontology::load(root().join("ontologies").join(name)).unwrap()
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<Vec<glaux::Warning>>) -> String {
    let mut bytes = Vec::new();
    assert_eq!(write(&mut bytes).unwrap(), []);
    String::from_utf8(bytes).unwrap()
}

#[test]
fn what_lives_long_can_cross_threads() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(
        Ontology,
        Digest,
        Reasoner,
        Explainer<'static>,
        glaux::Lexicon,
    )>();
    is_shareable::<(Options, glaux::Monitor, glaux::Error, Snapshot)>();
    is_shareable::<(
        glaux::Hierarchy,
        glaux::Realization,
        glaux::PropertyAssertions,
    )>();

    is_shareable::<(glaux::QueryResult, glaux::Entailment, glaux::Classes)>();

    let explainer = Explainer::owning(example("cafe.omn"), &Options::default()).unwrap();
    let root = std::thread::spawn(move || explainer.first_root_cause());
    let root = root.join().unwrap().unwrap().unwrap();
    assert!(root.class.ends_with("VeganCappuccino"));
}

#[test]
fn the_library_writes_what_the_command_does() {
    let ontology = example("family.ttl");
    let reasoner = Reasoner::new(&ontology).unwrap();
    let start = || Inferences::new(&ontology, &reasoner);
    let run = |args: &[&str]| glaux(&[args, &["ontologies/family.ttl", "--to", "ofn"]].concat());

    let taxonomy = start().classes().unwrap().properties().unwrap();
    let taxonomy = written(|out| taxonomy.write(out, Format::Functional));
    assert_eq!(taxonomy, run(&["classify", "--properties"]).stdout);

    let facts = start().assertions().unwrap();
    let facts = written(|out| facts.write(out, Format::Functional));
    assert!(facts.contains("ObjectPropertyAssertion") && facts.contains("SameIndividual"));
    assert_eq!(facts, run(&["realize", "--assertions"]).stdout);

    let release = Release::new(&ontology, &ReleaseOptions::default(), &Options::default());
    let release = written(|out| release.unwrap().write(out, Format::Functional));
    assert_eq!(release, run(&["reason", "-o", "-", "-i"]).stdout);
}

#[test]
fn a_writer_that_fails_gives_its_own_error() {
    let error = example("cafe.omn").write(&mut &mut [0u8; 100][..], Format::Turtle);
    assert_eq!(error.unwrap_err().kind(), std::io::ErrorKind::WriteZero);
}

#[test]
fn a_module_keeps_what_follows_about_its_seeds() {
    let axioms = "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:D :A) SubClassOf(:E :F)";
    let ontology = Ontology::parse(functional(axioms)).unwrap();
    let seed = glaux::horned_owl::model::DeclareClass(Build::new_arc().class("http://t/A"));
    let module = Explainer::new(&ontology).unwrap().module(&[seed.into()]);
    let module = module.unwrap();
    let logical = module.axioms().filter(|it| is_logical(it));
    let lines = logical.map(|it| module.render(it));
    assert!(lines.eq(["A SubClassOf B", "B SubClassOf C"]));
}

/// horned-owl reads functional syntax whole, and the OWL/XML of these examples.
#[test]
fn the_readers_of_horned_owl_lead_to_the_same_taxonomy() {
    let snapshot = |it: &Ontology| Snapshot::new(it, &Reasoner::new(it).unwrap()).unwrap();
    let mut compared = 0;
    for name in [
        "cafe.omn",
        "devices.ofn",
        "engine.omn",
        "family.ttl",
        "hand.obo",
        "orchestra.ofn",
    ] {
        for format in [Format::Functional, Format::OwlXml] {
            let text = written(|out| example(name).write(out, format));
            let configuration = ParserConfiguration::new(Build::new_arc());
            let (theirs, _): (SetOntology<_>, _) = match format {
                Format::OwlXml => owx::reader::read(&mut text.as_bytes(), configuration).unwrap(),
                _ => ofn::reader::read(&mut text.as_bytes(), configuration).unwrap(),
            };
            let (ours, theirs) = (Ontology::parse(&text).unwrap(), Ontology::from(theirs));
            assert!(
                snapshot(&ours).diff(&snapshot(&theirs)).is_empty(),
                "{name}"
            );
            compared += snapshot(&ours).to_string().lines().count();
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn statistics_are_printed_at_a_limit_too() {
    let classes = String::from_iter((1..20_000).map(|i| format!("SubClassOf(:C{i} :C{})", i / 3)));
    let arguments = ["classify", "in.ofn", "--stats", "--max-memory", "2M"];
    let run = Folder::with(&classes).glaux(&arguments).expect(4);
    run.says("memory limit").says("tableau tests");
}

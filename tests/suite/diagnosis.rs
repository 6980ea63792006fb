//! `glaux explain`: how explanations read, partial reports, and repairs.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::common::{Folder, functional};

const KIT: &str = "format-version: 1.4
ontology: kit

[Term]
id: KIT:0000001
name: vessel

[Term]
id: KIT:0000002
name: cup
is_a: KIT:0000001
relationship: part_of KIT:0000003

[Term]
id: KIT:0000003
name: tea set

[Typedef]
id: part_of
name: belongs to
xref: BFO:0000050
domain: KIT:0000003
";

/// Two roots with one range between them, and three dependants.
const RANGE: &str = "ObjectPropertyRange(:r :Cell)
DisjointClasses(:Cell :Organ :Tissue)
SubClassOf(:A ObjectSomeValuesFrom(:r :Organ))
SubClassOf(:B ObjectSomeValuesFrom(:r :Bone))
SubClassOf(:Bone :Tissue)
SubClassOf(:B1 :B)
SubClassOf(:B2 :B1)
SubClassOf(:A1 :A)";

fn texts(axioms: &Value) -> Vec<&str> {
    let axioms = axioms.as_array().unwrap().iter();
    axioms.map(|it| it["axiom"].as_str().unwrap()).collect()
}

#[test]
fn labels_come_with_identifiers_and_axioms_with_lines() {
    let folder = Folder::with("");
    folder.write("kit.obo", KIT);
    let arguments = ["explain", "kit.obo", "-a", "cup SubClassOf 'tea set'"];
    assert_eq!(
        folder.glaux(&arguments).expect(0).stdout,
        "cup SubClassOf 'tea set' follows, because
  1. cup SubClassOf 'belongs to' some 'tea set'  [kit.obo:12]
  2. 'belongs to' Domain 'tea set'  [kit.obo:22]
  Identifiers: cup KIT:0000002, 'belongs to' BFO:0000050, 'tea set' KIT:0000003
"
    );
    let markdown = folder.glaux(&[&arguments[..], &["--to", "md"]].concat());
    let link =
        "in `kit.obo:12` (`cup` [`KIT:0000002`](http://purl.obolibrary.org/obo/KIT_0000002), ";
    assert!(markdown.stdout.contains(link), "{markdown:?}");
    let by_id = [
        "explain",
        "kit.obo",
        "-a",
        "cup SubClassOf part_of some KIT:0000003",
    ];
    folder.glaux(&by_id).expect(0);
}

#[test]
fn each_syntax_but_rdf_has_lines() {
    let folder = Folder::with("SubClassOf(:C :D) SubClassOf(:A\r\n :B)\n\nSubClassOf(:B :C)");
    let lines = |file| {
        let run = folder.glaux(&["explain", file, "-a", "A SubClassOf C", "--to", "json"]);
        let axioms = &run.expect(0).json()["explanations"][0]["justifications"][0]["axioms"];
        [0, 1].map(|at| axioms[at]["line"].as_u64())
    };
    assert_eq!(lines("in.ofn"), [Some(4), Some(7)]);
    let asked = folder.glaux(&["explain", "in.ofn", "-a", "A SubClassOf C", "--lines"]);
    assert!(asked.stdout.contains("A SubClassOf B  [in.ofn:4]"));
    folder.write(
        "in.omn",
        "Prefix: : <urn:x:>\nOntology:\nClass: A\n  SubClassOf: D,\n    B\nClass: B SubClassOf: C",
    );
    assert_eq!(lines("in.omn"), [Some(5), Some(6)]);
    let link = |sub, sup| {
        format!("<SubClassOf>\n<Class IRI='urn:x:{sub}'/><Class IRI='urn:x:{sup}'/></SubClassOf>")
    };
    // The padding takes the second axiom beyond the reader's first window.
    let (first, padding, second) = (link("A", "B"), "<!-- -->\n".repeat(20_000), link("B", "C"));
    let xml = format!(
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#'>\n{first}\n{padding}{second}</Ontology>"
    );
    folder.write("in.owx", &xml);
    assert_eq!(lines("in.owx"), [Some(2), Some(20_004)]);
    folder
        .glaux(&["reason", "-i", "in.ofn", "-o", "in.ttl"])
        .expect(0);
    assert_eq!(lines("in.ttl"), [None, None]);
}

#[test]
fn a_run_of_subclasses_is_a_path_and_a_long_axiom_has_its_gist() {
    let folder = Folder::with(
        "SubClassOf(:A :B)\nSubClassOf(:B :C)\nSubClassOf(:C :D)
EquivalentClasses(:D ObjectIntersectionOf(:E ObjectSomeValuesFrom(:r ObjectIntersectionOf(:F :G)) :H))",
    );
    let run = folder.glaux(&["explain", "in.ofn", "-a", "A SubClassOf r some G"]);
    assert_eq!(
        run.expect(0).stdout,
        "A SubClassOf r some G follows, because
  1. A SubClassOf B → C → D  [in.ofn:4, 5, 6]
  2. D EquivalentTo E and (r some (F and G)) and H  [in.ofn:7]
     what matters: D SubClassOf r some G
"
    );
}

#[test]
fn shared_axioms_come_first() {
    let run = Folder::with(RANGE).glaux(&["explain", "in.ofn"]).expect(0);
    let start = "Axioms that several root causes share
  breaks 5 classes through 2 roots: r Range Cell  [in.ofn:4]
  breaks 5 classes through 2 roots: DisjointClasses: Cell, Organ, Tissue  [in.ofn:5]

B is unsatisfiable, because
";
    assert!(run.stdout.starts_with(start), "{}", run.stdout);
}

#[test]
fn a_cap_on_roots_gives_a_partial_report() {
    let folder = Folder::with(RANGE);
    let run = folder
        .glaux(&["explain", "in.ofn", "--roots", "1"])
        .expect(0);
    let end = "It has at least 2 dependants: B1, B2\n\nThis report is partial: it leaves 2 unsatisfiable classes unexplained.\n";
    assert!(run.stdout.ends_with(end), "{}", run.stdout);
    let answer = (folder.glaux(&["explain", "in.ofn", "--roots", "1", "--to", "json"])).json();
    assert_eq!(answer["partial"], true);
    assert_eq!(answer["unexplained"][0]["iri"], "http://t/A");
    let answer = (folder.glaux(&["explain", "in.ofn", "--roots", "2", "--to", "json"])).json();
    assert_eq!(answer["partial"], false);
}

/// `S0 SubClassOf S30` has a thousand million justifications.
fn diamonds(more: &str) -> Folder {
    let diamonds = (0..30).flat_map(|n| {
        let next = n + 1;
        ["L", "R"].map(|by| format!("SubClassOf(:S{n} :{by}{n}) SubClassOf(:{by}{n} :S{next})\n"))
    });
    Folder::with(&(String::from_iter(diamonds) + more))
}

const ENDLESS: [&str; 4] = ["explain", "in.ofn", "--max", "1000000000"];

#[test]
fn a_limit_keeps_the_roots_that_were_found() {
    let folder =
        diamonds("DisjointClasses(:S0 :S30) SubClassOf(:Child :S0) SubClassOf(:Last owl:Nothing)");
    let run = folder.glaux(&[&ENDLESS[..], &["--timeout", "4"]].concat());
    let run = run.expect(4).says("the time limit of 4 s was reached");
    assert!(run.stdout.starts_with("S0 is unsatisfiable, because"));
    let end = "This report is partial: it leaves 1 unsatisfiable class unexplained.\n";
    assert!(run.stdout.ends_with(end), "{}", run.stdout);
}

#[test]
fn a_limit_keeps_the_justifications_that_were_found() {
    let questions = ["S0 SubClassOf L0", "S0 SubClassOf S30", "S1 SubClassOf L1"];
    let options = ["--timeout", "4", "--to", "json"];
    let questions = questions.map(|it| ["-a", it]).concat();
    let run = diamonds("").glaux(&[&ENDLESS[..], &questions, &options].concat());
    let answer = run.expect(4).json();
    assert_eq!(answer["partial"], true);
    let cases = answer["explanations"].as_array().unwrap().iter();
    let cases = Vec::from_iter(cases.map(|it| [&it["entailed"], &it["exhaustive"]]));
    assert_eq!(cases, [[true, true], [true, false]]);
}

#[test]
fn a_root_is_printed_while_the_next_is_sought() {
    let folder =
        diamonds("DisjointClasses(:S0 :S30) SubClassOf(:Child :Q) SubClassOf(:Q owl:Nothing)");
    let mut process = std::process::Command::new(env!("CARGO_BIN_EXE_glaux"));
    let process = process.current_dir(folder.path()).args(ENDLESS);
    let mut child = process.stdout(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(first.unwrap().unwrap(), "Q is unsatisfiable, because");
}

#[test]
fn forbidden_equivalences_are_explained() {
    let folder = Folder::with(
        "SubClassOf(:A :B) SubClassOf(:B :A) SubClassOf(:C :D) SubClassOf(:D :C) EquivalentClasses(:E :F)",
    );
    let explain =
        |allowed| folder.glaux(&["explain", "in.ofn", "--equivalent-classes-allowed", allowed]);
    let run = explain("asserted-only")
        .expect(0)
        .says("explained 2 forbidden equivalences");
    assert!(run.stdout.contains("C EquivalentTo D follows, because"));
    explain("none").says("explained 3 forbidden");
    explain("all").says("nothing to explain");
}

#[test]
fn repairs_are_ranked_by_loss_and_own_axioms_come_first() {
    let folder = Folder::with(
        "Import(<http://t/upper>) SubClassOf(:Penguin :Bird) SubClassOf(:Robin :Bird)
         SubClassOf(:Bird :Flier) SubClassOf(:Penguin :Walker)",
    );
    folder.write(
        "upper.ofn",
        &functional("<http://t/upper> DisjointClasses(:Flier :Walker) SubClassOf(:Bird :Animal)"),
    );
    let run = folder.glaux(&["explain", "in.ofn", "--repairs", "9", "--to", "json"]);
    let answer = run.expect(0).json();
    let repairs = answer["explanations"][0]["repairs"]
        .as_array()
        .unwrap()
        .iter();
    let repairs =
        Vec::from_iter(repairs.map(|it| (texts(&it["axioms"])[0], it["lost"].as_u64().unwrap())));
    let expected = [
        ("Penguin SubClassOf Walker", 1),
        ("Penguin SubClassOf Bird", 3),
        ("Bird SubClassOf Flier", 3),
        ("Flier DisjointWith Walker", 0),
    ];
    assert_eq!(repairs, expected);
}

#[test]
fn a_repair_breaks_every_justification() {
    let folder = Folder::with(
        "ClassAssertion(:A :a) SubClassOf(:A :B) SubClassOf(:A :C) SubClassOf(:B owl:Nothing) SubClassOf(:C owl:Nothing)",
    );
    let run = folder.glaux(&["explain", "in.ofn", "--repairs", "9", "--to", "json"]);
    let answer = run.expect(0).json();
    let repairs = answer["explanations"][0]["repairs"].as_array().unwrap();
    let mut sizes = Vec::from_iter(repairs.iter().map(|it| texts(&it["axioms"]).len()));
    sizes.sort_unstable();
    assert_eq!(sizes, [1, 2, 2, 2, 2]);
    let text = folder
        .glaux(&["explain", "in.ofn", "--repairs", "1"])
        .stdout;
    assert!(
        text.ends_with("Repair 1 (loses no subsumption): remove\n    a Type A  [in.ofn]\n"),
        "{text}"
    );
}

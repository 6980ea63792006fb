//! `diff` and `snapshot` with `--relations`, and the options that shape a diff.

use std::fs;

use glaux::{Snapshot, SnapshotError};

use crate::common::{Folder, Run, functional, glaux, root};

const CUPS: &str = "SubClassOf(:Mug :Cup) ClassAssertion(:Mug :m1) ClassAssertion(:Mug :m2)";
const PARTS: &str = "SubClassOf(:Mug ObjectSomeValuesFrom(:hasPart :Handle))
    SubObjectPropertyOf(:hasPart :touches) TransitiveObjectProperty(:hasPart)
    DisjointClasses(:Cup :Jug) ObjectPropertyAssertion(:hasPart :m1 :h1)";

fn run(folder: &Folder, line: &str) -> Run {
    folder.glaux(&Vec::from_iter(line.split(' ')))
}

fn versions(old: &str, new: &str) -> Folder {
    let folder = Folder::with(old);
    folder.write("new.ofn", &functional(new));
    folder
}

fn diff(old: &str, new: &str) -> Run {
    run(&versions(old, new), "diff --relations in.ofn new.ofn")
}

#[test]
fn relations_are_compared_on_request_and_the_verdict_says_which() {
    let folder = versions(
        &format!("{CUPS} {PARTS}"),
        &format!("{CUPS} SameIndividual(:m1 :m2)"),
    );
    let narrow = run(&folder, "diff in.ofn new.ofn --to json").expect(0);
    let narrow =
        narrow.says("no inference changed; compared the class hierarchy and types, but no");
    assert_eq!(narrow.json()["compared"].as_array().unwrap().len(), 2);
    assert!(narrow.json()["lost"].get("links").is_none());

    let wide = run(&folder, "diff in.ofn new.ofn --relations").expect(1);
    assert_eq!(
        wide.says("types, relations and stated axioms").stdout,
        "Direct links
  - Mug SubClassOf hasPart some Handle
Property axioms
  - hasPart SubPropertyOf touches
  - Transitive: hasPart
Same individuals
  + m1 SameAs m2
Property assertions
  - m1 hasPart h1
Stated axioms
  - Cup DisjointWith Jug
"
    );
    let answer = run(&folder, "diff in.ofn new.ofn --relations --to json").json();
    let link = &answer["lost"]["links"][0];
    assert_eq!(link["entities"][2]["iri"], "http://t/hasPart");
    let markdown = run(&folder, "diff in.ofn new.ofn --relations --to md").stdout;
    assert!(markdown.contains("\nCompared: the class hierarchy, types, relations and stated"));
    let page = run(&folder, "diff in.ofn new.ofn --relations --to html").stdout;
    assert!(page.contains("[\"Direct links\",false,"));
}

#[test]
fn other_words_for_the_same_are_no_change() {
    let chain = "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p)
        SubClassOf(:A ObjectSomeValuesFrom(:p :B)) SubClassOf(:B ObjectSomeValuesFrom(:q :C))";
    let old = format!(
        "{chain} DisjointClasses(:A :B :C) DataPropertyAssertion(:d :a \"04\"^^xsd:int)
         ClassAssertion(:A _:x) ObjectPropertyAssertion(:r :a _:x)"
    );
    let new = format!(
        "{chain} SubClassOf(:A ObjectSomeValuesFrom(:p :C)) DisjointClasses(:B :A)
         DisjointClasses(:C ObjectUnionOf(:A :B)) DataPropertyAssertion(:d :a \"4.0\"^^xsd:decimal)
         ClassAssertion(ObjectSomeValuesFrom(:r :A) :a)"
    );
    diff(&old, &new).expect(0);
    // Only the reasoner can tell that the old version had this link.
    let shortcut = diff(chain, "SubClassOf(:A ObjectSomeValuesFrom(:p :C))").expect(1);
    assert!(!shortcut.stdout.contains('+'), "{shortcut:?}");
}

#[test]
fn axioms_that_share_an_anonymous_individual_are_compared_together() {
    let apart = "ClassAssertion(:A _:x) ClassAssertion(:B _:y)";
    let changes = diff(apart, "ClassAssertion(:A _:x) ClassAssertion(:B _:x)").expect(1);
    assert_eq!(changes.stdout.matches("\n  + ").count(), 2, "{changes:?}");
    assert!(!changes.stdout.contains("\n  - "), "{changes:?}");
}

#[test]
fn a_rule_that_only_one_version_has_is_undecided() {
    let rule = "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))";
    diff(rule, rule).expect(0);
    let folder = versions(rule, "DisjointClasses(:A :B)");
    let changes = run(&folder, "diff --relations --why in.ofn new.ofn").expect(1);
    let changes = changes.says("1 inference gained, 0 lost, 1 undecided");
    assert!(changes.stdout.contains("Undecided statements\n  - "));
}

#[test]
fn a_snapshot_keeps_its_scope() {
    let folder = Folder::with(&format!("{CUPS} {PARTS}"));
    let version = || folder.read("in.ofn.snapshot")[15..16].to_owned();
    run(&folder, "snapshot -u in.ofn").expect(0);
    assert_eq!(version(), "1");
    run(&folder, "snapshot in.ofn")
        .expect(0)
        .says("but no relations");
    run(&folder, "snapshot --relations in.ofn")
        .expect(1)
        .says("has no relations");
    run(&folder, "diff --relations in.ofn.snapshot in.ofn")
        .expect(2)
        .says("has no relations");

    run(&folder, "snapshot -u --relations in.ofn").expect(0);
    let same = run(&folder, "snapshot in.ofn").expect(0).stdout;
    assert_eq!(same, "in.ofn: unchanged (with relations)\n");
    folder.write("in.ofn", &functional(CUPS));
    for line in ["snapshot in.ofn", "diff in.ofn.snapshot in.ofn"] {
        let changes = run(&folder, line).expect(1).says("but no stated axioms");
        assert!(
            changes
                .stdout
                .contains("- Mug SubClassOf hasPart some Handle")
        );
    }
    run(&folder, "snapshot -u in.ofn").expect(0);
    assert_eq!(version(), "2");
    let conflict = folder
        .read("in.ofn.snapshot")
        .replace("end\n", "=======\nend\n");
    folder.write("in.ofn.snapshot", &conflict);
    run(&folder, "snapshot -u in.ofn").expect(0);
    assert_eq!(version(), "2");
}

#[test]
fn a_stored_snapshot_knows_its_indirect_links() {
    let folder = Folder::with(
        "TransitiveObjectProperty(:p) SubObjectPropertyOf(:q :p) SubObjectPropertyOf(:p :r)
         SubClassOf(:A :B) SubClassOf(:B ObjectSomeValuesFrom(:q :C)) SubClassOf(:C :D)
         SubClassOf(:D ObjectSomeValuesFrom(:p :E)) SubClassOf(:E :F)
         SubClassOf(owl:Thing ObjectSomeValuesFrom(:s :G))",
    );
    let new =
        "SubClassOf(:A ObjectSomeValuesFrom(:r :F)) SubClassOf(:A ObjectSomeValuesFrom(:q :E))
        SubClassOf(:New ObjectSomeValuesFrom(:s :G))";
    folder.write("new.ofn", &functional(new));
    run(&folder, "snapshot -u --relations in.ofn new.ofn").expect(0);
    let changes = run(&folder, "diff in.ofn.snapshot new.ofn.snapshot").stdout;
    let gained = Vec::from_iter(changes.lines().filter(|it| it.starts_with("  + ")));
    assert_eq!(gained, ["  + A SubClassOf q some E"]);
}

#[test]
fn a_snapshot_of_format_2_opens() {
    let stored = fs::read_to_string(root().join("tests/fixtures/version-2.ofn.snapshot")).unwrap();
    let stored = stored.replace('\r', "");
    let snapshot: Snapshot = stored.parse().unwrap();
    assert!(snapshot.has_relations());
    assert_eq!(snapshot.to_string(), stored);
    glaux(&["snapshot", "tests/fixtures/version-2.ofn"]).expect(0);
    for (end, _) in stored.trim_end().char_indices() {
        let cut = stored[..end].parse::<Snapshot>();
        assert!(matches!(cut, Err(SnapshotError::Damaged { .. })), "{end}");
    }
    for (part, damage) in [
        ("snapshot 2\nscope relations", "snapshot 1"),
        ("scope relations\n", ""),
        (
            "some <http://example.org/hasPart>",
            "some <http://example.org/includes>",
        ),
        ("  unsatisfiable", "  unsatisfiable\n  transitive"),
        ("<http://example.org/handle>", "<http://example.org/yours>"),
        (" = \"9\"", " \"9\""),
        ("  related", "  some"),
    ] {
        let damaged = stored.replace(part, damage);
        assert!(damaged.parse::<Snapshot>().is_err(), "{damage}");
    }
}

#[test]
fn a_limit_keeps_the_most_general_changes_and_why_justifies_them() {
    let tree = "SubClassOf(:Alder :Tree) SubClassOf(:Birch :Tree) SubClassOf(:Tree :Woody)
        EquivalentClasses(:Useful ObjectUnionOf(:Woody :Edible))";
    let folder = versions(
        &format!("{tree} SubClassOf(:Tree :Tall) ClassAssertion(:Alder :a)"),
        &format!("{tree} SubClassOf(:Alder :Wet) SubClassOf(:Useful :Valued)"),
    );
    let changes = run(&folder, "diff in.ofn new.ofn --limit 2 --why").expect(1);
    assert_eq!(
        changes
            .says("2 inferences gained, 2 lost (2 not shown)")
            .stdout,
        "Subsumptions
  + Useful SubClassOf Valued
      1. Useful SubClassOf Valued  [new.ofn]
  + … 1 not shown
  - Tree SubClassOf Tall
      1. Tree SubClassOf Tall  [in.ofn]
Types
  - … 1 not shown
"
    );
    let answer = run(&folder, "diff in.ofn new.ofn --limit 1 --why --to json").json();
    assert_eq!(answer["omitted"], 3);
    assert_eq!(
        answer["explanations"][0]["axiom"],
        "Useful SubClassOf Valued"
    );
    let markdown = run(&folder, "diff in.ofn new.ofn --why --to md").stdout;
    assert!(markdown.contains("- `a Type Alder`\n  1. `a Type Alder` in `in.ofn`\n"));
    run(&folder, "diff in.ofn new.ofn --limit 0").expect(1);
}

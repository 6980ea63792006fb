//! `glaux explain`, and the explanations that other commands give unasked.

use serde_json::Value;

use crate::common::{Folder, Run, command, functional, glaux, root};

/// The axioms of each justification of one explanation.
fn justifications(explanation: &Value) -> Vec<Vec<String>> {
    let all = explanation["justifications"].as_array().unwrap().iter();
    let text = |axiom: &Value| axiom["axiom"].as_str().unwrap().to_owned();
    all.map(|one| one["axioms"].as_array().unwrap().iter().map(text).collect())
        .collect()
}

fn why(axioms: &str, axiom: &str) -> Vec<Vec<String>> {
    let arguments = [
        "explain", "in.ofn", "-a", axiom, "--max", "9", "--to", "json",
    ];
    let answer = Folder::with(axioms).glaux(&arguments).expect(0).json();
    assert_eq!(answer["explanations"][0]["exhaustive"], true);
    justifications(&answer["explanations"][0])
}

#[test]
fn the_readme_shows_a_real_explanation() {
    let run = glaux(&["explain", "ontologies/cafe.omn"]).expect(0);
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let shown = format!("$ glaux explain ontologies/cafe.omn\n{}", run.stdout);
    assert!(readme.replace('\r', "").contains(&shown), "{shown}");
}

#[test]
fn every_justification_is_found_and_reads_in_order() {
    let found = why(
        "EquivalentClasses(:D ObjectSomeValuesFrom(:r :C)) SubClassOf(:B :C) SubClassOf(:E :D)
         SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:A :E) SubClassOf(:A :F)
         SubClassOf(Annotation(rdfs:comment \"again\") :A :E)",
        "A SubClassOf D",
    );
    let long = [
        "A SubClassOf r some B",
        "B SubClassOf C",
        "D EquivalentTo r some C",
    ];
    assert_eq!(found, [&["A SubClassOf E", "E SubClassOf D"][..], &long]);
    assert_eq!(why("SubClassOf(:A :B)", "A SubClassOf Thing"), [[""; 0]]);
}

#[test]
fn closures_unions_datatypes_and_keys_are_axioms() {
    let closure = "AnnotationAssertion(glaux:transitiveClosureOf :above :on)
        Declaration(ObjectProperty(:on)) SubClassOf(:A ObjectSomeValuesFrom(:above :B))";
    assert_eq!(
        why(closure, "A SubClassOf on some Thing"),
        [["A SubClassOf above some B", "above TransitiveClosureOf on"]]
    );
    let union = "AnnotationAssertion(glaux:subPropertyOfUnionOf :parent :mother)
        AnnotationAssertion(glaux:subPropertyOfUnionOf :parent :father)
        ObjectPropertyRange(:mother :Adult) ObjectPropertyRange(:father :Adult)
        Declaration(ObjectProperty(:parent))";
    let whole = "parent SubPropertyOfUnionOf mother, father";
    assert_eq!(
        why(union, "parent Range Adult"),
        [[whole, "mother Range Adult", "father Range Adult"]]
    );
    let data = "DatatypeDefinition(:small DatatypeRestriction(xsd:integer xsd:maxInclusive \"9\"^^xsd:integer))
        DatatypeDefinition(:other xsd:string) SubClassOf(:A DataSomeValuesFrom(:n :small))";
    assert_eq!(
        why(data, "A SubClassOf n some xsd:integer[< 20]"),
        [[
            "A SubClassOf n some small",
            "small EquivalentTo xsd:integer[<= 9]"
        ]]
    );
    let key = "HasKey(owl:Thing () (:id)) HasKey(owl:Thing () (:unused))
        DataPropertyAssertion(:id :a \"1\") DataPropertyAssertion(:id :b \"1\")";
    assert_eq!(why(key, "a SameAs b")[0].len(), 3);
}

#[test]
fn a_part_that_cannot_be_decided_is_not_taken_for_too_little() {
    // Without its second axiom, `r` is not simple and may not be functional.
    let folder = Folder::with(
        "AnnotationAssertion(glaux:transitiveClosureOf :p :r) SubObjectPropertyOf(:s :r)
         SubObjectPropertyOf(:s :p) FunctionalObjectProperty(:r)
         SubClassOf(:A ObjectIntersectionOf(ObjectSomeValuesFrom(:s :B) ObjectSomeValuesFrom(:r :C)))",
    );
    let axiom = "A SubClassOf r some (B and C)";
    let run = folder.glaux(&["explain", "in.ofn", "-a", axiom, "-m", "9", "--to", "json"]);
    let explanation = &run.expect(0).json()["explanations"][0];
    assert_eq!(justifications(explanation)[0].len(), 3);
    assert_eq!(explanation["justifications"][0]["minimal"], true);
    assert_eq!(explanation["exhaustive"], false);
}

#[test]
fn root_causes_come_first_with_their_dependants() {
    let folder = Folder::with(
        "SubClassOf(:Child :Root) SubClassOf(:Child :A) SubClassOf(:User ObjectSomeValuesFrom(:r :Child))
         SubClassOf(:Lone ObjectComplementOf(:Lone)) ObjectPropertyRange(:s :Root)
         SubClassOf(:Hidden ObjectSomeValuesFrom(:s :A))
         SubClassOf(:Root :A) SubClassOf(:Root :B) DisjointClasses(:A :B)",
    );
    let run = folder.glaux(&["explain", "in.ofn"]).expect(0);
    assert_eq!(
        run.says("2 root causes of 5 unsatisfiable classes").stdout,
        "Root is unsatisfiable, because
  1. Root SubClassOf A  [in.ofn]
  2. Root SubClassOf B  [in.ofn]
  3. A DisjointWith B  [in.ofn]
  It has 3 dependants: Child, Hidden, User

Lone is unsatisfiable, because
  1. Lone SubClassOf not Lone  [in.ofn]
"
    );
}

#[test]
fn each_axiom_has_its_file_and_no_is_an_answer() {
    let folder = Folder::with("Import(<http://t/upper>) SubClassOf(:A :B)");
    folder.write(
        "upper.ofn",
        &functional("<http://t/upper> SubClassOf(:B :C)"),
    );
    let (yes, no) = ("A SubClassOf C", "C SubClassOf A");
    let run = folder.glaux(&["explain", "in.ofn", "-a", yes, "-a", no, "--to", "md"]);
    assert_eq!(
        run.expect(1).stdout,
        "### `A SubClassOf C` follows

1. `A SubClassOf B` in `in.ofn`
2. `B SubClassOf C` in `upper.ofn`

### `C SubClassOf A` does not follow
"
    );
    let run = folder.glaux(&["explain", "in.ofn"]);
    run.expect(0).says("nothing to explain");
}

#[test]
fn every_command_explains_an_inconsistency() {
    let noise = String::from_iter((0..200).map(|n| format!("ClassAssertion(:A :i{n})\n")));
    let axioms = noise + "DisjointClasses(:A :C) SubClassOf(:B :C) ClassAssertion(:B :i77)";
    let folder = Folder::with(&axioms);
    let reason = "The ontology is inconsistent, because
  1. i77 Type A  [in.ofn]
  2. i77 Type B  [in.ofn]
  3. B SubClassOf C  [in.ofn]
  4. A DisjointWith C  [in.ofn]";
    for (arguments, status) in [
        (&["classify", "in.ofn", "-o", "out.owl"][..], 1),
        (&["consistent", "in.ofn"], 1),
        (&["realize", "in.ofn"], 1),
        (&["query", "in.ofn", "A"], 1),
        (&["entails", "in.ofn", "-a", "A SubClassOf B"], 0),
        (&["reason", "-i", "in.ofn", "-o", "out.owl"], 1),
        (&["diff", "in.ofn", "in.ofn"], 1),
        (&["snapshot", "--update", "in.ofn"], 1),
    ] {
        folder.glaux(arguments).expect(status).says(reason);
    }
    assert_eq!(folder.files(), ["in.ofn"]);
    let asked = folder.glaux(&["explain", "in.ofn"]).expect(0);
    assert_eq!(asked.stdout.trim_end(), reason);
    let piped = command(folder.path(), &["classify", "-"]);
    Run::of(piped, &functional(&axioms))
        .expect(1)
        .says("4. A DisjointWith C");
    assert_eq!(
        folder
            .glaux(&["consistent", "-q", "in.ofn"])
            .expect(1)
            .stderr,
        ""
    );
}

#[test]
fn a_search_that_is_cut_short_gives_no_answer() {
    let chain = (0..20_000).map(|n| format!("SubClassOf(:C{n} :C{})\n", n + 1));
    let ends = "ClassAssertion(:C0 :a) SubClassOf(:C20000 owl:Nothing)";
    let folder = Folder::with(&(String::from_iter(chain) + ends));
    let asked = folder.glaux(&["explain", "in.ofn", "--timeout", "500ms"]);
    assert_eq!(asked.expect(4).stdout, "");
    let unasked = folder.glaux(&["consistent", "in.ofn"]);
    unasked.expect(1).says("`glaux explain` searches on");
}

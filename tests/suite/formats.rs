//! OBO, OBO Graphs and Manchester syntax as the commands' outputs.

use crate::common::{Folder, Run};

const PETS: &str = "<http://t/pets>
EquivalentClasses(:Pet ObjectIntersectionOf(:Animal ObjectSomeValuesFrom(:livesWith :Person)))
SubClassOf(:Cat :Animal)
SubClassOf(:Cat ObjectSomeValuesFrom(:livesWith :Person))
SubClassOf(:Cat ObjectComplementOf(:Person))
AnnotationAssertion(rdfs:label :Cat \"cat\")";

fn run(folder: &Folder, line: &str) -> Run {
    folder.glaux(&Vec::from_iter(line.split_whitespace()))
}

#[test]
fn every_command_that_writes_an_ontology_has_the_formats() {
    let folder = Folder::with(PETS);
    for line in [
        "convert in.ofn -o out.obo",
        "convert in.ofn -o out.omn.gz",
        "convert in.ofn -o out.json",
        "convert in.ofn -f json -o out.tmp",
        "reason in.ofn -o out.json",
        "classify in.ofn -o out.obo",
        "classify in.ofn -o out.omn",
        "classify in.ofn --to obographs -o out.json",
    ] {
        run(&folder, line).expect(0);
        let output = line.rsplit(' ').next().unwrap();
        let question = ["entails", output, "--axiom", "cat SubClassOf Pet"];
        folder.glaux(&question).expect(0);
    }
}

#[test]
fn json_from_classify_is_its_report() {
    let folder = Folder::with(PETS);
    run(&folder, "classify in.ofn -o out.json").expect(0);
    let report: serde_json::Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert_eq!(report["consistent"], true);
}

#[test]
fn what_an_output_lacks_is_counted() {
    let folder = Folder::with(PETS);
    (run(&folder, "convert in.ofn -o out.json").expect(0)).says("output lacks 1 logical axiom");
    let whole = run(&folder, "convert in.ofn -o out.obo").expect(0);
    assert!(!whole.stderr.contains("warning") && folder.read("out.obo").contains("owl-axioms"));
    let line = "convert in.ofn --clean-obo simple -o out.obo convert -o out.ofn";
    (run(&folder, line).expect(0)).says("OBO output lacks 1 logical axiom");
    assert!(!folder.read("out.obo").contains("owl-axioms"));
    assert!(folder.read("out.ofn").contains("ObjectComplementOf"));
}

#[test]
fn a_failed_check_writes_nothing() {
    let folder = Folder::with(&format!(
        "{PETS} AnnotationAssertion(rdfs:label :Cat \"Katze\"@de)"
    ));
    (run(&folder, "convert in.ofn -o out.obo").expect(2)).says("--clean-obo strict");
    assert_eq!(folder.files(), ["in.ofn"]);
    (run(&folder, "convert in.ofn --clean-obo stirct -o out.obo").expect(2)).says("is none of");
    for (option, names) in [("--check false", 2), ("--clean-obo strict", 1)] {
        run(&folder, &format!("convert in.ofn {option} -o out.obo")).expect(0);
        assert_eq!(folder.read("out.obo").matches("\nname: ").count(), names);
    }
}

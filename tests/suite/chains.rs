//! Chains of release steps, and how the command line is cut into them.

use crate::common::{Folder, Run, functional};

const PETS: &str = "<http://t/pets>
EquivalentClasses(:Pet ObjectIntersectionOf(:Animal ObjectSomeValuesFrom(:livesWith :Person)))
SubClassOf(:Cat :Animal)
SubClassOf(:Cat ObjectSomeValuesFrom(:sleepsWith :Person))
SubObjectPropertyOf(:sleepsWith :livesWith)
AnnotationAssertion(rdfs:label :Cat \"cat\")";

const TILES: &str = "SymmetricObjectProperty(:gluedTo)
SubClassOf(:Tile ObjectSomeValuesFrom(:gluedTo :Pane))
SubClassOf(:Pane ObjectComplementOf(ObjectSomeValuesFrom(:gluedTo :Tile)))
AnnotationAssertion(rdfs:label :Tile \"tile\")";

fn run(folder: &Folder, line: &str) -> Run {
    folder.glaux(&Vec::from_iter(line.split_whitespace()))
}

fn inclusions(folder: &Folder, name: &str) -> Vec<String> {
    let text = folder.read(name);
    let lines = text.lines().filter(|it| it.starts_with("SubClassOf"));
    let mut lines = Vec::from_iter(lines.map(String::from));
    lines.sort();
    lines
}

#[test]
fn a_chain_passes_one_ontology_on_and_saves_at_any_step() {
    let folder = Folder::with(PETS);
    let line = "merge -i in.ofn reason -t structural -o reasoned.ofn relax reduce -s \
        annotate -V http://t/pets/2 -a owl:versionInfo 2 -o out.ofn";
    run(&folder, line).expect(0).says("relax: added 1 axiom");
    assert_eq!(inclusions(&folder, "reasoned.ofn").len(), 3);
    assert_eq!(
        inclusions(&folder, "out.ofn"),
        [
            "SubClassOf(:Cat :Pet)",
            "SubClassOf(:Cat ObjectSomeValuesFrom(:sleepsWith :Person))",
            "SubClassOf(:Pet :Animal)",
            "SubClassOf(:Pet ObjectSomeValuesFrom(:livesWith :Person))",
        ]
    );
    assert!(folder.read("out.ofn").contains("owl:versionInfo \"2\""));
}

#[test]
fn a_mistake_late_in_the_line_is_found_before_any_work() {
    let folder = Folder::with(PETS);
    for (rest, message) in [
        ("redcue -o out.ofn", "the nearest step is `reduce`"),
        ("reduce --frob", "--frob"),
        ("reduce -s maybe", "true or false"),
        ("reduce -i in.ofn", "takes no input"),
        ("reduce -o nowhere/out.ofn", "does not exist"),
        ("merge -i missing.ofn", "cannot read missing.ofn"),
        ("merge -i in.ofn --catalog no.xml", "the catalog no.xml"),
        ("materialize --term ex:p", "add --prefix 'ex: IRI'"),
        ("annotate -o out.ofn", "nothing to annotate"),
        ("convert", "needs --output"),
        ("filter --term X:1", "robot filter --input step.ofn"),
        ("odk:normalize", "leaves `odk:normalize` to ROBOT"),
        (
            "remove --term owl:Nothing",
            "leaves the other forms to ROBOT",
        ),
        ("classify", "cannot be chained"),
    ] {
        let line = format!("relax in.ofn -o early.ofn {rest}");
        run(&folder, &line).expect(2).says(message);
        assert_eq!(folder.files(), ["in.ofn"], "{rest}");
    }
    run(&folder, "template -t x.tsv")
        .expect(2)
        .says("leaves `template` to ROBOT");
}

#[test]
fn the_name_of_a_step_may_be_a_value_or_a_file() {
    let folder = Folder::with(PETS);
    folder.write("reduce", &functional(PETS));
    let line = "relax reduce annotate --annotation rdfs:comment merge -o out.ofn";
    run(&folder, line).expect(0);
    assert!(folder.read("out.ofn").contains("rdfs:comment \"merge\""));
}

#[test]
fn options_before_the_chain_go_to_every_step_and_may_be_shortened() {
    let folder = Folder::with(PETS);
    let rest = "--reasoner ELK reason in.ofn -T materialize --term t:livesWith --outp out.ofn -q";
    let mut words = vec!["-p", "t: http://t/"];
    words.extend(rest.split(' '));
    assert_eq!(folder.glaux(&words).expect(0).stderr, "");
    let link = "SubClassOf(:Pet ObjectSomeValuesFrom(:livesWith :Person))";
    assert!(folder.read("out.ofn").contains(link));
}

#[test]
fn every_command_takes_a_bare_file_and_an_input_option() {
    let folder = Folder::with(PETS);
    folder.write("goal.ofn", &functional("SubClassOf(:Cat :Pet)"));
    for line in [
        "classify IN",
        "consistent IN",
        "realize IN",
        "inspect IN",
        "explain IN",
        "entails IN goal.ofn",
        "query IN Pet",
        "diff IN IN",
        "snapshot -u IN",
        "relax IN -o - --to ofn",
    ] {
        let outputs = ["in.ofn", "-i in.ofn", "--input=in.ofn"]
            .map(|input| run(&folder, &line.replace("IN", input)).expect(0).stdout);
        assert_eq!(outputs[1], outputs[2], "{line}");
        assert!(
            line.starts_with("snapshot") || outputs[0] == outputs[1],
            "{line}"
        );
    }
    run(&folder, "entails goal.ofn -i in.ofn").expect(0);
}

#[test]
fn a_gate_says_why_elk_was_silent_and_lets_known_failures_pass() {
    let folder = Folder::with(TILES);
    let failed = run(&folder, "reason in.ofn -r ELK").expect(1);
    let note = failed.stderr.split_once("outside OWL 2 EL").unwrap().1;
    assert!(note.contains("Symmetric: gluedTo") && note.contains("Pane SubClassOf not"));
    assert!(!note.contains("tile SubClassOf"));

    let line = "reason in.ofn --known-failures known.txt materialize reduce -o out.ofn";
    run(&folder, line).expect(2).says("cannot read known.txt");
    run(
        &folder,
        "reason in.ofn --known-failures known.txt --update-known-failures",
    )
    .expect(0);
    assert!(
        folder
            .read("known.txt")
            .contains("<http://t/Tile>  # tile\n")
    );
    run(&folder, line)
        .expect(0)
        .says("accepted 1 known failure");
    assert_eq!(
        folder.read("out.ofn").matches("SubClassOf(:Tile").count(),
        1
    );

    folder.write(
        "in.ofn",
        &functional(&format!("{TILES} SubClassOf(:Slate :Tile)")),
    );
    run(&folder, line)
        .expect(1)
        .says("1 unsatisfiable class\n  Slate");
    folder.write("in.ofn", &functional(PETS));
    run(&folder, line)
        .expect(0)
        .says("now pass for 1 known failure");
}

#[test]
fn the_note_on_what_was_left_out_is_current_and_can_be_turned_off() {
    let folder = Folder::with("Import(<urn:t:absent>) SubClassOf(:A :B)");
    let has_note = |line: &str| {
        run(
            &folder,
            &format!("--skip-missing-imports {line} -o out.ofn"),
        )
        .expect(0);
        folder.read("out.ofn").contains("leftOut")
    };
    assert!(!has_note("reason in.ofn --annotate-left-out false"));
    assert!(has_note("materialize in.ofn") && has_note("reason in.ofn"));
    assert!(has_note("remove out.ofn --select imports"));
    assert!(!has_note("reason out.ofn"));
}

#[test]
fn same_individuals_are_generated() {
    let folder = Folder::with(
        "FunctionalObjectProperty(:p) ObjectPropertyAssertion(:p :a :b) ObjectPropertyAssertion(:p :a :c)",
    );
    run(&folder, "reason in.ofn -A SameIndividual -o out.ofn").expect(0);
    assert!(folder.read("out.ofn").contains("SameIndividual(:b :c)"));
}

#[test]
fn explain_takes_robots_options_and_passes_its_axioms_on() {
    let folder = Folder::with(&format!(
        "{TILES} SubClassOf(:Slate :Tile) SubClassOf(:A :B)"
    ));
    let explain = |rest: &str| {
        run(&folder, &format!("explain -i in.ofn {rest}"))
            .expect(0)
            .stdout
    };
    assert_eq!(
        explain("-M unsatisfiability -u list"),
        "http://t/Slate\nhttp://t/Tile\n"
    );
    for (which, total) in [
        ("all", 2),
        ("random:1", 1),
        ("root", 1),
        ("most_general", 1),
    ] {
        let report = explain(&format!("-M unsatisfiability -u {which}"));
        assert_eq!(report.matches("### ").count(), total, "{which}");
    }
    assert_eq!(explain("-M inconsistency"), "No explanations found.\n");
    explain("-r ELK -u root -e why.md -o why.ofn");
    assert!(folder.read("why.md").contains("`tile` is unsatisfiable"));
    assert_eq!(inclusions(&folder, "why.ofn").len(), 2);
    assert!(folder.read("why.ofn").contains("\"tile\""));
}

#[test]
fn a_profile_is_validated_with_a_line_for_each_violation() {
    let folder = Folder::with(TILES);
    let report = run(&folder, "validate-profile -p dl in.ofn")
        .expect(1)
        .stdout;
    assert_eq!(report.matches("is not declared").count(), 3);
    run(&folder, "convert in.ofn -o declared.ofn").expect(0);
    run(&folder, "validate-profile -p DL declared.ofn -o report.txt").expect(0);
    run(&folder, "validate-profile -p EL declared.ofn -o report.txt")
        .expect(1)
        .says("2 violations");
    assert!(folder.read("report.txt").contains("Symmetric: gluedTo"));
}

#[test]
fn the_axioms_outside_el_have_the_numbers_of_the_explanation() {
    let folder = Folder::with(
        "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C :D) SubClassOf(:D :E)
         SubClassOf(:E ObjectAllValuesFrom(:p owl:Nothing)) SubClassOf(:A ObjectSomeValuesFrom(:p :F))",
    );
    let failed = run(&folder, "reason in.ofn").expect(1).stderr;
    let (explanation, note) = failed.split_once("outside OWL 2 EL:\n").unwrap();
    let line = note.lines().next().unwrap();
    assert!(
        line.contains("p only") && explanation.contains(line),
        "{failed}"
    );
}

#[test]
fn the_help_says_what_each_command_does() {
    let help = run(&Folder::with(""), "--help").expect(0).stdout;
    let (_, commands) = help.split_once("Commands:\n").unwrap();
    let mut lines = commands.lines().take_while(|it| !it.is_empty());
    assert!(lines.all(|it| it.split_whitespace().count() > 3), "{help}");
}

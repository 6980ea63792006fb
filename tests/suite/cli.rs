//! What all commands share: formats, exit statuses, limits, and saying what was left out.

use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use crate::common::{Folder, Run, command, functional, glaux};

const SMALL: &str = "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) EquivalentClasses(:C ObjectSomeValuesFrom(:r owl:Thing))
    SubClassOf(:D :A) EquivalentClasses(:B :E) SubClassOf(:U ObjectIntersectionOf(:A ObjectComplementOf(:C)))
    AnnotationAssertion(rdfs:label :A \"an A\"@en)";
const INCONSISTENT: &str = "ClassAssertion(:A :a) SubClassOf(:A owl:Nothing)";
const NOT_SIMPLE: &str =
    "TransitiveObjectProperty(:r) FunctionalObjectProperty(:r) SubClassOf(:A :B)";

/// Enough classes for the output to fill a pipe.
fn wide(classes: usize) -> String {
    String::from_iter((1..classes).map(|i| format!("SubClassOf(:Class{i} :Class{})\n", i / 3)))
}

#[test]
fn classify_prints_a_tree_and_reports_unsatisfiable_classes() {
    let run = Folder::with(SMALL).glaux(&["classify", "in.ofn"]).expect(0);
    let tree = "owl:Thing\n  B ≡ E\n  C\n    an A  (inferred)\n      D\nowl:Nothing  (unsatisfiable)\n  U\n";
    assert_eq!(run.stdout, tree);
    run.says("warning: 1 unsatisfiable class: U")
        .says("classified 6 classes");
}

#[test]
fn a_shared_subtree_is_printed_once() {
    let folder = Folder::with("SubClassOf(:C :A) SubClassOf(:C :B) SubClassOf(:D :C)");
    let tree = "owl:Thing\n  A\n    C\n      D\n  B\n    C  (see above)\n";
    assert_eq!(folder.glaux(&["classify", "in.ofn"]).stdout, tree);
}

#[test]
fn every_owl_format_holds_the_taxonomy_and_its_labels() {
    let folder = Folder::with(SMALL);
    let tree = folder
        .glaux(&["classify", "in.ofn"])
        .stdout
        .replace("  (inferred)", "");
    for name in ["o.owl", "o.rdf", "o.owx", "o.ofn", "o.ttl", "o.owx.gz"] {
        assert_eq!(
            folder
                .glaux(&["classify", "in.ofn", "-o", name])
                .expect(0)
                .stdout,
            ""
        );
        assert_eq!(
            folder
                .glaux(&["classify", name, "--strict"])
                .expect(0)
                .stdout,
            tree,
            "{name}"
        );
        folder.glaux(&["entails", "in.ofn", name]).expect(0);
    }
    folder
        .glaux(&["classify", "in.ofn", "-o", "o.owl", "--to", "ofn"])
        .expect(0);
    assert_eq!(folder.read("o.owl"), folder.read("o.ofn"));
}

#[test]
fn json_and_dot_set_inferred_links_apart() {
    let folder = Folder::with(SMALL);
    let answer = folder.glaux(&["classify", "in.ofn", "--to", "json"]).json();
    let first = json!({"iri": "http://t/A", "label": "an A", "satisfiable": true, "equivalents": [],
        "parents": ["http://t/C"], "inferredParents": ["http://t/C"]});
    assert_eq!(
        (&answer["classes"][0], &answer["complete"]),
        (&first, &json!(true))
    );
    assert_eq!(answer["classes"][3]["inferredParents"], json!([]));
    assert_eq!(answer["classes"][5]["satisfiable"], false);
    let dot = folder.glaux(&["classify", "in.ofn", "--to", "dot"]).stdout;
    assert_eq!(
        (dot.matches(" -> ").count(), dot.matches("dashed").count()),
        (4, 1)
    );
}

#[test]
fn output_does_not_depend_on_threads_or_techniques() {
    for file in ["ontologies/cafe.omn", "ontologies/family.ttl"] {
        for (verb, flag) in [("classify", "--properties"), ("realize", "--assertions")] {
            let run = |options: &[&str]| {
                glaux(&[options, &[verb, file, flag, "--to", "ofn"]].concat())
                    .expect(0)
                    .stdout
            };
            let expected = run(&["--threads", "1"]);
            assert_eq!(run(&["--threads", "4"]), expected);
            assert_eq!(
                run(&["--engine", "tableau", "--blocking", "pairwise"]),
                expected
            );
        }
    }
}

#[test]
fn standard_input_is_read() {
    let consistent = |axioms| {
        Run::of(
            command(crate::common::root(), &["consistent", "-"]),
            &functional(axioms),
        )
    };
    assert_eq!(consistent(SMALL).expect(0).stdout, "consistent\n");
    assert_eq!(consistent(INCONSISTENT).expect(1).stdout, "inconsistent\n");
}

#[test]
fn a_failure_leaves_the_old_output() {
    for (axioms, status, message) in [
        (INCONSISTENT, 1, "inconsistent"),
        ("SubClassOf(:A", 2, "in.ofn:5:1"),
        (NOT_SIMPLE, 3, "Functional: r"),
    ] {
        let folder = Folder::with(axioms);
        for verb in ["classify", "realize"] {
            folder.write("out.owl", "old");
            folder
                .glaux(&[verb, "in.ofn", "-o", "out.owl"])
                .expect(status)
                .says(message);
            assert_eq!(
                (folder.read("out.owl"), folder.files().len()),
                ("old".to_owned(), 2)
            );
        }
    }
    let run = Folder::with(INCONSISTENT)
        .glaux(&["query", "in.ofn", "A", "--to", "json"])
        .expect(1);
    assert_eq!(
        run.json(),
        json!({"consistent": false, "complete": true, "warnings": []})
    );
}

#[test]
fn bad_usage_is_refused_before_the_work() {
    let folder = Folder::with(INCONSISTENT);
    for (args, message) in [
        (
            &["classify", "missing.owl"][..],
            "missing.owl: there is no such file",
        ),
        (&["classify", "in.ofn", "-o", "out.xyz"], "add --to"),
        (
            &["classify", "in.ofn", "-o", "no/out.owl"],
            "does not exist",
        ),
        (&["classify", "in.ofn", "-o", "."], "folder"),
        (&["consistent", "in.ofn", "--to", "dot"], "possible values"),
        (&["classify", "in.ofn", "--threads", "0"], "--threads"),
        (&["classify", "in.ofn", "--timeout", "soon"], "units"),
        (&["entails", "in.ofn"], "CONCLUSION"),
    ] {
        folder.glaux(args).expect(2).says(message);
    }
}

#[test]
fn whatever_is_left_out_is_said_everywhere() {
    let rule = "DLSafeRule(Body(BuiltInAtom(:unknown Variable(:x))) Head(ClassAtom(:B :a)))";
    let dates = "FunctionalDataProperty(:d) DataPropertyAssertion(:d :a \"2020-01-01\"^^:day)
                 DataPropertyAssertion(:d :a \"2021-01-01\"^^:day)";
    let unmapped = "@prefix owl: <http://www.w3.org/2002/07/owl#> . <http://t/A> owl:equivalentClass [ a owl:Restriction ] .";
    for (content, flag, kind, refusal) in [
        (
            functional(NOT_SIMPLE),
            "--skip-unsupported",
            "unsupported",
            3,
        ),
        (
            functional("Import(<urn:nowhere>)"),
            "--skip-missing-imports",
            "missing-import",
            2,
        ),
        (functional(rule), "--stats", "rules", 3),
        (functional(dates), "--stats", "unknown-datatype", 3),
        (unmapped.to_owned(), "--stats", "unmapped", 3),
    ] {
        let folder = Folder::with("");
        folder.write("in", &content);
        folder
            .glaux(&["classify", "in", "--strict"])
            .expect(refusal);
        folder
            .glaux(&[flag, "classify", "in", "--quiet"])
            .expect(0)
            .says("warning: ");
        folder
            .glaux(&[flag, "classify", "in", "-o", "out.ofn"])
            .expect(0)
            .says("incomplete");
        assert!(folder.read("out.ofn").contains("leftOut"), "{kind}");
        folder
            .glaux(&["consistent", "out.ofn", "--strict"])
            .expect(0);
        assert!(
            folder
                .glaux(&[flag, "classify", "in", "--to", "dot"])
                .stdout
                .contains("Incomplete: ")
        );
        for verb in ["classify", "consistent", "realize"] {
            let answer = folder
                .glaux(&[verb, "in", flag, "--to", "json"])
                .expect(0)
                .json();
            assert_eq!(
                (&answer["complete"], &answer["warnings"][0]["kind"]),
                (&json!(false), &json!(kind))
            );
        }
    }
}

#[test]
fn an_ill_typed_annotation_warns_but_loses_nothing() {
    let folder = Folder::with("AnnotationAssertion(:note :A \"many\"^^xsd:integer)");
    let run = folder
        .glaux(&["consistent", "in.ofn", "--to", "json"])
        .expect(0)
        .says("\"many\"");
    assert_eq!(run.json()["complete"], true);
    assert_eq!(folder.glaux(&["consistent", "in.ofn", "-q"]).stderr, "");
    folder
        .glaux(&["consistent", "in.ofn", "--strict"])
        .expect(3);
}

#[test]
fn labels_stay_text() {
    let label = "a \"b\" | [c]\n<d> & \\N \u{1b}[31m \u{9b}1m \u{202e}";
    let escaped = label.replace('\\', "\\\\").replace('"', "\\\"");
    let folder = Folder::with(&format!(
        "SubClassOf(:A :B) SubClassOf(:U owl:Nothing) ClassAssertion(:A :a) {}",
        String::from_iter(
            [(":A", ""), (":U", "u"), (":a", "")].map(|(name, end)| format!(
                "AnnotationAssertion(rdfs:label {name} \"{escaped}{end}\")"
            ))
        )
    ));
    for args in [
        &["classify", "in.ofn"][..],
        &["classify", "in.ofn", "--to", "dot"],
        &["classify", "in.ofn", "--to", "json"],
        &["classify", "in.ofn", "-o", "out.owx"],
        &["realize", "in.ofn"],
        &["query", "in.ofn", "B"],
        &["query", "in.ofn", "'| [c] \u{1b}'"],
        &["entails", "in.ofn", "--axiom", "B SubClassOf A"],
    ] {
        let run = folder.glaux(args);
        let shown = format!("{}{}", run.stdout, run.stderr);
        assert!(shown.contains("| [c]"), "{args:?}: {shown}");
        assert!(
            !shown.contains(['\u{1b}', '\u{9b}', '\u{202e}']) && !shown.contains("\n<d>"),
            "{args:?}: {shown}"
        );
    }
    assert_eq!(
        folder.glaux(&["classify", "in.ofn", "--to", "json"]).json()["classes"][0]["label"],
        label
    );
    let dot = folder.glaux(&["classify", "in.ofn", "--to", "dot"]).stdout;
    assert!(dot.contains(r#"a \"b\" | [c]\\n<d> &amp; \\N"#), "{dot}");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let folder = Folder::with(SMALL);
    let is_coloured = |variables: &[&str]| {
        let mut command = command(folder.path(), &["classify", "in.ofn"]);
        command.envs(variables.iter().map(|name| (name, "1")));
        let run = Run::of(command, "");
        [run.stdout, run.stderr].map(|text| text.contains('\u{1b}'))
    };
    assert_eq!(is_coloured(&[]), [false; 2]);
    assert_eq!(is_coloured(&["CLICOLOR_FORCE"]), [true; 2]);
    assert_eq!(is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]), [false; 2]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with(&wide(20_000));
    for format in ["text", "json", "owx"] {
        let mut command = command(folder.path(), &["classify", "in.ofn", "--to", format]);
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 5])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn the_time_limit_holds_while_input_and_output_block() {
    let folder = Folder::with(&wide(5_000));
    for (file, limit, phase) in [("-", "50ms", "loading"), ("in.ofn", "3s", "writing")] {
        let mut command = command(
            folder.path(),
            &["classify", file, "--to", "owx", "--timeout", limit],
        );
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut message = String::new();
        child
            .stderr
            .take()
            .unwrap()
            .read_to_string(&mut message)
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(4));
        assert!(
            message.contains("time limit") && message.contains(phase),
            "{message}"
        );
    }
}

#[test]
fn the_memory_limit_leaves_the_old_output() {
    let folder = Folder::with(&wide(20_000));
    folder.write("out.owl", "old");
    folder
        .glaux(&["classify", "in.ofn", "-o", "out.owl", "--max-memory", "2M"])
        .expect(4)
        .says("memory limit of 2 MB");
    assert_eq!(
        (folder.read("out.owl"), folder.files().len()),
        ("old".to_owned(), 2)
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_temporary_file() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::with(&wide(100_000));
    folder.write("out.owl.gz", "old");
    let mut child = command(
        folder.path(),
        &["classify", "in.ofn", "-q", "-o", "out.owl.gz"],
    )
    .spawn()
    .unwrap();
    while folder.files().len() == 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let kill = format!("kill -INT {}", child.id());
    if child.try_wait().unwrap().is_none() {
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap();
    }
    let status = child.wait().unwrap();
    assert_eq!(folder.files(), ["in.ofn", "out.owl.gz"]);
    // On a busy machine the command may have finished first.
    if std::fs::read(folder.path().join("out.owl.gz")).unwrap() == b"old" {
        assert_eq!(status.signal(), Some(2));
    } else {
        folder.glaux(&["consistent", "out.owl.gz"]).expect(0);
    }
}

#[test]
fn stats_give_each_phase_that_ran() {
    glaux(&["--stats", "classify", "ontologies/cafe.omn"])
        .expect(0)
        .says("time loading")
        .says("time classifying")
        .says("time writing");
}

#[test]
fn every_command_has_help_a_manual_entry_and_completions() {
    let help = glaux(&["--help"]).expect(0).stdout;
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = Vec::from_iter(
        commands
            .filter_map(|line| line.split_whitespace().next())
            .filter(|name| *name != "help"),
    );
    assert!(names.len() >= 8);
    let (page, script) = (
        glaux(&["man"]).expect(0).stdout,
        glaux(&["completions", "bash"]).expect(0).stdout,
    );
    let manual = std::fs::read_to_string(crate::common::root().join("docs/commands.md")).unwrap();
    for name in names {
        assert!(
            glaux(&[name, "--help"])
                .expect(0)
                .stdout
                .contains(&format!("  glaux {name}")),
            "{name}"
        );
        assert!(
            page.contains(&format!("glaux {name}"))
                && script.contains(name)
                && manual.contains(&format!("`{name}")),
            "{name}"
        );
    }
}

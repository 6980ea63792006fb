//! `glaux diff` and `glaux snapshot`, the whole story of an edit, and the documented recipes.

use std::fs;

use glaux::{Snapshot, SnapshotError};

use crate::common::{Folder, functional, glaux, root};

const PETS: &str = "EquivalentClasses(:Pet ObjectIntersectionOf(:Animal :Tame))
    SubClassOf(:Cat :Animal) SubClassOf(:Kitten :Cat) ClassAssertion(:Kitten :tom)
    AnnotationAssertion(rdfs:label :Cat \"house cat\")";

#[test]
fn snapshot_edit_diff_explain_update() {
    let folder = Folder::with(PETS);
    let check = || folder.glaux(&["snapshot", "in.ofn"]);
    check().expect(1).says("`glaux snapshot --update in.ofn`");
    folder.glaux(&["snapshot", "--update", "in.ofn"]).expect(0);
    assert_eq!(check().expect(0).stdout, "in.ofn: unchanged\n");
    let stored = folder.read("in.ofn.snapshot");

    folder.write(
        "in.ofn",
        &functional(&format!("{PETS} SubClassOf(:Cat :Tame)")),
    );
    let changes = check().expect(1).says("--update accepts").stdout;
    assert_eq!(
        changes,
        "in.ofn: changed, 1 inference gained, 0 lost\n  Subsumptions\n    + 'house cat' SubClassOf Pet\n"
    );
    assert_eq!(folder.read("in.ofn.snapshot"), stored);
    let diff = folder
        .glaux(&["diff", "in.ofn.snapshot", "in.ofn"])
        .expect(1);
    let (_, gained) = diff.stdout.trim_end().split_once("+ ").unwrap();

    assert_eq!(
        folder
            .glaux(&["explain", "in.ofn", "--axiom", gained])
            .expect(0)
            .stdout,
        "'house cat' SubClassOf Pet follows, because
  1. 'house cat' SubClassOf Animal  [in.ofn]
  2. 'house cat' SubClassOf Tame  [in.ofn]
  3. Pet EquivalentTo Animal and Tame  [in.ofn]
"
    );
    folder.glaux(&["snapshot", "--update", "in.ofn"]).expect(0);
    check().expect(0);
    folder
        .glaux(&["reason", "-i", "in.ofn", "-o", "in.ofn"])
        .expect(0);
    assert!(folder.read("in.ofn").contains("SubClassOf(:Cat :Pet)"));
    check().expect(0);
}

#[test]
fn a_diff_is_by_entailment() {
    let folder = Folder::with(
        "SubClassOf(:A :C) SubClassOf(:Gone :C) EquivalentClasses(:E :F) SubClassOf(:E :C)
         SubClassOf(:U :C) ClassAssertion(:C :a) ClassAssertion(:C :b)",
    );
    let new = "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:E :F) SubClassOf(:E :C)
        SubClassOf(:U owl:Nothing) ClassAssertion(:A :a) Declaration(Class(:New))";
    folder.write("new.ofn", &functional(new));
    assert_eq!(
        folder
            .glaux(&["diff", "in.ofn", "new.ofn"])
            .expect(1)
            .stdout,
        "Unsatisfiable classes
  + U SubClassOf owl:Nothing
Equivalences
  - E EquivalentTo F
Subsumptions
  + A SubClassOf B
  + B SubClassOf C
  - F SubClassOf C
  - Gone SubClassOf C
Types
  + a Type A
  - b Type C
"
    );
    let answer = folder
        .glaux(&["diff", "in.ofn", "new.ofn", "--to", "json"])
        .json();
    assert_eq!(
        answer["lost"]["types"][0]["individual"]["iri"],
        "http://t/b"
    );
    assert_eq!(
        answer["gained"]["subsumptions"][1]["superclass"]["iri"],
        "http://t/C"
    );
    folder
        .glaux(&["diff", "in.ofn", "new.ofn", "-o", "out.md"])
        .expect(1);
    assert!(
        folder
            .read("out.md")
            .contains("#### Types lost (1)\n\n- `b Type C`\n")
    );
    assert_eq!(
        folder
            .glaux(&["diff", "new.ofn", "new.ofn"])
            .expect(0)
            .stdout,
        ""
    );
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = Folder::with(PETS);
    fs::create_dir_all(folder.path().join("deep/.hidden")).unwrap();
    for name in [
        "deep/damaged.ofn",
        "deep/newer.ofn",
        "deep/.hidden/x.ofn",
        "z.ofn",
    ] {
        folder.write(name, &functional(PETS));
    }
    folder.write("broken.ofn", "Ontology(SubClassOf(");
    folder.write("notes.txt", "no ontology");
    folder.write(
        "deep/damaged.ofn.snapshot",
        "glaux snapshot 1\n<<<<<<< ours\nend\n",
    );
    folder.write("deep/newer.ofn.snapshot", "glaux snapshot 3\n");
    folder.write("gone.owl.snapshot", "glaux snapshot 1\nend\n");
    let statuses = |more: &[&str]| {
        let run = folder.glaux(&[&["snapshot", ".", "--to", "json"], more].concat());
        let run = run
            .expect(2)
            .says("format version 3")
            .says("gone.owl is gone");
        let files = run.json()["files"].as_array().unwrap().clone();
        Vec::from_iter(files.iter().map(|it| it["status"].as_str().unwrap())).join(" ")
    };
    assert_eq!(statuses(&[]), "failed failed failed failed missing missing");
    let damaged = folder.glaux(&["snapshot", "deep/damaged.ofn"]).expect(2);
    damaged
        .says("damaged at line 2: a merge conflict")
        .says("--update replaces it");
    assert_eq!(
        statuses(&["--update"]),
        "failed created failed failed created created"
    );
    assert_eq!(
        statuses(&["--threads", "1"]),
        "failed unchanged failed failed unchanged unchanged"
    );
    assert_eq!(folder.read("deep/newer.ofn.snapshot"), "glaux snapshot 3\n");
}

#[test]
fn a_snapshot_of_format_1_opens() {
    let stored = fs::read_to_string(root().join("tests/fixtures/version-1.ofn.snapshot")).unwrap();
    let stored = stored.replace('\r', "");
    let snapshot: Snapshot = stored.parse().unwrap();
    let tom = snapshot.label("http://example.org/tom");
    assert_eq!(tom, Some("\"Tom\" \\ Tomé\nthe second"));
    assert_eq!(snapshot.diff(&Snapshot::default()).lost.len(), 9);
    assert!(!snapshot.is_complete());
    assert_eq!(snapshot.to_string(), stored);
    glaux(&["snapshot", "tests/fixtures/version-1.ofn"]).expect(0);

    let from_windows = format!("\u{feff}{}", stored.replace('\n', "\r\n"));
    assert_eq!(from_windows.parse(), Ok(snapshot));
    for (end, _) in stored.trim_end().char_indices() {
        let cut = stored[..end].parse::<Snapshot>();
        assert!(matches!(cut, Err(SnapshotError::Damaged { .. })), "{end}");
    }
    for (part, damage) in [
        ("  unsatisfiable", "  unsatisfiable\n  below <a:b>"),
        (
            "below <http://example.org/Pet>",
            "below <http://example.org/Feline>",
        ),
        ("\\u{a}", "\\u{d800}"),
        ("  type", "  below"),
        ("end\n", "end\nclass <a:b>\n"),
    ] {
        assert!(
            stored.replace(part, damage).parse::<Snapshot>().is_err(),
            "{damage}"
        );
    }
}

#[test]
fn labels_stay_text() {
    const LABEL: &str = "a \"b\" | [c](d) <i>&amp; `e` @f\n# g\u{1b}[31m\u{202e}";
    let written = LABEL.replace('"', "\\\"");
    let label = format!("AnnotationAssertion(rdfs:label :A \"{written}\") SubClassOf(:A :B)");
    let folder = Folder::with(&label);
    folder.write("old.ofn", &functional(""));
    folder.write(
        "bad.ofn",
        &functional(&format!("{label} DisjointClasses(:A :B)")),
    );
    let run = |arguments: &[&str], format| {
        let run = folder.glaux(&[arguments, &["--to", format]].concat());
        let is_code = |it: char| it.is_control() && it != '\n' || it == '\u{202e}';
        assert!(
            !run.stdout.contains(is_code) && !run.stderr.contains(is_code),
            "{run:?}"
        );
        assert!(
            !run.stdout.contains("\n# g") && !run.stderr.contains("\n# g"),
            "{run:?}"
        );
        run
    };
    let shown = "'a \"b\" | [c](d) <i>&amp; `e` @f\\n# g\\u{1b}[31m\\u{202e}'";
    let (diff, explain) = (["diff", "old.ofn", "in.ofn"], ["explain", "bad.ofn"]);
    for arguments in [&diff[..], &explain] {
        assert!(run(arguments, "text").stdout.contains(shown));
        let span = format!(" ``{shown} SubClassOf B``");
        assert!(run(arguments, "markdown").stdout.contains(&span));
    }
    assert_eq!(
        run(&diff, "json").json()["gained"]["subsumptions"][0]["subclass"]["label"],
        LABEL
    );
    assert_eq!(
        run(&explain, "json").json()["explanations"][0]["entity"]["label"],
        LABEL
    );
    run(&["reason", "-i", "bad.ofn"], "owl")
        .expect(1)
        .says(shown);
    let node = r#"[label="a \"b\" | [c](d) <i>&amp;amp; `e` @f\\n# g\\u{1b}[31m\\u{202e}"]"#;
    assert!(run(&["classify", "in.ofn"], "dot").stdout.contains(node));

    run(&["snapshot", "--update", "in.ofn"], "text").expect(0);
    let stored = folder.read("in.ofn.snapshot");
    assert_eq!(stored.lines().count(), 4);
    assert_eq!(
        stored.parse::<Snapshot>().unwrap().label("http://t/A"),
        Some(LABEL)
    );
    for name in ["out.owl", "out.owx"] {
        let run = folder.glaux(&["reason", "-i", "in.ofn", "-o", name]);
        run.expect(0).says("XML cannot hold 1 control character");
        let read = glaux::Ontology::load(folder.path().join(name)).unwrap();
        assert_eq!(
            read.label("http://t/A"),
            Some(&*LABEL.replace('\u{1b}', "\u{fffd}"))
        );
    }
}

#[cfg(unix)]
mod recipes {
    use std::path::Path;
    use std::process::Command;

    use super::{Folder, PETS, fs, functional, root};
    use crate::common::Run;

    fn recipe(language: &str) -> String {
        block("docs/editing.md", language)
    }

    /// The first block of the page in this language.
    fn block(page: &str, language: &str) -> String {
        let page = fs::read_to_string(root().join(page)).unwrap();
        let (_, block) = page.split_once(&format!("```{language}\n")).unwrap();
        block.split_once("```").unwrap().0.to_owned()
    }

    fn shell(folder: &Folder, script: &str) -> Run {
        let binaries = Path::new(env!("CARGO_BIN_EXE_glaux")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command
            .args(["-ec", script])
            .current_dir(folder.path())
            .env_clear();
        command.env("PATH", path).env("HOME", folder.path());
        Run::of(command, "")
    }

    /// A project with its snapshot, unless the machine lacks the tool that the recipe is for.
    /// In CI it must have it.
    fn project(tool: &str) -> Option<Folder> {
        let folder = Folder::with("");
        edit(&folder, "");
        shell(&folder, "glaux snapshot --update edit.ofn").expect(0);
        let has_tool = shell(&folder, &format!("command -v {tool}")).status == Some(0);
        assert!(
            has_tool || std::env::var_os("CI").is_none(),
            "{tool} is not installed"
        );
        has_tool.then_some(folder)
    }

    fn edit(folder: &Folder, more: &str) {
        folder.write("edit.ofn", &functional(&format!("{PETS} {more}")));
    }

    const START: &str =
        "git init -q; git config user.name Tester; git config user.email t@example.org";
    const CHANGE: &str = "SubClassOf(:Cat :Tame)";
    const MISTAKE: &str = "DisjointClasses(:Kitten :Animal)";

    #[test]
    fn the_makefile_works() {
        let Some(folder) = project("make") else {
            return;
        };
        folder.write("Makefile", &recipe("make"));
        shell(&folder, "make test").expect(0);
        assert!(folder.read("release.owl").contains("house cat"));
        edit(&folder, CHANGE);
        shell(&folder, "make -B test").expect(2).says("1 changed");
        edit(&folder, MISTAKE);
        shell(&folder, "make -B")
            .expect(2)
            .says("inconsistent, because");
    }

    #[test]
    fn the_release_makefile_works_and_takes_known_failures() {
        let Some(folder) = project("make") else {
            return;
        };
        folder.write("Makefile", &block("docs/pipelines.md", "make"));
        let catalog = "<catalog><uri name='urn:upper' uri='upper.ofn'/></catalog>";
        folder.write("catalog-v001.xml", catalog);
        folder.write("upper.ofn", &functional("SubClassOf(:Cell :Object)"));
        let edit = |more: &str| {
            let axioms = functional(&format!(
                "<urn:ex> Import(<urn:upper>) SubClassOf(ex:2 :Cell) SubClassOf(ex:2 :Object)
                 EquivalentClasses(ex:1 ObjectIntersectionOf(:Cell ObjectSomeValuesFrom(:in :Eye)))
                 SubClassOf(ex:2 ObjectSomeValuesFrom(:in :Eye)) {more}"
            ));
            let prefix = "Prefix(ex:=<http://purl.obolibrary.org/obo/EX_>)";
            folder.write("ex-edit.owl", &format!("{prefix}\n{axioms}"));
        };
        let inclusions = |name: &str| {
            let release = glaux::Ontology::load(folder.path().join(name)).unwrap();
            let lines = release.axioms().map(|it| release.render(it));
            let mut lines = Vec::from_iter(lines.filter(|it| it.contains("SubClassOf")));
            lines.sort();
            lines.join("; ")
        };
        edit("");
        shell(&folder, "make").expect(0);
        let base = "EX_1 SubClassOf Cell; EX_1 SubClassOf in some Eye; EX_2 SubClassOf EX_1";
        assert_eq!(inclusions("ex-base.owl"), base);
        let full = format!("Cell SubClassOf Object; {base}");
        for name in ["ex-full.owl", "ex-full.obo", "ex-full.json"] {
            assert_eq!(inclusions(name), full, "{name}");
        }
        assert!(folder.read("ex-full.owl").contains("/ex/releases/"));

        edit("SubClassOf(ex:2 ObjectAllValuesFrom(:in ObjectComplementOf(:Eye)))");
        shell(&folder, "rm ex-base.owl ex-full.owl; make")
            .expect(2)
            .says("outside OWL 2 EL");
        shell(&folder, &block("docs/pipelines.md", "sh")).expect(0);
        assert!(inclusions("ex-full.owl").contains("EX_2 SubClassOf Object"));
    }

    #[test]
    fn the_hook_works() {
        let Some(folder) = project("git") else { return };
        shell(&folder, &format!("{START}; mkdir -p .git/hooks")).expect(0);
        folder.write(".git/hooks/pre-commit", &recipe("sh"));
        shell(
            &folder,
            "chmod +x .git/hooks/pre-commit; git add .; git commit -m Start",
        )
        .expect(0);
        edit(&folder, CHANGE);
        let unstaged = "glaux snapshot -qu edit.ofn; git add edit.ofn; git commit -m Edit";
        shell(&folder, unstaged).expect(1).says("SubClassOf Pet");
        shell(&folder, "git commit -am Edit").expect(0);
    }

    #[test]
    fn a_revision_has_its_own_imports() {
        let Some(folder) = project("git") else { return };
        shell(&folder, &format!("{START}; mkdir src imports maps")).expect(0);
        let catalog = "<catalog><uri name='urn:base' uri='../imports/b.ofn'/></catalog>";
        folder.write("src/catalog-v001.xml", catalog);
        folder.write("maps/other.xml", catalog);
        folder.write(
            "src/e.ofn",
            &functional("Import(<urn:base>) SubClassOf(:Cup :Vessel)"),
        );
        folder.write("imports/b.ofn", &functional("SubClassOf(:Vessel :Object)"));
        shell(
            &folder,
            "git add .; git commit -m Start; glaux diff --git HEAD src/e.ofn",
        )
        .expect(0);

        folder.write("imports/b.ofn", &functional("SubClassOf(:Vessel :Tool)"));
        for line in [
            "glaux diff --git HEAD src/e.ofn",
            "cd src; glaux --catalog ../maps/other.xml diff e.ofn --git HEAD",
            "git mv src/e.ofn src/f.ofn; glaux diff --git HEAD src/e.ofn src/f.ofn",
        ] {
            let changes = shell(&folder, &format!("{line} --why")).expect(1).stdout;
            assert!(changes.contains("+ Vessel SubClassOf Tool"), "{changes}");
            assert!(changes.contains("Object  [HEAD:imports/b.ofn"), "{changes}");
        }
        let status = shell(&folder, "git status --short").stdout;
        assert_eq!(status, " M imports/b.ofn\nR  src/e.ofn -> src/f.ofn\n");
        for (line, status, words) in [
            ("glaux diff --git HEAD src/f.ofn", 2, "has no such file"),
            (
                "glaux diff --git nowhere edit.ofn",
                2,
                "no revision `nowhere`",
            ),
            (
                "glaux diff --git HEAD edit.ofn.snapshot edit.ofn",
                0,
                "no inference changed",
            ),
            (
                "cd src; glaux diff - f.ofn < f.ofn",
                0,
                "the files as they are now",
            ),
            (
                "glaux diff - src/f.ofn < src/f.ofn",
                2,
                "--catalog may help",
            ),
            (
                "cp maps/other.xml maps/new.xml
                 glaux diff --catalog maps/new.xml --git HEAD src/e.ofn src/f.ofn",
                0,
                "read from the working tree",
            ),
        ] {
            shell(&folder, line).expect(status).says(words);
        }
    }

    #[test]
    fn the_job_works() {
        let Some(folder) = project("git") else { return };
        let base = "git add .; git commit -m Start; git update-ref refs/remotes/origin/main HEAD";
        shell(&folder, &format!("{START}; {base}")).expect(0);
        let (job, steps) = (recipe("yaml"), "run: |\n");
        let run = |name: &str| {
            let names = format!("GITHUB_BASE_REF=main GITHUB_STEP_SUMMARY={name}.md");
            shell(
                &folder,
                &format!("{names}\n{}", job.split_once(steps).unwrap().1),
            )
        };
        edit(&folder, CHANGE);
        run("change").expect(0);
        assert!(
            folder
                .read("change.md")
                .contains("- `'house cat' SubClassOf Pet`")
        );
        edit(&folder, MISTAKE);
        run("mistake").expect(1);
        assert!(
            folder
                .read("mistake.md")
                .contains("the new version is inconsistent")
        );
    }
}

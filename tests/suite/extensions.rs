//! Transitive closure and role unions, through the binary and under every engine.

use crate::common::{Folder, functional, glaux};

const PLUS: &str = "Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:plus))
    AnnotationAssertion(glaux:transitiveClosureOf :plus :r)";
const UNION: &str = "Declaration(ObjectProperty(:u)) Declaration(ObjectProperty(:t1)) Declaration(ObjectProperty(:t2))
    AnnotationAssertion(glaux:subPropertyOfUnionOf :u :t1) AnnotationAssertion(glaux:subPropertyOfUnionOf :u :t2)";
const ENGINES: [&str; 3] = ["auto", "tableau", "elimination"];

/// Each axiom follows or not, as its flag says.
#[track_caller]
fn decides(engines: &[&str], axioms: &[&str], questions: &[(&str, bool)]) {
    let folder = Folder::with(&axioms.join("\n"));
    for engine in engines {
        folder
            .glaux(&["consistent", "in.ofn", "--engine", engine])
            .expect(0);
        for &(question, follows) in questions {
            let run = folder.glaux(&["entails", "in.ofn", "--axiom", question, "--engine", engine]);
            assert_eq!(
                run.status,
                Some(i32::from(!follows)),
                "{engine}: {question}: {run:#?}"
            );
        }
    }
}

#[track_caller]
fn fails(status: i32, axioms: &[&str], words: &[&str]) {
    let run = Folder::with(&axioms.join("\n"))
        .glaux(&["classify", "in.ofn"])
        .expect(status);
    for word in words {
        assert!(run.stderr.contains(word), "no {word:?} in {}", run.stderr);
    }
}

#[test]
fn a_goal_cannot_be_put_off_for_ever() {
    let waiting =
        "SubClassOf(:Waiting ObjectAllValuesFrom(:r :Waiting)) DisjointClasses(:Waiting :Done)";
    let questions = [
        ("Waiting SubClassOf plus only (not Done)", true),
        (
            "plus some Done SubClassOf (r some Done) or (r some (plus some Done))",
            true,
        ),
        ("plus some Done SubClassOf r some Done", false),
    ];
    decides(&ENGINES, &[PLUS, waiting], &questions);
}

#[test]
fn two_goals_share_one_track() {
    let track = "FunctionalObjectProperty(:r) DisjointClasses(:S0 :S1 :S2 :G0 :G1)
        SubClassOf(:S0 ObjectSomeValuesFrom(:r :S1)) SubClassOf(:S1 ObjectSomeValuesFrom(:r :S2))
        SubClassOf(:S2 ObjectSomeValuesFrom(:r ObjectUnionOf(:G0 :G1)))
        SubClassOf(ObjectUnionOf(:G0 :G1) ObjectSomeValuesFrom(:r :S0))
        SubClassOf(:S0 ObjectSomeValuesFrom(:plus :G0)) SubClassOf(:S0 ObjectSomeValuesFrom(:plus :G1))";
    let questions = [
        ("S0 SubClassOf owl:Nothing", false),
        ("G0 SubClassOf plus some G1", true),
    ];
    decides(&ENGINES, &[PLUS, track], &questions);
}

#[test]
fn neighbours_cannot_point_at_each_other() {
    let pair = "SymmetricObjectProperty(:r) FunctionalObjectProperty(:r) Declaration(Class(:Done))";
    let question = "(not Done) and (r some (not Done)) SubClassOf plus only (not Done)";
    decides(&ENGINES, &[PLUS, pair], &[(question, true)]);
}

#[test]
fn a_role_or_chain_below_a_closure_stands_for_a_path() {
    let safe = "SubClassOf(:Safe ObjectAllValuesFrom(:r :Safe))";
    for (jump, path) in [
        (":s", "s only"),
        ("ObjectPropertyChain(:s :t)", "s only t only"),
        ("ObjectPropertyChain(:r :s)", "r only s only"),
    ] {
        let (kept, direct) = (
            format!("Safe SubClassOf {path} Safe"),
            format!("r only Safe SubClassOf {path} Safe"),
        );
        let questions = [
            (&*kept, true),
            (&*direct, true),
            ("s some Safe SubClassOf Safe", false),
        ];
        decides(
            &ENGINES,
            &[PLUS, safe, &format!("SubObjectPropertyOf({jump} :plus)")],
            &questions,
        );
    }
}

#[test]
fn the_inverse_of_a_closure_is_one_and_leaves_the_step_simple() {
    let axioms = "InverseObjectProperties(:back :plus) TransitiveObjectProperty(:back) FunctionalObjectProperty(:r)";
    decides(
        &ENGINES,
        &[PLUS, axioms],
        &[(
            "back some owl:Thing SubClassOf inverse r some owl:Thing",
            true,
        )],
    );
}

#[test]
fn a_family_tree_has_one_father_and_asserted_ancestors() {
    let tree = "FunctionalObjectProperty(:r) DifferentIndividuals(:a :b :c :d) ObjectPropertyAssertion(:r :a :b)
        ObjectPropertyAssertion(:plus :a :c) ObjectPropertyAssertion(:plus :a :d)";
    let questions = [("b plus d", true), ("b r d", false), ("c plus d", false)];
    decides(&ENGINES[..2], &[PLUS, tree], &questions);
    let cycle = Folder::with(&format!("{PLUS} {tree} ObjectPropertyAssertion(:r :b :a)"));
    cycle.glaux(&["consistent", "in.ofn"]).expect(1);
    cycle
        .glaux(&["consistent", "in.ofn", "--engine", "elimination"])
        .expect(3)
        .says("counting");
}

/// The count of tests that `--stats` gives for the elimination engine.
fn elimination_tests(command: &str, axioms: &str) -> usize {
    let run = Folder::with(&format!("{PLUS} {axioms}"))
        .glaux(&[command, "in.ofn", "--stats"])
        .expect(0);
    let count = run
        .stderr
        .lines()
        .find_map(|line| line.strip_prefix("elimination tests"));
    count.unwrap().trim().parse().unwrap()
}

#[test]
fn common_uses_of_a_closure_need_no_elimination() {
    let parts = "ObjectPropertyDomain(:r :Part) SubObjectPropertyOf(:inside :plus) TransitiveObjectProperty(:near)
        SubObjectPropertyOf(:r :near) SubClassOf(:A ObjectSomeValuesFrom(:plus :B)) SubClassOf(:B ObjectSomeValuesFrom(:plus :C))
        SubClassOf(:D ObjectSomeValuesFrom(:inside :E)) EquivalentClasses(:NearC ObjectSomeValuesFrom(:near :C))
        EquivalentClasses(:OnB ObjectSomeValuesFrom(:r :B))";
    assert_eq!(elimination_tests("classify", parts), 0);
    let questions = [
        ("A SubClassOf NearC", true),
        ("D SubClassOf Part", true),
        ("A SubClassOf OnB", false),
    ];
    decides(&ENGINES, &[PLUS, parts], &questions);

    // A line of fathers with gaps, in which everybody is said to descend from a grandfather.
    let known = (1..60)
        .filter(|i| i % 7 != 0)
        .map(|i| format!("ObjectPropertyAssertion(:r :i{i} :i{})", i - 1));
    let said = (9..60).map(|i| format!("ObjectPropertyAssertion(:plus :i{i} :i{})", i - 2));
    let line = "FunctionalObjectProperty(:r) ClassAssertion(:King :i0) EquivalentClasses(:Heir ObjectSomeValuesFrom(:plus :King))";
    assert_eq!(
        elimination_tests("realize", &(String::from_iter(known.chain(said)) + line)),
        0
    );
}

#[test]
fn a_pair_of_a_union_is_in_a_member() {
    let axioms = "SubObjectPropertyOf(:t1 :u) SubObjectPropertyOf(:t2 :u) SubClassOf(:A ObjectMaxCardinality(2 :u))
        ObjectPropertyAssertion(:u :a :b) NegativeObjectPropertyAssertion(:t1 :a :b) ObjectPropertyAssertion(:u :a :c)
        Declaration(ObjectProperty(:v1)) Declaration(ObjectProperty(:v2))
        AnnotationAssertion(glaux:subPropertyOfUnionOf :t2 :v1) AnnotationAssertion(glaux:subPropertyOfUnionOf :t2 :v2)
        ObjectPropertyRange(:v1 :B) ObjectPropertyRange(:v2 :B)";
    let questions = [
        ("a t2 b", true),
        ("b Type B", true),
        ("a t2 c", false),
        ("a v1 b", false),
    ];
    decides(&ENGINES[..2], &[UNION, axioms], &questions);
}

#[test]
fn a_union_may_be_very_wide() {
    let member = |i| {
        format!(
            "AnnotationAssertion(glaux:subPropertyOfUnionOf :u :t{i}) ObjectPropertyDomain(:t{i} :D{i}) ObjectPropertyRange(:t{i} :R{i})"
        )
    };
    let members = String::from_iter((0..30).map(member));
    let apart = String::from_iter((2..30).map(|i| format!("DisjointClasses(:A :D{i})")));
    let axioms = "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :u) ClassAssertion(:A :a) ClassAssertion(ObjectComplementOf(:R0) :c)
        ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:s :b :c)";
    let questions = [
        ("A SubClassOf r only (s only (R0 or R1))", true),
        ("A SubClassOf r only (s only R1)", false),
        ("a t1 c", true),
        ("a t0 c", false),
    ];
    decides(&ENGINES, &[&members, &apart, axioms], &questions);
}

#[test]
fn edges_to_a_nominal_keep_their_disjointness_and_make_loops() {
    let axioms = "AsymmetricObjectProperty(:r) IrreflexiveObjectProperty(:s) ObjectPropertyAssertion(:plus :a :b) NegativeObjectPropertyAssertion(:r :a :b)";
    let questions = [
        ("r value a and inverse r value a SubClassOf Nothing", true),
        ("r value a and inverse r value b SubClassOf Nothing", false),
        ("s some ({a} and s value a) SubClassOf Nothing", true),
        ("s some ({a} and s value b) SubClassOf Nothing", false),
    ];
    decides(&ENGINES, &[PLUS, axioms], &questions);
}

#[test]
fn refusals_name_the_cause_and_the_remedy() {
    let counted = "SubObjectPropertyOf(:plus :above) FunctionalObjectProperty(:above)";
    fails(
        3,
        &[PLUS, counted],
        &[
            "lies above",
            "transitive closure of",
            "plus SubPropertyOf above",
            "instead",
        ],
    );
    let jump = "SubObjectPropertyOf(:s :plus) InverseFunctionalObjectProperty(:r)";
    fails(
        3,
        &[PLUS, jump],
        &["is the step of", "s SubPropertyOf plus"],
    );
    fails(
        3,
        &[UNION, "IrreflexiveObjectProperty(:t1)"],
        &["a member of the union"],
    );
    fails(
        3,
        &[UNION, "SubObjectPropertyOf(ObjectPropertyChain(:t1 :r) :u)"],
        &["without end", "t1 o r"],
    );
    fails(
        3,
        &[PLUS, UNION, "SubObjectPropertyOf(:t1 :plus)"],
        &["other than through its step"],
    );
    fails(
        3,
        &[PLUS, "SubObjectPropertyOf(owl:topObjectProperty :plus)"],
        &["top property"],
    );
}

#[test]
fn a_misused_term_is_an_error() {
    let with = |annotation: &str, words| {
        fails(
            2,
            &[PLUS, &format!("AnnotationAssertion({annotation})")],
            words,
        )
    };
    with(
        "glaux:transitiveClosureof :plus :r",
        &["Did you mean <urn:glaux:vocab#transitiveClosureOf>"],
    );
    with(
        "glaux:transitiveClosureOf :plus \"r\"",
        &["the literal \"r\""],
    );
    with(
        "glaux:subPropertyOfUnionOf :r :pluss",
        &["neither declared nor used", "<http://t/plus>"],
    );
    fails(
        2,
        &["ObjectPropertyAssertion(glaux:transitiveClosureOf :a :b)"],
        &["must be an annotation property"],
    );
}

#[test]
fn annotations_hold_across_imports_and_survive_in_output() {
    let folder =
        Folder::with("Import(<http://t/roles>) SubClassOf(:A ObjectSomeValuesFrom(:plus :A))");
    folder.write(
        "roles.ofn",
        &functional(&format!("<http://t/roles> {PLUS}")),
    );
    let question = ["--axiom", "plus some A SubClassOf r some owl:Thing"];
    folder
        .glaux(&[&["entails", "in.ofn"], &question[..]].concat())
        .expect(0);
    for output in ["out.owl", "out.owx", "out.ofn", "out.ttl"] {
        folder
            .glaux(&["classify", "in.ofn", "-o", output])
            .expect(0);
        folder
            .glaux(&[&["entails", output], &question[..]].concat())
            .expect(0);
    }
}

#[test]
fn the_examples_do_not_depend_on_the_engine() {
    for name in [
        "devices.ofn",
        "engine.omn",
        "grandparents.ttl",
        "shortcuts.ofn",
    ] {
        let file = format!("ontologies/{name}");
        for command in [&["classify", "--properties"], &["realize", "--assertions"]] {
            let [auto, others @ ..] = ENGINES.map(|engine| {
                glaux(&[command[0], &file, command[1], "--engine", engine])
                    .expect(0)
                    .stdout
            });
            assert!(others.iter().all(|other| *other == auto), "{name}");
        }
    }
}

#[test]
fn a_counted_step_with_a_named_end_gets_a_finite_model() {
    decides(
        &ENGINES[..2],
        &[
            PLUS,
            "FunctionalObjectProperty(:r) InverseFunctionalObjectProperty(:r)
            SubClassOf(:Task ObjectHasValue(:plus :end)) ClassAssertion(ObjectAllValuesFrom(:r owl:Nothing) :end)
            SubClassOf(:Write ObjectIntersectionOf(:Task ObjectSomeValuesFrom(:plus :Review)))
            SubClassOf(:Review :Task) DisjointClasses(:Write :Review)
            ClassAssertion(:Task :a) ClassAssertion(:Task :b) ClassAssertion(:Write :c) DifferentIndividuals(:a :b :c)",
        ],
        &[
            ("c Type not (r value end)", true),
            ("a Type not (r value end)", false),
            ("a Type plus value b", false),
        ],
    );
}

#[test]
fn a_key_stands_in_the_way_of_a_path_only_by_values_that_coincide() {
    let people = "Declaration(DataProperty(:id)) HasKey(:Person () (:id)) SubObjectPropertyOf(:jump :plus)
        ClassAssertion(:Person :a) ClassAssertion(:Person :b) ClassAssertion(:Person :c) ClassAssertion(:Old :c)
        ClassAssertion(ObjectSomeValuesFrom(:jump :Far) :a) ClassAssertion(ObjectAllValuesFrom(:r ObjectComplementOf(:Far)) :a)
        DataPropertyAssertion(:id :a \"1\") DataPropertyAssertion(:id :b \"2\") DataPropertyAssertion(:id :c \"2\")";
    decides(
        &ENGINES[..2],
        &[PLUS, people],
        &[
            ("a Type Old", false),
            ("b Type Old", true),
            ("a Type r some (plus some Far)", true),
        ],
    );
}

/// How many property assertions follow from these links among different individuals.
#[track_caller]
fn assertions(axioms: &str, role: &str, links: &[(usize, usize)]) -> usize {
    let count = links.iter().map(|link| link.1).max().unwrap() + 1;
    let links = links
        .iter()
        .map(|(a, b)| format!("ObjectPropertyAssertion(:{role} :i{a} :i{b})"));
    let everyone = Vec::from_iter((0..count).map(|n| format!(":i{n}"))).join(" ");
    let folder = Folder::with(&format!(
        "{PLUS} {axioms} {} DifferentIndividuals({everyone})",
        Vec::from_iter(links).join(" ")
    ));
    let run = folder.glaux(&[
        "realize",
        "in.ofn",
        "--assertions",
        "--verify",
        "-o",
        "out.ofn",
    ]);
    run.expect(0);
    folder
        .read("out.ofn")
        .matches("ObjectPropertyAssertion(")
        .count()
}

#[test]
fn the_links_of_a_list_share_one_line() {
    let list = "FunctionalObjectProperty(:r) InverseFunctionalObjectProperty(:r)";
    let spans = (0..22)
        .flat_map(|n| [(n, n + 1), (n, n + 3)])
        .chain([(22, 23), (23, 24)]);
    assert_eq!(
        assertions(list, "plus", &Vec::from_iter(spans)),
        25 * 24 / 2
    );
    let to_the_end = Vec::from_iter((0..12).map(|n| (n, 12)));
    assert_eq!(assertions(list, "plus", &to_the_end), 12);
}

#[test]
fn two_parents_are_enough_for_many_ancestors() {
    let family = "SubClassOf(owl:Thing ObjectExactCardinality(2 :r))";
    // Three generations of five, each with all of the next for ancestors.
    let links = (0..10).flat_map(|a| (0..5).map(move |b| (a, (a / 5 + 1) * 5 + b)));
    assert_eq!(assertions(family, "plus", &Vec::from_iter(links)), 3 * 25);
}

#[test]
fn asserted_jumps_need_no_types() {
    let links = Vec::from_iter((0..60).map(|n| (n, n + 1)));
    let found = assertions("SubObjectPropertyOf(:jump :plus)", "jump", &links);
    assert_eq!(found, 60 + 61 * 60 / 2);
}

#[test]
fn the_checker_accepts_a_path_that_leaves_an_individual_and_comes_back() {
    let cycle = "SubClassOf(:A ObjectSomeValuesFrom(:plus ObjectOneOf(:a))) ClassAssertion(:A :a)
        SubClassOf(:A ObjectAllValuesFrom(ObjectInverseOf(:r) :B))
        ClassAssertion(ObjectComplementOf(:B) :a)";
    let folder = Folder::with(&[PLUS, cycle].join("\n"));
    for engine in ENGINES {
        (folder.glaux(&["consistent", "in.ofn", "--verify", "--engine", engine])).expect(0);
    }
}

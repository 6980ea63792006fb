//! `glaux reason`

use std::collections::BTreeSet;

use glaux::{Axiom, Ontology};

use crate::common::{Folder, functional, root};

/// `Cat SubClassOf Pet` follows, and makes `Cat SubClassOf Animal` redundant.
const PETS: &str = "EquivalentClasses(:Pet ObjectIntersectionOf(:Animal :Tame))
SubClassOf(:Cat :Animal)
SubClassOf(Annotation(rdfs:comment \"mostly\") :Cat :Tame)
SubClassOf(:Kitten :Cat)
AnnotationAssertion(rdfs:label :Cat \"cat\")";

/// The lines that `reason` adds and removes, in order and without declarations.
fn changes(folder: &Folder, options: &[&str]) -> Vec<String> {
    folder
        .glaux(&[&["reason", "-i", "in.ofn", "-o", "out.ofn"], options].concat())
        .expect(0);
    let [before, after] = ["in.ofn", "out.ofn"].map(|name| folder.read(name));
    let [before, after] = [&before, &after].map(|text| {
        let is_frame = |line: &str| {
            ["Prefix", "Decl", "Ont", "<"]
                .iter()
                .any(|it| line.starts_with(it))
        };
        BTreeSet::from_iter(
            text.lines()
                .map(str::trim)
                .filter(|it| it.len() > 1 && !is_frame(it)),
        )
    });
    let added = after.difference(&before).map(|line| format!("+{line}"));
    added
        .chain(before.difference(&after).map(|line| format!("-{line}")))
        .collect()
}

#[test]
fn the_defaults_add_direct_links_and_remove_bare_indirect_ones() {
    assert_eq!(
        changes(&Folder::with(PETS), &[]),
        [
            "+SubClassOf(:Animal owl:Thing)",
            "+SubClassOf(:Cat :Pet)",
            "+SubClassOf(:Pet :Animal)",
            "+SubClassOf(:Pet :Tame)",
            "+SubClassOf(:Tame owl:Thing)",
            "-SubClassOf(:Cat :Animal)",
        ]
    );
}

#[test]
fn each_option_has_its_effect() {
    let folder = Folder::with(PETS);
    let has = |options: &[&str], line: &str| changes(&folder, options).iter().any(|it| it == line);
    let (to_top, removed) = ("+SubClassOf(:Tame owl:Thing)", "-SubClassOf(:Cat :Animal)");
    for options in [
        ["-T", "true"],
        ["-x", "YES"],
        ["-t", "structural"],
        ["-t", "all"],
    ] {
        assert!(
            !has(&options, to_top) && has(&options, removed),
            "{options:?}"
        );
    }
    assert!(has(&["-T", "False", "-p", "true", "-r", "ELK"], to_top));
    assert!(!has(&["-s", "false"], removed) && !has(&["-d"], removed));
    assert!(has(&["-d", "true"], "+SubClassOf(:Kitten :Animal)"));

    let label = "-AnnotationAssertion(rdfs:label :Cat \"cat\")";
    let stated = "-SubClassOf(:Kitten :Cat)";
    assert!(has(&["-n", "true"], label) && !has(&["-m", "true"], label));
    assert!(!has(&["-n", "true"], stated) && has(&["-n", "true", "-x", "true"], stated));

    changes(
        &folder,
        &[
            "-a",
            "true",
            "-T",
            "true",
            "--add-prefix",
            "o: http://www.geneontology.org/formats/oboInOwl#",
        ],
    );
    let written = folder.read("out.ofn");
    assert!(written.contains("SubClassOf(Annotation(o:is_inferred \"true\") :Cat :Pet)"));
    assert_eq!(written.matches("Annotation(o:is_inferred").count(), 3);

    for (options, message) in [
        (&["-n", "-m"][..], "only one of"),
        (&["-A", "subclass SubClas"], "the nearest is SubClass"),
        (&["-s", "ture"], "true or false"),
        (&["-o", "out.krss"], "gives no format"),
    ] {
        folder
            .glaux(&[&["reason", "-i", "in.ofn"], options].concat())
            .expect(2)
            .says(message);
    }
}

#[test]
fn each_generator_adds_its_axioms() {
    let folder = Folder::with(
        "EquivalentClasses(:A ObjectIntersectionOf(:B :B))
        DisjointClasses(:A :C)
        ObjectPropertyDomain(:r :C)
        ObjectPropertyRange(:r :A)
        FunctionalObjectProperty(:r)
        SubObjectPropertyOf(ObjectInverseOf(:s) :r)
        SubObjectPropertyOf(ObjectInverseOf(:r) :s)
        ObjectPropertyAssertion(:r :x :y)
        SubDataPropertyOf(:p :q)
        SubDataPropertyOf(:q :p)
        FunctionalDataProperty(:q)
        DataPropertyAssertion(:p :x \"v\")",
    );
    for (generator, expected) in [
        (
            "SubClass",
            "SubClassOf(:A owl:Thing) SubClassOf(:B owl:Thing) SubClassOf(:C owl:Thing)",
        ),
        ("EquivalentClass", "EquivalentClasses(:A :B)"),
        ("DisjointClasses", "DisjointClasses(:B :C)"),
        ("DataPropertyCharacteristic", "FunctionalDataProperty(:p)"),
        (
            "EquivalentDataProperties",
            "EquivalentDataProperties(:p :q)",
        ),
        (
            "SubDataProperty",
            "SubDataPropertyOf(:p owl:topDataProperty) SubDataPropertyOf(:q owl:topDataProperty)",
        ),
        (
            "ClassAssertion",
            "ClassAssertion(:A :y) ClassAssertion(:B :y) ClassAssertion(:C :x)",
        ),
        (
            "PropertyAssertion",
            "DataPropertyAssertion(:q :x \"v\") ObjectPropertyAssertion(:s :y :x)",
        ),
        (
            "EquivalentObjectProperty",
            "EquivalentObjectProperties(:r ObjectInverseOf(:s)) EquivalentObjectProperties(:s ObjectInverseOf(:r))",
        ),
        ("InverseObjectProperties", "InverseObjectProperties(:r :s)"),
        // Both are transitive too, but to say so would leave OWL 2 DL.
        (
            "ObjectPropertyCharacteristic",
            "AsymmetricObjectProperty(:r) AsymmetricObjectProperty(:s) InverseFunctionalObjectProperty(:s) \
             IrreflexiveObjectProperty(:r) IrreflexiveObjectProperty(:s)",
        ),
        (
            "SubObjectProperty",
            "SubObjectPropertyOf(:r owl:topObjectProperty) SubObjectPropertyOf(:s owl:topObjectProperty)",
        ),
        (
            "ObjectPropertyRange",
            "ObjectPropertyRange(:r :B) ObjectPropertyRange(:s :C)",
        ),
        (
            "ObjectPropertyDomain",
            "ObjectPropertyDomain(:s :A) ObjectPropertyDomain(:s :B)",
        ),
    ] {
        let added = changes(&folder, &["-A", generator]).join(" ");
        assert_eq!(added.replace('+', ""), expected, "{generator}");
    }
}

#[test]
fn a_link_goes_only_if_the_output_entails_it() {
    let cycle = Folder::with("SubClassOf(:A :B)\nSubClassOf(:B :A)");
    assert_eq!(changes(&cycle, &["-T"]), [""; 0]);
    assert_eq!(
        changes(&cycle, &["-A", "EquivalentClass"]),
        [
            "+EquivalentClasses(:A :B)",
            "-SubClassOf(:A :B)",
            "-SubClassOf(:B :A)"
        ]
    );
    let pets = Folder::with(&format!("{PETS}\nSubClassOf(:Kitten :Animal)"));
    assert_eq!(changes(&pets, &["-A", "ClassAssertion"]), [""; 0]);
    let chain = Folder::with("SubClassOf(:A :B)\nSubClassOf(:B :C)\nSubClassOf(:A :C)");
    assert_eq!(
        changes(&chain, &["-A", "ClassAssertion"]),
        ["-SubClassOf(:A :C)"]
    );
}

#[test]
fn a_failed_gate_says_why_and_writes_nothing() {
    let gate = |axioms: &str, allowed: &str| {
        let folder = Folder::with(axioms);
        folder.write("out.ofn", "as it was");
        let run = folder.glaux(&["reason", "-i", "in.ofn", "-o", "out.ofn", "-e", allowed]);
        assert_eq!(folder.read("out.ofn") == "as it was", run.status == Some(1));
        run
    };
    gate(&format!("{PETS} DisjointClasses(:Cat :Pet)"), "all")
        .expect(1)
        .says("2 unsatisfiable classes\n  cat <http://t/Cat>\n  Kitten <http://t/Kitten>")
        .says("cat is unsatisfiable, because\n  1. cat SubClassOf Animal");
    gate(
        "ObjectPropertyRange(:r :A) ObjectPropertyRange(:r ObjectComplementOf(:A))",
        "all",
    )
    .expect(1)
    .says("1 unsatisfiable property")
    .says("2. r Range not A");
    let stated = "EquivalentClasses(:A :B :C)";
    gate(stated, "asserted-only").expect(0);
    gate(stated, "none").expect(1);
    let inferred = "EquivalentClasses(:A :B) SubClassOf(:B :C) SubClassOf(:C :B)";
    gate(inferred, "true").expect(0);
    gate(inferred, "asserted-only")
        .expect(1)
        .says("A <http://t/A> ≡ C <http://t/C>")
        .says("A EquivalentTo C follows, because");
}

fn with_import(axioms: &str) -> Folder {
    let folder = Folder::with(&format!(
        "<http://t/in>\nImport(<http://t/upper>)\n{axioms}"
    ));
    let upper =
        "<http://t/upper> SubClassOf(:B :C) EquivalentClasses(:X :Y) Declaration(Class(:B))";
    folder.write("imported.txt", &functional(upper));
    let entries =
        r#"<uri name="http://t/upper" uri="imported.txt"/><uri name="http://t/in" uri="in.ofn"/>"#;
    let namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog";
    folder.write(
        "map.xml",
        &format!("<catalog xmlns=\"{namespace}\">{entries}</catalog>"),
    );
    folder
}

#[test]
fn the_development_kits_call_works_and_imports_stay_apart() {
    let folder = with_import("Declaration(Class(:A))\nSubClassOf(:A :B)\nSubClassOf(:A :C)");
    let call = "--catalog map.xml -vv --noprefixes reason --input in.ofn --reasoner ELK \
        --equivalent-classes-allowed asserted-only --exclude-tautologies structural --output test.owl";
    folder
        .glaux(&Vec::from_iter(call.split_whitespace()))
        .expect(0);
    assert!(
        folder
            .read("test.owl")
            .contains("<owl:imports rdf:resource=\"http://t/upper\"/>")
    );
    let changes = |option| changes(&folder, &["--catalog", "map.xml", "-T", option]);
    assert_eq!(
        changes("-enone"),
        ["+SubClassOf(:B :C)", "-SubClassOf(:A :C)"]
    );
    assert_eq!(changes("-X"), ["-SubClassOf(:A :C)"]);
    assert_eq!(changes("-x"), ["-SubClassOf(:A :C)"]);

    let by_iri = [
        "reason",
        "--catalog",
        "map.xml",
        "-x",
        "-I",
        "http://t/in",
        "-o",
        "-",
        "--to",
        "ofn",
    ];
    assert_eq!(
        folder.glaux(&by_iri).expect(0).stdout,
        folder.read("out.ofn")
    );
}

#[test]
fn the_dump_holds_the_module_of_what_is_unsatisfiable() {
    let folder = with_import("SubClassOf(:A :B) DisjointClasses(:A :C) SubClassOf(:Other :B)");
    folder
        .glaux(&[
            "reason",
            "--catalog",
            "map.xml",
            "-i",
            "in.ofn",
            "-D",
            "dump.ofn",
        ])
        .expect(1);
    let dump = folder.read("dump.ofn");
    assert!(
        dump.contains("SubClassOf(Annotation(rdfs:isDefinedBy :upper) :B :C)"),
        "{dump}"
    );
    assert!(!dump.contains("Other") && !dump.contains("Import"));
    folder
        .glaux(&["entails", "dump.ofn", "-a", "A SubClassOf Nothing"])
        .expect(0);
}

#[test]
fn everything_else_survives_in_every_format() {
    let folder = Folder::with(&format!(
        "<http://t/o> <http://t/o/1> Annotation(rdfs:comment \"about\"@en)\n{PETS}
        Declaration(ObjectProperty(:above)) Declaration(ObjectProperty(:on))
        AnnotationAssertion(glaux:transitiveClosureOf :above :on)
        AnnotationAssertion(Annotation(:source \"book\") :note :Cat \"purrs\")
        SubAnnotationPropertyOf(:note rdfs:comment)
        DLSafeRule(Body(ClassAtom(:Cat Variable(:x)) BuiltInAtom(:unknown \"1\")) Head(ClassAtom(:Pet Variable(:x))))"
    ));
    let axioms = |name: &str| -> BTreeSet<Axiom> {
        Ontology::load(folder.path().join(name))
            .unwrap()
            .axioms()
            .cloned()
            .collect()
    };
    for name in ["out.owl", "out.owx", "out.ofn", "out.ttl"] {
        let run = folder.glaux(&["reason", "-s", "false", "-i", "in.ofn", "-o", name]);
        run.expect(0).says("incomplete");
        let (before, after) = (axioms("in.ofn"), axioms(name));
        assert_eq!(before.difference(&after).next(), None, "{name}");
        let written = folder.read(name);
        assert!(
            written.contains("glaux:") && written.contains("SWRL rule"),
            "{written}"
        );
        folder
            .glaux(&["reason", "-s", "false", "-i", name, "-o", name])
            .expect(0);
        assert_eq!(axioms(name), after, "{name}");
    }
    folder
        .glaux(&["reason", "-m", "-i", "in.ofn", "-o", "new.ofn"])
        .expect(0);
    folder
        .glaux(&["entails", "new.ofn", "-a", "Transitive: above"])
        .expect(0);
}

#[test]
fn a_release_of_an_example_entails_it_whatever_the_threads() {
    let (folder, input) = (Folder::with(""), root().join("ontologies/family.ttl"));
    let input = input.to_str().unwrap();
    let all = Vec::from_iter(glaux::Generator::ALL.iter().map(|it| format!("{it:?}"))).join(" ");
    for (threads, name) in [("1", "one.owl"), ("3", "three.owl")] {
        folder
            .glaux(&[
                "reason",
                "--threads",
                threads,
                "-A",
                &all,
                "-i",
                input,
                "-o",
                name,
            ])
            .expect(0);
    }
    assert_eq!(folder.read("one.owl"), folder.read("three.owl"));
    folder.glaux(&["entails", "one.owl", input]).expect(0);
    folder.glaux(&["entails", input, "one.owl"]).expect(0);
}

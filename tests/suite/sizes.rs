//! Short inputs whose rewriting could be exponential, or whose numbers could exhaust the stack.

use crate::common::Folder;

fn repeated(count: usize, text: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(text)).join(" ")
}

#[test]
fn definitions_that_share_their_parts_take_few_clauses() {
    let layers = repeated(11, |n| {
        let parts = repeated(5, |k| format!("ObjectIntersectionOf(:A{n} :X{n}x{k})"));
        format!("EquivalentClasses(:A{} ObjectUnionOf({parts}))", n + 1)
    });
    let folder = Folder::with(&format!(
        "EquivalentClasses(:A0 ObjectAllValuesFrom(:r :B)) {layers}"
    ));
    let run = folder.glaux(&["classify", "in.ofn", "--stats"]).expect(0);
    let mut lines = run.stderr.lines();
    let clauses = lines.find_map(|line| line.trim().strip_prefix("clauses"));
    assert!(clauses.unwrap().trim().parse::<usize>().unwrap() < 5000);
    for (axiom, status) in [
        ("A1 and X1x0 and X2x4 SubClassOf A3", 0),
        ("A1 and X2x4 SubClassOf A3", 1),
        ("A11 SubClassOf r only B", 0),
    ] {
        (folder.glaux(&["entails", "in.ofn", "--axiom", axiom])).expect(status);
    }
}

/// A union above `below` whose 20 members each have a domain and a range, beside a jump.
fn wide_union_above(below: &str) -> Folder {
    let members = repeated(20, |n| {
        format!(
            "AnnotationAssertion(glaux:subPropertyOfUnionOf :u :m{n})
            ObjectPropertyDomain(:m{n} :D{n}) ObjectPropertyRange(:m{n} :R{n})"
        )
    });
    Folder::with(&format!(
        "{members} Declaration(ObjectProperty(:r)) SubObjectPropertyOf({below} :u)
        AnnotationAssertion(glaux:transitiveClosureOf :plus :r) SubObjectPropertyOf(:jump :plus)
        ClassAssertion(ObjectSomeValuesFrom(:jump :B) :a) ObjectPropertyAssertion(:u :a :b)"
    ))
}

#[test]
fn a_wide_union_is_written_out_only_if_a_jump_feeds_it_and_then_within_a_limit() {
    let check = |below| wide_union_above(below).glaux(&["consistent", "in.ofn"]);
    check(":other").expect(0);
    let refused = check(":r").expect(3);
    assert!(refused.stderr.contains("more than 200000"), "{refused:?}");
}

#[test]
fn unions_above_a_member_multiply_its_cases_within_a_limit() {
    let union = |role: &str| {
        let member = |k| {
            format!(
                "Declaration(ObjectProperty(:{role}x{k}))
                AnnotationAssertion(glaux:subPropertyOfUnionOf :{role} :{role}x{k})"
            )
        };
        repeated(2, member)
    };
    let check = |count| {
        let above = repeated(count, |n| {
            format!(
                "SubObjectPropertyOf(:ux0 :s{n}) {}",
                union(&format!("s{n}"))
            )
        });
        let axioms = format!("{} {above} ObjectPropertyAssertion(:u :a :b)", union("u"));
        Folder::with(&axioms).glaux(&["consistent", "in.ofn"])
    };
    check(5).expect(0);
    check(40).expect(3).says("more than 4096 cases");
}

#[test]
fn chains_that_multiply_an_automaton_are_refused_at_a_limit() {
    let layers = repeated(8, |n| {
        let links = repeated(250, |_| format!(":r{n}"));
        format!(
            "SubObjectPropertyOf(ObjectPropertyChain({links}) :r{})",
            n + 1
        )
    });
    let folder = Folder::with(&format!(
        "{layers} SubClassOf(:A ObjectSomeValuesFrom(:r0 :A)) SubClassOf(:A ObjectAllValuesFrom(:r8 :B))"
    ));
    let refused = folder.glaux(&["classify", "in.ofn"]).expect(3);
    assert!(refused.stderr.contains("automaton"), "{refused:?}");
}

/// The formula asks at each of 12 levels for `p`, or else for a successor that lacks the next `p`.
#[test]
fn a_disjunct_that_makes_no_successor_goes_first() {
    let levels = (0..12).flat_map(|n| (0..6).map(move |k| (n, k)));
    let choices = levels.map(|(n, k)| {
        let next = format!(
            "ObjectSomeValuesFrom(:r ObjectComplementOf(:p{}x{k}))",
            n + 1
        );
        format!("ClassAssertion(ObjectAllValuesFrom(:r ObjectUnionOf(:p{n}x{k} {next})) :a)")
    });
    let folder = Folder::with(&format!(
        "ReflexiveObjectProperty(:r) TransitiveObjectProperty(:r) {}",
        String::from_iter(choices)
    ));
    let run = (folder.glaux(&["consistent", "in.ofn", "--engine", "tableau", "--stats"])).expect(0);
    let mut lines = run.stderr.lines();
    let successors = lines.find_map(|line| line.trim().strip_prefix("at-least rule"));
    assert_eq!(successors.unwrap().trim(), "0");
}

#[test]
fn a_long_chain_can_be_asked_about() {
    let folder = Folder::with("TransitiveObjectProperty(:r) Declaration(ObjectProperty(:s))");
    let links = repeated(3000, |_| ":r".to_owned());
    for (sup, status) in [(":r", 0), (":s", 1)] {
        let axiom = format!("SubObjectPropertyOf(ObjectPropertyChain({links}) {sup})");
        folder.write("asked.ofn", &crate::common::functional(&axiom));
        folder
            .glaux(&["entails", "in.ofn", "asked.ofn"])
            .expect(status);
    }
}

//! Numbers that are too large for merging nodes. Every model goes through the checker.

use crate::common::Folder;

/// Each axiom follows or not, as its flag says.
#[track_caller]
fn decides(axioms: &str, questions: &[(&str, bool)]) {
    let folder = Folder::with(axioms);
    for &(question, follows) in questions {
        let args = ["entails", "in.ofn", "--verify", "--axiom", question];
        folder.glaux(&args).expect(i32::from(!follows));
    }
}

fn individuals(prefix: &str, count: usize) -> String {
    Vec::from_iter((0..count).map(|n| format!(":{prefix}{n}"))).join(" ")
}

#[test]
fn bounds_on_the_parts_of_a_union_add_up() {
    decides(
        "SubClassOf(:A ObjectIntersectionOf(ObjectAllValuesFrom(:r ObjectUnionOf(:B :C))
            ObjectMaxCardinality(700 :r :B) ObjectMaxCardinality(800 :r :C)))",
        &[
            ("A SubClassOf r max 1500", true),
            ("A SubClassOf r max 1499", false),
        ],
    );
}

#[test]
fn demands_that_exceed_a_limit_overlap() {
    decides(
        "SubClassOf(:A ObjectIntersectionOf(ObjectMinCardinality(600 :r :B)
            ObjectMinCardinality(700 :r :C) ObjectMaxCardinality(1000 :r)))",
        &[
            ("A SubClassOf r min 300 (B and C)", true),
            ("A SubClassOf r min 301 (B and C)", false),
        ],
    );
}

#[test]
fn an_enumeration_has_no_more_elements_than_members() {
    for count in [15, 80] {
        let members = individuals("e", count);
        decides(
            &format!(
                "EquivalentClasses(:E ObjectOneOf({members})) Declaration(ObjectProperty(:r))"
            ),
            &[
                (&format!("Thing SubClassOf r max {count} E"), true),
                (&format!("Thing SubClassOf r max {} E", count - 1), false),
            ],
        );
    }
}

#[test]
fn different_individuals_do_not_fit_a_smaller_enumeration() {
    for (holes, status) in [(19, 1), (20, 0)] {
        let (holes, pigeons) = (individuals("h", holes), individuals("p", 20));
        let folder = Folder::with(&format!(
            "SubClassOf(ObjectOneOf({pigeons}) ObjectOneOf({holes})) DifferentIndividuals({pigeons})"
        ));
        (folder.glaux(&["consistent", "in.ofn", "--verify"])).expect(status);
    }
}

#[test]
fn counts_multiply_under_a_nominal() {
    decides(
        "ClassAssertion(ObjectMinCardinality(12 :r :A) :o) SubClassOf(:A ObjectMinCardinality(25 :s :B))
        InverseFunctionalObjectProperty(:s) SubClassOf(:B ObjectHasValue(ObjectInverseOf(:t) :o))",
        &[("o Type t min 300", true), ("o Type t min 301", false)],
    );
}

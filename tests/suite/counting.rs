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

#[test]
fn guests_need_a_seat_each() {
    let guests = individuals("g", 16);
    for (seats, status) in [(15, 1), (16, 0)] {
        let folder = Folder::with(&format!(
            "EquivalentClasses(:Seat ObjectOneOf({})) InverseFunctionalObjectProperty(:r) DifferentIndividuals({guests})
            SubClassOf(ObjectOneOf({guests}) :Guest) SubClassOf(:Guest ObjectSomeValuesFrom(:r :Seat))",
            individuals("s", seats)
        ));
        (folder.glaux(&[
            "entails",
            "in.ofn",
            "--verify",
            "--axiom",
            "Guest SubClassOf Nothing",
        ]))
        .expect(1 - status);
    }
}

#[test]
fn disjoint_classes_share_an_enumeration() {
    decides(
        &format!(
            "SubClassOf(ObjectUnionOf(:X :Y) ObjectOneOf({})) DisjointClasses(:X :Y)
            SubClassOf(:A ObjectMinCardinality(11 :r :X)) Declaration(ObjectProperty(:t))",
            individuals("e", 20)
        ),
        &[
            ("A SubClassOf t max 9 Y", true),
            ("A SubClassOf t max 8 Y", false),
        ],
    );
}

#[test]
fn asserted_links_count_against_a_sum() {
    let links = (0..81).map(|n| format!("ObjectPropertyAssertion(:r :o :g{n})"));
    decides(
        &format!(
            "{} DifferentIndividuals(:o {}) ClassAssertion(ObjectMaxCardinality(40 :r ObjectComplementOf(:B)) :o)",
            String::from_iter(links),
            individuals("g", 81)
        ),
        &[("o Type r min 41 B", true), ("o Type r min 42 B", false)],
    );
}

//! Patterns that are hard for a tableau, or for one of its short cuts, with their known answers.

use std::fmt::Write;
use std::time::{Duration, Instant};

use glaux::{Engine, Error, Ontology, Options, Reasoner};

fn open(axioms: &str, engine: Engine) -> Result<Reasoner, Error> {
    let ontology = Ontology::parse(format!("Prefix(:=<urn:t:>) Ontology({axioms})")).unwrap();
    // The deadline only turns a search that never ends into a failure.
    let options = Options::default()
        .engine(engine)
        .verify(true)
        .deadline(Instant::now() + Duration::from_secs(120));
    Reasoner::with_options(&ontology, &options)
}

fn iri(name: &str) -> String {
    match name {
        "Thing" | "Nothing" => format!("http://www.w3.org/2002/07/owl#{name}"),
        _ => format!("urn:t:{name}"),
    }
}

/// Each expectation is `A < B` or `A !< B`, and must hold with and without the saturation.
#[track_caller]
fn check(axioms: &str, expectations: &[&str]) {
    check_on(&[Engine::Auto, Engine::Tableau], axioms, expectations);
}

#[track_caller]
fn check_on(engines: &[Engine], axioms: &str, expectations: &[&str]) {
    for &engine in engines {
        let reasoner = open(axioms, engine).unwrap();
        let hierarchy = reasoner.classify().unwrap();
        for expectation in expectations {
            let words = Vec::from_iter(expectation.split(' '));
            let [sub, sup] = [words[0], words[2]].map(iri);
            assert!(hierarchy.group(&sub).is_some() && hierarchy.group(&sup).is_some());
            assert_eq!(
                hierarchy.is_below(&sub, &sup),
                words[1] == "<",
                "{expectation}, {engine:?}"
            );
        }
    }
}

fn names(prefix: &str, count: usize) -> String {
    Vec::from_iter((0..count).map(|n| format!(":{prefix}{n}"))).join(" ")
}

#[test]
fn a_class_may_have_only_infinite_models() {
    check(
        "InverseFunctionalObjectProperty(:next) SubClassOf(:N ObjectSomeValuesFrom(:next :N))
         SubClassOf(:Zero ObjectIntersectionOf(:N ObjectAllValuesFrom(ObjectInverseOf(:next) owl:Nothing)))",
        &["Zero !< Nothing"],
    );
}

#[test]
fn a_nominal_that_counts_its_predecessors_ends_an_infinite_chain() {
    let chain = "InverseFunctionalObjectProperty(:next) SubClassOf(:N ObjectSomeValuesFrom(:next :N))
         SubClassOf(:N ObjectHasValue(:spy :o))
         ClassAssertion(ObjectMaxCardinality(4 ObjectInverseOf(:spy) :N) :o)
         SubClassOf(:Zero ObjectIntersectionOf(:N ObjectAllValuesFrom(ObjectInverseOf(:next) owl:Nothing)))";
    check(chain, &["Zero < Nothing", "N !< Nothing"]);
}

#[test]
fn counting_does_not_search_through_permutations() {
    check(
        "DisjointClasses(:A :B)
         SubClassOf(:Team ObjectIntersectionOf(ObjectMaxCardinality(20 :m :A) ObjectMaxCardinality(21 :m :B)
             ObjectAllValuesFrom(:m ObjectUnionOf(:A :B))))
         EquivalentClasses(:To41 ObjectMaxCardinality(41 :m)) EquivalentClasses(:To40 ObjectMaxCardinality(40 :m))
         SubClassOf(:Crowd ObjectIntersectionOf(ObjectMinCardinality(300 :m :A) ObjectMinCardinality(301 :m :B)))
         EquivalentClasses(:From601 ObjectMinCardinality(601 :n)) SubObjectPropertyOf(:m :n)",
        &["Team < To41", "Team !< To40", "Crowd < From601"],
    );
}

#[test]
fn exact_counts_of_disjoint_kinds_add_up() {
    check_on(
        &[Engine::Auto],
        "DisjointUnion(:Atom :C :H :O) ObjectPropertyRange(:has :Atom)
         SubClassOf(:Glucose ObjectIntersectionOf(ObjectExactCardinality(6 :has :C)
             ObjectExactCardinality(12 :has :H) ObjectExactCardinality(6 :has :O)))
         EquivalentClasses(:Of24 ObjectExactCardinality(24 :has :Atom))
         EquivalentClasses(:To23 ObjectMaxCardinality(23 :has :Atom))
         EquivalentClasses(:From25 ObjectMinCardinality(25 :has :Atom))",
        &["Glucose < Of24", "Glucose !< To23", "Glucose !< From25"],
    );
}

/// What fails for one cell must not be learned of every cell.
#[test]
fn a_sudoku_is_solved() {
    let givens =
        "530070000600195000098000060800060003400803001700020006060000280000419005000080079";
    let digits = names("d", 9);
    let mut axioms = format!(
        "SubClassOf(:Cell ObjectSomeValuesFrom(:holds ObjectOneOf({digits}))) DifferentIndividuals({digits})
         FunctionalObjectProperty(:holds) SymmetricObjectProperty(:sees)"
    );
    for d in 0..9 {
        write!(
            axioms,
            "EquivalentClasses(:Holds{} ObjectHasValue(:holds :d{d}))",
            d + 1
        )
        .unwrap();
        write!(
            axioms,
            "DisjointClasses(:Holds{} ObjectSomeValuesFrom(:sees :Holds{0}))",
            d + 1
        )
        .unwrap();
    }
    for (i, given) in givens.chars().enumerate() {
        let class = if given == '0' {
            "Cell".into()
        } else {
            format!("Holds{given}")
        };
        write!(axioms, "ClassAssertion(:{class} :c{i})").unwrap();
        for j in (0..i).filter(|j| {
            i / 9 == j / 9 || i % 9 == j % 9 || (i / 27, i % 9 / 3) == (j / 27, j % 9 / 3)
        }) {
            write!(axioms, "ObjectPropertyAssertion(:sees :c{i} :c{j})").unwrap();
        }
    }
    let reasoner = open(&axioms, Engine::Auto).unwrap();
    let digit = |cell: usize| {
        let types = reasoner.realize().unwrap().types(&iri(&format!("c{cell}")));
        let mut classes = types.into_iter().flat_map(|group| group.members());
        classes
            .find_map(|class| class.strip_prefix("urn:t:Holds"))
            .unwrap_or("?")
    };
    assert_eq!(String::from_iter((0..9).map(digit)), "534678912");
}

/// `Plain` is tested first, and leaves a model of `Part` that leans on the individual.
#[test]
fn a_cached_model_is_not_used_once_its_individual_changes() {
    check(
        "SubClassOf(:Part ObjectIntersectionOf(:Good ObjectHasValue(:in :o))) DisjointClasses(:Good :Bad)
         SubClassOf(:Plain ObjectSomeValuesFrom(:r :Part)) SubClassOf(:Spoiler :Plain)
         SubClassOf(:Spoiler ObjectSomeValuesFrom(:s ObjectIntersectionOf(ObjectOneOf(:o)
             ObjectAllValuesFrom(ObjectInverseOf(:in) :Bad))))
         ClassAssertion(ObjectSomeValuesFrom(ObjectInverseOf(:in) owl:Thing) :o)",
        &["Plain !< Nothing", "Spoiler < Nothing"],
    );
}

#[test]
fn a_choice_of_the_abox_is_not_taken_for_a_fact() {
    check(
        "ClassAssertion(ObjectUnionOf(:Red :Blue) :o) DisjointClasses(:Red :Blue)
         SubClassOf(:Near ObjectHasValue(:r :o))
         EquivalentClasses(:NearRed ObjectSomeValuesFrom(:r :Red)) EquivalentClasses(:NearBlue ObjectSomeValuesFrom(:r :Blue))
         SubClassOf(:A ObjectIntersectionOf(:Near ObjectAllValuesFrom(:r ObjectComplementOf(:Red))))
         SubClassOf(:B ObjectIntersectionOf(:Near ObjectAllValuesFrom(:r ObjectComplementOf(:Blue))))",
        &["Near !< NearRed", "Near !< NearBlue", "A < NearBlue", "B < NearRed", "A !< Nothing", "B !< Nothing"],
    );
}

#[test]
fn a_definition_with_a_universal_is_recognised_at_any_depth() {
    check(
        "EquivalentClasses(:Vegan ObjectIntersectionOf(:Dish ObjectAllValuesFrom(:has :Plant)))
         EquivalentClasses(:VeganMenu ObjectSomeValuesFrom(:offers :Vegan)) DisjointClasses(:Vegan :Roast)
         SubClassOf(:Salad ObjectIntersectionOf(:Dish ObjectAllValuesFrom(:has :Leaf))) SubClassOf(:Leaf :Plant)
         SubClassOf(:Lunch ObjectSomeValuesFrom(:offers :Salad))
         SubClassOf(:Odd ObjectSomeValuesFrom(:offers ObjectIntersectionOf(:Salad :Roast)))",
        &["Salad < Vegan", "Dish !< Vegan", "Lunch < VeganMenu", "Odd < Nothing"],
    );
}

#[test]
fn the_top_and_bottom_properties_link_everything_and_nothing() {
    check(
        "SubClassOf(:Rule ObjectAllValuesFrom(owl:topObjectProperty :Ruled))
         SubClassOf(:Rebel ObjectIntersectionOf(:Rule ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:r ObjectComplementOf(:Ruled)))))
         ClassAssertion(:Seen :a) EquivalentClasses(:Sees ObjectSomeValuesFrom(owl:topObjectProperty :Seen))
         SubObjectPropertyOf(ObjectPropertyChain(:s :s) owl:bottomObjectProperty)
         SubClassOf(:One ObjectSomeValuesFrom(:s owl:Thing)) SubClassOf(:Two ObjectSomeValuesFrom(:s :One))",
        &["Rule < Ruled", "Thing !< Ruled", "Rebel < Nothing", "Thing < Sees", "One !< Nothing", "Two < Nothing"],
    );
}

#[test]
fn every_pair_of_a_long_disjointness_is_disjoint() {
    let mut axioms = format!("DisjointClasses({})", names("C", 300));
    let pairs = [(0, 1), (0, 16), (0, 256), (17, 273), (298, 299)];
    for (a, b) in pairs {
        write!(
            axioms,
            "SubClassOf(:Both{a}x{b} ObjectIntersectionOf(:C{a} :C{b}))"
        )
        .unwrap();
    }
    let both = pairs.map(|(a, b)| format!("Both{a}x{b} < Nothing"));
    let expectations = both
        .iter()
        .map(String::as_str)
        .chain(["C0 !< Nothing", "C299 !< Nothing"]);
    check(&axioms, &Vec::from_iter(expectations));
}

#[test]
fn a_long_union_is_met_by_any_member() {
    let axioms = format!(
        "EquivalentClasses(:U ObjectUnionOf({})) SubClassOf(:Most ObjectIntersectionOf(:U ObjectComplementOf(ObjectUnionOf({}))))",
        names("C", 100),
        names("C", 99)
    );
    check(&axioms, &["C57 < U", "U !< C0", "C57 !< C0", "Most < C99"]);
}

#[test]
fn a_chain_of_plain_subclasses_can_fold_back() {
    check(
        "SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:Below :A)
         SubClassOf(:C ObjectSomeValuesFrom(:r owl:Thing)) ObjectPropertyDomain(:r :A)
         SubClassOf(:X :Y) SubClassOf(:Y :X) SubClassOf(:Void :Empty) SubClassOf(:Empty owl:Nothing)",
        &["C < A", "B < A", "Below < C", "C !< Below", "X < Y", "Y < X", "Void < Nothing"],
    );
}

#[test]
fn only_real_counting_needs_a_simple_property() {
    let with = |restriction: &str| {
        let axioms = format!(
            "TransitiveObjectProperty(:t) SubObjectPropertyOf(:t :u) SubClassOf(:A {restriction})"
        );
        open(&axioms, Engine::Auto)
    };
    for harmless in [
        "ObjectMinCardinality(0 :u)",
        "ObjectMinCardinality(1 :u)",
        "ObjectMaxCardinality(0 :u)",
    ] {
        assert!(with(harmless).is_ok(), "{harmless}");
    }
    for refused in [
        "ObjectMinCardinality(2 :u)",
        "ObjectMaxCardinality(1 :u)",
        "ObjectHasSelf(:u)",
    ] {
        assert!(
            matches!(with(refused), Err(Error::Unsupported(_))),
            "{refused}"
        );
    }
}

#[test]
fn a_huge_maximum_is_decided_unless_it_is_tested_for() {
    let many = "ObjectMaxCardinality(2147483647 :r)";
    check(
        &format!("SubClassOf(:A {many}) SubClassOf(:A ObjectMinCardinality(2 :r))"),
        &["A !< Nothing"],
    );
    let defined = open(&format!("EquivalentClasses(:A {many})"), Engine::Auto).unwrap();
    assert!(matches!(defined.classify(), Err(Error::Undecided(_))));
}

/// In a model where `r8` links every pair and `i1` is no `C3`, `i2` is a `C4` and nothing is a `C6`.
#[test]
fn a_lemma_about_one_individual_is_not_made_general() {
    check(
        "Declaration(Class(:C2))
         Declaration(Class(:C3))
         Declaration(Class(:C4))
         Declaration(Class(:C5))
         Declaration(Class(:C6))
         Declaration(Class(:C7))
         Declaration(Class(:C8))
         Declaration(ObjectProperty(:r4))
         Declaration(ObjectProperty(:r6))
         Declaration(ObjectProperty(:r8))
         Declaration(ObjectProperty(:r10))
         Declaration(ObjectProperty(:r12))
         Declaration(NamedIndividual(:i0))
         Declaration(NamedIndividual(:i1))
         Declaration(NamedIndividual(:i2))
         SubObjectPropertyOf(:r4 :r4)
         SubObjectPropertyOf(:r4 :r4)
         SubObjectPropertyOf(ObjectPropertyChain(:r6 :r6) :r6)
         SubObjectPropertyOf(:r4 :r6)
         SubObjectPropertyOf(ObjectPropertyChain(:r4 :r8) :r8)
         SubObjectPropertyOf(ObjectPropertyChain(:r8 :r8) :r8)
         SubObjectPropertyOf(:r4 :r8)
         AnnotationAssertion(<urn:glaux:vocab#transitiveClosureOf> :r10 :r8)
         AnnotationAssertion(<urn:glaux:vocab#transitiveClosureOf> :r12 :r10)
         SubClassOf(owl:Thing ObjectIntersectionOf(ObjectSomeValuesFrom(:r10 ObjectOneOf(:i0)) ObjectUnionOf(:C3 ObjectOneOf(:i1))))
         SubClassOf(:C5 ObjectAllValuesFrom(:r10 ObjectUnionOf(:C4 ObjectOneOf(:i1))))
         SubClassOf(:C2 ObjectHasSelf(:r4))
         SubClassOf(:C4 ObjectIntersectionOf(:C3 ObjectComplementOf(ObjectOneOf(:i0)) ObjectSomeValuesFrom(:r10 ObjectOneOf(:i0))))
         SubClassOf(ObjectComplementOf(:C4) ObjectAllValuesFrom(:r10 ObjectSomeValuesFrom(:r8 :C2)))
         EquivalentClasses(:C6 ObjectSomeValuesFrom(:r10 ObjectAllValuesFrom(:r8 :C3)))
         EquivalentClasses(:C7 ObjectAllValuesFrom(:r10 ObjectAllValuesFrom(:r8 ObjectComplementOf(:C5))))
         EquivalentClasses(:C8 ObjectSomeValuesFrom(:r4 ObjectHasSelf(:r4)))
         SubClassOf(owl:Thing ObjectUnionOf(ObjectOneOf(:i0) ObjectOneOf(:i1) ObjectOneOf(:i2)))",
        &["C4 !< C6", "C4 < C3"],
    );
}

/// `i1 = i2` may be a `C4` with an `r6` loop and two more predecessors that are no `C3`.
#[test]
fn an_inequality_with_a_merged_successor_is_not_carried_to_other_nodes() {
    check(
        "SubObjectPropertyOf(:r6 :r4)
         SubObjectPropertyOf(ObjectPropertyChain(:r8 :r8) :r8)
         SubObjectPropertyOf(:r4 :r8)
         SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:r4) :r4) :r10)
         SubClassOf(:C4 ObjectIntersectionOf(:C3 ObjectAllValuesFrom(:r10 ObjectOneOf(:i2))))
         SubClassOf(ObjectComplementOf(:C4) ObjectAllValuesFrom(:r8 ObjectSomeValuesFrom(ObjectInverseOf(:r10) :C4)))
         SubClassOf(owl:Thing ObjectMaxCardinality(1 :r6 owl:Thing))
         EquivalentClasses(:C5 ObjectMaxCardinality(2 ObjectInverseOf(:r4) ObjectSomeValuesFrom(:r6 owl:Thing)))
         EquivalentClasses(:C6 ObjectMaxCardinality(1 ObjectInverseOf(:r4) ObjectComplementOf(:C3)))
         ClassAssertion(ObjectMaxCardinality(2 ObjectInverseOf(:r4) :C6) :i1)
         ObjectPropertyAssertion(:r6 :i1 :i1)",
        &["C4 !< C5", "C4 !< C6", "C4 < C3"],
    );
}

#[test]
fn a_block_ends_when_a_merge_makes_its_blocker_lean_on_its_parent() {
    check(
        "ClassAssertion(ObjectIntersectionOf(ObjectSomeValuesFrom(ObjectInverseOf(:r) :W)
             ObjectMaxCardinality(1 ObjectInverseOf(:r))) :a)
         SubClassOf(:W ObjectHasValue(:r :b)) ClassAssertion(ObjectMinCardinality(2 :s :W) :c)
         SubClassOf(:Q ObjectIntersectionOf(ObjectOneOf(:a) ObjectOneOf(:b)))",
        &["Q < Nothing", "W !< Nothing"],
    );
}

#[test]
fn a_block_ends_when_a_neighbour_comes_to_meet_a_pending_need_of_its_blocker() {
    check(
        "SubClassOf(:Q ObjectSomeValuesFrom(:r :W)) SubClassOf(:Q ObjectSomeValuesFrom(:s :V))
         SubClassOf(:Q ObjectSomeValuesFrom(:t :S)) InverseFunctionalObjectProperty(:r)
         SubClassOf(:V ObjectIntersectionOf(ObjectSomeValuesFrom(:r :W) ObjectComplementOf(:A)))
         SubClassOf(:W ObjectSomeValuesFrom(:u :C))
         SubClassOf(:X ObjectSomeValuesFrom(ObjectInverseOf(:r) :A))
         SubClassOf(:S ObjectSomeValuesFrom(:v :E))
         SubClassOf(:Y ObjectAllValuesFrom(ObjectInverseOf(:t) :A))
         SubClassOf(:C ObjectUnionOf(:C1 :C2)) SubClassOf(:C1 owl:Nothing)
         SubClassOf(:C2 ObjectAllValuesFrom(ObjectInverseOf(:u) :X))
         SubClassOf(:E ObjectUnionOf(:E1 :E2)) SubClassOf(:E1 owl:Nothing)
         SubClassOf(:E2 ObjectAllValuesFrom(ObjectInverseOf(:v) :Y))",
        &["Q < Nothing", "V < Nothing", "W !< Nothing"],
    );
}

/// Two successors are blocked by one element. In a copy the parent replaces only the one that it counts.
#[test]
fn the_checker_accepts_a_blocker_that_stands_in_for_two_successors() {
    check(
        "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C))
         Declaration(Class(:D)) Declaration(Class(:E)) Declaration(ObjectProperty(:s))
         SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:A ObjectSomeValuesFrom(ObjectInverseOf(:r) :A))
         EquivalentClasses(:D ObjectSomeValuesFrom(:r :E))
         SubClassOf(:A ObjectMaxCardinality(1 ObjectInverseOf(:r))) SubClassOf(:B ObjectUnionOf(:C :D))
         EquivalentClasses(:C ObjectIntersectionOf(ObjectSomeValuesFrom(:r :A) ObjectSomeValuesFrom(ObjectInverseOf(:s) :A)))",
        &["A !< Nothing", "C !< Nothing"],
    );
}

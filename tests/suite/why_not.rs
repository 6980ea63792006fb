//! `glaux explain --why-not`

use glaux::why_not::Cause;
use glaux::{Explainer, Ontology};
use serde_json::Value;

use crate::common::{Folder, root};

const SALAD: &str = "EquivalentClasses(:PlantDish ObjectIntersectionOf(:Dish ObjectAllValuesFrom(:has :Plant)))
    SubClassOf(:Salad :Dish) SubClassOf(:Salad ObjectSomeValuesFrom(:has :Leaf)) SubClassOf(:Leaf :Plant)";

fn ask(axioms: &str, question: &str, format: &str) -> String {
    let arguments = [
        "explain",
        "in.ofn",
        "-a",
        question,
        "--why-not",
        "--to",
        format,
    ];
    Folder::with(axioms).glaux(&arguments).expect(1).stdout
}

fn why_not(axioms: &str, question: &str) -> Value {
    let answer: Value = serde_json::from_str(&ask(axioms, question, "json")).unwrap();
    answer["explanations"][0]["whyNot"].clone()
}

/// Each hint as its causes and axioms, on one line.
fn hints(axioms: &str, question: &str) -> Vec<String> {
    let why_not = why_not(axioms, question);
    Vec::from_iter(why_not["hints"].as_array().unwrap().iter().map(|hint| {
        let axioms = hint["axioms"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| &it["axiom"]);
        let words = hint["causes"].as_array().unwrap().iter().chain(axioms);
        Vec::from_iter(words.map(|it| it.as_str().unwrap())).join("; ")
    }))
}

#[test]
fn the_parts_a_counterexample_and_the_cause() {
    let question = "Salad SubClassOf PlantDish";
    assert_eq!(
        ask(SALAD, question, "text"),
        "Salad SubClassOf PlantDish does not follow
  Of the definition of PlantDish:
    Dish follows
    has only Plant does not follow
  A counterexample: a Salad that also has something that is no Plant
    x1: Salad
      has x2: not Plant
      has x3: Leaf
  A likely cause: a missing `only`. It would follow with:
    Salad SubClassOf has only Leaf
"
    );
    assert!(ask(SALAD, question, "md").contains("- `has only Plant` does not follow\n"));
    assert!(ask(SALAD, question, "dot").contains("q0x0 -> q0x1 [label=\"has\"];"));
    let plain = Folder::with(SALAD).glaux(&["explain", "in.ofn", "-a", question]);
    let plain = plain.expect(1).says("--why-not");
    assert_eq!(plain.stdout, "Salad SubClassOf PlantDish does not follow\n");
}

#[test]
fn each_usual_cause_is_named() {
    let cheesy = "SubClassOf(:Cheesy :Pizza) SubClassOf(:Cheesy ObjectSomeValuesFrom(:has :Cheese))
        SubClassOf(:Margherita ObjectIntersectionOf(:Pizza ObjectSomeValuesFrom(:has :Mozzarella))) SubClassOf(:Mozzarella :Cheese)";
    assert_eq!(
        hints(cheesy, "Margherita SubClassOf Cheesy"),
        ["primitiveClass; Cheesy EquivalentTo Pizza and (has some Cheese)"]
    );
    let meatless = "SubClassOf(:Leaf :Plant) SubClassOf(:Plant :Food) SubClassOf(:Meat :Food)
        SubClassOf(:Salad ObjectSomeValuesFrom(:has :Leaf)) EquivalentClasses(:Meatless ObjectComplementOf(ObjectSomeValuesFrom(:has :Meat)))";
    let question = "Salad SubClassOf Meatless";
    assert_eq!(
        hints(
            &format!("{meatless} SubClassOf(:Salad ObjectAllValuesFrom(:has :Leaf))"),
            question
        ),
        ["notDisjoint; Meat DisjointWith Plant"]
    );
    assert_eq!(
        hints(meatless, question),
        ["missingOnly; notDisjoint; Salad SubClassOf has only Leaf; Meat DisjointWith Plant"]
    );
    let children = "ObjectPropertyAssertion(:child :ann :a) ObjectPropertyAssertion(:child :ann :b) ObjectPropertyAssertion(:child :ann :c)";
    assert_eq!(
        hints(children, "ann Type child min 3"),
        ["notDifferent; DifferentIndividuals: a, b, c"]
    );
    assert_eq!(
        hints(children, "ann Type child max 3"),
        ["missingOnly; ann Type child only {a, b, c}"]
    );
    let bob = r#"DataPropertyAssertion(:age :bob "15"^^xsd:integer)"#;
    assert_eq!(
        hints(bob, "bob Type age only xsd:integer[<= 17]"),
        ["missingOnly; bob Type age only {15}"]
    );
    let ancestors = "TransitiveObjectProperty(:ancestor) SubObjectPropertyOf(:parent :ancestor)
        SubClassOf(:Heir ObjectSomeValuesFrom(:ancestor :King))";
    assert_eq!(
        hints(ancestors, "Heir SubClassOf parent some Thing"),
        ["transitiveForClosure; ancestor TransitiveClosureOf parent"]
    );
}

#[test]
fn a_hint_that_empties_a_class_is_not_given() {
    // With `only Leaf` there could be no salad, and so every salad would be a plant dish.
    let bacon = "SubClassOf(ObjectSomeValuesFrom(:has :Leaf) ObjectSomeValuesFrom(:has ObjectComplementOf(:Plant)))";
    assert_eq!(
        hints(&format!("{SALAD} {bacon}"), "Salad SubClassOf PlantDish"),
        [""; 0]
    );
    let same =
        "SameIndividual(:a :b) ObjectPropertyAssertion(:r :x :a) ObjectPropertyAssertion(:r :x :b)";
    assert_eq!(hints(same, "x Type r min 2"), [""; 0]);
}

#[test]
fn a_disjointness_is_lifted_only_as_far_as_other_classes_allow() {
    let pets = "SubClassOf(:Cat :Pet) SubClassOf(:Pet :Kept) Declaration(Class(:Fish))";
    let question = "Cat SubClassOf not Fish";
    assert_eq!(
        hints(pets, question),
        ["notDisjoint; Fish DisjointWith Kept"]
    );
    let goldfish = format!("{pets} SubClassOf(:Goldfish ObjectIntersectionOf(:Pet :Fish))");
    assert_eq!(
        hints(&goldfish, question),
        ["notDisjoint; Cat DisjointWith Fish"]
    );
}

#[test]
fn a_counterexample_is_nothing_that_it_need_not_be() {
    for big in ["A", "B"] {
        let axioms = format!(
            "SubClassOf(:Dish ObjectUnionOf(:A :B)) SubClassOf(:{big} ObjectMinCardinality(3 :has))
             Declaration(Class(:Soup)) Declaration(ObjectProperty(:from)) Declaration(NamedIndividual(:rome))"
        );
        let text = ask(&axioms, "Dish SubClassOf from value rome", "text");
        assert!(
            text.contains("a Dish that has no from link to rome"),
            "{text}"
        );
        let example = &why_not(&axioms, "Dish SubClassOf Soup")["counterexample"];
        assert_eq!(example["edges"], serde_json::json!([]));
    }
}

#[test]
fn an_infinite_counterexample_shows_its_loop() {
    let numbers = "SubClassOf(:Number ObjectSomeValuesFrom(:next :Number)) InverseFunctionalObjectProperty(:next)
        SubClassOf(:Zero ObjectIntersectionOf(:Number ObjectAllValuesFrom(ObjectInverseOf(:next) owl:Nothing))) Declaration(Class(:Odd))";
    let example = &why_not(numbers, "Zero SubClassOf Odd")["counterexample"];
    assert_eq!(example["extent"], "infinite");
    let text = ask(numbers, "Zero SubClassOf Odd", "text");
    assert!(text.contains("next a new copy of x"), "{text}");
    // Without a zero, a number can be its own successor.
    let text = ask(numbers, "Number SubClassOf Odd", "text");
    assert!(
        text.contains("\n      next x1: Number, not Odd\n  None"),
        "{text}"
    );
    let plain = "SubClassOf(:Number ObjectSomeValuesFrom(:next :Number)) Declaration(Class(:Odd))";
    let example = &why_not(plain, "Number SubClassOf Odd")["counterexample"];
    assert_eq!(example["extent"], "finite");
}

#[test]
fn what_follows_is_explained_as_ever() {
    let arguments = [
        "explain",
        "in.ofn",
        "-a",
        "Salad SubClassOf Dish",
        "--why-not",
    ];
    let run = Folder::with(SALAD).glaux(&arguments).expect(0);
    assert!(
        run.stdout
            .starts_with("Salad SubClassOf Dish follows, because")
    );
}

/// The causes that are named once the pizza ontology has lost some axioms and gained others.
fn pizza_causes(is_lost: fn(&str) -> bool, gained: &[&str], question: &str) -> Vec<Vec<Cause>> {
    let path = root().join("../shared/corpus/pizza/source/pizza.fss.owl");
    let (whole, mut edited) = (
        Ontology::load(&path).unwrap(),
        Ontology::load(&path).unwrap(),
    );
    edited.retain(|it| !is_lost(&whole.render(it)));
    edited.extend(gained.iter().flat_map(|it| whole.parse_axioms(it).unwrap()));
    let question = whole.parse_axioms(question).unwrap();
    let why_not = Explainer::new(&edited)
        .unwrap()
        .why_not(&question)
        .unwrap()
        .unwrap();
    assert!(why_not.counterexample.is_some());
    why_not.hints.into_iter().map(|it| it.causes).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn five_classic_mistakes_with_pizzas() {
    let vegetarian = "Margherita SubClassOf VegetarianPizza";
    let closure = |it: &str| it.starts_with("Margherita SubClassOf hasTopping only");
    assert_eq!(
        pizza_causes(closure, &[], vegetarian),
        [[Cause::MissingOnly]]
    );

    let definition = |it: &str| it.starts_with("CheeseyPizza EquivalentTo");
    let conditions = ["CheeseyPizza SubClassOf Pizza, hasTopping some CheeseTopping"];
    let causes = pizza_causes(
        definition,
        &conditions,
        "Margherita SubClassOf CheeseyPizza",
    );
    assert_eq!(causes, [[Cause::PrimitiveClass]]);

    let disjointness = |it: &str| it.contains("DisjointWith") && it.contains("MeatTopping");
    assert_eq!(
        pizza_causes(disjointness, &[], vegetarian),
        [[Cause::NotDisjoint]]
    );

    let difference = |it: &str| it.starts_with("DifferentIndividuals");
    let origins =
        ["Cajun SubClassOf hasCountryOfOrigin value France, hasCountryOfOrigin value America"];
    let causes = pizza_causes(
        difference,
        &origins,
        "Cajun SubClassOf hasCountryOfOrigin min 2",
    );
    assert_eq!(causes, [[Cause::NotDifferent]]);

    let bases = |it: &str| it.contains("Base") && it.contains("SubPropertyOf");
    let question = "hasIngredient some MeatTopping SubClassOf hasTopping some Thing";
    assert_eq!(
        pizza_causes(bases, &[], question),
        [[Cause::TransitiveForClosure]]
    );
}

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::*;
use crate::testing::{Features, functional_syntax, random_kb};
use crate::{Equivalences, Gate, Generator, Parent, ReleaseOptions, is_logical};

fn pipeline(axioms: &str) -> Pipeline {
    let text = format!("Prefix(:=<http://t/>) Ontology(<http://t/o> {axioms})");
    Pipeline::new(Ontology::parse(text).unwrap(), &Options::default())
}

fn lines(pipeline: &Pipeline) -> BTreeSet<String> {
    let ontology = pipeline.ontology();
    let logical = ontology.own_axioms().iter().filter(|it| is_logical(it));
    logical.map(|it| ontology.render(it)).collect()
}

/// What a step adds, with `+`, and removes, with `-`.
fn changes(axioms: &str, step: impl Fn(&mut Pipeline) -> Result<Tally, Error>) -> Vec<String> {
    let mut pipeline = pipeline(axioms);
    let before = lines(&pipeline);
    step(&mut pipeline).unwrap();
    let after = lines(&pipeline);
    let added = after.difference(&before).map(|it| format!("+{it}"));
    Vec::from_iter(added.chain(before.difference(&after).map(|it| format!("-{it}"))))
}

/// Few names and many inclusions, so that cycles of every kind are common.
fn tangle(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut text = "Prefix(:=<http://t/>) Ontology(\n".to_owned();
    for _ in 0..rng.usize(4..14) {
        let [a, b, c] = [(); 3].map(|()| format!(":{}", rng.char('A'..='F')));
        let [p, q, r] = [(); 3].map(|()| format!(":{}", rng.char('p'..='q')));
        let count = ["Min", "Max", "Exact"][rng.usize(..3)];
        text += &match rng.u8(..16) {
            0..5 => format!("SubClassOf({a} {b})\n"),
            5..10 => format!("SubClassOf({a} ObjectSomeValuesFrom({p} {b}))\n"),
            10 => format!("SubClassOf(ObjectSomeValuesFrom({p} {a}) {b})\n"),
            11 => format!("SubObjectPropertyOf(ObjectPropertyChain({p} {q}) {p})\n"),
            12 => format!("TransitiveObjectProperty({r})\n"),
            13 => format!(
                "EquivalentClasses({a} ObjectIntersectionOf({b} Object{count}Cardinality({} :s {c})))\n",
                rng.u8(..3)
            ),
            _ => format!(
                "EquivalentClasses({a} ObjectIntersectionOf({b} ObjectSomeValuesFrom({p} {c})))\n"
            ),
        };
    }
    text + ")"
}

fn entails(premise: &Ontology, conclusion: &Ontology, options: &Options) -> Result<bool, Error> {
    let claims = Vec::from_iter(conclusion.axioms().filter(|it| is_logical(it)).cloned());
    Ok(Reasoner::with_options(premise, options)?
        .entails(&claims)?
        .holds())
}

#[test]
fn relax_reduce_and_materialize_keep_the_models() {
    let (mut added, mut removed, base) = ([0; 3], 0, Options::default().threads(1));
    for seed in 0..240 {
        let text = match seed % 4 {
            0 => functional_syntax(&random_kb(seed, Features::sroiq(seed))),
            _ => tangle(seed),
        };
        let mut rng = Rng::with_seed(seed);
        let options = base
            .clone()
            .deadline(Instant::now() + Duration::from_secs(5));
        let input = Ontology::parse(&text).unwrap();
        let mut pipeline = Pipeline::new(input.clone(), &options);
        for _ in 0..4 {
            let step = rng.usize(..3);
            let outcome = match step {
                0 => pipeline.relax(&RelaxOptions {
                    exclude_named_classes: rng.bool(),
                    include_subclass_of: rng.bool(),
                    enforce_obo_format: rng.bool(),
                }),
                1 => pipeline.materialize(&MaterializeOptions::default()),
                _ => pipeline.reduce(&ReduceOptions {
                    named_classes_only: rng.u8(..3) == 0,
                    include_subproperties: rng.bool(),
                    ..ReduceOptions::default()
                }),
            };
            let verdicts = outcome.and_then(|tally| {
                added[step] += tally.added;
                removed += tally.removed;
                let output = pipeline.ontology();
                Ok([
                    entails(&input, output, &options)?,
                    entails(output, &input, &options)?,
                ])
            });
            match verdicts {
                Ok(verdicts) => assert_eq!(verdicts, [true; 2], "seed {seed}, step {step}\n{text}"),
                Err(Error::Inconsistent | Error::Gate(_)) => {}
                Err(Error::Unsupported(_) | Error::Interrupted { .. }) => break,
                Err(error) => panic!("seed {seed}: {error}"),
            }
        }
    }
    assert!(
        added[0] > 100 && added[1] > 100 && removed > 100,
        "{added:?} {removed}"
    );
}

#[test]
fn relax_takes_no_successor_from_an_upper_bound() {
    let axioms = "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectMaxCardinality(1 :p :C)
        ObjectIntersectionOf(ObjectExactCardinality(2 :q :C) ObjectMinCardinality(0 :r :C))))";
    assert_eq!(
        changes(axioms, |it| it.relax(&RelaxOptions::default())),
        ["+A SubClassOf B", "+A SubClassOf q some C"]
    );
}

#[test]
fn reduce_keeps_one_way_out_of_a_cycle_and_drops_what_then_follows() {
    let axioms = "SubClassOf(:A :B) SubClassOf(:B :A) SubClassOf(:A :C) SubClassOf(:B :C)
        SubClassOf(:Z :A) SubClassOf(:Z :C)";
    assert_eq!(
        changes(axioms, |it| it.reduce(&ReduceOptions::default())),
        ["-B SubClassOf C", "-Z SubClassOf C"]
    );
}

#[test]
fn steps_share_a_classification_until_the_models_change() {
    let mut pipeline = pipeline("EquivalentClasses(:A ObjectIntersectionOf(:B :C))");
    let top = |it: &mut Pipeline| it.reasoner().unwrap().classify().unwrap().clone();
    let first = top(&mut pipeline);
    pipeline.reason(&ReleaseOptions::default()).unwrap();
    pipeline.relax(&RelaxOptions::default()).unwrap();
    pipeline.reduce(&ReduceOptions::default()).unwrap();
    pipeline
        .merge(Vec::new(), &MergeOptions::default())
        .unwrap();
    assert_eq!(top(&mut pipeline).top(), first.top());
    let other = self::pipeline("SubClassOf(:C :D)").into_ontology();
    pipeline
        .merge(vec![other], &MergeOptions::default())
        .unwrap();
    assert!(top(&mut pipeline).is_below("http://t/A", "http://t/D"));
}

#[test]
fn merge_keeps_the_anonymous_individuals_of_its_inputs_apart() {
    let mut merged = pipeline("DisjointClasses(:A :B :C) ClassAssertion(:A _:x)");
    let others = ["ClassAssertion(:B _:x)", "ClassAssertion(:C _:x)"];
    let others = others.map(|it| pipeline(it).into_ontology());
    let tally = merged.merge(others.into(), &MergeOptions::default());
    assert_eq!(tally.unwrap().added, 2);
    assert!(merged.reasoner().unwrap().is_consistent().unwrap());
}

#[test]
fn names_and_links_hide_each_other() {
    let mut pipeline = pipeline(
        "SubClassOf(:A :B) SubClassOf(:B ObjectSomeValuesFrom(:p :F)) ObjectPropertyDomain(:p :D)
         EquivalentClasses(:E ObjectSomeValuesFrom(:p :G)) SubClassOf(:G :F)",
    );
    let links = pipeline
        .reasoner()
        .unwrap()
        .links(&["http://t/p"], &|_| true);
    let links = links.unwrap();
    let shown = |all: &[Parent]| {
        let lexicon = pipeline.ontology().lexicon();
        Vec::from_iter(
            all.iter()
                .map(|it| lexicon.render_class_expression(&it.expression())),
        )
    };
    assert_eq!(shown(links.parents("http://t/A")), ["B"]);
    assert_eq!(shown(links.parents("http://t/B")), ["p some F"]);
    assert_eq!(shown(links.parents("http://t/E")), ["p some F"]);
    assert_eq!(shown(links.equivalents("http://t/E")), ["p some G"]);
}

#[test]
fn known_failures_keep_their_axioms_and_gain_none() {
    let axioms = "SubClassOf(:U :A) SubClassOf(:A :B) SubClassOf(:U :B) DisjointClasses(:U :B)
        SubClassOf(:X :Y) SubClassOf(:Y :X) SubClassOf(:X :A) SubClassOf(:Z :X) SubClassOf(:Z :B)
        ObjectPropertyDomain(:empty :U) SubClassOf(:A ObjectSomeValuesFrom(:p :B))
        ClassAssertion(:Z :z)";
    let mut wanted = ReleaseOptions {
        equivalences: Equivalences::AssertedOnly,
        generators: Generator::ALL.to_vec(),
        ..ReleaseOptions::default()
    };
    let failures = pipeline(axioms).failures(wanted.equivalences).unwrap();
    assert!(
        failures
            .iter()
            .map(|it| &it[9..])
            .eq(["U", "X", "Y", "empty"])
    );
    for new in &failures {
        wanted.known_failures = &failures - &BTreeSet::from([new.clone()]);
        let Err(Error::Gate(gate)) = pipeline(axioms).reason(&wanted) else {
            panic!("{new} passed");
        };
        assert!(matches!(gate, Gate::Equivalences(_)) || gate.axioms().len() == 1);
    }
    wanted.known_failures = failures;
    let changes = changes(axioms, |it| {
        it.reason(&wanted)?;
        it.materialize(&MaterializeOptions::default())?;
        it.reduce(&ReduceOptions::default())
    });
    let is_spared = |word: &str| ["U", "empty"].contains(&word);
    for change in &changes {
        let mut words = change[1..].split(' ');
        assert!(!words.clone().any(is_spared), "{change}");
        assert!(!matches!(words.next(), Some("X" | "Y")), "{change}");
    }
    assert!(
        changes.contains(&"-Z SubClassOf B".to_owned()),
        "{changes:?}"
    );
}

#[test]
fn a_base_keeps_every_kind_of_axiom_about_its_own() {
    let axioms = "HasKey(:ownA (:p) ()) DisjointUnion(:ownA :B :C) DifferentIndividuals(:i :ownJ)
        FunctionalDataProperty(:ownD) SubObjectPropertyOf(ObjectPropertyChain(:p :q) :ownR)
        SubClassOf(:B :ownA) ObjectPropertyRange(:p :ownA) ClassAssertion(:ownA :i)";
    assert_eq!(
        changes(axioms, |it| it
            .remove_external(&["http://t/own".to_owned()])),
        ["-B SubClassOf ownA", "-i Type ownA", "-p Range ownA"]
    );
}

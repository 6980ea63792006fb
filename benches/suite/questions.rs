//! Questions to a reasoner that has classified, as shares of the time that `classify` took.
//!
//! The questions are drawn from the ontology's own axioms `A ⊑ ∃R.X`, so that they have answers.

use std::time::{Duration, Instant};

use fastrand::Rng;
use glaux::horned_owl::model::{
    ClassExpression as Ce, Component, ObjectPropertyExpression as Ope, SubClassOf,
};
use glaux::{Ontology, Options, Reasoner};

const NAMED_GOAL: f64 = 1.0 / 1_000.0;
const COMPLEX_GOAL: f64 = 1.0 / 20.0;
const CALLS: usize = 100;

/// `A`, `R` and `X` come from one axiom, and `B`, `S` and `Y` from another. `P` is a parent of `A`,
/// and `Z` one of `X`. What has `SubClassOf` goes to `entails`, and the rest to `query`.
const NAMED: [&str; 3] = ["A SubClassOf P", "A SubClassOf B", "P"];
const COMPLEX: [&str; 10] = [
    "R some X",
    "P and R some Z",
    "R some (Z and S some Y)",
    "A or B",
    "P and not A",
    "A SubClassOf R some Z",
    "A SubClassOf S some Y",
    "P and R some X SubClassOf A",
    "A and B SubClassOf Nothing",
    "A SubClassOf R only X",
];

pub fn run(files: &[String]) -> bool {
    let met = Vec::from_iter(files.iter().map(|file| measure(file)));
    println!("Goals: medians under 1/1,000 on named classes, and under 1/20 on all complex calls.");
    !met.contains(&false)
}

/// The IRIs of each `A ⊑ ∃R.X`.
fn links(ontology: &Ontology) -> Vec<[&str; 3]> {
    let links = ontology.axioms().filter_map(|it| match &it.component {
        Component::SubClassOf(SubClassOf {
            sub: Ce::Class(class),
            sup:
                Ce::ObjectSomeValuesFrom {
                    ope: Ope::ObjectProperty(role),
                    bce,
                },
        }) => match &**bce {
            Ce::Class(filler) => Some([&*class.0, &*role.0, &*filler.0]),
            _ => None,
        },
        _ => None,
    });
    links.collect()
}

fn measure(file: &str) -> bool {
    let ontology = Ontology::load_with(file, &Options::default().skip_annotations(true)).unwrap();
    let reasoner = Reasoner::new(&ontology).unwrap();
    let start = Instant::now();
    let classes = reasoner.classify().unwrap();
    let classification = start.elapsed();

    let (mut random, links) = (Rng::with_seed(1), links(&ontology));
    let parent = |iri| {
        let group = classes.group(iri).and_then(|it| it.parents().next());
        group.and_then(|it| it.members().next()).unwrap_or(iri)
    };
    let mut ask = |form: &str| {
        let [[a, r, x], [b, s, y]] = [(); 2].map(|()| links[random.usize(..links.len())]);
        let iris = [a, r, x, b, s, y, parent(a), parent(x)];
        let text = form.split_inclusive([' ', '(', ')']).map(|word| {
            let name = word.trim_end_matches([' ', '(', ')']);
            let place = "ARXBSYPZ".find(name).filter(|_| name.len() == 1);
            place.map_or(word.to_owned(), |at| {
                format!("<{}>{}", iris[at], &word[1..])
            })
        });
        time(&ontology, &reasoner, &String::from_iter(text))
    };
    let mut rounds = |forms: &[&'static str]| {
        let forms = forms.iter().cycle().take(CALLS);
        Vec::from_iter(forms.map(|&form| (form, ask(form))))
    };
    let (named, complex) = (rounds(&NAMED), rounds(&COMPLEX));

    println!("{file}: `classify` takes {classification:.1?}, without loading.\n");
    println!("| Question | Median | Share | Slowest |\n|---|---|---|---|");
    let row = |title: &str, calls: &[(&str, Duration)], form: Option<&str>| {
        let own = calls
            .iter()
            .filter(|it| form.is_none_or(|form| form == it.0));
        let mut times = Vec::from_iter(own.map(|it| it.1));
        times.sort_unstable();
        let (median, slowest) = (times[times.len() / 2], times[times.len() - 1]);
        let share = median.div_duration_f64(classification);
        println!(
            "| {title} | {median:.1?} | 1/{:.0} | {slowest:.1?} |",
            1.0 / share
        );
        share
    };
    let shares = NAMED.map(|form| row(&format!("`{form}`"), &named, Some(form)));
    for form in COMPLEX {
        row(&format!("`{form}`"), &complex, Some(form));
    }
    let share = row("all complex calls", &complex, None);
    let kept = reasoner.stats().into_iter();
    let kept = kept.filter(|it| it.0 == "questions on the kept session");
    let rebuilt = CALLS as u64 - kept.map(|it| it.1).sum::<u64>();
    println!("\n{rebuilt} of the {CALLS} complex calls needed a rebuild.\n");
    shares.iter().all(|&share| share < NAMED_GOAL) && share < COMPLEX_GOAL
}

/// The time of the call alone, without reading the question.
fn time(ontology: &Ontology, reasoner: &Reasoner, text: &str) -> Duration {
    if text.contains("SubClassOf") {
        let axioms = ontology.parse_axioms(text).unwrap();
        let start = Instant::now();
        reasoner.entails(&axioms).unwrap();
        return start.elapsed();
    }
    let expression = ontology.parse_class_expression(text).unwrap();
    let start = Instant::now();
    reasoner.query(&expression).unwrap();
    start.elapsed()
}

//! On random ontologies, justifications, releases and diffs are checked against a reasoner on the
//! whole ontology, which knows nothing of modules or snapshots.

use std::ops::Range;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::agreement::data_axioms;
use crate::owl::{Kind, declared};
use crate::testing::{Features, functional_syntax, random_kb};
use crate::translate::is_claim;
use crate::{
    Axiom, Changes, Error, Explainer, Explanation, Generator, Ontology, Options, Premise, Reasoner,
    Release, ReleaseOptions, Snapshot,
};

pub(super) struct Case {
    pub(super) text: String,
    pub(super) ontology: Ontology,
    pub(super) options: Options,
    pub(super) random: Rng,
}

impl Case {
    /// A third each has SROIQ alone, data and keys, and closures or unions.
    fn new(seed: u64, options: &Options) -> Self {
        let (mut random, sroiq) = (Rng::with_seed(seed), Features::sroiq(seed));
        let is_extended = seed % 3 == 2;
        let features = Features {
            abox: sroiq.abox || seed % 3 == 1,
            closures: is_extended && !seed.is_multiple_of(4),
            unions: is_extended && seed % 4 < 2,
            jumps: seed.is_multiple_of(5),
            counting: sroiq.counting && !(is_extended && sroiq.nominals),
            ..sroiq
        };
        let printed = functional_syntax(&random_kb(seed, features));
        let mut text = format!("# seed {seed}\n{}", printed.strip_suffix(")\n").unwrap());
        // The names that the printer gives to inverses must outlive the axioms that define them.
        for rest in printed.split("InverseObjectProperties(").skip(1) {
            let name = rest.split(' ').next().unwrap();
            text += &format!("Declaration(ObjectProperty({name}))\n");
        }
        text.extend((seed % 3 == 1).then(|| data_axioms(&mut random)));
        text.push(')');
        Self {
            ontology: Ontology::parse_with(&text, options).unwrap(),
            text,
            options: options.clone(),
            random,
        }
    }

    pub(super) fn names(&self, kind: Kind) -> Vec<String> {
        let declarations = self
            .ontology
            .axioms()
            .filter_map(|it| declared(&it.component));
        Vec::from_iter(declarations.filter(|it| it.0 == kind).map(|it| it.1.into()))
    }

    /// A reasoner for these axioms and the ontology's declarations.
    pub(super) fn reasoner<'a>(
        &'a self,
        axioms: impl Iterator<Item = &'a Axiom>,
    ) -> Result<Reasoner, Error> {
        // A rule acts on a declared individual, so that declaration is a premise like any other.
        let is_name =
            |it: &Axiom| declared(&it.component).is_some_and(|it| it.0 == Kind::NamedIndividual);
        let declarations = (self.ontology.axioms()).filter(|it| !is_claim(it) && !is_name(it));
        Reasoner::with_options(
            &declarations.chain(axioms).cloned().collect(),
            &self.options,
        )
    }

    pub(super) fn follows(&self, premises: &[&Premise], goal: &[Axiom]) -> Result<bool, Error> {
        let reasoner = self.reasoner(premises.iter().flat_map(|it| &it.axioms))?;
        Ok(reasoner.entails(goal)?.holds())
    }

    /// Gives the number of justifications that needed a premise.
    pub(super) fn verify(&self, explanation: &Explanation, goal: &[Axiom]) -> Result<usize, Error> {
        let context = format!(
            "{}\n{}",
            self.ontology.lexicon().render_all(goal),
            self.text
        );
        let (mut dropped, mut checked) = (Vec::new(), 0);
        for (index, one) in explanation.justifications.iter().enumerate() {
            let premises = Vec::from_iter(&one.premises);
            assert!(!explanation.justifications[..index].contains(one));
            assert!(self.follows(&premises, goal)?, "{one:?} fails {context}");
            // Entailment is monotone, so the largest proper subsets speak for all.
            for at in (0..premises.len()).filter(|_| one.minimal) {
                let rest = [&premises[..at], &premises[at + 1..]].concat();
                assert!(
                    !self.follows(&rest, goal)?,
                    "{rest:?} is enough for {context}"
                );
            }
            checked += usize::from(one.minimal && !premises.is_empty());
            dropped.extend(premises.get(index % premises.len().max(1)).copied());
        }
        if explanation.exhaustive && dropped.len() == explanation.justifications.len() {
            let is_left = |axiom: &&Axiom| dropped.iter().all(|it| !it.axioms.contains(axiom));
            let rest = self.reasoner(self.ontology.axioms().filter(is_left))?;
            assert!(!rest.entails(goal)?.holds(), "one is missing for {context}");
        }
        Ok(checked)
    }

    pub(super) fn goals(&mut self) -> Vec<Vec<Axiom>> {
        let kinds = [Kind::Class, Kind::ObjectProperty, Kind::NamedIndividual];
        let names = kinds.map(|kind| self.names(kind));
        let texts = (0..40).map(|_| {
            let [c, d, r, s, a, b] = [0, 0, 1, 1, 2, 2].map(|kind| {
                let name = self.random.choice(&names[kind]);
                format!("<{}>", name.map_or("", |it| it))
            });
            match self.random.u8(..13) {
                0..=2 => format!("{c} SubClassOf {d}"),
                3 => format!("{c} SubClassOf {r} some {d}"),
                4 => format!("{r} some {c} SubClassOf {s} some Thing"),
                5 => format!("{c} DisjointWith {d}"),
                6 => format!("{r} SubPropertyOf {s}"),
                7 => format!("Transitive: {r}"),
                8 => format!("{a} Type {c}"),
                9 => format!("{a} {r} {b}"),
                10 => format!("{a} SameAs {b}"),
                11 => format!("{a} d0 \"a\""),
                _ => format!("{c} SubClassOf d1 some rdfs:Literal"),
            }
        });
        let texts = Vec::from_iter(texts);
        Vec::from_iter(texts.iter().flat_map(|it| self.ontology.parse_axioms(it)))
    }

    fn justifications(&mut self) -> Result<usize, Error> {
        let goals = self.goals();
        let explainer = Explainer::with_options(&self.ontology, &self.options)?;
        let contradiction = self.ontology.parse_axioms("Thing SubClassOf Nothing")?;
        let inconsistency = explainer.explain_inconsistency(3)?;
        assert_eq!(
            inconsistency.holds(),
            !explainer.reasoner().is_consistent()?
        );
        let mut checked = self.verify(&inconsistency, &contradiction)?;
        if inconsistency.holds() {
            return Ok(checked);
        }
        for goal in &goals {
            checked += self.verify(&explainer.explain(goal, 3)?, goal)?;
        }
        let mut covered = Vec::new();
        for root in explainer.root_causes(2)? {
            let goal = format!("<{}> SubClassOf Nothing", root.class);
            checked += self.verify(&root.explanation, &self.ontology.parse_axioms(&goal)?)?;
            let first = &root.explanation.justifications[0];
            for gone in first.premises.iter().filter(|_| first.minimal) {
                let rest = first.premises.iter().filter(|&it| it != gone);
                let rest = self.reasoner(rest.flat_map(|it| &it.axioms))?;
                assert_eq!(
                    rest.classify()?.unsatisfiable().next(),
                    None,
                    "{}",
                    self.text
                );
            }
            covered.extend(root.dependants.into_iter().chain([root.class]));
        }
        let mut all = Vec::from_iter(explainer.reasoner().classify()?.unsatisfiable());
        all.sort_unstable();
        covered.sort_unstable();
        covered.dedup();
        assert_eq!(covered, all, "{}", self.text);
        Ok(checked)
    }

    fn release(&mut self) -> Result<usize, Error> {
        let random = &mut self.random;
        let wanted = ReleaseOptions {
            generators: Vec::from_iter(Generator::ALL.iter().copied().filter(|_| random.bool())),
            include_indirect: random.u8(..4) == 0,
            exclude_duplicates: random.bool(),
            annotate: random.bool(),
            ..ReleaseOptions::default()
        };
        let release = Release::new(&self.ontology, &wanted, &self.options)?;
        let input = Reasoner::with_options(&self.ontology, &self.options)?;
        assert!(input.entails(&release.added)?.holds(), "{}", self.text);
        let output = Reasoner::with_options(&release.axioms().cloned().collect(), &self.options);
        let removed = Vec::from_iter(release.removed.iter().copied().cloned());
        assert!(
            output.expect(&self.text).entails(&removed)?.holds(),
            "{}",
            self.text
        );

        let disjoint = ReleaseOptions {
            generators: vec![Generator::DisjointClasses],
            contents: crate::Contents::Inferences,
            ..ReleaseOptions::default()
        };
        let found = Release::new(&self.ontology, &disjoint, &self.options)?.added;
        let (classes, mut pairs) = (self.names(Kind::Class), Vec::new());
        for (at, one) in classes.iter().enumerate() {
            for other in &classes[..at] {
                let pair = format!("<{one}> DisjointWith <{other}>");
                pairs.extend(self.ontology.parse_axioms(&pair)?);
            }
        }
        let expected = input.entails(&pairs)?.verdicts.into_iter().filter(|&it| it);
        assert_eq!(found.len(), expected.count(), "{}", self.text);
        Ok(1)
    }

    /// Between the ontology and a part of it, a diff lists only real changes, and some if there are any.
    fn diff(&mut self) -> Result<usize, Error> {
        let mut random = self.random.fork();
        let is_kept = |it: &&Axiom| !crate::owl::is_logical(it) || random.u8(..5) > 0;
        let old = self.reasoner(self.ontology.axioms().filter(is_kept))?;
        let new = Reasoner::with_options(&self.ontology, &self.options)?;
        let (before, after) = (
            Snapshot::new(&self.ontology, &old)?,
            Snapshot::new(&self.ontology, &new)?,
        );
        assert_eq!(after.to_string().parse(), Ok(after.clone()));
        let diff = before.diff(&after);
        assert!(diff.lost.is_empty(), "{diff:?}\n{}", self.text);
        assert_eq!(after.diff(&before).lost, diff.gained);

        let gained = &diff.gained;
        let pairs = |pairs: &[(String, String)], keyword| {
            Vec::from_iter(pairs.iter().map(|(a, b)| format!("<{a}> {keyword} <{b}>")))
        };
        let mut texts = [
            pairs(&gained.subsumptions, "SubClassOf"),
            pairs(&gained.types, "Type"),
        ]
        .concat();
        texts.extend(
            gained
                .unsatisfiable
                .iter()
                .map(|it| format!("<{it}> SubClassOf Nothing")),
        );
        let groups = gained.equivalences.iter();
        texts.extend(groups.map(|it| format!("EquivalentClasses: <{}>", it.join(">, <"))));
        let listed = texts
            .iter()
            .flat_map(|it| self.ontology.parse_axioms(it).unwrap());
        let listed = Vec::from_iter(listed);
        assert!(new.entails(&listed)?.holds(), "{diff:?}\n{}", self.text);
        assert!(!old.entails(&listed)?.verdicts.contains(&true), "{diff:?}");
        assert_eq!(diff.is_empty(), before == after, "{}", self.text);
        Ok(diff.gained.len())
    }

    /// Two parts of the ontology. Of all the relations that one has, a refined diff lists just those
    /// that the other does not entail; and it is empty just if each entails the other.
    fn relations(&mut self) -> Result<usize, Error> {
        let parts = [(); 2].map(|()| {
            let is_kept = |it: &&Axiom| !crate::owl::is_logical(it) || self.random.u8(..6) > 0;
            Ontology::from_iter(self.ontology.axioms().filter(is_kept).cloned())
        });
        // Links are slow to find where there are closures, so more of those cases are passed over.
        self.options = (self.options.clone()).deadline(Instant::now() + Duration::from_secs(1));
        let (mut explainers, mut snapshots) = (Vec::new(), Vec::new());
        for part in &parts {
            let explainer = Explainer::with_options(part, &self.options)?;
            let snapshot = Snapshot::with_relations(part, explainer.reasoner())?;
            assert_eq!(snapshot.to_string().parse(), Ok(snapshot.clone()));
            assert!(snapshot.diff(&snapshot).is_empty(), "{}", self.text);
            explainers.push(explainer);
            snapshots.push(snapshot);
        }
        let [old, new] = [0, 1].map(|it| explainers[it].reasoner());
        let mut diff = snapshots[0].diff(&snapshots[1]);
        diff.refine(Some(&explainers[0]), Some(&explainers[1]))?;

        let empty: Snapshot = "glaux snapshot 2\nscope relations\nend".parse().unwrap();
        let relations = |it: &Changes| {
            [
                &*it.links,
                &it.properties,
                &it.same_individuals,
                &it.assertions,
            ]
            .concat()
        };
        let mut all = relations(&empty.diff(&snapshots[1]).gained);
        assert!(new.entails(&all)?.holds(), "{all:?}\n{}", self.text);
        let mut verdicts = old.entails(&all)?.verdicts.into_iter();
        all.retain(|_| verdicts.next() == Some(false));
        assert_eq!(relations(&diff.gained), all, "{}", self.text);

        let stated = Vec::from_iter(parts[1].axioms().filter(|it| is_claim(it)).cloned());
        let holds = old.entails(&stated)?.holds();
        assert_eq!(diff.gained.is_empty(), holds, "{diff:?}\n{}", self.text);
        assert!(!old.entails(&diff.gained.axioms)?.verdicts.contains(&true));
        Ok(all.len())
    }
}

/// Asserts that the cases had at least `least` things to check between them.
pub(super) fn check(seeds: Range<u64>, least: usize, test: fn(&mut Case) -> Result<usize, Error>) {
    let options = Options::default().threads(2).verify(true);
    // A few cases with jumps take very long, and are passed over.
    let options = || {
        options
            .clone()
            .deadline(Instant::now() + Duration::from_secs(5))
    };
    let checked = seeds.map(|seed| match test(&mut Case::new(seed, &options())) {
        Ok(checked) => checked,
        Err(
            Error::Inconsistent
            | Error::Gate(_)
            | Error::Unsupported(_)
            | Error::Undecided(_)
            | Error::Interrupted { .. },
        ) => 0,
        Err(error) => panic!("seed {seed}: {error}"),
    });
    let checked: usize = checked.sum();
    println!("checked {checked}");
    assert!(checked >= least, "only {checked} were checked");
}

#[test]
fn each_justification_entails_its_axiom_and_no_part_of_it_does() {
    check(0..120, 300, Case::justifications);
}

#[test]
fn a_release_means_what_its_input_does() {
    check(0..200, 40, Case::release);
}

#[test]
fn a_diff_lists_what_is_newly_entailed() {
    check(0..200, 60, Case::diff);
}

#[test]
fn a_diff_with_relations_lists_what_is_newly_entailed() {
    check(0..150, 60, Case::relations);
}

#[test]
#[ignore = "takes minutes"]
fn editing_at_length() {
    check(1_000..3_000, 5_000, Case::justifications);
    check(1_000..4_000, 600, Case::release);
    check(1_000..4_000, 1_000, Case::diff);
    check(1_000..4_000, 1_000, Case::relations);
}

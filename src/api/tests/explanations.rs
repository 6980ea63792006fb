//! On random ontologies, gists, repairs, counterexamples and hints are checked against a reasoner on
//! the whole ontology, which knows nothing of modules or traces.

use std::collections::BTreeSet;
use std::fmt::Write;

use horned_owl::model::{
    Atom, ClassAssertion, ClassExpression as Ce, Component, IArgument, NamedIndividual, Variable,
};

use super::editing::{Case, check};
use crate::owl::Kind;
use crate::why_not::{Counterexample, Extent};
use crate::{Axiom, Error, Explainer, Ontology, Premise, Reasoner, Repair};

impl Case {
    /// Gives every other case two DL-safe rules, and all of them enough axioms to be traced.
    fn enrich(&mut self) {
        let [classes, roles] = [Kind::Class, Kind::ObjectProperty].map(|it| self.names(it));
        let mut more = String::new();
        for _ in 0..2 * self.random.u8(..2) {
            let [c, d, r] = [&classes, &classes, &roles].map(|it| self.random.choice(it).unwrap());
            let (x, y) = ("Variable(<urn:x>)", "Variable(<urn:y>)");
            let body = format!("ClassAtom(<{c}> {x}) ObjectPropertyAtom(<{r}> {x} {y})");
            more += &format!("DLSafeRule(Body({body}) Head(ClassAtom(<{d}> {y})))\n");
        }
        for step in 0..16 {
            more += &format!("SubClassOf(<urn:far{step}> <urn:far{}>)\n", step + 1);
        }
        self.text.pop();
        self.text += &format!("{more}SubClassOf(<{}> <urn:far0>))", classes[0]);
        self.ontology = Ontology::parse_with(&self.text, &self.options).unwrap();
    }

    fn without(&self, premises: &[&Premise]) -> Result<Reasoner, Error> {
        let removed = Vec::from_iter(premises.iter().flat_map(|it| &it.axioms));
        let is_left = |it: &&Axiom| removed.iter().all(|gone| gone.component != it.component);
        let rest = self.ontology.axioms().filter(is_left).cloned().collect();
        Reasoner::with_options(&rest, &self.options)
    }

    fn with(&self, axioms: &[Axiom]) -> Result<Reasoner, Error> {
        let all = self.ontology.axioms().chain(axioms).cloned().collect();
        Reasoner::with_options(&all, &self.options)
    }

    /// Whether the picture is a model. It names every element, so rules and keys are kept to `<urn:named>`.
    fn admits(&self, picture: Vec<Axiom>) -> Result<bool, Error> {
        let named = || Ce::from(crate::owl::iri("urn:named"));
        let guarded = self.ontology.axioms().cloned().map(|mut axiom| {
            match &mut axiom.component {
                Component::Rule(rule) => rule.body.extend(["urn:x", "urn:y"].map(|it| {
                    let (pred, arg) = (named(), IArgument::Variable(Variable(crate::owl::iri(it))));
                    Atom::ClassAtom { pred, arg }
                })),
                Component::HasKey(key) => {
                    key.ce = Ce::ObjectIntersectionOf(vec![named(), key.ce.clone()])
                }
                _ => {}
            }
            axiom
        });
        Reasoner::with_options(&guarded.chain(picture).collect(), &self.options)?.is_consistent()
    }

    fn context(&self, goal: &[Axiom]) -> String {
        format!(
            "{}\n{}",
            self.ontology.lexicon().render_all(goal),
            self.text
        )
    }

    fn traced_justifications(&mut self) -> Result<usize, Error> {
        self.enrich();
        let (goals, mut checked) = (self.goals(), 0);
        let explainer = Explainer::with_options(&self.ontology, &self.options)?;
        for (goal, explanation) in goals.iter().zip(explainer.explain_each(&goals, 1)?) {
            let (context, holds) = (self.context(goal), explanation.holds());
            assert_eq!(
                holds,
                explainer.reasoner().entails(goal)?.holds(),
                "{context}"
            );
            checked += self.verify(&explanation, goal)?;
            for one in &explanation.justifications {
                let gists = one.premises.iter().flat_map(|it| match &it.gist {
                    Some(gist) => std::slice::from_ref(gist),
                    None => &it.axioms,
                });
                let gists = Vec::from_iter(gists.cloned());
                assert!(
                    self.reasoner(gists.iter())?.entails(goal)?.holds(),
                    "{context}"
                );
                assert!(
                    self.follows(&Vec::from_iter(&one.premises), &gists)?,
                    "{context}"
                );
            }
        }
        Ok(checked)
    }

    fn verify_repairs(&self, repairs: &[Repair], goal: &[Axiom]) -> Result<usize, Error> {
        let context = self.context(goal);
        for (index, repair) in repairs.iter().enumerate() {
            assert!(!repairs[..index].contains(repair));
            let premises = Vec::from_iter(&repair.premises);
            let remains = self.without(&premises)?.entails(goal)?.holds();
            assert!(!remains, "{repair:?} does not mend {context}");
            for at in 0..premises.len() {
                let fewer = [&premises[..at], &premises[at + 1..]].concat();
                let remains = self.without(&fewer)?.entails(goal)?.holds();
                assert!(remains, "{fewer:?} is enough to mend {context}");
            }
        }
        assert!(repairs.is_sorted_by_key(|it| it.lost));
        Ok(repairs.len())
    }

    fn repairs(&mut self) -> Result<usize, Error> {
        self.enrich();
        let (goals, mut checked) = (self.goals(), 0);
        let explainer = Explainer::with_options(&self.ontology, &self.options)?;
        if !explainer.is_consistent()? {
            let contradiction = self.ontology.parse_axioms("Thing SubClassOf Nothing")?;
            return self.verify_repairs(&explainer.repair_inconsistency(3)?, &contradiction);
        }
        let roots = explainer
            .root_causes(1)?
            .into_iter()
            .map(|it| vec![it.axiom()]);
        for goal in roots.chain(goals).take(8) {
            let repairs = explainer.repairs(&goal, 3)?;
            let why = explainer.explain(&goal, 1)?.justifications;
            let can_be_mended = why.first().is_some_and(|it| !it.premises.is_empty());
            assert_eq!(
                !repairs.is_empty(),
                can_be_mended,
                "{}",
                self.context(&goal)
            );
            checked += self.verify_repairs(&repairs, &goal)?;
        }
        Ok(checked)
    }

    /// Axioms that allow only this domain, these classes, and these edges or more.
    fn as_axioms(&self, example: &Counterexample) -> Vec<Axiom> {
        let names = Vec::from_iter((0..example.elements.len()).map(|x| format!("<urn:e{x}>")));
        let mut text = format!("SubClassOf(owl:Thing ObjectOneOf({}))", names.join(" "));
        text.extend(
            (names.len() > 1).then(|| format!("DifferentIndividuals({})", names.join(" "))),
        );
        for (name, element) in names.iter().zip(&example.elements) {
            for class in self.names(Kind::Class) {
                let class = match element.classes.contains(&class) {
                    true => format!("<{class}>"),
                    false => format!("ObjectComplementOf(<{class}>)"),
                };
                write!(text, "ClassAssertion({class} {name})").unwrap();
            }
            for individual in &element.individuals {
                write!(text, "SameIndividual(<{individual}> {name})").unwrap();
                write!(text, "ClassAssertion(<urn:named> {name})").unwrap();
            }
        }
        for edge in &example.edges {
            let (property, from, to) = (&edge.property, &names[edge.from], &names[edge.to]);
            write!(text, "ObjectPropertyAssertion(<{property}> {from} {to})").unwrap();
        }
        let picture = Ontology::parse(format!("Ontology({text})")).unwrap();
        picture.axioms().cloned().collect()
    }

    /// Denies each link that is not implied, so that the interpretation is the one that is shown.
    fn closed(&self, example: &Counterexample) -> Result<Vec<Axiom>, Error> {
        let mut axioms = self.as_axioms(example);
        let is_about_roles = |it: &&Axiom| {
            let mut kinds = BTreeSet::new();
            crate::services::explanation::mentions(&it.component, &mut |kind, _| {
                _ = kinds.insert(kind)
            });
            let text = crate::functional_syntax(it);
            kinds.into_iter().eq([Kind::ObjectProperty])
                && !text.contains("Functional")
                && !text.contains("Class")
        };
        let edges = axioms
            .iter()
            .filter(|it| crate::functional_syntax(it).starts_with("ObjectPropertyAssertion"));
        let roles = self.reasoner(self.ontology.axioms().filter(is_about_roles).chain(edges))?;
        let (size, mut links) = (example.elements.len(), String::new());
        for role in self.names(Kind::ObjectProperty) {
            for (from, to) in (0..size * size).map(|it| (it / size, it % size)) {
                write!(
                    links,
                    "ObjectPropertyAssertion(<{role}> <urn:e{from}> <urn:e{to}>)"
                )
                .unwrap();
            }
        }
        let read = |text: String| {
            Vec::from_iter(
                Ontology::parse(format!("Ontology({text})"))
                    .unwrap()
                    .axioms()
                    .skip(1)
                    .cloned(),
            )
        };
        let denials =
            read(links.replace("ObjectPropertyAssertion", "NegativeObjectPropertyAssertion"));
        let verdicts = roles.entails(&read(links))?.verdicts;
        axioms.extend(
            denials
                .into_iter()
                .zip(verdicts)
                .filter(|it| !it.1)
                .map(|it| it.0),
        );
        Ok(axioms)
    }

    fn counterexamples(&mut self) -> Result<usize, Error> {
        let (goals, mut checked) = (self.goals(), 0);
        let explainer = Explainer::with_options(&self.ontology, &self.options)?;
        for goal in goals.iter().take(6) {
            let (why_not, context) = (explainer.why_not(goal)?, self.context(goal));
            assert_eq!(
                why_not.is_none(),
                explainer.reasoner().entails(goal)?.holds(),
                "{context}"
            );
            let Some((failed, example)) = why_not.and_then(|it| it.failed.zip(it.counterexample))
            else {
                continue;
            };
            assert!(!example.outline(self.ontology.lexicon()).is_empty());
            if example.extent != Extent::Finite || example.elements.len() > 8 {
                continue;
            }
            let mut picture = self.closed(&example)?;
            picture.extend(breach(&failed, &example));
            match self.admits(picture) {
                Err(Error::Undecided(_) | Error::Unsupported(_)) => {}
                verdict => {
                    assert!(verdict?, "{example:#?} is no counterexample to {context}");
                    checked += 1;
                }
            }
        }
        Ok(checked)
    }

    fn counterexamples_with_rules(&mut self) -> Result<usize, Error> {
        self.enrich();
        self.counterexamples()
    }

    fn hints(&mut self) -> Result<usize, Error> {
        self.enrich();
        let [classes, roles] = [Kind::Class, Kind::ObjectProperty].map(|it| self.names(it));
        let mut goals = self.goals();
        goals.truncate(2);
        // Each usual mistake is planted among the random axioms, which may spoil its cure.
        let [c, d, e, r] =
            [&classes, &classes, &classes, &roles].map(|it| self.random.choice(it).unwrap());
        self.text.pop();
        self.text += &format!(
            "SubClassOf(<urn:S> ObjectIntersectionOf(<{c}> ObjectSomeValuesFrom(<{r}> <{d}>)))
             SubClassOf(<urn:P> ObjectIntersectionOf(<{c}> ObjectSomeValuesFrom(<{r}> owl:Thing)))
             ObjectPropertyAssertion(<{r}> <urn:a> <urn:b>) ObjectPropertyAssertion(<{r}> <urn:a> <urn:c>))"
        );
        self.ontology = Ontology::parse_with(&self.text, &self.options)?;
        for question in [
            format!("<urn:S> SubClassOf <{r}> only <{d}>"),
            format!("<urn:S> SubClassOf not <{e}>"),
            "<urn:S> SubClassOf <urn:P>".to_owned(),
            "<urn:b> DifferentFrom <urn:c>".to_owned(),
        ] {
            goals.push(self.ontology.parse_axioms(&question)?);
        }
        let (explainer, mut checked) = (Explainer::with_options(&self.ontology, &self.options)?, 0);
        for goal in &goals {
            for hint in explainer.why_not(goal)?.into_iter().flat_map(|it| it.hints) {
                let answer = self.with(&hint.axioms)?.entails(goal)?;
                assert!(
                    answer.consistent && answer.holds(),
                    "{hint:?} {}",
                    self.context(goal)
                );
                checked += 1;
            }
        }
        Ok(checked)
    }
}

/// That the first element breaks the failed axiom, and where the path of a property's question ends.
fn breach(failed: &Axiom, example: &Counterexample) -> Vec<Axiom> {
    let member = |x: usize, ce| {
        let element = NamedIndividual(crate::owl::iri(&format!("urn:e{x}")));
        Axiom::from(ClassAssertion::new(ce, element.into()))
    };
    let not = |class: &Ce<_>| Ce::ObjectComplementOf(Box::new(class.clone()));
    let mut axioms = match &failed.component {
        Component::SubClassOf(it) => vec![member(0, it.sub.clone()), member(0, not(&it.sup))],
        Component::ClassAssertion(it) => {
            vec![ClassAssertion::new(not(&it.ce), it.i.clone()).into()]
        }
        other => panic!("{other:?} is no inclusion"),
    };
    let end = crate::services::explanation::why_not::path_end();
    for (x, element) in example.elements.iter().enumerate() {
        let (class, holds) = (
            end.clone().into(),
            element.classes.iter().any(|it| **it == *end),
        );
        axioms.push(member(x, if holds { class } else { not(&class) }));
    }
    axioms
}

#[test]
fn traced_justifications_are_minimal_and_their_gists_are_enough() {
    check(0..45, 100, Case::traced_justifications);
}

#[test]
fn a_repair_mends_and_no_part_of_it_does() {
    check(0..45, 50, Case::repairs);
}

#[test]
fn a_finite_counterexample_satisfies_every_axiom_and_breaks_the_question() {
    check(0..45, 40, Case::counterexamples);
    check(45..75, 20, Case::counterexamples_with_rules);
}

#[test]
fn a_hint_makes_the_question_follow_and_keeps_a_model() {
    check(0..45, 30, Case::hints);
}

#[test]
#[ignore = "takes minutes"]
fn explanations_at_length() {
    check(1_000..1_600, 1_000, Case::traced_justifications);
    check(1_000..1_600, 500, Case::repairs);
    check(1_000..2_000, 500, Case::counterexamples_with_rules);
    check(1_000..2_000, 200, Case::hints);
}

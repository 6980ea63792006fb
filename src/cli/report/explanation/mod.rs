//! What is explained, and the words that every format of an explanation shares.

mod json;
mod markdown;
mod premises;
mod text;
mod why_not;

pub(in crate::cli) use self::json::{CaseJson, SharedJson};
pub(in crate::cli) use self::markdown::shared_markdown;
pub(in crate::cli) use self::text::shared_text;
pub(in crate::cli) use self::why_not::dot;
use super::sort_titles;
use crate::cli::text::count;
use crate::{
    Axiom, Error, Explainer, Explanation, Justification, Ontology, Page, Repair, RootCause,
    SharedAxiom, WhyNot,
};

/// How many dependants a report for people names, and how many shared axioms.
const NAMED: usize = 5;

/// What is explained.
pub(in crate::cli) enum Topic {
    /// As it is shown.
    Axiom(String),
    Inconsistency,
    Class(RootCause),
    Property(String),
}

pub(in crate::cli) struct Case<'a> {
    pub ontology: &'a Ontology,
    pub topic: Topic,
    /// What follows, unless that is a contradiction.
    pub claim: Vec<Axiom>,
    pub explanation: Explanation,
    /// If they were asked for.
    pub repairs: Option<Vec<Repair>>,
    /// If that was asked for, and it does not follow.
    pub why_not: Option<WhyNot>,
    /// The search for root causes goes on, or was cut short.
    pub may_have_more_dependants: bool,
    /// Even where several statements share one.
    pub gives_all_lines: bool,
}

/// Makes text from the input safe for one format.
type Quote<'a> = &'a dyn Fn(&str) -> String;

impl<'a> Case<'a> {
    pub fn new(
        ontology: &'a Ontology,
        topic: Topic,
        claim: Vec<Axiom>,
        explanation: Explanation,
    ) -> Self {
        Self {
            ontology,
            topic,
            claim,
            explanation,
            repairs: None,
            why_not: None,
            may_have_more_dependants: false,
            gives_all_lines: false,
        }
    }

    pub fn of_root(ontology: &'a Ontology, root: RootCause) -> Self {
        let (claim, explanation) = (vec![root.axiom()], root.explanation.clone());
        Self::new(ontology, Topic::Class(root), claim, explanation)
    }

    pub fn of_inconsistency(explainer: &'a Explainer, max: usize) -> Result<Self, Error> {
        let (topic, explanation) = (Topic::Inconsistency, explainer.explain_inconsistency(max)?);
        Ok(Self::new(explainer.ontology(), topic, vec![], explanation))
    }

    pub fn of_property(explainer: &'a Explainer, iri: &str, max: usize) -> Result<Self, Error> {
        let claim = crate::Gate::UnsatisfiableProperties(vec![iri.into()]).axioms();
        let (topic, explanation) = (Topic::Property(iri.into()), explainer.explain(&claim, max)?);
        Ok(Self::new(explainer.ontology(), topic, claim, explanation))
    }

    pub fn of_axioms(
        explainer: &'a Explainer,
        axioms: &[Axiom],
        max: usize,
    ) -> Result<Self, Error> {
        Ok(Self::of_each(explainer, &[axioms.to_vec()], max)?.remove(0))
    }

    pub fn of_each(
        explainer: &'a Explainer,
        questions: &[Vec<Axiom>],
        max: usize,
    ) -> Result<Vec<Self>, Error> {
        let ontology = explainer.ontology();
        let each = questions
            .iter()
            .zip(explainer.explain_each(questions, max)?);
        Ok(Vec::from_iter(each.map(|(axioms, explanation)| {
            let topic = Topic::Axiom(ontology.lexicon().render_all(axioms));
            Self::new(ontology, topic, axioms.clone(), explanation)
        })))
    }

    pub fn find_repairs(&mut self, explainer: &Explainer, max: usize) -> Result<(), Error> {
        self.repairs = match self.topic {
            _ if !self.explanation.holds() => None,
            Topic::Inconsistency => Some(explainer.repair_inconsistency(max)?),
            _ => Some(explainer.repairs(&self.claim, max)?),
        };
        Ok(())
    }

    pub fn add_to(&self, page: &mut Page) {
        let (heading, repairs) = (self.heading(&str::to_owned), self.repairs.as_deref());
        match (&self.topic, &self.why_not) {
            (_, Some(why_not)) => page.why_not(&heading, why_not),
            (Topic::Class(root), _) => page.root_cause(root, repairs.unwrap_or_default()),
            _ => page.explanation(&heading, &self.explanation, repairs.unwrap_or_default()),
        };
    }

    /// Nothing unless it was asked why not.
    fn sections(&self, quote: Quote) -> Vec<(String, Vec<(usize, String)>)> {
        let why_not = self.why_not.iter();
        why_not
            .flat_map(|it| it.sections(self.ontology.lexicon(), quote))
            .collect()
    }

    fn heading(&self, quote: Quote) -> String {
        let name = |iri| quote(&self.ontology.lexicon().short_name(iri));
        match &self.topic {
            Topic::Axiom(axiom) if self.explanation.holds() => format!("{} follows", quote(axiom)),
            Topic::Axiom(axiom) => format!("{} does not follow", quote(axiom)),
            Topic::Inconsistency => "The ontology is inconsistent".to_owned(),
            Topic::Class(root) => format!("{} is unsatisfiable", name(&root.class)),
            Topic::Property(property) => {
                format!("The property {} is unsatisfiable", name(property))
            }
        }
    }

    fn dependants(&self, quote: Quote) -> Option<String> {
        let Topic::Class(RootCause { dependants, .. }) = &self.topic else {
            return None;
        };
        let lexicon = self.ontology.lexicon();
        let mut titles = Vec::from_iter(dependants.iter().map(|iri| lexicon.title(iri)));
        sort_titles(&mut titles);
        let named = Vec::from_iter(titles.iter().take(NAMED).map(|title| quote(title)));
        let more = if titles.len() > NAMED { ", …" } else { "" };
        let least = if self.may_have_more_dependants {
            "at least "
        } else {
            ""
        };
        let total = count(titles.len(), "dependant");
        (!titles.is_empty()).then(|| format!("It has {least}{total}: {}{more}", named.join(", ")))
    }

    /// `Justification 1 of 2`, where there is more to say than that it is one.
    fn caption(&self, index: usize) -> Option<String> {
        let (number, total) = (index + 1, self.explanation.justifications.len());
        match self.explanation.exhaustive {
            _ if total == 1 => None,
            true => Some(format!("Justification {number} of {total}")),
            false => Some(format!("Justification {number} of at least {total}")),
        }
    }
}

fn note(justification: &Justification) -> Option<&'static str> {
    match justification.premises[..] {
        [] => Some("It holds in every ontology."),
        _ => (!justification.minimal)
            .then_some("This may not be minimal: glaux cannot decide every part of it."),
    }
}

const NO_REPAIR: &str = "No removal of axioms changes that.";

/// `Repair 1 (mends 2 classes, loses 3 subsumptions)`
fn repair_caption(index: usize, repair: &Repair) -> String {
    let mends = (repair.mended > 0).then(|| format!("mends {}, ", count(repair.mended, "class")));
    let loses = match repair.lost {
        0 => "no subsumption".to_owned(),
        lost => count(lost, "subsumption"),
    };
    let (number, mends) = (index + 1, mends.unwrap_or_default());
    format!("Repair {number} ({mends}loses {loses})")
}

const SHARED: &str = "Axioms that several root causes share";

fn impact(shared: &SharedAxiom) -> String {
    let (classes, roots) = (count(shared.classes, "class"), count(shared.roots, "root"));
    format!("breaks {classes} through {roots}")
}

/// The shared axioms to list, and a last line for the others. Those that tie with the first are
/// never cut off, since any of them may be the culprit.
fn foremost(shared: &[SharedAxiom]) -> (&[SharedAxiom], Option<String>) {
    let tied = shared.partition_point(|it| it.classes == shared[0].classes);
    let (listed, rest) = shared.split_at(tied.max(NAMED).min(shared.len()));
    let more = (!rest.is_empty()).then(|| format!("and {} more", rest.len()));
    (listed, more)
}

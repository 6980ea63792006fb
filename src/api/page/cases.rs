//! Explanations on a page.

use std::collections::BTreeSet;

use super::data::{self, Case, Span, Step};
use super::{Page, REPAIRS_PER_ROOT};
use crate::api::{
    Diagnosis, Error, Explainer, Explanation, Premise, Repair, RootCause, SharedAxiom, WhyNot,
};

const MOST_REPAIRED: usize = 10;
/// A repair costs a classification, so roots get them until this many axioms have been classified
/// for each rank: all of a small ontology's roots, and the first few of one like Uberon.
const AXIOMS_TO_REPAIR: usize = 300_000;

impl Page<'_> {
    /// Adds the root causes and the axioms that they share, and finds repairs for the first few.
    /// If that fails, all the roots are added even so.
    pub fn diagnosis(&mut self, explainer: &Explainer, diagnosis: &Diagnosis) -> Result<(), Error> {
        self.shared(&diagnosis.shared_axioms());
        let size = explainer.reasoner().translation.kb.axioms.len();
        let repaired = (AXIOMS_TO_REPAIR / size.max(1)).clamp(1, MOST_REPAIRED);
        let mut failure = None;
        for (number, root) in diagnosis.roots.iter().enumerate() {
            let is_wanted = number < repaired && failure.is_none();
            let repairs = is_wanted.then(|| explainer.repairs(&[root.axiom()], REPAIRS_PER_ROOT));
            let repairs = repairs.and_then(|it| it.map_err(|error| failure = Some(error)).ok());
            self.root_cause(root, &repairs.unwrap_or_default());
        }
        if diagnosis.roots.len() > repaired {
            self.note("Only the first root causes have repairs here; `glaux explain --repairs 3` gives all.");
        }
        failure.map_or(Ok(()), Err)
    }

    /// Adds an explanation under a heading, with any repairs.
    pub fn explanation(
        &mut self,
        heading: &str,
        explanation: &Explanation,
        repairs: &[Repair],
    ) -> &mut Self {
        let case = self.case(heading.to_owned(), explanation, repairs);
        self.data.cases.push(case);
        self
    }

    /// Adds a root cause, to which its dependants then lead.
    pub fn root_cause(&mut self, root: &RootCause, repairs: &[Repair]) -> &mut Self {
        let heading = format!("{} is unsatisfiable", self.lexicon.title(&root.class));
        let case = Case {
            root: Some(self.entity(&root.class)),
            dependants: root.dependants.iter().map(|it| self.entity(it)).collect(),
            ..self.case(heading, &root.explanation, repairs)
        };
        self.data.cases.push(case);
        self
    }

    /// Lists these axioms before the root causes.
    pub fn shared(&mut self, axioms: &[SharedAxiom]) -> &mut Self {
        for one in axioms {
            let step = self.step(std::slice::from_ref(&one.premise));
            let (roots, classes) = (one.roots, one.classes);
            (self.data.shared).push(data::Shared {
                step,
                roots,
                classes,
            });
        }
        self
    }

    /// Adds, under a heading, why something does not follow.
    pub fn why_not(&mut self, heading: &str, why_not: &WhyNot) -> &mut Self {
        self.data.cases.push(Case {
            heading: heading.to_owned(),
            sections: why_not.sections(self.lexicon, &str::to_owned),
            ..Case::default()
        });
        self
    }

    fn case(&mut self, heading: String, explanation: &Explanation, repairs: &[Repair]) -> Case {
        let justifications = explanation.justifications.iter();
        let justifications = Vec::from_iter(justifications.map(|one| data::Justification {
            steps: one.steps().map(|step| self.step(step)).collect(),
            minimal: one.minimal,
        }));
        let repairs = Vec::from_iter(repairs.iter().map(|one| data::Repair {
            steps: one.premises.chunks(1).map(|it| self.step(it)).collect(),
            lost: one.lost,
            mended: one.mended,
        }));
        Case {
            heading,
            justifications,
            repairs,
            ..Case::default()
        }
    }

    fn step(&mut self, premises: &[Premise]) -> Step {
        let first = &premises[0];
        let places = first.names.iter().map(|it| &it.0).chain(&first.marked);
        let cuts = places.flat_map(|it| [it.start, it.end]);
        let cuts = Vec::from_iter(BTreeSet::from_iter(cuts.chain([0, first.text.len()])));
        let mut spans = Vec::from_iter(cuts.windows(2).map(|cut| {
            let name = first.names.iter().find(|it| it.0.contains(&cut[0]));
            let is_marked = first.marked.iter().any(|it| it.contains(&cut[0]));
            let text = first.text[cut[0]..cut[1]].to_owned();
            Span(text, name.map(|it| self.entity(&it.1)), is_marked)
        }));
        for (_, sup) in premises[1..].iter().filter_map(Premise::link) {
            let name = self.lexicon.short_name(sup).into_owned();
            spans.push(Span(" → ".to_owned(), None, false));
            spans.push(Span(name, Some(self.entity(sup)), false));
        }
        // The page travels, so it names files without their folders.
        let mut places = Vec::from_iter(premises.iter().map(|premise| {
            let file = premise.files.first().and_then(|it| it.file_name());
            let file = file.unwrap_or_default().to_string_lossy();
            (premise.line).map_or(file.to_string(), |line| format!("{file}:{line}"))
        }));
        places.dedup();
        Step {
            spans,
            place: places.join(", "),
        }
    }
}

//! `glaux explain`

mod report;
mod roots;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;

use self::report::Report;
use crate::cli::console::keep;
use crate::cli::options::Allowed;
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::{Case, Topic};
use crate::cli::text::count;
use crate::cli::{Console, Status};
use crate::{Axiom, Error, Explainer, Gate};

const THING: &str = "http://www.w3.org/2002/07/owl#Thing";

const FORMATS: &[Format] = &[
    Format::Text,
    Format::Markdown,
    Format::Json,
    Format::Html,
    Format::Dot,
];

/// Show the axioms behind an entailment, an inconsistency or the unsatisfiable classes
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  glaux explain pizza.owl --repairs 3\n  glaux explain pizza.owl --axiom 'Margherita SubClassOf VegetarianPizza' --max 3"
)]
pub(in crate::cli) struct Explain {
    /// The ontology, in any syntax; - is standard input
    file: PathBuf,
    /// An axiom in Manchester syntax; may be given more than once [default: whatever is wrong]
    #[arg(short, long, value_name = "AXIOM")]
    axiom: Vec<String>,
    /// Give up to this many justifications for each
    #[arg(short, long, value_name = "N", default_value = "1")]
    max: NonZeroUsize,
    /// For an axiom that does not follow, show what fails, a counterexample and the likely cause
    #[arg(long, requires = "axiom")]
    why_not: bool,
    /// Stop after this many root causes
    #[arg(long, value_name = "N", conflicts_with = "axiom")]
    roots: Option<NonZeroUsize>,
    /// Give up to this many sets of axioms whose removal mends each
    #[arg(long, value_name = "N")]
    repairs: Option<NonZeroUsize>,
    /// Explain the equivalences that `reason` refuses under the same option
    #[arg(
        long,
        value_name = "WHICH",
        default_value = "all",
        conflicts_with = "axiom"
    )]
    equivalent_classes_allowed: Allowed,
    /// Give line numbers even where several axioms share a line
    #[arg(long)]
    lines: bool,
    /// Write the report to this file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of the report [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(FORMATS))]
    to: Option<Format>,
}

impl Explain {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = Output::new(self.output.as_deref(), self.to, FORMATS)?;
        if output.format == Format::Dot && !self.why_not {
            bail!("DOT draws counterexamples, so it needs --axiom and --why-not");
        }
        let ontology = keep(console.load(&self.file)?);
        let questions = self.axiom.iter().map(|text| ontology.parse_axioms(text));
        let questions = questions.collect::<Result<Vec<_>, _>>()?;
        let explainer = keep(console.explainer(ontology)?);
        let mut report = Report::new(explainer, self.lines);
        let summary = match questions.is_empty() {
            true => self.diagnose(console, &output, &mut report)?,
            false => self.answer(console, &questions, &mut report)?,
        };
        if report.error.is_none() {
            let outcome = self.complete(console, &output, &mut report);
            report.keep_if_interrupted(outcome)?;
        }
        report.write(console, &output)?;
        console.summarise(&summary);
        match report.error {
            None => Ok(report.cases.iter().all(|it| it.explanation.holds()).into()),
            Some(error) => console.report_limit().ok_or(error.into()),
        }
    }

    /// Adds the repairs that are still missing. A page has the taxonomy, and some repairs, unasked.
    fn complete(
        &self,
        console: &Console,
        output: &Output,
        report: &mut Report,
    ) -> Result<(), Error> {
        let is_page_of_fault = output.format == Format::Html && self.axiom.is_empty();
        let unasked = (is_page_of_fault && !report.is_consistent).then_some(3);
        if output.format == Format::Html && report.is_consistent {
            console.watchdog.expect_partial_result();
            report.hierarchy = Some(report.explainer.reasoner().classify()?);
        }
        report.wants_first_repairs = is_page_of_fault && self.repairs.is_none();
        let Some(max) = self.repairs.map(NonZeroUsize::get).or(unasked) else {
            return Ok(());
        };
        let mut cases = report.cases.iter_mut().filter(|it| it.repairs.is_none());
        cases.try_for_each(|it| it.find_repairs(report.explainer, max))
    }

    /// Adds a case for each question, which a limit then no longer loses.
    fn add_cases(
        &self,
        console: &Console,
        questions: Vec<(Topic, Vec<Axiom>)>,
        report: &mut Report,
    ) -> Result<(), Error> {
        let (explainer, cases) = (report.explainer, &mut report.cases);
        let claims = Vec::from_iter(questions.iter().map(|it| it.1.clone()));
        let mut questions = questions.into_iter();
        let outcome = explainer.explain_in_turn(&claims, self.max.get(), |explanation| {
            console.watchdog.expect_partial_result();
            let case = |(topic, claim)| Case::new(explainer.ontology(), topic, claim, explanation);
            cases.extend(questions.next().map(case));
        });
        report.keep_if_interrupted(outcome)
    }

    /// Explains the axioms that were asked about, and gives a summary.
    fn answer(
        &self,
        console: &Console,
        questions: &[Vec<Axiom>],
        report: &mut Report,
    ) -> Result<String, Error> {
        let explainer = report.explainer;
        report.is_consistent = explainer.is_consistent()?;
        let topics = questions.iter().map(|it| about(explainer, it.clone()));
        self.add_cases(console, topics.collect(), report)?;
        (report.cases.iter()).for_each(|case| console.record(&case.explanation.warnings));
        if !report.is_consistent {
            console.warn("the ontology is inconsistent, so it entails every axiom");
        }
        if self.why_not && report.error.is_none() {
            let mut failed = report.cases.iter_mut().filter(|it| !it.explanation.holds());
            let outcome = failed.try_for_each(|case| {
                case.why_not = explainer.why_not(&case.claim)?;
                Ok(())
            });
            report.keep_if_interrupted(outcome)?;
        }
        let held = report.cases.iter().filter(|it| it.explanation.holds());
        let asked = count(questions.len(), "axiom");
        Ok(match held.count() {
            held if held == questions.len() || self.why_not => {
                format!("explained {held} of {asked}")
            }
            held => format!("explained {held} of {asked}; --why-not tells what is missing"),
        })
    }

    /// Explains the gravest kind of fault, and gives a summary.
    fn diagnose(
        &self,
        console: &Console,
        output: &Output,
        report: &mut Report,
    ) -> Result<String, Error> {
        let explainer = report.explainer;
        report.is_consistent = explainer.reasoner().is_consistent()?;
        if !report.is_consistent {
            let claim = Gate::UnsatisfiableClasses(vec![THING.into()]).axioms();
            self.add_cases(console, vec![(Topic::Inconsistency, claim)], report)?;
            return Ok("explained the inconsistency".to_owned());
        }
        let hierarchy = report.hierarchy.insert(explainer.reasoner().classify()?);
        let classes = hierarchy.unsatisfiable().count();
        if classes > 0 {
            self.find_roots(console, output, report)?;
            let roots = count(report.cases.len(), "root cause");
            let left = report.diagnosis.unexplained.len();
            let classes = count(classes - left, "unsatisfiable class");
            return Ok(match left {
                0 => format!("found {roots} of {classes}"),
                left => format!("found {roots} of {classes}; partial: {left} more not explained"),
            });
        }
        let properties = explainer.unsatisfiable_properties()?.into_iter();
        let mut faults = Vec::from_iter(properties.map(|iri| {
            let claim = Gate::UnsatisfiableProperties(vec![iri.into()]).axioms();
            (Topic::Property(iri.into()), claim)
        }));
        let mut noun = "unsatisfiable property";
        if faults.is_empty() {
            let pairs = self.forbidden(explainer)?.into_iter();
            faults.extend(pairs.map(|it| about(explainer, vec![it])));
            noun = "forbidden equivalence";
        }
        self.add_cases(console, faults, report)?;
        Ok(match report.cases.len() {
            0 => "found nothing to explain".to_owned(),
            total => format!("explained {}", count(total, noun)),
        })
    }

    fn forbidden(&self, explainer: &Explainer) -> Result<Vec<Axiom>, Error> {
        let pairs = explainer.forbidden_equivalences(self.equivalent_classes_allowed.into())?;
        Ok(Gate::Equivalences(pairs).axioms())
    }
}

fn about(explainer: &Explainer, claim: Vec<Axiom>) -> (Topic, Vec<Axiom>) {
    let text = explainer.ontology().lexicon().render_all(&claim);
    (Topic::Axiom(text), claim)
}

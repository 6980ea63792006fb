//! `glaux explain`

mod report;
mod roots;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use self::report::Report;
use crate::cli::context::keep;
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::Case;
use crate::cli::text::count;
use crate::cli::{Context, Status};
use crate::{Axiom, Equivalences, Error, Explainer, Gate};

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

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Allowed {
    #[value(alias = "true")]
    All,
    AssertedOnly,
    #[value(alias = "false")]
    None,
}

impl Explain {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let output = Output::new(self.output.as_deref(), self.to, FORMATS)?;
        if output.format == Format::Dot && !self.why_not {
            bail!("DOT draws counterexamples, so it needs --axiom and --why-not");
        }
        let ontology = keep(context.load(&self.file)?);
        let questions = self.axiom.iter().map(|text| ontology.parse_axioms(text));
        let questions = questions.collect::<Result<Vec<_>, _>>()?;
        let explainer = keep(context.explainer(ontology)?);
        let mut report = Report::new(explainer, self.lines);
        let summary = match questions.is_empty() {
            true => self.diagnose(context, &output, &mut report)?,
            false => self.answer(context, &questions, &mut report)?,
        };
        if let Some(max) = self
            .repairs
            .filter(|_| report.error.is_none() && !report.is_streamed)
        {
            context.watchdog.expect_partial_result();
            let mut cases = report.cases.iter_mut();
            report.error = cases.find_map(|it| it.find_repairs(explainer, max.get()).err());
        }
        if report.error.is_some() {
            context.watchdog.stop();
        }
        report.write(context, &output)?;
        context.summarise(&summary);
        match report.error {
            None => Ok(report.cases.iter().all(|it| it.explanation.holds()).into()),
            Some(error) => context.report_limit().ok_or(error.into()),
        }
    }

    /// Explains the axioms that were asked about, and gives a summary.
    fn answer(
        &self,
        context: &Context,
        questions: &[Vec<Axiom>],
        report: &mut Report,
    ) -> Result<String, Error> {
        report.cases = Case::of_each(report.explainer, questions, self.max.get())?;
        for case in &mut report.cases {
            context.record(&case.explanation.warnings);
            if self.why_not && !case.explanation.holds() {
                case.why_not = report.explainer.why_not(&case.claim)?;
            }
        }
        report.is_consistent = report.explainer.is_consistent()?;
        if !report.is_consistent {
            context.warn("the ontology is inconsistent, so it entails every axiom");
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
        context: &Context,
        output: &Output,
        report: &mut Report,
    ) -> Result<String, Error> {
        let (explainer, max) = (report.explainer, self.max.get());
        report.is_consistent = explainer.reasoner().is_consistent()?;
        if !report.is_consistent {
            report.cases.push(Case::of_inconsistency(explainer, max)?);
            return Ok("explained the inconsistency".to_owned());
        }
        let hierarchy = report.hierarchy.insert(explainer.reasoner().classify()?);
        let classes = hierarchy.unsatisfiable().count();
        if classes > 0 {
            self.find_roots(context, output, report)?;
            let roots = count(report.cases.len(), "root cause");
            let classes = count(classes - report.unexplained.len(), "unsatisfiable class");
            return Ok(match report.unexplained.len() {
                0 => format!("found {roots} of {classes}"),
                left => format!("found {roots} of {classes}; partial: {left} more not explained"),
            });
        }
        for iri in explainer.unsatisfiable_properties()? {
            report.cases.push(Case::of_property(explainer, iri, max)?);
        }
        let mut noun = "unsatisfiable property";
        if report.cases.is_empty() {
            report.cases = Case::of_each(explainer, &self.forbidden(explainer)?, max)?;
            noun = "forbidden equivalence";
        }
        Ok(match report.cases.len() {
            0 => "found nothing to explain".to_owned(),
            total => format!("explained {}", count(total, noun)),
        })
    }

    fn forbidden(&self, explainer: &Explainer) -> Result<Vec<Vec<Axiom>>, Error> {
        let pairs = explainer.forbidden_equivalences(match self.equivalent_classes_allowed {
            Allowed::All => Equivalences::All,
            Allowed::AssertedOnly => Equivalences::AssertedOnly,
            Allowed::None => Equivalences::None,
        })?;
        let axioms = Gate::Equivalences(pairs).axioms().into_iter();
        Ok(axioms.map(|it| vec![it]).collect())
    }
}

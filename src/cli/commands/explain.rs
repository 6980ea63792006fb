//! `glaux explain`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::cli::context::keep;
use crate::cli::output::Format;
use crate::cli::report::explanation::{Case, CaseJson};
use crate::cli::report::json;
use crate::cli::report::prose::{ProseArgs, caveats};
use crate::cli::text::count;
use crate::cli::{Context, Status};
use crate::{Error, Explainer};

/// Show the axioms behind an entailment, an inconsistency or the unsatisfiable classes
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  glaux explain pizza.owl\n  glaux explain pizza.owl --axiom 'Margherita SubClassOf VegetarianPizza' --max 3"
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
    #[command(flatten)]
    report: ProseArgs,
}

#[derive(Serialize)]
struct Answer<'a> {
    consistent: bool,
    explanations: Vec<CaseJson<'a>>,
}

impl Explain {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let output = self.report.open()?;
        let ontology = keep(context.load(&self.file)?);
        let questions = self.axiom.iter().map(|text| ontology.parse_axioms(text));
        let questions = questions.collect::<Result<Vec<_>, _>>()?;
        let explainer = keep(context.explainer(ontology)?);
        let max = self.max.get();
        let mut cases = Vec::new();
        for axioms in &questions {
            let case = Case::of_axioms(explainer, axioms, max)?;
            context.record(&case.explanation.warnings);
            cases.push(case);
        }
        let (consistent, summary) = if questions.is_empty() {
            diagnose(explainer, max, &mut cases)?
        } else {
            let consistent = explainer.is_consistent()?;
            if !consistent {
                context.warn("the ontology is inconsistent, so it entails every axiom");
            }
            let held = cases.iter().filter(|it| it.explanation.holds()).count();
            let asked = count(cases.len(), "axiom");
            (consistent, format!("explained {held} of {asked}"))
        };
        output.write(context, |out| {
            if output.format == Format::Json {
                let explanations = cases.iter().map(Case::json).collect();
                let answer = Answer {
                    consistent,
                    explanations,
                };
                return json::write(out, context, &answer);
            }
            let mut blocks = Vec::from_iter(cases.iter().map(|case| match output.format {
                Format::Markdown => case.markdown(),
                _ => case.text(output.palette()),
            }));
            blocks.extend(cases.is_empty().then(|| NOTHING_WRONG.to_owned()));
            writeln!(out, "{}", blocks.join("\n\n"))?;
            match output.format {
                Format::Markdown => write!(out, "{}", caveats(&context.warnings())),
                _ => Ok(()),
            }
        })?;
        context.summarise(&summary);
        Ok(cases.iter().all(|case| case.explanation.holds()).into())
    }
}

const NOTHING_WRONG: &str =
    "The ontology is consistent, and its classes and object properties are satisfiable.";

/// Explains the gravest kind of fault. Gives whether the ontology is consistent, and a summary.
fn diagnose<'a>(
    explainer: &'a Explainer,
    max: usize,
    cases: &mut Vec<Case<'a>>,
) -> Result<(bool, String), Error> {
    if !explainer.reasoner().is_consistent()? {
        cases.push(Case::of_inconsistency(explainer, max)?);
        return Ok((false, "explained the inconsistency".to_owned()));
    }
    let roots = explainer.root_causes(max)?.into_iter();
    cases.extend(roots.map(|root| Case::of_root(explainer.ontology(), root)));
    if !cases.is_empty() {
        let classes = explainer.reasoner().classify()?.unsatisfiable().count();
        let classes = count(classes, "unsatisfiable class");
        let roots = count(cases.len(), "root cause");
        return Ok((true, format!("found {roots} of {classes}")));
    }
    for iri in explainer.unsatisfiable_properties()? {
        cases.push(Case::of_property(explainer, iri, max)?);
    }
    let summary = match cases.len() {
        0 => "found nothing to explain".to_owned(),
        total => format!("explained {}", count(total, "unsatisfiable property")),
    };
    Ok((true, summary))
}

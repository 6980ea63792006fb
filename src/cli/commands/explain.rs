//! `glaux explain`, and the first explanation that other commands give unasked.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::api::{count, links_nothing};
use crate::cli::context::keep;
use crate::cli::output::Format;
use crate::cli::report::explanation::{Case, CaseJson, Topic};
use crate::cli::report::json;
use crate::cli::report::prose::{ProseArgs, caveats};
use crate::cli::{Context, Status};
use crate::owl::{Annotations, Iri};
use crate::{Error, Explainer, Ontology};

/// How long a search may take that nobody asked for.
const PATIENCE: Duration = Duration::from_secs(2);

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
        let ontology = keep(context.load_with(&self.file, Annotations::Essential)?);
        let questions = self.axiom.iter().map(|text| ontology.parse_axioms(text));
        let questions = questions.collect::<Result<Vec<_>, _>>()?;
        let explainer = keep(Explainer::of(ontology, context.reasoner(ontology)?));
        let max = self.max.get();
        let mut cases = Vec::new();
        for axioms in &questions {
            let explanation = explainer.explain(axioms, max)?;
            context.record(&explanation.warnings);
            cases.push(Case {
                ontology,
                topic: Topic::Axiom(ontology.render_together(axioms)),
                explanation,
            });
        }
        let (consistent, summary) = if questions.is_empty() {
            diagnose(explainer, max, &mut cases)?
        } else {
            // The empty signature's module has every inconsistency, and spares the classes.
            let consistent = explainer.argue(|arguer| arguer.verdicts(&[]))?.is_some();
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
    explainer: &Explainer<'a>,
    max: usize,
    cases: &mut Vec<Case<'a>>,
) -> Result<(bool, String), Error> {
    if !explainer.reasoner().is_consistent()? {
        cases.push(inconsistency(explainer, max)?);
        return Ok((false, "explained the inconsistency".to_owned()));
    }
    let roots = explainer.root_causes(max)?.into_iter();
    cases.extend(roots.map(|root| Case::of_root(explainer.ontology, root)));
    if !cases.is_empty() {
        let classes = explainer.reasoner().classify()?.unsatisfiable().count();
        let classes = count(classes, "unsatisfiable class");
        let roots = count(cases.len(), "root cause");
        return Ok((true, format!("found {roots} of {classes}")));
    }
    for iri in explainer.unsatisfiable_properties()? {
        cases.push(property(explainer, iri, max)?);
    }
    let summary = match cases.len() {
        0 => "found nothing to explain".to_owned(),
        total => format!("explained {}", count(total, "unsatisfiable property")),
    };
    Ok((true, summary))
}

pub(super) fn inconsistency<'a>(explainer: &Explainer<'a>, max: usize) -> Result<Case<'a>, Error> {
    Ok(Case {
        ontology: explainer.ontology,
        topic: Topic::Inconsistency,
        explanation: explainer.explain_inconsistency(max)?,
    })
}

pub(super) fn property<'a>(
    explainer: &Explainer<'a>,
    iri: &Iri,
    max: usize,
) -> Result<Case<'a>, Error> {
    Ok(Case {
        ontology: explainer.ontology,
        topic: Topic::Property(iri.into()),
        explanation: explainer.explain(&[links_nothing(iri)], max)?,
    })
}

/// Prints one explanation to standard error, if it can be found soon. The command has its answer
/// already, and nothing that happens here changes it.
pub(super) fn volunteer<'a>(
    context: &Context,
    explainer: &mut Explainer<'a>,
    find: impl FnOnce(&Explainer<'a>) -> Result<Option<Case<'a>>, Error>,
) {
    if context.is_quiet() {
        return;
    }
    explainer.deadline = Some(Instant::now() + PATIENCE);
    match find(explainer) {
        Ok(Some(case)) if case.explanation.holds() => context.say(&case.text(context.palette)),
        _ => context.say("no explanation was found in a short search; `glaux explain` searches on"),
    }
}

pub(super) fn volunteer_inconsistency(context: &Context, ontology: &Ontology) {
    if !context.is_quiet()
        && let Ok(mut explainer) = Explainer::with_options(ontology, &context.options)
    {
        volunteer(context, &mut explainer, |it| inconsistency(it, 1).map(Some));
    }
}

/// For the ontology that the command last read.
pub(in crate::cli) fn volunteer_last_inconsistency(context: &Context) {
    if !context.is_quiet()
        && let Some(ontology) = context.load_again()
    {
        volunteer_inconsistency(context, keep(ontology));
    }
}

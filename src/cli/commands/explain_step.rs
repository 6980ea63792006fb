//! `glaux explain` as a release step, with ROBOT's options. It passes on the axioms of its
//! justifications.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use crate::cli::chain::{Files, Plan, ReasonerName, Stage, Step, Terms, record_warnings};
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::Case;
use crate::cli::report::prose::caveats;
use crate::cli::text::{count, plain};
use crate::horned_owl::model::{Build, ClassExpression::Class, Component, SubClassOf};
use crate::{Axiom, Explainer};

const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";

/// Explain as `robot explain` does, and pass on the axioms of the justifications
#[derive(Debug, Args)]
pub(in crate::cli) struct ExplainStep {
    #[command(flatten)]
    files: Files,
    /// An axiom in Manchester syntax; may be given more than once
    #[arg(short, long, value_name = "AXIOM")]
    axiom: Vec<String>,
    /// Give up to this many justifications for each
    #[arg(short, long, value_name = "N", default_value = "1")]
    max: NonZeroUsize,
    #[command(flatten)]
    robot: RobotOptions,
}

#[derive(Debug, Args)]
#[command(about = None, long_about = None)]
#[command(next_help_heading = "Options of ROBOT, with which -o saves the justifications' axioms")]
pub(in crate::cli) struct RobotOptions {
    /// What to explain [default: entailment, which needs --axiom]
    #[arg(short = 'M', long, ignore_case = true)]
    mode: Option<Mode>,
    /// Which unsatisfiable classes: all, root, most_general, random:N, or list for their names [default: root]
    #[arg(short, long, value_name = "WHICH", value_parser = which)]
    unsatisfiable: Option<Which>,
    /// Write the explanations to this file, as Markdown
    #[arg(short, long, value_name = "FILE")]
    explanation: Option<PathBuf>,
    /// The format of the saved axioms
    #[arg(
        short,
        long,
        value_name = "FORMAT",
        ignore_case = true,
        hide_possible_values = true
    )]
    #[arg(value_parser = Format::among(Format::ONTOLOGIES))]
    format: Option<Format>,
    #[command(flatten)]
    _reasoner: ReasonerName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Mode {
    Entailment,
    Inconsistency,
    Unsatisfiability,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Which {
    Root,
    MostGeneral,
    /// So many, in the order of their IRIs. ROBOT's `random` is no more random than that.
    First(usize),
    List,
}

fn which(text: &str) -> Result<Which, &'static str> {
    let text = text.to_lowercase();
    let number = text.strip_prefix("random:").and_then(|it| it.parse().ok());
    match &*text {
        "all" => Ok(Which::First(usize::MAX)),
        "root" => Ok(Which::Root),
        "most_general" => Ok(Which::MostGeneral),
        "list" => Ok(Which::List),
        _ => (number.map(Which::First)).ok_or("write all, root, most_general, random:N or list"),
    }
}

impl Step for ExplainStep {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, _: &Terms) -> Result<Plan<'_>> {
        let RobotOptions {
            mode,
            unsatisfiable,
            explanation,
            format,
            ..
        } = &self.robot;
        let mode = match (mode, unsatisfiable, self.axiom.is_empty()) {
            (None | Some(Mode::Entailment), _, false) => Mode::Entailment,
            (None, Some(_), true) => Mode::Unsatisfiability,
            (None | Some(Mode::Entailment), _, true) => {
                bail!("give an --axiom, or --mode inconsistency or unsatisfiability")
            }
            (Some(mode), ..) => *mode,
        };
        let report = Output::new(
            explanation.as_deref(),
            Some(Format::Markdown),
            &[Format::Markdown],
        )?;
        let outputs = self.files.outputs_as(*format)?;
        Ok(Plan::saving(outputs, &self.files, move |stage| {
            self.explain(stage, mode, &report)
        }))
    }
}

impl ExplainStep {
    fn explain(&self, stage: Stage, mode: Mode, report: &Output) -> Result<Option<String>> {
        let Stage {
            console, pipeline, ..
        } = stage;
        let explainer = pipeline.explainer()?;
        record_warnings(console, pipeline);
        let (ontology, max) = (explainer.ontology(), self.max.get());
        let which = self.robot.unsatisfiable.unwrap_or(Which::Root);
        let (mut cases, mut names) = (Vec::new(), None);
        match mode {
            Mode::Entailment => {
                for text in &self.axiom {
                    cases.push(Case::of_axioms(
                        &explainer,
                        &ontology.parse_axioms(text)?,
                        max,
                    )?);
                }
            }
            Mode::Unsatisfiability if explainer.reasoner().is_consistent()? => match which {
                Which::Root => {
                    let roots = explainer.root_causes(max)?.into_iter();
                    cases.extend(roots.map(|root| Case::of_root(ontology, root)));
                }
                Which::List => names = Some(unsatisfiable(&explainer, which)?),
                _ => {
                    for class in unsatisfiable(&explainer, which)? {
                        cases.push(Case::of_axioms(&explainer, &[emptiness(class)], max)?);
                    }
                }
            },
            _ => {
                let case = Case::of_inconsistency(&explainer, max)?;
                cases.extend(Some(case).filter(|it| it.explanation.holds()));
            }
        }
        (cases.iter()).for_each(|case| console.record(&case.explanation.warnings));
        report.write_one(console, false, &mut |out| {
            if let Some(names) = &names {
                return names
                    .iter()
                    .try_for_each(|it| writeln!(out, "{}", plain(it)));
            }
            let mut blocks = Vec::from_iter(cases.iter().map(Case::markdown));
            blocks.extend(
                cases
                    .is_empty()
                    .then(|| "No explanations found.".to_owned()),
            );
            write!(
                out,
                "{}\n{}",
                blocks.join("\n\n"),
                caveats(&console.warnings())
            )
        })?;
        let justifications = cases.iter().flat_map(|it| &it.explanation.justifications);
        let premises = justifications.clone().flat_map(|it| &it.premises);
        pipeline.replace(ontology.excerpt(premises.flat_map(|it| &it.axioms)));
        Ok(Some(match names {
            Some(names) => format!("found {}", count(names.len(), "unsatisfiable class")),
            None => format!("found {}", count(justifications.count(), "justification")),
        }))
    }
}

fn emptiness(class: &str) -> Axiom {
    let [sub, sup] = [class, NOTHING].map(|it| Build::new_arc().class(it).into());
    SubClassOf { sub, sup }.into()
}

/// The IRIs of the chosen classes, in order.
fn unsatisfiable<'a>(explainer: &'a Explainer, which: Which) -> Result<Vec<&'a str>> {
    let all = BTreeSet::from_iter(explainer.reasoner().classify()?.unsatisfiable());
    let mut chosen = all.clone();
    for axiom in explainer.ontology().axioms() {
        if let Component::SubClassOf(SubClassOf {
            sub: Class(sub),
            sup: Class(sup),
        }) = &axiom.component
            && which == Which::MostGeneral
            && sub != sup
            && all.contains(&*sup.0)
        {
            chosen.remove(&*sub.0);
        }
    }
    // Stated parents that form a cycle leave none.
    let chosen = if chosen.is_empty() { all } else { chosen };
    Ok(match which {
        Which::First(most) => chosen.into_iter().take(most).collect(),
        _ => chosen.into_iter().collect(),
    })
}

//! `glaux entails`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::cli::console::{keep, source};
use crate::cli::output::{Format, ReportArgs};
use crate::cli::report::json;
use crate::cli::text::count;
use crate::cli::text::{BAD, GOOD, plain};
use crate::cli::{Console, Status, volunteer};
use crate::{Axiom, Entailment, Error, Ontology, Reasoner, functional_syntax, is_logical};

/// Tell whether axioms follow from the ontology, and name those that do not
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  glaux entails pizza.owl --axiom 'Margherita SubClassOf VegetarianPizza'\n  glaux entails pizza.owl expected.ofn"
)]
pub(in crate::cli) struct Entails {
    /// The ontology, in any syntax; - is standard input
    file: PathBuf,
    /// A file of the axioms to ask about, read with the ontology's declarations in hand
    #[arg(required_unless_present = "axiom")]
    conclusion: Option<PathBuf>,
    /// An axiom in Manchester syntax; may be given more than once
    #[arg(short, long, value_name = "AXIOM")]
    axiom: Vec<String>,
    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Serialize)]
struct Answer {
    entailed: bool,
    consistent: bool,
    axioms: Vec<Verdict>,
}

#[derive(Serialize)]
struct Verdict {
    axiom: String,
    functional: String,
    entailed: bool,
}

impl Entails {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = self.report.open()?;
        let ontology = keep(console.load(&self.file)?);
        let axioms = self.axioms(console, ontology)?;
        let reasoner = keep(Reasoner::with_options(ontology, &console.options)?);
        console.record(reasoner.warnings());
        let lexicon = || ontology.lexicon_with(&axioms);
        let Entailment {
            verdicts,
            consistent,
            warnings,
            ..
        } = reasoner.entails(&axioms).map_err(|mut error| {
            // The reasoner does not know the ontology's labels.
            if let Error::Unsupported(violations) = &mut error {
                let lexicon = lexicon();
                for it in violations {
                    it.question
                        .inspect(|&at| it.axiom = lexicon.render(&axioms[at]));
                }
            }
            error
        })?;
        console.record(&warnings);
        if !consistent {
            console.warn("the ontology is inconsistent, so it entails every axiom");
        }
        let failed = verdicts.iter().filter(|&&entailed| !entailed).count();
        let palette = output.palette();
        output.write(console, |out| {
            if output.format != Format::Json && failed == 0 {
                return writeln!(out, "{}", palette.paint(GOOD, "entailed"));
            }
            let lexicon = lexicon();
            let mut all = axioms
                .iter()
                .zip(&verdicts)
                .map(|(axiom, &entailed)| Verdict {
                    axiom: lexicon.render(axiom),
                    functional: functional_syntax(axiom),
                    entailed,
                });
            if output.format == Format::Json {
                return json::write(
                    out,
                    console,
                    &Answer {
                        entailed: failed == 0,
                        consistent,
                        axioms: all.collect(),
                    },
                );
            }
            all.try_for_each(|verdict| match verdict.entailed {
                true => Ok(()),
                false => writeln!(
                    out,
                    "{} {}",
                    palette.paint(BAD, "not entailed:"),
                    plain(&verdict.axiom)
                ),
            })
        })?;
        console.summarise(&format!(
            "{} of {} entailed",
            axioms.len() - failed,
            count(axioms.len(), "axiom")
        ));
        if !consistent {
            volunteer::inconsistency(console, ontology);
        }
        Ok((failed == 0).into())
    }

    /// The logical axioms that are asked about, each once.
    fn axioms(&self, console: &Console, ontology: &Ontology) -> Result<Vec<Axiom>> {
        let mut axioms = Vec::new();
        if let Some(path) = &self.conclusion {
            if path == "-" && self.file == *path {
                bail!("standard input can hold the ontology or the conclusion, but not both");
            }
            let conclusion = ontology.read_conclusion(source(path), &console.lean_options())?;
            console.options.admit(conclusion.warnings())?;
            console.record(conclusion.warnings());
            axioms.extend(conclusion.axioms().filter(|it| is_logical(it)).cloned());
        }
        for text in &self.axiom {
            axioms.extend(ontology.parse_axioms(text)?);
        }
        let mut seen = FxHashSet::default();
        axioms.retain(|axiom| is_logical(axiom) && seen.insert(axiom.component.clone()));
        if axioms.is_empty() {
            console.warn("the conclusion holds no logical axiom");
        }
        Ok(axioms)
    }
}

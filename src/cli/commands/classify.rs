//! `glaux classify`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::consistent::require_model;
use crate::cli::console::keep;
use crate::cli::output::{Format, Output};
use crate::cli::report::{View, dot, json, sort_titles, tree};
use crate::cli::text::{count, title};
use crate::cli::{Console, Status};
use crate::{Error, Hierarchy, Lexicon};

/// Infer the class hierarchy
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  glaux classify pizza.owl\n  glaux classify pizza.owl -o inferred.owl\n  glaux classify pizza.owl --to dot | dot -Tsvg > pizza.svg"
)]
pub(in crate::cli) struct Classify {
    /// The ontology, in any syntax; - is standard input
    file: PathBuf,
    /// Write to this file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The output format [default: an indented tree]
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(Format::HIERARCHIES))]
    to: Option<Format>,
    /// Infer the object and data property hierarchies too
    #[arg(long)]
    properties: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Answer<'a> {
    consistent: bool,
    classes: Option<Vec<json::Place<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    object_properties: Option<Vec<json::Place<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data_properties: Option<Vec<json::Place<'a>>>,
}

impl Classify {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = Output::new(self.output.as_deref(), self.to, Format::HIERARCHIES)?;
        if output.format == Format::Html {
            return self.write_page(console, &output);
        }
        let digest = console.digest(&self.file)?;
        let reasoner = digest.reasoner();
        console.record(reasoner.warnings());
        require_model(console, reasoner, &output)?;
        let mut hierarchies = vec![("class", reasoner.classify()?)];
        let mut inferences = digest.inferences().classes()?;
        if self.properties {
            hierarchies.push(("object property", reasoner.classify_object_properties()?));
            hierarchies.push(("data property", reasoner.classify_data_properties()?));
            inferences = inferences.properties()?;
        }
        if output.format.owl().is_some() {
            output.write_owl(console, true, |out, format| inferences.write(out, format))?;
        } else {
            let lexicon = digest.lexicon();
            let views = hierarchies
                .iter()
                .map(|&(_, hierarchy)| View { hierarchy, lexicon });
            write_report(console, &output, &Vec::from_iter(views))?;
        }
        summarise(console, &hierarchies, || digest.lexicon());
        Ok(Status::Yes)
    }

    /// A page explains what is wrong, and so needs the axioms. An inconsistency gets one too.
    fn write_page(&self, console: &Console, output: &Output) -> Result<Status> {
        let ontology = keep(console.load(&self.file)?);
        let explainer = keep(console.explainer(ontology)?);
        let reasoner = explainer.reasoner();
        let mut hierarchies = Vec::new();
        if reasoner.is_consistent()? {
            hierarchies.push(("class", reasoner.classify()?));
            if self.properties {
                hierarchies.push(("object property", reasoner.classify_object_properties()?));
                hierarchies.push(("data property", reasoner.classify_data_properties()?));
            }
            console.watchdog.expect_partial_result();
        }
        let mut page = explainer.page(&title(ontology.path()))?;
        console.watchdog.stop();
        for (_, hierarchy) in hierarchies.iter().skip(1) {
            page.hierarchy(hierarchy);
        }
        output.write(console, |out| page.write(out))?;
        if hierarchies.is_empty() {
            return Err(Error::Inconsistent.into());
        }
        summarise(console, &hierarchies, || ontology.lexicon());
        Ok(console.report_limit().unwrap_or(Status::Yes))
    }
}

fn write_report(console: &Console, output: &Output, views: &[View]) -> Result<()> {
    output.write(console, |out| match output.format {
        Format::Dot => dot::write(out, views, &console.warnings()),
        Format::Json => {
            let places = |at: usize| views.get(at).map(json::places);
            let answer = Answer {
                consistent: true,
                classes: places(0),
                object_properties: places(1),
                data_properties: places(2),
            };
            json::write(out, console, &answer)
        }
        _ => (views.iter()).try_for_each(|view| tree::write(out, view, output.palette())),
    })
}

fn summarise<'a>(
    console: &Console,
    hierarchies: &[(&str, &Hierarchy)],
    lexicon: impl Fn() -> &'a Lexicon,
) {
    const SHOWN: usize = 10;
    let mut counts = Vec::new();
    for &(noun, hierarchy) in hierarchies {
        counts.push(count(hierarchy.size() - 2, noun));
        let unsatisfiable = hierarchy.unsatisfiable().filter(|_| !console.is_quiet());
        let mut titles = Vec::from_iter(unsatisfiable.map(|iri| lexicon().title(iri)));
        if !titles.is_empty() {
            sort_titles(&mut titles);
            let more = if titles.len() > SHOWN { ", …" } else { "" };
            let shown = titles[..titles.len().min(SHOWN)].join(", ");
            console.warn(&format!(
                "{}: {shown}{more}",
                count(titles.len(), &format!("unsatisfiable {noun}"))
            ));
        }
    }
    console.summarise(&format!("classified {}", counts.join(", ")));
}

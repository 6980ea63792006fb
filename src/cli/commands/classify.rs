//! `glaux classify`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::consistent::require_model;
use crate::api::count;
use crate::cli::context::keep;
use crate::cli::output::{Format, Output};
use crate::cli::report::owl::{Carried, Inferences};
use crate::cli::report::{Legend, dot, json, sort_titles, tree};
use crate::cli::{Context, Status};
use crate::owl::Kind;
use crate::{Hierarchy, Reasoner};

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

type Hierarchies<'a> = Vec<(Kind, &'a Hierarchy)>;

impl Classify {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let output = Output::new(self.output.as_deref(), self.to, Format::HIERARCHIES)?;
        let ontology = context.digest(&self.file)?;
        let reasoner = keep(context.reasoner(&ontology)?);
        // Either branch frees the statements before reasoning begins.
        if let Some(format) = output.format.owl() {
            let carried = keep(Carried::take(ontology));
            let hierarchies = self.infer(context, reasoner, &output)?;
            output.write(context, |out| {
                let mut inferences = Inferences::start(out, format, carried, context)?;
                hierarchies
                    .iter()
                    .try_for_each(|&(kind, hierarchy)| inferences.hierarchy(kind, hierarchy))?;
                inferences.finish()
            })?;
            summarise(context, &hierarchies, &|iri| carried.title(iri));
        } else {
            let legend = keep(Legend::new(ontology));
            let hierarchies = self.infer(context, reasoner, &output)?;
            let views = Vec::from_iter(
                hierarchies
                    .iter()
                    .map(|&(_, hierarchy)| legend.view(hierarchy)),
            );
            output.write(context, |out| match output.format {
                Format::Dot => dot::write(out, &views, &context.warnings()),
                Format::Json => {
                    let places = |at: usize| views.get(at).map(json::places);
                    let (classes, object_properties, data_properties) =
                        (places(0), places(1), places(2));
                    json::write(
                        out,
                        context,
                        &Answer {
                            consistent: true,
                            classes,
                            object_properties,
                            data_properties,
                        },
                    )
                }
                _ => views
                    .iter()
                    .try_for_each(|view| tree::write(out, view, output.palette())),
            })?;
            summarise(context, &hierarchies, &|iri| legend.lexicon.title(iri));
        }
        Ok(Status::Yes)
    }

    fn infer<'a>(
        &self,
        context: &Context,
        reasoner: &'a Reasoner,
        output: &Output,
    ) -> Result<Hierarchies<'a>> {
        require_model(context, reasoner, output)?;
        let mut hierarchies = vec![(Kind::Class, reasoner.classify()?)];
        if self.properties {
            hierarchies.push((Kind::ObjectProperty, reasoner.classify_object_properties()?));
            hierarchies.push((Kind::DataProperty, reasoner.classify_data_properties()?));
        }
        Ok(hierarchies)
    }
}

fn summarise(context: &Context, hierarchies: &Hierarchies, title: &dyn Fn(&str) -> String) {
    const SHOWN: usize = 10;
    let mut counts = Vec::new();
    for &(kind, hierarchy) in hierarchies {
        let noun = match kind {
            Kind::Class => "class",
            Kind::DataProperty => "data property",
            _ => "object property",
        };
        counts.push(count(hierarchy.size() - 2, noun));
        let mut titles = Vec::from_iter(hierarchy.unsatisfiable().map(title));
        if !titles.is_empty() && !context.is_quiet() {
            sort_titles(&mut titles);
            let more = if titles.len() > SHOWN { ", …" } else { "" };
            let shown = titles[..titles.len().min(SHOWN)].join(", ");
            context.warn(&format!(
                "{}: {shown}{more}",
                count(titles.len(), &format!("unsatisfiable {noun}"))
            ));
        }
    }
    context.summarise(&format!("classified {}", counts.join(", ")));
}

//! `glaux realize`

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use horned_owl::model::{ArcStr, Literal};
use serde::Serialize;

use super::consistent::require_model;
use crate::cli::output::{Format, Output};
use crate::cli::report::json::{self, Entity, sorted};
use crate::cli::report::sort_titles;
use crate::cli::text::{HEADING, Palette, count, plain};
use crate::cli::{Console, Status};
use crate::{Group, Lexicon, PropertyAssertions, Realization};

const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
const LANG_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";

const FORMATS: &[Format] = &[
    Format::Text,
    Format::Owl,
    Format::Owx,
    Format::Ofn,
    Format::Ttl,
    Format::Omn,
    Format::Obo,
    Format::Obographs,
    Format::Json,
];

/// Infer each individual's types, and which individuals are the same
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  glaux realize family.ttl\n  glaux realize family.ttl --assertions -o facts.ttl"
)]
pub(in crate::cli) struct Realize {
    /// The ontology, in any syntax; - is standard input
    file: PathBuf,
    /// Write to this file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The output format [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(FORMATS))]
    to: Option<Format>,
    /// Give every type, not only the most specific ones
    #[arg(long)]
    indirect: bool,
    /// Infer the object and data property assertions too
    #[arg(long)]
    assertions: bool,
}

/// What is shown of the individuals.
struct Results<'a> {
    realization: &'a Realization,
    assertions: Option<&'a PropertyAssertions>,
    indirect: bool,
}

impl Realize {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = Output::new(self.output.as_deref(), self.to, FORMATS)?;
        let digest = console.digest(&self.file)?;
        let reasoner = digest.reasoner();
        console.record(reasoner.warnings());
        require_model(console, reasoner, &output)?;
        let results = Results {
            realization: reasoner.realize()?,
            assertions: (self.assertions.then(|| reasoner.property_assertions())).transpose()?,
            indirect: self.indirect,
        };
        if output.format.owl().is_some() {
            let mut inferences = digest.inferences().individuals()?;
            if self.indirect {
                inferences = inferences.indirect_types()?;
            }
            if self.assertions {
                inferences = inferences.assertions()?;
            }
            output.write_owl(console, true, |out, format| inferences.write(out, format))?;
        } else {
            output.write(console, |out| match output.format {
                Format::Json => json::write(out, console, &results.answer(digest.lexicon())),
                _ => results.write_text(out, digest.lexicon(), output.palette()),
            })?;
        }
        let assertions = results
            .assertions
            .map(|all| format!(", with {}", count(all.count(), "property assertion")));
        let individuals = count(results.realization.individuals().len(), "individual");
        console.summarise(&format!(
            "realized {individuals}{}",
            assertions.unwrap_or_default()
        ));
        Ok(Status::Yes)
    }
}

#[derive(Serialize)]
struct Answer<'a> {
    consistent: bool,
    individuals: Vec<Individual<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Individual<'a> {
    #[serde(flatten)]
    entity: Entity<'a>,
    types: Vec<&'a str>,
    same_as: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    object_properties: Option<BTreeSet<Link<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data_properties: Option<BTreeSet<Value<'a>>>,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct Link<'a> {
    property: &'a str,
    value: &'a str,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct Value<'a> {
    property: &'a str,
    value: &'a str,
    datatype: &'a str,
    language: Option<&'a str>,
}

impl<'a> Value<'a> {
    fn new(property: &'a str, literal: &'a Literal<ArcStr>) -> Self {
        let (datatype, language) = match literal {
            Literal::Simple { .. } => (STRING, None),
            Literal::Language { lang, .. } => (LANG_STRING, Some(lang.as_str())),
            Literal::Datatype { datatype_iri, .. } => (&**datatype_iri, None),
        };
        Self {
            property,
            value: literal.literal(),
            datatype,
            language,
        }
    }
}

impl<'a> Results<'a> {
    fn types(&self, iri: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let groups = match self.indirect {
            true => self.realization.types(iri),
            false => self.realization.direct_types(iri),
        };
        groups.into_iter().flat_map(Group::members)
    }

    fn answer(&self, lexicon: &'a Lexicon) -> Answer<'a> {
        let individual = |iri| Individual {
            entity: Entity::new(iri, lexicon),
            types: sorted(self.types(iri)),
            same_as: sorted(self.realization.same_as(iri)),
            object_properties: self.assertions.map(|all| {
                let links = all.objects(iri).into_iter();
                links
                    .map(|(property, value)| Link { property, value })
                    .collect()
            }),
            data_properties: self.assertions.map(|all| {
                let values = all.values(iri).into_iter();
                values
                    .map(|(property, literal)| Value::new(property, literal))
                    .collect()
            }),
        };
        let individuals = sorted(self.realization.individuals()).into_iter();
        Answer {
            consistent: true,
            individuals: individuals.map(individual).collect(),
        }
    }

    /// Each individual, and under it a line for each result.
    fn write_text(
        &self,
        out: &mut dyn Write,
        lexicon: &Lexicon,
        palette: Palette,
    ) -> io::Result<()> {
        let individuals = self.realization.individuals();
        let mut individuals = Vec::from_iter(individuals.map(|iri| (lexicon.title(iri), iri)));
        individuals.sort_by_cached_key(|(title, iri)| (title.to_lowercase(), *iri));
        for (title, iri) in individuals {
            writeln!(out, "{}", palette.paint(HEADING, plain(&title)))?;
            let name = |iri| lexicon.short_name(iri);
            let others = self.realization.same_as(iri).into_iter();
            let links = self.assertions.iter().flat_map(|all| all.objects(iri));
            let values = self.assertions.iter().flat_map(|all| all.values(iri));
            let sections = [
                Vec::from_iter(self.types(iri).map(|class| format!("Type {}", name(class)))),
                Vec::from_iter(others.map(|other| format!("SameAs {}", name(other)))),
                Vec::from_iter(links.map(|(link, to)| format!("{} {}", name(link), name(to)))),
                Vec::from_iter(values.map(|(property, value)| {
                    format!("{} {}", name(property), lexicon.render_literal(value))
                })),
            ];
            for mut lines in sections {
                sort_titles(&mut lines);
                lines
                    .iter()
                    .try_for_each(|line| writeln!(out, "  {}", plain(line)))?;
            }
        }
        Ok(())
    }
}

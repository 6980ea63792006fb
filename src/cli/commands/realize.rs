//! `glaux realize`

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use horned_owl::model::{self as m, ArcStr, Literal};
use serde::Serialize;

use super::consistent::require_model;
use crate::api::count;
use crate::cli::context::keep;
use crate::cli::output::{Format, Output};
use crate::cli::report::json::{self, Entity, sorted};
use crate::cli::report::owl::{Carried, Inferences};
use crate::cli::report::sort_titles;
use crate::cli::text::{HEADING, Palette, plain};
use crate::cli::{Context, Status};
use crate::owl::manchester::Lexicon;
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::{Iri, Kind};
use crate::{Group, PropertyAssertions, Realization, Reasoner};

const FORMATS: &[Format] = &[
    Format::Text,
    Format::Owl,
    Format::Owx,
    Format::Ofn,
    Format::Ttl,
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

/// The results, by the individual's place among the named ones.
struct Facts<'a> {
    realization: &'a Realization,
    assertions: Option<&'a PropertyAssertions>,
    indirect: bool,
}

impl Realize {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let output = Output::new(self.output.as_deref(), self.to, FORMATS)?;
        let ontology = context.digest(&self.file)?;
        let reasoner = keep(context.reasoner(&ontology)?);
        let facts;
        if let Some(format) = output.format.owl() {
            let carried = keep(Carried::take(ontology));
            facts = self.infer(context, reasoner, &output)?;
            output.write(context, |out| {
                facts.write_owl(Inferences::start(out, format, carried, context)?)
            })?;
        } else {
            let lexicon = keep(ontology.into_lexicon());
            facts = self.infer(context, reasoner, &output)?;
            output.write(context, |out| match output.format {
                Format::Json => json::write(out, context, &facts.answer(lexicon)),
                _ => facts.write_text(out, lexicon, output.palette()),
            })?;
        }
        let assertions = facts
            .assertions
            .map(|all| format!(", with {}", count(all.count(), "property assertion")));
        let individuals = count(facts.realization.individuals().len(), "individual");
        context.summarise(&format!(
            "realized {individuals}{}",
            assertions.unwrap_or_default()
        ));
        Ok(Status::Yes)
    }

    fn infer<'a>(
        &self,
        context: &Context,
        reasoner: &'a Reasoner,
        output: &Output,
    ) -> Result<Facts<'a>> {
        require_model(context, reasoner, output)?;
        Ok(Facts {
            realization: reasoner.realize()?,
            assertions: self
                .assertions
                .then(|| reasoner.property_assertions())
                .transpose()?,
            indirect: self.indirect,
        })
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
    object_properties: Option<Vec<Link<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data_properties: Option<Vec<Value<'a>>>,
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
            Literal::Simple { .. } => (Term::String.iri(), None),
            Literal::Language { lang, .. } => (Term::LangString.iri(), Some(lang.as_str())),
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

impl<'a> Facts<'a> {
    fn types(&self, at: usize) -> impl Iterator<Item = &'a Iri> {
        self.realization
            .groups_at(at, self.indirect)
            .into_iter()
            .flat_map(Group::iris)
    }

    fn links(&self, at: usize) -> impl Iterator<Item = (&'a Iri, &'a Iri)> {
        self.assertions
            .into_iter()
            .flat_map(move |all| all.links_at(at))
    }

    fn values(&self, at: usize) -> impl Iterator<Item = (&'a Iri, &'a Literal<ArcStr>)> {
        self.assertions
            .into_iter()
            .flat_map(move |all| all.values_at(at))
    }

    fn write_owl(&self, mut out: Inferences) -> io::Result<()> {
        let mut entities = rustc_hash::FxHashSet::default();
        for (at, iri) in self.realization.iris() {
            out.entity(Kind::NamedIndividual, iri)?;
            for class in self.types(at) {
                entities.insert((Kind::Class, class));
                out.axiom(m::ClassAssertion::new(class.clone().into(), iri.into()))?;
            }
            for (property, to) in self.links(at) {
                entities.insert((Kind::ObjectProperty, property));
                out.axiom(m::ObjectPropertyAssertion::new(
                    property.into(),
                    iri.into(),
                    to.into(),
                ))?;
            }
            for (property, value) in self.values(at) {
                entities.insert((Kind::DataProperty, property));
                out.axiom(m::DataPropertyAssertion::new(
                    property.into(),
                    iri.into(),
                    value.clone(),
                ))?;
            }
            let same = self.realization.same_at(at);
            if same.len() > 1 && same.clone().next() == Some(iri) {
                out.axiom(m::SameIndividual(same.map(Into::into).collect()))?;
            }
        }
        for (kind, iri) in BTreeSet::from_iter(entities)
            .into_iter()
            .filter(|(_, iri)| !is_reserved(iri))
        {
            out.entity(kind, iri)?;
        }
        out.finish()
    }

    fn answer(&self, lexicon: &'a Lexicon) -> Answer<'a> {
        let mut individuals = Vec::from_iter(self.realization.iris());
        individuals.sort_unstable_by_key(|&(_, iri)| iri);
        let individuals = individuals.into_iter().map(|(at, iri)| {
            let links = self
                .links(at)
                .map(|(property, value)| Link { property, value });
            let values = self
                .values(at)
                .map(|(property, literal)| Value::new(property, literal));
            Individual {
                entity: Entity::new(iri, lexicon),
                types: sorted(self.types(at).map(|class| &**class)),
                same_as: sorted(
                    self.realization
                        .same_at(at)
                        .filter(|&other| other != iri)
                        .map(|other| &**other),
                ),
                object_properties: self
                    .assertions
                    .map(|_| Vec::from_iter(BTreeSet::from_iter(links))),
                data_properties: self
                    .assertions
                    .map(|_| Vec::from_iter(BTreeSet::from_iter(values))),
            }
        });
        Answer {
            consistent: true,
            individuals: individuals.collect(),
        }
    }

    /// Each individual, and under it a line for each fact.
    fn write_text(
        &self,
        out: &mut dyn Write,
        lexicon: &Lexicon,
        palette: Palette,
    ) -> io::Result<()> {
        let mut individuals = Vec::from_iter(
            self.realization
                .iris()
                .map(|(at, iri)| (lexicon.title(iri), at, iri)),
        );
        individuals.sort_by_cached_key(|(title, _, iri)| (title.to_lowercase(), *iri));
        for (title, at, iri) in individuals {
            writeln!(out, "{}", palette.paint(HEADING, plain(&title)))?;
            let name = |iri| lexicon.short_name(iri);
            let others = self.realization.same_at(at).filter(|&other| other != iri);
            let sections: [Vec<String>; 4] = [
                self.types(at)
                    .map(|class| format!("Type {}", name(class)))
                    .collect(),
                others
                    .map(|other| format!("SameAs {}", name(other)))
                    .collect(),
                self.links(at)
                    .map(|(property, to)| format!("{} {}", name(property), name(to)))
                    .collect(),
                self.values(at)
                    .map(|(property, value)| {
                        format!("{} {}", name(property), lexicon.render_literal(value))
                    })
                    .collect(),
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

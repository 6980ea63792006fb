//! `glaux annotate`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::AnnotateOptions;
use crate::cli::chain::{Files, Input, Plan, Step, Terms, is_on, truth};
use crate::cli::text::count;
use crate::horned_owl::model::{Annotation, AnnotationValue, ArcStr, Build, Literal};

const XSD_STRING: &str = "http://www.w3.org/2001/XMLSchema#string";

/// Set the ontology's IRIs and annotations
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  glaux annotate edit.owl -V http://example.org/2/o.owl -a owl:versionInfo 2 -o o.owl"
)]
pub(in crate::cli) struct Annotate {
    #[command(flatten)]
    files: Files,
    /// The new ontology IRI
    #[arg(short = 'O', long, value_name = "IRI")]
    ontology_iri: Option<String>,
    /// The new version IRI
    #[arg(short = 'V', long, value_name = "IRI")]
    version_iri: Option<String>,
    /// Clear the ontology's annotations first
    #[arg(short = 'R', long)]
    remove_annotations: bool,
    /// Add an annotation; like the next four, it may be given more than once
    #[arg(short, long, value_names = ["PROPERTY", "TEXT"], allow_hyphen_values = true)]
    annotation: Vec<String>,
    /// Add one whose value is an IRI
    #[arg(short = 'k', long, value_names = ["PROPERTY", "IRI"])]
    link_annotation: Vec<String>,
    /// Add one in a language
    #[arg(short, long, value_names = ["PROPERTY", "TEXT", "LANGUAGE"], allow_hyphen_values = true)]
    language_annotation: Vec<String>,
    /// Add one with a datatype
    #[arg(short, long, value_names = ["PROPERTY", "TEXT", "DATATYPE"], allow_hyphen_values = true)]
    typed_annotation: Vec<String>,
    /// Add one to every axiom
    #[arg(short = 'x', long, value_names = ["PROPERTY", "TEXT"], allow_hyphen_values = true)]
    axiom_annotation: Vec<String>,
    /// In those, expand %{ontology_iri} and %{version_iri} to the old IRIs
    #[arg(short = 'e', long, value_name = "BOOL", value_parser = truth)]
    interpolate: Option<Option<bool>>,
    /// Take in this file's ontology annotations and axioms
    #[arg(short = 'A', long, value_name = "FILE")]
    annotation_file: Vec<PathBuf>,
    /// Give each entity an rdfs:isDefinedBy, if it has none
    #[arg(short = 'd', long, value_name = "BOOL", value_parser = truth)]
    annotate_defined_by: Option<Option<bool>>,
    /// Give each axiom a prov:wasDerivedFrom, if it has none
    #[arg(short = 'f', long, value_name = "BOOL", value_parser = truth)]
    annotate_derived_from: Option<Option<bool>>,
}

/// The annotations of one option, which takes `N` words each time: a property, and what makes the value.
fn annotations<const N: usize>(
    words: &[String],
    terms: &Terms,
    value: impl Fn(&[String; N]) -> Result<AnnotationValue<ArcStr>>,
) -> Result<Vec<Annotation<ArcStr>>> {
    let annotation = |words: &[String; N]| {
        Ok(Annotation {
            ap: Build::new_arc().annotation_property(terms.iri(&words[0])?),
            av: value(words)?,
            ann: Default::default(),
        })
    };
    words.as_chunks().0.iter().map(annotation).collect()
}

impl Annotate {
    fn wanted(&self, terms: &Terms) -> Result<AnnotateOptions> {
        let build = Build::new_arc();
        let plain = |[_, text]: &[String; 2]| {
            Ok(Literal::Simple {
                literal: text.clone(),
            }
            .into())
        };
        let link = |[_, iri]: &[String; 2]| match iri.starts_with("%{") {
            true => Ok(build.iri(&**iri).into()),
            false => Ok(build.iri(terms.iri(iri)?).into()),
        };
        let tagged = |[_, text, language]: &[String; 3]| {
            let is_tag = language
                .chars()
                .all(|it| it.is_ascii_alphanumeric() || it == '-');
            ensure!(
                is_tag && !language.is_empty(),
                "{language:?} is no language tag"
            );
            let (literal, lang) = (text.clone(), language.clone());
            Ok(Literal::Language { literal, lang }.into())
        };
        let typed = |[_, text, datatype]: &[String; 3]| {
            let (literal, datatype_iri) = (text.clone(), build.iri(terms.iri(datatype)?));
            Ok(AnnotationValue::from(match &*datatype_iri {
                XSD_STRING => Literal::Simple { literal },
                _ => Literal::Datatype {
                    literal,
                    datatype_iri,
                },
            }))
        };
        let iri = |text: &Option<String>| text.as_deref().map(|it| terms.iri(it)).transpose();
        let mut wanted = AnnotateOptions::default();
        wanted.remove_annotations = self.remove_annotations;
        wanted.annotations = [
            annotations(&self.annotation, terms, plain)?,
            annotations(&self.link_annotation, terms, link)?,
            annotations(&self.language_annotation, terms, tagged)?,
            annotations(&self.typed_annotation, terms, typed)?,
        ]
        .concat();
        wanted.axiom_annotations = annotations(&self.axiom_annotation, terms, plain)?;
        wanted.interpolate = is_on(self.interpolate, false);
        (wanted.ontology_iri, wanted.version_iri) =
            (iri(&self.ontology_iri)?, iri(&self.version_iri)?);
        wanted.annotate_defined_by = is_on(self.annotate_defined_by, false);
        wanted.annotate_derived_from = is_on(self.annotate_derived_from, false);
        let lists =
            wanted.annotations.len() + wanted.axiom_annotations.len() + self.annotation_file.len();
        let switches = self.annotate_defined_by.or(self.annotate_derived_from);
        let iris = self.ontology_iri.as_ref().or(self.version_iri.as_ref());
        ensure!(
            lists > 0 || switches.is_some() || iris.is_some() || self.remove_annotations,
            "there is nothing to annotate: give an option such as --annotation or --ontology-iri"
        );
        Ok(wanted)
    }
}

impl Step for Annotate {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, terms: &Terms) -> Result<Plan<'_>> {
        let mut wanted = self.wanted(terms)?;
        let files = Vec::from_iter(self.annotation_file.iter().cloned().map(Input::File));
        files.iter().try_for_each(|it| it.check([].iter()))?;
        Plan::new(&self.files, move |stage| {
            let loaded = files.iter().map(|it| it.load(stage.options));
            wanted.annotation_files = loaded.collect::<Result<_>>()?;
            let added = stage.pipeline.annotate(&wanted)?.added;
            Ok(Some(format!(
                "set the header, with {}",
                count(added, "new statement")
            )))
        })
    }
}

//! The options of `robot reason`, as ROBOT spells them.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use clap::error::ErrorKind;
use clap::{ArgAction, ArgGroup, Args, Parser, ValueEnum};

use crate::cli::Cli;
use crate::cli::output::Format;
use crate::{Contents, Equivalences, Generator, ReleaseOptions, Tautologies};

pub(super) const FORMATS: &[Format] = &[Format::Owl, Format::Owx, Format::Ofn, Format::Ttl];

const AFTER_HELP: &str = "\
Generators:
  SubClass EquivalentClass DisjointClasses ClassAssertion PropertyAssertion
  SubObjectProperty EquivalentObjectProperty InverseObjectProperties
  ObjectPropertyCharacteristic ObjectPropertyDomain ObjectPropertyRange
  SubDataProperty EquivalentDataProperties DataPropertyCharacteristic

Examples:
  glaux reason --input edit.owl --output release.owl
  glaux reason -i edit.owl -e asserted-only -t structural -A 'SubClass EquivalentClass' -o release.owl";

/// Check an ontology and write it with its inferences, as `robot reason` does
#[derive(Debug, Args)]
#[command(version, display_name = "glaux", after_help = AFTER_HELP)]
#[command(group = ArgGroup::new("source").required(true))]
pub(in crate::cli) struct Reason {
    /// The ontology, in any syntax; - is standard input
    #[arg(short, long, value_name = "FILE", group = "source")]
    pub(super) input: Option<PathBuf>,
    /// The ontology's IRI, which is resolved as an import is
    #[arg(short = 'I', long, value_name = "IRI", group = "source")]
    pub(super) input_iri: Option<String>,
    /// Write to this file, which may be the input; may be given more than once [default: only check]
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Vec<PathBuf>,
    /// The output format [default: the one that the extension names]
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(FORMATS))]
    pub(super) to: Option<Format>,
    /// The kinds of axiom to infer, with spaces between
    #[arg(short = 'A', long, value_name = "NAMES", default_value = "SubClass", value_parser = generators)]
    axiom_generators: Vec<Generators>,
    /// The equivalences between named classes that pass
    #[arg(
        short,
        long,
        value_name = "WHICH",
        default_value = "all",
        ignore_case = true
    )]
    equivalent_classes_allowed: Allowed,
    /// The tautologies not to add
    #[arg(
        short = 't',
        long,
        value_name = "WHICH",
        default_value = "false",
        ignore_case = true
    )]
    exclude_tautologies: Excluded,
    /// If classes or properties are unsatisfiable, write their module to this file
    #[arg(short = 'D', long, value_name = "FILE")]
    pub(super) dump_unsatisfiable: Option<PathBuf>,
    /// State indirect superclasses, types and super-properties too
    #[arg(short = 'd', long, value_name = "BOOL", value_parser = truth)]
    include_indirect: Option<Option<bool>>,
    /// Remove indirect links that have no annotation [default: true]
    #[arg(short = 's', long, value_name = "BOOL", value_parser = truth)]
    remove_redundant_subclass_axioms: Option<Option<bool>>,
    /// Write only the generated axioms
    #[arg(short = 'n', long, value_name = "BOOL", value_parser = truth)]
    create_new_ontology: Option<Option<bool>>,
    /// Write only the generated axioms and the annotation assertions
    #[arg(short = 'm', long, value_name = "BOOL", value_parser = truth)]
    create_new_ontology_with_annotations: Option<Option<bool>>,
    /// Tag new axioms with oboInOwl:is_inferred
    #[arg(short, long, value_name = "BOOL", value_parser = truth)]
    annotate_inferred_axioms: Option<Option<bool>>,
    /// Add nothing that is stated already, and nothing about owl:Thing
    #[arg(short = 'x', long, value_name = "BOOL", value_parser = truth)]
    exclude_duplicate_axioms: Option<Option<bool>>,
    /// Add a class axiom only if the input itself declares one of its classes
    #[arg(short = 'X', long, value_name = "BOOL", value_parser = truth)]
    exclude_external_entities: Option<Option<bool>>,
    /// Add nothing that mentions owl:Thing
    #[arg(short = 'T', long, value_name = "BOOL", value_parser = truth)]
    exclude_owl_thing: Option<Option<bool>>,
    /// Give the output a prefix, as in 'ex: http://example.org/'
    #[arg(long, value_name = "PREFIX", value_parser = prefix)]
    add_prefix: Vec<(String, String)>,
    /// Give the output the prefixes of this JSON-LD context
    #[arg(long, value_name = "FILE")]
    add_prefixes: Vec<PathBuf>,
    #[command(flatten)]
    _idle: Idle,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Options of ROBOT that need no effect")]
struct Idle {
    /// glaux is complete, whichever is named
    #[arg(short, long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = ["elk", "hermit", "jfact", "whelk", "emr", "structural", "glaux"])]
    reasoner: Option<String>,
    /// Annotated axioms always stay
    #[arg(short, long, value_name = "BOOL", value_parser = truth)]
    preserve_annotated_axioms: Option<Option<bool>>,
    /// The syntax is told from the content
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<String>,
    /// No option takes a prefixed name
    #[arg(long, value_name = "PREFIX")]
    prefix: Vec<String>,
    /// Likewise
    #[arg(short = 'P', long, value_name = "FILE")]
    prefixes: Vec<PathBuf>,
    /// Likewise
    #[arg(long)]
    noprefixes: bool,
    /// IRIs in RDF/XML are written out
    #[arg(long)]
    xml_entities: bool,
    /// Warnings always show; --stats tells more
    #[arg(short, long, aliases = ["very-verbose", "very-very-verbose"], action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Allowed {
    #[value(alias = "true")]
    All,
    AssertedOnly,
    #[value(alias = "false")]
    None,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Excluded {
    #[value(aliases = ["none", "no"])]
    False,
    Structural,
    #[value(aliases = ["true", "yes"])]
    All,
}

#[derive(Clone, Debug)]
struct Generators(Vec<Generator>);

fn generators(text: &str) -> Result<Generators, String> {
    let name = |generator: &Generator| format!("{generator:?}").to_lowercase();
    let read = text
        .split([' ', ','])
        .filter(|it| !it.is_empty())
        .map(|word| {
            let distance = |it: &&Generator| strsim::levenshtein(&name(it), &word.to_lowercase());
            match Generator::ALL.iter().min_by_key(distance) {
                Some(generator) if distance(&generator) == 0 => Ok(*generator),
                nearest => Err(format!(
                    "there is no generator {word:?}; the nearest is {:?}",
                    nearest.unwrap_or(&Generator::SubClass)
                )),
            }
        });
    read.collect::<Result<_, _>>().map(Generators)
}

fn truth(text: &str) -> Result<bool, &'static str> {
    match &*text.trim().to_lowercase() {
        "true" | "yes" => Ok(true),
        "false" | "no" => Ok(false),
        _ => Err("write true or false"),
    }
}

fn prefix(text: &str) -> Result<(String, String), &'static str> {
    let parts = text
        .split_once(':')
        .map(|(name, iri)| (name.trim(), iri.trim()));
    let (name, iri) = parts
        .filter(|(_, iri)| iri.contains(':'))
        .ok_or("write a name, a colon and an IRI, as in 'ex: http://example.org/'")?;
    Ok((name.to_owned(), iri.to_owned()))
}

impl Reason {
    #[allow(
        clippy::field_reassign_with_default,
        reason = "a client has no other way"
    )]
    pub(super) fn wanted(&self) -> Result<ReleaseOptions> {
        // A switch may be missing, stand alone, or be given a value.
        let is_on =
            |switch: Option<Option<bool>>| switch.is_some_and(|value| value.unwrap_or(true));
        let (new, annotated) = (
            self.create_new_ontology,
            self.create_new_ontology_with_annotations,
        );
        let generators = self.axiom_generators.iter().flat_map(|list| &list.0);
        let mut wanted = ReleaseOptions::default();
        wanted.generators = generators.copied().collect();
        wanted.include_indirect = is_on(self.include_indirect);
        wanted.remove_redundant = self.remove_redundant_subclass_axioms != Some(Some(false));
        wanted.contents = match (is_on(new), is_on(annotated)) {
            (false, false) => Contents::Everything,
            (true, false) => Contents::Inferences,
            (false, true) => Contents::InferencesAndAnnotations,
            (true, true) => bail!(
                "give only one of --create-new-ontology and --create-new-ontology-with-annotations"
            ),
        };
        wanted.annotate = is_on(self.annotate_inferred_axioms);
        wanted.exclude_duplicates = is_on(self.exclude_duplicate_axioms);
        wanted.exclude_external = is_on(self.exclude_external_entities);
        wanted.exclude_owl_thing = is_on(self.exclude_owl_thing);
        wanted.exclude_tautologies = match self.exclude_tautologies {
            Excluded::False => Tautologies::None,
            Excluded::Structural => Tautologies::Structural,
            Excluded::All => Tautologies::All,
        };
        wanted.equivalences = match self.equivalent_classes_allowed {
            Allowed::All => Equivalences::All,
            Allowed::AssertedOnly => Equivalences::AssertedOnly,
            Allowed::None => Equivalences::None,
        };
        Ok(wanted)
    }

    pub(super) fn added_prefixes(&self) -> Result<Vec<(String, String)>> {
        let mut prefixes = self.add_prefix.clone();
        for path in &self.add_prefixes {
            let fault = || format!("cannot read the prefixes in {}", path.display());
            let json = serde_json::from_slice(&fs::read(path).with_context(fault)?);
            let json: serde_json::Value = json.with_context(fault)?;
            let terms = json["@context"].as_object();
            let terms = terms
                .context("it has no \"@context\" object")
                .with_context(fault)?;
            prefixes.extend(terms.iter().filter_map(|(name, value)| {
                let iri = value.as_str().or(value["@id"].as_str())?;
                (!name.starts_with('@')).then(|| (name.clone(), iri.to_owned()))
            }));
        }
        Ok(prefixes)
    }
}

/// Reads the command line. ROBOT takes options before its command too, so `reason` does.
pub(in crate::cli) fn parse_command_line() -> Cli {
    Cli::try_parse().unwrap_or_else(|error| {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        match words.iter().skip(1).position(|word| word == "reason") {
            Some(place @ 1..) if error.kind() == ErrorKind::UnknownArgument => {
                words[1..=place + 1].rotate_right(1);
                Cli::try_parse_from(words).unwrap_or_else(|_| error.exit())
            }
            _ => error.exit(),
        }
    })
}

//! `glaux reason`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};

use crate::cli::chain::{Files, Gates, Plan, Step, Terms, is_on, truth};
use crate::cli::options::Allowed;
use crate::cli::output::{Format, Output};
use crate::cli::text::count;
use crate::{Contents, Generator, ReleaseOptions, Tautologies};

const AFTER_HELP: &str = "\
Generators:
  SubClass EquivalentClass DisjointClasses ClassAssertion PropertyAssertion SameIndividual
  SubObjectProperty EquivalentObjectProperty InverseObjectProperties
  ObjectPropertyCharacteristic ObjectPropertyDomain ObjectPropertyRange
  SubDataProperty EquivalentDataProperties DataPropertyCharacteristic

Examples:
  glaux reason --input edit.owl --output release.owl
  glaux reason -i edit.owl -e asserted-only -t structural -A 'SubClass EquivalentClass' -o release.owl";

/// Check an ontology and write it with its inferences, as `robot reason` does
#[derive(Debug, Args)]
#[command(version, display_name = "glaux", after_help = AFTER_HELP)]
pub(in crate::cli) struct Reason {
    #[command(flatten)]
    files: Files,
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
    dump_unsatisfiable: Option<PathBuf>,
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
    /// Has no effect: annotated axioms always stay
    #[arg(short, long, value_name = "BOOL", value_parser = truth)]
    preserve_annotated_axioms: Option<Option<bool>>,
    #[command(flatten)]
    gates: Gates,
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

impl Reason {
    fn wanted(&self) -> Result<ReleaseOptions> {
        let is_set = |switch| is_on(switch, false);
        let (new, annotated) = (
            self.create_new_ontology,
            self.create_new_ontology_with_annotations,
        );
        let generators = self.axiom_generators.iter().flat_map(|list| &list.0);
        let mut wanted = ReleaseOptions::default();
        wanted.generators = generators.copied().collect();
        wanted.include_indirect = is_set(self.include_indirect);
        wanted.remove_redundant = is_on(self.remove_redundant_subclass_axioms, true);
        wanted.contents = match (is_set(new), is_set(annotated)) {
            (false, false) => Contents::Everything,
            (true, false) => Contents::Inferences,
            (false, true) => Contents::InferencesAndAnnotations,
            (true, true) => bail!(
                "give only one of --create-new-ontology and --create-new-ontology-with-annotations"
            ),
        };
        wanted.annotate = is_set(self.annotate_inferred_axioms);
        wanted.exclude_duplicates = is_set(self.exclude_duplicate_axioms);
        wanted.exclude_external = is_set(self.exclude_external_entities);
        wanted.exclude_owl_thing = is_set(self.exclude_owl_thing);
        wanted.exclude_tautologies = match self.exclude_tautologies {
            Excluded::False => Tautologies::None,
            Excluded::Structural => Tautologies::Structural,
            Excluded::All => Tautologies::All,
        };
        wanted.equivalences = self.equivalent_classes_allowed.into();
        wanted.annotate_left_out = is_on(self.gates.annotate_left_out, true);
        Ok(wanted)
    }
}

impl Step for Reason {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, terms: &Terms) -> Result<Plan<'_>> {
        let (mut wanted, known) = (self.wanted()?, self.gates.plan(terms)?);
        let open = |path: &PathBuf| Output::new(Some(path), self.files.to, Format::ONTOLOGIES);
        let dump = self.dump_unsatisfiable.as_ref().map(open).transpose()?;
        let mut plan = Plan::new(&self.files, move |stage| {
            let tally = known.guard(
                stage,
                wanted.equivalences,
                dump.as_ref(),
                |pipeline, known| {
                    wanted.known_failures = known;
                    pipeline.reason(&wanted)
                },
            )?;
            Ok(tally.map(|tally| {
                let added = count(tally.added, "axiom");
                let removed = count(tally.removed, "redundant one");
                format!("every check passed; added {added} and removed {removed}")
            }))
        })?;
        plan.needs_annotations = self.dump_unsatisfiable.is_some();
        Ok(plan)
    }
}

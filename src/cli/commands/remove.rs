//! `glaux remove`

use anyhow::{Context as _, Result, bail, ensure};
use clap::Args;

use crate::cli::chain::{Files, Plan, Step, Terms, how_to_split, summary, truth};

const AFTER_HELP: &str = "\
Every other form of `remove` is left to ROBOT.

Examples:
  glaux remove edit.owl --select imports -o alone.owl
  glaux merge edit.owl remove --axioms external --base-iri http://purl.obolibrary.org/obo/CL_ -o base.owl";

/// Remove the imports, or the axioms about other ontologies' entities
#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub(in crate::cli) struct Remove {
    #[command(flatten)]
    files: Files,
    /// `imports` drops the import declarations
    #[arg(short, long, value_name = "WHAT")]
    select: Vec<String>,
    /// `external` drops the axioms that are about nothing under a --base-iri
    #[arg(short, long, value_name = "WHICH")]
    axioms: Vec<String>,
    /// How the IRIs of the ontology's own entities start; may be given more than once
    #[arg(long, value_name = "IRI")]
    base_iri: Vec<String>,
    // Neither form is changed by these.
    #[arg(short, long, hide = true, value_parser = truth)]
    preserve_structure: Option<Option<bool>>,
    #[arg(short = 'r', long, hide = true, value_parser = truth)]
    trim: Option<Option<bool>>,
    #[arg(short = 'S', long, hide = true, value_parser = truth)]
    signature: Option<Option<bool>>,
    /// What only ROBOT's other forms take.
    #[arg(short, long, hide = true, short_aliases = ['T', 'e', 'E', 'n', 'N', 'd'])]
    #[arg(aliases = ["term-file", "exclude-term", "exclude-terms", "include-term", "include-terms"])]
    #[arg(aliases = ["drop-axiom-annotations", "allow-punning"])]
    term: Vec<String>,
}

impl Step for Remove {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, terms: &Terms) -> Result<Plan<'_>> {
        let is_only =
            |list: &[String], word| list.iter().all(|it| it.trim().eq_ignore_ascii_case(word));
        let (imports, external) = (!self.select.is_empty(), !self.axioms.is_empty());
        let is_known = is_only(&self.select, "imports") && is_only(&self.axioms, "external");
        if !is_known || !self.term.is_empty() || imports == external {
            bail!(
                "glaux has `remove --select imports` and `remove --axioms external`, and leaves \
                 the other forms to ROBOT. {}",
                how_to_split("remove")
            );
        }
        ensure!(
            imports || !self.base_iri.is_empty(),
            "--axioms external needs a --base-iri"
        );
        let base = |text: &String| match text.contains(':') {
            true => terms.iri(text),
            false => {
                (terms.namespace(text)).with_context(|| format!("{text} is no IRI and no prefix"))
            }
        };
        let bases = self.base_iri.iter().map(base).collect::<Result<Vec<_>>>()?;
        Plan::new(&self.files, move |stage| {
            Ok(summary(match imports {
                true => stage.pipeline.remove_imports()?,
                false => stage.pipeline.remove_external(&bases)?,
            }))
        })
    }
}

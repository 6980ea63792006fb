//! `glaux convert`

use anyhow::{Result, ensure};
use clap::Args;

use crate::OboOptions;
use crate::cli::chain::{Files, Plan, Step, Terms, is_on, truth};
use crate::cli::output::Format;
use crate::cli::text::count;

/// Write an ontology in another format
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux convert release.owl -o release.obo")]
pub(in crate::cli) struct Convert {
    #[command(flatten)]
    files: Files,
    /// The same as --to
    #[arg(
        short,
        long,
        value_name = "FORMAT",
        ignore_case = true,
        hide_possible_values = true
    )]
    #[arg(value_parser = Format::among(Format::ONTOLOGIES), conflicts_with = "to")]
    format: Option<Format>,
    /// In OBO, fail if a stanza has a second name, definition, comment or the like [default: true]
    #[arg(short, long, value_name = "BOOL", value_parser = truth)]
    check: Option<Option<bool>>,
    /// What to leave out of OBO, as words between spaces
    ///
    /// The words are drop-extra-labels, drop-extra-definitions, drop-extra-comments,
    /// merge-comments, drop-untranslatable-axioms and drop-gci-axioms. strict stands for the first
    /// three, and simple for those and the last two.
    #[arg(long, value_name = "WORDS", value_parser = cleaning)]
    clean_obo: Option<OboOptions>,
}

fn cleaning(words: &str) -> Result<OboOptions, String> {
    let mut options = OboOptions::default();
    for word in words.to_lowercase().split_whitespace() {
        let is_simple = word == "simple";
        let is_strict = is_simple || word == "strict" || word == "true";
        let switches = [
            (
                "drop-extra-labels",
                is_strict,
                &mut options.drop_extra_labels,
            ),
            (
                "drop-extra-definitions",
                is_strict,
                &mut options.drop_extra_definitions,
            ),
            (
                "drop-extra-comments",
                is_strict,
                &mut options.drop_extra_comments,
            ),
            ("merge-comments", false, &mut options.merge_comments),
            (
                "drop-untranslatable-axioms",
                is_simple,
                &mut options.drop_untranslatable_axioms,
            ),
            ("drop-gci-axioms", is_simple, &mut options.drop_gci_axioms),
        ];
        let names = switches.each_ref().map(|it| it.0);
        if !is_strict && word != "false" && !names.contains(&word) {
            return Err(format!(
                "`{word}` is none of strict, simple, {}",
                names.join(", ")
            ));
        }
        for (name, is_implied, switch) in switches {
            *switch |= is_implied || name == word;
        }
    }
    Ok(options)
}

impl Step for Convert {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, _: &Terms) -> Result<Plan<'_>> {
        let outputs = self.files.outputs_as(self.format)?;
        ensure!(
            !outputs.is_empty(),
            "convert needs --output; - is standard output"
        );
        let summary = format!("wrote {}", count(outputs.len(), "file"));
        let mut plan = Plan::saving(outputs, &self.files, |_| Ok(Some(summary)));
        plan.obo = self.clean_obo.unwrap_or_default();
        plan.obo.check = is_on(self.check, true);
        Ok(plan)
    }
}

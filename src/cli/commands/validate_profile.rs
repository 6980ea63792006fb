//! `glaux validate-profile`

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::OwlProfile;
use crate::cli::chain::{Files, Plan, Step, Terms};
use crate::cli::output::{Format, Output};
use crate::cli::text::{ERROR, count, plain};

/// Check that an ontology and its imports lie in a profile of OWL 2
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux validate-profile --profile DL merged.owl -o report.txt")]
#[command(mut_arg("output", |it| it.help("Write the report to this file")))]
#[command(mut_arg("to", |it| it.hide(true)))]
pub(in crate::cli) struct ValidateProfile {
    #[command(flatten)]
    files: Files,
    /// The profile
    #[arg(short, long, ignore_case = true)]
    profile: ProfileName,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ProfileName {
    Dl,
    El,
    Ql,
    Rl,
    Full,
}

impl Step for ValidateProfile {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, _: &Terms) -> Result<Plan<'_>> {
        let profile = match self.profile {
            ProfileName::Dl => OwlProfile::Dl,
            ProfileName::El => OwlProfile::El,
            ProfileName::Ql => OwlProfile::Ql,
            ProfileName::Rl => OwlProfile::Rl,
            ProfileName::Full => OwlProfile::Full,
        };
        ensure!(
            self.files.output.len() < 2,
            "give one --output for the report"
        );
        let path = self.files.output.first().map(|it| &**it);
        let report = Output::new(path, Some(Format::Text), &[Format::Text])?;
        let mut plan = Plan::saving(Vec::new(), &self.files, move |stage| {
            let console = stage.console;
            let violations = stage
                .pipeline
                .ontology()
                .validate_profile(profile, stage.options)?;
            let verdict = match violations.len() {
                0 => format!("the ontology and its imports are in {profile}"),
                total => format!(
                    "the ontology is not in {profile}: {}",
                    count(total, "violation")
                ),
            };
            report.write_one(console, false, &mut |out| {
                writeln!(out, "{verdict}")?;
                (violations.iter()).try_for_each(|it| writeln!(out, "{}", plain(&it.to_string())))
            })?;
            if violations.is_empty() {
                return Ok(Some(format!("found no violation of {profile}")));
            }
            console.watchdog.stop();
            console.say(&format!(
                "{} {verdict}",
                console.palette.paint(ERROR, "error:")
            ));
            Ok(None)
        });
        plan.needs_annotations = true;
        Ok(plan)
    }
}

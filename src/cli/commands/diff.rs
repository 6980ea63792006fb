//! `glaux diff`

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::Args;
use horned_owl::model::Component;
use serde::Serialize;

use super::version::{Version, Wanted, is_snapshot, read_snapshot_as};
use crate::cli::console::keep;
use crate::cli::output::{Format, Output};
use crate::cli::report::changes::{Comparison, ComparisonJson, Reasons, Scope};
use crate::cli::report::explanation::CaseJson;
use crate::cli::report::json;
use crate::cli::report::prose::{PageArgs, caveats, code};
use crate::cli::text::{plain, title};
use crate::cli::{Console, Status, volunteer};
use crate::{
    Error, Lexicon, LoadErrorKind, Ontology, Page, Revision, Snapshot, Warning, WarningKind,
};

const AFTER_HELP: &str = "\
Examples:
  glaux diff old.owl new.owl
  glaux diff --git main pizza.owl --relations --limit 20 --why --to markdown";

/// Show the inferences gained and lost between two versions
#[derive(Debug, Args)]
#[command(after_help = AFTER_HELP)]
pub(in crate::cli) struct Diff {
    /// The earlier ontology, or a snapshot of it; - is standard input
    old: PathBuf,
    /// The later ontology, or a snapshot of it [default with --git: OLD as it is now]
    #[arg(required_unless_present = "git")]
    new: Option<PathBuf>,
    /// Read OLD, and its imports, from this revision of its Git repository
    #[arg(long, value_name = "REV")]
    git: Option<String>,
    /// Compare links, property hierarchies, same individuals, assertions and stated axioms too
    #[arg(long)]
    relations: bool,
    /// Show only the N most general changes
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Give a justification for each change that is shown
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    report: PageArgs,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Answer<'a> {
    old_consistent: bool,
    new_consistent: bool,
    same: bool,
    compared: &'static [&'static str],
    #[serde(flatten)]
    changes: Option<ComparisonJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanations: Option<Vec<Reason<'a>>>,
}

#[derive(Serialize)]
struct Reason<'a> {
    gained: bool,
    #[serde(flatten)]
    case: CaseJson<'a>,
}

/// A version that has not been reasoned about yet.
struct Input<'a> {
    path: &'a Path,
    name: String,
    revision: Option<Revision>,
    stored: Option<Snapshot>,
}

impl<'a> Input<'a> {
    fn open(path: &'a Path, revision: Option<&str>) -> Result<Self> {
        let revision = revision.map(|it| Revision::new(it, path)).transpose()?;
        let (name, place) = match &revision {
            Some(revision) => (revision.name(), revision.path()),
            None => (path.display().to_string(), path.to_owned()),
        };
        let stored = is_snapshot(&place).then(|| read_snapshot_as(&place, &name));
        Ok(Self {
            path,
            stored: stored.transpose()?,
            name,
            revision,
        })
    }

    fn version(self, console: &Console, wanted: Wanted) -> Result<Version> {
        let (name, mut warnings) = (&self.name, Vec::new());
        let version = if let Some(snapshot) = self.stored {
            warnings.extend((!snapshot.is_complete()).then(|| {
                let message = format!("{name}: it was taken with axioms left out");
                Warning::new(WarningKind::Unsupported, message)
            }));
            warnings.extend(wanted.reasons.then(|| {
                let message = format!("{name}: a snapshot has no axioms to justify its side with");
                Warning::new(WarningKind::Guess, message)
            }));
            Ok(Version::Consistent(Box::new(snapshot), None))
        } else {
            let ontology = match self.revision {
                Some(revision) => revision.load(&console.lean_options())?,
                None if self.path == "-" => load_piped(console, &mut warnings)?,
                None => console.load(self.path)?,
            };
            Version::take(console, ontology, name, wanted, &mut warnings)
        };
        console.record(&warnings);
        version
    }
}

/// A piped version has only today's files to import, which is seldom what was meant.
fn load_piped(console: &Console, warnings: &mut Vec<Warning>) -> Result<Ontology> {
    const ADVICE: &str = "`glaux diff --git REV FILE` reads the imports from a revision too";
    let ontology = (console.load(Path::new("-"))).map_err(|error| match error.downcast_ref() {
        Some(Error::Load(fault)) if fault.kind() == LoadErrorKind::MissingImport => {
            anyhow!("{fault}. Standard input has no folder, so --catalog may help; {ADVICE}")
        }
        _ => error,
    })?;
    if (ontology.own_axioms().iter()).any(|it| matches!(it.component, Component::Import(_))) {
        let message =
            format!("standard input: its imports are the files as they are now; {ADVICE}");
        warnings.push(Warning::new(WarningKind::Guess, message));
    }
    Ok(ontology)
}

/// What there is to report.
struct Verdict<'a> {
    /// Of the old version, and of the new one.
    are_consistent: [bool; 2],
    comparison: Option<Comparison>,
    reasons: Reasons<'a>,
}

impl Diff {
    fn new_path(&self) -> &Path {
        self.new.as_ref().unwrap_or(&self.old)
    }

    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = self.report.open()?;
        if self.old == Path::new("-") && self.git.is_some() {
            bail!("--git needs a file of a repository, and not standard input");
        } else if self.old == Path::new("-") && self.new_path() == self.old {
            bail!("standard input can hold one version, but not both");
        }
        let old = Input::open(&self.old, self.git.as_deref())?;
        let new = Input::open(self.new_path(), None)?;
        let wanted = self.wanted([&old, &new])?;
        let old = keep(old.version(console, wanted)?);
        let page = output.format == Format::Html;
        let new = keep(new.version(console, Wanted { page, ..wanted })?);
        let mut verdict = Verdict {
            are_consistent: [old, new].map(|it| it.side().is_some()),
            comparison: None,
            reasons: Reasons::default(),
        };
        if let Some((old, new)) = old.side().zip(new.side()) {
            let comparison = verdict
                .comparison
                .insert(Comparison::new(old, new, self.limit)?);
            if self.why {
                verdict.reasons = comparison.reasons(old, new)?;
            }
        }
        let verdict = keep(verdict);
        match page {
            true => self.write_page(console, &output, verdict, new)?,
            false => self.write(console, &output, verdict)?,
        }
        console.summarise(&verdict.with_scope());
        if let (_, Version::Inconsistent(explainer)) | (Version::Inconsistent(explainer), _) =
            (old, new)
        {
            volunteer::inconsistency(console, explainer.ontology());
        }
        Ok(console.report_limit().unwrap_or(verdict.is_same().into()))
    }

    /// Relations are compared unasked if there are snapshots, and all of them have those.
    fn wanted(&self, inputs: [&Input; 2]) -> Result<Wanted> {
        let is_narrow = |it: &&Input| it.stored.as_ref().is_some_and(|it| !it.has_relations());
        let relations = match inputs.into_iter().find(is_narrow) {
            Some(input) if self.relations => bail!(
                "{} has no relations to compare; `glaux snapshot --update --relations` takes a \
                 snapshot that has",
                input.name
            ),
            Some(_) => false,
            None => self.relations || inputs.iter().any(|it| it.stored.is_some()),
        };
        Ok(Wanted {
            relations,
            reasons: self.why,
            page: false,
        })
    }

    /// The changes beside the taxonomy and the faults of the new version, unless that is a snapshot.
    fn write_page(
        &self,
        console: &Console,
        output: &Output,
        verdict: &Verdict,
        new: &Version,
    ) -> Result<()> {
        let [before, after] = [&self.old, self.new_path()].map(|it| title(Some(it)));
        let revision = String::from_iter(self.git.iter().map(|it| format!("{it}:")));
        let (heading, nameless) = (format!("{revision}{before} → {after}"), Lexicon::default());
        let comparison = verdict.comparison.as_ref();
        console.watchdog.expect_partial_result();
        let mut page = match new.explainer() {
            Some(explainer) => explainer.page(&heading)?,
            None => Page::new(&heading, comparison.map_or(&nameless, |it| &it.lexicon)),
        };
        console.watchdog.stop();
        comparison.inspect(|it| _ = page.diff(&it.shown, &it.lexicon));
        (verdict.reasons.cases()).for_each(|(case, _)| case.add_to(&mut page));
        page.warnings(&console.warnings())
            .note(&verdict.with_scope());
        output.write(console, |out| page.write(out))
    }

    fn write(&self, console: &Console, output: &Output, verdict: &Verdict) -> Result<()> {
        let (comparison, reasons) = (verdict.comparison.as_ref(), &verdict.reasons);
        output.write(console, |out| match (output.format, comparison) {
            (Format::Json, _) => {
                let cases = reasons.cases().map(|(case, gained)| Reason {
                    gained,
                    case: case.json(),
                });
                let answer = Answer {
                    old_consistent: verdict.are_consistent[0],
                    new_consistent: verdict.are_consistent[1],
                    same: verdict.is_same(),
                    compared: comparison.map_or(&[], |it| it.scope.parts()),
                    changes: comparison.map(Comparison::json),
                    explanations: self.why.then(|| cases.collect()),
                };
                json::write(out, console, &answer)
            }
            (Format::Markdown, _) => {
                let name = code(&self.new_path().to_string_lossy());
                writeln!(out, "### {name}: {}", verdict.summary())?;
                if let Some(comparison) = comparison {
                    writeln!(out, "\nCompared: {}.", comparison.scope.words())?;
                    write!(out, "{}", comparison.markdown(reasons))?;
                }
                write!(out, "{}", caveats(&console.warnings()))
            }
            (_, Some(it)) => write!(out, "{}", it.text(reasons, output.palette(), "")),
            (_, None) => writeln!(out, "{}", plain(&verdict.summary())),
        })
    }
}

impl Verdict<'_> {
    fn is_same(&self) -> bool {
        self.comparison.as_ref().is_some_and(Comparison::is_empty)
    }

    fn summary(&self) -> String {
        match (&self.comparison, self.are_consistent) {
            (Some(comparison), _) => comparison.summary(),
            (_, [false, false]) => "both versions are inconsistent".to_owned(),
            (_, [false, _]) => "the old version is inconsistent".to_owned(),
            _ => "the new version is inconsistent".to_owned(),
        }
    }

    fn with_scope(&self) -> String {
        let scope = self.comparison.iter().map(|it| match it.scope {
            Scope::Classes => format!("; compared {}, which --relations adds", it.scope.words()),
            scope => format!("; compared {}", scope.words()),
        });
        self.summary() + &String::from_iter(scope)
    }
}

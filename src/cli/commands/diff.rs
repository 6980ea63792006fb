//! `glaux diff`

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;
use serde::Serialize;

use crate::cli::context::keep;
use crate::cli::output::Format;
use crate::cli::report::changes::{Comparison, ComparisonJson};
use crate::cli::report::json;
use crate::cli::report::prose::{PageArgs, caveats, code};
use crate::cli::text::{plain, title};
use crate::cli::{Context, Status, volunteer};
use crate::{Error, Lexicon, Ontology, Page, Reasoner, Snapshot, Warning, WarningKind};

/// Show the inferences gained and lost between two versions
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  glaux diff old.owl new.owl\n  git show main:pizza.owl | glaux diff - pizza.owl --to markdown"
)]
pub(in crate::cli) struct Diff {
    /// The earlier ontology, or a snapshot of it; - is standard input
    old: PathBuf,
    /// The later ontology, or a snapshot of it
    new: PathBuf,
    #[command(flatten)]
    report: PageArgs,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Answer<'a> {
    old_consistent: bool,
    new_consistent: bool,
    same: bool,
    #[serde(flatten)]
    changes: Option<ComparisonJson<'a>>,
}

/// What an ontology entails.
pub(super) enum Version {
    Consistent(Snapshot),
    /// Everything. The ontology is kept to explain why.
    Inconsistent(Ontology),
}

impl Version {
    /// Prints nothing, and adds to `warnings`, each of which names the file.
    pub fn take(context: &Context, path: &Path, warnings: &mut Vec<Warning>) -> Result<Self> {
        let ontology = context.load(path)?;
        let reasoner = Reasoner::with_options(&ontology, &context.options)?;
        let name = format!("{}: ", path.display());
        warnings.extend(reasoner.warnings().iter().map(|warning| {
            let message = name.clone() + warning.message.trim_start_matches(&name);
            Warning::new(warning.kind, message)
        }));
        match Snapshot::new(&ontology, &reasoner) {
            Err(Error::Inconsistent) => Ok(Self::Inconsistent(ontology)),
            snapshot => Ok(Self::Consistent(snapshot?)),
        }
    }

    /// Of a stored snapshot too.
    fn of(context: &Context, path: &Path) -> Result<Self> {
        let mut warnings = Vec::new();
        let version = if is_snapshot(path) {
            let snapshot = read_snapshot(path)?;
            warnings.extend((!snapshot.is_complete()).then(|| {
                let message = format!("{}: it was taken with axioms left out", path.display());
                Warning::new(WarningKind::Unsupported, message)
            }));
            Ok(Self::Consistent(snapshot))
        } else {
            Self::take(context, path, &mut warnings)
        };
        context.record(&warnings);
        version
    }

    fn snapshot(&self) -> Option<&Snapshot> {
        match self {
            Self::Consistent(snapshot) => Some(snapshot),
            Self::Inconsistent(_) => None,
        }
    }
}

/// A pipe cannot be looked into without taking from it, so it is never a snapshot.
fn is_snapshot(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && (File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)))
            .is_ok_and(|_| Snapshot::is_announced_by(&start))
}

pub(super) fn read_snapshot(path: &Path) -> Result<Snapshot> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    // What is not UTF-8 is damage too, and is found at its line.
    let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    text.parse().with_context(|| path.display().to_string())
}

impl Diff {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let output = self.report.open()?;
        if self.old == Path::new("-") && self.new == self.old {
            bail!("standard input can hold one version, but not both");
        }
        let old = keep(Version::of(context, &self.old)?);
        let new = keep(Version::of(context, &self.new)?);
        let both = old.snapshot().zip(new.snapshot());
        let comparison = both.map(|(old, new)| keep(Comparison::new(old, new)));
        let same = comparison.is_some_and(|it| it.diff.is_empty());
        let summary = match (comparison, old.snapshot(), new.snapshot()) {
            (Some(comparison), ..) => comparison.summary(),
            (_, None, None) => "both versions are inconsistent".to_owned(),
            (_, None, _) => "the old version is inconsistent".to_owned(),
            _ => "the new version is inconsistent".to_owned(),
        };
        output.write(context, |out| match (output.format, comparison) {
            (Format::Json, _) => {
                let answer = Answer {
                    old_consistent: old.snapshot().is_some(),
                    new_consistent: new.snapshot().is_some(),
                    same,
                    changes: comparison.map(Comparison::json),
                };
                json::write(out, context, &answer)
            }
            (Format::Html, _) => {
                let [old, new] = [&self.old, &self.new].map(|it| title(Some(it)));
                let nameless = Lexicon::default();
                let lexicon = comparison.map_or(&nameless, |it| &it.lexicon);
                let mut page = Page::new(&format!("{old} → {new}"), lexicon);
                comparison.inspect(|it| _ = page.diff(&it.diff));
                page.warnings(&context.warnings()).note(&summary).write(out)
            }
            (Format::Markdown, _) => {
                let name = code(&self.new.to_string_lossy());
                let changes = comparison.map(Comparison::markdown).unwrap_or_default();
                let caveats = caveats(&context.warnings());
                write!(out, "### {name}: {summary}\n{changes}{caveats}")
            }
            (_, Some(comparison)) => write!(out, "{}", comparison.text(output.palette(), "")),
            (_, None) => writeln!(out, "{}", plain(&summary)),
        })?;
        context.summarise(&summary);
        if let (_, Version::Inconsistent(ontology)) | (Version::Inconsistent(ontology), _) =
            (old, new)
        {
            volunteer::inconsistency(context, ontology);
        }
        Ok(same.into())
    }
}

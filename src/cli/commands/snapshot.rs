//! `glaux snapshot`

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::{Context as _, Result, anyhow, bail};
use clap::Args;
use rayon::prelude::*;
use serde::Serialize;

use super::version::{Version, Wanted, read_snapshot};
use crate::cli::console::keep;
use crate::cli::failure::describe;
use crate::cli::output::{Format, Output};
use crate::cli::report::changes::{Comparison, ComparisonJson, Reasons, Scope, Side};
use crate::cli::report::json;
use crate::cli::report::prose::{ProseArgs, caveats, code};
use crate::cli::text::count;
use crate::cli::text::{BAD, ERROR, GOOD, Palette, plain};
use crate::cli::{Console, Status, volunteer};
use crate::{Explainer, SnapshotError, Warning};

const EXTENSION: &str = "snapshot";

/// How the name of an ontology in a folder ends, before any `.gz`.
const ENDINGS: [&str; 10] = [
    ".owl", ".rdf", ".owx", ".ofn", ".omn", ".ttl", ".nt", ".jsonld", ".obo", ".owl.xml",
];

/// Compare each file's inferences with the snapshot that is stored beside it
#[derive(Debug, Args)]
#[command(
    after_help = "Examples:\n  glaux snapshot --update pizza.owl\n  glaux snapshot ontologies/"
)]
pub(in crate::cli) struct Snapshot {
    /// Ontologies, or folders to search for them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Accept what is inferred now, and store it as FILE.snapshot
    #[arg(short, long)]
    update: bool,
    /// Take in links, property hierarchies, same individuals and assertions too; a snapshot that
    /// has them keeps them
    #[arg(long)]
    relations: bool,
    /// Show only the N most general changes of each file
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    report: ProseArgs,
}

enum Outcome {
    Unchanged,
    Differs(Box<Comparison>),
    Missing,
    /// The snapshot has no relations, though they were asked for, and matches in all else.
    Narrow,
    /// With what changed, if there was a readable snapshot before.
    Written(Option<Box<Comparison>>),
    Inconsistent(Box<Explainer<'static>>),
    Failed(Status, String),
}

struct Check {
    file: PathBuf,
    outcome: Outcome,
    scope: Scope,
    warnings: Vec<Warning>,
}

#[derive(Serialize)]
struct Answer<'a> {
    passed: bool,
    files: Vec<CheckJson<'a>>,
}

#[derive(Serialize)]
struct CheckJson<'a> {
    file: String,
    status: &'static str,
    compared: &'static [&'static str],
    error: Option<&'a str>,
    #[serde(flatten)]
    changes: Option<ComparisonJson<'a>>,
}

impl Snapshot {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = self.report.open()?;
        let checks = keep(self.check_all(console, &self.find_files()?));
        for check in checks {
            console.record(&check.warnings);
        }
        let status = checks.iter().map(|it| it.outcome.status()).max();
        let status = status.unwrap_or(Status::Yes);
        output.write(console, |out| match output.format {
            Format::Json => {
                let files = checks.iter().map(Check::json).collect();
                let passed = status == Status::Yes;
                json::write(out, console, &Answer { passed, files })
            }
            Format::Markdown => {
                let blocks = Vec::from_iter(checks.iter().map(Check::markdown));
                write!(out, "{}{}", blocks.join("\n"), caveats(&console.warnings()))
            }
            _ => (checks.iter()).try_for_each(|it| write!(out, "{}", it.text(output.palette()))),
        })?;
        let error = console.palette.paint(ERROR, "error:");
        for check in checks {
            let file = plain(&check.file.to_string_lossy()).into_owned();
            match &check.outcome {
                Outcome::Failed(_, message) if message.contains(&file) => {
                    console.say(&format!("{error} {message}"));
                }
                Outcome::Failed(_, message) => console.say(&format!("{error} {file}: {message}")),
                Outcome::Missing => console.say(&format!(
                    "{error} {file} has no snapshot; `glaux snapshot --update {file}` makes one"
                )),
                Outcome::Narrow => console.say(&format!(
                    "{error} the snapshot of {file} has no relations; `glaux snapshot --update \
                     --relations {file}` adds them"
                )),
                Outcome::Inconsistent(explainer) => {
                    console.say(&format!("{error} {file}: the ontology is inconsistent"));
                    volunteer::inconsistency(console, explainer.ontology());
                }
                _ => {}
            }
        }
        console.summarise(&summary(checks));
        Ok(status)
    }

    fn find_files(&self) -> Result<Vec<PathBuf>> {
        let mut files = BTreeSet::new();
        for path in &self.files {
            if path == "-" {
                bail!("a snapshot lies beside its ontology, so that cannot be standard input");
            } else if path.is_dir() {
                let mut found = BTreeSet::new();
                search(path, &mut found)?;
                if found.is_empty() {
                    let (folder, endings) = (path.display(), ENDINGS.join(", "));
                    bail!("{folder} holds no file whose name ends in {endings}");
                }
                files.append(&mut found);
            } else {
                files.insert(ontology_of(path).unwrap_or(path.clone()));
            }
        }
        Ok(files.into_iter().collect())
    }

    fn check_all(&self, console: &Console, files: &[PathBuf]) -> Vec<Check> {
        let checks = Vec::from_iter(files.iter().map(|_| OnceLock::new()));
        let next = AtomicUsize::new(0);
        // One job for each thread, since each file that is under way takes memory.
        (0..rayon::current_num_threads())
            .into_par_iter()
            .for_each(|_| {
                let take = || Some(next.fetch_add(1, Relaxed)).filter(|&it| it < files.len());
                for index in std::iter::from_fn(take) {
                    let mut check = Check {
                        file: files[index].clone(),
                        outcome: Outcome::Missing,
                        scope: Scope::Classes,
                        warnings: Vec::new(),
                    };
                    check.outcome = self.check(console, &mut check).unwrap_or_else(|error| {
                        let (status, message) = describe(&error);
                        Outcome::Failed(status, message)
                    });
                    checks[index].get_or_init(|| check);
                }
            });
        checks
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }

    fn check(&self, console: &Console, check: &mut Check) -> Result<Outcome> {
        let (file, mut had_relations) = (&check.file, false);
        let path = file.with_added_extension(EXTENSION);
        let stored = match path.exists().then(|| read_snapshot(&path)).transpose() {
            Ok(stored) => stored,
            Err(error) => match error.downcast_ref() {
                Some(SnapshotError::Damaged { has_relations, .. }) if self.update => {
                    had_relations = *has_relations;
                    None
                }
                Some(SnapshotError::Damaged { .. }) => bail!("{error:#}; --update replaces it"),
                Some(_) => bail!("{error:#}; install a newer glaux"),
                None => return Err(error),
            },
        };
        if stored.is_some() && !file.exists() {
            let (path, file) = (path.display(), file.display());
            return Err(anyhow!("{file} is gone; remove {path} too, or rename it"));
        }
        had_relations |= stored.as_ref().is_some_and(|it| it.has_relations());
        let wanted = Wanted {
            relations: had_relations || self.relations && self.update,
            reasons: false,
            page: false,
        };
        if wanted.relations {
            check.scope = Scope::Relations;
        }
        let (ontology, name) = (console.load(file)?, file.display().to_string());
        let (now, explainer) =
            match Version::take(console, ontology, &name, wanted, &mut check.warnings)? {
                Version::Consistent(snapshot, explainer) => (snapshot, explainer),
                Version::Inconsistent(explainer) => return Ok(Outcome::Inconsistent(explainer)),
            };
        let unchanged = match self.relations && !wanted.relations {
            true => Outcome::Narrow,
            false => Outcome::Unchanged,
        };
        if stored.as_ref() == Some(&*now) {
            return Ok(unchanged);
        }
        let comparison = stored.map(|stored| {
            let [old, new] =
                [(&stored, None), (&*now, explainer.as_deref())].map(|(snapshot, explainer)| {
                    Side {
                        snapshot,
                        explainer,
                    }
                });
            Comparison::new(old, new, self.limit).map(Box::new)
        });
        let comparison = comparison.transpose()?;
        if self.update {
            let (path, format) = (Some(path), Format::Text);
            Output { path, format }.write_one(console, false, &mut |out| write!(out, "{now}"))?;
            return Ok(Outcome::Written(comparison));
        }
        Ok(match comparison {
            None => Outcome::Missing,
            // Only labels changed.
            Some(comparison) if comparison.is_empty() => unchanged,
            Some(comparison) => Outcome::Differs(comparison),
        })
    }
}

/// The ontology that a file is the snapshot of.
fn ontology_of(path: &Path) -> Option<PathBuf> {
    (path.extension()? == EXTENSION).then(|| path.with_extension(""))
}

/// Adds the ontologies at any depth, but for hidden ones and those in linked folders.
fn search(folder: &Path, found: &mut BTreeSet<PathBuf>) -> Result<()> {
    let fault = || format!("cannot read the folder {}", folder.display());
    for entry in fs::read_dir(folder).with_context(fault)? {
        let entry = entry.with_context(fault)?;
        let (path, name) = (entry.path(), entry.file_name());
        let name = name.to_string_lossy().to_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        if name.starts_with('.') {
            continue;
        } else if entry.file_type().with_context(fault)?.is_dir() {
            search(&path, found)?;
        } else if ENDINGS.iter().any(|ending| name.ends_with(ending)) {
            found.insert(path);
        } else {
            found.extend(ontology_of(&path));
        }
    }
    Ok(())
}

fn summary(checks: &[Check]) -> String {
    let words = BTreeSet::from_iter(checks.iter().map(|it| it.outcome.word()));
    let tally = |word| checks.iter().filter(|it| it.outcome.word() == word).count();
    let counts = Vec::from_iter(words.iter().map(|&word| format!("{} {word}", tally(word))));
    let hint = match words.contains("changed") {
        true => "; --update accepts the changes",
        false => "",
    };
    let (files, counts) = (count(checks.len(), "file"), counts.join(", "));
    let with = |scope| {
        checks
            .iter()
            .filter(|it| it.compared() == Some(scope))
            .count()
    };
    let compared = match (with(Scope::Classes), with(Scope::Relations)) {
        (0, 0) => String::new(),
        (_, 0) => format!("; compared {}", Scope::Classes.words()),
        (0, _) => format!("; compared {}", Scope::Relations.words()),
        (_, some) => format!("; compared the class hierarchy and types, and relations in {some}"),
    };
    format!("checked {files}: {counts}{compared}{hint}")
}

impl Outcome {
    fn status(&self) -> Status {
        match self {
            Self::Unchanged | Self::Written(_) => Status::Yes,
            Self::Differs(_) | Self::Missing | Self::Narrow | Self::Inconsistent(_) => Status::No,
            Self::Failed(status, _) => *status,
        }
    }

    fn word(&self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Differs(_) => "changed",
            Self::Missing | Self::Narrow => "missing",
            Self::Written(None) => "created",
            Self::Written(Some(_)) => "updated",
            Self::Inconsistent(_) => "inconsistent",
            Self::Failed(..) => "failed",
        }
    }

    fn comparison(&self) -> Option<&Comparison> {
        match self {
            Self::Differs(comparison) | Self::Written(Some(comparison)) => Some(comparison),
            _ => None,
        }
    }

    fn in_words(&self) -> String {
        match self.comparison() {
            Some(comparison) => format!("{}, {}", self.word(), comparison.summary()),
            None if matches!(self, Self::Missing) => "missing its snapshot".to_owned(),
            None if matches!(self, Self::Narrow) => "missing its relations".to_owned(),
            None => self.word().to_owned(),
        }
    }
}

impl Check {
    /// What was compared, if anything was.
    fn compared(&self) -> Option<Scope> {
        match &self.outcome {
            Outcome::Unchanged | Outcome::Narrow => Some(self.scope),
            outcome => outcome.comparison().map(|it| it.scope),
        }
    }

    fn text(&self, palette: Palette) -> String {
        let is_good = self.outcome.status() == Status::Yes;
        let verdict = palette.paint(if is_good { GOOD } else { BAD }, self.outcome.in_words());
        let changes = self
            .outcome
            .comparison()
            .map(|it| it.text(&Reasons::default(), palette, "  "));
        let (file, changes) = (self.file.to_string_lossy(), changes.unwrap_or_default());
        let scope = (self.scope == Scope::Relations).then_some(" (with relations)");
        format!(
            "{}: {verdict}{}\n{changes}",
            plain(&file),
            scope.unwrap_or_default()
        )
    }

    fn markdown(&self) -> String {
        let details = match &self.outcome {
            Outcome::Failed(_, message) => Some(format!("\n{}\n", code(message))),
            outcome => self.compared().map(|scope| {
                let changes = outcome
                    .comparison()
                    .map(|it| it.markdown(&Reasons::default()));
                format!(
                    "\nCompared: {}.\n{}",
                    scope.words(),
                    changes.unwrap_or_default()
                )
            }),
        };
        let (file, verdict) = (code(&self.file.to_string_lossy()), self.outcome.in_words());
        format!("### {file}: {verdict}\n{}", details.unwrap_or_default())
    }

    fn json(&self) -> CheckJson<'_> {
        CheckJson {
            file: self.file.display().to_string(),
            status: self.outcome.word(),
            compared: self.compared().map_or(&[], Scope::parts),
            error: match &self.outcome {
                Outcome::Failed(_, message) => Some(message),
                _ => None,
            },
            changes: self.outcome.comparison().map(Comparison::json),
        }
    }
}

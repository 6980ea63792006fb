//! One version of an ontology, for `diff` and `snapshot` to compare.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context as _, Result};

use crate::cli::Console;
use crate::cli::report::changes::Side;
use crate::{Error, Explainer, Ontology, Snapshot, Warning};

/// What the comparison is to have beside classes and types.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub relations: bool,
    pub reasons: bool,
    pub page: bool,
}

/// What an ontology entails.
pub(super) enum Version {
    /// The ontology is kept only if something more is [`Wanted`].
    Consistent(Box<Snapshot>, Option<Box<Explainer<'static>>>),
    /// Everything. The ontology is kept to explain why.
    Inconsistent(Box<Explainer<'static>>),
}

impl Version {
    /// Prints nothing, and adds to `warnings`, each of which starts with the `name`.
    pub fn take(
        console: &Console,
        ontology: Ontology,
        name: &str,
        wanted: Wanted,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let explainer = Box::new(Explainer::owning(ontology, &console.options)?);
        let (ontology, reasoner, name) = (
            explainer.ontology(),
            explainer.reasoner(),
            format!("{name}: "),
        );
        warnings.extend(reasoner.warnings().iter().map(|warning| {
            let message = name.clone() + warning.message.trim_start_matches(&name);
            Warning::new(warning.kind, message)
        }));
        let snapshot = match wanted.relations {
            true => Snapshot::with_relations(ontology, reasoner),
            false => Snapshot::new(ontology, reasoner),
        };
        let is_kept = wanted.relations || wanted.reasons || wanted.page;
        match snapshot {
            Err(Error::Inconsistent) => Ok(Self::Inconsistent(explainer)),
            snapshot => Ok(Self::Consistent(
                Box::new(snapshot?),
                is_kept.then_some(explainer),
            )),
        }
    }

    pub fn explainer(&self) -> Option<&Explainer<'static>> {
        match self {
            Self::Consistent(_, explainer) => explainer.as_deref(),
            Self::Inconsistent(explainer) => Some(explainer),
        }
    }

    pub fn side(&self) -> Option<Side<'_>> {
        match self {
            Self::Consistent(snapshot, explainer) => Some(Side {
                snapshot,
                explainer: explainer.as_deref(),
            }),
            Self::Inconsistent(_) => None,
        }
    }
}

/// A pipe cannot be looked into without taking from it, so it is never a snapshot.
pub(super) fn is_snapshot(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && (File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)))
            .is_ok_and(|_| Snapshot::is_announced_by(&start))
}

pub(super) fn read_snapshot(path: &Path) -> Result<Snapshot> {
    read_snapshot_as(path, &path.display().to_string())
}

/// Messages call the file by `name`.
pub(super) fn read_snapshot_as(path: &Path, name: &str) -> Result<Snapshot> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {name}"))?;
    // What is not UTF-8 is damage too, and is found at its line.
    let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    text.parse().with_context(|| name.to_owned())
}

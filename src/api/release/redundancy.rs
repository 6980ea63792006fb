//! Removing the stated links that the release no longer needs.
//!
//! A link is a candidate if it has no annotation and leads to a named class that is no direct
//! superclass. It goes only if what stays entails it, so the release always entails its input.

use std::collections::BTreeSet;

use horned_owl::model::{ClassExpression::Class, Component, SubClassOf};
use rustc_hash::FxHashSet;

use super::{Generator, Release, ReleaseOptions};
use crate::api::{Axiom, Error, Reasoner};
use crate::owl::vocabulary::is_reserved;
use crate::services::{Question, Stop};
use crate::translate::translate;

/// `has_every_link` says that the release states all direct links, which entail all indirect ones.
/// The links of the `spared` classes all stay.
pub(super) fn remove(
    release: &mut Release,
    reasoner: &Reasoner,
    wanted: &ReleaseOptions,
    has_every_link: bool,
    spared: &BTreeSet<String>,
) -> Result<(), Error> {
    let hierarchy = reasoner.classify()?;
    let wants_indirect =
        wanted.include_indirect && wanted.generators.contains(&Generator::SubClass);
    let (mut redundant, mut doubtful) = (FxHashSet::default(), Vec::new());
    for (place, statement) in release.kept.iter().enumerate() {
        let Component::SubClassOf(SubClassOf {
            sub: Class(sub),
            sup: Class(sup),
        }) = &statement.component
        else {
            continue;
        };
        let (Some(lower), Some(upper)) = (hierarchy.group(sub), hierarchy.group(sup)) else {
            continue;
        };
        let is_wanted = wants_indirect && lower != upper || lower.parents().any(|it| it == upper);
        if is_wanted || !statement.ann.is_empty() || is_reserved(sub) || spared.contains(&*sub.0) {
            continue;
        } else if sup.is_thing() || has_every_link && lower != upper {
            redundant.insert(place);
        } else {
            doubtful.push(place);
        }
    }
    if !doubtful.is_empty() {
        let is_kept = |place: &usize| !redundant.contains(place);
        let kept = (0..release.kept.len()).filter(is_kept);
        let kept = kept.filter(|place| doubtful.binary_search(place).is_err());
        let imported = release.ontology.documents[1..].iter();
        let rest = (kept.map(|place| release.kept[place]).chain(&release.added))
            .chain(imported.flat_map(|document| &document.statements));
        let claims = Vec::from_iter(doubtful.iter().map(|&place| release.kept[place]));
        let verdicts = entailed(reasoner, Vec::from_iter(rest), &claims)?;
        let entailed = doubtful.iter().zip(verdicts).filter(|(_, holds)| *holds);
        redundant.extend(entailed.map(|(&place, _)| place));
    }
    let mut places = 0..;
    let mut is_redundant = |_: &mut _| places.next().is_some_and(|it| redundant.contains(&it));
    release.removed = release.kept.extract_if(.., &mut is_redundant).collect();
    Ok(())
}

/// For each claim, whether `rest` entails it; nothing if that is undecided, so that all stay.
fn entailed(reasoner: &Reasoner, rest: Vec<&Axiom>, claims: &[&Axiom]) -> Result<Vec<bool>, Error> {
    let services = reasoner.services();
    let claims = Vec::from_iter(claims.iter().map(|it| &it.component));
    reasoner.run(|| {
        let translation = translate(rest, &services.settings.monitor)?;
        let question = Question::new(&translation, &claims, &services.settings.monitor)?;
        match question.map(|it| it.decide(services)) {
            Err(_) | Ok(Err(Stop::Undecided(_))) => Ok(Vec::new()),
            Ok(verdicts) => Ok(verdicts?.unwrap_or_default()),
        }
    })
}

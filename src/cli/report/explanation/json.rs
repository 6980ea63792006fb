//! Explanations for programs.

use serde::Serialize;

use super::why_not::WhyNotJson;
use super::{Case, Topic};
use crate::cli::report::json::Entity;
use crate::{Lexicon, Premise, SharedAxiom, functional_syntax};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::cli) struct CaseJson<'a> {
    kind: &'static str,
    axiom: Option<&'a str>,
    entity: Option<Entity<'a>>,
    dependants: Vec<Entity<'a>>,
    entailed: bool,
    exhaustive: bool,
    justifications: Vec<JustificationJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repairs: Option<Vec<RepairJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_not: Option<WhyNotJson<'a>>,
}

#[derive(Serialize)]
struct JustificationJson<'a> {
    minimal: bool,
    axioms: Vec<PremiseJson<'a>>,
}

#[derive(Serialize)]
struct RepairJson<'a> {
    axioms: Vec<PremiseJson<'a>>,
    lost: usize,
    mended: usize,
}

#[derive(Serialize)]
pub(in crate::cli) struct SharedJson<'a> {
    #[serde(flatten)]
    premise: PremiseJson<'a>,
    roots: usize,
    classes: usize,
}

#[derive(Serialize)]
struct PremiseJson<'a> {
    axiom: &'a str,
    functional: String,
    files: Vec<String>,
    line: Option<u32>,
    imported: bool,
    gist: Option<String>,
    entities: Vec<Entity<'a>>,
}

impl Case<'_> {
    pub fn json(&self) -> CaseJson<'_> {
        let (kind, axiom, entity, dependants) = match &self.topic {
            Topic::Axiom(axiom) => ("axiom", Some(&**axiom), None, &[][..]),
            Topic::Inconsistency => ("inconsistency", None, None, &[][..]),
            Topic::Class(root) => ("class", None, Some(&root.class), &root.dependants[..]),
            Topic::Property(property) => ("property", None, Some(property), &[][..]),
        };
        let lexicon = self.ontology.lexicon();
        let justifications = self.explanation.justifications.iter();
        let justifications = justifications.map(|one| JustificationJson {
            minimal: one.minimal,
            axioms: PremiseJson::all(&one.premises, lexicon),
        });
        let repairs = self.repairs.as_ref().map(|repairs| {
            Vec::from_iter(repairs.iter().map(|one| RepairJson {
                axioms: PremiseJson::all(&one.premises, lexicon),
                lost: one.lost,
                mended: one.mended,
            }))
        });
        CaseJson {
            kind,
            axiom,
            entity: entity.map(|iri| Entity::new(iri, lexicon)),
            dependants: Entity::all(dependants.iter().map(String::as_str), lexicon),
            entailed: self.explanation.holds(),
            exhaustive: self.explanation.exhaustive,
            justifications: justifications.collect(),
            repairs,
            why_not: self.why_not.as_ref().map(|it| WhyNotJson::new(it, lexicon)),
        }
    }
}

impl<'a> SharedJson<'a> {
    pub fn new(shared: &'a SharedAxiom, lexicon: &'a Lexicon) -> Self {
        Self {
            premise: PremiseJson::new(&shared.premise, lexicon),
            roots: shared.roots,
            classes: shared.classes,
        }
    }
}

impl<'a> PremiseJson<'a> {
    fn all(premises: &'a [Premise], lexicon: &'a Lexicon) -> Vec<Self> {
        premises.iter().map(|it| Self::new(it, lexicon)).collect()
    }

    fn new(premise: &'a Premise, lexicon: &'a Lexicon) -> Self {
        let functional = premise.axioms.iter().map(functional_syntax);
        let files = premise.files.iter().map(|file| file.display().to_string());
        let iris = std::collections::BTreeSet::from_iter(premise.names.iter().map(|it| &*it.1));
        Self {
            axiom: &premise.text,
            functional: Vec::from_iter(functional).join(" "),
            files: files.collect(),
            line: premise.line,
            imported: premise.imported,
            gist: premise.gist.as_ref().map(|it| lexicon.render(it)),
            entities: Entity::all(iris, lexicon),
        }
    }
}

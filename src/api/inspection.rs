//! What an ontology holds, and which restrictions it keeps.

use std::collections::BTreeMap;
use std::path::PathBuf;

use horned_owl::model::{Component, Kinded};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::error::lossy_path;
use super::{Axiom, Error, Ontology, Options, Violation, Warning};
use crate::owl::vocabulary::is_reserved;
use crate::owl::{self, Document, Kind};
use crate::services::inspect::{self, Chains};
use crate::translate::Translation;

/// How many of the axioms outside a profile are kept as examples.
const EXAMPLES: usize = 3;

/// What [`Ontology::inspect`] finds. Counts cover the imports, and leave out built-in entities.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Inspection {
    /// The ontology's own document, and then those that it imports.
    pub documents: Vec<DocumentInfo>,
    /// The number of classes.
    pub classes: usize,
    /// The number of object properties.
    pub object_properties: usize,
    /// The number of data properties.
    pub data_properties: usize,
    /// The number of annotation properties.
    pub annotation_properties: usize,
    /// The number of datatypes.
    pub datatypes: usize,
    /// The number of named individuals.
    pub individuals: usize,
    /// The number of different logical axioms and rules of each type, such as `SubClassOf`.
    pub logical_axioms: BTreeMap<String, usize>,
    /// The name of its description logic, such as `SHOIN(D)`.
    pub expressivity: String,
    /// OWL 2 EL, QL, RL and DL, in this order.
    pub profiles: Vec<Profile>,
    /// The axioms that glaux cannot decide.
    pub unsupported: Vec<Violation>,
    /// The axioms that break a restriction of OWL 2 DL which glaux does not need.
    pub tolerated: Vec<Violation>,
    /// What reasoning would warn of, the unsupported axioms aside.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

/// One document of an ontology.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DocumentInfo {
    /// Where it was read from.
    #[serde(serialize_with = "lossy_path")]
    pub file: Option<PathBuf>,
    /// The name of its syntax.
    pub syntax: Option<String>,
    /// Its ontology IRI.
    pub iri: Option<String>,
    /// Its version IRI.
    pub version: Option<String>,
    /// The IRIs that it imports.
    pub imports: Vec<String>,
}

/// Whether an ontology is in a profile of OWL 2.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Profile {
    /// `EL`, `QL`, `RL` or `DL`.
    pub name: &'static str,
    /// No axiom is outside it, and the ontology is in OWL 2 DL.
    pub holds: bool,
    /// The number of axioms outside its grammar; for DL, of those that break a restriction.
    pub axioms_outside: usize,
    /// The first few of those, in Manchester syntax.
    pub examples: Vec<String>,
}

impl Ontology {
    /// Describes the ontology without reasoning on it.
    pub fn inspect(&self, options: &Options) -> Result<Inspection, Error> {
        options.run(|| Ok(self.inspection(&*self.translate(options)?, options)))
    }

    fn inspection(&self, translation: &Translation, options: &Options) -> Inspection {
        let (mut entities, mut seen) = (FxHashSet::default(), FxHashSet::default());
        for statement in self.axioms() {
            owl::signature(statement, &mut |kind, iri| {
                entities.extend((!is_reserved(iri)).then_some((kind, &**iri)))
            });
        }
        let count = |kind| entities.iter().filter(|entity| entity.0 == kind).count();
        let logical = Vec::from_iter(
            self.axioms()
                .filter(|it| owl::is_logical(it) && seen.insert(&it.component)),
        );
        let mut by_kind = BTreeMap::new();
        logical
            .iter()
            .for_each(|axiom| *by_kind.entry(axiom.kind()).or_insert(0) += 1);
        let name = |kind| format!("{kind:?}").replace("ComponentKind::", "");

        let refused = translation.violations.iter();
        let broken = inspect::broken_restrictions(self.axioms(), translation);
        let mut outside_dl = Vec::from_iter(
            refused
                .clone()
                .map(|it| it.statement)
                .chain(broken.iter().map(|it| it.0)),
        );
        outside_dl.sort_unstable();
        outside_dl.dedup();
        let profile = |name, outside: Vec<&Axiom>| Profile {
            name,
            holds: outside.is_empty() && outside_dl.is_empty(),
            axioms_outside: outside.len(),
            examples: outside
                .iter()
                .take(EXAMPLES)
                .map(|axiom| self.render(axiom))
                .collect(),
        };
        let outside = |inside: &dyn Fn(&Axiom) -> bool| {
            logical.iter().copied().filter(|it| !inside(it)).collect()
        };
        let chains = Chains::new(self.axioms());
        Inspection {
            documents: self.documents.iter().map(DocumentInfo::of).collect(),
            classes: count(Kind::Class),
            object_properties: count(Kind::ObjectProperty),
            data_properties: count(Kind::DataProperty),
            annotation_properties: count(Kind::AnnotationProperty),
            datatypes: count(Kind::Datatype),
            individuals: count(Kind::NamedIndividual),
            logical_axioms: by_kind
                .into_iter()
                .map(|(kind, count)| (name(kind), count))
                .collect(),
            expressivity: inspect::expressivity(self.axioms(), &translation.kb),
            profiles: vec![
                profile("EL", outside(&|axiom| inspect::in_el(axiom, &chains))),
                profile("QL", outside(&inspect::in_ql)),
                profile("RL", outside(&inspect::in_rl)),
                profile(
                    "DL",
                    outside_dl
                        .iter()
                        .map(|&number| self.statement(number).1)
                        .collect(),
                ),
            ],
            unsupported: refused
                .map(|it| self.violation(it.statement, &it.refusal))
                .collect(),
            tolerated: broken
                .into_iter()
                .map(|(number, reason)| self.breach(number, reason))
                .collect(),
            warnings: self.warnings_with(translation, options),
        }
    }
}

impl DocumentInfo {
    fn of(document: &Document) -> Self {
        let mut info = Self {
            file: document.path.clone(),
            syntax: document.syntax.map(|syntax| syntax.to_string()),
            iri: None,
            version: None,
            imports: Vec::new(),
        };
        for statement in &document.statements {
            match &statement.component {
                Component::OntologyID(id) => {
                    info.iri = id.iri.as_ref().map(String::from);
                    info.version = id.viri.as_ref().map(String::from);
                }
                Component::Import(import) => info.imports.push(import.0.to_string()),
                _ => {}
            }
        }
        info
    }
}

//! `materialize`: stating each class's direct parents, links `p some F` among them.
//!
//! [`Reasoner::links`] says what is direct. Each document is materialized by itself, imports
//! first: with its own classes as fillers, and with only what it imports in view.

use std::collections::BTreeSet;

use horned_owl::model::{
    ClassExpression as Ce, Component, ObjectPropertyExpression as Ope, SubClassOf,
};
use rustc_hash::FxHashSet;

use super::{Effect, Pipeline, Tally, id_of};
use crate::api::release::notes::Notes;
use crate::api::{Axiom, Equivalences, Error, Ontology, Parent, Reasoner};
use crate::api::{Warning, WarningKind, is_logical};
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::{self, Document, Iri, Kind};

/// Choices for [`Pipeline::materialize`]. Each is an option of `glaux materialize`, with the same
/// default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MaterializeOptions {
    /// The IRIs of the object properties whose links are wanted. `None` is all of a document's.
    pub properties: Option<Vec<String>>,
    /// Keeps only the new axioms, under the ontology's IRI and annotations.
    pub create_new_ontology: bool,
    /// Like [`ReleaseOptions::known_failures`](crate::ReleaseOptions::known_failures).
    pub known_failures: BTreeSet<String>,
    /// Like [`ReleaseOptions::annotate_left_out`](crate::ReleaseOptions::annotate_left_out).
    pub annotate_left_out: bool,
}

impl Default for MaterializeOptions {
    fn default() -> Self {
        Self {
            properties: None,
            create_new_ontology: false,
            known_failures: BTreeSet::new(),
            annotate_left_out: true,
        }
    }
}

impl Pipeline {
    /// States the direct parents of each class that has axioms: named classes, and existential
    /// restrictions on the wanted properties. The models stay the same. Fails as
    /// [`Pipeline::reason`] does if something is unsatisfiable.
    pub fn materialize(&mut self, wanted: &MaterializeOptions) -> Result<Tally, Error> {
        self.step(|this| {
            let reasoner = this.reasoner()?;
            reasoner.expect_links();
            this.pass_gates(Equivalences::All, &wanted.known_failures)?;
            for property in wanted.properties.iter().flatten() {
                if reasoner.translation.names.roles.id(property).is_none() {
                    let message = format!("<{property}> is no object property of the ontology");
                    this.warn(&[Warning::new(WarningKind::Guess, message)]);
                }
            }
            let mut new = vec![Vec::new(); this.ontology.documents.len()];
            let last = if wanted.create_new_ontology {
                1
            } else {
                new.len()
            };
            for number in (0..last).rev() {
                new[number] = this.new_parents(number, &new, &reasoner, wanted)?;
            }
            let mut tally = Tally {
                added: new[0].len(),
                removed: 0,
            };
            let notes = Notes::new(reasoner.warnings(), wanted.annotate_left_out);
            let own = this.ontology.own_axioms();
            let is_wanted = |it: &Axiom| {
                use Component::{OntologyAnnotation, OntologyID};
                !wanted.create_new_ontology
                    || matches!(it.component, OntologyID(_) | OntologyAnnotation(_))
            };
            let stays = Vec::from_iter(own.iter().map(|it| is_wanted(it) && !notes.outdate(it)));
            new[0].extend(notes.missing_from(own.iter()));
            tally.removed = this.keep(Effect::SameModels, &stays);
            if wanted.create_new_ontology {
                this.edit(Effect::OtherModels).documents_mut().truncate(1);
            }
            let documents = this.edit(Effect::SameModels).documents_mut().iter_mut();
            (documents.zip(new)).for_each(|(document, new)| document.statements.extend(new));
            Ok(tally)
        })
    }

    /// The axioms for one document, beside the `new` ones of those that were done before it.
    fn new_parents(
        &self,
        number: usize,
        new: &[Vec<Axiom>],
        whole: &Reasoner,
        wanted: &MaterializeOptions,
    ) -> Result<Vec<Axiom>, Error> {
        let documents = &self.ontology.documents;
        let mut subjects = described_classes(&documents[number]);
        subjects.retain(|it| !is_reserved(it) && !self.accepted.contains(&***it));
        if subjects.is_empty() {
            return Ok(Vec::new());
        }
        let closure = import_closure(documents, number);
        let in_view = closure.iter().flat_map(|&it| &documents[it].statements);
        let reasoner = match number {
            0 => whole.clone(),
            _ => {
                let part = in_view.clone().filter(|it| is_logical(it));
                let options = self.options.clone().skip_unsupported(true).strict(false);
                Reasoner::with_options(&Ontology::from_iter(part.cloned()), &options)?
            }
        };
        let (mut fillers, mut properties) = (FxHashSet::<&str>::default(), BTreeSet::<&str>::new());
        for statement in &documents[number].statements {
            owl::axiom_signature(&statement.component, &mut |kind, iri| match kind {
                Kind::Class if !self.accepted.contains(&**iri) => _ = fillers.insert(iri),
                Kind::ObjectProperty if !is_reserved(iri) => _ = properties.insert(iri),
                _ => {}
            });
        }
        if let Some(chosen) = &wanted.properties {
            properties = chosen.iter().map(String::as_str).collect();
        }
        let links = reasoner.links(&Vec::from_iter(properties), &|it| fillers.contains(it))?;
        let statements = in_view.chain(closure.iter().flat_map(|&it| &new[it]));
        let stated = FxHashSet::from_iter(statements.filter_map(bare_parent));
        let mut axioms = Vec::new();
        for class in subjects {
            for parent in links.parents(class) {
                let (property, target) = match parent {
                    Parent::Class(target) => (None, target),
                    Parent::Link { property, filler } => (Some(property), filler),
                };
                let is_trivial = target == class || &**target == Term::Thing.iri();
                if !is_trivial && !stated.contains(&(class, property, target)) {
                    axioms.push(SubClassOf::new(parent.expression(), class.clone().into()).into());
                }
            }
        }
        Ok(axioms)
    }
}

/// The names in `A SubClassOf B` or `A SubClassOf p some B`, if it is stated without annotations.
fn bare_parent(axiom: &Axiom) -> Option<(&Iri, Option<&Iri>, &Iri)> {
    let Component::SubClassOf(SubClassOf { sub, sup }) = &axiom.component else {
        return None;
    };
    let (property, target) = match sup {
        Ce::ObjectSomeValuesFrom {
            ope: Ope::ObjectProperty(property),
            bce,
        } => (Some(&property.0), &**bce),
        other => (None, other),
    };
    match (sub, target) {
        (Ce::Class(sub), Ce::Class(target)) if axiom.ann.is_empty() => {
            Some((&sub.0, property, &target.0))
        }
        _ => None,
    }
}

/// The classes that the document has axioms for, in the order of their first.
fn described_classes(document: &Document) -> Vec<&Iri> {
    let mut classes = Vec::new();
    for statement in &document.statements {
        let operands = match &statement.component {
            Component::SubClassOf(it) => std::slice::from_ref(&it.sub),
            Component::EquivalentClasses(it) => &it.0,
            Component::DisjointClasses(it) => &it.0,
            Component::DisjointUnion(it) => {
                classes.push(&it.0.0);
                continue;
            }
            _ => continue,
        };
        classes.extend(operands.iter().filter_map(|it| match it {
            Ce::Class(class) => Some(&class.0),
            _ => None,
        }));
    }
    let mut seen = FxHashSet::default();
    classes.retain(|&class| seen.insert(class));
    classes
}

/// The numbers of a document and of all that it imports. An import that goes by another name than
/// its own is seen only from the root, which can cost an import inferences but makes none wrong.
fn import_closure(documents: &[Document], start: usize) -> Vec<usize> {
    if start == 0 {
        return Vec::from_iter(0..documents.len());
    }
    let ids = Vec::from_iter(documents.iter().map(id_of));
    let (mut closure, mut next) = (vec![start], 0);
    while let Some(&number) = closure.get(next) {
        for statement in &documents[number].statements {
            if let Component::Import(import) = &statement.component {
                let name = Some(&import.0);
                let found =
                    (ids.iter()).position(|id| id.iri.as_ref() == name || id.viri.as_ref() == name);
                closure.extend(found.filter(|it| !closure.contains(it)));
            }
        }
        next += 1;
    }
    closure
}

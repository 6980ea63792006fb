//! Translating statements while later ones are still being read.
//!
//! Most of a large ontology is *plain*: its translation depends on no other statement, and can never
//! be refused, so no message will quote it. A spare thread translates those statements and frees
//! them. The rest go back to their document, and are translated once all is read.

use std::collections::VecDeque;
use std::sync::Arc;

use horned_owl::model::{ArcStr, ClassExpression as Ce, Component};
use parking_lot::{Mutex, MutexGuard};

use super::Translation;
use crate::owl::vocabulary::GLAUX;
use crate::owl::{Iri, Kind, Sink, Statement, is_logical, signature};

/// With more batches than this waiting, the reader translates them itself.
const BACKLOG: usize = 128;
/// The origin of an axiom whose statement was freed.
const FREED: u32 = u32::MAX;

/// Invariant: a batch leaves `waiting` only while `work` is locked, so they are translated in order.
#[derive(Debug, Default)]
pub(crate) struct Intake {
    waiting: Mutex<VecDeque<Vec<Statement>>>,
    work: Mutex<Work>,
    /// Emptied batches. The allocator is slow to reuse what another thread has freed.
    spare: Mutex<Vec<Vec<Statement>>>,
}

#[derive(Debug, Default)]
struct Work {
    translation: Translation,
    /// What is not plain in the current document.
    kept: Vec<Statement>,
}

impl Intake {
    /// The plain statements, with the names of all the others in the order of their first mention.
    pub fn finish(&self) -> Translation {
        let mut work = self.catch_up(self.work.lock());
        self.spare.lock().clear();
        std::mem::take(&mut work.translation)
    }

    fn catch_up<'a>(&self, mut work: MutexGuard<'a, Work>) -> MutexGuard<'a, Work> {
        let next = || self.waiting.lock().pop_front();
        for mut batch in std::iter::from_fn(next) {
            batch.drain(..).for_each(|statement| work.add(statement));
            self.spare.lock().push(batch);
        }
        work
    }
}

impl Sink for Intake {
    fn take(self: Arc<Self>, batch: Vec<Statement>) -> Vec<Statement> {
        let spare = self.spare.lock().pop();
        let next = spare.unwrap_or_else(|| Vec::with_capacity(batch.len()));
        let mut waiting = self.waiting.lock();
        waiting.push_back(batch);
        let is_behind = waiting.len() > BACKLOG;
        drop(waiting);
        if is_behind {
            drop(self.catch_up(self.work.lock()));
        } else {
            rayon::spawn(move || drop(self.work.try_lock().map(|work| self.catch_up(work))));
        }
        next
    }

    fn end_document(&self, last: Vec<Statement>) -> Vec<Statement> {
        self.waiting.lock().push_back(last);
        std::mem::take(&mut self.catch_up(self.work.lock()).kept)
    }

    fn signature(&self, found: &mut dyn FnMut(Kind, &Iri)) {
        let work = self.catch_up(self.work.lock());
        let names = work.translation.names.entities();
        names.for_each(|(kind, iri)| found(kind, iri));
        for statement in &work.kept {
            signature(statement, found);
        }
    }
}

impl Work {
    fn add(&mut self, statement: Statement) {
        let translation = &mut self.translation;
        if statement.ann.is_empty() && is_plain(&statement.component) {
            let outcome = translation.statement(FREED, &statement.component);
            debug_assert!(outcome.is_ok() && translation.simple_uses.is_empty());
            let axiom_count = translation.kb.axioms.len();
            return translation.origins.resize(axiom_count, FREED);
        }
        let is_translated = match statement.component {
            Component::DeclareClass(_)
            | Component::DeclareObjectProperty(_)
            | Component::DeclareDataProperty(_)
            | Component::DeclareNamedIndividual(_) => true,
            _ => is_logical(&statement),
        };
        if is_translated {
            translation.note_entities(&statement.component);
        }
        self.kept.push(statement);
    }
}

fn is_plain(component: &Component<ArcStr>) -> bool {
    match component {
        Component::DeclareClass(_) | Component::DeclareNamedIndividual(_) => true,
        Component::SubClassOf(it) => is_plain_class(&it.sub) && is_plain_class(&it.sup),
        Component::EquivalentClasses(it) => it.0.iter().all(is_plain_class),
        Component::DisjointClasses(it) => it.0.iter().all(is_plain_class),
        Component::ClassAssertion(it) => is_plain_class(&it.ce),
        Component::ObjectPropertyAssertion(it) => {
            let property = it.ope.as_property();
            !property.is_some_and(|property| property.starts_with(GLAUX))
        }
        _ => false,
    }
}

/// Counting and `Self` need a simple role, and a data range needs the datatypes' definitions.
fn is_plain_class(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::Class(_) | Ce::ObjectOneOf(_) | Ce::ObjectHasValue { .. } => true,
        Ce::ObjectIntersectionOf(all) | Ce::ObjectUnionOf(all) => all.iter().all(is_plain_class),
        Ce::ObjectComplementOf(operand)
        | Ce::ObjectSomeValuesFrom { bce: operand, .. }
        | Ce::ObjectAllValuesFrom { bce: operand, .. } => is_plain_class(operand),
        _ => false,
    }
}

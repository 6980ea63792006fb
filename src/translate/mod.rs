//! From OWL to the internal logic, following the OWL 2 Direct Semantics.
//!
//! A statement is translated whole or not at all. One that breaks a restriction of OWL 2 DL is
//! left out and reported as a [`Violation`], so that no caller can miss that the answer is partial.

mod axioms;
mod claims;
mod data;
mod expressions;
mod extensions;
mod intake;
mod names;
mod restrictions;

use horned_owl::model::{ArcStr, ClassExpression};

pub(crate) use claims::{Claim, is_claim};
pub(crate) use extensions::Mistake;
pub(crate) use intake::Intake;
pub(crate) use names::Names;
pub(crate) use restrictions::{Refusal, SimpleUse};

use crate::datatypes::Ranges;
use crate::dl::{Concept, KnowledgeBase, Role};
use crate::monitor::{Interrupted, Monitor};
use crate::owl::Statement;

/// A statement that was left out of the knowledge base, and why.
#[derive(Clone, Debug)]
pub(crate) struct Violation {
    pub statement: u32,
    pub refusal: Refusal,
}

/// A knowledge base, with the way back to the statements and names that it came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Translation {
    pub kb: KnowledgeBase,
    pub ranges: Ranges,
    pub names: Names,
    /// For each translated axiom of `kb`, the index of its statement, unless an [`Intake`] freed that.
    pub origins: Vec<u32>,
    /// In the order of their statements.
    pub violations: Vec<Violation>,
    /// Wrong uses of the extension vocabulary, in order. With any, the input is unreadable.
    pub mistakes: Vec<Mistake>,
    /// The indices of the SWRL rules, which take no part in reasoning.
    pub rules: Vec<u32>,
    /// Roles that what was just translated needs to be simple.
    simple_uses: Vec<(Role, SimpleUse)>,
    data: data::DataState,
}

/// Translates an ontology's statements, numbering them from 0.
pub(crate) fn translate<'a>(
    statements: impl IntoIterator<Item = &'a Statement>,
    monitor: &Monitor,
) -> Result<Translation, Interrupted> {
    translate_rest(Translation::default(), statements, monitor)
}

/// Completes what an [`Intake`] began with the statements that it gave back, numbering them from 0.
pub(crate) fn translate_rest<'a>(
    mut translation: Translation,
    statements: impl IntoIterator<Item = &'a Statement>,
    monitor: &Monitor,
) -> Result<Translation, Interrupted> {
    let statements: Vec<&Statement> = statements.into_iter().collect();
    translation.define_datatypes(&statements);
    let (mut simple_uses, mut declared) = (Vec::new(), Vec::new());
    for (index, statement) in (0u32..).zip(statements) {
        if index % 4096 == 0 {
            monitor.check()?;
        }
        if let Err(refusal) = translation.statement(index, &statement.component) {
            translation.kb.axioms.truncate(translation.origins.len());
            translation.simple_uses.clear();
            translation.violations.push(Violation {
                statement: index,
                refusal,
            });
        }
        translation
            .origins
            .resize(translation.kb.axioms.len(), index);
        translation.read_extension(index, statement, &mut declared);
        simple_uses.extend(
            translation
                .simple_uses
                .drain(..)
                .map(|(role, how)| (index, role, how)),
        );
    }
    translation.add_extensions(&declared);
    translation.enforce_restrictions(&simple_uses);
    Ok(translation)
}

impl Translation {
    /// Translates a class expression of a question, under the restrictions that axioms are under.
    pub fn question(&mut self, expression: &ClassExpression<ArcStr>) -> Result<Concept, Refusal> {
        let concept = self.concept(expression);
        let uses = std::mem::take(&mut self.simple_uses);
        self.require_simple(&uses)?;
        concept
    }
}

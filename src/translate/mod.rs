//! From OWL to the internal logic, following the OWL 2 Direct Semantics.
//!
//! A statement is translated whole or not at all. One that breaks a restriction of OWL 2 DL is
//! left out and reported as a [`Violation`], so that no caller can miss that the answer is partial.
//!
//! | File | Job | Touches |
//! |---|---|---|
//! | `axioms`, `expressions`, `data`, `asked` | one statement, by itself | the [`Translation`] |
//! | `data/ranges` | literals, data ranges and datatypes | the table of ranges, and its own notes |
//! | `data/foreign` | where an unknown datatype can cost inferences | its own notes |
//! | `swrl` | one rule | its variables, and the [`Translation`] for each atom |
//! | `annotations` | the vocabulary of closures and unions | its own notes, then the names |
//! | `restrictions`, `extensions` | what must hold of all the roles together | nothing: they report |
//! | `intake` | translating while the file is still being read | a [`Translation`] of its own |

mod annotations;
mod asked;
mod axioms;
mod data;
mod expressions;
mod extensions;
mod intake;
mod names;
mod refusal;
mod restrictions;
mod swrl;

use std::sync::Arc;

use horned_owl::model::{ArcStr, ClassExpression};
use rustc_hash::FxHashSet;

pub(crate) use annotations::Mistake;
pub(crate) use asked::{Asked, is_claim};
pub(crate) use intake::Intake;
pub(crate) use names::Names;
pub(crate) use refusal::{Refusal, SimpleUse, Violation};

use self::annotations::Annotations;
use self::restrictions::GlobalRestrictions;
use crate::datatypes::Ranges;
use crate::dl::{Concept, Gap, KnowledgeBase, Role, Rule};
use crate::monitor::{Interrupted, Monitor};
use crate::owl::Statement;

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
    /// The SWRL rules that were left out, in order. They stop no run.
    pub refused_rules: Vec<Violation>,
    /// The rules that were weakened or left out after a search, and why.
    pub gaps: Vec<(Arc<Rule>, Gap)>,
    /// The roles that questions need to be simple, even where their concepts no longer show it.
    pub asked_simple: Vec<Role>,
    /// Roles that what was just translated needs to be simple.
    simple_uses: Vec<(Role, SimpleUse)>,
    datatypes: data::Datatypes,
    usages: data::Usages,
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
    translation.range_reader().define_datatypes(&statements);
    let (mut simple_uses, mut annotations) = (Vec::new(), Annotations::default());
    for (index, statement) in (0u32..).zip(&statements) {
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
        annotations.read(index, statement);
        simple_uses.extend(
            translation
                .simple_uses
                .drain(..)
                .map(|(role, how)| (index, role, how)),
        );
    }
    let (axioms, mistakes) = annotations.finish(&mut translation.names, &mut translation.kb);
    translation.mistakes = mistakes;
    for (axiom, statement) in axioms {
        translation.add(axiom);
        translation.origins.push(statement);
    }
    translation.enforce_restrictions(&simple_uses);
    translation.set_rules_aside(&statements);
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

    /// Refuses the first of these uses whose role is not simple.
    pub fn require_simple(&mut self, uses: &[(Role, SimpleUse)]) -> Result<(), Refusal> {
        if uses.is_empty() {
            return Ok(());
        }
        self.asked_simple.extend(uses.iter().map(|it| it.0));
        let restrictions = self.restrictions();
        let refusal = restrictions.simplicity();
        let first = uses.iter().find_map(|&(role, how)| refusal(role, how));
        first.map_or(Ok(()), Err)
    }

    fn restrictions(&self) -> GlobalRestrictions<'_> {
        GlobalRestrictions::new(&self.kb, &self.names, &self.origins)
    }

    /// Leaves out, and reports, the statements that break a global restriction. The role axioms go
    /// first, since a role may be simple without them.
    fn enforce_restrictions(&mut self, simple_uses: &[(u32, Role, SimpleUse)]) {
        let refused = loop {
            let restrictions = self.restrictions();
            let refused = restrictions.role_violations();
            if refused.is_empty() {
                let refusal = restrictions.simplicity();
                break Vec::from_iter(simple_uses.iter().filter_map(|&(statement, role, how)| {
                    refusal(role, how).map(|refusal| Violation { statement, refusal })
                }));
            }
            self.leave_out(refused);
        };
        self.leave_out(refused);
    }

    /// Removes the axioms of the refused statements, and records each statement once.
    fn leave_out(&mut self, refused: Vec<Violation>) {
        if refused.is_empty() {
            return;
        }
        let statements: FxHashSet<u32> = refused.iter().map(|one| one.statement).collect();
        let mut origins = self.origins.iter();
        let mut is_kept = || origins.next().is_none_or(|it| !statements.contains(it));
        self.kb.axioms.retain(|_| is_kept());
        self.origins.retain(|origin| !statements.contains(origin));
        self.violations.extend(refused);
        self.violations.sort_by_key(|one| one.statement);
        self.violations.dedup_by_key(|one| one.statement);
    }
}

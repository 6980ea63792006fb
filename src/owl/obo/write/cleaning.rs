//! The options of the OBO writer, and what they take out of an ontology before it is written.

use std::borrow::Cow;

use horned_owl::model::{AnnotationValue, ArcStr, ClassExpression, Component, Literal};
use rustc_hash::FxHashMap;

use super::entities::note_of;
use crate::owl::Statement;
use crate::owl::obo::names::DEFINITION;
use crate::owl::vocabulary::Term;
use crate::owl::write::Losses;

/// How to write OBO. Beside `check`, these are the words of ROBOT's `--clean-obo`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OboOptions {
    /// Fail if a stanza would repeat a tag that OBO allows once, such as `name`. On by default.
    pub check: bool,
    /// Of an entity's labels, keep the only one without a language, or else the least.
    pub drop_extra_labels: bool,
    /// The same for definitions.
    pub drop_extra_definitions: bool,
    /// The same for comments.
    pub drop_extra_comments: bool,
    /// Join an entity's comments with spaces. This wins over dropping them.
    pub merge_comments: bool,
    /// Leave out what would go into the header's `owl-axioms`.
    pub drop_untranslatable_axioms: bool,
    /// Leave out the class axioms that are about no named class.
    pub drop_gci_axioms: bool,
}

impl Default for OboOptions {
    fn default() -> Self {
        Self {
            check: true,
            drop_extra_labels: false,
            drop_extra_definitions: false,
            drop_extra_comments: false,
            merge_comments: false,
            drop_untranslatable_axioms: false,
            drop_gci_axioms: false,
        }
    }
}

pub(super) fn clean<'a>(
    statements: &[&'a Statement],
    options: &OboOptions,
    losses: &mut Losses,
) -> Vec<Cow<'a, Statement>> {
    let is_single = |property: &str| {
        options.drop_extra_labels && property == Term::Label.iri()
            || options.drop_extra_definitions && property == DEFINITION
            || (options.drop_extra_comments || options.merge_comments)
                && property == Term::Comment.iri()
    };
    let mut kept = Vec::with_capacity(statements.len());
    let (mut places, mut rivals) = (FxHashMap::default(), Vec::<(bool, Vec<_>)>::new());
    for &statement in statements {
        if let Some((subject, note)) = note_of(statement)
            && let AnnotationValue::Literal(value) = &note.av
            && is_single(&note.ap.0)
        {
            let place = *places.entry((subject, &note.ap)).or_insert(rivals.len());
            if place == rivals.len() {
                let merges = options.merge_comments && note.ap.is_as(Term::Comment.iri());
                rivals.push((merges, Vec::new()));
            }
            rivals[place].1.push((value, statement));
        } else if options.drop_gci_axioms && is_general(&statement.component) {
            losses.leave_out(statement);
        } else {
            kept.push(Cow::Borrowed(statement));
        }
    }
    for (merges, mut all) in rivals {
        all.sort_unstable_by_key(|&(value, statement)| (value.literal(), statement));
        all.dedup();
        if merges && all.len() > 1 {
            kept.push(Cow::Owned(merged(&all)));
            continue;
        }
        let mut untagged =
            (0..all.len()).filter(|&at| !matches!(all[at].0, Literal::Language { .. }));
        let best = untagged.next().filter(|_| untagged.next().is_none());
        kept.push(Cow::Borrowed(all.remove(best.unwrap_or(0)).1));
        all.iter().for_each(|it| losses.leave_out(it.1));
    }
    kept
}

fn merged(comments: &[(&Literal<ArcStr>, &Statement)]) -> Statement {
    let mut texts = Vec::from_iter(comments.iter().map(|it| it.0.literal().as_str()));
    texts.dedup();
    let mut merged = comments[0].1.clone();
    if let Component::AnnotationAssertion(it) = &mut merged.component {
        let literal = texts.join(" ");
        it.ann.av = Literal::Simple { literal }.into();
    }
    (merged.ann).extend(comments.iter().flat_map(|it| it.1.ann.iter().cloned()));
    merged
}

fn is_general(axiom: &Component<ArcStr>) -> bool {
    let is_complex = |it: &ClassExpression<_>| !matches!(it, ClassExpression::Class(_));
    match axiom {
        Component::SubClassOf(it) => is_complex(&it.sub),
        Component::EquivalentClasses(it) => it.0.iter().all(is_complex),
        Component::DisjointClasses(it) => it.0.iter().all(is_complex),
        _ => false,
    }
}

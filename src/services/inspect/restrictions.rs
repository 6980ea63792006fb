//! The restrictions of OWL 2 DL (Structural Specification, sections 3, 5.8.1 and 11) that glaux
//! does not need, and so reasons on without. Those that it needs are the translator's.

use horned_owl::model::{ClassExpression as Ce, Component as C, Individual};
use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions;
use crate::datatypes::Ranges;
use crate::dl::RoleBox;
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::{self, Kind, Kinds, Statement};
use crate::translate::Translation;

pub(crate) const RULES_ARE_OUTSIDE: &str = "rules are not part of OWL 2";

/// The number of each statement that breaks a restriction, and which. A fault of an entity is
/// reported once, at its first mention.
pub(crate) fn broken_restrictions<'a>(
    statements: impl Iterator<Item = &'a Statement> + Clone,
    translation: &Translation,
) -> Vec<(u32, String)> {
    let mut declared = FxHashMap::<&str, Kinds>::default();
    let mut defined = FxHashSet::<&str>::default();
    for statement in statements.clone() {
        if let Some((kind, iri)) = owl::declared(&statement.component) {
            declared.entry(iri).or_default().insert(kind);
        } else if let C::DatatypeDefinition(definition) = &statement.component {
            defined.insert(&definition.kind);
        }
    }
    let rbox = RoleBox::new(translation.kb.role_count, &translation.kb.axioms);
    let is_composite = |iri: &str| {
        translation
            .names
            .roles
            .id(iri)
            .and_then(|role| rbox.composite_below(role))
            .is_some()
    };
    let (mut broken, mut used, mut forest) = (
        Vec::new(),
        FxHashMap::<&str, Kinds>::default(),
        Forest::default(),
    );
    for (number, statement) in (0..).zip(statements) {
        let mut report = |reason: String| broken.push((number, reason));
        owl::signature(statement, &mut |kind, iri| {
            let earlier = used.entry(iri).or_default();
            if !earlier.has(kind) {
                let declared = declared.get(&**iri).is_some_and(|kinds| kinds.has(kind));
                let fault = entity_fault(kind, iri, *earlier, declared, defined.contains(&**iri));
                fault
                    .into_iter()
                    .for_each(|fault| report(format!("<{iri}> {fault}")));
                earlier.insert(kind);
            }
        });
        let axiom = &statement.component;
        let counts_harmlessly = expressions(axiom).any(|expression| match expression {
            Ce::ObjectMinCardinality { n: 0 | 1, ope, .. }
            | Ce::ObjectMaxCardinality { n: 0, ope, .. }
            | Ce::ObjectExactCardinality { n: 0, ope, .. } => {
                use horned_owl::model::ObjectPropertyExpression::*;
                let (ObjectProperty(property) | InverseObjectProperty(property)) = ope;
                is_composite(property)
            }
            _ => false,
        });
        if counts_harmlessly {
            report("a property that is not simple has a cardinality restriction".to_owned());
        }
        if matches!(axiom, C::Rule(_)) {
            report(RULES_ARE_OUTSIDE.to_owned());
        } else if let Some(fault) = forest.fault(axiom) {
            report(fault.to_owned());
        }
    }
    broken
}

fn entity_fault(
    kind: Kind,
    iri: &str,
    earlier: Kinds,
    declared: bool,
    defined: bool,
) -> Option<&'static str> {
    use Term as T;
    let built_in: &[Term] = match kind {
        Kind::Class => &[T::Thing, T::Nothing],
        Kind::ObjectProperty => &[T::TopObjectProperty, T::BottomObjectProperty],
        Kind::DataProperty => &[T::TopDataProperty, T::BottomDataProperty],
        Kind::AnnotationProperty => &[
            T::Label,
            T::Comment,
            T::SeeAlso,
            T::IsDefinedBy,
            T::Deprecated,
            T::VersionInfo,
            T::PriorVersion,
            T::BackwardCompatibleWith,
            T::IncompatibleWith,
        ],
        Kind::Datatype => &[T::Literal, T::LangString],
        Kind::NamedIndividual => &[],
    };
    let is_property = matches!(
        kind,
        Kind::ObjectProperty | Kind::DataProperty | Kind::AnnotationProperty
    );
    let is_datatype = kind == Kind::Datatype;
    if built_in.iter().any(|term| term.iri() == iri) || is_datatype && Ranges::is_builtin(iri) {
        None
    } else if is_datatype && (!defined || is_reserved(iri)) {
        Some("is a datatype that is neither in the OWL 2 datatype map nor defined")
    } else if is_reserved(iri) {
        Some("is reserved, and cannot name this kind of entity")
    } else if is_property && earlier.is_property() {
        Some("names two kinds of property")
    } else if is_datatype && earlier.has(Kind::Class)
        || kind == Kind::Class && earlier.has(Kind::Datatype)
    {
        Some("names both a class and a datatype")
    } else {
        (!declared && kind != Kind::NamedIndividual).then_some("is not declared")
    }
}

/// The links between anonymous individuals so far, as a union-find structure.
#[derive(Default)]
struct Forest<'a> {
    parents: FxHashMap<&'a str, &'a str>,
    links: FxHashSet<&'a C<horned_owl::model::ArcStr>>,
}

impl<'a> Forest<'a> {
    fn root(&mut self, mut node: &'a str) -> &'a str {
        while let Some(&parent) = self.parents.get(node) {
            if let Some(&grandparent) = self.parents.get(parent) {
                self.parents.insert(node, grandparent);
            }
            node = parent;
        }
        node
    }

    fn fault(&mut self, axiom: &'a C<horned_owl::model::ArcStr>) -> Option<&'static str> {
        let is_anonymous =
            |individual: &Individual<_>| matches!(individual, Individual::Anonymous(_));
        let misplaced = match axiom {
            C::ObjectPropertyAssertion(link)
                if is_anonymous(&link.from) && is_anonymous(&link.to) =>
            {
                let (from, to) = (self.root(&link.from), self.root(&link.to));
                let is_new = self.links.insert(axiom);
                if from != to {
                    self.parents.insert(from, to);
                }
                return (is_new && from == to)
                    .then_some("the links between anonymous individuals form a cycle");
            }
            C::SameIndividual(_)
            | C::DifferentIndividuals(_)
            | C::NegativeObjectPropertyAssertion(_)
            | C::NegativeDataPropertyAssertion(_) => owl::has_anonymous(axiom),
            _ => expressions(axiom).any(|expression| match expression {
                Ce::ObjectOneOf(members) => members.iter().any(is_anonymous),
                Ce::ObjectHasValue { i, .. } => is_anonymous(i),
                _ => false,
            }),
        };
        misplaced.then_some("an anonymous individual stands where only a named one may")
    }
}

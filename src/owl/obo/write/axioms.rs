//! The logical axioms that have clauses (sections 5.2 to 5.5 of OBO 1.4, read backwards).

use std::cmp::Ordering;

use horned_owl::model::{
    AnnotationValue, ArcStr, ClassExpression as Class, Component, Individual, Literal,
    ObjectPropertyExpression as Role, SubObjectPropertyExpression as SubRole,
};

use super::Translation;
use super::annotations::Qualifiers;
use super::clause::Clause;
use super::entities::{characteristic, in_context, named_class, named_role};
use crate::owl::Statement;
use crate::owl::obo::names::OBO;
use crate::owl::vocabulary::is_reserved;
use crate::owl::write::Annotation;

/// An entity as a clause names it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Name<'a> {
    id: String,
    iri: &'a str,
}

/// What a clause says before its annotations: up to two names, and logical qualifiers.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Value<'a> {
    relation: Option<Name<'a>>,
    target: Option<Name<'a>>,
    qualifiers: Qualifiers<'a>,
}

impl<'a> From<Name<'a>> for Value<'a> {
    fn from(target: Name<'a>) -> Self {
        Self {
            target: Some(target),
            ..Self::default()
        }
    }
}

/// The member of a pair that is not the subject.
fn other<'a, T>(pair: &'a [T], subject: &str, name: fn(&T) -> Option<&str>) -> &'a T {
    &pair[usize::from(name(&pair[0]) == Some(subject))]
}

fn marks_equivalence(annotation: &Annotation) -> bool {
    annotation.ap.0.strip_prefix(OBO) == Some("IAO_isReversiblePropertyChain")
        && matches!(&annotation.av, AnnotationValue::Literal(Literal::Simple { literal }) if literal == "true")
}

impl<'a> Translation<'_, 'a> {
    /// Adds the clauses of an axiom to those of its subject's stanza, if it has any.
    pub(super) fn axiom_clauses(
        &mut self,
        subject: &'a str,
        axiom: &'a Statement,
        out: &mut Vec<Clause<'a>>,
    ) -> Option<()> {
        let (tag, values) = match &axiom.component {
            Component::SubClassOf(it) => {
                let mut value = self.operand(&it.sup)?;
                if let Some((_, relation, filler)) = in_context(&it.sub) {
                    let relation = self.role_for(relation, false)?.id.into();
                    let filler = self.class(filler)?.id.into();
                    let context = [
                        ("gci_filler".into(), filler),
                        ("gci_relation".into(), relation),
                    ];
                    value.qualifiers.extend(context);
                }
                let tag = value.relation.as_ref().map_or("is_a", |_| "relationship");
                (tag, vec![value])
            }
            Component::EquivalentClasses(it) => match other(&it.0, subject, named_class) {
                name @ Class::Class(_) => ("equivalent_to", vec![self.class(name)?.into()]),
                // The reader joins all clauses of the tag into one definition.
                complex => (self.definition(complex))
                    .filter(|(tag, _)| out.iter().all(|it| it.tag != *tag))?,
            },
            Component::DisjointClasses(it) => {
                let other = self.class(other(&it.0, subject, named_class))?;
                ("disjoint_from", vec![other.into()])
            }
            _ => {
                self.property_name(subject)?;
                let (tag, value) = self.of_relation(subject, axiom)?;
                (tag, vec![value])
            }
        };
        let is_said = |it: &&Annotation| tag == "equivalent_to_chain" && marks_equivalence(it);
        let annotations = self.qualifiers(axiom.ann.iter().filter(|it| !is_said(it)));
        out.extend(
            values
                .into_iter()
                .map(|it| self.clause(tag, it, &annotations)),
        );
        Some(())
    }

    fn clause(&self, tag: &'static str, value: Value<'a>, on: &Qualifiers<'a>) -> Clause<'a> {
        let label = |it: &Name| self.entities.get(it.iri)?.label();
        // A shorthand such as `part_of` speaks for itself.
        let relation = value.relation.as_ref().filter(|it| it.id.contains(':'));
        let labels = [relation, value.target.as_ref()].map(|it| label(it?));
        let mut clause = Clause::new(tag);
        if value.relation.is_none() {
            clause.place = Ordering::Less;
        }
        clause = match (value.relation, value.target) {
            (Some(relation), Some(target)) => clause.id(relation.id).id(target.id),
            (_, Some(target)) => clause.id(target.id),
            _ => clause.id("true"),
        };
        let mut qualifiers = value.qualifiers;
        qualifiers.extend(on.iter().cloned());
        let labels = labels.into_iter().flatten();
        (clause.qualifiers(&qualifiers)).comment(labels.filter(|_| !tag.ends_with("_chain")))
    }

    /// OBO has no names for OWL's own classes and properties.
    fn name(&self, iri: &'a str) -> Option<Name<'a>> {
        let id = self.ids.of(iri).filter(|_| !is_reserved(iri))?;
        Some(Name { id, iri })
    }

    fn class(&self, class: &'a Class<ArcStr>) -> Option<Name<'a>> {
        self.name(named_class(class)?)
    }

    /// A clause on a metadata tag would be read as an annotation.
    fn property_name(&self, iri: &'a str) -> Option<Name<'a>> {
        let is_metadata = self.ids.relation(iri).is_some_and(|it| it.is_metadata);
        let id = self.ids.of_relation(iri)?;
        (!is_metadata && !is_reserved(iri)).then_some(Name { id, iri })
    }

    fn role(&self, role: &'a Role<ArcStr>) -> Option<Name<'a>> {
        self.property_name(named_role(role)?)
    }

    /// A plain `relationship: r C` is `∃r.{C}` if `r` is at class level, and else `∃r.C`.
    fn role_for(&self, role: &'a Role<ArcStr>, has_value: bool) -> Option<Name<'a>> {
        let name = self.role(role)?;
        let relation = self.ids.relation(name.iri);
        (relation.is_some_and(|it| it.is_class_level) == has_value).then_some(name)
    }

    /// A name, or a restriction with a named filler.
    fn operand(&self, class: &'a Class<ArcStr>) -> Option<Value<'a>> {
        let number = |name: &'static str, n: &u32| (name.into(), n.to_string().into());
        let flag = |name: &'static str| (name.into(), "true".into());
        let (relation, filler, qualifiers) = match class {
            Class::Class(_) => return self.class(class).map(Value::from),
            Class::ObjectHasValue {
                ope,
                i: Individual::Named(individual),
            } => {
                return Some(Value {
                    relation: Some(self.role_for(ope, true)?),
                    ..self.name(&individual.0)?.into()
                });
            }
            Class::ObjectSomeValuesFrom { ope, bce } => (self.role_for(ope, false), bce, vec![]),
            Class::ObjectAllValuesFrom { ope, bce } => {
                (self.role(ope), bce, vec![flag("all_only")])
            }
            Class::ObjectExactCardinality { n, ope, bce } => {
                (self.role(ope), bce, vec![number("cardinality", n)])
            }
            Class::ObjectMinCardinality { n, ope, bce } => {
                (self.role(ope), bce, vec![number("minCardinality", n)])
            }
            Class::ObjectMaxCardinality { n, ope, bce } => {
                (self.role(ope), bce, vec![number("maxCardinality", n)])
            }
            Class::ObjectIntersectionOf(both) if both.len() == 2 => {
                return self
                    .joint(&both[0], &both[1])
                    .or_else(|| self.joint(&both[1], &both[0]));
            }
            _ => return None,
        };
        Some(Value {
            relation: Some(relation?),
            target: Some(self.class(filler)?),
            qualifiers,
        })
    }

    /// `≥m r.C ⊓ ≤n r.C` and `∃r.C ⊓ ∀r.C` are one clause each. A maximum of 0 hides the minimum.
    fn joint(&self, first: &'a Class<ArcStr>, second: &'a Class<ArcStr>) -> Option<Value<'a>> {
        let qualifier = match (first, second) {
            (
                Class::ObjectMinCardinality { .. },
                Class::ObjectMaxCardinality { n: n @ 1.., .. },
            ) => ("maxCardinality".into(), n.to_string().into()),
            (Class::ObjectAllValuesFrom { .. }, Class::ObjectSomeValuesFrom { .. }) => {
                ("all_some".into(), "true".into())
            }
            _ => return None,
        };
        let (mut first, second) = (self.operand(first)?, self.operand(second)?);
        first.qualifiers.push(qualifier);
        (first.relation == second.relation && first.target == second.target).then_some(first)
    }

    fn definition(&self, mut class: &'a Class<ArcStr>) -> Option<(&'static str, Vec<Value<'a>>)> {
        if let Some(view) = self.entities.view_relation {
            let Class::ObjectSomeValuesFrom { ope, bce } = class else {
                return None;
            };
            class = (named_role(ope)? == self.ids.spelt_as_relation(view)).then_some(bce)?;
        }
        let (tag, mut values): (_, Vec<_>) = match class {
            Class::ObjectIntersectionOf(all) => {
                let operands = all.iter().map(|it| self.operand(it));
                ("intersection_of", operands.collect::<Option<_>>()?)
            }
            Class::ObjectUnionOf(all) => {
                let operands = all.iter().map(|it| self.class(it).map(Value::from));
                ("union_of", operands.collect::<Option<_>>()?)
            }
            _ => return None,
        };
        values.sort_unstable();
        values.dedup();
        (values.len() > 1).then_some((tag, values))
    }

    fn of_relation(
        &self,
        subject: &str,
        axiom: &'a Statement,
    ) -> Option<(&'static str, Value<'a>)> {
        use Component as C;
        let partner = |pair| self.role(other(pair, subject, named_role));
        let (tag, target) = match &axiom.component {
            C::SubObjectPropertyOf(it) => match &it.sub {
                SubRole::ObjectPropertyExpression(_) => ("is_a", self.role(&it.sup)),
                SubRole::ObjectPropertyChain(chain) => {
                    let [first, second] = &chain[..] else {
                        return None;
                    };
                    let (first, second) = (self.role(first)?, self.role(second)?);
                    let tag = match axiom.ann.iter().any(marks_equivalence) {
                        true => "equivalent_to_chain",
                        false if first.iri == subject => {
                            return Some(("transitive_over", second.into()));
                        }
                        false => "holds_over_chain",
                    };
                    let relation = Some(first);
                    return Some((
                        tag,
                        Value {
                            relation,
                            ..second.into()
                        },
                    ));
                }
            },
            C::EquivalentObjectProperties(it) => ("equivalent_to", partner(&it.0)),
            C::DisjointObjectProperties(it) => ("disjoint_from", partner(&it.0)),
            C::InverseObjectProperties(it) => (
                "inverse_of",
                self.property_name(Ord::max(&*it.0.0, &*it.1.0)),
            ),
            C::ObjectPropertyDomain(it) => ("domain", self.class(&it.ce)),
            C::ObjectPropertyRange(it) => ("range", self.class(&it.ce)),
            axiom => return Some((characteristic(axiom)?.0, Value::default())),
        };
        Some((tag, target?.into()))
    }
}

//! The grammars of OWL 2 EL, QL and RL (OWL 2 Profiles, sections 2 to 4), an axiom at a time.
//! An ontology is in a profile if each axiom is, and it is in OWL 2 DL.

use horned_owl::model::{
    ArcStr, ClassExpression as Ce, Component as C, DataRange, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Class, expressions, is_thing, operands};
use crate::datatypes::Ranges;
use crate::owl::vocabulary::Term;
use crate::owl::{self, Kind, Statement};

/// The local names of the datatypes of EL and QL, whose intersections are empty or infinite.
const SMALL_MAP: [&str; 19] = [
    "PlainLiteral",
    "XMLLiteral",
    "Literal",
    "real",
    "rational",
    "decimal",
    "integer",
    "nonNegativeInteger",
    "string",
    "normalizedString",
    "token",
    "Name",
    "NCName",
    "NMTOKEN",
    "hexBinary",
    "base64Binary",
    "anyURI",
    "dateTime",
    "dateTimeStamp",
];

/// Whether `allowed` holds of each entity of the axiom, its annotations aside.
fn entities_are(statement: &Statement, allowed: impl Fn(Kind, &str) -> bool) -> bool {
    let mut all = true;
    owl::axiom_signature(&statement.component, &mut |kind, iri| {
        all &= allowed(kind, iri)
    });
    all
}

fn has_small_datatypes(statement: &Statement) -> bool {
    entities_are(statement, |kind, iri| {
        kind != Kind::Datatype
            || !Ranges::is_builtin(iri)
            || iri
                .rsplit_once('#')
                .is_some_and(|(_, name)| SMALL_MAP.contains(&name))
    })
}

/// A datatype, an intersection, or, with `singletons`, one literal.
fn is_simple_range(range: &DataRange<ArcStr>, singletons: bool) -> bool {
    match range {
        DataRange::Datatype(_) => true,
        DataRange::DataIntersectionOf(parts) => {
            parts.iter().all(|part| is_simple_range(part, singletons))
        }
        DataRange::DataOneOf(values) => singletons && values.len() == 1,
        _ => false,
    }
}

/// What EL's one global restriction needs: the told ranges and super-properties.
#[derive(Default)]
pub(crate) struct Chains<'a> {
    ranges: FxHashMap<&'a Ope<ArcStr>, Vec<&'a Class>>,
    supers: FxHashMap<&'a Ope<ArcStr>, Vec<&'a Ope<ArcStr>>>,
}

impl<'a> Chains<'a> {
    pub fn new(statements: impl Iterator<Item = &'a Statement>) -> Self {
        let mut chains = Self::default();
        for statement in statements {
            match &statement.component {
                C::ObjectPropertyRange(it) => {
                    chains.ranges.entry(&it.ope).or_default().push(&it.ce)
                }
                C::SubObjectPropertyOf(it) => {
                    if let Sub::ObjectPropertyExpression(sub) = &it.sub {
                        chains.supers.entry(sub).or_default().push(&it.sup);
                    }
                }
                C::EquivalentObjectProperties(it) => {
                    for (sub, sup) in it.0.iter().zip(it.0.iter().cycle().skip(1)) {
                        chains.supers.entry(sub).or_default().push(sup);
                    }
                }
                _ => {}
            }
        }
        chains
    }

    fn imposed_ranges(&self, property: &Ope<ArcStr>) -> FxHashSet<&'a Class> {
        let (mut pending, mut seen, mut ranges) =
            (vec![property], FxHashSet::default(), FxHashSet::default());
        while let Some(property) = pending.pop() {
            if seen.insert(property) {
                ranges.extend(self.ranges.get(property).into_iter().flatten());
                pending.extend(self.supers.get(property).into_iter().flatten());
            }
        }
        ranges
    }
}

pub(crate) fn in_el(statement: &Statement, chains: &Chains) -> bool {
    let axiom = &statement.component;
    let form = match axiom {
        C::SubObjectPropertyOf(it) => match &it.sub {
            // A chain's last link must already have every range that its result has.
            Sub::ObjectPropertyChain(chain) => chain.last().is_some_and(|last| {
                chains
                    .imposed_ranges(&it.sup)
                    .is_subset(&chains.imposed_ranges(last))
            }),
            Sub::ObjectPropertyExpression(_) => true,
        },
        C::DataPropertyRange(it) => is_simple_range(&it.dr, true),
        C::DatatypeDefinition(it) => is_simple_range(&it.range, true),
        C::DisjointUnion(_)
        | C::DisjointObjectProperties(_)
        | C::DisjointDataProperties(_)
        | C::InverseObjectProperties(_)
        | C::FunctionalObjectProperty(_)
        | C::InverseFunctionalObjectProperty(_)
        | C::IrreflexiveObjectProperty(_)
        | C::SymmetricObjectProperty(_)
        | C::AsymmetricObjectProperty(_) => false,
        _ => true,
    };
    let allowed = |expression: &Class| match expression {
        Ce::Class(_) | Ce::ObjectIntersectionOf(_) | Ce::ObjectSomeValuesFrom { .. } => true,
        Ce::ObjectHasValue { .. } | Ce::ObjectHasSelf(_) | Ce::DataHasValue { .. } => true,
        Ce::ObjectOneOf(members) => members.len() == 1,
        Ce::DataSomeValuesFrom { dr, .. } => is_simple_range(dr, true),
        _ => false,
    };
    form && expressions(axiom).all(allowed)
        && !owl::has_inverse(axiom)
        && !owl::has_anonymous(axiom)
        && has_small_datatypes(statement)
}

pub(crate) fn in_ql(statement: &Statement) -> bool {
    fn sub(expression: &Class) -> bool {
        match expression {
            Ce::Class(_) => true,
            Ce::ObjectSomeValuesFrom { bce, .. } => is_thing(bce),
            Ce::DataSomeValuesFrom { dr, .. } => is_simple_range(dr, false),
            _ => false,
        }
    }
    fn sup(expression: &Class) -> bool {
        match expression {
            Ce::ObjectIntersectionOf(parts) => parts.iter().all(sup),
            Ce::ObjectComplementOf(operand) => sub(operand),
            Ce::ObjectSomeValuesFrom { bce, .. } => matches!(**bce, Ce::Class(_)),
            other => sub(other),
        }
    }
    let axiom = &statement.component;
    let form = match axiom {
        C::SubClassOf(it) => sub(&it.sub) && sup(&it.sup),
        C::EquivalentClasses(_) | C::DisjointClasses(_) => operands(axiom).into_iter().all(sub),
        C::SubObjectPropertyOf(it) => matches!(it.sub, Sub::ObjectPropertyExpression(_)),
        C::DataPropertyRange(it) => is_simple_range(&it.dr, false),
        C::DatatypeDefinition(it) => is_simple_range(&it.range, false),
        C::ClassAssertion(it) => matches!(it.ce, Ce::Class(_)),
        C::DisjointUnion(_)
        | C::FunctionalObjectProperty(_)
        | C::InverseFunctionalObjectProperty(_)
        | C::TransitiveObjectProperty(_)
        | C::FunctionalDataProperty(_)
        | C::HasKey(_)
        | C::SameIndividual(_)
        | C::NegativeObjectPropertyAssertion(_)
        | C::NegativeDataPropertyAssertion(_) => false,
        _ => operands(axiom).into_iter().all(sup),
    };
    form && !owl::has_anonymous(axiom) && has_small_datatypes(statement)
}

pub(crate) fn in_rl(statement: &Statement) -> bool {
    fn either_side(expression: &Class) -> bool {
        match expression {
            Ce::Class(class) => !class.is_thing(),
            Ce::ObjectIntersectionOf(parts) => parts.iter().all(either_side),
            Ce::ObjectHasValue { .. } | Ce::DataHasValue { .. } => true,
            _ => false,
        }
    }
    fn sub(expression: &Class) -> bool {
        match expression {
            Ce::ObjectIntersectionOf(parts) | Ce::ObjectUnionOf(parts) => parts.iter().all(sub),
            Ce::ObjectOneOf(_) => true,
            Ce::ObjectSomeValuesFrom { bce, .. } => is_thing(bce) || sub(bce),
            Ce::DataSomeValuesFrom { dr, .. } => is_simple_range(dr, false),
            other => either_side(other),
        }
    }
    fn sup(expression: &Class) -> bool {
        match expression {
            Ce::ObjectIntersectionOf(parts) => parts.iter().all(sup),
            Ce::ObjectComplementOf(operand) => sub(operand),
            Ce::ObjectAllValuesFrom { bce, .. } => sup(bce),
            Ce::ObjectMaxCardinality { n: 0 | 1, bce, .. } => is_thing(bce) || sub(bce),
            Ce::DataAllValuesFrom { dr, .. } | Ce::DataMaxCardinality { n: 0 | 1, dr, .. } => {
                is_simple_range(dr, false)
            }
            other => either_side(other),
        }
    }
    let axiom = &statement.component;
    let form = match axiom {
        C::SubClassOf(it) => sub(&it.sub) && sup(&it.sup),
        C::EquivalentClasses(it) => it.0.iter().all(either_side),
        C::DisjointClasses(_) | C::HasKey(_) => operands(axiom).into_iter().all(sub),
        C::DataPropertyRange(it) => is_simple_range(&it.dr, false),
        C::DatatypeDefinition(it) => is_simple_range(&it.range, false),
        C::DisjointUnion(_) | C::ReflexiveObjectProperty(_) => false,
        _ => operands(axiom).into_iter().all(sup),
    };
    let barred = [
        Term::Real,
        Term::Rational,
        Term::TopObjectProperty,
        Term::BottomObjectProperty,
        Term::TopDataProperty,
        Term::BottomDataProperty,
    ];
    form && entities_are(statement, |_, iri| {
        barred.iter().all(|term| term.iri() != iri)
    })
}

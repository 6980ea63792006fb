//! The name of the description logic that an ontology is written in.

use std::collections::BTreeSet;

use horned_owl::model::{
    ClassExpression as Ce, Component as C, SubObjectPropertyExpression as Sub,
};

use super::{expressions, is_thing};
use crate::dl::{Axiom, KnowledgeBase};
use crate::owl::{self, Kind, Statement};

/// `EL` or `ALC`, or `S` with transitivity; then `H` for property inclusions or `R` for the rest
/// of the role box, `O` for nominals, `I` for inverses, `F`, `N` or `Q` for counting, `+` for
/// closures, `⊔` for role unions and `(D)` for data.
pub(crate) fn expressivity<'a>(
    statements: impl Iterator<Item = &'a Statement>,
    kb: &KnowledgeBase,
) -> String {
    let mut used = BTreeSet::new();
    for statement in statements.filter(|statement| owl::is_logical(statement)) {
        let axiom = &statement.component;
        used.extend(of_axiom(axiom).chars());
        used.extend(expressions(axiom).flat_map(|expression| of_expression(expression).chars()));
        if owl::has_inverse(axiom) {
            used.insert('I');
        }
        owl::signature(statement, &mut |kind, _| {
            used.extend((kind == Kind::DataProperty).then_some('D'))
        });
    }
    used.extend(kb.axioms.iter().filter_map(|axiom| match axiom {
        Axiom::Closure { .. } => Some('+'),
        Axiom::RoleUnion(..) => Some('⊔'),
        _ => None,
    }));
    let first = |letters: &str| letters.chars().find(|letter| used.contains(letter));
    let base = match (first("SR"), first("CNQ")) {
        (Some(_), _) => "S",
        (None, Some(_)) => "ALC",
        (None, None) => "EL",
    };
    let letters = String::from_iter(
        ["RH", "O", "I", "QNF", "+", "⊔"]
            .into_iter()
            .filter_map(first),
    );
    format!("{base}{letters}{}", first("D").map_or("", |_| "(D)"))
}

fn of_axiom(axiom: &C<horned_owl::model::ArcStr>) -> &'static str {
    match axiom {
        C::DisjointUnion(_) => "C",
        C::SubObjectPropertyOf(it) if matches!(it.sub, Sub::ObjectPropertyChain(_)) => "R",
        C::SubObjectPropertyOf(_) | C::EquivalentObjectProperties(_) => "H",
        C::SubDataPropertyOf(_) | C::EquivalentDataProperties(_) => "H",
        C::DisjointObjectProperties(_)
        | C::ReflexiveObjectProperty(_)
        | C::IrreflexiveObjectProperty(_)
        | C::AsymmetricObjectProperty(_) => "R",
        C::InverseObjectProperties(_) | C::SymmetricObjectProperty(_) => "I",
        C::TransitiveObjectProperty(_) => "S",
        C::FunctionalObjectProperty(_) | C::FunctionalDataProperty(_) => "F",
        C::InverseFunctionalObjectProperty(_) => "IF",
        _ => "",
    }
}

fn of_expression(expression: &super::Class) -> &'static str {
    match expression {
        Ce::ObjectUnionOf(_) | Ce::ObjectComplementOf(_) => "C",
        Ce::ObjectAllValuesFrom { .. } | Ce::DataAllValuesFrom { .. } => "C",
        Ce::ObjectOneOf(members) if members.len() > 1 => "CO",
        Ce::ObjectOneOf(_) | Ce::ObjectHasValue { .. } => "O",
        Ce::ObjectHasSelf(_) => "R",
        Ce::ObjectMinCardinality { bce, .. }
        | Ce::ObjectMaxCardinality { bce, .. }
        | Ce::ObjectExactCardinality { bce, .. } => {
            if is_thing(bce) {
                "N"
            } else {
                "Q"
            }
        }
        Ce::DataMinCardinality { dr, .. }
        | Ce::DataMaxCardinality { dr, .. }
        | Ce::DataExactCardinality { dr, .. } => match dr {
            horned_owl::model::DataRange::Datatype(it)
                if it.is_as(owl::vocabulary::Term::Literal.iri()) =>
            {
                "N"
            }
            _ => "Q",
        },
        _ => "",
    }
}

//! What an ontology is like, told from its syntax alone: its logic, and the profiles that it is in.

mod expressivity;
mod profiles;
mod restrictions;

use horned_owl::model::{ArcStr, ClassExpression as Ce, Component};

pub(crate) use expressivity::expressivity;
pub(crate) use profiles::{Chains, in_el, in_ql, in_rl};
pub(crate) use restrictions::{RULES_ARE_OUTSIDE, broken_restrictions};

type Class = Ce<ArcStr>;

/// The class expressions that are operands of the axiom itself.
fn operands(axiom: &Component<ArcStr>) -> Vec<&Class> {
    use Component as C;
    match axiom {
        C::SubClassOf(it) => vec![&it.sub, &it.sup],
        C::EquivalentClasses(it) => it.0.iter().collect(),
        C::DisjointClasses(it) => it.0.iter().collect(),
        C::DisjointUnion(it) => it.1.iter().collect(),
        C::ObjectPropertyDomain(it) => vec![&it.ce],
        C::ObjectPropertyRange(it) => vec![&it.ce],
        C::DataPropertyDomain(it) => vec![&it.ce],
        C::HasKey(it) => vec![&it.ce],
        C::ClassAssertion(it) => vec![&it.ce],
        _ => Vec::new(),
    }
}

/// Every class expression in the axiom, at any depth.
fn expressions(axiom: &Component<ArcStr>) -> impl Iterator<Item = &Class> {
    let mut pending = operands(axiom);
    std::iter::from_fn(move || {
        let expression = pending.pop()?;
        match expression {
            Ce::ObjectIntersectionOf(parts) | Ce::ObjectUnionOf(parts) => pending.extend(parts),
            Ce::ObjectComplementOf(bce)
            | Ce::ObjectSomeValuesFrom { bce, .. }
            | Ce::ObjectAllValuesFrom { bce, .. }
            | Ce::ObjectMinCardinality { bce, .. }
            | Ce::ObjectMaxCardinality { bce, .. }
            | Ce::ObjectExactCardinality { bce, .. } => pending.push(bce),
            _ => {}
        }
        Some(expression)
    })
}

fn is_thing(expression: &Class) -> bool {
    matches!(expression, Ce::Class(class) if class.is_thing())
}

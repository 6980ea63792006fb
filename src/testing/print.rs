//! A knowledge base as OWL functional syntax. Class `n` is `:Cn`, role `n` is `:rn` and individual
//! `n` is `:in`. Data axioms and keys are outside its scope.

use crate::dl::{Axiom, Concept, Individual, KnowledgeBase, Role, Shape};

/// A document that means what `kb` means.
pub(crate) fn functional_syntax(kb: &KnowledgeBase) -> String {
    let mut lines = vec![
        "Prefix(:=<http://example.org/random#>)".to_owned(),
        "Prefix(owl:=<http://www.w3.org/2002/07/owl#>)".to_owned(),
        "Prefix(glaux:=<urn:glaux:vocab#>)".to_owned(),
        "Ontology(<http://example.org/random>".to_owned(),
    ];
    lines.extend((2..kb.concepts.class_count()).map(|n| format!("Declaration(Class(:C{n}))")));
    let properties = (4..kb.role_count).step_by(2);
    lines.extend(properties.map(|n| format!("Declaration(ObjectProperty(:r{n}))")));
    lines.extend((0..kb.named.len()).map(|n| format!("Declaration(NamedIndividual(:i{n}))")));
    lines.extend(kb.axioms.iter().map(|each| axiom(kb, each)));
    lines.join("\n") + "\n)\n"
}

fn axiom(kb: &KnowledgeBase, axiom: &Axiom) -> String {
    let concepts = |all: &[Concept]| list(all, |c| concept(kb, c));
    match axiom {
        &Axiom::SubClass(c, d) => format!("SubClassOf({})", concepts(&[c, d])),
        &Axiom::Equivalent(c, d) => format!("EquivalentClasses({})", concepts(&[c, d])),
        Axiom::Disjoint(all) => format!("DisjointClasses({})", concepts(all)),
        Axiom::SubRole(chain, sup) => {
            let sub = match **chain {
                [only] => role(only),
                _ => format!("ObjectPropertyChain({})", list(chain, role)),
            };
            format!("SubObjectPropertyOf({sub} {})", role(*sup))
        }
        Axiom::DisjointRoles(all) => format!("DisjointObjectProperties({})", list(all, role)),
        &Axiom::Closure { closure, step } => annotation("transitiveClosureOf", closure, step),
        Axiom::RoleUnion(union, members) => list(members, |member| {
            annotation("subPropertyOfUnionOf", *union, member)
        }),
        &Axiom::Instance(a, c) => format!("ClassAssertion({} {})", concept(kb, c), individual(a)),
        &Axiom::Link(a, r, b) => {
            let ends = list(&[a, b], individual);
            format!("ObjectPropertyAssertion({} {ends})", role(r))
        }
        &Axiom::Same(a, b) => format!("SameIndividual({})", list(&[a, b], individual)),
        Axiom::Different(all) => format!("DifferentIndividuals({})", list(all, individual)),
        Axiom::SubData(..) | Axiom::DisjointData(_) | Axiom::Key(..) | Axiom::Rule(_) => {
            panic!("outside the scope of the printer: {axiom:?}")
        }
    }
}

/// An annotation's value is an IRI, so an inverse gets a name.
fn annotation(term: &str, subject: Role, value: Role) -> String {
    let assertion = format!(
        "AnnotationAssertion(glaux:{term} {} :r{})",
        role(subject),
        value.0
    );
    if value.is_inverse() {
        let property = role(value.forward());
        format!(
            "{assertion} InverseObjectProperties(:r{} {property})",
            value.0
        )
    } else {
        assertion
    }
}

fn concept(kb: &KnowledgeBase, c: Concept) -> String {
    match (kb.concepts.shape(c), c.is_negated()) {
        (Shape::Top, false) => "owl:Thing".to_owned(),
        (Shape::Top, true) => "owl:Nothing".to_owned(),
        (Shape::And(parts), false) => {
            format!("ObjectIntersectionOf({})", list(parts, |p| concept(kb, p)))
        }
        (Shape::And(parts), true) => format!("ObjectUnionOf({})", list(parts, |p| concept(kb, !p))),
        (&Shape::AtLeast(n, r, filler), negated) => {
            let (opening, filler) = match (n, negated) {
                (1, false) => ("ObjectSomeValuesFrom(".to_owned(), filler),
                (1, true) => ("ObjectAllValuesFrom(".to_owned(), !filler),
                (_, false) => (format!("ObjectMinCardinality({n} "), filler),
                (_, true) => (format!("ObjectMaxCardinality({} ", n - 1), filler),
            };
            format!("{opening}{} {})", role(r), concept(kb, filler))
        }
        (_, true) => format!("ObjectComplementOf({})", concept(kb, !c)),
        (Shape::Class(class), false) => format!(":C{}", class.0),
        (&Shape::Nominal(a), false) => format!("ObjectOneOf({})", individual(a)),
        (&Shape::HasSelf(r), false) => format!("ObjectHasSelf({})", role(r)),
        (Shape::DataAtLeast(..), false) => panic!("data is outside the scope of the printer"),
    }
}

fn role(role: Role) -> String {
    let property = match role.forward() {
        Role::TOP => "owl:topObjectProperty".to_owned(),
        Role::BOTTOM => "owl:bottomObjectProperty".to_owned(),
        named => format!(":r{}", named.0),
    };
    if role.is_inverse() {
        format!("ObjectInverseOf({property})")
    } else {
        property
    }
}

fn individual(individual: Individual) -> String {
    format!(":i{}", individual.0)
}

fn list<T: Copy>(items: &[T], show: impl Fn(T) -> String) -> String {
    let shown: Vec<_> = items.iter().map(|&item| show(item)).collect();
    shown.join(" ")
}

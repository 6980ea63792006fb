//! Questions as inclusions: that a class, or an individual, lies within a class expression.

use horned_owl::model::{
    self as m, ArcStr, Component, Individual, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};

use super::{Bare, Ce};
use crate::owl::vocabulary::Term;
use crate::owl::{self, Iri};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Class(Ce),
    Individual(Individual<ArcStr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Inclusion {
    pub subject: Subject,
    pub wanted: Ce,
}

impl Inclusion {
    pub fn axiom(&self) -> Bare {
        let wanted = self.wanted.clone();
        match self.subject.clone() {
            Subject::Class(sub) => m::SubClassOf { sub, sup: wanted }.into(),
            Subject::Individual(i) => m::ClassAssertion { ce: wanted, i }.into(),
        }
    }
}

/// A class of no ontology, which marks the end of a path in a question about properties.
pub(crate) fn path_end() -> Iri {
    owl::iri("urn:glaux:fresh#End")
}

pub(super) fn not(class: Ce) -> Ce {
    Ce::ObjectComplementOf(Box::new(class))
}

fn some(ope: &Ope<ArcStr>, filler: Ce) -> Ce {
    let (ope, bce) = (ope.clone(), Box::new(filler));
    Ce::ObjectSomeValuesFrom { ope, bce }
}

fn inverse(ope: &Ope<ArcStr>) -> Ope<ArcStr> {
    match ope.clone() {
        Ope::ObjectProperty(it) => Ope::InverseObjectProperty(it),
        Ope::InverseObjectProperty(it) => Ope::ObjectProperty(it),
    }
}

/// Each two members, the earlier first, of as many as a person would ask about at once.
fn pairs<T>(all: &[T]) -> impl Iterator<Item = (&T, &T)> {
    let all = &all[..all.len().min(16)];
    (0..all.len()).flat_map(move |at| all[..at].iter().map(move |first| (first, &all[at])))
}

/// Inclusions that follow from the axiom, and mostly amount to it. Keys, closures, unions and
/// axioms between data properties have none.
pub(super) fn inclusions(axiom: &Bare) -> Vec<Inclusion> {
    use Component as C;
    let thing = || Ce::from(owl::iri(Term::Thing.iri()));
    let any_value = || m::Datatype(owl::iri(Term::Literal.iri())).into();
    let class = |sub: &Ce, wanted| Inclusion {
        subject: Subject::Class(sub.clone()),
        wanted,
    };
    let member = |individual: &Individual<_>, wanted| Inclusion {
        subject: Subject::Individual(individual.clone()),
        wanted,
    };
    let nominal = |it: &Individual<_>| Ce::ObjectOneOf(vec![it.clone()]);
    let value = |ope: &Ope<_>, i: &Individual<_>| {
        let (ope, i) = (ope.clone(), i.clone());
        Ce::ObjectHasValue { ope, i }
    };
    let literal = |dp: &m::DataProperty<_>, l: &m::Literal<_>| {
        let (dp, l) = (dp.clone(), l.clone());
        Ce::DataHasValue { dp, l }
    };
    // ∃R1.….∃Rn.End ⊑ ∃S.End
    let path = |chain: &[Ope<_>], sup: &Ope<_>| {
        let start = (chain.iter().rev()).fold(path_end().into(), |end, link| some(link, end));
        class(&start, some(sup, path_end().into()))
    };
    let below = |sub: &Ope<_>, sup: &Ope<_>| path(std::slice::from_ref(sub), sup);
    let at_most_one = |ope| {
        let bce = Box::new(thing());
        class(&thing(), Ce::ObjectMaxCardinality { n: 1, ope, bce })
    };
    match axiom {
        _ if owl::has_anonymous(axiom) => Vec::new(),
        C::SubClassOf(it) => vec![class(&it.sub, it.sup.clone())],
        C::EquivalentClasses(it) => Vec::from_iter(
            pairs(&it.0).flat_map(|(a, b)| [class(a, b.clone()), class(b, a.clone())]),
        ),
        C::DisjointClasses(it) => (pairs(&it.0).map(|(a, b)| class(a, not(b.clone())))).collect(),
        C::DisjointUnion(it) => {
            let sides = vec![it.0.clone().into(), Ce::ObjectUnionOf(it.1.clone())];
            let halves: [Bare; 2] = [
                m::EquivalentClasses(sides).into(),
                m::DisjointClasses(it.1.clone()).into(),
            ];
            halves.iter().flat_map(inclusions).collect()
        }
        C::ObjectPropertyDomain(it) => vec![class(&some(&it.ope, thing()), it.ce.clone())],
        C::ObjectPropertyRange(it) => vec![class(&some(&inverse(&it.ope), thing()), it.ce.clone())],
        C::DataPropertyDomain(it) => {
            let (dp, dr) = (it.dp.clone(), any_value());
            vec![class(&Ce::DataSomeValuesFrom { dp, dr }, it.ce.clone())]
        }
        C::DataPropertyRange(it) => {
            let (dp, dr) = (it.dp.clone(), it.dr.clone());
            vec![class(&thing(), Ce::DataAllValuesFrom { dp, dr })]
        }
        C::FunctionalObjectProperty(it) => vec![at_most_one(it.0.clone())],
        C::InverseFunctionalObjectProperty(it) => vec![at_most_one(inverse(&it.0))],
        C::FunctionalDataProperty(it) => {
            let (dp, dr) = (it.0.clone(), any_value());
            vec![class(&thing(), Ce::DataMaxCardinality { n: 1, dp, dr })]
        }
        C::ReflexiveObjectProperty(it) => vec![class(&thing(), Ce::ObjectHasSelf(it.0.clone()))],
        C::IrreflexiveObjectProperty(it) => {
            vec![class(&thing(), not(Ce::ObjectHasSelf(it.0.clone())))]
        }
        C::SubObjectPropertyOf(it) => match &it.sub {
            Sub::ObjectPropertyChain(chain) => vec![path(chain, &it.sup)],
            Sub::ObjectPropertyExpression(sub) => vec![below(sub, &it.sup)],
        },
        C::EquivalentObjectProperties(it) => {
            (pairs(&it.0).flat_map(|(r, s)| [below(r, s), below(s, r)])).collect()
        }
        C::InverseObjectProperties(it) => {
            let (r, s) = (it.0.clone().into(), inverse(&it.1.clone().into()));
            vec![below(&r, &s), below(&s, &r)]
        }
        C::SymmetricObjectProperty(it) => vec![below(&it.0, &inverse(&it.0))],
        C::TransitiveObjectProperty(it) => vec![path(&[it.0.clone(), it.0.clone()], &it.0)],
        C::ClassAssertion(it) => vec![member(&it.i, it.ce.clone())],
        C::ObjectPropertyAssertion(it) => vec![member(&it.from, value(&it.ope, &it.to))],
        C::NegativeObjectPropertyAssertion(it) => {
            vec![member(&it.from, not(value(&it.ope, &it.to)))]
        }
        C::DataPropertyAssertion(it) => vec![member(&it.from, literal(&it.dp, &it.to))],
        C::NegativeDataPropertyAssertion(it) => {
            vec![member(&it.from, not(literal(&it.dp, &it.to)))]
        }
        C::SameIndividual(it) => (pairs(&it.0).map(|(a, b)| member(a, nominal(b)))).collect(),
        C::DifferentIndividuals(it) => {
            (pairs(&it.0).map(|(a, b)| member(a, not(nominal(b))))).collect()
        }
        _ => Vec::new(),
    }
}

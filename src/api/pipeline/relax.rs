//! `relax`: stating the plain parents that definitions hold, for tools that read only those.
//!
//! ```text
//! C ≡ … ⊓ A ⊓ …       ⊢  C ⊑ A
//! C ≡ … ⊓ ≥n p.F ⊓ …  ⊢  C ⊑ ∃p.F    if n > 0; so too for ∃p.F and =n p.F
//! ```

use horned_owl::model::{ClassExpression as Ce, Component, ObjectPropertyExpression, SubClassOf};

use super::{Effect, Pipeline, Tally, bare_inclusions};
use crate::api::editing::in_order;
use crate::api::{Axiom, ClassExpression, Error};

/// Choices for [`Pipeline::relax`]. Each is an option of `glaux relax`, with the same default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RelaxOptions {
    /// Adds nothing for an equivalence between two named classes.
    pub exclude_named_classes: bool,
    /// Also splits the complex superclasses of named classes.
    pub include_subclass_of: bool,
    /// Adds no existential restriction with an inverse property or a complex filler.
    pub enforce_obo_format: bool,
}

impl Default for RelaxOptions {
    fn default() -> Self {
        Self {
            exclude_named_classes: true,
            include_subclass_of: false,
            enforce_obo_format: false,
        }
    }
}

impl Pipeline {
    /// For each definition in the ontology's own document, adds a subclass axiom for each conjunct
    /// that is a name or demands a successor. The models stay the same.
    pub fn relax(&mut self, wanted: &RelaxOptions) -> Result<Tally, Error> {
        self.step(|this| {
            let own = this.ontology.own_axioms();
            let (mut stated, mut new) = (bare_inclusions(own), Vec::<Axiom>::new());
            for (class, whole) in own.iter().flat_map(|it| superclasses(it, wanted)) {
                for sup in conjuncts(whole).filter_map(|it| weakened(it, wanted)) {
                    let axiom = SubClassOf::new(sup, class.clone()).into();
                    if stated.insert(in_order(&axiom)) {
                        new.push(axiom.into());
                    }
                }
            }
            let added = new.len();
            if added > 0 {
                this.own_mut(Effect::SameModels).extend(new);
            }
            Ok(Tally { added, removed: 0 })
        })
    }
}

/// The named classes of the axiom, each with an expression above it that is to be split.
fn superclasses<'a>(
    axiom: &'a Axiom,
    wanted: &RelaxOptions,
) -> Vec<(&'a ClassExpression, &'a ClassExpression)> {
    let is_named = |it: &ClassExpression| matches!(it, Ce::Class(_));
    match &axiom.component {
        Component::EquivalentClasses(all) => {
            let named = all.0.iter().filter(|it| is_named(it));
            let pairs = named.flat_map(|class| all.0.iter().map(move |other| (class, other)));
            let is_skipped = |other| wanted.exclude_named_classes && is_named(other);
            Vec::from_iter(pairs.filter(|&(class, other)| class != other && !is_skipped(other)))
        }
        Component::SubClassOf(SubClassOf { sub, sup })
            if wanted.include_subclass_of && is_named(sub) && !is_named(sup) =>
        {
            vec![(sub, sup)]
        }
        _ => Vec::new(),
    }
}

/// The parts of nested intersections, from left to right.
fn conjuncts(whole: &ClassExpression) -> impl Iterator<Item = &ClassExpression> {
    let mut pending = vec![whole];
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                Ce::ObjectIntersectionOf(parts) => pending.extend(parts.iter().rev()),
                part => return Some(part),
            }
        }
    })
}

/// The name or existential restriction that the conjunct implies, if any.
fn weakened(conjunct: &ClassExpression, wanted: &RelaxOptions) -> Option<ClassExpression> {
    match conjunct {
        Ce::Class(_) => Some(conjunct.clone()),
        Ce::ObjectSomeValuesFrom { ope, bce }
        | Ce::ObjectMinCardinality { n: 1.., ope, bce }
        | Ce::ObjectExactCardinality { n: 1.., ope, bce } => {
            let is_plain = matches!(ope, ObjectPropertyExpression::ObjectProperty(_))
                && matches!(**bce, Ce::Class(_));
            (is_plain || !wanted.enforce_obo_format).then(|| Ce::ObjectSomeValuesFrom {
                ope: ope.clone(),
                bce: bce.clone(),
            })
        }
        _ => None,
    }
}

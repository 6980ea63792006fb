//! The limit on nesting, for expressions that were built in memory and so passed no reader.
//!
//! It is measured without recursion, since it is what makes recursion safe everywhere else.

use horned_owl::model::{
    Annotation, ArcStr, Atom, ClassExpression as Ce, Component as C, DataRange as Dr,
};

use super::limits::check_nesting;
use super::{LoadError, Statement};

#[derive(Clone, Copy)]
enum Part<'a> {
    Class(&'a Ce<ArcStr>),
    Range(&'a Dr<ArcStr>),
    Annotation(&'a Annotation<ArcStr>),
}

/// One bracket of Manchester syntax can hold a union of intersections of restrictions. Whatever a
/// reader accepts must pass here, so the three are counted apart.
#[derive(Clone, Copy)]
enum Constructor {
    Union,
    Intersection,
    Other,
}

/// Refuses a statement whose expressions or annotations nest too deeply.
pub(crate) fn check_statement(statement: &Statement) -> Result<(), LoadError> {
    let class = |class| check(Part::Class(class));
    let range = |range| check(Part::Range(range));
    let annotation = |annotation| check(Part::Annotation(annotation));
    statement.ann.iter().try_for_each(annotation)?;
    match &statement.component {
        C::SubClassOf(it) => class(&it.sub).and(class(&it.sup)),
        C::EquivalentClasses(it) => it.0.iter().try_for_each(class),
        C::DisjointClasses(it) => it.0.iter().try_for_each(class),
        C::DisjointUnion(it) => it.1.iter().try_for_each(class),
        C::ObjectPropertyDomain(it) => class(&it.ce),
        C::ObjectPropertyRange(it) => class(&it.ce),
        C::DataPropertyDomain(it) => class(&it.ce),
        C::ClassAssertion(it) => class(&it.ce),
        C::HasKey(it) => class(&it.ce),
        C::DataPropertyRange(it) => range(&it.dr),
        C::DatatypeDefinition(it) => range(&it.range),
        C::AnnotationAssertion(it) => annotation(&it.ann),
        C::OntologyAnnotation(it) => annotation(&it.0),
        C::Rule(it) => (it.body.iter().chain(&it.head)).try_for_each(|atom| match atom {
            Atom::ClassAtom { pred, .. } => class(pred),
            Atom::DataRangeAtom { pred, .. } => range(pred),
            _ => Ok(()),
        }),
        _ => Ok(()),
    }
}

/// Refuses a class expression that nests too deeply.
pub(crate) fn check_class(class: &Ce<ArcStr>) -> Result<(), LoadError> {
    check(Part::Class(class))
}

fn check(part: Part) -> Result<(), LoadError> {
    // Each part, with the number of constructors of each kind around it.
    let (mut next, mut pending) = (Some((part, [0; 3])), Vec::new());
    while let Some((part, around)) = next {
        let mut enter = |constructor: Constructor, parts: &mut dyn Iterator<Item = _>| {
            let mut around: [usize; 3] = around;
            around[constructor as usize] += 1;
            pending.extend(parts.map(|part| (part, around)));
            // The outermost union and intersection need no bracket.
            let free = usize::from(!matches!(constructor, Constructor::Other));
            check_nesting(around[constructor as usize] - free)
        };
        let mut one = |part| enter(Constructor::Other, &mut std::iter::once(part));
        match part {
            Part::Class(
                Ce::ObjectComplementOf(bce)
                | Ce::ObjectSomeValuesFrom { bce, .. }
                | Ce::ObjectAllValuesFrom { bce, .. }
                | Ce::ObjectMinCardinality { bce, .. }
                | Ce::ObjectMaxCardinality { bce, .. }
                | Ce::ObjectExactCardinality { bce, .. },
            ) => one(Part::Class(bce))?,
            Part::Class(
                Ce::DataSomeValuesFrom { dr, .. }
                | Ce::DataAllValuesFrom { dr, .. }
                | Ce::DataMinCardinality { dr, .. }
                | Ce::DataMaxCardinality { dr, .. }
                | Ce::DataExactCardinality { dr, .. },
            ) => one(Part::Range(dr))?,
            Part::Range(Dr::DataComplementOf(range)) => one(Part::Range(range))?,
            Part::Class(Ce::ObjectUnionOf(all)) => {
                enter(Constructor::Union, &mut all.iter().map(Part::Class))?
            }
            Part::Class(Ce::ObjectIntersectionOf(all)) => {
                enter(Constructor::Intersection, &mut all.iter().map(Part::Class))?
            }
            Part::Range(Dr::DataUnionOf(all)) => {
                enter(Constructor::Union, &mut all.iter().map(Part::Range))?
            }
            Part::Range(Dr::DataIntersectionOf(all)) => {
                enter(Constructor::Intersection, &mut all.iter().map(Part::Range))?
            }
            Part::Annotation(it) if !it.ann.is_empty() => {
                enter(Constructor::Other, &mut it.ann.iter().map(Part::Annotation))?
            }
            _ => {}
        }
        next = pending.pop();
    }
    Ok(())
}

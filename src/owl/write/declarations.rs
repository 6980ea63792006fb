//! The declarations that a document lacks.
//!
//! In RDF a declaration decides what other triples mean: declare a data property an annotation
//! property too, and its assertions become annotations. So an IRI with rival kinds gets only those
//! declarations that leave every triple as it was meant, and reserved vocabulary gets none.

use horned_owl::model::{AnnotationValue, ArcStr, Component, ObjectPropertyExpression};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::owl::{
    Document, Iri, Kind, Kinds, Statement, axiom_signature, declared, is_logical, signature,
    vocabulary,
};

/// Declarations for the entities that the statements mention, but that are neither built in nor
/// declared by them or by an `imported` document.
pub(crate) fn missing_declarations(
    statements: &[&Statement],
    imported: &[Document],
) -> Vec<Statement> {
    let imported = imported.iter().flat_map(|it| &it.statements);
    let closure = statements.iter().copied().chain(imported);
    // The kinds that each IRI is declared with, and those that it is declared or used with.
    let mut kinds = FxHashMap::<&Iri, (Kinds, Kinds)>::default();
    for (kind, iri) in closure.clone().filter_map(|it| declared(&it.component)) {
        let both = kinds.entry(iri).or_default();
        both.0.insert(kind);
        both.1.insert(kind);
    }
    let mut missing = Vec::new();
    for statement in statements {
        signature(statement, &mut |kind, iri| {
            let all = &mut kinds.entry(iri).or_default().1;
            if !all.has(kind) && !vocabulary::is_reserved(iri) {
                missing.push((kind, iri));
            }
            all.insert(kind);
        });
    }
    let is_contested = |(kind, iri): &(Kind, &Iri)| kinds[iri].1.has_rival_of(*kind);
    let contested = missing.iter().filter(|it| is_contested(it)).map(|it| it.1);
    let uses = uses(contested.collect(), closure);
    missing.retain(|it| !is_contested(it) || uses[it.1].may_declare(it.0, kinds[it.1].0));
    let declare = |(kind, iri): (Kind, &Iri)| kind.declaration(iri.clone()).into();
    missing.into_iter().map(declare).collect()
}

/// How the statements use an IRI as a property.
#[derive(Default)]
struct Uses {
    /// The kinds that logical axioms other than assertions use it as.
    in_axioms: Kinds,
    in_assertions: Kinds,
    annotates_with_literal: bool,
    annotates_with_node: bool,
}

impl Uses {
    /// Whether a declaration of this kind, beside those that there are, changes no triple's meaning.
    fn may_declare(&self, kind: Kind, declared: Kinds) -> bool {
        match kind {
            // A restriction's property tells a class from a datatype where nothing else does.
            Kind::Class | Kind::Datatype | Kind::NamedIndividual => false,
            Kind::AnnotationProperty => {
                self.annotates_with_literal && !self.in_assertions.has(Kind::DataProperty)
            }
            _ if declared.is_logical_property() => false,
            _ if declared.has(Kind::AnnotationProperty) => {
                kind == Kind::ObjectProperty
                    && self.in_assertions.has(kind)
                    && !self.annotates_with_node
            }
            // An assertion shows its kind by its object, and must not bring that kind's domain.
            _ => self.in_axioms.has(kind) || !self.in_axioms.is_logical_property(),
        }
    }
}

fn uses<'a>(
    iris: FxHashSet<&'a Iri>,
    statements: impl Iterator<Item = &'a Statement>,
) -> FxHashMap<&'a Iri, Uses> {
    let mut uses = FxHashMap::from_iter(iris.iter().map(|&iri| (iri, Uses::default())));
    for statement in statements.take_while(|_| !iris.is_empty()) {
        let mut note = |iri, note: &dyn Fn(&mut Uses)| uses.get_mut(iri).into_iter().for_each(note);
        let annotation = match &statement.component {
            Component::AnnotationAssertion(it) => &it.ann,
            Component::OntologyAnnotation(it) => &it.0,
            axiom => {
                if let Some((kind, iri)) = asserted(axiom) {
                    note(iri, &|it| it.in_assertions.insert(kind));
                } else if is_logical(statement) {
                    axiom_signature(axiom, &mut |kind, iri| {
                        note(iri, &|it| it.in_axioms.insert(kind));
                    });
                }
                continue;
            }
        };
        note(&annotation.ap.0, &|it| match annotation.av {
            AnnotationValue::Literal(_) => it.annotates_with_literal = true,
            _ => it.annotates_with_node = true,
        });
    }
    uses
}

/// The property of an assertion that RDF writes as one triple.
fn asserted(axiom: &Component<ArcStr>) -> Option<(Kind, &Iri)> {
    use ObjectPropertyExpression::{InverseObjectProperty, ObjectProperty};
    match axiom {
        Component::DataPropertyAssertion(it) => Some((Kind::DataProperty, &it.dp.0)),
        Component::ObjectPropertyAssertion(it) => {
            let (ObjectProperty(property) | InverseObjectProperty(property)) = &it.ope;
            Some((Kind::ObjectProperty, &property.0))
        }
        _ => None,
    }
}

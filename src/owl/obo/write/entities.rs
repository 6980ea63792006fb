//! A document's statements, by the entity in whose stanza they would stand.

use horned_owl::model::{
    AnnotationSubject, AnnotationValue, ArcStr, ClassExpression as Class, Component, Literal,
    ObjectPropertyExpression as Role, OntologyID, SubObjectPropertyExpression,
};
use rustc_hash::FxHashMap;

use super::clause::{Stanza, is_token};
use crate::owl::obo::names::OBO_IN_OWL;
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::write::Annotation;
use crate::owl::{Document, Kind, Kinds, Statement, declared};

#[derive(Default)]
pub(super) struct Entity<'a> {
    pub iri: &'a str,
    /// Those that it is declared with.
    pub kinds: Kinds,
    /// The annotation assertions about it.
    pub notes: Vec<&'a Statement>,
    /// The stanza that holds its notes.
    pub home: Option<Stanza>,
    /// By [`Stanza`].
    axioms: [Vec<&'a Statement>; 2],
}

#[derive(Default)]
pub(super) struct Entities<'a> {
    pub id: Option<&'a OntologyID<ArcStr>>,
    /// The imports and the ontology's annotations.
    pub header: Vec<&'a Statement>,
    /// The values of `default-namespace` and `logical-definition-view-relation`, which change what
    /// stanzas mean.
    pub default_namespace: Option<&'a str>,
    pub view_relation: Option<&'a str>,
    all: Vec<Entity<'a>>,
    places: FxHashMap<&'a str, usize>,
}

/// The subject and annotation of an annotation assertion about an IRI.
pub(super) fn note_of(statement: &Statement) -> Option<(&str, &Annotation)> {
    match &statement.component {
        Component::AnnotationAssertion(it) => match &it.subject {
            AnnotationSubject::IRI(subject) => Some((subject, &it.ann)),
            AnnotationSubject::AnonymousIndividual(_) => None,
        },
        _ => None,
    }
}

/// A value as OBO writes it where only a text may stand.
pub(super) fn text_of(value: &AnnotationValue<ArcStr>) -> Option<&str> {
    match value {
        AnnotationValue::Literal(literal) => Some(literal.literal()),
        AnnotationValue::IRI(iri) => Some(iri),
        AnnotationValue::AnonymousIndividual(_) => None,
    }
}

pub(super) fn truth_of(value: &AnnotationValue<ArcStr>) -> Option<bool> {
    match value {
        AnnotationValue::Literal(Literal::Datatype {
            literal,
            datatype_iri,
        }) if datatype_iri.is_as(Term::Boolean.iri()) => literal.parse().ok(),
        _ => None,
    }
}

/// Whether the annotation's property has this name in the namespace `oboInOwl`.
pub(super) fn is_by(annotation: &Annotation, name: &str) -> bool {
    annotation.ap.0.strip_prefix(OBO_IN_OWL) == Some(name)
}

impl<'a> Entity<'a> {
    /// The notes and the axioms of one of its stanzas.
    pub fn contents(&self, stanza: Stanza) -> (&[&'a Statement], &[&'a Statement]) {
        let notes = (self.home == Some(stanza)).then_some(&self.notes[..]);
        (notes.unwrap_or_default(), &self.axioms[stanza as usize])
    }

    /// The values of its notes by a property of `oboInOwl`.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a AnnotationValue<ArcStr>> {
        let notes = self.notes.iter().filter_map(|it| note_of(it));
        notes.filter(move |it| is_by(it.1, name)).map(|it| &it.1.av)
    }

    pub fn has_flag(&self, name: &str) -> bool {
        self.values(name).any(|it| truth_of(it) == Some(true))
    }

    pub fn is_metadata(&self) -> bool {
        self.home == Some(Stanza::Typedef) && !self.kinds.has(Kind::ObjectProperty)
    }

    /// What a stanza of its declares it as.
    pub fn kind_of(&self, stanza: Stanza) -> Kind {
        match stanza {
            Stanza::Term => Kind::Class,
            Stanza::Typedef if self.is_metadata() => Kind::AnnotationProperty,
            Stanza::Typedef => Kind::ObjectProperty,
        }
    }

    /// The least of its labels.
    pub fn label(&self) -> Option<&'a str> {
        let notes = self.notes.iter().filter_map(|it| note_of(it));
        let labels = notes.filter(|it| it.1.ap.is_as(Term::Label.iri()));
        labels.filter_map(|it| text_of(&it.1.av)).min()
    }
}

impl<'a> Entities<'a> {
    /// Also gives the statements, declarations aside, that belong to no entity.
    pub fn new(statements: &[&'a Statement], imported: &[Document]) -> (Self, Vec<&'a Statement>) {
        let (mut this, mut rest) = (Self::default(), Vec::new());
        for &statement in statements {
            match &statement.component {
                Component::OntologyID(id) => this.id = this.id.or(Some(id)),
                Component::DocIRI(_) => {}
                Component::Import(_) => this.header.push(statement),
                Component::OntologyAnnotation(it) => {
                    this.header.push(statement);
                    let word = text_of(&it.0.av).filter(|it| is_token(it));
                    if is_by(&it.0, "default-namespace") {
                        this.default_namespace = this.default_namespace.or(word);
                    } else if is_by(&it.0, "logical-definition-view-relation") {
                        this.view_relation = this.view_relation.or(word);
                    }
                }
                _ if let Some((iri, _)) = note_of(statement) => this.add(iri).notes.push(statement),
                it if let Some((kind, iri)) = declared(it) => this.add(iri).kinds.insert(kind),
                it => match subject(it).filter(|it| !is_reserved(it.1)) {
                    Some((stanza, iri)) => this.add(iri).axioms[stanza as usize].push(statement),
                    None => rest.push(statement),
                },
            }
        }
        let imported = imported.iter().flat_map(|it| &it.statements);
        for (kind, iri) in imported.filter_map(|it| declared(&it.component)) {
            if let Some(&place) = this.places.get(&**iri) {
                this.all[place].kinds.insert(kind);
            }
        }
        for entity in this.all.iter_mut().filter(|it| !is_reserved(it.iri)) {
            let is = |kind| entity.kinds.has(kind);
            let is_metadata = || is(Kind::AnnotationProperty) && entity.has_flag("is_metadata_tag");
            entity.home = match is(Kind::Class) {
                true => Some(Stanza::Term),
                false => (is(Kind::ObjectProperty) || is_metadata()).then_some(Stanza::Typedef),
            };
        }
        (this, rest)
    }

    fn add(&mut self, iri: &'a str) -> &mut Entity<'a> {
        // An entity's statements tend to be adjacent.
        let last = self.all.len().checked_sub(1);
        let last = last.filter(|&at| std::ptr::eq(self.all[at].iri, iri));
        let place = last.unwrap_or_else(|| *self.places.entry(iri).or_insert(self.all.len()));
        if place == self.all.len() {
            self.all.push(Entity {
                iri,
                ..Entity::default()
            });
        }
        &mut self.all[place]
    }

    pub fn all(&self) -> &[Entity<'a>] {
        &self.all
    }

    pub fn get(&self, iri: &str) -> Option<&Entity<'a>> {
        self.places.get(iri).map(|&place| &self.all[place])
    }
}

pub(super) fn named_class(class: &Class<ArcStr>) -> Option<&str> {
    match class {
        Class::Class(name) => Some(&name.0),
        _ => None,
    }
}

pub(super) fn named_role(role: &Role<ArcStr>) -> Option<&str> {
    match role {
        Role::ObjectProperty(name) => Some(&name.0),
        Role::InverseObjectProperty(_) => None,
    }
}

/// The name and the restriction of `A ⊓ ∃r.B`, the one complex class that a clause can be about.
pub(super) fn in_context(class: &Class<ArcStr>) -> Option<(&str, &Role<ArcStr>, &Class<ArcStr>)> {
    let Class::ObjectIntersectionOf(both) = class else {
        return None;
    };
    match &both[..] {
        [Class::Class(name), Class::ObjectSomeValuesFrom { ope, bce }]
        | [Class::ObjectSomeValuesFrom { ope, bce }, Class::Class(name)] => {
            Some((&name.0, ope, bce))
        }
        _ => None,
    }
}

/// The stanza in which the axiom would stand. Of two names, that is the lesser one's.
fn subject(axiom: &Component<ArcStr>) -> Option<(Stanza, &str)> {
    use Component as C;
    fn lesser<T>(pair: &[T], name: fn(&T) -> Option<&str>) -> Option<&str> {
        pair.iter()
            .filter_map(name)
            .min()
            .filter(|_| pair.len() == 2)
    }
    let term = |iri| Option::map(iri, |iri| (Stanza::Term, iri));
    let relation = match axiom {
        C::SubClassOf(it) => {
            return term(named_class(&it.sub).or_else(|| Some(in_context(&it.sub)?.0)));
        }
        C::EquivalentClasses(it) => return term(lesser(&it.0, named_class)),
        C::DisjointClasses(it) => return term(lesser(&it.0, named_class)),
        C::SubObjectPropertyOf(it) => named_role(match &it.sub {
            SubObjectPropertyExpression::ObjectPropertyExpression(sub) => sub,
            SubObjectPropertyExpression::ObjectPropertyChain(_) => &it.sup,
        }),
        C::EquivalentObjectProperties(it) => lesser(&it.0, named_role),
        C::DisjointObjectProperties(it) => lesser(&it.0, named_role),
        C::InverseObjectProperties(it) => Some(Ord::min(&*it.0.0, &*it.1.0)),
        C::ObjectPropertyDomain(it) => named_role(&it.ope),
        C::ObjectPropertyRange(it) => named_role(&it.ope),
        _ => named_role(characteristic(axiom)?.1),
    };
    relation.map(|iri| (Stanza::Typedef, iri))
}

/// The tag that states this characteristic of a relation.
pub(super) fn characteristic(axiom: &Component<ArcStr>) -> Option<(&'static str, &Role<ArcStr>)> {
    Some(match axiom {
        Component::TransitiveObjectProperty(it) => ("is_transitive", &it.0),
        Component::ReflexiveObjectProperty(it) => ("is_reflexive", &it.0),
        Component::SymmetricObjectProperty(it) => ("is_symmetric", &it.0),
        Component::AsymmetricObjectProperty(it) => ("is_asymmetric", &it.0),
        Component::FunctionalObjectProperty(it) => ("is_functional", &it.0),
        Component::InverseFunctionalObjectProperty(it) => ("is_inverse_functional", &it.0),
        _ => return None,
    })
}

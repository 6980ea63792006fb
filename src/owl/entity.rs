//! The kinds of entity, their declarations, and the entities that a statement mentions.

use horned_owl::model::{self as m, ArcStr, Component};

use super::structural::walk::{self, Visitor};
use super::{Iri, Statement};

/// What an IRI may name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kind {
    AnnotationProperty,
    Datatype,
    ObjectProperty,
    DataProperty,
    Class,
    NamedIndividual,
}

impl Kind {
    pub(crate) fn declaration(self, iri: Iri) -> Component<ArcStr> {
        match self {
            Self::AnnotationProperty => m::DeclareAnnotationProperty(iri.into()).into(),
            Self::Datatype => m::DeclareDatatype(iri.into()).into(),
            Self::ObjectProperty => m::DeclareObjectProperty(iri.into()).into(),
            Self::DataProperty => m::DeclareDataProperty(iri.into()).into(),
            Self::Class => m::DeclareClass(iri.into()).into(),
            Self::NamedIndividual => m::DeclareNamedIndividual(iri.into()).into(),
        }
    }
}

/// The kinds of one IRI: punning gives it several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u8);

impl Kinds {
    pub(crate) fn has(self, kind: Kind) -> bool {
        self.0 & (1 << kind as u8) != 0
    }

    pub(crate) fn insert(&mut self, kind: Kind) {
        self.0 |= 1 << kind as u8;
    }

    pub(crate) fn is_property(self) -> bool {
        self.has(Kind::ObjectProperty)
            || self.has(Kind::DataProperty)
            || self.has(Kind::AnnotationProperty)
    }
}

/// The entity that the component declares, if it is a declaration.
pub(super) fn declared(component: &Component<ArcStr>) -> Option<(Kind, &Iri)> {
    Some(match component {
        Component::DeclareAnnotationProperty(it) => (Kind::AnnotationProperty, &it.0.0),
        Component::DeclareDatatype(it) => (Kind::Datatype, &it.0.0),
        Component::DeclareObjectProperty(it) => (Kind::ObjectProperty, &it.0.0),
        Component::DeclareDataProperty(it) => (Kind::DataProperty, &it.0.0),
        Component::DeclareClass(it) => (Kind::Class, &it.0.0),
        Component::DeclareNamedIndividual(it) => (Kind::NamedIndividual, &it.0.0),
        _ => return None,
    })
}

/// Calls `found` at each mention of an entity in the statement and its annotations.
pub(crate) fn signature<'a>(statement: &'a Statement, found: &mut dyn FnMut(Kind, &'a Iri)) {
    struct Entities<'a, 'f>(&'f mut dyn FnMut(Kind, &'a Iri));
    impl<'a> Visitor<'a> for Entities<'a, '_> {
        fn entity(&mut self, kind: Kind, iri: &'a Iri) {
            self.0(kind, iri);
        }

        fn literal(&mut self, literal: &'a m::Literal<ArcStr>) {
            if let m::Literal::Datatype { datatype_iri, .. } = literal {
                self.0(Kind::Datatype, datatype_iri);
            }
        }
    }
    walk::statement(statement, &mut Entities(found));
}

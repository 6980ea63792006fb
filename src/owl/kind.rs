//! The six kinds of entity, and their declarations.

use horned_owl::model::{self as m, ArcStr, Component};

use super::Iri;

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
        self.is_logical_property() || self.has(Kind::AnnotationProperty)
    }

    pub(super) fn is_logical_property(self) -> bool {
        self.has(Kind::ObjectProperty) || self.has(Kind::DataProperty)
    }

    /// Whether one of them is a kind that OWL 2 DL does not let share an IRI with `kind`.
    pub(super) fn has_rival_of(self, kind: Kind) -> bool {
        let others = Self(self.0 & !(1 << kind as u8));
        match kind {
            Kind::Class => others.has(Kind::Datatype),
            Kind::Datatype => others.has(Kind::Class),
            Kind::NamedIndividual => false,
            _ => others.is_property(),
        }
    }
}

impl std::ops::BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The entity that the component declares, if it is a declaration.
pub(crate) fn declared(component: &Component<ArcStr>) -> Option<(Kind, &Iri)> {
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

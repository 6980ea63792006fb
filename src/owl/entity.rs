//! The kinds of entity, their declarations, and the entities that a statement mentions.

use horned_owl::model::{self as m, ArcStr, Component};

use super::structural::Keyword;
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

struct Entities<'a, 'f> {
    found: &'f mut dyn FnMut(Kind, &'a Iri),
    inverse: bool,
    anonymous: bool,
}

impl<'a, 'f> Entities<'a, 'f> {
    fn new(found: &'f mut dyn FnMut(Kind, &'a Iri)) -> Self {
        Self {
            found,
            inverse: false,
            anonymous: false,
        }
    }

    fn of(mut self, component: &'a Component<ArcStr>) -> Self {
        walk::component(component, &mut self);
        self
    }
}

impl<'a> Visitor<'a> for Entities<'a, '_> {
    fn entity(&mut self, kind: Kind, iri: &'a Iri) {
        (self.found)(kind, iri);
    }

    fn literal(&mut self, literal: &'a m::Literal<ArcStr>) {
        if let m::Literal::Datatype { datatype_iri, .. } = literal {
            (self.found)(Kind::Datatype, datatype_iri);
        }
    }

    fn open(&mut self, keyword: Keyword, _: walk::Detail) {
        self.inverse |= keyword == Keyword::ObjectInverseOf;
    }

    fn anonymous(&mut self, _: &str) {
        self.anonymous = true;
    }
}

/// Calls `found` at each mention of an entity in the statement and its annotations.
pub(crate) fn signature<'a>(statement: &'a Statement, found: &mut dyn FnMut(Kind, &'a Iri)) {
    walk::statement(statement, &mut Entities::new(found));
}

/// Like [`signature`], without the annotations.
pub(crate) fn axiom_signature<'a>(
    axiom: &'a Component<ArcStr>,
    found: &mut dyn FnMut(Kind, &'a Iri),
) {
    Entities::new(found).of(axiom);
}

/// Whether the axiom holds an `ObjectInverseOf`.
pub(crate) fn has_inverse(axiom: &Component<ArcStr>) -> bool {
    Entities::new(&mut |_, _| {}).of(axiom).inverse
}

/// Whether the axiom mentions an anonymous individual.
pub(crate) fn has_anonymous(axiom: &Component<ArcStr>) -> bool {
    Entities::new(&mut |_, _| {}).of(axiom).anonymous
}

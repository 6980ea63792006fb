//! The entities that a statement mentions.

use horned_owl::model::{self as m, ArcStr, Component};

use super::structural::Keyword;
use super::structural::walk::{self, Visitor};
use super::{Iri, Kind, Statement};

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

/// The first IRI or literal of the statement that is `wanted`, which is told whether it has an IRI.
pub(super) fn find_text(statement: &Statement, wanted: fn(&str, bool) -> bool) -> Option<String> {
    struct Search(fn(&str, bool) -> bool, Option<String>);

    impl Search {
        fn see(&mut self, text: &str, is_iri: bool) {
            if self.1.is_none() && self.0(text, is_iri) {
                self.1 = Some(text.to_owned());
            }
        }
    }

    impl Visitor<'_> for Search {
        fn entity(&mut self, _: Kind, iri: &Iri) {
            self.see(iri, true);
        }

        fn literal(&mut self, literal: &m::Literal<ArcStr>) {
            self.see(literal.literal(), false);
            if let m::Literal::Datatype { datatype_iri, .. } = literal {
                self.see(datatype_iri, true);
            }
        }

        fn open(&mut self, _: Keyword, detail: walk::Detail) {
            if let walk::Detail::Iri(iri) = detail {
                self.see(iri, true);
            }
        }

        fn iri(&mut self, iri: &str) {
            self.see(iri, true);
        }

        fn atom_subject(&mut self, iri: &str) {
            self.see(iri, true);
        }
    }

    let mut search = Search(wanted, None);
    if let Component::OntologyID(id) = &statement.component {
        (id.iri.iter().chain(&id.viri)).for_each(|iri| search.see(iri, true));
    }
    walk::statement(statement, &mut search);
    search.1
}

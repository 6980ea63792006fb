//! The relations that one snapshot has and another does not.
//!
//! A snapshot decides inclusions, equalities and assertions exactly. Of the links that are not
//! direct, it knows those that these rules give:
//!
//! ```text
//! A ⊑ B,  B ⊑ ∃q.C,  q ⊑ p,  C ⊑ D            ⊢  A ⊑ ∃p.D
//! A ⊑ ∃t.B,  B ⊑ ∃t.C,  t is transitive       ⊢  A ⊑ ∃t.C
//! ```

use std::borrow::Borrow;
use std::hash::Hash;

use horned_owl::model::{self as m, ArcStr, Literal};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Changes;
use super::diff::{equivalence, inclusion};
use super::relations::{Edges, Relations, Value, each};
use super::taxonomy::{Groups, Taxonomy};
use crate::api::{Axiom, Parent};
use crate::owl::vocabulary::{RDF, XSD};
use crate::owl::{Kind, iri};

impl Relations {
    /// `classes` are the own groups, and `their_classes` go with `other`.
    pub(super) fn add_surplus(
        &self,
        classes: &Groups,
        other: &Self,
        their_classes: &Taxonomy,
        changes: &mut Changes,
    ) {
        let (roles, individuals) = (
            self.object_properties.groups(),
            Groups::new(self.same.iter()),
        );
        for (class, property, filler) in spelt_out(&self.links, classes, &roles) {
            for filler in classes.members(filler) {
                if !other.has_link(their_classes, class, property, filler) {
                    let (property, filler) = (iri(property), iri(filler));
                    let link = Parent::Link { property, filler }.expression();
                    (changes.links).push(m::SubClassOf::new(link, iri(class).into()).into());
                }
            }
        }
        changes.properties = self.property_surplus(other);
        let same = individuals.split_by(|it| other.head(it)).into_iter();
        changes.same_individuals =
            (same.map(|it| equivalence(Kind::NamedIndividual, &it))).collect();
        let theirs = Index::<str>::new(&other.objects, &other.object_properties);
        for (from, property, to) in spelt_out(&self.objects, &individuals, &roles) {
            for to in individuals.members(to) {
                if !theirs.has(other.head(from), property, other.head(to)) {
                    let (ope, from, to) = (iri(property).into(), iri(from).into(), iri(to).into());
                    (changes.assertions).push(m::ObjectPropertyAssertion { ope, from, to }.into());
                }
            }
        }
        let theirs = Index::<Value>::new(&other.values, &other.data_properties);
        let data = self.data_properties.groups();
        for (from, property, value) in spelt_out(&self.values, &individuals, &data) {
            if !theirs.has(other.head(from), property, value) {
                let (dp, from, to) = (iri(property).into(), iri(from).into(), literal(value));
                (changes.assertions).push(m::DataPropertyAssertion { dp, from, to }.into());
            }
        }
    }

    fn property_surplus(&self, other: &Self) -> Vec<Axiom> {
        let (mut axioms, roles) = (Vec::new(), &other.object_properties);
        for (own, theirs) in [
            (&self.object_properties, roles),
            (&self.data_properties, &other.data_properties),
        ] {
            let surplus = own.beyond(theirs);
            let empty = surplus.unsatisfiable.iter().map(|&it| (it, own.bottom()));
            let inclusions = empty.chain(surplus.inclusions);
            axioms.extend(inclusions.map(|(sub, sup)| inclusion(own.kind, sub, sup)));
            axioms.extend((surplus.equivalences.iter()).map(|it| equivalence(own.kind, it)));
        }
        let groups = self.object_properties.groups();
        for property in self.transitive.iter().flat_map(|it| groups.members(it)) {
            let head = roles.head(property);
            if !other.transitive.contains(head) && ![roles.top(), roles.bottom()].contains(&head) {
                axioms.push(m::TransitiveObjectProperty(iri(property).into()).into());
            }
        }
        axioms
    }

    /// Whether `class SubClassOf property some filler` follows by the rules above.
    fn has_link(&self, classes: &Taxonomy, class: &str, property: &str, filler: &str) -> bool {
        let (class, roles) = (classes.head(class), &self.object_properties);
        let is_stored = |it: &(ArcStr, ArcStr)| *it.0 == *property && *it.1 == *filler;
        if class == classes.bottom()
            || (self.links.get(class)).is_some_and(|it| it.iter().any(is_stored))
        {
            return true;
        }
        let reaches = |step: &str, repeats: bool| {
            let (mut seen, mut fillers) = (FxHashSet::default(), Vec::new());
            let mut pending = vec![class, classes.top()];
            while !pending.is_empty() {
                let above = classes.climb(std::mem::take(&mut pending), &mut seen);
                let links = above.filter_map(|it| self.links.get(it)).flatten();
                for (_, next) in links.filter(|it| roles.leads_up(&[&it.0], step)) {
                    fillers.push(&**next);
                    pending.extend(repeats.then_some(&**next));
                }
            }
            !fillers.is_empty() && classes.leads_up(&fillers, filler)
        };
        let mut transitive = self.transitive.iter();
        reaches(property, false)
            || transitive.any(|step| roles.leads_up(&[step], property) && reaches(step, true))
    }
}

/// Each edge, for each member of its subject's group and of its property's.
fn spelt_out<'a, T>(
    edges: &'a Edges<T>,
    subjects: &Groups<'a>,
    properties: &Groups<'a>,
) -> Vec<(&'a str, &'a str, &'a T)> {
    let mut all = Vec::new();
    for (subject, property, target) in each(edges) {
        for subject in subjects.members(subject) {
            let properties = properties.members(property).into_iter();
            all.extend(properties.map(|property| (subject, property, target)));
        }
    }
    all
}

/// The most specific properties between each subject and target.
struct Index<'a, T: ?Sized> {
    between: FxHashMap<(&'a str, &'a T), Vec<&'a str>>,
    properties: &'a Taxonomy,
}

impl<'a, T: Hash + Eq + ?Sized> Index<'a, T> {
    fn new(edges: &'a Edges<impl Borrow<T>>, properties: &'a Taxonomy) -> Self {
        let mut between = FxHashMap::<_, Vec<&str>>::default();
        for (from, property, to) in each(edges) {
            between
                .entry((&**from, to.borrow()))
                .or_default()
                .push(property);
        }
        Self {
            between,
            properties,
        }
    }

    fn has(&self, from: &'a str, property: &str, to: &'a T) -> bool {
        let specific = self.between.get(&(from, to)).map_or(&[][..], |it| it);
        self.properties.leads_up(specific, property)
    }
}

/// Strings come as people write them.
fn literal((text, datatype): &Value) -> Literal<ArcStr> {
    let literal = text.clone();
    match text.rsplit_once('@') {
        _ if datatype.strip_prefix(XSD) == Some("string") => Literal::Simple { literal },
        Some((text, lang)) if datatype.strip_prefix(RDF) == Some("PlainLiteral") => {
            let (literal, lang) = (text.to_owned(), lang.to_owned());
            Literal::Language { literal, lang }
        }
        _ => {
            let datatype_iri = iri(datatype);
            Literal::Datatype {
                literal,
                datatype_iri,
            }
        }
    }
}

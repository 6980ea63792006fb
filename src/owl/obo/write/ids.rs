//! The identifiers of IRIs. Each is checked against the reader's rule before it is used.

use std::cmp::Ordering;

use horned_owl::model::AnnotationValue;
use rustc_hash::FxHashMap;

use super::clause::{Stanza, compare, is_token};
use super::entities::{Entities, Entity, note_of, text_of, truth_of};
use crate::owl::Statement;
use crate::owl::obo::names::{Names, OBO, is_url, naming_xref};
use crate::owl::vocabulary::{STANDARD_PREFIXES, Term};

pub(super) struct Ids<'a> {
    pub names: Names,
    /// Prefixes and their expansions, the longest expansion first.
    idspaces: Vec<(&'a str, &'a str)>,
    /// The identifiers that terms state themselves, where they are not the derived ones.
    stated: FxHashMap<&'a str, &'a str>,
    relations: FxHashMap<&'a str, Relation>,
    /// The IRI of each `[Typedef]`, by its identifier.
    taken: FxHashMap<String, &'a str>,
    /// For the IRI of each `alt_id`, the entities that it was merged into.
    merged: FxHashMap<String, Vec<&'a str>>,
}

/// A `[Typedef]` that holds annotations.
pub(super) struct Relation {
    id: String,
    /// Where the `xref` that gives the relation its IRI must stand among the others. `None` if its
    /// `xref`s would give it another IRI, and so cannot be written under that tag.
    pub own_xref: Option<Ordering>,
    pub is_metadata: bool,
    pub is_class_level: bool,
}

fn is_word(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte);
    !text.is_empty() && text.bytes().all(is_plain)
}

/// The `ontology` of the header.
fn ontology_name(iri: &str) -> Option<&str> {
    let short = iri.strip_prefix(OBO).and_then(|it| it.strip_suffix(".owl"));
    let name = short
        .filter(|it| !is_url(it))
        .or(is_url(iri).then_some(iri));
    name.filter(|it| is_token(it))
}

impl<'a> Ids<'a> {
    pub fn new(entities: &Entities<'a>, prefixes: &'a [(String, String)]) -> Self {
        let is_idspace = |&(name, expansion): &(&str, &str)| {
            let is_standard = STANDARD_PREFIXES
                .iter()
                .any(|it| it.0 == name || it.1 == expansion);
            // The reader spells the properties that it adds with `IAO:`.
            let is_free = is_word(name) && !is_url(&format!("{name}:")) && name != "IAO";
            is_free && !is_standard && is_token(expansion) && !expansion.starts_with(OBO)
        };
        let prefixes = prefixes.iter().map(|it| (&*it.0, &*it.1));
        let prefixes = FxHashMap::from_iter(prefixes.filter(is_idspace));
        let iri = entities.id.and_then(|id| id.iri.as_deref());
        let names = Names {
            ontology: iri.and_then(ontology_name).map(str::to_owned),
            idspaces: (prefixes
                .iter()
                .map(|(&name, &iri)| (name.into(), iri.into())))
            .collect(),
        };
        let mut idspaces = Vec::from_iter(prefixes.into_iter().chain(STANDARD_PREFIXES));
        idspaces.sort_unstable_by_key(|it| (std::cmp::Reverse(it.1.len()), it.0));
        let mut ids = Self {
            names,
            idspaces,
            stated: FxHashMap::default(),
            relations: FxHashMap::default(),
            taken: FxHashMap::default(),
            merged: FxHashMap::default(),
        };
        let at_home = |stanza| {
            entities
                .all()
                .iter()
                .filter(move |it| it.home == Some(stanza))
        };
        at_home(Stanza::Typedef).for_each(|it| ids.name_relation(it));
        at_home(Stanza::Term).for_each(|it| ids.name_term(it));
        for entity in entities.all().iter().filter(|it| it.home.is_some()) {
            let alternatives = entity.values("hasAlternativeId").filter_map(text_of);
            for id in alternatives.filter(|it| is_token(it)) {
                if ids.of_relation(entity.iri).is_some() {
                    let iri = ids.spelt(id);
                    ids.merged.entry(iri).or_default().push(entity.iri);
                }
            }
        }
        ids
    }

    pub fn spelt(&self, id: &str) -> String {
        let mut iri = String::with_capacity(64);
        self.names.spell(id, &mut iri);
        iri
    }

    /// What the reader takes the identifier of a relation for.
    pub fn spelt_as_relation(&self, id: &str) -> String {
        (self.taken.get(id)).map_or_else(|| self.spelt(id), |&iri| iri.to_owned())
    }

    fn is_free_for(&self, id: &str, iri: &str) -> bool {
        is_token(id) && self.taken.get(id).is_none_or(|&it| it == iri)
    }

    fn means(&self, id: &str, iri: &str) -> bool {
        self.is_free_for(id, iri) && self.spelt(id) == iri
    }

    fn name_term(&mut self, term: &Entity<'a>) {
        let mut stated = term.values("id").filter_map(text_of);
        if let Some(id) = stated.find(|id| self.means(id, term.iri))
            && self.of(term.iri).as_deref() != Some(id)
        {
            self.stated.insert(term.iri, id);
        }
    }

    /// A relation goes by its shorthand, such as `part_of`, if one of its `xref`s leads back.
    fn name_relation(&mut self, relation: &Entity<'a>) {
        let (iri, texts) = (relation.iri, |name| {
            relation.values(name).filter_map(text_of)
        });
        let mut xrefs = Vec::from_iter(texts("hasDbXref"));
        let derived = self.of(iri);
        let candidates = texts("shorthand")
            .chain(texts("id"))
            .chain(derived.as_deref());
        let places = [Ordering::Equal, Ordering::Less, Ordering::Greater];
        let found = (candidates.filter(|id| self.is_free_for(id, iri)))
            .flat_map(|id| places.map(|place| (id, place)))
            .find(|&(id, place)| {
                let place_of = |xref| self.place_of_xref(xref, iri, place);
                xrefs.sort_by(|a, b| place_of(a).cmp(&place_of(b)).then(compare(a, b)));
                self.spelt(naming_xref(id, &xrefs).unwrap_or(id)) == iri
            });
        let Some(id) = found.map(|it| it.0).or(derived.as_deref()) else {
            return;
        };
        self.taken.insert(id.to_owned(), iri);
        let named = Relation {
            id: id.to_owned(),
            own_xref: found.map(|it| it.1),
            is_metadata: relation.is_metadata(),
            is_class_level: relation.has_flag("is_class_level"),
        };
        self.relations.insert(iri, named);
    }

    pub fn place_of_xref(&self, xref: &str, relation: &str, own: Ordering) -> Ordering {
        match self.spelt(xref) == relation {
            true => own,
            false => Ordering::Equal,
        }
    }

    /// The shortest identifier that is read as this IRI.
    pub fn of(&self, iri: &str) -> Option<String> {
        if let Some(&id) = self.stated.get(iri) {
            return Some(id.to_owned());
        }
        let joined = |(prefix, local): (&str, &str)| {
            (is_word(prefix) && is_word(local)).then(|| [prefix, ":", local].concat())
        };
        let short = match iri.strip_prefix(OBO) {
            Some(rest) => match (rest.split_once("_#"), rest.split_once('#')) {
                (Some(parts), _) => joined(parts),
                (_, Some((_, name))) => is_word(name).then(|| name.to_owned()),
                _ => rest.rsplit_once('_').and_then(joined),
            },
            None => (self.idspaces.iter())
                .find_map(|(prefix, start)| joined((prefix, iri.strip_prefix(start)?))),
        };
        let whole = || (is_url(iri) && self.is_free_for(iri, iri)).then(|| iri.to_owned());
        short.filter(|id| self.means(id, iri)).or_else(whole)
    }

    /// Like [`Self::of`], for the value of an annotation. Under an `idspace` the OWL API escapes
    /// signs such as `+`, which a link survives and the name of an entity would not.
    pub fn of_link(&self, iri: &str) -> Option<String> {
        let prefixed = |(prefix, start): &(&str, &str)| {
            let is_local = |it: &&str| !it.is_empty() && !it.contains(['/', '#', '%', '?', ':']);
            let id = [prefix, ":", iri.strip_prefix(start).filter(is_local)?].concat();
            self.means(&id, iri).then_some(id)
        };
        match self.of(iri) {
            Some(id) if id == iri => self.idspaces.iter().find_map(prefixed).or(Some(id)),
            id => id,
        }
    }

    pub fn relation(&self, iri: &str) -> Option<&Relation> {
        self.relations.get(iri)
    }

    /// Like [`Self::of`], where a relation may stand.
    pub fn of_relation(&self, iri: &str) -> Option<String> {
        (self.relation(iri).map(|it| it.id.clone())).or_else(|| self.of(iri))
    }

    /// Whether this is one of the three annotations that an `alt_id` gives the entity that it names.
    pub fn is_implied_by_alt_id(&self, note: &Statement) -> bool {
        let Some((subject, it)) = note_of(note).filter(|_| note.ann.is_empty()) else {
            return false;
        };
        let targets = || self.merged.get(subject);
        match (it.ap.0.strip_prefix(OBO), &it.av) {
            (Some("IAO_0100001"), AnnotationValue::IRI(target)) => {
                targets().is_some_and(|all| all.contains(&&**target))
            }
            (Some("IAO_0000231"), AnnotationValue::IRI(reason)) => {
                reason.strip_prefix(OBO) == Some("IAO_0000227") && targets().is_some()
            }
            (_, value) => {
                let is_obsolete = it.ap.is_as(Term::Deprecated.iri());
                is_obsolete && truth_of(value) == Some(true) && targets().is_some()
            }
        }
    }
}

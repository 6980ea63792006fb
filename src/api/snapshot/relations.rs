//! What a snapshot with relations has beside classes and types. All of it speaks of heads alone.

use std::collections::{BTreeMap, BTreeSet};

use horned_owl::model::{self as m, ArcStr as Name};
use rustc_hash::FxHashSet;

use super::taxonomy::{Heads, Taxonomy};
use crate::api::{Axiom, Error, Parent, Reasoner};
use crate::owl::{self, Kind};

/// For each subject, its properties with their targets.
pub(super) type Edges<T> = BTreeMap<Name, BTreeSet<(Name, T)>>;

/// The text and the datatype of a literal.
pub(super) type Value = (String, String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Relations {
    /// The direct links `class SubClassOf property some filler` that no named parent passes down.
    pub links: Edges<Name>,
    pub object_properties: Taxonomy,
    pub data_properties: Taxonomy,
    /// With these, most links that are not direct can be worked out from those that are.
    pub transitive: BTreeSet<Name>,
    /// The *head* of equal individuals is the one with the least IRI. This has the others.
    pub same: BTreeMap<Name, Name>,
    /// Both have only the most specific properties for each target.
    pub objects: Edges<Name>,
    pub values: Edges<Value>,
}

impl Default for Relations {
    fn default() -> Self {
        Self {
            links: Edges::new(),
            object_properties: Taxonomy::empty(Kind::ObjectProperty),
            data_properties: Taxonomy::empty(Kind::DataProperty),
            transitive: BTreeSet::new(),
            same: BTreeMap::new(),
            objects: Edges::new(),
            values: Edges::new(),
        }
    }
}

impl Relations {
    pub fn new(reasoner: &Reasoner) -> Result<Self, Error> {
        let roles = Heads::new(reasoner.classify_object_properties()?);
        let properties = roles.proper();
        let mut relations = Self {
            links: direct_links(reasoner, &properties)?,
            object_properties: roles.taxonomy(),
            data_properties: Heads::new(reasoner.classify_data_properties()?).taxonomy(),
            transitive: transitive(reasoner, properties)?,
            ..Self::default()
        };
        if reasoner.realize()?.individuals().len() > 0 {
            relations.add_individuals(reasoner)?;
        }
        Ok(relations)
    }

    fn add_individuals(&mut self, reasoner: &Reasoner) -> Result<(), Error> {
        let (all, assertions) = (reasoner.realize()?, reasoner.property_assertions()?);
        for (at, iri) in all.iris() {
            let head = all.same_at(at).min().filter(|&head| head != iri);
            (self.same).extend(head.map(|head| (iri.underlying(), head.underlying())));
        }
        for (at, iri) in all.iris().filter(|it| !self.same.contains_key(&**it.1)) {
            let objects = (assertions.links_at(at)).filter(|it| !self.same.contains_key(&**it.1));
            let objects = objects.map(|(property, to)| (property.underlying(), to.underlying()));
            let objects = most_specific(objects, &self.object_properties);
            (self.objects).extend((!objects.is_empty()).then(|| (iri.underlying(), objects)));
            let values = assertions.canonical_values_at(at);
            let values = values.map(|(property, value)| (property.underlying(), value));
            let values = most_specific(values, &self.data_properties);
            (self.values).extend((!values.is_empty()).then(|| (iri.underlying(), values)));
        }
        Ok(())
    }

    /// The head of any individual.
    pub fn head<'a>(&'a self, individual: &'a str) -> &'a str {
        self.same.get(individual).map_or(individual, |head| head)
    }

    /// Each mention of an entity.
    pub fn entities(&self) -> impl Iterator<Item = (Kind, &Name)> {
        use Kind::{Class, DataProperty, NamedIndividual as One, ObjectProperty};
        let [links, objects] = [(&self.links, Class), (&self.objects, One)].map(|(edges, kind)| {
            each(edges).flat_map(move |it| [(kind, it.0), (ObjectProperty, it.1), (kind, it.2)])
        });
        let values = each(&self.values).flat_map(|it| [(One, it.0), (DataProperty, it.1)]);
        let same = self.same.iter().flat_map(|it| [(One, it.0), (One, it.1)]);
        (links.chain(objects).chain(values).chain(same))
            .chain(self.transitive.iter().map(|it| (ObjectProperty, it)))
            .chain(self.object_properties.entities())
            .chain(self.data_properties.entities())
    }
}

/// Each edge as its subject, property and target.
pub(super) fn each<T>(edges: &Edges<T>) -> impl Iterator<Item = (&Name, &Name, &T)> {
    (edges.iter()).flat_map(|(from, all)| all.iter().map(move |it| (from, &it.0, &it.1)))
}

fn direct_links(reasoner: &Reasoner, properties: &[Name]) -> Result<Edges<Name>, Error> {
    if properties.is_empty() {
        return Ok(Edges::new());
    }
    let hierarchy = reasoner.classify()?;
    let heads = Heads::new(hierarchy);
    let is_head = |iri: &str| (hierarchy.group(iri)).is_some_and(|it| **heads.of(it) == *iri);
    let links = reasoner.links(&Vec::from_iter(properties.iter().map(|it| &**it)), &is_head)?;
    let mut edges = Edges::new();
    for group in hierarchy.groups().filter(|it| !it.is_bottom()) {
        let class = heads.of(group);
        // A link that is equivalent to the class implies all the others.
        let direct = match links.equivalents(class) {
            [] => links.parents(class),
            same => same,
        };
        let passed_down = group.parents().map(|it| links.equivalents(heads.of(it)));
        let passed_down = FxHashSet::from_iter(passed_down.flatten());
        let own = BTreeSet::from_iter(direct.iter().filter_map(|parent| match parent {
            Parent::Link { property, filler } if !passed_down.contains(parent) => {
                Some((property.underlying(), filler.underlying()))
            }
            _ => None,
        }));
        edges.extend((!own.is_empty()).then(|| (class.clone(), own)));
    }
    Ok(edges)
}

fn transitive(reasoner: &Reasoner, properties: Vec<Name>) -> Result<BTreeSet<Name>, Error> {
    let claim = |it: &Name| Axiom::from(m::TransitiveObjectProperty(owl::iri(it).into()));
    let claims = Vec::from_iter(properties.iter().map(claim));
    let verdicts = properties
        .into_iter()
        .zip(reasoner.entails(&claims)?.verdicts);
    Ok(verdicts.filter(|it| it.1).map(|it| it.0).collect())
}

/// The edges that the hierarchy does not give from others. All that it gives must be among them.
fn most_specific<T: Ord + Clone>(
    edges: impl Iterator<Item = (Name, T)>,
    properties: &Taxonomy,
) -> BTreeSet<(Name, T)> {
    let edges = Vec::from_iter(edges.filter(|it| properties.head(&it.0) == &*it.0));
    let implied = BTreeSet::from_iter(
        (edges.iter()).flat_map(|(own, to)| properties.parents(own).map(move |it| (it, to))),
    );
    let specific = edges
        .iter()
        .filter(|it| !implied.contains(&(&*it.0, &it.1)));
    specific.cloned().collect()
}

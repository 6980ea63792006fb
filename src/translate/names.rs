//! The names of a knowledge base's classes, properties and individuals.

use std::hash::BuildHasher;
use std::marker::PhantomData;
use std::ops::Deref;

use hashbrown::HashTable;
use horned_owl::model::{self as owl, ArcStr, Build, IRI};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::dl::{Class, DataProperty, Individual, Role};
use crate::owl::{Iri, Kind, widen};

/// A two-way map between names and identifiers. Fresh identifiers have no name.
///
/// Clones of a name must share its text, so that an address stays taken while it is a key.
#[derive(Clone, Debug)]
pub(crate) struct Dictionary<Id, Name> {
    names: Vec<Option<Name>>,
    /// Each with its hash, so that growing reads no text.
    by_name: HashTable<(u32, u32)>,
    /// By the address of the text in `names`. The loader gives equal IRIs one text, so nearly
    /// every search ends here, without reading it.
    by_address: FxHashMap<usize, u32>,
    id: PhantomData<Id>,
}

impl<Id, Name> Default for Dictionary<Id, Name> {
    fn default() -> Self {
        Self {
            names: Vec::new(),
            by_name: HashTable::new(),
            by_address: FxHashMap::default(),
            id: PhantomData,
        }
    }
}

impl<Id: Copy + From<u32> + Into<u32>, Name: Deref<Target = str> + Clone> Dictionary<Id, Name> {
    pub fn name(&self, id: Id) -> Option<&Name> {
        self.names.get(id.into() as usize)?.as_ref()
    }

    pub fn id(&self, name: &str) -> Option<Id> {
        let hash = hash(name);
        let same = |entry: &(u32, u32)| {
            entry.1 == hash && self.names[entry.0 as usize].as_deref() == Some(name)
        };
        self.by_name
            .find(widen(hash), same)
            .map(|entry| entry.0.into())
    }

    /// The named identifiers, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Id, &Name)> {
        (0u32..)
            .zip(&self.names)
            .filter_map(|(id, name)| Some((id.into(), name.as_ref()?)))
    }

    pub(super) fn intern(&mut self, name: &Name, fresh: impl FnOnce() -> Id) -> Id {
        let known = self
            .by_address
            .get(&name.as_ptr().addr())
            .map(|&id| id.into());
        if let Some(id) = known.or_else(|| self.id(name)) {
            return id;
        }
        let (id, hash, kept) = (fresh(), hash(name), name.clone());
        self.by_address.insert(kept.as_ptr().addr(), id.into());
        self.by_name
            .insert_unique(widen(hash), (id.into(), hash), |entry| widen(entry.1));
        self.names.resize(id.into() as usize, None);
        self.names.push(Some(kept));
        id
    }
}

fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// One dictionary for each kind of entity, since OWL lets one IRI name several kinds.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    pub classes: Dictionary<Class, IRI<ArcStr>>,
    /// Inverses have no name.
    pub roles: Dictionary<Role, IRI<ArcStr>>,
    pub data_properties: Dictionary<DataProperty, IRI<ArcStr>>,
    pub individuals: Dictionary<Individual, owl::Individual<ArcStr>>,
}

impl Names {
    /// Every entity that has an IRI.
    pub fn entities(&self) -> impl Iterator<Item = (Kind, &Iri)> {
        let classes = self.classes.iter().map(|it| (Kind::Class, it.1));
        let roles = self.roles.iter().map(|it| (Kind::ObjectProperty, it.1));
        let data = (self.data_properties.iter()).map(|it| (Kind::DataProperty, it.1));
        let individuals = self.individuals.iter().filter_map(|it| match it.1 {
            owl::Individual::Named(named) => Some((Kind::NamedIndividual, &named.0)),
            owl::Individual::Anonymous(_) => None,
        });
        classes.chain(roles).chain(data).chain(individuals)
    }
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Self {
            classes: Dictionary::default(),
            roles: Dictionary::default(),
            data_properties: Dictionary::default(),
            individuals: Dictionary::default(),
        };
        let build = Build::new_arc();
        let iri = |local: &str| build.iri(format!("http://www.w3.org/2002/07/owl#{local}"));
        names.classes.intern(&iri("Thing"), || Class::THING);
        names.classes.intern(&iri("Nothing"), || Class::NOTHING);
        names.roles.intern(&iri("topObjectProperty"), || Role::TOP);
        names
            .roles
            .intern(&iri("bottomObjectProperty"), || Role::BOTTOM);
        names
            .data_properties
            .intern(&iri("topDataProperty"), || DataProperty::TOP);
        names
            .data_properties
            .intern(&iri("bottomDataProperty"), || DataProperty::BOTTOM);
        names
    }
}

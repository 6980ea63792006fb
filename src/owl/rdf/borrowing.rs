//! Properties that are declared as one kind and used as another.
//!
//! In RDF a property is one relation, whatever its values are. In OWL an object, a data and an
//! annotation property with one IRI have nothing to do with each other. To keep as much as OWL can,
//! a property *borrows* each further kind that an axiom uses it as, and its domains and its links to
//! other properties are stated for every kind that it has or borrows. With
//!
//! ```text
//! :d a owl:DatatypeProperty ; rdfs:domain :B ; rdfs:range owl:Thing .
//! ```
//!
//! `d` borrows the kind of an object property, and both kinds of `d` get the domain `B`. A borrowed
//! kind decides nothing else: not what an assertion is, nor an unqualified cardinality.
//!
//! The kinds are the least that are closed under these rules, so the order of triples does not
//! count, and a document that glaux writes is read as its input was.
//!
//! | If | Then |
//! |---|---|
//! | a restriction or range uses `p` as kind `K`, and `p` has or borrows a logical kind | `p` borrows `K` |
//! | `p ⊑ q`, `p` has or borrows `K`, and `q` has a logical kind | `q` borrows `K` |
//! | `p ⊑ q`, `p` has or borrows `K`, and `q` annotates but has or inherits a domain or range | `q` borrows `K` |
//! | `p ⊑ q`, `p` annotates, and `q` has `K` and does not annotate | `p` has `K`, as in the OWL API |
//! | an axiom links `p` and `q`, `p` is reserved and undeclared, like `rdf:value`, and `q` has `K` | `p` has `K`, since no writer may declare it |
//!
//! A property that no document declares has nothing to borrow against, so it gets the kind outright.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Node;
use crate::owl::vocabulary::{self, GLAUX};
use crate::owl::{Builder, Kind, Kinds};

pub(super) const LOGICAL: [Kind; 2] = [Kind::ObjectProperty, Kind::DataProperty];

/// What the import closure says of its properties, beyond their own kinds.
#[derive(Default)]
pub(in crate::owl) struct Usage {
    borrowed: FxHashMap<Node, Kinds>,
    /// By IRI id, those that have a domain, and those that some other axiom constrains.
    pub(super) with_domain: FixedBitSet,
    pub(super) constrained: FixedBitSet,
}

impl Usage {
    /// The kinds that the node has or borrows.
    pub(super) fn kinds(&self, node: Node, builder: &Builder) -> Kinds {
        let own = node.kinds(builder);
        self.borrowed.get(&node).map_or(own, |&it| own | it)
    }
}

/// The premises of the rules.
#[derive(Default)]
pub(super) struct Evidence {
    /// The kinds that restrictions and ranges use a property as, where it lacked them.
    pub uses: FxHashMap<Node, Kinds>,
    /// `(p, q)` for each `p ⊑ q`; an equivalence is two of them.
    pub inclusions: Vec<(Node, Node)>,
    /// For a property, the undeclared reserved terms that an axiom links it with.
    pub reserved: FxHashMap<Node, Vec<Node>>,
    /// Those with a domain or a range.
    pub bounded: FxHashSet<Node>,
    /// Those whose kind was inferred.
    pub undeclared: FxHashSet<Node>,
}

/// Whether the node's kind is fixed by a specification.
pub(super) fn is_fixed(node: Node, builder: &Builder) -> bool {
    let iri = node.id().map(|id| builder.interner.get(id));
    iri.is_none_or(|iri| vocabulary::is_reserved(iri) || iri.starts_with(GLAUX))
}

impl Evidence {
    /// Applies the rules until nothing changes.
    pub fn close(mut self, usage: &mut Usage, builder: &mut Builder) {
        let (mut above, mut below) = (FxHashMap::default(), FxHashMap::default());
        for &(sub, sup) in &self.inclusions {
            above.entry(sub).or_insert_with(Vec::new).push(sup);
            below.entry(sup).or_insert_with(Vec::new).push(sub);
        }
        let neighbours = |all: &FxHashMap<_, Vec<_>>, node| all.get(&node).cloned();
        let annotating = FxHashSet::from_iter(above.keys().copied().filter(|it: &Node| {
            let kinds = it.kinds(builder);
            kinds.has(Kind::AnnotationProperty) || !kinds.is_property()
        }));
        self.bounded.retain(|&it| !is_fixed(it, builder));
        let mut pending = Vec::from_iter(self.bounded.iter().copied());
        while let Some(sup) = pending.pop() {
            let subs = neighbours(&below, sup).into_iter().flatten();
            pending.extend(subs.filter(|&it| self.bounded.insert(it)));
        }
        let all = above.keys().chain(below.keys()).chain(self.uses.keys());
        pending.extend(all.chain(self.reserved.keys()));
        while let Some(property) = pending.pop() {
            let (own, all) = (property.kinds(builder), usage.kinds(property, builder));
            // Each as the property, its new kinds, and whether they become its own.
            let mut gains = Vec::new();
            if all.is_logical_property() {
                gains.extend(self.uses.get(&property).map(|&it| (property, it, false)));
                for sup in neighbours(&above, property).into_iter().flatten() {
                    if sup.kinds(builder).is_logical_property() || self.bounded.contains(&sup) {
                        gains.push((sup, all, false));
                    }
                }
            }
            if own.is_logical_property() && !own.has(Kind::AnnotationProperty) {
                let subs = neighbours(&below, property).into_iter().flatten();
                let subs = subs.filter(|it| annotating.contains(it));
                gains.extend(subs.map(|sub| (sub, own, true)));
            }
            let reserved = self.reserved.get(&property).into_iter().flatten();
            gains.extend(reserved.map(|&term| (term, own, true)));
            for (gainer, kinds, is_own) in gains {
                let before = (gainer.kinds(builder), usage.kinds(gainer, builder));
                self.gain(gainer, kinds, is_own, usage, builder);
                if before != (gainer.kinds(builder), usage.kinds(gainer, builder)) {
                    // Those below it may now pass their kinds on to it.
                    pending.extend(neighbours(&below, gainer).into_iter().flatten());
                    pending.push(gainer);
                }
            }
        }
    }

    fn gain(
        &mut self,
        gainer: Node,
        kinds: Kinds,
        is_own: bool,
        usage: &mut Usage,
        builder: &mut Builder,
    ) {
        let is_free = !is_fixed(gainer, builder) || self.undeclared.contains(&gainer);
        let Some(id) = gainer.id().filter(|_| is_free) else {
            return;
        };
        if !gainer.kinds(builder).is_property() {
            self.undeclared.insert(gainer);
        }
        for kind in LOGICAL.into_iter().filter(|&it| kinds.has(it)) {
            if is_own || self.undeclared.contains(&gainer) {
                builder.note_kind_of(id, kind);
            } else if !gainer.kinds(builder).has(kind) {
                usage.borrowed.entry(gainer).or_default().insert(kind);
            }
        }
    }
}

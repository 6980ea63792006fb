//! `reduce`: removing the subclass axioms that others make redundant.
//!
//! The *candidates* are ROBOT's. In the taxonomy of a part of the ontology, in which each side of
//! a subclass axiom counts as a class, `C ⊑ D` is one if `C ⊑ E` is stated and `E` lies strictly
//! below `D`. But the proof of `E ⊑ D` may rest on a candidate, even on `C ⊑ D` itself. So they go
//! only once the axioms that stay have been seen to entail them all.

use horned_owl::model::{self as m, ClassExpression as Ce, Component, SubClassOf};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Effect, Pipeline, Tally};
use crate::api::editing::sort_class;
use crate::api::{Axiom, ClassExpression, Error, Group, Hierarchy, Ontology, Options, Reasoner};
use crate::api::{Warning, WarningKind, is_logical};
use crate::owl::{self, Iri};

/// Choices for [`Pipeline::reduce`]. Each is an option of `glaux reduce`, with the same default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// Keeps the axioms that have annotations.
    pub preserve_annotated_axioms: bool,
    /// Looks only at links between named classes, but with all of the ontology in view.
    pub named_classes_only: bool,
    /// Has sub-properties and chains in view, beside subclass axioms and property characteristics.
    pub include_subproperties: bool,
}

/// An axiom that looks redundant.
struct Candidate {
    /// Its place in the ontology's own document.
    place: usize,
    /// The numbers of the groups of its subclass and its superclass.
    groups: (usize, usize),
    subclass: Iri,
}

impl Pipeline {
    /// Removes the redundant subclass axioms of the ontology's own document. The models stay the
    /// same. If the axioms in view are inconsistent, all stay, with a warning.
    pub fn reduce(&mut self, wanted: &ReduceOptions) -> Result<Tally, Error> {
        self.step(|this| {
            let names = (!wanted.named_classes_only).then(|| Names::new(&this.ontology));
            let reasoner = match &names {
                Some(names) => this.part_in_view(names, wanted)?,
                None => this.reasoner()?,
            };
            if !reasoner.is_consistent()? {
                let message = "the ontology is inconsistent, so nothing was reduced";
                this.warn(&[Warning::new(WarningKind::Guess, message)]);
                return Ok(Tally::default());
            }
            let (hierarchy, own) = (reasoner.classify()?, this.ontology.own_axioms());
            let mut candidates = match &names {
                Some(names) => names.candidates(hierarchy),
                None => indirect_links(own, hierarchy),
            };
            candidates.retain(|it| {
                (own[it.place].ann.is_empty() || !wanted.preserve_annotated_axioms)
                    && !this.accepted.contains(&*it.subclass)
            });
            let stays = this.sift(candidates, hierarchy, wanted)?;
            let removed = this.keep(Effect::SameModels, &stays);
            Ok(Tally { added: 0, removed })
        })
    }

    /// The reasoner for the axioms in view and the definitions of the names.
    fn part_in_view(&mut self, names: &Names, wanted: &ReduceOptions) -> Result<Reasoner, Error> {
        let part = self.ontology.axioms().filter(|it| is_in_view(it, wanted));
        let mut part = Ontology::from_iter(part.map(bare));
        // Refusals and warnings are to speak of the user's axioms, not of the definitions.
        if self.reasoner.is_none() {
            self.warn(Reasoner::with_options(&part, &self.options)?.warnings());
        }
        part.extend(names.definitions.iter().cloned());
        Reasoner::with_options(&part, &lenient(&self.options))
    }

    /// For each own statement, whether it stays: so that those which do entail the others.
    fn sift(
        &self,
        mut open: Vec<Candidate>,
        hierarchy: &Hierarchy,
        wanted: &ReduceOptions,
    ) -> Result<Vec<bool>, Error> {
        let mut stays = vec![true; self.ontology.own_axioms().len()];
        open.iter().for_each(|it| stays[it.place] = false);
        // The part in view is cheaper to ask than the whole, and nearly always enough.
        if !wanted.named_classes_only {
            self.drop_entailed(&mut open, &stays, &|it| is_in_view(it, wanted))?;
        }
        // What stays only grows, so what it has entailed once, it entails in the end.
        loop {
            self.drop_entailed(&mut open, &stays, &is_logical)?;
            if open.is_empty() {
                return Ok(stays);
            }
            // The axioms of the most general classes come back first, one for each pair of groups:
            // the others may follow from those.
            let subclasses = FxHashSet::from_iter(open.iter().map(|it| it.groups.0));
            let mut restored = FxHashSet::default();
            open.retain(|it| {
                let above = hierarchy.group(&it.subclass).into_iter();
                let mut above = above.flat_map(Group::ancestors);
                let waits = above.any(|group| subclasses.contains(&group.index()));
                stays[it.place] = !waits && restored.insert(it.groups);
                !stays[it.place]
            });
        }
    }

    /// Drops from `open` what follows from those of the remaining statements that are `seen`.
    fn drop_entailed(
        &self,
        open: &mut Vec<Candidate>,
        stays: &[bool],
        seen: &dyn Fn(&Axiom) -> bool,
    ) -> Result<(), Error> {
        if open.is_empty() {
            return Ok(());
        }
        let rest = (self.ontology.axioms().enumerate())
            .filter(|&(place, it)| stays.get(place) != Some(&false) && seen(it));
        let rest = Ontology::from_iter(rest.map(|(_, it)| bare(it)));
        let own = self.ontology.own_axioms();
        let claims = Vec::from_iter(open.iter().map(|it| bare(&own[it.place])));
        let reasoner = Reasoner::with_options(&rest, &lenient(&self.options))?;
        // To leave an axiom out, or a question open, can only make more stay.
        let verdicts = match reasoner.entails(&claims) {
            Ok(entailment) => entailment.verdicts,
            Err(Error::Undecided(_) | Error::Unsupported(_)) => Vec::new(),
            Err(error) => return Err(error),
        };
        let mut verdicts = verdicts.into_iter();
        open.retain(|_| verdicts.next() != Some(true));
        Ok(())
    }
}

fn lenient(options: &Options) -> Options {
    let options = options.clone().expect_links(false);
    options.skip_unsupported(true).strict(false)
}

fn bare(axiom: &Axiom) -> Axiom {
    axiom.component.clone().into()
}

fn is_in_view(axiom: &Axiom, wanted: &ReduceOptions) -> bool {
    use Component as C;
    match axiom.component {
        C::SubClassOf(_)
        | C::TransitiveObjectProperty(_)
        | C::ReflexiveObjectProperty(_)
        | C::IrreflexiveObjectProperty(_)
        | C::SymmetricObjectProperty(_)
        | C::AsymmetricObjectProperty(_)
        | C::FunctionalObjectProperty(_)
        | C::InverseFunctionalObjectProperty(_) => true,
        C::SubObjectPropertyOf(_) => wanted.include_subproperties,
        _ => false,
    }
}

/// The stated links from satisfiable classes that are not direct in the taxonomy.
fn indirect_links(own: &[Axiom], hierarchy: &Hierarchy) -> Vec<Candidate> {
    let candidate = |(place, statement): (usize, &Axiom)| {
        let Component::SubClassOf(SubClassOf {
            sub: Ce::Class(sub),
            sup: Ce::Class(sup),
        }) = &statement.component
        else {
            return None;
        };
        let (lower, upper) = (hierarchy.group(sub)?, hierarchy.group(sup)?);
        (!lower.is_bottom() && lower.parents().all(|it| it != upper)).then(|| Candidate {
            place,
            groups: (lower.index(), upper.index()),
            subclass: sub.0.clone(),
        })
    };
    own.iter().enumerate().filter_map(candidate).collect()
}

/// A class for each side of each own subclass axiom.
struct Names {
    /// No IRI of the ontology starts with it.
    stem: String,
    fresh: FxHashMap<ClassExpression, Iri>,
    definitions: Vec<Axiom>,
    /// The place of each axiom, its subclass and its superclass.
    inclusions: Vec<(usize, Iri, Iri)>,
}

impl Names {
    fn new(ontology: &Ontology) -> Self {
        let mut stem = "urn:glaux:expression:".to_owned();
        for statement in ontology.axioms().filter(|it| owl::is_logical(it)) {
            owl::axiom_signature(&statement.component, &mut |_, iri| {
                while iri.starts_with(&stem) {
                    stem.push('-');
                }
            });
        }
        let mut names = Self {
            stem,
            fresh: FxHashMap::default(),
            definitions: Vec::new(),
            inclusions: Vec::new(),
        };
        for (place, statement) in ontology.own_axioms().iter().enumerate() {
            if let Component::SubClassOf(it) = &statement.component {
                let inclusion = (place, names.name(&it.sub), names.name(&it.sup));
                names.inclusions.push(inclusion);
            }
        }
        names
    }

    fn name(&mut self, expression: &ClassExpression) -> Iri {
        if let Ce::Class(class) = expression {
            return class.0.clone();
        }
        let mut expression = expression.clone();
        sort_class(&mut expression);
        let name = self.fresh.entry(expression).or_insert_with_key(|meaning| {
            let name = owl::iri(&format!("{}{}", self.stem, self.definitions.len()));
            let definition = m::EquivalentClasses(vec![name.clone().into(), meaning.clone()]);
            self.definitions.push(definition.into());
            name
        });
        name.clone()
    }

    fn candidates(&self, hierarchy: &Hierarchy) -> Vec<Candidate> {
        let mut stated = FxHashMap::<&Iri, Vec<(usize, Group)>>::default();
        for (place, sub, sup) in &self.inclusions {
            let parent = hierarchy.group(sup).map(|group| (*place, group));
            stated.entry(sub).or_default().extend(parent);
        }
        let left_sides = stated.keys().filter_map(|it| hierarchy.group(it));
        let left_sides = FxHashSet::from_iter(left_sides.map(Group::index));
        let mut candidates = Vec::new();
        for (sub, parents) in stated {
            let Some(own) = hierarchy.group(sub) else {
                continue;
            };
            let mut between = Vec::from_iter(parents.iter().map(|it| it.1));
            if sub.starts_with(&self.stem) {
                // For a complex subclass, any left side above it may stand for a stated parent.
                between.extend(
                    own.ancestors()
                        .filter(|it| left_sides.contains(&it.index())),
                );
            }
            if between.len() < 2 {
                continue;
            }
            let has_bottom = between.iter().any(|it| it.is_bottom());
            let above = strictly_above(between);
            for (place, parent) in parents {
                if above.contains(&parent.index()) || has_bottom && !parent.is_bottom() {
                    candidates.push(Candidate {
                        place,
                        groups: (own.index(), parent.index()),
                        subclass: sub.clone(),
                    });
                }
            }
        }
        candidates.sort_unstable_by_key(|it| it.place);
        candidates
    }
}

/// The numbers of the groups that lie strictly above one of these.
fn strictly_above(mut pending: Vec<Group>) -> FxHashSet<usize> {
    let mut above = FxHashSet::default();
    while let Some(group) = pending.pop() {
        pending.extend(group.parents().filter(|it| above.insert(it.index())));
    }
    above
}

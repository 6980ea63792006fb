//! What only the ontologies themselves can add to a diff: whether each entails the other's axioms.

use horned_owl::model::{AnonymousIndividual, ArcStr, Component};
use horned_owl::visitor::immutable::{Visit, Walk};
use rustc_hash::FxHashSet;

use super::{Changes, Diff};
use crate::api::editing::in_order;
use crate::api::{Axiom, Error, Explainer, Ontology, Reasoner, is_logical};

impl Diff {
    /// Completes a diff of snapshots with relations, from the ontologies of those versions that
    /// are at hand. A link or an assertion that the other version entails after all is dropped.
    /// With both, the stated axioms of each that the other does not entail are added, so that the
    /// diff is empty only if the two have the same models.
    ///
    /// ```
    /// use glaux::{Explainer, Ontology, Snapshot};
    ///
    /// let parse = |frames| Ontology::parse(format!("Prefix: : <urn:x:> Ontology: {frames}"));
    /// let old = parse("Class: Cup DisjointWith: Jug")?;
    /// let new = parse("ObjectProperty: has  Class: Cup SubClassOf: has some Handle")?;
    /// let (before, after) = (Explainer::new(&old)?, Explainer::new(&new)?);
    /// let take = |it: &Explainer| Snapshot::with_relations(it.ontology(), it.reasoner());
    ///
    /// let mut diff = take(&before)?.diff(&take(&after)?);
    /// diff.refine(Some(&before), Some(&after))?;
    /// assert_eq!(new.render(&diff.gained.links[0]), "Cup SubClassOf has some Handle");
    /// assert_eq!(old.render(&diff.lost.axioms[0]), "Cup DisjointWith Jug");
    /// # Ok::<(), glaux::Error>(())
    /// ```
    pub fn refine(
        &mut self,
        old: Option<&Explainer>,
        new: Option<&Explainer>,
    ) -> Result<(), Error> {
        for (changes, own, other) in [(&mut self.gained, new, old), (&mut self.lost, old, new)] {
            if let Some(other) = other {
                let own = own.map(Explainer::ontology);
                (other.reasoner().options).run(|| changes.refine(own, other))?;
            }
        }
        Ok(())
    }
}

impl Changes {
    fn refine(&mut self, own: Option<&Ontology>, other: &Explainer) -> Result<(), Error> {
        let stated = own.map(|own| self.stated_only_in(own, other.ontology()));
        let stated = stated.unwrap_or_default();
        // A snapshot has every assertion of an object property, but no value that facets alone give.
        let is_value = |it: &Axiom| matches!(it.component, Component::DataPropertyAssertion(_));
        let values = self.assertions.iter().filter(|it| is_value(it));
        let claims = Vec::from_iter(self.links.iter().chain(values).chain(&stated));
        let mut verdicts = ask(other.reasoner(), &claims)?.into_iter();
        let mut next = || verdicts.next().flatten();
        self.links.retain(|_| next() != Some(true));
        (self.assertions).retain(|it| !is_value(it) || next() != Some(true));
        for axiom in stated {
            match next() {
                Some(true) => {}
                Some(false) => self.axioms.push(axiom),
                None => self.undecided.push(axiom),
            }
        }
        Ok(())
    }

    /// The logical axioms that `other` does not state and that are not listed yet, each once.
    fn stated_only_in(&self, own: &Ontology, other: &Ontology) -> Vec<Axiom> {
        let listed = self.sections();
        let [own, other] =
            [own, other].map(|ontology| ontology.axioms().filter(|it| is_logical(it)));
        let normal = |it: &Axiom| in_order(&it.component);
        // Joint axioms mean something only all together, so one that differs brings in the rest.
        let [own_joint, other_joint] = [&own, &other]
            .map(|all| FxHashSet::from_iter(all.clone().filter(|it| is_joint(it)).map(normal)));
        let known = other.chain(listed.iter().flat_map(|it| &it.1));
        let known = known.filter(|it| own_joint == other_joint || !is_joint(it));
        let mut known = FxHashSet::from_iter(known.map(normal));
        let new = own.filter(|it| known.insert(normal(it)));
        new.map(|it| it.component.clone().into()).collect()
    }
}

/// Whether it has an anonymous individual, or is one of the annotations that make up a role union.
fn is_joint(axiom: &Axiom) -> bool {
    struct Finder(bool);
    impl Visit<ArcStr> for Finder {
        fn visit_anonymous_individual(&mut self, _: &AnonymousIndividual<ArcStr>) {
            self.0 = true;
        }
    }
    let mut walk = Walk::new(Finder(false));
    walk.component(&axiom.component);
    walk.into_visit().0 || crate::services::explanation::union_member(&axiom.component).is_some()
}

/// For each claim whether it follows, or `None` if it cannot be asked.
fn ask(reasoner: &Reasoner, claims: &[&Axiom]) -> Result<Vec<Option<bool>>, Error> {
    let (mut verdicts, mut open) = (vec![None; claims.len()], Vec::from_iter(0..claims.len()));
    while !open.is_empty() {
        match reasoner.entails(&Vec::from_iter(open.iter().map(|&it| claims[it].clone()))) {
            Ok(found) => {
                (open.drain(..).zip(found.verdicts)).for_each(|it| verdicts[it.0] = Some(it.1))
            }
            Err(Error::Unsupported(all)) if all.iter().any(|it| it.question.is_some()) => {
                let refused = FxHashSet::from_iter(all.iter().map(|it| it.question));
                let mut places = 0..;
                open.retain(|_| !refused.contains(&places.next()));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(verdicts)
}

//! An ontology with its inferences stated, as ROBOT's `reason` makes it. `docs/editing.md` lists
//! where the two differ.
//!
//! The [`gates`] come first. Then the [`generators`] run, their axioms are sifted, and the stated
//! links that they make redundant go ([`redundancy`]).

pub(super) mod gates;
mod generators;
pub(super) mod notes;
mod options;
mod redundancy;
mod writing;

use std::borrow::Cow;

use horned_owl::model::{self as m, ArcStr, Component};
use rustc_hash::{FxHashMap, FxHashSet};

pub use options::{Contents, Equivalences, Generator, ReleaseOptions, Tautologies};

use gates::Failures;
use notes::Notes;

use super::editing::in_order;
use super::{Axiom, Error, Explainer, Ontology, Options, Reasoner, Warning};
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::{self, Kind, axiom_signature, declared, is_logical};

const IS_INFERRED: &str = "http://www.geneontology.org/formats/oboInOwl#is_inferred";

type Bare = Component<ArcStr>;

/// The first document of an ontology, with inferences stated. Unless it holds only the inferences,
/// it has the same models as the input.
///
/// ```
/// use glaux::{Ontology, Release, ReleaseOptions};
///
/// let ontology = Ontology::parse(
///     "Prefix: : <urn:pets:>
///      Ontology:
///      Class: Cat SubClassOf: Animal, Tame
///      Class: Pet EquivalentTo: Animal and Tame",
/// )?;
/// let mut wanted = ReleaseOptions::default();
/// wanted.exclude_owl_thing = true;
/// let release = Release::new(&ontology, &wanted, &glaux::Options::default())?;
/// assert!(release.added.iter().any(|axiom| ontology.render(axiom) == "Cat SubClassOf Pet"));
/// assert_eq!(ontology.render(release.removed[0]), "Cat SubClassOf Animal");
/// # Ok::<(), glaux::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Release<'a> {
    /// What stays of the input, in its order: the header, imports and annotations too.
    pub kept: Vec<&'a Axiom>,
    /// The generated axioms that are not among those.
    pub added: Vec<Axiom>,
    /// The redundant subclass axioms of the input.
    pub removed: Vec<&'a Axiom>,
    /// What was left out or guessed on the way.
    pub warnings: Vec<Warning>,
    /// The places in `added` of the axioms that `kept` has with annotations, in order.
    twins: Vec<usize>,
    notes: Notes,
    ontology: &'a Ontology,
    contents: Contents,
}

/// Where and how the input states an axiom.
#[derive(Clone, Copy, Default)]
struct Stated {
    bare_in_root: bool,
    annotated_in_root: bool,
}

/// The axiom with its operands in order, if a generator makes such axioms.
fn normal(axiom: &Bare) -> Cow<'_, Bare> {
    match axiom {
        Component::EquivalentClasses(_)
        | Component::DisjointClasses(_)
        | Component::EquivalentObjectProperties(_)
        | Component::EquivalentDataProperties(_)
        | Component::InverseObjectProperties(_)
        | Component::SameIndividual(_) => Cow::Owned(in_order(axiom)),
        _ => Cow::Borrowed(axiom),
    }
}

fn mentions(axiom: &Bare, is_sought: &dyn Fn(Kind, &str) -> bool) -> bool {
    let mut found = false;
    axiom_signature(axiom, &mut |kind, iri| found |= is_sought(kind, iri));
    found
}

impl<'a> Release<'a> {
    /// Fails with [`Error::Inconsistent`] or [`Error::Gate`] if the ontology is not fit for release.
    pub fn new(
        ontology: &'a Ontology,
        wanted: &ReleaseOptions,
        options: &Options,
    ) -> Result<Self, Error> {
        let explainer = Explainer::with_options(ontology, options)?;
        Self::make(ontology, &explainer, wanted)
    }

    /// Like [`Release::new`], for the explainer's ontology. The two share their reasoning, so a gate
    /// that fails can be explained at little cost.
    pub fn with(explainer: &'a Explainer, wanted: &ReleaseOptions) -> Result<Self, Error> {
        Self::make(explainer.ontology(), explainer, wanted)
    }

    /// Everything that the release states.
    pub fn axioms(&self) -> impl Iterator<Item = &Axiom> {
        self.kept.iter().copied().chain(&self.added)
    }

    fn make(
        ontology: &'a Ontology,
        explainer: &Explainer,
        wanted: &ReleaseOptions,
    ) -> Result<Self, Error> {
        let reasoner = explainer.reasoner();
        reasoner.options.run(|| {
            let properties = || {
                let found = explainer.unsatisfiable_properties()?;
                Ok(found.into_iter().map(String::from).collect())
            };
            let (allowed, known) = (wanted.equivalences, Some(&wanted.known_failures));
            let accepted = Failures::find(ontology, reasoner, properties, allowed, known)?;
            Self::past_gates(ontology, reasoner, wanted, accepted)
        })
    }

    /// The reasoner may be that of any ontology with the same models.
    pub(super) fn past_gates(
        ontology: &'a Ontology,
        reasoner: &Reasoner,
        wanted: &ReleaseOptions,
        accepted: Failures,
    ) -> Result<Self, Error> {
        reasoner.options.monitor.enter(crate::Phase::Entailing, 0);
        let mut axioms = generators::run(ontology, reasoner, wanted)?;
        let has_every_link = sift(&mut axioms, ontology, reasoner, wanted)?;
        spare(&mut axioms, &accepted);
        let notes = Notes::new(reasoner.warnings(), wanted.annotate_left_out);
        let mut release = Self::assemble(ontology, axioms, notes, wanted);
        if wanted.remove_redundant && wanted.contents == Contents::Everything {
            // A class that is spared gets no direct links, and those below it may need them.
            let has_every_link = has_every_link && accepted.pairs.is_empty();
            let spared = accepted.iris();
            redundancy::remove(&mut release, reasoner, wanted, has_every_link, &spared)?;
        }
        release.warnings = reasoner.warnings().to_vec();
        Ok(release)
    }

    /// For each own statement of the ontology, whether it stays; and the statements to add.
    pub(super) fn into_edit(self) -> (Vec<bool>, Vec<Axiom>) {
        let mut kept = self.kept.iter().peekable();
        let stays = (self.ontology.own_axioms().iter())
            .map(|it| kept.next_if(|&&next| std::ptr::eq(next, it)).is_some());
        let (stays, mut new) = (stays.collect(), self.further_statements());
        new.extend(self.added);
        (stays, new)
    }

    fn assemble(
        ontology: &'a Ontology,
        axioms: Vec<Bare>,
        notes: Notes,
        wanted: &ReleaseOptions,
    ) -> Self {
        let mut stated = FxHashMap::<_, Stated>::default();
        for (index, document) in ontology.documents.iter().enumerate() {
            for statement in document.statements.iter().filter(|it| is_logical(it)) {
                let entry = stated.entry(normal(&statement.component)).or_default();
                entry.bare_in_root |= index == 0 && statement.ann.is_empty();
                entry.annotated_in_root |= index == 0 && !statement.ann.is_empty();
            }
        }
        let is_whole = wanted.contents == Contents::Everything;
        let is_kept = |statement: &&Axiom| match statement.component {
            _ if notes.outdate(statement) => false,
            Component::OntologyID(_) | Component::OntologyAnnotation(_) => true,
            Component::AnnotationAssertion(_) => wanted.contents != Contents::Inferences,
            _ => is_whole,
        };
        let tag = m::Annotation {
            ap: owl::iri(IS_INFERRED).into(),
            av: m::Literal::Simple {
                literal: "true".to_owned(),
            }
            .into(),
            ann: Default::default(),
        };
        let (mut added, mut twins) = (Vec::new(), Vec::new());
        for axiom in axioms {
            let stated = stated.get(&normal(&axiom)).copied();
            if stated.is_some_and(|it| wanted.exclude_duplicates || is_whole && it.bare_in_root) {
                continue;
            }
            let is_twin = is_whole && stated.is_some_and(|it| it.annotated_in_root);
            twins.extend(is_twin.then_some(added.len()));
            let tags = (wanted.annotate && stated.is_none()).then(|| tag.clone());
            added.push(Axiom::new(axiom, tags.into_iter().collect()));
        }
        let root = &ontology.documents[0].statements;
        Self {
            kept: root.iter().filter(is_kept).collect(),
            added,
            removed: Vec::new(),
            warnings: Vec::new(),
            twins,
            notes,
            ontology,
            contents: wanted.contents,
        }
    }
}

/// Drops the generated axioms that are not wanted. Tells whether every direct subclass link that
/// is no tautology is still there.
fn sift(
    axioms: &mut Vec<Bare>,
    ontology: &Ontology,
    reasoner: &Reasoner,
    wanted: &ReleaseOptions,
) -> Result<bool, Error> {
    let mut has_every_link = wanted.generators.contains(&Generator::SubClass);
    if wanted.exclude_owl_thing || wanted.exclude_duplicates {
        axioms.retain(|axiom| !mentions(axiom, &|_, iri| iri == Term::Thing.iri()));
    }
    if wanted.exclude_tautologies != Tautologies::None {
        axioms.retain(|axiom| !is_plainly_true(axiom));
    }
    if wanted.exclude_tautologies == Tautologies::All {
        // No generator repeats a name within an axiom, so a tautology has a built-in one.
        let is_suspect = |axiom: &Bare| mentions(axiom, &|_, iri| is_reserved(iri));
        let suspects = axioms.iter().filter(|it| is_suspect(it));
        let suspects = Vec::from_iter(suspects.cloned().map(Axiom::from));
        let options = reasoner.options.clone().strict(false);
        let empty = Reasoner::with_options(&Ontology::from_iter([]), &options)?;
        let mut verdicts = empty.entails(&suspects)?.verdicts.into_iter();
        axioms.retain(|axiom| !is_suspect(axiom) || verdicts.next() == Some(false));
    }
    if wanted.exclude_external {
        let declarations = ontology.documents[0].statements.iter();
        let own = declarations.filter_map(|it| declared(&it.component));
        let own = FxHashSet::from_iter(own.map(|(kind, iri)| (kind, &**iri)));
        axioms.retain(|axiom| {
            use Component::{DisjointClasses, EquivalentClasses, SubClassOf};
            let is_wanted = !matches!(
                axiom,
                SubClassOf(_) | EquivalentClasses(_) | DisjointClasses(_)
            ) || mentions(axiom, &|kind, iri| own.contains(&(kind, iri)));
            has_every_link &= is_wanted || is_plainly_true(axiom);
            is_wanted
        });
    }
    Ok(has_every_link)
}

/// Drops the generated axioms that speak of something unsatisfiable, and those that would give a
/// class of a forbidden equivalence a parent or an equivalent.
fn spare(axioms: &mut Vec<Bare>, accepted: &Failures) {
    let empty = accepted.classes.iter().chain(&accepted.properties);
    let empty = FxHashSet::from_iter(empty.map(String::as_str));
    let paired = FxHashSet::from_iter((accepted.pairs.iter()).flat_map(|(a, b)| [&**a, &**b]));
    if empty.is_empty() && paired.is_empty() {
        return;
    }
    let is_paired = |it: &m::ClassExpression<ArcStr>| matches!(it, m::ClassExpression::Class(class) if paired.contains(&*class.0));
    axioms.retain(|axiom| match axiom {
        Component::SubClassOf(it) if is_paired(&it.sub) => false,
        Component::EquivalentClasses(m::EquivalentClasses(all))
        | Component::DisjointClasses(m::DisjointClasses(all))
            if all.iter().any(is_paired) =>
        {
            false
        }
        _ => !mentions(axiom, &|_, iri| empty.contains(iri)),
    });
}

/// The tautologies that ROBOT calls structural, as far as a generator makes them.
fn is_plainly_true(axiom: &Bare) -> bool {
    match axiom {
        Component::SubClassOf(m::SubClassOf { sup: class, .. })
        | Component::ClassAssertion(m::ClassAssertion { ce: class, .. }) => {
            matches!(class, m::ClassExpression::Class(class) if class.is_thing())
        }
        _ => false,
    }
}

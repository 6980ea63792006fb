//! The steps in sessions of their own, on the locality module of what they ask about.

use std::time::Duration;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Vocabulary;
use super::bounds::{Bounds, Member};
use super::members::Members;
use super::reading::Reader;
use crate::dl::{Class, Concept, KnowledgeBase};
use crate::prepare::{Modules, Rewriting, Signature};
use crate::saturation::Focus;
use crate::services::{Hierarchy, Kept, Services, Session, Settings, Stop, Workshop};

/// The locality module of some members.
struct Module {
    kb: KnowledgeBase,
    /// By member, a class with the same subsumers: itself, or a probe.
    subjects: Vec<Class>,
    /// All other names can be empty, so they subsume nothing satisfiable.
    names: Signature,
}

impl Services<'_> {
    fn module(&self, members: &[Member]) -> Module {
        let (mut kb, members) = (self.kb.clone(), members.iter().copied());
        let signature = Signature {
            concepts: members
                .clone()
                .map(|it| it.concept(&mut kb.concepts))
                .collect(),
            ..Signature::default()
        };
        let (axioms, names) = Modules::new(&kb).extract_with_names(&kb, &signature);
        kb.axioms = Vec::from_iter(axioms.into_iter().map(|at| kb.axioms[at].clone()));
        let subject = |(member, concept): (Member, Concept)| match member.role {
            Some(_) => kb.probe(concept),
            None => member.class,
        };
        let subjects = members.zip(signature.concepts).map(subject).collect();
        Module {
            kb,
            subjects,
            names,
        }
    }

    /// Opens a session that saturates only what the subjects reach.
    fn ask_about<T>(
        &self,
        kb: &KnowledgeBase,
        subjects: &[Class],
        avoided: FixedBitSet,
        question: impl FnOnce(&Session) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let subjects = Some(subjects.to_vec());
        let settings = &Settings {
            focus: Focus {
                subjects,
                avoided,
                is_resumable: false,
            },
            ..self.settings.clone()
        };
        Services { settings, ..*self }.ask(kb, question)
    }

    /// Step 2. `go_on` gets the bounds and the session, in which the role of each link labels an edge.
    pub(super) fn read_in_module(
        &self,
        members: &[Member],
        avoided: FixedBitSet,
        wanted: Vocabulary,
        patience: Duration,
        go_on: impl FnOnce(Vec<Option<Bounds>>, Kept) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let Module { kb, subjects, .. } = &self.module(members);
        let atoms = Vec::from_iter(subjects.iter().map(|it| it.atom()));
        self.ask_about(kb, subjects, avoided, |session| {
            let rewriting = Rewriting::new(kb, &session.knowledge.rules.form);
            let found = match Reader::of(session, kb, &rewriting) {
                Some(reader) => reader.read(None, &atoms, wanted, self)?,
                None => vec![None; atoms.len()],
            };
            let workshop = &Workshop::default();
            go_on(
                found,
                Kept {
                    session,
                    workshop,
                    kb,
                    patience,
                },
            )
        })
    }

    /// Step 3, for the members at `places`.
    pub(super) fn define_doubts(
        &self,
        all: &Members,
        places: &[usize],
    ) -> Result<Vec<Vec<Member>>, Stop> {
        self.define(&self.module(&all.at(places)), &all.doubtful_links(places))
    }

    /// Steps 1 and 3 for the classes that no model was read for. Every link of their module is in doubt, which
    /// can be too many to define. So it goes down the taxonomy of the fillers, as many at a time as the
    /// module has classes: `∃R.F` needs no test unless some class has `∃R.G` for a parent `G` of `F`.
    pub(super) fn descend(
        &self,
        all: &mut Members,
        named: &Hierarchy,
        wanted: Vocabulary,
    ) -> Result<(), Stop> {
        let places = all.places(|it| it.is_none());
        if places.is_empty() {
            return Ok(());
        }
        let module = self.module(&all.at(&places));
        let Module { kb, names, .. } = &module;
        let classes = (names.concepts.iter()).flat_map(|&it| kb.concepts.as_class(it));
        let groups = FxHashSet::from_iter(classes.map(|it| named.representative(it)));
        let below = |link: Member| {
            let children = named.children(link.class).iter();
            (children.filter(|it| groups.contains(it))).map(move |&class| Member { class, ..link })
        };
        let roles = (wanted.roles.iter()).filter(|it| names.roles.contains(&it.forward()));
        let mut links = Vec::from_iter(roles.map(|&role| Member::link(role, Class::THING)));
        let (mut seen, mut found) = (FxHashSet::default(), vec![Vec::new(); places.len()]);
        loop {
            let mut next = 0;
            while next < links.len() && links.len() < groups.len() {
                links.extend(below(links[next]).filter(|&it| seen.insert(it)));
                next += 1;
            }
            let mut held = FxHashSet::default();
            for (found, above) in found.iter_mut().zip(self.define(&module, &links)?) {
                held.extend(above.iter().filter(|it| it.role.is_some()));
                found.extend(above);
            }
            links = Vec::from_iter(
                held.into_iter()
                    .flat_map(below)
                    .filter(|&it| seen.insert(it)),
            );
            if links.is_empty() {
                break;
            }
        }
        let spell_out = |&member: &Member| {
            let is_wanted =
                move |it: &&Class| member.role.is_none() || wanted.fillers.contains(it.index());
            let classes = named.equivalents(member.class).iter().filter(is_wanted);
            classes.map(move |&class| Member { class, ..member })
        };
        let exact = |it: &Vec<_>| Some(Bounds::exact(it.iter().flat_map(spell_out).collect()));
        all.narrow(&places, found.iter().map(exact).collect());
        Ok(())
    }

    /// For each subject, its subsumers among the classes and these links.
    fn define(&self, module: &Module, links: &[Member]) -> Result<Vec<Vec<Member>>, Stop> {
        let (mut kb, named) = (module.kb.clone(), self.kb.concepts.class_count());
        let first = kb.concepts.class_count();
        for &link in links {
            let concept = link.concept(&mut kb.concepts);
            kb.define(concept);
        }
        let subjects = &module.subjects;
        let above = self.ask_about(&kb, subjects, FixedBitSet::new(), |it| {
            it.subsumers(subjects)
        })?;
        let member = |class: Class| match class.index().checked_sub(first) {
            Some(number) => Some(links[number]),
            None => (class.index() < named).then(|| class.into()),
        };
        let members = |classes: Vec<Class>| classes.into_iter().filter_map(member).collect();
        Ok(above.into_par_iter().map(members).collect())
    }
}

//! The taxonomy in which *links*, `∃R.F` for a named `F`, count as classes.
//!
//! A class defined for each link would send a marker along every edge, for each filler. So the
//! subsumers are bounded from both sides, in steps that each have less to do than the one before:
//!
//! 1. The links of each class are read off the saturation (`reading`).
//! 2. Each link that was found gets a probe, a fresh class below it. The probes, and the classes with
//!    doubts, are read in a second saturation, whose choices avoid the doubtful fillers.
//! 3. The links that are still in doubt get a definition each, and are classified.
//!
//! The last two need only the locality module of what they ask about.

mod bounds;
mod reading;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::bounds::{Bounds, Member};
use super::hierarchy::BATCH;
use super::{Hierarchy, Services, Session, Settings, Stop};
use crate::dl::{Atom, Class, Concept, KnowledgeBase, Role};
use crate::prepare::{Modules, Signature};
use crate::saturation::Focus;

/// The links that are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Vocabulary<'a> {
    pub roles: &'a [Role],
    pub fillers: &'a FixedBitSet,
}

/// The knowledge base's classes, and after them the links that subsume a satisfiable one.
struct Members {
    members: Vec<Member>,
    places: FxHashMap<Member, usize>,
    /// By place. `None` while there is no upper bound.
    bounds: Vec<Option<Bounds>>,
}

impl Members {
    /// Adds the links that are certain of the member at `place`. What is above them is above it.
    fn add_links(&mut self, place: usize) {
        let Some(own) = self.bounds[place].take() else {
            return;
        };
        for &link in own.certain.iter().filter(|it| it.role.is_some()) {
            self.places.entry(link).or_insert_with(|| {
                self.members.push(link);
                self.bounds.push(Some(own.above(link)));
                self.members.len() - 1
            });
        }
        self.bounds[place] = Some(own);
    }

    fn narrow(&mut self, places: &[usize], found: Vec<Option<Bounds>>) {
        for (&place, found) in places.iter().zip(found) {
            match (&mut self.bounds[place], found) {
                (Some(own), Some(found)) => own.narrow(&found),
                (own @ None, found) => *own = found,
                (_, None) => {}
            }
            self.add_links(place);
        }
    }

    fn places(&self, is_sought: impl Fn(Option<&Bounds>) -> bool) -> Vec<usize> {
        Vec::from_iter((0..self.members.len()).filter(|&at| is_sought(self.bounds[at].as_ref())))
    }

    fn doubtful(&self) -> Vec<usize> {
        self.places(|bounds| bounds.is_some_and(|it| !it.doubts.is_empty()))
    }

    fn doubts(&self, places: &[usize]) -> impl Iterator<Item = Member> {
        let bounds = places.iter().flat_map(|&at| &self.bounds[at]);
        bounds.flat_map(|it| it.doubts.iter().copied())
    }
}

/// The locality module of some members.
struct Module {
    kb: KnowledgeBase,
    /// By member, a class with the same subsumers: itself, or a probe.
    subjects: Vec<Class>,
    /// All other names can be empty, so they subsume nothing satisfiable.
    names: Signature,
}

fn concept(member: Member, kb: &mut KnowledgeBase) -> Concept {
    let class = kb.concepts.class(member.class);
    (member.role).map_or(class, |role| kb.concepts.some(role, class))
}

impl Services<'_> {
    /// Gives the links that subsume some satisfiable class, and the taxonomy in which they follow the
    /// knowledge base's own classes, in order. The knowledge base is consistent, and `session` and
    /// `named` are its own.
    pub fn classify_with_links(
        &self,
        session: &Session,
        named: &Hierarchy,
        wanted: Vocabulary,
    ) -> Result<(Vec<(Role, Class)>, Hierarchy), Stop> {
        let classes = (0..self.kb.concepts.class_count()).map(Class::at);
        let is_empty = |&class: &Class| named.representative(class) == Class::NOTHING;
        let bottom = || Bounds::exact(vec![Class::NOTHING.into()]);
        let mut all = Members {
            members: classes.clone().map(Member::from).collect(),
            places: FxHashMap::default(),
            bounds: (classes.clone().map(|it| is_empty(&it).then(bottom))).collect(),
        };
        let classes = Vec::from_iter(classes.filter(|it| !is_empty(it)));
        let found = session.read_links(self.kb, Some(named), &classes, wanted)?;
        all.narrow(&all.places(|it| it.is_none()), found);
        self.descend(&mut all, named, wanted)?;
        // A link that step 3 confirms is new, but all that is above it is not. So this runs twice at most.
        while !all.doubtful().is_empty() {
            self.read_again(&mut all, wanted)?;
            self.define_doubts(&mut all)?;
        }
        let place = |it: &Member| it.role.map_or(it.class.index(), |_| all.places[it]);
        let lists = all.bounds.par_iter().with_min_len(BATCH).map(|bounds| {
            let certain = bounds.iter().flat_map(|it| &it.certain);
            let mut list = Vec::from_iter(certain.map(place).map(Atom::at));
            list.sort_unstable();
            list
        });
        let lists: Vec<Vec<Atom>> = lists.collect();
        let taxonomy = Hierarchy::new(&vec![None; lists.len()], |it| &lists[it.index()]);
        let links = all.members.iter().flat_map(|it| Some((it.role?, it.class)));
        Ok((links.collect(), taxonomy))
    }

    fn module(&self, all: &Members, places: &[usize]) -> Module {
        let (mut kb, members) = (self.kb.clone(), places.iter().map(|&at| all.members[at]));
        let signature = Signature {
            concepts: members.clone().map(|it| concept(it, &mut kb)).collect(),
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
            focus: Focus { subjects, avoided },
            ..self.settings.clone()
        };
        Services { settings, ..*self }.ask(kb, question)
    }

    /// Step 2. The doubts of the classes are what the first saturation chose, or had as guests.
    fn read_again(&self, all: &mut Members, wanted: Vocabulary) -> Result<(), Stop> {
        let places = all.doubtful();
        let Module { kb, subjects, .. } = self.module(all, &places);
        let classes = &places[..places.partition_point(|&at| all.members[at].role.is_none())];
        let avoided = all.doubts(classes).map(|it| it.class.index()).collect();
        let read = |it: &Session| it.read_links(&kb, None, &subjects, wanted);
        let found = self.ask_about(&kb, &subjects, avoided, read)?;
        all.narrow(&places, found);
        Ok(())
    }

    /// Step 3.
    fn define_doubts(&self, all: &mut Members) -> Result<(), Stop> {
        let places = all.doubtful();
        if places.is_empty() {
            return Ok(());
        }
        let links = FxHashSet::from_iter(all.doubts(&places).filter(|it| it.role.is_some()));
        let found = self.define(&self.module(all, &places), &Vec::from_iter(links))?;
        let exact = |above| Some(Bounds::exact(above));
        all.narrow(&places, found.into_iter().map(exact).collect());
        Ok(())
    }

    /// Step 3 for the classes that step 1 could not read. Every link of their module is in doubt, which
    /// can be too many to define. So it goes down the taxonomy of the fillers, as many at a time as the
    /// module has classes: `∃R.F` needs no test unless some class has `∃R.G` for a parent `G` of `F`.
    fn descend(
        &self,
        all: &mut Members,
        named: &Hierarchy,
        wanted: Vocabulary,
    ) -> Result<(), Stop> {
        let places = all.places(|it| it.is_none());
        if places.is_empty() {
            return Ok(());
        }
        let module = self.module(all, &places);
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
            let concept = concept(link, &mut kb);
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

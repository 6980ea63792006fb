//! The taxonomy in which *links*, `∃R.F` for a named `F`, count as classes.
//!
//! A class defined for each link would send a marker along every edge, for each filler. So the
//! subsumers are found in three steps, each on less than the one before:
//!
//! 1. The links of each class are read off the saturation (`saturation/paths.rs`).
//! 2. Each link that was found gets a probe, a fresh class below it, whose subsumers are read the
//!    same way. That needs only the locality module of those links.
//! 3. What could not be read is classified in its own module, with a definition for each link there.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::hierarchy::BATCH;
use super::{Hierarchy, Services, Session, Stop};
use crate::dl::{Atom, Axiom, Class, Concept, KnowledgeBase, Role};
use crate::prepare::{Modules, Rewriting, Signature};
use crate::saturation::{Marks, Trees};

type Link = (Role, Class);

/// The subsumers of a class or link, itself among them.
#[derive(Clone, Default)]
struct Above {
    classes: Vec<Class>,
    links: Vec<Link>,
}

/// The links that are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Vocabulary<'a> {
    pub roles: &'a [Role],
    pub fillers: &'a FixedBitSet,
}

/// The links that have been met, numbered as classes after those of the knowledge base.
struct Members {
    class_count: usize,
    links: Vec<Link>,
    numbers: FxHashMap<Link, Class>,
    /// By member, its sorted subsumers once they are known.
    subsumers: Vec<Option<Vec<Atom>>>,
}

impl Members {
    fn number(&mut self, link: Link) -> Class {
        *self.numbers.entry(link).or_insert_with(|| {
            self.links.push(link);
            self.subsumers.push(None);
            Class::at(self.subsumers.len() - 1)
        })
    }

    fn record(&mut self, member: Class, above: &Above) {
        let named = above.classes.iter().copied();
        let mut all = Vec::from_iter(named.filter(|it| it.index() < self.class_count));
        all.extend(above.links.iter().map(|&link| self.number(link)));
        self.subsumers[member.index()] = Some(all.into_iter().map(Class::atom).collect());
    }

    fn unknown(&self, from: usize) -> Vec<Class> {
        let members = from..self.subsumers.len();
        Vec::from_iter((members.filter(|&at| self.subsumers[at].is_none())).map(Class::at))
    }

    fn concept(&self, member: Class, kb: &mut KnowledgeBase) -> Concept {
        match member.index().checked_sub(self.class_count) {
            None => kb.concepts.class(member),
            Some(number) => concept(self.links[number], kb),
        }
    }
}

fn concept((role, filler): Link, kb: &mut KnowledgeBase) -> Concept {
    let filler = kb.concepts.class(filler);
    kb.concepts.some(role, filler)
}

fn subsumers(hierarchy: &Hierarchy, class: Class) -> impl Iterator<Item = Class> {
    let groups = hierarchy.ancestors(class).into_iter().chain([class]);
    groups.flat_map(|group| hierarchy.equivalents(group).iter().copied())
}

impl Services<'_> {
    /// Gives the links that subsume some satisfiable class, among others, and the taxonomy in which
    /// they follow the knowledge base's own classes, in order. The knowledge base is consistent, and
    /// `session` and `named` are its own.
    pub fn classify_with_links(
        &self,
        session: &Session,
        named: &Hierarchy,
        wanted: Vocabulary,
    ) -> Result<(Vec<Link>, Hierarchy), Stop> {
        let class_count = self.kb.concepts.class_count();
        let is_empty = |class: Class| named.representative(class) == Class::NOTHING;
        let classes = (0..class_count).map(Class::at);
        let mut members = Members {
            class_count,
            links: Vec::new(),
            numbers: FxHashMap::default(),
            subsumers: (classes.map(|it| is_empty(it).then(|| vec![Atom::BOTTOM]))).collect(),
        };
        let classes = members.unknown(0);
        let found = session.read_links(self.kb, named, &classes, wanted)?;
        for (&class, above) in classes.iter().zip(found) {
            above.inspect(|above| members.record(class, above));
        }
        self.probe_links(&mut members, wanted)?;
        self.define_links(&mut members, wanted)?;
        let lists = members.subsumers.into_par_iter().with_min_len(BATCH);
        let lists = lists.map(|list| {
            let mut list = list.expect("the last step leaves nothing unknown");
            list.sort_unstable();
            list
        });
        let lists: Vec<Vec<Atom>> = lists.collect();
        let taxonomy = Hierarchy::new(&vec![None; lists.len()], |it| &lists[it.index()]);
        Ok((members.links, taxonomy))
    }

    /// The module of some members, their concepts there, and the names that it can make non-empty.
    fn module(
        &self,
        members: &Members,
        some: &[Class],
    ) -> (KnowledgeBase, Vec<Concept>, Signature) {
        let mut kb = self.kb.clone();
        let signature = Signature {
            concepts: Vec::from_iter(some.iter().map(|&it| members.concept(it, &mut kb))),
            ..Signature::default()
        };
        let (axioms, names) = Modules::new(&kb).extract_with_names(&kb, &signature);
        kb.axioms = Vec::from_iter(axioms.into_iter().map(|at| kb.axioms[at].clone()));
        (kb, signature.concepts, names)
    }

    fn probe_links(&self, members: &mut Members, wanted: Vocabulary) -> Result<(), Stop> {
        let links = members.unknown(members.class_count);
        if links.is_empty() {
            return Ok(());
        }
        let (mut kb, concepts, _) = self.module(members, &links);
        let probes = Vec::from_iter(concepts.into_iter().map(|it| kb.probe(it)));
        let read = |it: &Session| it.read_links(&kb, &it.classify()?, &probes, wanted);
        for (&link, above) in links.iter().zip(self.ask(&kb, read)?) {
            above.inspect(|above| members.record(link, above));
        }
        Ok(())
    }

    /// A satisfiable concept has no subsumer with a name outside its module, since that name can be
    /// empty. The new links need no module of their own, since they have only names of this one.
    fn define_links(&self, members: &mut Members, wanted: Vocabulary) -> Result<(), Stop> {
        let unknown = members.unknown(0);
        if unknown.is_empty() {
            return Ok(());
        }
        let (mut kb, _, names) = self.module(members, &unknown);
        let classes = names
            .concepts
            .iter()
            .flat_map(|&it| kb.concepts.as_class(it));
        let fillers = Vec::from_iter(classes.filter(|it| wanted.fillers.contains(it.index())));
        let roles = (wanted.roles.iter()).filter(|it| names.roles.contains(&it.forward()));
        let links = Vec::from_iter(roles.flat_map(|&it| fillers.iter().map(move |&to| (it, to))));
        let mut define = |&link: &Link| {
            let concept = concept(link, &mut kb);
            (link, kb.define(concept))
        };
        let defined = FxHashMap::from_iter(links.iter().map(&mut define));
        let (taxonomy, first) = (self.ask(&kb, Session::classify)?, members.class_count);
        let mut pending = unknown;
        while !pending.is_empty() {
            for member in pending {
                let link = member.index().checked_sub(first);
                let class = link.map_or(member, |at| defined[&members.links[at]]);
                let classes = Vec::from_iter(subsumers(&taxonomy, class));
                let places = classes.iter().flat_map(|it| it.index().checked_sub(first));
                let links = places.map(|at| links[at]).collect();
                members.record(member, &Above { classes, links });
            }
            pending = members.unknown(first);
        }
        Ok(())
    }
}

impl Session {
    /// For each of some satisfiable classes, its subsumers if the saturation shows all its links.
    /// `kb` and `named` are the session's.
    fn read_links(
        &self,
        kb: &KnowledgeBase,
        named: &Hierarchy,
        classes: &[Class],
        wanted: Vocabulary,
    ) -> Result<Vec<Option<Above>>, Stop> {
        let (rules, nothing) = (&self.knowledge.rules, || Ok(vec![None; classes.len()]));
        // An automaton does not know all the pairs of a closure, or of a member of a union.
        let is_extension = |it: &Axiom| matches!(it, Axiom::Closure { .. } | Axiom::RoleUnion(..));
        let saturation = self.knowledge.saturation.as_ref();
        let Some(saturation) = saturation.filter(|_| !kb.axioms.iter().any(is_extension)) else {
            return nothing();
        };
        let rewriting = Rewriting::new(kb, &rules.form);
        let trees = std::sync::Arc::new(Trees::new(rules, saturation, wanted.fillers));
        let above = classes.par_iter().with_min_len(BATCH).map(|&class| {
            let (classes, links) = (subsumers(named, class).collect(), Vec::new());
            Some(Above { classes, links })
        });
        let mut found: Vec<Option<Above>> = above.collect();
        for &role in wanted.roles {
            self.monitor.check()?;
            let automaton = rewriting.automaton(role, &self.monitor)?;
            let Some(paths) = trees.paths(&automaton).filter(|_| rewriting.is_local(role)) else {
                return nothing();
            };
            let jobs = found.par_iter_mut().zip(classes).with_min_len(BATCH / 8);
            jobs.for_each_init(Marks::default, |marks, (found, &class)| {
                // A class with a sole parent has that parent's tree, with one more class at the root.
                let parent = |it: &Class| rules.form.sole_parents[it.index()];
                let source = std::iter::successors(Some(class), parent).last();
                let root = source.and_then(|it| saturation.of(it.atom()));
                *found = found.take().and_then(|mut above| {
                    let mut ends = paths.ends(root?, marks)?;
                    if ends.has_root {
                        ends.classes.extend(&above.classes);
                        ends.classes.sort_unstable();
                        ends.classes.dedup();
                    }
                    ends.classes
                        .retain(|it| wanted.fillers.contains(it.index()));
                    (above.links).extend(ends.classes.into_iter().map(|it| (role, it)));
                    Some(above)
                });
            });
        }
        let read = found.iter().flatten().count();
        self.stats.lock().links_read += read as u64;
        Ok(found)
    }
}

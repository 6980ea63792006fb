//! Bounds on the subsumers of classes, from the saturation alone (`saturation/paths.rs`).

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::Vocabulary;
use super::bounds::{Bounds, Member};
use crate::checker::Checker;
use crate::dl::{Atom, Bound, Class, Index, KnowledgeBase, Meaning};
use crate::prepare::Rewriting;
use crate::saturation::{Ends, Marks, Saturated, Saturation, Trees};
use crate::services::{Hierarchy, Services, Session, Stats, Stop};

/// The least number of classes that a thread takes at a time.
const BATCH: usize = 256;

/// A class's context, and what has been read so far.
struct Subject {
    root: Saturated,
    /// Its named subsumers for certain, and those in its model.
    classes: [Vec<Class>; 2],
    /// Its links for certain, and the others.
    links: [Vec<Member>; 2],
}

fn subsumers(hierarchy: &Hierarchy, class: Class) -> impl Iterator<Item = Class> {
    let groups = hierarchy.ancestors(class).into_iter().chain([class]);
    groups.flat_map(|group| hierarchy.equivalents(group).iter().copied())
}

impl Subject {
    /// A class with a sole parent has that parent's tree, with one more class at the root.
    fn new(
        rules: &Index,
        saturation: &Saturation,
        named: Option<&Hierarchy>,
        atom: Atom,
    ) -> Option<Self> {
        let class = rules.is_class(atom).then_some(Class(atom.0));
        let heirs = class.into_iter().flat_map(|it| rules.form.heirs(it));
        let root = saturation.of(class.map_or(atom, |it| rules.form.source(it).atom()))?;
        let read = |saturated: Saturated| {
            let atoms = saturation.witness(saturated).label.iter();
            let classes = atoms.take_while(|&&atom| rules.is_class(atom));
            Vec::from_iter(classes.map(|atom| Class(atom.0)).chain(heirs.clone()))
        };
        let classes = match named.zip(class) {
            Some((named, class)) => [subsumers(named, class).collect(), Vec::new()],
            None => [read(root), read(saturation.observed_model(root)?)],
        };
        let links = Default::default();
        Some(Self {
            root,
            classes,
            links,
        })
    }

    /// The fillers that the ends of some paths show.
    fn fillers<'a>(own: &'a [Class], ends: &'a Ends) -> impl Iterator<Item = Class> + use<'a> {
        let own = own.iter().take_while(|_| ends.has_root);
        ends.classes.iter().chain(own).copied()
    }

    fn into_bounds(self) -> Bounds {
        let ([certain, chosen], [links, doubts]) = (self.classes, self.links);
        let join = |classes: Vec<Class>, links| {
            Vec::from_iter(classes.into_iter().map(Member::from).chain(links))
        };
        Bounds::new(join(certain, links), join(chosen, doubts))
    }
}

/// A saturation, with the rules that it is of.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    rules: &'a Index,
    saturation: &'a Arc<Saturation>,
    rewriting: &'a Rewriting,
}

impl<'a> Reader<'a> {
    /// `kb` and `rewriting` are the session's. `None` if it has no saturation, or if closures or unions
    /// make links that no automaton finds.
    pub fn of(session: &'a Session, kb: &KnowledgeBase, rewriting: &'a Rewriting) -> Option<Self> {
        (!kb.has_extensions()).then_some(Self {
            rules: &session.knowledge.rules,
            saturation: session.knowledge.saturation.as_ref()?,
            rewriting,
        })
    }

    /// For each of some satisfiable atoms, its bounds if the saturation has a model that shows them.
    /// `named` is the taxonomy, if that is known.
    pub fn read(
        &self,
        named: Option<&Hierarchy>,
        atoms: &[Atom],
        wanted: Vocabulary,
        services: &Services,
    ) -> Result<Vec<Option<Bounds>>, Stop> {
        let Self {
            rules,
            saturation,
            rewriting,
        } = *self;
        let monitor = &services.settings.monitor;
        let trees = Arc::new(Trees::new(rules, saturation, wanted.fillers));
        let subjects = atoms.par_iter().with_min_len(BATCH);
        let subjects = subjects.map(|&atom| Subject::new(rules, saturation, named, atom));
        let mut subjects: Vec<Option<Subject>> = subjects.collect();
        for &role in wanted.roles {
            monitor.check()?;
            let automaton = rewriting.automaton(role, monitor)?;
            let Some(paths) = trees.paths(&automaton).filter(|_| rewriting.is_local(role)) else {
                return Ok(vec![None; atoms.len()]);
            };
            let link =
                |it: Class| (wanted.fillers.contains(it.index())).then(|| Member::link(role, it));
            let jobs = subjects.par_iter_mut().with_min_len(BATCH);
            jobs.for_each_init(Marks::default, |marks, slot| {
                *slot = slot.take().and_then(|mut subject| {
                    let (lower, upper) = paths.ends(subject.root, marks)?;
                    let (own, [certain, doubts]) = (&subject.classes[0], &mut subject.links);
                    certain.extend(Subject::fillers(own, &lower).filter_map(link));
                    if let Some(upper) = upper {
                        doubts.extend(Subject::fillers(own, &upper).filter_map(link));
                    }
                    Some(subject)
                });
            });
        }
        services.stats.lock().links_read += subjects.iter().flatten().count() as u64;
        let subjects = subjects.into_par_iter().with_min_len(BATCH);
        Ok(subjects.map(|it| it.map(Subject::into_bounds)).collect())
    }

    /// Reads the members in a saturation that goes on from this one, with an at-least atom as the probe
    /// of each link. `None` if there can be no such saturation.
    pub fn read_resumed(
        &self,
        members: &[Member],
        avoided: &FixedBitSet,
        wanted: Vocabulary,
        services: &Services,
    ) -> Result<Option<Vec<Option<Bounds>>>, Stop> {
        let mut roles = members.iter().filter_map(|it| it.role);
        if !self.saturation.is_resumable() || !roles.all(|it| self.rules.form.allows_successor(it))
        {
            return Ok(None);
        }
        let mut rules = self.rules.clone();
        let probe = |member: &Member| {
            let filler = member.class.atom();
            let bound = member.role.map(|role| Bound { n: 1, role, filler });
            bound.map_or(filler, |it| rules.form.add_atom(Meaning::AtLeast(it)))
        };
        let atoms = Vec::from_iter(members.iter().map(probe));
        rules.append(self.rules.extent());
        let (ranges, settings, stats) = (services.ranges, services.settings, &mut Stats::default());
        let monitor = &settings.monitor;
        let Some(saturation) = (self.saturation).resume(&rules, ranges, avoided, monitor, stats)?
        else {
            return Ok(None);
        };
        if settings.verify {
            let checker = Checker::new(services.kb, &rules.form)?;
            checker.check_saturation(&rules, &saturation, ranges, monitor, stats)?;
        }
        services.stats.lock().combine(stats);
        let resumed = Reader {
            rules: &rules,
            saturation: &Arc::new(saturation),
            rewriting: self.rewriting,
        };
        resumed.read(None, &atoms, wanted, services).map(Some)
    }
}

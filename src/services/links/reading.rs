//! Bounds on the subsumers of classes, from the saturation alone (`saturation/paths.rs`).

use std::sync::Arc;

use rayon::prelude::*;

use super::Vocabulary;
use super::bounds::{Bounds, Member};
use crate::dl::{Class, Index, KnowledgeBase};
use crate::prepare::Rewriting;
use crate::saturation::{Ends, Marks, Saturated, Saturation, Trees};
use crate::services::{Hierarchy, Session, Stop};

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
        class: Class,
    ) -> Option<Self> {
        let heirs = rules.form.heirs(class);
        let root = saturation.of(heirs.clone().last()?.atom())?;
        let read = |saturated: Saturated| {
            let atoms = saturation.witness(saturated).label.iter();
            let classes = atoms.take_while(|&&atom| rules.is_class(atom));
            Vec::from_iter(classes.map(|atom| Class(atom.0)).chain(heirs.clone()))
        };
        let classes = match named {
            Some(named) => [subsumers(named, class).collect(), Vec::new()],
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

impl Session {
    /// For each of some satisfiable classes, its bounds if the saturation has a model that shows them.
    /// `kb` is the session's, and so is `named` if that is known.
    pub(super) fn read_links(
        &self,
        kb: &KnowledgeBase,
        named: Option<&Hierarchy>,
        classes: &[Class],
        wanted: Vocabulary,
    ) -> Result<Vec<Option<Bounds>>, Stop> {
        let (rules, nothing) = (&self.knowledge.rules, || Ok(vec![None; classes.len()]));
        let saturation = self.knowledge.saturation.as_ref();
        let Some(saturation) = saturation.filter(|_| !kb.has_extensions()) else {
            return nothing();
        };
        let rewriting = Rewriting::new(kb, &rules.form);
        let trees = Arc::new(Trees::new(rules, saturation, wanted.fillers));
        let subjects = classes.par_iter().with_min_len(BATCH);
        let subjects = subjects.map(|&class| Subject::new(rules, saturation, named, class));
        let mut subjects: Vec<Option<Subject>> = subjects.collect();
        for &role in wanted.roles {
            self.monitor.check()?;
            let automaton = rewriting.automaton(role, &self.monitor)?;
            let Some(paths) = trees.paths(&automaton).filter(|_| rewriting.is_local(role)) else {
                return nothing();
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
        self.stats.lock().links_read += subjects.iter().flatten().count() as u64;
        let subjects = subjects.into_par_iter().with_min_len(BATCH);
        Ok(subjects.map(|it| it.map(Subject::into_bounds)).collect())
    }
}

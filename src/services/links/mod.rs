//! The taxonomy in which *links*, `∃R.F` for a named `F`, count as classes.
//!
//! A class defined for each link would send a marker along every edge, for each filler. So the
//! subsumers are bounded from both sides, in steps that each have less to do than the one before:
//!
//! 1. The links of each class are read off the saturation (`reading`), or where that has no model, off
//!    one of the tableau (`testing`).
//! 2. Each link within those bounds gets a probe, a fresh atom below it. The probes, and the classes with
//!    doubts, are read in a second saturation, whose choices avoid the doubtful fillers.
//! 3. What is still in doubt is tested.
//!
//! All go on from the ontology's own session where they can, and else open others (`modules`).

mod bounds;
mod members;
mod modules;
mod reading;
mod testing;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::bounds::{Bounds, Member};
use self::members::Members;
use self::reading::Reader;
use super::hierarchy::BATCH;
use super::{Hierarchy, Kept, Services, Stop};
use crate::dl::{Atom, Class, Role};
use crate::prepare::Rewriting;

/// A session with a definition for each doubtful link takes many times as long as the first did.
const PATIENCE: u32 = 16;

/// The links that are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Vocabulary<'a> {
    /// Sorted.
    pub roles: &'a [Role],
    pub fillers: &'a FixedBitSet,
}

impl Services<'_> {
    /// Gives the links that subsume some satisfiable class, and the taxonomy in which they follow the
    /// knowledge base's own classes, in order. The knowledge base is consistent, and `kept` and
    /// `named` are its own.
    pub fn classify_with_links(
        &self,
        kept: Kept,
        named: &Hierarchy,
        wanted: Vocabulary,
    ) -> Result<(Vec<(Role, Class)>, Hierarchy), Stop> {
        let classes = (0..self.kb.concepts.class_count()).map(Class::at);
        let is_empty = |&class: &Class| named.representative(class) == Class::NOTHING;
        let bottom = || Bounds::exact(vec![Class::NOTHING.into()]);
        let mut all = Members {
            members: classes.clone().map(Member::from).collect(),
            places: FxHashMap::default(),
            prospects: FxHashMap::default(),
            bounds: (classes.clone().map(|it| is_empty(&it).then(bottom))).collect(),
        };
        let atoms = Vec::from_iter(classes.filter(|it| !is_empty(it)).map(Class::atom));
        let rewriting = Rewriting::new(self.kb, &kept.session.knowledge.rules.form);
        let reader = Reader::of(kept.session, self.kb, &rewriting);
        if let Some(reader) = reader {
            let found = reader.read(Some(named), &atoms, wanted, self)?;
            all.narrow(&all.places(|it| it.is_none()), found);
        }
        let kept = Kept {
            patience: kept.patience.saturating_mul(PATIENCE),
            ..kept
        };
        self.read_tableau_models(&mut all, kept, |it| it.is_none(), wanted)?;
        self.descend(&mut all, named, wanted)?;
        match reader {
            Some(reader) => self.read_again(&mut all, (reader, kept), wanted)?,
            None => self.test_doubts(&mut all, kept, wanted)?,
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

    /// Steps 2 and 3. The doubts of the classes are what the first saturation chose, or had as guests.
    fn read_again(
        &self,
        all: &mut Members,
        (first, kept): (Reader, Kept),
        wanted: Vocabulary,
    ) -> Result<(), Stop> {
        let (places, links) = (all.doubtful(), all.possible_links());
        let members = [&all.at(&places)[..], &links].concat();
        if members.is_empty() {
            return Ok(());
        }
        let avoided = all.doubts(&places).map(|it| it.class.index()).collect();
        let go_on = |mut found: Vec<Option<Bounds>>, kept: Kept| {
            let prospects = links.into_iter().zip(found.split_off(places.len()));
            all.prospects = prospects.filter_map(|it| Some((it.0, it.1?))).collect();
            all.narrow(&places, found);
            self.test_doubts(all, kept, wanted)
        };
        match first.read_resumed(&members, &avoided, wanted, self)? {
            Some(found) => go_on(found, kept),
            None => self.read_in_module(&members, avoided, wanted, kept.patience, go_on),
        }
    }
}

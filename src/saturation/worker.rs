//! One thread's run of one context: take in its messages, apply the rules, tell its predecessors.

use super::Focus;
use super::choices::{Choosing, choose};
use super::existentials::Existentials;
use super::hypotheses::{Moving, Reviewer};
use super::idle::Idle;
use super::label::Label;
use super::links::Linker;
use super::messages::Post;
use super::network::{Agenda, Arrears, ContextId, Network};
use crate::datatypes::Solver;
use crate::dl::{Atom, Index};
use crate::stats::Stats;

pub(super) struct Worker<'a> {
    network: &'a Network,
    label: Label<'a>,
    linker: Linker<'a>,
    post: Post<'a>,
    pub reviewer: Reviewer<'a>,
    pub agenda: Agenda,
    pub stats: Stats,
}

impl<'a> Worker<'a> {
    /// `downward` has the masks of the roles that can lead to a successor.
    pub fn new(
        rules: &'a Index,
        network: &'a Network,
        existentials: &'a Existentials,
        (focus, idle): (&'a Focus, &'a Idle),
        downward: u64,
        solver: Solver<'a>,
    ) -> Self {
        Self {
            network,
            label: Label::new(rules, idle, downward, solver),
            linker: Linker::new(rules, network, existentials),
            post: Post::new(rules, network),
            reviewer: Reviewer::new(rules, network, &focus.avoided),
            agenda: Agenda::default(),
            stats: Stats::default(),
        }
    }

    pub fn review(&mut self, id: ContextId, moving: Moving) {
        let (label, post, agenda) = (&mut self.label, &mut self.post, &mut self.agenda);
        let was_needed = self.reviewer.review(id, moving, label, post, agenda);
        self.stats.saturation_reviews += u64::from(was_needed);
    }

    /// Runs a context that this thread alone has on its list.
    pub fn run(&mut self, id: ContextId, choosing: Option<Choosing>) {
        let mut context = self.network.context(id).lock();
        context.is_scheduled = false;
        let known = context.label.len();
        self.label.load(&context.label);
        let was_unsatisfiable = self.label.has(Atom::BOTTOM);
        self.label.add(Atom::TOP);
        for atom in std::mem::take(&mut context.inbox) {
            self.label.add(atom);
        }
        let needs_links = std::mem::take(&mut context.needs_links);
        let has_news = self.label.atoms.len() > known || needs_links || choosing.is_some();
        if has_news && !was_unsatisfiable {
            self.linker.links.clone_from(&context.links);
            self.linker.widened.clone_from(&context.widened);
            drop(context);
            let sends = self.saturate(id, known, needs_links, choosing);
            self.publish(id, known, sends);
            self.stats.saturation_runs += 1;
        }
        self.label.clear();
    }

    /// Applies all rules to the atoms from `known` on, and says whether some successor may have
    /// something new to be offered.
    fn saturate(
        &mut self,
        id: ContextId,
        known: usize,
        needs_links: bool,
        choosing: Option<Choosing>,
    ) -> bool {
        let (label, linker) = (&mut self.label, &mut self.linker);
        let bounds = |label: &Label| label.at_least.len() + label.at_most.len();
        label.resume(known);
        linker.load(label.universals.len());
        let (mut linked, mut sends) = ((!needs_links).then(|| bounds(label)), false);
        loop {
            label.close();
            let closed = label.atoms.len();
            if label.has(Atom::BOTTOM) {
                return false;
            }
            if linked.replace(bounds(label)) != Some(bounds(label)) {
                linker.link(id, label, &mut self.post, &mut self.agenda);
            }
            sends |= linker.echo(label);
            if label.atoms.len() > closed {
                continue;
            }
            match choosing.and_then(|choosing| choose(choosing, label, linker)) {
                Some(atom) => label.add(atom),
                None => return sends || linker.has_changed && linker.carries(label),
            }
            self.stats.saturation_choices += 1;
        }
    }

    /// Stores the working copy, and sends out what follows from the atoms from `known` on.
    fn publish(&mut self, id: ContextId, known: usize, sends: bool) {
        let label = &self.label;
        let is_unsatisfiable = label.has(Atom::BOTTOM);
        let has_changed = label.atoms.len() > known || self.linker.has_changed;
        let is_undecided = label.open_disjunctions().next().is_some();
        let is_open_if_observed = label.is_open_if_observed();
        let mut guard = self.network.context(id).lock();
        let context = &mut *guard;
        context.is_open |= label.is_foreign || !label.data.is_met;
        (context.is_undecided, context.is_open_if_observed) = (is_undecided, is_open_if_observed);
        context.spares = label.spares();
        context.has_at_most = !label.at_most.is_empty();
        context.label.reserve_exact(label.atoms.len() - known);
        context.label.extend_from_slice(&label.atoms[known..]);
        context.links.clone_from(&self.linker.links);
        if has_changed && !is_unsatisfiable {
            let hypotheses = context.hypotheses.as_ref();
            if sends || hypotheses.is_some_and(|it| !it.admitted.is_empty()) {
                self.agenda.review(id, context, Arrears::Changed);
            }
            if is_undecided && !context.is_open {
                self.agenda.undecided.push(id);
            }
        }
        self.post.announce(context, known);
        drop(guard);
        self.post.deliver(&mut self.agenda);
    }
}

//! Models of the ABox in which individuals lack the classes that they may have.

use super::{Prover, Reading, read};
use crate::dl::{Atom, Class, Index, Individual};
use crate::monitor::Stop;
use crate::tableau::detours::avoid_ahead;
use crate::tableau::graph::{Clash, Task};
use crate::tableau::node::{Choice, NodeId};
use crate::tableau::search::{Outcome, Relief, Tableau};

/// What is asked of a further model of the ABox. The default asks for every individual's classes.
///
/// Otherwise only the individuals with a lazily defined possible class are observed. An observed
/// individual makes choices to stay out of such classes, as by merging two of its neighbours, and
/// those of the others would only stand in its way.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Survey<'a> {
    /// By individual, classes that it has in every model.
    pub known: &'a [Vec<Class>],
    /// By individual, classes for it to lack if it can, tried in this order.
    pub possible: &'a [Vec<Class>],
    /// A possible class that must be lacking. The others are then only read.
    pub lacks: Option<(Individual, Class)>,
}

impl Survey<'_> {
    fn observed(self, rules: &Index) -> impl Iterator<Item = NodeId> {
        let is_lazy = |&class: &Class| rules.is_lazy(class);
        let is_observed =
            move |&x: &usize| self.possible.get(x).is_none_or(|it| it.iter().any(is_lazy));
        let all = (0..rules.form.assertions.individual_count).take_while(|_| rules.observes);
        all.filter(is_observed).map(|x| NodeId(x as u32))
    }
}

impl<'a> Prover<'a> {
    /// Looks for such a model, and gives a way to read the classes that were asked for. With
    /// [`Survey::lacks`], what they have for certain rests on that assumption.
    pub fn survey(
        &mut self,
        survey: Survey,
        relief: Relief,
    ) -> Result<Option<impl Fn(Individual) -> Reading + use<'_, 'a>>, Stop> {
        let knowledge = self.knowledge;
        let (form, tableau) = (&knowledge.rules.form, self.reopened());
        tableau.graph.restore(tableau.base.mark);
        let setup = tableau.begin_survey(survey);
        let is_checked = knowledge.checker.is_some();
        let observed = survey.observed(&knowledge.rules);
        let observed = observed.take_while(|_| is_checked);
        let lacks = (survey.lacks).map(|(one, class)| (NodeId(one.0), class.atom(), false));
        let assumptions = Vec::from_iter(observed.map(|x| (x, form.observer, true)).chain(lacks));
        let outcome = tableau.search(setup, &assumptions, relief)?;
        let graph = &tableau.graph;
        let reading = |one: Individual| read(graph, form.class_count, NodeId(one.0));
        Ok((outcome == Outcome::Model).then_some(reading))
    }
}

impl Tableau<'_> {
    /// Has each individual try to lack its classes in `avoided`, before it makes any other choice.
    pub(in crate::tableau) fn avoid(&mut self, avoided: &[Vec<Class>]) {
        let graph = &mut self.graph;
        avoid_ahead(&self.knowledge.rules, graph, avoided);
        for (x, classes) in (0..).map(NodeId).zip(avoided) {
            for class in classes.iter().rev() {
                graph.prefer_choice(graph.canonical(x), Choice::Avoid(class.atom()));
            }
        }
    }

    fn begin_survey(&mut self, survey: Survey) -> Result<(), Clash> {
        let (rules, graph) = (&self.knowledge.rules, &mut self.graph);
        // A fact without reasons would count as an assumption.
        let mut grant = |x: NodeId, atom: Atom| {
            let x = graph.canonical(x);
            let exists = graph[x].fact(Atom::TOP);
            graph.add_atom(x, atom, exists.as_slice())
        };
        for (x, known) in (0..).map(NodeId).zip(survey.known) {
            known.iter().try_for_each(|class| grant(x, class.atom()))?;
        }
        for x in survey.observed(rules) {
            grant(x, rules.form.observer)?;
            let possible = survey.possible.get(x.index()).into_iter().flatten();
            (possible.filter_map(|class| rules.form.doubts.get(class)))
                .try_for_each(|&doubt| grant(x, doubt))?;
        }
        if survey.lacks.is_none() {
            self.avoid(survey.possible);
        }
        self.calculus().propagate()?;
        let graph = &mut self.graph;
        graph.queue(Task::Root).take_all();
        let Some((individual, class)) = survey.lacks else {
            return Ok(());
        };
        // The search starts where the contradiction is likely to be.
        let x = graph.canonical(NodeId(individual.0));
        let near = Vec::from_iter([x].into_iter().chain(graph.edges(x).map(|edge| edge.to)));
        near.into_iter().for_each(|y| graph.schedule_expansion(y));
        graph.add_literal(x, class.atom(), false, &[])
    }
}

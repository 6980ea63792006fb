//! Graphs made by hand: each passes, and fails once it is spoilt in one way.

use super::{Checker, Graph, Kind, Link, Node, NodeId, Target};
use crate::datatypes::{Ranges, Solver};
use crate::dl::{
    Atom, Axiom, Bound, Class, DataProperties, DataProperty, DataRange, DataRestriction,
    Individual, Key, KnowledgeBase, Meaning, NormalForm, Role, RoleHierarchy, Universal,
};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

const R: Role = Role(4);
const S: Role = Role(6);
/// Classes.
const A: Atom = Atom(2);
const B: Atom = Atom(3);

/// A normal form and a graph, under a knowledge base without axioms.
#[derive(Clone)]
struct Case {
    kb: KnowledgeBase,
    form: NormalForm,
    graph: Graph,
}

impl Case {
    fn new() -> Self {
        let mut kb = KnowledgeBase::default();
        assert_eq!([kb.new_role(), kb.new_role()], [R, S]);
        assert_eq!([(); 2].map(|()| kb.concepts.new_class().atom()), [A, B]);
        let form = NormalForm {
            class_count: 4,
            meanings: vec![Meaning::Plain; 5],
            observer: Atom(4),
            hierarchy: RoleHierarchy::new(kb.role_count, &[]),
            data_properties: DataProperties::new(3, &[]),
            ..NormalForm::default()
        };
        Self {
            kb,
            form,
            graph: Graph::default(),
        }
    }

    fn at_least(&mut self, n: u32, role: Role, filler: Atom) -> Atom {
        self.form
            .add_atom(Meaning::AtLeast(Bound { n, role, filler }))
    }

    fn at_most(&mut self, n: u32, role: Role, filler: Atom) -> Atom {
        self.form
            .add_atom(Meaning::AtMost(Bound { n, role, filler }))
    }

    fn all(&mut self, atom: Atom, role: Role, filler: Atom) {
        let roles = self.form.add_sub_roles(role);
        self.form.universals.push(Universal {
            atom,
            roles,
            filler,
        });
    }

    fn node(&mut self, kind: Kind, atoms: &[Atom]) -> NodeId {
        let label = [&[Atom::TOP], atoms].concat().into();
        self.graph.add(Node {
            kind,
            label,
            ..Node::default()
        })
    }

    fn give(&mut self, x: NodeId, atom: Atom) {
        self.graph[x].label = [&self.graph[x].label[..], &[atom]].concat().into();
    }

    fn link(&mut self, x: NodeId, role: Role, count: u32, to: Target) {
        self.graph[x].links.push(Link {
            roles: [role][..].into(),
            count,
            to,
        });
    }

    fn edge(&mut self, x: NodeId, role: Role, y: NodeId) {
        self.link(x, role, 1, Target::Node(y));
    }

    fn check_with(&self, checker: &Checker, stats: &mut Stats) -> Result<super::Checked, Stop> {
        let monitor = Monitor::default();
        let mut solver = Solver::new(&Ranges::default(), &self.form.data_properties, &monitor);
        checker.check(&self.form, self.graph.clone(), &mut solver, &monitor, stats)
    }

    fn check(&self) -> Result<Stats, Stop> {
        let mut stats = Stats::default();
        self.check_with(&Checker::new(&self.kb, &self.form)?, &mut stats)?;
        Ok(stats)
    }

    #[track_caller]
    fn fails_after(&self, words: &str, spoil: impl FnOnce(&mut Self)) {
        assert_eq!(self.check().err(), None);
        let mut spoilt = self.clone();
        spoil(&mut spoilt);
        let found = spoilt.check().err();
        assert!(
            matches!(&found, Some(Stop::Unverified(flaw)) if flaw.contains(words)),
            "{found:?}"
        );
    }
}

#[test]
fn labels_meet_clauses_and_data_restrictions() {
    let mut case = Case::new();
    let (property, range) = (DataProperty(2), DataRange::ALL);
    let [need, limit] = [
        DataRestriction::AtLeast(2, property, range),
        DataRestriction::AtMost(1, property, range),
    ]
    .map(|restriction| case.form.add_atom(Meaning::Data(restriction)));
    case.form.add_clause(&[A], &[limit, B]);
    let x = case.node(Kind::Element, &[A]);
    case.fails_after("no data values", |it| it.give(x, need));
    case.fails_after("breaks Clause", |it| it.form.add_clause(&[A], &[B]));
    case.fails_after("has ⊥", |it| it.give(x, Atom::BOTTOM));
    case.fails_after("fails its test", |it| it.graph.shows.push((x, A, false)));
    case.fails_after("sole parent", |it| {
        it.form.sole_parents = vec![None, None, Some(Class::THING)]
    });
}

#[test]
fn links_meet_universals_loops_and_disjointness() {
    let mut case = Case::new();
    let (x, y) = (
        case.node(Kind::Element, &[A]),
        case.node(Kind::Pattern, &[B]),
    );
    case.edge(x, R, y);
    case.graph[x].links[0].roles.push(S);
    case.link(x, S, 1, Target::Itself);
    case.fails_after("demands", |it| it.all(A, R, A));
    case.fails_after("demands", |it| it.all(B, R.inverse(), B));
    case.fails_after("demands", |it| it.all(Atom::TOP, R, A));
    case.fails_after("disjoint", |it| {
        it.form
            .disjoint_roles
            .push([R.inverse(), S.inverse()].into())
    });
    case.fails_after("disjoint", |it| {
        it.form.disjoint_roles.push([S, S.inverse()].into())
    });
    case.fails_after("has a loop", |it| it.form.loop_triggers.push((S, B)));
    case.fails_after("lacks a loop", |it| {
        let atom = it.form.add_atom(Meaning::Loop(R));
        it.give(x, atom);
    });
}

#[test]
fn an_instance_is_counted_where_it_hangs() {
    let mut case = Case::new();
    let (up, one) = (
        case.at_least(1, R.inverse(), A),
        case.at_most(1, R.inverse(), Atom::TOP),
    );
    let two = case.at_least(2, R, B);
    let (x, y) = (
        case.node(Kind::Element, &[A, two]),
        case.node(Kind::Pattern, &[B, up, one]),
    );
    case.link(x, R, 2, Target::Node(y));
    case.fails_after("AtLeast", |it| it.graph[x].links[0].count = 1);
    // The pattern leans on its predecessor, so another one will not do.
    let under_another = |it: &mut Case| {
        let other = it.node(Kind::Element, &[]);
        it.edge(other, R, y);
    };
    case.fails_after("AtLeast", under_another);
    // With a successor of its own it does not lean, but a predecessor replaces that successor.
    let spare = case.node(Kind::Pattern, &[A]);
    case.edge(y, R.inverse(), spare);
    case.graph.tops.push(y);
    case.fails_after("AtLeast", under_another);
    case.fails_after("AtMost", |it| {
        let limit = it.at_most(1, R, B);
        it.give(x, limit);
    });
}

#[test]
fn an_element_may_not_count_instances_or_be_joined_to_one_twice() {
    let mut case = Case::new();
    let (x, y) = (case.node(Kind::Element, &[]), case.node(Kind::Pattern, &[]));
    case.edge(x, R, y);
    case.edge(y, S, x);
    case.fails_after("counts the instances", |it| {
        let limit = it.at_most(5, S.inverse(), Atom::TOP);
        it.give(x, limit);
    });
    case.fails_after("disjoint", |it| {
        it.form.disjoint_roles.push([R.inverse(), S].into())
    });
    case.edge(y, R.inverse(), x);
    case.fails_after("AtLeast", |it| {
        let two = it.at_least(2, R.inverse(), Atom::TOP);
        it.give(y, two);
    });
}

#[test]
fn individuals_meet_assertions_nominals_and_keys() {
    let mut case = Case::new();
    let (a, b) = (case.kb.new_individual(true), case.kb.new_individual(true));
    let nominal = case.form.add_atom(Meaning::Nominal(a));
    let (x, y) = (
        case.node(Kind::Element, &[A, nominal]),
        case.node(Kind::Element, &[A]),
    );
    (
        case.graph.individuals,
        case.form.assertions.individual_count,
    ) = (vec![x, y], 2);
    case.edge(y, R, x);
    let (markers, data_properties) = Default::default();
    case.form.keys.push(Key {
        atom: A,
        roles: vec![R],
        named: A,
        markers,
        data_properties,
    });
    case.fails_after("nominal", |it| it.give(y, nominal));
    case.fails_after("lacks", |it| it.form.assertions.instances.push((b, B)));
    case.fails_after("no edge", |it| it.form.assertions.links.push((a, R, b)));
    case.fails_after("is not", |it| it.form.assertions.same.push((a, b)));
    case.fails_after("different", |it| {
        it.form.assertions.different.push([a, Individual(0)].into())
    });
    case.fails_after("same key", |it| it.edge(x, R, x));
}

#[test]
fn a_goal_is_met_from_every_instance() {
    let mut case = Case::new();
    let goal = case.form.add_goal(R, A, None);
    let (x, y) = (
        case.node(Kind::Element, &[A]),
        case.node(Kind::Pattern, &[goal]),
    );
    // Each instance of the chain has a path up to the element.
    case.edge(x, R.inverse(), y);
    case.edge(y, R.inverse(), y);
    case.fails_after("no path", |it| it.edge(y, S, y));
    case.fails_after("no path", |it| it.graph.tops.push(y));
    // A path may come back to where it starts.
    let mut back = Case::new();
    let goal = back.form.add_goal(R, A, None);
    let (start, turn) = (
        back.node(Kind::Element, &[A, goal]),
        back.node(Kind::Pattern, &[]),
    );
    back.edge(start, R, turn);
    back.graph[start].links[0].roles.push(R.inverse());
    back.fails_after("no path", |it| it.graph[start].links[0].roles.truncate(1));
    // Going down for ever meets no goal.
    case.fails_after("no path", |it| it.graph[x].links[0].roles[0] = R);
}

#[test]
fn a_kept_pattern_is_checked_again_against_the_elements_that_it_links_to() {
    let mut case = Case::new();
    case.form.add_atom(Meaning::Nominal(Individual(0)));
    case.all(A, R.inverse(), B);
    let (x, y) = (
        case.node(Kind::Shared(7), &[]),
        case.node(Kind::Pattern, &[]),
    );
    case.edge(y, R, x);
    let (checker, stats) = (
        Checker::new(&case.kb, &case.form).unwrap(),
        &mut Stats::default(),
    );
    let known = checker.keep(case.check_with(&checker, stats).unwrap(), &[y])[0];
    case.graph.nodes.pop();
    let top = case.node(Kind::Element, &[]);
    case.link(top, S, 1, Target::Known(known));
    assert!(case.check_with(&checker, stats).is_ok());
    case.give(x, A);
    assert!(case.check_with(&checker, stats).is_err());
}

#[test]
fn the_axioms_are_evaluated_where_the_graph_folds() {
    let mut case = Case::new();
    let (x, y) = (
        case.node(Kind::Element, &[A]),
        case.node(Kind::Pattern, &[B]),
    );
    case.edge(x, R, y);
    case.edge(y, R, y);
    case.kb
        .axioms
        .push(Axiom::DisjointRoles([R, R.inverse()].into()));
    assert_eq!(case.check().unwrap().evaluated_models, 1);
    // The normal form lacks this axiom, so only the second check can see that it fails.
    case.fails_after("a finite model breaks", |it| {
        let (a, b) = (Class(A.0), Class(B.0));
        let only_a = it.kb.concepts.all(S, it.kb.concepts.class(a));
        it.kb.axioms.push(Axiom::SubRole([R, R].into(), S));
        it.kb
            .axioms
            .push(Axiom::SubClass(it.kb.concepts.class(b), only_a));
    });
    let one = case.at_most(1, R.inverse(), Atom::TOP);
    case.give(y, one);
    assert_eq!(case.check().unwrap().evaluated_models, 0);
}

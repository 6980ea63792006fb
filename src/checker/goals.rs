//! Goals: from every element and instance with the atom of `∃R⁺.A`, steps of `R` lead to an `A`.
//!
//! The instances that one link makes are alike from there down, and are taken together as a *place*.
//! They differ in what lies above their parent. A path that repeats nothing goes up and then down,
//! so three least fixed points over the places decide the goal:
//!
//! - `Down`: its instances have a path that does not pass through their parent.
//! - `Some`: one of its instances has a path. That serves an element which they all have an edge to.
//! - it *fails*: one of its instances has no path.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::{Counter, Instance};
use super::links::is_below;
use super::{Link, NodeId, Target, View, require};
use crate::dl::{Atom, Goal};
use crate::monitor::{Monitor, Stop};

struct Place<'a> {
    id: NodeId,
    instance: Instance<'a>,
    /// The node whose link makes it, and the places of that node which have the link.
    parent: Option<NodeId>,
    above: Vec<usize>,
    /// For each link that it keeps to a node of this graph, that link and the place there.
    below: Vec<(Link, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Path {
    Down(usize),
    Some(usize),
}

pub(super) fn check<'a>(
    view: View<'a>,
    counter: &mut Counter<'a>,
    monitor: &Monitor,
) -> Result<(), Stop> {
    if view.form.goals.is_empty() {
        return Ok(());
    }
    let places = places(view, counter);
    // Only the places with an atom of a goal are searched for its paths, which can only lose some.
    let mut goals: FxHashMap<Atom, usize> = FxHashMap::default();
    for (index, goal) in view.form.goals.iter().enumerate() {
        goals.extend(
            goal.reached
                .into_iter()
                .chain([goal.atom])
                .map(|atom| (atom, index)),
        );
    }
    let mut on_the_way = vec![Vec::new(); view.form.goals.len()];
    for (index, place) in places.iter().enumerate() {
        for &goal in place
            .instance
            .node
            .label
            .iter()
            .filter_map(|atom| goals.get(atom))
        {
            on_the_way[goal].push(index);
        }
    }
    for (&goal, on_the_way) in view.form.goals.iter().zip(on_the_way) {
        monitor.check()?;
        check_goal(view, goal, &places, &FxHashSet::from_iter(on_the_way))?;
    }
    Ok(())
}

/// The places that have an instance in the model.
fn places<'a>(view: View<'a>, counter: &mut Counter<'a>) -> Vec<Place<'a>> {
    let graph = view.graph;
    let place = |id, instance, parent| Place {
        id,
        instance,
        parent,
        above: Vec::new(),
        below: Vec::new(),
    };
    let elements = graph.ids().filter(|&x| !graph[x].is_pattern());
    let starts = elements.chain(graph.tops.iter().copied());
    let mut places = Vec::from_iter(starts.map(|x| place(x, counter.alone(&graph[x]), None)));
    let alone = FxHashMap::from_iter(places.iter().enumerate().map(|(at, it)| (it.id, at)));
    let mut by_link: FxHashMap<(NodeId, usize), usize> = FxHashMap::default();
    let mut next = 0;
    while let Some(x) = places.get(next).map(|place| place.id) {
        for (index, link) in places[next].instance.links(view) {
            let Target::Node(y) = link.to else {
                continue;
            };
            let far = if graph[y].is_pattern() {
                let far = *by_link.entry((x, index)).or_insert_with(|| {
                    places.push(place(
                        y,
                        counter.below(Target::Node(x), &graph[x], &link),
                        Some(x),
                    ));
                    places.len() - 1
                });
                places[far].above.push(next);
                far
            } else {
                alone[&y]
            };
            places[next].below.push((link, far));
        }
        next += 1;
    }
    places
}

/// Computes the module's three fixed points for one goal, over the places `on_the_way`, and fails if
/// a place that has the goal's atom fails.
fn check_goal<'a>(
    view: View<'a>,
    goal: Goal,
    places: &[Place<'a>],
    on_the_way: &FxHashSet<usize>,
) -> Result<(), Stop> {
    let View { form, graph, .. } = view;
    let is_step = |roles: &[_]| is_below(form, roles, goal.step);
    let step_up = |place: &Place| place.parent.filter(|_| is_step(place.instance.roles_up()));
    let (mut given, mut rules) = (Vec::new(), Vec::new());
    for &at in on_the_way {
        let (place, node) = (&places[at], places[at].instance.node);
        let kept = place.instance.links(view);
        // One step ends the path, or a second one that comes straight back.
        let ends_path = |link: &Link| {
            view.node(node, link.to).has(goal.filler)
                || node.has(goal.filler) && is_step(&link.roles_back())
        };
        if (kept.iter()).any(|(_, link)| is_step(&link.roles) && ends_path(link)) {
            given.push(Path::Down(at));
        }
        for &(ref link, far) in &place.below {
            if is_step(&link.roles) {
                rules.push((Path::Down(far), Path::Down(at)));
            }
            // The step back may be a link of the pattern's own, to the element that is its parent.
            if is_step(&link.roles) && node.has(goal.filler) && step_up(&places[far]).is_some() {
                given.push(Path::Down(at));
            }
            if places[far].parent.is_none() && is_step(&link.roles_back()) {
                rules.push((Path::Some(at), Path::Down(far)));
            }
        }
        rules.push((Path::Down(at), Path::Some(at)));
        if let Some(parent) = step_up(place) {
            given.extend(graph[parent].has(goal.filler).then_some(Path::Some(at)));
            rules.extend(
                place
                    .above
                    .iter()
                    .map(|&up| (Path::Some(up), Path::Some(at))),
            );
        }
    }
    // An element also has a step to each instance of a pattern that links to it.
    for place in places.iter().filter(|it| it.instance.node.has(goal.filler)) {
        for &(ref link, far) in place
            .below
            .iter()
            .filter(|it| places[it.1].parent.is_none())
        {
            let back = link.roles_back();
            given.extend(is_step(&back).then_some(Path::Down(far)));
        }
    }
    let paths = consequences(given, rules);

    let (mut given, mut rules) = (Vec::new(), Vec::new());
    for &at in on_the_way
        .iter()
        .filter(|&&at| !paths.contains(&Path::Down(at)))
    {
        let place = &places[at];
        match step_up(place) {
            Some(parent) if graph[parent].has(goal.filler) => {}
            Some(_) if place.above.iter().all(|up| on_the_way.contains(up)) => {
                rules.extend(place.above.iter().map(|&up| (up, at)));
            }
            _ => given.push(at),
        }
    }
    for failed in consequences(given, rules) {
        let Place { id, instance, .. } = &places[failed];
        require!(
            !instance.node.has(goal.atom),
            "no path leads from {id:?} to {:?}",
            goal.filler
        );
    }
    Ok(())
}

/// All that follows from what is given, by rules of the form (if, then).
pub(super) fn consequences<T: Copy + Eq + Hash>(
    mut given: Vec<T>,
    rules: Vec<(T, T)>,
) -> FxHashSet<T> {
    let mut by_premise: FxHashMap<T, Vec<T>> = FxHashMap::default();
    for (premise, conclusion) in rules {
        by_premise.entry(premise).or_default().push(conclusion);
    }
    let mut found = FxHashSet::default();
    while let Some(next) = given.pop() {
        if found.insert(next) {
            given.extend(by_premise.remove(&next).unwrap_or_default());
        }
    }
    found
}

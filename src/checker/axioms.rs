//! The second check: the knowledge base's own axioms, evaluated on a finite model by the Direct
//! Semantics. It reads no clause, so it also checks the rewriting into the normal form.
//!
//! A class holds where its atom is, except that a lazily defined class is read as its definition. A
//! role holds on its edges, and on what the role inclusions then demand. The model has no data
//! values, so a data restriction is neither true nor false, and an axiom fails only if it does
//! whatever they are.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::folding::Finite;
use super::require;
use crate::dl::{
    Axiom, Class, Concept, Extensions, Individual, KnowledgeBase, NormalForm, Role, RoleHierarchy,
    Rule, RuleAtom, Shape,
};
use crate::monitor::Stop;

/// A set of elements.
type Set = u128;
/// By element, its successors.
type Relation = Vec<Set>;
/// Where a concept must hold, and where it may.
type Bounds = [Set; 2];

/// A set of elements is one integer.
pub(super) const MAX_ELEMENTS: usize = Set::BITS as usize;
/// A model costs its elements times the size of the knowledge base, however little of that it uses.
/// This much is spent in one session. It covers every model of a small ontology, and a sample otherwise.
const BUDGET: usize = 1 << 22;
/// A rule with more bindings than this is checked only in the normal form.
const MAX_BINDINGS: usize = 1 << 12;

#[derive(Debug)]
pub(super) struct Axioms {
    kb: KnowledgeBase,
    lazy: FxHashMap<Class, Concept>,
    /// By role: it holds just where a path of steps leads, whatever edges the graph gives it.
    is_closure: Vec<bool>,
    spent: AtomicUsize,
}

fn size(kb: &KnowledgeBase) -> usize {
    kb.concepts.bound() + kb.role_count + kb.axioms.len()
}

impl Axioms {
    /// `None` if the knowledge base is too large, or has unions or jumps, whose edges no graph holds.
    pub fn new(kb: &KnowledgeBase, form: &NormalForm) -> Option<Self> {
        let has_unions = kb
            .axioms
            .iter()
            .any(|it| matches!(it, Axiom::RoleUnion(..)));
        if size(kb) * MAX_ELEMENTS > 4 * BUDGET || has_unions {
            return None;
        }
        let hierarchy = RoleHierarchy::new(kb.role_count, &kb.axioms);
        let extensions = Extensions::new(kb, &hierarchy);
        let mut definitions = extensions.definitions.iter();
        let is_plain = definitions.all(|it| it.jump_roles.is_empty() && it.jump_chains.is_empty());
        let is_closure = |role| extensions.step_of(Role::at(role), &hierarchy).is_some();
        is_plain.then(|| Self {
            kb: kb.clone(),
            lazy: form.lazy_definitions.iter().copied().collect(),
            is_closure: (0..kb.role_count).map(is_closure).collect(),
            spent: AtomicUsize::new(0),
        })
    }

    pub fn has_budget(&self) -> bool {
        self.spent.load(Relaxed) < BUDGET
    }

    /// The model must have at most [`MAX_ELEMENTS`] elements. Gives each lazily defined class with
    /// each element that is in it, whatever the data values are.
    pub fn check(&self, form: &NormalForm, finite: &Finite) -> Result<Vec<(Class, usize)>, Stop> {
        let (kb, count) = (&self.kb, finite.labels.len());
        self.spent.fetch_add(count * size(kb), Relaxed);
        let all = Set::MAX >> (MAX_ELEMENTS - count);
        let mut model = Interpretation {
            axioms: self,
            individuals: &finite.individuals,
            all,
            atoms: vec![0; kb.concepts.class_count()],
            roles: vec![vec![0; count]; kb.role_count],
            concepts: vec![None; kb.concepts.bound()],
        };
        let mut observed = 0;
        for (x, label) in finite.labels.iter().enumerate() {
            for atom in label.iter().filter(|atom| atom.index() < form.class_count) {
                model.atoms[atom.index()] |= 1 << x;
            }
            observed |= Set::from(label.contains(&form.observer)) << x;
        }
        model.add(Role::TOP, &vec![all; count]);
        for &(x, role, y) in &finite.edges {
            // An edge of a closure, or of a role that the rewriting made, is one of its super-roles only.
            let own = [role];
            let roles = if self.is_closure.get(role.index()) != Some(&false) {
                form.hierarchy.supers(role)
            } else {
                &own
            };
            for role in roles
                .iter()
                .filter(|it| self.is_closure.get(it.index()) == Some(&false))
            {
                model.roles[role.index()][x] |= 1 << y;
                model.roles[role.inverse().index()][y] |= 1 << x;
            }
        }
        model.close_roles();

        require!(
            model.role(Role::BOTTOM).iter().all(|&set| set == 0),
            "the bottom role has an edge"
        );
        for axiom in &kb.axioms {
            require!(model.may_satisfy(axiom), "a finite model breaks {axiom:?}");
        }
        let mut defined = Vec::new();
        for (&class, &definition) in &self.lazy {
            let ([must, may], atom) = (model.concept(definition), model.atoms[class.index()]);
            let is_exact = atom & !may == 0 && observed & must & !atom == 0;
            require!(is_exact, "a label is wrong about the defined {class:?}");
            defined.extend(members(must).map(|x| (class, x)));
        }
        Ok(defined)
    }
}

struct Interpretation<'a> {
    axioms: &'a Axioms,
    individuals: &'a [usize],
    all: Set,
    /// By class, the elements with its atom.
    atoms: Vec<Set>,
    roles: Vec<Relation>,
    concepts: Vec<Option<Bounds>>,
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

/// `first ∘ second`
fn compose(first: &[Set], second: &[Set]) -> Relation {
    let ends = |&middles: &Set| members(middles).fold(0, |ends, y| ends | second[y]);
    first.iter().map(ends).collect()
}

/// `step⁺`, by Warshall's algorithm.
fn plus(step: &[Set]) -> Relation {
    let mut paths = step.to_vec();
    for middle in 0..paths.len() {
        let ends = paths[middle];
        (paths.iter_mut().filter(|set| **set >> middle & 1 == 1)).for_each(|set| *set |= ends);
    }
    paths
}

/// Whether no element is in two of the sets.
fn are_disjoint(mut sets: impl Iterator<Item = Set>) -> bool {
    sets.try_fold(0, |seen, set| (seen & set == 0).then_some(seen | set))
        .is_some()
}

impl Interpretation<'_> {
    fn role(&self, role: Role) -> &[Set] {
        &self.roles[role.index()]
    }

    /// Adds pairs to a role, and says whether any is new.
    fn add(&mut self, role: Role, pairs: &[Set]) -> bool {
        let mut has_grown = false;
        for (x, &set) in pairs.iter().enumerate() {
            for y in members(set & !self.role(role)[x]) {
                self.roles[role.index()][x] |= 1 << y;
                self.roles[role.inverse().index()][y] |= 1 << x;
                has_grown = true;
            }
        }
        has_grown
    }

    /// The least roles that meet `R1 ∘ … ∘ Rn ⊑ S` and `step⁺ ⊑ closure`.
    fn close_roles(&mut self) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for axiom in &self.axioms.kb.axioms {
                has_grown |= match *axiom {
                    Axiom::SubRole(ref chain, sup) => {
                        let first = self.role(chain[0]).to_vec();
                        let extend = |path: Relation, &link| compose(&path, self.role(link));
                        self.add(sup, &chain[1..].iter().fold(first, extend))
                    }
                    Axiom::Closure { closure, step } => self.add(closure, &plus(self.role(step))),
                    _ => false,
                };
            }
        }
    }

    /// Its element; none if the model is to stand beside one of the ABox.
    fn nominal(&self, individual: Individual) -> Set {
        self.individuals
            .get(individual.index())
            .map_or(0, |x| 1 << x)
    }

    fn concept(&mut self, concept: Concept) -> Bounds {
        if let Some(known) = self.concepts[concept.index()] {
            return known;
        }
        let (axioms, all) = (self.axioms, self.all);
        let set = |holds: &dyn Fn(usize) -> bool| {
            members(all).fold(0, |set, x| set | Set::from(holds(x)) << x)
        };
        let bounds = match *axioms.kb.concepts.shape(concept) {
            _ if concept.is_negated() => {
                let [must, may] = self.concept(!concept);
                [all & !may, all & !must]
            }
            Shape::Top => [all; 2],
            Shape::Class(class) => match axioms.lazy.get(&class) {
                Some(&definition) => self.concept(definition),
                None => [self.atoms[class.index()]; 2],
            },
            Shape::Nominal(individual) => [self.nominal(individual); 2],
            Shape::And(ref parts) => parts.iter().fold([all; 2], |[must, may], &part| {
                let part = self.concept(part);
                [must & part[0], may & part[1]]
            }),
            Shape::AtLeast(n, role, filler) => (self.concept(filler))
                .map(|filler| set(&|x| (self.role(role)[x] & filler).count_ones() >= n)),
            Shape::HasSelf(role) => [set(&|x| self.role(role)[x] >> x & 1 == 1); 2],
            Shape::DataAtLeast(..) => [0, all],
        };
        *self.concepts[concept.index()].insert(bounds)
    }

    fn may_include(&mut self, sub: Concept, sup: Concept) -> bool {
        self.concept(sub)[0] & !self.concept(sup)[1] == 0
    }

    fn successors(&self, role: Role, from: Individual) -> Set {
        members(self.nominal(from)).fold(0, |set, x| set | self.role(role)[x])
    }

    /// Whether a rule has no data variable, and few enough bindings to try them all.
    fn can_enumerate(&self, rule: &Rule) -> bool {
        let count = self
            .individuals
            .len()
            .saturating_pow(rule.variable_count as u32);
        rule.read().next().is_none() && rule.filters.is_empty() && count <= MAX_BINDINGS
    }

    /// Whether the head may hold however the bindings are extended so that `rest` must.
    fn may_obey(&mut self, rule: &Rule, bindings: &mut [Option<usize>], rest: &[RuleAtom]) -> bool {
        let Some((&atom, later)) = rest.split_first() else {
            return rule.head.iter().all(|&atom| self.truth(atom, bindings)[1]);
        };
        let Some(open) = atom
            .variables()
            .into_iter()
            .find(|&it| bindings[it].is_none())
        else {
            return !self.truth(atom, bindings)[0] || self.may_obey(rule, bindings, later);
        };
        let elements = self.individuals.iter().fold(0, |set: Set, x| set | 1 << x);
        let is_obeyed = members(elements).all(|x| {
            bindings[open] = Some(x);
            self.may_obey(rule, bindings, rest)
        });
        bindings[open] = None;
        is_obeyed
    }

    /// Whether an atom of a rule must hold, and whether it may.
    fn truth(&mut self, atom: RuleAtom, bindings: &[Option<usize>]) -> [bool; 2] {
        let [x, y] = atom.variables().map(|it| bindings[it].unwrap_or_default());
        match atom {
            RuleAtom::Named(_) => {
                [self.axioms
                    .kb
                    .named_individuals()
                    .any(|it| self.nominal(it) == 1 << x); 2]
            }
            RuleAtom::Class(concept, _) => self.concept(concept).map(|set| set >> x & 1 == 1),
            RuleAtom::Role(role, ..) => [self.role(role)[x] >> y & 1 == 1; 2],
            RuleAtom::Same(..) => [x == y; 2],
            RuleAtom::Different(..) => [x != y; 2],
            RuleAtom::Value(..) => [false, true],
        }
    }

    /// False only if the axiom fails whatever the data values are.
    fn may_satisfy(&mut self, axiom: &Axiom) -> bool {
        match *axiom {
            Axiom::SubClass(sub, sup) => self.may_include(sub, sup),
            Axiom::Equivalent(one, other) => {
                self.may_include(one, other) && self.may_include(other, one)
            }
            Axiom::Disjoint(ref all) => are_disjoint(all.iter().map(|&it| self.concept(it)[0])),
            Axiom::DisjointRoles(ref all) => {
                members(self.all).all(|x| are_disjoint(all.iter().map(|&it| self.role(it)[x])))
            }
            Axiom::Closure { closure, step } => self.role(closure) == plus(self.role(step)),
            Axiom::Instance(a, concept) => self.nominal(a) & !self.concept(concept)[1] == 0,
            Axiom::Link(a, role, b) => self.nominal(b) & !self.successors(role, a) == 0,
            Axiom::Same(a, b) => self.nominal(a) == self.nominal(b),
            Axiom::Different(ref all) => are_disjoint(all.iter().map(|&it| self.nominal(it))),
            Axiom::Key(concept, ref roles, ref data) if data.is_empty() => {
                let names = self.axioms.kb.named.iter().enumerate().filter(|it| *it.1);
                let named = names.fold(0, |set, (index, _)| {
                    set | self.nominal(Individual::at(index))
                });
                let keyed = named & self.concept(concept)[0];
                let agree = |x: usize, y: usize| {
                    roles
                        .iter()
                        .all(|&role| self.role(role)[x] & self.role(role)[y] & named != 0)
                };
                members(keyed).all(|x| members(keyed).all(|y| x == y || !agree(x, y)))
            }
            Axiom::Rule(ref rule) if self.can_enumerate(rule) => {
                self.individuals.is_empty()
                    || self.may_obey(rule, &mut vec![None; rule.variable_count], &rule.body)
            }
            // `close_roles` has made these true.
            Axiom::SubRole(..) => true,
            // These are about data values, or keep a knowledge base from this check.
            Axiom::Key(..)
            | Axiom::Rule(_)
            | Axiom::SubData(..)
            | Axiom::DisjointData(_)
            | Axiom::RoleUnion(..) => true,
        }
    }
}

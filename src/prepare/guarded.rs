//! The concepts of a question, as rules that can be added to a finished normal form.
//!
//! Nothing is absorbed here. A concept `C` gets a fresh atom `Q` with `Q ⊑ C`, unfolded from the top
//! down, so every new clause and universal has a fresh atom among its premises: it is *guarded*. No
//! such rule fires in a graph without fresh atoms. So whatever was a model stays one, and the
//! saturation, the cache and the ABox's graph can all be kept.
//!
//! That fails where a question changes the rewriting of the old axioms, and it is then refused:
//!
//! | The question has | What would change |
//! |---|---|
//! | a successor by a role that no axiom puts on an edge | the letters of every role automaton |
//! | a role that the top role feeds | the hub that links all nodes |
//! | `Self` | which blocks are allowed |
//! | a data restriction | the ranges, and the tests on them that are absorbed |
//! | a property or an individual that the ontology lacks | the role hierarchy; what keys bind |

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::dl::{
    Atom, Automata, Automaton, Axiom, Bound, Class, Concept, Concepts, Individual, KnowledgeBase,
    Meaning, NormalForm, Role, RoleBox, RoleSet, Shape, Universal,
};
use crate::monitor::{Monitor, Stop};

/// What guarded rules need to know of the rewriting that made a normal form.
#[derive(Debug)]
pub(crate) struct Rewriting {
    rbox: RoleBox,
    /// The role that leads to the hub, if there is one.
    spoke: Role,
    edge_roles: FixedBitSet,
    lazy: FxHashSet<Class>,
    automata: Mutex<FxHashMap<Role, Arc<Automaton>>>,
}

impl Rewriting {
    /// `form` is the normal form of `kb`, which has no closure and no role union.
    pub fn new(kb: &KnowledgeBase, form: &NormalForm) -> Self {
        let spoke = Role::at(kb.role_count);
        let mut rbox = RoleBox::new(kb.role_count + 2, &kb.axioms);
        rbox.add_chain(&[spoke, spoke.inverse()], Role::TOP, usize::MAX);
        Self {
            rbox,
            spoke,
            edge_roles: form.edge_roles.clone(),
            lazy: form.lazy_definitions.iter().map(|it| it.0).collect(),
            automata: Mutex::default(),
        }
    }

    /// Whether an element may be in the class without having its atom.
    pub fn is_lazy(&self, class: Class) -> bool {
        self.lazy.contains(&class)
    }

    /// Whether the role links only nodes that a path of edges joins, which the top role does not.
    pub fn is_local(&self, role: Role) -> bool {
        !self.rbox.feeds(self.spoke, role)
    }

    /// Accepts the paths of edges whose two ends the role must link.
    pub fn automaton(&self, role: Role, monitor: &Monitor) -> Result<Arc<Automaton>, Stop> {
        if let Some(known) = self.automata.lock().get(&role) {
            return Ok(Arc::clone(known));
        }
        let mut automata = Automata::new(&self.rbox, &self.edge_roles);
        let automaton = Arc::new(automata.of(role, monitor)?.clone());
        self.automata.lock().insert(role, Arc::clone(&automaton));
        Ok(automaton)
    }
}

/// A question's own small table of concepts, with what its names are in the ontology.
pub(crate) struct Embedding<'a> {
    pub concepts: &'a Concepts,
    /// `None` for a class that the ontology lacks.
    pub classes: Vec<Option<Class>>,
    /// By property, which is half the index of its role.
    pub properties: Vec<Role>,
    pub individuals: Vec<Individual>,
}

impl Embedding<'_> {
    pub fn role(&self, role: Role) -> Role {
        let property = self.properties[role.index() / 2];
        if role.is_inverse() {
            property.inverse()
        } else {
            property
        }
    }

    /// Whether every concept of the table can be guarded, as far as that does not depend on its sign,
    /// and the `counted` roles are simple. Those must include every role that a concept counts.
    pub fn fits(&self, rewriting: &Rewriting, counted: &[Role]) -> bool {
        let rbox = &rewriting.rbox;
        let is_local = |role| rewriting.is_local(self.role(role));
        let is_simple =
            |&role: &Role| is_local(role) && rbox.composite_below(self.role(role)).is_none();
        counted.iter().all(is_simple)
            && self.concepts.shapes().all(|shape| match *shape {
                Shape::AtLeast(n, role, _) => n <= Bound::MAX_DEMAND && is_local(role),
                Shape::HasSelf(_) | Shape::DataAtLeast(..) => false,
                Shape::Top | Shape::Class(_) | Shape::Nominal(_) | Shape::And(_) => true,
            })
    }
}

/// Why a question got no guarded rules.
pub(crate) enum Unguarded {
    /// It changes the rewriting.
    Rewrites,
    Stop(Stop),
}

impl From<Stop> for Unguarded {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// Adds the guarded rules of one question to a normal form.
pub(crate) struct Guards<'a> {
    form: &'a mut NormalForm,
    rewriting: &'a Rewriting,
    embedding: &'a Embedding<'a>,
    monitor: &'a Monitor,
    /// By class of the question.
    classes: Vec<Atom>,
    below: FxHashMap<Concept, Atom>,
    names: FxHashMap<Individual, Atom>,
}

impl<'a> Guards<'a> {
    /// The embedding must fit.
    pub fn new(
        form: &'a mut NormalForm,
        rewriting: &'a Rewriting,
        embedding: &'a Embedding<'a>,
        monitor: &'a Monitor,
    ) -> Self {
        let atom = |class: &Option<Class>| {
            class.map_or_else(|| form.add_atom(Meaning::Plain), Class::atom)
        };
        Self {
            classes: embedding.classes.iter().map(atom).collect(),
            form,
            rewriting,
            embedding,
            monitor,
            below: FxHashMap::default(),
            names: FxHashMap::default(),
        }
    }

    pub fn class(&self, class: Class) -> Atom {
        self.classes[class.index()]
    }

    /// Adds an axiom that only constrains a fresh class: `X ⊑ C` or `X(a)`.
    pub fn axiom(&mut self, axiom: &Axiom) -> Result<(), Unguarded> {
        let fresh = |concept| {
            let class = self.embedding.concepts.as_class(concept);
            let class = class.filter(|class| self.embedding.classes[class.index()].is_none());
            class.map(|it| self.class(it)).ok_or(Unguarded::Rewrites)
        };
        match *axiom {
            Axiom::SubClass(sub, sup) => self.imply(fresh(sub)?, sup, None),
            Axiom::Instance(individual, concept) => {
                let assertion = (
                    self.embedding.individuals[individual.index()],
                    fresh(concept)?,
                );
                self.form.assertions.instances.push(assertion);
                Ok(())
            }
            _ => Err(Unguarded::Rewrites),
        }
    }

    /// A fresh atom `Q` with `Q ⊑ concept`.
    pub fn probe(&mut self, concept: Concept) -> Result<Atom, Unguarded> {
        let guard = self.form.add_atom(Meaning::Plain);
        self.imply(guard, concept, None).map(|()| guard)
    }

    /// Fresh atoms `Q` and `M` with `Q ⊑ ∀role.M`. A node with `M` has the atom of each class that it is in.
    pub fn marker(&mut self, role: Role) -> Result<(Atom, Atom), Stop> {
        let [source, marker] = [(); 2].map(|()| self.form.add_atom(Meaning::Plain));
        self.form.add_clause(&[marker], &[self.form.observer]);
        self.forall(source, self.embedding.role(role), marker)?;
        Ok((source, marker))
    }

    /// `guard ⊑ concept ⊔ otherwise`
    fn imply(
        &mut self,
        guard: Atom,
        concept: Concept,
        otherwise: Option<Atom>,
    ) -> Result<(), Unguarded> {
        let concepts = self.embedding.concepts;
        let disjuncts: SmallVec<[Concept; 4]> = match concepts.shape(concept) {
            // Q ⊑ C ⊓ D  ⇒  Q ⊑ C and Q ⊑ D
            Shape::And(parts) if !concept.is_negated() && otherwise.is_none() => {
                return (parts.iter()).try_for_each(|&part| self.imply(guard, part, None));
            }
            Shape::And(parts) if concept.is_negated() => parts.iter().map(|&it| !it).collect(),
            _ => smallvec::smallvec![concept],
        };
        // Q ⊑ ¬A ⊔ ¬{a} ⊔ C  ⇒  Q ⊓ A ⊓ name(a) ⊑ below(C)
        let (mut body, mut head) = (vec![guard], Vec::new());
        for disjunct in disjuncts {
            match *concepts.shape(disjunct) {
                Shape::Class(class) if disjunct.is_negated() => {
                    // Only an observed node has the atom of each lazy class that it is in.
                    let known = self.embedding.classes[class.index()];
                    if known.is_some_and(|it| self.rewriting.is_lazy(it)) {
                        self.form.add_clause(&[guard], &[self.form.observer]);
                    }
                    body.push(self.class(class));
                }
                Shape::Nominal(individual) if disjunct.is_negated() => {
                    body.push(self.name(individual));
                }
                _ => head.push(self.atom_below(disjunct)?),
            }
        }
        // A class that a node gains by choice is one more possible subsumer, so those come last.
        head.sort_by_key(|atom| atom.index() < self.form.class_count);
        head.extend(otherwise);
        self.form.add_clause(&body, &head);
        Ok(())
    }

    /// An atom whose every bearer is an instance of `concept`.
    pub fn atom_below(&mut self, concept: Concept) -> Result<Atom, Unguarded> {
        let concepts = self.embedding.concepts;
        if let Some(class) = concepts.as_class(concept) {
            return Ok(self.class(class));
        }
        if let Some(&known) = self.below.get(&concept) {
            return Ok(known);
        }
        let atom = match (concepts.shape(concept), concept.is_negated()) {
            (&Shape::Nominal(individual), false) => {
                let name = self.name(individual);
                let individual = self.embedding.individuals[individual.index()];
                self.form.meanings[name.index()] = Meaning::Nominal(individual);
                self.form.has_nominals = true;
                name
            }
            (&Shape::AtLeast(n, role, filler), false) => {
                let role = self.embedding.role(role);
                if !self.form.allows_successor(role) {
                    return Err(Unguarded::Rewrites);
                }
                let filler = self.atom_below(filler)?;
                (self.form).add_atom(Meaning::AtLeast(Bound { n, role, filler }))
            }
            (&Shape::AtLeast(1, role, filler), true) => {
                let (source, filler) = (self.form.add_atom(Meaning::Plain), self.probe(!filler)?);
                self.forall(source, self.embedding.role(role), filler)?;
                source
            }
            // ≤n R.C  ⇒  ≤n R.F ⊓ ∀R.(¬C ⊔ F)
            (&Shape::AtLeast(n, role, counted), true) => {
                let [filler, chooses] = [(); 2].map(|()| self.form.add_atom(Meaning::Plain));
                let (n, role) = (n - 1, self.embedding.role(role));
                let source = (self.form).add_atom(Meaning::AtMost(Bound { n, role, filler }));
                self.imply(chooses, !counted, Some(filler))?;
                self.forall(source, role, chooses)?;
                source
            }
            (Shape::HasSelf(_) | Shape::DataAtLeast(..), _) => return Err(Unguarded::Rewrites),
            _ => self.probe(concept)?,
        };
        self.below.insert(concept, atom);
        Ok(atom)
    }

    /// An atom that is asserted of the individual.
    fn name(&mut self, individual: Individual) -> Atom {
        *self.names.entry(individual).or_insert_with(|| {
            let name = self.form.add_atom(Meaning::Plain);
            let assertion = (self.embedding.individuals[individual.index()], name);
            self.form.assertions.instances.push(assertion);
            name
        })
    }

    /// `source ⊑ ∀role.filler`, with an atom for each state of the role's automaton. The first is
    /// `source` itself: a node that the automaton reaches in its start state is bound alike.
    ///
    /// That would spread the meaning of an at-most atom, but the automaton of a simple role never
    /// returns to its start.
    fn forall(&mut self, source: Atom, role: Role, filler: Atom) -> Result<(), Stop> {
        let automaton = self.rewriting.automaton(role, self.monitor)?;
        let mut atoms = vec![source];
        for state in &automaton.states[1..] {
            let atom = self.form.add_atom(Meaning::Plain);
            if state.accepting {
                self.form.add_clause(&[atom], &[filler]);
            }
            atoms.push(atom);
        }
        for (state, &atom) in automaton.states.iter().zip(&atoms) {
            for (to, letters) in &state.steps {
                let known = self.form.role_sets.iter().position(|set| set == letters);
                let roles =
                    known.map_or_else(|| self.form.add_role_set(letters.clone()), RoleSet::at);
                self.form.universals.push(Universal {
                    atom,
                    roles,
                    filler: atoms[*to],
                });
            }
        }
        Ok(())
    }
}

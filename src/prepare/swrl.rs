//! DL-safe rules, as Horn rules over what the node of an individual shows.
//!
//! | Atom | In a body | In a head |
//! |---|---|---|
//! | `C(x)` | an atom above `C`, or `K` with `Named ⊓ C ⊑ K` | an atom below `C` |
//! | `R(x, y)`, `R` simple | an edge | an edge |
//! | `R(x, y)` otherwise | `x` has the marker `∃R.{c}`, and `y` the name of `c` | an edge; for a closure, `∃R.{y}` |
//! | `p(x, v)` | an atom `∃q.{v}` with `q ⊑* p`, or a value from the search | a value |
//!
//! A path from `x` to `y` may lead through nodes that are blocked, cached or only laid. A marker is
//! sent by universals, which hold along all of those, so the matching need not know of any.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Normaliser;
use crate::dl::DataRestriction::AtLeast;
use crate::dl::{
    Atom, Concept, Consequence, DataProperty, Extensions, HornRule, Individual, Meaning, Premise,
    Relation, Role, RoleBox, Rule, RuleAtom, Shape, Variable, Watch,
};

/// What tells the relations apart, so that rules share them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Heading {
    Atom(Atom),
    Edges(Role),
    /// Each node and the named individuals that it reaches.
    Reached(Role),
    /// Each node and the named individuals that it is.
    Names,
    Values(DataProperty),
}

struct Compiler<'n, 'a> {
    normaliser: &'n mut Normaliser<'a>,
    rbox: RoleBox,
    extensions: Extensions,
    /// Asserted of each named individual.
    named: Atom,
    relations: FxHashMap<Heading, u32>,
    /// An atom for each named individual, if a rule needs them.
    names: Vec<(Atom, u32)>,
    triggers: FxHashMap<Concept, Atom>,
    goals: FxHashMap<Role, Arc<[Atom]>>,
}

impl Normaliser<'_> {
    /// Every other axiom must have its atoms, and the data tests must not have their rules yet.
    pub(super) fn compile_rules(&mut self) {
        let kb = self.kb;
        let has_names = kb.named.contains(&true);
        let is_name = |atom: &RuleAtom| matches!(atom, RuleAtom::Named(_));
        let rules = Vec::from_iter(
            kb.rules()
                .filter(|it| has_names || !it.body.iter().any(is_name)),
        );
        if rules.is_empty() {
            return;
        }
        let named = self.fresh(Meaning::Plain);
        self.form
            .assertions
            .instances
            .extend(kb.named_individuals().map(|it| (it, named)));
        let rbox = RoleBox::new(kb.role_count, &kb.axioms);
        let mut compiler = Compiler {
            extensions: Extensions::new(kb, &rbox.hierarchy),
            rbox,
            named,
            normaliser: self,
            relations: FxHashMap::default(),
            names: Vec::new(),
            triggers: FxHashMap::default(),
            goals: FxHashMap::default(),
        };
        for rule in &rules {
            let head = rule
                .head
                .iter()
                .map(|&atom| compiler.consequence(rule, atom))
                .collect();
            let mut compiled = compiler.body(rule, &rule.body, head);
            compiled.filters = rule.filters.clone();
            compiled.is_inventive = compiler
                .normaliser
                .form
                .data_properties
                .is_inventive(rule, kb);
            compiler.normaliser.form.swrl.rules.push(compiled);
        }
        let mut gaining: FxHashSet<DataProperty> =
            rules.iter().flat_map(|it| it.written()).collect();
        compiler.add_watches(&rules, &mut gaining);
        self.list_tests(&gaining);
        self.list_values();
    }

    /// Lists the data tests that a value from a search can bear on, if one of these properties has it.
    fn list_tests(&mut self, gaining: &FxHashSet<DataProperty>) {
        let mut gaining = Vec::from_iter(gaining.iter().copied());
        gaining.sort_unstable();
        for test in self.data_tests.clone() {
            let properties = &self.form.data_properties;
            let Some(literals) = test.literals(self.ranges) else {
                if gaining
                    .iter()
                    .any(|&it| properties.includes(it, test.property))
                {
                    self.form
                        .swrl
                        .range_tests
                        .push((test.property, test.range, test.atom));
                }
                continue;
            };
            // A limit can pass a value on to another property of the family.
            let is_related =
                |it: &&DataProperty| properties.family(**it) == properties.family(test.property);
            for property in Vec::from_iter(gaining.iter().filter(is_related).copied()) {
                for &literal in &literals {
                    let concept = self.concepts.to_mut().data_at_least(1, property, literal);
                    let atom = self.atom_below(concept);
                    self.form.swrl.literals.insert((property, literal), atom);
                }
            }
        }
    }

    /// Gives each relation of values its atoms `∃q.{v}`, while they still have their meanings.
    fn list_values(&mut self) {
        let mut by_property = FxHashMap::<DataProperty, Vec<(Atom, u32)>>::default();
        for (atom, restriction) in self.data_atoms() {
            if let AtLeast(_, property, value) = restriction
                && self.ranges.is_literal(value)
            {
                by_property
                    .entry(property)
                    .or_default()
                    .push((atom, value.0));
            }
        }
        let properties = &self.form.data_properties;
        for relation in &mut self.form.swrl.relations {
            if let Relation::Values(read, atoms) = relation {
                let below = by_property
                    .iter()
                    .filter(|(it, _)| properties.includes(**it, *read));
                atoms.extend(below.flat_map(|(_, atoms)| atoms));
            }
        }
    }
}

impl Compiler<'_, '_> {
    /// A rule with these atoms of `source` as its body, and no filters.
    fn body(&mut self, source: &Arc<Rule>, atoms: &[RuleAtom], head: Vec<Consequence>) -> HornRule {
        let mut rule = HornRule {
            premises: Vec::new(),
            filters: Vec::new(),
            different: Vec::new(),
            head,
            variable_count: source.variable_count,
            is_inventive: false,
            source: Arc::clone(source),
        };
        for &atom in atoms {
            let (heading, first, second) = match atom {
                RuleAtom::Named(x) => (Heading::Atom(self.named), x, None),
                RuleAtom::Class(concept, x) => (self.class(source, concept, x), x, None),
                RuleAtom::Value(property, x, value) => (Heading::Values(property), x, Some(value)),
                RuleAtom::Different(x, y) => {
                    rule.different.push([x, y]);
                    continue;
                }
                RuleAtom::Same(..) => unreachable!("a body has one variable for the two"),
                RuleAtom::Role(role, x, y) if self.is_simple(role) => {
                    (Heading::Edges(role), x, Some(y))
                }
                RuleAtom::Role(role, x, y) => {
                    match (self.constant(source, x), self.constant(source, y)) {
                        (_, Some(end)) => (self.reaching(role, end), x, None),
                        (Some(start), _) => (self.reaching(role.inverse(), start), y, None),
                        (None, None) => {
                            let (relation, name) =
                                (self.relation(Heading::Names), rule.variable_count);
                            rule.variable_count += 1;
                            rule.premises.push(Premise {
                                relation,
                                first: y,
                                second: Some(name),
                            });
                            (Heading::Reached(role), x, Some(name))
                        }
                    }
                }
            };
            rule.premises.push(Premise {
                relation: self.relation(heading),
                first,
                second,
            });
        }
        rule
    }

    fn is_simple(&self, role: Role) -> bool {
        self.extensions.shows_every_pair(role, &self.rbox)
    }

    /// The nominal that the body gives a variable.
    fn constant(&self, rule: &Rule, variable: Variable) -> Option<Concept> {
        let concepts = &self.normaliser.concepts;
        let is_nominal =
            |it: &Concept| !it.is_negated() && matches!(concepts.shape(*it), Shape::Nominal(_));
        let own = rule
            .body
            .iter()
            .filter(|atom| atom.variables()[0] == variable);
        own.filter_map(RuleAtom::concept).find(is_nominal)
    }

    /// The marker `∃R.{c}`.
    fn reaching(&mut self, role: Role, nominal: Concept) -> Heading {
        let name = self.normaliser.atom_above(nominal);
        Heading::Atom(self.normaliser.marker(role, name))
    }

    /// An atom that each instance of `concept` has, if `x` can be bound to it.
    fn class(&mut self, rule: &Rule, concept: Concept, x: Variable) -> Heading {
        let complement = self.normaliser.exposed(!concept);
        if self.normaliser.is_absorbable(!complement) {
            return Heading::Atom(self.normaliser.atom_above(!complement));
        }
        // Named ⊓ C ⊑ K, which is a choice. An individual in a rule need not be named.
        let constant = self.constant(rule, x);
        let normaliser = &mut *self.normaliser;
        let guard = constant.map_or(self.named, |it| normaliser.atom_above(it));
        let atom =
            *(self.triggers.entry(concept)).or_insert_with(|| normaliser.fresh(Meaning::Plain));
        normaliser.absorb(&[guard], &[complement], &[atom]);
        Heading::Atom(atom)
    }

    fn relation(&mut self, heading: Heading) -> u32 {
        if let Some(&known) = self.relations.get(&heading) {
            return known;
        }
        let normaliser = &mut *self.normaliser;
        if matches!(heading, Heading::Names | Heading::Reached(_)) && self.names.is_empty() {
            let individuals = normaliser.kb.named_individuals();
            self.names = individuals.map(|it| (normaliser.name(it), it.0)).collect();
        }
        let relation = match heading {
            Heading::Atom(atom) => Relation::Atom(atom),
            Heading::Edges(role) => Relation::Edges(role),
            Heading::Names => Relation::Marks(self.names.clone()),
            Heading::Reached(role) => {
                let marked =
                    |&(name, number): &(Atom, u32)| (normaliser.marker(role, name), number);
                Relation::Marks(self.names.iter().map(marked).collect())
            }
            Heading::Values(property) => Relation::Values(property, Vec::new()),
        };
        let relations = &mut normaliser.form.swrl.relations;
        relations.push(relation);
        *self
            .relations
            .entry(heading)
            .or_insert(relations.len() as u32 - 1)
    }

    fn consequence(&mut self, rule: &Rule, atom: RuleAtom) -> Consequence {
        let constant = self.constant(rule, atom.variables()[1]);
        let normaliser = &mut *self.normaliser;
        match atom {
            RuleAtom::Named(x) => Consequence::Atom(self.named, x),
            RuleAtom::Class(concept, x) => {
                let concept = normaliser.exposed(concept);
                Consequence::Atom(normaliser.atom_below(concept), x)
            }
            // A pair of a closure needs a path, which only an at-least atom asks for.
            RuleAtom::Role(role, x, y)
                if self
                    .extensions
                    .step_of(role, &self.rbox.hierarchy)
                    .is_some() =>
            {
                if let Some(nominal) = constant {
                    return Consequence::Atom(normaliser.linked(role, nominal), x);
                }
                let goals = self.goals.entry(role).or_insert_with(|| {
                    let individuals = (0..normaliser.kb.named.len()).map(Individual::at);
                    let goal = |individual| {
                        let nominal = normaliser.concepts.to_mut().nominal(individual);
                        normaliser.linked(role, nominal)
                    };
                    individuals.map(goal).collect()
                });
                Consequence::Goal(Arc::clone(goals), x, y)
            }
            RuleAtom::Role(role, x, y) => Consequence::Edge(role, x, y),
            RuleAtom::Value(property, x, value) => Consequence::Value(property, x, value),
            RuleAtom::Same(x, y) => Consequence::Same(x, y),
            RuleAtom::Different(x, y) => Consequence::Different(x, y),
        }
    }

    /// Where an atom may demand a value without naming it, marks the individuals on which a rule could
    /// read that value. Adds to `gaining` the properties for which the search then chooses one.
    ///
    /// The mark comes from a weaker rule: the atoms on individuals that are connected with the subject.
    fn add_watches(&mut self, rules: &[&Arc<Rule>], gaining: &mut FxHashSet<DataProperty>) {
        let ranges = self.normaliser.ranges;
        let needs = self
            .normaliser
            .data_atoms()
            .into_iter()
            .filter_map(|(_, it)| match it {
                AtLeast(_, property, range) if !ranges.is_literal(range) => Some(property),
                _ => None,
            });
        let needed = FxHashSet::from_iter(needs);
        for &rule in rules.iter().filter(|it| !it.sees_known_values_only) {
            for &atom in &rule.body {
                let RuleAtom::Value(property, x, _) = atom else {
                    continue;
                };
                let properties = &self.normaliser.form.data_properties;
                let below = Vec::from_iter(
                    needed
                        .iter()
                        .filter(|&&it| properties.includes(it, property)),
                );
                if !below.is_empty() {
                    gaining.extend(below);
                    let atom = self.normaliser.fresh(Meaning::Plain);
                    let guard = self.body(
                        rule,
                        &connected(&rule.body, x),
                        vec![Consequence::Atom(atom, x)],
                    );
                    let program = &mut self.normaliser.form.swrl;
                    program.rules.push(guard);
                    program.watches.push(Watch {
                        atom,
                        property,
                        rule: Arc::clone(rule),
                    });
                }
            }
        }
    }
}

impl Normaliser<'_> {
    /// The atom `∃R.{c}`.
    fn linked(&mut self, role: Role, nominal: Concept) -> Atom {
        let concept = self.concepts.to_mut().some(role, nominal);
        self.atom_below(concept)
    }
}

/// The atoms on classes and roles that lead to `start`.
fn connected(body: &[RuleAtom], start: Variable) -> Vec<RuleAtom> {
    let mut rest = body.to_vec();
    rest.retain(|atom| !matches!(atom, RuleAtom::Value(..) | RuleAtom::Different(..)));
    let (mut found, mut pending) = (Vec::new(), vec![start]);
    while let Some(x) = pending.pop() {
        for atom in rest.extract_if(.., |atom| atom.variables().contains(&x)) {
            pending.extend(atom.variables());
            found.push(atom);
        }
    }
    found
}

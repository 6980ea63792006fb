//! Syntactic ⊥-locality modules (Cuenca Grau, Horrocks, Kazakov and Sattler 2008, "Modular reuse of
//! ontologies"), for closures, unions, nominals, data, keys and rules too.
//!
//! An axiom is *local* if it holds whenever every class and property outside the signature is
//! empty. The module has the others, and their names join the signature. Any model of part of the
//! module thus extends to the local axioms, so the module holds every justification of whatever
//! can be said in the signature. Individuals cannot be emptied, and so count as in the signature.
//!
//! "May be non-empty" only ever becomes true as the signature grows. It is therefore a circuit of
//! threshold gates, in which each wire carries one signal at most: extraction takes linear time.

use fixedbitset::FixedBitSet;

use crate::dl::{Axiom, Class, Concept, DataProperty, KnowledgeBase, Role, RuleAtom, Shape, Table};

/// The circuit of one knowledge base. Its gates are the concepts and their complements, then the
/// object properties, the data properties, and two for each axiom, either of which puts it in.
#[derive(Debug)]
pub(crate) struct Modules {
    first_role: usize,
    first_data: usize,
    first_axiom: usize,
    /// By gate, how many of its inputs must fire before it does.
    thresholds: Vec<u32>,
    outputs: Table<u32>,
}

/// The threshold of a gate that no input fires.
const NEVER: u32 = u32::MAX;

impl Modules {
    pub fn new(kb: &KnowledgeBase) -> Self {
        let first_role = kb.concepts.bound();
        let first_data = first_role + kb.role_count / 2;
        let first_axiom = first_data + kb.data_property_count;
        let mut modules = Self {
            first_role,
            first_data,
            first_axiom,
            thresholds: Vec::new(),
            outputs: Table::default(),
        };
        let mut thresholds = vec![NEVER; first_axiom + 2 * kb.axioms.len()];
        let mut wires = Vec::new();
        let mut connect = |gate: usize, threshold, inputs: &mut dyn Iterator<Item = usize>| {
            thresholds[gate] = threshold as u32;
            wires.extend(inputs.map(|input| (input, gate as u32)));
        };
        connect(modules.role(Role::TOP), 0, &mut std::iter::empty());
        connect(modules.data(DataProperty::TOP), 0, &mut std::iter::empty());
        for (index, shape) in kb.concepts.shapes().enumerate() {
            modules.wire_shape(2 * index, shape, &mut connect);
        }
        for (index, axiom) in kb.axioms.iter().enumerate() {
            modules.wire_axiom(first_axiom + 2 * index, axiom, &mut connect);
        }
        modules.outputs = Table::new(thresholds.len(), &wires);
        modules.thresholds = thresholds;
        modules
    }

    fn role(&self, role: Role) -> usize {
        self.first_role + role.index() / 2
    }

    fn data(&self, property: DataProperty) -> usize {
        self.first_data + property.index()
    }

    /// The gate after a shape's own is that of its complement.
    fn wire_shape(&self, gate: usize, shape: &Shape, connect: Connect) {
        let mut all = |gate, inputs: &[usize]| {
            connect(gate, inputs.len(), &mut inputs.iter().copied());
        };
        match *shape {
            Shape::Top => return all(gate, &[]),
            Shape::And(ref parts) => {
                connect(gate, parts.len(), &mut parts.iter().map(|it| it.index()));
                return connect(gate + 1, 1, &mut parts.iter().map(|&it| (!it).index()));
            }
            Shape::Class(_) => {}
            Shape::Nominal(_) => all(gate, &[]),
            Shape::AtLeast(_, role, filler) => all(gate, &[self.role(role), filler.index()]),
            Shape::HasSelf(role) => all(gate, &[self.role(role)]),
            Shape::DataAtLeast(_, property, _) => all(gate, &[self.data(property)]),
        }
        all(gate + 1, &[]);
    }

    /// The gate fires when something may violate the axiom.
    fn wire_axiom(&self, gate: usize, axiom: &Axiom, connect: Connect) {
        let (role, data) = (|&it: &Role| self.role(it), |&it: &_| self.data(it));
        let stray = |sub: Concept, sup: Concept| [sub.index(), (!sup).index()].into_iter();
        match axiom {
            &Axiom::SubClass(sub, sup) => connect(gate, 2, &mut stray(sub, sup)),
            &Axiom::Equivalent(left, right) => {
                connect(gate, 2, &mut stray(left, right));
                connect(gate + 1, 2, &mut stray(right, left));
            }
            Axiom::Disjoint(all) => connect(gate, 2, &mut all.iter().map(|it| it.index())),
            Axiom::SubRole(chain, _) => connect(gate, chain.len(), &mut chain.iter().map(role)),
            Axiom::DisjointRoles(all) => connect(gate, 2, &mut all.iter().map(role)),
            // A pair of the closure needs a path of steps, so either role brings in the other.
            Axiom::Closure { closure, step } => {
                connect(gate, 1, &mut [closure, step].into_iter().map(role));
            }
            Axiom::RoleUnion(sub, _) => connect(gate, 1, &mut std::iter::once(role(sub))),
            Axiom::SubData(sub, _) => connect(gate, 1, &mut std::iter::once(data(sub))),
            Axiom::DisjointData(all) => connect(gate, 2, &mut all.iter().map(data)),
            Axiom::Key(concept, roles, properties) => {
                let parts = roles.iter().map(role).chain(properties.iter().map(data));
                let count = 1 + roles.len() + properties.len();
                connect(gate, count, &mut parts.chain([concept.index()]));
            }
            Axiom::Rule(rule) => {
                let inputs = Vec::from_iter(rule.body.iter().filter_map(|atom| match atom {
                    RuleAtom::Class(concept, _) => Some(concept.index()),
                    RuleAtom::Role(own, ..) => Some(role(own)),
                    RuleAtom::Value(own, ..) => Some(data(own)),
                    _ => None,
                }));
                connect(gate, inputs.len(), &mut inputs.iter().copied());
            }
            &Axiom::Instance(_, concept) => {
                connect(gate, 1, &mut std::iter::once((!concept).index()));
            }
            Axiom::Link(..) | Axiom::Same(..) | Axiom::Different(_) => {
                connect(gate, 0, &mut std::iter::empty());
            }
        }
    }

    /// The indices of the axioms in the module for a signature, in order. `kb` is the knowledge
    /// base that the circuit was made for.
    pub fn extract(&self, kb: &KnowledgeBase, signature: &Signature) -> Vec<usize> {
        self.run(kb, signature).0
    }

    /// Like [`Self::extract`], with the classes and object properties of the module's signature.
    pub fn extract_with_names(
        &self,
        kb: &KnowledgeBase,
        signature: &Signature,
    ) -> (Vec<usize>, Signature) {
        let (module, missing) = self.run(kb, signature);
        let classes = (0..kb.concepts.class_count()).map(|it| kb.concepts.class(Class::at(it)));
        let roles = (0..kb.role_count).step_by(2).map(Role::at);
        let names = Signature {
            concepts: classes.filter(|it| missing[it.index()] == 0).collect(),
            roles: roles.filter(|&it| missing[self.role(it)] == 0).collect(),
            data_properties: Vec::new(),
        };
        (module, names)
    }

    /// The module, and by gate the inputs that it still waits for.
    fn run(&self, kb: &KnowledgeBase, signature: &Signature) -> (Vec<usize>, Vec<u32>) {
        let open = (0..self.thresholds.len()).filter(|&gate| self.thresholds[gate] == 0);
        let mut run = Run {
            modules: self,
            kb,
            missing: self.thresholds.clone(),
            fired: open.collect(),
            seen: FixedBitSet::with_capacity(self.first_role),
        };
        run.add_concepts(&signature.concepts);
        run.add_roles(&signature.roles);
        run.add_data(&signature.data_properties);
        let mut module = FixedBitSet::with_capacity(kb.axioms.len());
        while let Some(gate) = run.fired.pop() {
            if let Some(index) = gate.checked_sub(self.first_axiom).map(|at| at / 2)
                && !module.put(index)
            {
                run.add_axiom(&kb.axioms[index]);
            }
            for &output in self.outputs.row(gate) {
                match &mut run.missing[output as usize] {
                    0 | 1 => run.fire(output as usize),
                    missing => *missing -= 1,
                }
            }
        }
        (module.ones().collect(), run.missing)
    }
}

/// Gives a gate its threshold and its inputs.
type Connect<'a> = &'a mut dyn FnMut(usize, usize, &mut dyn Iterator<Item = usize>);

/// The names that a module must preserve everything about.
#[derive(Debug, Default)]
pub(crate) struct Signature {
    /// Every name in these.
    pub concepts: Vec<Concept>,
    pub roles: Vec<Role>,
    pub data_properties: Vec<DataProperty>,
}

/// One extraction.
struct Run<'a> {
    modules: &'a Modules,
    kb: &'a KnowledgeBase,
    /// By gate, the inputs that it still waits for; 0 once it has fired.
    missing: Vec<u32>,
    /// The gates whose outputs have not heard yet.
    fired: Vec<usize>,
    /// The concepts whose names are in the signature.
    seen: FixedBitSet,
}

impl Run<'_> {
    fn fire(&mut self, gate: usize) {
        if std::mem::take(&mut self.missing[gate]) > 0 {
            self.fired.push(gate);
        }
    }

    fn add_roles(&mut self, roles: &[Role]) {
        for &role in roles {
            self.fire(self.modules.role(role));
        }
    }

    fn add_data(&mut self, properties: &[DataProperty]) {
        for &property in properties {
            self.fire(self.modules.data(property));
        }
    }

    fn add_concepts(&mut self, concepts: &[Concept]) {
        for &concept in concepts {
            let gate = concept.index() & !1;
            if self.seen.put(gate) {
                continue;
            }
            match *self.kb.concepts.shape(concept) {
                Shape::Top | Shape::Nominal(_) => {}
                Shape::Class(_) => self.fire(gate),
                Shape::And(ref parts) => self.add_concepts(parts),
                Shape::AtLeast(_, role, filler) => {
                    self.add_roles(&[role]);
                    self.add_concepts(&[filler]);
                }
                Shape::HasSelf(role) => self.add_roles(&[role]),
                Shape::DataAtLeast(_, property, _) => self.add_data(&[property]),
            }
        }
    }

    fn add_axiom(&mut self, axiom: &Axiom) {
        match axiom {
            &Axiom::SubClass(a, b) | &Axiom::Equivalent(a, b) => self.add_concepts(&[a, b]),
            // Emptying a class keeps it disjoint from the others, so a long list brings in nothing.
            Axiom::Disjoint(all) => {
                let concepts = &self.kb.concepts;
                for &concept in all.iter().filter(|&&it| concepts.as_class(it).is_none()) {
                    self.add_concepts(&[concept]);
                }
            }
            Axiom::SubRole(roles, role) | Axiom::RoleUnion(role, roles) => {
                self.add_roles(roles);
                self.add_roles(&[*role]);
            }
            Axiom::DisjointRoles(all) => self.add_roles(all),
            &Axiom::Closure { closure, step } => self.add_roles(&[closure, step]),
            &Axiom::SubData(sub, sup) => self.add_data(&[sub, sup]),
            Axiom::DisjointData(all) => self.add_data(all),
            Axiom::Key(concept, roles, properties) => {
                self.add_concepts(&[*concept]);
                self.add_roles(roles);
                self.add_data(properties);
            }
            Axiom::Rule(rule) => {
                for atom in rule.body.iter().chain(&rule.head) {
                    self.add_concepts(atom.concept().as_slice());
                    self.add_roles(atom.role().as_slice());
                    self.add_data(atom.data_property().as_slice());
                }
            }
            &Axiom::Instance(_, concept) => self.add_concepts(&[concept]),
            &Axiom::Link(_, role, _) => self.add_roles(&[role]),
            Axiom::Same(..) | Axiom::Different(_) => {}
        }
    }
}

//! SWRL rules (W3C member submission 2004), read as DL-safe.
//!
//! A rule that cannot be used is left out with a warning, and never stops a run. `draft` decides how
//! the data variables are bound.

mod draft;

use std::sync::Arc;

use horned_owl::model::{self as owl, ArcStr, Atom, Component, DArgument, IArgument};
use rustc_hash::FxHashMap;

use self::draft::Draft;
use super::{Refusal, Translation, Violation};
use crate::datatypes::{Evaluator, Unevaluable};
use crate::dl::{
    Argument, Axiom, BuiltIn, Concept, DataProperties, DataRange, Filter, Gap, Predicate, Role,
    Rule, RuleAtom, Variable,
};
use crate::owl::manchester::Lexicon;
use crate::owl::{Builder, Statement};

const SQWRL: &str = "http://sqwrl.stanford.edu/ontologies/built-ins/";

/// Matching recurses once for each atom.
const MAX_ATOMS: usize = 1_000;

/// What is wrong with an atom of a rule.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum RuleFault {
    #[error("is no built-in that glaux knows")]
    UnknownBuiltIn,
    #[error("has a wrong number of arguments")]
    Arity,
    #[error("has a variable that the body cannot bind")]
    Unbound,
    #[error("takes an individual for a data value, or a value for an individual")]
    MixedSorts,
    #[error("would have to test a datatype or a literal that glaux does not know")]
    Foreign,
    #[error("{0}")]
    Unevaluable(Unevaluable),
    #[error("is beyond the limit of {MAX_ATOMS} atoms")]
    TooLong,
}

/// The fault, and the place of the atom among those of the body and then the head.
type Faulty = (usize, RuleFault);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Object,
    Data,
}

/// The variables of one rule.
#[derive(Default)]
struct Variables<'a> {
    by_name: FxHashMap<&'a str, Variable>,
    /// By variable, a lesser one that the body says is the same, or itself.
    same: Vec<Variable>,
    /// By least variable. One that only sameness and difference mention is an object variable.
    sorts: Vec<Option<Sort>>,
    /// The nominal of each variable that stands for an individual.
    nominals: Vec<RuleAtom>,
}

impl<'a> Variables<'a> {
    fn fresh(&mut self) -> Variable {
        self.same.push(self.same.len());
        self.sorts.push(None);
        self.same.len() - 1
    }

    fn least(&self, mut variable: Variable) -> Variable {
        while self.same[variable] != variable {
            variable = self.same[variable];
        }
        variable
    }

    fn named(&mut self, variable: &'a owl::Variable<ArcStr>) -> Variable {
        if let Some(&known) = self.by_name.get(&*variable.0) {
            return self.least(known);
        }
        let fresh = self.fresh();
        self.by_name.insert(&variable.0, fresh);
        fresh
    }

    fn sorted(&mut self, variable: Variable, sort: Sort) -> Result<Variable, RuleFault> {
        let is_fitting = *self.sorts[variable].get_or_insert(sort) == sort;
        is_fitting.then_some(variable).ok_or(RuleFault::MixedSorts)
    }

    fn constant(&mut self, nominal: Concept) -> Variable {
        let variable = self.fresh();
        self.sorts[variable] = Some(Sort::Object);
        self.nominals.push(RuleAtom::Class(nominal, variable));
        variable
    }
}

/// An atom, translated.
enum Part {
    Atom(RuleAtom),
    Filter(Filter),
    /// It holds of any two individuals.
    Trivial([Variable; 2]),
}

fn is_sqwrl(atom: &Atom<ArcStr>) -> bool {
    matches!(atom, Atom::BuiltInAtom { pred, .. } if pred.starts_with(SQWRL))
}

impl Translation {
    /// Adds the axioms of one rule. Its statement has this number.
    pub(super) fn rule(&mut self, statement: u32, rule: &owl::Rule<ArcStr>) -> Result<(), Refusal> {
        let component = Component::Rule(rule.clone());
        self.note_entities(&component);
        // A query selects, and concludes nothing.
        if !rule.head.is_empty() && rule.head.iter().all(is_sqwrl) {
            return Ok(());
        }
        let refusal = |(atom, fault): Faulty| Refusal::Rule { atom, fault };
        if rule.body.len() + rule.head.len() > MAX_ATOMS {
            return Err(refusal((MAX_ATOMS, RuleFault::TooLong)));
        }
        let mut variables = Variables::default();
        for atom in &rule.body {
            if let Atom::SameIndividualAtom(IArgument::Variable(x), IArgument::Variable(y)) = atom {
                let (x, y) = (variables.named(x), variables.named(y));
                variables.same[x.max(y)] = x.min(y);
            }
        }
        // Sameness and difference go last, when the other atoms have given the variables their sorts.
        let mut atoms = Vec::from_iter(rule.body.iter().chain(&rule.head).enumerate());
        atoms.retain(|&(place, atom)| place < rule.body.len() || !is_sqwrl(atom));
        atoms.sort_by_key(|(_, atom)| {
            matches!(
                atom,
                Atom::SameIndividualAtom(..) | Atom::DifferentIndividualsAtom(..)
            )
        });
        let (mut body, mut head) = (Vec::new(), Vec::new());
        for (place, atom) in atoms {
            let part = self
                .part(atom, &mut variables)?
                .map_err(|fault| refusal((place, fault)))?;
            if place < rule.body.len() {
                &mut body
            } else {
                &mut head
            }
            .push((place, part));
        }
        if !variables.sorts.contains(&Some(Sort::Object)) {
            // A rule is matched on individuals, so one that speaks of none gets one.
            let anyone = self.kb.new_individual(false);
            variables.constant(self.kb.concepts.nominal(anyone));
        }
        let text: Arc<str> = Lexicon::new([].iter(), [].iter()).render(&component).into();
        for draft in drafts(&variables, body, head).map_err(refusal)? {
            let (body, filters, head) = self.finish_draft(draft).map_err(refusal)?;
            self.add(Axiom::Rule(Arc::new(Rule {
                body,
                filters,
                head,
                variable_count: variables.same.len(),
                sees_known_values_only: false,
                statement,
                text: Arc::clone(&text),
            })));
        }
        Ok(())
    }

    /// The outer error is that of a class expression, a data range or a literal.
    fn part<'a>(
        &mut self,
        atom: &'a Atom<ArcStr>,
        variables: &mut Variables<'a>,
    ) -> Result<Result<Part, RuleFault>, Refusal> {
        let filter = |predicate, arguments| {
            Part::Filter(Filter {
                predicate,
                arguments,
                holds: true,
            })
        };
        Ok(match atom {
            Atom::ClassAtom { pred, arg } => {
                let concept = self.concept(pred)?;
                self.object(arg, variables)
                    .map(|x| Part::Atom(RuleAtom::Class(concept, x)))
            }
            Atom::ObjectPropertyAtom { pred, args } => {
                let role = self.role(pred);
                let (x, y) = (
                    self.object(&args.0, variables),
                    self.object(&args.1, variables),
                );
                x.and_then(|x| {
                    Ok(match role.forward() {
                        Role::TOP => Part::Trivial([x, y?]),
                        _ => Part::Atom(RuleAtom::Role(role, x, y?)),
                    })
                })
            }
            Atom::DataPropertyAtom { pred, args } => {
                let (property, value) = (self.data_property(pred), self.datum(&args.1, variables)?);
                let subject = match &args.0 {
                    DArgument::Variable(variable) => {
                        let variable = variables.named(variable);
                        variables.sorted(variable, Sort::Object)
                    }
                    DArgument::Literal(name) => {
                        Ok(variables.constant(self.nominal(&Builder::atom_subject(name))))
                    }
                };
                subject.and_then(|x| {
                    Ok(Part::Atom(match value? {
                        Argument::Constant(value) => {
                            RuleAtom::Class(self.data_counted(property, 1, None, value), x)
                        }
                        Argument::Input(value) | Argument::Output(value) => {
                            RuleAtom::Value(property, x, value)
                        }
                    }))
                })
            }
            Atom::DataRangeAtom { pred, arg } => {
                let range = self.data_range(pred)?;
                self.datum(arg, variables)?
                    .map(|value| filter(Predicate::Range(range), vec![value]))
            }
            Atom::BuiltInAtom { pred, args } => {
                let Some(builtin) = BuiltIn::named(pred) else {
                    return Ok(Err(RuleFault::UnknownBuiltIn));
                };
                let arguments = args.iter().map(|argument| self.datum(argument, variables));
                let arguments: Result<Vec<_>, _> = arguments.collect::<Result<_, _>>()?;
                arguments.and_then(|arguments| {
                    self.check_call(builtin, &arguments)?;
                    Ok(filter(Predicate::BuiltIn(builtin), arguments))
                })
            }
            Atom::SameIndividualAtom(x, y) => self.comparison([x, y], true, variables),
            Atom::DifferentIndividualsAtom(x, y) => self.comparison([x, y], false, variables),
        })
    }

    /// Sameness or difference, of two individuals or of two data variables.
    fn comparison<'a>(
        &mut self,
        pair: [&'a IArgument<ArcStr>; 2],
        holds: bool,
        variables: &mut Variables<'a>,
    ) -> Result<Part, RuleFault> {
        if let [IArgument::Variable(x), IArgument::Variable(y)] = pair {
            let both = [variables.named(x), variables.named(y)];
            if both
                .iter()
                .all(|&it| variables.sorts[it] == Some(Sort::Data))
            {
                let arguments = both.map(Argument::Input).into();
                return Ok(Part::Filter(Filter {
                    predicate: Predicate::Identity,
                    arguments,
                    holds,
                }));
            }
        }
        let (x, y) = (
            self.object(pair[0], variables)?,
            self.object(pair[1], variables)?,
        );
        Ok(Part::Atom(if holds {
            RuleAtom::Same(x, y)
        } else {
            RuleAtom::Different(x, y)
        }))
    }

    fn object<'a>(
        &mut self,
        argument: &'a IArgument<ArcStr>,
        variables: &mut Variables<'a>,
    ) -> Result<Variable, RuleFault> {
        let variable = match argument {
            IArgument::Variable(variable) => variables.named(variable),
            IArgument::Individual(individual) => variables.constant(self.nominal(individual)),
        };
        variables.sorted(variable, Sort::Object)
    }

    fn datum<'a>(
        &mut self,
        argument: &'a DArgument<ArcStr>,
        variables: &mut Variables<'a>,
    ) -> Result<Result<Argument, RuleFault>, Refusal> {
        Ok(match argument {
            DArgument::Literal(literal) => Ok(Argument::Constant(self.literal(literal)?)),
            DArgument::Variable(variable) => {
                let variable = variables.named(variable);
                variables.sorted(variable, Sort::Data).map(Argument::Input)
            }
        })
    }

    fn check_call(&self, builtin: BuiltIn, arguments: &[Argument]) -> Result<(), RuleFault> {
        let constants = constants(arguments);
        if !builtin.takes(arguments.len()) {
            return Err(RuleFault::Arity);
        }
        if !constants
            .iter()
            .flatten()
            .all(|&it| self.ranges.is_value(it))
        {
            return Err(RuleFault::Foreign);
        }
        let checked = Evaluator::default().check_pattern(&self.ranges, builtin, &constants);
        checked.map_err(RuleFault::Unevaluable)
    }

    /// Moves the refusals of rules to their own list. A property that has every value cannot be
    /// read, which shows only now that all the inclusions are there.
    pub(super) fn set_rules_aside(&mut self, statements: &[&Statement]) {
        if self.kb.rules().any(|rule| rule.read().next().is_some()) {
            let properties = DataProperties::new(self.kb.data_property_count, &self.kb.axioms);
            let refused = self.kb.rules().filter_map(|rule| {
                let property = rule.read().find(|&it| properties.is_universal(it))?;
                let atom =
                    self.reading_atom(&statements[rule.statement as usize].component, property)?;
                let refusal = Refusal::Rule {
                    atom,
                    fault: RuleFault::Unbound,
                };
                Some(Violation {
                    statement: rule.statement,
                    refusal,
                })
            });
            self.leave_out(refused.collect());
        }
        let is_rule = |it: &mut Violation| {
            matches!(
                statements[it.statement as usize].component,
                Component::Rule(_)
            )
        };
        self.refused_rules = self.violations.extract_if(.., is_rule).collect();
    }

    /// The place of the first atom of a rule that binds a variable to the values of `property`.
    pub fn reading_atom(
        &self,
        rule: &Component<ArcStr>,
        property: crate::dl::DataProperty,
    ) -> Option<usize> {
        let Component::Rule(rule) = rule else {
            return None;
        };
        rule.body.iter().position(|atom| {
            matches!(atom, Atom::DataPropertyAtom { pred, args: (_, DArgument::Variable(_)) }
                if self.names.data_properties.id(&pred.0) == Some(property))
        })
    }

    /// Weakens the rules that have these gaps, so that no search meets them again: an endless rule is
    /// left out, and any other sees only known values. A rule is told by its text, so the gaps may
    /// come from another translation of it.
    pub fn close_gaps(&mut self, gaps: &[(Arc<Rule>, Gap)]) {
        for (source, gap) in gaps {
            let is_source =
                |axiom: &Axiom| matches!(axiom, Axiom::Rule(rule) if rule.text == source.text);
            for index in (0..self.kb.axioms.len()).rev() {
                if !is_source(&self.kb.axioms[index]) {
                    continue;
                }
                if *gap == Gap::Endless {
                    self.kb.axioms.remove(index);
                    self.origins.remove(index);
                } else if let Axiom::Rule(rule) = &mut self.kb.axioms[index] {
                    Arc::make_mut(rule).sees_known_values_only = true;
                }
            }
        }
        self.gaps.extend_from_slice(gaps);
    }
}

fn constants(arguments: &[Argument]) -> Vec<Option<DataRange>> {
    let constant = |argument: &Argument| match *argument {
        Argument::Constant(value) => Some(value),
        _ => None,
    };
    arguments.iter().map(constant).collect()
}

/// One draft for the atoms of the head, and one for each of its filters, since `B → F` is `B ∧ ¬F → ⊥`.
fn drafts(
    variables: &Variables,
    body: Vec<(usize, Part)>,
    head: Vec<(usize, Part)>,
) -> Result<Vec<Draft>, Faulty> {
    let mut draft = Draft {
        body: variables.nominals.clone(),
        ..Draft::default()
    };
    let is_constant = |x: Variable| variables.nominals.iter().any(|it| it.variables()[0] == x);
    let nominal = |x: Variable| {
        variables
            .nominals
            .iter()
            .find(|it| it.variables()[0] == x)?
            .concept()
    };
    let mut mentioned = Vec::new();
    for (place, part) in body {
        match part {
            Part::Filter(filter) => draft.filters.push((place, filter)),
            Part::Trivial(both) => mentioned.extend(both),
            // Two variables are one already, so what is left has an individual, or says nothing.
            Part::Atom(RuleAtom::Same(x, y)) => {
                let class = |one, other| Some(RuleAtom::Class(nominal(one)?, other));
                draft.body.extend(class(x, y).or_else(|| class(y, x)));
                mentioned.extend([x, y]);
            }
            Part::Atom(atom) => {
                draft.body.push(atom);
                mentioned.extend(atom.variables());
            }
        }
    }
    mentioned.sort_unstable();
    mentioned.dedup();
    mentioned.retain(|&x| variables.sorts[x] == Some(Sort::Object) && !is_constant(x));
    draft
        .body
        .extend(mentioned.iter().map(|&x| RuleAtom::Named(x)));

    let falsum = |place| {
        (
            place,
            RuleAtom::Class(Concept::BOTTOM, draft.body[0].variables()[0]),
        )
    };
    let (mut drafts, mut concluded) = (Vec::new(), Vec::new());
    for (place, part) in &head {
        let is_free = |x: &Variable| {
            variables.sorts[*x] == Some(Sort::Object) && !is_constant(*x) && !mentioned.contains(x)
        };
        match part {
            Part::Atom(atom) if atom.variables().iter().any(is_free) => {
                return Err((*place, RuleFault::Unbound));
            }
            Part::Atom(atom) => concluded.push((*place, *atom)),
            Part::Trivial(_) => {}
            Part::Filter(_) if draft.body.is_empty() => return Err((*place, RuleFault::Unbound)),
            Part::Filter(filter) => {
                let mut denial = Draft {
                    head: vec![falsum(*place)],
                    ..draft.clone()
                };
                denial.filters.push((
                    *place,
                    Filter {
                        holds: !filter.holds,
                        ..filter.clone()
                    },
                ));
                drafts.push(denial);
            }
        }
    }
    if head.is_empty() {
        concluded.push(falsum(0));
    }
    drafts.extend((!concluded.is_empty()).then_some(Draft {
        head: concluded,
        ..draft
    }));
    Ok(drafts)
}

//! The atoms of one rule, and the sorts that they give its variables.

use horned_owl::model::{self as owl, ArcStr, Atom, DArgument, IArgument};
use rustc_hash::FxHashMap;

use super::constants;
use crate::datatypes::Evaluator;
use crate::dl::{Argument, BuiltIn, Concept, Filter, Predicate, Role, RuleAtom, Variable};
use crate::owl::Builder;
use crate::translate::Translation;
use crate::translate::refusal::{Refusal, RuleFault};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Object,
    Data,
}

/// The variables of one rule.
#[derive(Default)]
pub(super) struct Variables<'a> {
    by_name: FxHashMap<&'a str, Variable>,
    /// By variable, a lesser one that the body says is the same, or itself.
    pub same: Vec<Variable>,
    /// By least variable. One that only sameness and difference mention is an object variable.
    pub sorts: Vec<Option<Sort>>,
    /// The nominal of each variable that stands for an individual.
    pub nominals: Vec<RuleAtom>,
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

    pub fn named(&mut self, variable: &'a owl::Variable<ArcStr>) -> Variable {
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

    pub fn constant(&mut self, nominal: Concept) -> Variable {
        let variable = self.fresh();
        self.sorts[variable] = Some(Sort::Object);
        self.nominals.push(RuleAtom::Class(nominal, variable));
        variable
    }
}

/// An atom, translated.
pub(super) enum Part {
    Atom(RuleAtom),
    Filter(Filter),
    /// It holds of any two individuals.
    Trivial([Variable; 2]),
}

/// Reads atoms. It interns what they name, and adds no axiom.
pub(super) struct AtomReader<'t, 'a> {
    pub translation: &'t mut Translation,
    pub variables: &'t mut Variables<'a>,
}

impl<'a> AtomReader<'_, 'a> {
    /// The outer error is that of a class expression, a data range or a literal.
    pub fn part(&mut self, atom: &'a Atom<ArcStr>) -> Result<Result<Part, RuleFault>, Refusal> {
        let filter = |predicate, arguments| {
            Part::Filter(Filter {
                predicate,
                arguments,
                holds: true,
            })
        };
        Ok(match atom {
            Atom::ClassAtom { pred, arg } => {
                let concept = self.translation.concept(pred)?;
                self.object(arg)
                    .map(|x| Part::Atom(RuleAtom::Class(concept, x)))
            }
            Atom::ObjectPropertyAtom { pred, args } => {
                let role = self.translation.role(pred);
                let (x, y) = (self.object(&args.0), self.object(&args.1));
                x.and_then(|x| {
                    Ok(match role.forward() {
                        Role::TOP => Part::Trivial([x, y?]),
                        _ => Part::Atom(RuleAtom::Role(role, x, y?)),
                    })
                })
            }
            Atom::DataPropertyAtom { pred, args } => {
                let (property, value) =
                    (self.translation.data_property(pred), self.datum(&args.1)?);
                let subject = match &args.0 {
                    DArgument::Variable(variable) => {
                        let variable = self.variables.named(variable);
                        self.variables.sorted(variable, Sort::Object)
                    }
                    DArgument::Literal(name) => Ok(self
                        .variables
                        .constant(self.translation.nominal(&Builder::atom_subject(name)))),
                };
                subject.and_then(|x| {
                    Ok(Part::Atom(match value? {
                        Argument::Constant(value) => RuleAtom::Class(
                            self.translation.data_counted(property, 1, None, value),
                            x,
                        ),
                        Argument::Input(value) | Argument::Output(value) => {
                            RuleAtom::Value(property, x, value)
                        }
                    }))
                })
            }
            Atom::DataRangeAtom { pred, arg } => {
                let range = self.translation.range_reader().data_range(pred)?;
                self.datum(arg)?
                    .map(|value| filter(Predicate::Range(range), vec![value]))
            }
            Atom::BuiltInAtom { pred, args } => {
                let Some(builtin) = BuiltIn::named(pred) else {
                    return Ok(Err(RuleFault::UnknownBuiltIn));
                };
                let arguments = args.iter().map(|argument| self.datum(argument));
                let arguments: Result<Vec<_>, _> = arguments.collect::<Result<_, _>>()?;
                arguments.and_then(|arguments| {
                    self.check_call(builtin, &arguments)?;
                    Ok(filter(Predicate::BuiltIn(builtin), arguments))
                })
            }
            Atom::SameIndividualAtom(x, y) => self.comparison([x, y], true),
            Atom::DifferentIndividualsAtom(x, y) => self.comparison([x, y], false),
        })
    }

    /// Sameness or difference, of two individuals or of two data variables.
    fn comparison(
        &mut self,
        pair: [&'a IArgument<ArcStr>; 2],
        holds: bool,
    ) -> Result<Part, RuleFault> {
        if let [IArgument::Variable(x), IArgument::Variable(y)] = pair {
            let both = [self.variables.named(x), self.variables.named(y)];
            if both
                .iter()
                .all(|&it| self.variables.sorts[it] == Some(Sort::Data))
            {
                let arguments = both.map(Argument::Input).into();
                return Ok(Part::Filter(Filter {
                    predicate: Predicate::Identity,
                    arguments,
                    holds,
                }));
            }
        }
        let (x, y) = (self.object(pair[0])?, self.object(pair[1])?);
        Ok(Part::Atom(if holds {
            RuleAtom::Same(x, y)
        } else {
            RuleAtom::Different(x, y)
        }))
    }

    fn object(&mut self, argument: &'a IArgument<ArcStr>) -> Result<Variable, RuleFault> {
        let variable = match argument {
            IArgument::Variable(variable) => self.variables.named(variable),
            IArgument::Individual(individual) => self
                .variables
                .constant(self.translation.nominal(individual)),
        };
        self.variables.sorted(variable, Sort::Object)
    }

    fn datum(
        &mut self,
        argument: &'a DArgument<ArcStr>,
    ) -> Result<Result<Argument, RuleFault>, Refusal> {
        Ok(match argument {
            DArgument::Literal(literal) => Ok(Argument::Constant(
                self.translation.range_reader().literal(literal)?,
            )),
            DArgument::Variable(variable) => {
                let variable = self.variables.named(variable);
                self.variables
                    .sorted(variable, Sort::Data)
                    .map(Argument::Input)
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
            .all(|&it| self.translation.ranges.is_value(it))
        {
            return Err(RuleFault::Foreign);
        }
        let checked =
            Evaluator::default().check_pattern(&self.translation.ranges, builtin, &constants);
        checked.map_err(RuleFault::Unevaluable)
    }
}

//! SWRL rules (W3C member submission 2004), read as DL-safe.
//!
//! A rule that cannot be used is left out with a warning, and never stops a run. `atoms` reads the
//! atoms, and `draft` decides how the data variables are bound.

mod atoms;
mod draft;

use std::sync::Arc;

use horned_owl::model::{self as owl, ArcStr, Atom, Component, DArgument, IArgument};

use self::atoms::{AtomReader, Part, Sort, Variables};
use self::draft::Draft;
use super::refusal::{MAX_ATOMS, RuleFault};
use super::{Refusal, Translation, Violation};
use crate::dl::{
    Argument, Axiom, Concept, DataProperties, DataRange, Filter, Gap, Rule, RuleAtom, Variable,
};
use crate::owl::Statement;
use crate::owl::manchester::Lexicon;

const SQWRL: &str = "http://sqwrl.stanford.edu/ontologies/built-ins/";

/// The fault, and the place of the atom among those of the body and then the head.
type Faulty = (usize, RuleFault);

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
            let mut reader = AtomReader {
                translation: self,
                variables: &mut variables,
            };
            let part = reader
                .part(atom)?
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
            let (body, filters, head) = draft.finish(self).map_err(refusal)?;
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

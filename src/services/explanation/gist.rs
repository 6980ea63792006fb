//! The part of each axiom that a justification needs (after Horridge, Parsia and Sattler 2008,
//! "Laconic and precise justifications in OWL").
//!
//! The *pieces* of an axiom are the operands without which it says less: conjuncts on the right,
//! disjuncts on the left, and the members of a long list. As many as can be are dropped, axiom
//! after axiom, so the goal still follows from all the gists together.

use horned_owl::model::{self as m, ArcStr, Component, Individual};

use super::search::Oracle;
use super::{Arguer, Goal};
use crate::owl::Statement;
use crate::owl::vocabulary::Term;
use crate::services::Stop;

type Ce = m::ClassExpression<ArcStr>;
type Bare = Component<ArcStr>;

/// An axiom without the pieces that an argument can do without.
#[derive(Clone, Debug)]
pub(crate) struct Gist {
    pub axiom: Bare,
    /// The innermost pieces that are left, as the whole axiom has them. An individual is `{a}`.
    pub pieces: Vec<Ce>,
}

/// Numbers the pieces in the order of reading, and copies an axiom with those that are wanted.
struct Cutter<'a> {
    is_wanted: &'a dyn Fn(u32) -> bool,
    count: u32,
    kept: Vec<Ce>,
}

impl Cutter<'_> {
    fn pieces<T>(
        &mut self,
        operands: &[T],
        shown: impl Fn(&T) -> Ce,
        cut: impl Fn(&mut Self, &T) -> T,
    ) -> Vec<T> {
        let mut wanted = Vec::new();
        for operand in operands {
            let (is_wanted, before) = ((self.is_wanted)(self.count), self.kept.len());
            self.count += 1;
            let operand_cut = cut(self, operand);
            if !is_wanted {
                self.kept.truncate(before);
            } else {
                wanted.push(operand_cut);
                let is_innermost = self.kept.len() == before;
                self.kept.extend(is_innermost.then(|| shown(operand)));
            }
        }
        wanted
    }

    /// A superclass of the expression if `widens`, or else a subclass.
    fn class(&mut self, class: &Ce, widens: bool) -> Ce {
        let (all, join, none): (_, fn(_) -> _, _) = match (class, widens) {
            (Ce::ObjectIntersectionOf(all), true) => (all, Ce::ObjectIntersectionOf, Term::Thing),
            (Ce::ObjectUnionOf(all), false) => (all, Ce::ObjectUnionOf, Term::Nothing),
            _ => {
                let mut class = class.clone();
                match &mut class {
                    Ce::ObjectSomeValuesFrom { bce, .. } | Ce::ObjectAllValuesFrom { bce, .. } => {
                        **bce = self.class(bce, widens);
                    }
                    Ce::ObjectComplementOf(bce) => **bce = self.class(bce, !widens),
                    _ => {}
                }
                return class;
            }
        };
        let mut left = self.pieces(all, Ce::clone, |cutter, it| cutter.class(it, widens));
        match left.len() {
            0 | 1 => left.pop().unwrap_or(crate::owl::iri(none.iri()).into()),
            _ => join(left),
        }
    }

    fn axiom(&mut self, axiom: &Bare) -> Bare {
        use Component as C;
        let nominal = |it: &Individual<ArcStr>| Ce::ObjectOneOf(vec![it.clone()]);
        let mut axiom = axiom.clone();
        match &mut axiom {
            C::SubClassOf(it) => {
                (it.sub, it.sup) = (self.class(&it.sub, false), self.class(&it.sup, true))
            }
            C::ClassAssertion(m::ClassAssertion { ce, .. })
            | C::ObjectPropertyDomain(m::ObjectPropertyDomain { ce, .. })
            | C::ObjectPropertyRange(m::ObjectPropertyRange { ce, .. })
            | C::DataPropertyDomain(m::DataPropertyDomain { ce, .. }) => *ce = self.class(ce, true),
            C::DisjointClasses(m::DisjointClasses(all))
            | C::EquivalentClasses(m::EquivalentClasses(all))
                if all.len() > 2 =>
            {
                *all = self.pieces(all, Ce::clone, |_, it| it.clone());
            }
            C::DifferentIndividuals(m::DifferentIndividuals(all))
            | C::SameIndividual(m::SameIndividual(all))
                if all.len() > 2 =>
            {
                *all = self.pieces(all, nominal, |_, it| it.clone());
            }
            _ => {}
        }
        axiom
    }
}

/// The gist with the wanted pieces, and the number of all.
fn cut(axiom: &Bare, is_wanted: &dyn Fn(u32) -> bool) -> (Gist, u32) {
    let mut cutter = Cutter {
        is_wanted,
        count: 0,
        kept: Vec::new(),
    };
    let axiom = cutter.axiom(axiom);
    let pieces = cutter.kept;
    (Gist { axiom, pieces }, cutter.count)
}

/// The halves of an axiom that says two things, or else the axiom.
fn readings(axiom: &Bare) -> Vec<Bare> {
    let inclusion = |sub: &Ce, sup: &Ce| {
        let (sub, sup) = (sub.clone(), sup.clone());
        m::SubClassOf { sub, sup }.into()
    };
    match axiom {
        Component::EquivalentClasses(m::EquivalentClasses(all)) if all.len() == 2 => {
            vec![inclusion(&all[0], &all[1]), inclusion(&all[1], &all[0])]
        }
        Component::DisjointUnion(m::DisjointUnion(class, all)) => vec![
            m::DisjointClasses(all.clone()).into(),
            inclusion(&Ce::ObjectUnionOf(all.clone()), &class.clone().into()),
        ],
        _ => vec![axiom.clone()],
    }
}

impl Arguer<'_> {
    /// For each premise of a justification of the goal, its gist if that is less than the whole.
    /// A justification is worth having without them, so after an interruption the rest have none.
    pub fn gists(&self, set: &[u32], goal: Goal) -> Result<Vec<Option<Gist>>, Stop> {
        let mut statements = Vec::from_iter(self.premises.statements_of(set).cloned());
        let (mut gists, mut at) = (Vec::new(), 0);
        for premise in set {
            let gist = match self.gist(&statements, at, goal) {
                Err(Stop::Interrupted) => None,
                gist => gist?,
            };
            if let Some(gist) = &gist {
                statements[at] = gist.axiom.clone().into();
            }
            gists.push(gist);
            at += self.premises.parts(premise).len();
        }
        Ok(gists)
    }

    fn gist(&self, statements: &[Statement], at: usize, goal: Goal) -> Result<Option<Gist>, Stop> {
        for reading in readings(&statements[at].component) {
            let count = cut(&reading, &|_| true).1;
            if count == 0 {
                continue;
            }
            let with = |pieces: &[u32]| cut(&reading, &|it| pieces.binary_search(&it).is_ok()).0;
            let entails = |pieces: &[u32]| {
                let own = with(pieces).axiom.into();
                let others = statements[..at].iter().chain(&statements[at + 1..]);
                self.follows(others.chain([&own]), goal)
            };
            let oracle = Oracle::plain(&entails, &self.settings.monitor);
            if let Some(needed) = oracle.confirm(Some((0..count).collect()))? {
                let is_less = needed.premises.len() < count as usize;
                return Ok(is_less.then(|| with(&needed.premises)));
            }
        }
        Ok(None)
    }
}

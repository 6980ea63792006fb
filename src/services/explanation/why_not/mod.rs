//! Why something does not follow: which parts of it fail, a model in which one does, and the axioms
//! that are usually missing.
//!
//! All of it is worked out on the question's locality module. A model of that is one of the whole
//! ontology, once every other class and property is left empty.

mod causes;
mod example;
mod inclusions;
mod pools;
mod told;

use horned_owl::model::{self as m, ArcStr, Component};

pub use self::causes::Cause;
pub(crate) use self::causes::cause;
pub(crate) use self::example::Example;
use self::inclusions::inclusions;
pub(crate) use self::inclusions::{Inclusion, Subject, path_end};
use self::told::{Told, conjuncts};
use super::{Arguer, Claims};
use crate::owl::{Iri, Statement};
use crate::services::Stop;

type Ce = m::ClassExpression<ArcStr>;
type Bare = Component<ArcStr>;

/// Definitions are written out within each other until there are this many parts.
const MAX_PARTS: usize = 64;

/// A conjunct of what was to follow.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub class: Ce,
    /// How many definitions were written out to reach it, beyond the first.
    pub depth: usize,
    pub follows: bool,
}

#[derive(Debug, Default)]
pub(crate) struct WhyNot {
    /// The first inclusion of the question that fails, if it has such a form.
    pub failed: Option<Inclusion>,
    /// Each is followed by the parts of its own definition, if it fails.
    pub parts: Vec<Part>,
    /// The innermost part that fails first, and a model in which it does.
    pub example: Option<(Ce, Example)>,
    pub hints: Vec<Vec<Bare>>,
}

/// Appends the conjuncts of `class`, with those of each one's definitions after it.
fn unfold<'a>(told: &Told<'a>, class: &'a Ce, path: &mut Vec<&'a Iri>, parts: &mut Vec<Part>) {
    for class in conjuncts(class) {
        parts.push(Part {
            class: class.clone(),
            depth: path.len(),
            follows: false,
        });
        if let Ce::Class(name) = class
            && !path.contains(&&name.0)
            && parts.len() < MAX_PARTS
        {
            path.push(&name.0);
            for definition in told.definitions(&name.0) {
                unfold(told, definition, path, parts);
            }
            path.pop();
        }
    }
}

impl Arguer<'_> {
    /// `None` if the goal does follow.
    pub fn why_not(&self, goal: &Claims) -> Result<Option<WhyNot>, Stop> {
        let module = self.module(goal);
        if self.entails(&module, Some(goal))? {
            return Ok(None);
        }
        let statements = Vec::from_iter(self.premises.statements_of(&module));
        let told = Told::new(&statements);
        let mut failing = Vec::from_iter(goal.iter().flat_map(|it| inclusions(it)));
        // One that cannot be asked, such as the functionality of a transitive property, is passed over.
        if goal.len() > 1 || failing.len() > 1 {
            let mut verdicts = self.hold(&statements, &failing)?.into_iter().flatten();
            failing.retain(|_| verdicts.next() == Some(false));
        }
        let mut why_not = WhyNot {
            hints: self.hints(&statements, &told, &failing, goal)?,
            ..WhyNot::default()
        };
        if let Some(failed) = failing.into_iter().next() {
            why_not.parts = self.parts(&statements, &told, &failed)?;
            let parts = &why_not.parts;
            let is_innermost = |at: usize| {
                let mut below = parts[at + 1..]
                    .iter()
                    .take_while(|it| it.depth > parts[at].depth);
                !parts[at].follows && below.all(|it| it.follows)
            };
            let part = (0..parts.len()).find(|&at| is_innermost(at));
            let part = part.map_or(&failed.wanted, |at| &parts[at].class);
            let example = self.example(&statements, &told, &failed.subject, part)?;
            why_not.example = example.map(|it| (part.clone(), it));
            why_not.failed = Some(failed);
        }
        Ok(Some(why_not))
    }

    /// For each inclusion, whether it follows; `None` if that is not decided for all.
    fn hold(
        &self,
        statements: &[&Statement],
        all: &[Inclusion],
    ) -> Result<Option<Vec<bool>>, Stop> {
        let axioms = Vec::from_iter(all.iter().map(Inclusion::axiom));
        match self.decide(statements.iter().copied(), &Vec::from_iter(&axioms)) {
            Ok((verdicts, None)) => Ok(verdicts),
            Ok(_) | Err(Stop::Undecided(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// Nothing if the superclass has no parts.
    fn parts(
        &self,
        statements: &[&Statement],
        told: &Told,
        failed: &Inclusion,
    ) -> Result<Vec<Part>, Stop> {
        let mut parts = Vec::new();
        unfold(told, &failed.wanted, &mut Vec::new(), &mut parts);
        if conjuncts(&failed.wanted).len() == 1 {
            parts.remove(0);
            parts.iter_mut().for_each(|part| part.depth -= 1);
        }
        if parts.is_empty() {
            return Ok(parts);
        }
        let each = parts.iter().map(|part| Inclusion {
            subject: failed.subject.clone(),
            wanted: part.class.clone(),
        });
        let verdicts = self.hold(statements, &Vec::from_iter(each))?;
        let (mut shown, mut settled) = (Vec::new(), usize::MAX);
        for (part, follows) in parts.into_iter().zip(verdicts.into_iter().flatten()) {
            if part.depth <= settled {
                settled = if follows { part.depth } else { usize::MAX };
                shown.push(Part { follows, ..part });
            }
        }
        Ok(shown)
    }
}

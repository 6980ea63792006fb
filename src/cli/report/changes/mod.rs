//! The inferences gained and lost between two versions, as text, Markdown and JSON.

mod json;

use horned_owl::model::{AnnotationSubject, Component};

pub(in crate::cli) use self::json::ComparisonJson;
use super::explanation::Case;
use super::prose::code;
use crate::cli::text::{ASIDE, BAD, GOOD, HEADING, Palette, count, plain};
use crate::{Axiom, Diff, Error, Explainer, Lexicon, Ontology, Snapshot};

/// How much is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::cli) enum Scope {
    Classes,
    Relations,
    Axioms,
}

impl Scope {
    pub fn parts(self) -> &'static [&'static str] {
        &["classes", "types", "relations", "axioms"][..2 + self as usize]
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Classes => "the class hierarchy and types, but no relations",
            Self::Relations => "the class hierarchy, types and relations, but no stated axioms",
            Self::Axioms => "the class hierarchy, types, relations and stated axioms",
        }
    }
}

/// One version: what it entails, and its ontology if that is at hand.
#[derive(Clone, Copy)]
pub(in crate::cli) struct Side<'a> {
    pub snapshot: &'a Snapshot,
    pub explainer: Option<&'a Explainer<'a>>,
}

/// A diff, with the names to show it by.
pub(in crate::cli) struct Comparison {
    pub scope: Scope,
    /// All of the changes, unless there is a limit.
    pub shown: Diff,
    pub lexicon: Lexicon,
    /// The numbers of all that was gained, lost and left undecided.
    totals: [usize; 3],
    sections: Vec<Section>,
}

/// The changes of one kind: the gained, and then the lost.
struct Section {
    title: &'static str,
    sides: [List; 2],
}

struct List {
    entries: Vec<Entry>,
    /// With those beyond the limit.
    total: usize,
}

struct Entry {
    axiom: Axiom,
    /// As `glaux explain --axiom` reads it.
    text: String,
}

/// The justifications of the changes that are shown, in their order: the gained, and then the lost.
#[derive(Default)]
pub(in crate::cli) struct Reasons<'a>([Vec<Option<Case<'a>>>; 2]);

impl Comparison {
    pub fn new(old: Side, new: Side, limit: Option<usize>) -> Result<Self, Error> {
        let mut diff = old.snapshot.diff(new.snapshot);
        let scope = match old.explainer.zip(new.explainer) {
            _ if !old.snapshot.has_relations() || !new.snapshot.has_relations() => Scope::Classes,
            None => Scope::Relations,
            Some(_) => Scope::Axioms,
        };
        if scope != Scope::Classes {
            diff.refine(old.explainer, new.explainer)?;
        }
        let shown = limit.map(|limit| diff.most_general(limit, old.snapshot, new.snapshot));
        let lexicon = match old.explainer.zip(new.explainer) {
            _ if diff.is_empty() => Lexicon::default(),
            Some((old, new)) if scope == Scope::Axioms => {
                names(&diff, old.ontology(), new.ontology())
            }
            _ => new.snapshot.lexicon_with(old.snapshot),
        };
        let sections = |diff: &Diff| diff.gained.sections().into_iter().zip(diff.lost.sections());
        let list = |axioms: Vec<Axiom>, total| {
            let entry = |axiom| Entry {
                text: lexicon.render(&axiom),
                axiom,
            };
            let mut entries = Vec::from_iter(axioms.into_iter().map(entry));
            if limit.is_none() {
                entries.sort_by_cached_key(|it| (it.text.to_lowercase(), it.text.clone()));
            }
            List { entries, total }
        };
        let totals = sections(&diff).map(|(gained, lost)| [gained.1.len(), lost.1.len()]);
        let all = sections(shown.as_ref().unwrap_or(&diff)).zip(totals);
        let sections = Vec::from_iter(all.map(|(((title, gained), (_, lost)), totals)| Section {
            title,
            sides: [list(gained, totals[0]), list(lost, totals[1])],
        }));
        let [gained, lost] = [&diff.gained, &diff.lost].map(|it| it.len() - it.undecided.len());
        Ok(Self {
            scope,
            totals: [
                gained,
                lost,
                diff.gained.undecided.len() + diff.lost.undecided.len(),
            ],
            shown: shown.unwrap_or(diff),
            lexicon,
            sections,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.totals == [0; 3]
    }

    /// How many changes lie beyond the limit.
    fn omitted(&self) -> usize {
        self.totals.iter().sum::<usize>() - self.shown.gained.len() - self.shown.lost.len()
    }

    /// `2 inferences gained, 1 lost`
    pub fn summary(&self) -> String {
        let [gained, lost, undecided] = self.totals;
        if self.is_empty() {
            return "no inference changed".to_owned();
        }
        let mut summary = format!("{} gained, {lost} lost", count(gained, "inference"));
        summary.extend((undecided > 0).then(|| format!(", {undecided} undecided")));
        summary.extend((self.omitted() > 0).then(|| format!(" ({} not shown)", self.omitted())));
        summary
    }

    /// Justifies what was gained in the new version, and what was lost in the old one.
    pub fn reasons<'a>(&self, old: Side<'a>, new: Side<'a>) -> Result<Reasons<'a>, Error> {
        let of_side = |side: usize, version: Side<'a>| {
            let entries = self.sections.iter().flat_map(|it| &it.sides[side].entries);
            let questions = Vec::from_iter(entries.map(|it| vec![it.axiom.clone()]));
            (version.explainer).map_or(Ok(Vec::new()), |it| justify(it, &questions))
        };
        Ok(Reasons([of_side(0, new)?, of_side(1, old)?]))
    }

    /// Whole lines, each after `indent`.
    pub fn text(&self, reasons: &Reasons, palette: Palette, indent: &str) -> String {
        let (mut lines, mut cases) = (Vec::new(), reasons.0.each_ref().map(|it| it.iter()));
        for Section { title, sides } in &self.sections {
            if sides.iter().any(|it| it.total > 0) {
                lines.push(palette.paint(HEADING, title));
            }
            let marks = [(GOOD, '+'), (BAD, '-')];
            for ((list, cases), (style, sign)) in sides.iter().zip(&mut cases).zip(marks) {
                for entry in &list.entries {
                    let line = palette.paint(style, format!("{sign} {}", plain(&entry.text)));
                    lines.push(format!("  {line}"));
                    let why = cases.next().into_iter().flatten();
                    let why = why.flat_map(|case| case.first_reason_text(palette));
                    lines.extend(why.map(|line| format!("      {line}")));
                }
                let rest = list
                    .rest()
                    .map(|it| palette.paint(ASIDE, format!("{sign} {it}")));
                lines.extend(rest.map(|it| format!("  {it}")));
            }
        }
        String::from_iter(lines.iter().map(|line| format!("{indent}{line}\n")))
    }

    /// Blocks to stand under a heading of the third level.
    pub fn markdown(&self, reasons: &Reasons) -> String {
        let (mut text, mut cases) = (String::new(), reasons.0.each_ref().map(|it| it.iter()));
        for Section { title, sides } in &self.sections {
            for ((list, cases), how) in sides.iter().zip(&mut cases).zip(["gained", "lost"]) {
                if list.total > 0 {
                    text += &format!("\n#### {title} {how} ({})\n\n", list.total);
                }
                for entry in &list.entries {
                    text += &format!("- {}\n", code(&entry.text));
                    let why = cases.next().into_iter().flatten();
                    let why = why.flat_map(Case::first_reason_markdown);
                    text.extend(why.map(|line| format!("  {line}\n")));
                }
                text.extend(list.rest().map(|it| format!("- {it}\n")));
            }
        }
        text
    }
}

impl List {
    fn rest(&self) -> Option<String> {
        let omitted = self.total - self.entries.len();
        (omitted > 0).then(|| format!("… {omitted} not shown"))
    }
}

impl<'a> Reasons<'a> {
    /// Each case, and whether its change was gained.
    pub fn cases(&self) -> impl Iterator<Item = (&Case<'a>, bool)> {
        let sides = self.0.iter().zip([true, false]);
        sides.flat_map(|(all, is_gained)| all.iter().flatten().map(move |it| (it, is_gained)))
    }
}

/// `None` for a statement that cannot be asked about, such as a rule.
fn justify<'a>(
    explainer: &'a Explainer,
    questions: &[Vec<Axiom>],
) -> Result<Vec<Option<Case<'a>>>, Error> {
    match Case::of_each(explainer, questions, 1) {
        Ok(cases) => Ok(cases
            .into_iter()
            .map(|it| it.explanation.holds().then_some(it))
            .collect()),
        Err(Error::Unsupported(_)) if questions.len() == 1 => Ok(vec![None]),
        Err(Error::Unsupported(_)) if !questions.is_empty() => {
            let (first, second) = questions.split_at(questions.len() / 2);
            let mut cases = justify(explainer, first)?;
            cases.extend(justify(explainer, second)?);
            Ok(cases)
        }
        Err(error) => Err(error),
    }
}

/// The new version's names, with the old labels of what it has none for.
fn names(diff: &Diff, old: &Ontology, new: &Ontology) -> Lexicon {
    let lost = diff.lost.sections();
    let lost = old.excerpt(lost.iter().flat_map(|it| &it.1));
    let is_relabelled = |axiom: &&Axiom| {
        matches!(&axiom.component, Component::AnnotationAssertion(it)
            if matches!(&it.subject, AnnotationSubject::IRI(iri) if new.label(iri).is_some()))
    };
    new.lexicon_with(&Vec::from_iter(
        lost.axioms().filter(|it| !is_relabelled(it)).cloned(),
    ))
}

//! The inferences gained and lost between two snapshots, as text, Markdown and JSON.

use serde::Serialize;

use super::json::Entity;
use super::prose::code;
use super::sort_titles;
use crate::Lexicon;
use crate::cli::text::count;
use crate::cli::text::{BAD, GOOD, HEADING, Palette, plain};
use crate::{Changes, Diff, Snapshot};

/// A diff, with the names to show it by.
pub(in crate::cli) struct Comparison {
    pub diff: Diff,
    pub lexicon: Lexicon,
}

#[derive(Serialize)]
pub(in crate::cli) struct ComparisonJson<'a> {
    gained: ChangesJson<'a>,
    lost: ChangesJson<'a>,
}

#[derive(Serialize)]
struct ChangesJson<'a> {
    unsatisfiable: Vec<Entity<'a>>,
    equivalences: Vec<Vec<Entity<'a>>>,
    subsumptions: Vec<Subsumption<'a>>,
    types: Vec<Type<'a>>,
}

#[derive(Serialize)]
struct Subsumption<'a> {
    subclass: Entity<'a>,
    superclass: Entity<'a>,
}

#[derive(Serialize)]
struct Type<'a> {
    individual: Entity<'a>,
    class: Entity<'a>,
}

const TITLES: [&str; 4] = [
    "Unsatisfiable classes",
    "Equivalences",
    "Subsumptions",
    "Types",
];

impl Comparison {
    pub fn new(old: &Snapshot, new: &Snapshot) -> Self {
        let diff = old.diff(new);
        let lexicon = (!diff.is_empty()).then(|| new.lexicon_with(old));
        Self {
            diff,
            lexicon: lexicon.unwrap_or_default(),
        }
    }

    /// `2 inferences gained, 1 lost`
    pub fn summary(&self) -> String {
        let (gained, lost) = (self.diff.gained.len(), self.diff.lost.len());
        match gained + lost {
            0 => "no inference changed".to_owned(),
            _ => format!("{} gained, {lost} lost", count(gained, "inference")),
        }
    }

    /// For each of [`TITLES`], axioms that `glaux explain --axiom` reads.
    fn axioms(&self, changes: &Changes) -> [Vec<String>; 4] {
        let name = |iri| self.lexicon.short_name(iri);
        let pairs = |pairs: &[(String, String)], keyword: &str| {
            let name = |iri| self.lexicon.short_name(iri);
            Vec::from_iter(
                (pairs.iter()).map(|(a, b)| format!("{} {keyword} {}", name(a), name(b))),
            )
        };
        let unsatisfiable = changes.unsatisfiable.iter();
        let equivalences = changes.equivalences.iter().map(|group| {
            match &Vec::from_iter(group.iter().map(|iri| name(iri)))[..] {
                [one, other] => format!("{one} EquivalentTo {other}"),
                all => format!("EquivalentClasses: {}", all.join(", ")),
            }
        });
        let mut lists = [
            Vec::from_iter(unsatisfiable.map(|it| format!("{} SubClassOf owl:Nothing", name(it)))),
            equivalences.collect(),
            pairs(&changes.subsumptions, "SubClassOf"),
            pairs(&changes.types, "Type"),
        ];
        lists.iter_mut().for_each(|list| sort_titles(list));
        lists
    }

    /// Each title with what was gained and what was lost under it.
    fn sections(&self) -> impl Iterator<Item = (&str, (Vec<String>, Vec<String>))> {
        let [gained, lost] = [&self.diff.gained, &self.diff.lost].map(|it| self.axioms(it));
        TITLES.into_iter().zip(gained.into_iter().zip(lost))
    }

    /// Whole lines, each after `indent`.
    pub fn text(&self, palette: Palette, indent: &str) -> String {
        let mut text = String::new();
        for (title, (gained, lost)) in self.sections() {
            if gained.len() + lost.len() > 0 {
                text += &format!("{indent}{}\n", palette.paint(HEADING, title));
            }
            for (axioms, style, sign) in [(gained, GOOD, '+'), (lost, BAD, '-')] {
                for axiom in axioms {
                    let line = palette.paint(style, format!("{sign} {}", plain(&axiom)));
                    text += &format!("{indent}  {line}\n");
                }
            }
        }
        text
    }

    /// Blocks to stand under a heading of the third level.
    pub fn markdown(&self) -> String {
        let mut text = String::new();
        for (title, (gained, lost)) in self.sections() {
            for (axioms, how) in [(gained, "gained"), (lost, "lost")] {
                if !axioms.is_empty() {
                    text += &format!("\n#### {title} {how} ({})\n\n", axioms.len());
                    text.extend(axioms.iter().map(|axiom| format!("- {}\n", code(axiom))));
                }
            }
        }
        text
    }

    pub fn json(&self) -> ComparisonJson<'_> {
        ComparisonJson {
            gained: ChangesJson::new(&self.diff.gained, &self.lexicon),
            lost: ChangesJson::new(&self.diff.lost, &self.lexicon),
        }
    }
}

impl<'a> ChangesJson<'a> {
    fn new(changes: &'a Changes, lexicon: &'a Lexicon) -> Self {
        let entity = |iri: &'a String| Entity::new(iri, lexicon);
        let entities = |iris: &'a Vec<String>| Vec::from_iter(iris.iter().map(entity));
        let subsumptions = changes.subsumptions.iter().map(|(sub, sup)| Subsumption {
            subclass: entity(sub),
            superclass: entity(sup),
        });
        let types = changes.types.iter().map(|(individual, class)| Type {
            individual: entity(individual),
            class: entity(class),
        });
        Self {
            unsatisfiable: entities(&changes.unsatisfiable),
            equivalences: changes.equivalences.iter().map(entities).collect(),
            subsumptions: subsumptions.collect(),
            types: types.collect(),
        }
    }
}

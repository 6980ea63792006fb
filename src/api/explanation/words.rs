//! Why something does not follow, as lines of text.

use horned_owl::model::{ClassAssertion, Component, SubClassOf};

use super::why_not::{Cause, Counterexample, Extent, WhyNot};
use crate::api::{ClassExpression as Ce, Lexicon};
use crate::services::explanation::why_not::path_end;

/// An outline shows this many elements, beside those that the question's failure is about.
const SHOWN: usize = 12;

impl Counterexample {
    /// An element on one line: its individuals, its types, and what it has to lack.
    pub fn describe(&self, element: usize, lexicon: &Lexicon) -> String {
        let name = |iri: &String| match **iri == *path_end() {
            true => "End".to_owned(),
            false => lexicon.short_name(iri).into_owned(),
        };
        let own = &self.elements[element];
        let lacks = own.lacks.iter().map(|it| format!("not {}", name(it)));
        let classes = Vec::from_iter(own.types.iter().map(name).chain(lacks)).join(", ");
        let names = Vec::from_iter(own.individuals.iter().map(name)).join(" = ");
        let title = if names.is_empty() {
            format!("x{}", element + 1)
        } else {
            names
        };
        if classes.is_empty() {
            title
        } else {
            format!("{title}: {classes}")
        }
    }

    /// The elements near the first as a tree, one edge on each line, with its depth. A last line
    /// tells of what is not shown.
    pub fn outline(&self, lexicon: &Lexicon) -> Vec<(usize, String)> {
        // Elements are in order of distance, so an element's first neighbour is its way back.
        let neighbours = |x| {
            let ends = self.edges.iter().filter(|it| !it.copy);
            let ends = ends.flat_map(|it| [(it.from, it.to), (it.to, it.from)]);
            ends.filter(move |it| it.0 == x).map(|it| it.1)
        };
        let parents = Vec::from_iter(
            (0..self.elements.len()).map(|x| neighbours(x).min().filter(|&it| it < x)),
        );
        let mut is_shown = Vec::from_iter((0..parents.len()).map(|x| x < SHOWN));
        let marked = (0..parents.len()).filter(|&x| !self.elements[x].lacks.is_empty());
        let loops = self
            .edges
            .iter()
            .filter(|it| it.copy && self.extent == Extent::Infinite);
        for end in marked
            .take(SHOWN / 4)
            .chain(loops.map(|it| it.from).take(SHOWN / 4))
        {
            std::iter::successors(Some(end), |&x| parents[x]).for_each(|x| is_shown[x] = true);
        }
        let (mut lines, mut shown) = (Vec::new(), 0);
        let mut pending = vec![(0, self.describe(0, lexicon), Some(0))];
        while let Some((depth, line, element)) = pending.pop() {
            lines.push((depth, line));
            let Some(x) = element else { continue };
            shown += 1;
            let (mut below, mut opened) = (Vec::new(), Vec::new());
            for edge in &self.edges {
                let (far, is_inverse) = match edge {
                    _ if edge.from == x => (edge.to, edge.inverse),
                    _ if edge.to == x && !edge.copy && parents[edge.from] == Some(x) => {
                        (edge.from, true)
                    }
                    _ => continue,
                };
                if !is_shown[far] || (!edge.copy && parents[x] == Some(far)) {
                    continue;
                }
                let opens = !edge.copy && parents[far] == Some(x) && !opened.contains(&far);
                opened.extend(opens.then_some(far));
                let (inverse, copy) = (
                    ["", "inverse "][usize::from(is_inverse)],
                    ["", "a new copy of "][usize::from(edge.copy)],
                );
                let (property, end) = (
                    lexicon.short_name(&edge.property),
                    self.describe(far, lexicon),
                );
                below.push((
                    depth + 1,
                    format!("{inverse}{property} {copy}{end}"),
                    opens.then_some(far),
                ));
            }
            pending.extend(below.into_iter().rev());
        }
        let rest = match self.elements.len() - shown {
            _ if self.extent == Extent::Infinite => {
                "and so on without end: no copy can serve twice".to_owned()
            }
            _ if self.extent == Extent::Excerpt => "and more, which is not shown".to_owned(),
            0 => return lines,
            rest => format!("and {}", crate::api::count(rest, "more element")),
        };
        lines.push((0, rest));
        lines
    }
}

impl WhyNot {
    /// All of it in words: headings, each with its lines and their depths. Whatever holds text from
    /// the ontology goes through `quote`.
    pub fn sections(
        &self,
        lexicon: &Lexicon,
        quote: &dyn Fn(&str) -> String,
    ) -> Vec<(String, Vec<(usize, String)>)> {
        let mut sections = Vec::new();
        let parts = self.parts.iter().map(|part| {
            let verdict = if part.follows {
                "follows"
            } else {
                "does not follow"
            };
            let class = quote(&lexicon.render_class_expression(&part.class));
            (part.depth, format!("{class} {verdict}"))
        });
        let heading = match self.failed.as_ref().map(|it| &it.component) {
            Some(
                Component::SubClassOf(SubClassOf { sup: class, .. })
                | Component::ClassAssertion(ClassAssertion { ce: class, .. }),
            ) if matches!(class, Ce::Class(_)) => {
                let name = quote(&lexicon.render_class_expression(class));
                format!("Of the definition of {name}:")
            }
            _ => "Of its parts:".to_owned(),
        };
        sections.extend((!self.parts.is_empty()).then(|| (heading, parts.collect())));
        sections.extend(self.counterexample.as_ref().map(|example| {
            let lines = example.outline(lexicon).into_iter();
            let lines = lines.map(|(depth, line)| (depth, quote(&line))).collect();
            (
                format!("A counterexample: {}", quote(&example.summary)),
                lines,
            )
        }));
        for hint in &self.hints {
            let causes = Vec::from_iter(hint.causes.iter().map(Cause::to_string)).join(", and ");
            let axioms = hint.axioms.iter().map(|it| (0, quote(&lexicon.render(it))));
            let heading = format!("A likely cause: {causes}. It would follow with:");
            sections.push((heading, axioms.collect()));
        }
        if self.hints.is_empty() {
            sections.push(("None of the usual causes was found.".to_owned(), Vec::new()));
        }
        sections
    }
}

//! One HTML file with a taxonomy, explanations or a diff.
//!
//! The page is a fixed script and style, and the results as JSON. The script makes elements only
//! for what is unfolded, and puts text into them only as text, so no label can become markup. A
//! content security policy keeps the page from loading anything.

mod cases;
mod data;

use std::io::{self, Write};
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use self::data::{Change, Data, Entity, Node, Part};
use super::stack::on_deep_stack;
use super::{Changes, Diff, Error, Explainer, Hierarchy, Lexicon, Warning};

/// What [`Explainer::page`] explains of an ontology with more root causes.
const MOST_ROOTS: usize = 50;
const REPAIRS_PER_ROOT: usize = 3;

/// A web page that needs no other file. Add what it is to show, and then [`write`](Self::write) it.
///
/// ```
/// let ontology = glaux::Ontology::load("ontologies/cafe.omn")?;
/// let mut html = Vec::new();
/// glaux::Explainer::new(&ontology)?.page("The café")?.write(&mut html)?;
/// assert!(html.starts_with(b"<!doctype html>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Page<'a> {
    lexicon: &'a Lexicon,
    data: Data,
    /// By IRI, the place in `data.entities`.
    places: FxHashMap<String, usize>,
}

impl<'a> Page<'a> {
    /// An empty page, which will show entities by the names of this lexicon.
    pub fn new(title: &str, lexicon: &'a Lexicon) -> Self {
        let data = Data {
            title: title.to_owned(),
            ..Data::default()
        };
        Self {
            lexicon,
            data,
            places: FxHashMap::default(),
        }
    }

    fn entity(&mut self, iri: &str) -> usize {
        self.named_by(self.lexicon, iri)
    }

    fn named_by(&mut self, lexicon: &Lexicon, iri: &str) -> usize {
        if let Some(&place) = self.places.get(iri) {
            return place;
        }
        let (title, identifier) = (lexicon.title(iri), lexicon.identifier(iri));
        let identifier = if identifier == title {
            String::new()
        } else {
            identifier
        };
        let (start, end) = iri.split_at(iri.rfind(['/', '#', '_']).map_or(0, |at| at + 1));
        let namespace = self.data.namespace(start);
        let entity = Entity(title, identifier, namespace, end.to_owned());
        self.places.insert(iri.to_owned(), self.data.entities.len());
        self.data.entities.push(entity);
        self.data.entities.len() - 1
    }

    /// Adds a sentence below the title.
    pub fn note(&mut self, text: &str) -> &mut Self {
        self.data.notes.push(text.to_owned());
        self
    }

    /// Says at the top that the results are incomplete, if one of these warnings makes them so.
    /// They take the place of any that were given before.
    pub fn warnings(&mut self, warnings: &[Warning]) -> &mut Self {
        let losses = warnings.iter().filter(|it| it.may_lose_inferences());
        self.data.warnings = Vec::from_iter(losses.map(|it| format!("Incomplete: {}", it.message)));
        self
    }

    /// Adds a hierarchy as a tree. What is unsatisfiable in it is listed before all else.
    pub fn hierarchy(&mut self, hierarchy: &Hierarchy) -> &mut Self {
        let first = self.data.nodes.len();
        let groups = hierarchy.groups().filter(|it| !it.is_bottom());
        let groups = Vec::from_iter(groups);
        let mut places = vec![0; hierarchy.size()];
        (groups.iter().zip(first..)).for_each(|(group, place)| places[group.index()] = place);
        for group in groups {
            let members = group.members().map(|iri| self.entity(iri)).collect();
            let parents = group.parents();
            let parents =
                parents.map(|it| 2 * places[it.index()] + usize::from(!group.is_stated_below(it)));
            self.data.nodes.push(Node(members, parents.collect()));
        }
        for iri in hierarchy.unsatisfiable() {
            let entity = self.entity(iri);
            self.data.unsatisfiable.push(entity);
        }
        self
    }

    /// Adds what was gained and lost, and marks the gained links in the tree. `lexicon` has the
    /// names of both versions, as [`Snapshot::lexicon_with`](crate::Snapshot::lexicon_with) gives them.
    pub fn diff(&mut self, diff: &Diff, lexicon: &Lexicon) -> &mut Self {
        self.changes(&diff.gained, true, lexicon);
        self.changes(&diff.lost, false, lexicon);
        self
    }

    fn changes(&mut self, changes: &Changes, is_gained: bool, lexicon: &Lexicon) {
        for (heading, axioms) in changes.sections() {
            for axiom in axioms {
                let rendered = || lexicon.0.render_with_spans(&axiom.component, &[]);
                let (text, spans) = on_deep_stack(rendered);
                let (mut parts, mut done) = (Vec::new(), 0);
                for (place, iri) in spans.names {
                    parts.push(Part::Text(text[done..place.start].to_owned()));
                    parts.push(Part::Entity(self.named_by(lexicon, &iri)));
                    done = place.end;
                }
                parts.push(Part::Text(text[done..].to_owned()));
                self.data.changes.push(Change(heading, is_gained, parts));
            }
        }
    }

    /// Writes the page, in UTF-8.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        // Within a script element, only `<` can start something that ends it.
        let data = serde_json::to_string(&self.data)?.replace('<', "\\u003c");
        let (style, script) = (include_str!("page.css"), include_str!("page.js"));
        write!(
            out,
            include_str!("page.html"),
            style = style,
            data = data,
            script = script
        )
    }
}

impl Explainer<'_> {
    /// A page with the class hierarchy, and before it the first root causes with their repairs; or,
    /// for an inconsistent ontology, its explanation and repairs. If the explanations fail or reach a
    /// deadline, the page has those that were found, and says so.
    pub fn page(&self, title: &str) -> Result<Page<'_>, Error> {
        let mut page = Page::new(title, self.ontology().lexicon());
        page.warnings(self.reasoner().warnings());
        if !self.reasoner().is_consistent()? {
            let repairs = self.repair_inconsistency(REPAIRS_PER_ROOT)?;
            let explanation = self.explain_inconsistency(1)?;
            page.explanation("The ontology is inconsistent", &explanation, &repairs);
            return Ok(page);
        }
        page.hierarchy(self.reasoner().classify()?);
        let mut found = 0;
        let diagnosis = self.diagnose(1, |_, _| {
            found += 1;
            match found < MOST_ROOTS {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        })?;
        if !diagnosis.unexplained.is_empty() {
            page.note("Only the first root causes are explained here; `glaux explain` goes on.");
        }
        let outcome = page.diagnosis(self, &diagnosis);
        if let Some(error) = diagnosis.error.or(outcome.err()) {
            page.note(&format!("The explanations are partial: {error}."));
        }
        Ok(page)
    }
}

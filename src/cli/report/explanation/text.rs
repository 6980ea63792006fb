//! Explanations for a terminal.

use super::premises::Listing;
use super::{Case, NO_REPAIR, Quote, SHARED, foremost, impact, note, repair_caption};
use crate::cli::text::{ASIDE, BAD, HEADING, Palette, plain};
use crate::{Justification, Ontology, Premise, SharedAxiom};

/// Where the list of identifiers goes on to another line.
const WIDTH: usize = 100;

fn axiom(listing: &Listing, step: &[Premise], palette: Palette) -> String {
    let text = listing.axiom(step);
    let (mut line, mut done) = (String::new(), 0);
    for place in &step[0].marked {
        line += &plain(&text[done..place.start]);
        line += &palette.paint(HEADING, plain(&text[place.clone()]));
        done = place.end;
    }
    line += &plain(&text[done..]);
    let places = listing.places(step).map(|it| format!("[{}]", plain(&it)));
    line.extend(places.map(|it| format!("  {}", palette.paint(ASIDE, it))));
    line
}

impl Case<'_> {
    pub fn text(&self, palette: Palette) -> String {
        let quote: Quote = &|text| plain(text).into_owned();
        let mut lines = vec![match self.explanation.holds() {
            true => palette.paint(HEADING, self.heading(quote) + ", because"),
            false => palette.paint(BAD, self.heading(quote)),
        }];
        for (index, justification) in self.explanation.justifications.iter().enumerate() {
            let caption = self.caption(index);
            let indent = if caption.is_some() { "    " } else { "  " };
            lines.extend(caption.map(|caption| format!("  {caption}:")));
            let own = self.justification_text(justification, palette);
            lines.extend(own.iter().map(|line| format!("{indent}{line}")));
        }
        for (heading, items) in self.sections(quote) {
            lines.push(format!("  {heading}"));
            lines.extend(
                items
                    .iter()
                    .map(|(depth, it)| format!("{}{it}", "  ".repeat(depth + 2))),
            );
        }
        lines.extend(self.dependants(quote).map(|line| format!("  {line}")));
        for (index, repair) in self.repairs.iter().flatten().enumerate() {
            let listing = Listing::new(self.ontology, &repair.premises, self.gives_all_lines);
            lines.push(format!("  {}: remove", repair_caption(index, repair)));
            let axioms = repair.premises.chunks(1);
            lines.extend(axioms.map(|it| format!("    {}", axiom(&listing, it, palette))));
        }
        if self.repairs.as_ref().is_some_and(Vec::is_empty) {
            lines.push(format!("  {NO_REPAIR}"));
        }
        lines.join("\n")
    }

    /// The lines of the first justification alone.
    pub fn first_reason_text(&self, palette: Palette) -> Vec<String> {
        let first = self.explanation.justifications.first();
        first.map_or(Vec::new(), |it| self.justification_text(it, palette))
    }

    fn justification_text(&self, justification: &Justification, palette: Palette) -> Vec<String> {
        let premises = &justification.premises;
        let mut listing = Listing::new(self.ontology, premises, self.gives_all_lines);
        let (width, mut lines) = (justification.steps().count().to_string().len(), Vec::new());
        for (number, step) in (1..).zip(justification.steps()) {
            lines.push(format!(
                "{number:width$}. {}",
                axiom(&listing, step, palette)
            ));
            let gist = listing.gist(step);
            lines.extend(gist.map(|it| format!("{:width$}  what matters: {}", "", plain(&it))));
        }
        // An identifier without a digit is a word, and says no more than the label does.
        let entities = listing.introductions(premises).into_iter();
        let codes = entities.filter(|it| it.identifier.contains(|c: char| c.is_ascii_digit()));
        let mut legend = Vec::<String>::new();
        for entry in codes.map(|it| format!("{} {}", plain(it.name), plain(&it.identifier))) {
            match legend.last_mut() {
                None => legend.push(format!("Identifiers: {entry}")),
                Some(line) if line.len() + entry.len() < WIDTH => *line += &format!(", {entry}"),
                Some(line) => {
                    line.push(',');
                    legend.push(format!("  {entry}"));
                }
            }
        }
        lines.extend(legend.iter().map(|line| palette.paint(ASIDE, line)));
        lines.extend(note(justification).map(str::to_owned));
        lines
    }
}

pub(in crate::cli) fn shared_text(
    ontology: &Ontology,
    shared: &[SharedAxiom],
    gives_all_lines: bool,
    palette: Palette,
) -> String {
    let (listed, more) = foremost(shared);
    let listing = Listing::new(
        ontology,
        listed.iter().map(|it| &it.premise),
        gives_all_lines,
    );
    let mut lines = vec![palette.paint(HEADING, SHARED)];
    for one in listed {
        let axiom = axiom(&listing, std::slice::from_ref(&one.premise), palette);
        lines.push(format!("  {}: {axiom}", impact(one)));
    }
    lines.extend(more.map(|more| format!("  {more}")));
    lines.join("\n")
}

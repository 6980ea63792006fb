//! Explanations for a pull request.

use super::premises::{Introduction, Listing};
use super::{Case, NO_REPAIR, SHARED, foremost, impact, note, repair_caption};
use crate::cli::report::prose::code;
use crate::{Justification, Ontology, Premise, SharedAxiom};

/// The label, and the identifier as a link if the IRI is an address on the web.
fn entity(entity: &Introduction) -> String {
    let (name, identifier) = (code(entity.name), code(&entity.identifier));
    if !["http://", "https://"]
        .iter()
        .any(|it| entity.iri.starts_with(it))
    {
        return format!("{name} {identifier}");
    }
    let address = String::from_iter(entity.iri.bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-._~:/?#=%+,".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    }));
    format!("{name} [{identifier}]({address})")
}

/// An item of a list, without its marker.
fn item<'a>(listing: &mut Listing<'a>, step: &'a [Premise]) -> String {
    let mut item = code(&listing.axiom(step));
    item.extend(listing.places(step).map(|it| format!(" in {}", code(&it))));
    item.extend(
        listing
            .gist(step)
            .map(|it| format!("; **what matters:** {}", code(&it))),
    );
    let entities = Vec::from_iter(listing.introductions(step).iter().map(entity));
    item.extend((!entities.is_empty()).then(|| format!(" ({})", entities.join(", "))));
    item
}

impl Case<'_> {
    fn items(&self, justification: &Justification) -> Vec<String> {
        let mut listing =
            Listing::new(self.ontology, &justification.premises, self.gives_all_lines);
        let steps = (1..).zip(justification.steps());
        Vec::from_iter(
            steps.map(|(number, step)| format!("{number}. {}", item(&mut listing, step))),
        )
    }

    /// The numbered list of the first justification alone.
    pub fn first_reason_markdown(&self) -> Vec<String> {
        let first = self.explanation.justifications.first();
        first.map_or(Vec::new(), |it| self.items(it))
    }

    pub fn markdown(&self) -> String {
        let mut blocks = vec![format!("### {}", self.heading(&code))];
        for (index, justification) in self.explanation.justifications.iter().enumerate() {
            blocks.extend(self.caption(index).map(|caption| format!("**{caption}**")));
            let items = self.items(justification);
            blocks.extend(Some(items.join("\n")).filter(|it| !it.is_empty()));
            blocks.extend(note(justification).map(str::to_owned));
        }
        for (heading, items) in self.sections(&code) {
            let items = items
                .iter()
                .map(|(depth, it)| format!("{}- {it}", "  ".repeat(*depth)));
            blocks.push(heading);
            blocks.extend(Some(Vec::from_iter(items).join("\n")).filter(|it| !it.is_empty()));
        }
        blocks.extend(self.dependants(&code));
        for (index, repair) in self.repairs.iter().flatten().enumerate() {
            let mut listing = Listing::new(self.ontology, &repair.premises, self.gives_all_lines);
            blocks.push(format!("**{}**: remove", repair_caption(index, repair)));
            let items = repair.premises.chunks(1);
            let items = items.map(|it| format!("- {}", item(&mut listing, it)));
            blocks.push(Vec::from_iter(items).join("\n"));
        }
        if self.repairs.as_ref().is_some_and(Vec::is_empty) {
            blocks.push(NO_REPAIR.to_owned());
        }
        blocks.join("\n\n")
    }
}

pub(in crate::cli) fn shared_markdown(
    ontology: &Ontology,
    shared: &[SharedAxiom],
    gives_all_lines: bool,
) -> String {
    let (listed, more) = foremost(shared);
    let mut listing = Listing::new(
        ontology,
        listed.iter().map(|it| &it.premise),
        gives_all_lines,
    );
    let mut lines = vec![format!("### {SHARED}\n")];
    for one in listed {
        let axiom = item(&mut listing, std::slice::from_ref(&one.premise));
        lines.push(format!("- **{}:** {axiom}", impact(one)));
    }
    lines.extend(more.map(|more| format!("- {more}")));
    lines.join("\n")
}

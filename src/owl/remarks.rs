//! What a reader has to say about a document that it did read, and the warnings that this makes.

use std::collections::BTreeMap;

use super::Iri;
use super::error::{Warning, WarningKind, quote};
use super::misspelling::Likely;

/// The misspelt names of one document that are reported one by one.
const MISSPELLINGS: usize = 10;

#[derive(Default)]
pub(super) struct Remarks {
    slips: Vec<Slip>,
    /// The IRIs in use that were meant as standard terms.
    pub misspelt: BTreeMap<Iri, Likely>,
    /// Further warnings, each as a sentence without the file's name.
    pub others: Vec<(WarningKind, String)>,
}

/// One way in which a document breaks its syntax and is read all the same.
struct Slip {
    reading: &'static str,
    example: String,
    count: usize,
}

impl Remarks {
    /// Notes a slip. `reading` says what the slip is and what was made of it.
    pub fn forgive(&mut self, reading: &'static str, example: impl FnOnce() -> String) {
        match self.slips.iter_mut().find(|it| it.reading == reading) {
            Some(slip) => slip.count += 1,
            None => self.slips.push(Slip {
                reading,
                example: example(),
                count: 1,
            }),
        }
    }

    /// Takes over the slips that were met before the document's reader ran.
    pub fn add_slips(&mut self, mut earlier: Self) {
        self.slips.append(&mut earlier.slips);
    }

    /// The warnings about the file of this name.
    pub fn warnings(&self, name: &str) -> Vec<Warning> {
        let slips = self.slips.iter().map(|slip| {
            let more = match slip.count {
                1 => String::new(),
                count => format!(" and {} more", count - 1),
            };
            let sentence = format!("{}: {}{more}", slip.reading, quote(&slip.example));
            (WarningKind::Guess, sentence)
        });
        let mut misspelt = Vec::from_iter(&self.misspelt);
        misspelt.sort_by_key(|it| !it.1.is_logical);
        let unnamed = misspelt.len().saturating_sub(MISSPELLINGS);
        let misspelt = misspelt.iter().take(MISSPELLINGS).map(|(iri, likely)| {
            let kind = match likely.is_logical {
                true => WarningKind::Unmapped,
                false => WarningKind::Misspelt,
            };
            (kind, likely.report(iri))
        });
        let unnamed = (unnamed > 0).then(|| {
            let sentence = format!("{unnamed} more IRI(s) look like misspelt standard terms");
            (WarningKind::Misspelt, sentence)
        });
        let all = slips
            .chain(misspelt)
            .chain(unnamed)
            .chain(self.others.iter().cloned());
        all.map(|(kind, sentence)| Warning::new(kind, &format!("{name}: {sentence}")))
            .collect()
    }
}

//! The taxonomy in which existential restrictions count as classes.

use super::{Hierarchy, Services, Stop};
use crate::dl::{Class, Role};

impl Services<'_> {
    /// Classifies with a fresh class for each `∃role.filler`. Those follow the knowledge base's own
    /// classes, in order. The knowledge base is consistent.
    pub fn classify_with_links(&self, links: &[(Role, Class)]) -> Result<Hierarchy, Stop> {
        let mut kb = self.kb.clone();
        for &(role, filler) in links {
            let filler = kb.concepts.class(filler);
            let link = kb.concepts.some(role, filler);
            kb.define(link);
        }
        self.ask(&kb, |session| session.classify())
    }
}

//! Results in each output format.

pub(super) mod changes;
pub(super) mod dot;
pub(super) mod explanation;
pub(super) mod json;
pub(super) mod prose;
pub(super) mod tree;

use crate::{Group, Hierarchy, Lexicon};

/// A hierarchy, ready to be shown.
pub(super) struct View<'a> {
    pub hierarchy: &'a Hierarchy,
    pub lexicon: &'a Lexicon,
}

impl View<'_> {
    /// The members' titles in alphabetical order, after the top's or bottom's own.
    fn titles(&self, group: Group) -> Vec<String> {
        let mut titles = Vec::from_iter(group.members().map(|iri| self.lexicon.title(iri)));
        sort_titles(&mut titles[usize::from(group.is_top() || group.is_bottom())..]);
        titles
    }
}

pub(super) fn sort_titles(titles: &mut [String]) {
    titles.sort_by_cached_key(|title| (title.to_lowercase(), title.clone()));
}

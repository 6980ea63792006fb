//! What the RDF formats share: triples are written in blocks, one for each subject.

use horned_owl::model::{ArcStr, OntologyID};

use super::Serializer;
use super::spelling::Buffer;
use super::triples::{Mapping, Node};
use crate::owl::Statement;

/// A way to write triples. A block holds properties of one subject.
pub(super) trait Notation {
    const HAS_LISTS_OF_LITERALS: bool;
    fn start(&mut self, out: &mut Buffer);
    /// Starts a block with its first property. Returns the text that ends the block.
    fn open(&mut self, out: &mut Buffer, subject: &Node, predicate: &str, object: &Node) -> String;
    fn property(&mut self, out: &mut Buffer, predicate: &str, object: &Node);
    fn finish(&mut self, out: &mut Buffer);
}

/// Writes adjacent triples about one IRI as one block, and then those about blank nodes.
pub(super) struct Graph<N> {
    notation: N,
    /// The subject of the open block, and the text that will end it.
    subject: String,
    ending: String,
    /// The blocks that follow the open one.
    later: String,
    labels: usize,
}

impl<N: Notation> Graph<N> {
    pub fn new(notation: N) -> Self {
        let empty = String::new;
        Self {
            notation,
            subject: empty(),
            ending: empty(),
            later: empty(),
            labels: 0,
        }
    }

    fn write<'a>(&mut self, out: &mut Buffer, map: impl FnOnce(&mut Mapping<'a>)) {
        let mut mapping = Mapping::new(self.labels, N::HAS_LISTS_OF_LITERALS);
        map(&mut mapping);
        self.labels = mapping.labels;
        for (subject, predicate, object) in &mapping.triples {
            if !self.ending.is_empty() && *subject == self.subject {
                self.notation.property(out, predicate, object);
            } else {
                self.close(out);
                self.ending = self
                    .notation
                    .open(out, &Node::Iri(subject), predicate, object);
                str::clone_into(subject, &mut self.subject);
            }
        }
        let is_open = !self.ending.is_empty();
        if is_open {
            std::mem::swap(&mut out.text, &mut self.later);
        }
        for (subject, properties) in &mapping.blocks {
            let ending = self
                .notation
                .open(out, subject, properties[0].0, &properties[0].1);
            properties[1..]
                .iter()
                .for_each(|it| self.notation.property(out, it.0, &it.1));
            out.put([&ending]);
        }
        if is_open {
            std::mem::swap(&mut out.text, &mut self.later);
        }
        if self.later.len() > 1 << 20 {
            self.close(out);
        }
    }

    fn close(&mut self, out: &mut Buffer) {
        out.put([&self.ending, &self.later]);
        self.ending.clear();
        self.later.clear();
    }
}

impl<N: Notation> Serializer for Graph<N> {
    fn start(&mut self, out: &mut Buffer, id: &OntologyID<ArcStr>, header: &[&Statement]) {
        self.notation.start(out);
        self.write(out, |mapping| mapping.header(id, header));
    }

    fn statement(&mut self, out: &mut Buffer, statement: &Statement) {
        self.write(out, |mapping| {
            mapping.axiom(&statement.component, &statement.ann)
        });
    }

    fn finish(&mut self, out: &mut Buffer) {
        self.close(out);
        self.notation.finish(out);
    }
}

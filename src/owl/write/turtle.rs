//! Turtle.

use horned_owl::model::Literal;

use super::graph::Notation;
use super::spelling::{Buffer, Prefixes, is_illegal_in_iri};
use super::triples::Node;
use crate::owl::vocabulary::Term;

pub(super) struct Turtle(pub Prefixes);

impl Notation for Turtle {
    const HAS_LISTS_OF_LITERALS: bool = true;

    fn start(&mut self, out: &mut Buffer) {
        for (name, expansion) in &self.0.all {
            out.put(["@prefix ", name, ": <", expansion, "> .\n"]);
        }
    }

    fn open(&mut self, out: &mut Buffer, subject: &Node, predicate: &str, object: &Node) -> String {
        out.put(["\n"]);
        self.node(out, subject, 0);
        out.put([" "]);
        self.pair(out, predicate, object, 1);
        " .\n".to_owned()
    }

    fn property(&mut self, out: &mut Buffer, predicate: &str, object: &Node) {
        out.put([" ;\n  "]);
        self.pair(out, predicate, object, 1);
    }

    fn finish(&mut self, _: &mut Buffer) {}
}

impl Turtle {
    fn pair(&self, out: &mut Buffer, predicate: &str, object: &Node, depth: usize) {
        if predicate == Term::Type.iri() {
            out.put(["a"]);
        } else {
            self.iri(out, predicate);
        }
        out.put([" "]);
        self.node(out, object, depth);
    }

    fn node(&self, out: &mut Buffer, node: &Node, depth: usize) {
        match node {
            Node::Iri(iri) => self.iri(out, iri),
            Node::Label(label) => out.put(["_:", label]),
            Node::Blank(properties) if properties.is_empty() => out.put(["[]"]),
            Node::Blank(properties) => {
                for (index, (predicate, object)) in properties.iter().enumerate() {
                    out.put([if index == 0 { "[" } else { " ;" }]);
                    out.line(depth + 1);
                    self.pair(out, predicate, object, depth + 1);
                }
                out.line(depth);
                out.put(["]"]);
            }
            Node::List(items) => {
                out.put(["( "]);
                for item in items {
                    self.node(out, item, depth);
                    out.put([" "]);
                }
                out.put([")"]);
            }
            Node::Constant(text, datatype) => self.typed(out, text, datatype.iri()),
            Node::Literal(Literal::Datatype {
                literal,
                datatype_iri,
            }) => self.typed(out, literal, datatype_iri),
            Node::Literal(Literal::Simple { literal }) => string(out, literal),
            Node::Literal(Literal::Language { literal, lang }) => {
                string(out, literal);
                super::language(lang, &mut out.text);
            }
        }
    }

    fn typed(&self, out: &mut Buffer, text: &str, datatype: &str) {
        string(out, text);
        out.put(["^^"]);
        self.iri(out, datatype);
    }

    fn iri(&self, out: &mut Buffer, iri: &str) {
        if let Some((prefix, local)) = self.0.abbreviate(iri) {
            return out.put([prefix, ":", local]);
        }
        out.put(["<"]);
        out.escaped(iri, is_illegal_in_iri, |out, character| match character {
            // The OWL API refuses a space even as a code point, and every reader makes this of it.
            ' ' => out.put(["%20"]),
            _ => code_point(out, character),
        });
        out.put([">"]);
    }
}

fn string(out: &mut Buffer, text: &str) {
    out.put(["\""]);
    let special = |byte| (byte < b' ') | matches!(byte, b'"' | b'\\');
    out.escaped(text, special, |out, character| match character {
        '"' | '\\' | '\n' | '\r' | '\t' => out.text.extend(character.escape_default()),
        _ => code_point(out, character),
    });
    out.put(["\""]);
}

fn code_point(out: &mut Buffer, character: char) {
    out.number(format_args!("\\u{:04X}", u32::from(character)));
}

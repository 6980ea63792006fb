//! Functional syntax, one statement to a line.

use horned_owl::model::{ArcStr, Literal, OntologyID};

use super::Serializer;
use super::spelling::{self, Buffer, Prefixes};
use crate::owl::structural::Keyword;
use crate::owl::structural::walk::{self, Detail, Visitor};
use crate::owl::{Iri, Kind, Statement};

/// The statement for a message: one line of functional syntax, without its annotations or any
/// control character.
pub(crate) fn render(statement: &Statement, prefixes: &[(String, String)]) -> String {
    let (prefixes, mut out) = (Prefixes::new(prefixes), Buffer::default());
    walk::component(
        &statement.component,
        &mut Line {
            is_message: true,
            ..Line::new(&mut out, &prefixes)
        },
    );
    crate::owl::error::printable(&out.text)
}

pub(super) struct Functional(pub Prefixes);

impl Serializer for Functional {
    fn start(&mut self, out: &mut Buffer, id: &OntologyID<ArcStr>, header: &[&Statement]) {
        for (name, expansion) in &self.0.all {
            out.put(["Prefix(", name, ":=<", expansion, ">)\n"]);
        }
        out.put(["\nOntology("]);
        let mut line = Line::new(out, &self.0);
        for iri in id
            .iri
            .iter()
            .flat_map(|iri| [Some(iri), id.viri.as_ref()])
            .flatten()
        {
            line.space();
            line.full_iri(iri);
        }
        out.put(["\n"]);
        header
            .iter()
            .for_each(|statement| self.statement(out, statement));
        out.put(["\n"]);
    }

    fn statement(&mut self, out: &mut Buffer, statement: &Statement) {
        walk::statement(statement, &mut Line::new(out, &self.0));
        out.put(["\n"]);
    }

    fn finish(&mut self, out: &mut Buffer) {
        out.put([")\n"]);
    }
}

struct Line<'w> {
    out: &'w mut Buffer,
    prefixes: &'w Prefixes,
    needs_space: bool,
    depth: usize,
    /// The keyword of the whole statement.
    outermost: Option<Keyword>,
    is_message: bool,
}

impl<'w> Line<'w> {
    fn new(out: &'w mut Buffer, prefixes: &'w Prefixes) -> Self {
        Self {
            out,
            prefixes,
            needs_space: false,
            depth: 0,
            outermost: None,
            is_message: false,
        }
    }

    fn space(&mut self) {
        if std::mem::replace(&mut self.needs_space, true) {
            self.out.put([" "]);
        }
    }

    fn name(&mut self, iri: &str) {
        match self.prefixes.abbreviate(iri) {
            Some((prefix, local)) if self.outermost != Some(Keyword::Import) => {
                self.out.put([prefix, ":", local]);
            }
            _ => self.full_iri(iri),
        }
    }

    fn full_iri(&mut self, iri: &str) {
        if memchr::memchr3(b'<', b'>', b'\n', iri.as_bytes()).is_some() {
            self.out
                .refuse(format!("functional syntax cannot hold the IRI {iri:?}"));
        }
        self.out.put(["<", iri, ">"]);
    }
}

impl<'a> Visitor<'a> for Line<'_> {
    fn open(&mut self, keyword: Keyword, detail: Detail) {
        self.outermost.get_or_insert(keyword);
        self.depth += 1;
        if keyword != Keyword::FacetRestriction {
            self.space();
            self.out.put([keyword.name(), "("]);
            self.needs_space = false;
        }
        match detail {
            Detail::None => {}
            Detail::Iri(iri) => self.iri(iri),
            Detail::Cardinality(number) => {
                self.space();
                self.out.number(number);
            }
        }
    }

    fn close(&mut self, keyword: Keyword) {
        self.depth -= 1;
        if keyword != Keyword::FacetRestriction {
            self.bracket(false);
        }
    }

    fn bracket(&mut self, opens: bool) {
        if opens {
            self.space();
        }
        self.out.put([if opens { "(" } else { ")" }]);
        self.needs_space = !opens;
    }

    fn entity(&mut self, kind: Kind, iri: &'a Iri) {
        if self.outermost == Some(Keyword::Declaration) && self.depth == 1 {
            self.open(Keyword::of(kind), Detail::Iri(iri));
            self.close(Keyword::of(kind));
        } else {
            self.iri(iri);
        }
    }

    fn iri(&mut self, iri: &str) {
        self.space();
        self.name(iri);
    }

    fn atom_subject(&mut self, iri: &str) {
        self.iri(iri);
    }

    fn anonymous(&mut self, label: &str) {
        self.space();
        self.out.put(["_:", &spelling::anonymous(label)]);
    }

    fn literal(&mut self, literal: &'a Literal<ArcStr>) {
        self.space();
        self.out.put(["\""]);
        let special = |byte| byte == b'"' || byte == b'\\';
        self.out.escaped(literal.literal(), special, |out, it| {
            out.text.extend(['\\', it])
        });
        self.out.put(["\""]);
        match literal {
            Literal::Simple { .. } => {}
            Literal::Language { lang, .. } => super::language(lang, &mut self.out.text),
            Literal::Datatype { datatype_iri, .. } => {
                self.out.put(["^^"]);
                self.name(datatype_iri);
            }
        }
    }

    fn doubles_lone_operands(&self) -> bool {
        !self.is_message
    }
}
